"""The faces of an exact polyhedron and the pieces of its projection, each rounded only at the end.

A polyhedron's `skeleton` has its members (vertices, then rays, whose last entry is 0), its lines, and for
each member a bit mask of the inequalities that are tight on it. A wall is one inequality, and a piece is an
affine map with the region on which it holds.
"""

from collections import defaultdict

import numpy as np

from drviz.core.arrays import Array
from drviz.core.budget import checkpoint
from drviz.core.memo import remembered
from drviz.numerics.exact.exact_polyhedron import ExactPolyhedron, towards
from drviz.numerics.exact.whole_vectors import Vector, as_directions, as_points, as_wall, orthogonal_part
from drviz.numerics.incidence import Face, Generators, borders_of, inner_point
from drviz.numerics.piecewise.piece import Piece


@remembered
def generators(shape: ExactPolyhedron) -> Generators:
    """The vertices, unit rays and unit lines of the polyhedron, in floats."""
    n, (members, lines, _) = shape.dimension, shape.skeleton
    count = sum(bool(member[n]) for member in members)
    return Generators(
        as_points(members[:count], n), as_directions(members[count:], n), as_directions(lines, n)
    )


@remembered
def facets(shape: ExactPolyhedron) -> dict[int, frozenset[int]]:
    """The inequalities that are not redundant, each with the vertices and rays on it."""
    members, _, holding = shape.skeleton
    on_row: dict[int, set[int]] = defaultdict(set)
    for index, held in enumerate(holding):
        while held:
            on_row[row := held.bit_length() - 1].add(index)
            held ^= 1 << row
    rows = {
        frozenset(on): row
        for row, on in sorted(on_row.items(), reverse=True)
        if len(on) < len(members) and members[min(on)][-1]
    }
    through: dict[int, list[frozenset[int]]] = defaultdict(list)
    for cut in rows:
        for member in cut:
            through[member].append(cut)
    kept = {row: cut for cut, row in rows.items() if not any(cut < other for other in through[min(cut)])}
    return dict(sorted(kept.items()))


@remembered
def _faces(shape: ExactPolyhedron) -> tuple[dict[frozenset[int], Face], list[Piece]]:
    """The faces, and for each the affine piece of the projection that maps onto it."""
    n, (members, lines, _), rounded = shape.dimension, shape.skeleton, generators(shape)
    borders = borders_of(facets(shape), len(rounded.vertices), len(members))
    bases: dict[frozenset[int], list[Vector]] = {}
    walls: dict[frozenset[int], list[Array]] = defaultdict(list)
    for face in sorted(borders, key=len):
        checkpoint()
        bases[face] = lines
        for cut in borders[face]:
            inward = orthogonal_part(towards(members[min(cut)], members[min(face - cut)]), bases[cut])
            bases[face] = [*bases[cut], inward]
            wall = as_wall(inward, members[min(cut)])
            walls[cut].append(wall)
            walls[face].append(-wall)
    found, pieces = {}, []
    for face, cuts in borders.items():
        along, rows = as_directions(bases[face], n), np.reshape(walls[face], (-1, n + 1))
        found[face] = Face(face, inner_point(rounded, face), along, cuts)
        foot = as_points([orthogonal_part(members[min(face)], bases[face])], n)[0]
        pieces.append(Piece(along.T @ along, foot, rows[:, :-1], rows[:, -1]))
    return found, pieces


def lattice(shape: ExactPolyhedron) -> dict[frozenset[int], Face]:
    """Every nonempty face, keyed by the indices of its vertices and rays, the whole set first."""
    return _faces(shape)[0]


def pieces(shape: ExactPolyhedron) -> list[Piece]:
    """The affine pieces of the projection, one for each face, in the order of `lattice`."""
    return _faces(shape)[1]
