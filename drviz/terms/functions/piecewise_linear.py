"""Piecewise linear functions of rows aᵢ·x + bᵢ: the hinge loss, and the maximum.

A piece is a polyhedron on which the prox is affine. A doubt is a note that floating point could not settle a
decision.

An `Activity` says which rows are active at the prox of each point. `size` is the length to which tolerances
are relative. A `Program` is the function as a quadratic program.
"""

from itertools import combinations
from math import comb
from typing import Self

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, length, lengths, longest, unit
from drviz.core.budget import OverBudgetError
from drviz.core.doubt import doubt
from drviz.core.memo import lazy
from drviz.core.tolerance import ROUND_OFF, TOLERANCE, negligible
from drviz.numerics.hull import TooCostlyError
from drviz.numerics.hull_projection import nearest_mix
from drviz.numerics.linear import split_space
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.quadratic_program import Program
from drviz.numerics.scaling import is_badly_scaled, without_noise
from drviz.terms.abilities import Activity, Kinks, walls_reached
from drviz.terms.piecewise import Piecewise, program_of
from drviz.terms.polyhedra.exploration import explore
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import ClosedSet, Formula

_SMALL = 60  # up to this many rows and variables, a high-precision check takes a fraction of a second

_MANY_TIES = 200  # with more tied rows, the polyhedron of all their weights is too costly


class AffineRows(Piecewise):
    """A function of Ax + b, with any weight multiplied in. Its prox is a quadratic program."""

    convex = finite = flat = True  # flat means piecewise linear
    closed_form = False  # the prox needs a solver
    ACTIVE = ""  # what its active rows are called on screen

    def __init__(self, A: Array, b: Array) -> None:
        self.A, self.b, self.dimension = A, b, A.shape[1]
        self.steepest = longest(A) or 1.0
        self.badly_scaled = sum(A.shape) <= _SMALL and is_badly_scaled(A)

    @property
    def extent(self) -> float:
        """A length at which the prox shows all of its pieces."""
        return self.steepest + float(np.abs(self.b).max(initial=0.0)) / self.steepest

    def scaled(self, factor: float) -> Self:
        """The function multiplied by a positive factor."""
        return self if factor == 1 else type(self)(factor * self.A, factor * self.b)

    def kinks(self) -> Kinks:
        """Where the function has kinks, for drawing: where a row of Ax + b is zero."""
        return Kinks(self.A, self.b)

    def domain(self) -> Polyhedron:
        return Polyhedron.whole_space(self.dimension)

    def given_program(self) -> Program:
        """The function as a program in the user's own numbers, for the high-precision solver."""
        return program_of(type(self)(without_noise(self.A), self.b))

    def discover(self, w: Array) -> Piece:
        """A piece of the prox that holds w."""
        return program_of(self).prox_piece(np.eye(self.dimension), 0 * w, w, self.size)

    def pieces(self) -> list[Piece]:
        """All the pieces of the prox. Raises OverBudgetError if they are too many."""
        if self.piece_count() > 5000:
            raise OverBudgetError
        return explore(self)

    def pieces_near(self, w: Array) -> list[Piece]:
        """The pieces of the prox's derivative at w: the projection on where f − ⟨w − x, ·⟩ stays least."""
        x = self.prox(w)
        return self.minimisers(x, w - x).tangent(x).pieces()

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """The minimisers of f − ⟨u, ·⟩, of which x is one."""
        raise NotImplementedError

    def margins(self, points: Array) -> Array:
        """For each row, a length that is zero where the row is at its kink."""
        raise NotImplementedError

    def activity(self, points: Array) -> Activity:
        """Which rows are active at the prox of each point: those whose margin is not negative."""
        active = self.margins(self.prox(points)) >= -TOLERANCE * (self.size + lengths(points))[:, None]
        return Activity(self.ACTIVE, [str(row + 1) for row in range(len(self.b))], active)


