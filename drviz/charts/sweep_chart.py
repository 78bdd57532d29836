"""The chart of a sweep, which runs a scene over a range of parameter values. The open scene is a dot.

A `SweepSnapshot` has the sweep's points, with None for those still to come. `sweep.vary` lists the ranges,
`sweep.show` the measures to plot, and `sweep.against` any measure that replaces the parameter on the
horizontal axis. A reading is one measure's value at one point.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.sweeps.readings import Reading, readings
from drviz.analysis.sweeps.results import SweepSnapshot, finished, measures_of
from drviz.analysis.sweeps.sweep_text import best, best_text, place_text, stated
from drviz.charts.chart import Chart, Column
from drviz.charts.readout import Crosshair
from drviz.charts.sweep_curves import color_of, curves, horizontal_values
from drviz.charts.sweep_map import heat_map
from drviz.core.errors import SceneError
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.scene_results import SceneResults
from drviz.scene.parameters import value_of
from drviz.scene.sweep import MEASURES, Sweep
from drviz.scene.sweep_choices import NoEffectError
from drviz.text import Text, maths, plain, styled, to_unicode

MAKE_ONE = " Explore ▸ Sweep makes one."
NO_SWEEP = "This scene has no sweep." + MAKE_ONE
CLICK = " Click a point to go there."
_EXPLANATION = (
    "Each point is a run of its own, and the large dot is the open scene. An unmarked point is exact." + CLICK
)


def message_chart(message: str, theme: Theme) -> Chart:
    """A sweep chart with only a message, and nothing plotted."""
    return Chart(plain("Sweep"), _EXPLANATION, [styled(plain(message), theme.faint)], by_step=False)


def finished_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The sweep's chart for an export, which waits until every point is computed."""
    # `whole` includes the run's future, where that is hidden.
    results = results.whole or results
    if (sweep := results.scene.sweep) is None:
        return message_chart(NO_SWEEP, theme)
    try:
        return sweep_chart(finished(results.scene, sweep), results, theme)
    except NoEffectError as error:  # a saved scene or lesson with such a sweep is still exported
        return message_chart(f"{error.cause}.", theme)
    except SceneError as error:
        raise SceneError(error.cause, "sweep.vary") from None


def sweep_chart(swept: SweepSnapshot, results: SceneResults, theme: Theme, stopped: bool = False) -> Chart:
    """The chart of the points computed so far: curves for one parameter, and a heat map for two."""
    sweep, done = swept.sweep, swept.done
    if not done:
        return message_chart("Stopped." if stopped else "Computing…", theme)
    values = {each.name: value_of(results.scene, each.name) for each in sweep.vary}
    own, first = _open_scene_readings(results, sweep), sweep.show[0]
    if not swept.complete:
        state = "Stopped at" if stopped else "Computing…"
        told = styled(plain(f"{state} {done:,} of {len(swept.points):,} points"), theme.faint)
    elif error := all(point and point.error for point in swept.points) and swept.points[0]:
        told = styled(plain(f"No point is valid: {error.error}"), theme.warning)
    else:
        told = maths("★ " * (len(best(swept.points, first)) == 1) + best_text(swept.points, first))
    reading = reading_text(values, own, sweep, theme)
    chart = Chart(plain("Sweep"), _EXPLANATION, [told] * bool(told), lambda k: reading, by_step=False)
    chart = replace(chart, columns=lambda: _columns(swept))
    if len(sweep.vary) > 1:
        return heat_map(chart, swept, list(values.values()), theme)
    chart = curves(chart, swept, values[sweep.vary[0].name], own, theme)
    if sweep.against and (lost := done - int(np.isfinite(horizontal_values(swept)[1]).sum())):
        left_out = f"Left out, with no finite {MEASURES[sweep.against].title} known: {lost:,} of the points."
        return replace(chart, summary=[*chart.summary, styled(maths(left_out), theme.faint)])
    return chart


def earlier_chart(swept: SweepSnapshot, results: SceneResults, theme: Theme) -> Chart:
    """An outdated sweep in grey, with no dot or values of the scene, to show until the new one comes."""
    grey = mix(theme.faint, theme.paper, 0.55)
    pale = replace(theme, iterate=grey, fixed=grey, dual=grey, ink=grey, warning=grey)
    pale = replace(pale, sets=(grey, grey), others=(grey,), scale=(theme.grid, grey))
    chart = message_chart("From before the last change. Computing…", theme)
    if len(swept.sweep.vary) > 1:
        return heat_map(chart, swept, [np.nan] * 2, pale)
    return curves(chart, swept, np.nan, {}, pale)


def _open_scene_readings(results: SceneResults, sweep: Sweep) -> dict[str, Reading]:
    """The sweep's measures for the open scene. Empty until its analysis is complete."""
    if (
        results.run is None
        or results.outlook is None
        or results.bounds is None
        or not results.bounds.complete
    ):
        return {}
    return readings(results.run, measures_of(sweep), results.bounds)


def reading_text(values: dict[str, float], known: dict[str, Reading], sweep: Sweep, theme: Theme) -> Text:
    """The heading's text: the parameters' values, then each known measure in the key's colour and order."""
    shown = [name for name in sweep.show if name in known]
    shown.sort(key=lambda name: [MEASURES[each].unit for each in sweep.show].index(MEASURES[name].unit))
    text = maths(f"  at {place_text(values)}")
    for index, name in enumerate(shown):
        color = theme.legible(color_of(name, sweep.show, theme))
        text += plain(",  " if index else ":  ") + styled(maths(stated(name, known[name])), color)
    return text


def _columns(swept: SweepSnapshot) -> list[Column]:
    """A row for each point that is done: what is varied, and each measure with how far it can be trusted."""
    points = [point for point in swept.points if point]
    columns = [
        Column(each.name, np.array([point.values[each.name] for point in points]))
        for each in swept.sweep.vary
    ]
    for name in measures_of(swept.sweep):
        found = [point.readings[name].as_data() for point in points]
        values = np.array([np.nan if each["value"] is None else float(each["value"]) for each in found])
        title = to_unicode(maths(MEASURES[name].title))
        columns.append(Column(title, values, np.arange(len(found)), [each["status"] for each in found]))
    return columns


def nearest_point(swept: SweepSnapshot, chart: Chart, x: float, y: float) -> Crosshair | None:
    """The sweep's point in view that is nearest to a position in its chart, which may be on any axes."""
    vary, scales = swept.sweep.vary, (chart.x_axis.scale, chart.y_axis.scale)
    if len(vary) > 1:
        places = [scale.position(np.array(each.values)) for each, scale in zip(vary, scales, strict=True)]
        column, row = (int(np.abs(each - at).argmin()) for each, at in zip(places, (x, y), strict=True))
        return Crosshair(places[0][column], places[1][row], index=column * vary[1].count + row)
    positions = scales[0].position(horizontal_values(swept)[1])
    in_view = (chart.x_range[0] <= positions) & (positions <= chart.x_range[1])
    if not in_view.any():
        return None
    index = int(np.where(in_view, np.abs(positions - x), np.inf).argmin())
    at = positions[index]
    heights = np.concatenate(
        [each.y[np.abs(each.x - at) < 1e-9] for each in chart.series if not each.upright]
    )
    heights = heights[np.isfinite(heights)]
    return Crosshair(at, heights[np.abs(heights - y).argmin()] if len(heights) else None, index=index)
