"""Each result of the paper, checked against a run: its hypothesis, its promise, and what happened.

The paper is Peña, Vera and Zuluaga's, on the Douglas–Rachford step F with the fixed points W̄. H bounds
dist(w, W̄) / ‖(I − F)w‖, and the modulus S(B|A) bounds dist(x, A ∩ B) / dist(x, B) for x in A. A term is one
of the two sets or functions. A run's `floor` is the length below which its values are round-off.

A result's check is named after it, and its promise is in `_RESULTS`. Of `bounds.constants`, H_tight is the
least H, and H_strong, H_pieces and H_cones are those of Theorems 2, 3 and 4. A constant's `ceiling` is its
proved upper bound, and it `guarantees` if that is finite. A run's `bound_ratios` and `modulus_ratios` are the
ratios that H and S bound, and its `contractions` are the factors by which its steps shrink dist(w, W̄).
`fixed.primal` and `fixed.dual` are the solution sets whose sum is W̄, and a set's `rank` is its dimension.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from drviz.analysis.constants.bounds import Bounds, convexity
from drviz.analysis.constants.constant import SYMBOLS, factor_text, rate, rate_text
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet, UnknownFixedSet
from drviz.analysis.rates.order import Order
from drviz.analysis.runs.measured_run import MeasuredRun, largest
from drviz.analysis.runs.supports import is_linear_with_corner, supports
from drviz.analysis.words.sentences import ending, failed_hypothesis, why_empty
from drviz.core.arrays import Array, length, lengths
from drviz.numerics.hull import TooCostlyError
from drviz.terms.abilities import Meets, apexes_of, polar_cone, tangent_cone
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet, offers
from drviz.text import index_set, number, point

Outcome = Literal["holds", "fails", "open", "not met"]
Finding = tuple[str, Outcome, str]  # the hypothesis in this scene, the outcome, and the evidence

_SLACK = 1 + 1e-3  # the accuracy of a ratio of lengths that are only just above round-off


@dataclass(frozen=True)
class Verdict:
    """One result of the paper, checked against a run."""

    name: str
    topic: str
    promise: str  # what the result concludes
    hypothesis: str  # how this scene meets its hypothesis, or why it does not
    outcome: Outcome  # "open" if this run cannot decide; "not met" if the hypothesis is not
    evidence: str


def verdicts(run: MeasuredRun, bounds: Bounds) -> Iterator[Verdict]:
    """A verdict on this run for each of the paper's theorems and propositions."""
    drawn, run = run, run.measured
    for name, topic, promise, check in _RESULTS:
        finding: Finding
        if not run.problem.convex:
            finding = _unmet(failed_hypothesis(drawn))
        elif run.fixed.doubts:  # the hypotheses rest on the same close call
            finding = "Not checked.", "open", "Cannot tell, since $W̄$ is not known for certain."
        elif not run.uses_douglas_rachford and (
            check is not _proposition_3 or run.problem.more
        ):  # Proposition 3 is about two sets, whatever the method
            finding = _unmet("The run is not Douglas–Rachford on two terms.")
        elif isinstance(run.solved, UnknownFixedSet):
            finding = "Not checked.", "open", run.solved.reason
        elif isinstance(run.solved, NoFixedSet):
            finding = _unmet("$W̄$ is empty. " * run.uses_douglas_rachford + why_empty(run))
        else:
            try:
                finding = check(run, run.solved, bounds)
            except TooCostlyError as error:
                finding = "Not checked.", "open", f"Its hypothesis {error}."
        yield Verdict(name, topic, promise, *finding)


def order_notes(run: MeasuredRun, order: Order | None, bounds: Bounds) -> list[str]:
    """Sentences that give the run's order, if it has one, and the hypotheses that are known to fail."""
    if order is None:
        return []
    run = run.measured
    infinite = {name for name, c in bounds.constants.items() if c.value == np.inf and c.status == "exact"}
    told = [
        f"Order: $p ≈ {number(order.value, 3)}$ (estimate). The residual falls like"
        " $k^{−p}$, and not at a linear rate."
    ]
    if isinstance(run.solved, NoFixedSet):
        told.append(f"The hypothesis that there is a solution fails. {why_empty(run)}")
    if "S_primal" in infinite:
        told.append("Subtransversality fails: the sets are tangent, and $S = ∞$.")
    if "H_tight" in infinite:
        told.append("The error bound that Theorem 1 assumes fails: no finite $H$ exists.")
    return told


