"""The fixed points W̄ = X̄ + Ū of the Douglas–Rachford step F (Proposition 1), or the gap if it has none."""

from dataclasses import dataclass

import numpy as np

from drviz.core.arrays import Array, length, lengths
from drviz.core.memo import lazy
from drviz.numerics.linear import split_space
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet, ConvexSet


@dataclass(frozen=True, eq=False)
class FixedSet:
    """A nonempty W̄ = X̄ + Ū: the primal solutions X̄ and the dual solutions Ū, with one point of each."""

    primal: ClosedSet
    dual: ClosedSet
    x: Array
    u: Array
    doubts: frozenset[str] = frozenset()  # the numerical close calls that make it uncertain
    blur: float = 0.0  # the size of any further numbers whose round-off is in x and u
    delicate: bool = False  # floating point could not find it, so constants are only estimated

    @property
    def rank(self) -> int:
        """The dimension of W̄."""
        return self.primal.rank + self.dual.rank

    def split(self, points: Array) -> tuple[Array, Array]:
        """The two parts of the nearest fixed point. They separate since X̄ and Ū lie at right angles."""
        u = self.dual.prox(points - self.x) if self.dual.rank else self.u + 0 * points
        return (self.primal.prox(points - self.u) if self.primal.rank else self.x + 0 * points), u

    def project(self, points: Array) -> Array:
        """The nearest fixed point to each point."""
        x, u = self.split(points)
        return x + u

    def distance(self, points: Array) -> Array:
        return lengths(points - (self.project(points) if self.rank else self.x + self.u))

    @lazy
    def shape(self) -> ClosedSet:
        """W̄ as one set."""
        if not self.dual.rank or not self.primal.rank:
            return self.primal.shifted(self.u) if self.primal.rank else self.dual.shifted(self.x)
        X, U = self.primal, self.dual
        if not isinstance(X, Polyhedron) or not isinstance(U, Polyhedron):
            return _Sum(self)
        basis, normals = split_space(np.vstack([X.basis, U.basis]))
        w = self.x + self.u
        bounds = np.concatenate([X.b + X.A @ self.u, U.b + U.A @ self.x])
        size = max(X.size, U.size, length(w))
        return Polyhedron(np.vstack([X.A, U.A]), bounds, (normals @ w) @ normals, basis, normals, size)


class _Sum(ConvexSet):
    """X̄ + Ū as one set, where one of them is not a polyhedron."""

    def __init__(self, fixed: FixedSet) -> None:
        X, U = fixed.primal, fixed.dual
        self._fixed, self.dimension, self.rank = fixed, X.dimension, fixed.rank
        self.size, self.bounded = max(X.size, U.size, length(fixed.x + fixed.u)), X.bounded and U.bounded

    def prox(self, points: Array) -> Array:
        return self._fixed.project(points)


@dataclass(frozen=True, eq=False)
class NoFixedSet:
    """An empty W̄. The iterates drift, and (I − F)w tends to the sum of two gaps."""

    infeasibility: Array  # the shortest vector from dom g to dom f
    unboundedness: Array  # the shortest vector between the domains of the dual problem
    doubts: frozenset[str] = frozenset()

    @property
    def gap(self) -> Array:
        """The limit of (I − F)w."""
        return self.infeasibility + self.unboundedness


@dataclass(frozen=True, eq=False)
class UnknownFixedSet:
    """A W̄ that was not found. Nothing is claimed of it, not even whether it is empty."""

    reason: str  # a sentence, which may hold mathematics between dollar signs
    doubts: frozenset[str] = frozenset()
    disjoint: bool = False  # three or more sets are known to have no common point


AnyFixedSet = FixedSet | NoFixedSet | UnknownFixedSet
