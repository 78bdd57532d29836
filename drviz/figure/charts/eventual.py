"""The eventual rate (the factor by which a run's error shrinks each step in the end), as charts show it."""

from dataclasses import replace

import numpy as np

from drviz.analysis.constants.constant import factor_text
from drviz.analysis.runs.eventual_rate import Rate
from drviz.analysis.runs.record import MeasuredRun
from drviz.arrays import Array
from drviz.figure.charts.chart import Chart, Series
from drviz.figure.drawing.lettering import text_width
from drviz.figure.drawing.theme import Theme, mix
from drviz.markup import maths, plain, styled


def eventual_text(rate: Rate) -> str:
    """The rate as marked-up text, with ≈ before it if it is an estimate."""
    factor = factor_text(rate.value)
    return f"${factor}$" if rate.status == "exact" else f"$≈ {factor.removeprefix('≈ ')}$"


def with_eventual(chart: Chart, rate: Rate | None, values: Array, run: MeasuredRun, theme: Theme) -> Chart:
    """The chart with a pale band at the eventual rate under the later half of the curve, and its key."""
    if rate is None:
        return chart
    pale, series = mix(theme.iterate, theme.paper, 0.72), chart.series
    clear = np.flatnonzero(values > run.floor)
    if len(clear) > 1 and (last := min(int(clear[-1]), int(chart.x_range[1]))):
        steps = np.array([last // 2, last], dtype=float)
        heights = np.log10(max(values[last], run.floor[last])) + (steps - last) * np.log10(rate.value)
        series = [Series(steps, heights, pale, 11.0), *series]
    words = f"eventual rate {eventual_text(rate)}".replace(" ", "\u00a0")
    key = styled(plain("■\u00a0"), pale) + styled(maths(words), theme.iterate)
    joined = chart.summary[-1] + plain("  ") + key
    lines = [joined] if text_width(joined, 11.5) <= 332 else [chart.summary[-1], key]
    how = "exact" if rate.status == "exact" else "estimated from the run's tail"
    told = f"The pale band falls at the run's own eventual rate, which is {how}."
    return replace(
        chart,
        series=series,
        summary=[*chart.summary[:-1], *lines],
        explanation=f"{chart.explanation} {told}",
    )
