"""The panels about constants: subtransversality, and the error bounds side by side."""

from dataclasses import replace

import numpy as np

from drviz.analysis.constant import SYMBOLS, Constant, rate
from drviz.analysis.constants import convexity
from drviz.analysis.fixed_set import NoFixedSet
from drviz.analysis.record import Record, largest
from drviz.figure.chart import Chart, Note, Series, even_ticks
from drviz.figure.convergence_charts import by_step, emptiness
from drviz.figure.lettering import text_width
from drviz.figure.stage import Stage
from drviz.figure.theme import Theme, mix
from drviz.markup import Text, maths, number, plain, styled

_STATUS = {
    "exact": "exact",
    "lower-bound": "lower bound",
    "upper-bound": "upper bound",
    "estimate": "estimate",
}


def _fits(line: Text) -> bool:
    """In one line of a panel."""
    return text_width(line, 11.5) <= 332


def _stated(
    stage: Stage, run: Record, names: tuple[str, ...], theme: Theme
) -> tuple[Text, dict[str, Constant]]:
    bounds = stage.bounds or stage.earlier
    known = {} if bounds is None else bounds.along(run)
    shown = {name: known[name] for name in names if name in known}
    if not shown:
        done = stage.bounds is not None and stage.bounds.complete
        return styled(plain("No constant is known." if done else "Computing…"), theme.faint), {}
    text = maths(
        ",  ".join(
            f"${SYMBOLS[name]} {constant.relation()}$".replace(" ", "\u00a0")
            for name, constant in shown.items()
        )
    )
    statuses = sorted({_STATUS[constant.status] for constant in shown.values()} - {"exact"}) or ["exact"]
    if stage.bounds is None:
        return styled(text + plain(" …"), theme.faint), {}
    told = text + styled(plain(f" ({', '.join(statuses)})"), theme.faint)
    return (told if _fits(told) else text), shown  # the signs =, ≥ and ≈ say it too


def _rate_text(value: float) -> str:
    """With enough digits to tell it from 1."""
    return number(value, 3 if value < 0.99 or value >= 1 else min(2 - int(np.log10(1 - value)), 12))


