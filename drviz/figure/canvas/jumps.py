"""Where a projection jumps: the points that have several nearest points. In 3D, on the map's slice."""

from functools import lru_cache

import numpy as np

from drviz.arrays import Array, length, lengths
from drviz.figure.canvas import layers
from drviz.figure.canvas.maps import slice_frame
from drviz.figure.canvas.pen import Pen
from drviz.figure.stage import SceneResults
from drviz.markup import maths
from drviz.terms.abilities import nearest_points
from drviz.terms.nonconvex.shell import Shell
from drviz.terms.term import ClosedSet


def jumps(shape: ClosedSet, corner: Array, across: Array, down: Array, count: int) -> Array:
    """Segments along which the projection on a set jumps, within a rectangle.

    Each cell of a grid joins the jumps on its sides to their mean.
    """
    ticks = (np.arange(count + 2) - 0.382) / count  # off the round numbers, on which jumps tend to lie
    grid = corner + ticks[:, None] * across + ticks[:, None, None] * down
    images = shape.prox(grid.reshape(-1, len(corner))).reshape(grid.shape)
    level = _crossings(shape, grid[:, :-1], grid[:, 1:], images[:, :-1], images[:, 1:])
    upright = _crossings(shape, grid[:-1], grid[1:], images[:-1], images[1:])
    cells = np.stack([level[:-1], level[1:], upright[:, :-1], upright[:, 1:]], axis=2)
    cells = cells[np.isfinite(cells[..., 0]).sum(axis=2) > 1]
    segments = np.stack([cells, np.broadcast_to(np.nanmean(cells, axis=1)[:, None], cells.shape)], axis=2)
    found: Array = segments[np.isfinite(cells[..., 0])]
    return found


def _crossings(shape: ClosedSet, a: Array, b: Array, from_a: Array, from_b: Array) -> Array:
    """The point of each segment from a to b at which the projection jumps, by bisection; or NaN."""
    found, side = np.full(a.shape, np.nan), length(b[0, 0] - a[0, 0])
    suspect = lengths(from_b - from_a) > 1.01 * side  # no projection on a convex set stretches
    a, b, from_a, from_b = a[suspect], b[suspect], from_a[suspect], from_b[suspect]
    for _ in range(14):
        middle = (a + b) / 2
        image = shape.prox(middle)
        first = (lengths(image - from_a) > lengths(image - from_b))[:, None]
        a, from_a = np.where(first, a, middle), np.where(first, from_a, image)
        b, from_b = np.where(first, middle, b), np.where(first, image, from_b)
    found[suspect] = np.where((lengths(from_b - from_a) > side / 2)[:, None], (a + b) / 2, np.nan)
    return found


@lru_cache(maxsize=8)
def _in_frame(shape: ClosedSet, frame: tuple[tuple[float, ...], ...], count: int) -> Array:
    corner, across, down = np.array(frame)
    return jumps(shape, corner, across, down, count)


def draw_jumps(pen: Pen, results: SceneResults) -> None:
    if results.problem.convex:
        layers.note(pen, maths("No projection jumps: all is convex."), pen.theme.faint)
    frame = tuple(tuple(each.tolist()) for each in slice_frame(results.scene.view, pen.view))
    for side, term in enumerate(results.problem.terms):
        if term.convex:
            continue
        shape, color = term.domain(), pen.theme.legible(pen.theme.sets[side])
        segments = _in_frame(shape, frame, 40 if pen.draft else 120)
        pen.strokes(pen.to_view(segments), color, 1.3, 0.9)
        # A sphere's centre is a lone point, which no grid would meet.
        centres = [part.center for part in shape.parts if isinstance(part, Shell)]
        if tied := [centre for centre in centres if len(nearest_points(shape, centre)) > 1]:
            pen.dots(np.array(tied), color, 3.0)
        where = ", on the slice" * pen.view.camera.solid
        told = maths("Thin line or dot: the projection on ") + results.name(side) + maths(f" jumps{where}")
        layers.note(pen, told, color)
