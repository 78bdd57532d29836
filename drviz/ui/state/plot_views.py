"""How each of a window's plots is being looked at: its axes, its zoom, and whether it is enlarged."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from drviz.figure.charts.axis import Interval
from drviz.figure.charts.chart_view import Axes, ChartView
from drviz.figure.charts.panels import PANELS


class PlotViews(QObject):
    """Plots are named as in `PANELS`. All that are against the step share one range of steps."""

    changed = Signal()  # a plot's axes or zoom
    enlarged_changed = Signal()
    export_wanted = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.enlarged: str | None = None
        self._views: dict[str, ChartView] = {}
        self._steps: Interval | None = None
        self._by_step: set[str] = set()

    def of(self, name: str) -> ChartView:
        return replace(self._views.get(name, ChartView()), steps=self._steps)

    def for_export(self) -> tuple[tuple[str, ChartView], ...]:
        """The views that are not the charts' own."""
        return tuple((name, view) for name in PANELS if (view := self.of(name)) != ChartView())

    def zoom(self, name: str, by_step: bool, across: Interval | None, upwards: Interval | None) -> None:
        """Shows these ranges of values. None is the whole axis."""
        if by_step:
            self._by_step.add(name)
            self._steps, across = across, None
        self._change(name, replace(self.of(name), across=across, upwards=upwards))

    def reset_zoom(self, name: str, by_step: bool) -> None:
        """Shows the whole of this plot, and of all that are linked to it."""
        for each in self._by_step if by_step else ():
            self._views[each] = ChartView(self.of(each).axes)
        self.zoom(name, by_step, None, None)

    def choose_axes(self, name: str, axes: Axes | None) -> None:
        """The range of steps stays, and the plot's own zoom is dropped."""
        self._change(name, ChartView(axes))

    def enlarge(self, name: str | None) -> None:
        """None puts the enlarged plot back."""
        if name != self.enlarged:
            self.enlarged = name
            self.enlarged_changed.emit()

    def clear(self) -> None:
        """Starts afresh, for another scene."""
        self._views, self._steps = {}, None
        self.enlarge(None)
        self.changed.emit()

    def _change(self, name: str, view: ChartView) -> None:
        self._views[name] = view
        self.changed.emit()
