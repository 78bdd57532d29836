"""What the panels of distance and of subtransversality plot when a set is not convex.

The shadow is a step's first projection, and a run's fate is whether it rests, converges, cycles or wanders.
A run's floor is the length below which its values are round-off. A side is a set's index.

W̄ is the set of fixed points of the step. S is the subtransversality modulus, and H the error-bound constant.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.constants.constant import factor_text
from drviz.analysis.runs.fate import round_off_decides_at, shadow_distances
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.words.sentences import fate_text, meeting_text, round_off_warnings
from drviz.charts.chart import Chart, Series
from drviz.charts.scales import by_step, falling_lengths, length_at, on_log_scale
from drviz.core.arrays import lengths
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.text import Text, maths, number, plain, styled, to_unicode


def with_round_off_warning(chart: Chart, run: MeasuredRun, theme: Theme) -> Chart:
    """The chart with a dashed line and a warning at the step where round-off takes over, if it does."""
    if (k := round_off_decides_at(run)) is None:
        return chart
    line = Series(np.full(2, float(k)), np.array(chart.y_range), theme.warning, 1.2, dashed=True)
    told = styled(plain(f"╌ {round_off_warnings(run)[0]}"), theme.warning)
    return replace(chart, series=[*chart.series, line], summary=[*chart.summary[:1], told])


def sets_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The shadow's distance to each set, and to their intersection where that can be found."""
    each, common = shadow_distances(run)
    named = [(values, theme.sets[side], results.name(side)) for side, values in each.items()]
    named += [] if common is None else [(common, theme.fixed, plain("intersection"))]
    signs = ["●", *(overlay_marker(index) for index in range(len(named) - 1))]
    key: Text = plain("To")
    for sign, (_, color, name) in zip(signs, named, strict=True):
        key += styled(plain(f"  {sign}\u00a0") + name, theme.legible(color))
    explanation = (
        "Without convexity $W̄$ is not known. This is the shadow's distance to each set, and to their"
        " intersection where that can be found."
    )
    chart = by_step(
        "Shadow's distance", explanation, run, [key, styled(plain(meeting_text(run)), theme.faint)]
    )
    curves = [(values, color) for values, color, _ in named]
    names = [f"distance to {to_unicode(name)}" for _, _, name in named]
    chart = falling_lengths(chart, curves, signs, run, theme, names)

    def reading(k: int) -> Text:
        """The heading's text at step k: each curve's value, in its colour."""
        told: Text = ()
        for values, color in curves:
            value = f"${number(values[k], 2)}$" if values[k] > run.floor[k] else "≈ 0"
            told += plain(",  " if told else "  ") + styled(maths(value), theme.legible(color))
        return told

    return with_round_off_warning(replace(chart, reading=reading), run, theme)


def fate_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The length that best shows whether the run cycles, converges or wanders off."""
    found, rate = results.fate, results.rate
    told = "$S$ and $H$ are for convex sets, and are not found."
    if results.order is not None:
        told = f"No linear rate: the order is about ${number(results.order.value, 3)}$ (an estimate)."
    if found.period:
        title, values = f"$‖w_k − w_{{k−{found.period}}}‖$", np.full(len(run.w), np.nan)
        values[found.period :] = lengths(run.w[found.period :] - run.w[: -found.period])
        explanation = "How far the iterate is from where it was one round of the cycle before."
    elif found.kind in ("rests", "converges"):
        title, values = f"$‖w_k − w_{{{run.steps}}}‖$", lengths(run.w - run.w[-1])
        explanation = "The distance to the last iterate, which stands in for the limit."
        told = f"Local rate: about ${factor_text(rate.value, 3)}$ a step (an estimate)." if rate else told
    else:
        title, values = "$‖w_k − w_0‖$", lengths(run.w - run.w[0])
        explanation = "How far the iterate is from the start."
    summary = [maths(f"The run {fate_text(run, found)}."), styled(maths(told), theme.faint)]
    chart, curves = by_step(title, explanation, run, summary), [(values, theme.iterate)]
    if found.period:
        chart = falling_lengths(chart, curves, ["●"], run, theme)
    else:
        chart = on_log_scale(chart, curves, run, theme, ends=False)
    chart = replace(chart, reading=lambda k: length_at(values, run, k, theme) if values[k] > 0 else ())
    return with_round_off_warning(chart, run, theme)
