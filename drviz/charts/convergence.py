"""The charts of distances and residuals against the step, on a log scale.

W̄ is the set of fixed points of the Douglas–Rachford step. The shadow is a step's first projection. The
eventual rate is the factor by which the run shrinks at each step in the end. A run with the order p
has no such rate: its residual falls like k^(−p).
H bounds dist(w, W̄) / ‖(I − F)w‖ for the step F, and the envelope is the bound on the distance that the
paper's Theorem 1 gets from H. A run's `floor` is the length below which its values are round-off.

H_tight is the least H that works close to W̄. `run.solved` is the problem's solutions, and `run.fixed` the
method's fixed points; their `doubts` are decisions that floating point could not settle. `results.bounds`
holds the constants, and `results.outlook` the run's long-term behaviour.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.constants.constant import Constant, factor_text, rate
from drviz.analysis.fixed_set.solutions import NoFixedSet, UnknownFixedSet
from drviz.analysis.rates.eventual_rate import Rate
from drviz.analysis.runs.comparison import TITLES, can_compare
from drviz.analysis.runs.fate import main_distances
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.no_solution import apart
from drviz.analysis.words.sentences import cannot_tell, ending, gap_text, plateau_text, stalls, why_empty
from drviz.charts.chart import Chart, Series
from drviz.charts.no_solution_charts import approach_chart
from drviz.charts.nonconvex_charts import sets_chart
from drviz.charts.scales import (
    by_step,
    falling_lengths,
    length_at,
    on_log_scale,
    shown_steps,
    with_jump_to_zero,
    with_line,
)
from drviz.core.arrays import Array, length
from drviz.figure.drawing.label_layout import text_width
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.scene_results import SceneResults
from drviz.text import Text, maths, number, plain, styled

ADD_METHODS = "Add methods from the Explore menu."
UNDER_ENVELOPE = " Theorem 1 keeps it on or under the dashed line."


def eventual_text(rate: Rate) -> str:
    """The rate as marked-up text, with ≈ before it if it is an estimate."""
    factor = factor_text(rate.value)
    return f"${factor}$" if rate.status == "exact" else f"$≈ {factor.removeprefix('≈ ')}$"


def with_eventual(chart: Chart, rate: Rate | None, values: Array, run: MeasuredRun, theme: Theme) -> Chart:
    """The chart with a pale band at the eventual rate under the later half of the curve, and its key."""
    if rate is None:
        return chart
    band, clear = None, np.flatnonzero(values > run.floor)
    if len(clear) > 1 and (last := min(int(clear[-1]), int(chart.x_range[1]))):
        steps = np.array([last // 2, last], dtype=float)
        heights = np.log10(max(values[last], run.floor[last])) + (steps - last) * np.log10(rate.value)
        band = steps, heights
    how = "exact" if rate.status == "exact" else "estimated from the run's tail"
    told = f"The pale band falls at the run's own eventual rate, which is {how}."
    return _with_band(chart, band, f"eventual rate {eventual_text(rate)}", told, theme)


def _with_power(chart: Chart, power: float | None, values: Array | None, words: str, theme: Theme) -> Chart:
    """The chart on log–log axes, with a pale band that falls like k^(−power) if that is known.

    The band's key is `words`, followed by its slope.
    """
    chart = replace(chart, best_axes="log-log")
    if power is None or values is None:
        return chart
    last = len(values) - 1
    steps = np.geomspace(last // 3, last, 17)  # it is curved on other axes
    band = steps, np.log10(values[last]) - power * np.log10(steps / last)
    told = f"The pale band falls like $k^{{−{number(power, 3)}}}$, as estimated from the run's tail."
    return _with_band(chart, band, f"{words}log–log slope $≈ −{number(power, 3)}$", told, theme)


def _with_band(chart: Chart, band: tuple[Array, Array] | None, words: str, told: str, theme: Theme) -> Chart:
    """The chart with a pale band through some steps and heights, a key of `words`, and its explanation."""
    pale = mix(theme.iterate, theme.paper, 0.72)
    key = styled(plain("■\u00a0"), pale) + styled(maths(words.replace(" ", "\u00a0")), theme.iterate)
    joined = chart.summary[-1] + plain("  ") + key
    lines = [joined] if text_width(joined, 11.5) <= 332 else [chart.summary[-1], key]
    return replace(
        chart,
        series=chart.series if band is None else [Series(*band, pale, 11.0), *chart.series],
        summary=[*chart.summary[:-1], *lines],
        explanation=f"{chart.explanation} {told}",
    )


def without_fixed_set(run: MeasuredRun, theme: Theme) -> list[Text]:
    """Lines that say why the fixed-point set W̄ is empty, unknown or in doubt. Empty if it is known."""
    if run.fixed.doubts:
        return [styled(plain(cannot_tell(run)[0]), theme.warning)]
    if isinstance(run.solved, NoFixedSet):
        return [styled(maths(why_empty(run)), theme.warning), maths(gap_text(run))]
    if isinstance(run.solved, UnknownFixedSet):
        return [styled(maths(run.solved.reason), theme.faint)]
    return []


def _shadow_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The shadow's distance to the intersection, for a method that has no fixed-point set W̄."""
    explanation = "The distance from the shadow, the step's projection on the first set, to the intersection."
    chart = by_step("", explanation, run, without_fixed_set(run, theme))
    chart = replace(chart, title=maths("$dist(x_{k+1}, $") + results.intersection_name + maths(")"))
    errors = run.shadow_error
    if errors is None:
        return chart
    chart = falling_lengths(chart, [(errors, theme.iterate)], ["●"], run, theme)
    told = "The paper's rates are for Douglas–Rachford on two terms."
    return replace(
        chart, summary=[styled(plain(told), theme.faint)], reading=lambda k: length_at(errors, run, k, theme)
    )


