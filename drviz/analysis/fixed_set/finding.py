"""Finding W̄, the fixed points of the Douglas–Rachford step, and checking what was found.

W̄ is made of the primal solutions X̄ and the dual solutions Ū. It is sought in floating point, and again in
long decimals (high precision) where that may not be enough. For three or more sets, their intersection is
found instead.
A term is one set or function of the problem, and `problem.more` holds any sets after the first two.

`problem.primal` is set only on a dual problem, and is the problem that it is the dual of. A `FixedSet` takes
X̄, Ū and a point of each; its `rank` is its dimension, and its `blur` is the size of further numbers whose
round-off is in it. A `NoFixedSet` says that W̄ is empty.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from drviz.analysis.fixed_set.long_decimals import in_long_decimals
from drviz.analysis.fixed_set.minimising import of_functions
from drviz.analysis.fixed_set.solutions import AnyFixedSet, FixedSet, NoFixedSet, UnknownFixedSet
from drviz.analysis.fixed_set.two_sets import of_sets
from drviz.core import limits
from drviz.core.arrays import Array, length, lengths, longest, unit
from drviz.core.budget import OverBudgetError
from drviz.core.doubt import ILL_CONDITIONED, doubt, doubts
from drviz.core.memo import remembered
from drviz.core.tolerance import FAR, FIXED_POINT_RESIDUAL, LOOSE, REMOTE, TOLERANCE
from drviz.methods.problem import Problem
from drviz.terms.abilities import intersection, subdifferential_of
from drviz.terms.derived.product_set import Product, Repeated
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.cutting_planes import RoundIntersection, project_by_cutting_planes
from drviz.terms.round.solid import RoundSet
from drviz.terms.term import ClosedSet, NotOfferedError

DISJOINT = UnknownFixedSet("The sets have no point in common.", disjoint=True)


def of_many(sets: list[ClosedSet], size: float) -> AnyFixedSet:
    """The intersection of many sets, as the primal part of a fixed set. The dual part means nothing."""
    sets = [shape.in_scene(size) for shape in sets]
    solids = [shape for shape in sets if isinstance(shape, RoundSet)]
    flats = [shape for shape in sets if isinstance(shape, Polyhedron)]
    if len(solids) + len(flats) < len(sets):
        raise NotOfferedError
    common: ClosedSet | None = flats[0] if flats else Polyhedron.whole_space(sets[0].dimension)
    for shape in flats[1:]:
        common = common and _common(common, shape)
    if isinstance(common, Polyhedron) and solids:
        common = _with_round_sets(common, solids)
    if common is None:
        return DISJOINT
    x = common.point()
    if max(shape.distance(x) for shape in sets) > FIXED_POINT_RESIDUAL * (size + common.slack(x)):
        doubt("the common point that was found is not in every set")
    return FixedSet(common, Polyhedron.affine(0 * x), x, 0 * x)


def _common(first: ClosedSet, second: ClosedSet) -> ClosedSet | None:
    """The intersection of two sets, or None if they do not meet."""
    found = of_sets(first, second)
    return found.primal if isinstance(found, FixedSet) else None


def _with_round_sets(flat: Polyhedron, solids: list[RoundSet]) -> ClosedSet | None:
    """The intersection of a polyhedron and round sets, or None if it is empty.

    Any two that meet in a polyhedron, such as a point of contact, are replaced by it first.
    """
    for index, solid in enumerate(solids):
        rest = solids[:index] + solids[index + 1 :]
        common = _common(flat, solid)
        if common is None or not rest:
            return common
        if isinstance(common, Polyhedron):
            return _with_round_sets(common, rest)
    for index, solid in enumerate(solids):
        for other in solids[:index]:
            if (common := _common(other, solid)) is None:
                return None
            if isinstance(common, Polyhedron):
                within = _common(flat, common)
                rest = [each for each in solids if each not in (solid, other)]
                return _with_round_sets(within, rest) if rest and isinstance(within, Polyhedron) else within
    size, start = max(flat.size, *(solid.extent for solid in solids)) or 1.0, flat.point()
    if project_by_cutting_planes(solids, flat, start, 100 * TOLERANCE * size) is not None:
        return RoundIntersection(solids, flat)
    if project_by_cutting_planes(solids, flat, start, -100 * TOLERANCE * size) is None:
        return None
    raise ArithmeticError("several round sets touch, or nearly")


def in_product(diagonal: ClosedSet, product: Product) -> AnyFixedSet:
    """W̄ in the product space: X̄ is the common points, repeated, and Ū their normals that sum to zero."""
    count = len(product.factors)
    found = of_many(list(product.factors), product.size)
    if not isinstance(found, FixedSet):
        return found
    x = np.tile(found.x, count)
    normals = intersection(subdifferential_of(diagonal, x), subdifferential_of(product, x).negated())
    assert normals is not None
    return FixedSet(Repeated(found.primal, count), normals, x, 0 * x)


@remembered
def fixed_set(problem: Problem) -> AnyFixedSet:
    """The problem's fixed set W̄: known, empty or not known, with any doubts (numerical close calls)."""
    if problem.primal is not None:
        known = fixed_set(problem.primal)
        if isinstance(known, FixedSet):
            return replace(known, primal=known.dual, dual=known.primal, x=known.u, u=known.x)
        if isinstance(known, NoFixedSet):
            return NoFixedSet(known.unboundedness, known.infeasibility, known.doubts)
        return known
    if not problem.convex:
        return UnknownFixedSet("$W̄$ is only found for convex sets and functions.")
    built = frozenset().union(*(term.doubts for term in problem.terms))
    result = _checked(_find_by_kind, problem, built)
    if not _needs_long_decimals(problem, result):
        return result
    precise = _checked(in_long_decimals, problem, built - {ILL_CONDITIONED})
    if isinstance(precise, UnknownFixedSet):
        return result
    if isinstance(result, UnknownFixedSet) or result.doubts:
        return precise
    return result if _agree(result, precise, problem.size) else precise


