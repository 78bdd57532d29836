"""Each result of the paper, checked against a run: its hypothesis, its promise, and what happened."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from drviz.analysis.constant import SYMBOLS, Constant, rate
from drviz.analysis.constants import Bounds, convexity
from drviz.analysis.fixed_set import FixedSet
from drviz.analysis.record import Record, largest
from drviz.analysis.supports import is_linear_with_corner, supports
from drviz.arrays import Array, length, lengths
from drviz.convex.hull import TooCostlyError
from drviz.convex.polyhedron import Polyhedron
from drviz.convex.term import ConvexSet
from drviz.markup import index_set, number, point

Outcome = Literal["holds", "fails", "open", "not met"]
Finding = tuple[str, Outcome, str]  # the hypothesis in this scene, the outcome, and the evidence

_SLACK = 1 + 1e-3  # the accuracy of a ratio of lengths that are only just above round-off


@dataclass(frozen=True)
class Verdict:
    name: str
    topic: str
    promise: str
    hypothesis: str
    outcome: Outcome
    evidence: str


def verdicts(run: Record, bounds: Bounds) -> Iterator[Verdict]:
    for name, topic, promise, check in _RESULTS:
        if isinstance(run.fixed, FixedSet):
            try:
                hypothesis, outcome, evidence = check(run, run.fixed, bounds)
            except TooCostlyError as error:
                hypothesis, outcome, evidence = "Not checked.", "open", f"Its hypothesis {error}."
        else:
            hypothesis, outcome, evidence = _unmet(run.fixed.explanation(run.problem.sets is not None))
        if run.fixed.doubts and outcome != "not met":
            outcome, evidence = "open", f"Cannot tell: {min(run.fixed.doubts)}."
        yield Verdict(name, topic, promise, hypothesis, outcome, evidence)


def _unmet(why: str) -> Finding:
    return why, "not met", ""


def _bounded(hypothesis: str, ratios: Array, name: str, constant: Constant | None) -> Finding:
    if constant is None:
        return hypothesis, "open", "Computing…"
    seen, stated = largest(ratios), f"${SYMBOLS[name]} {constant.relation()}$"
    if seen is None:
        return hypothesis, "open", f"{stated}. This run gives no ratio to compare with it."
    within = seen <= constant.value * _SLACK
    outcome: Outcome = "holds" if within else "fails" if constant.status == "exact" else "open"
    return hypothesis, outcome, f"{stated}, and the largest ratio in this run is ${number(seen)}$."


def _theorem_1(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    if not (known := bounds.guarantee(run)):
        if not bounds.complete:
            return "$W̄$ is not empty.", "open", "Computing…"
        tight = bounds.constants.get("H_tight")
        none = tight is not None and tight.value == np.inf
        why = "no finite $H$ exists" if none else "no $H$ is known to hold along this run"
        return _unmet(f"$W̄$ is not empty, but {why}: no linear rate is promised.")
    hypothesis = f"$W̄$ is not empty, and ${SYMBOLS[known[0]]} {known[1].relation()}$ holds along the run."
    promised, seen = rate(known[1].value, run.relaxation), largest(run.contractions)
    if seen is None:
        return hypothesis, "open", "The run starts in $W̄$."
    evidence = (
        f"The factor is at most ${number(promised)}$ in theory, and at most ${number(seen)}$ in this run."
    )
    return hypothesis, "holds" if seen <= promised + _SLACK - 1 else "fails", evidence


def _theorem_2(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    moduli = convexity(run.problem)
    if not moduli.primal:
        return _unmet("Neither $f$ nor $g$ is strongly convex.")
    if not moduli.dual:
        return _unmet("Neither $f$ nor $g$ is smooth, so neither conjugate is strongly convex.")
    hypothesis = f"$μ = {number(moduli.primal)}$ and $μ^* = {number(moduli.dual)}$"
    hypothesis += ", relative to the solutions (Lemma 4)." if moduli.relative else "."
    return _bounded(hypothesis, run.bound_ratios, "H_strong", bounds.constants.get("H_strong"))


def _theorem_3(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    if not run.problem.piecewise:
        return _unmet("A round set is not piecewise linear-quadratic.")
    count = (
        f": $I − F$ has {len(bounds.regions)} piece{'s' * (len(bounds.regions) > 1)}"
        if bounds.regions
        else ""
    )
    hypothesis = f"Both terms are piecewise linear-quadratic{count}."
    return _bounded(hypothesis, run.bound_ratios, "H_pieces", bounds.along(run).get("H_pieces"))


_NOT_CONES = _unmet("These are not two cones with one apex.")


def _theorem_4(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    if run.problem.apex is None:
        return _NOT_CONES
    H = bounds.constants.get("H_cones")
    if H is not None and H.value == np.inf:
        return _unmet("These are cones, but a modulus is infinite: they, or their duals, are tangent.")
    return _bounded("These are cones with one apex and finite moduli.", run.bound_ratios, "H_cones", H)


def _ends(run: Record) -> tuple[Outcome, str]:
    if run.terminated_at is None:
        return "open", f"It has not terminated by step {run.steps}; allow more steps."
    return "holds", f"It terminates at step {run.terminated_at}."


def _theorem_5(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    found = supports(run)
    if found is None:
        return _unmet("This is not a linear subspace followed by the orthant.")
    if run.w[0].min() <= 0 or run.relaxation != 1:
        return _unmet("The start is not positive." if run.relaxation == 1 else "The relaxation is not 1.")
    full = abs(int(found.true.sum())) == len(found.true)
    hypothesis = "A subspace and the orthant, with $w_0 > 0$" + (
        ", and one support is full." if full else "."
    )
    if found.identified_at is None:
        outcome: Outcome = "open" if run.terminated_at is None else "fails"
        return hypothesis, outcome, f"The supports are not identified by step {run.steps}."
    evidence = (
        f"$supp(L) = {index_set(np.flatnonzero(found.true > 0))}$ is found from step {found.identified_at}."
    )
    outcome, ending = _ends(run) if full else ("holds", "")
    return hypothesis, outcome, f"{evidence} {ending}".strip()


def _is_subspace(shape: ConvexSet) -> bool:
    return isinstance(shape, Polyhedron) and not len(shape.b)


def _proposition_3(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    cones = run.problem.apex is not None
    if run.problem.sets is None:
        return _unmet("These are not two sets.")
    if run.problem.piecewise:
        hypothesis = "Both sets are polyhedra."
    elif cones and _is_subspace(fixed.dual):  # no plane separates them properly
        hypothesis = "These are cones whose relative interiors meet."
    elif cones and not fixed.primal.rank:
        hypothesis = "These are cones that meet only at the apex."
    else:
        return _unmet(
            "These cones touch along a ray." if cones else "The sets are neither polyhedra nor cones."
        )
    S = bounds.constants.get("S_primal")
    if S is not None and S.value == np.inf:
        return hypothesis, "fails", "$S = ∞$."
    finding = _bounded(hypothesis, run.modulus_ratios, "S_primal", S)
    return (
        (hypothesis, "holds", finding[2])
        if S is not None and S.status == "exact" and finding[1] == "open"
        else finding
    )


def _formula_is_fixed(run: Record, fixed: FixedSet) -> bool:
    """Whether F fixes the formula's points nearest to the iterates, and moves the iterates outside it."""
    assert run.distance is not None
    sample = np.unique(np.linspace(0, run.last_telling_step, 50).astype(int))
    moved = lengths(run.problem.displacement(fixed.project(run.w[sample])))
    stuck = (run.residual == 0) & (run.distance > 1e4 * run.floor)
    return bool(np.all(moved <= 1e5 * run.floor[sample]) and not stuck.any())


