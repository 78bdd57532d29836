"""Works a plot with the mouse. The events enter at the window, and Qt finds the widget under them."""

import numpy as np
from driving import LEFT, PLAIN, RIGHT
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from drviz.text import to_unicode


class PlotMouse:
    """A place is a pair of positions on the chart's axes: a height on a log scale is a logarithm."""

    def __init__(self, panel, qtbot):
        qtbot.waitUntil(lambda: panel.plot is not None and panel.widget.isVisible(), timeout=60_000)
        QApplication.processEvents()
        self.panel, self.window = panel, panel.window().windowHandle()

    @property
    def ranges(self):
        """The ranges that pyqtgraph shows."""
        return np.array(self.panel.widget.box.viewRange())

    @property
    def middle(self):
        return self.ranges.mean(axis=1)

    @property
    def readout(self):
        return to_unicode(self.panel.crosshair.text).replace("\u00a0", " ")

    def pixel(self, place):
        plot = self.panel.plot
        inside = (plot.place(*place) + np.array([plot.left, plot.top])) * self.panel.zoom
        return self.panel.widget.mapTo(self.panel.window(), QPointF(*inside).toPoint())

    def hover(self, place):
        QTest.mouseMove(self.window, self.pixel(place))

    def leave(self):
        QTest.mouseMove(self.window, QPoint(1, 1))

    def click(self, place, button=LEFT):
        self.hover(place)
        QTest.mouseClick(self.window, button, PLAIN, self.pixel(place))

    def double_click(self, place):
        self.hover(place)
        QTest.mouseDClick(self.window, LEFT, PLAIN, self.pixel(place))

    def drag(self, start, end, button=LEFT):
        first, last = self.pixel(start), self.pixel(end)
        self.hover(start)
        QTest.mousePress(self.window, button, PLAIN, first)
        for share in (0.5, 0.75, 1.0):
            QTest.mouseMove(self.window, first + (last - first) * share)
        QTest.mouseRelease(self.window, button, PLAIN, last)

    def scroll(self, place, notches):
        pixel = self.pixel(place)
        QTest.mouseMove(self.window, pixel)
        for _ in range(abs(notches)):
            QTest.wheelEvent(self.window, pixel, QPoint(0, 120 if notches > 0 else -120))

    def press_button(self, button):
        assert button.isVisible()
        QTest.mouseClick(self.window, LEFT, PLAIN, button.mapTo(button.window(), button.rect().center()))

    def menu(self):
        """The menu that a right click opens, with its items by their titles."""
        self.click(self.middle, RIGHT)
        menu = QApplication.activePopupWidget()
        return menu, {action.text(): action for action in menu.actions()}

    def choose(self, title):
        menu, items = self.menu()
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(items[title]).center())
        QApplication.processEvents()
