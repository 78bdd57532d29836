"""Evaluating a piecewise affine map: from the pieces found so far, or from a table of all of them.

A `Piece` is the affine map w ↦ Mw + q on the polyhedron Cw ≤ d.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from drviz.core.arrays import Array, length, lengths
from drviz.core.budget import checkpoint
from drviz.core.doubt import doubt, doubts
from drviz.core.tolerance import EDGE
from drviz.numerics.piecewise.piece import Piece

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


class Table:
    """All the pieces of a map, arranged for large batches.

    The side of each bounding hyperplane on which a point lies is one bit. Each byte of those bits looks up
    the pieces that agree with it, as a mask, and the masks' intersection names the point's piece.
    """

    MOST_PIECES = 64

    def __init__(self, pieces: Sequence[Piece], fallback: Callable[[Array], Array]) -> None:
        rows = np.vstack([np.column_stack([piece.C, piece.d]) for piece in pieces])
        owners = np.repeat(np.arange(len(pieces)), [len(piece.d) for piece in pieces])
        scaled = rows / np.append(np.ones(rows.shape[1] - 1), np.abs(rows[:, -1]).max(initial=0.0) or 1.0)
        same, opposite = (np.abs(scaled[:, None] - side * scaled).max(axis=2) <= EDGE for side in (1, -1))
        first = (same | opposite).argmax(axis=1) if len(rows) else owners
        planes, plane_of = np.unique(first, return_inverse=True)
        padded = np.zeros((max(8, -(-len(planes) // 8) * 8), rows.shape[1]))
        padded[: len(planes)] = rows[planes]
        self._normals, self._offsets = padded[:, :-1].copy(), padded[:, -1:].copy()
        kind = np.min_scalar_type(2 ** len(pieces) - 1)
        self._masks = np.full((len(padded) // 8, 256), 2 ** len(pieces) - 1, dtype=kind)
        for row, (owner, plane) in enumerate(zip(owners, plane_of, strict=True)):
            beyond = (np.arange(256) >> (plane % 8)) & 1 == same[row, first[row]]
            self._masks[plane // 8, beyond] &= ~kind.type(1 << int(owner))
        self._maps = np.array([np.column_stack([piece.M, piece.q]).T for piece in pieces])
        self._maps = np.ascontiguousarray(self._maps.reshape(len(pieces), -1).T)
        self._bits = (1 << np.arange(8, dtype=np.uint8))[:, None]
        self._fallback = fallback

    def apply(self, columns: Array) -> Array:
        """The map at each column."""
        n, count = columns.shape
        sides = (self._normals @ columns > self._offsets).view(np.uint8).reshape(-1, 8, count)
        sides *= self._bits
        codes = np.bitwise_or.reduce(sides, axis=1)
        mask = self._masks[0].take(codes[0])
        for masks, code in zip(self._masks[1:], codes[1:], strict=True):
            mask &= masks.take(code)
        lowest = np.bitwise_count((mask - 1) & ~mask).astype(np.intp)
        maps = self._maps.take(lowest, axis=1, mode="clip").reshape(n + 1, n, count)
        maps[:n] *= columns[:, None]
        values: Array = maps.sum(axis=0)
        if not mask.all():  # round-off put a point between the pieces
            lost = mask == 0
            values[:, lost] = self._fallback(columns[:, lost].T).T
        return values
