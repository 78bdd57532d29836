"""The subtransversality modulus S(B|A), the supremum of dist(x, A ∩ B) / dist(x, B) over x in A.

A set is `piecewise` if its projection is piecewise affine. A witness is a point that attains the ratio. A
doubt is a note that floating point could not settle a decision.

A `Constant` is a value with a status, such as "exact", and `witnessed` adds its witness, or else marks it as
an estimate. `allowance` raises OverBudgetError once so many seconds are spent. A `Facetless` set is a
polyhedron whose faces are not listed.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from drviz.analysis.constants.constant import BUDGET, SAMPLING, Constant, Status, Witness
from drviz.analysis.constants.largest_ratio import LargestRatio
from drviz.analysis.constants.witness import Ratio, witnessed
from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.budget import OverBudgetError, allowance, checkpoint
from drviz.core.doubt import doubts
from drviz.core.tolerance import NEARLY_TANGENT, NOISE, ROUND_OFF, TINY, TOLERANCE
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.abilities import tangent_cone
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.conditioning import are_well_conditioned
from drviz.terms.polyhedra.generator_hull import Facetless
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round import critical_points
from drviz.terms.term import ClosedSet, NotOfferedError

_TANGENT = 1 / ROUND_OFF  # a larger ratio divides by round-off


def modulus(A: ClosedSet, B: ClosedSet, common: ClosedSet) -> Constant:
    """S(B|A), where `common` is A ∩ B. If the sets offer no way to find it, a lower bound from samples."""
    try:
        return _modulus(A, B, common)
    except NotOfferedError:
        return _sampled_lower_bound(Constant(0.0), partial(_ratio_parts, A, B, common), A, B, common)
    except ArithmeticError:
        return Constant(0.0, "lower-bound")


def _ratio_parts(A: ClosedSet, B: ClosedSet, common: ClosedSet, points: Array) -> tuple[Array, Array]:
    """The numerator and denominator of the ratio, at each point's projection on A."""
    x = A.prox(points)
    return common.distance(x), B.distance(x)


def _modulus(A: ClosedSet, B: ClosedSet, common: ClosedSet) -> Constant:
    """S(B|A) from tangent cones. Since dist(·, B) is convex, the supremum is approached next to A ∩ B."""
    if isinstance(A, Facetless) or isinstance(B, Facetless):
        raise NotOfferedError
    size = max(A.extent, B.extent)
    A, B, common = A.in_scene(size), B.in_scene(size), common.in_scene(size)
    curved, worst = not (A.piecewise and B.piecewise), LargestRatio()
    with doubts() as raised:
        if curved and critical_points.is_subset(A, B):
            return Constant(0.0)
        if curved and not common.piecewise and critical_points.tangent_at_infinity(A, B):
            return Constant(np.inf)
        try:
            with allowance(BUDGET):
                status = _search(A, B, common, worst)
        except OverBudgetError:
            status = "lower-bound"
            _sample(A, B, common, worst)
    value = max(worst.value, 1.0) if worst.value else 0.0
    if curved and value > NEARLY_TANGENT:
        value, status = (np.inf, "exact") if value > _TANGENT else (value, "estimate")
    ratio = partial(_ratio_parts, A, B, common)
    found = witnessed(Constant(value, status), worst, size, ratio, curved)
    if found.witness is not None:
        found = replace(found, witness=Witness(found.witness.base, A.prox(found.witness.point)))
    if not curved and (raised or found.status == "estimate" or not are_well_conditioned(A, B)):
        return _sampled_lower_bound(found, ratio, A, B, common)
    return found.doubted() if raised else found


def _search(A: ClosedSet, B: ClosedSet, common: ClosedSet, worst: LargestRatio) -> Status:
    """Record in `worst` the ratios at the critical points of A ∩ B, and return the result's status."""
    status: Status = "exact"
    if isinstance(A, Polyhedron) and isinstance(B, Polyhedron) and isinstance(common, Polyhedron):
        require_cheap(A.dimension, B, common)
        points = faces.generators(common).vertices
    else:
        points, enough = critical_points.critical_points(A, B, common)
        status = "exact" if enough else "estimate"
        worst.value = 1 - 10 * ROUND_OFF
    for x in points:
        checkpoint()
        inside = min(A.excess(x), B.excess(x)) < -10 * TOLERANCE * (A.slack(x) + B.size)
        if not inside or worst.base is None:  # inside either set, the ratio is 1 at most
            _search_tangent_cones(x, tangent_cone(A, x), tangent_cone(B, x), tangent_cone(common, x), worst)
    return status


