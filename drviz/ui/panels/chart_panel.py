"""One panel: a heading and a summary over a plot that shares the timeline's cursor."""

from itertools import chain

import numpy as np
from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from drviz.analysis.words.symbols import explanations
from drviz.edit.overlay import ACTIVE_ROW
from drviz.figure.charts.chart import Chart
from drviz.figure.charts.panels import PANELS, chart_of
from drviz.figure.charts.plot import Plot
from drviz.figure.drawing.lettering import wrapped
from drviz.figure.drawing.shapes import Label, Lines, Shape
from drviz.figure.so_far import so_far
from drviz.markup import Text, plain, rich, styled
from drviz.render.painting import color_of, paint
from drviz.ui.state.interpreter import processor
from drviz.ui.state.paced import Paced
from drviz.ui.state.workspace import Workspace
from drviz.ui.widgets.kept_pixels import KeptPixels
from drviz.ui.widgets.stamps import stamp

_HEADING, _LINE = 24, 15


class ChartPanel(QWidget):
    """Its axes, which seldom change, and its curves, which only an edit changes, are kept as pixels."""

    def __init__(self, name: str, space: Workspace, zoom: float = 1.0) -> None:
        super().__init__()
        self.name, self.space, self.zoom = name, space, zoom
        self.chart = Chart(plain(PANELS[name][0]), "", [])
        self.plot: Plot | None = None
        self._lines: list[Text] = []
        self._hovered: int | None = None
        self._lit: int | None = None
        self._shown_step = -1
        self._axes, self._all = KeptPixels(), KeptPixels()
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(round(240 * zoom), round(70 * zoom))
        self.setAccessibleName(PANELS[name][0])
        Paced(space, self.refresh, self, rate=20)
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
            self.chart = self._chart()
        except Exception as error:
            self.chart = Chart(plain(PANELS[self.name][0]), "", [plain("This panel could not be computed.")])
            space.report(error)
        self._light(None)
        self._arrange()
        self._shown_step = space.playback.step
        self.update()

    def _chart(self) -> Chart:
        return chart_of(self.name, so_far(self.space.stage, self.space.playback.step), self.space.theme)

    def _wrap_summary(self) -> float:
        """Returns the height at which it ends."""
        # A line that is only a little too long is set smaller, which leaves the plot its height.
        room = 1.12 * (self.width() / self.zoom - 16)
        self._lines = [line for text in self.chart.summary for line in wrapped(text, 11.5, room)]
        return _HEADING + _LINE * len(self._lines)

    def _arrange(self) -> None:
        width, height, top = self.width() / self.zoom, self.height() / self.zoom, self._wrap_summary()
        if not self.chart.by_step:  # squeezed, each label would lie on its neighbour's bar
            self.setMinimumHeight(round(self.zoom * (top + 26 + 26 * max(len(self.chart.notes), 1))))
        self.plot = Plot.within(self.chart, top, width, height)

    def _moved(self) -> None:
        if self.space.scene.view.hide_future and self.space.playback.step != self._shown_step:
            self.refresh()
        self._follow_cursor()

    def _follow_cursor(self) -> None:
        if self.space.playback.step != self._shown_step:
            self._shown_step = self.space.playback.step
            self.update()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        processor.claim()
        theme, plot, width = self.space.theme, self.plot, self.width() / self.zoom
        shapes: list[Shape] = [Label(8, 13, self.heading(), theme.ink, 13, "left", room=width - 16)]
        if plot is not None and self.chart.by_step:
            shapes.append(plot.cursor(self.space.playback.step, theme))
            if self._hovered is not None:
                shapes.append(plot.cursor(self._hovered, theme, 0.25))
            if self._lit is not None:
                shapes.append(plot.around_row(self._lit, theme))
        with QPainter(self) as painter:
            self._all.paint(self, painter, (plot, self.chart, theme), self._paint_all)
            self._paint_shapes(painter, shapes)

    def _paint_all(self, painter: QPainter) -> None:
        theme, plot, width = self.space.theme, self.plot, self.width() / self.zoom
        self._axes.paint(self, painter, (plot and plot.axes_key, theme), self._paint_axes)
        shapes: list[Shape] = [
            Label(8, _HEADING + 7 + _LINE * index, line, theme.ink, 11.5, "left", room=width - 16)
            for index, line in enumerate(self._lines)
        ]
        self._paint_shapes(painter, shapes + ([plot.contents()] if plot else []))

    def _paint_axes(self, painter: QPainter) -> None:
        theme, width, bottom = self.space.theme, self.width() / self.zoom, self.height() / self.zoom - 0.5
        painter.fillRect(QRect(0, 0, self.width() + 1, self.height() + 1), color_of(theme.paper))
        rule = Lines(np.array([[[0, bottom], [width, bottom]]]), theme.grid)
        self._paint_shapes(painter, [rule, *(self.plot.axes(theme) if self.plot else [])])

    def _paint_shapes(self, painter: QPainter, shapes: list[Shape]) -> None:
        painter.save()
        painter.scale(self.zoom, self.zoom)
        paint(painter, [shape for shape in shapes if not isinstance(shape, Label)])
        painter.restore()
        labels = [shape for shape in shapes if isinstance(shape, Label)]
        stamp(painter, labels, self.zoom, self.devicePixelRatioF())

    def _light(self, row: int | None) -> None:
        if row != self._lit:
            self._lit = row
            side, index = (0, 0) if row is None else self.chart.rows[row]
            self.space.light_row(None if row is None else (side, ACTIVE_ROW, index))

    def _hover(self, step: int | None, row: int | None) -> None:
        if (step, row) != (self._hovered, self._lit):
            self._hovered = step
            self._light(row)
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, y = event.position().x() / self.zoom, event.position().y() / self.zoom
        plot, step, row = self.plot, None, None
        if plot is not None and self.chart.by_step and y >= plot.top - 5:
            step, row = min(max(round(plot.x_at(x)), 0), self.space.stage.scene.steps), plot.row_at(y)
        self._hover(step, row)
        chart = self.chart
        shown = (*chart.title, *chain(*chart.summary, *(note.text for note in chart.notes)))
        self.setToolTip(rich("\n".join([chart.explanation, *explanations(shown, self.space.stage.scene)])))
        self.space.hinted.emit(rich(chart.explanation))
        if step is not None and event.buttons() & Qt.MouseButton.LeftButton:
            self.space.playback.seek(self.space.playback.phases * step)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None, None)
        self.space.hinted.emit("")
