"""Each panel's title and the function that builds its chart, by the panel's name."""

from collections.abc import Callable

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.no_solution import apart
from drviz.charts.chart import Chart
from drviz.charts.constants import bounds_chart, modulus_chart
from drviz.charts.convergence import distance_chart, methods_chart, residual_chart
from drviz.charts.objective_chart import objective_chart
from drviz.charts.supports_chart import support_chart
from drviz.charts.sweep_chart import finished_chart
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.text import plain, styled

PANELS: dict[str, tuple[str, Callable[[SceneResults, MeasuredRun, Theme], Chart]]] = {
    "distance": ("Distance", distance_chart),
    "residual": ("Residual", residual_chart),
    "modulus": ("Subtransversality", modulus_chart),
    "supports": ("Supports", support_chart),
    "bounds": ("Error-bound constants", bounds_chart),
    "objective": ("Objective", objective_chart),
    "methods": ("Methods compared", methods_chart),
    "sweep": ("Sweep", finished_chart),
}
MAIN_PANELS = ("distance", "residual", "modulus", "supports")


def chart_of(name: str, results: SceneResults, theme: Theme) -> Chart:
    """The named panel's chart, or a chart with only a message while the scene has no run."""
    title, build = PANELS[name]
    if results.run is None:
        return Chart(plain(title), "", [styled(plain(results.pending), theme.faint)])
    return build(results, plotted_run(name, results.run), theme.for_scene(results.scene))


def plotted_run(name: str, run: MeasuredRun) -> MeasuredRun:
    """The run that the named panel plots: `run.measured`, which may be in the product space, or `run`.

    Constraints, other methods and the approach to a nearest pair are plotted in the scene's own space.
    """
    to_a_pair = name in ("distance", "modulus") and run.problem.sets and apart(run)
    return run if name in ("supports", "methods") or to_a_pair else run.measured


def exported_panels(results: SceneResults) -> tuple[str, ...]:
    """The panels that an export shows: the four main ones, then the objective and the comparison, if any."""
    compared = bool(results.overlays and results.scene.view.compare)
    return MAIN_PANELS + ("objective",) * results.problem.has_objective + ("methods",) * compared
