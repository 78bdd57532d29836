"""A sweep's results as sentences, as CSV, and as a table for a terminal.

A sweep runs a scene at many points, each a choice of values for its parameters. A reading is the value of one
measure at one point, with a status such as exact or estimate.
"""

import csv
import io
import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from pathlib import Path

from drviz.analysis.constants.constant import factor_text, rounded
from drviz.analysis.sweeps.points import Point, Values
from drviz.analysis.sweeps.readings import Reading
from drviz.core import safe_writing
from drviz.notation.parameter_names import symbol
from drviz.scene.sweep import MEASURES
from drviz.text import maths, number, to_unicode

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
        else f"{len(ties):,} of the {len(points):,} points"
    )
    if reading.status == "terminates":
        return f"The run terminates at {where}."
    title = f"{MEASURES[measure].title} " * (len(first.readings) > 1)
    return f"Least {title}found: {stated(measure, reading, digits)}, at {where}."


def write_csv(points: Sequence[Point], path: Path) -> None:
    """Write a row for each point. Each measure has a column of values and one of statuses."""
    text = io.StringIO()
    table, names = csv.writer(text, lineterminator="\n"), list(points[0].readings)
    # A parameter may well be called gap or rate.
    varied = [f"{name}_parameter" if name in (*names, "error") else name for name in points[0].values]
    table.writerow([*varied, *(name + tail for name in names for tail in ("", "_status")), "error"])
    for point in points:
        cells = [cell for name in names for cell in point.readings[name].as_data().values()]
        table.writerow([*point.values.values(), *cells, point.error])
    with safe_writing.replacing(path) as temporary:
        temporary.write_bytes(text.getvalue().encode())


def as_text(points: Sequence[Point]) -> str:
    """A terminal's table of the points, then the best one. Measures that apply nowhere are left out."""
    names = [name for name in points[0].readings if any(_applies(each.readings[name]) for each in points)]
    names = names or list(points[0].readings)
    rows = [[*points[0].values, *names]]
    for point in points:
        cells = [_terminal_text(stated(name, point.readings[name], 6)) for name in names]
        rows.append([*(f"{value:.10g}" for value in point.values.values()), *cells])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)) for row in rows]
    lines[1:] = [f"{line}  {point.error}" for line, point in zip(lines[1:], points, strict=True)]
    best = _terminal_text(best_text(points, names[0], 6))
    return "\n".join([*map(str.rstrip, lines), *["", best] * bool(best)])


def _applies(reading: Reading) -> bool:
    return reading.status not in ("none", "invalid")


def _terminal_text(source: str) -> str:
    """Text with $mathematics$ as plain Unicode."""
    return to_unicode(maths(source))
