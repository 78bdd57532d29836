"""The layers that show why a run goes as it does: pieces, the dual picture, witnesses, the field, the gap."""

import numpy as np

from drviz.analysis.constant import Constant
from drviz.analysis.fixed_set import FixedSet, NoFixedSet
from drviz.analysis.pieces import region_at
from drviz.arrays import Array, length, lengths, longest
from drviz.convex.term import ConvexSet
from drviz.figure.bodies import body_of, is_everything
from drviz.figure.maps import slice_frame
from drviz.figure.pen import Pen
from drviz.figure.shapes import Label
from drviz.figure.stage import Stage
from drviz.markup import Text, maths, number


def note(pen: Pen, text: Text, color: str) -> None:
    """A remark in the canvas's upper left corner, below any earlier ones."""
    for level in np.arange(16.0, 200, 21):
        if not any(label.align == "left" and label.y == level for label in pen.labels):
            pen.labels.append(
                Label(12, float(level), text, color, 13, "left", pen.theme.paper, pen.view.width - 24)
            )
            pen.placer.reserve(np.array([150, level]), np.array([150, 10]))
            return


def draw_pieces(pen: Pen, stage: Stage, k: int) -> None:
    theme, run = pen.theme, stage.run
    if run is None or stage.bounds is None or not stage.bounds.complete:
        note(pen, maths("Finding the pieces of $F$…"), theme.faint)
        return
    regions = stage.bounds.regions
    if not regions:
        why = (
            "$F$ has too many pieces to draw."
            if stage.problem.piecewise
            else "With a round set, $F$ has no affine pieces."
        )
        note(pen, maths(why), theme.faint)
        return
    solid = pen.view.camera.solid
    counted = f"$F$ has {len(regions)} piece{'s' * (len(regions) > 1)}"
    shown = "this one holds the iterate, and is tinted if it meets" if solid else "the tinted ones meet"
    note(
        pen, maths(f"{counted}; {shown} $W̄$." + " Numbers: $H^R$." * (run.distance is not None)), theme.faint
    )
    for region in [region_at(regions, run.w[k])] if solid else regions:
        body = body_of(region.shape, pen.view)
        meets = region.hoffman is not None
        pen.region(body, theme.dual if meets else theme.faint, 0.11 if meets else 0.05 * solid)
        pen.outline(body, theme.dual, 1.3 if solid else 0.8, 0.8 if solid else 0.55)
        if run.distance is not None and stage.shows("labels") and len(body.corners):
            pixels = pen.view.flatten(body.corners)
            ring = np.linspace(pixels, np.roll(pixels, 1, axis=0), 8, endpoint=False).reshape(-1, 2)
            inner = np.vstack(
                [ring.mean(axis=0) + share * (ring - ring.mean(axis=0)) for share in (0.2, 0.5, 0.8)]
            )
            inner = inner[pen.view.shows(inner, 24)]
            if len(inner) and np.ptp(inner, axis=0).min() > 12:
                text = maths(f"${number(region.constant(float(run.distance[0])), 3)}$")
                places = inner[np.argsort(lengths(inner - inner.mean(axis=0)))]
                pen.labels.append(
                    pen.placer.among(np.vstack([inner.mean(axis=0), places]), text, theme.dual, 12)
                )


def draw_dual_sets(pen: Pen, stage: Stage) -> None:
    theme, problem = pen.theme, stage.problem
    if problem.apex is not None and problem.dual.sets:
        for side, shape in enumerate(problem.dual.sets):
            name = (
                stage.name(side)[:-1] if stage.scene.dual else stage.name(side) + maths(("°", "$^*$")[side])
            )
            _ghost(pen, shape, name, theme.sets[side], ((-0.5, 1.0), (-1.0, 0.2))[side], stage)
    if stage.run and isinstance(stage.run.fixed, FixedSet):
        shape = stage.run.fixed.dual.shifted(dual_origin(stage))
        _ghost(pen, shape, maths("$X̄$" if stage.scene.dual else "$Ū$"), theme.dual, (0.3, 1.0), stage)


def dual_origin(stage: Stage) -> Array:
    """Dual vectors are drawn from the cones' apex, or else from the origin."""
    return 0 * stage.scene.start if stage.problem.apex is None else stage.problem.apex


