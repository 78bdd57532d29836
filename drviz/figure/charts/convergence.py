"""The panels that plot lengths against the step, on a log scale."""

from dataclasses import replace

import numpy as np

from drviz.analysis.constants.constant import rate
from drviz.analysis.fixed_set.solutions import NoFixedSet, UnknownFixedSet
from drviz.analysis.runs.record import Record
from drviz.analysis.words.wording import cannot_tell, ending, gap_text, stalls, why_empty
from drviz.arrays import Array, length
from drviz.figure.charts.chart import Chart, Note, Series, even_ticks
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme
from drviz.figure.stage import Stage
from drviz.markup import Text, maths, number, plain, styled, to_unicode

_ZERO_ROW, _BELOW, _ABOVE = 0.3, 0.12, 0.08  # shares of the log scale's height


def by_step(title: str, explanation: str, run: Record, summary: list[Text]) -> Chart:
    steps = max(run.steps, 1)
    reach = (-0.02 * steps, (1.03 if steps < 10_000 else 1.08) * steps)
    return Chart(
        maths(title),
        explanation,
        summary,
        x_range=reach,
        x_ticks=even_ticks(0, steps, 6 if steps < 10_000 else 4, whole=True),
    )


def without_fixed_set(run: Record, theme: Theme) -> list[Text]:
    """What stands in place of a plot that needs a solution. Empty if one is known."""
    if run.fixed.doubts:
        return [styled(plain(cannot_tell(run)[0]), theme.warning)]
    if isinstance(run.solved, NoFixedSet):
        return [styled(maths(why_empty(run)), theme.warning), maths(gap_text(run))]
    if isinstance(run.solved, UnknownFixedSet):
        return [styled(maths(run.solved.reason), theme.faint)]
    return []


def _power(exponent: int) -> str:
    if abs(exponent) <= 2:
        return f"{10.0**exponent:g}"
    return to_unicode(maths(f"$10^{{{exponent}}}$".replace("-", "−")))


def _on_log_scale(
    chart: Chart,
    curves: list[tuple[Array, str]],
    run: Record,
    theme: Theme,
    ends: bool = True,
    reaching: float = 0.0,
) -> Chart:
    """Round-off is left out. An exact zero, which a log scale lacks, gets a row of its own at the bottom."""
    steps, ended = np.arange(run.steps + 1.0), run.terminated_at if ends else None
    logs = [np.log10(np.where(values > run.floor, values, np.nan)) for values, _ in curves]
    known = np.concatenate([*logs, np.log10([reaching or np.nan])])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (-1.0, 0.0)
    low, high = np.floor(low), max(np.ceil(high), np.floor(low) + 1)
    every = int(np.ceil((high - low) / 3))
    ticks = [(float(at), _power(at)) for at in range(int(high), int(low) - 1, -every)]
    series = [
        Series(steps, heights, color, dots=run.steps <= 60)
        for heights, (_, color) in zip(logs, curves, strict=True)
    ]
    span, notes = high - low, []
    bottom = low - 0.06 * span
    if ended is not None:
        zero = low - _ZERO_ROW * span
        bottom = zero - _BELOW * span
        ticks.append((zero, "0"))
        if ended:
            series.append(
                Series(
                    steps[ended - 1 : ended + 1],
                    np.array([logs[0][ended - 1], zero]),
                    curves[0][1],
                    1.1,
                    dashed=True,
                )
            )
        series.append(Series(steps[[ended, -1]], np.full(2, zero), theme.fixed, 2.6))
        series.append(Series(steps[[ended]], np.full(1, zero), theme.fixed, 0, dots=True))
    elif ends and run.faded_at is not None:
        series.append(
            Series(steps[[run.faded_at] * 2], np.array([bottom, high]), theme.faint, 1.0, dashed=True)
        )
        notes.append(
            Note(
                run.faded_at,
                high - 0.25 * span,
                plain("round-off"),
                theme.faint,
                "left" if run.faded_at < 0.7 * run.steps else "right",
            )
        )
    return replace(chart, y_range=(bottom, high + _ABOVE * span), y_ticks=ticks, series=series, notes=notes)


