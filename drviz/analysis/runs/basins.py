"""Basins of attraction: which limit or cycle each of many starts reaches.

A start has arrived when it rests or repeats, or when it enters a trap: a small ball about a point of an
attracting cycle, from whose rim trial points were all drawn in. Traps spare the slow last part of the way.
The iterate is w, and a shadow is a step's first projection.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from drviz.analysis.runs.fate import intersection
from drviz.analysis.runs.measured_run import blow_up_radius
from drviz.core.arrays import Array, lengths, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import BESIDE, LOOSE
from drviz.methods.batch import as_columns, batch_prox, select_rows, select_runs
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm, State, Step
from drviz.terms.term import ClosedSet

MOST_STEPS, LONGEST_CYCLE = 1000, 40
UNSETTLED, DRIFTING = -1, -2  # labels of starts that reach no attractor
_AT_REST = 1e-8  # of the scene's size
_SAME = 1e-4  # two ends that are this close are one
_MOST_ALIKE = 8  # separate attractors of one period; further ones share a label
_CHUNK = 16_384  # starts that are followed at once


@dataclass(frozen=True, eq=False)
class Attractor:
    """A cycle that runs reach, or a limit, which has period 1."""

    period: int
    # the mean of the first projection over the cycle; None stands for many different ones
    shadow: Array | None
    part: ClosedSet | None = None  # the part of the intersection within which the limits vary


class Basins:
    """Labels starts by their attractors. The labels last, so that a map can be refined in several passes."""

    def __init__(self, problem: Problem, algorithm: Algorithm, starts: Array, most: int = MOST_STEPS) -> None:
        self.algorithm, self.most, self._prox = algorithm, most, batch_prox(problem, 20 * len(starts))
        self.size = max(term.extent for term in problem.terms) or 1.0
        self.attractors: list[Attractor] = []
        self._parts, self._far = intersection(problem), blow_up_radius(problem, algorithm, starts)
        self._traps: list[tuple[Array, float, int]] = []
        self.set_traps(starts)

    def _state(self, starts: Array) -> State:
        """The method's state (w and its memory) before the first step, for a run from each start."""
        return self.algorithm.first_state(as_columns(starts))

    def _step(self, state: State) -> Step:
        """One step of all the runs at once. Its `after` is the next state, and `next` the next w."""
        checkpoint()
        return Step(self.algorithm, self._prox, *state)

    def _squared_distance(self, one: State, other: State) -> Array:
        """The squared distance between two states of each run, over w and the points in the memory."""
        parts = ([state.w, *self.algorithm.points_of(state.memory)] for state in (one, other))
        found: Array = np.sum([np.square(a - b).sum(axis=1) for a, b in zip(*parts, strict=True)], 0)
        return found

    def _path(self, w: Array, steps: int) -> Array:
        """The iterates from each row of w, indexed by step and then by run."""
        path = [as_columns(w)]
        for _ in range(steps):
            path.append(self._step(self._state(path[-1])).next)
        return np.array(path)

    def set_traps(self, starts: Array) -> bool:
        """Put a trap, a ball that ends a run, at each cycle that some of these starts lead to.

        Returns whether any trap was added.
        """
        if not len(starts) or not self.algorithm.only_uses_w:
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
        shadows = self._shadows(self._state(points), periods)
        for index in range(count):
            if safe[index]:
                label = self._label_of(int(periods[index]), shadows[index])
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

    def _shadows(self, state: State, periods: Array) -> Array:
        """For each run, the mean of its shadow (its first projection) over one period."""
        total = np.zeros_like(state.w)
        for k in range(int(periods.max())):
            step = self._step(state)
            shadow = step.w if self.algorithm.method.on_copies else step.projections[0]
            total += shadow.at * (k < periods)[:, None]
            state = step.after
        mean: Array = total / periods[:, None]
        return mean

    def _label_of(self, period: int, shadow: Array | None, part: ClosedSet | None = None) -> int:
        """The label of this attractor, which is added to the list if it is new."""
        for index, known in enumerate(self.attractors):
            if (known.period, known.part, known.shadow is None) == (period, part, shadow is None) and (
                shadow is None or lengths(known.shadow - shadow) <= _SAME * self.size
            ):
                return index
        self.attractors.append(Attractor(period, shadow, part))
        return len(self.attractors) - 1

    def _labels(self, period: int, shadows: Array) -> Array:
        """The attractor's label for each run that ended with this period, from its mean shadow."""
        labels = np.full(len(shadows), UNSETTLED)

        def give(near: Array, shadow: Array | None, part: ClosedSet | None = None) -> None:
            """Give this attractor's label to the unlabelled runs whose distance from it, `near`, is small."""
            if (wanted := (labels == UNSETTLED) & (near <= _SAME * self.size)).any():
                labels[wanted] = self._label_of(period, shadow, part)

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
        follow = self._follow if self.algorithm.same_every_step else self._follow_to_the_end
        for at in range(0, len(starts), _CHUNK):
            follow(starts[at : at + _CHUNK], labels[at : at + _CHUNK], steps[at : at + _CHUNK])
        return labels, steps

    def _follow(self, starts: Array, labels: Array, steps: Array) -> None:
        """Fill in `labels` and `steps`, stepping each run until it rests, repeats, drifts or is trapped."""
        state, moving, ended = self._state(starts), np.arange(len(starts)), []
        anchor, anchored, pace = state, 0, 0 * state.w
        # ‖w − p‖ ≤ r is 2p·w + r² − ‖p‖² ≥ ‖w‖², which takes one product for all the traps.
        walls = np.array([2 * point for point, _, _ in self._traps])
        room = np.array([[radius**2 - point @ point] for point, radius, _ in self._traps])
        numbers = np.array([label for _, _, label in self._traps])
        tolerance = (_AT_REST * self.size) ** 2
        algorithm, apart = self.algorithm, self._squared_distance
        for k in range(1, self.most + 1):
            before, state = state, self._step(state).after
            move = apart(state, before)
            resting = move <= tolerance
            # A slow spiral also comes back to where it was, but not much nearer than a step's length.
            done = resting | (apart(state, anchor) <= np.minimum(tolerance, _SAME**2 * move))
            if done.any():
                periods = np.where(resting[done], 1, k - anchored)
                ended.append((moving[done], periods, select_runs(state, done, algorithm)))
            if self._traps:
                inside = walls @ state.w.T + room >= np.square(state.w).sum(axis=1)
                caught = inside.any(axis=0)
                labels[moving[caught]] = numbers[inside[:, caught].argmax(axis=0)]
                done |= caught
            if k - anchored == LONGEST_CYCLE:
                earlier, pace = pace, (state.w - anchor.w) / LONGEST_CYCLE
                if k + LONGEST_CYCLE > self.most or (self._parts == [] and k >= 200):
                    change = np.maximum(lengths(pace - earlier), lengths(pace - state.w + before.w))
                    drifting = (change <= 0.01 * lengths(pace)) & ~done
                    labels[moving[drifting]] = DRIFTING
                    done |= drifting
                anchor, anchored = state, k
            if done.any():
                steps[moving[done]] = k
                state, anchor = select_runs(state, ~done, algorithm), select_runs(anchor, ~done, algorithm)
                moving, pace = moving[~done], select_rows(pace, ~done)
                if not len(moving):
                    break
        if ended:
            which, periods = (np.concatenate([each[at] for each in ended]) for at in (0, 1))
            parts = zip(*([end.w, end.start, *end.memory] for _, _, end in ended), strict=True)
            w, start, *memory = map(np.vstack, parts)
            state = State(w, memory, k, start)
            self._label_ends(state, which, self._least_periods(state, periods), starts, labels, steps)

    def _follow_to_the_end(self, starts: Array, labels: Array, steps: Array) -> None:
        """Judge runs by their last steps, for a method whose points may move again after a rest."""
        state, tolerance = self._state(starts), (_AT_REST * self.size) ** 2
        recent = deque([state], maxlen=2 * LONGEST_CYCLE + 1)
        last_move = np.zeros(len(starts))
        for k in range(1, self.most + 1):
            recent.append(self._step(recent[-1]).after)
            last_move[self._squared_distance(recent[-1], recent[-2]) > tolerance] = k
        periods = np.where(last_move <= self.most - LONGEST_CYCLE, 1, 0)
        steps[periods == 1] = last_move[periods == 1] + 1
        states, move = list(recent), self._squared_distance(recent[-1], recent[-2])
        for period in range(2, len(states) // 2 + 1):
            misses = [
                self._squared_distance(states[-1 - back], states[-1 - back - period]) for back in (0, period)
            ]
            periods[(periods == 0) & (np.maximum(*misses) < np.minimum(tolerance, _SAME**2 * move))] = period
        pace, earlier = (np.diff([each.w for each in states[::LONGEST_CYCLE]], axis=0) / LONGEST_CYCLE)[::-1]
        change = np.maximum(lengths(pace - earlier), lengths(pace - states[-1].w + states[-2].w))
        labels[(periods == 0) & (change <= 0.01 * lengths(pace))] = DRIFTING
        if (ended := periods > 0).any():
            state = select_runs(states[-1], ended, self.algorithm)
            self._label_ends(state, np.flatnonzero(ended), periods[ended], starts, labels, steps)

    def _label_ends(
        self, state: State, which: Array, periods: Array, starts: Array, labels: Array, steps: Array
    ) -> None:
        """Fill in `labels` and `steps` for the runs with these indices, which rest or cycle in this state."""
        shadows, blown_up = self._shadows(state, periods), lengths(state.w) > self._far
        for period in np.unique(periods).tolist():
            own = (periods == period) & (labels[which] == UNSETTLED) & ~blown_up
            labels[which[own]] = self._labels(period, shadows[own])
            if period > 1 and own.any():
                steps[which[own]] = self._cycle_entry_steps(starts[which[own]], period, steps[which[own]])

    def _cycle_entry_steps(self, starts: Array, period: int, latest: Array) -> Array:
        """For each start, the step from which its run repeats. `latest` is when that was noticed."""
        state, recent = self._state(starts), deque[Array](maxlen=period)
        for k in range(int(latest.max()) + 1):
            if len(recent) == period:
                back = lengths(state.w - recent[0]) <= _AT_REST * self.size
                latest = np.where(back, np.minimum(latest, k - period), latest)
                if latest.max() <= k - period:
                    break
            recent.append(state.w)
            state = self._step(state).after
        return latest

    def _least_periods(self, state: State, periods: Array) -> Array:
        """The least period of each run. One that spirals in may first repeat after several rounds."""
        start = state.w
        for k in range(1, int(periods.max()) // 2 + 1):
            state = self._step(state).after
            back = (lengths(state.w - start) <= 100 * _AT_REST * self.size) & (periods % k == 0)
            periods = np.where(back, k, periods)
        return periods
