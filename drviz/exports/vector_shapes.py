"""Shapes made ready for a vector file: no grids of cells, no far coordinates, and joined strokes."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from drviz.core.arrays import Array
from drviz.figure.drawing.clipping import chains, clip_all, joined
from drviz.figure.drawing.shapes import Cells, Curve, Dots, Fill, Group, Label, Lines, Shape
from drviz.figure.drawing.theme import mix

_BLEED, _LABEL_BLEED = 1.5, 200.0  # how far beyond its box a stroke or a label is kept
_OUTWARDS = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]])
# Control characters, surrogates, and the two noncharacters that XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a space for each code that XML, TeX or a C string cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def trimmed(shapes: Iterable[Shape], width: float, height: float) -> Iterator[Shape]:
    """The shapes cut to a box, since TeX stops at a far coordinate, and some SVG viewers do not clip."""
    middle = np.array([width, height]) / 2

    def inside(points: Array, bleed: float) -> Array:
        found: Array = (np.abs(points - middle) <= middle + bleed).all(axis=-1)
        return found

    def cut(segments: Array) -> Array:
        finite = segments[np.isfinite(segments).all(axis=(1, 2))]
        kept: Array = _within_box(finite - middle, middle + _BLEED) + middle
        return kept

    for shape in _showing_through(list(shapes)):
        match shape:
            case Group():
                yield replace(shape, shapes=list(trimmed(shape.shapes, shape.width, shape.height)))
            case Fill():
                walls = np.array([width, height, 0, 0])
                polygons = (clip_all(part, _OUTWARDS, walls) for part in shape.polygons)
                if kept := [part for part in polygons if len(part) > 2 and np.isfinite(part).all()]:
                    yield replace(shape, polygons=kept)
            case Curve():
                yield from (replace(shape, points=part) for part in chains(cut(joined(shape.points))))
            case Lines() if len(segments := cut(shape.segments)):
                yield replace(shape, segments=segments)
            case Dots() if (seen := inside(shape.points, shape.radius)).any():
                yield replace(shape, points=shape.points[seen])
            case Label() if shape.text and inside(np.array([shape.x, shape.y]), _LABEL_BLEED):
                text = tuple(replace(span, text=printable(span.text)) for span in shape.text)
                yield replace(shape, text=text)
            case Cells():
                yield shape


def _showing_through(shapes: list[Shape]) -> list[Shape]:
    """The shapes, with the strokes under a translucent map repeated faintly on top of it.

    A vector file draws the map as opaque rectangles, which would hide them.
    """
    under = list(itertools.takewhile(lambda shape: isinstance(shape, Lines | Curve), shapes))
    if len(under) == len(shapes) or not isinstance(cells := shapes[len(under)], Cells) or cells.alpha == 1:
        return shapes

    def faded(share: float) -> list[Shape]:
        return [replace(line, alpha=share * line.alpha) for line in under if isinstance(line, Lines | Curve)]

    return [*faded(cells.alpha), cells, *faded(1 - cells.alpha), *shapes[len(under) + 1 :]]


def _within_box(segments: Array, half: Array) -> Array:
    """The parts of segments in a box about the origin."""
    start, along = segments[:, 0], segments[:, 1] - segments[:, 0]
    pace = np.where(np.abs(along) < 1e-12, 1e-12, along)
    crossings = np.sort([(-half - start) / pace, (half - start) / pace], axis=0)
    shares = np.column_stack([crossings[0].max(axis=1, initial=0.0), crossings[1].min(axis=1, initial=1.0)])
    kept: Array = (start[:, None] + shares[..., None] * along[:, None])[shares[:, 0] < shares[:, 1]]
    return kept


def strokes(shape: Lines | Curve) -> list[Array]:
    """A shape's strokes as paths. Dashed segments are not joined, since the pattern starts anew on each."""
    if isinstance(shape, Curve):
        return [shape.points]
    return list(shape.segments) if shape.dashed else chains(shape.segments)


@dataclass(frozen=True, eq=False)
class Tiles:
    """Opaque rectangles of one colour. Each is a row of column, row, width and height, counted in cells."""

    color: str
    boxes: Array


def tiles_of(shape: Cells, paper: str) -> Iterator[Tiles]:
    """A grid of cells as opaque rectangles, colour by colour, in the order in which to paint them.

    Viewers smooth each edge, so the paper would show as a hairline wherever two colours merely meet. Each
    colour therefore runs on under its later neighbours, and translucent cells are mixed with the paper.
    """
    for index, color in enumerate(shape.palette):
        own = shape.indices == index
        if own.any():
            wide = np.pad(own, 1)
            wide = wide[:-2] | wide[1:-1] | wide[2:]
            wide = wide[:, :-2] | wide[:, 1:-1] | wide[:, 2:]
            yield Tiles(mix(paper, color, shape.alpha), _boxes(wide & (shape.indices >= index)))


def _boxes(mask: Array) -> Array:
    """Rectangles that cover a mask: its runs along the rows, with equal runs in consecutive rows joined."""
    rows, edges = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    runs = np.column_stack([edges[::2], rows[::2], edges[1::2] - edges[::2]])
    runs = runs[np.lexsort((runs[:, 1], runs[:, 2], runs[:, 0]))]
    firsts = np.flatnonzero(np.append(True, (np.diff(runs, axis=0) != [0, 1, 0]).any(axis=1)))
    return np.column_stack([runs[firsts], np.diff(firsts, append=len(runs))])


def without_cells(shapes: Iterable[Shape], paper: str) -> Iterator[Shape]:
    """The shapes, with each grid of cells replaced by opaque polygons."""
    for shape in shapes:
        if isinstance(shape, Group):
            yield replace(shape, shapes=list(without_cells(shape.shapes, paper)))
        elif isinstance(shape, Cells):
            for tiles in tiles_of(shape, paper):
                corners = tiles.boxes[:, None, :2] + tiles.boxes[:, None, 2:] * [
                    [0, 0],
                    [1, 0],
                    [1, 1],
                    [0, 1],
                ]
                yield Fill(list(shape.corner + corners @ np.array([shape.across, shape.down])), tiles.color)
        else:
            yield shape


def digits(value: float, places: int = 2) -> str:
    """A number as short text, to at most so many decimals and never with an exponent."""
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")
