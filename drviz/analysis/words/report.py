"""The report of a run: as data for JSON, and as text for a terminal.

W̄ is the set of fixed points of the Douglas–Rachford step. The shadow is a step's first projection.
H is a constant of the error bound. A run's floor is the length below which its values are round-off.

`run.fixed` is W̄, which is known (`FixedSet`), empty (`NoFixedSet`) or not known, and its `doubts` are
numerical close calls. `run.solved` is the same whatever the method. For a method that keeps a copy of the
point for each set, `run.measured` is the run of all the copies. For a subspace and the orthant, the supports
are the indices at which primal or dual solutions can be positive; `true` has 1 for a primal index and −1 for
a dual one. A constant's `ceiling` is its proved upper bound, and it `guarantees` if that is finite.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from drviz.analysis.constants.bounds import Bounds, holds_only_nearby
from drviz.analysis.constants.constant import Constant, factor_text, rate_text
from drviz.analysis.constants.orthant_bound import condition
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet, UnknownFixedSet
from drviz.analysis.outlook import bounds_of
from drviz.analysis.rates.eventual_rate import eventual_rate
from drviz.analysis.rates.order import order_of
from drviz.analysis.runs.fate import main_distances, period, solution_distances
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.supports import supports
from drviz.analysis.words.sentences import (
    cannot_tell,
    ending,
    failed_hypothesis,
    gap_text,
    meeting_text,
    reading_notes,
    round_off_warnings,
    why_empty,
)
from drviz.analysis.words.theory import order_notes, verdicts
from drviz.core.arrays import Array
from drviz.scene.model import Scene
from drviz.text import index_set, maths, point, to_unicode


def warnings(scene: Scene, run: MeasuredRun) -> list[str]:
    """All the report's warnings: on doubts about W̄, round-off, the scene's input and an idle relaxation."""
    return cannot_tell(run) + round_off_warnings(run) + scene.notices + _unused_relaxation_warning(run)


def _unused_relaxation_warning(run: MeasuredRun) -> list[str]:
    """A warning if the relaxation had no effect on this run, as can happen with the circumcentre method."""
    if run.relaxation == 1 or run.algorithm.method.affine or not run.last_useful_step:
        return []
    taken = slice(run.last_useful_step)
    unrelaxed = replace(run.path, algorithm=replace(run.algorithm, relaxation=1.0))
    if not np.array_equal(unrelaxed.step(taken).next, run.path.step(taken).next):
        return []
    return [
        f"method.relaxation: {run.relaxation:.10g} has no effect on this run. {run.algorithm.method.relaxing}"
    ]


def rate_data(run: MeasuredRun) -> dict[str, Any] | None:
    """The run's eventual rate for JSON, or None if it has none."""
    rate = eventual_rate(run.measured)
    return None if rate is None else {"value": rate.value, "status": rate.status}


def order_data(run: MeasuredRun) -> dict[str, Any] | None:
    """The run's order for JSON, or None if it has none."""
    order = order_of(run.measured)
    return None if order is None else {"value": order.value, "status": "estimate"}


def as_data(scene: Scene, run: MeasuredRun) -> dict[str, Any]:
    """The run's report as plain data for JSON."""
    to_solutions, run = solution_distances(run), run.measured
    fixed, found, (x, y) = run.fixed, supports(run), run.variables
    extent: dict[str, Any] = {"empty": None}
    gap = None
    if isinstance(fixed, FixedSet):
        extent, gap = {"empty": False, "dimension": fixed.rank}, [0.0] * run.problem.dimension
    elif isinstance(fixed, NoFixedSet):
        extent, gap = {"empty": True}, (fixed.gap + 0.0).tolist()
    constants = bounds_of(run).along(run)
    return {
        "w": run.w.tolist(),
        "x": x[:-1].tolist(),
        "y": y[:-1].tolist() if y.shape[1] else None,
        "residual": run.residual.tolist(),
        "distance": None if run.distance is None else run.distance.tolist(),
        "shadow_distance": None if to_solutions is None else to_solutions.tolist(),
        "fixed_set": {**extent, "certain": False} if fixed.doubts else extent,
        "gap": gap,
        "terminated_at": run.terminated_at,
        "rate": rate_data(run),
        "order": order_data(run),
        "period": period(run),
        "supports": found
        and {
            "primal": (np.flatnonzero(found.true > 0) + 1).tolist(),
            "dual": (np.flatnonzero(found.true < 0) + 1).tolist(),
            "identified_at": found.identified_at,
            "condition": dict(
                zip(
                    ("primal", "dual"), map(_json_number, condition(run.problem, found.true > 0)), strict=True
                )
            ),
        },
        "constants": {name: _constant_data(constant) for name, constant in constants.items()},
        "warnings": warnings(scene, run),
    }


def _json_number(value: float) -> float | str:
    """The number for strict JSON, which has no infinity: "inf" if it is not finite."""
    return float(value) if np.isfinite(value) else "inf"


def _constant_data(constant: Constant) -> dict[str, Any]:
    upper = {} if constant.upper is None else {"upper": float(constant.upper)}
    return {"value": _json_number(constant.value), "status": constant.status, **upper}


