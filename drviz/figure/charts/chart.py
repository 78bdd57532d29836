"""A panel's content as plain data. `plot` lays it out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from drviz.arrays import Array
from drviz.figure.drawing.camera import round_step
from drviz.figure.drawing.shapes import Align
from drviz.markup import Text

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
    radius: float = 2.2  # of its dots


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
    x_name: str = "step $k$"
    rows: Sequence[tuple[int, int]] = ()  # for each row of the strips, the side and its row of activity

    @property
    def empty(self) -> bool:
        return not (self.series or self.strips)


def even_ticks(low: float, high: float, most: int, whole: bool = False) -> Ticks:
    step = round_step(max((high - low) / most, 1.0 if whole else 1e-300))
    places = step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) + 0.0
    return [(at, (f"{at:.0f}" if whole else f"{at:.5g}").replace("-", "−")) for at in places.tolist()]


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


def bends(points: Array, tolerance: float) -> Array:
    """The points of a curve to keep: every eighth, and those that a chord would miss by the tolerance."""
    index, (x, y) = np.arange(len(points)), points.T
    if len(points) <= 64:
        return index
    kept = index % 8 == 0
    kept[-1] = True
    missed = ~(np.abs(np.interp(x, x[kept], y[kept]) - y) <= tolerance)
    return np.flatnonzero(kept | (np.bincount(index // 8, missed)[index // 8] > 0))
