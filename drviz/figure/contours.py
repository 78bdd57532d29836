"""A function in 2D: its contours and its kinks."""

from functools import lru_cache

import numpy as np
from contourpy import ContourGenerator, contour_generator

from drviz.arrays import Array
from drviz.convex.polyhedron import Polyhedron
from drviz.convex.term import Term
from drviz.convex.tolerance import TOLERANCE
from drviz.figure.bodies import body_of
from drviz.figure.body import Body
from drviz.figure.camera import Viewport
from drviz.figure.clipping import joined
from drviz.figure.pen import Pen
from drviz.figure.shapes import Curve, Lines
from drviz.memo import remembered

_CELL = 4.0  # pixels


@lru_cache(maxsize=4)
def _sampled(term: Term, view: Viewport) -> tuple[ContourGenerator, Array] | None:
    cell = max(_CELL, view.width / 260)
    xs, ys = (np.arange(-cell, size + 2 * cell, cell) for size in (view.width, view.height))
    values = term.value(view.from_screen(np.stack(np.meshgrid(xs, ys), axis=-1))[..., : term.dimension])
    finite = values[np.isfinite(values)]
    if len(finite) < 9 or np.ptp(finite) <= 1e-11 * np.abs(finite).max():
        return None
    # Levels that enclose areas growing as squares lie about evenly apart, whatever the function's growth.
    above = finite[finite > finite.min() + 1e-9 * np.ptp(finite)][::7]
    levels = np.quantile(above, (np.arange(0.6, 9) / 9) ** 2)
    return contour_generator(xs, ys, np.ma.masked_invalid(values)), levels


def _lines(sampled: ContourGenerator, level: float) -> list[Array]:
    return [_simplified(np.asarray(line)) for line in sampled.lines(level)]


def _simplified(line: Array) -> Array:
    """Keeps a point each time the direction has turned by a few degrees."""
    steps = np.diff(line, axis=0)
    turns = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))))
    kept = np.diff(np.cumsum(turns) // 0.04, prepend=0) > 0
    return line[np.concatenate([[True], kept, [True]])] if len(line) > 2 else line


@remembered
def _kinks(term: Term) -> list[Polyhedron]:
    """A piece of the prox that flattens one direction maps onto a kink."""
    if term.dimension != 2 or not term.piecewise or term.piece_count() > 1000:
        return []
    found = []
    for piece in term.pieces():
        if np.linalg.matrix_rank(piece.M, TOLERANCE) == 1 and (
            region := Polyhedron.from_rows(piece.C, piece.d)
        ):
            found.append(region.image(piece.M, piece.q))
    return found


def draw_contours(pen: Pen, term: Term, color: str) -> Body:
    """Returns one contour, on which the function's name can stand."""
    found = _sampled(term, pen.view)
    lines = [line for level in found[1] for line in _lines(found[0], level)] if found else []
    if lines:
        pen.shapes.append(Lines(np.concatenate([joined(line) for line in lines]), color, 1.0, 0.55))
    for kink in _kinks(term):
        pen.outline(body_of(kink, pen.view), color, 1.1, 0.9, dashed=True)
    if not lines:
        return Body.nothing(2)
    longest = max(lines[: len(lines) // 2 + 1], key=lambda line: float(np.ptp(line, axis=0).sum()))
    points = pen.view.camera.to_view(pen.view.from_screen(longest))
    return Body(2, joined(points), joined(points)[:0])


def draw_level(pen: Pen, term: Term, x: Array, color: str) -> None:
    """The contour through x, to which the subgradient there is normal."""
    level = float(term.value(x[None])[0])
    if np.isfinite(level) and (found := _sampled(term, pen.view)):
        pen.shapes += [Curve(line, color, 1.8, 0.9) for line in _lines(found[0], level)]
