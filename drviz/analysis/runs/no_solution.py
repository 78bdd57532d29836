"""What still converges when a problem has no solution.

The shadow is a step's first projection, x. A and B are the two sets, the gap is the shortest vector from B
to A, and F is the method's step.
"""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.fixed_set.two_sets import of_sets
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, length, lengths
from drviz.core.doubt import doubts
from drviz.core.memo import remembered
from drviz.core.tolerance import ROUND_OFF
from drviz.methods.problem import Problem
from drviz.numerics.hull import TooCostlyError
from drviz.terms.term import ClosedSet, NotOfferedError


@dataclass(frozen=True, eq=False)
class Apart:
    """Measurements of a run on a problem without a solution. Row k of each series is computed from w_k."""

    to_nearest: Array | None  # from the shadow to the points of A that are nearest to B, if those are known
    excess: Array | None  # dist(x, B) − dist(A, B), for sets
    to_gap: Array  # ‖(I − F)w − gap‖
    drift: Array  # ‖w − w₀‖
    nearest: ClosedSet | None  # the points of A that are nearest to B
    foot: Array | None  # B's end of a nearest pair, the one next to the run's last shadow


@remembered
def apart(run: MeasuredRun) -> Apart | None:
    """Measure a run on a problem without a solution. None unless it is certain that there is none."""
    if not isinstance(run.solved, NoFixedSet) or run.solved.doubts:
        return None
    gap, sets = run.solved.gap, run.problem.sets
    to_nearest = excess = nearest = foot = None
    if sets is not None:
        between = run.algorithm.method.on_copies  # its shadow is a mean, which ends half way across the gap
        on_second = run.algorithm.projected[0] == 1  # the step projects on B first
        both = sets[1].distance(run.x) + (sets[0].distance(run.x) if between else 0)
        excess = None if on_second else np.maximum(both - length(gap), 0)
        if gap.any() and not on_second and (nearest := _nearest_points(run.problem, sets, gap)) is not None:
            to_nearest = nearest.distance(run.x + between * gap / 2)
            foot = nearest.prox(run.x[-1]) - gap
    to_gap = lengths(run.path.step(slice(None)).displacement - gap)
    return Apart(to_nearest, excess, to_gap, lengths(run.w - run.w[0]), nearest, foot)


def _nearest_points(problem: Problem, sets: tuple[ClosedSet, ClosedSet], gap: Array) -> ClosedSet | None:
    """A ∩ (B + gap). These only touch, so the answer counts only if projecting to B and back keeps it."""
    first, second = sets
    size = problem.size + length(gap)
    try:
        with doubts() as raised:
            found = of_sets(first.in_scene(size), second.shifted(gap).in_scene(size))
    except (NotOfferedError, TooCostlyError, ArithmeticError):
        return None
    if raised or not isinstance(found, FixedSet):
        return None
    moved = length(first.prox(second.prox(found.x[None]))[0] - found.x)
    return found.primal if moved <= ROUND_OFF * (size + length(found.x)) else None
