"""The flat shapes of which every picture is made. Units are logical pixels, with y downwards."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from drviz.core.arrays import Array
from drviz.text import Text

Align = Literal["left", "center", "right"]

SCRIPT_SIZE = 0.72  # of the type size
SCRIPT_SHIFT = {-1: 0.22, 0: 0.0, 1: -0.36}  # of the type size, downwards
FORMULA_SIZE = 1.14  # of the type size: the letters of formulas are small beside those of the screen's font
BASELINE = 0.35  # how far below a label's middle its baseline lies, in type sizes
# Pixels on and off, for a stroke of width 1; wider strokes scale it by the root of the width.
DASH = (4.0, 3.0)


@dataclass(frozen=True, eq=False)
class Fill:
    """Polygons that do not overlap. Facets are not smoothed, since that shows seams between neighbours."""

    polygons: Sequence[Array]
    color: str
    alpha: float = 1.0
    smooth: bool = False


@dataclass(frozen=True, eq=False)
class Lines:
    """Separate segments, with the shape (count, 2, 2)."""

    segments: Array
    color: str
    width: float = 1.0
    alpha: float = 1.0
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Curve:
    """One joined stroke."""

    points: Array
    color: str
    width: float = 1.0
    alpha: float = 1.0
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Dots:
    """Filled discs of one radius, one at each point."""

    points: Array
    color: str
    radius: float = 3.0
    alpha: float = 1.0


@dataclass(frozen=True, eq=False)
class Label:
    """One line of text whose middle is at height y. If it is wider than `room`, it is set smaller."""

    x: float
    y: float
    text: Text
    color: str
    size: float = 14.0
    align: Align = "center"
    halo: str = ""  # the colour of a soft backing that keeps it legible over lines
    room: float = 0.0


@dataclass(frozen=True, eq=False)
class Cells:
    """A grid of coloured cells. Cell (i, j) spans corner + [j, j + 1]·across + [i, i + 1]·down."""

    indices: Array  # into the palette; a negative one is left out
    palette: Sequence[str]
    corner: Array
    across: Array
    down: Array
    alpha: float = 1.0


@dataclass(frozen=True, eq=False)
class Group:
    """Shapes in a box's own coordinates, clipped to it."""

    x: float
    y: float
    width: float
    height: float
    shapes: Sequence["Shape"]


Shape = Fill | Lines | Curve | Dots | Label | Cells | Group


@dataclass(frozen=True, eq=False)
class Picture:
    """A whole image: its size, and its shapes in the order in which they are painted."""

    width: float
    height: float
    shapes: Sequence[Shape]
    background: str  # a colour, or empty for a transparent picture
