"""The distance and subtransversality charts of a problem that has no solution.

The shadow is a step's first projection, F is the Douglas–Rachford step, and the gap is the shortest vector
between the sets. `Apart` holds what was measured on such a run.

Of its lengths at each step, `to_nearest` is from the shadow to the points of A nearest to B, `excess` is
dist(shadow, B) − dist(A, B), `to_gap` is ‖(I − F)w − gap‖ and `drift` is ‖w − w₀‖. A chart's `reading` gives
its heading's value at step k, and its `columns` the numbers behind it.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.no_solution import Apart
from drviz.charts.chart import Chart, Series
from drviz.charts.scales import by_step, falling_lengths, from_zero, length_at, length_column, shown_steps
from drviz.core.arrays import Array
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.text import Text, maths, styled, to_unicode


def _with_log_curve(chart: Chart, values: Array, color: str, run: MeasuredRun, theme: Theme) -> Chart:
    """The chart with one curve of lengths on a log scale, and its value in the heading."""
    chart = falling_lengths(chart, [(values, color)], ["●"], run, theme)
    return replace(chart, reading=lambda k: length_at(values, run, k, theme, color))


def approach_chart(
    found: Apart, why: list[Text], results: SceneResults, run: MeasuredRun, theme: Theme
) -> Chart:
    """How the run approaches a nearest pair or the gap vector. `why` says why there is no solution."""
    if found.to_nearest is not None and run is results.run:  # in the product space, the sets are not A and B
        explanation = (
            "The distance from the shadow to $E$, the points of the first set that are nearest to the second."
            " Each makes a nearest pair with its projection on the second set."
        )
        key = maths("$E$: the points of ") + results.name(0) + maths(" nearest to ") + results.name(1)
        if run.algorithm.method.on_copies:
            explanation = "The distance from the shadow to $E$, the midpoints of the nearest pairs."
            key = maths("$E$: midpoints of nearest pairs")
        summary = [why[0] + styled(maths(" ") + key + maths("."), theme.faint), why[1]]
        chart = by_step(f"$dist({results.shadow_name}_{{k+1}}, E)$", explanation, run, summary)
        return _with_log_curve(chart, found.to_nearest, theme.shadow, run, theme)
    if run.uses_douglas_rachford:
        explanation = "With no fixed point, the steps tend to the gap vector, if the relaxation is below 2."
        chart = by_step("$‖(I − F)w_k − gap‖$", explanation, run, why[:1])
        return _with_log_curve(chart, found.to_gap, theme.iterate, run, theme)
    return _drift_chart(found, why[:1], run, theme)


def separation_chart(
    found: Apart, why: list[Text], results: SceneResults, run: MeasuredRun, theme: Theme
) -> Chart:
    """The shadow's distance to the second set, less the gap; or the drift, where that is not known."""
    if found.excess is None or run is not results.run:
        return _drift_chart(found, why[1:], run, theme)
    explanation = "How much further the shadow is from the second set than the sets are from each other."
    title = maths(f"$dist({results.shadow_name}_{{k+1}}, $") + results.name(1) + maths("$) − ‖gap‖$")
    told = styled(maths("It is 0 where the shadow is one of a nearest pair."), theme.faint)
    if run.algorithm.method.on_copies:
        explanation = (
            "The sum of the shadow's distances to the two sets, less their distance from each other."
        )
        title = maths("Distance to both sets $− ‖gap‖$")
        told = styled(maths("It is 0 where the shadow lies between a nearest pair."), theme.faint)
    chart = replace(
        by_step("", explanation, run, [told] if found.to_nearest is not None else why[1:]), title=title
    )
    return _with_log_curve(chart, found.excess, theme.shadow, run, theme)


def _drift_chart(found: Apart, summary: list[Text], run: MeasuredRun, theme: Theme) -> Chart:
    """The chart of the iterate's distance from the start."""
    chart = by_step("$‖w_k − w_0‖$", "How far the iterate has drifted from the start.", run, summary)
    drift = found.drift[: shown_steps(run) + 1]
    top = 1.1 * float(drift.max()) or 1.0
    return replace(
        from_zero(chart, top),
        columns=lambda: [length_column(to_unicode(chart.title), drift, run.floor[: len(drift)], ended=0)],
        series=[Series(np.arange(float(len(drift))), drift, theme.iterate)],
        reading=lambda k: length_at(found.drift, run, k, theme) if k else (),
    )
