"""A large scene's frames, made in the background. The canvas shows the latest that is done."""

import time
from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QImage, QPainter

from drviz.exports.painting import color_of, paint
from drviz.figure.canvas.frame import Frame, FrameBuilder
from drviz.gui.canvas.canvas_base import CanvasBase

_LATE = 0.3  # seconds for which an old frame is shown before the canvas says "Drawing…"


class SlowFrames(QObject):
    """Renders the canvas's frames on a worker thread, and holds the latest as an image."""

    def __init__(self, canvas: CanvasBase) -> None:
        super().__init__(canvas)
        self._canvas, self._worker = canvas, canvas.workspace.drawing
        self._image: QImage | None = None
        self._asked: object = None
        self._asked_at = 0.0
        # These two belong to the worker's thread.
        self._composer = FrameBuilder()
        self._still: tuple[object, QImage] | None = None
        self._worker.busy_changed.connect(canvas.update)
        self._late_timer = QTimer(self, singleShot=True, interval=round(1100 * _LATE))
        self._late_timer.timeout.connect(canvas.update)
        canvas.workspace.document.opened.connect(self.forget)

    @property
    def late(self) -> bool:
        """Whether the frame that is being rendered has taken long enough to tell the user."""
        return self._worker.busy and time.monotonic() > self._asked_at + _LATE

    def forget(self) -> None:
        """Drop the image and cancel the rendering, so that another scene's picture is never shown."""
        if self._asked is not None:
            self._image = self._asked = self._canvas.frame = None
            self._worker.cancel()

    def show(self, painter: QPainter, inputs: object, compose: Callable[[FrameBuilder], Frame]) -> None:
        """Paint the latest finished frame, and start another if `inputs` have changed.

        A frame that is under way is not cancelled, so that a camera which keeps moving still gets frames.
        """
        canvas, paper = self._canvas, self._canvas.workspace.theme.paper
        ratio = canvas.devicePixelRatioF()
        wanted = inputs, canvas.size(), ratio
        if wanted != self._asked and not self._worker.busy:
            self._asked, self._asked_at = wanted, time.monotonic()
            blank = QImage(canvas.size() * ratio, QImage.Format.Format_RGB32)
            blank.setDevicePixelRatio(ratio)
            self._worker.submit(partial(self._render, compose, blank, canvas.zoom, paper), self._receive)
            self._late_timer.start()
        painter.fillRect(canvas.rect(), color_of(paper))
        if self._image is not None:
            painter.drawImage(0, 0, self._image)

    def _render(
        self, compose: Callable[[FrameBuilder], Frame], blank: QImage, zoom: float, paper: str
    ) -> Iterator[tuple[Frame, QImage]]:
        """On the worker's thread, compose a frame and paint it. Its still part is reused while unchanged."""
        frame = compose(self._composer)
        key = frame.still, blank.size(), zoom
        if self._still is None or self._still[0] != key:
            blank.fill(color_of(paper))
            with QPainter(blank) as painter:
                painter.scale(zoom, zoom)
                paint(painter, [frame.still])
            self._still = key, blank
        image = self._still[1].copy()
        with QPainter(image) as painter:
            painter.scale(zoom, zoom)
            paint(painter, frame.moving)
        yield frame, image

    def _receive(self, done: tuple[Frame, QImage]) -> None:
        """Take a finished frame and its image from the worker, and repaint the canvas."""
        self._canvas.frame, self._image = done
        self._canvas.update()
