"""The charts that compare a run with the constants S and H, for a start dragged in a web page.

Each is a template: JSON with gaps that the page fills.

W̄ is the set of fixed points of the Douglas–Rachford step. The shadow is a step's first projection.
S is the modulus of subtransversality, and each H bounds the ratio of dist(w, W̄) to the residual. A run's
`floor` is the length below which its values are round-off. A symbol is a value that the page computes; `real`
is Python's own run.

H_tight is the least H that works close to W̄, and H_pieces is the H that Theorem 3 gets from the step's
affine pieces (regions). `when` and `choice` pick between templates by a symbol's value.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from drviz.analysis.constants.bounds import Bounds, holds_only_nearby
from drviz.analysis.constants.constant import Constant, rate, rate_text
from drviz.analysis.runs.measured_run import trusted_ratio
from drviz.charts.constants import (
    NO_RATIO,
    SOURCES,
    bar_label,
    level_name,
    ratio_constants,
    remark_on,
    so_far_text,
)
from drviz.charts.convergence import UNDER_ENVELOPE, envelope_text, without_envelope
from drviz.charts.panels import chart_of
from drviz.core.tolerance import NEARLY_ONE, ROOT_OF_ROUND_OFF
from drviz.exports.web.encoding import Data
from drviz.exports.web.live_charts import Panel, line, note
from drviz.exports.web.replot_lengths import falling_length
from drviz.exports.web.templates import choice, when, words
from drviz.figure.drawing.theme import mix


@dataclass(frozen=True, eq=False)
class _Bound:
    """An H with the factor that Theorem 1 makes of it. Each may be a symbol."""

    H: Any
    factor: Any
    stated: str
    rate: Callable[[str, str], list[Data]]  # given the text before the rate, and a colour


@dataclass(frozen=True, eq=False)
class _Guarantees:
    """The error-bound constants that hold for a dragged start, and which of them guarantees most."""

    steady: dict[str, Constant]  # the same for every start
    best: _Bound | None  # of those, the one that guarantees most
    pieces: _Bound | None = None  # Theorem 3's, which grows with the start's distance to W̄
    pieces_known: Any = False  # Theorem 3's H is small enough to be stated
    pieces_sure: Any = False  # Theorem 3's H is exact
    pieces_best: Any = False  # Theorem 3's H guarantees more than `best`

    def of_best(self, part: Callable[[_Bound], list[Data]], otherwise: list[Data]) -> list[Data]:
        """The template that `part` makes of the best guarantee, or `otherwise` if there is none."""
        steady = otherwise if self.best is None else part(self.best)
        return steady if self.pieces is None else when(self.pieces_best, part(self.pieces), steady)

    def rate_line(self, color: str) -> list[Data]:
        """The template of the line that states the best guaranteed rate, or that there is none."""
        return self.of_best(
            lambda best: best.rate("Rate: guaranteed ", color), words("Rate: no guarantee", color)
        )


def _guarantees(panel: Panel) -> _Guarantees:
    """Split the scene's constants into those that hold for any start and H_pieces, which may depend on it."""
    real, bounds = panel.real, panel.results.bounds or Bounds({})
    steady, regions, relaxation = bounds.shown(real), bounds.regions or [], real.relaxation
    grows = bool(regions) and "H_pieces" in steady and steady["H_pieces"].status != "lower-bound"
    grows = grows and all(np.isfinite(region.constant(1.0)) for region in regions)
    if grows:
        del steady["H_pieces"]
    best = None
    if relaxation < 2 and (known := Bounds(steady).guarantee(replace(real, distance=None))):
        value, told = known[1].value, rate_text(known[1].value, relaxation)
        best = _Bound(
            value,
            rate(value, relaxation),
            known[1].stated(known[0]),
            lambda lead, color: words(f"{lead}${told}$", color),
        )
    if not grows or panel.run.distance is None:
        return _Guarantees(steady, best)
    slope = max((region.constant(1.0) for region in regions if region.hoffman is None), default=0.0)
    H = np.maximum(max(region.constant(0.0) for region in regions), slope * panel.run.distance[0])
    clear = bounds.constants["H_tight"].status != "estimate" and all(
        region.is_clear(real.problem.size) for region in regions
    )
    sure = clear & (H <= 1e9)
    better = sure & (relaxation < 2) & (best is None or H * (1 + 1e-9) < best.H)
    return _Guarantees(
        steady, best, _symbolic_bound(H, relaxation, clear), (1e9 if clear else 1e14) >= H, sure, better
    )