def _unmet(why: str) -> Finding:
    """The finding that a hypothesis does not hold, for this reason."""
    return why, "not met", ""


def _check_ratios(hypothesis: str, ratios: Array, name: str, run: MeasuredRun, bounds: Bounds) -> Finding:
    """Check that the run's ratios stay below the named constant."""
    constant, seen = bounds.shown(run).get(name), largest(ratios)
    if constant is None and not bounds.complete:
        return hypothesis, "open", "Computing…"
    stated = f"${constant.stated(name)}$" if constant else f"No value of ${SYMBOLS[name]}$ is known"
    if seen is None:
        return hypothesis, "open", f"{stated}. This run gives no ratio to compare with it."
    outcome: Outcome = "open"
    if constant is not None and constant.status != "estimate":
        outcome = "fails" if seen > constant.ceiling * _SLACK else "open"
        outcome = "holds" if seen <= constant.value * _SLACK else outcome
    told = f"{stated}, and the largest ratio in this run is ${number(seen)}$."
    unsettled = outcome == "open" and constant is not None and constant.status == "lower-bound"
    return hypothesis, outcome, told + " A lower bound may be exceeded." * unsettled


_NO_AVERAGING = _unmet("With relaxation 2 a step is not averaged, so the run need not converge.")


def _theorem_1(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check that each step shrinks dist(w, W̄) by the factor that the best proved H guarantees."""
    if run.relaxation == 2:
        return _NO_AVERAGING
    seen = largest(run.contractions)
    if not (known := bounds.guarantee(run)):
        return _theorem_1_without_a_constant(run, bounds, seen)
    name, H = known
    hypothesis = f"$W̄$ is not empty, and the error bound holds along the run with ${H.stated(name)}$."
    if seen is None:
        why = "takes no step" if not run.steps else "starts too near $W̄$ for a factor to be measured"
        return hypothesis, "open", f"The run {'starts in $W̄$' if run.terminated_at == 0 else why}."
    evidence = (
        f"The guaranteed factor is ${rate_text(H.value, run.relaxation)}$,"
        f" and the worst in this run is ${factor_text(seen)}$."
    )
    return hypothesis, "holds" if seen <= rate(H.value, run.relaxation) + _SLACK - 1 else "fails", evidence


def _theorem_1_without_a_constant(run: MeasuredRun, bounds: Bounds, seen: float | None) -> Finding:
    """The finding on Theorem 1 when no H is known. Its hypothesis is unmet only if no H exists."""
    if not bounds.complete:
        return "$W̄$ is not empty.", "open", "Computing…"
    tight = bounds.constants.get("H_tight")
    if run.problem.piecewise or "H_strong" in bounds.constants:
        theorem = 3 if run.problem.piecewise else 2
        hypothesis = f"$W̄$ is not empty, and by Theorem {theorem} some $H$ holds, so the rate is linear."
    elif tight is not None and tight.value == np.inf and tight.status == "exact":
        return _unmet("$W̄$ is not empty, but no finite $H$ exists: no linear rate is promised.")
    else:
        hypothesis = "$W̄$ is not empty. Whether some $H$ holds along this run is not known."
    worst = "" if seen is None else f" The worst factor in this run is ${factor_text(seen)}$."
    return hypothesis, "open", f"No bound on $H$ is known, so no factor is guaranteed.{worst}"


def _theorem_2(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check the error bound that holds if a term and a term's conjugate are strongly convex."""
    moduli = convexity(run.problem)
    if not moduli.primal or not moduli.dual:
        lacking = "term's conjugate" if moduli.primal else "term"
        return _unmet(f"Neither {lacking} is known to be strongly convex, even relative to the solutions.")
    hypothesis = f"$μ = {number(moduli.primal)}$ and $μ^* = {number(moduli.dual)}$"
    hypothesis += ", relative to the solutions (Lemma 4)." if moduli.relative else "."
    return _check_ratios(hypothesis, run.bound_ratios, "H_strong", run, bounds)


def _theorem_3(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check the error bound of two piecewise linear-quadratic terms."""
    if not run.problem.piecewise:
        if not _shapes_are_known(run):
            return _unmet("A term is not known to be piecewise linear-quadratic.")
        return _unmet("A round set makes its term other than piecewise linear-quadratic.")
    count = len(bounds.regions or ())
    pieces = f": $I − F$ has {count} piece{'s' * (count > 1)}" * bool(count)
    hypothesis = f"Both terms are piecewise linear-quadratic{pieces}."
    return _check_ratios(hypothesis, run.bound_ratios, "H_pieces", run, bounds)


def _shapes_are_known(run: MeasuredRun) -> bool:
    """Whether each term is piecewise or a round set. Any other could be a polyhedron or a cone unnoticed."""
    return all(
        term.piecewise or (term.indicator and offers(term.domain(), Meets)) for term in run.problem.terms
    )


def _they_are_not(run: MeasuredRun, what: str) -> Finding:
    """The finding that the terms are not `what`, or are not known to be."""
    return _unmet(f"These are not {'' if _shapes_are_known(run) else 'known to be '}{what}.")


def _not_cones(run: MeasuredRun) -> Finding:
    return _they_are_not(run, "two cones with one apex")


def _theorem_4(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check the error bound of two cones with one apex."""
    if run.problem.apex is None:
        return _not_cones(run)
    H = bounds.constants.get("H_cones")
    if run.problem.piecewise:
        hypothesis = "These are polyhedral cones with one apex, so both moduli are finite."
    elif H is not None and H.value == np.inf and H.status == "exact":
        return _unmet("These are cones, but a modulus is infinite: they, or their duals, are tangent.")
    elif H is not None and H.guarantees:
        hypothesis = "These are cones with one apex and finite moduli."
    else:
        hypothesis = "These are cones with one apex. Their moduli are not known to be finite."
    return _check_ratios(hypothesis, run.bound_ratios, "H_cones", run, bounds)


def _ends(run: MeasuredRun) -> tuple[Outcome, str]:
    """The outcome and evidence for a promise that the run terminates."""
    if run.terminated_at is None:
        return "open", f"It {ending(run)}{'; allow more steps' * (run.faded_at is None)}."
    return "holds", f"It {ending(run)}."


def _theorem_5(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check that a run on a subspace and the orthant finds the supports, and ends if one is full."""
    found = supports(run)
    if found is None:
        return _they_are_not(run, "a linear subspace followed by the orthant")
    if run.w[0].min() <= 0 or run.relaxation != 1:
        return _unmet(
            "Not every entry of the start is positive." if run.relaxation == 1 else "The relaxation is not 1."
        )
    full = abs(int(found.true.sum())) == len(found.true)
    hypothesis = "A subspace and the orthant, with $w_0 > 0$" + (
        ", and one support is full." if full else "."
    )
    if found.identified_at is None:
        outcome: Outcome = "open" if run.terminated_at is None else "fails"
        return hypothesis, outcome, f"The supports are not identified by step {run.steps}."
    support = index_set(np.flatnonzero(found.true > 0))
    evidence = f"$supp(L) = {support}$ is detected from step {found.identified_at} to the end of the run."
    outcome, told = _ends(run) if full else ("holds", "")
    return hypothesis, outcome, f"{evidence} {told}".strip()


def _is_subspace(shape: ClosedSet) -> bool:
    return isinstance(shape, Polyhedron) and not len(shape.b)


def _proposition_3(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check that S is finite for two polyhedra, or for two cones that meet suitably."""
    cones = run.problem.apex is not None
    if run.problem.sets is None:
        return _unmet("These are not two sets.")
    if run.problem.piecewise:
        hypothesis = "Both sets are polyhedra."
    elif cones and _is_subspace(fixed.dual):  # no plane separates them properly
        hypothesis = "These are cones whose relative interiors meet."
    elif cones and not fixed.primal.rank:
        hypothesis = "These are cones that meet only at the apex."
    elif cones:
        return _unmet("These cones share a ray, but their relative interiors do not meet.")
    else:
        return _they_are_not(run, "two polyhedra, nor two cones with one apex")
    S = bounds.constants.get("S_primal")
    if S is not None and S.value == np.inf and S.status == "exact":
        return hypothesis, "fails", "$S = ∞$."
    _, outcome, evidence = _check_ratios(hypothesis, run.modulus_ratios, "S_primal", run, bounds)
    if outcome != "fails":  # only a bound from above shows that S is finite
        outcome = "holds" if S is not None and S.guarantees else "open"
    return hypothesis, outcome, evidence


def _formula_is_fixed(run: MeasuredRun, fixed: FixedSet) -> bool:
    """Whether F fixes the computed W̄'s points nearest to the iterates, and moves the iterates outside it."""
    assert run.distance is not None
    sample = np.unique(np.linspace(0, run.last_useful_step, 50).astype(int))
    moved = lengths(run.problem.displacement(fixed.project(run.w[sample])))
    stuck = (run.residual == 0) & (run.distance > 1e4 * run.floor)
    return bool(np.all(moved <= 1e5 * run.floor[sample]) and not stuck.any())


def _proposition_4(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check the formula for W̄ of two cones against the step itself."""
    if run.problem.apex is None:
        return _not_cones(run)
    evidence = f"The two parts have dimensions {fixed.primal.rank} and {fixed.dual.rank}. "
    holds = _formula_is_fixed(run, fixed)
    evidence += f"$F$ {'fixes' if holds else 'moves'} the points of their sum nearest to the iterates."
    if _is_subspace(fixed.dual) and fixed.dual.rank:
        evidence += (
            " The relative interiors meet, yet $W̄ ≠ C ∩ K$: that special case also needs $C − K = ℝ^n$."
        )
    return "These are cones with one apex.", "holds" if holds else "fails", evidence


def _is_pointed(cone: ClosedSet) -> bool:
    apexes = apexes_of(cone)
    return apexes is not None and not apexes.rank


def _proposition_5(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check that the parts of the limit that are promised to be nonzero are so, for two cones."""
    apex = run.problem.apex
    if apex is None or run.problem.sets is None or run.distance is None:
        return _not_cones(run)
    if run.relaxation == 2:
        return _NO_AVERAGING
    start = run.w[0] - apex
    if length(start) <= 1e3 * run.floor[0]:
        start = 0 * start

    def qualifies(cone: ClosedSet) -> bool:
        """Whether the cone is pointed, with the start in its relative interior and in that of its dual."""
        both = cone, polar_cone(cone).negated()
        return _is_pointed(cone) and all(
            c.contains(start) and _is_subspace(tangent_cone(c, start)) for c in both
        )

    C, K = (tangent_cone(shape.in_scene(run.problem.size), apex) for shape in run.problem.sets)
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
    parts = " and ".join(f"${point(part, 100 * run.floor[-1])}$" for part in (x - apex, u))
    evidence = f"The limit's parts are {parts}{f', give or take ${number(error, 2)}$' * (not ended)}."
    if fixed.dual.rank and not dual_promised:
        evidence += " The paper also claims a nonzero dual part; that needs case (i) with $K^*$ pointed."
    return hypothesis, "holds" if nonzero else "fails" if ended else "open", evidence


def _proposition_6(run: MeasuredRun, fixed: FixedSet, bounds: Bounds) -> Finding:
    """Check W̄, the error bound and termination for a subspace and the orthant with corner e¹."""
    if not is_linear_with_corner(run.problem, 1) or run.problem.sets is None:
        return _they_are_not(run, "a linear subspace followed by the orthant with corner $e^1$")
    hypothesis = "A linear subspace meets an orthant $P$ whose corner, like $e^1$, is on a positive axis."
    _, outcome, evidence = _check_ratios(hypothesis, run.bound_ratios, "H_cones", run, bounds)
    if not _formula_is_fixed(run, fixed):
        return hypothesis, "fails", "$F$ moves a point of the stated fixed set."
    if not fixed.dual.rank and run.problem.sets[1].contains(run.w[0]) and run.relaxation == 1:
        ended, told = _ends(run)
        hypothesis += " The subspace has a positive point, and $w_0$ is in $P$."
        return hypothesis, ended if outcome == "holds" else outcome, f"{evidence} {told}"
    return hypothesis, outcome, evidence


_RATIO = "$dist(w, W̄) / ‖(I − F)w‖$ is at most"
_RESULTS: list[tuple[str, str, str, Callable[[MeasuredRun, FixedSet, Bounds], Finding]]] = [
    (
        "Theorem 1",
        "linear convergence",
        "Each step shrinks $dist(w, W̄)$ by the factor $√(1 − λ(2 − λ)/H^2)$ or better.",
        _theorem_1,
    ),
    ("Theorem 2", "strong convexity", f"{_RATIO} $4(1 + max(1/μ, 1/μ^*))$.", _theorem_2),
    (
        "Theorem 3",
        "piecewise problems",
        f"No further from $W̄$ than the start, {_RATIO} the largest constant of a piece.",
        _theorem_3,
    ),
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
        "The limit's part in $C ∩ K$ is zero only if that cone is {0}. The same goes for $C° ∩ K^*$"
        " if $w_0$ is in the interiors of $K$ and $K^*$.",
        _proposition_5,
    ),
    (
        "Proposition 6",
        "affine subspaces",
        f"{_RATIO} $S(P|L) + S(ℝ^n_+|L^⊥)$; with a positive point in $L$, a run from $P$ terminates.",
        _proposition_6,
    ),
]
