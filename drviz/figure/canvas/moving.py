"""The moving part of the canvas: the iterates' trail, their projections (shadows) and the current step.

W̄ is the set of fixed points of the Douglas–Rachford step, and X̄ and Ū are the primal and dual solutions.
A phase is the making of one point of a step, and an overlay is another run that is drawn for comparison.
"""

from dataclasses import replace
from functools import singledispatch

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array
from drviz.figure.canvas.backdrop import Backdrop
from drviz.figure.canvas.cloud import draw_cloud
from drviz.figure.canvas.construction import draw_construction, draw_copies, draw_subgradient_name
from drviz.figure.canvas.contours import draw_level
from drviz.figure.canvas.edge_markers import draw_edge_marker
from drviz.figure.canvas.framing import following_camera
from drviz.figure.canvas.layers import dual_origin
from drviz.figure.canvas.nonconvex_marks import draw_ties
from drviz.figure.canvas.pen import Pen
from drviz.figure.canvas.point_names import PointLabel, draw_names, moved_names, plan_names
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.markers import markers, overlay_marker
from drviz.figure.drawing.shapes import Shape
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.figure.timeline import Moment
from drviz.text import maths


def moving_shapes(
    results: SceneResults, time: float, view: Viewport, theme: Theme, behind: Backdrop, home: Camera
) -> list[Shape]:
    """The shapes that change with time, to be painted over the backdrop (the canvas's still part)."""
    pen = Pen(view, results.lens, theme, behind.occluders, behind.boxes, behind.obstacles)
    run, now = results.run, Moment.at(time, results.phases)
    if run is None:
        pen.mark(results.scene.start, theme.iterate, 5)
        return [*pen.shapes, *behind.front]
    if results.shows("labels"):
        draw_names(pen, results, _names(pen, results, run, now.k, behind), now)
    for layer in ("mesh", "cloud"):
        if results.shows(layer) and results.scene.dimension in (2, 3):
            draw_cloud(pen, results, layer, time, home)
    draw_levels(pen, results, run, now)
    if results.shows("construction") and now.phase and results.drawable and not run.problem.convex:
        draw_ties(pen, run, now)
    draw_run(pen, results, run, now)
    return [*pen.leaders, *pen.shapes, *pen.legends, *behind.front, *pen.labels]


def draw_run(pen: Pen, results: SceneResults, run: MeasuredRun, now: Moment) -> None:
    """Draw the run's trails, the compared runs and the current step.

    A web page calls this with symbols for k and the points: it may compute with them, but not test them.
    """
    theme = pen.theme
    _draw_others(pen, results, now)
    _draw_history(pen, results, run, now)
    if run.algorithm.method.on_copies:
        draw_copies(pen, results, run, now)
    current = run.w[now.reached]
    pen.drop_line(current)
    draw_edge_marker(
        pen,
        current,
        maths(f"${results.iterate_name}_{{{now.reached}}}$") * results.shows("labels"),
        theme.iterate,
    )
    if not results.drawable and results.shows("fixed-set") and isinstance(results.fixed, FixedSet):
        nearest = run.nearest_fixed(now.reached)
        pen.mark(nearest, theme.fixed, 5.5)
        if results.shows("labels"):
            pen.name(nearest, maths("nearest in $W̄$"), theme.legible(theme.fixed), 13)
    if results.shows("dual"):
        _draw_split(pen, results, run, now)
    if results.shows("construction") and now.phase and results.drawable:
        draw_construction(pen, run, now)
        if results.shows("labels"):
            draw_subgradient_name(pen, results, run, now)
    else:
        if now.closing:
            tip = run.w[now.k] + now.progress * (run.w[now.k + 1] - run.w[now.k])
            pen.path(np.array([run.w[now.k], tip]), theme.iterate, 2.0)
        pen.mark(tip if now.closing else current, theme.iterate, 5, passing=True)


def _names(pen: Pen, results: SceneResults, run: MeasuredRun, k: int, behind: Backdrop) -> list[PointLabel]:
    """The labels of step k's points. Under a following camera they are placed for the view in mid-step."""
    if k in behind.held:  # during a drag, the labels keep the places that they had before it
        return moved_names(behind.held[k], results, run, k)
    if k not in behind.names:
        planner = pen.fresh()
        if behind.following:
            view = replace(
                pen.view, camera=following_camera(results, (k + 0.5) * results.phases, pen.view.camera)
            )
            planner = Pen(view, pen.lens, pen.theme)
            if isinstance(fixed := results.fixed, FixedSet) and not (fixed.primal.rank or fixed.dual.rank):
                planner.reserve((fixed.x + fixed.u)[None], 30)  # for its name
        if results.shows("dual"):
            planner.reserve((dual_origin(results) + run.w[k] - run.x[k])[None], 4.2)
        behind.names[k] = plan_names(planner, results, run, k)
    pen.reserve(run.w[k : k + 2], 5)
    return behind.names[k]


