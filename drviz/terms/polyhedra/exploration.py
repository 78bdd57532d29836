"""Finding all the pieces of a prox that can only be asked for its piece at one point.

A piece is a polyhedron {w : Cw ≤ d} on which the prox is w ↦ Mw + q, and a wall is one of its inequalities. A
term is a set or function, and its `atlas` holds the pieces found so far.
"""

import numpy as np

from drviz.core.arrays import Array, length, no_rows, unit
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.memo import remembered
from drviz.core.tolerance import INNER_MARGINS, TOLERANCE
from drviz.numerics.least_distance import nearest
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.piecewise import Piecewise
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron


@remembered
def explore(term: Piecewise) -> list[Piece]:
    """All the affine pieces of a term's prox.

    It takes the piece at an inner point of what is left of space, and splits the rest along that piece's
    facets.
    """
    n, size = term.dimension, term.extent or 1.0
    random = np.random.default_rng(0)
    regions: dict[Piece, Polyhedron | None] = {}
    waiting = [(no_rows(n), np.zeros(0), np.zeros(n))]
    visits = 0
    while waiting:
        checkpoint()
        if (visits := visits + 1) > 200 * (len(regions) + 1):  # round-off has left gaps between the pieces
            raise OverBudgetError
        C, d, near = waiting.pop()
        for margin in (share * size for share in INNER_MARGINS):
            if inner := nearest(C, d - margin, near, persist=False):
                break
        else:
            continue
        w = inner[0] + margin / 2 * unit(random.normal(size=n))
        piece = term.atlas.locate(w)
        if piece not in regions:
            regions[piece] = Polyhedron.from_rows(piece.C, piece.d, size=size)
        region = regions[piece]
        if region is None or region.rank < n:  # w fell on a wall: try beside it
            waiting.append((C, d, w))
            continue
        for row in faces.facets(region):
            waiting.append((np.vstack([C, -region.A[row]]), np.append(d, -region.b[row]), w))
            C, d = np.vstack([C, region.A[row]]), np.append(d, region.b[row])
    groups: list[tuple[Piece, list[Polyhedron]]] = []
    for piece, region in regions.items():
        if region is not None and region.rank == n:
            twins = next((group for known, group in groups if _same_map(known, piece, size)), None)
            if twins is None:
                groups.append((piece, [region]))
            else:
                twins.append(region)
    return [joined for piece, group in groups for joined in _joined(term, piece, group)]


def _same_map(a: Piece, b: Piece, size: float) -> bool:
    """Whether two pieces have the same affine map, to the tolerance for a scene of this size."""
    return bool(np.abs(a.M - b.M).max() <= 10 * TOLERANCE and length(a.q - b.q) <= 10 * TOLERANCE * size)


def _joined(term: Piecewise, piece: Piece, regions: list[Polyhedron]) -> list[Piece]:
    """One piece on the hull of regions that share a map, if the map holds there; or else one for each."""
    if len(regions) > 1:
        parts = [faces.generators(region) for region in regions]
        vertices = np.vstack([part.vertices for part in parts])
        rays = np.vstack([rows for part in parts for rows in (part.rays, part.lines, -part.lines)])
        inner = np.array([next(iter(faces.lattice(region).values())).point for region in regions])
        between: Array = ((inner[:, None] + inner) / 2).reshape(-1, term.dimension)
        if np.abs(piece(between) - term.prox(between)).max() <= 10 * TOLERANCE * (
            term.extent + np.abs(inner).max()
        ):
            regions = [Polyhedron.from_generators(vertices, rays, term.size)]
    return [Piece(piece.M, piece.q, r.A[list(faces.facets(r))], r.b[list(faces.facets(r))]) for r in regions]