def envelope_text(stated: str) -> str:
    """The key to the line of Theorem 1's bound (the envelope), for an H written by `Constant.stated`."""
    return f"╌ Theorem 1, with ${stated}$"


def without_envelope(tight: Constant | None, run: MeasuredRun) -> tuple[str, float | None]:
    """Why Theorem 1 gives no line, and the rate that holds near W̄, if one does.

    `tight` is H_tight. It `guarantees` if a finite upper bound on it is proved, and `ceiling` is that bound.
    """
    if run.relaxation == 2:
        return "With relaxation 2, no convergence is promised.", None
    if tight is not None and tight.guarantees:
        return "╌ slope from $H_{tight}$, which holds only near $W̄$", rate(tight.ceiling, run.relaxation)
    if tight is not None and tight.value == np.inf and tight.status == "exact":
        return "No finite $H$: no linear rate is promised.", None
    return "No bound on $H$ is known, so there is no envelope.", None


def distance_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The iterate's distance to the fixed points W̄, under Theorem 1's bound; or a substitute without W̄."""
    chart = _distance_curves(results, run, theme)
    if results.order is None or chart.empty:
        return chart
    if run.problem.convex:
        return _with_power(chart, results.order.distance, main_distances(run), "", theme)
    common = main_distances(run) if run is results.run else None  # the copies' distance is not plotted
    return _with_power(chart, results.order.distance, common, "intersection: ", theme)


def _distance_curves(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    if not run.problem.convex:
        # If the method keeps a copy of w for each set, `results.run` is the run of the copies' mean.
        return sets_chart(results, results.run or run, theme)
    if found := apart(run):  # the problem has no solution
        return approach_chart(found, without_fixed_set(run, theme), results, run, theme)
    if not run.uses_douglas_rachford:
        return _shadow_chart(results, run, theme)
    explanation = "The true distance from the iterate to the set $W̄$ of all fixed points."
    chart = by_step("$dist(w_k, W̄)$", explanation, run, without_fixed_set(run, theme))
    distance = run.distance
    if chart.summary or distance is None:
        return chart
    chart = on_log_scale(chart, [(distance, theme.iterate)], run, theme, ends=not stalls(run))
    bounds, color = results.bounds, theme.legible(theme.fixed)
    known = bounds.guarantee(run) if bounds else None  # (name, constant) of the least H proved for this run
    tight = bounds.constants.get("H_tight") if bounds else None
    if distance[0] <= run.floor[0]:
        told = f"The start is {'in' if run.terminated_at == 0 else 'within round-off of'} $W̄$."
    elif known and run.relaxation < 2:
        factor = rate(known[1].value, run.relaxation)
        chart = with_line(chart, run, 0, float(distance[0]), factor, color)
        chart = replace(chart, explanation=explanation + UNDER_ENVELOPE)
        told = envelope_text(known[1].stated(known[0]))
    elif run.relaxation < 2 and (bounds is None or not bounds.complete):
        told = (
            "Stopped before the envelope was found." if results.stopped else "Finding Theorem 1's envelope…"
        )
        color = theme.faint
    else:
        (told, nearby), color, k = without_envelope(tight, run), theme.faint, run.last_useful_step // 2
        if nearby is not None:
            chart = with_line(chart, run, k, float(distance[k]), nearby, color)
    chart = replace(
        chart,
        summary=[styled(maths(told), color)],
        reading=lambda k: length_at(distance, run, k, theme),
    )
    chart = with_jump_to_zero(chart, distance, run, theme)
    if results.outlook and results.outlook.plateau:  # the curve does not yet fall at its eventual rate
        return chart
    return with_eventual(chart, results.rate, distance, run, theme)


def residual_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The length of each step without relaxation, with a line that says how the run ends."""
    explanation = "How far $F$ moves the iterate. Unlike the distance, the algorithm itself can measure this."
    gap = length(run.fixed.gap) if isinstance(run.fixed, NoFixedSet) and not run.fixed.doubts else 0.0
    title = "$‖(I − F)w_k‖$"
    if not run.uses_douglas_rachford:
        title = (
            "$‖w_{k+1} − w_k‖$"
            if run.relaxation == 1 or run.path.step(0).move is None
            else "Step without relaxation"
        )
        explanation = "How far a step of this method, without relaxation, moves the iterate."
    chart = by_step(title, explanation, run, [])
    chart = on_log_scale(chart, [(run.residual, theme.iterate)], run, theme, reaching=gap)
    if run.fixed.doubts:
        told = styled(plain("Cannot tell for certain whether it tends to 0."), theme.warning)
    elif results.outlook and results.outlook.plateau:
        told = styled(plain(f"The run {plateau_text(results.outlook.plateau)}."), theme.faint)
    elif isinstance(run.fixed, UnknownFixedSet):
        told = styled(maths(f"The run {ending(run, results.fate)}."), theme.faint)
    elif isinstance(run.fixed, NoFixedSet):
        chart = with_line(chart, run, 0, gap, 1.0, theme.warning) if gap else chart
        verb = "is at least" if run.relaxation == 2 else "tends to"
        told = styled(
            maths("╌ " * bool(gap) + f"It {verb} the gap's length, ${number(gap)}$."), theme.warning
        )
    elif run.terminated_at is not None:
        told = styled(plain(f"Terminates exactly at step {run.terminated_at}."), theme.legible(theme.fixed))
    elif results.outlook and results.outlook.endless:
        told = styled(plain("Never terminates (proved): it only shrinks."), theme.iterate)
    elif run.faded_at is not None:
        told = styled(plain(f"Lost in round-off from step {run.faded_at}; no exact end seen."), theme.faint)
    else:
        told = styled(plain(f"Has not terminated by step {run.steps}."), theme.faint)
    chart = with_jump_to_zero(chart, run.residual, run, theme)
    chart = replace(chart, summary=[told], reading=lambda k: length_at(run.residual, run, k, theme))
    if (order := results.order) is None:
        return chart
    return _with_power(chart, order.value, run.residual, f"order $≈ {number(order.value, 3)}$: ", theme)


