"""Which limit or cycle each of many starts reaches.

A start has arrived when it rests or repeats, or when it enters a trap: a small ball about a point of an
attracting cycle, from whose rim trial points were all drawn in. Traps spare the slow last part of the way.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from drviz.analysis.runs.fate import intersection
from drviz.arrays import Array, lengths, unit
from drviz.budget import checkpoint
from drviz.solve.batch import as_columns, batch_prox, kept
from drviz.solve.problem import Problem
from drviz.solve.step import Algorithm, Step
from drviz.terms.term import ClosedSet
from drviz.tolerance import BESIDE, LOOSE

MOST_STEPS, LONGEST_CYCLE = 1000, 40
UNSETTLED, DRIFTING = -1, -2
_AT_REST = 1e-8  # of the scene's size
_SAME = 1e-4  # two ends that are this close are one
_MOST_ALIKE, _CHUNK = 8, 16_384


@dataclass(frozen=True, eq=False)
class Attractor:
    """A limit has period 1. `shadow` is the mean over the cycle; None stands for many different ones."""

    period: int
    shadow: Array | None
    part: ClosedSet | None = None  # of the intersection, where the limits vary within it


class Basins:
    """Numbers the attractors as it meets them, so that a map can be refined in several passes."""

    def __init__(self, problem: Problem, algorithm: Algorithm, starts: Array, most: int = MOST_STEPS) -> None:
        self.algorithm, self.most, self._prox = algorithm, most, batch_prox(problem, 20 * len(starts))
        self.size = max(term.extent for term in problem.terms) or 1.0
        self.attractors: list[Attractor] = []
        self._parts = intersection(problem)
        self._traps: list[tuple[Array, float, int]] = []
        self.set_traps(starts)

    def _state(self, starts: Array) -> list[Array]:
        return [as_columns(part) for part in (starts, *self.algorithm.memory(starts))]

    def _step(self, state: list[Array]) -> Step:
        checkpoint()
        return Step(self.algorithm, self._prox, state[0], state[1:])

    def _path(self, w: Array, steps: int) -> Array:
        path = [as_columns(w)]
        for _ in range(steps):
            path.append(self._step(path[-1:]).next)
        return np.array(path)

    def set_traps(self, starts: Array) -> bool:
        """At the cycles that a sample of these leads to. Whether any is new."""
        if not len(starts) or self._state(starts[:1])[1:]:  # with a memory, w alone does not decide
            return False
        sample = np.random.default_rng(0).choice(starts, min(len(starts), self.most // 2), replace=False)
        points, periods = self._cycles(self._path(sample, self.most // 5)[-1])
        if not len(points):
            return False
        (count, n), longest = points.shape, int(periods.max())
        ways = unit(np.random.default_rng(0).normal(size=(4 * n, n)))
        radii = self.size * 0.5 ** np.arange(13, 5, -1)
        trials = points[:, None, None] + radii[:, None, None] * np.vstack([ways, -ways])
        # Each must be back within its radius, and so much nearer that it is plainly being drawn in.
        late = self._path(trials.reshape(-1, n), self.most // 5 + longest)[-longest:]
        nearest = lengths(late.reshape(-1, *trials.shape) - points[:, None, None]).min(axis=0).max(axis=-1)
        safe = np.logical_and.accumulate(nearest < 0.9 * radii, axis=1).sum(axis=1)
        shadows = self._shadows([points], periods)
        for index in range(count):
            if safe[index]:
                label = self._number(int(periods[index]), shadows[index])
                self._traps.append((points[index], float(radii[safe[index] - 1]) / 2, label))
        return bool(safe.any())

    def _cycles(self, w: Array) -> tuple[Array, Array]:
        """One point of each attracting cycle that Newton's method finds from the closest returns."""
        returns = lengths(self._path(w, LONGEST_CYCLE)[1:] - w)
        close = returns <= 3 * returns.min(axis=0) + LOOSE * self.size
        periods, n = 1 + close.argmax(axis=0), w.shape[1]
        nudges = BESIDE * self.size * np.vstack([np.zeros(n), np.eye(n)])
        for _ in range(5):
            path = self._path((w[:, None] + nudges).reshape(-1, n), int(periods.max()))
            ends = path.reshape(len(path), len(w), n + 1, n)[periods, np.arange(len(w))]
            slopes = (ends[:, 1:] - ends[:, :1]).mT / (BESIDE * self.size)
            w = w - (np.linalg.pinv(slopes - np.eye(n), rtol=_SAME) @ (ends[:, 0] - w)[..., None])[..., 0]
        path = self._path(w, LONGEST_CYCLE)
        back = lengths(path[1:] - w) <= _AT_REST * self.size
        left = back.any(axis=0) & (np.abs(np.linalg.eigvals(slopes)).max(axis=1) < 1 - _SAME)
        for point, _, _ in self._traps:
            left &= lengths(path - point).min(axis=0) > _SAME * self.size
        points: list[Array] = []
        found = []
        while left.any() and len(points) < 40:
            first = left.argmax()
            cycle = path[: 1 + back[:, first].argmax(), first]
            left &= lengths(w - cycle[:, None]).min(axis=0) > _SAME * self.size
            points.append(
                cycle[(cycle @ np.array([0.8, -0.5, 0.33])[:n]).argmax()]
            )  # the same for any sample
            found.append(len(cycle))
        return np.reshape(points, (-1, n)), np.array(found, dtype=int)

    def _shadows(self, state: list[Array], periods: Array) -> Array:
        total = np.zeros_like(state[0])
        for k in range(int(periods.max())):
            step = self._step(state)
            shadow = step.w if self.algorithm.method.on_copies else step.projections[0]
            total += shadow.at * (k < periods)[:, None]
            state = [step.next, *step.memory]
        mean: Array = total / periods[:, None]
        return mean

    def _number(self, period: int, shadow: Array | None, part: ClosedSet | None = None) -> int:
        for index, known in enumerate(self.attractors):
            if (known.period, known.part, known.shadow is None) == (period, part, shadow is None) and (
                shadow is None or lengths(known.shadow - shadow) <= _SAME * self.size
            ):
                return index
        self.attractors.append(Attractor(period, shadow, part))
        return len(self.attractors) - 1

    def _labels(self, period: int, shadows: Array) -> Array:
        labels = np.full(len(shadows), UNSETTLED)

        def give(near: Array, shadow: Array | None, part: ClosedSet | None = None) -> None:
            if (wanted := (labels == UNSETTLED) & (near <= _SAME * self.size)).any():
                labels[wanted] = self._number(period, shadow, part)

        for part in (self._parts or []) if period == 1 else []:
            lone = not part.rank
            give(part.distance(shadows), part.point() if lone else None, None if lone else part)
        alike = [each.shadow for each in self.attractors if each.period == period and each.shadow is not None]
        for shadow in alike:
            give(lengths(shadows - shadow), shadow)
        for _ in range(_MOST_ALIKE - len(alike)):
            if not len(left := shadows[labels == UNSETTLED]):
                break
            near = lengths(shadows - left[len(left) // 2])
            if 20 * np.count_nonzero(near <= _SAME * self.size) >= len(left):  # else one of a continuum
                give(near, left[len(left) // 2])
        give(np.zeros(len(shadows)), None)
        return labels

    def reached(self, starts: Array) -> tuple[Array, Array]:
        """For each start, the number of its attractor (or UNSETTLED or DRIFTING), and the steps taken."""
        labels, steps = np.full(len(starts), UNSETTLED), np.full(len(starts), float(self.most))
        for at in range(0, len(starts), _CHUNK):
            self._follow(starts[at : at + _CHUNK], labels[at : at + _CHUNK], steps[at : at + _CHUNK])
        return labels, steps

    def _follow(self, starts: Array, labels: Array, steps: Array) -> None:
        state, moving, ended = self._state(starts), np.arange(len(starts)), []
        anchor, anchored, pace = state, 0, 0 * state[0]
        # ‖w − p‖ ≤ r is 2p·w + r² − ‖p‖² ≥ ‖w‖², which takes one product for all the traps.
        walls = np.array([2 * point for point, _, _ in self._traps])
        room = np.array([[radius**2 - point @ point] for point, radius, _ in self._traps])
        numbers = np.array([label for _, _, label in self._traps])
        tolerance = (_AT_REST * self.size) ** 2

        def apart(one: list[Array], other: list[Array]) -> Array:
            found: Array = np.sum([np.square(a - b).sum(axis=1) for a, b in zip(one, other, strict=True)], 0)
            return found

        for k in range(1, self.most + 1):
            step = self._step(state)
            before, state = state, [step.next, *step.memory]
            move = apart(state, before)
            resting = move <= tolerance
            # A slow spiral also comes back to where it was, but not much nearer than a step's length.
            done = resting | (apart(state, anchor) <= np.minimum(tolerance, _SAME**2 * move))
            if done.any():
                periods = np.where(resting[done], 1, k - anchored)
                ended.append((moving[done], periods, [part[done] for part in state]))
            if self._traps:
                inside = walls @ state[0].T + room >= np.square(state[0]).sum(axis=1)
                caught = inside.any(axis=0)
                labels[moving[caught]] = numbers[inside[:, caught].argmax(axis=0)]
                done |= caught
            if k - anchored == LONGEST_CYCLE:
                earlier, pace = pace, (state[0] - anchor[0]) / LONGEST_CYCLE
                if k + LONGEST_CYCLE > self.most or (self._parts == [] and k >= 200):
                    change = np.maximum(lengths(pace - earlier), lengths(pace - state[0] + before[0]))
                    drifting = (change <= 0.01 * lengths(pace)) & ~done
                    labels[moving[drifting]] = DRIFTING
                    done |= drifting
                anchor, anchored = state, k
            if done.any():
                steps[moving[done]] = k
                state, anchor = ([kept(part, ~done) for part in parts] for parts in (state, anchor))
                moving, pace = moving[~done], kept(pace, ~done)
                if not len(moving):
                    break
        if ended:
            which, periods = (np.concatenate([each[at] for each in ended]) for at in (0, 1))
            state = [np.vstack(parts) for parts in zip(*(each[2] for each in ended), strict=True)]
            periods = self._least_periods(state, periods)
            shadows = self._shadows(state, periods)
            for period in np.unique(periods).tolist():
                own = (periods == period) & (labels[which] == UNSETTLED)
                labels[which[own]] = self._labels(period, shadows[own])
                if period > 1 and own.any():
                    steps[which[own]] = self._entries(starts[which[own]], period, steps[which[own]])

    def _entries(self, starts: Array, period: int, latest: Array) -> Array:
        """The step from which each repeats. It was only noticed some rounds later."""
        state, recent = self._state(starts), deque[Array](maxlen=period)
        for k in range(int(latest.max()) + 1):
            if len(recent) == period:
                back = lengths(state[0] - recent[0]) <= _AT_REST * self.size
                latest = np.where(back, np.minimum(latest, k - period), latest)
                if latest.max() <= k - period:
                    break
            recent.append(state[0])
            step = self._step(state)
            state = [step.next, *step.memory]
        return latest

    def _least_periods(self, state: list[Array], periods: Array) -> Array:
        """A run that spirals in on a cycle may first repeat after several rounds of it."""
        start = state[0]
        for k in range(1, int(periods.max()) // 2 + 1):
            step = self._step(state)
            state = [step.next, *step.memory]
            back = (lengths(state[0] - start) <= 100 * _AT_REST * self.size) & (periods % k == 0)
            periods = np.where(back, k, periods)
        return periods
