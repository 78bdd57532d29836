"""The values of a function that is known only through the affine pieces of its prox."""

import numpy as np

from drviz.arrays import Array, lengths
from drviz.budget import OverBudgetError, allowance
from drviz.terms.abilities import values_at_prox
from drviz.terms.piecewise import Piecewise
from drviz.tolerance import TOLERANCE


def value_from_pieces(term: Piecewise, points: Array) -> Array:
    """f(x) at each point, for drawing, found by inverting the pieces of the prox.

    It is infinite where no invertible piece leads to x, and everywhere if the pieces are too many to find.
    """
    rows = points.reshape(-1, term.dimension)
    values = np.full(len(rows), np.inf)
    try:
        with allowance(5.0):
            pieces = term.pieces()
    except OverBudgetError:
        pieces = []
    for piece in pieces:
        if np.linalg.svd(piece.M, compute_uv=False)[-1] > TOLERANCE:
            w = (rows - piece.q) @ np.linalg.inv(piece.M).T
            inside = (w @ piece.C.T - piece.d <= TOLERANCE * (term.size + lengths(w))[:, None]).all(axis=1)
            if inside.any():
                values[inside] = values_at_prox(term, w[inside])
    return values.reshape(points.shape[:-1])
