"""Pictures as pixels."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter

from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.exports.painting import color_of, paint
from drviz.figure.drawing.shapes import Picture, Shape


class Raster:
    """Paints frame after frame. The first shape is painted once for as long as it is the same object."""

    def __init__(self, size: tuple[int, int]) -> None:
        self._size = size
        self._still: tuple[Shape, QImage] | None = None

    def image(self, picture: Picture) -> QImage:
        """The picture as an image, painted over a copy of its first shape's."""
        first, *rest = picture.shapes
        if self._still is None or self._still[0] is not first:
            self._still = first, _painted(_blank(picture, self._size), picture, [first])
        return _painted(_allocated(self._still[1].copy()), picture, rest)


def image_of(picture: Picture, size: tuple[int, int], dots_per_inch: float | None = None) -> QImage:
    """The picture painted at this size in pixels. `dots_per_inch` is the resolution that a file records."""
    image = _painted(_blank(picture, size), picture, picture.shapes)
    if dots_per_inch is not None:
        image.setDotsPerMeterX(round(dots_per_inch / 0.0254))
        image.setDotsPerMeterY(round(dots_per_inch / 0.0254))
    return image


def _blank(picture: Picture, size: tuple[int, int]) -> QImage:
    """An image filled with the picture's background, or transparent if it has none."""
    layout = QImage.Format.Format_RGB32 if picture.background else QImage.Format.Format_ARGB32_Premultiplied
    image = _allocated(QImage(*size, layout))
    image.fill(color_of(picture.background) if picture.background else Qt.GlobalColor.transparent)
    # Otherwise the screen's resolution finds its way into the file.
    image.setDotsPerMeterX(round(96 / 0.0254))
    image.setDotsPerMeterY(round(96 / 0.0254))
    return image


def _allocated(image: QImage) -> QImage:
    """The image, or a SceneError if Qt found no memory for it."""
    if image.isNull():
        raise SceneError("there is not enough memory for a picture of this size", "size")
    return image


def _painted(image: QImage, picture: Picture, shapes: Iterable[Shape]) -> QImage:
    """The image, after these shapes of the picture are painted on it, scaled to its size."""
    painter = QPainter(image)
    try:
        painter.scale(image.width() / picture.width, image.height() / picture.height)
        paint(painter, shapes)
    finally:
        painter.end()
    return image


def pixels_of(image: QImage) -> Array:
    """An image's pixels as rows of 0xAARRGGBB. They are the image's own memory, so it must outlive them."""
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), image.width())


def png_of(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QImageWriter(buffer, b"png")
    if not writer.write(image):
        raise OSError(writer.errorString())
    return bytes(buffer.data().data())
