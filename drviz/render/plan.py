"""An export worked out: its run, its size, and the picture for each frame."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from drviz.arrays import Array
from drviz.budget import checkpoint
from drviz.errors import SceneError
from drviz.figure.canvas.maps import FINE
from drviz.figure.charts.panels import exported_panels
from drviz.figure.drawing.shapes import Picture
from drviz.figure.drawing.theme import THEMES
from drviz.figure.pages.page import Page
from drviz.figure.pages.storyboard import storyboard
from drviz.figure.stage import Stage, finished_stage
from drviz.render import pacing, sizing
from drviz.render.options import ExportOptions, Form
from drviz.scene.model import Scene
from drviz.scene.writing.saving import to_text

Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class Plan:
    form: Form
    options: ExportOptions
    page: Page
    size: tuple[int, int]
    times: Array

    @property
    def scene(self) -> Scene:
        return self.page.stage.scene

    @property
    def count(self) -> int:
        """Of frames or pages."""
        return len(self.times) if self.form.moves else 1

    def picture(self, index: int) -> Picture:
        if self.form is Form.STORYBOARD:
            picture = storyboard(self.page, self.times.tolist())
        else:
            turn = 360 * index / self.count if self.options.camera == "turn" else 0.0
            picture = self.page.picture(float(self.times[index]), turn)
        return replace(picture, background="") if self.options.transparent else picture

    def pictures(self, progress: Progress | None) -> Iterator[Picture]:
        """One at a time. `progress` hears of a picture once the next is asked for."""
        for index in range(self.count):
            checkpoint()
            yield self.picture(index)
            if progress is not None:
                progress(index + 1, self.count)

    def carried_text(self) -> str:
        """The scene with the camera that was used, for a picture to carry."""
        home = self.page.home
        return to_text(self.scene.with_view(center=home.center, radius=home.radius, follow=self.page.follow))


def stage_of(scene: Scene, steps: int, panels: bool) -> Stage:
    return finished_stage(scene if steps == scene.steps else replace(scene, steps=steps), panels)


def _map_cell(form: Form, options: ExportOptions, follow: bool) -> float:
    """Finer than the screen's for print, and coarser where each frame needs a map of its own."""
    if form.moves and follow:
        return 2 * FINE
    return FINE / 2 if form is Form.STILL and options.zoom is None else FINE


def plan_of(stage: Stage, suffix: str, form: Form, options: ExportOptions) -> Plan:
    assert stage.run is not None
    if options.camera == "turn" and len(stage.lens.matrix) < 3:
        raise SceneError("turn needs a 3D picture, and this one is flat; use fixed or follow", "camera")
    size = sizing.size_of(suffix, form, options)
    zoom = sizing.zoom_of(size, options)
    follow = pacing.follows(stage.scene, options)
    page = Page(
        stage,
        size[0] / zoom,
        size[1] / zoom,
        THEMES[options.theme],
        exported_panels(stage) if options.panels else (),
        follow,
        _map_cell(form, options, follow),
    )
    return Plan(form, options, page, size, pacing.times_of(stage, stage.run, form, options))
