"""The lines along which a function of two variables has a kink."""

import numpy as np

from drviz.arrays import Array, lengths, longest, unit
from drviz.figure.drawing.camera import Viewport
from drviz.figure.solids.in_view import body_of
from drviz.memo import remembered
from drviz.terms.abilities import HasKinks
from drviz.terms.piecewise import as_piecewise
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Term, offers
from drviz.tolerance import TOLERANCE

_MOST_ROWS = 80  # more kinks than this would blacken the canvas


def kinks(term: Term, view: Viewport) -> Array:
    """The visible segments along which a function has a kink, in the camera's view units."""
    none = np.zeros((0, 2, 2))
    if term.dimension != 2 or (not term.flat and offers(term, HasKinks)):
        return none
    if not offers(term, HasKinks):
        return np.concatenate([none, *(body_of(kink, view).edges for kink in _from_pieces(term))])
    # Such a function lists its kinks, which is quicker than finding its prox's pieces.
    known = term.kinks()
    A, b = known.A, known.b
    A, b = A / (steepest := longest(A) or 1.0), b / steepest
    b = (b + A @ view.camera.center) / view.camera.radius
    if len(b) > _MOST_ROWS:
        return none
    if not known.ties:
        normals, offsets = A, b
    else:
        first, second = np.triu_indices(len(b), 1)
        normals, offsets = A[first] - A[second], b[first] - b[second]
    sizes = lengths(normals)
    seen = np.abs(offsets) < view.reach * sizes
    feet = -unit(normals[seen]) * (offsets[seen] / sizes[seen])[:, None]
    along = unit(normals[seen])[:, ::-1] * [1, -1]
    ends = np.outer(np.ones(len(feet)), [-view.reach, view.reach])
    if known.ties:  # only where the two tied rows are the largest
        tied, rows = first[seen, None], np.arange(len(b))
        heights, slopes = feet @ A.T + b, along @ A.T
        lead = np.take_along_axis(heights, tied, axis=1) - heights
        speeds = slopes - np.take_along_axis(slopes, tied, axis=1)
        slack = 1e-9 * np.abs(A).max(initial=0.0)
        times = np.where(rows == second[seen, None], 1.0, lead + slack) / np.where(
            speeds, speeds, 1e-9 * slack
        )
        ends[:, 0] = np.maximum(ends[:, 0], np.where(speeds < 0, times, -np.inf).max(axis=1))
        ends[:, 1] = np.minimum(ends[:, 1], np.where(speeds >= 0, times, np.inf).min(axis=1))
    found: Array = (feet[:, None] + ends[..., None] * along[:, None])[ends[:, 1] > ends[:, 0] + 1e-6]
    return found


@remembered
def _from_pieces(term: Term) -> list[Polyhedron]:
    """A function's kinks, as the images of those affine pieces of its prox that have rank 1."""
    if not term.piecewise or as_piecewise(term).piece_count() > 1000:
        return []
    found = []
    for piece in as_piecewise(term).pieces():
        if np.linalg.matrix_rank(piece.M, TOLERANCE) == 1 and (
            region := Polyhedron.from_rows(piece.C, piece.d)
        ):
            found.append(region.image(piece.M, piece.q))
    return found
