"""Grid and axes: the whole canvas in 2D, and a round floor in 3D."""

import numpy as np

from drviz.arrays import Array
from drviz.figure.camera import grid_step
from drviz.figure.clipping import within_ball
from drviz.figure.pen import Pen
from drviz.figure.shapes import Label, Lines
from drviz.figure.theme import mix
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
    axis_color = mix(theme.grid, theme.faint, 0.6)
    for axis in range(n):
        middle = origin * (1 - eye[axis])
        line = view.flatten(within_ball((middle + np.outer([-reach, reach], eye[axis]))[None], reach))
        pen.shapes.append(Lines(line, axis_color, 1.1))
        if len(line) and axis < len(pen.lens.names) and np.abs(line[0, 1] - line[0, 0]).max() > 60:
            end = line[0, 1] + (0 if camera.solid else np.array([[0, -12], [12, 0]])[axis])
            pen.labels.append(pen.placer.among(end[None], maths(pen.lens.names[axis]), theme.faint, 13))
    if camera.solid or np.abs(camera.center).max() > 1e4 * step:
        _scale_bar(pen, step)
    else:
        _numbers(pen, step)


def _numbers(pen: Pen, step: float) -> None:
    """Along the axes, or along the canvas's edges when those are out of view."""
    view, camera = pen.view, pen.view.camera
    left, level = np.clip(view.to_screen(np.zeros(2)), [52, 4], [view.width - 4, view.height - 20])
    crowded = step / view.pixel < (60 if camera.radius < 1e-2 or camera.radius > 1e3 else 34)
    for axis in range(min(2, pen.lens.matrix.shape[1])):
        for value in _multiples(
            step * (2 if crowded else 1), camera.center[axis], view.middle[axis] * view.pixel * 0.93
        ):
            place = view.to_screen(np.full(2, value))[axis]
            text = maths(f"${number(value, 6)}$")
            if value and axis == 0:
                pen.shapes.append(Label(place, level + 10, text, pen.theme.faint, 10.5))
            elif value:
                pen.shapes.append(Label(left - 5, place, text, pen.theme.faint, 10.5, "right"))


def _scale_bar(pen: Pen, step: float) -> None:
    left, level, span = 14.0, pen.view.height - 14, step / pen.view.pixel
    bar = [[[0, 0], [span, 0]], [[0, -3], [0, 3]], [[span, -3], [span, 3]]]
    pen.shapes.append(Lines(np.array(bar) + np.array([left, level]), pen.theme.faint))
    pen.shapes.append(Label(left + span + 6, level, maths(f"${number(step)}$"), pen.theme.faint, 11, "left"))
