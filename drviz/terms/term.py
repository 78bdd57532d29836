"""The base classes of terms: the functions and sets of a problem. A set is its indicator function.

A term needs only a prox, from which the methods here follow. All else is optional, and `offers` asks for it:
see `abilities` and `piecewise`.
"""

from copy import copy
from functools import cache
from typing import Any, NamedTuple, Protocol, Self, TypeGuard, TypeVar

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.errors import SceneError
from drviz.core.memo import lazy
from drviz.core.tolerance import LOOSE, TOLERANCE

# A prox as arrays, numbers and other formulas, for a program that has no drviz. Its "form" says how to read
# it, which `web/player/engine/prox.js` does.
Formula = dict[str, Any]


class NotOfferedError(NotImplementedError):
    """A term, or a pair of them, has no method for what was asked."""


class AffineHull(NamedTuple):
    """origin + span(basis). The rows of `basis` and `normals` are orthonormal, and complementary."""

    origin: Array
    basis: Array
    normals: Array


class Term:
    """A closed function. Methods that take `points` take one point or a row for each.

    No default states a fact: a trait that is False means "not known to be so".
    """

    dimension: int
    size = 0.0  # the length to which the tolerance is relative; far bounds and weights are no part of it
    indicator = False  # it is a set
    finite = False  # its domain is the whole space
    convex = False
    flaw = "is not known to be convex"  # why it is not convex, as words that follow its name
    piecewise = False  # piecewise linear-quadratic; it is then a `piecewise.Piecewise`
    quadratic = False
    flat = False  # piecewise linear, so that level sets are polyhedra
    closed_form = True  # the prox needs no solver
    convexity = 0.0  # the best μ for which it is μ-strongly convex
    smoothness = np.inf  # the best L for which it is L-smooth
    bounded_below = False  # it is known to be bounded below without solving anything
    delicate = False  # some pieces of its prox are too thin for a test of their inequalities in floats
    badly_scaled = False  # floating point may go wrong on its numbers, and not notice
    too_costly = ""  # why W̄ is not sought from its program, if that would take too long
    doubts: frozenset[str] = frozenset()  # the close calls made in building it

    def prox(self, points: Array) -> Array:
        """argmin f(x) + ½‖x − w‖² for each w."""
        raise NotImplementedError

    def scaled(self, factor: float) -> "Term":
        """factor·f. Its prox does not follow from f's, so a function writes this to allow other steps."""
        if factor != 1:
            raise SceneError("this function cannot be scaled, so the step must be 1")
        return self

    @property
    def underlying(self) -> "Term":
        """The term from which this one is derived, by a constraint or as a conjugate; or else itself."""
        return self

    @property
    def extent(self) -> float:
        """A length at which the prox shows all of its pieces."""
        return self.size

    def in_scene(self, size: float) -> Self:
        """The same term, allowing for the round-off in points that come from a scene of this size.

        A cone at the origin has no size of its own, so it could not tell a computed point from its apex.
        """
        if self.size >= size / 30:
            return self
        twin = copy(self)
        twin.size = size / 10
        return twin

    def domain(self) -> "ClosedSet":
        """The set on which the function is finite, or a stand-in if the subclass gives none."""
        return UnknownDomain(self.dimension)


Ability = TypeVar("Ability")


@cache
def _has_methods(owner: type, ability: type) -> bool:
    """Whether the class `owner` has every public method of the protocol `ability`."""
    return all(callable(getattr(owner, name, None)) for name in vars(ability) if not name.startswith("_"))


def offers(term: Term, ability: type[Ability]) -> TypeGuard[Ability]:
    """Whether a term has a protocol's methods. `isinstance` with a protocol takes fifty times as long."""
    classes: tuple[type, type] = type(term), ability
    return _has_methods(*classes)


def offered(term: Term, ability: type[Ability]) -> Ability:
    """The term, if it has a protocol's methods; otherwise this raises NotOfferedError."""
    if offers(term, ability):
        return term
    raise NotOfferedError


class HasFormula(Protocol):
    """A term whose prox can be written as plain data."""

    def formula(self) -> Formula:
        """The prox as data, with which a web page can run from any start."""


