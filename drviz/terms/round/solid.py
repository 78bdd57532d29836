"""What solids with a curved boundary share, and the intersections that keep a curved boundary.

Of two sets, the one of higher `roundness` finds their intersection. `excess` is positive only outside a set,
`rank` is the set's dimension, and a `Formula` is data for a web page.

`size` is the length to which a set's tolerances are relative, and `extent` is one at which all of its shape
shows. NotOfferedError says that a kind of set has no method for what is asked.
"""

from collections.abc import Sequence

import numpy as np

from drviz.core.arrays import Array, lengths, no_rows
from drviz.core.tolerance import ROUND_OFF, sign
from drviz.terms.abilities import Activity, intersection, subdifferential_of, tangent_cone
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import AffineHull, ClosedSet, ConvexSet, Formula, NotOfferedError, formula_of


class RoundSet(ConvexSet):
    """A solid whose boundary is curved."""

    roundness: int

    def centre(self) -> Array:
        """A point from which to begin a search: the centre or the apex."""
        raise NotImplementedError

    def support(self, u: Array) -> float:
        """The largest ⟨u, x⟩ over the set."""
        raise NotImplementedError

    def normals_along(self, x: Array, push: Array) -> ClosedSet:
        """The normal cone at x, which is known to hold `push`. That may be more accurate than x can tell."""
        return subdifferential_of(self, x)

    def normal(self, points: Array) -> Array:
        """The outward unit normal at the boundary point that each point faces."""
        raise NotOfferedError

    def chord(self, point: Array, direction: Array) -> tuple[float, float] | None:
        """The interval of t for which point + t·direction is inside, or None. The direction has length 1."""
        raise NotOfferedError

    def project_within(self, other: ClosedSet, points: Array) -> Array:
        """The projection onto the intersection with a set that reaches the interior."""
        raise NotOfferedError

    def formula_within(self, other: ClosedSet) -> Formula:
        """The projection onto the intersection with another set, as plain data for a web page."""
        if isinstance(other, RoundSet):
            return cut_by([self, other], Polyhedron.whole_space(self.dimension))
        if isinstance(other, Polyhedron):
            return cut_by([self], other)
        raise NotOfferedError

    def holds(self, other: ClosedSet) -> bool:
        """Whether this set contains another curved set, of lower `roundness`."""
        raise NotOfferedError

    def lies_in(self, other: ClosedSet) -> bool:
        """Whether this set lies in another curved set, of no higher `roundness`."""
        raise NotOfferedError

    def affine_hull(self) -> AffineHull:
        """The whole space, since a solid has an interior."""
        return Polyhedron.whole_space(self.dimension).affine_hull()

    def tangent(self, x: Array) -> ClosedSet:
        """The tangent cone at x: the whole space inside, and a half-space on the boundary."""
        inside = sign(float(self.excess(x)), self.slack(x)) < 0
        return Polyhedron.cone(no_rows(self.dimension) if inside else self.normal(x)[None])

    def activity(self, points: Array) -> Activity:
        """For each point, whether its projection is on the boundary, which is the set's only constraint."""
        reached = self.excess(points) >= -ROUND_OFF * (self.size + lengths(points))
        return Activity("on the boundary", ["∂"], reached[:, None])

    def activity_formula(self) -> Formula:
        """The test that `activity` makes, as data for a web page."""
        return {"form": "outside", "solid": formula_of(self), "size": self.size}

    def crossed_by(self, other: ClosedSet) -> ClosedSet:
        """The intersection with a set that reaches the interior."""
        if other.rank == 0:
            return other
        if other.rank == 1:
            line = Polyhedron.spanned_by(other)
            if chord := self.chord(line.origin, line.basis[0]):
                bounds = np.array([-chord[0], chord[1]])
                ends = np.vstack([-line.basis, line.basis])[np.isfinite(bounds)], bounds[np.isfinite(bounds)]
                segment = line.cut(*ends, no_rows(self.dimension), np.zeros(0), self.size)
                if segment and (found := intersection(segment, other)):
                    return found
        return Overlap(self, other)


def cut_by(solids: Sequence[RoundSet], flat: Polyhedron) -> Formula:
    """The projection on the intersection of solids and a polyhedron, as plain data for a web page.

    The page adds the solids' tangent planes as inequalities. Beyond three dimensions, that takes too many.
    """
    if flat.rank > 3:
        raise NotOfferedError
    size = max(flat.size, *(solid.extent for solid in solids))
    return flat.as_walls() | {"solids": [formula_of(solid) for solid in solids], "size": size}


class Overlap(ConvexSet):
    """The intersection of a round set with a set that reaches its interior."""

    closed_form = False

    def __init__(self, solid: RoundSet, other: ClosedSet) -> None:
        self.solid, self.other = solid, other
        self.dimension, self.rank, self.size = other.dimension, other.rank, max(solid.extent, other.size)
        self.bounded = solid.bounded

    def prox(self, points: Array) -> Array:
        """The projection: on either set alone if that lands in the other, and otherwise on both together."""
        rows = np.atleast_2d(points)
        found = np.array(self.other.prox(rows))
        left = np.flatnonzero(self.solid.excess(found) > 0)
        if len(left):
            found[left] = self.solid.prox(rows[left])
            left = left[self.other.excess(found[left]) > 0]
        if len(left):
            found[left] = self.solid.project_within(self.other, rows[left])
        return found.reshape(points.shape)

    def formula(self) -> Formula:
        """The projection, as data for a web page."""
        return self.solid.formula_within(self.other)

    def excess(self, points: Array) -> Array:
        """For each point, the larger of the two sets' measures of how far outside it is."""
        worst: Array = np.maximum(self.solid.excess(points), self.other.excess(points))
        return worst

    def affine_hull(self) -> AffineHull:
        """The other set's affine hull, since that set reaches the solid's interior."""
        return self.other.affine_hull()

    def tangent(self, x: Array) -> ClosedSet:
        """The tangent cone at x, which is the intersection of the two sets' tangent cones."""
        found = intersection(tangent_cone(self.solid, x), tangent_cone(self.other, x))
        assert found is not None
        return found

    def image(self, matrix: Array, shift: Array) -> "Overlap":
        """The set's image under x ↦ matrix·x + shift, for a matrix that keeps all angles."""
        solid = self.solid.image(matrix, shift)
        assert isinstance(solid, RoundSet)
        return Overlap(solid, self.other.image(matrix, shift))
