"""A chart as a pyqtgraph plot. A ViewBox has the ranges and the mouse, and two AxisItems draw the axes.

One item paints all of the chart's data, with the shapes that the exports use. That is several times as
fast as an item for each curve, and keeps the screen and the files alike. For the same reason the chart
brings its own log scales: pyqtgraph's log mode would drop the zeros at which a run terminates.
"""

import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QMouseEvent, QNativeGestureEvent, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsSceneWheelEvent, QGraphicsWidget, QWidget

from drviz.charts.axis import Interval, Ticks
from drviz.charts.chart import Chart
from drviz.charts.chart_view import nearest_height, shortest_range, shows_nothing
from drviz.charts.plot import TICK_TYPE, Plot, frame_color
from drviz.exports.painting import FAMILIES, color_of, paint
from drviz.figure.drawing.shapes import Shape
from drviz.figure.drawing.theme import Theme
from drviz.gui.canvas.widget import zoom_of
from drviz.gui.state.thread_sharing import processor

# Qt already merges moves. pyqtgraph's own limit would drop the last one, and take a quick drag for a click.
pg.setConfigOption("mouseRateLimit", 0)

_WAY_BACK = "Nothing is in this range.", "Double-click to see the whole plot."
_NOTCH = 1.3  # how much one notch of the wheel magnifies
_OVERSHOOT = 0.5  # how far a drag may go past the chart's edge, as a share of what is in view


class _ShapesItem(QGraphicsWidget):
    """Paints shapes that are laid out in the widget's pixels, magnified by `zoom`."""

    def __init__(self, zoom: float) -> None:
        super().__init__()
        self._zoom = zoom
        self._shapes: Sequence[Shape] = ()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def set_shapes(self, shapes: Sequence[Shape]) -> None:
        self._shapes = shapes
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        processor.claim()  # background jobs wait meanwhile
        painter.scale(self._zoom, self._zoom)
        paint(painter, self._shapes)


