"""drviz's values as the JSON that the player reads. `player/types.js` has the shapes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from drviz.arrays import Array
from drviz.figure.drawing.theme import DARK, LIGHT, Theme
from drviz.markup import Span, Text, merged

Data = dict[str, Any]

_USUAL = vars(Span(""))


def text_data(text: Text) -> list[Data]:
    return [
        {key: value for key, value in vars(span).items() if key == "text" or value != _USUAL[key]}
        for span in merged(text)
    ]


def rounded(values: Array, places: int) -> Any:
    """For the eye only. JSON has no not-a-number, so that becomes null."""
    values = np.round(np.asarray(values, dtype=float), places) + 0.0
    return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]


def in_both_themes(build: Callable[[Theme], Any]) -> Any:
    """What `build` gives, with each colour that depends on the theme written as "#light|#dark"."""
    return _paired(build(LIGHT), build(DARK))


def _paired(light: Any, dark: Any) -> Any:
    if light == dark:
        return light
    if isinstance(light, dict):
        return {key: _paired(value, dark[key]) for key, value in light.items()}
    if isinstance(light, str):
        return f"{light}|{dark}"
    return [_paired(*pair) for pair in zip(light, dark, strict=True)]
