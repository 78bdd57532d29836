"""What the iteration and the analysis need from f and g. A set is the function that indicates it."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from drviz.arrays import Array, length, lengths
from drviz.budget import OverBudgetError
from drviz.memo import lazy
from drviz.numerics.piecewise.atlas import Atlas
from drviz.numerics.piecewise.piece import Piece
from drviz.tolerance import TOLERANCE

if TYPE_CHECKING:
    from drviz.numerics.program import Program
    from drviz.terms.polyhedra.polyhedron import Polyhedron


@dataclass(frozen=True)
class Activity:
    """Which of a term's constraints or kinks hold with equality at each of some points."""

    title: str
    labels: Sequence[str]
    active: Array  # points × labels


class Term:
    """A closed convex function. Methods that take `points` take one point or a row for each."""

    dimension: int
    size = 0.0  # the length to which the tolerance is relative; far bounds and weights are no part of it
    indicator = False
    finite = True  # its domain is known to be the whole space
    piecewise = True  # piecewise linear-quadratic, so that the prox is piecewise affine
    flat = False  # piecewise linear, so that level sets are polyhedra
    closed_form = True  # the prox needs no solver
    convexity = 0.0  # the best μ for which it is μ-strongly convex
    smoothness = np.inf  # the best L for which it is L-smooth
    bounded_below = False  # known to be, without solving anything
    delicate = False  # some pieces are so thin that a point just past their walls may be far from them
    doubts: frozenset[str] = frozenset()  # the close calls made in building it

    def prox(self, points: Array) -> Array:
        """argmin f(x) + ½‖x − w‖² for each w."""
        return self.atlas.apply(np.atleast_2d(points)).reshape(points.shape)

    def value(self, points: Array) -> Array:
        raise NotImplementedError

    def value_at_prox(self, points: Array) -> Array:
        return self.value(self.prox(points))

    def scaled(self, factor: float) -> "Term":
        """factor·f."""
        raise NotImplementedError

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

    def subdifferential(self, x: Array) -> "ConvexSet":
        raise NotImplementedError

    def minimisers(self, x: Array, u: Array) -> "ConvexSet":
        """∂f*(u), the minimisers of f − ⟨u, ·⟩, of which x is one."""
        raise NotImplementedError

    def domain(self) -> "ConvexSet":
        raise NotImplementedError

    def slopes(self) -> "ConvexSet":
        """The domain of the conjugate."""
        raise NotImplementedError

    def relative_convexity(self, solutions: "ConvexSet") -> float:
        """A μ for which f is strongly convex relative to a set of minimisers."""
        return self.convexity

    def relative_smoothness(self, multipliers: "ConvexSet") -> float:
        """An L for which f* is 1/L-strongly convex relative to a set of dual solutions."""
        return self.smoothness

    def activity(self, points: Array) -> Activity:
        """What is active at the prox of each row."""
        return Activity("", [], np.zeros((len(points), 0), dtype=bool))

    # Only for piecewise terms:

    def program(self) -> "Program":
        raise NotImplementedError

    def discover(self, w: Array) -> Piece:
        """A piece of the prox that holds w."""
        raise NotImplementedError

    def pieces(self) -> list[Piece]:
        """The maximal polyhedra on which the prox is affine. This can be costly."""
        raise NotImplementedError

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


class ConvexSet(Term):
    """A nonempty closed convex set; its prox is the projection."""

    indicator = bounded_below = True
    finite = False
    roundness = 0  # of two sets, the rounder one knows how they meet
    rank: int  # the dimension of the set

    def value(self, points: Array) -> Array:
        return np.where(self.contains(points), 0.0, np.inf)

    def value_at_prox(self, points: Array) -> Array:
        return np.zeros(points.shape[:-1])

    def scaled(self, factor: float) -> "ConvexSet":
        return self

    def domain(self) -> "ConvexSet":
        return self

    def subdifferential(self, x: Array) -> "ConvexSet":
        return self.tangent(x).polar()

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
        raise NotImplementedError

    def support(self, u: Array) -> float:
        """The largest ⟨u, x⟩ over the set."""
        raise NotImplementedError

    def affine_hull(self) -> "Polyhedron":
        raise NotImplementedError

    def tangent(self, x: Array) -> "ConvexSet":
        """The tangent cone at x, with its apex at the origin."""
        raise NotImplementedError

    def polar(self) -> "ConvexSet":
        """For a cone with its apex at the origin."""
        raise NotImplementedError

    def apexes(self) -> "Polyhedron | None":
        """The points about which the set is a cone."""
        return None

    def image(self, matrix: Array, shift: Array) -> "ConvexSet":
        """{matrix·x + shift}. For a round set, the matrix is a multiple of an orthogonal one."""
        raise NotImplementedError

    def shifted(self, shift: Array) -> "ConvexSet":
        return self.image(np.eye(self.dimension), shift)

    def negated(self) -> "ConvexSet":
        return self.image(-np.eye(self.dimension), np.zeros(self.dimension))

    def meet(self, other: "ConvexSet") -> "ConvexSet | None":
        """The intersection, or None if it is empty."""
        return other._meet(self) if other.roundness > self.roundness else self._meet(other)

    def gap(self, other: "ConvexSet") -> Array:
        """The shortest vector from the other set to this one (in the closure of their difference)."""
        return -other._gap(self) if other.roundness > self.roundness else self._gap(other)

    def _meet(self, other: "ConvexSet") -> "ConvexSet | None":
        raise NotImplementedError

    def _gap(self, other: "ConvexSet") -> Array:
        raise NotImplementedError
