"""What the canvas adds for sets that are not convex: their parts, cycles, and where a projection jumps.

With `tinted`, regions are filled with colour; without it they are only outlined.
A run's fate is what it is seen to do, such as cycling. A map of basins colours each start by its fate.
"""

from functools import lru_cache

import numpy as np

from drviz.analysis.runs.fate import intersection, round_off_decides_at
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, length, lengths
from drviz.figure.canvas import layers
from drviz.figure.canvas.map_layer import slice_frame
from drviz.figure.canvas.pen import Pen
from drviz.figure.scene_results import SceneResults
from drviz.figure.solids import depth
from drviz.figure.solids.body import Body
from drviz.figure.solids.in_view import body_of
from drviz.figure.timeline import Moment
from drviz.terms.abilities import nearest_points
from drviz.terms.round.sphere import Shell
from drviz.terms.term import ClosedSet
from drviz.text import maths


def draw_other_parts(pen: Pen, body: Body, color: str, tinted: bool) -> None:
    """Draw the parts of a union other than its first."""
    for part in body.others:
        if tinted and pen.view.camera.solid:
            pen.shapes += depth.fills((part, Body.nothing(3)), (color, color), pen.view)
        elif tinted:
            pen.region(part, color, 0.2)
        pen.outline(part, color if tinted else pen.theme.legible(color), 1.7)


def draw_intersection_and_cycle(pen: Pen, results: SceneResults, run: MeasuredRun, tinted: bool) -> None:
    """For a nonconvex problem, draw the sets' intersection, and the cycle that the run reaches, if any."""
    theme, parts = pen.theme, intersection(run.problem)
    for part in parts or ():
        body = body_of(part, pen.view)
        if tinted:
            pen.region(body, theme.fixed, 0.25)
        pen.outline(body, theme.fixed, 2.4 if body.rank < 3 else 1.8)
    if parts:
        layers.note(pen, maths("● The intersection"), theme.legible(theme.fixed))
    if results.scene.view.hide_future:
        return
    if period := results.fate.period:
        color = theme.dual if tinted else theme.ink  # on a map of basins, each hue stands for a period
        pen.path(run.w[-period - 1 :], color, 5.0, 0.45)
        pen.dots(run.w[-period:], color, 8.0, 0.75)
        what = "A cycle" if results.fate.confirmed else "An apparent cycle"
        layers.note(pen, maths(f"● {what} of period {period}"), theme.legible(color))
    if (k := round_off_decides_at(run)) is not None:
        layers.note(pen, maths(f"From step {k} round-off can decide the run."), theme.warning)


def draw_ties(pen: Pen, run: MeasuredRun, now: Moment) -> None:
    """Draw the other nearest points, which the current step's projections could have chosen."""
    for made in run.path.step(now.k).points[: now.phase + 1]:
        if made.how != "projection" or made.side is None or run.problem.terms[made.side].convex:
            continue
        source, color = made.sources[0].at, pen.theme.legible(pen.theme.sets[made.side])
        for index, other in enumerate(nearest_points(run.problem.terms[made.side].domain(), source)[1:12]):
            pen.path(np.array([source, other]), color, 1.2, 0.8, dashed=True)
            pen.mark(other, color, 7.0, hollow=True, passing=True)
            if not index:
                pen.name(other, maths("just as near"), color, 13, source)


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
def _cached_jumps(shape: ClosedSet, frame: tuple[tuple[float, ...], ...], count: int) -> Array:
    """The cached `jumps` in a rectangle that is given as a corner and two sides."""
    corner, across, down = np.array(frame)
    return jumps(shape, corner, across, down, count)


def draw_jumps(pen: Pen, results: SceneResults) -> None:
    """Draw the lines and points at which the projection on each nonconvex set jumps, with a legend."""
    if results.problem.convex:
        layers.note(pen, maths("No projection jumps: all is convex."), pen.theme.faint)
    frame = tuple(tuple(each.tolist()) for each in slice_frame(results.scene.view, pen.view))
    for side, term in enumerate(results.problem.terms):
        if term.convex:
            continue
        shape, color = term.domain(), pen.theme.legible(pen.theme.sets[side])
        segments = _cached_jumps(shape, frame, 40 if pen.draft else 120)
        pen.strokes(pen.to_view(segments), color, 1.3, 0.9)
        # A sphere's centre is a lone point, which no grid would meet.
        centres = [part.center for part in shape.parts if isinstance(part, Shell)]
        if tied := [centre for centre in centres if len(nearest_points(shape, centre)) > 1]:
            pen.dots(np.array(tied), color, 3.0)
        where = ", on the slice" * pen.view.camera.solid
        told = maths("Thin line or dot: the projection on ") + results.name(side) + maths(f" jumps{where}")
        layers.note(pen, told, color)
