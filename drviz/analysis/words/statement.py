"""The problem of a scene written out, and its solution.

A term is one of the scene's sets or functions, and `side` is its index.

If the dual problem is run, `problem.primal` is the original one. `run.solved` holds the solution sets
(`primal` and `dual`, with the points `x` and `u`), and its `doubts` are the close calls of floating point. An
`Image` is a function as seen through its matrix in the constraint Ax + By = b.
"""

from collections.abc import Sequence

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.runs.fate import intersection
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.objective import objective
from drviz.analysis.words.sentences import meeting_text, why_empty
from drviz.core.arrays import Array
from drviz.core.tolerance import ROUND_OFF
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.terms.derived.image import Image
from drviz.terms.record.formula_writer import FormulaWriter
from drviz.terms.registry import KINDS
from drviz.text import Text, maths, number, plain, point

_DIGITS = 4
_SMALL = 30  # dimensions, beyond which one more projection could hold the window up


def formula_of(scene: Scene, side: int) -> str:
    """The formula of term number `side`, for use between dollar signs; empty if the term is a set."""
    spec = scene.specs[side]
    kind, x = KINDS[spec.kind], "y" if side and scene.constraint else "x"
    if kind.is_set:
        return ""
    letters = FormulaWriter(kind.filled(spec, scene.term_dimension(side)), x, data_mark(scene, side))
    return kind.formula(letters) if kind.formula else f"{'fg'[side]}({x})"


def data_mark(scene: Scene, side: int) -> str:
    """A subscript for a term's matrices, if the constraint or the other term has some of those names."""
    if len(scene.specs) > 2:
        return ""
    own, other = (KINDS[scene.specs[each].kind] for each in (side, 1 - side))
    taken = set("ABb") if scene.constraint else {"AB"[1 - side]} if other.is_set else set()
    taken |= set() if other.is_set else set(other.keys)
    return "fg"[side] * any(len(key) == 1 and key in taken for key in own.keys)


def problem_text(scene: Scene, names: Sequence[Text]) -> Text:
    """The scene's problem, written out. `names` name the primal terms, or the dual cones if those are run."""
    both = sum((plain(" ∩ ") + name for name in names[1:]), names[0])
    if runs_dual_cones(scene):
        return maths("The dual problem: find $u$ in ") + both
    formulas = [formula_of(scene, side) for side in (0, 1)]
    total = " + ".join(filter(None, formulas))
    text = maths("The dual of: " * scene.dual)
    if scene.constraint is not None:
        text += maths(f"min ${total}$ subject to " if total else "find $x$ and $y$ with ")
        text += maths("$Ax\xa0+\xa0By\xa0=\xa0b$")
        for side in (side for side in (0, 1) if not formulas[side]):
            text += maths(f", ${'xy'[side]}$ in the set ") + names[side]
        return text
    if not total:
        return text + maths("find $x$ in ") + both
    text += maths(f"min ${total}$")
    return text if all(formulas) else text + maths(" over $x$ in ") + names[formulas.index("")]


def runs_dual_cones(scene: Scene) -> bool:
    """Whether the scene runs the dual of a problem of two cones, which is itself a pair of cones."""
    return scene.dual and problem_of(scene).primal is None


def solution_text(scene: Scene, run: MeasuredRun) -> str:
    """A line that gives the solution or says why it cannot, with mathematics between dollar signs.

    Of many solutions, a scene of few dimensions gets the one nearest to where the run ends.
    """
    problem, solved = run.problem, run.solved
    if solved.doubts:
        return "Cannot tell the solution for certain."
    if isinstance(solved, NoFixedSet):
        return why_empty(run)
    if not problem.convex and intersection(problem) is not None:
        return meeting_text(run)
    if not isinstance(solved, FixedSet):
        return solved.reason if solved.disjoint else "The solution is not known."
    solutions, near, found, other = solved.primal, run.x[-1], solved.x, solved.u
    if problem.primal is not None:
        problem, solutions, near = problem.primal, solved.dual, run.w[-1] - near
        found, other = other, found
    if solutions.rank and scene.dimension <= _SMALL:
        found = solutions.prox(near[None])[0]
    noise, primal = float(run.floor[0]), "primal " * (problem is not run.problem)
    lead = f"the only {primal}solution" if problem.convex and not solutions.rank else f"a {primal}solution"
    if isinstance(problem.f, Image) and isinstance(problem.g, Image):  # many x may give the same Ax
        x, y = problem.f.recover((found + other)[None])[0], problem.g.recover((found - other)[None])[0]
        told = f"A {primal}solution: {_equated('x', x, noise)}, {_equated('y', y, noise)}"
    else:
        told = f"{lead.capitalize()}: {_equated('u' if runs_dual_cones(scene) else 'x', found, noise)}"
    if all(KINDS[spec.kind].is_set for spec in scene.specs) or (best := objective(run).optimum) is None:
        return told
    exact = abs(float(f"{best:.{_DIGITS}g}") - best) <= ROUND_OFF * abs(best)
    return f"{told}, value\xa0${'=' if exact else '≈'}\xa0{number(best, _DIGITS)}$"


def _equated(name: str, vector: Array, noise: float) -> str:
    """The text "name = vector", with ≈ in place of = if rounding changes the entries shown."""
    rounded = np.array([float(f"{entry:.{_DIGITS}g}") for entry in vector[:4]])
    exact = (np.abs(rounded - vector[:4]) <= noise).all()
    return f"${name}\xa0{'=' if exact else '≈'}\xa0{point(vector, noise, _DIGITS)}$"