def _ghost(
    pen: Pen, shape: ConvexSet, name: Text, color: str, heading: tuple[float, float], stage: Stage
) -> None:
    if not is_everything(shape):
        body = body_of(shape, pen.view)
        pen.region(body, color, 0.08)
        pen.outline(body, color, 1.4, dashed=True)
        if stage.shows("labels"):
            pen.title(body, name, pen.theme.legible(color), heading, size=16)


def draw_gap(pen: Pen, stage: Stage) -> None:
    run = stage.run
    if run is not None and isinstance(run.fixed, NoFixedSet) and run.fixed.gap.any():
        tail = run.y[-1]
        pen.arrow(tail, tail + run.fixed.gap, pen.theme.warning, 2.4)
        pen.name(tail + run.fixed.gap / 2, maths("gap"), pen.theme.warning)


def draw_still_layers(pen: Pen, stage: Stage) -> None:
    if stage.shows("field"):
        _draw_field(pen, stage)
    run = stage.run
    if run is None or not isinstance(run.fixed, FixedSet):
        return
    constants = stage.bounds.constants if stage.bounds else {}
    if stage.shows("witness") and stage.problem.sets:
        sets = stage.problem.sets
        if (x := _witness_point(pen, constants.get("S_primal"), "S", stage)) is not None:
            x = sets[0].prox(x)
            _ratio(pen, x, run.fixed.primal.prox(x), sets[1].prox(x), pen.theme.legible(pen.theme.sets[1]))
            pen.name(x, maths(f"$S {constants['S_primal'].relation()}$"), pen.theme.ink, 14)
    if (
        stage.shows("worst-point")
        and (w := _witness_point(pen, constants.get("H_tight"), "H_{tight}", stage)) is not None
    ):
        _ratio(pen, w, run.fixed.project(w), w - stage.problem.displacement(w), pen.theme.iterate)
        pen.name(w, maths(f"$H_{{tight}} {constants['H_tight'].relation()}$"), pen.theme.ink, 14)


def _witness_point(pen: Pen, constant: Constant | None, symbol: str, stage: Stage) -> Array | None:
    """The ratio is the same all along the witness's segment, so the point moves in as the camera does."""
    if constant is None or constant.witness is None:
        why = "Finding" if constant is None else "No single point attains"
        note(pen, maths(f"{why} ${symbol}$" + ("…" if constant is None else ".")), pen.theme.faint)
        return None
    base, reach = constant.witness.base, constant.witness.point - constant.witness.base
    wanted = 0.6 * pen.view.camera.radius / (length(reach) or 1.0)
    if not pen.view.shows(pen.to_screen(base)):
        note(pen, maths(f"The witness of ${symbol}$ is out of view."), pen.theme.faint)
    found: Array = base + reach * (
        wanted if stage.problem.apex is not None and constant.value < np.inf else min(wanted, 1.0)
    )
    return found


def _ratio(pen: Pen, point: Array, far: Array, near: Array, color: str) -> None:
    """The two lengths of a ratio: the long one in W̄'s colour, and the short one."""
    pen.path(np.array([point, far]), pen.theme.legible(pen.theme.fixed), 3.2)
    pen.path(np.array([point, near]), color, 3.2)
    pen.dots(np.array([far, near]), pen.theme.ink, 2.5)
    pen.mark(point, pen.theme.ink, 5, hollow=True)


def _draw_field(pen: Pen, stage: Stage) -> None:
    """F(w) − w, shortened by one factor so that arrows do not cross."""
    if stage.scene.dimension < 2:
        return
    corner, across, down = slice_frame(stage.scene.view, pen.view)
    counts = [max(round(length(side) / pen.view.pixel / 42), 2) for side in (across, down)]
    shares = np.stack(np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts)), axis=-1).reshape(
        -1, 2
    )
    tails = corner + shares @ np.array([across, down])
    if pen.view.camera.solid:
        tails = tails[lengths(pen.to_view(tails)) <= 1]
    moves = -stage.problem.displacement(tails)
    factor = min(1.0, 44 * pen.view.pixel / (longest(moves) or 1.0))
    tips = tails + factor * moves
    pen.strokes(pen.to_view(np.stack([tails, tips], axis=1)), pen.theme.faint, 1.0, 0.8)
    pen.heads(tails, tips, pen.theme.faint, 5.5, 0.8)
    note(
        pen,
        maths(f"Arrows: $F(w) − w$, at {number(100 * factor, 2 + (factor == 1))}% of their length."),
        pen.theme.faint,
    )
