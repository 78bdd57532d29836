"""Grid and axes: the whole canvas in 2D, and a round floor in 3D."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from drviz.arrays import Array, length, unit
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport, grid_step
from drviz.figure.drawing.lettering import half_size, text_width
from drviz.figure.drawing.shapes import Label, Lines, Shape
from drviz.figure.drawing.theme import mix
from drviz.figure.solids.clipping import within_ball
from drviz.markup import maths, number


def _multiples(step: float, middle: float, reach: float) -> Array:
    return step * np.arange(np.ceil((middle - reach) / step), np.floor((middle + reach) / step) + 1)


def draw_grid(pen: Pen) -> None:
    view, theme = pen.view, pen.theme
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
    pen.shapes.append(Lines(view.flatten(within_ball(np.concatenate(lines), reach)), theme.grid))
    axes = [line for line in _axes(view, pen.lens.matrix.shape[1]) if len(line)]
    if axes:
        pen.shapes.append(Lines(np.concatenate(axes), mix(theme.grid, theme.faint, 0.5), 1.1))
        pen.placer.avoid(np.concatenate(axes), 5)


@lru_cache(maxsize=2)
def _axes(view: Viewport, count: int) -> list[Array]:
    """For each axis, its segment on the canvas, or none."""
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
        label = pen.placer.among(places, maths(name), pen.theme.faint, 13, costs=np.array([0, 40, 50]))
        shapes.append(replace(label, halo=""))
    if view.camera.solid or np.abs(view.camera.center).max() > 1e4 * step or not 1e-4 < step < 1e5:
        return shapes + _scale_bar(pen, step)
    return shapes + _numbers(pen, step)


def _numbers(pen: Pen, step: float) -> list[Shape]:
    """Along the axes, or along the canvas's edges when those are out of view."""
    view, camera = pen.view, pen.view.camera
    origin = view.to_screen(np.zeros(2))
    left, level = min(max(origin[0], 52), view.width - 4), min(max(origin[1], 4), view.height - 20)
    crowded = step / view.pixel < (60 if camera.radius < 1e-2 or camera.radius > 1e3 else 34)
    labels: list[Shape] = []
    for axis in range(min(2, pen.lens.matrix.shape[1])):
        values = _multiples(step * (1 + crowded), camera.center[axis], view.middle[axis] * view.pixel * 0.93)
        values = values[values != 0]
        texts = [maths(f"${number(value, 6)}$") for value in values.tolist()]
        if not texts:
            continue
        half = half_size(max(texts, key=lambda text: text_width(text, 1)), 10.5)
        places = view.to_screen(np.column_stack([values, values]))
        places[:, 1 - axis] = left - 3 - half[0] if axis else level + 10
        for (x, y), text, covered in zip(
            places.tolist(), texts, pen.placer.overlaps(places, half), strict=True
        ):
            if not covered:
                labels.append(
                    Label(
                        left - 5 if axis else x, y, text, pen.theme.faint, 10.5, "right" if axis else "center"
                    )
                )
        pen.placer.avoid(places[:, None] + np.array([[-1], [1]]) * half * 0.8, 14)
    return labels


def _scale_bar(pen: Pen, step: float) -> list[Shape]:
    left, level, span = 14.0, pen.view.height - 14, step / pen.view.pixel
    bar = [[[0, 0], [span, 0]], [[0, -3], [0, 3]], [[span, -3], [span, 3]]]
    return [
        Lines(np.array(bar) + np.array([left, level]), pen.theme.faint),
        Label(left + span + 6, level, maths(f"${number(step)}$"), pen.theme.faint, 11, "left"),
    ]
