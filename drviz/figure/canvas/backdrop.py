"""The backdrop: the part of the canvas that stands still while a run plays (grid, maps, sets and W̄).

W̄ is the set of fixed points of the Douglas–Rachford step.
A term is one of the scene's sets or functions, and `side` is its index. A body is a set's visible facets and
edges. A map colours each start by its run. With `tinted`, sets are filled with colour.

A `Pen` collects shapes, and its `placer` finds room for labels. `results.drawable` says that the canvas shows
the space itself, and `results.shows` that a layer is on. A `solid` camera is a 3D one, and an `indicator`
term is a set.
"""

from dataclasses import dataclass, field

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.figure.canvas import layers, legend, map_layer
from drviz.figure.canvas.construction import strokes_of
from drviz.figure.canvas.contours import draw_contours
from drviz.figure.canvas.depth_cues import draw_floor_shade, with_crossing_gap
from drviz.figure.canvas.fixed_set import draw_fixed_set
from drviz.figure.canvas.grid import draw_grid, name_grid
from drviz.figure.canvas.grip_places import keep_clear, number_generators
from drviz.figure.canvas.nonconvex_marks import draw_jumps, draw_other_parts
from drviz.figure.canvas.pen import Pen
from drviz.figure.canvas.point_names import PointLabel
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.clipping import circle, joined
from drviz.figure.drawing.label_layout import Box, LabelObstacles
from drviz.figure.drawing.shapes import Fill, Label, Shape
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.figure.solids import depth
from drviz.figure.solids.body import Body
from drviz.figure.solids.in_view import body_of, is_everything, level_of
from drviz.terms.abilities import has_value
from drviz.terms.term import Term
from drviz.text import Text, maths

# The direction on the screen that each set's name prefers.
HEADINGS = ((-1.0, -0.35), (0.6, -1.0), (1.0, 0.5), (-0.4, 1.0))


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The canvas's still shapes, and what the moving part must know of them to dim lines and place labels."""

    shapes: list[Shape]
    front: list[Label]  # the sets' names, which go over what moves
    occluders: tuple[Body, ...]  # the bodies that dim what lies behind them
    boxes: tuple[Box, ...]  # the room that labels and markers have taken
    obstacles: LabelObstacles
    titles: dict[Text, Label]  # the label of each set's name
    grid_names: list[Shape]  # the axes' names and numbers
    following: bool  # the camera follows the run
    held: dict[int, list[PointLabel]]  # during a drag, the points' labels from before it, by step
    names: dict[int, list[PointLabel]] = field(default_factory=dict)  # a cache of the points' labels, by step
    grid: tuple[Shape, ...] = ()  # the first of the shapes, which are the same objects while the view stays


def changes_with_step(results: SceneResults) -> bool:
    """Whether the backdrop depends on the step: in 3D it shows the current piece of F or level surface."""
    return results.scene.dimension == 3 and (not results.problem.of_sets or results.shows("pieces"))


def backdrop(
    results: SceneResults,
    view: Viewport,
    theme: Theme,
    k: int,
    chart: map_layer.MapImage | None = None,
    before: Backdrop | None = None,
    numbered: bool = False,
    following: bool = False,
) -> Backdrop:
    """Draw the still part of the canvas at step k, over the map `chart` if there is one.

    During a drag, `before` is the previous frame's backdrop. Labels then stay where they were, nothing is
    dimmed, and what is faint or small is left out.
    """
    bodies = bodies_of(results, view, k)
    pen = Pen(view, results.lens, theme, () if before else bodies)
    pen.draft, pen.placer.camera_moves = before is not None, following
    pen.titles = dict(before.titles) if before else {}
    legend.draw_legend(pen, results)
    draw_notes(pen, results, chart is not None)
    on_sphere = chart is not None and map_layer.is_on_sphere(results)
    gridded = results.shows("grid") and (chart is None or (view.camera.solid and not on_sphere))
    if gridded:
        draw_grid(pen)
    grid = tuple(pen.shapes)
    if chart is not None:
        map_layer.draw_map(pen, chart)
        map_layer.draw_legend(pen, chart)
    if results.drawable:
        for body, color in zip(bodies, theme.sets, strict=True):
            if body.open and chart is None and before is None:
                pen.region(body, color, 0.055)  # the part of an unbounded solid that no facet covers
        if view.camera.solid and gridded and chart is None:
            draw_floor_shade(pen, bodies)
        grips = [] if before else keep_clear(pen, results)
        if results.shows("labels") and not before:
            _keep_labels_off_run(pen, results)
        draw_space(pen, results, bodies, k, chart is None, on_sphere)
        if numbered and results.shows("labels"):
            number_generators(pen, results, grips)
    beneath = before.grid_names if before else name_grid(pen) if gridded else []
    front = [label for label in pen.labels if label in pen.titles.values()]
    return Backdrop(
        [
            *pen.shapes,
            *beneath,
            *pen.leaders,
            *pen.legends,
            *(label for label in pen.labels if label not in front),
        ],
        front,
        pen.occluders,
        tuple(pen.placer.boxes),
        pen.placer.obstacles(),
        pen.titles,
        beneath,
        following,
        before.names | before.held if before else {},
        grid=grid,
    )


