"""The chart, for three or more sets, of the distance from the shadow (a step's first projection) to each."""

from dataclasses import replace

from drviz.analysis.runs.record import MeasuredRun
from drviz.figure.charts.chart import Chart
from drviz.figure.charts.scales import by_step, falling_lengths
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme
from drviz.figure.stage import SceneResults
from drviz.markup import Text, maths, number, plain, styled, to_unicode


def each_set_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The shadow's distance to each set, except the set projected on first, in which it lies."""
    explanation = "The shadow is a common point just when all of these are 0, to round-off in the bottom row."
    sides = [side for side in range(len(run.problem.terms)) if side != run.algorithm.projected[0]]
    curves = [(run.to_each_set[side], theme.sets[side]) for side in sides]
    signs = [overlay_marker(side) for side in sides]
    key: Text = ()
    for side, sign in zip(sides, signs, strict=True):
        key += styled(
            plain(f"{sign}\u00a0") + results.name(side) + plain("   "), theme.legible(theme.sets[side])
        )
    chart = by_step("Shadow's distance to each set", explanation, run, [key])

    def reading(k: int) -> Text:
        largest = max(values[k] for values, _ in curves)
        return styled(
            maths(f"  up to ${number(largest, 3)}$" if largest > run.floor[k] else "  ≈ 0"), theme.iterate
        )

    names = [f"distance to {to_unicode(results.name(side))}" for side in sides]
    return replace(falling_lengths(chart, curves, signs, run, theme, names), reading=reading)
