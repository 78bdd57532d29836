"""One panel: a heading and summary over a pyqtgraph plot that shares the timeline's cursor."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from drviz.figure.charts.chart import Chart
from drviz.figure.charts.panels import PANELS, chart_of
from drviz.figure.drawing.lettering import wrapped
from drviz.figure.drawing.shapes import Label, Lines, Shape
from drviz.figure.so_far import so_far
from drviz.markup import Text, plain, rich, styled
from drviz.render.painting import color_of, paint
from drviz.ui.state.interpreter import processor
from drviz.ui.state.workspace import Workspace

if TYPE_CHECKING:
    from drviz.ui.panels.plot import Plot

_HEADING, _LINE = 24, 15


class ChartPanel(QWidget):
    def __init__(self, name: str, space: Workspace, zoom: float = 1.0) -> None:
        super().__init__()
        self.name, self.space, self.zoom = name, space, zoom
        self.chart = Chart(plain(PANELS[name][0]), "", [])
        self.plot: Plot | None = None  # made when first needed, since most panels start hidden
        self._lines: list[Text] = []
        self._hovered: int | None = None
        self._shown_step = -1
        self._seen = False
        self._painted: object = None
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(round(240 * zoom), round(70 * zoom))
        self.setAccessibleName(PANELS[name][0])
        space.changed.connect(self.refresh)
        space.playback.moved.connect(self._moved)

    def heading(self) -> Text:
        step = self.space.playback.step if self._hovered is None else self._hovered
        return styled(self.chart.title, bold=True) + self.chart.reading(min(step, self._last_step))

    @property
    def _last_step(self) -> int:
        scene = self.space.stage.scene
        return min(max(self._shown_step, 0), scene.steps) if scene.view.hide_future else scene.steps

    def refresh(self) -> None:
        if not self.isVisible():
            return
        space = self.space
        try:
            self.chart = chart_of(self.name, so_far(space.stage, space.playback.step), space.theme)
        except Exception as error:
            self.chart = Chart(plain(PANELS[self.name][0]), "", [plain("This panel could not be computed.")])
            space.report(error)
        self.setToolTip(rich(self.chart.explanation))
        if self.plot is None and self._seen and not self.chart.empty:
            from drviz.ui.panels.plot import Plot

            self.plot = Plot(self, self.zoom)
        if self.plot is not None:
            self.plot.setVisible(not self.chart.empty)
            self.plot.show_chart(self.chart, space.theme)
        self._arrange()
        self._shown_step = -1
        self._follow_cursor()
        if self._painted != (shown := (self._lines, space.theme)):
            self._painted = shown
            self.update()

    def _arrange(self) -> None:
        room = self.width() / self.zoom - 16
        # A line that is only a little too long is set smaller, which leaves the plot its height.
        self._lines = [line for text in self.chart.summary for line in wrapped(text, 11.5, 1.12 * room)]
        top = round(self.zoom * (_HEADING + _LINE * len(self._lines)))
        if not self.chart.by_step:  # squeezed, each label would lie on its neighbour's bar
            self.setMinimumHeight(top + round(self.zoom * (26 + 26 * max(len(self.chart.notes), 1))))
        if self.plot is not None:
            self.plot.setGeometry(0, top, self.width(), max(self.height() - top - 1, 1))

    def _moved(self) -> None:
        if self.space.scene.view.hide_future and self.space.playback.step != self._shown_step:
            self.refresh()
        self._follow_cursor()

    def _follow_cursor(self) -> None:
        step = self.space.playback.step
        if step != self._shown_step and self.isVisible():
            self._shown_step = step
            self._update_heading()
            if self.plot is not None:
                self.plot.cursor_line.setPos(step)

    def _update_heading(self) -> None:
        self.update(0, 0, self.width(), round(_HEADING * self.zoom))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        processor.claim()
        if not self._seen:  # the window appears before pyqtgraph is loaded
            self._seen = True
            QTimer.singleShot(0, self, self.refresh)
        theme, width, height = self.space.theme, self.width() / self.zoom, self.height() / self.zoom
        shapes: list[Shape] = [Label(8, 13, self.heading(), theme.ink, 13, "left", room=width - 16)]
        if event.rect().bottom() > _HEADING * self.zoom:
            for index, line in enumerate(self._lines):
                shapes.append(
                    Label(8, _HEADING + 7 + _LINE * index, line, theme.ink, 11.5, "left", room=width - 16)
                )
            shapes.append(Lines(np.array([[[0, height - 0.5], [width, height - 0.5]]]), theme.grid))
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), color_of(theme.paper))
            painter.scale(self.zoom, self.zoom)
            paint(painter, shapes)

    def _step_at(self, event: QMouseEvent) -> int | None:
        if (
            self.plot is None
            or self.chart.empty
            or not self.chart.by_step
            or event.position().y() < self.plot.y()
        ):
            return None
        return min(max(round(self.plot.x_at(event.position().x())), 0), self.space.stage.scene.steps)

    def _hover(self, step: int | None) -> None:
        self._hovered = step
        self._update_heading()
        if self.plot is not None:
            self.plot.hover_line.setVisible(step is not None)
            self.plot.hover_line.setPos(step or 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step = self._step_at(event)
        self._hover(step)
        self.space.hinted.emit(self.toolTip())
        if step is not None and event.buttons() & Qt.MouseButton.LeftButton:
            self.space.playback.seek(self.space.playback.phases * step)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)
        self.space.hinted.emit("")
