"""Finite sets and unions. Of several nearest points, the first listed is taken."""

from collections.abc import Sequence

import numpy as np

from drviz.arrays import Array, length, lengths, longest
from drviz.budget import checkpoint
from drviz.terms.abilities import Activity, landmarks_of, nearest_points
from drviz.terms.term import ClosedSet, Formula, formula_of
from drviz.tolerance import LAST_BITS, LOOSE, ROUND_OFF

_AT_ONCE = 200_000  # the most differences of coordinates that are held in memory


def _first_nearest(distances: Array, points: Array) -> Array:
    """The first row with the least distance in each column. Round-off does not break a tie."""
    least = distances.min(axis=0)
    first: Array = (distances <= least + 2 * LAST_BITS * (least + lengths(points))).argmax(axis=0)
    return first


def _equally_near(point: Array, chosen: Array, options: Array) -> Array:
    """The chosen nearest point, and then the distinct candidates that are as near to `point`."""
    least = length(chosen - point)
    size, found = least + length(point), [chosen]
    for option in options[lengths(options - point) <= least + ROUND_OFF * size]:
        if lengths(np.array(found) - option).min() > LOOSE * size:
            found.append(option)
    return np.array(found)


class Points(ClosedSet):
    """A finite set of points."""

    bounded = True
    flaw = "is a finite set, so it is not convex"

    def __init__(self, points: Array) -> None:
        self.points, self.dimension, self.size = points, points.shape[1], longest(points)

    def prox(self, points: Array) -> Array:
        rows, count = np.atleast_2d(points), 1 + _AT_ONCE // self.points.size
        chosen = np.empty(len(rows), dtype=int)
        for at in range(0, len(rows), count):
            checkpoint()
            some = rows[at : at + count]
            distances = np.sqrt(np.square(self.points[:, :, None] - some.T).sum(axis=1))
            chosen[at : at + count] = _first_nearest(distances, some)
        return self.points[chosen].reshape(points.shape)

    def activity(self, points: Array) -> Activity:
        return Activity.of_nothing(points)

    def formula(self) -> Formula:
        return {"form": "points", "points": self.points}

    def candidates(self, point: Array) -> Array:
        return _equally_near(point, self.prox(point), self.points)

    def landmarks(self, near: Array) -> Array:
        return self.points

    def image(self, matrix: Array, shift: Array) -> "Points":
        return Points(self.points @ matrix.T + shift)


class Union(ClosedSet):
    flaw = "is a union, which need not be convex"

    def __init__(self, parts: Sequence[ClosedSet]) -> None:
        self._parts = tuple(each for part in parts for each in part.parts)
        self.dimension, self.size = parts[0].dimension, max(part.size for part in parts)
        self.bounded = all(part.bounded for part in parts)
        self.doubts = frozenset().union(*(part.doubts for part in parts))

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return self._parts

    def prox(self, points: Array) -> Array:
        rows = np.atleast_2d(points)
        options = np.array([part.prox(rows) for part in self.parts])
        found: Array = options[_first_nearest(lengths(options - rows), rows), np.arange(len(rows))]
        return found.reshape(points.shape)

    def formula(self) -> Formula:
        return {"form": "union", "parts": [formula_of(part) for part in self.parts]}

    def candidates(self, point: Array) -> Array:
        return _equally_near(
            point, self.prox(point), np.vstack([nearest_points(part, point) for part in self.parts])
        )

    def landmarks(self, near: Array) -> Array:
        return np.vstack([landmarks_of(part, near) for part in self.parts])

    def image(self, matrix: Array, shift: Array) -> "Union":
        return Union([part.image(matrix, shift) for part in self.parts])