def as_text(scene: Scene, run: MeasuredRun) -> str:
    """The run's report for a terminal. If W̄ is in doubt, it has only warnings, iterates and residuals."""
    n, run = scene.dimension, run.measured
    heading = [
        scene.plain_name,
        f"{' then '.join(spec.kind for spec in scene.specs)}, in {n} dimension{'s' * (n > 1)}",
    ]
    heading += [*map(_terminal_text, reading_notes(scene)), *warnings(scene, run)]
    if run.fixed.doubts:
        withheld = _terminal_text("So $W̄$, the distance to it and the constants are left out.")
        parts = [[*heading, withheld], _steps(run)]
    else:
        bounds = bounds_of(run)
        judged = [
            _terminal_text(f"{verdict.name} ({verdict.outcome}): {verdict.evidence}")
            for verdict in verdicts(run, bounds)
            if verdict.outcome != "not met"
        ]
        speed = [*_rate(run), *map(_terminal_text, order_notes(run, order_of(run), bounds))]
        parts = [heading, _findings(scene, run) + speed, _constants(run, bounds), _steps(run), judged]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _terminal_text(source: str) -> str:
    """Text with formulas between dollar signs, as plain Unicode."""
    return to_unicode(maths(source))


def _findings(scene: Scene, run: MeasuredRun) -> list[str]:
    """The report's lines on the solutions, how the run ends, and the supports."""
    if not run.problem.convex:
        lines = [
            failed_hypothesis(run),
            _terminal_text(f"{meeting_text(run)} The run {ending(run)}.".strip()),
        ]
        known = main_distances(run) is not None
        return lines + ["Distances are the shadow's to the intersection."] * known
    apart = (
        [_terminal_text(f"{why_empty(run)} {gap_text(run, 6)}")] if isinstance(run.solved, NoFixedSet) else []
    )
    if isinstance(run.fixed, NoFixedSet):
        return apart
    if isinstance(run.fixed, UnknownFixedSet):
        reason = f"{run.solved.reason} " if isinstance(run.solved, UnknownFixedSet) else ""
        lines = [*apart, _terminal_text(reason + f"The run {ending(run)}.")]
        if run.solutions is not None:
            lines.append(
                f"The intersection has dimension {run.solutions.rank}; distances are the shadow's to it."
            )
        return lines
    lines = [_terminal_text(f"$W̄$ has dimension {run.fixed.rank}. The run {ending(run)}.")]
    if found := supports(run):
        since = found.identified_at
        when = f"not identified by step {run.steps}" if since is None else f"identified at step {since}"
        sides = (-1, 1) if scene.dual else (1, -1)
        primal, dual = (index_set(np.flatnonzero(found.true == side), 1000) for side in sides)
        lines.append(f"Supports: primal {primal}, dual {dual}; {when}.")
        rhos = condition(run.problem, found.true > 0)[:: -1 if scene.dual else 1]
        named = [
            f"{side} {rho:.6g}" for side, rho in zip(("primal", "dual"), rhos, strict=True) if rho < np.inf
        ]
        lines.append(f"Condition measure ρ: {', '.join(named)}.")
    return lines


def _rate(run: MeasuredRun) -> list[str]:
    """The report's line on the rate at which the run converges in the end, if it has one."""
    if (rate := eventual_rate(run)) is None:
        return []
    factor = factor_text(rate.value, 6 if rate.status == "exact" else 3)
    return [_terminal_text(f"Eventual rate: ${factor}$ a step ({rate.status}).")]


def _constants(run: MeasuredRun, bounds: Bounds) -> list[str]:
    """A line for each constant: its value and status, any upper bound, and the rate that an H guarantees."""
    lines = []
    for name, constant in bounds.shown(run).items():
        line = f"{name:9} {constant.value:<12.8g} {constant.status}"
        if constant.upper is not None:
            line += f", at most {constant.upper:.8g}"
        if name[0] == "H" and constant.guarantees and run.relaxation < 2:
            line += _terminal_text(f", guaranteed rate ≤ ${rate_text(constant.ceiling, run.relaxation, 6)}$")
            line += _terminal_text(" near $W̄$") * holds_only_nearby(name, run)
        lines.append(line)
    return lines


def _steps(run: MeasuredRun) -> list[str]:
    """The lines of a table of the first ten steps and some evenly spaced later ones."""
    ended = run.terminated_at

    def cell(values: Array | None, k: int) -> str:
        """A length at step k as text: its digits, "0" after an exact end, "round-off", or "-" if unknown."""
        if values is None:
            return "-"
        if values[k] > run.floor[k]:
            return f"{values[k]:.6g}"
        return "0" if ended is not None and k >= ended else "round-off"

    lines = [f"{'k':>7}  {'distance':<13} {'residual':<13} w"]
    for k in np.unique(np.append(np.arange(min(run.steps, 10)), np.linspace(0, run.steps, 11).astype(int))):
        distance = "?" if run.fixed.doubts else cell(main_distances(run), k)
        where = _terminal_text(f"${point(run.w[k], float(run.floor[k]), 6)}$")
        lines.append(f"{k:>7}  {distance:<13} {cell(run.residual, k):<13} {where}")
    return lines
