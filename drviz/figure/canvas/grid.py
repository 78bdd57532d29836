"""Grid and axes: the whole canvas in 2D, and a round floor in 3D.

A `Pen` collects shapes, and its `placer` finds room for labels. Its `lens` projects the scene's space on the
canvas and names the axes, and its `busy` holds pixels that the run visits. A `solid` camera is a 3D one.
"""

from functools import lru_cache

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport, grid_step, round_step
from drviz.figure.drawing.clipping import within_ball
from drviz.figure.drawing.label_layout import half_size
from drviz.figure.drawing.shapes import Label, Lines, Shape
from drviz.figure.drawing.theme import mix
from drviz.text import maths, number


def _multiples(step: float, middle: float, reach: float) -> Array:
    """The multiples of `step` within `reach` of `middle`."""
    return step * np.arange(np.ceil((middle - reach) / step), np.floor((middle + reach) / step) + 1)


def draw_grid(pen: Pen) -> None:
    """Draw the grid and the axes, and keep labels off the axes."""
    lines, axes = _grid(pen.view, pen.lens.matrix.shape[1], pen.theme.grid, pen.theme.faint)
    pen.shapes.append(lines)
    if len(axes.segments):
        pen.shapes.append(axes)
        pen.placer.avoid(axes.segments, 5)


@lru_cache(maxsize=2)
def _grid(view: Viewport, count: int, color: str, faint: str) -> tuple[Lines, Lines]:
    """The grid's lines and the lines of the first `count` axes, in pixels."""
    camera, step = view.camera, grid_step(view)
    n, reach = len(camera.center), 1.0 if camera.solid else view.reach
    origin, eye = camera.to_view(np.zeros(n)), np.eye(n)
    lines = []
    for axis in (0, 1):
        places = (
            _multiples(step, camera.center[axis], reach * camera.radius) - camera.center[axis]
        ) / camera.radius
        middles = np.outer(places, eye[axis]) + (origin[2] * eye[2] if camera.solid else 0)
        lines.append(middles[:, None] + np.outer([-reach, reach], eye[1 - axis]))
    grid = Lines(view.flatten(within_ball(np.concatenate(lines), reach)), color)
    return grid, Lines(np.concatenate(_axes(view, count)), mix(color, faint, 0.5), 1.1)


@lru_cache(maxsize=2)
def _axes(view: Viewport, count: int) -> list[Array]:
    """Each axis's segment on the canvas, as an array that is empty if the axis is out of view."""
    eye = np.eye(len(view.camera.center))
    reach = 1.0 if view.camera.solid else view.reach
    middles = view.camera.to_view(0 * eye[0]) * (1 - eye)
    lines = middles[:, None] + np.array([-reach, reach])[:, None] * eye[:, None]
    return [view.flatten(within_ball(line[None], reach)) for line in lines[:count]]


def name_grid(pen: Pen) -> list[Shape]:
    """The axes' names and numbers, which give way to every other label."""
    view, step = pen.view, grid_step(pen.view)
    shapes: list[Shape] = []
    for axis, (line, name) in enumerate(
        zip(_axes(view, pen.lens.matrix.shape[1]), pen.lens.names, strict=False)
    ):
        if not len(line) or length(line[0, 1] - line[0, 0]) < 90:
            continue
        along, end = unit(line[0, 1] - line[0, 0]), line[0, 1]
        if view.camera.solid:
            places = end + np.outer([9, -14, -36], along) + np.outer([0, 11, 11], along[::-1] * [1, -1])
        else:
            end = np.minimum(np.maximum(end, 0), 2 * view.middle)
            if not 0 < end[1 - axis] < 2 * view.middle[1 - axis]:
                continue
            places = end - np.outer([14, 40, 62], along) + np.array([[0, -12], [15, 0]])[axis]
        text = maths(name)
        if (place := pen.placer.among(places, half_size(text, 13), np.array([0, 40, 50]))) is not None:
            shapes.append(pen.placer.label(place, text, pen.theme.faint, 13))
    if np.abs(view.camera.center).max() > 1e4 * step or not 1e-4 < step < 1e5:
        return shapes + _scale_bar(pen, step)
    if view.camera.solid:
        return shapes + (_numbers_in_space(pen, step) or _scale_bar(pen, step))
    return shapes + _numbers(pen, step)


