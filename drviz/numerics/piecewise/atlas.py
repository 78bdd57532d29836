"""Evaluating a piecewise affine map from the pieces found so far."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drviz.arrays import Array, length, lengths
from drviz.budget import checkpoint
from drviz.doubt import doubt, doubts
from drviz.numerics.piecewise.piece import Piece
from drviz.tolerance import EDGE

_MOST_PIECES = 256
_MOST_NUMBERS = 500_000  # with more, looking through the pieces is slower than finding one again


class Atlas:
    """Remembers the pieces that `discover` finds, so that most points need no solver."""

    def __init__(self, discover: Callable[[Array], Piece], size: float) -> None:
        self._discover, self._size = discover, size
        # Replaced whole, never changed: the window and a background job may share an atlas.
        self._known: tuple[tuple[Piece, ...], Array, Array, Array] | None = None

    def locate(self, w: Array) -> Piece:
        pieces: tuple[Piece, ...] = ()
        if self._known is not None:
            pieces, C, d, starts = self._known
            excess = np.maximum.reduceat(C @ w - d, starts)
            best = excess.argmin()
            if excess[best] <= EDGE * (self._size + length(w)):
                piece = pieces[best]
                if piece.doubts:
                    doubt(*piece.doubts)
                return piece
        with doubts() as found:
            piece = self._discover(w)
        if found:
            piece = replace(piece, doubts=frozenset(found))
            doubt(*found)
        most = min(max(_MOST_NUMBERS // (piece.C.size + piece.M.size), 2), _MOST_PIECES)
        pieces = (*pieces[1 - most :], piece)
        # A row that always holds keeps each piece's block from being empty.
        C = np.vstack([rows for known in pieces for rows in (known.C, 0 * w)])
        d = np.concatenate([bounds for known in pieces for bounds in (known.d, [np.inf])])
        self._known = pieces, C, d, np.cumsum([0] + [len(known.d) + 1 for known in pieces[:-1]])
        return piece

    def apply(self, points: Array) -> Array:
        values = np.empty_like(points)
        left, rest = np.arange(len(points)), points
        edge = EDGE * (self._size + lengths(points))
        while len(left):
            checkpoint()
            piece = self.locate(rest[-1])
            inside = (piece.C @ rest.T - piece.d[:, None] <= edge).all(axis=0)
            inside[-1] = True
            if inside.all():
                values[left] = piece(rest)
                break
            values[left[inside]] = piece(rest.compress(inside, axis=0))
            outside = ~inside
            left, rest, edge = left[outside], rest.compress(outside, axis=0), edge[outside]
        return values
