"""Each panel for a dragged start, as a template. It shows what the page measures, and proves nothing.

Of Python's words it keeps only those that are true from every start.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from drviz.analysis.constants.bounds import Bounds, holds_only_nearby
from drviz.analysis.constants.constant import Constant, rate, rate_text
from drviz.analysis.fixed_set.solutions import NoFixedSet
from drviz.analysis.runs.apart import Apart, apart
from drviz.analysis.runs.fate import intersection
from drviz.analysis.runs.objective import objective_along
from drviz.analysis.runs.record import Record, trusted_ratio
from drviz.analysis.runs.supports import supports
from drviz.analysis.words.nonconvex import meeting_text
from drviz.arrays import length, lengths
from drviz.figure.charts.chart import Chart
from drviz.figure.charts.constants import (
    NO_RATIO,
    SOURCES,
    bar_label,
    level_name,
    ratio_constants,
    remark_on,
    so_far_text,
)
from drviz.figure.charts.convergence import UNDER_ENVELOPE, envelope_text, without_envelope
from drviz.figure.charts.panels import chart_of, plotted_run
from drviz.figure.charts.supports import (
    activity_key,
    activity_palette,
    condition_text,
    identified_text,
    unlisted,
    wrong_text,
)
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.stage import Stage
from drviz.markup import plain
from drviz.terms.abilities import activity_formula_of, values_of
from drviz.terms.derived.image import Image
from drviz.terms.nonconvex.union import Union
from drviz.terms.term import Formula, NotOfferedError, Term
from drviz.tolerance import NEARLY_ONE, ROOT_OF_ROUND_OFF, ROUND_OFF
from drviz.web.charts import chart_data
from drviz.web.encoding import Data
from drviz.web.live_charts import Curve, Plotter, line, note
from drviz.web.page_run import Dragged, Measurements
from drviz.web.program import FixedStartError, explaining
from drviz.web.templates import choice, each, template, when, words

_MOST_ROWS = 200  # of each term's active constraints


@dataclass(frozen=True, eq=False)
class _Panel:
    """What the template of one panel is made from."""

    stage: Stage
    dragged: Dragged
    real: Record  # Python's run, in the space that the panel is about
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
        """From the shadow, unless other points are given."""
        return self.plot.program.distance(shape, self.run.x if points is None else points)


def dragged_chart(name: str, stage: Stage, dragged: Dragged, theme: Theme) -> Data:
    """A chart's template. A panel that cannot follow the start says so instead."""
    assert stage.run is not None
    real = plotted_run(name, stage.run)
    chart = chart_of(name, replace(stage, bounds=None, outlook=None), theme)
    theme = theme.for_scene(stage.scene)
    blank = replace(chart, series=(), notes=(), strips=(), y_ticks=[], reading=lambda k: ())
    plot = Plotter(dragged.own_space if real is stage.run else dragged.measured, theme)
    try:
        with explaining("a panel"):
            parts = _PANELS.get(name, _not_offered)(_Panel(stage, dragged, real, chart, theme, plot))
    except FixedStartError:
        parts = {"summary": [words("Shown only for the scene's own start.", theme.faint)]}
    data: Data = template(chart_data(blank, range(1)) | parts)
    return data


def _not_offered(panel: _Panel) -> Data:
    raise NotOfferedError


# Lengths


def _falling(panel: _Panel, values: Any, color: str) -> Data:
    return panel.plot.logarithmic([Curve(values, color)]) | {"reading": panel.plot.reading(values, color)}


def _listed(plot: Plotter, curves: list[Curve], separator: str) -> Data:
    """Several curves, with the value of each as the reading."""
    reading: list[Data] = []
    for values, color, _ in curves:
        reading += words(separator if reading else "  ")
        reading += plot.told(values, f"${values:.2g}$", "≈ 0", plot.theme.legible(color))
    return plot.logarithmic(curves) | {"reading": reading}


def _drift(panel: _Panel) -> Data:
    plot, drift, color = panel.plot, lengths(panel.run.w - panel.run.w[0]), panel.theme.iterate
    top = 1.1 * plot.highest(drift)
    parts = {"series": [plot.curve(drift, color)], "reading": when(plot.k, plot.reading(drift, color))}
    return plot.linear(0, np.where(top > 0, top, 1)) | parts


