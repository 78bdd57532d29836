"""The layout that charts share: steps on the horizontal axis, and lengths on a vertical log scale.

A run's `floor` is, for each step, the length below which a value is only round-off. A run terminates if it
reaches a fixed point exactly, and fades if it only sinks below the floor.

A `Scale` takes the values low and high, whether it is log, whether its values are whole, the positions of low
and high, and the `extent` of positions that belong to it. It is `switchable` if a reader may choose linear or
log. `zero` and `near_zero` are the positions of its rows for zeros.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.termination import landed
from drviz.charts.axis import Axis, Scale, even_ticks, power_text
from drviz.charts.chart import Chart, Column, Note, Series
from drviz.core.arrays import Array
from drviz.figure.drawing.theme import Theme
from drviz.text import Text, maths, number, plain, styled, to_unicode

# As shares of the log scale's height: how far below it the row for zero lies, and the two margins.
_ZERO_ROW, _BELOW, _ABOVE = 0.3, 0.12, 0.08


def shown_steps(run: MeasuredRun, *others: Array) -> int:
    """The last step on the axis: a little after the run ends and the `others` fall to round-off."""
    last = run.last_useful_step
    if last < run.steps:
        for values in (run.residual, *others):
            if len(above := (values > run.floor).nonzero()[0]):
                last = max(last, int(above[-1]) + 1)
    return min(run.steps, max(last + 2, round(1.1 * last), 5))


def by_step(
    title: str, explanation: str, run: MeasuredRun, summary: list[Text], last: int | None = None
) -> Chart:
    """An empty chart whose horizontal axis counts steps, up to `last` or else to `shown_steps`."""
    steps = max(shown_steps(run) if last is None else last, 1)
    reach = (-0.02 * steps, (1.03 if steps < 10_000 else 1.08) * steps)
    return Chart(
        maths(title),
        explanation,
        summary,
        x_range=reach,
        x_ticks=even_ticks(0, steps, 6 if steps < 10_000 else 4, whole=True),
        x_axis=Axis([Scale(0, steps, whole=True, end=steps, extent=(0, math.inf), switchable=True)]),
    )


def from_zero(chart: Chart, top: float) -> Chart:
    """Gives the chart a linear scale from 0 up to `top`, for values that are never negative."""
    scale = Scale(0.0, top, end=top, extent=(0, math.inf), switchable=True)
    return replace(chart, y_range=(0.0, top), y_ticks=even_ticks(0, top, 3), y_axis=Axis([scale]))


def length_column(name: str, values: Array, floor: Array, ended: int | None = None) -> Column:
    """A table column of lengths, as long as `floor`. Round-off gets a word in place of its digits.

    A zero is called exact from step `ended` on, where the run is known to have terminated.
    """
    values = values[: len(floor)]
    codes = (values <= floor).astype(int)
    if ended is not None:
        codes[ended:][values[ended:] == 0] = 2
    words = "", "below round-off", "exactly 0"
    return Column(name, np.where(codes == 1, np.nan, values), codes, words, floor=floor)


def on_log_scale(
    chart: Chart,
    curves: list[tuple[Array, str]],
    run: MeasuredRun,
    theme: Theme,
    ends: bool = True,
    reaching: float = 0.0,
    names: Sequence[str] = (),
) -> Chart:
    """Plots lengths, each with its colour, on a log scale that also holds the value `reaching`.

    Round-off is left out. With `ends`, the chart shows how the run ends: an exact zero, which a log scale
    lacks, gets a row of its own at the bottom. Several curves need `names`; one has the chart's title.
    """
    last = min(run.steps, int(chart.x_range[1]))
    steps, ended = np.arange(last + 1.0), run.terminated_at if ends else None
    floor = run.floor[: last + 1]
    logs = [
        np.log10(np.where(values[: last + 1] > floor, values[: last + 1], np.nan)) for values, _ in curves
    ]
    known = np.concatenate([*logs, np.log10([reaching or np.nan])])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (-1.0, 0.0)
    low, high = np.floor(low), max(np.ceil(high), np.floor(low) + 1)
    every = int(np.ceil((high - low) / 3))
    ticks = [(float(at), power_text(at)) for at in range(int(high), int(low) - 1, -every)]
    series = [
        Series(steps, heights, color, dots=last <= 60)
        for heights, (_, color) in zip(logs, curves, strict=True)
    ]
    span, notes = high - low, []
    bottom = low - 0.06 * span
    scale = Scale(10**low, 10**high, True, False, low, high, (bottom, math.inf), switchable=True)
    if ended is not None:
        zero = low - _ZERO_ROW * span
        bottom = zero - _BELOW * span
        ticks.append((zero, "0"))
        scale = replace(scale, zero=zero)
        if ended:
            series.append(
                Series(
                    steps[ended - 1 : ended + 1],
                    np.array([logs[0][ended - 1], zero]),
                    curves[0][1],
                    1.1,
                    dashed=True,
                )
            )
        series.append(Series(steps[[ended, -1]], np.full(2, zero), theme.fixed, 2.6))
        series.append(Series(steps[[ended]], np.full(1, zero), theme.fixed, 0, dots=True))
    elif ends and run.faded_at is not None and not _at_zero(curves[0][0], run)[run.faded_at]:
        series.append(
            Series(steps[[run.faded_at] * 2], np.array([bottom, high]), theme.faint, 1.0, dashed=True)
        )
        notes.append(
            Note(
                run.faded_at,
                high - 0.25 * span,
                plain("round-off"),
                theme.faint,
                "left" if run.faded_at < 0.7 * last else "right",
            )
        )

    def columns() -> list[Column]:
        """The curves' numbers as table columns, for reading off and copying."""
        named = zip(names or [to_unicode(chart.title)], curves, strict=True)
        return [length_column(name, values, floor, ended) for name, (values, _) in named]

    chart = replace(chart, y_range=(bottom, high + _ABOVE * span), y_ticks=ticks, y_axis=Axis([scale]))
    return replace(chart, series=series, notes=notes, columns=columns)


