"""A panel's buttons and its menu: resetting, enlarging, the choice of axes, copying and exporting.

`workspace.plot_views` holds each panel's chosen axes and zoom, and which panel is enlarged.
`workspace.hinted` and `workspace.warned` show a message to the user.
"""

from dataclasses import replace
from functools import partial
from itertools import chain

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QApplication, QMenu, QToolButton, QWhatsThis, QWidget

from drviz.analysis.words.symbols import explanations
from drviz.charts.chart import Axes, Chart
from drviz.charts.chart_view import axes_of, axes_offered, fitted_upwards, viewed
from drviz.charts.plot import chart_shapes
from drviz.charts.readout import table_text
from drviz.core.errors import SceneError
from drviz.exports.raster import image_of
from drviz.figure.drawing.shapes import Picture
from drviz.gui.state.waiting import run_with_progress
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.appearance import icon
from drviz.gui.widgets.controls import tool_button
from drviz.text import maths_to_html

_BUTTON = 20  # a button's width and height, in pixels
_AXES: dict[Axes | None, str] = {
    None: "Automatic Axes",
    "linear": "Linear Axes",
    "log": "Log Vertical Axis",
    "log-log": "Log–Log Axes",
}


class PlotButtons(QWidget):
    """The buttons in a panel's top right corner. The reset button shows only while the plot is zoomed."""

    menu_wanted = Signal(QPoint)

    def __init__(self, panel: QWidget, workspace: Workspace, zoom: float, enlarged: bool) -> None:
        super().__init__(panel)
        self._panel, self._workspace, self._zoom, self._enlarged = panel, workspace, zoom, enlarged
        self._look: object = None
        self.room = 0.0  # the width that they take from the heading, before magnifying
        self.reset = self._button("Reset the zoom  (double-click)")
        self.enlarge = self._button("Back to the window  (Esc)" if enlarged else "Enlarge")
        self.more = self._button("Axes, copy and export")
        self.more.clicked.connect(self._ask_for_menu)

    def _button(self, tip: str) -> QToolButton:
        button = tool_button()
        button.setParent(self)
        button.setToolTip(tip)
        button.setAccessibleName(tip)
        button.setIconSize(QSize(14, 14) * self._zoom)
        return button

    def _ask_for_menu(self) -> None:
        self.menu_wanted.emit(self.more.mapToGlobal(self.more.rect().bottomLeft()))

    def arrange(self, plotted: bool, zoomed: bool) -> None:
        """Show and place the buttons that apply. `plotted` says whether the chart has any data."""
        theme, side = self._workspace.theme, round(_BUTTON * self._zoom)
        if self._look == (look := (plotted, zoomed, theme, self._panel.width())):
            return
        self._look, left = look, 0
        for button, wanted, picture in (
            (self.reset, zoomed, icon("reset-zoom", theme.sets[0])),
            (
                self.enlarge,
                plotted or self._enlarged,
                icon("shrink" if self._enlarged else "enlarge", theme.faint),
            ),
            (self.more, plotted, icon("more", theme.faint)),
        ):
            button.setIcon(picture)
            button.setGeometry(left, 0, side, side)
            button.setVisible(wanted)
            left += side * wanted
        self.setGeometry(self._panel.width() - left - 3, round(3 * self._zoom), left, side)
        self.setVisible(left > 0)
        self.room = left / self._zoom


class PlotMenu(QMenu):
    """The menu of one panel. It offers only what makes sense for the chart, and is deleted once closed."""

    def __init__(
        self,
        panel: QWidget,
        workspace: Workspace,
        name: str,
        chart: Chart,
        size: tuple[float, float],
        zoomed: bool,
    ) -> None:
        """`size` is the panel's width and height, before magnifying."""
        super().__init__(panel)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        views = workspace.plot_views
        self._panel, self._workspace, self._size, self._shown = (
            panel,
            workspace,
            size,
            viewed(chart, views.of(name)),
        )
        self._step = workspace.playback.step  # playing goes on behind the menu, and the chart may end here
        if offered := axes_offered(chart):
            group, own = QActionGroup(self), axes_of(chart)
            for axes in offered if own else [None, *offered]:
                action = self.addAction(_AXES[axes], partial(self._choose_axes, name, chart, axes))
                action.setCheckable(True)
                action.setChecked(axes == (axes_of(self._shown) if own else views.of(name).axes))
                group.addAction(action)
            self.addSeparator()
        if not chart.empty:
            self.addAction("Reset Zoom", partial(views.reset_zoom, name, chart.by_step)).setEnabled(zoomed)
        if views.enlarged == name:
            self.addAction("Back to the Window", partial(views.enlarge, None))
        elif not chart.empty:
            self.addAction("Enlarge", partial(views.enlarge, name))
        if not chart.empty:
            self.addSeparator()
            self.addAction("Copy Image", self._copy_image)
            self.addAction("Copy Data", self._copy_data)
            self.addAction("Export…", partial(views.export_wanted.emit, name))
        if chart.explanation:
            self.addSeparator()
            self.addAction("What This Shows", self._explain)

    def _choose_axes(self, name: str, chart: Chart, axes: Axes | None) -> None:
        """Switch the panel to these axes (None for the chart's own), and refit its vertical range."""
        views = self._workspace.plot_views
        views.choose_axes(name, axes, fitted_upwards(chart, replace(views.of(name), axes=axes)))

    def _copy_image(self) -> None:
        """Copies the panel as it is on screen, without its buttons, in at least twice as many pixels."""
        theme, (width, height) = self._workspace.theme, self._size
        shapes = chart_shapes(self._shown, self._step, width, height, theme)
        pixels = self._panel.size() * max(2.0, self._panel.devicePixelRatioF())
        image = image_of(Picture(width, height, shapes, theme.paper), (pixels.width(), pixels.height()))
        QApplication.clipboard().setImage(image)
        self._workspace.hinted.emit("Copied the plot.")

    def _copy_data(self) -> None:
        """Copy the rows in view to the clipboard as a table, or warn if they cannot be copied."""
        workspace = self._workspace  # the menu may be gone by the time that a long table is ready
        try:
            text = run_with_progress("Copying the data", partial(table_text, self._shown))
        except SceneError as error:
            workspace.warned.emit(f"The data cannot be copied: {error}.")
            return
        QApplication.clipboard().setText(text)
        rows = text.count("\n") - 1
        workspace.hinted.emit(f"Copied {rows:,} row{'s' * (rows != 1)} of data.")

    def _explain(self) -> None:
        """Pop up the chart's explanation, with the meanings of the symbols that it shows."""
        chart = self._shown
        words = (*chart.title, *chain(*chart.summary, *(note.text for note in chart.notes)))
        text = maths_to_html(
            "\n".join([chart.explanation, *explanations(words, self._workspace.results.scene)])
        )
        QWhatsThis.showText(self._panel.mapToGlobal(self._panel.rect().center()), text, self._panel)