def _distance(panel: _Panel) -> Data:
    real, run, plot, theme = panel.real, panel.run, panel.plot, panel.theme
    if not real.problem.convex:
        return _to_each_set(panel)
    if found := apart(real):
        return _approach(found, panel)
    if panel.chart.empty:
        return {}
    if not real.of_the_paper:
        assert real.solutions is not None
        return _falling(panel, panel.distance(real.solutions), theme.iterate)
    chart, promise = _falling(panel, run.distance, theme.iterate), _promise(panel)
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


def _residual(panel: _Panel) -> Data:
    real, run, plot, theme = panel.real, panel.run, panel.plot, panel.theme
    gap = length(real.fixed.gap) if isinstance(real.fixed, NoFixedSet) and not real.fixed.doubts else 0.0
    chart = plot.logarithmic([Curve(run.residual, theme.iterate)], reaching=gap)
    chart["reading"] = plot.reading(run.residual, theme.iterate)
    if gap:
        chart["series"] = [plot.slope(chart, 0, gap, 1.0, theme.warning), *chart["series"]]
    if real.fixed.doubts or isinstance(real.fixed, NoFixedSet):  # then Python's words hold for every start
        return chart
    steps, faint = plot.program.steps, theme.faint
    lost = f"Below round-off from step {run.lost_from}" + f" to step {steps}" * (not real.never_expands)
    told = words(f"Not below round-off at step {steps}.", faint)
    if real.algorithm.holds_number:
        pauses = words(f"At step {steps} the iterate pauses, but the method's memory is changing.", faint)
        told = when((run.residual <= run.floor)[-1], pauses, told)
    told = when(run.lost_from <= steps, words(f"{lost}.", faint), told)
    return chart | {"summary": [when(run.far_out.max(), _blow_up(panel), told)]}


def _blow_up(panel: _Panel) -> list[Data]:
    first = -np.where(panel.run.far_out, -panel.plot.k, np.nan).max()
    return words(f"The run blows up: at step {first} it is far outside the scene.", panel.theme.warning)


def _to_each_set(panel: _Panel) -> Data:
    real, theme = panel.stage.run, panel.theme
    assert real is not None
    plot = Plotter(panel.dragged.own_space, theme)
    sets = [
        (term.domain(), theme.sets[side]) for side, term in enumerate(real.problem.terms) if term.indicator
    ]
    sets += [(Union(parts), theme.fixed)] if (parts := intersection(real.problem)) else []
    signs = ["●", *map(overlay_marker, range(len(sets) - 1))]
    curves = [
        Curve(panel.distance(shape, plot.run.x), color, sign)
        for (shape, color), sign in zip(sets, signs, strict=True)
    ]
    summary = [words(panel.chart.summary[0]), words(plain(meeting_text(real)), theme.faint)]
    return _listed(plot, curves, ",  ") | {"summary": summary}


def _to_the_last(panel: _Panel) -> Data:
    """Without convexity: a length in which a limit, a cycle and a drift all show, and no verdict on them."""
    run, steps, theme = panel.run, panel.plot.program.steps, panel.theme
    values = np.where(panel.plot.k < steps, lengths(run.w - run.w[-1]), np.nan)
    return _falling(panel, values, theme.iterate) | {
        "title": words(f"$‖w_k − w_{{{steps}}}‖$"),
        "explanation": words("The distance to the last iterate. In a cycle it dips once in each round."),
        "summary": [words("Without convexity, round-off may decide the run.", theme.faint)],
        "reading": when(panel.plot.k < steps, panel.plot.reading(values, theme.iterate)),
    }


def _approach(found: Apart, panel: _Panel) -> Data:
    real = panel.real
    assert isinstance(real.solved, NoFixedSet)
    if found.nearest is not None and real is panel.stage.run:
        shift = real.solved.gap / 2 * real.algorithm.method.on_copies
        return _falling(panel, panel.distance(found.nearest, panel.run.x + shift), panel.theme.shadow)
    if real.of_the_paper:
        return _falling(panel, lengths(panel.run.displacement - real.solved.gap), panel.theme.iterate)
    return _drift(panel)


