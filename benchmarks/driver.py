"""Works a 1920 × 1080 window, a painted frame at a time."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from problems import Table
from PySide6.QtCore import QEvent, QEventLoop, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

import drviz
from drviz.core.arrays import Array
from drviz.gui.shell.window import MainWindow
from drviz.gui.state.storage import Storage
from drviz.scene.model import Scene


@contextmanager
def shown_window(scene: Table | Scene) -> Iterator[MainWindow]:
    with tempfile.TemporaryDirectory() as home:
        window = MainWindow(drviz.load(scene), Storage(Path(home)))
        window.resize(1920, 1080)
        window.show()
        settle(window)
        try:
            yield window
        finally:
            window.workspace.document.history.setClean()
            window.close()
            window.deleteLater()


def settle(window: MainWindow) -> None:
    loop = QEventLoop()
    paint()
    while window.workspace.busy:
        QTimer.singleShot(20, loop.quit)
        loop.exec()


def paint() -> None:
    """A plot passes its change on through the event queue, so the second round paints it."""
    QApplication.processEvents()
    QApplication.processEvents()


def mouse(window: MainWindow, kind: QEvent.Type, pixel: Array) -> None:
    left, place = Qt.MouseButton.LeftButton, QPointF(*pixel)
    QApplication.sendEvent(
        window.canvas, QMouseEvent(kind, place, place, left, left, Qt.KeyboardModifier.NoModifier)
    )
    paint()


def play_frames(window: MainWindow, frames: int, first: float, phases: float) -> None:
    for frame in range(frames):
        window.workspace.playback.seek(first + phases * frame)
        paint()


def drag_frames(window: MainWindow, frames: int) -> None:
    """Takes a ray's tip once round a small circle."""
    tip = window.canvas.view().to_screen(window.workspace.scene.g.numbers["rays"][0])
    mouse(window, QEvent.Type.MouseButtonPress, tip)
    for turn in np.linspace(0, 2 * np.pi, frames)[1:]:
        before = window.workspace.results.run
        mouse(window, QEvent.Type.MouseMove, tip + 60 * np.array([np.sin(turn), 1 - np.cos(turn)]))
        assert window.workspace.results.run not in (before, None), "the frame did not show a new run"
    mouse(window, QEvent.Type.MouseButtonRelease, tip)
