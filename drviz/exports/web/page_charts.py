"""Charts as the JSON data that the web player draws.

A chart's `reading(k)` is the text of its value at step k, its notes are labels, and its strips are blocks of
coloured cells. `K` is a gap that the player fills with the current step. `CLICK`, `MAKE_ONE` and
`ADD_METHODS` are sentences that make sense only in the window.
"""

from dataclasses import replace

import numpy as np

from drviz.charts.chart import Chart, Series, thinned
from drviz.charts.convergence import ADD_METHODS
from drviz.charts.sweep_chart import CLICK, MAKE_ONE
from drviz.exports.web.encoding import Data, places_for, rounded, text_data
from drviz.exports.web.templates import K
from drviz.text import Text, maths


def chart_data(chart: Chart, steps: range) -> Data:
    """The chart as JSON, with the heading's value at each of `steps`, which start at 0 or are just one."""
    places = [places_for(1e-4 * (abs(high - low) or 1.0)) for low, high in (chart.x_range, chart.y_range)]
    readings = [text_data(chart.reading(k)) for k in (steps if chart.by_step else [0])]
    return {
        "title": text_data(chart.title),
        "explanation": text_data(maths(chart.explanation.replace(CLICK, ""))),
        "summary": [text_data(_without_menus(line)) for line in chart.summary],
        "reading": [{"choice": K, "options": readings}] if len(readings) > 1 else readings[0],
        "xRange": list(map(float, chart.x_range)),
        "yRange": list(map(float, chart.y_range)),
        "xTicks": [[float(at), [{"text": name}]] for at, name in chart.x_ticks],
        "yTicks": [[float(at), [{"text": name}]] for at, name in chart.y_ticks],
        "series": [_series(each, chart.x_range[1], places) for each in chart.series],
        "notes": [
            vars(note) | {"x": float(note.x), "y": float(note.y), "text": text_data(note.text)}
            for note in chart.notes
        ],
        "strips": [
            {"columns": strip.indices.T.tolist(), "palette": list(strip.palette), "thickness": 1}
            | {side: float(getattr(strip, side)) for side in ("left", "right", "bottom", "top")}
            for strip in chart.strips
        ],
        "byStep": chart.by_step,
        "xName": text_data(maths(chart.x_name)),
    }


def _without_menus(line: Text) -> Text:
    """The line without its mentions of the window's menus, which a web page lacks."""
    alone = "The scene compares no other method."
    return tuple(
        replace(span, text=span.text.replace(MAKE_ONE, "").replace(ADD_METHODS, alone)) for span in line
    )


def _series(series: Series, end: float, places: list[int]) -> Data:
    """A line or dots as JSON, with x and y rounded to `places`. A long curve is cut at `end` and thinned."""
    x, y = series.x, series.y
    if len(x) > 2 and (x[1:] > x[:-1]).all():
        shown = int(np.searchsorted(x, end)) + 1
        x, y = thinned(x[:shown], y[:shown])
    known = np.isfinite(x)
    data = {
        "x": rounded(np.where(known, x, 0), places[0]),
        "y": rounded(np.where(known, y, np.nan), places[1]),
        "color": series.color,
        "width": series.width,
        "dashed": series.dashed,
    }
    return data | ({"marker": series.marker, "radius": series.radius} if series.dots else {})
