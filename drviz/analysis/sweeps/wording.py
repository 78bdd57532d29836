"""What may be said of a sweep's readings. The text has mathematics between dollar signs."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR

from drviz.analysis.constants.constant import factor_text, rounded
from drviz.analysis.sweeps.points import Point, Values
from drviz.analysis.sweeps.readings import Reading
from drviz.markup import number
from drviz.notation.names import symbol
from drviz.scene.sweep import MEASURES

_WORDS = {
    "infinite": "∞",
    "terminates": "terminates",
    "none": "none",
    "in-doubt": "in doubt",
    "invalid": "invalid",
}


def stated(measure: str, reading: Reading, digits: int = 3) -> str:
    """A reading as text. Bounds are rounded outwards, and a count keeps all its digits."""
    if reading.status in _WORDS:
        return (
            "never"
            if reading.value == math.inf and MEASURES[measure].unit == "steps"
            else _WORDS[reading.status]
        )
    unit, value = MEASURES[measure].unit, reading.value
    if unit in ("steps", "dimension"):
        text = f"{value:.0f}"
    elif reading.status in ("lower-bound", "upper-bound"):
        text = rounded(value, digits, ROUND_FLOOR if reading.status == "lower-bound" else ROUND_CEILING)
    else:
        digits = min(digits, 3) if reading.status == "estimate" else digits
        text = factor_text(value, digits) if unit == "rate" else number(value, digits)
    sign = {"lower-bound": "≥ ", "upper-bound": "≤ ", "estimate": "≈ "}.get(reading.status, "")
    return f"${sign}{text.removeprefix(sign)}$"


def place_text(values: Values, digits: int = 4) -> str:
    """Parameter values as text, such as "a = 1, b = 2"."""
    return ", ".join(f"{symbol(name)} = ${number(value, digits)}$" for name, value in values.items())


def best(points: Sequence[Point | None], measure: str) -> list[int]:
    """The indices of the points that tie for the least value. A lower bound is never counted as best."""
    known = {
        index: reading.value
        for index, point in enumerate(points)
        if point
        and (reading := point.readings[measure]).status != "lower-bound"
        and math.isfinite(reading.value)
    }
    least = min(known.values(), default=0.0)
    return [index for index, value in known.items() if value <= least * (1 + 1e-9)]


def best_text(points: Sequence[Point | None], measure: str, digits: int = 3) -> str:
    """A sentence on the least value among the points that were tried; empty if no value is known."""
    if not (ties := best(points, measure)):
        return ""
    first = points[ties[0]]
    assert first is not None
    reading = first.readings[measure]
    where = (
        place_text(first.values, max(digits, 4))
        if len(ties) == 1
        else f"{len(ties):,} of {len(points):,} points"
    )
    if reading.status == "terminates":
        return f"Best: it terminates, at {where}."
    title = f"{MEASURES[measure].title} " * (len(first.readings) > 1)
    return f"Least {title}found: {stated(measure, reading, digits)}, at {where}."
