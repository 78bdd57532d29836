"""Which moduli S and error-bound constants H apply to a problem, and their values.

F is the Douglas–Rachford operator, W̄ is its fixed set, and H bounds dist(w, W̄) / ‖(I − F)w‖.
For sets A and B, S bounds dist(x, A ∩ B) / dist(x, B) over x in A. μ and L measure the strong convexity and
smoothness of a term, which is f or g. A doubt is a note that floating point could not settle a decision.

H_tight is the least H near W̄, and H_strong, H_pieces and H_cones are those that the theorems give for
strongly convex terms, piecewise terms and cones. A constant's `ceiling` is its proved upper bound, and it
`guarantees` if that is finite; `below` adds an upper bound to it, `doubted` marks it as unsure, and its
`witness` is where it is attained. `problem.apex` is None unless the sets are cones with one apex, and
`problem.primal` is None unless this is the dual of another problem.
"""

from dataclasses import dataclass, replace

import numpy as np

from drviz.analysis.constants.constant import Constant, Status
from drviz.analysis.constants.orthant_bound import upper_moduli
from drviz.analysis.constants.pieces import Region, regions
from drviz.analysis.constants.subtransversality import modulus
from drviz.analysis.constants.tight import tight_bound
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.supports import is_linear_with_corner
from drviz.core.memo import remembered
from drviz.core.tolerance import LARGE_RATIO, LOOSE, NOISE_RATIO
from drviz.methods.problem import Problem
from drviz.numerics.hull import TooCostlyError
from drviz.terms.abilities import convexity_near, smoothness_near
from drviz.terms.polyhedra.box import Box
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet


@dataclass(frozen=True, eq=False)
class Bounds:
    """All that is known of a problem's constants, whatever the start."""

    constants: dict[str, Constant]
    regions: list[Region] | None = None  # the affine pieces of I − F, if they were all found
    complete: bool = False  # the costly constants, H_tight and H_pieces, have been tried

    def along(self, run: MeasuredRun) -> dict[str, Constant]:
        """The constants for this run, including H_pieces, which depends on how far from W̄ it starts."""
        tight = self.constants.get("H_tight")
        if tight is None or run.distance is None or not run.problem.piecewise:
            return self.constants
        if self.regions is None or not all(np.isfinite(region.constant(1.0)) for region in self.regions):
            status: Status = "estimate" if tight.status == "estimate" else "lower-bound"
            return {**self.constants, "H_pieces": Constant(tight.value, status)}
        found = Constant(max(region.constant(float(run.distance[0])) for region in self.regions))
        sure = tight.status != "estimate" and not run.fixed.doubts and found.value <= LARGE_RATIO
        sure = sure and all(region.is_clear(run.problem.size) for region in self.regions)
        return {**self.constants, "H_pieces": found if sure else found.doubted()}

    def shown(self, run: MeasuredRun) -> dict[str, Constant]:
        """The constants worth showing for this run. There are none if W̄ is in doubt."""
        return {
            name: constant
            for name, constant in ({} if run.fixed.doubts else self.along(run)).items()
            if constant.worth_showing and not (constant.status == "estimate" and constant.value > NOISE_RATIO)
        }

    def guarantee(self, run: MeasuredRun) -> tuple[str, Constant] | None:
        """The name and value of the smallest H that is proved to hold all along the run, or None."""
        known = self.shown(run)
        names = ["H_cones", "H_strong", "H_pieces"]
        if run.problem.apex is not None and "H_tight" in known and known["H_tight"].status == "exact":
            names.append("H_tight")
        sure = [name for name in names if name in known and known[name].guarantees]
        if not sure:
            return None
        name = min(sure, key=lambda name: known[name].ceiling * (1 + LOOSE * (name != "H_tight")))
        best = known[name]
        return name, best if best.status == "exact" else Constant(best.ceiling, "upper-bound")


def holds_only_nearby(name: str, run: MeasuredRun) -> bool:
    """Whether the named constant is valid only near W̄, as H_tight is unless the sets are cones."""
    return name == "H_tight" and run.problem.apex is None


@dataclass(frozen=True)
class Convexity:
    """Theorem 2's moduli: the best μ of f and g, and the best μ* of their conjugates."""

    primal: float
    dual: float
    relative: bool  # the moduli hold only relative to the solutions (Lemma 4)


def convexity(problem: Problem) -> Convexity:
    """The moduli of strong convexity of the problem and of its dual."""
    if problem.primal is not None:
        known = convexity(problem.primal)
        return Convexity(known.dual, known.primal, known.relative)
    fixed, terms = fixed_set(problem), (problem.f, problem.g)
    plain = max(term.convexity for term in terms), min(term.smoothness for term in terms)
    mu, L = plain
    if isinstance(fixed, FixedSet):
        mu = max(convexity_near(term, fixed.primal) for term in terms)
        L = min(smoothness_near(term, fixed.dual) for term in terms)
    return Convexity(mu, 1 / L if L else np.inf, (mu, L) != plain)


