"""Reading a chart's numbers: one at a time under a crosshair, or all of them as a table.

A `Column` is one quantity of a chart. It has `values`, or `codes` that index its `words`, or both, and a
`height` if it is drawn as a row of coloured cells (a strip). A chart is `by_step` if its horizontal axis
counts steps.
"""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drviz.charts.chart import Chart, Column
from drviz.charts.plot import TICK_TYPE, Plot
from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.figure.drawing.clipping import circle
from drviz.figure.drawing.label_layout import text_width
from drviz.figure.drawing.shapes import Curve, Fill, Label, Lines, Shape
from drviz.figure.drawing.theme import Theme, mix
from drviz.text import Text, maths, number, plain

MOST_CELLS = 5_000_000  # of a copied table


@dataclass(frozen=True)
class Crosshair:
    """What the mouse points at, as positions on the chart's axes."""

    x: float
    y: float | None = None  # None if nothing with a height is plotted there
    text: Text = ()  # for the line under the plot
    index: int | None = None  # the step, or the point of a sweep
    row: int | None = None  # of the chart's strips


def crosshair_at(chart: Chart, columns: Sequence[Column], x: float, y: float) -> Crosshair:
    """The crosshair for a mouse position. In a chart by step it snaps to a step, and to a curve or row."""
    across = chart.x_axis.scale
    if not chart.by_step:
        return Crosshair(x)  # only a ruler, since each bar has its number beside it
    step = min(max(round(float(across.value(x))), 0), max(_length(columns) - 1, 0))
    at, text = float(across.position(step)), maths(f"$k = {step}$")
    if not columns:
        return Crosshair(at, None, text, step)
    heights = np.array([_height(chart, column, step) for column in columns])
    row = int(np.nan_to_num(np.abs(heights - y), nan=np.inf).argmin())
    column, height = columns[row], float(heights[row])
    if told := _entry_text(column, step):
        text += plain(f",  {column.name}: " if len(columns) > 1 else ":  ") + told
    if column.height is not None:
        return Crosshair(at, height, text, step, row)
    return Crosshair(at, height if math.isfinite(height) else None, text, step)


def _length(columns: Sequence[Column]) -> int:
    """The number of entries in the first column, or 0 if there is none."""
    arrays = (each for column in columns[:1] for each in (column.values, column.codes))
    return max((len(each) for each in arrays if each is not None), default=0)


def _height(chart: Chart, column: Column, step: int) -> float:
    """The vertical position of a column's entry at this step; not-a-number if it has none."""
    if column.values is None:
        return math.nan if column.height is None else column.height
    return float(chart.y_axis.scale.position(column.values[step]))


def _entry_text(column: Column, step: int) -> Text:
    """An entry's word if it has one, such as "below round-off", and otherwise its number."""
    if (word := column.word(step)) or column.values is None or np.isnan(column.values[step]):
        return plain(word)
    return maths(f"${number(column.values[step], column.digits(step))}$")


def crosshair_shapes(plot: Plot, crosshair: Crosshair, theme: Theme) -> list[Shape]:
    """The crosshair's two lines, and its text under the plot, where that covers no curve."""
    right, bottom = plot.left + plot.width, plot.top + plot.height
    x, y = plot.place(crosshair.x, np.nan if crosshair.y is None else crosshair.y) + np.array(
        [plot.left, plot.top]
    )
    lines = [[[x, plot.top], [x, bottom]]] * bool(plot.left <= x <= right)
    shapes: list[Shape] = []
    if crosshair.row is not None:
        half = max(plot.height / np.ptp(plot.chart.y_range) / 2, 1.0)
        top, under = np.clip([y - half, y + half], plot.top, bottom).tolist()
        shapes.append(Fill([_rectangle(2, top, right, under)], theme.ink, 0.1))
    elif plot.top <= y <= bottom:
        if lines:
            shapes.append(Curve(np.array([x, y]) + 4.5 * circle(20)[np.arange(21) % 20], theme.ink, 1.2))
        lines.append([[plot.left, y], [right, y]])
    shapes.append(Lines(np.reshape(lines, (-1, 2, 2)), theme.ink, 1.0, 0.35))
    if crosshair.text:
        half = min(text_width(crosshair.text, TICK_TYPE) + 10, right + 4) / 2
        middle = min(max(x, 2 + half), right + 6 - half)
        level = plot.axis_name(theme).y  # it takes the row of the axis's name
        shapes += [
            Fill([_rectangle(0, level - 8, right + 10, level + 8)], theme.paper),
            Fill(
                [_rectangle(middle - half, level - 8, middle + half, level + 8)],
                mix(theme.paper, theme.ink, 0.1),
            ),
            Label(middle, level, crosshair.text, theme.ink, TICK_TYPE, room=2 * half - 6),
        ]
    return shapes


def _rectangle(left: float, top: float, right: float, bottom: float) -> np.ndarray:
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]])


def rows_in_view(chart: Chart, columns: Sequence[Column]) -> range:
    """The steps that the chart shows. A chart that is not against the step gives all its rows."""
    if not chart.by_step:
        return range(_length(columns))
    first, last = chart.x_axis.scale.value(np.array(chart.x_range)).tolist()
    return range(max(math.ceil(first - 1e-9), 0), min(math.floor(last + 1e-9) + 1, _length(columns)))


def table_text(chart: Chart) -> str:
    """The rows in view, with tabs between the cells and every digit of each number.

    A quantity whose numbers need a word, such as "below round-off" or "lower bound", has a column for those.
    """
    columns = chart.columns()
    rows = rows_in_view(chart, columns)
    if len(rows) * len(columns) > MOST_CELLS:
        raise SceneError(f"the table would have over {MOST_CELLS:,} cells; zoom in on fewer steps")
    shown = slice(rows.start, max(rows.stop, rows.start))
    table: list[Sequence[object]] = [["k", *rows]] * chart.by_step
    for column in columns:
        checkpoint()
        if column.values is not None:
            table.append(
                [column.name, *("" if math.isnan(each) else each for each in column.values[shown].tolist())]
            )
        if column.codes is not None:
            words = [column.words[code] for code in column.codes[shown].tolist()]
            if column.values is None or any(words):
                table.append([column.name + " status" * (column.values is not None), *words])
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(zip(*table, strict=True))
    return text.getvalue()
