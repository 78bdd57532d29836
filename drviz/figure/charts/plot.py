"""A chart laid out in pixels, as shapes. The window and the exports share it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from drviz.arrays import Array
from drviz.figure.charts.chart import Chart, Series, bends, thinned
from drviz.figure.drawing.lettering import text_width, wrapped
from drviz.figure.drawing.markers import markers
from drviz.figure.drawing.shapes import Cells, Curve, Fill, Group, Label, Lines, Shape
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.solids.clipping import joined
from drviz.markup import Text, maths, plain, styled

_TYPE = 11.0
_NAME_ROW = 14.0  # the height of a row of its own for the name of the horizontal axis


@dataclass(frozen=True, eq=False)
class Plot:
    """The box inside the axes."""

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
        """Below `top` in a panel of that size. None if there is nothing to plot, or no room."""
        names = [text_width(plain(name), _TYPE) + 13 for _, name in chart.y_ticks]
        left = max([38.0 if named_below else text_width(maths(chart.x_name), _TYPE) + 14, *names])
        size = width - left - 10, height - top - 25 - _NAME_ROW * named_below
        return None if chart.empty or min(size) < 12 else Plot(chart, left, top + 5, *size, named_below)

    def place(self, x: Array | float, y: Array | float) -> Array:
        """In the box's own pixels."""
        found = np.empty((*np.broadcast(x, y).shape, 2))
        found[..., 0], found[..., 1] = self._pixel(x, y)
        return found

    def _pixel(self, x: Any, y: Any) -> tuple[Any, Any]:
        (x0, x1), (y0, y1) = self.chart.x_range, self.chart.y_range
        return (x - x0) / (x1 - x0) * self.width, (y1 - y) / (y1 - y0) * self.height

    def x_at(self, pixel: float) -> float:
        x0, x1 = self.chart.x_range
        return x0 + (x1 - x0) * min(max((pixel - self.left) / self.width, 0), 1)

    def row_at(self, pixel: float) -> int | None:
        """Which of the chart's rows lies at this height."""
        share = (pixel - self.top) / self.height
        return int(share * len(self.chart.rows)) if self.chart.rows and 0 <= share < 1 else None

    @property
    def axes_key(self) -> object:
        """Equal for plots whose axes look the same."""
        chart, box = self.chart, (self.left, self.top, self.width, self.height, self.named_below)
        ticks = chart.x_ticks, chart.y_ticks, chart.x_name, bool(chart.strips)
        return box, ticks, chart.x_range, chart.y_range

    def axes(self, theme: Theme) -> list[Shape]:
        chart, right, bottom = self.chart, self.left + self.width, self.top + self.height
        (x0, x1), (y0, y1) = chart.x_range, chart.y_range
        shapes: list[Shape] = []
        levels, last = [], np.inf
        for y, name in sorted(chart.y_ticks):
            level = self.top + (y1 - y) / (y1 - y0) * self.height
            levels.append([[self.left, level], [right, level]])
            if last - level >= 10:
                shapes.append(Label(self.left - 5, level, plain(name), theme.faint, _TYPE, "right"))
                last = level
        if levels and not chart.strips:
            shapes.append(Lines(np.array(levels), theme.grid))
        for x, name in chart.x_ticks:
            at = self.left + (x - x0) / (x1 - x0) * self.width
            at = min(at, right + 8 - text_width(plain(name), _TYPE) / 2)
            shapes.append(Label(at, bottom + 11, plain(name), theme.faint, _TYPE))
        title = maths(chart.x_name)
        shapes.append(
            Label(self.left + self.width / 2, bottom + 11 + _NAME_ROW, title, theme.faint, _TYPE)
            if self.named_below
            else Label(self.left - 7, bottom + 11, title, theme.faint, _TYPE, "right")
        )
        frame = np.array([[self.left, self.top], [self.left, bottom], [right, bottom]])
        return [*shapes, Lines(joined(frame), mix(theme.grid, theme.faint, 0.6))]

    def contents(self) -> Group:
        inside: list[Shape] = []
        for strip in self.chart.strips:
            (left, top), (right, bottom) = (
                self._pixel(strip.left, strip.top),
                self._pixel(strip.right, strip.bottom),
            )
            rows, columns = strip.indices.shape
            frame = np.array([[left, top], [(right - left) / columns, 0], [0, (bottom - top) / rows]])
            inside.append(Cells(strip.indices, strip.palette, *frame))
        for series in self.chart.series:
            inside += self._drawn(series)
        for note in self.chart.notes:
            x, y = self.place(note.x, note.y)
            x += {"left": 4, "center": 0, "right": -4}[note.align]
            inside.append(Label(x, y - note.lift, note.text, note.color, _TYPE, note.align))
        return Group(self.left, self.top, self.width, self.height, inside)

    def _drawn(self, series: Series) -> list[Shape]:
        x, y = series.x, series.y
        rising = len(x) > 2 and np.count_nonzero(x[1:] > x[:-1]) == len(x) - 1
        if rising:  # what lies past the axis must not take up the points that thinning allows
            shown = int(x.searchsorted(self.chart.x_range[1])) + 1
            x, y = thinned(x[:shown], y[:shown])
        points = self.place(x, y)
        unbroken = np.count_nonzero(np.isfinite(points)) == points.size
        shapes: list[Shape] = []
        if series.width > 5:  # a bar
            corners = np.vstack([points, points[::-1]]) + np.outer([1, 1, -1, -1], [0, series.width / 2])
            shapes.append(Fill([corners], series.color, smooth=True))
        elif series.dashed and len(x) > 2 and unbroken:  # each segment would begin a dash
            shapes.append(Curve(points, series.color, series.width, dashed=True))
        elif series.width:
            segments = joined(points[bends(points, 0.1)] if rising else points)
            if not unbroken:
                segments = segments[np.isfinite(segments).all(axis=(1, 2))]
            shapes.append(Lines(segments, series.color, series.width, dashed=series.dashed))
        if series.dots:
            shapes.append(
                markers(
                    points if unbroken else points[np.isfinite(y)], series.color, series.radius, series.marker
                )
            )
        return shapes

    def cursor(self, step: float, theme: Theme, alpha: float = 0.6) -> Lines:
        """Past the end of the axis it waits at the edge, dashed."""
        x0, x1 = self.chart.x_range
        at = self.left + min((step - x0) / (x1 - x0), 1) * self.width
        ends = np.array([[[at, self.top], [at, self.top + self.height]]])
        return Lines(ends, theme.ink, 1.2, alpha, dashed=step > x1)

    def around_row(self, row: int, theme: Theme) -> Fill:
        tall = self.height / len(self.chart.rows)
        top, right = self.top + row * tall, self.left + self.width
        corners = np.array([[2, top], [right, top], [right, top + tall], [2, top + tall]])
        return Fill([corners], theme.ink, 0.1)


def _summary_lines(chart: Chart, width: float) -> list[Text]:
    """A line that is only a little too long is set smaller instead."""
    return [line for text in chart.summary for line in wrapped(text, 11.5, 1.2 * (width - 20))]


def heading_height(chart: Chart, width: float) -> float:
    return 26.0 + 15 * len(_summary_lines(chart, width))


def chart_shapes(chart: Chart, step: float | None, width: float, height: float, theme: Theme) -> list[Shape]:
    """A whole panel, for a file. Without a step, it marks none."""
    heading = styled(chart.title, bold=True) + (() if step is None else chart.reading(int(step)))
    shapes: list[Shape] = [Label(10, 14, heading, theme.ink, 13, "left", room=width - 20)]
    top = 26.0
    for line in _summary_lines(chart, width):
        shapes.append(Label(10, top + 7, line, theme.ink, 11.5, "left", room=width - 20))
        top += 15
    if plot := Plot.within(chart, top, width, height, named_below=height - top >= 150):
        shapes += [*plot.axes(theme), plot.contents()]
        shapes += [plot.cursor(step, theme)] if chart.by_step and step is not None else []
    return shapes