def methods_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The distance from each compared method's shadow to the solutions."""
    solutions = results.solution_names[0]
    explanation = (
        f"The distance from each method's shadow to the solutions ${solutions}$, which means the same for all"
        " of them. A curve that jumps to a solution drops to 0, marked ≈ 0 on a log axis; one that only"
        " fades ends at the level of round-off."
    )
    last = shown_steps(run, *(overlay.error for overlay in results.overlays if overlay.error is not None))
    chart = by_step(f"$dist({results.shadow_name}_{{k+1}}, {solutions})$", explanation, run, [], last)
    own = run.shadow_error
    if own is None:
        return replace(chart, summary=without_fixed_set(run, theme))
    curves, key = [(own, theme.iterate)], styled(plain(f"● {run.algorithm.title}"), theme.iterate)
    signs, names = ["●"], [run.algorithm.title]
    for index, overlay in enumerate(results.overlays):
        if overlay.error is not None:
            curves.append((overlay.error, theme.other(index)))
            signs.append(overlay_marker(index))
            names.append(overlay.name)
            key += styled(plain(f"  {signs[-1]}\u00a0"), curves[-1][1])
            key += styled(plain(overlay.name.replace(" ", "\u00a0")), theme.legible(curves[-1][1]))
    skipped = [TITLES[name] for name in results.scene.view.compare if not can_compare(results.scene, name)]
    skipped = [title for title in skipped if title != run.algorithm.method.title]
    told = f"Cannot be run on this scene: {', '.join(skipped)}." if skipped else ADD_METHODS
    hint = [styled(plain(told), theme.faint)] * bool(skipped or not results.overlays)
    chart = falling_lengths(replace(chart, summary=[key, *hint]), curves, signs, run, theme, names)

    def reading(k: int) -> Text:
        told = (
            styled(maths(f"  ${number(v[k], 2)}$" if v[k] > run.floor[k] else "  ≈ 0"), theme.legible(color))
            for v, color in curves
        )
        return tuple(span for text in told for span in text)

    return replace(chart, reading=reading)
