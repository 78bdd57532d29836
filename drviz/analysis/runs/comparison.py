"""Other runs beside the scene's own: other methods, other starts, pinned runs, and ADMM.

The shadow is a step's first projection.
A pin is a start, or a whole scene, that the user has kept so that its run stays on show.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun, record
from drviz.core.arrays import Array, lengths
from drviz.methods.admm import admm
from drviz.methods.built_in import METHODS
from drviz.methods.iteration import iterate
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm
from drviz.scene.building import problem_of, term_of
from drviz.scene.model import Scene, TermSpec
from drviz.text import maths, number, point, to_unicode

TITLES = {name: method.title for name, method in METHODS.items()}
TITLES |= {"swapped": "Order swapped", "relaxed": "Other relaxation"}


@dataclass(frozen=True, eq=False)
class Overlay:
    """Another run, to be drawn over the scene's own."""

    name: str
    path: Array
    error: Array | None  # the distance from its shadow to the solutions X̄; None if those are not known
    stride: int = 1  # points of the path for each step


def can_compare(scene: Scene, name: str) -> bool:
    """Whether the scene can be compared with `name`: a method, "swapped" or "relaxed"."""
    if name in METHODS:
        return (
            name != scene.method
            and (METHODS[name].for_many or len(scene.specs) == 2)
            and (METHODS[name].for_functions or problem_of(scene).of_sets)
        )
    return name != "relaxed" or "relaxation" in scene.algorithm.method.settings


class ComparedMethod(NamedTuple):
    """An algorithm that is compared with the scene's own."""

    title: str
    algorithm: Algorithm
    swapped: bool = False  # it takes the terms from last to first


def compared_methods(scene: Scene) -> list[ComparedMethod]:
    """The methods that are compared with the scene's own, from the same start."""

    def rival(name: str) -> ComparedMethod:
        if name == "swapped":
            return ComparedMethod(TITLES[name], scene.algorithm, swapped=True)
        if name == "relaxed":
            other = replace(scene.algorithm, relaxation=scene.view.compare_relaxation)
            return ComparedMethod(f"Relaxation {other.relaxation:g}", other)
        return ComparedMethod(scene.algorithm_of(name).title, scene.algorithm_of(name))

    return [rival(name) for name in scene.view.compare if can_compare(scene, name)]


def overlays(scene: Scene, run: MeasuredRun) -> list[Overlay]:
    """The runs to draw beside the scene's own: compared methods, pinned starts and pinned runs."""

    def overlay(title: str, problem: Problem, start: Array, algorithm: Algorithm) -> Overlay:
        path = iterate(problem, start, run.steps, algorithm)
        error = None if run.solutions is None else run.solutions.distance(path.x)
        return Overlay(title, path.trail, error, path.stride)

    problem, found = run.problem, []
    for title, algorithm, swapped in compared_methods(scene):
        first, second, *rest = problem.terms[::-1]
        posed = Problem(first, second, more=tuple(rest)) if swapped else problem
        found.append(overlay(title, posed, scene.start, algorithm))
    for index, start in enumerate(scene.view.pins):
        found.append(overlay(f"Pin {index + 1}", problem, np.array(start), run.algorithm))
    for index, pin in enumerate(scene.view.pinned, len(scene.view.pins) + 1):
        own = record(pin, run.steps)
        title = f"Pin {index}: {', '.join(differences(pin, scene)) or 'this run'}"
        found.append(Overlay(title, own.path.trail, own.shadow_error, own.path.stride))
    return found


def differences(pin: Scene, scene: Scene) -> list[str]:
    """A phrase for each way in which a pinned scene differs from this one, giving the pinned value."""
    method, told = pin.algorithm.method, []
    if pin.method != scene.method:
        told.append(method.title)
    if pin.dual != scene.dual:
        told.append("dual problem" if pin.dual else "primal problem")
    for key, word in (("step", "step size"), ("relaxation", "relaxation"), ("beta", "β")):
        then, now = getattr(pin, key), getattr(scene, key)
        if then != now and (key == "step" or key in method.settings):
            digits = next((n for n in range(4, 17) if number(then, n) != number(now, n)), 17)
            told.append(f"{word} {to_unicode(maths(f'${number(then, digits)}$'))}")
    if not np.array_equal(pin.start, scene.start):
        told.append(f"from {to_unicode(maths(f'${point(pin.start)}$'))}")
    changed = [side for side, spec in enumerate(pin.specs[:2]) if not _same(spec, scene.specs[side])]
    if changed and _same(pin.f, scene.g) and _same(pin.g, scene.f):
        told.append("order swapped")
    elif changed:
        what = "set" if problem_of(pin).of_sets else "term"
        told.append(
            f"other {what}s" if len(changed) > 1 else f"other {('first', 'second')[changed[0]]} {what}"
        )
    if pin.constraint is None or scene.constraint is None:
        if pin.constraint is not scene.constraint:
            told.append("no constraint" if pin.constraint is None else "with a constraint")
    elif not all(map(np.array_equal, vars(pin.constraint).values(), vars(scene.constraint).values())):
        told.append("other constraint")
    return told


def _same(one: TermSpec, other: TermSpec) -> bool:
    """Whether two descriptions of a set or function have the same kind and numbers."""
    a, b = one.numbers, other.numbers
    return one.kind == other.kind and a.keys() == b.keys() and all(np.array_equal(a[k], b[k]) for k in a)


@dataclass(frozen=True, eq=False)
class AdmmCheck:
    """ADMM's iterates, and how far they are from those of Douglas–Rachford."""

    w: Array  # w₁ … w_N as Algorithm 3 gives them
    difference: Array  # for each step, the largest of its differences from Algorithm 2 in Ax, By, u and w


def admm_check(scene: Scene, run: MeasuredRun) -> AdmmCheck | None:
    """Run ADMM to check that it matches the run (Proposition 9). No constraint is taken as x − y = 0.

    None unless the run is Douglas–Rachford on the primal problem, without relaxation.
    """
    if scene.relaxation != 1 or scene.dual or not run.uses_douglas_rachford:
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
