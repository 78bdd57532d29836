"""The maximum supports of a subspace and its complement in the orthant, and their detection (Theorem 5).

A maximum support is the indices at which some nonnegative vector of the subspace is positive. A run detects
it by comparing x, the projection of the iterate w on the subspace, with u = w − x. A run's `floor` is the
length below which its values are round-off.
"""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, lengths
from drviz.core.memo import remembered
from drviz.core.tolerance import TOLERANCE
from drviz.methods.problem import Problem
from drviz.terms.polyhedra.polyhedron import Polyhedron


@dataclass(frozen=True, eq=False)
class Supports:
    """The true and detected supports. An entry is 1 for primal, −1 for dual, and 0 where x and u tie."""

    true: Array  # for each index
    detected: Array  # for each step and index
    identified_at: int | None  # the step from which `detected` stays right; None if it ends wrong


@remembered
def orthant_corner(problem: Problem) -> Array | None:
    """The orthant's corner, if the sets are an affine subspace and then a shifted orthant; otherwise None."""
    if problem.sets is None:
        return None
    flat, orthant = problem.sets
    if not isinstance(flat, Polyhedron) or len(flat.b) or not isinstance(orthant, Polyhedron):
        return None
    if len(orthant.normals) or np.any(orthant.A > TOLERANCE):
        return None
    on_axis = (orthant.A < -TOLERANCE) & ((orthant.A < -TOLERANCE).sum(axis=1) == 1)[:, None]
    corner: Array = np.where(on_axis, -orthant.b[:, None], -np.inf).max(axis=0, initial=-np.inf)
    return corner if np.isfinite(corner).all() and orthant.contains(corner) else None


def is_linear_with_corner(problem: Problem, raised: int) -> bool:
    """Whether the sets are a linear subspace and an orthant with a corner ≥ 0 of `raised` nonzero entries."""
    corner = orthant_corner(problem)
    if corner is None or problem.sets is None or not problem.sets[0].contains(0 * corner):
        return False
    slack = TOLERANCE * problem.size
    return bool(np.count_nonzero(corner > slack) == raised and corner.min() >= -slack)


@remembered
def true_supports(problem: Problem) -> Array | None:
    """For each index, 1 if it is in the maximum support of the subspace L, and −1 if in that of L⊥.

    L's support leaves out the indices that vanish on all of L ∩ ℝⁿ₊. None unless the sets are L and ℝⁿ₊.
    """
    fixed = fixed_set(problem)
    if not is_linear_with_corner(problem, 0) or not isinstance(fixed, FixedSet):
        return None
    return np.where(lengths(fixed.primal.affine_hull().basis.T) > TOLERANCE, 1, -1).astype(np.int8)


def detect(w: Array, x: Array, floor: Array) -> Array:
    """The sign of each entry of x − u, where u = w − x; 0 where it is within `floor` of zero."""
    lead = 2 * x - w  # x − u
    signs: Array = (lead > floor).astype(np.int8) - (lead < -floor)
    return signs


@remembered
def supports(run: MeasuredRun) -> Supports | None:
    """The supports along the run. None unless it is Douglas–Rachford on a linear subspace and the orthant."""
    true = true_supports(run.problem)
    if true is None or not run.uses_douglas_rachford:
        return None
    detected = detect(run.w, run.x, run.floor[:, None])
    wrong = np.flatnonzero((detected != true).any(axis=1))
    since = int(wrong[-1]) + 1 if len(wrong) else 0
    return Supports(true, detected, since if since <= run.steps else None)
