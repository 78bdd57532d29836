"""A minimiser of a function over a round set, where no quadratic program gives one."""

import numpy as np

from drviz.arrays import Array, length
from drviz.budget import checkpoint
from drviz.doubt import doubt
from drviz.solve.problem import Problem
from drviz.terms.abilities import apexes_of, intersection, polar_cone, subdifferential_of
from drviz.terms.round.solid import RoundSet
from drviz.terms.term import Term
from drviz.tolerance import EPSILON, LAST_BITS, ROUND_OFF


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
