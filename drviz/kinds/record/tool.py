"""How clicked points make a set or function."""

from collections.abc import Callable
from dataclasses import dataclass

from drviz.arrays import Array, lengths
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tidying import tidy


@dataclass(frozen=True)
class Tool:
    """A drawing tool: what it asks the user to click, and the set or function that it makes of the clicks."""

    name: str  # also that of its picture in assets/icons, if it draws a set
    title: str
    hints: tuple[str, ...]  # what each click places; the last one is repeated by an open-ended tool
    build: Callable[[Array], TermSpec] | None  # from the points so far, as rows; None moves the start
    least: int = 0  # if positive, the tool is open-ended and can be finished after this many points
    shortcut: str = ""
    aimed: bool = False  # later points give directions from the first
    size: str = ""  # the key that the last point sets, if that is all it does
    most_in_plane: int = 0  # an open-ended tool ends by itself after this many points in 2D
    dimensions: tuple[int, ...] = (2, 3)
    convex: bool = True  # False for the tools of nonconvex sets, which share one button


def from_first(points: Array) -> Array:
    """The vectors from the first clicked point to each later one, without round-off."""
    return tidy(points[1:] - points[0])


def reach(points: Array) -> float:
    """The distance from the first clicked point to the last, without round-off."""
    return float(tidy(lengths(points[-1] - points[0])))