def draw_levels(pen: Pen, results: SceneResults, run: MeasuredRun, now: Moment) -> None:
    """In 2D, draw each function's contour through the point that its prox gave in this step."""
    if results.scene.dimension <= 2 and results.shows("sets") and results.shows("construction"):
        for made in run.path.step(now.k).points[: now.phase + 1]:
            if (
                made.how == "projection"
                and made.side is not None
                and not run.problem.terms[made.side].indicator
            ):
                draw_level(pen, run.problem.terms[made.side], made.at, made.side)


def _draw_history(pen: Pen, results: SceneResults, run: MeasuredRun, now: Moment) -> None:
    """Draw the iterates' trail, with its future faint unless hidden, and the shadows so far."""
    if results.shows("trail"):
        # The path still to come is faint, so that an edit shows its whole effect at once.
        path, stride = run.path.trail, run.path.stride
        if not results.scene.view.hide_future:
            last = np.minimum(run.last_useful_step, now.reached + 200)
            # The slice is empty at the end of the run.
            ahead = path[stride * now.reached : (stride * last + 1) * (last > now.reached)]
            pen.trail(ahead, pen.theme.iterate, 1.1, 2.0, 0.36)
        pen.trail(path[: stride * now.reached + 1], pen.theme.iterate, 1.8, 2.8)
    shadows = now.k + now.has_made([point.how for point in run.algorithm.outline].index("projection"))
    if results.shows("shadows"):
        pen.trail(run.x[:shadows], pen.theme.shadow, 0, 2.3, 0.85)


def _draw_others(pen: Pen, results: SceneResults, now: Moment) -> None:
    """Draw the compared runs up to now and faintly beyond, and ADMM's iterates as rings."""
    theme = pen.theme
    for index, overlay in enumerate(results.overlays):
        color = theme.other(index)
        reached = now.reached * overlay.stride
        if not results.scene.view.hide_future:
            pen.trail(overlay.path[reached : reached + 200], color, 1.0, 0, 0.3)
        pen.trail(overlay.path[: reached + 1], color, 1.6, 2.6, marker=overlay_marker(index))
        draw_undimmed(pen, overlay.path[reached : reached + 1], color, 4, overlay_marker(index))
    if results.shows("admm") and results.admm is not None:
        rings = results.admm.w[np.maximum(now.reached - 300, 0) : now.reached]
        draw_undimmed(pen, rings, theme.other(0), 8.5, "●")
        draw_undimmed(pen, rings, theme.paper, 6.8, "●")


@singledispatch
def draw_undimmed(pen: Pen, points: Array, color: str, radius: float, marker: str) -> None:
    """Draw markers at full strength, even behind a surface."""
    pixels = pen.to_screen(points)
    if len(pixels := pixels[pen.view.shows(pixels)]):
        pen.shapes.append(markers(pixels, color, radius, marker))


def _draw_split(pen: Pen, results: SceneResults, run: MeasuredRun, now: Moment) -> None:
    """Draw w = x + u as a parallelogram, and likewise the nearest point of W̄ = X̄ + Ū."""
    k, origin, theme = now.k, dual_origin(results), pen.theme
    recent = slice(np.maximum(k - 600, 0), k + 1)
    duals = origin + run.w[recent] - run.x[recent]
    pen.trail(duals, theme.dual, 0, 2.3, 0.85)
    pen.arrow(origin, run.x[k], theme.shadow, 1.4)
    pen.arrow(origin, duals[-1], theme.dual, 1.4)
    pen.path(np.array([run.x[k], run.w[k], duals[-1]]), theme.dual, 1.0, 0.7, dashed=True)
    pen.mark(duals[-1], theme.dual, 4.2)
    _draw_nearest_split(pen, results, run, k)
    if results.shows("labels"):
        pen.name(
            duals[-1],
            maths(f"${results.subgradient_name}_{{{k + 1}}}$"),
            theme.legible(theme.dual),
            15,
            origin,
        )


def _draw_nearest_split(pen: Pen, results: SceneResults, run: MeasuredRun, k: int) -> None:
    """Draw the point of W̄ nearest to w_k as x + u, unless X̄ or Ū is a single point."""
    if isinstance(fixed := results.fixed, FixedSet) and fixed.primal.rank and fixed.dual.rank:
        x, u = run.nearest_split(k)
        corners = np.array([x, x + u, dual_origin(results) + u])
        pen.path(corners, pen.theme.fixed, 1.2, dashed=True)
        pen.dots(corners, pen.theme.fixed, 3)
