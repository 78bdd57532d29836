"""How a reader has chosen to see a chart: on linear or log axes, and zoomed to which part.

A chart's data are stored as positions, and a `Scale` converts between those and the values that they stand
for. A log scale has no place for 0, so zeros are drawn in a row (or column) of their own beside it.

A scale takes the values `low` and `high` to the positions `start` and `end`, and `extent` holds the positions
that belong to it. It is `whole` if its values are whole numbers, and `switchable` if it may be linear or log.
`zero` and `near_zero` are the positions of its rows for zeros. An axis's `finest` is its shortest range,
infinite if it cannot be zoomed. An `upright` series is a vertical marker line, and a note with a `lift` names
a level line.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from drviz.charts.axis import Axis, Interval, Scale
from drviz.charts.chart import Axes, Chart, Note, Series
from drviz.core.arrays import Array

_LOGARITHMIC: dict[Axes, tuple[bool, bool]] = {  # across, and upwards
    "linear": (False, False),
    "log": (False, True),
    "log-log": (True, True),
}
_ZERO_COLUMN, _ZERO_ROW, _MARGIN = 0.1, 0.18, 0.07  # shares of a scale's length


@dataclass(frozen=True)
class ChartView:
    """The axes and zoom that a reader chose for a chart. None leaves a choice to the chart.

    Ranges are in values, not positions, so they outlast a change of the chart.
    """

    axes: Axes | None = None
    steps: Interval | None = None  # the horizontal range of a chart against the step
    across: Interval | None = None  # the horizontal range of any other chart
    upwards: Interval | None = None


def viewed(chart: Chart, view: ChartView) -> Chart:
    """The chart on the view's axes, zoomed to the view's ranges."""
    return zoomed(on_axes(chart, view.axes), view)


def zoomed(chart: Chart, view: ChartView) -> Chart:
    """The part of the chart that the view's ranges ask for. `Plot` finds the new ticks."""
    across = view.steps if chart.by_step else view.across
    if across is not None and chart.x_axis.finest < math.inf:
        chart = replace(chart, x_range=_positions(chart.x_axis, across, chart.x_range), x_ticks=[])
    if view.upwards is not None and chart.y_axis.finest < math.inf:
        chart = replace(chart, y_range=_positions(chart.y_axis, view.upwards, chart.y_range), y_ticks=[])
    return chart


def _positions(axis: Axis, values: Interval, whole: Interval) -> Interval:
    """The positions of a range of values, or the `whole` range if the axis can no longer show them."""
    low, high = sorted(axis.scale.position(np.array(values)).tolist())
    return (low, high) if math.isfinite(high - low) and high - low > 1e-12 * max(-low, high) else whole


def shortest_range(axis: Axis, whole: Interval, shown: Interval) -> float:
    """How far an axis may be zoomed in from the range that is shown, as a length in positions."""
    length = whole[1] - whole[0]
    shortest = max(axis.finest, 1e-6 * length)
    for scale in axis.scales:
        if scale.extent[0] <= shown[1] and shown[0] <= scale.extent[1]:
            middle = float(scale.value(sum(shown) / 2))
            # Two steps stay in view, and the numbers on the axis stay short enough to be read.
            values = (
                max(middle - 1, 0.0) + np.array([0, 2.0]) if scale.whole else middle * np.array([1, 1.001])
            )
            share = 1.0 if scale.whole or scale.log else 1e-5
            shortest = max(shortest, share * float(np.ptp(scale.position(values))))
    return min(shortest, length)


def nearest_height(chart: Chart, x: float, y: float) -> float:
    """The height at x of the curve in view that passes nearest to y, or y itself if none is in view there."""
    heights = []
    for each in () if chart.strips else chart.series:
        if len(each.x) > 1 and not each.upright:
            rising = slice(None) if chart.by_step else np.argsort(each.x)
            heights.append(float(np.interp(x, each.x[rising], each.y[rising], np.nan, np.nan)))
    low, high = chart.y_range
    return min((at for at in heights if low <= at <= high), key=lambda at: abs(at - y), default=y)


