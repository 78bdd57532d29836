"""A function in 2D: its contours and its kinks."""

from functools import lru_cache

import numpy as np
from contourpy import ContourGenerator, contour_generator

from drviz.arrays import Array, unit
from drviz.figure.canvas.kinks import kinks
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.shapes import Curve, Lines
from drviz.figure.solids.body import Body
from drviz.figure.solids.clipping import joined
from drviz.terms.term import Term

_CELL = 5.0  # pixels


def _cell(view: Viewport) -> float:
    return max(_CELL, view.width / 260)


@lru_cache(maxsize=4)
def _sampled(term: Term, view: Viewport) -> tuple[ContourGenerator, Array] | None:
    cell = _cell(view)
    xs, ys = (np.arange(-cell, size + 2 * cell, cell) for size in (view.width, view.height))
    values = term.value(view.from_screen(np.stack(np.meshgrid(xs, ys), axis=-1))[..., : term.dimension])
    finite = values[np.isfinite(values)]
    if len(finite) < 9 or np.ptp(finite) <= 1e-11 * np.abs(finite).max():
        return None
    # Levels that enclose areas growing as squares lie about evenly apart, whatever the function's growth.
    above = finite[finite > finite.min() + 1e-9 * np.ptp(finite)][::7]
    levels = np.quantile(above, (np.arange(0.7, 7) / 7) ** 2)
    return contour_generator(xs, ys, np.ma.masked_invalid(values)), levels


def _lines(term: Term, view: Viewport, sampled: ContourGenerator, levels: Array) -> list[Array]:
    slack = 1e-12 * np.abs(levels).max()
    found = [(np.asarray(line), level) for level in levels + slack for line in sampled.lines(level)]
    lines = [line for line, _ in found]
    if lines and term.flat:
        # Beside a plateau, interpolation puts the contour on the grid's nodes, which makes a staircase.
        counts = [len(line) for line in lines]
        points = _bisected(
            term, view, np.concatenate(lines), np.repeat([level for _, level in found], counts)
        )
        lines = np.split(points, np.cumsum(counts)[:-1])
    return [_simplified(line) for line in lines]


def _bisected(term: Term, view: Viewport, pixels: Array, levels: Array) -> Array:
    """Each point moved along the function's slope onto its level."""

    def excess(points: Array) -> Array:
        found: Array = term.value(view.from_screen(points)[..., : term.dimension]) - levels
        return found

    reach = _cell(view)
    beside = excess(pixels + reach * np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])[:, None])
    beside[:, ~np.isfinite(beside).all(axis=0)] = 0
    uphill = unit((beside[:2] - beside[2:]).T)
    for share in 0.5 ** np.arange(1, 8):
        pixels = pixels + uphill * (reach * share * np.where(excess(pixels) > 0, -1, 1))[:, None]
    return pixels


def _simplified(line: Array) -> Array:
    """Keeps a point each time the direction has turned by a few degrees."""
    if len(line) > 12:
        steps = line[2:] - line[:-2]  # over two cells, so that the grid's own jitter does not count
        headings = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])) // 0.04
        turned = headings[1:] != headings[:-1]
        line = line[np.concatenate([[True, True], turned, [True]])]
    return line


def draw_contours(pen: Pen, term: Term, color: str) -> Body:
    """Returns some contours, on which the function's name can stand."""
    found = _sampled(term, pen.view)
    lines = _lines(term, pen.view, found[0], found[1]) if found else []
    creases = kinks(term, pen.view)
    if lines:
        segments = np.concatenate([joined(line) for line in lines])
        pen.shapes.append(Lines(segments, color, 1.0, 0.5))
    pen.strokes(creases, color, 1.2, 0.9, dashed=True)
    if not lines:
        return Body.nothing(2)
    inner = np.concatenate([joined(line) for line in lines[: len(lines) // 2 + 1]])
    return Body(2, pen.view.camera.to_view(pen.view.from_screen(inner)), inner[:0])


def draw_level(pen: Pen, term: Term, x: Array, color: str) -> None:
    """The contour through x, to which the subgradient there is normal."""
    level = term.value(x[None])
    if np.isfinite(level[0]) and (found := _sampled(term, pen.view)):
        pen.shapes += [Curve(line, color, 1.8, 0.9) for line in _lines(term, pen.view, found[0], level)]
