"""Whether floating point can be trusted with a polyhedron: nothing at its corners is only nearly zero.

A wall is one inequality. A polyhedron has `exact_faces` if its vertices and faces come from exact arithmetic.
"""

from itertools import combinations
from math import comb

import numpy as np

from drviz.core.arrays import Array, lengths, longest
from drviz.core.memo import remembered
from drviz.core.tolerance import FACET_NEAR_VERTEX, REMOTE, ROUND_OFF, SHARP, SHARP_AMONG_MANY
from drviz.numerics.contacts import near_walls
from drviz.numerics.least_distance import nearest
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Term

_MANY_ROWS = 200
VERY_MANY = 1000


def are_well_conditioned(*terms: Term) -> bool:
    """Whether floats can be trusted with all these terms. Only those with exact faces need the test."""
    return all(
        is_well_conditioned(term) for term in terms if isinstance(term, Polyhedron) and term.exact_faces
    )


@remembered
def is_well_conditioned(shape: Polyhedron) -> bool:
    """Whether no angle or slack at the polyhedron's vertices is nearly, but not quite, zero."""
    if len(shape.b) < 2 or is_stout(shape):
        return True
    vertices, rays, _ = faces.generators(shape)
    sharp = SHARP if len(shape.b) <= _MANY_ROWS else SHARP_AMONG_MANY
    slopes = shape.A @ rays.T
    if np.count_nonzero(slopes > ROUND_OFF) or _any_nearly_zero(slopes, sharp):
        return False
    reach = FACET_NEAR_VERTEX * (shape.size + 2 * longest(vertices))
    row, vertex, excess = near_walls(shape.A, shape.b, vertices, reach)
    scale = (
        shape.size
        + np.vecdot(np.abs(vertices[vertex]), np.abs(shape.A[row]))
        + lengths(vertices)[vertex] / 100
    )
    held = excess >= -FACET_NEAR_VERTEX * scale
    if np.any(np.abs(excess[held]) > ROUND_OFF * scale[held]):
        return False
    order = np.lexsort([row[held], vertex[held]])
    row, vertex = row[held][order], vertex[held][order]
    counts = np.bincount(vertex)[vertex]
    corners = (row[counts == count].reshape(-1, count) for count in set(counts.tolist()))
    return all(_are_well_separated(shape.A[rows], shape.rank, sharp) for rows in corners)


def is_stout(shape: Polyhedron) -> bool:
    """Whether a polyhedron has very many inequalities, is bounded, and holds a ball that is not tiny.

    Some of its creases are then slight by chance, but no walls meet at a sharp angle, which is what would
    let a point satisfy them all to round-off and yet be far outside.
    """
    if len(shape.b) <= VERY_MANY or shape.exact_faces:
        return False
    # `slack(x)`, below, is the size to which tolerances are relative at x.
    x, far = shape.point(), REMOTE * (shape.size + float(np.median(np.abs(shape.b))))
    reach = longest(shape.prox(x + far * np.vstack([shape.basis, -shape.basis])) - x)
    if not shape.slack(x) / REMOTE < reach < far / 10:
        return False
    inner = nearest(shape.A @ shape.basis.T, shape.b - reach / REMOTE, shape.basis @ x, persist=False)
    return inner is not None


def _any_nearly_zero(amounts: Array, sharp: float) -> bool:
    """Whether some amount is larger than round-off, but smaller than `sharp`."""
    sizes = np.abs(amounts)
    return bool(np.count_nonzero((sizes > ROUND_OFF) & (sizes < sharp)))


def _are_well_separated(walls: Array, rank: int, sharp: float) -> bool:
    """Whether, of the unit normals at each of some vertices, none are opposite or nearly dependent."""
    count = walls.shape[1]
    if count < 2:
        return True
    few = count <= 12  # then all pairs at once; each wall with itself is neither opposite nor slightly apart
    for row in range(1, 2 if few else count):
        earlier, wall = (walls[:, None], walls[:, :, None]) if few else (walls[:, :row], walls[:, row, None])
        if lengths(earlier + wall).min() < sharp or _any_nearly_zero(lengths(earlier - wall), sharp):
            return False
    if count > rank > 2 and comb(count, rank) <= 60:
        walls = walls[:, list(combinations(range(count), rank))]
    # The singular values of unit rows, all but the least, have a product below √e.
    if walls.shape[-2] == walls.shape[-1] > 2 and np.abs(np.linalg.det(walls)).min() > 2 * sharp:
        return True
    return count == 2 or not _any_nearly_zero(np.linalg.svd(walls, compute_uv=False), sharp)
