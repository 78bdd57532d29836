"""Markers at the canvas's edge, which point to what lies beyond it."""

from functools import singledispatch

import numpy as np

from drviz.core.arrays import Array, unit
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.clipping import within_ball
from drviz.figure.drawing.shapes import Fill
from drviz.figure.solids.body import Body
from drviz.text import Text

_HEAD = np.array([[0.0, 0], [-15, 7], [-11, 0], [-15, -7]])  # an arrowhead that points along the first axis


def is_seen(pen: Pen, body: Body) -> bool:
    """Whether any part of a body (a set's facets and edges) lies on the canvas."""
    if pen.view.shows(pen.view.flatten(body.corners)).any() or (body.open and not body.facets):
        return True
    edges = within_ball(body.edges, pen.view.horizon)
    along = np.linspace(edges[:, 0], edges[:, 1], 60)
    return bool(pen.view.shows(pen.view.flatten(along)).any() or pen.area(body))


@singledispatch
def draw_edge_marker(pen: Pen, point: Array, text: Text, color: str) -> None:
    """Draw an arrowhead at the canvas's edge towards a point, unless the point is on the canvas."""
    view, pixel = pen.view, pen.to_screen(point)
    if view.shows(pixel) or view.middle.min() < 30:
        return
    way = unit(pixel - view.middle)
    tip = view.middle + way / (np.abs(way) / (view.middle - 4)).max()
    pen.legends.append(Fill([tip + _HEAD @ np.array([way, way[::-1] * [-1, 1]])], color, smooth=True))
    pen.placer.reserve(tip - 8 * way, 8)
    if text:
        pen.name_beside(tip - 8 * way, text, color, 15, -way)