def _separation(found: Apart, panel: _Panel) -> Data:
    real = panel.real
    if found.excess is None or real is not panel.stage.run:
        return _drift(panel)
    assert isinstance(real.solved, NoFixedSet) and real.problem.sets is not None
    total = sum(map(panel.distance, real.problem.sets[0 if real.algorithm.method.on_copies else 1 :]))
    return _falling(panel, np.maximum(total - length(real.solved.gap), 0), panel.theme.shadow)


def _methods(panel: _Panel) -> Data:
    solutions, rivals, theme = panel.real.solutions, panel.dragged.rivals, panel.theme
    if solutions is None:
        return {}
    curves = [Curve(panel.distance(solutions), theme.iterate)]
    for index, overlay in enumerate(panel.stage.overlays):
        if index < len(rivals):
            curves.append(
                Curve(panel.distance(solutions, rivals[index].x), theme.other(index), overlay_marker(index))
            )
        elif overlay.error is not None:  # a pin keeps its own start
            curves.append(
                Curve(panel.plot.program.table(overlay.error), theme.other(index), overlay_marker(index))
            )
    return _listed(Plotter(panel.run, theme, [curve.values for curve in curves[1:]]), curves, "  ")


def _to_other_sets(panel: _Panel) -> Data:
    terms, first = panel.real.problem.terms, panel.real.algorithm.projected[0]
    curves = [
        Curve(panel.distance(term.domain()), panel.theme.sets[side], overlay_marker(side))
        for side, term in enumerate(terms)
        if side != first
    ]
    most = reduce(np.maximum, (curve.values for curve in curves))
    reading = panel.plot.told(most, f"  up to ${most:.3g}$", "  ≈ 0", panel.theme.iterate)
    return panel.plot.logarithmic(curves) | {"reading": reading}


# Constants


@dataclass(frozen=True, eq=False)
class _Bound:
    """An H with the factor that Theorem 1 makes of it. Each may be a symbol."""

    H: Any
    factor: Any
    stated: str
    rate: Callable[[str, str], list[Data]]  # given the text before the rate, and a colour


@dataclass(frozen=True, eq=False)
class _Promise:
    """The constants that hold for a dragged start."""

    steady: dict[str, Constant]  # the same for every start
    best: _Bound | None  # of those, the one that guarantees most
    pieces: _Bound | None = None  # Theorem 3's, which grows with the start's distance to W̄
    pieces_known: Any = False
    pieces_sure: Any = False
    pieces_best: Any = False

    def of_best(self, part: Callable[[_Bound], list[Data]], otherwise: list[Data]) -> list[Data]:
        """A part of a template about the best guarantee, if there is one."""
        steady = otherwise if self.best is None else part(self.best)
        return steady if self.pieces is None else when(self.pieces_best, part(self.pieces), steady)

    def rate_line(self, color: str) -> list[Data]:
        return self.of_best(
            lambda best: best.rate("Rate: guaranteed ", color), words("Rate: no guarantee", color)
        )


def _promise(panel: _Panel) -> _Promise:
    real, bounds = panel.real, panel.stage.bounds or Bounds({})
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
        return _Promise(steady, best)
    slope = max((region.constant(1.0) for region in regions if region.hoffman is None), default=0.0)
    H = np.maximum(max(region.constant(0.0) for region in regions), slope * panel.run.distance[0])
    clear = bounds.constants["H_tight"].status != "estimate" and all(
        region.is_clear(real.problem.size) for region in regions
    )
    sure = clear & (H <= 1e9)
    better = sure & (relaxation < 2) & (best is None or H * (1 + 1e-9) < best.H)
    return _Promise(steady, best, _symbolic_bound(H, relaxation, clear), H <= 1e14, sure, better)