class MaxAffine(AffineRows):
    """maxᵢ (aᵢ·x + bᵢ)."""

    ACTIVE = "largest rows"

    def __init__(self, A: Array, b: Array) -> None:
        super().__init__(A, b)
        self.size = abs(float(b.max())) / self.steepest  # its value at the origin; lower rows take no part

    def value(self, points: Array) -> Array:
        values: Array = (points @ self.A.T + self.b).max(axis=-1)
        return values

    def kinks(self) -> Kinks:
        """Where the function has kinks, for drawing: where two rows tie for the largest."""
        return Kinks(self.A, self.b, ties=True)

    def margins(self, points: Array) -> Array:
        """Each row's value less the largest, scaled to be a length."""
        below: Array = points @ self.A.T + self.b - self.value(points)[..., None]
        return below / self.steepest

    def activity_formula(self) -> Formula:
        """The test for the largest rows, as data for a web page."""
        return walls_reached(self.A / self.steepest, -self.b / self.steepest, TOLERANCE, self.size, ties=True)

    def _largest(self, x: Array) -> Array:
        """The indices of the rows that are largest at x, to within the tolerance."""
        return np.flatnonzero(negligible(self.margins(x), self.size + length(x)))

    def subdifferential(self, x: Array) -> ClosedSet:
        return Polyhedron.from_generators(self.A[self._largest(x)], size=self.steepest)

    def slopes(self) -> ClosedSet:
        """The domain of the conjugate: the convex hull of the rows of A."""
        return Polyhedron.from_generators(self.A)

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """The minimisers of f − ⟨u, ·⟩: the points where every row that has weight in u is largest."""
        largest = self._largest(x)
        used = largest[~negligible(self._weights(self.A[largest], u, x))]
        A, b = self.A - self.A[used[0]], self.b[used[0]] - self.b
        size = self.size + length(x)
        return Polyhedron.from_rows(A, b, A[used], b[used], size) or Polyhedron.affine(x, size=size)

    def _weights(self, rows: Array, u: Array, x: Array) -> Array:
        """Weights that are not negative, sum to 1, and combine the rows into u."""
        count = len(rows)
        if count > _MANY_TIES:
            weights, sure = nearest_mix(rows, np.ones(count), u)
            if not sure or not negligible(length(weights @ rows - u), self.steepest + self.size + length(x)):
                doubt("a subgradient could not be matched to round-off")
            return weights
        E, e = np.vstack([rows.T / self.steepest, np.ones(count)]), np.append(u / self.steepest, 1.0)
        found = Polyhedron.from_rows(
            -np.eye(count), np.zeros(count), E, e, 1 + (self.size + length(x)) / self.steepest
        )
        if found is None:
            doubt("a subgradient could not be matched to round-off")
            return np.full(count, 1 / count)
        return found.point()

    def program(self) -> Program:
        """The linear program that minimises steepest·t with steepest·t ≥ each row, so that t is a length."""
        m, n = self.A.shape
        rows = np.column_stack([self.A / self.steepest, -np.ones(m)])
        return Program.of(
            np.zeros((n + 1, n + 1)), self.steepest * np.eye(n + 1)[n], rows, -self.b / self.steepest
        )

    def piece_count(self) -> float:
        """A rough guess at the number of pieces of the prox."""
        return 10.0 * len(self.b) if self.dimension <= 3 else 2.0 ** min(len(self.b), 99)


