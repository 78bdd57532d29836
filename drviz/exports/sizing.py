"""How large an export is, how large its strokes and type are, and cutting it down to what is drawn."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.exports.options import ExportOptions, Form
from drviz.exports.painting import layout_of
from drviz.exports.sheets import storyboard
from drviz.exports.vector_shapes import trimmed
from drviz.figure.drawing.shapes import Cells, Curve, Dots, Fill, Group, Label, Lines, Picture, Shape

_CANVAS, _WITH_PANELS = (600.0, 600.0), (1000.0, 660.0)  # the least logical room in which each looks right
_ONE_PANEL = (480.0, 300.0)
_DOTS_PER_INCH = 600
_LEGIBLE = 0.8  # below this zoom, type shrinks more slowly than the picture
_LONGEST_STORYBOARD = 4096


def size_of(suffix: str, form: Form, options: ExportOptions) -> tuple[int, int]:
    """An export's size in pixels. H.264 keeps colour in 2 × 2 blocks, so an MP4's odd side grows by one."""
    width, height = options.size or _usual_size(suffix, form, options)
    return (width + width % 2, height + height % 2) if suffix == ".mp4" else (width, height)


def _usual_size(suffix: str, form: Form, options: ExportOptions) -> tuple[int, int]:
    if form is Form.STORYBOARD:
        columns, rows = storyboard.usual_grid(len(storyboard.cells(options.storyboard)))
        width, height = columns * storyboard.CELL[0], rows * storyboard.CELL[1]
        zoom = min(2.0, _LONGEST_STORYBOARD / width)
        return round(zoom * width), round(zoom * height)
    if suffix == ".gif":
        return (1024, 576) if options.panels else (720, 540)
    if form.moves:
        return 1280, 720
    return (1920, 1080) if options.panels else (1600, 1000) if options.panel else (1600, 1200)


def printed_size(width: float, height: float) -> tuple[int, int]:
    """The size in pixels of a figure whose size is given in points. A poster gets fewer to the inch."""
    most = min(
        limits.PICTURE_SIDE / max(width, height), math.sqrt(limits.PICTURE_PIXELS / 4 / (width * height))
    )
    zoom = min(_DOTS_PER_INCH / 72, most)
    return round(zoom * width), round(zoom * height)


def zoom_of(size: tuple[int, int], options: ExportOptions) -> float:
    """The number of pixels in a logical unit, which sets how large an export's strokes and type are."""
    if options.zoom is not None:
        return options.zoom
    room = _WITH_PANELS if options.panels else _ONE_PANEL if options.panel else _CANVAS
    if options.storyboard is not None:
        columns, rows = storyboard.fitted_grid(len(storyboard.cells(options.storyboard)), *size)
        room = columns * storyboard.CELL[0], rows * storyboard.CELL[1]
    zoom = min(size[0] / room[0], size[1] / room[1])
    if zoom >= _LEGIBLE:
        return zoom
    crowded = options.panels or options.storyboard is not None
    return min(math.sqrt(_LEGIBLE * zoom), zoom * (1.2 if crowded else 2.0))


_MARGIN = 3.0  # for the widths of strokes, and for TeX's slightly different letters


def drawn_box(picture: Picture) -> Array:
    """The upper left and lower right corners of what is drawn, or of the whole picture if it is empty."""
    whole = np.array([[0.0, 0.0], [picture.width, picture.height]])
    parts = list(_boxes(trimmed(picture.shapes, picture.width, picture.height), whole[1]))
    if not parts:
        return whole
    corners = np.vstack(parts)
    box: Array = np.clip([corners.min(axis=0) - _MARGIN, corners.max(axis=0) + _MARGIN], *whole)
    return box


def _boxes(shapes: Iterable[Shape], size: Array) -> Iterator[Array]:
    for shape in shapes:
        if len(points := _extremes(shape)):
            low, high = np.maximum(points.min(axis=0), 0), np.minimum(points.max(axis=0), size)
            if (low <= high).all():
                yield np.array([low, high])


def _extremes(shape: Shape) -> Array:
    match shape:
        case Group():
            inner = _boxes(shape.shapes, np.array([shape.width, shape.height]))
            return np.asarray(np.vstack([np.zeros((0, 2)), *inner]) + np.array([shape.x, shape.y]))
        case Fill():
            return np.vstack(shape.polygons)
        case Lines():
            return shape.segments.reshape(-1, 2)
        case Curve():
            return shape.points
        case Dots():
            return np.vstack([shape.points - shape.radius, shape.points + shape.radius])
        case Label():
            scale, box, _ = layout_of(shape)
            corners = np.array([[box.left(), box.top()], [box.right(), box.bottom()]])
            return np.asarray(scale * corners + np.array([shape.x, shape.y]))
        case Cells():
            cells = np.argwhere(shape.indices >= 0)[:, ::-1]
            return np.asarray(
                shape.corner + np.vstack([cells, cells + 1]) @ np.array([shape.across, shape.down])
            )
