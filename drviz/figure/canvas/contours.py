"""A function in 2D: its contours, and the lines along which it has a kink.

`side` is the function's index in the problem, which sets its colour.

A `flat` function is piecewise linear. View units are camera radii from the view's centre.
"""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from drviz.core.arrays import Array, lengths, longest, unit
from drviz.core.memo import remembered
from drviz.core.tolerance import TOLERANCE
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.clipping import joined
from drviz.figure.drawing.shapes import Curve, Lines
from drviz.figure.solids.body import Body
from drviz.figure.solids.in_view import body_of
from drviz.terms.abilities import HasKinks, has_value, values_of
from drviz.terms.piecewise import as_piecewise
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Term, offers

if TYPE_CHECKING:
    from contourpy import ContourGenerator

_MOST_ROWS = 80  # more kinks than this would blacken the canvas

_CELL = 5.0  # pixels between the points at which a function is sampled
_FEW = 70  # a contour with fewer points would show its corners


def kinks(term: Term, view: Viewport) -> Array:
    """The visible segments along which a function has a kink, in the camera's view units."""
    none = np.zeros((0, 2, 2))
    if term.dimension != 2 or (not term.flat and offers(term, HasKinks)):
        return none
    if not offers(term, HasKinks):
        return np.concatenate([none, *(body_of(kink, view).edges for kink in _from_pieces(term))])
    # Such a function lists its kinks, which is quicker than finding its prox's pieces.
    known = term.kinks()
    A, b = known.A, known.b
    A, b = A / (steepest := longest(A) or 1.0), b / steepest
    b = (b + A @ view.camera.center) / view.camera.radius
    if len(b) > _MOST_ROWS:
        return none
    # A kink is where a row of Ax + b is zero or, with `ties`, where two rows are the largest.
    if not known.ties:
        normals, offsets = A, b
    else:
        first, second = np.triu_indices(len(b), 1)
        normals, offsets = A[first] - A[second], b[first] - b[second]
    sizes = lengths(normals)
    seen = np.abs(offsets) < view.reach * sizes
    feet = -unit(normals[seen]) * (offsets[seen] / sizes[seen])[:, None]
    along = unit(normals[seen])[:, ::-1] * [1, -1]
    ends = np.outer(np.ones(len(feet)), [-view.reach, view.reach])
    if known.ties:  # only where the two tied rows are the largest
        tied, rows = first[seen, None], np.arange(len(b))
        heights, slopes = feet @ A.T + b, along @ A.T
        lead = np.take_along_axis(heights, tied, axis=1) - heights
        speeds = slopes - np.take_along_axis(slopes, tied, axis=1)
        slack = 1e-9 * np.abs(A).max(initial=0.0)
        times = np.where(rows == second[seen, None], 1.0, lead + slack) / np.where(
            speeds, speeds, 1e-9 * slack
        )
        ends[:, 0] = np.maximum(ends[:, 0], np.where(speeds < 0, times, -np.inf).max(axis=1))
        ends[:, 1] = np.minimum(ends[:, 1], np.where(speeds >= 0, times, np.inf).min(axis=1))
    found: Array = (feet[:, None] + ends[..., None] * along[:, None])[ends[:, 1] > ends[:, 0] + 1e-6]
    return found


@remembered
def _from_pieces(term: Term) -> list[Polyhedron]:
    """A function's kinks, as the images of those affine pieces of its prox that have rank 1."""
    if not term.piecewise or as_piecewise(term).piece_count() > 1000:
        return []
    found = []
    for piece in as_piecewise(term).pieces():
        if np.linalg.matrix_rank(piece.M, TOLERANCE) == 1 and (
            region := Polyhedron.from_rows(piece.C, piece.d)
        ):
            found.append(region.image(piece.M, piece.q))
    return found


def _cell(view: Viewport) -> float:
    """The distance in pixels between the points at which a function is sampled."""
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
    """The path with each segment cut in four, unless it has enough points already."""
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
    # If a smaller part of the view is shown first, that part gets levels of its own.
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
