"""What a term (a set or function) may offer beyond its prox.

Each ability is a protocol, which a class has by writing its methods.

The function beside a protocol asks any term. Where the term lacks the ability, the function either works from
the prox or raises NotOfferedError, which the analysis turns into "not known".
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from drviz.core.arrays import Array, lengths, unit
from drviz.core.tolerance import FAR, REMOTE
from drviz.terms.term import ClosedSet, Formula, Term, furthest_points, offered, offers

# For the objective, contours and active constraints


class HasValue(Protocol):
    def value(self, points: Array) -> Array:
        """f(x) at each point, which is infinite outside the domain."""


class HasValueAtProx(Protocol):
    def value_at_prox(self, points: Array) -> Array:
        """f(prox w) for each w, where that is easier to find than f at any point."""


def has_value(term: Term) -> bool:
    """Whether `values_at_prox` can answer. A derived term has values if the one that it comes from has."""
    return term.underlying.indicator or offers(term.underlying, HasValue)


def values_of(term: Term, points: Array) -> Array:
    """f(x) at each point, which for a set is 0 inside and infinite outside."""
    if isinstance(term, ClosedSet):
        return np.where(term.contains(points), 0.0, np.inf)
    return offered(term, HasValue).value(points)


def values_at_prox(term: Term, points: Array) -> Array:
    """f(prox w) for each point w."""
    if term.indicator:
        return np.zeros(points.shape[:-1])
    if offers(term, HasValueAtProx):
        return term.value_at_prox(points)
    return values_of(term, term.prox(points))


@dataclass(frozen=True)
class Activity:
    """Which of a term's constraints or kinks hold with equality at each of some points."""

    title: str
    labels: Sequence[str]
    active: Array  # a boolean for each point (row) and label (column)
    listed: bool = True  # False if the term may have constraints or kinks that are left out

    @staticmethod
    def of_nothing(points: Array) -> "Activity":
        """The empty activity of a term that is known to have no inequality and no kink."""
        return Activity("", [], np.zeros((len(points), 0), dtype=bool))


class ListsActivity(Protocol):
    def activity(self, points: Array) -> Activity:
        """The constraints or kinks that are active at the prox of each row."""


def activity_of(term: Term, points: Array) -> Activity:
    """The constraints or kinks active at the prox of each row; none are listed if the term cannot tell."""
    if offers(term, ListsActivity):
        return term.activity(points)
    return replace(Activity.of_nothing(points), listed=False)


class HasActivityFormula(Protocol):
    def activity_formula(self) -> Formula:
        """The test for active constraints as plain data, which a web page applies to its own runs."""


def activity_formula_of(term: Term) -> Formula:
    """A term's test for active constraints as plain data. It has no rows if the term lists none."""
    if offers(term, HasActivityFormula):
        return term.activity_formula()
    return walls_reached(np.zeros((0, term.dimension)), np.zeros(0))


def walls_reached(A: Array, b: Array, slack: float = 0.0, size: float = 0.0, ties: bool = False) -> Formula:
    """A test, as data for a web page, for the rows with Ax ≥ b at x = prox w.

    With `ties` it is for the largest rows of Ax − b. Both hold to within slack·(size + ‖w‖).
    """
    return {"form": "reached", "A": A, "b": b, "slack": slack, "size": size, "ties": ties}


# For the set W̄ of fixed points, and the constants of the rate


class Meets(Protocol):
    """A convex set that can find its intersection with, and gap from, sets of no higher `roundness`."""

    roundness: int  # of two sets, the one with the higher number does the work; polyhedra have 1

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
        """The intersection, or None if it is empty."""

    def gap_from(self, other: ClosedSet) -> Array:
        """The shortest vector from the other set to this one (in the closure of their difference)."""


def roundness_of(shape: ClosedSet) -> int:
    """A set's rank in deciding which of two finds their intersection; 0 if it cannot find any."""
    return shape.roundness if offers(shape, Meets) else 0


def intersection(first: ClosedSet, second: ClosedSet) -> ClosedSet | None:
    """The points that two convex sets share, or None if there are none."""
    one, other = offered(first, Meets), offered(second, Meets)
    return other.common_part(first) if other.roundness > one.roundness else one.common_part(second)


def shortest_gap(first: ClosedSet, second: ClosedSet) -> Array:
    """The shortest vector from the second convex set to the first."""
    one, other = offered(first, Meets), offered(second, Meets)
    return -other.gap_from(first) if other.roundness > one.roundness else one.gap_from(second)


class HasTangents(Protocol):
    def tangent(self, x: Array) -> ClosedSet:
        """The tangent cone at a point of the set, with its apex at the origin."""


def tangent_cone(shape: ClosedSet, x: Array) -> ClosedSet:
    """The set's tangent cone at its point x, with the apex at the origin."""
    return offered(shape, HasTangents).tangent(x)