def _symbolic_bound(H: Any, relaxation: float, exact: bool) -> _Bound:
    shrinking = relaxation * (2 - relaxation) / H / H
    factor = np.where(H > 0, np.sqrt(np.maximum(1 - shrinking, 0)), 0)
    short = shrinking / (1 + factor)  # 1 − factor, without its round-off
    place = 10 ** (np.floor(np.log10(short)) - 1)

    def told(lead: str, color: str) -> list[Data]:
        """With enough digits to tell it from 1, as `rate_text` has."""
        shown = np.where(factor > ROOT_OF_ROUND_OFF, factor, 0)
        plainly = [words(f"{lead}${shown:.{max(3, 2 + zeros)}g}$", color) for zeros in range(5)]
        nearly_one = words(f"{lead}$1 − {np.floor(short / place) * place:.2g}$", color)
        return when(factor < 1 - NEARLY_ONE, choice(np.floor(-np.log10(1 - factor)), plainly), nearly_one)

    return _Bound(H, factor, f"H_{{pieces}} {'=' if exact else '≈'} {H:.4g}", told)


def _modulus(panel: _Panel) -> Data:
    real, plot, theme = panel.real, panel.plot, panel.theme
    if not real.problem.convex:
        return _to_the_last(panel)
    if real.problem.more:
        return _to_other_sets(panel)
    if found := apart(real):
        return _separation(found, panel)
    if panel.chart.empty:
        return {}
    promise, sets = _promise(panel), real.problem.sets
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
        notes += when(np.isnan(climbing[-1]), [beside])
    remark = remark_on(names[0], target, real, theme)
    rest = (
        [words(remark)]
        if any(span.text for span in remark)
        else [promise.rate_line(panel.sure)] * real.of_the_paper
    )
    return plot.linear(0, top) | {
        "summary": [_stated(panel, promise, names), *rest],
        "series": series,
        "notes": notes,
        "reading": when(~np.isnan(climbing), words(so_far_text(f"{climbing:.4g}", target, real), color)),
    }


def _stated(panel: _Panel, promise: _Promise, names: tuple[str, ...]) -> list[Data]:
    """The constants of these names that are known."""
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


def _bound_ratios(panel: _Panel) -> Any:
    run = panel.run
    return (
        np.nan * run.residual
        if run.distance is None
        else trusted_ratio(run.distance, run.residual, run.floor)
    )


def _modulus_ratios(panel: _Panel) -> Any:
    """In the product space the second set has a factor for each copy, and the shadow repeats their mean."""
    real, run = panel.real, panel.run
    if real.problem.sets is None or real.solutions is None or real.algorithm.projected[0]:
        return np.nan * run.residual
    factors = (
        real.problem.sets[1:] if real is panel.stage.run else [t.domain() for t in panel.stage.problem.terms]
    )
    below = np.sqrt(sum(panel.distance(shape, panel.dragged.own_space.x) ** 2 for shape in factors))
    ratios = trusted_ratio(panel.distance(real.solutions), below, run.floor)
    return np.where(panel.plot.k > run.lost_from, np.nan, ratios)


def _bounds(panel: _Panel) -> Data:
    real, theme = panel.real, panel.theme
    if not real.of_the_paper or real.distance is None or real.fixed.doubts:
        return {}
    promise, seen = _promise(panel), _bound_ratios(panel).max()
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
    rest = chart_of("bounds", panel.stage, theme).summary[1:]  # its first line is about Python's own run
    return {
        "summary": [promise.rate_line(panel.sure), *map(words, rest)],
        "xRange": [0, 1.05 * widest],
        "yRange": [-np.maximum(count, 1), 0],
        "xTicks": panel.plot.ticks(0, widest, 5),
        "series": series,
        "notes": notes,
    }


