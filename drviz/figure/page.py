"""Whole pictures for export: the canvas, with or without panels, at any moment."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from drviz.figure.camera import Camera
from drviz.figure.canvas import Composer, viewport
from drviz.figure.chart import Chart, chart_shapes
from drviz.figure.framing import home_camera
from drviz.figure.maps import FINE, MapImage, compute_map, map_key
from drviz.figure.panels import chart_of
from drviz.figure.shapes import Group, Lines, Picture, Shape
from drviz.figure.stage import Stage
from drviz.figure.theme import Theme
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

    def picture(self, time: float, turn: float = 0.0) -> Picture:
        """`turn` is added to the azimuth. The first shape is the same object for as long as it stands still."""
        columns = 0 if not self.panels else 1 if self.height / len(self.panels) >= 135 else 2
        column = min(350.0, self.width * (0.36 if columns == 1 else 0.26))
        left = self.width - columns * column
        view = viewport(self.stage, time, self.home.orbited(turn, 0), left, self.height, self.follow)
        if (key := map_key(self.stage, view)) != self._map[0]:
            self._map = key, compute_map(self.stage, view, self.cell)
        frame = self._composer.frame(self.stage, time, view, self.height, self.theme, self.home, self._map[1])
        shapes: list[Shape] = [frame.still, *frame.moving]
        for index, chart in enumerate(self._charts):
            rows = -(-len(self.panels) // columns)
            height = self.height / rows
            inside = chart_shapes(chart, Moment.at(time).reached, column, height, self.theme)
            rules = np.array([[[0.5, 0], [0.5, height]], [[0, height - 0.5], [column, height - 0.5]]])
            x, y = left + index // rows * column, index % rows * height
            shapes.append(Group(x, y, column, height, [*inside, Lines(rules, self.theme.grid)]))
        return Picture(self.width, self.height, shapes, self.theme.paper)
