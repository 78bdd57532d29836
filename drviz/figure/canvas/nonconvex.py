"""What the canvas adds for sets that are not convex: further parts, where they meet, cycles and ties."""

import numpy as np

from drviz.analysis.runs.fate import intersection, round_off_decides_at
from drviz.analysis.runs.record import MeasuredRun
from drviz.figure.canvas import layers
from drviz.figure.canvas.pen import Pen
from drviz.figure.solids import depth
from drviz.figure.solids.body import Body
from drviz.figure.solids.in_view import body_of
from drviz.figure.stage import SceneResults
from drviz.figure.timeline import Moment
from drviz.markup import maths
from drviz.terms.abilities import nearest_points


def draw_other_parts(pen: Pen, body: Body, color: str, tinted: bool) -> None:
    """Draw the parts of a union other than its first."""
    for part in body.others:
        if tinted and pen.view.camera.solid:
            pen.shapes += depth.fills((part, Body.nothing(3)), (color, color), pen.view)
        elif tinted:
            pen.region(part, color, 0.2)
        pen.outline(part, color if tinted else pen.theme.legible(color), 1.7)


def draw_intersection_and_cycle(pen: Pen, results: SceneResults, run: MeasuredRun, tinted: bool) -> None:
    """For a nonconvex problem, draw the intersection and the cycle that the run reaches, in place of W̄."""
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
