"""Whole pictures for export: the canvas, with or without panels, at any moment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from drviz.charts.chart import Chart
from drviz.charts.chart_view import ChartView, viewed
from drviz.charts.panels import chart_of
from drviz.charts.plot import chart_shapes, heading_height
from drviz.core.memo import lazy
from drviz.exports.sheets.printing import LEADING, SMALLEST, caption_lines, lines_of, uncrowded
from drviz.figure.canvas.caption import caption
from drviz.figure.canvas.frame import CAPTION_HEIGHT, FrameBuilder, viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.canvas.map_layer import FINE, MapImage, compute_map, map_key
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.shapes import Curve, Group, Label, Lines, Picture, Shape
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.scene_results import SceneResults, so_far
from drviz.figure.timeline import Moment
from drviz.text import Text


@dataclass(eq=False)
class Page:
    """The layout of an exported picture: the canvas, its caption and the panels.

    Sizes are logical: type is about 15 units high, so 800 × 600 looks like the window's canvas.
    """

    results: SceneResults
    width: float
    height: float
    theme: Theme
    panels: Sequence[str] = ()
    follow: bool = False  # the camera follows the run
    cell: float = FINE  # the side of a map's cells
    alone: bool = False  # the one panel, without the canvas
    bare: bool = False  # no caption, and unless it is `moving` no mark of the present step in a plot
    moving: bool = False  # it is a frame of an animation
    printed: bool = False
    caption_lines: int = 1  # in print, where a caption wraps instead of shrinking
    below: float = 0.0  # the height of the panels, if they stand under the canvas
    columns: int = 0  # of the panels below, or of a storyboard; 0 leaves it to the page's shape
    views: Mapping[str, ChartView] = field(default_factory=dict)  # each panel's axes and zoom
    _map: tuple[tuple[object, ...], MapImage | None] = field(default=((), None), init=False)

    @lazy
    def _composer(self) -> FrameBuilder:
        return FrameBuilder(numbered="supports" in self.panels)

    @lazy
    def home(self) -> Camera:
        """The scene's first camera, before any turning or following."""
        return home_camera(self.results)

    @property
    def strip(self) -> float:
        """The height of the caption."""
        return 0.0 if self.bare else 6 + LEADING * self.caption_lines if self.printed else CAPTION_HEIGHT

    def captioned_for(self, times: Sequence[float]) -> "Page":
        """The page with room for the longest of its captions at these times."""
        if self.bare or self.alone or not self.printed:
            return self
        return replace(self, caption_lines=max(len(self._caption(time)) for time in times))

    def headings(self, width: float) -> list[float]:
        """The height of each panel's heading."""
        return [heading_height(self._fitted(chart, width), width) for chart in self._charts]

    def picture(self, time: float, turn: float = 0.0) -> Picture:
        """The picture at a time, with `turn` degrees added to the azimuth.

        Its first shape stays the same object for as long as it is unchanged, so it can be cached.
        """
        shapes = [] if self.alone else self._canvas(time, turn)
        return Picture(self.width, self.height, shapes + self._plots(time), self.theme.paper)

    @lazy
    def _charts(self) -> list[Chart]:
        return self._charts_of(self.results)

    def _charts_of(self, results: SceneResults) -> list[Chart]:
        return [
            viewed(chart_of(name, results, self.theme), self.views.get(name, ChartView()))
            for name in self.panels
        ]

    def _fitted(self, chart: Chart, width: float) -> Chart:
        """The chart with, in print, its summary wrapped to this width."""
        if not self.printed:
            return chart
        return replace(chart, summary=[line for text in chart.summary for line in lines_of(text, width - 20)])

    @lazy
    def _columns(self) -> tuple[int, float]:
        """The number of columns of panels, and their width. Two need a wide page, or a crowded column."""
        if not self.panels:
            return 0, 0.0
        if self.alone or self.below:
            return self.columns or 1, self.width / (self.columns or 1)
        each = self.height / len(self.panels)
        if len(self.panels) == 1 or each >= (135 if self.width - 700 >= 1.1 * self.height else 100):
            return 1, min(350.0, 0.38 * self.width)
        return 2, min(350.0, 0.27 * self.width)

    @property
    def _canvas_width(self) -> float:
        return self.width if self.below else self.width - self._columns[0] * self._columns[1]

    def _caption(self, time: float) -> list[Text]:
        """The caption at a time, wrapped into lines for print."""
        time = min(time, self.results.phases * self.results.run.steps) if self.results.run else 0.0
        return caption_lines(
            caption(self.results, time, self.theme.for_scene(self.results.scene)), self._canvas_width - 4
        )

    def _canvas(self, time: float, turn: float) -> list[Shape]:
        """The shapes of the canvas and its caption at a time, with `turn` degrees added to the azimuth."""
        width, bottom = self._canvas_width, self.height - self.below - self.strip
        height, usual = bottom + CAPTION_HEIGHT, not (self.bare or self.printed)
        view = viewport(self.results, time, self.home.orbited(turn, 0), width, height, self.follow)
        if (key := map_key(self.results, view)) != self._map[0]:
            self._map = key, compute_map(self.results, view, self.cell)
        frame = self._composer.frame(
            self.results, time, view, height, self.theme, self.home, self._map[1], captioned=usual
        )
        still = uncrowded(frame.still, frame.moving, self.theme.faint) if self.printed else frame.still
        shapes: list[Shape] = [still, *frame.moving]
        if self.printed and not view.camera.solid and "grid" in self.results.scene.view.layers:
            corners = (
                np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * [width - 0.8, view.height - 0.8] + 0.4
            )
            shapes.append(Curve(corners, mix(self.theme.grid, self.theme.faint, 0.45)))
        for index, line in enumerate(self._caption(time) if self.printed and not self.bare else ()):
            level = bottom + 4 + (index + 0.5) * LEADING
            shapes.append(Label(2, level, line, self.theme.ink, SMALLEST, "left", room=width - 4))
        return shapes

    def _plots(self, time: float) -> list[Shape]:
        """The shapes of the panels at a time, in columns beside or under the canvas."""
        (columns, column), room = self._columns, self.below or self.height
        left, shapes = self.width - columns * column, list[Shape]()
        step = min(
            Moment.at(time, self.results.phases).reached, self.results.run.steps if self.results.run else 0
        )
        rows = -(-len(self.panels) // max(columns, 1))
        every = self._charts
        if self.results.scene.view.hide_future:
            every = self._charts_of(so_far(self.results, step))
        for index in range(columns):
            charts = [self._fitted(chart, column) for chart in every[index * rows : (index + 1) * rows]]
            # The plots are equally high, whatever stands above them.
            heads, top = [heading_height(chart, column) for chart in charts], self.height - room
            for chart, head in zip(charts, heads, strict=True):
                height = max(head + (room - sum(heads)) / len(charts), 1.0)
                inside = chart_shapes(
                    chart, None if self.bare and not self.moving else step, column, height, self.theme
                )
                if not (self.alone or self.below):
                    rules = np.array([[[0.5, 0], [0.5, height]], [[0, height - 0.5], [column, height - 0.5]]])
                    inside.append(Lines(rules, self.theme.grid))
                shapes.append(Group(left + index * column, top, column, height, inside))
                top += height
        return shapes