def _late_rate(run: Record) -> float | None:
    """The geometric mean of the factors in the later half of a run that does not terminate."""
    factors = run.contractions[run.contractions > 0]
    if run.terminated_at is not None or len(factors) < 4:
        return None
    return float(np.exp(np.log(factors[len(factors) // 2 :]).mean()))


def _rates(stage: Stage, run: Record, theme: Theme) -> Text:
    known, worst = stage.bounds.guarantee(run) if stage.bounds else None, largest(run.contractions)
    pending, late = stage.bounds is None or not stage.bounds.complete, _late_rate(run)
    promised = "guaranteed …" if pending else "no guarantee"
    if known:
        promised = f"guaranteed ${_rate_text(rate(known[1].value, run.relaxation))}$"
    observed = "" if worst is None else f", worst observed ${_rate_text(worst)}$"
    if worst is not None and late is not None:
        observed = f", observed ${_rate_text(late)}$"
        longer = f"{observed}, worst ${_rate_text(worst)}$"
        if _rate_text(late) != _rate_text(worst) and _fits(maths(f"Rate: {promised}{longer}")):
            observed = longer
    return styled(maths(f"Rate: {promised}"), theme.legible(theme.fixed)) + styled(
        maths(observed), theme.iterate
    )


def modulus_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    """For functions there is no S, and the same panel shows the error bound's own ratio."""
    if run.problem.sets:
        title, ratios, color = "Subtransversality", run.modulus_ratios, theme.shadow
        explanation = (
            "$S$ is the largest ratio of a point's distance to the intersection to its distance to the second"
            " set, over the first set; the dots are that ratio at the shadows, and the largest so far"
            " estimates $S$ from below."
        )
        text, shown = _stated(stage, run, ("S_primal", "S_dual", "H_cones"), theme)
    else:
        title, ratios, color = "Error bound", run.bound_ratios, theme.iterate
        explanation = (
            "The ratio $dist(w_k, W̄) / ‖(I − F)w_k‖$ along the run. $H_{tight}$ bounds it only near $W̄$."
        )
        text, shown = _stated(stage, run, ("H_tight", "H_strong", "H_pieces"), theme)
    explanation += " The observed rate is the mean factor a step in the later half of the run."
    chart = by_step(title, explanation, run, [text, _rates(stage, run, theme)])
    if isinstance(run.fixed, NoFixedSet):
        return replace(
            chart, summary=[*emptiness(run, theme), styled(plain("This needs a solution."), theme.faint)]
        )
    name, target = next(iter(shown.items()), ("", None))
    if target is not None and target.value == np.inf:
        chart.summary[1] = styled(plain("Tangent: near the contact the ratio is unbounded."), theme.warning)
    elif target is not None and name == "S_primal" and not target.value:
        chart.summary[1] = styled(plain("The first set lies inside the second."), theme.faint)
    steps, climbing = np.arange(run.steps + 1.0), np.fmax.accumulate(ratios)
    level = target.value if target is not None and np.isfinite(target.value) else 0.0
    top = 1.4 * max(level, largest(ratios) or 0.0) or 1.0
    # Under an infinite constant, a level line past the last ratio that round-off allows would suggest a
    # limit.
    unbounded = target is not None and target.value == np.inf
    over = unbounded & np.isnan(np.fmax.accumulate(ratios[::-1])[::-1])
    series = [
        Series(steps, np.where(over, np.nan, climbing), color),
        Series(steps, ratios, mix(color, theme.paper, 0.4), float(run.steps > 100), dots=run.steps <= 100),
    ]
    notes = []
    if level and target is not None:
        told = f"${SYMBOLS[name]}$" + ("" if target.status == "exact" else f" ({_STATUS[target.status]})")
        told += " (near $W̄$)" * (name == "H_tight" and target.status == "exact")
        series.insert(0, Series(steps[[0, -1]], np.full(2, level), theme.ink, 1.2, dashed=True))
        # Where the run's own line would strike the label out, that goes above both.
        height = float(climbing[-1]) if 0.02 < (climbing[-1] - level) / top < 0.3 else level
        notes.append(
            Note(run.steps, height, maths("dashed: " * (height != level) + told), theme.ink, "right", lift=9)
        )

    if run.problem.sets and level and np.isnan(climbing[-1]):
        notes.append(Note(0, 0.3 * top, plain("No shadow is outside the second set."), theme.faint))
    word = "estimate so far" if run.problem.sets else "largest so far"

    def reading(k: int) -> Text:
        return () if np.isnan(climbing[k]) else styled(maths(f"  {word} ${number(climbing[k])}$"), color)

    return replace(
        chart, y_range=(0.0, top), y_ticks=even_ticks(0, top, 3), series=series, notes=notes, reading=reading
    )


def bounds_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    explanation = (
        "The largest ratio $dist(w, W̄) / ‖(I − F)w‖$ in this run, the smallest $H$ that holds near $W̄$,"
        " and each theorem's $H$."
    )
    chart = Chart(plain("Error-bound constants"), explanation, [], by_step=False)
    if isinstance(run.fixed, NoFixedSet):
        return replace(chart, summary=emptiness(run, theme))
    known = stage.bounds.along(run) if stage.bounds else {}
    rows = []
    if (seen := largest(run.bound_ratios)) is not None:
        rows.append((f"observed ${number(seen)}$", Constant(seen, "estimate"), theme.iterate))
    for name, source in (
        ("H_tight", ""),
        ("H_cones", " (Thm 4)"),
        ("H_strong", " (Thm 2)"),
        ("H_pieces", " (Thm 3)"),
    ):
        if name in known:
            source = " (Prop. 6)" if name == "H_cones" and run.problem.apex is None else source
            rows.append(
                (
                    f"${SYMBOLS[name]} {known[name].relation()}${source}",
                    known[name],
                    theme.sets[0] if source else theme.fixed,
                )
            )
    if stage.bounds is None or not stage.bounds.complete:
        chart.summary.append(styled(plain("Computing…"), theme.faint))
    elif run.problem.apex is None and "H_tight" in known:
        chart.summary.append(styled(maths("$H_{tight}$ holds only near $W̄$."), theme.faint))
    if "H_strong" in known:
        moduli = convexity(run.problem)
        relative = " (by Lemma 4)" * moduli.relative
        chart.summary.append(
            maths(f"Theorem 2: $μ = {number(moduli.primal)}$, $μ^* = {number(moduli.dual)}${relative}.")
        )
    widest = (
        max([constant.value for _, constant, _ in rows if np.isfinite(constant.value)], default=0.0) or 1.0
    )
    series, notes = [], []
    for index, (label, constant, color) in enumerate(rows):
        series.append(
            Series(np.array([0, min(constant.value, 1.1 * widest)]), np.full(2, -index - 0.68), color, 8)
        )
        speed = _rate_text(rate(constant.value, run.relaxation))
        sign = {"lower-bound": "≥ ", "upper-bound": "≤ ", "estimate": "≈ "}.get(constant.status, "")
        notes.append(
            Note(
                0,
                -index - 0.68,
                maths(f"{label}, {_STATUS[constant.status]}; rate ${sign}{speed}$"),
                theme.ink,
                lift=14,
            )
        )
    chart = replace(chart, x_range=(0.0, 1.05 * widest), y_range=(-max(len(rows), 1.0), 0.0))
    return replace(chart, x_ticks=even_ticks(0, widest, 5), series=series, notes=notes)
