"""Whether floating point can be trusted with a polyhedron: nothing at its corners is only nearly zero."""

from itertools import combinations
from math import comb

import numpy as np

from drviz.arrays import Array, lengths
from drviz.budget import checkpoint
from drviz.memo import remembered
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Term
from drviz.tolerance import CROWDED, ROUND_OFF, SHARP, SHARP_AMONG_MANY

_MANY = 200


def are_clear(*terms: Term) -> bool:
    """For terms that passed their checks, of which only those with exact faces can be unclear."""
    return all(is_clear(term) for term in terms if isinstance(term, Polyhedron) and term.exact_faces)


@remembered
def is_clear(shape: Polyhedron) -> bool:
    if len(shape.b) < 2:
        return True
    vertices, rays, _ = faces.generators(shape)
    sharp = SHARP if len(shape.b) <= _MANY else SHARP_AMONG_MANY
    slopes = shape.A @ rays.T
    if np.any((slopes > ROUND_OFF) | _is_slight(slopes, sharp)):
        return False
    corners: dict[int, list[Array]] = {}
    for at in range(0, len(vertices), 256):
        checkpoint()
        some = vertices[at : at + 256]
        scale = shape.size + np.abs(some) @ np.abs(shape.A.T) + lengths(some)[:, None] / 100
        room = shape.b - some @ shape.A.T
        held = room <= CROWDED * scale
        if np.any(np.abs(room[held]) > ROUND_OFF * scale[held]):
            return False
        counts = held.sum(axis=1)
        for count in np.unique(counts):
            rows = np.nonzero(held[counts == count])[1]
            corners.setdefault(int(count), []).append(rows.reshape(-1, max(count, 1)))
    return all(_are_blunt(shape.A[np.vstack(rows)], shape.rank, sharp) for rows in corners.values())


def _is_slight(amounts: Array, sharp: float) -> Array:
    slight: Array = (np.abs(amounts) > ROUND_OFF) & (np.abs(amounts) < sharp)
    return slight


def _are_blunt(walls: Array, rank: int, sharp: float) -> bool:
    """For the walls at each of some corners: none are opposite, and none are nearly dependent."""
    count = walls.shape[1]
    if count < 2:
        return True
    for row in range(1, count):
        earlier, wall = walls[:, :row], walls[:, row, None]
        if lengths(earlier + wall).min() < sharp or _is_slight(lengths(earlier - wall), sharp).any():
            return False
    if count > rank > 2 and comb(count, rank) <= 60:
        walls = walls[:, list(combinations(range(count), rank))]
    return count == 2 or not _is_slight(np.linalg.svd(walls, compute_uv=False), sharp).any()
