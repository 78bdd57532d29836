"""W̄ = X̄ + Ū (Proposition 1), or the gap vector where it is empty."""

from dataclasses import dataclass, replace

import numpy as np

from drviz.analysis.round_minimiser import closer, minimiser
from drviz.arrays import Array, length, lengths
from drviz.convex.ball import Ball
from drviz.convex.hull import TooCostlyError
from drviz.convex.lifted import Program
from drviz.convex.linear import split_space
from drviz.convex.polyhedron import Polyhedron
from drviz.convex.term import ConvexSet, Term
from drviz.convex.tolerance import NEARLY, ROUND_OFF, doubt, doubts, negligible
from drviz.memo import lazy, remembered
from drviz.solve.problem import Problem


@dataclass(frozen=True, eq=False)
class FixedSet:
    """The primal solutions X̄ and the dual solutions Ū, with one point of each."""

    primal: ConvexSet
    dual: ConvexSet
    x: Array
    u: Array
    doubts: frozenset[str] = frozenset()

    @property
    def rank(self) -> int:
        return self.primal.rank + self.dual.rank

    def split(self, points: Array) -> tuple[Array, Array]:
        """The two parts of the nearest fixed point. They separate since X̄ and Ū lie at right angles."""
        u = self.dual.prox(points - self.x) if self.dual.rank else self.u + 0 * points
        return (self.primal.prox(points - self.u) if self.primal.rank else self.x + 0 * points), u

    def project(self, points: Array) -> Array:
        x, u = self.split(points)
        return x + u

    def distance(self, points: Array) -> Array:
        return lengths(points - (self.project(points) if self.rank else self.x + self.u))

    @lazy
    def shape(self) -> ConvexSet:
        """W̄ as one set."""
        if not self.dual.rank or not self.primal.rank:
            return self.primal.shifted(self.u) if self.primal.rank else self.dual.shifted(self.x)
        X, U = self.primal, self.dual
        # A curved part leaves the other a point.
        assert isinstance(X, Polyhedron) and isinstance(U, Polyhedron)
        basis, normals = split_space(np.vstack([X.basis, U.basis]))
        w = self.x + self.u
        bounds = np.concatenate([X.b + X.A @ self.u, U.b + U.A @ self.x])
        size = max(X.size, U.size, length(w))
        return Polyhedron(np.vstack([X.A, U.A]), bounds, (normals @ w) @ normals, basis, normals, size)


@dataclass(frozen=True, eq=False)
class NoFixedSet:
    """The iterates drift, and (I − F)w tends to the sum of two gaps."""

    infeasibility: Array  # the shortest vector from dom g to dom f
    unboundedness: Array  # the same for the dual problem
    doubts: frozenset[str] = frozenset()

    @property
    def gap(self) -> Array:
        return self.infeasibility + self.unboundedness

    def explanation(self, of_sets: bool) -> str:
        if self.infeasibility.any():
            return (
                "The sets do not meet."
                if of_sets
                else "The problem is infeasible: f and g are nowhere both finite."
            )
        if self.unboundedness.any():
            return "The problem is unbounded: f + g falls without limit."
        if of_sets:
            return "The sets come arbitrarily close, but do not meet."
        return "The problem or its dual has no minimiser."


@remembered
def fixed_set(problem: Problem) -> FixedSet | NoFixedSet:
    if problem.primal is not None:
        known = fixed_set(problem.primal)
        if isinstance(known, FixedSet):
            return FixedSet(known.dual, known.primal, known.u, known.x, known.doubts)
        return NoFixedSet(known.unboundedness, known.infeasibility, known.doubts)
    with doubts() as found:
        sets = problem.sets
        try:
            result = _of_sets(*(s.in_scene(problem.size) for s in sets)) if sets else _of_functions(problem)
        except (TooCostlyError, ArithmeticError) as error:
            doubt(f"only one approximate fixed point is known ({error})")
            result = _one_point(problem, np.zeros(problem.dimension))
        if isinstance(result, FixedSet):
            w = result.x + result.u
            if length(problem.displacement(w)) > 1e-8 * (problem.size + length(w)):
                doubt("a step moves the fixed point that was found")
    return replace(result, doubts=problem.f.doubts | problem.g.doubts | found)


def _one_point(problem: Problem, w: Array) -> FixedSet:
    for _ in range(4):
        w = closer(problem, w)
    x = problem.f.prox(w)
    return FixedSet(Polyhedron.affine(x), Polyhedron.affine(w - x), x, w - x)