def _objective(panel: _Panel) -> Data:
    real, run, plot, theme = panel.real, panel.run, panel.plot, panel.theme
    if real is not panel.stage.run or not real.of_the_paper:
        raise NotOfferedError
    y = panel.dragged.path.projection(1)
    found = objective_along(real, run.w, run.x, y, run.floor, lambda term, w, prox: _value(term, prox))
    sides: list[tuple[str, Any, str]] = [(f"${found.primal.formula}$ =", found.primal.numbers, theme.shadow)]
    if found.dual is not None:
        sides = [("primal", found.primal.numbers, theme.shadow), ("dual", found.dual.numbers, theme.dual)]
    series = [plot.curve(values, color, dashed=name == "dual") for name, values, color in sides]
    heights = [values for _, values, _ in sides]
    if found.optimum is not None:
        series.insert(0, line([0, plot.last], [found.optimum] * 2, theme.fixed, 1.0))
        heights.append(found.optimum)
    low, high = -(-reduce(np.minimum, heights)).max(), reduce(np.maximum, heights).max()
    pad = np.where(
        high - low > 1e4 * found.noise, 0.08 * (high - low), np.maximum(abs(high) / 10, high - low)
    )
    pad = np.where(pad > 0, pad, 1)
    reading = [words(f"  {name} ${values:.5g}$", theme.legible(color)) for name, values, color in sides]
    return plot.linear(low - pad, high + pad) | {
        "series": series,
        "reading": [s for told in reading for s in told],
    }


def _value(term: Term, point: Any) -> Any:
    """At a point of the term's domain."""
    if term.indicator:
        return 0 * lengths(point)
    if not isinstance(term, Image):
        return values_of(term, point)
    if (back := term.recovery()) is None:
        raise NotOfferedError
    return _value(term.inner, (point - term.shift) @ back.T)


# Supports


def _supports(panel: _Panel) -> Data:
    run, plot, theme = panel.run, panel.plot, panel.theme
    if (found := None if panel.real.fixed.doubts else supports(panel.real)) is None:
        return _activity(panel)
    count, steps, palette = len(found.true), plot.program.steps, panel.chart.strips[0].palette
    wrong = found.true * (2 * run.x - run.w) <= run.floor  # a tie between x and u is wrong
    since, truth = np.where(wrong.any(), plot.k + 1, 0).max(), (found.true < 0) + 0 * run.w
    last = np.minimum(steps, np.maximum(plot.last, np.where(since <= steps, since + 1, 1)))
    end, width = last + 0.5, 0.06 * (last + 1)
    told = when(since <= steps, *(words(identified_text(each, steps, theme)) for each in (since, None)))
    case, readings = plot.program.cases(lambda: wrong_text(wrong.sum(), plot.k, theme))
    return {
        "summary": [words(panel.chart.summary[0]), told + words(condition_text(panel.stage))],
        "xRange": [-0.5, end + 2.4 * width],
        "yRange": [-count - 0.5, -0.5],
        "xTicks": [*plot.ticks(0, 0.94 * last + 0.49, 6, whole=True), [end + 1.4 * width, words("true")]],
        "yTicks": plot.ticks(1, count, 5, whole=True, sign=-1),
        "strips": [
            plot.strip(np.where(wrong, 2, truth), count, palette, -0.5, end, last + 1),
            plot.strip(truth, count, palette, end + 0.9 * width, end + 1.9 * width, 1),
        ],
        "series": plot.step_borders(count, last)
        + when(since <= steps, [line([since - 0.5] * 2, [-count - 0.5, -0.5], theme.fixed, 2.6)]),
        "reading": choice(case, list(map(words, readings))),
    }


