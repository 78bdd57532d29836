"""How each of a window's plots is being looked at: its axes, its zoom, and whether it is enlarged."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from drviz.charts.axis import Interval
from drviz.charts.chart import Axes
from drviz.charts.chart_view import ChartView
from drviz.charts.panels import PANELS


class PlotViews(QObject):
    """The view of each plot, by its name in `PANELS`. All plots against the step share a range of steps."""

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
        """The axes and zoom of the named plot."""
        return replace(self._views.get(name, ChartView()), steps=self._steps)

    def for_export(self) -> tuple[tuple[str, ChartView], ...]:
        """The name and view of each plot whose axes or zoom the user has changed."""
        return tuple((name, view) for name in PANELS if (view := self.of(name)) != ChartView())

    def zoom(self, name: str, by_step: bool, across: Interval | None, upwards: Interval | None) -> None:
        """Show these ranges of values, where None is a whole axis.

        `by_step` says that the x axis is the step.
        """
        if by_step:
            self._by_step.add(name)
            self._steps, across = across, None
        self._change(name, replace(self.of(name), across=across, upwards=upwards))

    def reset_zoom(self, name: str, by_step: bool) -> None:
        """Shows the whole of this plot, and of all that are linked to it."""
        for each in self._by_step if by_step else ():
            self._views[each] = ChartView(self.of(each).axes)
        self.zoom(name, by_step, None, None)

    def choose_axes(self, name: str, axes: Axes | None, upwards: Interval | None = None) -> None:
        """Give a plot linear or log axes, or its default for None.

        Of its zoom, only the range of steps stays. `upwards` is its new vertical range.
        """
        if upwards is not None:  # it suits the shared steps, and is reset with them
            self._by_step.add(name)
        self._change(name, ChartView(axes, upwards=upwards))

    def enlarge(self, name: str | None) -> None:
        """Show the named plot over the whole window. None puts the enlarged plot back."""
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