def _multipliers(f: Term, g: Term, x: Array) -> ConvexSet | None:
    """∂f(x) ∩ −∂g(x), for a minimiser x."""
    try:
        return f.subdifferential(x).meet(g.subdifferential(x).negated())
    except TooCostlyError:
        if min(f.smoothness, g.smoothness) == np.inf:
            raise
        return f.subdifferential(x) if f.smoothness < np.inf else g.subdifferential(x).negated()


def _gap(first: ConvexSet, second: ConvexSet) -> Array:
    """For sets that were found not to meet."""
    gap = first.gap(second)
    if first.piecewise and second.piecewise and negligible(length(gap), max(first.size, second.size)):
        doubt(NEARLY)  # polyhedra that miss each other have a gap
    return gap


def _interiors_meet(first: ConvexSet, second: ConvexSet, common: ConvexSet) -> bool:
    """For polyhedra: no wall of either holds all of their intersection."""
    if not isinstance(first, Polyhedron) or not isinstance(second, Polyhedron):
        return False
    x, basis = common.point(), common.affine_hull().basis
    return all(np.all(lengths(shape.A[shape.active(x)] @ basis.T) > 1e-6) for shape in (first, second))


def _of_sets(first: ConvexSet, second: ConvexSet) -> FixedSet | NoFixedSet:
    zero = np.zeros(first.dimension)
    common = first.meet(second)
    if common is None:
        return NoFixedSet(_gap(first, second), zero)
    x = common.point()
    multipliers = None
    if common.piecewise:  # a curved intersection has a point inside the round set, where no normal is
        if _interiors_meet(first, second, common):  # then only the affine hulls have normals in common
            across = (Polyhedron.affine(zero, shape.affine_hull().normals) for shape in (first, second))
            multipliers = next(across).meet(next(across))
        else:
            multipliers = _multipliers(first, second, x)
    if multipliers is None or (common.rank and not multipliers.piecewise):
        multipliers = Polyhedron.affine(zero)
    return FixedSet(common, multipliers, x, zero)


def _of_functions(problem: Problem) -> FixedSet | NoFixedSet:
    f, g = problem.f.in_scene(problem.size), problem.g.in_scene(problem.size)
    zero = np.zeros(problem.dimension)
    apart = not f.finite and not g.finite and f.domain().meet(g.domain()) is None
    infeasibility = _gap(f.domain(), g.domain()) if apart else None
    unboundedness = _unboundedness(problem)
    if infeasibility is not None or unboundedness is not None:
        gaps = [zero if gap is None else gap for gap in (infeasibility, unboundedness)]
        return NoFixedSet(gaps[0], gaps[1])
    function, solid = (f, g) if f.piecewise else (g, f)
    if problem.piecewise:
        x = _program(problem).solve(problem.size)[0][: problem.dimension]
    elif (free := _unconstrained_solutions(function, solid, problem.size)) is not None:
        x = free.point()
        normals = _multipliers(f, g, x) if free.piecewise else None
        return FixedSet(free, normals or Polyhedron.affine(zero), x, zero)
    else:
        x = minimiser(function, solid.domain())
    multipliers = _multipliers(f, g, x)
    if multipliers is None:
        doubt("the optimality condition could not be met to round-off")
        return _one_point(problem, x)
    u = multipliers.point()
    size = problem.size + length(x) + multipliers.size
    u = zero if length(u) <= ROUND_OFF * size else u
    solutions = f.minimisers(x, u).meet(g.minimisers(x, -u))
    if solutions is None:
        doubt("the set of minimisers could not be found to round-off")
    return FixedSet(solutions or Polyhedron.affine(x), multipliers, x, u)


def _program(problem: Problem) -> Program:
    n = problem.dimension
    first, second = problem.f.program(), problem.g.program()
    same = np.hstack([first.widened(np.eye(n)), -second.widened(np.eye(n))])
    return first.beside(second).subject_to(same, np.zeros(n))


def _unboundedness(problem: Problem) -> Array | None:
    """The gap between the domains of the dual problem, or None if they meet."""
    f, g = problem.f, problem.g
    if any(term.convexity or (not term.piecewise and isinstance(term.domain(), Ball)) for term in (f, g)):
        return None
    if problem.piecewise:
        slope = _program(problem).descent(problem.dimension)
        return slope if slope.any() else None
    slopes = f.slopes(), g.slopes().negated()
    return _gap(*slopes) if slopes[0].meet(slopes[1]) is None else None


def _unconstrained_solutions(function: Term, solid: Term, size: float) -> ConvexSet | None:
    """For a function and a round set: the function's own minimisers that lie in the set."""
    n, program = function.dimension, function.program()
    if not function.convexity and program.descent(n).any():
        return None
    return function.minimisers(program.solve(size)[0][:n], np.zeros(n)).meet(solid.domain())
