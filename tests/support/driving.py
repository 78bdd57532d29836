"""Works a window as a person does: through mouse and key events."""

import os
import shutil

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from drviz.text import to_unicode

LEFT, RIGHT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.NoButton
PLAIN, SHIFT, CONTROL = (
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.ControlModifier,
)

TWO_LINES = {
    "start": [4, 1],
    "steps": 20,
    "f": {"kind": "subspace", "span": [[3, 0]]},
    "g": {"kind": "subspace", "span": [[3, 4]]},
    "view": {"center": [0, 0], "radius": 6},
}
PLANE_AND_CONE = {
    "start": [-3, -1, 3],
    "f": {"kind": "subspace", "normals": [[0, 0, 2]], "point": [0, 0, 1]},
    "g": {"kind": "cone", "rays": [[2, 0, 3], [-1, 2, 3], [-1, -2, 3]]},
    "view": {"center": [0, 0, 1], "radius": 6},
}


def require(*programs):
    if missing := [name for name in programs if not shutil.which(name)]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {', '.join(missing)}")


def mouse(widget, kind, pixel, button=NONE, held=NONE, keys=PLAIN):
    place = QPointF(*map(float, pixel))
    QApplication.sendEvent(widget, QMouseEvent(kind, place, widget.mapToGlobal(place), button, held, keys))


class Hand:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.canvas, self.workspace = window.canvas, window.workspace

    @property
    def scene(self):
        return self.workspace.scene

    def pixel(self, point):
        return self.canvas.view().to_screen(np.array(point, dtype=float)) * self.canvas.zoom

    def hover(self, pixel, held=NONE, keys=PLAIN):
        mouse(self.canvas, QEvent.Type.MouseMove, pixel, NONE, held, keys)
        self.canvas.repaint()

    def press(self, pixel, button=LEFT, keys=PLAIN):
        self.hover(pixel, keys=keys)
        mouse(self.canvas, QEvent.Type.MouseButtonPress, pixel, button, button, keys)

    def release(self, pixel, button=LEFT, keys=PLAIN):
        mouse(self.canvas, QEvent.Type.MouseButtonRelease, pixel, button, NONE, keys)
        self.canvas.repaint()

    def sweep(self, start, end, button=LEFT, keys=PLAIN, release=True):
        self.press(start, button, keys)
        for pixel in np.linspace(start, end, 4)[1:]:
            self.hover(pixel, button, keys)
        if release:
            self.release(end, button, keys)

    def drag(self, start, end, off=(2, -1), **how):
        """Between two points of the scene, missing the second by a little, as hands do."""
        self.sweep(self.pixel(start), self.pixel(end) + off, **how)

    def place(self, *points):
        """Click each point; in 3D, press on the floor below it and lift."""
        for point in points:
            floor = self.pixel([*point[:2], 0] if len(point) == 3 else point) + np.array([1, 2])
            self.sweep(floor, self.pixel(point) + np.array([1, 2]))

    def double_click(self, pixel):
        self.sweep(pixel, pixel)
        mouse(self.canvas, QEvent.Type.MouseButtonDblClick, pixel, LEFT, LEFT)
        self.release(pixel)

    def scroll(self, pixel, notches):
        place, turn = QPointF(*map(float, pixel)), QPoint(0, 120 * notches)
        QApplication.sendEvent(
            self.canvas,
            QWheelEvent(place, place, QPoint(), turn, NONE, PLAIN, Qt.ScrollPhase.NoScrollPhase, False),
        )

    def keys(self, *sequences):
        for sequence in sequences:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))

    def choose(self, command):
        action = self.window.commands.actions[command]
        assert action.isEnabled()
        action.trigger()

    def tool(self, name):
        QTest.mouseClick(self.window.tools.buttons[name], LEFT)

    def type_into(self, table, row, column, text):
        table.setFocus()
        table.setCurrentIndex(table.model().index(row, column))
        QTest.keyClick(table, Qt.Key.Key_F2)
        editor = table.focusWidget()
        editor.setText(text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()

    def settle(self):
        self.canvas.repaint()
        self.qtbot.waitUntil(lambda: not self.workspace.busy, timeout=60_000)

    def panel(self, name):
        panel = self.window.tabs.panels[name]
        text = " | ".join(to_unicode(line) for line in (panel.heading(), *panel.chart.summary))
        return text.replace("\u00a0", " ")