def draw_notes(pen: Pen, results: SceneResults, mapped: bool) -> None:
    """Write the notes that say what kind of picture this is, and what is missing from it."""
    theme = pen.theme
    if not results.drawable:
        layers.note(pen, maths(results.lens.note), theme.faint)
    if results.scene.dual:
        layers.note(pen, maths("The dual problem. Its $w_k$ are the primal's (Proposition 2)."), theme.faint)
    if results.scene.algorithm.method.on_copies:
        told = (
            "Each set has a copy $c$ of the point, and $m$ is their mean. "
            "In the panels, $w$ is all the copies."
        )
        layers.note(pen, maths(told), theme.faint)
    if unknown := results.fixed_set_note:
        layers.note(pen, maths(unknown), theme.warning)
    if foreign := results.inapplicable_layers:
        layers.note(
            pen, maths(f"Drawn only for Douglas–Rachford on two terms: {', '.join(foreign)}."), theme.faint
        )
    if lacking := results.undrawable_layers:
        layers.note(pen, maths(f"Drawn only in 2D and 3D: {', '.join(lacking)}."), theme.faint)
    if not mapped and results.scene.view.map != "none":
        layers.note(pen, maths(map_layer.why_no_map(results)), theme.faint)


def draw_space(
    pen: Pen, results: SceneResults, bodies: tuple[Body, ...], k: int, tinted: bool, on_sphere: bool
) -> None:
    """Draw the sets, functions, W̄ and still layers. Names come last, so that they can avoid the rest."""
    theme, named = pen.theme, list(bodies)
    pieces = layers.draw_pieces(pen, results, k) if results.shows("pieces") else []
    _draw_bodies(pen, bodies, tinted, hatched=not (results.problem.convex or pen.view.camera.solid))
    for side, term in enumerate(results.problem.terms):
        if not results.shows("sets"):
            break
        if on_sphere:
            map_layer.draw_trace(pen, results, term.domain(), theme.legible(theme.sets[side]))
        if not has_value(term):
            unknown = maths(" has no known values, so it is not drawn.")
            layers.note(pen, results.name(side) + unknown, theme.legible(theme.sets[side]))
        elif not term.indicator and not pen.view.camera.solid:
            contours = draw_contours(pen, term, side)
            if len(contours.edges) and not pen.placer.camera_moves:
                named[side] = contours
            elif len(contours.edges) and results.shows("labels"):  # they are new in each frame
                told = "Dashed contours: " if theme.colorless and side else "Contours: "
                layers.note(pen, maths(told) + results.name(side), theme.legible(theme.sets[side]))
        elif term.indicator and is_everything(term.domain()):
            layers.note(
                pen, results.name(side) + maths(" is the whole space."), theme.legible(theme.sets[side])
            )
    titles = layers.draw_dual_sets(pen, results) if results.shows("dual") else []
    if results.shows("fixed-set"):
        titles = draw_fixed_set(pen, results, tinted) + titles
    layers.draw_still_layers(pen, results)
    if results.shows("jumps") and results.scene.dimension > 1:
        draw_jumps(pen, results)
    if not results.shows("labels"):
        return
    for side, look in enumerate(results.scene.looks):
        nudge = None if look.label_offset is None else np.array(look.label_offset)
        pen.title(
            named[side],
            results.name(side),
            theme.legible(theme.sets[side]),
            HEADINGS[side % len(HEADINGS)],
            side,
            nudge,
        )
    for body, text, color, heading, size in titles:
        pen.title(body, text, color, heading, size=size)
    layers.name_pieces(pen, pieces)


