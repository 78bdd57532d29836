"""A chart shown with pyqtgraph."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QGraphicsScene, QWidget

from drviz.arrays import Array
from drviz.figure.charts.chart import Chart, Series, Strip, bends, thinned, tick_room
from drviz.figure.drawing.markers import markers
from drviz.figure.drawing.shapes import Cells
from drviz.figure.drawing.theme import Theme, mix
from drviz.markup import styled, to_html
from drviz.render.painting import FAMILIES, color_of, paint


class _FillsThePlot:
    """Working out an item's own bounds costs more than painting it."""

    plot_area = QRectF()

    def boundingRect(self) -> QRectF:
        return self.plot_area


class _Curve(_FillsThePlot, pg.PlotCurveItem):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.setSegmentedLineMode("on")  # a wide joined stroke is a hundred times slower


class _Dots(_FillsThePlot, pg.GraphicsObject):  # type: ignore[misc]
    """Points of one colour, at a fifth of a scatter plot's cost."""

    def set_points(self, x: Array, y: Array, color: str, size: float, marker: str) -> None:
        self._marker = marker
        self._points, self._color, self._size = np.column_stack([x, y]), color, size
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = painter.transform()
        pixels = self._points * [to_pixels.m11(), to_pixels.m22()] + [to_pixels.dx(), to_pixels.dy()]
        painter.resetTransform()
        paint(painter, [markers(pixels, self._color, self._size / 2, self._marker)])


class _Ground(_FillsThePlot, pg.GraphicsObject):  # type: ignore[misc]
    """What lies under the curves: level lines, or cells painted by the same code as in exports."""

    def set_chart(self, chart: Chart, theme: Theme) -> None:
        left, right = chart.x_range
        self._lines = [] if chart.strips else [QLineF(left, y, right, y) for y, _ in chart.y_ticks]
        self._pen, self._cells = pg.mkPen(theme.grid), [_cells(strip) for strip in chart.strips]
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setPen(self._pen)
        painter.drawLines(self._lines)
        paint(painter, self._cells)


def _cells(strip: Strip) -> Cells:
    across, down = np.diag(
        np.divide([strip.right - strip.left, strip.bottom - strip.top], strip.indices.shape[::-1])
    )
    return Cells(strip.indices, strip.palette, np.array([strip.left, strip.top]), across, down)


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """Ranges are fixed and items are reused, since autorange and new items cost more than a frame."""

    def __init__(self, parent: QWidget, zoom: float) -> None:
        super().__init__(parent, background=None)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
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
            axis.enableAutoSIPrefix(False)
            axis.setCacheMode(axis.CacheMode.DeviceCoordinateCache)
        self._axes["bottom"].setHeight(19 * zoom)
        self.setCentralItem(grid)
        self._pools: dict[object, list[Any]] = {}
        self._used: dict[object, int] = {}
        self._set: dict[object, object] = {}
        self._bounds = QRectF()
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
        item = pool[index]
        if isinstance(item, _FillsThePlot) and item.plot_area is not self._bounds:
            pool[index].prepareGeometryChange()
            item.plot_area = self._bounds
        pool[index].show()
        return item

    def show_chart(self, chart: Chart, theme: Theme) -> None:
        self._set_axes(chart, theme)
        self.cursor_line.setVisible(chart.by_step)
        self._used.clear()
        self._item(_Ground, 0).set_chart(chart, theme)
        for series in chart.series:
            self._draw(series)
        for note in chart.notes:
            text = self._item(pg.TextItem, 3)
            if self._changed(text, html := to_html(styled(note.text, note.color))):
                text.setFont(self._font)
                text.setHtml(html)
            lift = note.lift * self._zoom / text.textItem.boundingRect().height()
            text.setAnchor(({"left": 0, "center": 0.5, "right": 1}[note.align], 0.5 + lift))
            text.setPos(note.x, note.y)
        for kind, pool in self._pools.items():
            for spare in pool[self._used.get(kind, 0) :]:
                spare.hide()

    def _set_axes(self, chart: Chart, theme: Theme) -> None:
        ratio = self.devicePixelRatioF()
        if self._changed("theme", (theme, ratio)):
            self.setBackground(theme.paper)
            self.cursor_line.setPen(pg.mkPen(color_of(theme.ink, 0.65), width=max(self._zoom, 1) * ratio))
            self.hover_line.setPen(pg.mkPen(color_of(theme.ink, 0.25), width=ratio))
            for axis in self._axes.values():
                axis.setPen(mix(theme.grid, theme.faint, 0.6))
                axis.setTextPen(theme.faint)
        if self._changed("range", (chart.x_range, chart.y_range)):
            (left, right), (bottom, top) = chart.x_range, chart.y_range
            self._bounds = QRectF(left, bottom, right - left, top - bottom)
            self.box.setRange(self._bounds, padding=0)
        for side, ticks in (("left", chart.y_ticks), ("bottom", chart.x_ticks)):
            if self._changed(side, ticks):
                self._axes[side].setTicks([ticks, []])
        if self._changed("room", room := round(self._zoom * tick_room(chart)) if chart.y_ticks else 6):
            self._axes["left"].setWidth(room)

    def _draw(self, series: Series) -> None:
        x, y = thinned(series.x, series.y)
        if series.width:
            curve = self._item(_Curve, 1)
            width = series.width * self._zoom * self.devicePixelRatioF()  # its pens count device pixels
            if self._changed(curve, (series.color, width, series.dashed)):
                pen = pg.mkPen(series.color, width=width, dash=[3.5, 2.5] if series.dashed else None)
                pen.setCapStyle(Qt.PenCapStyle.FlatCap)
                curve.setPen(pen)
            line = bends(x, y, self._bounds.height() / 800) if np.all(np.diff(x) > 0) else (x, y)
            curve.setData(*line, connect="finite", antialias=series.width > 1)
        if series.dots:
            known = np.isfinite(y)
            self._item(_Dots, 2).set_points(x[known], y[known], series.color, 4.4 * self._zoom, series.marker)