def _length_at(values: Array, run: Record, k: int, theme: Theme) -> Text:
    if (ended := run.terminated_at) is not None and k >= ended and not values[k]:
        return styled(maths(f"  = 0 exactly at $k = {k}$"), theme.legible(theme.fixed))
    told = f"= ${number(values[k])}$" if values[k] > run.floor[k] else "is below round-off"
    return styled(maths(f"  {told} at $k = {k}$"), theme.iterate)


def _with_line(chart: Chart, run: Record, k: int, height: float, factor: float, color: str) -> Chart:
    """A dashed line through (k, height) that falls by the factor each step."""
    slope = np.log10(max(factor, 1e-300))
    lowest, highest = chart.y_range
    if run.terminated_at is not None:  # the row for zero is no part of the log scale
        lowest += (highest - lowest) * (_ZERO_ROW + _BELOW) / (1 + _ZERO_ROW + _BELOW + _ABOVE)
    last = min(run.steps, k + (lowest - np.log10(height)) / slope) if slope < 0 else run.steps
    ends = np.array([k, max(last, k)], dtype=float)
    return replace(
        chart,
        series=[Series(ends, np.log10(height) + slope * (ends - k), color, 1.4, dashed=True), *chart.series],
    )


def _shadow_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    """For a method that has no W̄."""
    explanation = "The distance from the shadow, the step's projection on the first set, to the intersection."
    chart = by_step("", explanation, run, without_fixed_set(run, theme))
    chart = replace(
        chart, title=maths("$dist(x_{k+1}, $") + stage.name(0) + maths(" ∩ ") + stage.name(1) + maths(")")
    )
    errors = run.shadow_error
    if errors is None:
        return chart
    chart = _with_solved_row(_on_log_scale(chart, [(errors, theme.iterate)], run, theme, ends=False), ["●"])
    told = "The paper's rates are for Douglas–Rachford."
    return replace(
        chart, summary=[styled(plain(told), theme.faint)], reading=lambda k: _length_at(errors, run, k, theme)
    )


def distance_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    if not run.of_the_paper:
        return _shadow_chart(stage, run, theme)
    explanation = "The true distance from the iterate to the set $W̄$ of all fixed points."
    chart = by_step("$dist(w_k, W̄)$", explanation, run, without_fixed_set(run, theme))
    distance = run.distance
    if chart.summary or distance is None:
        return chart
    chart = _on_log_scale(chart, [(distance, theme.iterate)], run, theme, ends=not stalls(run))
    bounds, color = stage.bounds, theme.legible(theme.fixed)
    known = bounds.guarantee(run) if bounds else None
    tight = bounds.constants.get("H_tight") if bounds else None
    if distance[0] <= run.floor[0]:
        told = f"The start is {'in' if run.terminated_at == 0 else 'within round-off of'} $W̄$."
    elif run.relaxation == 2:
        told, color = "With relaxation 2, no convergence is promised.", theme.faint
    elif known:
        factor = rate(known[1].value, run.relaxation)
        chart = _with_line(chart, run, 0, float(distance[0]), factor, color)
        chart = replace(chart, explanation=f"{explanation} Theorem 1 keeps it on or under the dashed line.")
        told = f"╌ Theorem 1, with ${known[1].stated(known[0])}$"
    elif bounds is None or not bounds.complete:
        told, color = "Finding Theorem 1's envelope…", theme.faint
    elif tight is not None and tight.guarantees:
        k = run.last_telling_step // 2
        chart = _with_line(
            chart, run, k, float(distance[k]), rate(tight.ceiling, run.relaxation), theme.faint
        )
        told, color = "╌ slope from $H_{tight}$, which holds only near $W̄$", theme.faint
    else:
        none = tight is not None and tight.value == np.inf and tight.status == "exact"
        told, color = (
            "No finite $H$: no linear rate is promised."
            if none
            else "No bound on $H$ is known, so there is no envelope.",
            theme.faint,
        )
    return replace(
        chart,
        summary=[styled(maths(told), color)],
        reading=lambda k: _length_at(distance, run, k, theme),
    )


