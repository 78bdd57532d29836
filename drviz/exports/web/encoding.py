"""drviz's values as JSON for the player, the script of a web page. `player/types.js` has the types."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from drviz.core.arrays import Array
from drviz.figure.drawing.shapes import FORMULA_SIZE
from drviz.figure.drawing.theme import DARK, LIGHT, Theme
from drviz.text import Formula, Span, Text, merged
from drviz.text.spans import UNITS_PER_EM

Data = dict[str, Any]

_USUAL = vars(Span(""))
_WORTH_SHARING = 60  # characters


def text_data(text: Text) -> list[Data]:
    """Styled text as JSON: each span with only the fields that differ from their defaults."""
    spans = [
        {key: value for key, value in vars(span).items() if key == "text" or value != _USUAL[key]}
        for span in merged(text)
    ]
    return [
        span | {"formula": _formula_data(span["formula"])} if "formula" in span else span for span in spans
    ]


def _formula_data(formula: Formula) -> Data:
    """A typeset formula as JSON. Its lengths, and its SVG path's `unit`, are multiples of the font size."""
    lengths = {key: round(FORMULA_SIZE * getattr(formula, key), 3) for key in ("width", "ascent", "descent")}
    path = {"path": "".join(formula.outlines), "unit": FORMULA_SIZE / UNITS_PER_EM}
    return lengths | path | {"display": formula.display}


def rounded(values: Array, places: int) -> Any:
    """The values as nested lists, rounded for drawing. A value that is not finite becomes None."""
    near = np.round(np.asarray(values, dtype=float), places) + 0.0
    listed = near.astype(object)
    listed[~np.isfinite(near)] = None
    return listed.tolist()


def places_for(grain: float) -> int:
    """The number of decimal places that tells apart lengths which differ by `grain`."""
    return int(np.ceil(-np.log10(grain)))


def cells_data(indices: Array) -> Data:
    """A grid of palette indices as JSON, row by row. Index i is the character of code i + 41."""
    return {"columns": indices.shape[1], "letters": "".join(map(chr, (indices.ravel() + 41).tolist()))}


def in_both_themes(build: Callable[[Theme], Any]) -> Any:
    """What `build` gives, with each part that depends on the theme written as {"$": [light, dark]}."""
    return _paired(build(LIGHT), build(DARK))


def _paired(light: Any, dark: Any) -> Any:
    """Two JSON values merged into one, with {"$": [light, dark]} wherever they differ."""
    if light == dark:
        return light
    if isinstance(light, dict) and isinstance(dark, dict) and light.keys() == dark.keys():
        return {key: _paired(value, dark[key]) for key, value in light.items()}
    if isinstance(light, list) and isinstance(dark, list) and len(light) == len(dark):
        return [_paired(*pair) for pair in zip(light, dark, strict=True)]
    return {"$": [light, dark]}


def _has_objects(items: list[Any]) -> bool:
    """Whether a list begins or ends with an object, at any depth. Others hold only numbers, and are long."""
    ends = items[:1] + items[1:][-1:]
    return any(isinstance(end, dict) or (isinstance(end, list) and _has_objects(end)) for end in ends)


def pooled(data: Any) -> list[Any]:
    """The data as a list that holds each long part once, referred to as {"#": index}. The whole is last."""
    pool: list[Any] = []
    numbers: dict[str, int] = {}

    def shared(part: Any) -> Any:
        """The part with its long lists and objects pooled; a reference to it if it is long itself."""
        if isinstance(part, dict):
            part = {key: shared(value) for key, value in part.items()}
        elif isinstance(part, list) and _has_objects(part):
            part = [shared(value) for value in part]
        elif not isinstance(part, list):
            return part
        text = json.dumps(part, separators=(",", ":"))
        if len(text) < _WORTH_SHARING:
            return part
        if text not in numbers:
            numbers[text] = len(pool)
            pool.append(part)
        return {"#": numbers[text]}

    whole = shared(data)
    return [*pool, whole]
