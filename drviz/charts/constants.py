"""The charts of the constants S and H, and the chart that replaces the first for three or more sets.

F is the Douglas–Rachford step, and W̄ the set of its fixed points. H bounds dist(w, W̄) / ‖(I − F)w‖, and S
is the modulus of subtransversality of two sets. The shadow is a step's first projection. Theorems are
numbered as in the paper that drviz illustrates.
A run's floor is the length below which its values are round-off. A side is a set's index.

H_tight is the least H that holds near W̄; H_cones, H_strong and H_pieces come from the theorems in SOURCES.
S_primal and S_dual are S for the problem and for its dual. A `Constant` has a `value`, a `status` such as
"exact" or "lower-bound", and perhaps a proved `upper` bound. Its `ceiling` is the least number that it is
known not to exceed, and it `guarantees` a rate if that is finite. `results.bounds` holds the constants,
`results.earlier` those from before a drag, and `results.pending` is the text that stands for a missing
result.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.constants.bounds import convexity, holds_only_nearby
from drviz.analysis.constants.constant import SYMBOLS, Constant, factor_text, rate_text
from drviz.analysis.runs.measured_run import MeasuredRun, largest
from drviz.analysis.runs.no_solution import apart
from drviz.charts.axis import Axis, Scale, even_ticks
from drviz.charts.chart import Chart, Column, Note, Series
from drviz.charts.convergence import eventual_text, without_fixed_set
from drviz.charts.no_solution_charts import separation_chart
from drviz.charts.nonconvex_charts import fate_chart
from drviz.charts.scales import by_step, falling_lengths, from_zero, shown_steps
from drviz.figure.drawing.label_layout import text_width
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.scene_results import SceneResults
from drviz.text import Text, maths, number, plain, styled, to_unicode

# Each error-bound constant, in the order of the bars, with the theorem that its label cites.
SOURCES = {"H_tight": "", "H_cones": " (Thm 4)", "H_strong": " (Thm 2)", "H_pieces": " (Thm 3)"}
NO_RATIO = "Every shadow is in or next to the second set."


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


def _fits(line: Text) -> bool:
    """Whether the text fits in one line of a panel."""
    return text_width(line, 11.5) <= 332


def _first_that_fits(*lines: Text) -> Text:
    """The first of these texts that fits in one line of a panel, or else the last."""
    return next(filter(_fits, lines), lines[-1])


def _stated(
    results: SceneResults, run: MeasuredRun, names: tuple[str, ...], theme: Theme
) -> tuple[Text, dict[str, Constant]]:
    """A line that states the named constants, and those constants if they are known for the present scene."""
    bounds = results.bounds or results.earlier
    known = {} if bounds is None else bounds.shown(run)
    shown = {name: known[name] for name in names if name in known}
    if not shown:
        done = results.bounds is not None and results.bounds.complete
        return styled(plain("No constant is known." if done else results.pending), theme.faint), {}

    def listed(digits: int, most: int) -> Text:
        parts = [
            f"${constant.stated(name, digits)}${' near $W̄$' * holds_only_nearby(name, run)}"
            for name, constant in shown.items()
        ]
        return maths(",  ".join(part.replace(" ", "\u00a0") for part in parts[:most]))

    text = _first_that_fits(listed(4, 3), listed(3, 3), listed(3, 2))  # the Bounds tab has every H
    if results.bounds is None:
        return styled(text + plain(" (earlier)" if results.stopped else " …"), theme.faint), {}
    exact = all(constant.status == "exact" for constant in shown.values())  # else ≥, ≤ and ≈ say it
    return _first_that_fits(text + styled(plain(" (exact)" * exact), theme.faint), text), shown


def _rates(results: SceneResults, run: MeasuredRun, theme: Theme) -> Text:
    """A line with the rate that Theorem 1 guarantees, and then the rate that the run shows."""
    # `known` is the name and the Constant of the least H that is proved for the whole run, or None.
    known, worst = results.bounds.guarantee(run) if results.bounds else None, largest(run.contractions)
    pending = results.bounds is None or not results.bounds.complete
    promised = "no guarantee" if not pending else "guarantee not found" if results.stopped else "guaranteed …"
    if run.relaxation == 2:
        promised = "no guarantee"
    elif known:
        promised = f"guaranteed ${rate_text(known[1].value, run.relaxation)}$"
    rate, step = (
        results.rate,
        "" if worst is None else f"worst step ${factor_text(worst)}$",
    )
    choices = [f", {step}" * bool(step)]
    if rate is not None:
        own = f", eventual {eventual_text(rate)}"
        sure = own + " (exact)" * (rate.status == "exact")
        differs = worst is not None and factor_text(worst) != factor_text(rate.value)
        choices = [f"{sure}, {step}"] * differs + [sure, own]
    if results.order is not None:
        told_order = f"Rate: not linear, order $≈ {number(results.order.value, 3)}$"
        return styled(maths(told_order), theme.iterate)
    if not run.uses_douglas_rachford:  # the paper promises nothing, though others may
        lines = [choice.removeprefix(", ").replace("worst", "shadow's worst") for choice in choices]
        told = [f"Rate: {line or ('none to measure' if results.outlook else '…')}" for line in lines]
        return _first_that_fits(*(styled(maths(line), theme.iterate) for line in told))
    head = styled(maths(f"Rate: {promised}"), theme.legible(theme.fixed))
    return _first_that_fits(*(head + styled(maths(choice), theme.iterate) for choice in choices))


def remark_on(name: str, target: Constant | None, run: MeasuredRun, theme: Theme) -> Text:
    """A sentence on what an exactly infinite or zero constant means. Empty for any other constant."""
    if target is None or target.status != "exact":
        return ()
    if target.value == np.inf:
        tangent = "Tangent, at a point or far out: the ratio is unbounded."
        return styled(
            maths(tangent if run.problem.sets else "The ratio is unbounded near $W̄$."), theme.warning
        )
    inside = name == "S_primal" and not target.value
    return styled(plain("The first set lies inside the second." * inside), theme.faint)


def ratio_constants(run: MeasuredRun) -> tuple[str, ...]:
    """The constants that the panel of ratios states. The first is the one that it draws as a level line."""
    return ("S_primal", "S_dual", "H_cones") if run.problem.sets else ("H_tight", "H_strong", "H_pieces")


def level_name(name: str, target: Constant, run: MeasuredRun) -> Text:
    """The label of the level line that marks a constant in the chart of ratios."""
    kind = {"lower-bound": "lower bound on ", "estimate": "estimate of "}.get(target.status, "")
    return maths(f"{kind}${SYMBOLS[name]}$" + ", only near $W̄$" * holds_only_nearby(name, run))


def so_far_text(ratio: str, target: Constant | None, run: MeasuredRun) -> Text:
    """The heading's text for the largest ratio up to the present step."""
    estimates = run.problem.sets and not (target and target.status == "lower-bound")
    return maths(f"  {'estimate' if estimates else 'largest'} so far ${ratio}$")