def _heights_across(series: Series, across: Interval) -> Array:
    """For each dot and each piece of line within a horizontal range, its lowest and its highest point."""
    x, y, (first, last) = series.x, series.y, across
    inside = y[(first <= x) & (x <= last)]
    ends = np.column_stack([inside, inside])
    if series.width:
        at = np.flatnonzero((np.maximum(x[:-1], x[1:]) >= first) & (np.minimum(x[:-1], x[1:]) <= last))
        xs, ys = (np.column_stack([each[at], each[at + 1]]) for each in (x, y))
        run = np.diff(xs)
        cut = ys + (np.clip(xs, first, last) - xs) * np.diff(ys) / np.where(run == 0, 1.0, run)
        ends = np.vstack([ends, np.sort(cut)])
    return np.asarray(ends[np.isfinite(ends).all(axis=1)])


def shows_nothing(chart: Chart) -> bool:
    """Whether all that the chart plots lies outside its ranges."""
    (first, last), (low, high) = chart.x_range, chart.y_range
    heights = (_heights_across(each, chart.x_range) for each in chart.series if not each.upright)
    return not (
        any(s.left < last and first < s.right and s.bottom < high and low < s.top for s in chart.strips)
        or any(((ends[:, 0] <= high) & (low <= ends[:, 1])).any() for ends in heights)
    )


def fitted_upwards(chart: Chart, view: ChartView) -> Interval | None:
    """The vertical range of values that suits the run at the view's steps. None is the whole axis."""
    if not chart.by_step or view.steps is None:
        return None
    shown = viewed(chart, replace(view, upwards=None))
    curves = (each for each in shown.series if not (each.upright or each.dashed))
    heights = np.vstack([np.empty((0, 2)), *(_heights_across(each, shown.x_range) for each in curves)])
    if not len(heights):
        return None
    scale = shown.y_axis.scale
    low, high = float(heights.min() if scale.log else scale.position(0.0)), float(heights.max())
    if not low < high:
        return None
    low, high = scale.value(np.array([low, high]) + _MARGIN * (high - low) * np.array([-1, 1])).tolist()
    return low, high


def axes_offered(chart: Chart) -> list[Axes]:
    """The linear and log axes that this chart can be switched to. Empty if it cannot be switched."""
    if chart.empty or not any(scale.switchable for scale in chart.y_axis.scales):
        return []
    return ["linear", "log", "log-log"] if chart.x_axis.scale.switchable else ["linear", "log"]


def axes_of(chart: Chart) -> Axes | None:
    """Whether the chart is "linear", "log" or "log-log". None if its scales are some other mixture."""
    upwards = {scale.log for scale in chart.y_axis.scales if scale.switchable}
    return next(
        (name for name, (x, y) in _LOGARITHMIC.items() if x == chart.x_axis.scale.log and upwards == {y}),
        None,
    )


def on_axes(chart: Chart, axes: Axes | None) -> Chart:
    """The whole chart on other axes, by default its best. Rows for ∞ and for missing values stay put."""
    axes = axes or chart.best_axes
    if chart.color_bar_from is not None:  # a `Plot` draws the bar in its margin
        chart = replace(chart, x_range=(chart.x_range[0], chart.color_bar_from))
    if axes not in axes_offered(chart) or axes is None or axes == axes_of(chart):
        return chart
    if chart.by_step and chart.y_axis.scale.log and axes == "linear":
        chart = _from_position_zero(chart)
    if chart.by_step:
        chart = replace(chart, series=[_at_every_step(each, chart.y_axis.scale) for each in chart.series])
    log_across, log_upwards = _LOGARITHMIC[axes]
    for index, scale in enumerate(chart.y_axis.scales):
        if scale.switchable and scale.log != log_upwards:
            chart = _switched_upwards(chart, index)
    if chart.x_axis.scale.switchable and chart.x_axis.scale.log != log_across:
        chart = _switched_across(chart)
    return chart


def _from_position_zero(chart: Chart) -> Chart:
    """Prepares a log chart against the step for a linear scale, which has no rows set aside for zeros.

    Its lowest row moves to the position 0, where floats can tell the smallest values apart.
    """
    old = chart.y_axis.scale
    bottom = min([old.start, *old.near_zero, *([] if old.zero is None else [old.zero])])
    scale = replace(
        old,
        start=old.start - bottom,
        end=old.end - bottom,
        extent=(-math.inf, math.inf),
        zero=0.0 if old.zero is not None or old.near_zero else None,
        near_zero=tuple(row - bottom for row in old.near_zero),
    )
    return replace(
        chart,
        y_axis=Axis([scale], finest=chart.y_axis.finest),
        y_range=(chart.y_range[0] - bottom, chart.y_range[1] - bottom),
        series=[replace(each, y=each.y - bottom) for each in chart.series],
        notes=[replace(each, y=each.y - bottom) for each in chart.notes],
    )


