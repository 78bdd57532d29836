"""Finding W̄, and checking what was found against the terms themselves."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from drviz import limits
from drviz.analysis.fixed_set.long_decimals import in_long_decimals
from drviz.analysis.fixed_set.many_sets import in_product, of_many
from drviz.analysis.fixed_set.meeting import of_sets
from drviz.analysis.fixed_set.minimising import of_functions
from drviz.analysis.fixed_set.solutions import AnyFixedSet, FixedSet, NoFixedSet, UnknownFixedSet
from drviz.arrays import Array, length, lengths, longest, unit
from drviz.budget import OverBudgetError
from drviz.doubt import ILL_CONDITIONED, doubt, doubts
from drviz.memo import remembered
from drviz.solve.problem import Problem
from drviz.terms.derived.product import Product
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import NotOfferedError
from drviz.tolerance import FAR, FIXED_POINT_RESIDUAL, LOOSE, REMOTE, TOLERANCE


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
    if problem.more or not problem.piecewise:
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
