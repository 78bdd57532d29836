"""Labels as kept pixels. Setting type costs more than a panel's curves, and its words mostly recur."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter

from drviz.figure.drawing.shapes import Align, Label
from drviz.markup import Text
from drviz.render.painting import paint, setting_of


@lru_cache(maxsize=256)
def _stamp(
    text: Text, color: str, size: float, align: Align, room: float, scale: float
) -> tuple[QImage, int, int]:
    """With the pixel in it at which the label's own x and y lie."""
    label = Label(0, 0, text, color, size, align, room=room)
    setting = setting_of(label)
    left, right = (edge * setting.scale * scale for edge in (setting.backing.left(), setting.backing.right()))
    x, y = math.ceil(2 - left), math.ceil(size * scale)
    image = QImage(x + math.ceil(right) + 2, 2 * y, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.translate(x, y)
        painter.scale(scale, scale)
        paint(painter, [label])
    return image, x, y


def stamp(painter: QPainter, labels: list[Label], zoom: float, ratio: float) -> None:
    """Each to the nearest pixel of the screen. `ratio` is the device's, and the painter is not zoomed."""
    scale = zoom * ratio
    painter.save()
    painter.scale(1 / ratio, 1 / ratio)
    for label in labels:
        image, x, y = _stamp(label.text, label.color, label.size, label.align, label.room, scale)
        painter.drawImage(QPointF(round(label.x * scale) - x, round(label.y * scale) - y), image)
    painter.restore()
