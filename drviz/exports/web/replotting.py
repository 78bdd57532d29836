"""Each panel's chart for a start dragged in a web page, as a template: JSON with gaps for the page to fill.

It shows what the page measures, and proves nothing.
Of Python's words it keeps only those that are true from every start.
A symbol is a value that the page computes; `real` is Python's own run, from the scene's start. The shadow is
a step's first projection. A term is a set or function.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from drviz.analysis.runs.no_solution import apart
from drviz.analysis.runs.objective import objective_along
from drviz.charts.panels import chart_of, plotted_run
from drviz.core.arrays import lengths
from drviz.exports.web.encoding import Data
from drviz.exports.web.live_charts import Panel, Plotter, line
from drviz.exports.web.page_charts import chart_data
from drviz.exports.web.page_run import Dragged
from drviz.exports.web.replot_constants import bounds_plot, envelope_plot, ratios_plot
from drviz.exports.web.replot_lengths import (
    approach_plot,
    each_set_plot,
    falling_length,
    from_start_plot,
    methods_plot,
    other_sets_plot,
    residual_plot,
    separation_plot,
)
from drviz.exports.web.replot_supports import supports_plot
from drviz.exports.web.step_program import FixedStartError, explaining
from drviz.exports.web.templates import template, words
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.terms.abilities import values_of
from drviz.terms.derived.image import Image
from drviz.terms.term import NotOfferedError, Term


def dragged_chart(name: str, results: SceneResults, dragged: Dragged, theme: Theme) -> Data:
    """The named panel's chart for a dragged start, or a message if the page cannot compute it."""
    assert results.run is not None
    real = plotted_run(name, results.run)
    chart = chart_of(name, replace(results, bounds=None, outlook=None), theme)
    theme = theme.for_scene(results.scene)
    blank = replace(chart, series=(), notes=(), strips=(), y_ticks=[], reading=lambda k: ())
    plot = Plotter(dragged.own_space if real is results.run else dragged.measured, theme)
    try:
        with explaining("a panel"):
            parts = _PANELS.get(name, _not_offered)(Panel(results, dragged, real, chart, theme, plot))
    except FixedStartError:
        parts = {"summary": [words("Shown only for the scene's own start.", theme.faint)]}
    data: Data = template(chart_data(blank, range(1)) | parts)
    return data


def _not_offered(panel: Panel) -> Data:
    raise NotOfferedError


def _distance(panel: Panel) -> Data:
    """The plot of the Distance panel that suits the problem and the method."""
    real, theme = panel.real, panel.theme
    if not real.problem.convex:
        return each_set_plot(panel)
    if found := apart(real):
        return approach_plot(found, panel)
    if panel.chart.empty:
        return {}
    if not real.uses_douglas_rachford:
        assert real.solutions is not None
        return falling_length(panel, panel.distance(real.solutions), theme.iterate)
    return envelope_plot(panel)


def _modulus(panel: Panel) -> Data:
    """The plot of the Subtransversality panel that suits the problem."""
    real = panel.real
    if not real.problem.convex:
        return from_start_plot(panel)
    if real.problem.more:
        return other_sets_plot(panel)
    if found := apart(real):
        return separation_plot(found, panel)
    return {} if panel.chart.empty else ratios_plot(panel)


def _objective(panel: Panel) -> Data:
    """The plot of the objective along the run, with the dual objective and the optimum if known."""
    real, run, plot, theme = panel.real, panel.run, panel.plot, panel.theme
    if real is not panel.results.run or not real.uses_douglas_rachford:
        raise NotOfferedError
    y = panel.dragged.path.projection(1)
    found = objective_along(real, run.w, run.x, y, run.floor, lambda term, w, prox: _value(term, prox))
    sides: list[tuple[str, Any, str]] = [(f"${found.primal.formula}$ =", found.primal.numbers, theme.shadow)]
    if found.dual is not None:
        sides = [("primal", found.primal.numbers, theme.shadow), ("dual", found.dual.numbers, theme.dual)]
    series = [plot.curve(values, color, dashed=name == "dual") for name, values, color in sides]
    heights = [values for _, values, _ in sides]
    if found.optimum is not None:
        series.insert(0, line([0, plot.last], [found.optimum] * 2, theme.fixed, 1.0))
        heights.append(found.optimum)
    low, high = -(-reduce(np.minimum, heights)).max(), reduce(np.maximum, heights).max()
    pad = np.where(
        high - low > 1e4 * found.noise, 0.08 * (high - low), np.maximum(abs(high) / 10, high - low)
    )
    pad = np.where(pad > 0, pad, 1)
    reading = [words(f"  {name} ${values:.5g}$", theme.legible(color)) for name, values, color in sides]
    return plot.linear(low - pad, high + pad) | {
        "series": series,
        "reading": [s for told in reading for s in told],
    }


def _value(term: Term, point: Any) -> Any:
    """The term's value at a symbolic point of its domain."""
    if term.indicator:
        return 0 * lengths(point)
    if not isinstance(term, Image):
        return values_of(term, point)
    if (back := term.recovery()) is None:
        raise NotOfferedError
    return _value(term.inner, (point - term.shift) @ back.T)


_PANELS: dict[str, Callable[[Panel], Data]] = {
    "distance": _distance,
    "residual": residual_plot,
    "modulus": _modulus,
    "supports": supports_plot,
    "bounds": bounds_plot,
    "objective": _objective,
    "methods": methods_plot,
}
