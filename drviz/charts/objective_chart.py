"""The panel of primal and dual values.

W̄ is the set of fixed points of the Douglas–Rachford step, and w_k is the iterate.

An `Objective` has the `primal` and `dual` values, each with its `numbers` for every step and its `formula`,
and the `noise` below which differences are round-off. `doubts` are close calls that leave W̄ uncertain.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.fixed_set.solutions import NoFixedSet
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.objective import Objective, objective
from drviz.charts.axis import Axis, even_ticks
from drviz.charts.chart import Chart, Column, Series
from drviz.charts.scales import by_step
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.terms.abilities import has_value
from drviz.text import Text, maths, number, plain, styled, to_unicode


def _words(found: Objective, run: MeasuredRun, theme: Theme) -> tuple[str, Text]:
    """The objective chart's explanation, and the key that goes above its plot."""
    if found.dual is None or found.optimum is None:
        explanation = f"${found.primal.formula}$, at points from $w_k$ that need not be feasible together."
        if run.fixed.doubts:
            return explanation, styled(maths("Cannot tell the optimum for certain."), theme.warning)
        if not run.uses_douglas_rachford and run.problem.of_sets:
            return explanation, styled(maths("For two sets there is nothing to minimise."), theme.faint)
        state = "empty" if isinstance(run.fixed, NoFixedSet) else "not known"
        return explanation, styled(maths(f"$W̄$ is {state}, so no optimum is drawn."), theme.faint)
    explanation = (
        f"The primal value is ${found.primal.formula}$ and the dual value is ${found.dual.formula}$, at the"
        " points and subgradients from $w_k$. By weak duality the optimum lies between them."
    )
    key = styled(maths(f"— optimum ${number(found.optimum, 6)}$"), theme.legible(theme.fixed))
    priced = [name for name, side in (("primal", found.primal), ("dual", found.dual)) if side.lagrangian]
    if priced:
        explanation += " A Lagrangian value uses a solution, marked by a bar, so that it is always finite."
        told = "both are Lagrangian values" if len(priced) > 1 else f"{priced[0]}: a Lagrangian value"
        key += styled(maths(f";  {told}"), theme.faint)
    return explanation, key


def objective_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The chart of the primal value at each step, with the dual value and the optimum where known."""
    if not all(map(has_value, run.problem.terms)):
        return Chart(
            plain("Objective"), "", [styled(plain("A function's values are not known."), theme.faint)]
        )
    found, steps = objective(run), np.arange(run.steps + 1.0)
    sides = [(f"${found.primal.formula}$ =", found.primal, theme.shadow)]
    if found.dual is not None:
        sides = [("primal", found.primal, theme.shadow), ("dual", found.dual, theme.dual)]
    curves = [Series(steps, side.numbers, color, dashed=name == "dual") for name, side, color in sides]
    series = curves
    if found.optimum is not None:
        series = [Series(steps[[0, -1]], np.full(2, found.optimum), theme.fixed, 1.0), *curves]
    low, high = min(float(s.y.min()) for s in series), max(float(s.y.max()) for s in series)
    pad = 0.08 * (high - low) if high - low > 1e4 * found.noise else max(abs(high) / 10, high - low) or 1.0

    def reading(k: int) -> Text:
        """The heading's text: each curve's value at step k."""
        text: Text = ()
        for (name, _, color), curve in zip(sides, curves, strict=True):
            text += styled(maths(f"  {name} ${number(curve.y[k], 5)}$"), theme.legible(color))
        return text

    explanation, key = _words(found, run, theme)
    return replace(
        by_step("Objective", explanation, run, [key]),
        y_range=(low - pad, high + pad),
        y_ticks=even_ticks(low - pad, high + pad, 3),
        y_axis=Axis(finest=1e3 * found.noise),
        columns=lambda: [
            Column(to_unicode(maths(name.removesuffix(" ="))), side.numbers) for name, side, _ in sides
        ],
        series=series,
        reading=reading,
    )
