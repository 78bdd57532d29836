"""An export worked out: its run, its size, and the picture for each frame.

Times count phases, one for each point that a step makes. A `Page` lays out the canvas and the plots. A map
colours every start by something measured on its run.

A `Form` is the kind of output, such as a still picture or a storyboard (several moments side by side), and it
`moves` if it has many frames or pages. `options.width` is a printed width in points, and a `bare` export is
cropped and has no caption.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from drviz.charts.panels import exported_panels
from drviz.core.arrays import Array
from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.exports import pacing, sizing
from drviz.exports.options import ExportOptions, Form
from drviz.exports.sheets.page import Page
from drviz.exports.sheets.printing import POINTS, for_print
from drviz.exports.sheets.storyboard import proportioned, storyboard
from drviz.figure.canvas.map_layer import COARSE, FINE
from drviz.figure.drawing.shapes import Group, Picture
from drviz.figure.drawing.theme import THEMES
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.scene.model import Scene
from drviz.scene.writing.saving import to_text

Progress = Callable[[int, int], None]

_MOST_GROWTH = 1.3  # so that a tall drawing does not fill a column


@dataclass(frozen=True, eq=False)
class Plan:
    """An export worked out: its layout, its size in pixels, and the time that each frame shows."""

    form: Form
    options: ExportOptions
    page: Page
    size: tuple[int, int]
    times: Array
    box: Array | None = None  # two corners of the part of the page that is kept

    @property
    def points(self) -> tuple[float, float] | None:
        """The printed width and height in points; None unless a width was asked for."""
        if self.options.width is None:
            return None
        width, height = (self.page.width, self.page.height) if self.box is None else self.box[1] - self.box[0]
        return self.options.width, self.options.width * float(height / width)

    @property
    def dots_per_inch(self) -> float | None:
        return None if self.options.width is None else 72 * self.size[0] / self.options.width

    @property
    def scene(self) -> Scene:
        return self.page.results.scene

    @property
    def count(self) -> int:
        """The number of frames or pages."""
        return len(self.times) if self.form.moves else 1

    def picture(self, index: int) -> Picture:
        """The picture of one frame or page: styled for print, cropped and transparent as the options ask."""
        if self.form is Form.STORYBOARD:
            picture = storyboard(self.page, self.times.tolist())
        else:
            turn = 360 * index / self.count if self.options.camera == "turn" else 0.0
            picture = self.page.picture(float(self.times[index]), turn)
        if self.page.printed:
            picture = for_print(picture)
        if self.box is not None:
            (left, top), (right, bottom) = self.box.tolist()
            whole = Group(-left, -top, picture.width, picture.height, picture.shapes)
            picture = Picture(right - left, bottom - top, [whole], picture.background)
        return replace(picture, background="") if self.options.transparent else picture

    def pictures(self, progress: Progress | None) -> Iterator[Picture]:
        """Yield each frame's picture. `progress` is told of a picture once the next is asked for."""
        for index in range(self.count):
            checkpoint()
            yield self.picture(index)
            if progress is not None:
                progress(index + 1, self.count)

    def embedded_text(self, index: int = 0) -> str:
        """The scene's text with the page's home camera, to embed in a file. `index` has no effect."""
        home = self.page.home
        return to_text(self.scene.with_view(center=home.center, radius=home.radius, follow=self.page.follow))


def results_for_export(scene: Scene, steps: int, panels: bool) -> SceneResults:
    """The scene's results for a run of so many steps, with all that the picture will show."""
    return finished_results(scene if steps == scene.steps else replace(scene, steps=steps), panels)


def _map_cell(form: Form, options: ExportOptions, follow: bool, zoom: float) -> float:
    """The side of a map's cells: finer for a still picture, and coarser if each frame has its own map."""
    if form.moves and follow:
        return 2 * FINE
    return FINE / max(zoom, 2) if form is Form.STILL and options.zoom is None else FINE


def plan_of(results: SceneResults, suffix: str, form: Form, options: ExportOptions) -> Plan:
    """Work out the size, layout and times of an export of a scene's results."""
    assert results.run is not None
    if options.camera == "turn" and len(results.lens.matrix) < 3:
        raise SceneError("turn needs a 3D picture, and this one is flat; use fixed or follow", "camera")
    size = sizing.size_of(suffix, form, options)
    zoom = sizing.zoom_of(size, options) if options.width is None else size[0] * POINTS / options.width
    follow, times = (
        pacing.follows(results.scene, options),
        pacing.times_of(results, results.run, form, options),
    )
    page = Page(
        results,
        size[0] / zoom,
        size[1] / zoom,
        THEMES[options.theme or "light"],
        (options.panel,) if options.panel else exported_panels(results) if options.panels else (),
        follow,
        _map_cell(form, options, follow, 2 if results.problem.convex else zoom),
        alone=options.panel is not None,
        bare=options.bare,
        moving=form.moves,
        printed=options.width is not None,
        views=dict(options.views),
    )
    if page.printed and options.size is None:
        page = proportioned(page, times.tolist(), form is Form.STORYBOARD)
        size = sizing.printed_size(POINTS * page.width, POINTS * page.height)
    elif page.printed and form is not Form.STORYBOARD:
        page = page.captioned_for(times.tolist())
    plan = Plan(form, options, page, size, times)
    return _cropped(plan) if options.bare and not form.moves else plan


def _cropped(plan: Plan) -> Plan:
    """The plan cut down to what is drawn. A printed figure keeps its width, and its drawing grows."""
    from drviz.exports.cropping import drawn_box  # it measures text, which needs Qt

    def drawn(page: Page) -> Array:
        """Two corners of the box around what the page draws, found with a coarse map for speed."""
        return drawn_box(replace(plan, page=replace(page, cell=COARSE)).picture(0))

    page, box, width = plan.page, drawn(plan.page), plan.page.width
    if page.printed:
        growth = min(0.98 * width / (box[1, 0] - box[0, 0]), _MOST_GROWTH)
        if growth > 1.03 and plan.form is Form.STILL and not page.panels:
            larger = replace(page, width=growth * width, height=growth * page.height)
            if np.ptp((grown := drawn(larger))[:, 0]) <= width:
                page, box = larger, grown
        box[:, 0] = box[:, 0].mean() + np.array([-width, width]) / 2
    across, down = (max(round(side * plan.size[0] / width), 1) for side in (box[1] - box[0]).tolist())
    return replace(plan, page=page, size=(across, down), box=box)
