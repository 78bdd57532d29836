"""Shapes onto a QPainter: the one route to the screen, to pixels, to SVG and to PDF."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QTransform,
)

from drviz.arrays import Array
from drviz.figure.clipping import joined
from drviz.figure.shapes import (
    BASELINE,
    DASH,
    SCRIPT_SHIFT,
    SCRIPT_SIZE,
    Cells,
    Curve,
    Dots,
    Fill,
    Group,
    Label,
    Lines,
    Shape,
)
from drviz.figure.theme import channels
from drviz.markup import Span

FAMILIES = ["DejaVu Sans", "Verdana", "Segoe UI", "Helvetica"]
_EM = 48  # text is laid out at this size and scaled, so that it takes the same room at every resolution


def paint(painter: QPainter, shapes: Iterable[Shape], vector: bool = False) -> None:
    """With `vector`, nothing is drawn as a bitmap."""
    for shape in shapes:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not isinstance(shape, Fill) or shape.smooth)
        match shape:
            case Fill():
                _fill(painter, shape, vector)
            case Lines():
                painter.setPen(_pen(shape))
                painter.drawLines([QLineF(*ends) for ends in shape.segments.reshape(-1, 4).tolist()])
            case Curve():
                _curve(painter, shape, vector)
            case Dots():
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(color_of(shape.color, shape.alpha))
                for x, y in shape.points.tolist():
                    painter.drawEllipse(QPointF(x, y), shape.radius, shape.radius)
            case Label():
                _label(painter, shape)
            case Cells() if vector:
                paint(painter, cell_fills(shape), vector)
            case Cells():
                _cells(painter, shape)
            case Group():
                painter.save()
                painter.translate(shape.x, shape.y)
                painter.setClipRect(QRectF(0, 0, shape.width, shape.height), Qt.ClipOperation.IntersectClip)
                paint(painter, shape.shapes, vector)
                painter.restore()


def color_of(color: str, alpha: float = 1.0) -> QColor:
    return QColor(*channels(color), round(255 * alpha))


def _pen(shape: Lines | Curve) -> QPen:
    pen = QPen(color_of(shape.color, shape.alpha), shape.width)
    # Round caps overlap, which shows through a translucent stroke.
    round_caps = shape.alpha == 1 and not shape.dashed and shape.width > 2
    pen.setCapStyle(Qt.PenCapStyle.RoundCap if round_caps else Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin if round_caps else Qt.PenJoinStyle.BevelJoin)
    if shape.dashed:
        pen.setDashPattern([part / shape.width**0.5 for part in DASH])
    return pen


def _polygon(points: Array) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def _fill(painter: QPainter, shape: Fill, vector: bool) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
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
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if vector or shape.dashed:
        painter.drawPolyline(_polygon(shape.points))
    else:  # Qt rasterises a wide joined stroke a hundred times more slowly than its segments
        painter.drawLines([QLineF(*ends) for ends in joined(shape.points).reshape(-1, 4).tolist()])


def cell_image(indices: Array, palette: Iterable[str]) -> Array:
    """RGBA bytes; a negative index is clear."""
    return np.array([(*channels(color), 255) for color in palette] + [(0, 0, 0, 0)], dtype=np.uint8)[indices]


def _cells(painter: QPainter, shape: Cells) -> None:
    pixels = np.ascontiguousarray(cell_image(shape.indices, shape.palette))
    rows, columns = shape.indices.shape
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setOpacity(shape.alpha)
    painter.setTransform(QTransform(*shape.across, *shape.down, *shape.corner), True)
    painter.drawImage(0, 0, QImage(pixels.data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888))
    painter.restore()


def cell_fills(shape: Cells) -> Iterator[Fill]:
    """The same cells as rectangles, with equal neighbours in a row joined."""
    rows, starts = np.nonzero(np.diff(shape.indices, axis=1, prepend=-2))
    ends = np.append(starts[1:], 0)
    ends[ends == 0] = shape.indices.shape[1]
    across, down = np.column_stack([starts, ends, ends, starts]), rows[:, None] + np.array([0, 0, 1, 1])
    corners = shape.corner + across[..., None] * shape.across + down[..., None] * shape.down
    for index, color in enumerate(shape.palette):
        if (chosen := shape.indices[rows, starts] == index).any():
            yield Fill(list(corners[chosen]), color, shape.alpha)


@lru_cache(maxsize=16)
def _font(italic: bool, bold: bool, script: bool) -> QFont:
    font = QFont(FAMILIES)
    font.setPixelSize(round(_EM * (SCRIPT_SIZE if script else 1)))
    font.setItalic(italic)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@lru_cache(maxsize=4096)
def _advance(span: Span) -> float:
    return QFontMetricsF(_font(span.italic, span.bold, bool(span.level))).horizontalAdvance(span.text)


def _label(painter: QPainter, shape: Label) -> None:
    width = sum(_advance(span) for span in shape.text)
    if not width:
        return
    scale = min(shape.size / _EM, shape.room / width if shape.room > 0 else np.inf)
    painter.save()
    painter.translate(shape.x, shape.y)
    painter.scale(scale, scale)
    x = -width * {"left": 0.0, "center": 0.5, "right": 1.0}[shape.align]
    if shape.halo:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(color_of(shape.halo, 0.55))
        painter.drawRoundedRect(
            QRectF(x - 0.12 * _EM, -0.58 * _EM, width + 0.28 * _EM, 1.2 * _EM), 0.4 * _EM, 0.4 * _EM
        )
    for span in shape.text:
        color = color_of(span.color or shape.color)
        baseline = _EM * (BASELINE + SCRIPT_SHIFT[span.level])
        painter.setPen(color)
        painter.setFont(_font(span.italic, span.bold, bool(span.level)))
        painter.drawText(QPointF(x, baseline), span.text)
        if span.bar:
            rise = _EM * (0.9 if span.text.isupper() else 0.74)
            painter.fillRect(
                QRectF(x + 0.14 * _EM, baseline - rise, _advance(span) - 0.1 * _EM, 0.07 * _EM), color
            )
        x += _advance(span)
    painter.restore()
