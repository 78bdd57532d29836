"""Functions and sets. A term needs only a prox; all else is a capability that it may offer.

What it does not offer either follows from the prox or raises NotOfferedError, which the analysis turns into
"not known". A set is the function that indicates it.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from drviz.arrays import Array, length, lengths, unit
from drviz.budget import OverBudgetError
from drviz.memo import lazy
from drviz.numerics.piecewise.atlas import Atlas
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.program import Program
from drviz.tolerance import LOOSE, TOLERANCE

# A prox as arrays, numbers and other formulas, for a program that has no drviz. Its "form" says how to read
# it, which `web/player/engine/prox.js` does.
Formula = dict[str, Any]

_MOST_LISTED = 5000  # pieces in a formula


class NotOfferedError(NotImplementedError):
    """A term, or a pair of them, has no method for what was asked."""


class AffineHull(NamedTuple):
    """origin + span(basis). The rows of `basis` and `normals` are orthonormal, and complementary."""

    origin: Array
    basis: Array
    normals: Array


@dataclass(frozen=True)
class Activity:
    """Which of a term's constraints or kinks hold with equality at each of some points."""

    title: str
    labels: Sequence[str]
    active: Array  # points × labels
    listed: bool = True  # False if the term may have constraints or kinks that are left out

    @staticmethod
    def of_nothing(points: Array) -> "Activity":
        """For a term that is known to have no inequality and no kink."""
        return Activity("", [], np.zeros((len(points), 0), dtype=bool))


class Term:
    """A closed function. Methods that take `points` take one point or a row for each.

    No default states a fact: a trait that is False means "not known to be so".
    """

    dimension: int
    size = 0.0  # the length to which the tolerance is relative; far bounds and weights are no part of it
    indicator = False
    finite = False  # its domain is the whole space
    convex = False
    flaw = "is not known to be convex"  # follows its name, if it is not convex
    piecewise = False  # piecewise linear-quadratic, so that the prox is piecewise affine
    quadratic = False
    flat = False  # piecewise linear, so that level sets are polyhedra
    closed_form = True  # the prox needs no solver
    convexity = 0.0  # the best μ for which it is μ-strongly convex
    smoothness = np.inf  # the best L for which it is L-smooth
    bounded_below = False  # known to be, without solving anything
    delicate = False  # some pieces are so thin that a point just past their walls may be far from them
    badly_scaled = False  # floating point may go wrong on its numbers, and not notice
    doubts: frozenset[str] = frozenset()  # the close calls made in building it

    def prox(self, points: Array) -> Array:
        """argmin f(x) + ½‖x − w‖² for each w."""
        return self.atlas.apply(np.atleast_2d(points)).reshape(points.shape)

    def value(self, points: Array) -> Array:
        raise NotOfferedError

    def value_at_prox(self, points: Array) -> Array:
        return self.value(self.prox(points))

    def value_formula(self) -> Formula:
        """Its value at a point of its domain, which `web/player/panels/replot-objective.js` reads."""
        if not self.indicator:
            raise NotOfferedError
        return {"form": "zero"}

    def formula(self) -> Formula:
        """Unless a subclass knows a shorter one, the list of its pieces."""
        if not self.piecewise:
            raise NotOfferedError
        if self.piece_count() > _MOST_LISTED:
            raise OverBudgetError
        return listed(self.pieces())

    def scaled(self, factor: float) -> "Term":
        """factor·f."""
        raise NotOfferedError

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
        raise NotOfferedError

    def activity(self, points: Array) -> Activity:
        """The constraints or kinks that are active at the prox of each row."""
        return replace(Activity.of_nothing(points), listed=False)

    def activity_formula(self) -> Formula:
        """The same as a formula, which `web/replotting.py` applies to a dragged run."""
        return walls_reached(np.zeros((0, self.dimension)), np.zeros(0))

    # Only for piecewise terms:

    def program(self) -> Program:
        raise NotOfferedError

    def given_program(self) -> Program:
        """The same function in the user's own numbers, which may be far apart in size, for long decimals."""
        return self.program()

    def discover(self, w: Array) -> Piece:
        """A piece of the prox that holds w."""
        raise NotOfferedError

    def pieces(self) -> list[Piece]:
        """The maximal polyhedra on which the prox is affine. This can be costly."""
        raise NotOfferedError

    def pieces_near(self, w: Array) -> list[Piece]:
        """The pieces of the prox's directional derivative at w."""
        own = self.atlas.locate(w)
        if np.all(own.C @ w - own.d < -1e3 * TOLERANCE * (self.size + length(w))):
            return [Piece(own.M, 0 * own.q, own.C[:0], own.d[:0])]
        if self.dimension > 3 and self.piece_count() > 100:
            raise OverBudgetError
        return [cone for piece in self.pieces() if (cone := piece.cone_at(w, self.size))]

    def piece_count(self) -> float:
        """About how many pieces there are, without finding them."""
        return np.inf

    @lazy
    def atlas(self) -> Atlas:
        return Atlas(self.discover, self.size)


class ClosedSet(Term):
    """A nonempty closed set. A subclass sets `dimension` and `size`, and its prox is the projection."""

    indicator = bounded_below = True
    bounded = False  # known to be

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
        """For a hollow set, the solid that it bounds."""
        return self

    def value(self, points: Array) -> Array:
        return np.where(self.contains(points), 0.0, np.inf)

    def value_at_prox(self, points: Array) -> Array:
        return np.zeros(points.shape[:-1])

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
        return self.prox(np.zeros(self.dimension))

    def excess(self, points: Array) -> Array:
        """A cheap measure of length that is positive exactly outside."""
        return self.distance(points)

    def affine_hull(self) -> AffineHull:
        """Unless a subclass knows better, that of the projections of some points all around."""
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
    """The paper's theory, and the dual problem, are for these."""

    convex = True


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


def listed(pieces: list[Piece]) -> Formula:
    return {"form": "pieces", "pieces": [{"M": p.M, "q": p.q, "C": p.C, "d": p.d} for p in pieces]}


def walls_reached(A: Array, b: Array, slack: float = 0.0, size: float = 0.0, ties: bool = False) -> Formula:
    """The rows with Ax ≥ b at the prox x, or with `ties` the largest, to within slack·(size + ‖w‖)."""
    return {"form": "reached", "A": A, "b": b, "slack": slack, "size": size, "ties": ties}


def moved(inner: Term, matrix: Array, inverse: Array, shift: Array) -> Formula:
    return {"form": "moved", "inner": inner.formula(), "matrix": matrix, "inverse": inverse, "shift": shift}
