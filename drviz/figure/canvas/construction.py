"""One step of the algorithm, drawn as it happens.

A web page is drawn by the same code, with symbols for k and the points (`moving_layers.py`).
What needs pixels is therefore in functions that dispatch on the pen.
A phase is the making of one of the step's points. A point's `how` says how it is made from its `sources`, and
its `side` is the index of the set or function (term) that it belongs to.

A `Moment` is a time in the animation: step `k`, a `phase` of it, and the `progress` through that phase. At a
point that `hides_earlier`, the step's earlier points leave the picture.
"""

import re
from functools import lru_cache, singledispatch

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, length, lengths, unit
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.clipping import circle, joined, sphere
from drviz.figure.drawing.shapes import Lines
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.figure.timeline import Moment
from drviz.methods.step import Point, Step
from drviz.terms.term import Term
from drviz.text import Text, maths

_ARC = 72  # sides of the polygon that is drawn for a circumcircle


def step_points(run: MeasuredRun, k: int) -> Array:
    """The points of step k, as rows: w_k, each point that the step makes, and last the next w."""
    made = run.path.step(k).points[:-1]
    return np.array([*(point.at for point in made), run.w[np.minimum(k + 1, run.steps)]])


def point_name(results: SceneResults, step: Step, point: Point, k: int) -> str:
    """The name of one of step k's points as a formula, such as x_{3}."""
    if point.name == "w":
        return f"{results.iterate_name}_{{{k + (point is not step.w)}}}"
    if point.how != "projection" or "^" in point.name:
        return numbered(point.name.format(k=f"{{{k}}}", next=f"{{{k + 1}}}"))
    name = f"{'uv'[point.side or 0] if results.scene.dual else point.name}_{{{k + 1}}}"
    if results.scene.constraint is not None and not results.scene.dual:
        return f"b − B{name}" if point.side else f"A{name}"
    return name


def numbered(formula: str) -> str:
    """A formula with each set's number in brackets, so that it is not read as a power."""
    return re.sub(r"\^(\d+)", r"^{(\1)}", formula)


def visible_points(step: Step, phase: int) -> list[int]:
    """The indices of a step's points that are drawn by a phase. A long step shows only its current part."""
    first = max((index for index in range(1, phase + 1) if step.points[index].hides_earlier), default=1)
    source = [first - 1] if first > 1 and step.points[first - 1] in step.points[first].sources[:1] else []
    return [0, *source, *range(first, phase + 1)]


def by_importance(step: Step) -> list[int]:
    """The indices of a step's points, most important first: the iterates, the projections, and the rest."""
    last = len(step.points) - 1
    return [last, 0, *sorted(range(1, last), key=lambda index: step.points[index].how != "projection")]


def line_colors(step: Step, theme: Theme) -> list[str]:
    """The colour of the line that leads to each of a step's points."""
    return [
        theme.iterate if point.side is None else theme.legible(theme.sets[point.side])
        for point in step.points
    ]


def point_colors(step: Step, theme: Theme) -> list[str]:
    """The colour of the marker of each of a step's points."""
    pairs = zip(step.points[:-1], line_colors(step, theme), strict=False)
    return [*(theme.shadow if point is step.projections[0] else ink for point, ink in pairs), theme.iterate]


def strokes_of(step: Step) -> Array:
    """The segments that the whole step draws."""
    return np.array([_span(point) for point in step.points if _has_own_line(point, step)])


def draw_construction(pen: Pen, run: MeasuredRun, now: Moment) -> None:
    """Draw the current step's points and the lines between them, as far as the step has got."""
    step, points = run.path.step(now.k), step_points(run, now.k)
    made, last, inks, colors = (
        step.points,
        len(points) - 1,
        line_colors(step, pen.theme),
        point_colors(step, pen.theme),
    )
    visible = visible_points(step, now.phase)
    first = max(index for index in visible if index < 2 or made[index].hides_earlier)
    shown = [index for index in visible if index < max(first, 1)]
    for phase in visible[len(shown) :]:
        share = now.progress if phase == now.phase else 1.0
        tip = _draw_phase(pen, run, made[phase], points[phase], share, inks[phase], phase == last)
        if share < 1:
            pen.mark(tip, inks[phase], 4, passing=True)
        else:
            shown.append(phase)
    for index in sorted(shown, key=by_importance(step).index, reverse=True):
        helping = 0 < index < last and made[index].how != "projection"
        pen.mark(points[index], colors[index], 5 if index in (0, last) else 4.2, helping, passing=True)


def draw_copies(pen: Pen, results: SceneResults, run: MeasuredRun, now: Moment) -> None:
    """For a method that keeps a copy of the point for each set, draw each copy and its trail."""
    moves = [index for index, point in enumerate(run.algorithm.outline) if point.how == "shift"]
    for side, phase in enumerate(moves):
        k, color = now.k + now.has_made(phase), pen.theme.legible(pen.theme.sets[side])
        if results.shows("trail"):
            pen.trail(run.path.remembered(side)[: k + 1], color, 1.0, 1.8, 0.45)
        pen.mark(run.path.remembered(side)[k], color, 4.6, passing=True)


