"""A panel's content as plain data. The window shows it with pyqtgraph; files get it as shapes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from drviz.arrays import Array
from drviz.figure.drawing.camera import round_step
from drviz.figure.drawing.lettering import text_width, wrapped
from drviz.figure.drawing.markers import markers
from drviz.figure.drawing.shapes import Align, Cells, Fill, Group, Label, Lines, Shape
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.solids.clipping import joined
from drviz.markup import Text, plain, styled

Ticks = list[tuple[float, str]]


@dataclass(frozen=True, eq=False)
class Series:
    """Heights are as plotted: logarithms, on a log scale. Not-a-number breaks the line."""

    x: Array
    y: Array
    color: str
    width: float = 1.8
    dashed: bool = False
    dots: bool = False
    marker: str = "●"


@dataclass(frozen=True)
class Note:
    x: float
    y: float
    text: Text
    color: str
    align: Align = "left"
    lift: float = 0.0  # pixels, so that it keeps to its line however tall the panel is


@dataclass(frozen=True, eq=False)
class Strip:
    """Coloured cells that fill left ≤ x ≤ right and bottom ≤ y ≤ top, the first row on top."""

    indices: Array
    palette: Sequence[str]
    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class Chart:
    title: Text
    explanation: str  # one sentence, with mathematics
    summary: Sequence[Text]
    reading: Callable[[int], Text] = lambda k: ()  # the value at a step
    x_range: tuple[float, float] = (0.0, 1.0)
    y_range: tuple[float, float] = (0.0, 1.0)
    x_ticks: Ticks = field(default_factory=list)
    y_ticks: Ticks = field(default_factory=list)
    series: Sequence[Series] = ()
    notes: Sequence[Note] = ()
    strips: Sequence[Strip] = ()
    by_step: bool = True  # its horizontal axis is the timeline

    @property
    def empty(self) -> bool:
        return not (self.series or self.strips)


def even_ticks(low: float, high: float, most: int, whole: bool = False) -> Ticks:
    step = round_step(max((high - low) / most, 1.0 if whole else 1e-300))
    places = step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)
    return [
        (float(at), (f"{at + 0.0:.0f}" if whole else f"{at + 0.0:.5g}").replace("-", "−")) for at in places
    ]


def thinned(x: Array, y: Array, most: int = 600) -> tuple[Array, Array]:
    """Keeps the lowest and the highest point of each stretch, so that no peak is lost."""
    if len(x) <= most:
        return x, y
    size = -(-2 * len(x) // most)
    blocks = np.append(y, np.full(-len(y) % size, np.nan)).reshape(-1, size)
    lowest, highest = (
        np.nan_to_num(blocks, nan=np.inf).argmin(axis=1),
        np.nan_to_num(blocks, nan=-np.inf).argmax(axis=1),
    )
    starts = size * np.arange(len(blocks))
    kept = np.unique(np.concatenate([starts + lowest, starts + highest, [0, len(x) - 1]]))
    return x[kept], y[kept]


def bends(x: Array, y: Array, tolerance: float) -> tuple[Array, Array]:
    """Of points at even steps, keeps every eighth, and all those that a chord would miss by the tolerance."""
    if len(x) <= 64:
        return x, y
    kept = np.arange(len(x)) % 8 == 0
    kept[-1] = True
    missed = ~(np.abs(np.interp(x, x[kept], y[kept]) - y) <= tolerance)
    stretch = np.arange(len(x)) // 8
    kept |= np.bincount(stretch, missed)[stretch] > 0
    return x[kept], y[kept]


def tick_room(chart: Chart) -> float:
    return max([34.0] + [text_width(plain(name), 11) + 9 for _, name in chart.y_ticks])


def _summary_lines(chart: Chart, width: float) -> list[Text]:
    """A line that is only a little too long is set smaller instead."""
    return [line for text in chart.summary for line in wrapped(text, 11.5, 1.2 * (width - 20))]


def heading_height(chart: Chart, width: float) -> float:
    return 26.0 + 15 * len(_summary_lines(chart, width))


def chart_shapes(chart: Chart, step: float, width: float, height: float, theme: Theme) -> list[Shape]:
    heading = styled(chart.title, bold=True) + chart.reading(int(step))
    shapes: list[Shape] = [Label(10, 14, heading, theme.ink, 13, "left", room=width - 20)]
    top = 26.0
    for line in _summary_lines(chart, width):
        shapes.append(Label(10, top + 7, line, theme.ink, 11.5, "left", room=width - 20))
        top += 15
    left = 4 + tick_room(chart)
    size = np.array([width - left - 10, height - top - 26])
    if chart.empty or size.min() < 12:
        return shapes
    top += 5
    (x0, x1), (y0, y1) = chart.x_range, chart.y_range

    def place(x: Array | float, y: Array | float) -> Array:
        across, down = (x - x0) / (x1 - x0) * size[0], (y1 - y) / (y1 - y0) * size[1]
        return np.stack(np.broadcast_arrays(across, down), axis=-1)

    inside: list[Shape] = []
    last = np.inf
    for y, name in sorted(chart.y_ticks):
        level = (y1 - y) / (y1 - y0) * size[1]
        if not chart.strips:
            inside.append(Lines(np.array([[[0, level], [size[0], level]]]), theme.grid))
        if last - level >= 10:
            shapes.append(Label(left - 5, top + level, plain(name), theme.faint, 11, "right"))
            last = level
    for x, name in chart.x_ticks:
        at = min(left + (x - x0) / (x1 - x0) * size[0], width - 2 - text_width(plain(name), 11) / 2)
        shapes.append(Label(at, top + size[1] + 10, plain(name), theme.faint, 11))
    for strip in chart.strips:
        corner = place(strip.left, strip.top)
        cell = (place(strip.right, strip.bottom) - corner) / strip.indices.shape[::-1]
        inside.append(Cells(strip.indices, strip.palette, corner, cell * [1, 0], cell * [0, 1]))
    for series in chart.series:
        points = place(*thinned(series.x, series.y))
        if series.width > 5:  # a bar
            corners = np.vstack([points, points[::-1]]) + np.outer([1, 1, -1, -1], [0, series.width / 2])
            inside.append(Fill([corners], series.color, smooth=True))
        elif series.width:
            segments = joined(points)
            segments = segments[np.isfinite(segments).all(axis=(1, 2))]
            inside.append(Lines(segments, series.color, series.width, dashed=series.dashed))
        if series.dots:
            inside.append(markers(points[np.isfinite(points).all(axis=1)], series.color, 2.2, series.marker))
    for note in chart.notes:
        x, y = place(note.x, note.y)
        inside.append(
            Label(
                x + {"left": 4, "center": 0, "right": -4}[note.align],
                y - note.lift,
                note.text,
                note.color,
                11,
                note.align,
            )
        )
    if chart.by_step:
        inside.append(Lines(place(step, np.array([y0, y1]))[None], theme.ink, 1.2, 0.6))
    frame = np.array([[0, 0], [0, size[1]], size]) + np.array([left, top])
    return [
        *shapes,
        Group(left, top, size[0], size[1], inside),
        Lines(joined(frame), mix(theme.grid, theme.faint, 0.6)),
    ]