class MayBeCone(Protocol):
    """A set that can tell whether it is a cone, and give its polar if it is."""

    def apexes(self) -> ClosedSet | None:
        """The points about which the set is a cone, or None if it is no cone."""

    def polar(self) -> ClosedSet:
        """The polar of a cone with its apex at the origin."""


def apexes_of(shape: ClosedSet) -> ClosedSet | None:
    """The points about which the set is a cone, or None if it is not known to be a cone."""
    return shape.apexes() if offers(shape, MayBeCone) else None


def polar_cone(cone: ClosedSet) -> ClosedSet:
    """The polar of a cone whose apex is the origin."""
    return offered(cone, MayBeCone).polar()


class HasSubdifferential(Protocol):
    def subdifferential(self, x: Array) -> ClosedSet:
        """∂f(x), at a point of the domain."""


def subdifferential_of(term: Term, x: Array) -> ClosedSet:
    """∂f(x). For a set it is the normal cone, which follows from the tangent cone."""
    if offers(term, HasSubdifferential):
        return term.subdifferential(x)
    return polar_cone(offered(term, HasTangents).tangent(x))


class KnowsConjugate(Protocol):
    """A term that knows the subdifferential and the domain of its conjugate."""

    def minimisers(self, x: Array, u: Array) -> ClosedSet:
        """∂f*(u), the minimisers of f − ⟨u, ·⟩, of which x is one."""

    def slopes(self) -> ClosedSet:
        """The domain of the conjugate f*."""


def minimisers_of(term: Term, x: Array, u: Array) -> ClosedSet:
    """∂f*(u), the minimisers of f − ⟨u, ·⟩, of which x is one."""
    return offered(term, KnowsConjugate).minimisers(x, u)


def slopes_of(term: Term) -> ClosedSet:
    """The domain of the term's conjugate f*."""
    return offered(term, KnowsConjugate).slopes()


class HasRelativeConvexity(Protocol):
    def relative_convexity(self, solutions: ClosedSet) -> float:
        """A μ for which f is strongly convex relative to a set of minimisers."""


def convexity_near(term: Term, solutions: ClosedSet) -> float:
    """The term's strong convexity μ relative to the solutions, or its global μ if it knows no better."""
    plain = term.convexity
    return term.relative_convexity(solutions) if offers(term, HasRelativeConvexity) else plain


class HasRelativeSmoothness(Protocol):
    def relative_smoothness(self, multipliers: ClosedSet) -> float:
        """An L for which f* is 1/L-strongly convex relative to a set of dual solutions."""


def smoothness_near(term: Term, multipliers: ClosedSet) -> float:
    """The term's smoothness L relative to the dual solutions, or its global L if it knows no better."""
    plain = term.smoothness
    return term.relative_smoothness(multipliers) if offers(term, HasRelativeSmoothness) else plain


# For drawing and dragging


class HasClearance(Protocol):
    def clearance(self, other: ClosedSet, reach: float) -> float | None:
        """A length that passes smoothly through zero where a set of lower `roundness` just touches this one.

        An angle counts as its arc at this reach. None where touching has no such measure.
        """


class HasLandmarks(Protocol):
    def landmarks(self, near: Array) -> Array:
        """Points of the term that a picture should show, if they are not too far from `near`."""


def landmarks_of(term: Term, near: Array) -> Array:
    """Points that a picture of a term should show: by default a prox, and a set's ends along the axes."""
    if offers(term, HasLandmarks):
        return term.landmarks(near)
    if not isinstance(term, ClosedSet):
        return term.prox(near)[None]
    axes = np.eye(term.dimension)
    return np.vstack([term.prox(near), furthest_points(term, np.vstack([axes, -axes]), FAR)])


class HasSupportFunction(Protocol):
    def supports(self, directions: Array) -> Array:
        """The largest ⟨u, x⟩ over the set, for each row u."""


def support_values(shape: ClosedSet, directions: Array) -> Array:
    """The support function at each row, well enough to draw it."""
    if offers(shape, HasSupportFunction):
        return shape.supports(directions)
    near, far = (furthest_points(shape, unit(directions), reach) for reach in (REMOTE, FAR))
    return np.where(lengths(far - near) < REMOTE * (shape.size or 1.0), np.vecdot(far, directions), np.inf)


class ListsTies(Protocol):
    """A set that can list the points that are equally near to a given one."""

    def candidates(self, point: Array) -> Array:
        """All of the nearest points of a set that is not convex, the projection first."""


def nearest_points(shape: ClosedSet, point: Array) -> Array:
    """The projection, and then any other points that are known to be as near."""
    if offers(shape, ListsTies):
        return shape.candidates(point)
    return shape.prox(point)[None]


class Kinks(NamedTuple):
    """A function has a kink where a row of Ax + b is zero or, with `ties`, where two are the largest."""

    A: Array
    b: Array
    ties: bool = False


class HasKinks(Protocol):
    def kinks(self) -> Kinks:
        """The rows that show a function's kinks, so that its pieces need not be found."""
