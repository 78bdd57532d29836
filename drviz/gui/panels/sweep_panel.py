"""The plot of a sweep, which measures a run for each of many values of one or two parameters.

`workspace.sweeps` computes the points in the background: `follow` asks for a sweep and returns its points so
far, and `rest` says that none is wanted.
"""

from PySide6.QtGui import QHideEvent

from drviz.analysis.sweeps.points import Point
from drviz.analysis.sweeps.results import SweepSnapshot
from drviz.charts.chart import Chart
from drviz.charts.plot import Plot
from drviz.charts.readout import Crosshair
from drviz.charts.sweep_chart import (
    NO_SWEEP,
    earlier_chart,
    message_chart,
    nearest_point,
    reading_text,
    sweep_chart,
)
from drviz.core.errors import SceneError
from drviz.gui.panels.chart_panel import ChartPanel
from drviz.gui.state.workspace import Workspace
from drviz.scene.parameters import assigned
from drviz.text import Text, maths_to_html, plain, styled, to_html


class SweepPanel(ChartPanel):
    """Plots the scene's sweep.

    Pointing reads off a point, and a click gives the scene that point's values.
    """

    def __init__(self, workspace: Workspace, zoom: float = 1.0, enlarged: bool = False) -> None:
        super().__init__("sweep", workspace, zoom, enlarged)
        # The horizontal axis gets a row for its name.
        self.named_below = True
        self.swept: SweepSnapshot | None = None
        workspace.sweeps.changed.connect(self.refresh)

    def _chart(self) -> Chart:
        """The chart: the sweep so far, an outdated one until its first point comes, or a message."""
        results, before, self.swept = self.workspace.results, self.swept, None
        theme, sweep = self.workspace.theme.for_scene(results.scene), results.scene.sweep
        if before is not None and before.sweep != sweep:  # its axes and ranges were those of other numbers
            self._click_timer.stop()
            self.workspace.plot_views.choose_axes(self.name, None)
        try:
            if sweep is not None:
                self.swept = self.workspace.sweeps.follow(results.scene, sweep)
                earlier, stopped = self.workspace.sweeps.earlier, self.workspace.sweeps.stopped
                if earlier is not None and not self.swept.done and not stopped:
                    return earlier_chart(earlier, results, theme)
                return sweep_chart(self.swept, results, theme, stopped)
            message = NO_SWEEP
        except SceneError as error:
            message = f"This cannot be swept: {error.cause}."
        self.workspace.sweeps.rest()
        return message_chart(message, theme)

    def _least_height(self, top: float) -> float:
        """The panel's minimum height in pixels."""
        return 170

    def _pointed(self) -> Point | None:
        """The sweep's point under the crosshair, or None."""
        index = self.crosshair.index if self.crosshair else None
        return None if self.swept is None or index is None else self.swept.points[index]

    def heading(self) -> Text:
        """The panel's title line, which gives the values of the point under the crosshair if there is one."""
        if self.swept is None or (point := self._pointed()) is None:
            return super().heading()
        told = reading_text(point.values, point.readings, self.swept.sweep, self.workspace.theme)
        return styled(plain("Point"), bold=True) + told

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if not self.enlarged:  # the panel that it covered still shows the sweep
            self.workspace.sweeps.rest()

    def _crosshair_at(self, plot: Plot, x: float, y: float) -> Crosshair | None:
        """The crosshair on the point nearest to a position in the plot. Any error there becomes the hint."""
        if self.swept is None or not self.swept.done:
            return None
        found = nearest_point(self.swept, plot.chart, x, y)
        point = None if found is None or found.index is None else self.swept.points[found.index]
        self.workspace.hinted.emit(
            to_html(plain(point.error)) if point and point.error else maths_to_html(self.chart.explanation)
        )
        return found

    def _go_to(self, index: int) -> None:
        """Give the scene the parameter values of the sweep's point with this index."""
        if self.swept is None:
            return
        try:
            self.workspace.edit(
                "Go to a point of the sweep", assigned(self.workspace.scene, self.swept.place(index))
            )
        except SceneError as error:
            self.workspace.warned.emit(f"That point gives no scene: {error}")


def panel_named(name: str, workspace: Workspace, zoom: float, enlarged: bool = False) -> ChartPanel:
    """A new panel for the plot with this name in `PANELS`."""
    return (
        SweepPanel(workspace, zoom, enlarged)
        if name == "sweep"
        else ChartPanel(name, workspace, zoom, enlarged)
    )
