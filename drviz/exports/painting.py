"""Painting shapes with a QPainter: the one route to the screen, to pixels and to PDF.

A span is a stretch of text in one style. Text is laid out at the fixed type size EM, and then scaled. A halo
is the soft backing that keeps a label legible over lines.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QTransform,
)
from shiboken6 import VoidPtr

from drviz.core.arrays import Array
from drviz.exports.fonts import EM, characters_of, font_of, formula_em, formula_path
from drviz.exports.fonts import FAMILIES as FAMILIES
from drviz.figure.drawing.clipping import circle, joined
from drviz.figure.drawing.label_layout import extra_height
from drviz.figure.drawing.shapes import (
    BASELINE,
    DASH,
    SCRIPT_SHIFT,
    Cells,
    Curve,
    Dots,
    Fill,
    Group,
    Label,
    Lines,
    Shape,
)
from drviz.figure.drawing.theme import channels
from drviz.text import Span, Text

HALO_ALPHA, HALO_CORNER = 0.8, 0.4  # the corner's radius is in type sizes
_HALO_REACH = 0.13  # type sizes, beyond each letter
# Qt's names are slow to look up.
_SMOOTH, _WITHIN = QPainter.RenderHint.Antialiasing, Qt.ClipOperation.IntersectClip
_NO_PEN, _NO_BRUSH, _RGBA = Qt.PenStyle.NoPen, Qt.BrushStyle.NoBrush, QImage.Format.Format_RGBA8888


def paint(
    painter: QPainter,
    shapes: Iterable[Shape],
    vector: bool = False,
    letter: Callable[[QPainter, Label], None] | None = None,
) -> None:
    """Paint shapes in order. With `vector`, none is drawn as a bitmap. `letter` replaces `paint_label`."""
    smooth = None
    for shape in shapes:
        if smooth != (smooth := not isinstance(shape, Fill) or shape.smooth):
            painter.setRenderHint(_SMOOTH, smooth)
        match shape:
            case Lines():
                painter.setPen(_pen(shape))
                ends = shape.segments
                if vector:  # for a segment of no length, Qt writes a PDF path that readers complain of
                    ends = ends[np.abs(ends[:, 0] - ends[:, 1]).max(axis=1) > 0.001]
                _segments(painter, ends)
            case Label():
                (letter or paint_label)(painter, shape)
            case Fill():
                _fill(painter, shape, vector)
            case Curve():
                _curve(painter, shape, vector)
            case Dots():
                painter.setPen(_NO_PEN)
                painter.setBrush(color_of(shape.color, shape.alpha))
                for x, y in shape.points.tolist():
                    painter.drawEllipse(QPointF(x, y), shape.radius, shape.radius)
            case Cells() if vector:
                paint(painter, cell_fills(shape), vector)
                smooth = None
            case Cells():
                _cells(painter, shape)
            case Group():
                painter.save()
                painter.translate(shape.x, shape.y)
                painter.setClipRect(QRectF(0, 0, shape.width, shape.height), _WITHIN)
                paint(painter, shape.shapes, vector, letter)
                painter.restore()


@lru_cache(maxsize=1024)
def color_of(color: str, alpha: float = 1.0) -> QColor:
    return QColor(*channels(color), round(255 * alpha))


def is_rounded(shape: Lines | Curve) -> bool:
    """Whether caps and joins are round. They overlap, which would show through a translucent stroke."""
    return shape.alpha == 1 and not shape.dashed and shape.width > 2


def _pen(shape: Lines | Curve) -> QPen:
    return _made_pen(shape.color, shape.alpha, shape.width, is_rounded(shape), shape.dashed)


@lru_cache(maxsize=256)
def _made_pen(color: str, alpha: float, width: float, round_caps: bool, dashed: bool) -> QPen:
    pen = QPen(color_of(color, alpha), width)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap if round_caps else Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin if round_caps else Qt.PenJoinStyle.BevelJoin)
    if dashed:
        pen.setDashPattern([part / width**0.5 for part in DASH])
    return pen


def _polygon(points: Array) -> QPolygonF:
    """The rows of an array as a Qt polygon."""
    if len(points) < 4:
        return QPolygonF([QPointF(x, y) for x, y in points.tolist()])
    polygon = QPolygonF()  # filled in place, which spares a Python object for each point
    polygon.resize(len(points))
    memory: Any = VoidPtr  # its stub lacks this form
    np.frombuffer(memory(polygon.data(), 16 * len(points), True)).reshape(-1, 2)[:] = points
    return polygon


def _segments(painter: QPainter, segments: Array) -> None:
    """Draw separate segments, each a pair of points, with the painter's pen."""
    if len(segments) < 4:
        painter.drawLines([QLineF(*ends) for ends in segments.reshape(-1, 4).tolist()])
    else:
        pairs = _polygon(segments.reshape(-1, 2))
        painter.drawLines(pairs.data(), len(segments))


