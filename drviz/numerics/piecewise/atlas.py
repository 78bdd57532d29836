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
_Known = tuple[tuple[Piece, ...], Array, Array, Array]  # pieces, their stacked C and d, and first rows


def _with_piece(known: _Known | None, piece: Piece) -> _Known:
    """The known pieces with one more added. The oldest are dropped if there are too many."""
    # A row that always holds keeps each piece's block from being empty.
    C, d = (piece.C, piece.d) if len(piece.d) else (np.zeros((1, len(piece.M.T))), np.array([np.inf]))
    if known is None:
        return (piece,), C, d, np.zeros(1, dtype=np.intp)
    pieces, old_C, old_d, starts = known
    most = min(max(_MOST_NUMBERS // (piece.C.size + piece.M.size), 2), _MOST_PIECES)
    if len(pieces) >= most:
        first = starts[1 - most]
        pieces, old_C, old_d, starts = (
            pieces[1 - most :],
            old_C[first:],
            old_d[first:],
            starts[1 - most :] - first,
        )
    starts = np.concatenate([starts, [len(old_d)]])
    return (*pieces, piece), np.concatenate([old_C, C]), np.concatenate([old_d, d]), starts


class Atlas:
    """A cache of the affine pieces of a map that `discover` finds, so that most points need no solver."""

    def __init__(self, discover: Callable[[Array], Piece], size: float) -> None:
        self._discover, self._size = discover, size
        # Replaced whole, never changed: the window and a background job may share an atlas.
        self._known: _Known | None = None

    def locate(self, w: Array) -> Piece:
        """A piece that holds w. Any doubts (close calls) from finding it are reported again."""
        if (known := self._known) is not None:
            pieces, C, d, starts = known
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
        self._known = _with_piece(known, piece)
        return piece

    def apply(self, points: Array) -> Array:
        """The value of the map at each row."""
        values = np.empty_like(points)
        if len(points) == 1:
            checkpoint()
            values[:] = self.locate(points[0])(points)
            return values
        left, rest = np.arange(len(points)), points
        edge = EDGE * (self._size + lengths(points))
        while len(left):
            checkpoint()
            piece = self.locate(rest[-1])
            inside = (piece.C @ rest.T - piece.d[:, None] <= edge).all(axis=0)
            inside[-1] = True
            if np.count_nonzero(inside) == len(inside):
                values[left] = piece(rest)
                break
            values[left[inside]] = piece(rest.compress(inside, axis=0))
            outside = ~inside
            left, rest, edge = left[outside], rest.compress(outside, axis=0), edge[outside]
        return values