def _numerals(pen: Pen, values: Array, places: Array, aside: Array) -> list[Shape]:
    """Labels for the numbers of an axis, each beside its place, unless a label or the run needs the room."""
    labels: list[Shape] = []
    needed = (lengths(places[:, None] + 9 * aside - pen.busy) < 22).any(axis=1)
    for value, place in zip(values[~needed].tolist(), places[~needed], strict=True):
        text = maths(f"${number(value, 6)}$")
        half = half_size(text, 10.5)
        place = place + aside * (half + 3)
        if pen.placer.is_free(place[None], half)[0]:
            pen.placer.reserve(place, half)
            labels.append(Label(float(place[0]), float(place[1]), text, pen.theme.faint, 10.5))
    return labels


def _numbers_in_space(pen: Pen, step: float) -> list[Shape]:
    """A few ticks and numbers on each axis in 3D."""
    view, camera = pen.view, pen.view.camera
    shapes: list[Shape] = []
    for axis, line in enumerate(_axes(view, 3)):
        if not len(line) or (span := length(line[0, 1] - line[0, 0])) < 90:
            continue
        stride = round_step(max(camera.radius / 3.3, step, 110 * camera.radius / span))
        values = _multiples(stride, camera.center[axis], camera.radius)
        points = camera.to_view(np.outer(values, np.eye(3)[axis]))
        kept = (values != 0) & (lengths(points) < 0.93)
        places, aside = view.flatten(points[kept]), unit((line[0, 1] - line[0, 0])[::-1] * [1, -1])
        aside *= 1 if aside @ [-0.3, 1] > 0 else -1
        if numerals := _numerals(pen, values[kept], places, aside):
            shapes += [
                Lines(places[:, None] + np.outer([-2.5, 2.5], aside), pen.theme.faint, 1.0, 0.7),
                *numerals,
            ]
    return shapes


def _numbers(pen: Pen, step: float) -> list[Shape]:
    """The axes' numbers in 2D: along the axes, or along the canvas's edges when those are out of view."""
    view, camera = pen.view, pen.view.camera
    origin = view.to_screen(np.zeros(2))
    left, level = min(max(origin[0], 52), view.width - 4), min(max(origin[1], 4), view.height - 20)
    crowded = step / view.pixel < (60 if camera.radius < 1e-2 or camera.radius > 1e3 else 34)
    labels: list[Shape] = []
    for axis in range(min(2, pen.lens.matrix.shape[1])):
        values = _multiples(step * (1 + crowded), camera.center[axis], view.middle[axis] * view.pixel * 0.93)
        values = values[values != 0]
        places = view.to_screen(np.column_stack([values, values]))
        places[:, 1 - axis] = left if axis else level
        labels += _numerals(pen, values, places, np.array([[0.0, 1], [-1, 0]])[axis])
    return labels


def _scale_bar(pen: Pen, step: float) -> list[Shape]:
    """A bar one grid step long, with its length, in the lower left corner. It stands in for axis numbers."""
    left, level, span = 14.0, pen.view.height - 14, step / pen.view.pixel
    pen.placer.reserve(np.array([left + span / 2 + 25, level]), np.array([span / 2 + 30, 8]))
    bar = [[[0, 0], [span, 0]], [[0, -3], [0, 3]], [[span, -3], [span, 3]]]
    return [
        Lines(np.array(bar) + np.array([left, level]), pen.theme.faint),
        Label(left + span + 6, level, maths(f"${number(step)}$"), pen.theme.faint, 11, "left"),
    ]
