"""The report of a run: as data for JSON, and as text for a terminal."""

from typing import Any

import numpy as np

from drviz.analysis.constant import rate
from drviz.analysis.constants import all_bounds
from drviz.analysis.fixed_set import FixedSet
from drviz.analysis.record import Record
from drviz.analysis.supports import supports
from drviz.analysis.theory import verdicts
from drviz.markup import index_set, maths, point, to_unicode
from drviz.scene.model import Scene


def warnings(scene: Scene, run: Record) -> list[str]:
    doubts = [f"Cannot tell for certain: {reason}." for reason in sorted(run.fixed.doubts)]
    return doubts + [spec.notice for spec in scene.specs if spec.notice]


def as_data(scene: Scene, run: Record) -> dict[str, Any]:
    fixed, found, (x, y) = run.fixed, supports(run), run.variables
    extent = {"empty": False, "dimension": fixed.rank} if isinstance(fixed, FixedSet) else {"empty": True}
    constants = all_bounds(run.problem).along(run)
    return {
        "w": run.w.tolist(),
        "x": x[:-1].tolist(),
        "y": y[:-1].tolist(),
        "residual": run.residual.tolist(),
        "distance": None if run.distance is None else run.distance.tolist(),
        "fixed_set": {**extent, "certain": False} if fixed.doubts else extent,
        "gap": [0.0] * scene.dimension if isinstance(fixed, FixedSet) else (fixed.gap + 0.0).tolist(),
        "terminated_at": run.terminated_at,
        "supports": found
        and {
            "primal": (np.flatnonzero(found.true > 0) + 1).tolist(),
            "dual": (np.flatnonzero(found.true < 0) + 1).tolist(),
            "identified_at": found.identified_at,
        },
        "constants": {
            name: {
                "value": float(constant.value) if np.isfinite(constant.value) else "inf",
                "status": constant.status,
            }
            for name, constant in constants.items()
        },
        "warnings": warnings(scene, run),
    }


def ending(run: Record) -> str:
    if run.terminated_at is not None:
        return f"terminates exactly at step {run.terminated_at}"
    if run.faded_at is not None:
        return f"fades into round-off at step {run.faded_at}"
    return f"has not terminated by step {run.steps}"


def as_text(scene: Scene, run: Record) -> str:
    def flat(source: str) -> str:
        return to_unicode(maths(source))

    fixed, bounds = run.fixed, all_bounds(run.problem)
    lines = [
        scene.name,
        f"{scene.f.kind} then {scene.g.kind}, in {scene.dimension} dimensions",
        *warnings(scene, run),
        "",
    ]
    if isinstance(fixed, FixedSet):
        lines.append(flat(f"$W̄$ has dimension {fixed.rank}. The run {ending(run)}."))
    else:
        gap = point(fixed.gap, run.floor[0], 6)
        lines.append(
            flat(f"{fixed.explanation(run.problem.sets is not None)} $W̄$ is empty; the gap is ${gap}$.")
        )
    if found := supports(run):
        when = (
            "not identified" if found.identified_at is None else f"identified at step {found.identified_at}"
        )
        primal, dual = (index_set(np.flatnonzero(found.true == side), 1000) for side in (1, -1))
        lines.append(f"Supports: primal {primal}, dual {dual}; {when}.")
    lines.append("")
    for name, constant in bounds.along(run).items():
        speed = f", rate {rate(constant.value, run.relaxation):.6g}" if name[0] == "H" else ""
        lines.append(f"{name:9} {constant.value:<12.8g} {constant.status}{speed}")
    lines += ["", f"{'k':>7}  {'distance':<13} {'residual':<13} w"]
    for k in np.unique(np.append(np.arange(min(run.steps, 10)), np.linspace(0, run.steps, 11).astype(int))):
        values = [run.residual[k]] if run.distance is None else [run.distance[k], run.residual[k]]
        cells = ["round-off" if 0 < value <= run.floor[k] else f"{value:.6g}" for value in values]
        where = flat(f"${point(run.w[k], float(run.floor[k]), 6)}$")
        lines.append(f"{k:>7}  {cells[0] if len(cells) > 1 else '-':<13} {cells[-1]:<13} {where}")
    lines.append("")
    for verdict in verdicts(run, bounds):
        if verdict.outcome != "not met":
            lines.append(flat(f"{verdict.name} ({verdict.outcome}): {verdict.evidence}"))
    return "\n".join(lines).rstrip()