def _keep_labels_off_run(pen: Pen, results: SceneResults) -> None:
    """Note where the run goes on the screen, so that labels keep away from it."""
    if (
        pen.placer.camera_moves
    ):  # the run stays in the middle, and labels that avoided its points would jitter
        pen.busy = pen.view.middle + pen.view.unit * np.vstack([0.55 * circle(12), [0, 0]])
        return
    if (run := results.run) is None:
        pen.busy = pen.to_screen(results.scene.start[None])
        return
    count = min(run.last_useful_step, 16) + 1
    w = pen.to_screen(run.path.trail[: run.path.stride * (count - 1) + 1])
    pen.placer.avoid(joined(w), 25)
    pen.reserve(np.array([run.w[-1], run.x[-1]]), 5.5)  # where it comes to rest
    if results.shows("construction") and run.steps:
        pen.placer.avoid(pen.to_screen(strokes_of(run.path.step(run.steps - 1))), 25)
    if results.shows("construction"):
        made = run.path.step(slice(count)).points
        pen.busy = pen.to_screen(np.vstack([point.at for point in made[:-1]]))
        lines = [
            [point.sources[0].at[:4], point.at[:4]] for point in made if point.how in ("reflection", "shift")
        ]
        if lines:
            pen.placer.avoid(pen.to_screen(np.concatenate(lines, axis=1).swapaxes(0, 1)), 6)
    else:
        pen.busy = w
    if isinstance(run.fixed, FixedSet):
        pen.busy = np.vstack([pen.busy, pen.to_screen(run.fixed.x)])


def bodies_of(results: SceneResults, view: Viewport, k: int) -> tuple[Body, ...]:
    """The shape to draw for each term: its set, its domain, or in 3D a function's level set at step k."""
    if not (results.drawable and results.shows("sets")):
        return (Body.nothing(len(view.camera.center)),) * len(results.problem.terms)
    return tuple(_body(results, term, side, view, k) for side, term in enumerate(results.problem.terms))


def _body(results: SceneResults, term: Term, side: int, view: Viewport, k: int) -> Body:
    """One term's body: its set or domain or, for a finite function in 3D, its level set at step k's prox."""
    if not is_everything(term.domain()):
        return body_of(term.domain(), view)
    if term.indicator or not view.camera.solid or results.run is None or not has_value(term):
        return Body.nothing(len(view.camera.center))
    projected = results.run.algorithm.projected
    through = results.run.path.projections[k, projected.index(side) if side in projected else 0]
    return level_of(term, through, view)


def _draw_bodies(pen: Pen, bodies: tuple[Body, ...], tinted: bool, hatched: bool) -> None:
    """Fill and outline the sets. Over a map they are not tinted, and hatching tells solid from hollow."""
    colors = pen.theme.sets
    for body, color in zip(bodies, colors, strict=True):
        if not pen.view.camera.solid and tinted:
            pen.region(body, color, 0.2)
        elif tinted:
            pen.note_tint(body, color, 0.42 if body.rank == 3 and body.shaded else 0.28)
        elif hatched:
            for part in (body, *body.others):
                pen.hatch(part, pen.theme.legible(color))
        if not pen.draft:
            pen.area(body)
    if pen.view.camera.solid and tinted:  # over a map, tints would falsify its colours
        pen.shapes += depth.fills(bodies, colors, pen.view)
    if pen.theme.colorless and tinted:
        pen.hatch(bodies[1], colors[1])
    outlined = (*with_crossing_gap(pen, *bodies[:2]), *bodies[2:]) if pen.view.camera.solid else bodies
    for body, color in zip(outlined, colors, strict=True):
        if tinted and body.curved and not body.shaded and body.facets:
            _highlight(pen, body)
        draw_other_parts(pen, body, color, tinted)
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