class _ChartViewBox(pg.ViewBox):  # type: ignore[misc]
    """A ViewBox that zooms out to the whole chart and no further, and in only as far as makes sense."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0.0)
        self.disableAutoRange()
        self.whole: list[Interval] = [(0.0, 1.0)] * 2
        self._shortest, self._shown = [1.0, 1.0], Chart((), "", [])

    def show_part(self, whole: Chart, shown: Chart) -> None:
        """Show the ranges of `shown`, and take the limits of panning and zooming from `whole`."""
        self.whole, ranges = [whole.x_range, whole.y_range], (shown.x_range, shown.y_range)
        self._shown, axes = shown, (whole.x_axis, whole.y_axis)
        limits: dict[str, float] = {}
        for index, (name, (first, last), (low, high)) in enumerate(
            zip("xy", self.whole, ranges, strict=True)
        ):
            self._shortest[index] = shortest_range(axes[index], (first, last), (low, high))
            # A linked plot or an edit may have left the view beyond the limits. It is not pulled back.
            beyond = _OVERSHOOT * (high - low)
            limits |= {f"{name}Min": min(first - beyond, low), f"{name}Max": max(last + beyond, high)}
        self.setMouseEnabled(*(axis.finest < math.inf for axis in axes))
        self.setLimits(**limits)
        self.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
        self.updateMatrix()

    def wheelEvent(self, event: QGraphicsSceneWheelEvent, axis: int | None = None) -> None:
        self.zoom_at(event.scenePos(), _NOTCH ** (event.delta() / 120), axis)
        event.accept()

    def zoom_at(self, pixel: QPointF, factor: float, axis: int | None = None) -> None:
        """Magnifies one axis, or both about the nearest curve, which a wheel would otherwise soon lose."""
        free = [enabled and axis in (None, index) for index, enabled in enumerate(self.mouseEnabled())]
        x, y = self.mapSceneToView(pixel).toTuple()
        if all(free) and factor > 1:  # the heights stop with the steps, or the curve would end up upright
            low, high = self.viewRange()[0]
            factor = min(factor, max((high - low) / self._shortest[0], 1.0))
            y = nearest_height(self._shown, x, y)
        self.scaleBy([1 / factor if each else None for each in free], QPointF(x, y))
        self.sigRangeChangedManually.emit(free)

    def scaleBy(self, s: Any = None, center: Any = None, x: Any = None, y: Any = None) -> None:
        """Zoom, keeping each range between its shortest and the whole chart.

        Zooming out also shifts a range back inside the chart.
        """
        asked = [1.0 if factor is None else factor for factor in ((x, y) if s is None else s)]
        factors, shifts = [], []
        for factor, shortest, (first, last), (low, high) in zip(
            asked, self._shortest, self.whole, self.viewRange(), strict=True
        ):
            least, most = shortest / (high - low), (last - first) / (high - low)
            factors.append(min(factor, most) if factor > 1 else max(factor, min(least, 1.0)))
        super().scaleBy(factors, center)
        for factor, (first, last), (low, high) in zip(asked, self.whole, self.viewRange(), strict=True):
            shifts.append(max(first - low, 0.0) - max(high - last, 0.0) if factor > 1 else 0.0)
        self.translateBy(x=shifts[0], y=shifts[1])


class _ChartAxis(pg.AxisItem):  # type: ignore[misc]
    """An AxisItem in the theme's colours. The wheel or a drag on it changes this axis alone."""

    def __init__(self, side: str, box: pg.ViewBox, zoom: float) -> None:
        super().__init__(side)
        self._zoom = zoom
        self._look: object = None
        self._ticks: Ticks | None = None
        font = QFont(FAMILIES)
        font.setPixelSize(round(TICK_TYPE * zoom))
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=font, tickLength=0, tickTextOffset=round(6 * zoom))
        self.setStyle(autoExpandTextSpace=False, autoReduceTextSpace=False)
        self.linkToView(box)
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def boundingRect(self) -> QRectF:
        """Leaves room for the numbers at the axis's two ends, which pyqtgraph would otherwise drop."""
        across, upwards = (0, 10 * self._zoom) if self.orientation == "left" else (50 * self._zoom, 0)
        return QRectF(super().boundingRect()).adjusted(-across, -upwards, across, upwards)

    def arrange(self, area: QRectF, ticks: Ticks, theme: Theme, grid: bool = False) -> None:
        """Set the axis's place, ticks and colours, but only if they differ: any change redraws it."""
        if self._look != (look := (theme, grid)):
            self._look = look
            width = round(self._zoom)  # these lines are not antialiased, so a fraction would be uneven
            self.setPen(QPen(color_of(frame_color(theme)), width))
            self.setTextPen(color_of(theme.faint))
            self.setTickPen(QPen(color_of(theme.grid), width))
            self.setStyle(tickAlpha=255 if grid else 0)
            self.setGrid(255 if grid else False)
        if area != self.geometry():
            self.setWidth(area.width()) if self.orientation == "left" else self.setHeight(area.height())
            self.setGeometry(area)
        if ticks != self._ticks:
            self._ticks = ticks
            self.setTicks([ticks])


