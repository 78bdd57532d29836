"""Evaluating a piecewise affine map from the pieces found so far."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from drviz.arrays import Array, length, lengths
from drviz.budget import checkpoint
from drviz.doubt import doubt, doubts
from drviz.numerics.piecewise.piece import Piece
from drviz.tolerance import EPSILON

EDGE = 16 * EPSILON  # a point this near to a piece, relative to its length, counts as inside
_MOST_PIECES = 256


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
        pieces = (*pieces[1 - _MOST_PIECES :], piece)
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
