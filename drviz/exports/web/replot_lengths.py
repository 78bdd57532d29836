"""The charts of lengths along a run from a start dragged in a web page, as JSON with gaps for it to fill.

The shadow is a step's first projection.
`panel.run` is the dragged run, as symbols that the page evaluates, and `panel.real` is Python's run from the
scene's own start. A run's floor is the length below which its values are round-off.

`panel.plot` makes the parts of a chart; its `k` is the step, and its `reading` is a value for the heading.
`words` makes text, and `when(condition, a, b)` lets the page choose between two. `panel.distance` measures
from the shadow to a set. `real.fixed` and `real.solved` are the fixed points; as a `NoFixedSet` there are
none, and its `gap` is what the displacement tends to. An `Apart` holds the first set's points that are
`nearest` to the second, and the shadow's `excess` distance over the gap. A method is `on_copies` if it keeps
a copy of the point for each set, and `holds_number` is empty unless it has a memory.
"""

from functools import reduce
from typing import Any

import numpy as np

from drviz.analysis.fixed_set.solutions import NoFixedSet
from drviz.analysis.runs.fate import intersection
from drviz.analysis.runs.no_solution import Apart
from drviz.analysis.words.sentences import meeting_text
from drviz.core.arrays import length, lengths
from drviz.exports.web.encoding import Data
from drviz.exports.web.live_charts import Curve, Panel, Plotter
from drviz.exports.web.templates import when, words
from drviz.figure.drawing.markers import overlay_marker
from drviz.terms.union import Union
from drviz.text import plain


def falling_length(panel: Panel, values: Any, color: str) -> Data:
    """The chart of one length on a log scale, with its value in the heading."""
    return panel.plot.logarithmic([Curve(values, color)]) | {"reading": panel.plot.reading(values, color)}


def _listed(plot: Plotter, curves: list[Curve], separator: str) -> Data:
    """The chart of several lengths on a log scale, with the value of each in the heading."""
    reading: list[Data] = []
    for values, color, _ in curves:
        reading += words(separator if reading else "  ")
        reading += plot.told(values, f"${values:.2g}$", "≈ 0", plot.theme.legible(color))
    return plot.logarithmic(curves) | {"reading": reading}


def _drift(panel: Panel) -> Data:
    """The chart of the iterate's distance from the start."""
    plot, drift, color = panel.plot, lengths(panel.run.w - panel.run.w[0]), panel.theme.iterate
    top = 1.1 * plot.highest(drift)
    parts = {"series": [plot.curve(drift, color)], "reading": when(plot.k, plot.reading(drift, color))}
    return plot.linear(0, np.where(top > 0, top, 1)) | parts


def residual_plot(panel: Panel) -> Data:
    """The length of each step. Its summary says only what the run's own numbers show."""
    real, run, plot, theme = panel.real, panel.run, panel.plot, panel.theme
    gap = length(real.fixed.gap) if isinstance(real.fixed, NoFixedSet) and not real.fixed.doubts else 0.0
    chart = plot.logarithmic([Curve(run.residual, theme.iterate)], reaching=gap)
    chart["reading"] = plot.reading(run.residual, theme.iterate)
    if gap:
        chart["series"] = [plot.slope(chart, 0, gap, 1.0, theme.warning), *chart["series"]]
    if real.fixed.doubts or isinstance(real.fixed, NoFixedSet):  # then Python's words hold for every start
        return chart
    steps, faint = plot.program.steps, theme.faint
    lost = f"Below round-off from step {run.lost_from}" + f" to step {steps}" * (not real.never_expands)
    told = words(f"Still moving at step {steps}.", faint)
    if real.algorithm.holds_number:
        pauses = words(f"At step {steps} the iterate pauses, but the method's memory is changing.", faint)
        told = when((run.residual <= run.floor)[-1], pauses, told)
    told = when(run.lost_from <= steps, words(f"{lost}.", faint), told)
    told = when(run.lost_from == steps, words(f"Below round-off at step {steps}.", faint), told)
    return chart | {"summary": [when(run.far_out.max(), _blow_up(panel), told)]}