def _fill(painter: QPainter, shape: Fill, vector: bool) -> None:
    """Paint filled polygons: as one path with `vector`, and else one by one."""
    painter.setPen(_NO_PEN)
    painter.setBrush(color_of(shape.color, shape.alpha))
    if not vector:
        for polygon in shape.polygons:
            painter.drawPolygon(_polygon(polygon))
        return
    path = QPainterPath()  # viewers smooth each path's edge, so neighbours must share one
    path.setFillRule(Qt.FillRule.WindingFill)
    for polygon in shape.polygons:
        path.addPolygon(_polygon(polygon))
        path.closeSubpath()
    painter.drawPath(path)


def _curve(painter: QPainter, shape: Curve, vector: bool) -> None:
    painter.setPen(_pen(shape))
    painter.setBrush(_NO_BRUSH)
    if vector or shape.dashed:
        painter.drawPolyline(_polygon(shape.points))
    else:  # Qt rasterises a wide joined stroke a hundred times more slowly than its segments
        _segments(painter, joined(shape.points))


def cell_image(indices: Array, palette: Iterable[str]) -> Array:
    """The RGBA bytes of a grid of indices into a palette. A negative index is transparent."""
    return _rgba_table(tuple(palette)).take(indices, axis=0)


@lru_cache(maxsize=32)
def _rgba_table(palette: tuple[str, ...]) -> Array:
    """A row of RGBA bytes for each colour, and a transparent last row."""
    return np.array([(*channels(color), 255) for color in palette] + [(0, 0, 0, 0)], dtype=np.uint8)


def _cells(painter: QPainter, shape: Cells) -> None:
    """Paint a grid of coloured cells as a bitmap."""
    pixels = np.ascontiguousarray(cell_image(shape.indices, shape.palette))
    rows, columns = shape.indices.shape
    painter.save()
    painter.setRenderHint(_SMOOTH, False)
    painter.setOpacity(shape.alpha)
    painter.setTransform(
        QTransform(*shape.across.tolist(), *shape.down.tolist(), *shape.corner.tolist()), True
    )
    painter.drawImage(0, 0, QImage(pixels.data, columns, rows, 4 * columns, _RGBA))
    painter.restore()


def cell_fills(shape: Cells) -> Iterator[Fill]:
    """A grid of cells as filled rectangles, with equal neighbours in a row joined."""
    rows, starts = np.nonzero(np.diff(shape.indices, axis=1, prepend=-2))
    ends = np.append(starts[1:], 0)
    ends[ends == 0] = shape.indices.shape[1]
    across, down = np.column_stack([starts, ends, ends, starts]), rows[:, None] + np.array([0, 0, 1, 1])
    corners = shape.corner + across[..., None] * shape.across + down[..., None] * shape.down
    for index, color in enumerate(shape.palette):
        if (chosen := shape.indices[rows, starts] == index).any():
            yield Fill(list(corners[chosen]), color, shape.alpha)


@lru_cache(maxsize=4096)
def advance_of(span: Span) -> float:
    """The width of a span in type of the size EM."""
    if span.formula:
        return span.formula.width * formula_em(span)
    metrics, characters = QFontMetricsF(font_of(span)), characters_of(span)
    advance = metrics.horizontalAdvance(characters)
    # As in TeX, a slanted letter gets room for its overhang.
    return (
        max(advance, metrics.tightBoundingRect(characters).right()) if span.serif and span.italic else advance
    )


