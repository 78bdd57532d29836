"""H_tight, the smallest H for which dist(w, W̄) ≤ H·‖(I − F)w‖ holds on a neighbourhood of W̄.

W̄ is the set of fixed points of the Douglas–Rachford step F.

The `moduli` are the subtransversality constants S of the problem and its dual. A `Constant` is a value with a
status, such as "exact", and `witnessed` adds a point that attains it, or else marks it as an estimate.
`allowance` raises OverBudgetError once so many seconds are spent.
"""

from contextlib import suppress

import numpy as np

from drviz.analysis.constants.constant import BUDGET, SAMPLING, Constant, Status
from drviz.analysis.constants.largest_ratio import LargestRatio
from drviz.analysis.constants.subtransversality import require_cheap
from drviz.analysis.constants.witness import witnessed
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.core.arrays import Array, length, lengths
from drviz.core.budget import OverBudgetError, allowance, checkpoint
from drviz.core.doubt import doubts
from drviz.core.tolerance import NEARBY, TOLERANCE
from drviz.methods.problem import Problem, displacement_piece
from drviz.terms.abilities import tangent_cone
from drviz.terms.piecewise import as_piecewise
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.conditioning import are_well_conditioned
from drviz.terms.polyhedra.generator_hull import Facetless
from drviz.terms.polyhedra.polyhedron import Polyhedron


def tight_bound(problem: Problem, fixed: FixedSet, moduli: list[Constant]) -> Constant:
    """H_tight, exact for a piecewise problem within the time budget, and else a lower bound or estimate.

    The `moduli` are lower bounds on it too, and the largest is used if it is better.
    """
    worst = LargestRatio()
    status: Status = "exact"
    with doubts() as raised:
        try:
            with allowance(BUDGET):
                _search(problem, fixed, worst)
        except OverBudgetError:
            status = "lower-bound" if problem.sets else "estimate"
            with suppress(OverBudgetError), allowance(SAMPLING):
                status = _sample(problem, fixed, worst)
    if raised or not are_well_conditioned(*problem.sets or (problem.f, problem.g), fixed.primal, fixed.dual):
        status = "estimate"

    def ratio(points: Array) -> tuple[Array, Array]:
        """The numerator and the denominator of dist(w, W̄) / ‖(I − F)w‖ at each point."""
        return fixed.distance(points), lengths(problem.displacement(points))

    found = witnessed(Constant(worst.value, status), worst, problem.size, ratio, not problem.piecewise)
    status = found.status
    if status != "exact" and moduli and (best := max(moduli, key=lambda S: S.value)).value >= found.value:
        status = "exact" if best.value == np.inf else "estimate" if best.status == "estimate" else status
        return Constant(best.value, status, best.witness)
    return found if found.value or status == "exact" else Constant(0.0, "lower-bound")


def _search(problem: Problem, fixed: FixedSet, worst: LargestRatio) -> None:
    """Record in `worst` the exact largest ratio near W̄, or raise OverBudgetError if that is out of reach.

    Near a point of W̄ the maps are linear on cones, and the cones at its minimal faces cover the others.
    """
    if (
        not problem.piecewise
        or fixed.delicate
        or any(isinstance(part, Facetless) for part in (fixed.primal, fixed.dual))
    ):
        raise OverBudgetError
    if not isinstance(shape := fixed.shape, Polyhedron):
        raise OverBudgetError
    n = problem.dimension
    require_cheap(n, shape, *(part for part in problem.sets or () if isinstance(part, Polyhedron)))
    size = problem.size + length(fixed.x + fixed.u)
    f, g = problem.f.in_scene(size), problem.g.in_scene(size)
    for w in faces.generators(shape).vertices:
        checkpoint()
        numerators = [piece.complement() for piece in shape.tangent(w).pieces()]
        seconds = as_piecewise(g).pieces_near(2 * f.prox(w) - w)
        pairs = (
            displacement_piece(first, second)
            for first in as_piecewise(f).pieces_near(w)
            for second in seconds
        )
        worst.search(numerators, filter(None, pairs), w, np.eye(n))


def _sample(problem: Problem, fixed: FixedSet, worst: LargestRatio) -> Status:
    """Record in `worst` the ratios along seeded runs, which settle into the slowest directions."""
    base, reach = fixed.x + fixed.u, 1.0
    status: Status = "lower-bound"
    # A point about which both sets are cones, or None.
    corner = problem.apex
    if corner is None and problem.sets and problem.piecewise and isinstance(fixed.primal, Polyhedron):
        corner = faces.corner(fixed.primal)
    if problem.sets and corner is not None:
        # A ratio of the tangent cones is a ratio of the sets themselves, close enough to W̄.
        base = corner
        first, second = (tangent_cone(shape.in_scene(problem.size), base) for shape in problem.sets)
        problem = Problem(first, second)
        local = fixed_set(problem)
        if not isinstance(local, FixedSet) or local.doubts:
            return "estimate"
        fixed, centre = local, 0 * base
    elif problem.sets:
        return status
    else:
        status, centre, reach = "estimate", base, NEARBY * (problem.size + length(base) or 1.0)
    w = centre + reach * np.random.default_rng(0).normal(size=(200 if len(base) <= 3 else 6, len(base)))
    for _ in range(6):
        checkpoint()
        above, below, far = fixed.distance(w), lengths(problem.displacement(w)), lengths(w - centre)
        trusted = below > 1e3 * TOLERANCE * reach + TOLERANCE * length(centre)
        above, below, far = above[trusted], below[trusted], far[trusted]
        worst.offer(above / far, below / far, (w - centre)[trusted] / far[:, None], base)
        for _ in range(2 if len(base) <= 3 else 12):
            w = w - problem.displacement(w)
    return status
