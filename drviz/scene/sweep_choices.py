"""What a scene offers to sweep, and over which values to begin with."""

from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.scene.sweep import Range, Sweep

CURVE_COUNT, HEAT_MAP_COUNT = 81, 21


def sweepable(scene: Scene) -> list[str]:
    """Its parameters, and the settings that change its run."""
    settings = ["step"] * (problem_of(scene).sets is None) + list(scene.algorithm.method.settings)
    return list(dict.fromkeys([*scene.values, *settings])) or ["relaxation"]


def usual_range(scene: Scene, name: str) -> Range:
    for each in scene.parameters:
        if each.name == name:
            return Range(name, float(each.low), float(each.high), CURVE_COUNT)
    if name == "step":
        ends = (float(f"{scene.step * factor:.1g}") for factor in (0.01, 100))
        return Range(name, next(ends), next(ends), CURVE_COUNT, log=True)
    return Range(name, 0.1, 1.9, 73) if name == "relaxation" else Range(name, 0.05, 0.95, 73)


def usual_sweep(scene: Scene) -> Sweep:
    return Sweep((usual_range(scene, sweepable(scene)[0]),))