def _blow_up(panel: Panel) -> list[Data]:
    """The warning that names the first step at which the run is far outside the scene."""
    first = -np.where(panel.run.far_out, -panel.plot.k, np.nan).max()
    return words(f"The run blows up: at step {first} it is far outside the scene.", panel.theme.warning)


def each_set_plot(panel: Panel) -> Data:
    """The shadow's distance to each set and to their intersection, when a set is not convex."""
    real, theme = panel.results.run, panel.theme
    assert real is not None
    plot = Plotter(panel.dragged.own_space, theme)
    sets = [
        (term.domain(), theme.sets[side]) for side, term in enumerate(real.problem.terms) if term.indicator
    ]
    sets += [(Union(parts), theme.fixed)] if (parts := intersection(real.problem)) else []
    signs = ["●", *map(overlay_marker, range(len(sets) - 1))]
    curves = [
        Curve(panel.distance(shape, plot.run.x), color, sign)
        for (shape, color), sign in zip(sets, signs, strict=True)
    ]
    summary = [words(panel.chart.summary[0]), words(plain(meeting_text(real)), theme.faint)]
    return _listed(plot, curves, ",  ") | {"summary": summary}


def from_start_plot(panel: Panel) -> Data:
    """The distance from the start, for nonconvex sets. That to the last iterate falls even in a drift."""
    told = "How far the iterate is from the start. It levels off at a limit, and grows in a drift."
    return _drift(panel) | {
        "title": words("$‖w_k − w_0‖$"),
        "explanation": words(told),
        "summary": [words("Without convexity, round-off may decide the run.", panel.theme.faint)],
    }


def approach_plot(found: Apart, panel: Panel) -> Data:
    """How the run approaches a nearest pair or the gap vector, when there is no solution."""
    real = panel.real
    assert isinstance(real.solved, NoFixedSet)
    if found.nearest is not None and real is panel.results.run:
        shift = real.solved.gap / 2 * real.algorithm.method.on_copies
        return falling_length(panel, panel.distance(found.nearest, panel.run.x + shift), panel.theme.shadow)
    if real.uses_douglas_rachford:
        return falling_length(panel, lengths(panel.run.displacement - real.solved.gap), panel.theme.iterate)
    return _drift(panel)


def separation_plot(found: Apart, panel: Panel) -> Data:
    """The shadow's distance to the second set, less the gap, when there is no solution."""
    real = panel.real
    if found.excess is None or real is not panel.results.run:
        return _drift(panel)
    assert isinstance(real.solved, NoFixedSet) and real.problem.sets is not None
    total = sum(map(panel.distance, real.problem.sets[0 if real.algorithm.method.on_copies else 1 :]))
    return falling_length(panel, np.maximum(total - length(real.solved.gap), 0), panel.theme.shadow)


def methods_plot(panel: Panel) -> Data:
    """The distance from each compared method's shadow to the solutions."""
    solutions, rivals, theme = panel.real.solutions, panel.dragged.rivals, panel.theme
    if solutions is None:
        return {}
    curves = [Curve(panel.distance(solutions), theme.iterate)]
    for index, overlay in enumerate(panel.results.overlays):
        if index < len(rivals):
            curves.append(
                Curve(panel.distance(solutions, rivals[index].x), theme.other(index), overlay_marker(index))
            )
        elif overlay.error is not None:  # a pin keeps its own start
            curves.append(
                Curve(panel.plot.program.table(overlay.error), theme.other(index), overlay_marker(index))
            )
    return _listed(Plotter(panel.run, theme, [curve.values for curve in curves[1:]]), curves, "  ")


def other_sets_plot(panel: Panel) -> Data:
    """The shadow's distance to each of three or more sets, except the one projected on first."""
    terms, first = panel.real.problem.terms, panel.real.algorithm.projected[0]
    curves = [
        Curve(panel.distance(term.domain()), panel.theme.sets[side], overlay_marker(side))
        for side, term in enumerate(terms)
        if side != first
    ]
    most = reduce(np.maximum, (curve.values for curve in curves))
    reading = panel.plot.told(most, f"  up to ${most:.3g}$", "  ≈ 0", panel.theme.iterate)
    return panel.plot.logarithmic(curves) | {"reading": reading}