def _at_every_step(series: Series, scale: Scale) -> Series:
    """Gives a sloping two-point line a point at each step, since other axes will bend it."""
    x, y = series.x, series.y
    if len(x) != 2 or not x[1] - x[0] > 1 or y[0] == y[1] or not _belongs(scale, y).all():
        return series
    steps = np.unique(np.concatenate([x, np.arange(math.ceil(x[0]), x[1])]))
    return replace(series, x=steps, y=np.interp(steps, x, y))


def _belongs(scale: Scale, positions: Array) -> Array:
    """Which of the positions lie on the scale or in its row for zero."""
    found = (scale.extent[0] - 1e-9 <= positions) & (positions <= scale.extent[1] + 1e-9)
    return np.asarray(found | (positions == scale.zero))


def _values(scale: Scale, positions: Array) -> Array:
    """The values at these positions, with 0 for those in a row for zeros."""
    return np.where(
        (positions == scale.zero) | np.isin(positions, scale.near_zero), 0.0, scale.value(positions)
    )


def _moved(positions: Array, old: Scale, new: Scale) -> Array:
    """Converts positions from the old scale to the new one. Positions off the old scale stay."""
    return np.where(_belongs(old, positions), new.position(_values(old, positions)), positions)


def _switched(scale: Scale, values: Array, zero_share: float, margin: float) -> Scale:
    """A log scale for a linear one, or the reverse, that holds these values in the same room."""
    positive = values[values > 0]
    low, high = (float(positive.min()), float(positive.max())) if len(positive) else (1.0, 1.0)
    bottom = scale.start if scale.zero is None else scale.zero
    if scale.log:
        extent = bottom, scale.extent[1]
        return replace(
            scale, low=0.0, high=high, log=False, start=bottom, zero=None, near_zero=(), extent=extent
        )
    low = 1.0 if scale.whole else low
    if high < 2 * low:  # so that nearly equal values do not look far apart
        low, high = low if scale.whole else low / 1.5, 2 * low if scale.whole else 1.5 * high
    length, has_zero = scale.end - bottom, bool((values <= 0).any())
    start = bottom + length * (zero_share if has_zero else margin)
    first = bottom if scale.whole or not has_zero else start - length * zero_share / 3
    return replace(
        scale,
        low=low,
        high=high,
        log=True,
        start=start,
        end=scale.end - length * 2 * margin,
        zero=bottom if has_zero else None,
        extent=(first, scale.extent[1]),
    )


def _switched_upwards(chart: Chart, index: int) -> Chart:
    """The chart with one of its vertical scales switched between linear and log."""
    old, scales = chart.y_axis.scales[index], list(chart.y_axis.scales)
    heights = [each.y[each.x <= chart.x_range[1]] for each in chart.series if not each.upright]
    known = np.concatenate([np.empty(0), *heights])
    scales[index] = new = _switched(old, _values(old, known[_belongs(old, known)]), _ZERO_ROW, _MARGIN)
    low, high = chart.y_range
    if new.zero == low:  # dots on the frame would be cut in half
        low -= _MARGIN * (high - low)

    def moved(note: Note) -> Note:
        """The name of a level line goes to its right end, since on a linear axis curves fall at the left."""
        height = float(_moved(np.array(note.y), old, new))
        return (
            replace(note, y=height) if new.log else replace(note, x=chart.x_range[1], y=height, align="right")
        )

    return replace(
        chart,
        y_axis=replace(chart.y_axis, scales=scales),
        y_range=(low, high),
        y_ticks=[],
        series=[each if each.upright else replace(each, y=_moved(each.y, old, new)) for each in chart.series],
        notes=[moved(each) if each.lift else each for each in chart.notes],
    )


def _switched_across(chart: Chart) -> Chart:
    """The chart with its horizontal scale switched between linear and log."""
    old = chart.x_axis.scale
    known = np.concatenate([each.x for each in chart.series])
    inside = known[(known >= (old.start if old.zero is None else old.zero)) & (known <= old.end + 1e-9)]
    new = _switched(old, np.append(_values(old, inside), [old.low, old.high]), _ZERO_COLUMN, 0.0)
    return replace(
        chart,
        x_axis=replace(chart.x_axis, scales=[new]),
        x_ticks=[],
        series=[replace(each, x=_moved(each.x, old, new)) for each in chart.series],
        notes=[replace(each, x=float(_moved(np.array(each.x), old, new))) for each in chart.notes],
    )
