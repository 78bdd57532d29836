"""Other runs beside the scene's own: other methods, other starts, and ADMM."""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.record import Record, record
from drviz.arrays import Array, lengths
from drviz.scene.building import term_of
from drviz.scene.model import Scene
from drviz.solve.admm import admm
from drviz.solve.iteration import iterate
from drviz.solve.problem import Problem
from drviz.solve.rivals import alternating

TITLES = {
    "alternating": "Alternating projections",
    "dykstra": "Dykstra",
    "swapped": "Order swapped",
    "relaxed": "Other relaxation",
}
FOR_SETS_ONLY = ("alternating", "dykstra")  # with functions they converge to something other than a minimiser


@dataclass(frozen=True, eq=False)
class Rival:
    name: str
    path: Array
    error: Array | None  # the distance from its shadow to X̄, which means the same for every method
    stride: int = 1  # points of the path for each step


def shadow_error(run: Record, shadows: Array) -> Array | None:
    known = run.fixed
    return known.primal.distance(shadows) if isinstance(known, FixedSet) and not known.doubts else None


def rivals(scene: Scene, run: Record) -> list[Rival]:
    problem, found = run.problem, []
    for name in scene.view.compare:
        title = TITLES[name]
        if name in FOR_SETS_ONLY:
            if problem.sets:
                path, shadows = alternating(problem, scene.start, run.steps, corrected=name == "dykstra")
                found.append(Rival(title, path, shadow_error(run, shadows), stride=2))
            continue
        if name == "swapped":
            other = iterate(Problem(problem.g, problem.f), scene.start, run.steps, scene.relaxation)
        else:
            title = f"Relaxation {scene.view.compare_relaxation:g}"
            other = iterate(problem, scene.start, run.steps, scene.view.compare_relaxation)
        found.append(Rival(title, other.w, shadow_error(run, other.x)))
    for index, start in enumerate(scene.view.pins):
        pinned = record(scene, run.steps, np.array(start))
        found.append(Rival(f"Pin {index + 1}", pinned.w, shadow_error(run, pinned.x)))
    return found


@dataclass(frozen=True, eq=False)
class AdmmCheck:
    w: Array  # w₁ … w_N as Algorithm 3 gives them
    difference: Array  # for each step, the largest of its differences from Algorithm 2 in Ax, By, u and w


def admm_check(scene: Scene, run: Record) -> AdmmCheck | None:
    """Proposition 9. A scene without a constraint is the case x − y = 0. ADMM has no relaxation."""
    if scene.relaxation != 1 or scene.dual:
        return None
    n, given = scene.dimension, scene.constraint
    A, B, b = (given.A, given.B, given.b) if given else (np.eye(n), -np.eye(n), np.zeros(n))
    f, g = (
        term_of(spec, scene.term_dimension(side)).scaled(scene.step) for side, spec in enumerate(scene.specs)
    )
    steps = min(run.steps, 2000)
    other = admm(f, g, A, B, b, scene.start, steps)
    x, y, w = run.x[:steps], run.y[:steps], run.w[:steps]
    apart = other.x @ A.T - x, b - other.y @ B.T - y, other.u - (w - x), other.w - run.w[1 : steps + 1]
    return AdmmCheck(other.w, np.max([lengths(rows) for rows in apart], axis=0))
