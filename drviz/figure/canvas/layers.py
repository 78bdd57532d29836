"""The canvas's optional layers: F's affine pieces, the dual sets, the worst points, the field and the gap.

W̄ is the set of fixed points of the Douglas–Rachford step F, and Ū the set of dual solutions.
The shadow is a step's first projection. H bounds dist(w, W̄) / ‖(I − F)w‖, S is the modulus of
subtransversality, and a witness is a point that attains one of them. A body is the part of a set that is in
view.

H_tight is the least H that works close to W̄, and H^R is one piece's constant within the distance R of W̄. A
region has a `hoffman` constant just if it meets W̄. `fixed.primal` and `fixed.dual` are the primal and dual
solutions, and x and y are a step's two projections.
"""

import numpy as np

from drviz.analysis.constants.constant import Constant
from drviz.analysis.constants.pieces import Region, region_at
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.runs.no_solution import apart
from drviz.core.arrays import Array, length, lengths, longest
from drviz.figure.canvas.map_layer import slice_frame
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.label_layout import fitted, half_size
from drviz.figure.drawing.shapes import Label
from drviz.figure.scene_results import SceneResults
from drviz.figure.solids.body import Body
from drviz.figure.solids.in_view import body_of, is_everything
from drviz.methods.step import Step
from drviz.terms.term import ClosedSet
from drviz.text import Text, maths, number, styled

# A name that is still to be placed: body, text, colour, preferred direction and size.
Title = tuple[Body, Text, str, tuple[float, float], float]


def note(pen: Pen, text: Text, color: str) -> None:
    """Write a remark in the canvas's upper left corner, below any earlier ones."""
    text = fitted(text, height=1.6)
    level = 16.0 + 21 * sum(label.align == "left" for label in pen.labels)
    pen.labels.append(Label(12, level, text, color, 13, "left", pen.theme.paper, pen.view.width - 24))
    half = half_size(text, 13)
    pen.placer.reserve(np.array([10 + half[0], level]), half + 2)


def draw_pieces(pen: Pen, results: SceneResults, k: int) -> list[tuple[Body, Text]]:
    """Draw the regions on which F is affine. Return those that are to be labelled, with their constants."""
    theme, run, solid = pen.theme, results.run, pen.view.camera.solid
    if run is None or results.bounds is None or not results.bounds.complete:
        note(pen, maths("Finding the pieces of $F$…"), theme.faint)
        return []
    if not (regions := results.bounds.regions):
        many = "$F$ has too many pieces to draw."
        note(
            pen,
            maths(
                many if results.problem.piecewise else "With a round set, $F$ has no affine pieces to draw."
            ),
            theme.faint,
        )
        return []
    reach = None if run.distance is None or results.fixed is None else float(run.distance[0])
    told = f"$F$ has {len(regions)} piece{'s' * (len(regions) > 1)}."
    if solid:
        regions = [region_at(regions, run.w[k])]
        told += f" This one holds $w_{{{k}}}$"
        if reach is not None:
            verb = "misses" if regions[0].hoffman is None else "meets"
            told += f", {verb} $W̄$, and has $H^R$ {_piece_constant(regions[0], reach, results, '= ')}"
        told += "."
    elif reach is not None and results.shows("labels"):
        told += " Each shows its $H^R$, in bold if it meets $W̄$."
    note(pen, maths(told), theme.faint)
    shown = []
    for region in regions:
        body, meets = body_of(region.shape, pen.view), region.hoffman is not None and reach is not None
        if solid or meets:
            pen.region(body, theme.dual, 0.07)
        pen.outline(body, theme.dual, 1.3 if solid else 0.9, 0.8 if solid else 0.6)
        if reach is not None and not solid:
            shown.append((body, styled(maths(_piece_constant(region, reach, results)), bold=meets)))
    return shown


