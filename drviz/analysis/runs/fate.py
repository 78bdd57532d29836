"""What becomes of a run for which no theorem speaks. All of it is observed, and none of it proved."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from drviz.analysis.runs.record import Record
from drviz.arrays import Array, length, lengths, longest
from drviz.budget import checkpoint
from drviz.memo import remembered
from drviz.numerics.hull import TooCostlyError
from drviz.solve.batch import state_after
from drviz.solve.problem import Problem
from drviz.terms.nonconvex.intersection import shared
from drviz.terms.nonconvex.union import Union
from drviz.terms.term import ClosedSet, NotOfferedError
from drviz.tolerance import EPSILON

_NEAR = 1e-3  # a return this much closer than any shorter one may belong to a cycle
_STEADY = 0.02  # the steps of a drift differ by no more than this share
_WATCHED = 2000  # steps in which round-off is looked for


@dataclass(frozen=True, eq=False)
class Fate:
    kind: Literal["converges", "cycles", "drifts", "unsettled"]
    period: int | None = None
    since: int | None = None  # the step from which it rests or repeats to round-off, or has been drifting


@remembered
def fate(run: Record) -> Fate:
    if run.measured is not run:  # the mean of copies may rest while they move
        return fate(run.measured)
    moves, quarter = np.diff(run.w, axis=0), run.steps // 4
    if run.faded_at is not None and run.residual[-1] <= run.floor[-1]:
        return Fate("converges", since=_since(run.residual <= run.floor))
    if cycle := _cycle(run):
        return cycle
    if quarter >= 2:
        early, late = (float(run.residual[end - quarter : end].max()) for end in (-quarter - 1, -1))
        if late <= early / 2 and run.residual[-2:].max() <= _NEAR * run.residual.max():
            return Fate("converges")
    if quarter >= 4 and length(moves[-1]) > 100 * run.floor[-1]:
        since = _since(lengths(moves - moves[-1]) <= _STEADY * length(moves[-1]))
        if since <= run.steps - quarter:
            return Fate("drifts", since=since)
    return Fate("unsettled")


def period(run: Record) -> int | None:
    """An averaged step on convex terms has no cycles."""
    if run.problem.convex and run.of_the_paper and run.relaxation < 2:
        return None
    return fate(run).period


def _since(holds: Array) -> int:
    return int(np.flatnonzero(~holds).max(initial=-1)) + 1


def _cycle(run: Record) -> Fate | None:
    """The end of the run repeats to round-off, or its returns are close and growing closer."""
    w, floor = run.w, float(run.floor[-1])
    returns = lengths(w[-2::-1] - w[-1])[: len(w) // 2]
    shorter = np.minimum.accumulate(returns)[:-1]
    for p in (2 + np.flatnonzero((returns[1:] <= _NEAR * shorter) & (shorter > 1e3 * floor))).tolist():
        misses = lengths(w[p:] - w[:-p])
        if (late := misses[-p:].max()) <= floor:
            return Fate("cycles", p, _since(misses <= floor))
        middle = len(misses) // 2
        if middle >= p:  # as shares of the step, since a spiral's returns also grow closer
            before = misses[middle - p : middle].max() * run.residual[-p:].max()
            if (
                late * run.residual[middle - p : middle].max() <= before / 2
                and late <= 10 * _NEAR * shorter[p - 2]
            ):
                return Fate("cycles", p)
    return None


@remembered
def lost_at(run: Record) -> int | None:
    """The first step that a change in the last bit of each iterate moves by a hundredth of the scene."""
    if run.problem.convex:
        return None
    if run.measured is not run:
        return lost_at(run.measured)
    random, size = np.random.default_rng(0), run.problem.size + length(run.w[0])
    starts = np.tile(run.w[0], (3, 1))
    state = [starts, *run.algorithm.memory(starts)]
    for k in range(min(run.last_telling_step, _WATCHED) + 1):
        checkpoint()
        if longest(state[0] - run.w[k]) > size / 100:
            return k
        shaken = [part * (1 + EPSILON * random.integers(-1, 2, np.shape(part))) for part in state]
        state = state_after(run.problem, shaken, run.algorithm, k, starts)
    return None


@remembered
def intersection(problem: Problem) -> list[ClosedSet] | None:
    """Its parts, or None where they cannot be found."""
    if not all(term.indicator for term in problem.terms):
        return None
    try:
        return shared([term.domain() for term in problem.terms])
    except (NotOfferedError, TooCostlyError, ArithmeticError):
        return None


@remembered
def shadow_distances(run: Record) -> tuple[dict[int, Array], Array | None]:
    """To each term that is a set, by its number, and to their intersection if a point of it is known."""
    parts = intersection(run.problem)
    return run.to_each_set, Union(parts).distance(run.x) if parts else None
