"""The primal solutions x and dual solutions u of min f + g, where f or g is not a set.

Together they give W̄, the fixed points of the Douglas–Rachford step. If there are none, the gaps between the
domains of the primal and of the dual problem are found instead.
The shadows of w are the two proxes of a step from it. `blur` is the size of the numbers whose round-off is in
x and u. `doubt` notes that floating point could not settle a decision.

A term's `convexity` and `smoothness` are its μ and L, `in_scene` gives it the tolerance of a scene of that
size, and `program_of` states it as a quadratic program. `problem.displacement(w)` is w less its next iterate.
"""

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.fixed_set.two_sets import gap_between
from drviz.core.arrays import Array, length, unit
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.doubt import doubt
from drviz.core.tolerance import EPSILON, FAR, LAST_BITS, NOISE, ROUND_OFF, sign
from drviz.methods.problem import Problem
from drviz.terms.abilities import (
    apexes_of,
    intersection,
    minimisers_of,
    polar_cone,
    slopes_of,
    subdifferential_of,
)
from drviz.terms.derived.image import Image
from drviz.terms.functions.p_norms import EuclideanNorm
from drviz.terms.piecewise import program_of
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.solid import RoundSet
from drviz.terms.term import ClosedSet, NotOfferedError, Term


def minimiser(function: Term, solid: RoundSet) -> tuple[Array, Array]:
    """A minimiser and a normal of the set there, for a function that has no minimiser of its own inside.

    The function is rescaled as the search goes, since steps are slow where x and u differ much in size.
    """
    w = centre = solid.centre()
    if apexes_of(solid) is not None and function.domain().contains(centre):
        slopes = subdifferential_of(function, centre)
        if intersection(slopes, polar_cone(solid).negated()) is not None:
            return centre, 0 * centre
    reach = 0.0
    for _ in range(40):
        problem = Problem(solid, function)
        w = _closer(problem, w)
        x, y = problem.shadows(w)
        if length(x - y) <= ROUND_OFF / 100 * (problem.size + length(w)):
            return x, w - x
        reach, push = max(reach, length(x - centre), length(y - centre)), length(w - x) + length(x - y)
        factor = float(np.clip((reach or solid.size or push) / push, 1e-3, 1e3))
        if not 0.2 < factor < 5:
            function, w = function.scaled(factor), x + factor * (w - x)
    doubt("no fixed point was found to round-off; the minimum may not be attained")
    return x, 0 * x


def _closer(problem: Problem, w: Array) -> Array:
    """A point closer to W̄, by plain steps, which always converge, and then a fast root finder."""
    from scipy.optimize import least_squares

    for _ in range(25):
        w = w - problem.displacement(w)
    move, leap = problem.displacement(w), 1.0
    while leap < 1e6 and length(problem.displacement(w - 2 * leap * move) - move) < length(move) / 100:
        leap *= 2  # the steps are walking in a straight line
    w = w - leap * move
    checkpoint()
    size = problem.size + length(w) or 1.0

    def scaled(v: Array) -> Array:
        """Magnified, so that a small gradient stops the search only at a root."""
        return 1e8 * problem.displacement(size * v) / size

    trial: Array = least_squares(
        scaled, w / size, "3-point", xtol=LAST_BITS, ftol=None, gtol=EPSILON, method="dogbox", max_nfev=30
    ).x
    return size * trial if length(scaled(trial)) < 0.9 * length(scaled(w / size)) else w


