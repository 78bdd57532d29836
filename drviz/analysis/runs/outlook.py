"""What can be said of a run beyond its last step. It may be slow to find, so the window asks separately."""

from dataclasses import dataclass

from drviz.analysis.constants.orthant_bound import condition
from drviz.analysis.fixed_set.solutions import UnknownFixedSet
from drviz.analysis.runs.eventual_rate import Plateau, Rate, eventual_rate, never_terminates, plateau
from drviz.analysis.runs.fate import Fate, checked_fate
from drviz.analysis.runs.record import MeasuredRun
from drviz.analysis.runs.supports import supports
from drviz.memo import remembered


@dataclass(frozen=True)
class Outlook:
    """A run's long-term behaviour: its eventual rate, whether it can terminate, and how it ends."""

    rate: Rate | None
    endless: bool  # it is proved never to terminate
    condition: tuple[float, float] | None  # ρ of the subspace that is run, and of its complement
    fate: Fate | None = None  # held against a longer run; None where the paper tells what happens
    plateau: Plateau | None = None


@remembered
def outlook(run: MeasuredRun) -> Outlook:
    run = run.measured
    found = None if run.fixed.doubts else supports(run)
    rhos = condition(run.problem, found.true > 0) if found else None
    fate = checked_fate(run) if isinstance(run.fixed, UnknownFixedSet) else None
    return Outlook(eventual_rate(run), never_terminates(run), rhos, fate, plateau(run))
