"""Which of a scene's parameters and settings a sweep can vary, and their default ranges.

A sweep runs the scene at many values. A parameter is a number that the user has named, a setting is step,
relaxation or beta, and a tie is a typed number or line that uses a parameter.
"""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from drviz.core.errors import SceneError
from drviz.scene.model import DEFAULT_SETTINGS, Parameter, Scene
from drviz.scene.parameter_editing import names_of, ties
from drviz.scene.parameters import assigned
from drviz.scene.sweep import Range, Sweep

CURVE_COUNT, HEAT_MAP_COUNT = 81, 21


class NoEffectError(SceneError):
    """Varying this name would change nothing."""


def sweepable(scene: Scene) -> list[str]:
    """The scene's parameters that are no formulas of others, and the settings that change its run."""
    free = [each.name for each in scene.parameters if not each.follows]
    return [*free, *(setting for setting in DEFAULT_SETTINGS if not scene.why_unused(setting))]


def check_effect(scene: Scene, name: str, values: Iterable[float], comparisons: bool = False) -> None:
    """Refuses to vary a setting that has no effect, or a parameter that changes nothing else."""
    causes = [scene.why_unused(name, comparisons)]
    others = [value for value in values if value != scene.values.get(name, value)]
    if others and any(each.key in DEFAULT_SETTINGS for each in scene.expressions):
        with suppress(SceneError):  # a value that gives no scene has an effect
            other = assigned(scene, {name: others[-1]}, check=lambda scene: None)
            changed = [key for key in DEFAULT_SETTINGS if getattr(other, key) != getattr(scene, key)]
            rest = "specs", "steps", "constraint", "view"
            if np.array_equal(other.start, scene.start) and all(
                getattr(other, key) == getattr(scene, key) for key in rest
            ):
                causes = [scene.why_unused(key, comparisons) for key in changed]
    if name in scene.values and not comparisons and name not in names_of(ties(scene)):
        causes = ["no number of the scene uses it"]
    if causes and all(causes):
        raise NoEffectError(f"{name} has no effect, so nothing would change: {causes[0]}", "vary")


def usual_range(scene: Scene, name: str) -> Range:
    """The default range of a parameter, which is that of its slider, or of step, relaxation or beta."""
    for each in scene.parameters:
        if each.name == name:
            slider = each if each.low < each.high else Parameter.around(name, each.value)
            return Range(name, float(slider.low), float(slider.high), CURVE_COUNT)
    if name == "step":
        ends = (float(f"{scene.step * factor:.1g}") for factor in (0.01, 100))
        return Range(name, next(ends), next(ends), CURVE_COUNT, log=True)
    return Range(name, 0.1, 1.9, 73) if name == "relaxation" else Range(name, 0.05, 0.95, 73)


def usual_sweep(scene: Scene) -> Sweep:
    """The default sweep, over the first name that can be varied."""
    if not (names := sweepable(scene)):
        raise SceneError(
            f"There is nothing to sweep: {scene.algorithm.title} has no setting, and the scene has no"
            " parameter. Type a name in place of a number to make one."
        )
    return Sweep((usual_range(scene, names[0]),))
