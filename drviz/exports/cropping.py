"""Cutting a picture down to what is drawn in it."""

from collections.abc import Iterable, Iterator

import numpy as np

from drviz.core.arrays import Array
from drviz.exports.painting import layout_of
from drviz.exports.vector_shapes import trimmed
from drviz.figure.drawing.shapes import Cells, Curve, Dots, Fill, Group, Label, Lines, Picture, Shape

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
    """Two corners of the box around each shape, cut to a picture of this size."""
    for shape in shapes:
        if len(points := _extremes(shape)):
            low, high = np.maximum(points.min(axis=0), 0), np.minimum(points.max(axis=0), size)
            if (low <= high).all():
                yield np.array([low, high])


def _extremes(shape: Shape) -> Array:
    """Points whose bounding box is that of the shape."""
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