def _symbolic_bound(H: Any, relaxation: float, exact: bool) -> _Bound:
    """The bound for an H_pieces that the page computes, with its factor and its texts."""
    shrinking = relaxation * (2 - relaxation) / H / H
    factor = np.where(H > 0, np.sqrt(np.maximum(1 - shrinking, 0)), 0)
    short = shrinking / (1 + factor)  # 1 − factor, without its round-off
    place = 10 ** (np.floor(np.log10(short)) - 1)

    def told(lead: str, color: str) -> list[Data]:
        """The rate after `lead`, with enough digits to tell it from 1."""
        shown = np.where(factor > ROOT_OF_ROUND_OFF, factor, 0)
        plainly = [words(f"{lead}${shown:.{max(3, 2 + zeros)}g}$", color) for zeros in range(5)]
        nearly_one = words(f"{lead}$1 − {np.floor(short / place) * place:.2g}$", color)
        return when(factor < 1 - NEARLY_ONE, choice(np.floor(-np.log10(1 - factor)), plainly), nearly_one)

    return _Bound(H, factor, f"H_{{pieces}} {'=' if exact else '≈'} {H:.4g}", told)


def envelope_plot(panel: Panel) -> Data:
    """The distance to W̄, under Theorem 1's line if that holds for this start."""
    real, run, plot, theme = panel.real, panel.run, panel.plot, panel.theme
    chart, promise = falling_length(panel, run.distance, theme.iterate), _guarantees(panel)
    (told, factor), half = without_envelope(promise.steady.get("H_tight"), real), plot.last // 2
    nearby = [] if factor is None else [plot.slope(chart, half, run.distance[half], factor, theme.faint)]
    away = run.distance[0] > run.floor[0]
    envelope = promise.of_best(
        lambda best: [plot.slope(chart, 0, run.distance[0], best.factor, panel.sure)], nearby
    )
    summary = promise.of_best(
        lambda best: words(envelope_text(best.stated), panel.sure), words(told, theme.faint)
    )
    kept_under = promise.of_best(lambda best: words(UNDER_ENVELOPE), [])
    return chart | {
        "series": when(away, envelope) + chart["series"],
        "summary": [when(away, summary, words("The start is within round-off of $W̄$.", panel.sure))],
        "explanation": words(panel.chart.explanation) + when(away, kept_under),
    }


def ratios_plot(panel: Panel) -> Data:
    """The ratios that estimate S, or for functions H, against the constant itself."""
    real, plot, theme = panel.real, panel.plot, panel.theme
    promise, sets = _guarantees(panel), real.problem.sets
    names = ratio_constants(real)
    target, ratios = promise.steady.get(names[0]), _modulus_ratios(panel) if sets else _bound_ratios(panel)
    level = target.value if target is not None and np.isfinite(target.value) else 0.0
    color, climbing = theme.shadow if sets else theme.iterate, np.fmax.accumulate(ratios)
    top = 1.4 * np.fmax(climbing[-1], level)
    top, pale = np.where(top > 0, top, 1), mix(color, theme.paper, 0.4)
    # Under an infinite constant, a level line past the last ratio would suggest a limit.
    end = np.where(np.isnan(ratios), -1, plot.k).max() if target and target.value == np.inf else np.inf
    series = [plot.curve(np.where(plot.k > end, np.nan, climbing), color)]
    series += when(plot.last > 100, [plot.curve(ratios, pale, 1.0)], [plot.dots(ratios, pale)])
    notes = []
    if level and target is not None:
        crowded = abs((climbing[-1] - level) / top - 0.21) < 0.19  # the run's own line is just above
        series.insert(0, line([0, plot.last], [level] * 2, theme.ink, 1.2, dashed=True))
        named = words(level_name(names[0], target, real))
        notes = [note(plot.last, level, named, theme.ink, "right", np.where(crowded, -9, 9))]
    if level and sets and not real.algorithm.projected[0]:
        beside = note(0, 0.3 * top, words(NO_RATIO), theme.faint)
        notes += when(np.isnan(climbing[-1]) & ~panel.run.far_out.max(), [beside])
    remark = remark_on(names[0], target, real, theme)
    rest = (
        [words(remark)]
        if any(span.text for span in remark)
        else [promise.rate_line(panel.sure)] * real.uses_douglas_rachford
    )
    return plot.linear(0, top) | {
        "summary": [_stated(panel, promise, names), *rest],
        "series": series,
        "notes": notes,
        "reading": when(~np.isnan(climbing), words(so_far_text(f"{climbing:.4g}", target, real), color)),
    }


