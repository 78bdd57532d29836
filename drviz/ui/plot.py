"""A chart shown with pyqtgraph."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QGraphicsItem, QWidget

from drviz.figure.chart import Chart, Series, Strip, thinned, tick_room
from drviz.figure.shapes import Cells
from drviz.figure.theme import Theme, mix
from drviz.markup import styled, to_html
from drviz.render.painting import FAMILIES, color_of, paint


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
        if chart.strips:
            self._item(_Strips, 0).show_strips(chart.strips)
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


class _Strips(pg.GraphicsObject):  # type: ignore[misc]
    """All of a chart's cells as one item, painted by the same code as in exports."""

    def __init__(self) -> None:
        super().__init__()
        self._cells: list[Cells] = []
        self._bounds = QRectF()

    def show_strips(self, strips: list[Strip]) -> None:
        self.prepareGeometryChange()
        self._cells, self._bounds = [], QRectF()
        for strip in strips:
            corner, size = (
                np.array([strip.left, strip.top]),
                np.array([strip.right - strip.left, strip.bottom - strip.top]),
            )
            across, down = np.diag(size / strip.indices.shape[::-1])
            self._cells.append(Cells(strip.indices, strip.palette, corner, across, down))
            self._bounds |= QRectF(*corner, *size).normalized()
        self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        paint(painter, self._cells)
