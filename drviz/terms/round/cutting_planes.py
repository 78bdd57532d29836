"""The intersection of several round solids and a polyhedron, by cutting planes.

A solid's `excess` is about the signed distance from its boundary, and is positive outside. A polyhedron is Ax
≤ b within origin + span(basis).
"""

from collections.abc import Sequence

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import checkpoint
from drviz.core.doubt import doubt
from drviz.core.tolerance import EDGE, LOOSE, NOISE
from drviz.numerics.least_distance import nearest
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.solid import RoundSet, cut_by
from drviz.terms.term import AffineHull, ConvexSet, Formula

_MOST_CUTS = 300


def project_by_cutting_planes(
    solids: Sequence[RoundSet], flat: Polyhedron, w: Array, depth: float = 0.0
) -> Array | None:
    """The point of the polyhedron nearest to w that is at least about half this deep in each solid, if any.

    A negative depth lets it lie that far outside them.
    """
    A, b = flat.A @ flat.basis.T, flat.b
    x: Array = flat.prox(w)
    size = length(w) + flat.size + max(solid.extent for solid in solids)
    for _ in range(_MOST_CUTS):
        checkpoint()
        worst = max(solids, key=lambda solid: float(solid.excess(x)))
        if (excess := float(worst.excess(x))) <= NOISE * size - depth + abs(depth) / 2:
            return x
        on = worst.prox(x) if excess > 0 else x - excess * worst.normal(x)
        far = excess > 0 and length(x - on) > LOOSE * size
        normal = (x - on) / length(x - on) if far else worst.normal(x)
        row, bound = flat.basis @ normal, normal @ (on - flat.origin) - depth
        if length(row) <= EDGE:
            return None
        A, b = np.vstack([A, row / length(row)]), np.append(b, bound / length(row))
        if (found := nearest(A, b, flat.basis @ w, EDGE * size)) is None:
            return None
        x, before = np.asarray(flat.origin + found[0] @ flat.basis), x
        if length(x - before) <= EDGE * size:
            return x
    doubt("the intersection of several round sets could not be found to round-off")
    return x


class RoundIntersection(ConvexSet):
    """The intersection of round solids with a polyhedron that has a point inside all of them."""

    closed_form = False

    def __init__(self, solids: Sequence[RoundSet], flat: Polyhedron) -> None:
        self.solids, self.flat_part = solids, flat
        self.dimension, self.rank = flat.dimension, flat.rank
        self.size, self.bounded = (
            max(flat.size, *(each.extent for each in solids)),
            any(each.bounded for each in solids),
        )

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        rows = np.atleast_2d(points)
        found = np.array(self.flat_part.prox(rows))
        for index in np.flatnonzero(self.excess(found) > NOISE * self.size):
            if (x := project_by_cutting_planes(self.solids, self.flat_part, rows[index])) is None:
                raise ArithmeticError("the projection onto several round sets failed")
            found[index] = x
        return found.reshape(points.shape)

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return cut_by(self.solids, self.flat_part)

    def excess(self, points: Array) -> Array:
        """The largest excess over the polyhedron and the solids, which is positive just outside the set."""
        worst: Array = np.max([shape.excess(points) for shape in (self.flat_part, *self.solids)], axis=0)
        return worst

    def affine_hull(self) -> AffineHull:
        """The affine hull, as a point with orthonormal directions along it and across it."""
        return self.flat_part.affine_hull()