def _stated(panel: Panel, promise: _Guarantees, names: tuple[str, ...]) -> list[Data]:
    """A line that states those of the named constants that are known."""
    known, faint = {name: promise.steady[name] for name in names if name in promise.steady}, panel.theme.faint
    parts = [
        f"${each.stated(name)}$" + " near $W̄$" * holds_only_nearby(name, panel.real)
        for name, each in known.items()
    ]

    def listed(parts: list[str], exact: Any) -> list[Data]:
        if not parts:
            return words("No constant is known.", faint)
        exact = exact & all(each.status == "exact" for each in known.values())
        return words(",  ".join(part.replace(" ", "\u00a0") for part in parts)) + when(
            exact, words(" (exact)", faint)
        )

    if promise.pieces is None or "H_pieces" not in names:
        return listed(parts, True)
    with_pieces = listed([*parts, f"${promise.pieces.stated}$"], promise.pieces_sure)
    return when(promise.pieces_known, with_pieces, listed(parts, True))


def _bound_ratios(panel: Panel) -> Any:
    """dist(w, W̄) over the residual at each step; not-a-number where that is unknown or round-off."""
    run = panel.run
    return (
        np.nan * run.residual
        if run.distance is None
        else trusted_ratio(run.distance, run.residual, run.floor)
    )


def _modulus_ratios(panel: Panel) -> Any:
    """The ratios that estimate S: the shadow's distance to the solutions over that to the second set.

    In the product space the second set has a factor for each copy, and the shadow repeats their mean.
    """
    real, run = panel.real, panel.run
    if real.problem.sets is None or real.solutions is None or real.algorithm.projected[0]:
        return np.nan * run.residual
    factors = (
        real.problem.sets[1:]
        if real is panel.results.run
        else [t.domain() for t in panel.results.problem.terms]
    )
    below = np.sqrt(sum(panel.distance(shape, panel.dragged.own_space.x) ** 2 for shape in factors))
    ratios = trusted_ratio(panel.distance(real.solutions), below, run.floor)
    return np.where((panel.plot.k > run.lost_from) | run.far_out, np.nan, ratios)


def bounds_plot(panel: Panel) -> Data:
    """Each H that holds for this start as a bar, under the run's largest ratio."""
    real, theme = panel.real, panel.theme
    if not real.uses_douglas_rachford or real.distance is None or real.fixed.doubts:
        return {}
    promise, seen = _guarantees(panel), _bound_ratios(panel).max()
    # Whether each bar is there, its label, its length, that of its pale extension, and its colour.
    bars: list[tuple[Any, list[Data], Any, Any, str]] = []
    bars.append(
        (~np.isnan(seen), words(f"largest ratio in this run: ${seen:.4g}$"), seen, None, theme.iterate)
    )
    for name, source in SOURCES.items():
        if (known := promise.steady.get(name)) is not None:
            color = theme.sets[0] if source else theme.fixed
            bars.append((True, words(bar_label(name, known, real)), known.value, known.upper, color))
    if (pieces := promise.pieces) is not None:
        label = f"${pieces.stated}${SOURCES['H_pieces']}"
        told = when(
            promise.pieces_sure & (real.relaxation < 2), pieces.rate(f"{label}: rate $≤$ ", ""), words(label)
        )
        bars.append((promise.pieces_known, told, pieces.H, None, theme.sets[0]))
    longest = reduce(
        np.fmax, (np.where(there & (value < np.inf), value, 0) for there, _, value, _, _ in bars)
    )
    longest = np.where(longest > 0, longest, 1)
    # An upper bound that would dwarf every other bar runs off the edge instead.
    widest = reduce(np.maximum, (np.minimum(bar[3] or 0, 3 * longest) for bar in bars), longest)
    series, notes, count = [], [], 0
    for there, text, value, upper, color in bars:
        level, count = -count - 0.68, count + there
        parts = [(upper, mix(color, theme.paper, 0.7))] * bool(upper) + [(value, color)]
        series += when(
            there, [line([0, np.minimum(end, 1.1 * widest)], [level] * 2, ink, 8) for end, ink in parts]
        )
        notes += when(there, [note(0, level, text, theme.ink, lift=14)])
    rest = chart_of("bounds", panel.results, theme).summary[1:]  # its first line is about Python's own run
    return {
        "summary": [promise.rate_line(panel.sure), *map(words, rest)],
        "xRange": [0, 1.05 * widest],
        "yRange": [-np.maximum(count, 1), 0],
        "xTicks": panel.plot.ticks(0, widest, 5),
        "series": series,
        "notes": notes,
    }
