"""Shows one panel over the whole of a window, for as long as `PlotViews.enlarged` names it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QRect
from PySide6.QtWidgets import QWidget

from drviz.gui.panels.chart_panel import ChartPanel
from drviz.gui.panels.sweep_panel import panel_named
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.controls import stacked


class EnlargedView(QWidget):
    """Covers the window with a large second copy of a panel, so that the window's layout stays as it is."""

    def __init__(
        self,
        workspace: Workspace,
        canvas: QWidget,
        zoom: float,
        area: Callable[[], QRect],
        make_footer: Callable[[], QWidget] | None = None,
    ) -> None:
        """`area` gives the part of the canvas's window to cover. The canvas gets the keys back afterwards."""
        super().__init__(canvas.window(), visible=False, autoFillBackground=True)
        self._workspace, self._canvas, self._zoom, self._area = workspace, canvas, zoom, area
        self._make_footer, self._layout = make_footer, stacked(self)
        self._made: dict[str, ChartPanel] = {}
        self.panel: ChartPanel | None = None
        self.footer: QWidget | None = None
        workspace.plot_views.enlarged_changed.connect(self._switch)
        workspace.warned.connect(self._close_for_banner)

    def _switch(self) -> None:
        """Show the panel that is now to be enlarged, or hide if there is none."""
        name = self._workspace.plot_views.enlarged
        if self.panel is not None:
            self._canvas.setFocus()
            self.hide()
            self.panel.hide()
            self.panel = None
            self.window().removeEventFilter(self)
        if name is None:
            return
        if self.footer is None and self._make_footer is not None:
            self.footer = self._make_footer()
            self._layout.addWidget(self.footer)
        if name not in self._made:
            self._made[name] = panel_named(name, self._workspace, self._zoom, enlarged=True)
            self._layout.insertWidget(0, self._made[name], 1)
        self.panel = self._made[name]
        self.panel.show()
        self.setGeometry(self._area())
        self.show()
        self.raise_()
        self.panel.setFocus()  # or keys would be typed into a field that cannot be seen
        self.window().installEventFilter(self)

    def _close_for_banner(self) -> None:
        """Leave the enlarged view, which would hide the banner that shows a warning."""
        self._workspace.plot_views.enlarge(None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._area())
        return False
