"""The constants that apply to a run: all of them for Douglas–Rachford, and for other methods only S."""

from drviz.analysis.constants.bounds import Bounds, all_bounds, quick_bounds
from drviz.analysis.runs.record import MeasuredRun
from drviz.memo import remembered
from drviz.solve.problem import Problem


def bounds_of(run: MeasuredRun, quick: bool = False) -> Bounds:
    """The constants that apply to the run. With `quick`, the costly H_tight and H_pieces are left out."""
    run = run.measured
    if not run.uses_douglas_rachford:
        return _of_the_sets(run.problem)
    return quick_bounds(run.problem) if quick else all_bounds(run.problem)


@remembered
def _of_the_sets(problem: Problem) -> Bounds:
    return Bounds(
        {name: S for name, S in quick_bounds(problem).constants.items() if name == "S_primal"}, complete=True
    )
