"""What becomes of a run to which no theorem applies, as observed and then checked against a longer run.

A method is judged by its whole state: the iterate, and the points that it keeps as memory.

The shadow is a step's first projection.
A run's floor is the length below which its values are round-off. A run has faded if it sank below that
gradually. X̄ is the set of solutions.

`run.motion` is how far each step moves the whole state, and `run.far_out` marks the steps at which w has
blown up. `run.measured` is the run with any product-space copies joined into one vector.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, length, lengths, longest
from drviz.core.budget import checkpoint
from drviz.core.memo import remembered
from drviz.core.tolerance import EPSILON
from drviz.methods.batch import state_after
from drviz.methods.problem import Problem
from drviz.numerics.hull import TooCostlyError
from drviz.terms.derived.shared_points import intersection_parts
from drviz.terms.term import ClosedSet, NotOfferedError
from drviz.terms.union import Union

_NEAR = 1e-3  # a return this much closer than any shorter one may belong to a cycle
_STEADY = 0.02  # the steps of a drift differ by no more than this share
_WATCHED = 2000  # steps in which round-off is looked for


@dataclass(frozen=True, eq=False)
class Fate:
    """How a run ends. It "pauses" if only its memory moves, and "lingers" if it only seems to settle."""

    kind: Literal["rests", "converges", "cycles", "pauses", "lingers", "drifts", "blows up", "unsettled"]
    period: int | None = None
    since: int | None = None  # the step from which that holds; None while a limit or cycle is only approached
    confirmed: bool = False  # a rest or a cycle is known to last, or does so in a run ten times as long
    moves_at: int | None = None  # the step at which w moves on after a pause, if that is known


@remembered
def fate(run: MeasuredRun) -> Fate:
    """The run's fate as the steps so far show it. This is quick, and `checked_fate` may overturn it."""
    if run.measured is not run:  # the mean of copies may rest while they move
        return fate(run.measured)
    if run.far_out[-1]:
        return Fate("blows up", since=_since(run.far_out))
    if run.terminated_at is not None or run.faded_at is not None:
        return Fate("rests", since=run.last_useful_step, confirmed=run.never_expands or _repeats(run))
    if run.residual[-1] <= run.floor[-1]:
        return Fate("pauses", since=_since(run.residual <= run.floor))
    if cycle := _cycle(run):
        return cycle
    quarter = run.steps // 4
    if quarter >= 2:
        early, late = (float(run.motion[end - quarter : end].max()) for end in (-quarter - 1, -1))
        if late <= early / 2 and run.motion[-2:].max() <= _NEAR * run.motion.max():
            return Fate("converges")
    moves = np.diff(run.w, axis=0)
    if quarter >= 4 and length(moves[-1]) > 100 * run.floor[-1]:
        since = _since(lengths(moves - moves[-1]) <= _STEADY * length(moves[-1]))
        if since <= run.steps - quarter:
            return Fate("drifts", since=since)
    return Fate("unsettled")


