"""W̄ = X̄ + Ū (Proposition 1), or the gap vector where it is empty."""

from dataclasses import dataclass, replace

import numpy as np

from drviz.arrays import Array, length, lengths
from drviz.budget import checkpoint
from drviz.convex.ball import Ball
from drviz.convex.lifted import Program
from drviz.convex.linear import split_space
from drviz.convex.polyhedron import Polyhedron
from drviz.convex.term import ConvexSet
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
        if problem.sets:
            result = _of_sets(*(shape.in_scene(problem.size) for shape in problem.sets))
        else:
            result = _of_functions(problem)
    return replace(result, doubts=problem.f.doubts | problem.g.doubts | found)


def _gap(first: ConvexSet, second: ConvexSet) -> Array:
    """For sets that were found not to meet."""
    gap = first.gap(second)
    if first.piecewise and second.piecewise and negligible(length(gap), max(first.size, second.size)):
        doubt(NEARLY)  # polyhedra that miss each other have a gap
    return gap


def _of_sets(first: ConvexSet, second: ConvexSet) -> FixedSet | NoFixedSet:
    zero = np.zeros(first.dimension)
    common = first.meet(second)
    if common is None:
        return NoFixedSet(_gap(first, second), zero)
    x = common.point()
    multipliers = None
    if common.piecewise:  # a curved intersection has a point inside the round set, where no normal is
        multipliers = first.subdifferential(x).meet(second.subdifferential(x).negated())
    if multipliers is None or (common.rank and not multipliers.piecewise):
        multipliers = Polyhedron.affine(zero)
    return FixedSet(common, multipliers, x, zero)


def _of_functions(problem: Problem) -> FixedSet | NoFixedSet:
    f, g = problem.f.in_scene(problem.size), problem.g.in_scene(problem.size)
    zero = np.zeros(problem.dimension)
    domains = f.domain(), g.domain()
    infeasibility = _gap(*domains) if domains[0].meet(domains[1]) is None else None
    unboundedness = _unboundedness(problem)
    if infeasibility is not None or unboundedness is not None:
        gaps = [zero if gap is None else gap for gap in (infeasibility, unboundedness)]
        return NoFixedSet(gaps[0], gaps[1])
    if problem.piecewise:
        x = _program(problem).solve(problem.size)[0][: problem.dimension]
    elif (free := _unconstrained_solutions(problem)) is not None:
        x = free.point()
        normals = f.subdifferential(x).meet(g.subdifferential(x).negated()) if free.piecewise else None
        return FixedSet(free, normals or Polyhedron.affine(zero), x, zero)
    else:
        x = f.prox(_fixed_point(problem, zero))
    multipliers = f.subdifferential(x).meet(g.subdifferential(x).negated())
    if multipliers is None:
        doubt("the optimality condition could not be met to round-off")
        w = _fixed_point(problem, x)
        x = f.prox(w)
        multipliers = Polyhedron.affine(w - x)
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
    if any(term.convexity or isinstance(term.domain(), Ball) for term in (f, g)):
        return None
    if problem.piecewise:
        slope = _program(problem).descent(problem.dimension)
        return slope if slope.any() else None
    slopes = f.slopes(), g.slopes().negated()
    return _gap(*slopes) if slopes[0].meet(slopes[1]) is None else None


def _unconstrained_solutions(problem: Problem) -> ConvexSet | None:
    """For a function and a round set: the function's own minimisers that lie in the set."""
    function, solid = (problem.f, problem.g) if problem.f.piecewise else (problem.g, problem.f)
    zero = np.zeros(problem.dimension)
    if not function.convexity and function.program().descent(problem.dimension).any():
        return None
    x = function.program().solve(problem.size)[0][: problem.dimension]
    return function.minimisers(x, zero).meet(solid.domain())


def _fixed_point(problem: Problem, w: Array) -> Array:
    """Plain steps, which always converge, alternating with a root finder, which converges fast once near."""
    from scipy.optimize import least_squares

    for _ in range(40):
        for _ in range(25):
            w = w - problem.displacement(w)
        checkpoint()
        size = problem.size + length(w)

        def scaled(v: Array, size: float = size) -> Array:
            return problem.displacement(size * v) / size

        trial = least_squares(
            scaled, w / size, "3-point", xtol=1e-15, ftol=None, gtol=1e-30, method="dogbox", max_nfev=30
        ).x
        if length(scaled(trial)) < length(scaled(w / size)):
            w = size * trial
        if length(problem.displacement(w)) <= ROUND_OFF / 100 * size:
            return w
    doubt("no fixed point was found to round-off; the minimum may not be attained")
    return w
