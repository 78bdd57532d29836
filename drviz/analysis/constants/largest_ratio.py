"""The largest ‖N(d)‖ / ‖G(d)‖ for piecewise linear maps N and G. Every exact constant comes down to this.

Each map is given by its pieces: a `Piece` is the matrix M on the cone C·d ≤ 0. A cone's walls are the rows of
C, and the base is the point from which the directions d are taken.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from drviz.core.arrays import Array, cross, lengths, unit
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.tolerance import LAST_BITS, ROUND_OFF, TINY, TOLERANCE
from drviz.numerics.least_distance import nearest
from drviz.numerics.piecewise.piece import Piece

_CLEAR_ANGLE = 1e-3  # a thinner cone is left to the solver


class LargestRatio:
    """The largest ratio so far, with its base point and direction. If time runs out it is a lower bound."""

    def __init__(self) -> None:
        self.value = 0.0
        self.base: Array | None = None
        self.direction: Array | None = None

    def offer(self, above: Array, below: Array, directions: Array, base: Array) -> None:
        """Keep the largest above/below at these unit directions if it is a new best.

        A numerator that is only round-off gives no ratio.
        """
        ratios = np.where(above > 10 * TOLERANCE, above / np.maximum(below, TINY), 0.0)
        if len(ratios) and ratios.max() > self.value * (1 + ROUND_OFF):
            self.value, self.base, self.direction = float(ratios.max()), base, directions[ratios.argmax()]

    def search(
        self, numerators: Sequence[Piece], denominators: Iterable[Piece], base: Array, basis: Array
    ) -> None:
        """Maximise the ratio over the span of `basis`, for each pair of a numerator and a denominator piece.

        On the cone that two pieces share, the maximum is at a generalised singular vector on one of its
        faces.
        """
        for below in denominators:
            if not has_interior(_rows_within(below.C, basis)):
                continue
            for above in numerators:
                checkpoint()
                walls = _rows_within(np.vstack([below.C, above.C]), basis)
                if np.abs(above.M).max() > TOLERANCE and has_interior(walls):
                    N, G = above.M @ basis.T, below.M @ basis.T
                    found = _critical_directions(N, G, walls)
                    self.offer(lengths(found @ N.T), lengths(found @ G.T), found @ basis, base)


def _rows_within(rows: Array, basis: Array) -> Array:
    """The rows in the coordinates of `basis`, at length 1, without those that vanish there."""
    rows = rows @ basis.T
    return unit(rows[lengths(rows) > TOLERANCE])


def has_interior(walls: Array) -> bool:
    """Whether the cone walls·d ≤ 0 has an interior. If not, by continuity its neighbours cover it."""
    if len(walls) < 2:
        return True
    if (walls @ walls.T).min() <= -1 + LAST_BITS and lengths(walls[:, None] + walls).min() <= TOLERANCE:
        return False
    if walls.shape[1] == 2:  # in a plane, the normals must leave a gap of more than half a turn
        angles = np.sort(np.arctan2(walls[:, 1], walls[:, 0]))
        spare = float(np.diff(angles, append=angles[0] + 2 * np.pi).max()) - np.pi
        if abs(spare) > _CLEAR_ANGLE:
            return spare > 0
    return nearest(walls, -np.ones(len(walls)), np.zeros(walls.shape[1])) is not None


@lru_cache(maxsize=256)
def _subsets(count: int, size: int) -> Array:
    """Every choice of `size` indices below `count`, as rows. Raises OverBudgetError if they are too many."""
    if comb(count, size) > 200_000:
        raise OverBudgetError
    return np.array(list(combinations(range(count), size)), dtype=np.intp).reshape(comb(count, size), size)


def _critical_directions(N: Array, G: Array, walls: Array) -> Array:
    """The unit directions in the cone walls·d ≤ 0 at which ‖Nd‖ / ‖Gd‖ may be largest."""
    k = N.shape[1]
    found = [_singular_directions(N, G, np.eye(k)[None])]
    for size in range(1, min(k - 1, len(walls)) + 1):
        rows = walls[_subsets(len(walls), size)]
        if k == 3 and size == 2:
            found.append(cross(rows[:, 0], rows[:, 1]))
        else:
            spans = np.linalg.svd(rows)[2][:, size:]
            found.append(spans[:, 0] if size == k - 1 else _singular_directions(N, G, spans))
    directions = np.vstack(found)
    directions = unit(directions[lengths(directions) > TOLERANCE])
    directions = np.vstack([directions, -directions])
    inside: Array = directions[(directions @ walls.T <= TOLERANCE / 10).all(axis=1)]
    return inside


def _singular_directions(N: Array, G: Array, spans: Array) -> Array:
    """The generalised singular vectors of (G, N) on each span, apart from their common kernel."""
    left, singular, right = np.linalg.svd(np.vstack([G, N]) @ spans.transpose(0, 2, 1), full_matrices=False)
    kept = singular > TOLERANCE
    turned = np.linalg.svd(left[:, : len(G)] * kept[:, None], full_matrices=False)[2]
    directions: Array = (turned * (kept / np.where(kept, singular, 1.0))[:, None]) @ right @ spans
    return directions.reshape(-1, N.shape[1])