@remembered
def checked_fate(run: MeasuredRun) -> Fate:
    """The run's fate, unless a run ten times as long contradicts it."""
    run = run.measured
    seen = fate(run)
    if seen.confirmed or seen.kind not in ("rests", "converges", "cycles", "pauses") or run.longer is None:
        return seen
    longer, ahead = run.longer, slice(run.steps, None)
    later = fate(longer)
    if seen.kind == "pauses":
        moving = np.flatnonzero(longer.residual[ahead] > 100 * longer.floor[ahead])
        if len(moving):
            return replace(seen, moves_at=run.steps + int(moving[0]) + 1)
        return replace(seen, kind="rests", confirmed=True) if later.kind == "rests" else seen
    if seen.kind == "rests":
        lasts = later.kind == "rests" and bool(np.all(longer.motion[ahead] <= 10 * longer.floor[ahead]))
    elif seen.kind == "cycles":
        lasts = later.period == seen.period and (seen.since is None or _keeps_cycling(longer, seen))
    else:
        recent = run.motion[-(run.steps // 4) :].max()
        slower = later.kind == "rests" or longer.motion[-run.steps :].max() <= recent / 2
        lasts = slower and later.kind in ("rests", "converges", "unsettled")
        lasts = lasts and longer.motion[ahead].max() <= 10 * recent
    if seen.kind != "cycles" and _accelerates(longer.w[ahead]):
        return Fate("lingers")
    if lasts:
        return replace(seen, confirmed=True)
    last = run.w[-(seen.period or 1) :]
    away = np.min([lengths(longer.w[ahead] - point) for point in last], axis=0).max()
    if away > _NEAR * (run.problem.size + length(run.w[0])):
        return Fate("lingers")
    return seen if seen.kind == "converges" else Fate("unsettled")


def _accelerates(path: Array) -> bool:
    """Whether the moves of some coordinate grow steadily, however small they are, as by a repelling point."""
    peaks = np.array([part.max(axis=0) for part in np.array_split(np.abs(np.diff(path, axis=0)), 10)])
    return bool((peaks[1:] > 1.001 * peaks[:-1]).all(axis=0).any())


def period(run: MeasuredRun) -> int | None:
    """The period of the run's cycle, or None. An averaged step on convex terms has no cycles."""
    run = run.measured
    if (run.never_expands and run.relaxation < 2) or fate(run).period is None:
        return None
    return checked_fate(run).period


def _since(holds: Array) -> int:
    """The first step of the final stretch in which something holds."""
    return int(np.flatnonzero(~holds).max(initial=-1)) + 1


def _states(run: MeasuredRun) -> Array:
    """A row for each step: the iterate and the points of the method's memory, end to end."""
    return np.hstack([run.w, *run.algorithm.points_of(list(run.path.memory.swapaxes(0, 1)))])


def _repeats(run: MeasuredRun, period: int = 1) -> bool:
    """Whether the last state is an earlier one to the last bit, so that the run goes on so for ever."""
    if not run.algorithm.same_every_step or run.steps < period:
        return False
    return bool(np.array_equal(run.path.states[-1], run.path.states[-1 - period]))


def _keeps_cycling(run: MeasuredRun, cycle: Fate) -> bool:
    """Whether the run repeats with the cycle's period, to round-off, from the cycle's first step on."""
    states = _states(run)[cycle.since :]
    assert cycle.period is not None
    return longest(states[cycle.period :] - states[: -cycle.period]) <= 10 * float(run.floor[-1])


def _cycle(run: MeasuredRun) -> Fate | None:
    """The cycle that the run repeats to round-off, or approaches with ever closer returns, or None."""
    states, floor = _states(run), float(run.floor[-1])
    returns = lengths(states[-2::-1] - states[-1])[: len(states) // 2]
    shorter = np.minimum.accumulate(returns)[:-1]
    for p in (2 + np.flatnonzero((returns[1:] <= _NEAR * shorter) & (shorter > 1e3 * floor))).tolist():
        misses = lengths(states[p:] - states[:-p])
        if (late := misses[-p:].max()) <= floor:
            return Fate("cycles", p, _since(misses <= floor), confirmed=_repeats(run, p))
        middle = len(misses) // 2
        if middle >= p:  # as shares of the step, since a spiral's returns also grow closer
            before = misses[middle - p : middle].max() * run.motion[-p:].max()
            if (
                late * run.motion[middle - p : middle].max() <= before / 2
                and late <= 10 * _NEAR * shorter[p - 2]
            ):
                return Fate("cycles", p)
    return None


@remembered
def round_off_decides_at(run: MeasuredRun) -> int | None:
    """The first step at which round-off can decide the run, or None if none is found.

    There, changing the last bit of each iterate has moved the run by a hundredth of the scene's size.
    """
    if run.problem.convex and (run.algorithm.affine or run.algorithm.method.on_copies):
        return None  # fixed mixes of convex projections do not magnify errors
    if run.measured is not run:
        return round_off_decides_at(run.measured)
    random, size = np.random.default_rng(0), run.problem.size + length(run.w[0])
    starts = np.tile(run.w[0], (3, 1))
    state = [starts, *run.algorithm.memory(starts)]
    for k in range(min(run.last_useful_step, _WATCHED) + 1):
        checkpoint()
        if longest(state[0] - run.w[k]) > size / 100:
            return k
        shaken = [part * (1 + EPSILON * random.integers(-1, 2, np.shape(part))) for part in state]
        state = state_after(run.problem, shaken, run.algorithm, k, starts)
    return None


@remembered
def intersection(problem: Problem) -> list[ClosedSet] | None:
    """The parts of the sets' intersection: [] if it is empty, None if unknown or a term is a function."""
    if not all(term.indicator for term in problem.terms):
        return None
    try:
        return intersection_parts([term.domain() for term in problem.terms])
    except (NotOfferedError, TooCostlyError, ArithmeticError):
        return None


@remembered
def shadow_distances(run: MeasuredRun) -> tuple[dict[int, Array], Array | None]:
    """The shadow's distances to each set, by term number, and to the sets' intersection.

    The second is None unless a point of the intersection is known.
    """
    parts = intersection(run.problem)
    return run.to_each_set, Union(parts).distance(run.x) if parts else None


def main_distances(run: MeasuredRun) -> Array | None:
    """The distances to the fixed points where the method has them, and otherwise the shadow's to X̄."""
    if not run.problem.convex:
        return shadow_distances(run)[1]
    return run.distance if run.uses_douglas_rachford else run.shadow_error


def solution_distances(run: MeasuredRun) -> Array | None:
    """dist(x_k, X̄) for k = 1 … N, in the scene's own space. None if X̄ is empty or not known."""
    found = run.shadow_error if run.problem.convex else shadow_distances(run)[1]
    if found is None or run.measured.fixed.doubts:
        return None
    ended = run.measured.terminated_at
    return np.where(np.arange(run.steps) < (run.steps if ended is None else ended), found[:-1], 0.0)