def _has_own_line(point: Point, step: Step) -> bool:
    """Whether the line to a point counts by itself, and is not just the first half of a reflection's."""
    halves = (other.sources[-1] for other in step.points if other.how == "reflection")
    return point.how != "given" and (point.how != "projection" or point not in halves)


def _span(point: Point) -> Array:
    """The two ends of the segment that is drawn for a point."""
    start = point.sources[-1 if point.how == "shift" else 0]
    return np.array([start.at, point.sources[-1].at if point.how == "mix" else point.at])


def _draw_phase(
    pen: Pen, run: MeasuredRun, point: Point, at: Array, share: float, color: str, last: bool
) -> Array:
    """Draw a `share` of the line that leads to one of a step's points, and return the line's tip."""
    tail, faint = point.sources[-1 if point.how in ("reflection", "shift") else 0].at, pen.theme.faint
    tip: Array = tail + share * (at - tail)
    if point.how == "mix":
        pen.path(_span(point), faint, 1.1, 0.9, dashed=True)
    elif point.how == "centre":
        draw_circle(pen, at, np.array([source.at for source in point.sources]))
        for source in point.sources[1:]:
            pen.path(np.array([at, source.at]), faint, 1.1, 0.9, dashed=True)
    if point.how == "mean":
        for source in point.sources:
            pen.path(np.array([source.at, source.at + share * (at - source.at)]), color, 1.3, dashed=True)
    elif point.how in ("mix", "centre"):
        pen.path(np.array([tail, tip]), color, 2.6 if last else 1.7)
    elif point.how == "projection":
        pen.path(np.array([tail, tip]), color, 1.7)
        if share == 1 and point.side is not None:
            mark_projection(pen, run.problem.terms[point.side], tail, tip, color)
    else:
        if (
            point.how == "reflection" and point.sources[-1].how != "projection"
        ):  # else its first half is drawn
            pen.path(np.array([point.sources[0].at, tail]), color, 1.1, 0.6, dashed=True)
        pen.path(np.array([tail, tip]), color, 1.5, dashed=True)
    return tip


@singledispatch
def draw_circle(pen: Pen, centre: Array, through: Array) -> None:
    """Draw the circle through some points, unless in 3D they lie on a line."""
    arms = through - centre
    _, spread, plane = np.linalg.svd(arms)
    if len(spread) > 1 and (spread[1] > 1e-6 * spread[0] or len(centre) == 2):
        ring = centre + length(arms[0]) * circle(_ARC) @ plane[:2]
        pen.path(np.vstack([ring, ring[:1]]), pen.theme.faint, 1.1, 0.9)


@singledispatch
def mark_projection(pen: Pen, term: Term, w: Array, x: Array, color: str) -> None:
    """Mark x = prox(w): with a right angle for a set, or with an arrowhead on w − x for a function."""
    foot = pen.to_screen(x)
    upright = pen.to_screen(w) - foot
    if (span := length(upright)) < 16:
        return
    if not term.indicator:
        pen.heads(x[None], w[None] + (x - w) * 7 / span, color, 9)
        return
    normal, size = unit(w - x), 9 * pen.view.pixel
    along = _face_directions(term, tuple(w.tolist()), tuple(x.tolist()), size)
    if len(along):
        seen = pen.to_screen(x + size * along) - foot
        side = along[np.round(np.abs(seen @ (upright[::-1] * [1, -1])) / span, 3).argmax()]
        corner = x + size * np.array([normal, normal + side, side])
        square = joined(pen.to_screen(corner))
        pen.shapes.append(Lines(square, color, 1.2))


@lru_cache(maxsize=4)
def _face_directions(term: Term, source: tuple[float, ...], foot: tuple[float, ...], size: float) -> Array:
    """The directions along the face on which `source` projects, found by projecting points beside it."""
    w, x = np.array(source), np.array(foot)
    normal, nudges = unit(w - x), sphere(14)[:, : len(w)]
    along = term.prox(w + unit(nudges - np.outer(nudges @ normal, normal)) * size) - x
    return unit(along[(lengths(along) > 1e-3 * size) & (np.abs(along @ normal) < 0.1 * lengths(along))])


def draw_subgradient_name(pen: Pen, results: SceneResults, run: MeasuredRun, now: Moment) -> None:
    """Label the segment u = w − x, which is a subgradient of f at x, unless f is a set."""
    if now.phase and not run.problem.f.indicator:
        name = maths(f"${results.subgradient_name}_{{{now.k + 1}}}$")
        name_segment(pen, run.w[now.k], run.x[now.k], name, pen.theme.legible(pen.theme.sets[0]))


@singledispatch
def name_segment(pen: Pen, tail: Array, tip: Array, text: Text, color: str) -> None:
    """Label a segment at its middle, if it is long enough on the screen."""
    if length(pen.to_screen(tail) - pen.to_screen(tip)) > 50:
        pen.name((tail + tip) / 2, text, color, 13, leader=False)
