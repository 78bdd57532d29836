"""Maps that colour each start by a quantity of its run. NaN means undefined, and infinity not reached.

W̄ is the set of fixed points of the Douglas–Rachford step. The shadow is a step's first projection.
For a subspace L and the orthant, the true supports are the indices at which some x ≥ 0 in L, or in L⊥, is
positive. Identification is the step from which a run shows them.

`run.solved` is the problem's solutions and `run.fixed` the method's fixed points; their `doubts` are
decisions that floating point could not settle. A method `on_copies` keeps a copy of w for each set.
"""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.runs.measured_run import MeasuredRun, blow_up_radius
from drviz.analysis.runs.supports import detect, true_supports
from drviz.core.arrays import Array, lengths, longest
from drviz.core.budget import checkpoint
from drviz.core.tolerance import ROUND_OFF
from drviz.methods.batch import advance, advance_state, as_columns, batch_prox, select_runs
from drviz.methods.step import Step
from drviz.terms.term import ClosedSet

MOST_STEPS = 200
RESIDUAL = 1e-6  # of the window's radius: where "steps" stops counting

TITLES = {
    "ratio": "$dist(w, W̄) / ‖(I − F)w‖$",
    "steps": "steps to a residual of $10^{−6}$",
    "identification": "step of identification",
    "limit": "limit's position along $W̄$",
}
LAST_SHADOW = f"shadow's position after {MOST_STEPS} steps"  # in the limit's place, where W̄ is not known


@dataclass(frozen=True, eq=False)
class Values:
    """A map's value at each start."""

    numbers: Array
    limits: Array | None = None  # the limit of each start, for the "limit" map only
    error: float | None = 0.0  # how far `limits` can be from the true ones; None if they are last shadows


def why_not(run: MeasuredRun, kind: str) -> str:
    """A sentence on why this kind of map does not exist for the run; empty if it does exist."""
    if not run.uses_douglas_rachford and kind in ("ratio", "identification"):
        return "No map: this one belongs to Douglas–Rachford."
    if kind == "limit" and not run.problem.convex:  # a map of basins, which needs no known solutions
        return ""
    if kind == "steps" and not isinstance(run.fixed, NoFixedSet) and not run.fixed.doubts:
        return ""
    subject = "$W̄$" if run.uses_douglas_rachford else "the intersection"
    if run.solutions is None:
        empty = isinstance(run.solved, NoFixedSet) and not run.solved.doubts
        return f"No map: {subject} is {'empty' if empty else 'not known for certain'}."
    if kind == "limit" and run.relaxation == 2:
        return "No map: with relaxation 2 a run need not have a limit."
    if kind == "identification" and true_supports(run.problem) is None:
        return "No map: supports need a linear subspace and the orthant."
    return ""


def evaluate(run: MeasuredRun, kind: str, starts: Array, tolerance: float) -> Values:
    """The map of this kind at each start, for the run's problem and method."""
    problem, fixed = run.problem, run.fixed
    floor = ROUND_OFF * (problem.size + longest(starts))
    if kind in ("steps", "identification"):
        true = true_supports(problem) if kind == "identification" else None
        return Values(_counts(run, starts, tolerance if true is None else floor, true))
    if not isinstance(fixed, FixedSet):
        assert run.solutions is not None
        last = advance_state(problem, starts, MOST_STEPS, run.algorithm)
        shadows = (
            last.w
            if run.algorithm.method.on_copies
            else Step(run.algorithm, problem.prox, *last).projections[0].at
        )
        return Values(_position(shadows, run.solutions), shadows, None)
    if kind == "ratio":
        residual = lengths(starts - advance(problem, starts, 1))
        trusted = residual > 1e3 * floor
        return Values(np.where(trusted, fixed.distance(starts) / np.where(trusted, residual, 1.0), np.nan))
    ends = advance(problem, starts, MOST_STEPS, run.algorithm)
    limits = fixed.project(ends)
    # The limit is no further from the fixed point nearest to an iterate than that iterate is.
    return Values(_position(limits, fixed.shape), limits, longest(ends - limits))


def _counts(run: MeasuredRun, starts: Array, tolerance: float, true: Array | None) -> Array:
    """The steps until each start comes to rest, or until it shows the true supports for good."""
    algorithm, prox = run.algorithm, batch_prox(run.problem, 20 * len(starts))
    counts, moving, state = (
        np.zeros(len(starts)),
        np.arange(len(starts)),
        algorithm.first_state(as_columns(starts)),
    )
    radius = blow_up_radius(run.problem, algorithm, starts)
    for k in range(MOST_STEPS + 1):
        checkpoint()
        step = Step(algorithm, prox, *state)
        memories = zip(algorithm.points_of(step.memory), algorithm.points_of(state.memory), strict=True)
        moves = [step.displacement, *(new - old for new, old in memories)]
        going = np.any([(move * move).sum(axis=1) > tolerance**2 for move in moves], axis=0)
        if radius < np.inf:
            going[~going] = lengths(state.w[~going]) > radius
        pending = going
        if true is not None:
            pending = (detect(state.w, step.projections[0].at, np.array(tolerance)) != true).any(axis=1)
        counts[moving[pending]] = k + 1
        counts[moving[pending & ~going]] = np.inf
        state = step.after
        if algorithm.same_every_step:  # or else a point at rest may move again
            state, moving = select_runs(state, going, algorithm), moving[going]
        if not len(moving):
            break
    return np.where(counts > MOST_STEPS, np.inf, counts)


def _position(limits: Array, shape: ClosedSet) -> Array:
    """Each limit's coordinate along one direction within the set.

    The direction is slanted, so that no edge of a box or an orthant maps to one value.
    """
    basis = shape.affine_hull().basis
    if not len(basis):
        return np.zeros(len(limits))
    direction = (basis @ np.array([0.8, -0.5, 0.33])[: basis.shape[1]]) @ basis
    direction = direction if lengths(direction) > 0.1 else basis[0]
    position: Array = limits @ direction / lengths(direction)
    return position
