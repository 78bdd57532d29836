"""An upper bound on the moduli of a subspace L and the orthant, in any dimension.

Let J be the maximum support of L, and N its complement. Let a be the length of an x in L with x_J ≥ 1 and
x_N = 0, and b that of a u in L⊥ with u_N ≥ 1 and u_J = 0. Let σ be the least positive singular value of the
rows N of an orthonormal basis of L. Then S(ℝⁿ₊|L) ≤ a + (1 + a)·√(1 + b²)/σ.

For z in L, ⟨u, z⟩ = 0 gives ‖z_N‖ ≤ √(1 + b²)·‖z⁻‖. A move within L of at most ‖z_N‖/σ removes z_N, and a
multiple of x then lifts what is still too low. This also holds if the corner is positive at an index of J.
The modulus S(B|A) bounds dist(x, A ∩ B) / dist(x, B) over x in A; S_primal is that of the problem's sets, and
S_dual that of their duals. L's maximum support holds the indices at which some x ≥ 0 in L is positive.

`fixed.dual` is the set of dual solutions. `orthant_corner` gives the orthant's corner if the problem is a
subspace and then an orthant, and otherwise None.
"""

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.supports import is_linear_with_corner, orthant_corner
from drviz.core.arrays import Array, length, lengths
from drviz.core.tolerance import FEW_DIGITS, ROUND_OFF, SAFETY, TOLERANCE
from drviz.methods.problem import Problem
from drviz.numerics.least_distance import nearest
from drviz.terms.polyhedra.polyhedron import Polyhedron


def upper_moduli(problem: Problem, fixed: FixedSet) -> tuple[float, float] | None:
    """Bounds on S_primal and S_dual; None for other problems, or if the supports cannot be confirmed."""
    if problem.sets is None:
        return None
    ordered = orthant_corner(problem) is not None
    pair = problem if ordered else Problem(problem.g, problem.f)
    if (corner := orthant_corner(pair)) is None:
        return None
    flat = Polyhedron.spanned_by(problem.sets[not ordered])
    # The corner must lie in L, unless L is linear and the corner is 0 but for one positive entry.
    if not flat.contains(corner) and not (ordered and is_linear_with_corner(problem, raised=1)):
        return None
    dual = lengths(fixed.dual.affine_hull().basis.T) > TOLERANCE
    (a, sigma), (b, tau) = _conditions(flat.basis, ~dual), _conditions(flat.normals, dual)
    if not np.isfinite(a + b) or min(sigma, tau) < FEW_DIGITS:
        return None
    # In the other order, go to the subspace first: S(L|ℝⁿ₊) ≤ 1 + S(ℝⁿ₊|L).
    first, second = (
        float((1 + SAFETY) * (own + (1 + own) * np.hypot(1, other) / least + (not ordered)))
        for own, other, least in ((a, b, sigma), (b, a, tau))
    )
    return first, second


def _conditions(basis: Array, support: Array) -> tuple[float, float]:
    """The a and σ of the module's docstring, for the span of orthonormal rows; ∞ where there is none."""
    turn, singular, _ = np.linalg.svd(basis[:, ~support])
    real = singular[singular > ROUND_OFF]
    within = turn[:, len(real) :].T @ basis[:, support]  # spans the vectors that vanish off the support
    return _least_length(within.T), float(real.min(initial=np.inf))


def _least_length(rows: Array) -> float:
    """The least ‖t‖ with rows·t ≥ 1. What the solver finds is scaled until it is feasible."""
    if not len(rows):
        return 0.0
    sizes = lengths(rows)
    if sizes.min() < FEW_DIGITS:
        return np.inf
    found = nearest(-rows / sizes[:, None], -1 / sizes, np.zeros(rows.shape[1]))
    if found is None or (lowest := float((rows @ found[0]).min())) <= FEW_DIGITS * length(found[0]):
        return np.inf
    return length(found[0]) / lowest


def condition(problem: Problem, support: Array) -> tuple[float, float]:
    """The condition measures ρ of the problem's linear subspace L and of L⊥, given L's maximum support.

    ρ is 1 over the least length of a vector that is ≥ 1 on the support and 0 off it; ∞ for an empty support.
    """
    assert problem.sets is not None
    flat = problem.sets[0].affine_hull()
    a, b = _conditions(flat.basis, support)[0], _conditions(flat.normals, ~support)[0]
    return 1 / a if a else np.inf, 1 / b if b else np.inf