def _activity(panel: _Panel) -> Data:
    """What is active at the projections from w_k belongs to step k + 1."""
    real, plot, theme, program, k = panel.real, panel.plot, panel.theme, panel.plot.program, panel.plot.k
    (key, letters), lacking = activity_key(panel.stage, real, theme), unlisted(panel.stage, real, theme)
    if not key or not real.steps:
        return {}
    few = (
        sum(len(activity.labels) for activity in real.activities) <= 7
    )  # else only the rows that the run meets
    names, cells, kept, reading, cut = list[str](), [], [], list[Data](), []
    for side, activity in enumerate(real.activities):
        if not (labels := list(activity.labels)):
            continue
        active, rows = _active_in(panel, side), np.arange(len(labels))
        met = np.maximum.accumulate(active)[np.maximum(plot.last - 1, 0)] | few
        beyond = program.apply("entry", program.apply("select", rows, met), _MOST_ROWS)
        kept.append(met & ~(rows >= beyond))
        cells.append(np.where(active, side, len(real.activities) + side))
        names += [letters[side] + label for label in labels]
        reading += _names_of(active[np.maximum(k - 1, 0)], labels, theme.legible(theme.sets[side]))
        told = words(f"Only the first {_MOST_ROWS} of {met.sum()} active rows are shown.", theme.faint)
        cut += when(met.sum() > _MOST_ROWS, [told])
    shown = program.apply("join", *kept)
    count, numbers = shown.sum(), program.apply("select", np.arange(len(names)), shown)
    every, colors = np.ceil(count / 7), program.apply("select", program.apply("join", *cells), shown)
    label = choice(program.apply("entry", numbers, k * every), [words(plain(name)) for name in names])
    none = list(map(words, lacking)) or [words("No constraint or kink is active in this run.", theme.faint)]
    there = (count > 0) & (plot.last > 0)
    return plot.by_step() | {
        "summary": when(
            count > 0, [words(key), *map(words, lacking), *cut], when(plot.last, none, [words(key)])
        ),
        "xRange": [np.minimum(-0.5, -0.02 * plot.last), np.maximum(1.03 * plot.last, plot.last + 0.5)],
        "yRange": [-count - 0.5, -0.5],
        "yTicks": when(there, each([-1 - k * every, label], np.ceil(count / every))),
        "strips": when(
            there, [plot.strip(colors, count, activity_palette(theme), 0.5, plot.last + 0.5, plot.last)]
        ),
        "series": when(there, plot.step_borders(count, plot.last)),
        "reading": when(there & (k > 0), reading + words(f" at $k = {k}$", theme.faint)),
    }


def _names_of(active: Any, labels: list[str], color: str) -> list[Data]:
    """The set of the active rows' labels, cut short after four."""
    program, count, options = active.tree, active.sum(), [words(plain(label), color) for label in labels]
    rows, listed = program.apply("select", np.arange(len(labels)), active), words("  {", color)
    for place in range(min(len(labels), 4)):
        label = choice(program.apply("entry", rows, place), options)
        listed += when(count > place, words(", " * bool(place), color) + label)
    return when(count, listed + when(count > 4, words(", …", color)) + words("}", color), words("  ∅", color))


def _active_in(panel: _Panel, side: int) -> Any:
    """Which rows of that term are active, at its first projection of each step."""
    path, first = panel.dragged.path, panel.real.algorithm.projected.index(side)
    source = path.taken(lambda step: step.projections[first].sources[0].at)
    return _active(activity_formula_of(panel.real.problem.terms[side]), source, path.projection(first))


def _active(test: Formula, w: Any, x: Any) -> Any:
    """Applies a term's `activity_formula` at x, the prox of w."""
    match test["form"]:
        case "reached":
            margins = x @ test["A"].T - test["b"]
            return margins >= test["ties"] * margins.max(axis=-1) - test["slack"] * (
                test["size"] + lengths(w)
            )
        case "outside":
            return _beyond(test["solid"], w) >= -ROUND_OFF * (test["size"] + lengths(w))
        case "near":
            away = abs(w - test["center"])
            return away >= test["reach"] if test["beyond"] else away <= test["reach"]
        case "conjugate":
            return _active(test["inner"], test["side"] * w, test["side"] * (w - x))
        case "image":
            own = (x - test["shift"]) @ test["back"].T
            return _active(test["inner"], own + (w - x) @ test["matrix"], own)
    raise NotOfferedError


def _beyond(solid: Formula, w: Any) -> Any:
    """Positive outside a round solid, and negative inside."""
    match solid["form"]:
        case "ball":
            return lengths(w - solid["center"]) - solid["radius"]
        case "cone":
            away, angle = w - solid["apex"], solid["angle"]
            return np.cos(angle) * lengths(away @ solid["frame"].T) - np.sin(angle) * (away @ solid["axis"])
        case "ellipsoid":
            return (lengths((w - solid["center"]) @ solid["frame"].T / solid["radii"]) - 1) * min(
                solid["radii"]
            )
    raise NotOfferedError


_PANELS: dict[str, Callable[[_Panel], Data]] = {
    "distance": _distance,
    "residual": _residual,
    "modulus": _modulus,
    "supports": _supports,
    "bounds": _bounds,
    "objective": _objective,
    "methods": _methods,
}
