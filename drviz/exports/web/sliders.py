"""The values of a web page's sliders. The scene is computed in advance for each combination."""

from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np

from drviz.figure.drawing.camera import round_step
from drviz.scene.model import Parameter, Scene
from drviz.scene.parameters import proper_name
from drviz.scene.sweep_choices import check_effect

MOST_SLIDERS = 3
FEWEST_VALUES, _MOST_VALUES = 3, 21


def slider_values(
    scene: Scene, affordable: int, given: Mapping[str, Sequence[float]] | None
) -> dict[str, list[float]]:
    """Each slider's rising values, by name. Unless given, they make about `affordable` combinations."""
    if given:
        wanted = {proper_name(scene, name): sorted(set(map(float, each))) for name, each in given.items()}
        for name, values in wanted.items():
            check_effect(scene, name, values, comparisons=True)
        return wanted
    chosen = [each for each in scene.parameters if each.can_slide][:MOST_SLIDERS]
    each = int(np.clip(affordable ** (1 / max(len(chosen), 1)), FEWEST_VALUES, _MOST_VALUES))
    return {parameter.name: _spread(parameter, each) for parameter in chosen}


def _spread(parameter: Parameter, most: int) -> list[float]:
    """A slider's values: the ends of the parameter's range, its present value, and round numbers between."""
    low, high, own = float(parameter.low), float(parameter.high), float(parameter.value)
    for tries in count():
        step = round_step(1.5**tries * (high - low) / most) if high > low else 1.0
        multiples = np.arange(np.ceil(low / step), np.floor(high / step) + 1)
        between = [float(f"{step * each:.12g}") + 0.0 for each in multiples]
        values = {low, high, own} | {
            each for each in between if min(abs(each - end) for end in (low, high, own)) > step / 4
        }
        if len(values) <= most or step > high - low:
            return sorted(values)
    raise AssertionError
