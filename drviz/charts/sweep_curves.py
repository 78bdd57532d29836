"""A sweep of one parameter as curves. Measures of different units get bands, one above another.

A sweep runs a scene at many values of a parameter. A reading is the value of one measure, such as the rate,
at one of them. With `sweep.against`, another measure takes the parameter's place on the horizontal axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drviz.analysis.sweeps.readings import Reading
from drviz.analysis.sweeps.results import SweepSnapshot
from drviz.analysis.sweeps.sweep_text import best
from drviz.charts.axis import Axis, Scale, Ticks
from drviz.charts.chart import Chart, Series
from drviz.charts.sweep_marks import SIGNS, best_mark, key_of, marked, scene_mark
from drviz.charts.sweep_scales import WIDE, measure_scale, range_scale
from drviz.core.arrays import Array
from drviz.figure.drawing.theme import Theme
from drviz.notation.parameter_names import symbol
from drviz.scene.sweep import MEASURES
from drviz.text import Text, maths, plain, styled

_MISSING = ("none", "in-doubt", "invalid")
_JUMP, _RATE_JUMP = 10.0, 0.5  # the ratio of neighbouring constants, and the difference of rates
_PROPORTION = 1000.0  # one measure against another keeps even scales longer, so that proportion is a line
_DASHES = ("━", "╌")


@dataclass(frozen=True)
class _Band:
    """The part of the plot for one unit. ∞ has a row above its scale, and missing values have one below."""

    scale: Scale
    rows: tuple[float, float]  # the heights of the lower and the upper row
    marks: Ticks  # the names of the rows that are in use

    def heights(self, readings: Sequence[Reading]) -> Array:
        """The height of each reading: on the scale, or in the row for missing or infinite values."""
        values = np.array([each.value for each in readings], dtype=float)
        inside = self.scale.position(values)
        return np.where(np.isnan(values), self.rows[0], np.where(np.isinf(values), self.rows[1], inside))


def color_of(measure: str, show: Sequence[str], theme: Theme) -> str:
    """The colour of a measure's curve, given all the measures that the sweep shows."""
    own = {"rate": theme.iterate, "guaranteed": theme.fixed}
    spare = (theme.sets[0], theme.sets[1], theme.dual, *theme.others)
    return own.get(measure) or spare[[name for name in show if name not in own].index(measure) % len(spare)]


def horizontal_values(swept: SweepSnapshot) -> tuple[Scale, Array]:
    """The horizontal scale, and each point's value on it: not-a-number where it has none that is sure."""
    sweep = swept.sweep
    if not sweep.against:
        scale = range_scale(sweep.vary[0])
        return scale, np.array(sweep.vary[0].values)
    sure = [
        each.value if each and each.status in ("exact", "estimate") else np.nan
        for each in swept.column(sweep.against)
    ]
    scale = measure_scale(np.array(sure, dtype=float), MEASURES[sweep.against].unit, wide=_PROPORTION)
    return scale, np.array(sure, dtype=float)


