"""A sweep's points as CSV, and as text for a terminal."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from drviz import files
from drviz.analysis.sweeps.points import Point
from drviz.analysis.sweeps.readings import Reading
from drviz.analysis.sweeps.wording import best_text, stated
from drviz.markup import maths, to_unicode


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
    with files.replacing(path) as temporary:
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
    return to_unicode(maths(source))
