"""Evaluating a piecewise affine map, all of whose pieces are known, at very many points."""

from collections.abc import Callable, Sequence

import numpy as np

from drviz.arrays import Array
from drviz.numerics.piecewise.piece import Piece
from drviz.tolerance import EDGE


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