def _proposition_4(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    if run.problem.apex is None:
        return _NOT_CONES
    evidence = f"The two parts have dimensions {fixed.primal.rank} and {fixed.dual.rank}. "
    holds = _formula_is_fixed(run, fixed)
    evidence += f"$F$ {'fixes' if holds else 'moves'} the points of their sum nearest to the iterates."
    if _is_subspace(fixed.dual) and fixed.dual.rank:
        evidence += (
            " The relative interiors meet, yet $W̄ ≠ C ∩ K$: that special case also needs $C − K = ℝ^n$."
        )
    return "These are cones with one apex.", "holds" if holds else "fails", evidence


def _is_pointed(cone: ConvexSet) -> bool:
    apexes = cone.apexes()
    return apexes is not None and not apexes.rank


def _proposition_5(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    apex = run.problem.apex
    if apex is None or run.problem.sets is None or run.distance is None:
        return _NOT_CONES
    start = run.w[0] - apex
    if length(start) <= 1e3 * run.floor[0]:
        start = 0 * start

    def qualifies(cone: ConvexSet) -> bool:
        both = cone, cone.polar().negated()
        return _is_pointed(cone) and all(c.contains(start) and _is_subspace(c.tangent(start)) for c in both)

    C, K = (shape.in_scene(run.problem.size).tangent(apex) for shape in run.problem.sets)
    name = "K" if qualifies(K) else "C" if qualifies(C) else ""
    if not name:
        return _unmet("The start is not inside a pointed one of the cones and inside its dual.")
    hypothesis = f"${name}$ is pointed, and $w_0$ is in the relative interiors of ${name}$ and ${name}^*$."
    x, u = fixed.split(run.w[-1])
    dual_promised = name == "K" and K.rank == K.dimension
    promised = [x - apex] * bool(fixed.primal.rank) + [u] * bool(fixed.dual.rank and dual_promised)
    # The limit is within dist(w_N, W̄) of the fixed point nearest to w_N.
    error = float(run.distance[-1] + 100 * run.floor[-1])
    nonzero = all(length(part) > error for part in promised)
    ended = run.terminated_at is not None
    parts = f"${point(x - apex, error)}$ and ${point(u, error)}$"
    evidence = f"The limit's parts are {'' if ended else 'about '}{parts}."
    if fixed.dual.rank and not dual_promised:
        evidence += " The paper also claims a nonzero dual part; that needs case (i) with $K^*$ pointed."
    return hypothesis, "holds" if nonzero else "fails" if ended else "open", evidence


def _proposition_6(run: Record, fixed: FixedSet, bounds: Bounds) -> Finding:
    if not is_linear_with_corner(run.problem, 1) or run.problem.sets is None:
        return _unmet("This is not a linear subspace followed by the orthant with corner $e^1$.")
    hypothesis = "A linear subspace meets the orthant with corner $e^1$."
    _, outcome, evidence = _bounded(hypothesis, run.bound_ratios, "H_cones", bounds.constants.get("H_cones"))
    if not _formula_is_fixed(run, fixed):
        return hypothesis, "fails", "$F$ moves a point of the stated fixed set."
    if not fixed.dual.rank and run.problem.sets[1].contains(run.w[0]) and run.relaxation == 1:
        ending, told = _ends(run)
        hypothesis += " It has a positive point, and $w_0$ is in that orthant."
        return hypothesis, ending if outcome == "holds" else outcome, f"{evidence} {told}"
    return hypothesis, outcome, evidence


_RATIO = "$dist(w, W̄) / ‖(I − F)w‖$ is at most"
_RESULTS: list[tuple[str, str, str, Callable[[Record, FixedSet, Bounds], Finding]]] = [
    (
        "Theorem 1",
        "linear convergence",
        "Each step shrinks $dist(w, W̄)$ by $√(1 − λ(2 − λ)/H^2)$ or better.",
        _theorem_1,
    ),
    ("Theorem 2", "strong convexity", f"{_RATIO} $4(1 + max(1/μ, 1/μ^*))$.", _theorem_2),
    ("Theorem 3", "piecewise problems", f"{_RATIO} the largest constant of a piece.", _theorem_3),
    ("Theorem 4", "cones", f"{_RATIO} $S(K|C) + S(K^*|C°)$.", _theorem_4),
    (
        "Theorem 5",
        "finite identification",
        "The maximum supports are found in finitely many steps; if one is full, the run terminates.",
        _theorem_5,
    ),
    ("Proposition 3", "subtransversality", "$S(B|A)$ is finite.", _proposition_3),
    ("Proposition 4", "the fixed set of cones", "$W̄ = (C ∩ K) + (C° ∩ K^*)$.", _proposition_4),
    (
        "Proposition 5",
        "nonzero limits, as corrected",
        "The limit's parts are not zero, where they need not be.",
        _proposition_5,
    ),
    (
        "Proposition 6",
        "affine subspaces",
        f"{_RATIO} $S(P|L) + S(ℝ^n_+|L^⊥)$; with a positive point in $L$, a run from $P$ terminates.",
        _proposition_6,
    ),
]