def _piece_constant(region: Region, reach: float, results: SceneResults, equals: str = "") -> str:
    """A piece's H^R for R = `reach`, as text after `equals`, or after ≈ if round-off may blur it."""
    value = region.constant(reach)
    if not np.isfinite(value):
        return "unknown"
    return f"${equals if region.is_clear(results.problem.size) else '≈ '}{number(value, 3)}$"


def name_pieces(pen: Pen, pieces: list[tuple[Body, Text]]) -> None:
    """Write each piece's label inside it."""
    for body, text in pieces:
        pen.inscribe(body, text, pen.theme.legible(pen.theme.dual))


def draw_dual_sets(pen: Pen, results: SceneResults) -> list[Title]:
    """Draw the dual problem's cones and solutions. Return the names that are still to be placed."""
    theme, problem = pen.theme, results.problem
    ghosts: list[tuple[ClosedSet, Text, str, tuple[float, float]]] = []
    if problem.apex is not None and problem.primal is None and problem.dual.sets:
        for side, shape in enumerate(problem.dual.sets):
            name = results.name(side)
            name = name[:-1] if results.scene.dual else name + maths(("°", "$^*$")[side])
            ghosts.append((shape, name, theme.sets[side], ((-0.5, 1.0), (-1.0, 0.2))[side]))
    fixed = results.fixed
    if isinstance(fixed, FixedSet) and not (
        results.shows("fixed-set") and dual_solutions_are_fixed(results, fixed)
    ):
        name = maths(f"${results.solution_names[1]}$")
        ghosts.append((fixed.dual.shifted(dual_origin(results)), name, theme.dual, (0.3, 1.0)))
    titles = []
    for shape, name, color, heading in ghosts:
        if not is_everything(shape):
            body = body_of(shape, pen.view)
            pen.region(body, color, 0.06)
            pen.outline(body, color, 1.4, dashed=True)
            titles.append((body, name, theme.legible(color), heading, 17.0))
    return titles


def dual_solutions_are_fixed(results: SceneResults, fixed: FixedSet) -> bool:
    """Whether Ū is drawn just where W̄ is."""
    noise = 100 * results.run.floor[0] if results.run else 0.0
    return not fixed.primal.rank and bool(length(fixed.x - dual_origin(results)) <= noise)


def dual_origin(results: SceneResults) -> Array:
    """The point from which dual vectors are drawn: the cones' apex, or else the origin."""
    return 0 * results.scene.start if results.problem.apex is None else results.problem.apex


def draw_gap(pen: Pen, results: SceneResults) -> None:
    """Draw the gap vector of a problem that has no fixed point.

    It joins a nearest pair of points, or else starts at the last y for which it is in view, since in an
    unbounded problem the projections drift too.
    """
    run = results.run
    if run is not None and isinstance(run.solved, NoFixedSet) and run.solved.gap.any():
        gap, tails = run.solved.gap, run.y
        if (found := apart(run)) is not None and found.foot is not None:
            tails = found.foot[None]
        elif not run.uses_douglas_rachford:  # its shadows need not come near such a pair
            return
        elif run.solved.unboundedness.any():
            tails = tails[:200]
            seen = pen.view.shows(pen.to_screen(tails), 40) & pen.view.shows(pen.to_screen(tails + gap), 40)
            tails = tails[seen] if seen.any() else tails
        pen.arrow(tails[-1], tails[-1] + gap, pen.theme.warning, 2.4)
        pen.placer.avoid(pen.to_screen(np.array([[tails[-1], tails[-1] + gap]])), 60)
        if results.shows("labels"):
            pen.name(tails[-1] + gap / 2, maths("gap"), pen.theme.warning)


