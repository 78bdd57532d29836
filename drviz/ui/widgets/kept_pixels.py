"""A layer of a widget that is painted once, and copied for as long as it shows the same."""

from collections.abc import Callable

from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget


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