def formula_of(term: Term) -> Formula:
    """A term's prox as plain data for a web page. Raises NotOfferedError if it has no such form."""
    return offered(term, HasFormula).formula()


class ClosedSet(Term):
    """A nonempty closed set. A subclass sets `dimension` and `size`, and its prox is the projection."""

    indicator = bounded_below = True
    bounded = False  # False also if that is not known

    @lazy
    def rank(self) -> int:
        """The dimension of its affine hull."""
        return len(self.affine_hull().basis)

    @property
    def parts(self) -> "tuple[ClosedSet, ...]":
        """The sets of which it is the union."""
        return (self,)

    @property
    def filled(self) -> "ClosedSet":
        """The solid that a hollow set bounds. Any other set gives itself."""
        return self

    def scaled(self, factor: float) -> "ClosedSet":
        return self

    def domain(self) -> "ClosedSet":
        return self

    def distance(self, points: Array) -> Array:
        return lengths(points - self.prox(points))

    def contains(self, points: Array) -> Array:
        return self.excess(points) <= TOLERANCE * (self.size + lengths(points))

    def slack(self, x: Array) -> float:
        """The size to which the tolerance is relative at x."""
        return self.size + length(x)

    def point(self) -> Array:
        """The point of the set that is nearest to the origin."""
        return self.prox(np.zeros(self.dimension))

    def excess(self, points: Array) -> Array:
        """A cheap measure, in units of length, that is positive just for the points outside the set."""
        return self.distance(points)

    def affine_hull(self) -> AffineHull:
        """The affine hull, which by default is estimated from the projections of points all around."""
        origin, n = self.point(), self.dimension
        around = unit(np.random.default_rng(0).normal(size=(2 * n + 8, n)))
        _, spread, axes = np.linalg.svd(furthest_points(self, np.vstack([around, -around]), 4.0) - origin)
        rank = np.count_nonzero(spread > LOOSE * (self.size or 1.0))
        return AffineHull(origin, axes[:rank], axes[rank:])

    def image(self, matrix: Array, shift: Array) -> "ClosedSet":
        """{matrix·x + shift}. Except for a polyhedron, the matrix keeps all angles."""
        return _Moved(self, matrix, shift)

    def shifted(self, shift: Array) -> "ClosedSet":
        return self.image(np.eye(self.dimension), shift)

    def negated(self) -> "ClosedSet":
        return self.image(-np.eye(self.dimension), np.zeros(self.dimension))


class ConvexSet(ClosedSet):
    """A nonempty closed convex set, as the paper's theory and the dual problem require."""

    convex = True


class UnknownDomain(ConvexSet):
    """Stands for the domain of a function that gives none. It is not drawn, and nothing is said of it."""

    def __init__(self, dimension: int) -> None:
        self.dimension = dimension

    def prox(self, points: Array) -> Array:
        return points

    def image(self, matrix: Array, shift: Array) -> "UnknownDomain":
        return UnknownDomain(len(shift))


class _Moved(ClosedSet):
    """A set turned, scaled and shifted, known only through the projection onto the original."""

    def __init__(self, original: ClosedSet, matrix: Array, shift: Array) -> None:
        self.original, self.matrix, self.shift = original, matrix, shift
        self.convex, self.bounded = original.convex, original.bounded
        self._stretch = length(matrix[:, 0])
        self.dimension, self.size = len(shift), self._stretch * original.size + length(shift)

    def prox(self, points: Array) -> Array:
        back = (points - self.shift) @ self.matrix / self._stretch**2
        found: Array = self.original.prox(back) @ self.matrix.T + self.shift
        return found

    def formula(self) -> Formula:
        return moved(self.original, self.matrix, self.matrix.T / self._stretch**2, self.shift)


def furthest_points(shape: ClosedSet, directions: Array, reach: float) -> Array:
    """Nearly the points of a set that are furthest in these unit directions, if it ends well within reach."""
    return shape.prox(shape.point() + reach * (shape.size or 1.0) * directions)


def moved(inner: Term, matrix: Array, inverse: Array, shift: Array) -> Formula:
    """The formula of w ↦ matrix·prox(inverse·(w − shift)) + shift."""
    return {"form": "moved", "inner": formula_of(inner), "matrix": matrix, "inverse": inverse, "shift": shift}