def of_functions(problem: Problem) -> FixedSet | NoFixedSet:
    """The fixed set W̄ where at least one term is a function, or the gaps if W̄ is empty."""
    f, g = problem.f.in_scene(problem.size), problem.g.in_scene(problem.size)
    for side, term in enumerate((f, g)):
        if isinstance(term.underlying, EuclideanNorm):
            return _with_euclidean_norm(problem, side)
    if cause := f.underlying.too_costly or g.underlying.too_costly:
        raise OverBudgetError(cause)
    zero = np.zeros(problem.dimension)
    infeasibility = None if f.finite or g.finite else gap_between(f.domain(), g.domain())
    unboundedness = _unboundedness(problem)
    if infeasibility is not None or unboundedness is not None:
        gaps = [zero if gap is None else gap for gap in (infeasibility, unboundedness)]
        return NoFixedSet(gaps[0], gaps[1])
    if problem.piecewise:
        return _of_piecewise(f, g, problem.size)
    function, other = (f, g) if f.piecewise else (g, f)
    if not (function.piecewise and other.indicator and isinstance(solid := other.domain(), RoundSet)):
        raise NotOfferedError
    if (free := _unconstrained_solutions(function, solid, problem.size)) is not None:
        x = free.point()
        f, g = (term.in_scene(free.size) for term in (f, g))
        normals = _multipliers(f, g, x) if free.piecewise else None
        return FixedSet(free, normals or Polyhedron.affine(zero), x, zero)
    x, push = minimiser(function, solid)
    size = problem.size + length(x) + length(x - function.prox(x))
    f, g = f.in_scene(size), g.in_scene(size)
    first, second = (
        subdifferential_of(term, x) if term.piecewise else solid.in_scene(size).normals_along(x, push)
        for term in (f, g)
    )
    if (multipliers := intersection(first, second.negated())) is None:
        raise ArithmeticError("the optimality condition could not be met to round-off")
    u = multipliers.point()
    u = zero if length(u) <= ROUND_OFF * (size + multipliers.size) else u
    return FixedSet(_solutions(f, g, x, u, problem.size), multipliers, x, u, blur=size)


def _with_euclidean_norm(problem: Problem, side: int) -> FixedSet | NoFixedSet:
    """W̄ where the term at this index is a Euclidean norm, which is smooth except at its centre."""
    term, other = problem.terms[side], problem.terms[1 - side].in_scene(problem.size)
    norm = term.underlying
    assert isinstance(norm, EuclideanNorm)
    if isinstance(term, Image):  # its matrix keeps all angles
        norm = EuclideanNorm(term.matrix @ norm.center + term.shift, norm.weight / term.stretch)
    x, weight, zero = norm.center, norm.weight, np.zeros(problem.dimension)
    other = other.domain().in_scene(problem.size) if other.indicator else other
    slopes: ClosedSet | None = None  # the norm's part of the dual solutions
    if other.finite or other.domain().contains(x):
        pulls = subdifferential_of(other, x).negated()
        if (beyond := sign(length(u := pulls.point()) - weight, weight)) <= 0:
            slopes = norm.slopes().crossed_by(pulls) if beyond else Polyhedron.affine(u)
    if slopes is None:
        gentlest = zero if other.bounded_below or other.convexity else slopes_of(other).point()
        if (beyond := sign(length(gentlest) - weight, weight)) > 0:
            gap = gentlest - weight * unit(gentlest)
            return NoFixedSet(zero, gap)
        if not beyond:
            raise ArithmeticError("the sum levels off far away, and its minimum may not be attained")
        x = other.prox(x) if other.indicator else norm.minimiser_with(other)
        slopes = Polyhedron.affine(u := weight * unit(x - norm.center))
    size = problem.size + length(x)
    if other.indicator or other.convexity or sign(length(u) - weight, weight):
        solutions: ClosedSet = Polyhedron.affine(x, size=size)
    else:
        solutions = _solutions(norm, other.in_scene(size), x, u, size)
    return FixedSet(solutions, slopes.negated() if side else slopes, x, -u if side else u, blur=size)


