"""The panels about constants: subtransversality, and the error bounds side by side."""

from dataclasses import replace

import numpy as np

from drviz.analysis.constant import SYMBOLS, Constant, rate
from drviz.analysis.constants import convexity
from drviz.analysis.fixed_set import NoFixedSet
from drviz.analysis.record import Record, largest
from drviz.figure.chart import Chart, Note, Series, even_ticks
from drviz.figure.convergence_charts import by_step, emptiness
from drviz.figure.stage import Stage
from drviz.figure.theme import Theme, mix
from drviz.markup import Text, maths, number, plain, styled

_STATUS = {
    "exact": "exact",
    "lower-bound": "lower bound",
    "upper-bound": "upper bound",
    "estimate": "estimate",
}


def _stated(
    stage: Stage, run: Record, names: tuple[str, ...], theme: Theme
) -> tuple[Text, dict[str, Constant]]:
    bounds = stage.bounds or stage.earlier
    known = {} if bounds is None else bounds.along(run)
    shown = {name: known[name] for name in names if name in known}
    if not shown:
        return styled(plain("Computing…"), theme.faint), {}
    text = maths(
        ",  ".join(
            f"${SYMBOLS[name]} {constant.relation()}$".replace(" ", "\u00a0")
            for name, constant in shown.items()
        )
    )
    statuses = sorted({_STATUS[constant.status] for constant in shown.values()} - {"exact"}) or ["exact"]
    if stage.bounds is None:
        return styled(text + plain(" …"), theme.faint), {}
    return text + styled(plain(f" ({', '.join(statuses)})"), theme.faint), shown


def _rate_text(value: float) -> str:
    """With enough digits to tell it from 1."""
    return number(value, 3 if value < 0.99 or value >= 1 else min(2 - int(np.log10(1 - value)), 12))


def _rates(stage: Stage, run: Record, theme: Theme) -> Text:
    known, seen = stage.bounds.guarantee(run) if stage.bounds else None, largest(run.contractions)
    pending = stage.bounds is None or not stage.bounds.complete
    promised = (
        f"${_rate_text(rate(known[1].value, run.relaxation))}$" if known else "…" if pending else "none"
    )
    observed = "" if seen is None else f", worst observed ${_rate_text(seen)}$"
    return styled(maths(f"Rate: guaranteed {promised}"), theme.legible(theme.fixed)) + styled(
        maths(observed), theme.iterate
    )


def modulus_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    """For functions there is no S, and the same panel shows the error bound's own ratio."""
    if run.problem.sets:
        title, ratios, color = "Subtransversality", run.modulus_ratios, theme.shadow
        explanation = "$S$ is the largest $dist(x, A ∩ B) / dist(x, B)$ over $x$ in $A$; the ratios at the shadows estimate it from below."
        text, shown = _stated(stage, run, ("S_primal", "S_dual", "H_cones"), theme)
    else:
        title, ratios, color = "Error bound", run.bound_ratios, theme.iterate
        explanation = "$dist(w_k, W̄) / ‖(I − F)w_k‖$ along the run, and the constants $H$ that bound it."
        text, shown = _stated(stage, run, ("H_tight", "H_strong", "H_pieces"), theme)
    chart = by_step(title, explanation, run, [text, _rates(stage, run, theme)])
    if isinstance(run.fixed, NoFixedSet):
        return replace(
            chart, summary=[*emptiness(run, theme), styled(plain("This needs a solution."), theme.faint)]
        )
    name, target = next(iter(shown.items()), ("", None))
    if target is not None and target.value == np.inf:
        chart.summary[1] = styled(
            plain("Tangent sets: near the contact the ratio has no bound."), theme.warning
        )
    elif target is not None and name == "S_primal" and not target.value:
        chart.summary[1] = styled(plain("The first set lies inside the second."), theme.faint)
    steps, climbing = np.arange(run.steps + 1.0), np.fmax.accumulate(ratios)
    level = target.value if target is not None and np.isfinite(target.value) else 0.0
    top = 1.3 * max(level, largest(ratios) or 0.0) or 1.0
    series = [
        Series(steps, climbing, color),
        Series(steps, ratios, mix(color, theme.paper, 0.4), float(run.steps > 300), dots=run.steps <= 300),
    ]
    notes = []
    if level:
        series.insert(0, Series(steps[[0, -1]], np.full(2, level), theme.ink, 1.2, dashed=True))
        notes.append(Note(run.steps, level + 0.12 * top, maths(f"${SYMBOLS[name]}$"), theme.ink, "right"))

    def reading(k: int) -> Text:
        return () if np.isnan(climbing[k]) else styled(maths(f"  estimate ${number(climbing[k])}$"), color)

    return replace(
        chart, y_range=(0.0, top), y_ticks=even_ticks(0, top, 3), series=series, notes=notes, reading=reading
    )


def bounds_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    explanation = "The largest ratio $dist(w, W̄) / ‖(I − F)w‖$ in this run, the smallest $H$ that holds near $W̄$, and each theorem's $H$."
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
        chart.summary.append(
            styled(maths("$H_{tight}$ holds near $W̄$ only; far away the ratio may exceed it."), theme.faint)
        )
    if "H_strong" in known:
        moduli = convexity(run.problem)
        relative = " (relative, by Lemma 4)" * moduli.relative
        chart.summary.append(
            maths(
                f"Theorem 2 uses $μ = {number(moduli.primal)}$ and $μ^* = {number(moduli.dual)}${relative}."
            )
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
        notes.append(
            Note(0, -index - 0.28, maths(f"{label}, {_STATUS[constant.status]}; rate ${speed}$"), theme.ink)
        )
    ranges = {"x_range": (0.0, 1.05 * widest), "y_range": (-max(len(rows), 1.0), 0.0)}
    return replace(chart, x_ticks=even_ticks(0, widest, 5), series=series, notes=notes, **ranges)  # type: ignore[arg-type]