class PlotWidget(pg.GraphicsView):  # type: ignore[misc]
    """Shows a `Plot`, and reports what the mouse does. Places are positions on the chart's axes."""

    zoomed = Signal(object, object)  # the ranges of positions in view; None for the whole of an axis
    hovered = Signal()  # `pointer` has changed
    clicked = Signal(float, float)
    double_clicked = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, parent: QWidget, zoom: float) -> None:
        super().__init__(parent, useOpenGL=False)
        self.zoom, self.box = zoom, _ChartViewBox()
        self.left_axis, self.bottom_axis = (_ChartAxis(side, self.box, zoom) for side in ("left", "bottom"))
        self._data, self._marks = _ShapesItem(zoom), _ShapesItem(zoom)
        self._data.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self._mouse: QPointF | None = None
        self._paper = ""
        self.hint: list[Shape] = []  # shown while the zoom leaves nothing in view
        items: list[QGraphicsItem] = [self.box, self.left_axis, self.bottom_axis, self._data, self._marks]
        for depth, item in enumerate(items):
            item.setZValue(depth)
            self.addItem(item)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Space and the arrows go on driving the timeline
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)  # a right-drag zooms
        self.setAcceptDrops(False)
        self.box.sigRangeChangedManually.connect(self._report_ranges)
        self.scene().sigMouseClicked.connect(self._report_click)

    def show_plot(self, plot: Plot, whole: Chart, theme: Theme) -> None:
        """Show `plot`, which holds the part of the `whole` chart that is in view."""
        if theme.paper != self._paper:
            self._paper = theme.paper
            self.setBackground(theme.paper)
        box = QRectF(*(self.zoom * side for side in (plot.left, plot.top, plot.width, plot.height)))
        self.box.setGeometry(box)
        self.box.show_part(whole, plot.chart)
        # pyqtgraph draws an axis's line one pixel outside the axis's own edge.
        beside = QRectF(1, box.top(), box.left(), box.height())
        below = QRectF(box.left(), box.bottom() - 1, box.width(), self.height() - box.bottom())
        self.left_axis.arrange(beside, plot.y_ticks(), theme, grid=not plot.chart.strips)
        self.bottom_axis.arrange(below, plot.chart.x_ticks, theme)
        for item in (self._data, self._marks):
            item.setGeometry(QRectF(self.rect()))
        is_zoomed = (plot.chart.x_range, plot.chart.y_range) != (whole.x_range, whole.y_range)
        self.hint = plot.message(_WAY_BACK, theme) if is_zoomed and shows_nothing(plot.chart) else []
        self._data.set_shapes([plot.axis_name(theme), *plot.contents(), *self.hint])

    def show_marks(self, shapes: Sequence[Shape]) -> None:
        """Shows what moves over the data: the timeline's cursor and the crosshair."""
        self._marks.set_shapes(shapes)

    @property
    def pointer(self) -> tuple[float, float] | None:
        """The mouse's position on the chart's axes; None if it is off the plot or is dragging."""
        return None if self._mouse is None else self._place(self._mouse)

    def _place(self, pixel: QPointF) -> tuple[float, float] | None:
        """A pixel's position on the chart's axes; None if it is outside the plot."""
        if not self.box.geometry().adjusted(-4, -4, 4, 2).contains(pixel):
            return None
        place = self.box.mapSceneToView(pixel)
        return place.x(), place.y()

    def _report_ranges(self) -> None:
        """Emit `zoomed` with the ranges in view, giving None for an axis that is shown whole."""
        ranges = [
            None if max(abs(low - first), abs(high - last)) <= 1e-6 * (last - first) else (low, high)
            for (first, last), (low, high) in zip(self.box.whole, self.box.viewRange(), strict=True)
        ]
        self.zoomed.emit(*ranges)

    def _report_click(self, click: Any) -> None:
        """Emit the signal for a click. pyqtgraph reports one on release, and never for a drag."""
        if click.button() == Qt.MouseButton.RightButton:
            self.menu_wanted.emit(self.mapToGlobal(click.scenePos().toPoint()))
        elif click.button() == Qt.MouseButton.LeftButton and click.double():
            self.double_clicked.emit()
        elif click.button() == Qt.MouseButton.LeftButton and (place := self._place(click.scenePos())):
            self.clicked.emit(*place)

    def _point_at(self, pixel: QPointF | None) -> None:
        """Note the mouse's pixel, or None if it points at nothing, and emit `hovered`."""
        self._mouse = pixel
        self.hovered.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._point_at(None if self.scene().dragButtons else event.position())

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._point_at(None)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QNativeGestureEvent) or (factor := zoom_of(event)) == 1:
            return bool(super().viewportEvent(event))
        self.box.zoom_at(event.position(), factor)  # a trackpad's pinch
        return True
