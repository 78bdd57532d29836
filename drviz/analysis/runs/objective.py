"""Primal and dual values along a run, on either side of the optimum as weak duality has them.

f(x) + g(y) is no such value: while x ≠ y it can lie below the optimum. So each side takes the objective
itself at one point where that is sure to be finite, and otherwise the Lagrangian with a solution (x̄, ū):

    f(x) + g(y) − ⟨ū, x − y⟩  ≥  optimum  ≥  −f*(u) − g*(−v) + ⟨x̄, u − v⟩
Here x and y are the two proxes of a step from the iterate w, u = w − x and v = y − 2x + w. An `Image` is a
function as seen through its matrix in the constraint Ax + By = b.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, length, lengths
from drviz.core.memo import remembered
from drviz.core.tolerance import ROUND_OFF
from drviz.methods.problem import Problem
from drviz.terms.abilities import values_at_prox, values_of
from drviz.terms.derived.image import Image
from drviz.terms.functions.quadratic import Quadratic
from drviz.terms.term import Term

_CURVED = 1e-3  # a flatter quadratic has a conjugate so steep that its first values would dwarf the rest


@dataclass(frozen=True, eq=False)
class Values:
    """A primal or dual value at each step, in the user's units. Row k is computed from w_k."""

    numbers: Array
    formula: str
    plain: int | None = None  # the term that is taken at the other's point, unless it is a Lagrangian value
    lagrangian: bool = False


@dataclass(frozen=True, eq=False)
class Objective:
    """The primal and dual values along a run. Without a known solution there is only f(x) + g(y)."""

    primal: Values
    noise: float  # differences below this are round-off at some step
    dual: Values | None = None
    optimum: float | None = None


@remembered
def objective(run: MeasuredRun) -> Objective:
    """The objective values along the run. Primal and dual keep their meaning when the dual problem is run."""
    if not run.uses_douglas_rachford:
        return _at_the_shadow(run)
    return objective_along(run, run.w, run.x, run.y, run.floor, lambda term, w, prox: values_at_prox(term, w))


def objective_along(
    run: MeasuredRun,
    w: Array,
    x: Array,
    y: Array,
    floor: Array,
    value_of: Callable[[Term, Array, Array], Array],
) -> Objective:
    """The objective values for any Douglas–Rachford iterates w of this run's problem, with their proxes x, y.

    The arrays may be the symbols with which a web page is built. Lengths below `floor` are round-off.
    `value_of(term, w, prox)` is a term's value at its prox of w. The terms carry the step size as a factor,
    so each value is divided by it. Under a constraint, z̄ is the solution in the space of the iterates.
    """
    problem = run.problem
    if problem.primal is not None:  # the run's own points are u and v (Proposition 2)
        problem, x, y = problem.primal, w - x, w - 2 * x + y
    f, g, step = problem.f, problem.g, problem.step
    u, v = w - x, y - 2 * x + w
    at_x, at_y = value_of(f, w, x), value_of(g, 2 * x - w, y)
    # A value is made of products of points and slopes, each of which is good to a few last digits.
    sizes = lengths(x) + lengths(y) + lengths(u) + lengths(v)
    noise = (floor * sizes + ROUND_OFF * (abs(at_x) + abs(at_y))) / 100 / step

    def settled(values: Values, on: float) -> Values:
        """The values, with those that are within round-off of `on` set to exactly that."""
        return replace(values, numbers=np.where(abs(values.numbers - on) <= noise, on, values.numbers))

    if not isinstance(fixed := run.fixed, FixedSet) or fixed.doubts:
        return Objective(settled(Values((at_x + at_y) / step, "f(x) + g(y)"), 0.0), noise.max())
    x_bar, u_bar = (fixed.x, fixed.u) if problem is run.problem else (fixed.u, fixed.x)
    best = _optimum(problem, x_bar, u_bar)
    if _is_plain(f):
        primal = Values((values_of(f, y) + at_y) / step, "f(y) + g(y)", 0)
    elif _is_plain(g):
        primal = Values((at_x + values_of(g, x)) / step, "f(x) + g(x)", 1)
    else:
        apart = "Ax + By − b" if isinstance(f, Image) else "x − y"
        primal = Values(
            (at_x + at_y - (x - y) @ u_bar) / step, f"f(x) + g(y) − ⟨ū, {apart}⟩", lagrangian=True
        )
    f_star, g_star = np.vecdot(x, u) - at_x, -np.vecdot(y, v) - at_y  # at u and at −v
    if isinstance(f, Quadratic) and f.convexity >= _CURVED:
        dual = Values((-_conjugate(f, v) - g_star) / step, "−f^*(v) − g^*(−v)", 0)
    elif isinstance(g, Quadratic) and g.convexity >= _CURVED:
        dual = Values((-f_star - _conjugate(g, -u)) / step, "−f^*(u) − g^*(−u)", 1)
    else:
        formula = "−f^*(u) − g^*(−v) + ⟨x̄, u − v⟩"
        if isinstance(f, Image):
            formula = "−f^*(A^*u) − g^*(B^*v) + ⟨b, v⟩ + ⟨z̄, u − v⟩"
        dual = Values((-f_star - g_star + (u - v) @ x_bar) / step, formula, lagrangian=True)
    return Objective(settled(primal, best), noise.max(), settled(dual, best), best)


def _at_the_shadow(run: MeasuredRun) -> Objective:
    """The objective at the first projection x, for methods other than Douglas–Rachford. A set counts as 0."""
    functions = [(name, term) for name, term in zip("fg", run.problem.terms, strict=False) if term.finite]
    values = sum((values_of(term, run.x) for _, term in functions), np.zeros(len(run.x))) / run.problem.step
    formula = " + ".join(f"{name}(x)" for name, _ in functions) or "f(x) + g(y)"
    return Objective(Values(values, formula), ROUND_OFF * float(np.abs(values).max()))


def _optimum(problem: Problem, x: Array, u: Array) -> float:
    """The optimal value, from a primal solution x and a dual solution u."""
    parts = values_at_prox(problem.f, (x + u)[None])[0], values_at_prox(problem.g, (x - u)[None])[0]
    reach = problem.size + length(x) + length(u)
    noise = ROUND_OFF * (abs(parts[0]) + abs(parts[1]) + reach * (length(u) + ROUND_OFF * reach))
    return float(sum(parts)) / problem.step if abs(sum(parts)) > noise else 0.0


def _is_plain(term: Term) -> bool:
    """Whether the term is finite everywhere and has a formula for its value."""
    return term.finite and not isinstance(term, Image)


def _conjugate(term: Quadratic, slopes: Array) -> Array:
    """The conjugate of a strongly convex quadratic at each row of `slopes`."""
    rest = slopes - term.c
    values: Array = np.vecdot(rest, np.linalg.solve(term.Q, rest.T).T) / 2 - term.constant
    return values
