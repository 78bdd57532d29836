"""The names of a step's points. Their places are planned for the whole step, so they stand still in it.

An iterate's place depends on its number alone, so it is the same in the step that makes it and in the next.
A phase is the making of one point of a step, and a leader is the line from a label to its point. A run's
floor is the length below which its values are round-off.

A `Pen` collects shapes, and its `placer` finds room for labels. `results.drawable` says that the canvas shows
the space itself, and not a projection of it. The layer "construction" shows a step's inner points and lines.
"""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, lengths
from drviz.figure.canvas.construction import (
    by_importance,
    point_colors,
    point_name,
    step_points,
    strokes_of,
    visible_points,
)
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.label_layout import half_size, leader_at, place_at
from drviz.figure.scene_results import SceneResults
from drviz.figure.timeline import Moment
from drviz.text import Text, maths

_SIZE = 15.0
_APART = 10.0  # pixels: of points nearer than this, only the most important is named
_START = -1  # the index that stands for w_0 among those of a step's points


@dataclass(frozen=True, eq=False)
class PointLabel:
    """The label shared by those of a step's points that lie in one place on the screen."""

    members: tuple[int, ...]  # the points' indices in the step, most important first
    point: Array
    texts: tuple[Text, ...]  # for each phase, once it is over; empty before any of the points is made
    colors: tuple[str, ...]
    half: Array  # half the width and height of the longest text
    spot: int  # which side of the point it is on, and how far, as `place_at` reads it


def plan_names(pen: Pen, results: SceneResults, run: MeasuredRun, k: int) -> list[PointLabel]:
    """Choose the text and place of each label of step k. This takes up room on the pen, so pass a copy."""
    step, points = run.path.step(k), step_points(run, k)
    pixels, last, colors = pen.to_screen(points), len(points) - 1, point_colors(step, pen.theme)
    building = results.shows("construction") and results.drawable
    same = lengths(points[:, None] - points) <= 10 * run.floor[k]
    near = lengths(pixels[:, None] - pixels) < _APART
    clusters: dict[int, list[int]] = {}
    for index in by_importance(step) if building else (last, 0):
        clusters.setdefault(next((first for first in clusters if near[first, index]), index), []).append(
            index
        )

    def told(members: list[int], phase: int) -> tuple[Text, str]:
        """The text and colour of these points' shared label once the phase is over; empty if none is made."""
        made = [index for index in members if index in visible_points(step, phase)]
        if not made:
            return (), ""
        listed = sorted([index for index in made if same[made[0], index]][:3]) if building else made[:1]
        if building and np.ptp(pixels, axis=0).max() < _APART:  # it has all shrunk to a dot
            listed = [last if last in made else 0]
        names = " = ".join(point_name(results, step, step.points[index], k) for index in listed)
        return maths(f"${names}$"), colors[made[0]]

    wanted = [(members, [told(members, phase) for phase in range(last + 1)]) for members in clusters.values()]
    if 0 in clusters[last]:  # the old iterate keeps its own place until the new one takes over
        members, phases = wanted[0]
        wanted[:1] = (members, [((), "")] * last + phases[-1:]), (members[1:], [*phases[:-1], ((), "")])
    start = pen.to_screen(run.w[0])
    if k and results.shows("trail") and lengths(pixels[list(clusters)] - start).min() >= _APART:
        wanted.insert(2, ([_START], [(maths(f"${results.iterate_name}_0$"), pen.theme.iterate)] * (last + 1)))
    bare = pen.fresh()
    _keep_labels_off_step(pen, results, run, k)
    names, points = [], np.vstack([points, run.w[0]])
    for members, phases in wanted:
        texts, inks = zip(*phases, strict=True)
        half = max((half_size(text, _SIZE) for text in set(texts)), key=lambda half: half[0])
        pixel = pen.to_screen(points[members[0]])
        if not pen.view.shows(pixel):
            continue
        if (number := {_START: 0, 0: k, last: k + 1}.get(members[0])) is not None:
            spot = _iterate_spot(bare.fresh(), results, run, number, half)
        else:
            away = pixel - pixels[:-1].mean(axis=0)
            spot = pen.placer.spot(pixel, half, away, leader=step.points[members[0]].how == "projection")
        if spot is not None:
            pen.placer.reserve(place_at(pixel, half, spot), half)
            if (leader := leader_at(pixel, spot)) is not None:
                pen.placer.avoid(leader[None], 90)
            names.append(PointLabel(tuple(members), points[members[0]], texts, inks, half, spot))
    return names


def moved_names(names: list[PointLabel], results: SceneResults, run: MeasuredRun, k: int) -> list[PointLabel]:
    """The labels moved along with their points during a drag. Points that were equal may no longer be."""
    step, points, carried = run.path.step(k), [*step_points(run, k), run.w[0]], []
    for name in names:
        chief, texts = name.members[0], name.texts
        if len(name.members) > 1:
            alone = maths(f"${point_name(results, step, step.points[chief], k)}$")
            texts = tuple(alone if text and phase >= chief else () for phase, text in enumerate(texts))
        carried.append(PointLabel(name.members, points[chief], texts, name.colors, name.half, name.spot))
    return carried


def _keep_labels_off_step(pen: Pen, results: SceneResults, run: MeasuredRun, k: int) -> None:
    """Reserve the places of step k's drawn points, and make labels avoid its lines."""
    building = results.shows("construction") and results.drawable
    points = step_points(run, k)
    pen.reserve(points if building else points[[0, -1]], 5.5)
    pen.placer.avoid(pen.to_screen(strokes_of(run.path.step(k)) if building else points[None, [0, -1]]), 40)


def _iterate_spot(pen: Pen, results: SceneResults, run: MeasuredRun, number: int, half: Array) -> int | None:
    """A free spot for an iterate's label, or None. `half` is half the size of its text.

    It prefers the outside of the trail's bend, and keeps off the steps before and after where it can.
    """
    before, here, after = pen.to_screen(run.w[np.clip([number - 1, number, number + 1], 0, run.steps)])
    for k in range(max(number - 1, 0), min(number + 1, max(run.steps, 1))):
        _keep_labels_off_step(pen, results, run, k)
    settled = lengths(np.array([before, after]) - here).max() < _APART  # then the bend is no guide
    away, own = None if settled else 2 * here - before - after, half_size(maths(f"$w_{{{number}}}$"), _SIZE)
    spot = pen.placer.spot(here, own, away)
    if spot is None or pen.placer.is_free(place_at(here, half, spot)[None], half)[0]:
        return spot
    return pen.placer.spot(here, half, away)  # other points share its name, which makes that longer


def draw_names(pen: Pen, results: SceneResults, names: list[PointLabel], now: Moment) -> None:
    """Draw the labels of the points made so far. Where two would overlap, the less important is left out."""
    phase = now.phase - (now.progress < 1)
    passed = not (results.shows("construction") and results.drawable) and now.reached > now.k
    for name in names:
        outgrown = passed and name.members == (0,) and (now.k or not results.shows("trail"))
        if name.texts[phase] and not outgrown:
            pen.name_at(pen.to_screen(name.point), name.texts[phase], name.colors[phase], _SIZE, name.spot)
    for name in names:  # so that other labels need not give way later in the step
        pen.placer.reserve(place_at(pen.to_screen(name.point), name.half, name.spot), name.half)
