"""One panel: a heading and a summary over a plot that shares the timeline's cursor.

`workspace.plot_views` holds each panel's chosen axes and zoom. A chart is `by_step` if its horizontal axis
counts steps, and its `reading(k)` is the text of its value at step k. `processor.claim()` makes background
jobs wait for the window.
"""

import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, Qt, QTimer
from PySide6.QtGui import (
    QContextMenuEvent,
    QEnterEvent,
    QHideEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from drviz.charts.axis import Axis, Interval
from drviz.charts.chart import Chart, Column
from drviz.charts.chart_view import on_axes, zoomed
from drviz.charts.panels import PANELS, chart_of
from drviz.charts.plot import Plot
from drviz.charts.readout import Crosshair, crosshair_at, crosshair_shapes
from drviz.exports.painting import color_of
from drviz.figure.drawing.label_layout import wrapped
from drviz.figure.drawing.shapes import Label, Shape
from drviz.figure.editing.editor_marks import ACTIVE_ROW
from drviz.figure.scene_results import so_far
from drviz.gui.panels.plot_controls import PlotButtons, PlotMenu
from drviz.gui.state.thread_sharing import processor
from drviz.gui.state.throttled_refresh import ThrottledRefresh
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.pixmap_caches import stamp
from drviz.text import Text, maths_to_html, plain, styled

if TYPE_CHECKING:
    from drviz.gui.panels.plot_widget import PlotWidget

_HEADING, _LINE = 24, 15  # the heights of the heading and of a line of the summary
_BINDING = "PYQTGRAPH_QT_LIB"


def _plot_widget(parent: QWidget, zoom: float) -> "PlotWidget":
    """Imports pyqtgraph, on PySide6 even if the user's environment asks it for another binding."""
    asked = os.environ.pop(_BINDING, None)
    os.environ[_BINDING] = "PySide6"
    try:
        from drviz.gui.panels.plot_widget import PlotWidget
    finally:
        del os.environ[_BINDING]
        os.environ.update({} if asked is None else {_BINDING: asked})
    return PlotWidget(parent, zoom)


class ChartPanel(QWidget):
    """The panel of `PANELS[name]`, with all its sizes magnified by `zoom`.

    pyqtgraph takes a quarter of a second to import, so the first plot is made after the window's first paint.
    """

    def __init__(self, name: str, workspace: Workspace, zoom: float = 1.0, enlarged: bool = False) -> None:
        super().__init__()
        self.name, self.workspace, self.zoom, self.enlarged = name, workspace, zoom, enlarged
        self.named_below = enlarged  # whether the horizontal axis has a row for its name
        self.chart = Chart(plain(PANELS[name][0]), "", [])  # as it is computed
        self._whole = self.chart  # on the axes that were chosen
        self.plot: Plot | None = None  # the part that is in view, laid out in the plot widget
        self.widget: PlotWidget | None = None
        self.buttons: PlotButtons | None = None
        self.crosshair: Crosshair | None = None
        self._columns: Sequence[Column] | None = None
        self._lines: list[Text] = []
        self._lit_row: tuple[int, int] | None = None
        self._shown_step, self._axes, self._painted = -1, workspace.plot_views.of(name).axes, False
        self._click: Crosshair | None = None
        self._before_click: tuple[float, bool] | None = None
        self._click_timer = QTimer(self, singleShot=True)
        self._click_timer.timeout.connect(self._finish_click)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(round(240 * zoom), round(70 * zoom))
        self.setAccessibleName(PANELS[name][0])
        ThrottledRefresh(workspace, self.refresh, self, rate=15)
        workspace.playback.moved.connect(self._moved)
        workspace.plot_views.changed.connect(self._view_changed)

    # What it shows

    def heading(self) -> Text:
        """The title, with the value at the step under the mouse, or else at the timeline's step."""
        pointed = self.crosshair.index if self.crosshair else None
        step = self.workspace.playback.step if pointed is None else pointed
        return styled(self.chart.title, bold=True) + self.chart.reading(min(step, self._last_step))

    @property
    def _last_step(self) -> int:
        """The last step whose value may be shown, which is the current one while the future is hidden."""
        scene = self.workspace.results.scene
        return min(max(self._shown_step, 0), scene.steps) if scene.view.hide_future else scene.steps

    @property
    def is_zoomed(self) -> bool:
        shown = self._whole if self.plot is None else self.plot.chart
        return (shown.x_range, shown.y_range) != (self._whole.x_range, self._whole.y_range)

    def refresh(self) -> None:
        """Computes the chart anew."""
        if not self.isVisible():
            return
        try:
            self.chart = self._chart()
        except Exception as error:
            self.chart = Chart(plain(PANELS[self.name][0]), "", [plain("This panel could not be computed.")])
            self.workspace.report(error)
        self._shown_step, self._columns = self.workspace.playback.step, None
        self._choose_axes()
        self._arrange()

    def _chart(self) -> Chart:
        """Compute this panel's chart, only up to the current step if the scene hides its future."""
        return chart_of(
            self.name, so_far(self.workspace.results, self.workspace.playback.step), self.workspace.theme
        )

    def _choose_axes(self) -> None:
        """Put the chart on the linear or log axes that the user has chosen for this panel."""
        self._axes = self.workspace.plot_views.of(self.name).axes
        self._whole = on_axes(self.chart, self._axes)

    def _view_changed(self) -> None:
        """Lay the plot out again after a change of zoom or axes."""
        if self.isVisible():
            if self._axes != self.workspace.plot_views.of(self.name).axes:
                self._choose_axes()
            self._arrange()

    def _least_height(self, top: float) -> float:
        """The panel's minimum height. Any lower, a bar chart's labels would lie on their neighbours' bars."""
        return 70 if self.chart.by_step else top + 26 + 26 * max(len(self.chart.notes), 1)

    def _arrange(self) -> None:
        """Lay out the summary, the plot and the buttons for the current size and zoom."""
        # A line that is only a little too long is set smaller, which leaves the plot its height.
        room = 1.12 * (self.width() / self.zoom - 16)
        self._lines = [line for text in self.chart.summary for line in wrapped(text, 11.5, room)]
        top = _HEADING + _LINE * len(self._lines) + 2  # clear of the last line's subscripts
        self.setMinimumHeight(round(self.zoom * self._least_height(top)))
        area = self.rect().adjusted(0, round(top * self.zoom), 0, -1)
        self.plot = None
        if self._painted or "pyqtgraph" in sys.modules:
            shown = zoomed(self._whole, self.workspace.plot_views.of(self.name))
            self.plot = Plot.within(
                shown, 0, area.width() / self.zoom, area.height() / self.zoom + 1, self.named_below
            )
        if self.widget is None and (self.plot is not None or self.enlarged):
            self._make_plot()
        if self.widget is not None and self.buttons is not None:
            self.widget.setGeometry(area)
            self.widget.setVisible(self.plot is not None)
            self.buttons.arrange(not self.chart.empty, self.is_zoomed)
            if self.plot is not None:
                self.widget.show_plot(self.plot, self._whole, self.workspace.theme)
        self._follow_pointer(changed=True)
        self.update()

    def _make_plot(self) -> None:
        """Create the plot widget and the buttons, and connect their signals."""
        processor.claim()
        self.widget = _plot_widget(self, self.zoom)
        self.buttons = PlotButtons(self, self.workspace, self.zoom, self.enlarged)
        self.widget.zoomed.connect(self._zoom_to)
        self.widget.hovered.connect(self._follow_pointer)
        self.widget.clicked.connect(self._clicked)
        self.widget.double_clicked.connect(self._double_clicked)
        self.widget.menu_wanted.connect(self.open_menu)
        self.buttons.reset.clicked.connect(self.reset_zoom)
        self.buttons.enlarge.clicked.connect(self.toggle_enlarged)
        self.buttons.menu_wanted.connect(self.open_menu)

    def _moved(self) -> None:
        """Follow the timeline to a new step: move the cursor, or recompute if the future is hidden."""
        if self.workspace.playback.step == self._shown_step or not self.isVisible():
            return
        if self.workspace.scene.view.hide_future:
            self.refresh()
        else:
            self._shown_step = self.workspace.playback.step
            self._show_marks()

    def _show_marks(self) -> None:
        """Brings the cursor, the crosshair and the heading's value up to date."""
        if self.widget is not None and (plot := self.plot) is not None:
            theme = self.workspace.theme
            shapes: list[Shape] = (
                [plot.cursor(self.workspace.playback.step, theme)] if self.chart.by_step else []
            )
            self.widget.show_marks(
                shapes + (crosshair_shapes(plot, self.crosshair, theme) if self.crosshair else [])
            )
        self.update(0, 0, self.width(), round(_HEADING * self.zoom))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._click_timer.stop()
        self._follow_pointer()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        processor.claim()
        theme, room = self.workspace.theme, self.width() / self.zoom - 16
        beside_buttons = room - (self.buttons.room if self.buttons else 0)
        labels = [Label(8, 13, self.heading(), theme.ink, 13, "left", room=beside_buttons)]
        labels += [
            Label(8, _HEADING + 7 + _LINE * index, line, theme.ink, 11.5, "left", room=room)
            for index, line in enumerate(self._lines)
        ]
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), color_of(theme.paper))
            painter.fillRect(QRect(0, self.height() - 1, self.width(), 1), color_of(theme.grid))
            stamp(painter, labels, self.zoom, self.devicePixelRatioF())
        if not self._painted:
            self._painted = True
            if self.plot is None:
                QTimer.singleShot(0, self, self._arrange)

    # The crosshair

    def _crosshair_at(self, plot: Plot, x: float, y: float) -> Crosshair | None:
        """The crosshair for a position on the chart's axes. The chart's numbers are fetched on first use."""
        if self._columns is None:
            self._columns = self.chart.columns()
        return crosshair_at(plot.chart, self._columns, x, y)

    def _follow_pointer(self, changed: bool = False) -> None:
        """Move the crosshair to the mouse. `changed` says that the plot under the mouse is a new one."""
        place = self.widget.pointer if self.widget is not None and self.isVisible() else None
        found = self._crosshair_at(self.plot, *place) if place and self.plot else None
        if changed or found != self.crosshair:
            self.crosshair = found
            self._light_row()
            self._show_marks()

    def _light_row(self) -> None:
        """Lights the facet on the canvas that belongs to the row under the mouse."""
        row = self.crosshair.row if self.crosshair and self.chart.rows else None
        if (lit := None if row is None else self.chart.rows[row]) != self._lit_row:
            self._lit_row = lit
            self.workspace.light_row(None if lit is None else (lit[0], ACTIVE_ROW, lit[1]))

    def enterEvent(self, event: QEnterEvent) -> None:
        self.workspace.hinted.emit(maths_to_html(self.chart.explanation))

    def leaveEvent(self, event: QEvent) -> None:
        self.workspace.hinted.emit("")

    # Clicks

    def _clicked(self, x: float, y: float) -> None:
        """A click goes to its step at once. One that edits the scene waits in case it is a double click."""
        self._click = self._crosshair_at(self.plot, x, y) if self.plot else None
        self._before_click = None
        if self.chart.by_step:
            self._before_click = self.workspace.playback.time, self.workspace.playback.playing
        if self.is_zoomed and not self.chart.by_step:
            self._click_timer.start(QApplication.doubleClickInterval())
        else:
            self._finish_click()

    def _finish_click(self) -> None:
        """Act on the last click, if it was on a step or a data point."""
        if self._click is not None and self._click.index is not None:
            self._go_to(self._click.index)

    def _go_to(self, index: int) -> None:
        """Act on a click on the data point with this index, by moving the timeline to that step."""
        self.workspace.playback.seek(self.workspace.playback.phases * index)

    def _double_clicked(self) -> None:
        """Reset the zoom, and undo the timeline's move that the first click made."""
        self._click_timer.stop()
        if self._before_click is not None:  # take back what its first half did
            (time, playing), self._before_click = self._before_click, None
            self.workspace.playback.seek(time)
            if playing:
                self.workspace.playback.toggle()
        self.reset_zoom()

    # Zooming, enlarging and the menu

    def _zoom_to(self, across: Interval | None, upwards: Interval | None) -> None:
        """Store ranges of positions as the panel's zoom. None is the whole of an axis."""
        values = _values(self._whole.x_axis, across), _values(self._whole.y_axis, upwards)
        self.workspace.plot_views.zoom(self.name, self.chart.by_step, *values)

    def reset_zoom(self) -> None:
        self.workspace.plot_views.reset_zoom(self.name, self.chart.by_step)

    def toggle_enlarged(self) -> None:
        self.workspace.plot_views.enlarge(None if self.enlarged else self.name)

    def open_menu(self, place: QPoint) -> None:
        size = self.width() / self.zoom, self.height() / self.zoom
        PlotMenu(self, self.workspace, self.name, self.chart, size, self.is_zoomed).popup(place)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.open_menu(event.globalPos())


def _values(axis: Axis, positions: Interval | None) -> Interval | None:
    """Convert an interval of positions on an axis, which may be logarithmic, to data values."""
    if positions is None:
        return None
    low, high = axis.scale.value(np.array(positions)).tolist()
    return low, high