def residual_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    explanation = "How far $F$ moves the iterate. Unlike the distance, the algorithm itself can measure this."
    gap = length(run.fixed.gap) if isinstance(run.fixed, NoFixedSet) and not run.fixed.doubts else 0.0
    title = "$‖(I − F)w_k‖$"
    if not run.of_the_paper:
        title = "$‖w_{k+1} − w_k‖$" if run.relaxation == 1 else "Step without relaxation"
        explanation = "How far a step of this method, without relaxation, moves the iterate."
    chart = by_step(title, explanation, run, [])
    chart = _on_log_scale(chart, [(run.residual, theme.iterate)], run, theme, reaching=gap)
    if run.fixed.doubts:
        told = styled(plain("Cannot tell for certain whether it tends to 0."), theme.warning)
    elif isinstance(run.fixed, UnknownFixedSet):
        told = styled(plain(f"The run {ending(run)}."), theme.faint)
    elif isinstance(run.fixed, NoFixedSet):
        chart = _with_line(chart, run, 0, gap, 1.0, theme.warning) if gap else chart
        verb = "is at least" if run.relaxation == 2 else "tends to"
        told = styled(
            maths("╌ " * bool(gap) + f"It {verb} the gap's length, ${number(gap)}$."), theme.warning
        )
    elif run.terminated_at is not None:
        told = styled(plain(f"Terminates exactly at step {run.terminated_at}."), theme.legible(theme.fixed))
    elif run.faded_at is not None:
        told = styled(plain(f"Lost in round-off from step {run.faded_at}; no exact end seen."), theme.faint)
    else:
        told = styled(plain(f"Has not terminated by step {run.steps}."), theme.faint)
    return replace(chart, summary=[told], reading=lambda k: _length_at(run.residual, run, k, theme))


def _with_solved_row(chart: Chart, signs: list[str]) -> Chart:
    """Marks each method's curve, and shows in a row of its own the steps that the log scale leaves out."""
    low, high = chart.y_range
    zero, every = low - 0.2 * (high - low), 1 + len(chart.series[0].x) // 62
    curves, solved = [], []
    for index, (curve, sign) in enumerate(zip(chart.series, signs, strict=True)):
        sampled = Series(curve.x[::every], curve.y[::every], curve.color, 0, dots=True, marker=sign)
        curves += [replace(curve, dots=False), sampled]
        if (gone := np.isnan(curve.y)).any():
            heights = np.where(gone, zero - 0.035 * index * (high - low), curve.y)
            turns = np.flatnonzero(gone[1:] != gone[:-1])[:40, None] + np.array([0, 1, 1])
            drops = (heights[turns] * [1, 1, np.nan]).ravel()
            row = np.where(gone, heights, np.nan)
            solved += [replace(curve, y=row, dots=False), replace(sampled, y=row[::every])]
            solved += [Series(curve.x[turns].ravel(), drops, curve.color, 1.1, dashed=True)] * bool(
                len(turns)
            )
    if not solved:
        return replace(chart, series=curves)
    return replace(
        chart,
        series=curves + solved,
        y_range=(zero - (0.04 + 0.035 * len(signs)) * (high - low), high),
        y_ticks=[*chart.y_ticks, (zero, "≈ 0")],
    )


def methods_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    solutions = stage.solution_names[0]
    explanation = (
        f"The distance from each method's shadow to the solutions ${solutions}$, which means the same for all"
        " of them. In the bottom row, the shadow is a solution to round-off."
    )
    chart = by_step(f"$dist({stage.shadow_name}_{{k+1}}, {solutions})$", explanation, run, [])
    own = run.shadow_error
    if own is None:
        return replace(chart, summary=without_fixed_set(run, theme))
    curves, key = [(own, theme.iterate)], styled(plain(f"● {run.algorithm.method.title}"), theme.iterate)
    signs = ["●"]
    for index, overlay in enumerate(stage.overlays):
        if overlay.error is not None:
            curves.append((overlay.error, theme.other(index)))
            signs.append(overlay_marker(index))
            key += styled(plain(f"  {signs[-1]}\u00a0"), curves[-1][1])
            key += styled(plain(overlay.name.replace(" ", "\u00a0")), theme.legible(curves[-1][1]))
    hint = [] if stage.overlays else [styled(plain("Add methods from the Explore menu."), theme.faint)]
    chart = _on_log_scale(replace(chart, summary=[key, *hint]), curves, run, theme, ends=False)
    chart = _with_solved_row(chart, signs)

    def reading(k: int) -> Text:
        told = (
            styled(maths(f"  ${number(v[k], 2)}$" if v[k] > run.floor[k] else "  ≈ 0"), theme.legible(color))
            for v, color in curves
        )
        return tuple(span for text in told for span in text)

    return replace(chart, reading=reading)