def length_at(values: Array, run: MeasuredRun, k: int, theme: Theme, color: str = "") -> Text:
    """The heading's text for a length at step k: its value, exactly 0, or "below round-off"."""
    if (ended := run.terminated_at) is not None and k >= ended and not values[k]:
        return styled(maths(f"  = 0 exactly at $k = {k}$"), theme.legible(theme.fixed))
    told = f"= ${number(values[k])}$" if values[k] > run.floor[k] else "is below round-off"
    return styled(maths(f"  {told} at $k = {k}$"), color or theme.iterate)


def with_line(chart: Chart, run: MeasuredRun, k: int, height: float, factor: float, color: str) -> Chart:
    """Adds to a log chart a dashed line through (k, height) that falls by the factor each step."""
    slope = np.log10(max(factor, 1e-300))
    lowest, highest = chart.y_range
    if run.terminated_at is not None:  # the row for zero is no part of the log scale
        lowest += (highest - lowest) * (_ZERO_ROW + _BELOW) / (1 + _ZERO_ROW + _BELOW + _ABOVE)
    last = min(run.steps, chart.x_range[1], k + (lowest - np.log10(height)) / slope if slope < 0 else np.inf)
    ends = np.array([k, max(last, k)], dtype=float)
    return replace(
        chart,
        series=[Series(ends, np.log10(height) + slope * (ends - k), color, 1.4, dashed=True), *chart.series],
    )


def _at_zero(values: Array, run: MeasuredRun) -> Array:
    """For each step, whether the length has jumped to zero, as far as round-off can tell."""
    found = landed(values, run.floor)
    if (ended := run.terminated_at) is not None:
        found[ended:] = values[ended : len(found)] <= run.floor[ended:]
        # The distance of a step's projection may reach zero one step before the iterate's does.
        if ended and found[ended] and values[ended - 1] <= run.floor[ended - 1]:
            found[ended - 1] |= ended == 1 or values[ended - 2] > run.floor[ended - 2]
    return found


def with_jump_to_zero(chart: Chart, values: Array, run: MeasuredRun, theme: Theme) -> Chart:
    """Adds a "≈ 0" row if the run's curve jumps below round-off without being proved to terminate."""
    if run.terminated_at is not None:
        return chart
    zeros = _at_zero(values, run)
    # A run that fades must do so by a jump. In any other run, a jump at any step counts.
    if not (zeros.any() if run.faded_at is None else zeros[run.faded_at]):
        return chart
    own = [each for each in chart.series if each.color == theme.iterate]
    marked = _with_zero_row(replace(chart, series=own), [zeros], ["●"])
    return replace(marked, series=[each for each in chart.series if each not in own] + list(marked.series))


def falling_lengths(
    chart: Chart,
    curves: list[tuple[Array, str]],
    signs: list[str],
    run: MeasuredRun,
    theme: Theme,
    names: Sequence[str] = (),
) -> Chart:
    """Plots lengths on a log scale, with the markers `signs`. A curve that jumps to zero gets its own row.

    A curve that only shrinks gradually ends at a level line, which is marked "round-off".
    """
    last = min(run.steps, int(chart.x_range[1]))
    zeros, floor = [_at_zero(values, run) for values, _ in curves], float(run.floor[last])
    fades = any(each[last] <= floor and not zero[last] for (each, _), zero in zip(curves, zeros, strict=True))
    chart = on_log_scale(chart, curves, run, theme, ends=False, reaching=floor * fades, names=names)
    chart = _with_zero_row(chart, zeros, signs)
    if not (fades and floor):
        return chart
    level = float(np.log10(floor))
    line = Series(np.array([0.0, last]), np.full(2, level), theme.faint, 1.0, dashed=True)
    note = Note(0, level, plain("round-off"), theme.faint, lift=8)
    return replace(chart, series=[*chart.series, line], notes=[note])


def _with_zero_row(chart: Chart, zeros: list[Array], signs: list[str]) -> Chart:
    """Marks each curve with its sign, and draws its steps at zero in a row below the log scale."""
    low, high = chart.y_range
    zero, every = low - 0.2 * (high - low), 1 + len(chart.series[0].x) // 62
    levels = tuple(zero - 0.035 * index * (high - low) for index in range(len(signs)))
    curves, rows = [], []
    for curve, at_zero, sign, level in zip(chart.series, zeros, signs, levels, strict=True):
        sampled = Series(curve.x[::every], curve.y[::every], curve.color, 0, dots=True, marker=sign)
        curves += [replace(curve, dots=False), sampled]
        if (gone := at_zero[: len(curve.x)]).any():
            heights = np.where(gone, level, curve.y)
            turns = np.flatnonzero(gone[1:] != gone[:-1])[:40, None] + np.array([0, 1, 1])
            drops = (heights[turns] * [1, 1, np.nan]).ravel()
            row = np.where(gone, heights, np.nan)
            rows += [replace(curve, y=row, dots=False), replace(sampled, y=row[::every])]
            if len(turns):
                rows.append(Series(curve.x[turns].ravel(), drops, curve.color, 1.1, dashed=True))
    if not rows:
        return replace(chart, series=curves)
    return replace(
        chart,
        series=curves + rows,
        y_range=(zero - (0.04 + 0.035 * len(signs)) * (high - low), high),
        y_ticks=[*chart.y_ticks, (zero, "≈ 0")],
        y_axis=Axis([replace(chart.y_axis.scale, near_zero=levels)], [(zero, "≈ 0")]),
    )
