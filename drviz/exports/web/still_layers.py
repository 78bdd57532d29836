"""The still layers of a web page's canvas. A plate is all that is drawn and does not move during a step.

A body is a set's visible facets and edges. `mapped` says that a map, which colours each start, lies under the
layers, and `numbered` that vertices and rays get numbers. A tie is another equally near projection.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.exports.web.encoding import Data, places_for, rounded, text_data
from drviz.exports.web.recorder import Recorder
from drviz.exports.web.solids import Solids
from drviz.figure.canvas import layers, map_layer
from drviz.figure.canvas.backdrop import bodies_of, changes_with_step, draw_notes, draw_space
from drviz.figure.canvas.grip_places import keep_clear, number_generators
from drviz.figure.canvas.legend import legend_entries
from drviz.figure.canvas.moving import draw_levels
from drviz.figure.canvas.nonconvex_marks import draw_ties
from drviz.figure.drawing.clipping import chains
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.figure.solids.body import Body
from drviz.figure.timeline import Moment
from drviz.text import maths, plain, styled

MOST_STEPS = 40  # for which layers that change with the step are given

_OF_THE_START = {"witness": "the witness", "worst-point": "the worst point"}


def plates_of(
    results: SceneResults,
    run: MeasuredRun,
    solids: Solids,
    theme: Theme,
    mapped: bool,
    numbered: bool,
    draggable: bool,
) -> Data:
    """The canvas's still layers: "own" by step, as far as they differ, and "other" for a dragged start."""

    def plate(shown: SceneResults, k: int, left_out: str = "") -> Data:
        return _plate(shown, Recorder(solids, results.lens, theme), k, mapped, numbered, left_out)

    last = run.last_useful_step if changes_with_step(results) else 0
    crowds = [] if draggable else _hiding(results, {"cloud": "the cloud", "mesh": "the deforming grid"})[1]
    lacking = f"Not drawn, since the page cannot run other starts: {', '.join(crowds)}." * bool(crowds)
    own = [plate(results, k, lacking) for k in range(min(last, MOST_STEPS) + 1)]
    if last > MOST_STEPS:
        later, names = _without_steps(results)
        own.append(plate(later, -1, f"Drawn only up to step {MOST_STEPS}: {', '.join(names)}." * bool(names)))
    other = None
    if draggable:
        moved, names = _without_start(results, run)
        other = plate(moved, -1, f"Drawn only for the scene's own start: {', '.join(names)}." * bool(names))
        if not results.drawable and not results.scene.view.axes:
            told = f"Projection of $ℝ^{{{results.scene.dimension}}}$ onto the first path's principal axes"
            other["notes"][0] |= {"text": text_data(maths(told))}
    return {"own": own, "other": other, "passing": _contours_and_ties(results, run, solids, theme)}


def _hiding(results: SceneResults, names: dict[str, str]) -> tuple[SceneResults, list[str]]:
    """The scene's results with these layers hidden, and the names of those that had been shown."""
    scene = results.scene.with_view(layers=results.scene.view.layers - names.keys())
    return replace(results, scene=scene), [name for layer, name in names.items() if results.shows(layer)]


def _without_steps(results: SceneResults) -> tuple[SceneResults, list[str]]:
    """The scene's results without the 3D layers that change with the step, and the names of those."""
    if results.scene.dimension != 3:
        return results, []
    results, names = _hiding(results, {"pieces": "the pieces"})
    levels = results.shows("sets") and not all(term.indicator for term in results.problem.terms)
    return results, names + ["level surfaces"] * levels


def _without_start(results: SceneResults, run: MeasuredRun) -> tuple[SceneResults, list[str]]:
    """The scene's results without the layers that depend on the start, and the names of those.

    Unless the sets are cones, the constants are for a ball whose size depends on the start.
    """
    results, names = _without_steps(results)
    results, more = _hiding(results, {"admm": "ADMM"} | (_OF_THE_START if run.problem.apex is None else {}))
    if results.shows("pieces") and results.shows("labels") and results.bounds and results.bounds.regions:
        more.append("the pieces' constants")
    scene = results.scene.with_view(hide_future=True)  # so that nothing is said of how the first run ends
    return replace(results, scene=scene, run=replace(run, distance=None)), names + more


def _plate(results: SceneResults, pen: Recorder, k: int, mapped: bool, numbered: bool, left_out: str) -> Data:
    """The still layers at step k, with the note `left_out`. A negative k leaves out the level surfaces."""
    theme, solids = pen.theme, pen.solids
    bodies = bodies_of(results if k >= 0 else replace(results, run=None), pen.view, k)
    draw_notes(pen, results, mapped)
    if results.drawable:
        draw_space(pen, results, bodies, k, not mapped, on_sphere=False)
        if numbered and results.shows("labels"):
            number_generators(pen, results, keep_clear(pen, results))
    if left_out:
        layers.note(pen, maths(left_out), theme.faint)
    return {
        "sets": [
            {"solid": solids.of(part), "color": color}
            for body, color in zip(bodies, theme.sets, strict=True)
            for part in (body, *body.others)
        ],
        "traces": _traces(results, bodies, theme) if mapped and map_layer.is_on_sphere(results) else [],
        "marks": pen.marks,
        "notes": pen.notes,
        "legend": [
            {"text": text_data(text + styled(plain(f" {marker}"), color)), "color": theme.legible(color)}
            for text, color, marker in legend_entries(results, theme)
        ],
    }


def _traces(results: SceneResults, bodies: tuple[Body, ...], theme: Theme) -> list[Data]:
    """The curves in which the cones meet the sphere of a map."""
    apex = results.problem.apex
    assert apex is not None
    return [
        {
            "paths": [rounded(path, places_for(1e-3)) for path in chains(map_layer.trace(body.source, apex))],
            "color": theme.legible(color),
        }
        for body, color in zip(bodies, theme.sets, strict=True)
        if body.source is not None
    ]


def _contours_and_ties(
    results: SceneResults, run: MeasuredRun, solids: Solids, theme: Theme
) -> list[list[list[Data]]]:
    """For each step and phase: the contours through the proxes, and the nearest points passed over."""
    if not (results.drawable and results.shows("construction")) or (
        run.problem.convex and run.problem.of_sets
    ):
        return []
    steps = []
    for k in range(min(run.steps, run.last_useful_step + 1, MOST_STEPS)):
        phases: list[list[Data]] = [[]]
        for phase, point in enumerate(run.algorithm.outline[1:], 1):
            if point.how != "projection":
                phases.append(phases[-1])
                continue
            pen, now = Recorder(solids, results.lens, theme), Moment(k, phase, 1.0)
            with np.errstate(invalid="ignore"):
                draw_levels(pen, results, run, now)
            draw_ties(pen, run, now)
            phases.append(pen.marks)
        steps.append(phases)
    return steps
