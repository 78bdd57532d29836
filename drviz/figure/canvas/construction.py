"""One step of the algorithm, drawn as it happens."""

from functools import lru_cache

import numpy as np

from drviz.analysis.runs.record import Record
from drviz.arrays import Array, length, lengths, unit
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.shapes import Lines
from drviz.figure.solids.clipping import joined, sphere
from drviz.figure.stage import Stage
from drviz.figure.timeline import PHASES, Moment
from drviz.markup import maths
from drviz.terms.term import Term

_RANKS = (5, 0, 1, 3, 2, 4)  # the stations, from the most telling to the least


def stations(run: Record, k: int) -> Array:
    """w, its projection x, its reflection, that point's projection y, its reflection, and the next w."""
    w, x, y = run.w[k], run.x[k], run.y[k]
    return np.array([w, x, 2 * x - w, y, 2 * y - 2 * x + w, run.w[min(k + 1, run.steps)]])


def station_names(stage: Stage, k: int) -> list[str]:
    x, y = ("u", "v") if stage.scene.dual else ("x", "y")
    first, second = f"{x}_{{{k + 1}}}", f"{y}_{{{k + 1}}}"
    if stage.scene.constraint is not None and not stage.scene.dual:
        first, second = f"A{first}", f"b − B{second}"
    return [f"w_{{{k}}}", first, "r", second, "s", f"w_{{{k + 1}}}"]


def draw_construction(
    pen: Pen, stage: Stage, run: Record, now: Moment
) -> list[tuple[Array, str, str, Array]]:
    """Returns the points to be named, each with its colour and the point that its name should avoid."""
    theme, points, names = pen.theme, stations(run, now.k), station_names(stage, now.k)
    first, second = (theme.legible(color) for color in theme.sets)
    colors = [theme.iterate, theme.shadow, first, second, second, theme.iterate]
    terms = run.problem.f, run.problem.g
    pixels = pen.to_screen(points)
    # Names avoid the whole step from its start, so that they stand still while it plays.
    pen.placer.avoid(pixels[[[0, 2], [2, 4], [0, 4]]], 45)
    for pixel in pixels[pen.view.shows(pixels)]:
        pen.placer.reserve(pixel, 5)
    marks = [(0, False)]
    for phase in range(1, now.phase + 1):
        share = now.progress if phase == now.phase else 1.0
        if phase < PHASES:
            tail = points[phase - 1]
            tip = tail + share * (points[phase] - tail)
            color = first if phase < 3 else second
            pen.path(np.array([tail, tip]), color, 1.7 if phase % 2 else 1.5, dashed=not phase % 2)
            if phase % 2 and share == 1 and stage.drawable:
                _draw_foot(pen, terms[phase // 2], tail, tip, color)
        else:
            pen.path(points[[0, 4]], theme.faint, 1.1, 0.9, dashed=True)
            tip, color = points[0] + share * (points[5] - points[0]), theme.iterate
            pen.path(np.array([points[0], tip]), color, 2.6)
        if share < 1:
            pen.mark(tip, color, 4, passing=True)
        else:
            marks.append((phase, phase in (2, 4)))
    for index, hollow in sorted(marks, key=lambda mark: -_RANKS.index(mark[0])):
        pen.mark(points[index], colors[index], 5 if index in (0, 5) else 4.2, hollow, passing=True)
    shown, middle = [index for index, _ in marks], points[:5].mean(axis=0)
    if np.ptp(pixels, axis=0).max() < 14:  # it has all shrunk to a dot
        shown = [5 if 5 in shown else 0]
    groups = _coinciding(shown, lengths(points[:, None] - points) <= 10 * run.floor[now.k])
    apart = lengths(pixels[:, None] - pixels)
    named = []
    for group in groups:
        chief = min(group, key=_RANKS.index)
        # A reflection that can hardly be told from its projection needs no name.
        if chief not in (2, 4) or apart[chief, chief - 1] > 10:
            listed = group if len(group) <= 3 else sorted(sorted(group, key=_RANKS.index)[:3])
            named.append((points[chief], " = ".join(names[index] for index in listed), colors[chief], middle))
    return named


def _coinciding(indices: list[int], same: Array) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for index in indices:
        groups.setdefault(next((first for first in groups if same[first, index]), index), []).append(index)
    return list(groups.values())


def _draw_foot(pen: Pen, term: Term, w: Array, x: Array, color: str) -> None:
    """For a set, the right angle at the projection. For a function, the subgradient w − x."""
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
        pen.placer.avoid(square, 45)


@lru_cache(maxsize=4)
def _face_directions(term: Term, source: tuple[float, ...], foot: tuple[float, ...], size: float) -> Array:
    """The projections of points beside the source show which ways the face at its foot runs."""
    w, x = np.array(source), np.array(foot)
    normal, nudges = unit(w - x), sphere(14)[:, : len(w)]
    along = term.prox(w + unit(nudges - np.outer(nudges @ normal, normal)) * size) - x
    return unit(along[(lengths(along) > 1e-3 * size) & (np.abs(along @ normal) < 0.1 * lengths(along))])


def draw_subgradient_name(pen: Pen, stage: Stage, run: Record, now: Moment) -> None:
    """u = w − x belongs to ∂f(x)."""
    w, x = run.w[now.k], run.x[now.k]
    if now.phase and not run.problem.f.indicator and length(pen.to_screen(w) - pen.to_screen(x)) > 50:
        name = f"${stage.subgradient_name}_{{{now.k + 1}}}$"
        pen.name((w + x) / 2, maths(name), pen.theme.legible(pen.theme.sets[0]), 13)