def _checked(find: Callable[[Problem], AnyFixedSet], problem: Problem, built: frozenset[str]) -> AnyFixedSet:
    """Call `find` and check its answer, adding its doubts to `built`, those from building the terms."""
    with doubts() as found, np.errstate(over="raise"):
        try:
            result = find(problem)
            if isinstance(result, FixedSet) and max(length(result.x), length(result.u)) > limits.FURTHEST:
                return UnknownFixedSet(f"$W̄$ is further away than the limit of {limits.FURTHEST:g}.")
            if isinstance(result, FixedSet) and not problem.more and not _is_fixed(problem, result):
                doubt("a step moves the fixed point that was found")
        except NotOfferedError:
            return UnknownFixedSet("drviz has no method to find $W̄$ for this pair.")
        except (FloatingPointError, OverflowError):
            return UnknownFixedSet("The search for $W̄$ met numbers that are too large for floating point.")
        except (OverBudgetError, ArithmeticError, np.linalg.LinAlgError) as error:
            return UnknownFixedSet(f"The search for $W̄$ failed: {str(error) or 'it is too costly'}.")
    return replace(result, doubts=built | found)


def _needs_long_decimals(problem: Problem, result: AnyFixedSet) -> bool:
    """Whether a floating-point result should be sought again in high precision."""
    if problem.more or not problem.piecewise or any(term.underlying.too_costly for term in problem.terms):
        return False
    if all(
        isinstance(term, Polyhedron) and term.can_be_exact and not term.badly_scaled for term in problem.terms
    ):
        return False  # they were settled in fractions, if there was any need
    unsure = bool(result.doubts) or isinstance(result, UnknownFixedSet)
    return unsure or any(term.badly_scaled for term in problem.terms)


def _agree(rough: FixedSet | NoFixedSet, precise: FixedSet | NoFixedSet, size: float) -> bool:
    """Whether floating point found the same W̄ as long decimals. Its sets are then the quicker to use."""
    if isinstance(rough, NoFixedSet) and isinstance(precise, NoFixedSet):
        return length(rough.gap - precise.gap) <= LOOSE * length(precise.gap)
    if isinstance(rough, NoFixedSet) or isinstance(precise, NoFixedSet):
        return False
    w = precise.x + precise.u
    if rough.rank != precise.rank or rough.blur > REMOTE * (size + length(w)):
        return False
    reach = length(w) or 1.0
    around = np.vstack([0 * w, w + reach * _probe_directions(len(w))])
    with doubts() as raised:
        apart = longest(rough.project(around) - precise.project(around))
    return not raised and apart <= TOLERANCE * reach


def _find_by_kind(problem: Problem) -> AnyFixedSet:
    """W̄ in floating point, by the routine that suits the kinds of terms."""
    if problem.more:
        return of_many([term.domain() for term in problem.terms], problem.size)
    if isinstance(problem.g, Product):
        return in_product(problem.f.domain(), problem.g)
    sets = problem.sets
    return of_sets(*(s.in_scene(problem.size) for s in sets)) if sets else of_functions(problem)


def is_too_coarse(problem: Problem, fixed: AnyFixedSet, start: Array) -> bool:
    """Whether W̄ was decided at a scale far beyond the run's own, at which it does not hold up."""
    if (
        not isinstance(fixed, FixedSet)
        or problem.more
        or not 0 < FAR * length(start) < problem.size + fixed.blur
    ):
        return False
    nearest = fixed.project(start)
    own = length(start) + length(nearest)
    return (
        TOLERANCE * (problem.size + fixed.blur) > own / 100
        or length(problem.displacement(nearest)) > LOOSE * REMOTE * own
    )


@cache
def _probe_directions(n: int) -> Array:
    """Four fixed unit directions in ℝⁿ, in opposite pairs, for probing W̄."""
    aside = unit(np.random.default_rng(0).normal(size=(2, n)))
    return np.vstack([aside, -aside])


def _is_fixed(problem: Problem, fixed: FixedSet) -> bool:
    """Whether a step fixes the point that was found, and the projections on W̄ of a few points around it."""
    w = (fixed.x + fixed.u)[None]
    size = problem.size + length(w[0]) + fixed.blur / 100
    if fixed.rank:
        size = size or 1.0
        w = np.concatenate([w, fixed.project(w + 2 * size * _probe_directions(problem.dimension))])
    return bool(lengths(problem.displacement(w)).max() <= FIXED_POINT_RESIDUAL * size)