@remembered
def dual_pair(problem: Problem) -> tuple[ClosedSet, ClosedSet] | None:
    """The sets whose modulus is S_dual: (C°, K*) for cones, (L⊥, ℝⁿ₊) for Proposition 6, or else None."""
    if problem.apex is not None:
        try:
            return problem.dual.sets
        except TooCostlyError:
            return None
    if problem.sets and is_linear_with_corner(problem, 1):
        zero = np.zeros(problem.dimension)
        return Polyhedron.affine(zero, problem.sets[0].affine_hull().normals), Box(zero, zero + np.inf)
    return None


@remembered
def _primal_modulus(problem: Problem) -> Constant:
    """S of the problem's own two sets, which must meet."""
    fixed = fixed_set(problem)
    assert problem.sets and isinstance(fixed, FixedSet)
    return modulus(*problem.sets, fixed.primal)


def primal_bounds(problem: Problem) -> Bounds:
    """Bounds with the same S_primal as `quick_bounds`, but perhaps nothing else, for half of the work."""
    fixed = fixed_set(problem)
    if problem.sets and isinstance(fixed, FixedSet) and (S := _primal_modulus(problem)).status == "exact":
        return Bounds(_checked({"S_primal": S}, fixed))
    return quick_bounds(problem)


@remembered
def quick_bounds(problem: Problem) -> Bounds:
    """The moduli, and the constants that the theorems give from them."""
    fixed = fixed_set(problem)
    found: dict[str, Constant] = {}
    if not isinstance(fixed, FixedSet):
        return Bounds(found)
    if problem.sets:
        found["S_primal"] = _primal_modulus(problem)
    if pair := dual_pair(problem):
        common = fixed.dual if problem.apex is None else fixed.dual.shifted(problem.apex)
        found["S_dual"] = modulus(*pair, common)
        costly = any(S.status == "lower-bound" for S in found.values())
        if costly and not fixed.doubts and not fixed.delicate and (uppers := upper_moduli(problem, fixed)):
            found = {name: S.below(upper) for (name, S), upper in zip(found.items(), uppers, strict=True)}
        found["H_cones"] = _sum(found["S_primal"], found["S_dual"])
    found = _checked(found, fixed)
    moduli = convexity(problem)
    if moduli.primal and moduli.dual and np.isfinite(H := 4 * (1 + 1 / min(moduli.primal, moduli.dual))):
        sure = not fixed.doubts and (
            H <= LARGE_RATIO or (not moduli.relative and _has_clear_curvature(problem))
        )
        found["H_strong"] = Constant(H, "exact" if sure else "estimate")
    return Bounds(found)


def _sum(first: Constant, second: Constant) -> Constant:
    """The sum of two constants, with the status that follows from theirs."""
    value, statuses = first.value + second.value, {first.status, second.status}
    if statuses == {"exact"} or any(S.value == np.inf and S.status == "exact" for S in (first, second)):
        return Constant(value)
    if "estimate" in statuses:
        return Constant(value, "estimate")
    return Constant(value, "lower-bound").below(first.ceiling + second.ceiling)


def _has_clear_curvature(problem: Problem) -> bool:
    """Whether even a small μ is accurate: each strongly convex term is a well-conditioned quadratic."""
    terms = (problem.primal or problem).f, (problem.primal or problem).g
    return all(
        not term.convexity or (term.quadratic and term.smoothness <= LARGE_RATIO * term.convexity)
        for term in terms
    )


@remembered
def all_bounds(problem: Problem) -> Bounds:
    """The quick bounds together with the costly ones: H_tight, and the pieces that give H_pieces."""
    if problem.primal is not None:  # the same F
        known = all_bounds(problem.primal)
        shared = {name: H for name, H in known.constants.items() if name in ("H_tight", "H_strong")}
        return Bounds(shared, known.regions, complete=True)
    fixed, found = fixed_set(problem), dict(quick_bounds(problem).constants)
    if isinstance(fixed, FixedSet):
        names = ["S_primal"] + ["S_dual"] * (problem.apex is not None)
        tight = tight_bound(problem, fixed, [found[name] for name in names if name in found])
        everywhere = [found[name].ceiling for name in ("H_cones", "H_strong") if name in found]
        found |= _checked({"H_tight": tight.below(min(everywhere, default=np.inf))}, fixed)
    return Bounds(found, regions(problem), complete=True)


def _checked(constants: dict[str, Constant], fixed: FixedSet) -> dict[str, Constant]:
    """Mark constants as estimates if they are very large or W̄ is uncertain.

    A finite constant so large that it must come from dividing by round-off is dropped.
    """
    unsure = bool(fixed.doubts) or fixed.delicate
    if unsure:
        constants = {name: replace(constant, witness=None) for name, constant in constants.items()}
    return {
        name: constant.doubted() if unsure or LARGE_RATIO < constant.value < np.inf else constant
        for name, constant in constants.items()
        if not NOISE_RATIO < constant.value < np.inf
    }
