"""One affine piece of a piecewise affine map."""

from dataclasses import dataclass

import numpy as np

from drviz.core.arrays import Array, length, lengths
from drviz.core.tolerance import TOLERANCE, negligible


@dataclass(frozen=True, eq=False)
class Piece:
    """w ↦ Mw + q on {w : Cw ≤ d}. The rows of C have length 1."""

    M: Array
    q: Array
    C: Array
    d: Array
    doubts: frozenset[str] = frozenset()  # the close calls made in finding it

    @staticmethod
    def around(M: Array, q: Array, C: Array, d: Array) -> "Piece":
        """A piece from any rows C of length at most about 1. They are normalised, and zero rows dropped."""
        norms = lengths(C)
        kept = norms > TOLERANCE / 10
        norms = norms[kept]
        return Piece(M, q, C.compress(kept, axis=0) / norms[:, None], d[kept] / norms)

    def __call__(self, points: Array) -> Array:
        values: Array = points @ self.M.T + self.q
        return values

    def cone_at(self, w: Array, size: float) -> "Piece | None":
        """The piece's linear part on its tangent cone at w, or None if w is outside the piece."""
        excess = self.C @ w - self.d
        active = negligible(excess, size + length(w))
        if np.any(excess[~active] > 0):
            return None
        return Piece(self.M, 0 * self.q, self.C[active], np.zeros(np.count_nonzero(active)))

    def complement(self) -> "Piece":
        """w ↦ w − (Mw + q) on the same region."""
        return Piece(np.eye(len(self.q)) - self.M, -self.q, self.C, self.d)