def _of_piecewise(f: Term, g: Term, size: float) -> FixedSet:
    """W̄ for two piecewise linear-quadratic terms.

    One quadratic program gives x and u, and mostly shows them to be unique. If not, their sets are built.
    """
    n, first, second = f.dimension, program_of(f), program_of(g)
    both = first.plus(second, n)
    found = both.solve(size)
    x, own, rows = found.v[:n], len(first.c), len(first.b)
    parts = (first, found.v[:own], slice(rows)), (second, np.append(x, found.v[own:]), slice(rows, None))
    (u, above), (v, below) = (
        (part.gradient(at, found.slopes[mine])[0], part.gradient(at, found.slope_sizes[mine])[1])
        for part, at, mine in parts
    )
    sizes = np.minimum(above[:n], below[:n])
    u = np.where(above[:n] <= below[:n], u[:n], -v[:n])  # each entry from the term that cancels less
    u[np.abs(u) <= NOISE * sizes] = 0
    blur, slopes = found.blur, found.slopes
    f, g = (term.in_scene(length(x) + blur) for term in (f, g))
    multipliers: ClosedSet | None = Polyhedron.affine(u)
    if min(f.smoothness, g.smoothness) == np.inf and not found.has_unique_slopes():
        multipliers = _multipliers(f, g, x)
        # The solver's u may be a far corner of them, and that would blur every length.
        u, slopes = u if multipliers is None else multipliers.point(), np.where(found.at_kinks, 0.0, slopes)
        sizes = both.gradient(found.v, slopes)[1]
        u = u * (length(u) > ROUND_OFF * (length(sizes) + (multipliers.size if multipliers else 0.0)))
    if multipliers is None:
        doubt("the set of dual solutions could not be found to round-off")
    only = f.convexity or g.convexity or found.has_unique_minimiser(n)
    solutions = Polyhedron.affine(x) if only else _solutions(f, g, x, u, size)
    x = solutions.prox(x) if solutions.delicate else x  # the rows of a sliver let the solver past its tip
    blur += (length(sizes) + length(np.abs(slopes) @ np.abs(both.A[:, :n]))) / 100
    return FixedSet(solutions, multipliers or Polyhedron.affine(u), x, u, blur=blur)


def _multipliers(f: Term, g: Term, x: Array) -> ClosedSet | None:
    """∂f(x) ∩ −∂g(x), for a minimiser x."""
    return intersection(subdifferential_of(f, x), subdifferential_of(g, x).negated())


def _solutions(f: Term, g: Term, x: Array, u: Array, size: float) -> ClosedSet:
    """The set X̄ of all minimisers, from one minimiser x and a dual solution u."""
    # Only the direction of u matters to a set, which would take a short one at a far x for round-off.
    pushes = ((unit(u) * (term.size + length(x) or 1.0) if term.indicator else u) for term in (f, g))
    first, second = minimisers_of(f, x, next(pushes)), minimisers_of(g, x, -next(pushes))
    found = intersection(first, second)
    far_bound = any(isinstance(term, Polyhedron) and term.exact_faces for term in (f, g))
    if found is None or (far_bound and found not in (first, second) and length(x) > FAR * size > 0):
        doubt("the set of minimisers could not be found to round-off")
    return found or Polyhedron.affine(x)


def _unboundedness(problem: Problem) -> Array | None:
    """The gap between the domains of the dual problem, or None if they meet."""
    f, g = problem.f, problem.g
    if any(term.convexity or (not term.piecewise and term.domain().bounded) for term in (f, g)):
        return None
    if problem.piecewise:
        if f.bounded_below and g.bounded_below:
            return None
        slope = program_of(f).plus(program_of(g), f.dimension).descent(f.dimension)
        return slope if slope.any() else None
    return gap_between(slopes_of(f), slopes_of(g).negated())


def _unconstrained_solutions(function: Term, solid: RoundSet, size: float) -> ClosedSet | None:
    """The function's unconstrained minimisers that lie in the round set, or None if there are none."""
    n, program = function.dimension, program_of(function)
    if not function.convexity and not function.bounded_below and program.descent(n).any():
        return None
    found = program.solve(size)
    return intersection(minimisers_of(function.in_scene(found.blur), found.v[:n], np.zeros(n)), solid)
