"""Layers and labels that are painted once and then copied, since setting type costs more than curves do."""

import math
from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from drviz.exports.painting import layout_of, paint, paint_label
from drviz.figure.drawing.label_layout import extra_height
from drviz.figure.drawing.shapes import Align, Label
from drviz.text import Text

_Stamp = tuple[QImage, int, int]  # an image, and the pixel in it at which the label is anchored


def _drawn(label: Label, scale: float, right: float = 0.0, down: float = 0.0) -> _Stamp:
    """Render a label to an image, shifted by `right` and `down`, which are fractions of a pixel."""
    setting = layout_of(label)
    edges = [edge * setting.scale * scale for edge in (setting.backing.left(), setting.backing.right())]
    margin = 2 + label.size * scale / 2 * bool(label.halo)
    half_height = label.size + extra_height(label.text, label.size) / 2
    x, y = math.ceil(margin - edges[0]), math.ceil(half_height * scale + down)
    image = QImage(x + math.ceil(edges[1] + margin + right), 2 * y, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.translate(x + right - label.x * scale, y + down - label.y * scale)
        painter.scale(scale, scale)
        paint(painter, [label])
    return image, x, y


@lru_cache(maxsize=256)
def _stamp(text: Text, color: str, size: float, align: Align, room: float, scale: float) -> _Stamp:
    return _drawn(Label(0, 0, text, color, size, align, room=room), scale)


def stamp(painter: QPainter, labels: list[Label], zoom: float, ratio: float) -> None:
    """Paint labels from cached images, each at the nearest pixel of the screen.

    `ratio` is the device pixel ratio. The painter must not be scaled by `zoom` already.
    """
    scale = zoom * ratio
    painter.save()
    painter.scale(1 / ratio, 1 / ratio)
    for label in labels:
        image, x, y = _stamp(label.text, label.color, label.size, label.align, label.room, scale)
        painter.drawImage(round(label.x * scale) - x, round(label.y * scale) - y, image)
    painter.restore()


class LabelCache:
    """Paints labels, using cached images for those that have not changed or moved since the last frame."""

    def __init__(self) -> None:
        self._before: dict[tuple[object, ...], tuple[QPointF, QImage] | None] = {}
        self._now: dict[tuple[object, ...], tuple[QPointF, QImage] | None] = {}

    def next_frame(self) -> None:
        """Begin a frame, forgetting the labels that the last one did not paint."""
        self._before, self._now = self._now, {}

    def paint(self, painter: QPainter, label: Label) -> None:
        """Paint a label: from an image if the last frame had it in the same place, and otherwise directly."""
        device = painter.deviceTransform()
        scale = device.m11()
        x, y = device.dx() + scale * label.x, device.dy() + scale * label.y
        key = (
            label.x,
            label.y,
            x,
            y,
            scale,
            label.text,
            label.color,
            label.size,
            label.align,
            label.halo,
            label.room,
        )
        if key not in self._before or not math.isfinite(x + y):
            self._now[key] = None
            paint_label(painter, label)
            return
        if (kept := self._before[key]) is None:
            image, left, top = _drawn(label, scale, x % 1, y % 1)
            image.setDevicePixelRatio(scale)
            kept = QPointF(label.x - (left + x % 1) / scale, label.y - (top + y % 1) / scale), image
        self._now[key] = kept
        painter.drawImage(*kept)


class PixmapCache:
    """A pixmap cache, filled at a layer's second showing: one that is new at each frame gains nothing."""

    def __init__(self) -> None:
        self._key: object = None
        self._pixmap: QPixmap | None = None

    def paint(
        self, widget: QWidget, painter: QPainter, shown: object, draw: Callable[[QPainter], None]
    ) -> None:
        """Paint with `draw`, which must cover the whole widget, or from the cache if `shown` is unchanged."""
        size, ratio = widget.size(), widget.devicePixelRatioF()
        if self._key != (key := (shown, size, ratio)):
            self._key, self._pixmap = key, None
            draw(painter)
            return
        if self._pixmap is None:
            pixmap = QPixmap(size * ratio)
            pixmap.setDevicePixelRatio(ratio)
            with QPainter(pixmap) as kept:
                draw(kept)
            self._pixmap = pixmap
        painter.drawPixmap(0, 0, self._pixmap)