def modulus_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The ratios along the run that estimate S. Functions have no S, and get the error bound's ratio."""
    if not run.problem.convex:
        return fate_chart(results, run, theme)
    # Three or more sets.
    if run.problem.more:
        return each_set_chart(results, run, theme)
    # It is certain that the problem has no solution.
    if found := apart(run):
        return separation_chart(found, without_fixed_set(run, theme), results, run, theme)
    if run.problem.sets:
        title, ratios, color = "Subtransversality", run.modulus_ratios, theme.shadow
        explanation = (
            "$S$ is the largest ratio of a point's distance to the intersection to its distance to the second"
            " set, over the first set; the dots are that ratio at the shadows, and the largest so far"
            " estimates $S$ from below."
        )
    else:
        title, ratios, color = "Error bound", run.bound_ratios, theme.iterate
        explanation = (
            "The ratio $dist(w_k, W̄) / ‖(I − F)w_k‖$ along the run. $H_{tight}$ bounds it only near $W̄$."
        )
    explanation += " The eventual rate is the run's own factor a step in the end; ≈ marks an estimate."
    if absent := without_fixed_set(run, theme):
        return by_step(title, explanation, run, absent)
    names = ratio_constants(run)
    text, shown = _stated(results, run, names, theme)
    name, target = names[0], shown.get(names[0])
    chart = by_step(
        title, explanation, run, [text, remark_on(name, target, run, theme) or _rates(results, run, theme)]
    )
    last = shown_steps(run)
    steps, climbing = np.arange(run.steps + 1.0), np.fmax.accumulate(ratios)
    level = target.value if target is not None and np.isfinite(target.value) else 0.0
    top = 1.4 * max(level, largest(ratios) or 0.0) or 1.0
    # Under an infinite constant, a level line past the last ratio that round-off allows would suggest a
    # limit.
    unbounded = target is not None and target.value == np.inf
    over = unbounded & np.isnan(np.fmax.accumulate(ratios[::-1])[::-1])
    so_far = np.where(over, np.nan, climbing)
    series = [
        Series(steps, so_far, color),
        Series(steps, ratios, mix(color, theme.paper, 0.4), float(last > 100), dots=last <= 100),
    ]
    notes = []
    if level and target is not None:
        series.insert(0, Series(steps[[0, last]], np.full(2, level), theme.ink, 1.2, dashed=True))
        crowded = 0.02 < (climbing[-1] - level) / top < 0.4  # the run's own line is just above
        notes.append(
            Note(last, level, level_name(name, target, run), theme.ink, "right", lift=-9 if crowded else 9)
        )
    if run.problem.sets and level and np.isnan(climbing[-1]):
        notes.append(Note(0, 0.3 * top, plain(NO_RATIO), theme.faint))

    def reading(k: int) -> Text:
        return () if np.isnan(climbing[k]) else styled(so_far_text(number(climbing[k]), target, run), color)

    def columns() -> list[Column]:
        unknown = np.isnan(ratios).astype(int)
        return [
            Column("ratio", ratios, unknown, ("", "lost in round-off")),
            Column("largest so far", so_far),
        ]

    return replace(from_zero(chart, top), series=series, notes=notes, reading=reading, columns=columns)


