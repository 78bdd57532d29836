"""A chart laid out in pixels, as shapes. In the window, pyqtgraph draws the axes.

A chart holds series (lines or dots), notes (labels) and strips (blocks of coloured cells). It is `by_step` if
its horizontal axis counts steps, and its `reading(k)` is the text of its value at step k. A note's `lift` is
its height above the level line that it names, or 0.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from drviz.charts.axis import Ticks
from drviz.charts.chart import Chart, Note, Series, Strip, bends, sampled_columns, thinned
from drviz.core.arrays import Array
from drviz.figure.drawing.clipping import chains, joined, within_ball
from drviz.figure.drawing.label_layout import text_width, wrapped
from drviz.figure.drawing.markers import markers
from drviz.figure.drawing.shapes import Cells, Curve, Fill, Group, Label, Lines, Shape
from drviz.figure.drawing.theme import Theme, mix
from drviz.text import Text, maths, plain, styled

TICK_TYPE = 11.0  # the size of the type on and in the axes
_NAME_ROW = 14.0  # the height of a row of its own for the name of the horizontal axis
_COLOR_BAR = 64.0  # the width of a colour bar with its numbers
_SMALL = 600.0, 240.0  # the width and the height up to which a chart's own ticks are enough
_BEYOND = 12.0  # how far outside the box a mark may lie and still reach into it


@dataclass(frozen=True, eq=False)
class Plot:
    """A chart with the pixel rectangle, inside its axes, in which it is drawn."""

    chart: Chart
    left: float
    top: float
    width: float
    height: float
    named_below: bool  # or else the axis is named before its first number, which costs no height

    @staticmethod
    def within(
        chart: Chart, top: float, width: float, height: float, named_below: bool = False
    ) -> "Plot | None":
        """Lays the chart out below `top` in a panel of that size. None if there is no room or no data."""
        tall = height - top - 25 - _NAME_ROW * named_below
        if chart.empty or tall < 12:
            return None
        y_ticks = chart.y_ticks
        if not y_ticks or tall > _SMALL[1]:
            y_ticks = chart.y_axis.ticks(chart.y_range, tall, 48, 12)
        names = [text_width(plain(name), TICK_TYPE) + 13 for _, name in y_ticks]
        left = max([38.0 if named_below else text_width(maths(chart.x_name), TICK_TYPE) + 14, *names])
        wide = width - left - (10 if chart.color_bar_from is None else _COLOR_BAR)
        if wide < 12:
            return None
        x_ticks = chart.x_ticks if chart.x_ticks and wide <= _SMALL[0] else _ticks_across(chart, wide)
        return Plot(replace(chart, x_ticks=x_ticks, y_ticks=y_ticks), left, top + 5, wide, tall, named_below)

    def place(self, x: Array | float, y: Array | float) -> Array:
        """Positions on the axes as pixels, counted from the box's top left corner."""
        found = np.empty((*np.broadcast(x, y).shape, 2))
        found[..., 0], found[..., 1] = self._pixel(x, y)
        return found

    def _pixel(self, x: Any, y: Any) -> tuple[Any, Any]:
        (x0, x1), (y0, y1) = self.chart.x_range, self.chart.y_range
        return (x - x0) / (x1 - x0) * self.width, (y1 - y) / (y1 - y0) * self.height

    def y_ticks(self) -> Ticks:
        """The vertical axis's ticks. A name that would touch the one below it is left out."""
        ticks, last = [], np.inf
        for y, name in sorted(self.chart.y_ticks):
            level = self._pixel(0.0, y)[1]
            ticks.append((y, name if last - level >= 10 else ""))
            last = level if ticks[-1][1] else last
        return ticks

    def axes(self, theme: Theme) -> list[Shape]:
        """The shapes of the axes: tick labels, grid lines, frame and the horizontal axis's name."""
        chart, right, bottom = self.chart, self.left + self.width, self.top + self.height
        levels = [(self.top + self._pixel(0.0, y)[1], name) for y, name in self.y_ticks()]
        shapes: list[Shape] = [
            Label(self.left - 5, level, plain(name), theme.faint, TICK_TYPE, "right")
            for level, name in levels
            if name
        ]
        if levels and not chart.strips:
            shapes.append(Lines(np.array([[[self.left, y], [right, y]] for y, _ in levels]), theme.grid))
        for x, name in chart.x_ticks:
            at = min(self.left + self._pixel(x, 0.0)[0], right + 8 - text_width(plain(name), TICK_TYPE) / 2)
            shapes.append(Label(at, bottom + 11, plain(name), theme.faint, TICK_TYPE))
        frame = np.array([[self.left, self.top], [self.left, bottom], [right, bottom]])
        return [*shapes, self.axis_name(theme), Lines(joined(frame), frame_color(theme))]

    def axis_name(self, theme: Theme) -> Label:
        """The label that names the horizontal axis: below its numbers, or to their left."""
        name, level = maths(self.chart.x_name), self.top + self.height + 11
        if self.named_below:
            return Label(self.left + self.width / 2, level + _NAME_ROW, name, theme.faint, TICK_TYPE)
        return Label(self.left - 7, level, name, theme.faint, TICK_TYPE, "right")

    def contents(self) -> list[Shape]:
        """All that the chart plots, and beside it the colour bar, which no zoom moves."""
        chart = self.chart
        edge = np.inf if chart.color_bar_from is None else chart.color_bar_from
        inside: list[Shape] = []
        for strip in chart.strips:
            inside += self._cells(strip) if strip.left < edge else []
        for series in chart.series:
            inside += self._drawn(series)
        for note in chart.notes:
            inside += self._note(note) if note.x < edge else []
        shapes: list[Shape] = [Group(self.left, self.top, self.width, self.height, inside)]
        for bar in (strip for strip in chart.strips if strip.left >= edge):
            shapes += self._color_bar(bar, [note for note in chart.notes if note.x >= edge])
        return shapes

    def message(self, lines: Sequence[str], theme: Theme) -> list[Shape]:
        """Lines of text in the middle of the box."""
        x, y = self.left + self.width / 2, self.top + self.height / 2 - 7.5 * (len(lines) - 1)
        return [
            Label(x, y + 15 * index, plain(line), theme.ink, TICK_TYPE, room=self.width - 8)
            for index, line in enumerate(lines)
        ]

    def _color_bar(self, bar: Strip, numbers: list[Note]) -> list[Shape]:
        """The shapes of the colour bar and its numbers, in the margin to the right of the box."""
        left, top, tall = self.left + self.width + 10, self.top + 6, self.height - 12
        frame = np.array([[left, top], [10, 0], [0, tall / len(bar.indices)]])
        shapes: list[Shape] = [Cells(bar.indices, bar.palette, *frame)]
        for note in numbers:
            level = top + tall * (bar.top - note.y) / (bar.top - bar.bottom)
            shapes.append(Label(left + 14, level, note.text, note.color, TICK_TYPE, "left", room=39))
        return shapes

    def _cells(self, strip: Strip) -> list[Shape]:
        """The strip's cells that are in view."""
        cells = strip.indices if strip.all_columns is None else strip.all_columns
        left, top = self._pixel(strip.left, strip.top)
        right, bottom = self._pixel(strip.right, strip.bottom)
        rows, top, tall = _in_view(cells.shape[0], top, bottom, self.height)
        columns, left, wide = _in_view(cells.shape[1], left, right, self.width)
        if not (shown := sampled_columns(cells[rows, columns])).size:
            return []
        frame = np.array([[left, top], [wide / shown.shape[1], 0], [0, tall / shown.shape[0]]])
        return [Cells(shown, strip.palette, *frame)]

    def _note(self, note: Note) -> list[Shape]:
        """The note's label, slid along the line that it names to stay in view. Empty if out of view."""
        x, y = self._pixel(note.x, note.y)
        if note.lift and self.chart.by_step and not 0 <= x <= self.width:
            # It goes to the middle of what is seen of its line. At the edge it would seem to name the cursor.
            lines = [each.x for each in self.chart.series if len(each.y) == 2 and (each.y == note.y).all()]
            ends = np.clip(self._pixel(np.ravel(lines), 0.0)[0], 0, self.width)
            if not lines or np.ptp(ends) < text_width(note.text, TICK_TYPE):
                return []
            x, note = float(ends.min() + ends.max()) / 2, replace(note, align="center")
        elif note.lift:
            x = min(max(x, 0), self.width)
        elif not 0 <= y <= self.height:
            y = min(max(y, 9), self.height - 9)
        if not (-_BEYOND <= x <= self.width + _BEYOND and -_BEYOND <= y <= self.height + _BEYOND):
            return []
        x += {"left": 4, "center": 0, "right": -4}[note.align]
        return [Label(x, y - note.lift, note.text, note.color, TICK_TYPE, note.align)]

    def _thinned(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The points in view and one on each side, thinned to about one a pixel. x must be increasing."""
        first, last = x.searchsorted(self.chart.x_range).tolist()
        x, y = (each[max(first - 1, 0) : last + 1] for each in (x, y))
        most = max(600, int(self.width))
        if len(x) <= most or not self.chart.x_axis.scale.log:
            return thinned(x, y, most)
        # The points crowd towards the right, so each stretch of the axis gets its own share of them.
        cuts = [0, *x.searchsorted(np.linspace(x[0], x[-1], 21)[1:-1]).tolist(), len(x)]
        parts = [thinned(x[start:end], y[start:end], most // 10) for start, end in pairwise(cuts)]
        return np.concatenate([x for x, _ in parts]), np.concatenate([y for _, y in parts])

    def _drawn(self, series: Series) -> list[Shape]:
        """The shapes of one series: its line, its dots, or both."""
        x, y = series.x, series.y
        rising = len(x) > 2 and np.count_nonzero(x[1:] > x[:-1]) == len(x) - 1
        points = self.place(*self._thinned(x, y) if rising else (x, y))
        middle = np.array([self.width, self.height]) / 2
        near = (np.abs(points - middle) <= middle + _BEYOND).all(axis=1)
        shapes: list[Shape] = []
        if series.width:
            segments = joined(points[bends(points, 0.1)] if rising and not series.dashed else points)
            if not near.all():  # a far end would overflow TeX's numbers, and take for ever to dash
                segments = segments[np.isfinite(segments).all(axis=(1, 2))]
                segments = within_ball(segments - middle, math.hypot(*middle) + _BEYOND) + middle
            shapes += _stroke(series, segments)
        if series.dots:
            shapes.append(markers(points[near], series.color, series.radius, series.marker))
        return shapes

    def cursor(self, step: float, theme: Theme) -> Lines:
        """The line at the present step. If that is out of view, it waits at the edge, dashed."""
        wanted = self._pixel(float(self.chart.x_axis.scale.position(step)), 0.0)[0]
        at = self.left + min(max(wanted, 0), self.width)
        ends = np.array([[[at, self.top], [at, self.top + self.height]]])
        return Lines(ends, theme.ink, 1.2, 0.6, dashed=not 0 <= wanted <= self.width)


def frame_color(theme: Theme) -> str:
    return mix(theme.grid, theme.faint, 0.6)


def _ticks_across(chart: Chart, width: float) -> Ticks:
    """Ticks for the horizontal axis, as many as have room for their names."""
    low, high = chart.x_range
    ticks = chart.x_axis.ticks(chart.x_range, width, 55, 26)
    widest = max((text_width(plain(name), TICK_TYPE) for _, name in ticks), default=0.0)
    if widest > 40:
        ticks = chart.x_axis.ticks(chart.x_range, width, widest + 15, widest)
    kept, free_from = [], -np.inf
    for at, name in sorted(ticks):
        middle, half = (at - low) / (high - low) * width, text_width(plain(name), TICK_TYPE) / 2
        if middle - half >= max(free_from, -5) and middle + half <= width + 10:
            kept.append((at, name))
            free_from = middle + half + 6
    return kept


def _in_view(count: int, start: float, end: float, room: float) -> tuple[slice, float, float]:
    """Which of `count` cells, from pixel `start` to `end`, lie in [0, room]: a slice, its start and size."""
    size = (end - start) / count
    first, last = (
        min(max(at, 0), count) for at in (math.floor(-start / size), math.ceil((room - start) / size))
    )
    return slice(first, last), start + first * size, (last - first) * size


def _stroke(series: Series, segments: Array) -> list[Shape]:
    """The shapes of a series' line: a bar if it is one thick segment, and otherwise solid or dashed lines."""
    if series.width > 5 and len(segments) == 1:  # a bar
        corners = np.vstack([segments[0], segments[0, ::-1]]) + np.outer(
            [1, 1, -1, -1], [0, series.width / 2]
        )
        return [Fill([corners], series.color, smooth=True)]
    if series.dashed and len(segments) > 1:  # drawn apart, each segment would begin a dash
        return [Curve(path, series.color, series.width, dashed=True) for path in chains(segments)]
    return [Lines(segments, series.color, series.width, dashed=series.dashed)]


def _summary_lines(chart: Chart, width: float) -> list[Text]:
    """The chart's summary, wrapped. A line that is only a little too long is set smaller instead."""
    return [line for text in chart.summary for line in wrapped(text, 11.5, 1.2 * (width - 20))]


def heading_height(chart: Chart, width: float) -> float:
    """The height in pixels of the title and the wrapped summary, in a panel of this width."""
    return 26.0 + 15 * len(_summary_lines(chart, width))


def chart_shapes(chart: Chart, step: float | None, width: float, height: float, theme: Theme) -> list[Shape]:
    """The shapes of a whole panel, for an export. If `step` is None, no step is marked."""
    heading = styled(chart.title, bold=True) + (() if step is None else chart.reading(int(step)))
    shapes: list[Shape] = [Label(10, 14, heading, theme.ink, 13, "left", room=width - 20)]
    top = 26.0
    for line in _summary_lines(chart, width):
        shapes.append(Label(10, top + 7, line, theme.ink, 11.5, "left", room=width - 20))
        top += 15
    if plot := Plot.within(chart, top, width, height, named_below=height - top >= 150):
        shapes += [*plot.axes(theme), *plot.contents()]
        shapes += [plot.cursor(step, theme)] if chart.by_step and step is not None else []
    return shapes