class Hinge(AffineRows):
    """Σ max(0, aᵢ·x + bᵢ)."""

    ACTIVE = "support vectors"
    bounded_below = True

    def value(self, points: Array) -> Array:
        values: Array = np.maximum(points @ self.A.T + self.b, 0).sum(axis=-1)
        return values

    @lazy
    def _norms(self) -> Array:
        """Each row's length, with the longest in place of a zero, so that it can be divided by."""
        norms = lengths(self.A)
        return np.where(norms > 0, norms, self.steepest)

    def margins(self, points: Array) -> Array:
        """The signed distance from each point to each row's kink."""
        found: Array = (points @ self.A.T + self.b) / self._norms
        return found

    def activity_formula(self) -> Formula:
        """The test for the rows that are at or above their kinks, as data for a web page."""
        return walls_reached(self.A / self._norms[:, None], -self.b / self._norms, TOLERANCE, self.size)

    def _sides(self, x: Array) -> Array:
        """The side of its kink that each row is on at x: −1, 1, or 0 at the kink."""
        margins = self.margins(x)
        return np.where(negligible(margins, self.size + length(x)), 0, np.sign(margins))

    def subdifferential(self, x: Array) -> Polyhedron:
        sides = self._sides(x)
        return self._zonotope(self.A[sides > 0].sum(axis=0), self.A[sides == 0], longest(self.A[sides > 0]))

    def slopes(self) -> Polyhedron:
        """The domain of the conjugate: the sums of the rows of A with weights from 0 to 1."""
        return self._zonotope(np.zeros(self.dimension), self.A)

    def _zonotope(self, base: Array, edges: Array, size: float = 0.0) -> Polyhedron:
        """base + Σ [0, 1]·edge. Each facet is parallel to one edge fewer than the set has dimensions."""
        edges = edges[lengths(edges) > 0]
        span, across = split_space(unit(edges))
        flat = unit(edges) @ span.T
        if len(span) == len(edges):
            normals = np.linalg.inv(flat).T
        elif len(span) == 1:
            normals = np.ones((1, 1))
        elif comb(len(edges), len(span) - 1) * len(span) ** 2 > 4_000_000:
            raise TooCostlyError(f"{len(edges)} rows of the hinge loss meet at a point, which is too costly")
        else:
            _, singular, bases = np.linalg.svd(flat[list(combinations(range(len(edges)), len(span) - 1))])
            normals = bases[singular[:, -1] > TOLERANCE, -1]
        A = unit(np.vstack([normals, -normals]) @ span)
        rises = A @ edges.T
        b = A @ base + np.where(rises > ROUND_OFF * lengths(edges), rises, 0.0).sum(axis=1)
        return Polyhedron(A, b, (across @ base) @ across, span, across, size + length(base))

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """The minimisers of f − ⟨u, ·⟩, where u is a combination of the rows with weights from 0 to 1.

        A row of weight 1 stays above its kink, one of weight 0 below it, and any other on it.
        """
        sides = self._sides(x)
        kinked, over = sides == 0, self.A[sides > 0]
        sides[kinked] = self._sides_from_weights(
            self.A[kinked], u - over.sum(axis=0), length(u) + longest(over)
        )
        on, size = sides == 0, self.size + length(x)
        A, b = -(sides[:, None] * self.A)[~on], (sides * self.b)[~on]
        return Polyhedron.from_rows(A, b, self.A[on], -self.b[on], size) or Polyhedron.affine(x, size=size)

    def _sides_from_weights(self, rows: Array, u: Array, size: float) -> Array:
        """Each row's weight in a combination that gives u, coded as −1 for 0, 1 for 1, and 0 between."""
        if not len(rows):
            return np.zeros(0)
        if len(rows) > limits.DIMENSION:
            raise TooCostlyError(f"{len(rows)} rows of the hinge loss meet at a point, which is too costly")
        # The unknowns are lengths, as u is, so a huge weight is only a far bound on them.
        most, eye = lengths(rows), np.eye(len(rows))
        found = Polyhedron.from_rows(np.vstack([eye, -eye]), np.append(most, 0 * most), unit(rows).T, u, size)
        if found is None:
            doubt("a subgradient could not be matched to round-off")
            return 0 * most
        taken = found.point()
        shares: Array = negligible(most - taken, most + size).astype(float) - negligible(taken, size)
        return shares

    def program(self) -> Program:
        """The function as a program in which each row costs 0 below its kink, and has slope 1 above it."""
        n = self.dimension
        return Program.of(np.zeros((n, n)), np.zeros(n), self.A, -self.b, 0, 1)

    def piece_count(self) -> float:
        """A bound on the number of faces of the rows' arrangement of hyperplanes."""
        m, n = len(self.b), min(self.dimension, 20)
        return float(sum(comb(m, k) * 2**k for k in range(n + 1)))
