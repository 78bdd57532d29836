"""A quantity at many starts at once. Not-a-number means undefined, and infinity not reached."""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.supports import detect, true_supports
from drviz.arrays import Array, lengths, longest
from drviz.budget import checkpoint
from drviz.solve.batch import advance, column_prox
from drviz.solve.problem import Problem
from drviz.tolerance import ROUND_OFF

MOST_STEPS = 200
RESIDUAL = 1e-6  # of the window's radius: where "steps" stops counting

TITLES = {
    "ratio": "$dist(w, W̄) / ‖(I − F)w‖$",
    "steps": "steps to a residual of $10^{−6}$",
    "identification": "step of identification",
    "limit": "limit's position along $W̄$",
}


@dataclass(frozen=True, eq=False)
class Values:
    numbers: Array
    limits: Array | None = None  # the limit of each start, for that map
    error: float = 0.0  # how far those can be from the true limits


def why_not(problem: Problem, kind: str, relaxation: float = 1.0) -> str:
    """Empty if the map exists."""
    if fixed_set(problem).doubts:
        return "No map: $W̄$ is not known for certain."
    if not isinstance(fixed_set(problem), FixedSet):
        return "No map: $W̄$ is empty."
    if kind == "limit" and relaxation == 2:
        return "No map: with relaxation 2 a run need not have a limit."
    if kind == "identification" and true_supports(problem) is None:
        return "No map: supports need a linear subspace and the orthant."
    return ""


def evaluate(problem: Problem, kind: str, starts: Array, relaxation: float, tolerance: float) -> Values:
    fixed = fixed_set(problem)
    assert isinstance(fixed, FixedSet)
    floor = ROUND_OFF * (problem.size + longest(starts))
    if kind == "ratio":
        residual = lengths(starts - advance(problem, starts, 1))
        trusted = residual > 1e3 * floor
        return Values(np.where(trusted, fixed.distance(starts) / np.where(trusted, residual, 1.0), np.nan))
    if kind == "limit":
        ends = advance(problem, starts, MOST_STEPS, relaxation)
        limits = fixed.project(ends)
        # The limit is no further from the fixed point nearest to an iterate than that iterate is.
        return Values(_position(limits, fixed), limits, longest(ends - limits))
    true = true_supports(problem) if kind == "identification" else None
    prox_f, prox_g = (column_prox(term, 20 * len(starts)) for term in (problem.f, problem.g))
    counts, moving, w = np.zeros(len(starts)), np.arange(len(starts)), np.ascontiguousarray(starts.T)
    for k in range(MOST_STEPS + 1):
        checkpoint()
        x = prox_f(w)
        move = prox_g(2 * x - w) - x
        going = (move * move).sum(axis=0) > (tolerance if true is None else floor) ** 2
        pending = going if true is None else (detect(w, x, np.array(floor)) != true[:, None]).any(axis=0)
        counts[moving[pending]] = k + 1
        if true is not None:
            counts[moving[pending & ~going]] = np.inf
        w, moving = (w + relaxation * move).compress(going, axis=1), moving[going]
        if not len(moving):
            break
    return Values(np.where(counts > MOST_STEPS, np.inf, counts))


def _position(limits: Array, fixed: FixedSet) -> Array:
    """One coordinate within W̄, slanted so that no edge of a box or an orthant maps to one value."""
    basis = fixed.shape.affine_hull().basis
    if not len(basis):
        return np.zeros(len(limits))
    direction = (basis @ np.array([0.8, -0.5, 0.33])[: basis.shape[1]]) @ basis
    direction = direction if lengths(direction) > 0.1 else basis[0]
    position: Array = limits @ direction / lengths(direction)
    return position
