"""One panel: a heading and summary over a pyqtgraph plot that shares the timeline's cursor."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QFont, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QGraphicsItem, QWidget

from drviz.figure.chart import Chart, Series, thinned, tick_room
from drviz.figure.lettering import wrapped
from drviz.figure.panels import PANELS, chart_of
from drviz.figure.shapes import Label, Lines, Shape
from drviz.figure.theme import Theme, mix
from drviz.figure.timeline import PHASES
from drviz.markup import Text, plain, rich, styled, to_html
from drviz.render.painting import FAMILIES, cell_image, color_of, paint
from drviz.ui.workspace import Workspace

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
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(round(240 * zoom), round(70 * zoom))
        self.setAccessibleName(PANELS[name][0])
        space.changed.connect(self.refresh)
        space.playback.moved.connect(self._follow_cursor)

    def heading(self) -> Text:
        step = self.space.playback.step if self._hovered is None else self._hovered
        return styled(self.chart.title, bold=True) + self.chart.reading(
            min(step, self.space.stage.scene.steps)
        )

    def refresh(self) -> None:
        if not self.isVisible():
            return
        space = self.space
        try:
            self.chart = chart_of(self.name, space.stage, space.theme)
        except Exception as error:
            self.chart = Chart(plain(PANELS[self.name][0]), "", [plain("This panel could not be computed.")])
            space.report(error)
        self.setToolTip(rich(self.chart.explanation) if self.chart.explanation else "")
        if self.plot is None and not self.chart.empty:
            self.plot = Plot(self, self.zoom)
        if self.plot is not None:
            self.plot.setVisible(not self.chart.empty)
            self.plot.show_chart(self.chart, space.theme)
        self._arrange()
        self._shown_step = -1
        self._follow_cursor()
        self.update()

    def _arrange(self) -> None:
        room = self.width() / self.zoom - 16
        # A line that is only a little too long is set smaller, which leaves the plot its height.
        self._lines = [line for text in self.chart.summary for line in wrapped(text, 11.5, 1.12 * room)]
        top = round(self.zoom * (_HEADING + _LINE * len(self._lines)))
        if self.plot is not None:
            self.plot.setGeometry(0, top, self.width(), max(self.height() - top - 1, 1))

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
            self.space.playback.seek(PHASES * step)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)
        self.space.hinted.emit("")


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """Ranges are fixed and items are reused, since autorange and new items cost more than a frame."""

    def __init__(self, parent: QWidget, zoom: float) -> None:
        super().__init__(parent, background=None)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._zoom, self._font = zoom, QFont(FAMILIES)
        self._font.setPixelSize(round(11 * zoom))
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self._axes = {
            side: pg.AxisItem(side, linkView=self.box, maxTickLength=0) for side in ("left", "bottom")
        }
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(2, 5, 10, 0)
        grid.setSpacing(0)
        for item, place in ((self._axes["left"], (0, 0)), (self.box, (0, 1)), (self._axes["bottom"], (1, 1))):
            grid.addItem(item, *place)
        for axis in self._axes.values():
            axis.setStyle(
                tickFont=self._font, tickTextOffset=4, hideOverlappingLabels=False, textFillLimits=[(0, 9)]
            )
        self._axes["bottom"].setHeight(19 * zoom)
        self.setCentralItem(grid)
        self._pools: dict[object, list[Any]] = {}
        self._used: dict[object, int] = {}
        self._set: dict[object, object] = {}
        self.cursor_line, self.hover_line = pg.InfiniteLine(), pg.InfiniteLine()
        self.hover_line.hide()
        for line in (self.cursor_line, self.hover_line):
            line.setZValue(100)
            self.box.addItem(line, ignoreBounds=True)

    def x_at(self, x: float) -> float:
        return float(self.box.mapSceneToView(pg.Point(x, 0)).x())

    def _changed(self, key: object, value: object) -> bool:
        before, self._set[key] = self._set.get(key), value
        return before != value

    def _item(self, kind: Callable[[], Any], layer: int) -> Any:
        pool, index = self._pools.setdefault(kind, []), self._used.get(kind, 0)
        self._used[kind] = index + 1
        if index == len(pool):
            pool.append(kind())
            pool[-1].setZValue(layer)
            self.box.addItem(pool[-1], ignoreBounds=True)
        pool[index].show()
        return pool[index]

    def show_chart(self, chart: Chart, theme: Theme) -> None:
        if self._changed("theme", theme):
            self.setBackground(theme.paper)
            self.cursor_line.setPen(pg.mkPen(color_of(theme.ink, 0.65), width=max(self._zoom, 1)))
            self.hover_line.setPen(pg.mkPen(color_of(theme.ink, 0.25)))
            for axis in self._axes.values():
                axis.setPen(mix(theme.grid, theme.faint, 0.6))
                axis.setTextPen(theme.faint)
        if self._changed("range", (chart.x_range, chart.y_range)):
            self.box.setRange(xRange=chart.x_range, yRange=chart.y_range, padding=0)
        for side, ticks in (("left", chart.y_ticks), ("bottom", chart.x_ticks)):
            if self._changed(side, ticks):
                self._axes[side].setTicks([ticks, []])
        if self._changed("room", room := round(self._zoom * tick_room(chart)) if chart.y_ticks else 6):
            self._axes["left"].setWidth(room)
        self.cursor_line.setVisible(chart.by_step)
        self._used.clear()
        if chart.y_ticks and not chart.strips:
            heights = np.array([(y, y, np.nan) for y, _ in chart.y_ticks]).ravel()
            self._draw(Series(np.tile([*chart.x_range, 0], len(chart.y_ticks)), heights, theme.grid, 1.0))
        for strip in chart.strips:
            image = self._item(pg.ImageItem, 0)
            image.setImage(cell_image(strip.indices[::-1].T, strip.palette), autoLevels=False, levels=None)
            image.setRect(
                QRectF(strip.left, strip.bottom, strip.right - strip.left, strip.top - strip.bottom)
            )
        for series in chart.series:
            self._draw(series)
        for note in chart.notes:
            text = self._item(pg.TextItem, 3)
            if self._changed(text, html := to_html(styled(note.text, note.color))):
                text.setFont(self._font)
                text.setHtml(html)
            text.setAnchor(({"left": 0, "center": 0.5, "right": 1}[note.align], 0.5))
            text.setPos(note.x, note.y)
        for kind, pool in self._pools.items():
            for spare in pool[self._used.get(kind, 0) :]:
                spare.hide()

    def _draw(self, series: Series) -> None:
        x, y = thinned(series.x, series.y)
        if series.width:
            curve = self._item(_curve, 1)
            if self._changed(curve, (series.color, series.width, series.dashed)):
                pen = pg.mkPen(
                    series.color, width=series.width * self._zoom, dash=[3.5, 2.5] if series.dashed else None
                )
                pen.setCapStyle(Qt.PenCapStyle.FlatCap)
                curve.setPen(pen)
            curve.setData(x, y, connect="finite", antialias=series.width > 1)
        if series.dots:
            known = np.isfinite(y)
            dots = self._item(pg.ScatterPlotItem, 2)
            if self._changed(dots, series.color):
                dots.setPen(None)
                dots.setBrush(series.color)
                dots.setSize(4.4 * self._zoom)
            dots.setData(x[known], y[known])


def _curve() -> Any:
    curve = pg.PlotCurveItem()
    curve.setSegmentedLineMode("on")  # a wide joined stroke is a hundred times slower
    curve.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
    return curve