def _sampled_lower_bound(
    found: Constant, ratio: Ratio, A: ClosedSet, B: ClosedSet, common: ClosedSet
) -> Constant:
    """A lower bound for when the search cannot be trusted: the best sampled ratio, less its round-off."""
    worst = LargestRatio()
    _sample(A, B, common, worst)
    places = [] if found.witness is None else [found.witness.point]
    if worst.base is not None and worst.direction is not None:
        places += list(worst.base + np.outer((common.size or 1.0) * 0.1 ** np.arange(4), worst.direction))
    if not places:
        return Constant(0.0, "lower-bound")
    points = A.prox(np.array(places))
    (above, below), noise = ratio(points), NOISE * (common.size + lengths(points))
    ratios = np.maximum(above - noise, 0) / np.maximum(below + noise, TINY)
    best = points[ratios.argmax()]
    return Constant(
        float(ratios.max()), "lower-bound", Witness(common.prox(best), best) if ratios.any() else None
    )


def require_cheap(dimension: int, *shapes: Polyhedron) -> None:
    """Raise OverBudgetError at once if the polyhedra have too many faces to search, as happens beyond 3D."""
    walls = sum(len(shape.b) for shape in shapes)
    if dimension > 3 and walls > (16 if dimension <= 6 else 2):
        raise OverBudgetError


def _search_tangent_cones(x: Array, TA: ClosedSet, TB: ClosedSet, TX: ClosedSet, worst: LargestRatio) -> None:
    """Record in `worst` the largest ratio for TA, TB and TX, the tangent cones of A, B and A ∩ B at x."""
    if isinstance(TA, Polyhedron) and isinstance(TB, Polyhedron) and isinstance(TX, Polyhedron):
        if TA.rank and (len(TB.b) or len(TB.normals)):
            away = [piece.complement() for piece in TB.pieces()]
            within = (Piece(p.M, p.q, np.vstack([p.C, TA.A]), np.append(p.d, TA.b)) for p in away)
            worst.search([piece.complement() for piece in TX.pieces()], within, x, TA.basis)
    else:
        directions = critical_points.critical_directions(TA, TB)
        worst.offer(TX.distance(directions), TB.distance(directions), directions, x)
        # The sets may cross most sharply on a curve that runs into the apex.
        for ray in unit(critical_points.critical_points(TA, TB, TX)[0]):
            if ray.any():
                _search_tangent_cones(
                    x + (length(x) / 100 or 1.0) * ray,
                    tangent_cone(TA, ray),
                    tangent_cone(TB, ray),
                    tangent_cone(TX, ray),
                    worst,
                )


def _sample(A: ClosedSet, B: ClosedSet, common: ClosedSet, worst: LargestRatio) -> None:
    """Record in `worst` the ratios along alternating projections, for as long as the allowance lasts."""
    with suppress(OverBudgetError), allowance(SAMPLING):
        _alternate(A, B, common, worst)


def _alternate(A: ClosedSet, B: ClosedSet, common: ClosedSet, worst: LargestRatio) -> None:
    """Record in `worst` the ratios along alternating projections, which settle where the ratio is large."""
    size = max(A.extent, B.extent) or 1.0
    x = A.prox(common.point() + size * np.random.default_rng(0).normal(size=(8, A.dimension)))
    for _ in range(6):
        bases = common.prox(x)
        for point, base, below in zip(x, bases, B.distance(x), strict=True):
            if below > 1e3 * TOLERANCE * size:
                reach = lengths(point - base)
                worst.offer(np.ones(1), below[None] / reach, (point - base)[None] / reach, base)
        for _ in range(4):
            x = A.prox(B.prox(x))
