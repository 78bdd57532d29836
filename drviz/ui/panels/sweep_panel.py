"""The plot of a sweep. Pointing at it reads a point, and a click sets the scene to that point."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHideEvent, QMouseEvent

from drviz.analysis.sweeps.results import Swept
from drviz.errors import SceneError
from drviz.figure.charts.chart import Chart
from drviz.figure.charts.plot import Plot
from drviz.figure.charts.sweep import (
    NO_SWEEP,
    earlier_chart,
    message_chart,
    point_at,
    reading_text,
    sweep_chart,
)
from drviz.markup import Text, plain, rich, styled, to_html
from drviz.scene.parameters import assigned
from drviz.ui.panels.chart_panel import ChartPanel
from drviz.ui.state.workspace import Workspace


class SweepPanel(ChartPanel):
    def __init__(self, space: Workspace, zoom: float = 1.0) -> None:
        super().__init__("sweep", space, zoom)
        self.swept: Swept | None = None
        self._pointed: int | None = None
        self.setMinimumHeight(round(170 * zoom))
        space.sweeps.changed.connect(self.refresh)

    def _chart(self) -> Chart:
        stage, before, self.swept = self.space.stage, self.swept, None
        theme, sweep = self.space.theme.for_scene(stage.scene), stage.scene.sweep
        if before is None or before.sweep != sweep:
            self._pointed = None
        try:
            if sweep is not None:
                self.swept = self.space.sweeps.follow(stage.scene, sweep)
                earlier, stopped = self.space.sweeps.earlier, self.space.sweeps.stopped
                if earlier is not None and not self.swept.done and not stopped:
                    return earlier_chart(earlier, stage, theme)
                return sweep_chart(self.swept, stage, theme, stopped)
            message = NO_SWEEP
        except SceneError as error:
            message = f"This cannot be swept: {error.cause}."
        self.space.sweeps.rest()
        return message_chart(message, theme)

    def _arrange(self) -> None:
        top = self._wrap_summary()
        self.plot = Plot.within(self.chart, top, self.width() / self.zoom, self.height() / self.zoom, True)

    def heading(self) -> Text:
        swept = self.swept
        if swept is None or self._pointed is None or (point := swept.points[self._pointed]) is None:
            return super().heading()
        told = reading_text(point.values, point.readings, swept.sweep, self.space.theme)
        return styled(plain("Point"), bold=True) + told

    def hideEvent(self, event: QHideEvent) -> None:
        self.space.sweeps.rest()

    def _index_at(self, event: QMouseEvent) -> int | None:
        plot, (x, y) = self.plot, (event.position() / self.zoom).toTuple()
        if plot is None or self.swept is None or not plot.top - 5 <= y <= plot.top + plot.height + 5:
            return None
        low, high = self.chart.y_range
        return point_at(self.swept, plot.x_at(x), high - (high - low) * (y - plot.top) / plot.height)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        index = self._index_at(event)
        if index != self._pointed:
            self._pointed = index
            self.setCursor(Qt.CursorShape.ArrowCursor if index is None else Qt.CursorShape.PointingHandCursor)
            self.update()
        point = None if self.swept is None or index is None else self.swept.points[index]
        self.space.hinted.emit(
            to_html(plain(point.error)) if point and point.error else rich(self.chart.explanation)
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self._index_at(event)
        if self.swept is None or index is None or event.button() != Qt.MouseButton.LeftButton:
            return
        try:
            self.space.edit("Go to a point of the sweep", assigned(self.space.scene, self.swept.place(index)))
        except SceneError as error:
            self.space.troubled.emit(f"That point gives no scene: {error}")

    def leaveEvent(self, event: QEvent) -> None:
        self._pointed = None
        self.update()
        super().leaveEvent(event)


def panel_named(name: str, space: Workspace, zoom: float) -> ChartPanel:
    return SweepPanel(space, zoom) if name == "sweep" else ChartPanel(name, space, zoom)
