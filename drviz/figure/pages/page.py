"""Whole pictures for export: the canvas, with or without panels, at any moment."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from drviz.figure.canvas.frame import Composer, viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.canvas.maps import FINE, MapImage, compute_map, map_key
from drviz.figure.charts.chart import Chart
from drviz.figure.charts.panels import chart_of
from drviz.figure.charts.plot import chart_shapes, heading_height
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.shapes import Group, Lines, Picture, Shape
from drviz.figure.drawing.theme import Theme
from drviz.figure.so_far import so_far
from drviz.figure.stage import Stage
from drviz.figure.timeline import Moment
from drviz.memo import lazy


@dataclass(eq=False)
class Page:
    """Sizes are logical: type is about 15 units high, so 800 × 600 looks like the window's canvas."""

    stage: Stage
    width: float
    height: float
    theme: Theme
    panels: Sequence[str] = ()
    follow: bool = False
    cell: float = FINE  # of maps
    _composer: Composer = field(default_factory=Composer, init=False)
    _map: tuple[tuple[object, ...], MapImage | None] = field(default=((), None), init=False)

    @lazy
    def home(self) -> Camera:
        return home_camera(self.stage)

    @lazy
    def _charts(self) -> list[Chart]:
        return [chart_of(name, self.stage, self.theme) for name in self.panels]

    @lazy
    def _columns(self) -> tuple[int, float]:
        """How many columns of panels, and their width. A second one needs a wide page, or a crowded first."""
        if not self.panels:
            return 0, 0.0
        each = self.height / len(self.panels)
        if len(self.panels) == 1 or each >= (135 if self.width - 700 >= 1.1 * self.height else 100):
            return 1, min(350.0, 0.38 * self.width)
        return 2, min(350.0, 0.27 * self.width)

    def picture(self, time: float, turn: float = 0.0) -> Picture:
        """`turn` is added to the azimuth. The first shape stays the same object while it stands still."""
        columns, column = self._columns
        left = self.width - columns * column
        view = viewport(self.stage, time, self.home.orbited(turn, 0), left, self.height, self.follow)
        if (key := map_key(self.stage, view)) != self._map[0]:
            self._map = key, compute_map(self.stage, view, self.cell)
        frame = self._composer.frame(self.stage, time, view, self.height, self.theme, self.home, self._map[1])
        shapes: list[Shape] = [frame.still, *frame.moving]
        step = min(Moment.at(time, self.stage.phases).reached, self.stage.run.steps if self.stage.run else 0)
        rows = -(-len(self.panels) // max(columns, 1))
        every = self._charts
        if self.stage.scene.view.hide_future:
            every = [chart_of(name, so_far(self.stage, step), self.theme) for name in self.panels]
        for index in range(columns):
            charts, top = every[index * rows : (index + 1) * rows], 0.0
            # The plots are equally high, whatever stands above them.
            heads = [heading_height(chart, column) for chart in charts]
            for chart, head in zip(charts, heads, strict=True):
                height = max(head + (self.height - sum(heads)) / len(charts), 1.0)
                inside = chart_shapes(chart, step, column, height, self.theme)
                rules = np.array([[[0.5, 0], [0.5, height]], [[0, height - 0.5], [column, height - 0.5]]])
                shapes.append(
                    Group(
                        left + index * column, top, column, height, [*inside, Lines(rules, self.theme.grid)]
                    )
                )
                top += height
        return Picture(self.width, self.height, shapes, self.theme.paper)
