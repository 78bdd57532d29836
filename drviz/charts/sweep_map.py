"""A sweep of two parameters as a heat map: the first runs across, and the second upwards.

A sweep runs the scene at many values, and a measure is one number that is read from each run.

`sweep.vary` lists the two ranges and `sweep.show` the measures. A `Strip` is a grid of coloured cells.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.sweeps.readings import Status
from drviz.analysis.sweeps.results import SweepSnapshot
from drviz.analysis.sweeps.sweep_text import best
from drviz.charts.axis import Axis
from drviz.charts.chart import Chart, Note, Strip
from drviz.charts.sweep_marks import WORDS, best_mark, key_of, marked, scene_mark
from drviz.charts.sweep_scales import measure_scale, range_scale
from drviz.core.arrays import Array
from drviz.figure.drawing.theme import Theme, mix
from drviz.notation.parameter_names import symbol
from drviz.scene.sweep import MEASURES, Range
from drviz.text import Text, maths, plain, styled

_SHADES = 64


def _axis(varied: Range) -> Axis:
    """An axis of the map. It is zoomed no further than to two cells."""
    return Axis([replace(range_scale(varied), extent=(0.0, 1.0))], finest=2 / max(varied.count - 1, 1))


def _cell_positions(varied: Range) -> Array:
    """The positions of the cells' middles along an axis."""
    return range_scale(varied).position(np.array(varied.values))


def _nearest(known: Array) -> Array:
    """For each entry of a row, the index of the nearest that is known."""
    places = np.flatnonzero(known)
    found: Array = places[np.searchsorted((places[1:] + places[:-1]) / 2, np.arange(len(known)))]
    return found


def _filled(cells: Array, known: Array) -> Array:
    """The cells, where each that is not yet computed has the colour of a near one that is."""
    rows = _nearest(known.max(axis=1))
    return np.array([cells[row, _nearest(known[row])] for row in rows])


def heat_map(chart: Chart, swept: SweepSnapshot, values: list[float], theme: Theme) -> Chart:
    """Adds a heat map of the sweep's first measure to the chart. `values` are the scene's parameters."""
    vary, measure = swept.sweep.vary, swept.sweep.show[0]
    column, shape, unit = swept.column(measure), [each.count for each in vary], MEASURES[measure].unit
    flat: dict[Status, tuple[str, str]] = {
        "terminates": (mix(theme.fixed, theme.paper, 0.1), "terminates"),
        "infinite": (
            mix(theme.iterate, theme.paper, 0.0 if theme.colorless else 0.25),
            "never" if unit == "steps" else "∞",
        ),
        "none": (mix(theme.faint, theme.paper, 0.6), "none"),
        "in-doubt": (theme.paper, ""),
        "invalid": (theme.paper, ""),
    }
    if theme.colorless:  # a grey would be taken for a value
        flat |= {"terminates": (theme.paper, ""), "none": (theme.paper, "none (blank)")}
    statuses = [each.status if each else "exact" for each in column]
    numbers = np.array(
        [each.value if each and each.status not in flat else np.nan for each in column], dtype=float
    )
    scale = measure_scale(numbers, unit, from_zero=False)
    cells = np.nan_to_num(scale.position(numbers) * (_SHADES - 1)).round().astype(int)
    for index, status in enumerate(flat, _SHADES):
        cells[[each == status for each in statuses]] = index
    cells = _filled(cells.reshape(shape), np.reshape([each is not None for each in column], shape))
    shares = [_cell_positions(each) for each in vary]
    grid = cells[np.ix_(*map(np.argsort, shares))].T[::-1]
    wide, tall = (0.5 / max(count - 1, 1) for count in shape)
    palette = theme.ramp(_SHADES) + [color for color, _ in flat.values()]
    strips = [Strip(grid, palette, -wide, 1 + wide, -tall, 1 + tall)]
    notes, bar = [], 1 + wide + 0.04
    if np.isfinite(numbers).any():
        strips.append(Strip(np.arange(_SHADES)[::-1, None], palette, bar, bar + 0.04, 0.02, 0.98))
        notes = [Note(bar + 0.04, 0.02 + 0.96 * at, plain(name), theme.faint) for at, name in scale.ticks(5)]

    x, y = (each.ravel() for each in np.meshgrid(*shares, indexing="ij"))
    colored = [status for status, (_, word) in flat.items() if word and status in statuses]
    signed = [index for index, status in enumerate(statuses) if status in WORDS and status not in colored]
    kinds, radius = [statuses[index] for index in signed], min(2.2, 45 / max(shape))
    series = marked(
        x[signed], y[signed], kinds, np.zeros(len(signed), dtype=bool), theme.faint, theme, radius
    )
    if len(ties := best(swept.points, measure)) == 1:
        series += best_mark(x[ties[0]], y[ties[0]], theme)
    across, up = (float(range_scale(each).position(value)) for each, value in zip(vary, values, strict=True))
    if -wide <= across <= 1 + wide:
        series += scene_mark(across, up, theme.iterate, theme)
    key: Text = maths(f"Colour: {MEASURES[measure].title}.  Upwards: ") + plain(f"{symbol(vary[1].name)}.")
    for status in colored:
        color, word = flat[status]
        key += styled(plain("   ■\u00a0"), color) + styled(plain(word), theme.faint)
    return replace(
        chart,
        summary=[key + key_of(set(kinds), theme), *chart.summary],
        x_range=(-wide, bar + 0.21 * (1 + 2 * wide)),
        y_range=(-tall, 1 + tall),
        x_ticks=range_scale(vary[0]).ticks(5),
        y_ticks=range_scale(vary[1]).ticks(5),
        x_name=symbol(vary[0].name),
        x_axis=_axis(vary[0]),
        y_axis=_axis(vary[1]),
        color_bar_from=1 + wide,
        strips=strips,
        series=series,
        notes=notes,
    )
