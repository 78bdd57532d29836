"""The set of fixed points W̄ on the canvas, or what stands in its place: the intersection, or the gap.

W̄ belongs to the Douglas–Rachford step, and is the sum of the primal and the dual solutions. A body is a
set's visible facets and edges. With `tinted`, regions are filled with colour as well as outlined.

A `layers.Title` is a name still to be placed: its body, text, colour, preferred direction and size.
`run.solved` has the solutions, and its `doubts` are close calls that leave them uncertain.
"""

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.core.arrays import length
from drviz.figure.canvas import layers
from drviz.figure.canvas.edge_markers import draw_edge_marker, is_seen
from drviz.figure.canvas.nonconvex_marks import draw_intersection_and_cycle
from drviz.figure.canvas.pen import Pen
from drviz.figure.scene_results import SceneResults
from drviz.figure.solids.body import Body
from drviz.figure.solids.in_view import body_of, is_everything
from drviz.terms.term import ClosedSet
from drviz.text import Text, maths


def _draw_intersection(pen: Pen, results: SceneResults, fixed: FixedSet, tinted: bool) -> list[layers.Title]:
    """Draw the sets' intersection, which is what a method other than Douglas–Rachford looks for."""
    if sum(not is_everything(term.domain()) for term in results.problem.terms) < 2:
        return []
    body, color = body_of(fixed.primal, pen.view), pen.theme.fixed
    if tinted:
        pen.region(body, color, 0.13 if body.rank == 3 else 0.25)
    pen.outline(body, color, 2.4 if body.rank < 3 else 1.8)
    name = results.intersection_name
    _point_to(pen, results, body, fixed.primal, name)
    return [(body, name, pen.theme.legible(color), (1.0, 0.4), 17.0)]


def _point_to(pen: Pen, results: SceneResults, body: Body, shape: ClosedSet, name: Text) -> None:
    """If a set is out of view, draw an arrowhead towards it at the canvas's edge."""
    if not is_seen(pen, body):
        nearest = shape.prox(np.array(pen.view.camera.center[: shape.dimension]))
        draw_edge_marker(pen, nearest, name * results.shows("labels"), pen.theme.legible(pen.theme.fixed))


def draw_fixed_set(pen: Pen, results: SceneResults, tinted: bool) -> list[layers.Title]:
    """Draw W̄, or else the intersection or the gap. Return the names that are still to be placed."""
    run, color = results.run, pen.theme.fixed
    if run is None or run.solved.doubts:
        return []
    if not run.problem.convex:
        draw_intersection_and_cycle(pen, results, run, tinted)
        return []
    if not isinstance(fixed := run.solved, FixedSet):
        layers.draw_gap(pen, results)
        return []
    if not run.uses_douglas_rachford:
        return _draw_intersection(pen, results, fixed, tinted)
    if is_everything(fixed.shape):
        layers.note(pen, maths("Every point is in $W̄$."), pen.theme.legible(color))
        return []
    body = body_of(fixed.shape, pen.view)
    if results.problem.sets and any(map(is_everything, results.problem.sets)):
        return []  # W̄ is the other set, which should keep its own colour while a scene is being drawn
    if tinted or results.scene.view.map == "ratio":  # that map has no value on W̄
        pen.region(body, color, 0.13 if body.rank == 3 else 0.25 if fixed.dual.rank == 0 else 0.17)
    pen.outline(body, color, 2.4 if body.rank < 3 else 1.8)
    name = maths("$W̄$")
    _point_to(pen, results, body, fixed.shape, name)
    if results.shows("dual") and layers.dual_solutions_are_fixed(results, fixed):
        name += maths(f" = ${results.solution_names[1]}$")
    titles = [(body, name, pen.theme.legible(color), (1.0, 0.4), 20.0)]
    if fixed.dual.rank or length(fixed.u) > 100 * run.floor[0]:  # then W̄ is not the set of solutions
        solutions = body_of(fixed.primal, pen.view)
        pen.outline(solutions, pen.theme.ink, 1.4, 0.85)
        name = maths(f"${results.solution_names[0]}$")
        if results.of_sets and not results.shows("dual"):
            name = results.intersection_name
        titles.append((solutions, name, pen.theme.ink, (-0.4, 1.0), 15.0))
    return titles
