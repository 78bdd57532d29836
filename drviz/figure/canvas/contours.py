"""A function in 2D: its contours and its kinks."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from drviz.arrays import Array, unit
from drviz.figure.canvas.kinks import kinks
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.shapes import Curve, Lines
from drviz.figure.solids.body import Body
from drviz.figure.solids.clipping import joined
from drviz.terms.abilities import has_value, values_of
from drviz.terms.term import Term

if TYPE_CHECKING:
    from contourpy import ContourGenerator

_CELL = 5.0  # pixels between the points at which a function is sampled
_FEW = 70  # a contour with fewer points would show its corners


def _cell(view: Viewport) -> float:
    return max(_CELL, view.width / 260)


@lru_cache(maxsize=4)
def _sampled(term: Term, view: Viewport) -> tuple["ContourGenerator", Array] | None:
    """A contour generator for a function over the view, and the levels to draw; None if it has none."""
    cell = _cell(view)
    xs, ys = (np.arange(-cell, size + 2 * cell, cell) for size in (view.width, view.height))
    values = values_of(term, view.from_screen(np.stack(np.meshgrid(xs, ys), axis=-1))[..., : term.dimension])
    finite = values[np.isfinite(values)]
    if len(finite) < 9 or np.ptp(finite) <= 1e-11 * np.abs(finite).max():
        return None
    # Levels that enclose areas growing as squares lie about evenly apart, whatever the function's growth.
    above = finite[finite > finite.min() + 1e-9 * np.ptp(finite)][::7]
    levels = np.quantile(above, (np.arange(0.7, 7) / 7) ** 2)
    from contourpy import contour_generator  # only now, which keeps start-up short

    return contour_generator(xs, ys, np.ma.masked_invalid(values)), levels


def _lines(term: Term, view: Viewport, sampled: "ContourGenerator", levels: Array) -> list[Array]:
    """A function's contours at these levels, as paths in pixels."""
    slack = 1e-12 * np.abs(levels).max()
    found = [(np.asarray(line), level) for level in levels + slack for line in sampled.lines(level)]
    lines = [line for line, _ in found]
    # Beside a plateau, interpolation puts the contour on the grid's nodes, which makes a staircase.
    rough = [index for index, line in enumerate(lines) if term.flat or len(line) < _FEW]
    if rough:
        finer = [_subdivided(lines[index]) for index in rough]
        counts = [len(line) for line in finer]
        heights = np.repeat([found[index][1] for index in rough], counts)
        points = _bisected(term, view, np.concatenate(finer), heights)
        for index, line in zip(rough, np.split(points, np.cumsum(counts)[:-1]), strict=True):
            lines[index] = line
    return [_simplified(line) for line in lines]


def _subdivided(line: Array) -> Array:
    if len(line) >= _FEW:
        return line
    return np.vstack([np.linspace(line[:-1], line[1:], 4, endpoint=False, axis=1).reshape(-1, 2), line[-1]])


def _bisected(term: Term, view: Viewport, pixels: Array, levels: Array) -> Array:
    """The pixels, each moved along the function's slope onto its level."""

    def excess(points: Array) -> Array:
        found: Array = values_of(term, view.from_screen(points)[..., : term.dimension]) - levels
        return found

    reach = _cell(view)
    beside = excess(pixels + reach * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])[:, None])
    beside[:, ~np.isfinite(beside).all(axis=0)] = 0
    uphill = unit((beside[:2] - beside[2:]).T / (np.abs(beside).max(initial=0.0) or 1.0))
    for share in 0.5 ** np.arange(1, 10):
        pixels = pixels + uphill * (reach * share * np.where(excess(pixels) > 0, -1, 1))[:, None]
    return pixels


def _simplified(line: Array) -> Array:
    """A path with fewer points: one for each time its direction has turned by a few degrees."""
    if len(line) > 12:
        steps = line[2:] - line[:-2]  # over two cells, so that the grid's own jitter does not count
        headings = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])) // 0.04
        turned = headings[1:] != headings[:-1]
        line = line[np.concatenate([[True, True], turned, [True]])]
    return line


def _is_dashed(pen: Pen, side: int) -> bool:
    """Whether a function's contours are dashed, which tells the second from the first without colour."""
    return pen.theme.colorless and side == 1


def draw_contours(pen: Pen, term: Term, side: int) -> Body:
    """Draw a function's contours and kinks. Return the lower contours, on which its name can stand."""
    color, dashed = pen.theme.sets[side], _is_dashed(pen, side)
    found = _sampled(term, pen.view)
    if found and pen.closer and (inner := _sampled(term, pen.closer)):
        found = found[0], np.append(inner[1], found[1][found[1] > 2 * inner[1][-1] - inner[1][-2]])
    lines = _lines(term, pen.view, found[0], found[1]) if found else []
    creases = kinks(term, pen.view)
    if dashed:
        pen.shapes += [Curve(line, color, 1.0, 0.8, dashed) for line in lines]
    elif lines:
        segments = np.concatenate([joined(line) for line in lines])
        pen.shapes.append(Lines(segments, color, 1.0, 0.5))
    if pen.theme.colorless:
        pen.strokes(creases, color, 2.4, 0.25)
    else:
        pen.strokes(creases, color, 1.2, 0.9, dashed=True)
    if not lines:
        return Body.nothing(2)
    lower = np.concatenate([joined(line) for line in lines[: len(lines) // 2 + 1]])
    return Body(2, pen.view.camera.to_view(pen.view.from_screen(lower)), lower[:0])


def draw_level(pen: Pen, term: Term, x: Array, side: int) -> None:
    """Draw the function's contour through x, to which the subgradient there is normal."""
    if not has_value(term):
        return
    level = values_of(term, x[None])
    if np.isfinite(level[0]) and (found := _sampled(term, pen.view)):
        lines = _lines(term, pen.view, found[0], level)
        pen.shapes += [Curve(line, pen.theme.sets[side], 1.8, 0.9, _is_dashed(pen, side)) for line in lines]
