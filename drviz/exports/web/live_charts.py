"""The axes and curves of a chart whose numbers the web page computes, after the start is dragged.

They are built from symbols, as parts of a template: JSON with gaps that the page fills. They look like those
of `charts/scales.py`, which needs real numbers to lay a chart out.

A symbol stands for a value that the page computes at each step k. The shadow is a step's first projection.
A run's `floor` is the length below which its values are round-off. A curve has landed if it jumped below the
floor, and has faded if it sank below it step by step.

`each(item, count)` repeats an item for every k below the count, `when(condition, items, otherwise)` chooses
between lists, and `words` makes styled text. The page carries out all three.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.termination import has_landed
from drviz.charts.chart import Chart
from drviz.exports.web.encoding import Data
from drviz.exports.web.page_run import Dragged, Measurements
from drviz.exports.web.templates import each, vector, when, words
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.terms.term import Term

_DOT = 2.2  # radius in pixels


class Curve(NamedTuple):
    """A symbolic length at each step, with the colour and marker of its curve."""

    values: Any
    color: str
    marker: str = "●"


def line(x: Sequence[Any], y: Sequence[Any], color: str, width: Any = 1.8, dashed: bool = False) -> Data:
    """The data of one series of a chart."""
    return {"x": list(x), "y": list(y), "color": color, "width": width, "dashed": dashed}


def note(x: Any, y: Any, text: list[Data], color: str, align: str = "left", lift: Any = 0) -> Data:
    """The data of a text label in a chart, `lift` pixels above its position."""
    return {"x": x, "y": y, "text": text, "color": color, "align": align, "lift": lift}


class Plotter:
    """Makes the parts of the charts of one run."""

    def __init__(self, run: Measurements, theme: Theme, others: Sequence[Any] = ()) -> None:
        """The step axis ends a little after the run does, and after the `others` have faded."""
        self.run, self.theme, self.program = run, theme, run.w.tree
        self.k = k = self.program.k
        ends = (np.where(values > run.floor, k + 1, 0).max() for values in others)
        # From step `lost_from` on, the run moves by only round-off.
        end = reduce(np.maximum, ends, run.lost_from)
        self.last = np.minimum(
            self.program.steps, np.maximum(np.maximum(end + 2, np.floor(1.1 * end + 0.5)), 5)
        )

    def highest(self, values: Any) -> Any:
        """The largest of the values over the steps that are shown."""
        return np.fmax.accumulate(values)[self.last]

    def ticks(self, low: Any, high: Any, most: int, whole: bool = False, sign: int = 1) -> list[Data]:
        """Ticks at the multiples of a round number. With `sign` −1 they stand at minus their values."""
        least = np.maximum((high - low) / most + 0 * self.last, 1.0 if whole else 1e-300) * (1 - 1e-9)
        power = 10 ** np.floor(np.log10(least))
        step = 10 * power
        for digit in (5, 2, 1):
            step = np.where(digit * power >= least, digit * power, step)
        first = np.ceil(low / step - 1e-9)
        at = step * (first + self.k)
        return each([sign * at, words(f"${at:.5g}$")], np.floor(high / step + 1e-9) + 1 - first)

    def by_step(self) -> Data:
        """The range and ticks of the horizontal axis, which counts steps."""
        steps = np.maximum(self.last, 1)
        return {"xRange": [-0.02 * steps, 1.03 * steps], "xTicks": self.ticks(0, steps, 6, whole=True)}

    def linear(self, low: Any, high: Any) -> Data:
        """The ranges and ticks of both axes, with a linear vertical scale from low to high."""
        return self.by_step() | {"yRange": [low, high], "yTicks": self.ticks(low, high, 3)}

    def curve(self, heights: Any, color: str, width: Any = 1.8, dashed: bool = False) -> Data:
        """A line through the height at each step that is shown."""
        return line(each(self.k, self.last + 1), each(heights, self.last + 1), color, width, dashed)

    def dots(self, heights: Any, color: str, marker: str = "●", every: Any = 1) -> Data:
        """A marker at the height of each step that is shown and is a multiple of `every`."""
        steps, count = every * self.k, self.last // every + 1
        return line(each(steps, count), each(heights[steps], count), color, 0) | {
            "marker": marker,
            "radius": _DOT,
        }

    def logarithmic(self, curves: Sequence[Curve], reaching: float = 0.0) -> Data:
        """Plots lengths on a log scale. A curve that jumps below round-off drops to a row of its own.

        A curve that shrinks slowly ends at a level line, which is marked "round-off". That is left out if the
        run has blown up. The result's "scale" has the ends of the log scale itself.
        """
        run, k, last = self.run, self.k, self.last
        logs = [np.log10(np.where(curve.values > run.floor, curve.values, np.nan)) for curve in curves]
        zeros = [has_landed(curve.values, run.floor, k) for curve in curves]
        faded = ((curve.values <= run.floor) & ~zero for curve, zero in zip(curves, zeros, strict=True))
        fades, level = (
            (reduce(np.logical_or, faded) & ~run.far_out & (run.floor > 0))[last],
            np.log10(run.floor[last]),
        )
        shown = [*logs, np.where(fades, level, np.nan), *([np.log10(reaching)] if reaching else [])]
        least = -self.highest(reduce(np.fmax, [-each for each in shown]))
        low = np.where(np.isnan(least), -1, np.floor(least))
        high = np.fmax(np.ceil(self.highest(reduce(np.fmax, shown))), low + 1)
        span, every = high - low, np.ceil((high - low) / 3)
        bottom, top, power = low - 0.06 * span, high + 0.08 * span, high - k * every
        zero_row, any_zero = bottom - 0.2 * (top - bottom), self.highest(reduce(np.logical_or, zeros))
        label = when(abs(power) <= 2, words(f"${10**power:.3g}$"), words(f"$10^{{{power}}}$"))
        series, spacing = [], 1 + (last + 1) // 62
        for index, (curve, heights, zero) in enumerate(zip(curves, logs, zeros, strict=True)):
            joined = np.where(zero, zero_row - 0.035 * index * (top - bottom), heights)
            turns = (zero != zero[np.maximum(k - 1, 0)]) | (zero != zero[np.minimum(k + 1, last)])
            series += [
                self.curve(heights, curve.color),
                self.curve(np.where(zero, joined, np.nan), curve.color),
                self.curve(np.where(turns, joined, np.nan), curve.color, 1.1, dashed=True),
                *when(len(curves) > 1 or last <= 60, [self.dots(joined, curve.color, curve.marker, spacing)]),
            ]
        lowest = zero_row - (0.04 + 0.035 * len(curves)) * (top - bottom)
        return self.by_step() | {
            "yRange": [np.where(any_zero, lowest, bottom), top],
            "yTicks": each([power, label], span // every + 1) + when(any_zero, [[zero_row, words("≈ 0")]]),
            "series": series
            + when(fades, [line([0, last], [level] * 2, self.theme.faint, 1.0, dashed=True)]),
            "notes": when(fades, [note(0, level, words("round-off"), self.theme.faint, lift=8)]),
            "scale": [bottom, top],
        }

    def slope(self, chart: Data, k: Any, height: Any, factor: Any, color: str) -> Data:
        """A dashed line, for a log chart, through (k, height) that falls by the factor each step."""
        slope, first = np.log10(np.maximum(factor, 1e-300)) + 0 * self.last, np.log10(height)
        end = np.where(slope < 0, np.minimum(self.last, k + (chart["scale"][0] - first) / slope), self.last)
        end = np.maximum(end, k)
        return line([k, end], [first, first + slope * (end - k)], color, 1.4, dashed=True)

    def told(self, length: Any, clear: str, lost: str, color: str) -> list[Data]:
        """The text `clear` where the length is above round-off, and the text `lost` where it is not."""
        return when(length > self.run.floor, words(clear, color), words(lost, color))

    def reading(self, length: Any, color: str) -> list[Data]:
        """The heading's text for a length at the present step.

        A tiny length is "not known" once the run has blown up, since its steps may be too short to add to it.
        """
        at, hidden = f"at $k = {self.k}$", self.run.far_out & ~(length > self.run.floor)
        told = self.told(length, f"  = ${length:.4g}$ {at}", f"  is below round-off {at}", color)
        return when(hidden, words(f"  is not known {at}", color), told)

    def strip(
        self, cells: Any, count: Any, palette: Sequence[str], left: Any, right: Any, steps: Any
    ) -> Data:
        """Coloured cells with a column for each step. Row i has entry i of `cells`, at height −(i + 1)."""
        return {
            "columns": each(vector(cells), steps),
            "palette": list(palette),
            **{"left": left, "right": right, "bottom": -count - 0.5, "top": -0.5},
            "thickness": np.where(count > 12, 1, np.minimum(0.8, 0.16 + 0.2 * count)),
        }

    def step_borders(self, count: Any, last: Any) -> list[Data]:
        """Lines in the background colour between a strip's steps, where those are wide enough to count."""
        heights = self.program.choose(self.k % 3, [-count - 0.5, -0.5, np.nan])
        x, y = each(self.k // 3 + 0.5, 3 * last), each(heights, 3 * last)
        return when(last <= 40, [line(x, y, self.theme.paper, np.where(last <= 30, 1.4, 0.8))])


@dataclass(frozen=True, eq=False)
class Panel:
    """The inputs from which one panel's chart is built for a start that the reader has dragged."""

    results: SceneResults
    dragged: Dragged
    real: MeasuredRun  # Python's run, in the space that the panel is about
    chart: Chart  # of that run, without what Python has proved of it
    theme: Theme
    plot: Plotter

    @property
    def run(self) -> Measurements:
        return self.plot.run

    @property
    def sure(self) -> str:
        """The colour of what is guaranteed."""
        return self.theme.legible(self.theme.fixed)

    def distance(self, shape: Term, points: Any = None) -> Any:
        """The symbolic distance to a set from the points, or by default from the run's shadow."""
        return self.plot.program.distance(shape, self.run.x if points is None else points)