def bar_label(name: str, constant: Constant, run: MeasuredRun) -> Text:
    """The label of a constant's bar: its value, its theorem and, for a bound from above, the rate."""
    source = " (Prop. 6)" if name == "H_cones" and run.problem.apex is None else SOURCES[name]
    promise = ""
    if constant.guarantees and run.relaxation < 2:
        promise = f": rate $≤ {rate_text(constant.ceiling, run.relaxation)}$"
        promise += " near $W̄$" * holds_only_nearby(name, run)
    labels = (maths(f"${constant.stated(name, digits)}${source}{promise}") for digits in (4, 3, 2))
    return next(
        (label for label in labels if text_width(label, 11) <= 290),
        maths(f"${constant.stated(name, 3)}${source}"),
    )


def _bounds_summary(
    results: SceneResults, run: MeasuredRun, known: dict[str, Constant], theme: Theme
) -> list[Text]:
    """The lines of text on the chart of bars: the rates, any caveat, and the moduli of strong convexity."""
    summary = [_rates(results, run, theme)]
    if results.bounds is None or not results.bounds.complete:
        summary.append(styled(plain(results.pending), theme.faint))
    elif "H_tight" in known and holds_only_nearby("H_tight", run) and known["H_tight"].value < np.inf:
        summary.append(styled(maths("Away from $W̄$, the ratio may exceed $H_{tight}$."), theme.faint))
    if "H_strong" in known:
        moduli = convexity(run.problem)
        told = f"Theorem 2: $μ = {number(moduli.primal)}$, $μ^* = {number(moduli.dual)}$"
        remarks = ["Lemma 4"] * moduli.relative + ["with the step"] * (run.problem.step != 1)
        summary.append(maths(told + f" ({', '.join(remarks)})" * bool(remarks) + "."))
    return summary


def _constant_columns(constants: dict[str, Constant]) -> list[Column]:
    """The constants as a table: the name, the value with its status, and the upper bound."""
    each, order = list(constants.values()), np.arange(len(constants))
    return [
        Column("constant", codes=order, words=list(constants)),
        Column("value", np.array([c.value for c in each], dtype=float), order, [c.status for c in each]),
        Column("at most", np.array([np.nan if c.upper is None else c.upper for c in each], dtype=float)),
    ]


def bounds_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """A bar for each known error-bound constant H, under one for the run's largest ratio."""
    explanation = (
        "The largest ratio $dist(w, W̄) / ‖(I − F)w‖$ in this run, the smallest $H$ that holds near $W̄$,"
        " and each theorem's $H$. A pale bar reaches from a lower bound to an upper one."
    )
    chart = Chart(plain("Error-bound constants"), explanation, [], by_step=False, x_name="$H$")
    if not run.uses_douglas_rachford:
        return replace(chart, summary=[styled(plain("These belong to Douglas–Rachford."), theme.faint)])
    if absent := without_fixed_set(run, theme):
        return replace(chart, summary=absent)
    known = results.bounds.shown(run) if results.bounds else {}
    rows = [
        (bar_label(name, known[name], run), known[name], theme.sets[0] if source else theme.fixed)
        for name, source in SOURCES.items()
        if name in known
    ]
    if (seen := largest(run.bound_ratios)) is not None:
        rows.insert(0, (maths(f"largest ratio in this run: ${number(seen)}$"), Constant(seen), theme.iterate))
    widest = max((c.value for _, c, _ in rows if np.isfinite(c.value)), default=0.0) or 1.0
    # An upper bound that would dwarf every other bar runs off the edge instead.
    widest = max([widest] + [min(c.upper, 3 * widest) for _, c, _ in rows if c.upper is not None])
    series, notes = [], []
    for index, (label, constant, color) in enumerate(rows):
        level = np.full(2, -index - 0.68)
        if constant.upper is not None:
            reach = np.array([0, min(constant.upper, 1.1 * widest)])
            series.append(Series(reach, level, mix(color, theme.paper, 0.7), 8))
        series.append(Series(np.array([0, min(constant.value, 1.1 * widest)]), level, color, 8))
        notes.append(Note(0, level[0], label, theme.ink, lift=14))
    chart = replace(chart, x_range=(0.0, 1.05 * widest), y_range=(-max(len(rows), 1.0), 0.0))
    summary = _bounds_summary(results, run, known, theme)
    listed = {to_unicode(maths(f"${SYMBOLS[name]}$")): known[name] for name in SOURCES if name in known}
    listed = ({} if seen is None else {"largest ratio in this run": Constant(seen)}) | listed
    chart = replace(
        chart,
        x_axis=Axis([Scale(extent=(0, np.inf))], finest=1e-3 * widest),
        y_axis=Axis((), finest=np.inf),
        columns=lambda: _constant_columns(listed),
    )
    return replace(chart, summary=summary, x_ticks=even_ticks(0, widest, 5), series=series, notes=notes)
