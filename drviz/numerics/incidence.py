"""The generators and faces of a polyhedron, and how the faces follow from what lies on each row."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from drviz.core.arrays import Array, length, longest
from drviz.core.budget import OverBudgetError, checkpoint

MOST_FACES = 50_000


class Generators(NamedTuple):
    """conv(vertices) + cone(rays) + span(lines). With lines, a vertex is one point of a minimal face."""

    vertices: Array
    rays: Array
    lines: Array


@dataclass(frozen=True, eq=False)
class Face:
    """A nonempty face of a polyhedron."""

    members: frozenset[int]  # the indices of its generators, numbered with vertices before rays
    point: Array  # a point of its relative interior
    directions: Array  # an orthonormal basis of the directions along it
    borders: dict[frozenset[int], int]  # the faces of one dimension less, and the row that cuts each


def borders_of(
    on_row: dict[int, frozenset[int]], vertices: int, members: int
) -> dict[frozenset[int], dict[frozenset[int], int]]:
    """Every nonempty face, the whole set first, with the faces of one dimension less and their rows.

    A face is a set of generators, by index. `on_row` gives those on each row, `members` is their number, and
    the first `vertices` of them are vertices.
    """
    rows_at = defaultdict(list)
    for row, on in on_row.items():
        for member in on:
            rows_at[member].append(row)
    found: dict[frozenset[int], dict[frozenset[int], int]] = {}
    waiting = [frozenset(range(members))]
    while waiting:
        checkpoint()
        face = waiting.pop()
        if face in found:
            continue
        if len(found) > MOST_FACES:
            raise OverBudgetError
        cuts = {face & on_row[row]: row for member in face if member < vertices for row in rows_at[member]}
        cuts.pop(face, None)
        whole = not found
        found[face] = {
            cut: row for cut, row in cuts.items() if whole or not any(cut < other for other in cuts)
        }
        waiting += found[face]
    return found


def inner_point(found: Generators, members: frozenset[int]) -> Array:
    """A point in the relative interior of the face that has these vertices and rays."""
    vertices, rays, _ = found
    point: Array = vertices[[member for member in members if member < len(vertices)]].mean(axis=0)
    along = [member - len(vertices) for member in members if member >= len(vertices)]
    if along:
        point = point + (longest(vertices - vertices[0]) or length(point) or 1.0) * rays[along].sum(axis=0)
    return point
