"""Each measure of a run as one number, with how far it can be trusted. Only what is asked for is computed.

H is a constant of the error bound, S the modulus of subtransversality, and `run.fixed` the set of fixed
points. A run terminates if it reaches one exactly, and has faded if it only sank to round-off. A doubt is a
note that floating point could not settle a decision.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf, nan
from typing import Any, Literal

from drviz.analysis.constants.bounds import Bounds, primal_bounds
from drviz.analysis.constants.constant import Constant, rate
from drviz.analysis.constants.orthant_bound import condition
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.outlook import bounds_of
from drviz.analysis.rates.eventual_rate import eventual_rate, never_terminates
from drviz.analysis.rates.order import order_of
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.supports import supports
from drviz.core.arrays import length
from drviz.core.tolerance import ROOT_OF_ROUND_OFF
from drviz.scene.sweep import MEASURES

Status = Literal[
    "exact", "lower-bound", "upper-bound", "estimate", "infinite", "terminates", "none", "in-doubt", "invalid"
]

_COSTLY = ("guaranteed", "H_tight", "H_pieces")


@dataclass(frozen=True)
class Reading:
    """The value of one measure of a run, with how far it can be trusted."""

    value: float  # not-a-number if there is none; 0 for the rate of a run that terminates
    status: Status = "exact"

    def as_data(self) -> dict[str, Any]:
        """The value and status for JSON or CSV, with None for a missing value and "inf" for infinity."""
        missing = self.status in ("terminates", "none", "in-doubt", "invalid")
        value = None if missing else "inf" if self.value == inf else self.value
        return {"value": value, "status": self.status}


NONE, INFINITE = Reading(nan, "none"), Reading(inf, "infinite")
IN_DOUBT, INVALID = Reading(nan, "in-doubt"), Reading(nan, "invalid")


def readings(run: MeasuredRun, names: Iterable[str], bounds: Bounds | None = None) -> dict[str, Reading]:
    """The named measures of a run. Pass its complete `bounds` if they are already at hand."""
    run = run.measured  # for a product-space method, the run with its copies joined
    return {name: IN_DOUBT if run.fixed.doubts else _reading(run, name, bounds) for name in names}


def _reading(run: MeasuredRun, name: str, bounds: Bounds | None) -> Reading:
    """One named measure: of the run itself, a guaranteed rate, or a constant of the problem."""
    if name in _OF_THE_RUN:
        return _OF_THE_RUN[name](run)
    if bounds is None and name == "S_primal" and run.problem.primal is None and not run.problem.more:
        bounds = primal_bounds(run.problem)
    bounds = bounds or bounds_of(run, quick=name not in _COSTLY and run.problem.primal is None)
    if MEASURES[name].unit == "rate":
        return _guaranteed(run, bounds, name)
    return _constant(bounds.shown(run).get(name))


def _constant(found: Constant | None) -> Reading:
    """A computed constant as a reading. An infinite one that is only an estimate is in doubt."""
    if found is None:
        return NONE
    if found.value == inf:
        return IN_DOUBT if found.status == "estimate" else INFINITE
    return Reading(float(found.value), found.status)


def _guaranteed(run: MeasuredRun, bounds: Bounds, name: str) -> Reading:
    """Theorem 1's factor. It is exact if its H is; the run's own factor may be lower all the same.

    "guaranteed" uses the least H that is proved for the run, and "guaranteed_X" uses H_X. An H `guarantees`
    if a finite upper bound on it is proved, and `ceiling` is that bound.
    """
    if name == "guaranteed":
        H = known[1] if (known := bounds.guarantee(run)) else None
    else:
        H = bounds.shown(run).get(name.replace("guaranteed", "H"))
    if H is None or not H.guarantees or run.relaxation == 2:
        return NONE
    factor = rate(H.ceiling, run.relaxation)
    return Reading(factor * (factor > ROOT_OF_ROUND_OFF), "exact" if H.status == "exact" else "upper-bound")


def _rate(run: MeasuredRun) -> Reading:
    """The factor by which the run shrinks at each step in the end."""
    if run.terminated_at is not None:
        return Reading(0.0, "terminates")
    found = eventual_rate(run)
    return NONE if found is None else Reading(found.value, found.status)


def _order(run: MeasuredRun) -> Reading:
    found = order_of(run)
    return NONE if found is None else Reading(found.value, "estimate")


def _unseen(run: MeasuredRun) -> Reading:
    """A lower bound for an event that was not seen: the first step at which it could happen unnoticed."""
    return Reading(run.steps + 1 if run.faded_at is None else run.faded_at, "lower-bound")


def _termination(run: MeasuredRun) -> Reading:
    """The step at which the run terminates: infinite if it never can, a lower bound if it was not seen."""
    if run.terminated_at is not None:
        return Reading(run.terminated_at)
    if isinstance(run.fixed, NoFixedSet) or never_terminates(run):
        return INFINITE
    return _unseen(run) if isinstance(run.fixed, FixedSet) else NONE


def _identification(run: MeasuredRun) -> Reading:
    """The step that identifies the supports. It is an estimate unless the run has terminated."""
    if (found := supports(run)) is None:
        return NONE
    ended = run.terminated_at is not None
    if found.identified_at is None:
        return INFINITE if ended else _unseen(run)
    return Reading(found.identified_at, "exact" if ended else "estimate")


def _dimension(run: MeasuredRun) -> Reading:
    """The dimension of the set of fixed points."""
    return Reading(run.fixed.rank) if isinstance(run.fixed, FixedSet) else NONE


def _gap(run: MeasuredRun) -> Reading:
    """The length of the gap vector, which is 0 if there is a fixed point."""
    if isinstance(run.solved, NoFixedSet):
        return Reading(length(run.solved.gap))
    return Reading(0.0) if isinstance(run.solved, FixedSet) else NONE


def _inverse_rho(run: MeasuredRun) -> Reading:
    """1/ρ, where ρ is the condition measure of the primal support."""
    if (found := supports(run)) is None or not (found.true > 0).any():
        return NONE
    rho = condition(run.problem, found.true > 0)[0]
    return Reading(1 / rho) if rho else IN_DOUBT


_OF_THE_RUN = {
    "rate": _rate,
    "order": _order,
    "termination": _termination,
    "identification": _identification,
    "dimension": _dimension,
    "gap": _gap,
    "inverse_rho": _inverse_rho,
}