def curves(chart: Chart, swept: SweepSnapshot, value: float, own: dict[str, Reading], theme: Theme) -> Chart:
    """Adds the sweep's curves to the chart, with dots for the open scene.

    `value` is the open scene's value of the varied parameter, and `own` has its measures, where known.
    """
    sweep, (scale, values) = swept.sweep, horizontal_values(swept)
    shares = scale.position(values)
    placed = [index for index, point in enumerate(swept.points) if point and np.isfinite(shares[index])]
    columns = {
        name: [point.readings[name] for index in placed if (point := swept.points[index])]
        for name in sweep.show
    }
    units = list(dict.fromkeys(MEASURES[name].unit for name in sweep.show))
    here = own[sweep.against].value if sweep.against in own else np.nan if sweep.against else value
    x, at = shares[placed], float(scale.position(here))
    series: list[Series] = []
    above: list[Series] = []
    bands: list[_Band] = []
    key: Text = ()
    for level, unit in enumerate(reversed(units)):
        names = [name for name in sweep.show if MEASURES[name].unit == unit]
        band = _band(
            [each for name in names for each in columns[name]],
            unit,
            level,
            len(units),
            _PROPORTION if sweep.against else WIDE,
        )
        bands.append(band)
        if level:
            series.append(Series(np.array([-1.0, 2.0]), np.full(2, float(level)), theme.faint, 0.8))
        line: Text = ()
        for order, name in enumerate(names):
            color, column, y = color_of(name, sweep.show, theme), columns[name], band.heights(columns[name])
            joined = unit != "dimension" and not sweep.against
            alone = np.ones(len(x), dtype=bool)
            for stretch in _stretches(column, unit) if joined else ():
                width = (2.4, 1.6, 1.2)[min(order, 2)]
                series.append(Series(x[stretch], y[stretch], color, width, dashed=order % 2 == 1))
                alone[stretch] = False
            series += marked(x, y, [each.status for each in column], alone, color, theme)
            sign = _DASHES[order % 2] if joined else SIGNS["exact"]
            line += styled(plain(f"  {sign}\u00a0"), color, bold=True)
            line += styled(maths(MEASURES[name].title.replace(" ", "\u00a0")), theme.legible(color))
            if name == sweep.show[0] and len(ties := best(swept.points, name)) == 1 and ties[0] in placed:
                above += best_mark(shares[ties[0]], y[placed.index(ties[0])], theme)
            if name in own and own[name].status not in _MISSING:
                height = float(band.heights([own[name]])[0])
                if level <= height <= level + 1 and (
                    own[name].value < np.inf or band.rows[1] > band.scale.end
                ):
                    above += scene_mark(at, height, color, theme)
            elif name not in own and joined and len(x) > 1 and 0 <= at <= 1:  # until the scene's own is found
                rising, path = np.argsort(x), np.where(alone, np.nan, y)
                height = float(np.interp(at, x[rising], path[rising]))
                above += scene_mark(at, height, color, theme, sure=False)
            elif name not in own and (near := _nearest(swept, placed, value)) is not None:
                above += scene_mark(x[near], y[near], color, theme, sure=False)
        key = line + key
    if np.isfinite(at):
        series.insert(0, Series(np.full(2, at), np.array([0.0, len(units)]), theme.faint, 1.0))
    key = (replace(key[0], text=key[0].text.lstrip()), *key[1:])
    statuses = {each.status for column in columns.values() for each in column}
    return replace(
        chart,
        summary=[key + key_of(statuses, theme), *chart.summary],
        x_range=(-0.035, 1.035),
        y_range=(0.0, float(len(units))),
        x_ticks=scale.ticks(6),
        y_ticks=[
            tick for band in bands for tick in (*band.scale.ticks(5 if len(bands) == 1 else 3), *band.marks)
        ],
        x_axis=Axis([replace(scale, extent=(-0.5 if scale.log or scale.low else 0.0, 1.5))], finest=1e-3),
        y_axis=Axis([band.scale for band in bands], [mark for band in bands for mark in band.marks], 1e-4),
        x_name=MEASURES[sweep.against].title if sweep.against else symbol(sweep.vary[0].name),
        series=series + above,
    )


def _nearest(swept: SweepSnapshot, placed: list[int], value: float) -> int | None:
    """The index in `placed` of the point whose parameter is nearest to `value`. None if that is outside."""
    apart = np.array(swept.sweep.vary[0].values)[placed] - value
    return int(np.abs(apart).argmin()) if placed and apart.min() <= 0 <= apart.max() else None


def _stretches(column: list[Reading], unit: str) -> list[Array]:
    """The stretches of points to join, as indices. No line crosses a missing value or a jump."""
    values = np.array([np.nan if each.status == "terminates" else each.value for each in column], dtype=float)
    low, high = np.minimum(values[1:], values[:-1]), np.maximum(values[1:], values[:-1])
    reach = _JUMP * low if unit == "constant" else low + _RATE_JUMP if unit == "rate" else high
    linked = np.isfinite(high) & (high <= reach)
    return [part for part in np.split(np.arange(len(values)), np.flatnonzero(~linked) + 1) if len(part) > 1]


def _band(readings: list[Reading], unit: str, level: int, count: int, wide: float) -> _Band:
    """The band at this level, counted upwards from 0, among `count` bands."""
    values = np.array([each.value for each in readings], dtype=float)
    missing, infinite = bool(np.isnan(values).any()), bool(np.isinf(values).any())
    edge, row = min(0.02 + 0.03 * count, 0.12), min(0.05 + 0.04 * count, 0.2)
    rows = level + edge, level + 1 - edge
    bottom, top = rows[0] + row * missing, rows[1] - row * infinite
    scale = replace(measure_scale(values, unit, wide=wide), start=bottom, end=top, extent=(bottom, top))
    marks = [(rows[0], "none")] * missing + [(rows[1], "never" if unit == "steps" else "∞")] * infinite
    return _Band(scale, rows, marks)
