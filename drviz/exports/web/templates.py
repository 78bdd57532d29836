"""Data with gaps, which `player/engine/templates.js` fills from the nodes of a page's program.

Texts, marks on the canvas and plots all reach a page in this form, so that it needs no words or layouts.
A symbol stands for one node: a value that the page computes at each step k.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from drviz.exports.web.encoding import Data, text_data
from drviz.methods.tracing import MARK, Symbol
from drviz.text import Text, maths, styled

K = {"number": 0}  # a gap for the step, which is the first node of every program


def template(data: Any) -> Any:
    """The data as JSON, with a gap for a number in place of each symbol."""
    if isinstance(data, Symbol):
        return {"number": data.index}
    if isinstance(data, dict):
        return {key: template(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [template(value) for value in data]
    return data.tolist() if isinstance(data, np.generic | np.ndarray) else data


def vector(symbol: Any) -> Data:
    """A gap for the symbol's whole value."""
    return {"vector": symbol.index}


def each(item: Any, stop: Any, start: Any = 0) -> list[Data]:
    """Items for a template's list: the item, filled for each k with start ≤ k < stop."""
    return [{"each": item, "start": start, "stop": stop}]


def choice(number: Any, options: Sequence[list[Any]]) -> list[Any]:
    """Items for a template's list: those of the option with that number, or else of the last option."""
    if not isinstance(number, Symbol):
        return options[min(int(number), len(options) - 1)]
    return [{"choice": number, "options": list(options)}]


def when(condition: Any, items: list[Any], otherwise: Sequence[Any] = ()) -> list[Any]:
    """Items for a template's list: `items` if the condition (maybe a symbol) holds, else `otherwise`."""
    return choice(condition, [list(otherwise), items])


def words(text: Text | str, color: str = "") -> list[Data]:
    """Text as a template, with a gap for each symbol formatted into it. A string may hold $mathematics$."""
    text, spans = maths(text) if isinstance(text, str) else text, []
    for span in text_data(styled(text, color) if color else text):
        first, *rest = MARK.split(span["text"])
        spans += [span | {"text": first}] * bool(first or not rest)
        style = {key: value for key, value in span.items() if key != "text"}
        for node, digits, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            spans.append(style | {"written": int(node), "digits": int(digits)})
            spans += [span | {"text": after}] * bool(after)
    return spans


def coordinates(point: Any, dimension: int, digits: int = 3) -> str:
    """A symbolic point as `markup.point` writes a real one, with spaces that do not break."""
    shown = [
        f"{point.tree.apply('entry', point, i):.{digits}g}" for i in range(dimension)[: 3 + (dimension == 4)]
    ]
    return "(" + ",\u00a0".join(shown + ["…"] * (dimension > 4)) + ")"
