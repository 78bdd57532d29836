"""The part of the canvas that stands still while a run plays: grid, maps, sets and W̄."""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.fixed_set import FixedSet
from drviz.convex.term import Term
from drviz.figure import depth, layers, maps
from drviz.figure.bodies import body_of, is_everything, level_of
from drviz.figure.body import Body
from drviz.figure.camera import Viewport
from drviz.figure.clipping import circle
from drviz.figure.contours import draw_contours
from drviz.figure.grid import draw_grid
from drviz.figure.lettering import Box
from drviz.figure.pen import Pen
from drviz.figure.shapes import Fill, Label, Shape
from drviz.figure.stage import Stage
from drviz.figure.theme import Theme
from drviz.markup import maths

_HEADINGS = ((-1.0, -0.35), (0.6, -1.0))


@dataclass(frozen=True, eq=False)
class Backdrop:
    shapes: list[Shape]
    veils: tuple[Body, ...]
    boxes: tuple[Box, ...]


def changes_with_step(stage: Stage) -> bool:
    """In 3D a function is its level surface through the current point, and only the current piece is shown."""
    return stage.scene.dimension == 3 and (stage.problem.sets is None or stage.shows("pieces"))


def backdrop(
    stage: Stage, view: Viewport, theme: Theme, k: int, chart: maps.MapImage | None = None
) -> Backdrop:
    terms = stage.problem.f, stage.problem.g
    bodies = (Body.nothing(len(view.camera.center)),) * 2
    if stage.drawable and stage.shows("sets"):
        bodies = _body(stage, terms[0], 0, view, k), _body(stage, terms[1], 1, view, k)
    pen = Pen(view, stage.lens, theme, bodies)
    _keep_labels_off_the_run(pen, stage)
    if chart is not None:
        maps.draw_map(pen, chart)
    if stage.shows("grid") and (chart is None or view.camera.solid):
        draw_grid(pen)
    named = list(bodies)
    if stage.drawable:
        if stage.shows("pieces"):
            layers.draw_pieces(pen, stage, k)
        _draw_bodies(pen, bodies, tinted=chart is None)
        for side, term in enumerate(terms):
            if stage.shows("sets") and not term.indicator and not view.camera.solid:
                named[side] = draw_contours(pen, term, theme.sets[side])
        if stage.shows("labels"):
            for side, look in enumerate(stage.scene.looks):
                nudge = None if look.label_offset is None else np.array(look.label_offset)
                pen.title(
                    named[side],
                    stage.name(side),
                    theme.legible(theme.sets[side]),
                    _HEADINGS[side],
                    side,
                    nudge,
                )
        if stage.shows("dual"):
            layers.draw_dual_sets(pen, stage)
        if stage.shows("fixed-set"):
            _draw_fixed_set(pen, stage, tinted=chart is None)
        layers.draw_still_layers(pen, stage)
    else:
        pen.labels.append(
            Label(12, 16, maths(stage.lens.note), theme.faint, 13, "left", theme.paper, view.width - 24)
        )
    if chart is not None:
        maps.draw_legend(pen, chart)
    elif stage.scene.view.map != "none":
        pen.labels.append(
            Label(12, view.height - 36, maths(maps.absence(stage)), theme.faint, 13, "left", theme.paper)
        )
    kept = tuple(box for box in pen.placer.boxes if box.half[0] != _KEEP_OFF)
    return Backdrop([*pen.shapes, *pen.labels], pen.veils, kept)


_KEEP_OFF = 11.5


def _keep_labels_off_the_run(pen: Pen, stage: Stage) -> None:
    points = stage.scene.start[None] if stage.run is None else stage.run.w[:25]
    for pixel in pen.to_screen(points):
        pen.placer.reserve(pixel, _KEEP_OFF)


def _body(stage: Stage, term: Term, side: int, view: Viewport, k: int) -> Body:
    if not is_everything(term.domain()):
        return body_of(term.domain(), view)
    if term.indicator or not view.camera.solid or stage.run is None:
        return Body.nothing(len(view.camera.center))
    return level_of(term, (stage.run.x, stage.run.y)[side][k], view)


def _draw_bodies(pen: Pen, bodies: tuple[Body, Body], tinted: bool) -> None:
    colors = pen.theme.sets
    for body, color in zip(bodies, colors, strict=True):
        if not pen.view.camera.solid and tinted:
            pen.region(body, color, 0.2)
        elif body.open:
            pen.region(body, color, 0.055)
    if pen.view.camera.solid:
        fills = depth.fills(bodies, colors, pen.view)
        pen.shapes += fills if tinted else [Fill(fill.polygons, fill.color, fill.alpha / 4) for fill in fills]
    for body, color in zip(bodies, colors, strict=True):
        if body.curved and not body.shaded and body.facets:
            _highlight(pen, body)
        pen.outline(body, color if tinted else pen.theme.legible(color), 1.7)


def _highlight(pen: Pen, body: Body) -> None:
    """A soft shine, from nested discs, that makes a smooth body look round."""
    ring = pen.silhouette(body)
    low, high = ring.min(axis=0), ring.max(axis=0)
    if len(ring) > 2 and (high - low).max() < 2.5 * pen.view.unit:
        middle = ring.mean(axis=0)
        bright = middle + 0.4 * (ring[(ring @ [1, 1.2]).argmin()] - middle)
        outline = ring[((ring - middle) @ circle(60).T).argmax(axis=0)]
        for share in np.linspace(0.92, 0.08, 14):
            pen.shapes.append(Fill([bright + share * (outline - bright)], "#ffffff", 0.028, smooth=True))


def _draw_fixed_set(pen: Pen, stage: Stage, tinted: bool) -> None:
    run, color = stage.run, pen.theme.fixed
    if run is None:
        return
    if not isinstance(run.fixed, FixedSet):
        layers.draw_gap(pen, stage)
        return
    fixed, labelled = run.fixed, stage.shows("labels")
    if is_everything(fixed.shape):
        return
    body = body_of(fixed.shape, pen.view)
    if tinted:
        pen.region(body, color, 0.13 if body.rank == 3 else 0.3 if fixed.dual.rank == 0 else 0.17)
    pen.outline(body, color, 2.4 if body.rank < 3 else 1.8)
    if fixed.dual.rank or fixed.u.any():  # then W̄ is not the set of solutions
        solutions = body_of(fixed.primal, pen.view)
        pen.outline(solutions, pen.theme.ink, 1.4, 0.85)
        if labelled:
            sets = stage.problem.sets is not None and not stage.shows("dual")
            name = (
                stage.name(0) + maths(" ∩ ") + stage.name(1)
                if sets
                else maths("$Ū$" if stage.scene.dual else "$X̄$")
            )
            pen.title(solutions, name, pen.theme.ink, (-0.4, 1.0), size=15)
    if labelled:
        pen.title(body, maths("$W̄$"), pen.theme.legible(color), (1.0, 0.4))
