"""A film in which parameters move: each frame is a whole run of its own scene, seen by one camera."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from drviz.core.arrays import lengths
from drviz.core.errors import SceneError
from drviz.exports.options import ExportOptions, Form
from drviz.exports.pacing import run_length
from drviz.exports.plan import Plan, plan_of, results_for_export
from drviz.exports.sheets import parameter_strip
from drviz.exports.sheets.parameter_strip import Gauge, with_gauges
from drviz.exports.varying import counted
from drviz.figure.canvas.framing import home_camera
from drviz.figure.canvas.map_layer import FINE
from drviz.figure.drawing.shapes import Picture
from drviz.figure.scene_results import SceneResults
from drviz.scene.model import Scene
from drviz.scene.parameters import assigned, proper_name
from drviz.scene.reading.matching import under_key
from drviz.scene.sweep import Range
from drviz.scene.sweep_choices import check_effect
from drviz.scene.writing.saving import to_text

_SAMPLES = 7  # the number of scenes that the camera is fitted to


@dataclass(frozen=True, eq=False, kw_only=True)
class Film(Plan):
    """An export plan whose frames differ in the values of parameters, and not in time."""

    base: Scene  # the scene, with the film's camera
    gauges: tuple[Gauge, ...]  # the parameters that move, with their values

    def scene_at(self, index: int) -> Scene:
        """The scene with the parameter values of this frame."""
        return assigned(self.base, {each.name: each.values[index] for each in self.gauges})

    def picture(self, index: int) -> Picture:
        """The frame with this index: its scene's run, with a gauge for each moving parameter."""
        results = _results(self.scene_at(index), self.form, self.options)
        shown = results.scene.steps if self.options.step is None else self.options.step
        turn = 360 * index / self.count if self.options.camera == "turn" else 0.0
        picture = replace(self.page, results=results).picture(float(results.phases * shown), turn)
        picture = with_gauges(picture, self.gauges, index, self.page.theme)
        return replace(picture, background="") if self.options.transparent else picture

    def embedded_text(self, index: int = 0) -> str:
        """The text of this frame's scene, to embed in the exported file."""
        return to_text(self.scene_at(index).with_view(follow=self.page.follow))


def film_of(scene: Scene, suffix: str, form: Form, options: ExportOptions) -> Film:
    """Plan the film in which the parameters of `options.vary` move."""
    vary = _checked(scene, counted(options.vary, options.frames, options.fps))
    moving = tuple(Gauge(each.name, each.values) for each in vary)
    base = _framed(scene, tuple(replace(each, count=_SAMPLES) for each in options.vary))
    first = assigned(base, {each.name: each.first for each in vary})
    plan = plan_of(_results(first, form, options), suffix, form, replace(options, frames=1))
    room = plan.page.height - parameter_strip.HEIGHT * len(moving)
    if room < 2 * parameter_strip.HEIGHT:
        raise SceneError("the picture is too low to show the values as well; give it more height", "size")
    page = replace(plan.page, height=room, cell=2 * FINE)
    return Film(form, options, page, plan.size, np.zeros(vary[0].count), base=base, gauges=moving)


def _checked(scene: Scene, vary: list[Range]) -> list[Range]:
    """The ranges, with names as the scene spells them. Raises SceneError if they cannot make a film."""
    with under_key("vary"):
        vary = [replace(each, name=proper_name(scene, each.name)) for each in vary]
        if len({each.name for each in vary}) < len(vary):
            raise SceneError("a name is varied twice")
    for each in vary:
        check_effect(scene, each.name, (each.first, each.last), comparisons=True)
    for ends in ({each.name: each.first for each in vary}, {each.name: each.last for each in vary}):
        assigned(scene, ends)
    return vary


def _results(scene: Scene, form: Form, options: ExportOptions) -> SceneResults:
    return results_for_export(scene, run_length(scene, form, options), options.plots)


@lru_cache(maxsize=2)  # a dialog asks again at every change of an option
def _framed(scene: Scene, vary: tuple[Range, ...]) -> Scene:
    """The scene with its own camera, or else with one that shows the runs from all through the film."""
    if scene.dimension > 3 and not scene.view.axes:  # principal axes would leap about from run to run
        scene = scene.with_view(axes=(1, 2, 3)[: scene.view.principal_axes], center=None, radius=None)
    cameras = []
    for values in zip(*(each.values for each in vary), strict=True):
        try:
            sample = assigned(scene, {each.name: value for each, value in zip(vary, values, strict=True)})
        except SceneError:
            continue  # no frame need have these values
        cameras.append(home_camera(results_for_export(sample, min(sample.steps, 60), False)))
    centers, radii = np.array([each.center for each in cameras]), np.array([each.radius for each in cameras])
    # One run that flies off must not shrink all the others to a dot.
    usual = radii <= 4 * np.median(radii)
    centers, radii = centers[usual], radii[usual]
    center = ((centers - radii[:, None]).min(axis=0) + (centers + radii[:, None]).max(axis=0)) / 2
    apart = lengths(centers - center) if len(center) == 3 else np.abs(centers - center).max(axis=1)
    view = scene.view
    fits = view.center is not None and len(view.center) == len(center)
    return scene.with_view(
        center=view.center if fits else tuple(center.tolist()),
        radius=view.radius or float((radii + apart).max()),
    )
