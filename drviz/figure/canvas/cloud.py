"""Many starts moving together: a cloud, or a grid that deforms.

A method's memory is what it carries from step to step besides the iterate. `results.phases` is the number of
points that one step makes, and `home` is the first view's camera, about which the starts are spread.
"""

from functools import lru_cache

import numpy as np

from drviz.core.arrays import Array
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.clipping import sphere
from drviz.figure.scene_results import SceneResults
from drviz.methods.batch import state_after
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm

MOST_STEPS = 300  # the cloud stops there, so that a long run still scrubs at once
_LINES, _POINTS = 11, 51


def starts_of(layer: str, n: int) -> Array:
    """The starts of the "cloud" or "mesh" layer, in units of the camera's radius about its centre.

    The mesh is stored line after line, and is horizontal in 3D.
    """
    if layer == "mesh":
        line = np.stack(
            np.meshgrid(np.linspace(-1, 1, _POINTS), np.linspace(-1, 1, _LINES)), axis=-1
        ).reshape(-1, 2)
        return np.pad(np.vstack([line, line[:, ::-1]]) * (0.9 if n == 2 else 0.62), ((0, 0), (0, n - 2)))
    shares = (np.arange(300) + 0.5) / 300
    directions = sphere(300)
    if n == 2:
        directions = directions[:, :2] / np.sqrt(1 - directions[:, 2:] ** 2)
    radii = 0.95 * np.sqrt(shares) if n == 2 else 0.9 * np.cbrt(shares[np.arange(300) * 127 % 300])
    starts: Array = radii[:, None] * directions
    return starts


@lru_cache(maxsize=2)
def _history(
    problem: Problem, algorithm: Algorithm, layer: str, center: tuple[float, ...], radius: float
) -> dict[int, list[Array]]:
    """A cache of the cloud's points and the method's memory, by step, which `draw_cloud` extends.

    The window and an export may extend it at once, since they write the same values.
    """
    starts = Camera(center, radius).from_view(starts_of(layer, len(center)))
    return {0: [starts, *algorithm.memory(starts)]}


def draw_cloud(pen: Pen, results: SceneResults, layer: str, time: float, home: Camera) -> None:
    """Draw where the many starts have got to by `time`, which counts the points that steps have made."""
    step = min(time / results.phases, MOST_STEPS)
    history = _history(results.problem, results.scene.algorithm, layer, home.center, home.radius)
    for k in range(len(history), int(np.ceil(step)) + 1):
        history[k] = state_after(
            results.problem, history[k - 1], results.scene.algorithm, k - 1, history[0][0]
        )
    share = step % 1
    before, after = history[int(step)][0], history[int(np.ceil(step))][0]
    points = before + share * share * (3 - 2 * share) * (after - before)
    if layer == "cloud":
        pen.dots(points, pen.theme.dual, 2.2, 0.75)
    else:
        lines = pen.to_view(points).reshape(2 * _LINES, _POINTS, -1)
        segments = np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, lines.shape[2])
        pen.strokes(segments, pen.theme.dual, 1.0, 0.65)
