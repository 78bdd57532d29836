"""The intersection of sets that need not be convex, part by part, where a formula gives it.

A set's parts are the members of a union, or else the set alone. A `Shell` is the surface of a ball or an
ellipsoid, and a set's rank is its dimension. NotOfferedError says that there is no formula.
"""

from collections.abc import Sequence

import numpy as np

from drviz.core.arrays import length, lengths, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import LOOSE, negligible, sign
from drviz.numerics.linear import split_space
from drviz.terms.abilities import intersection
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.ellipsoid import Ellipsoid
from drviz.terms.round.sphere import Shell
from drviz.terms.term import ClosedSet, NotOfferedError
from drviz.terms.union import Points

_MOST_PARTS = 200


def intersection_parts(sets: Sequence[ClosedSet]) -> list[ClosedSet]:
    """The parts of the intersection, with each lone point on its own; none if it is empty."""
    first, *rest = sorted(sets, key=lambda shape: (not isinstance(shape, Points), not shape.convex))
    found = list(first.parts)
    for shape in rest:
        if len(found) * len(shape.parts) > _MOST_PARTS:
            raise NotOfferedError
        found = [
            both for one in found for other in shape.parts if (both := _intersect_two(one, other)) is not None
        ]
    lone = [point for part in found if isinstance(part, Points) for point in part.points]
    if len(lone) > _MOST_PARTS:
        raise NotOfferedError
    size = max(shape.size for shape in sets)
    distinct = [
        Points(point[None])
        for index, point in enumerate(lone)
        if not index or lengths(np.array(lone[:index]) - point).min() > LOOSE * size
    ]
    return [*distinct, *(part for part in found if not isinstance(part, Points))]


def _intersect_two(one: ClosedSet, other: ClosedSet) -> ClosedSet | None:
    """The intersection of two sets that are not unions, or None if it is empty."""
    checkpoint()
    for finite, rest in ((one, other), (other, one)):
        if isinstance(finite, Points):
            inside = negligible(rest.distance(finite.points), rest.size + lengths(finite.points))
            return Points(finite.points[inside]) if inside.any() else None
    if one.convex and other.convex:
        both = intersection(one, other)
        return both if both is None or both.rank else Points(both.point()[None])
    shell, rest = (one, other) if isinstance(one, Shell) else (other, one)
    if not isinstance(shell, Shell) or shell.rank < shell.dimension:
        raise NotOfferedError
    if isinstance(rest, Shell) and shell.is_round and rest.is_round and rest.rank == rest.dimension:
        return _intersect_spheres(shell, rest)
    if isinstance(rest, Polyhedron) and not len(rest.b):
        return _intersect_affine(shell, rest)
    if isinstance(rest, Polyhedron) and rest.rank <= 1:
        ends = _intersect_affine(shell, Polyhedron.spanned_by(rest))
        return ends and _intersect_two(ends, rest)
    if rest.convex and intersection(shell.solid, rest) is None:
        return None
    raise NotOfferedError


def _intersect_affine(shell: Shell, flat: Polyhedron) -> ClosedSet | None:
    """The intersection of a sphere or hollow ellipsoid with an affine set, or None if it is empty."""
    if not flat.rank:
        return _intersect_two(Points(flat.point()[None]), shell)
    if (inside := intersection(shell.solid, flat)) is None or not inside.rank:
        return inside and Points(inside.point()[None])
    cut = Ellipsoid(shell.center, shell.radii[:, None] * shell.frame).section(flat.origin, flat.basis)
    if not isinstance(cut, Ellipsoid):
        raise NotOfferedError
    return Shell(cut) if flat.rank > 1 else Points(cut.center + np.vstack([cut.axes, -cut.axes]))


def _intersect_spheres(one: Shell, other: Shell) -> ClosedSet | None:
    """The intersection of two spheres, or None. It lies in the plane where their equations agree."""
    apart, size = other.center - one.center, one.size + other.size
    r, s, d = float(one.radii[0]), float(other.radii[0]), length(apart)
    if not sign(d, size):
        return None if sign(r - s, size) else one
    foot = one.center + unit(apart) * (d**2 + (r - s) * (r + s)) / (2 * d)
    return _intersect_affine(one, Polyhedron.affine(foot, split_space(unit(apart)[None])[1], size=size))
