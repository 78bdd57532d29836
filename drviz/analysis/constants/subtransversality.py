"""S(B|A), the supremum of dist(x, A ∩ B) / dist(x, B) over x in A."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from drviz.analysis.constants.constant import BUDGET, SAMPLING, Constant, Status, Witness
from drviz.analysis.constants.witness import Ratio, witnessed
from drviz.analysis.constants.worst_direction import Worst
from drviz.arrays import Array, length, lengths, unit
from drviz.budget import OverBudgetError, allowance, checkpoint
from drviz.doubt import doubts
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.abilities import tangent_cone
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.clearness import are_clear
from drviz.terms.polyhedra.generated import Facetless
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round import crossings
from drviz.terms.term import ClosedSet, NotOfferedError
from drviz.tolerance import NEARLY_TANGENT, NOISE, ROUND_OFF, TINY, TOLERANCE

_TANGENT = 1 / ROUND_OFF  # a larger ratio divides by round-off


def modulus(A: ClosedSet, B: ClosedSet, common: ClosedSet) -> Constant:
    """Where the sets offer no way to find it, what a sample of points shows it to be at least."""
    try:
        return _modulus(A, B, common)
    except NotOfferedError:
        return _seen(Constant(0.0), partial(_lengths, A, B, common), A, B, common)
    except ArithmeticError:
        return Constant(0.0, "lower-bound")


def _lengths(A: ClosedSet, B: ClosedSet, common: ClosedSet, points: Array) -> tuple[Array, Array]:
    x = A.prox(points)
    return common.distance(x), B.distance(x)


def _modulus(A: ClosedSet, B: ClosedSet, common: ClosedSet) -> Constant:
    """Since dist(·, B) is convex, the supremum is approached next to A ∩ B, where tangent cones decide it."""
    if isinstance(A, Facetless) or isinstance(B, Facetless):
        raise NotOfferedError
    size = max(A.extent, B.extent)
    A, B, common = A.in_scene(size), B.in_scene(size), common.in_scene(size)
    curved, worst = not (A.piecewise and B.piecewise), Worst()
    with doubts() as raised:
        if curved and crossings.is_subset(A, B):
            return Constant(0.0)
        if curved and not common.piecewise and crossings.pinched_far_out(A, B):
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
    ratio = partial(_lengths, A, B, common)
    found = witnessed(Constant(value, status), worst, size, ratio, curved)
    if found.witness is not None:
        found = replace(found, witness=Witness(found.witness.base, A.prox(found.witness.point)))
    if not curved and (raised or found.status == "estimate" or not are_clear(A, B)):
        return _seen(found, ratio, A, B, common)
    return found.doubted() if raised else found


def _search(A: ClosedSet, B: ClosedSet, common: ClosedSet, worst: Worst) -> Status:
    status: Status = "exact"
    if isinstance(A, Polyhedron) and isinstance(B, Polyhedron) and isinstance(common, Polyhedron):
        require_cheap(A.dimension, B, common)
        points = faces.generators(common).vertices
    else:
        points, enough = crossings.critical_points(A, B, common)
        status = "exact" if enough else "estimate"
        worst.value = 1 - 10 * ROUND_OFF
    for x in points:
        checkpoint()
        inside = min(A.excess(x), B.excess(x)) < -10 * TOLERANCE * (A.slack(x) + B.size)
        if not inside or worst.base is None:  # inside either set, the ratio is 1 at most
            _at(x, tangent_cone(A, x), tangent_cone(B, x), tangent_cone(common, x), worst)
    return status


def _seen(found: Constant, ratio: Ratio, A: ClosedSet, B: ClosedSet, common: ClosedSet) -> Constant:
    """Where the search cannot be trusted, any ratio, less its round-off, is still a lower bound."""
    worst = Worst()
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
    """Beyond 3D the number of faces explodes; do not spend a budget that cannot suffice."""
    walls = sum(len(shape.b) for shape in shapes)
    if dimension > 3 and walls > (16 if dimension <= 6 else 2):
        raise OverBudgetError


def _at(x: Array, TA: ClosedSet, TB: ClosedSet, TX: ClosedSet, worst: Worst) -> None:
    if isinstance(TA, Polyhedron) and isinstance(TB, Polyhedron) and isinstance(TX, Polyhedron):
        if TA.rank and (len(TB.b) or len(TB.normals)):
            away = [piece.complement() for piece in TB.pieces()]
            within = (Piece(p.M, p.q, np.vstack([p.C, TA.A]), np.append(p.d, TA.b)) for p in away)
            worst.search([piece.complement() for piece in TX.pieces()], within, x, TA.basis)
    else:
        directions = crossings.critical_directions(TA, TB)
        worst.offer(TX.distance(directions), TB.distance(directions), directions, x)
        # The sets may cross most sharply on a curve that runs into the apex.
        for ray in unit(crossings.critical_points(TA, TB, TX)[0]):
            if ray.any():
                _at(
                    x + (length(x) / 100 or 1.0) * ray,
                    tangent_cone(TA, ray),
                    tangent_cone(TB, ray),
                    tangent_cone(TX, ray),
                    worst,
                )


def _sample(A: ClosedSet, B: ClosedSet, common: ClosedSet, worst: Worst) -> None:
    with suppress(OverBudgetError), allowance(SAMPLING):
        _alternate(A, B, common, worst)


def _alternate(A: ClosedSet, B: ClosedSet, common: ClosedSet, worst: Worst) -> None:
    """Alternating projections from seeded starts settle where they are slowest, and the ratio is large."""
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
