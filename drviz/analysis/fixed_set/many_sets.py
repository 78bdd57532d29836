"""The common points of three or more convex sets, and W̄ in their product space."""

import numpy as np

from drviz.analysis.fixed_set.meeting import of_sets
from drviz.analysis.fixed_set.solutions import AnyFixedSet, FixedSet, UnknownFixedSet
from drviz.doubt import doubt
from drviz.terms.abilities import intersection, subdifferential_of
from drviz.terms.derived.product import Product, Repeated
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.crossing_many import RoundIntersection, project_by_cutting_planes
from drviz.terms.round.solid import RoundSet
from drviz.terms.term import ClosedSet, NotOfferedError
from drviz.tolerance import FIXED_POINT_RESIDUAL, TOLERANCE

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