def draw_still_layers(pen: Pen, results: SceneResults) -> None:
    """Draw the field F(w) − w and the points at which S and H_tight are attained, if they are switched on."""
    if results.shows("field"):
        _draw_field(pen, results)
    run = results.run
    if run is None or not isinstance(fixed := run.solved, FixedSet) or fixed.doubts:
        return
    constants = results.bounds.constants if results.bounds else {}
    if results.shows("witness") and run.algorithm.method.on_copies:
        note(pen, maths("The witness of $S$ lies in the product space, and is not drawn."), pen.theme.faint)
    elif results.shows("witness") and results.problem.sets:
        sets = results.problem.sets
        if (x := _witness_point(pen, constants.get("S_primal"), "S", results)) is not None:
            x = sets[0].prox(x)
            _ratio(pen, x, fixed.primal.prox(x), sets[1].prox(x), pen.theme.legible(pen.theme.sets[1]))
            pen.name(x, maths(f"${constants['S_primal'].stated('S_primal')}$"), pen.theme.ink, 14)
    if (
        results.shows("worst-point")
        and (w := _witness_point(pen, constants.get("H_tight"), "H_{tight}", results)) is not None
    ):
        _ratio(pen, w, fixed.project(w), w - results.problem.displacement(w), pen.theme.iterate)
        pen.name(w, maths(f"${constants['H_tight'].stated('H_tight')}$"), pen.theme.ink, 14)


def _witness_point(pen: Pen, constant: Constant | None, symbol: str, results: SceneResults) -> Array | None:
    """A point at which a constant's ratio is attained, or None after a note that says why not.

    The ratio is the same all along a segment, so the point moves in as the camera does.
    """
    if constant is None or constant.witness is None:
        pending = constant is None and not (results.bounds and results.bounds.complete)
        told = f"Finding ${symbol}$…" if pending else f"There is no witness of ${symbol}$ to show."
        note(pen, maths(told), pen.theme.faint)
        return None
    base, reach = constant.witness.base, constant.witness.point - constant.witness.base
    wanted = 0.6 * pen.view.camera.radius / (length(reach) or 1.0)
    if not pen.view.shows(pen.to_screen(base)):
        note(pen, maths(f"The witness of ${symbol}$ is out of view."), pen.theme.faint)
    found: Array = base + reach * (
        wanted if results.problem.apex is not None and constant.value < np.inf else min(wanted, 1.0)
    )
    return found


def _ratio(pen: Pen, point: Array, far: Array, near: Array, color: str) -> None:
    """Draw the two lengths of a ratio: the long one in the text's colour, and the short one in `color`."""
    pen.path(np.array([point, far]), pen.theme.ink, 2.2)
    pen.path(np.array([point, near]), color, 3.2)
    pen.placer.avoid(pen.to_screen(np.array([[point, far], [point, near]])), 50)
    pen.dots(np.array([far, near]), pen.theme.ink, 2.5)
    pen.mark(point, pen.theme.ink, 5, hollow=True)


def _draw_field(pen: Pen, results: SceneResults) -> None:
    """Draw F(w) − w on a grid, as arrows that are all shortened by one factor so that they do not cross."""
    if results.scene.dimension < 2:
        return
    corner, across, down = slice_frame(results.scene.view, pen.view)
    counts = [max(round(length(side) / pen.view.pixel / 42), 2) for side in (across, down)]
    shares = np.stack(np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts)), axis=-1).reshape(
        -1, 2
    )
    tails = corner + shares @ np.array([across, down])
    if pen.view.camera.solid:
        tails = tails[lengths(pen.to_view(tails)) <= 1]
    algorithm = results.scene.algorithm
    moves = -Step(algorithm, results.problem.prox, *algorithm.first_state(tails)).displacement
    what = "$F(w) − w$" if results.uses_douglas_rachford else "the first step, without relaxation"
    factor = min(1.0, 44 * pen.view.pixel / (longest(moves) or 1.0))
    tips = tails + factor * moves
    pen.strokes(pen.to_view(np.stack([tails, tips], axis=1)), pen.theme.faint, 1.0, 0.8)
    pen.heads(tails, tips, pen.theme.faint, 5.5, 0.8)
    note(
        pen,
        maths(f"Arrows: {what}, at {number(100 * factor, 2 + (factor == 1))}% of their length."),
        pen.theme.faint,
    )