class LabelLayout(NamedTuple):
    """A label laid out in type of the size EM, about its own x and y."""

    scale: float  # from the size EM to the label's own
    backing: QRectF  # the rectangle behind the text
    spans: list[tuple[Span, QPointF, QRectF | None]]  # each with its baseline's start and its overline


def layout_of(shape: Label) -> LabelLayout:
    """Where each span of a label goes. A label wider than its `room` is scaled down to fit."""
    return _layout(shape.text, shape.size, shape.align, shape.room)


@lru_cache(maxsize=512)
def _layout(text: Text, size: float, align: str, room: float) -> LabelLayout:
    width, height = sum(map(advance_of, text)), 1.2 * EM + extra_height(text, EM)
    scale = min(size / EM, room / width if room > 0 and width else np.inf)
    x = -width * {"left": 0.0, "center": 0.5, "right": 1.0}[align]
    setting = LabelLayout(scale, QRectF(x - 0.12 * EM, 0.02 * EM - height / 2, width + 0.28 * EM, height), [])
    for span in text if width else ():
        baseline, advance, bar = EM * (BASELINE + SCRIPT_SHIFT[span.level]), advance_of(span), None
        if span.bar and span.serif:
            rise = 0.14 * EM - outline_of(span).boundingRect().top()
            bar = QRectF(x + 0.1 * EM * span.italic, baseline - rise, advance - 0.08 * EM, 0.05 * EM)
        elif span.bar:
            rise = EM * (0.9 if span.text.isupper() else 0.74)
            bar = QRectF(x + 0.14 * EM, baseline - rise, advance - 0.1 * EM, 0.07 * EM)
        setting.spans.append((span, QPointF(x, baseline), bar))
        x += advance
    return setting


def outline_of(span: Span) -> QPainterPath:
    """A span's letters or formula in type of the size EM, about the start of its baseline."""
    if span.formula:
        return formula_path(span.formula, formula_em(span))
    outline = QPainterPath()
    outline.addText(0, 0, font_of(span), characters_of(span))
    return outline


def halo_of(shape: Label) -> tuple[Array, ...]:
    """Polygons that hug a short centred label's letters, at the size EM. Empty for other labels."""
    return _halo(shape.text) if shape.align == "center" and len(shape.text) < 12 else ()


@lru_cache(maxsize=512)
def _halo(text: Text) -> tuple[Array, ...]:
    """A convex polygon around each span, or each glyph of a formula, of a centred text."""
    rings = []
    for span, start, bar in layout_of(Label(0, 0, text, "")).spans:
        for part in _parts(span):
            points = part + np.array([start.x(), start.y()])
            if bar is not None:
                points = np.vstack([points, [bar.left(), bar.top()], [bar.right(), bar.top()]])
            rings.append(points[(points @ circle(16).T).argmax(axis=0)] + _HALO_REACH * EM * circle(16))
    return tuple(rings)


@lru_cache(maxsize=1024)
def _parts(span: Span) -> list[Array]:
    """The points of a span's outline, in one array, or in one for each glyph and rule of a formula."""
    path = outline_of(span)
    if span.formula:
        return [np.array([each.toTuple() for each in ring.toList()]) for ring in path.toFillPolygons()]
    points = [(each.x, each.y) for each in map(path.elementAt, range(path.elementCount()))]
    return [np.array(points)] if points else []


def paint_label(painter: QPainter, shape: Label) -> None:
    """Paint a label's text, on its halo if it has one."""
    scale, backing, spans = layout_of(shape)
    if not spans:
        return
    painter.save()
    painter.translate(shape.x, shape.y)
    painter.scale(scale, scale)
    if shape.halo:
        painter.setPen(_NO_PEN)
        painter.setBrush(color_of(shape.halo, HALO_ALPHA))
        for ring in (rings := halo_of(shape)):
            painter.drawPolygon(_polygon(ring))
        if not rings:
            painter.drawRoundedRect(backing, HALO_CORNER * EM, HALO_CORNER * EM)
    for span, start, bar in spans:
        color = color_of(span.color or shape.color)
        if span.formula:
            painter.fillPath(outline_of(span).translated(start), color)
            continue
        painter.setPen(color)
        painter.setFont(font_of(span))
        painter.drawText(start, characters_of(span))
        if bar is not None:
            painter.fillRect(bar, color)
    painter.restore()
