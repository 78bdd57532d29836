"""A panel's content as plain data. The window, the exports and the web page each draw it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from drviz.charts.axis import Axis, Ticks
from drviz.core.arrays import Array
from drviz.figure.drawing.shapes import Align
from drviz.text import Text

Axes = Literal["linear", "log", "log-log"]

MOST_COLUMNS = 600  # of a strip as it is drawn, which is about as many as a panel has pixels


@dataclass(frozen=True, eq=False)
class Series:
    """A line or some dots, given as positions on the chart's axes. Not-a-number breaks the line."""

    x: Array
    y: Array
    color: str
    width: float = 1.8
    dashed: bool = False
    dots: bool = False
    marker: str = "●"
    radius: float = 2.2  # of its dots

    @property
    def upright(self) -> bool:
        """Whether the series is a vertical line that marks an x position, and has no values of its own."""
        return len(self.x) == 2 and self.x[0] == self.x[1] and not self.dots


@dataclass(frozen=True)
class Note:
    """A text label at a position on the chart's axes."""

    x: float
    y: float
    text: Text
    color: str
    align: Align = "left"
    lift: float = 0.0  # pixels above the level line that it names; 0 if it names none


@dataclass(frozen=True, eq=False)
class Strip:
    """Coloured cells that fill left ≤ x ≤ right and bottom ≤ y ≤ top, the first row on top."""

    indices: Array
    palette: Sequence[str]
    left: float
    right: float
    bottom: float
    top: float
    all_columns: Array | None = None  # for zooming in, if `indices` holds only a sample of them


@dataclass(frozen=True, eq=False)
class Column:
    """One quantity of a chart, to be read off or copied. Against the step, entry k belongs to step k."""

    name: str  # plain text
    values: Array | None = None  # not-a-number where there is no number that can be trusted
    codes: Array | None = None  # for each entry, the index of one of the `words`
    words: Sequence[str] = ()  # each says what an entry is, or why it has no number; "" says nothing
    height: float | None = None  # its position, if it is drawn as a row of cells
    floor: Array | None = None  # for each entry, the size below which all is round-off

    def digits(self, index: int) -> int:
        """How many digits of an entry to show: six, or fewer where round-off would spoil the last ones."""
        if self.values is None or self.floor is None or not self.floor[index] > 0:
            return 6
        size, floor = abs(self.values[index]), self.floor[index]
        return 3 + sum(bool(size > times * floor) for times in (10, 100, 1000))

    def word(self, index: int) -> str:
        """The word that describes an entry, such as "below round-off"; "" if there is none."""
        return "" if self.codes is None else self.words[int(self.codes[index])]


@dataclass(frozen=True, eq=False)
class Chart:
    """All that one panel shows: its title, lines of summary, axes, curves, labels and coloured cells."""

    title: Text
    explanation: str  # one sentence, with mathematics
    summary: Sequence[Text]
    reading: Callable[[int], Text] = lambda k: ()  # follows the title: the value at step k
    x_range: tuple[float, float] = (0.0, 1.0)
    y_range: tuple[float, float] = (0.0, 1.0)
    x_ticks: Ticks = field(default_factory=list)
    y_ticks: Ticks = field(default_factory=list)
    series: Sequence[Series] = ()
    notes: Sequence[Note] = ()
    strips: Sequence[Strip] = ()
    by_step: bool = True  # its horizontal axis is the timeline
    x_name: str = "step $k$"
    rows: Sequence[tuple[int, int]] = ()  # the term and the constraint of each row of the strips
    # The ticks above are for the whole chart in a small panel. These give ticks for any other view.
    x_axis: Axis = field(default_factory=Axis)
    y_axis: Axis = field(default_factory=Axis)
    columns: Callable[[], Sequence[Column]] = tuple  # the numbers behind the picture
    color_bar_from: float | None = None  # the strips and notes to the right of this are a colour bar
    best_axes: Axes | None = None  # it is switched to these, unless the reader has chosen others

    @property
    def empty(self) -> bool:
        return not (self.series or self.strips)


def sampled_columns(cells: Array) -> Array:
    """The cells, or evenly spread columns of them if there are too many to draw."""
    count = cells.shape[1]
    if count > MOST_COLUMNS:
        cells = cells[:, np.linspace(0, count - 1, MOST_COLUMNS).round().astype(int)]
    return cells.astype(int)


def thinned(x: Array, y: Array, most: int = 600) -> tuple[Array, Array]:
    """About `most` points of a curve: the lowest and highest of each stretch, so that no peak is lost."""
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


def bends(points: Array, tolerance: float) -> Array:
    """The indices of a curve's points to keep: every eighth, and more where a chord would miss the curve."""
    index, (x, y) = np.arange(len(points)), points.T
    if len(points) <= 64:
        return index
    kept = index % 8 == 0
    kept[-1] = True
    missed = ~(np.abs(np.interp(x, x[kept], y[kept]) - y) <= tolerance)
    return np.flatnonzero(kept | (np.bincount(index // 8, missed)[index // 8] > 0))
