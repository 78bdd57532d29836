"""What is slow to find about a run: the constants that apply to it, and what happens after its last step.

A fate is what becomes of a run for which no theorem speaks, and a plateau is a stretch of steady drift. ρ is
the condition measure of a subspace that is run against the orthant. Each H is a constant of the error bound,
and S is the modulus of subtransversality.
"""

from dataclasses import dataclass

from drviz.analysis.constants.bounds import Bounds, all_bounds, quick_bounds
from drviz.analysis.constants.orthant_bound import condition
from drviz.analysis.fixed_set.solutions import UnknownFixedSet
from drviz.analysis.rates.eventual_rate import Plateau, Rate, eventual_rate, never_terminates, plateau
from drviz.analysis.rates.order import Order, order_of
from drviz.analysis.runs.fate import Fate, checked_fate
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.supports import supports
from drviz.core.memo import remembered
from drviz.methods.problem import Problem


@dataclass(frozen=True)
class Outlook:
    """A run's long-term behaviour: its rate or order, whether it can terminate, and how it ends."""

    rate: Rate | None
    endless: bool  # it is proved never to terminate
    condition: tuple[float, float] | None  # ρ of the subspace that is run, and of its complement
    fate: Fate | None = None  # held against a longer run; None where the paper tells what happens
    plateau: Plateau | None = None
    order: Order | None = None


@remembered
def outlook(run: MeasuredRun) -> Outlook:
    """The long-term behaviour of a run, in the product space if it runs on copies of the point."""
    run = run.measured
    found = None if run.fixed.doubts else supports(run)
    # `found.true > 0` marks the indices at which some primal solution is positive.
    rhos = condition(run.problem, found.true > 0) if found else None
    fate = checked_fate(run) if isinstance(run.fixed, UnknownFixedSet) else None
    return Outlook(eventual_rate(run), never_terminates(run), rhos, fate, plateau(run), order_of(run))


def bounds_of(run: MeasuredRun, quick: bool = False) -> Bounds:
    """The constants that apply to the run. With `quick`, the costly H_tight and H_pieces are left out."""
    run = run.measured
    if not run.uses_douglas_rachford:
        return _of_the_sets(run.problem)
    return quick_bounds(run.problem) if quick else all_bounds(run.problem)


@remembered
def _of_the_sets(problem: Problem) -> Bounds:
    """Only the constant S, which depends on the sets and not on the method."""
    return Bounds(
        {name: S for name, S in quick_bounds(problem).constants.items() if name == "S_primal"}, complete=True
    )
