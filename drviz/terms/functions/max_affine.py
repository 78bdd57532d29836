"""The maximum of affine functions."""

import numpy as np

from drviz.arrays import Array, length
from drviz.doubt import doubt
from drviz.numerics.mixes import nearest_mix
from drviz.numerics.program import Program
from drviz.terms.abilities import Kinks, walls_reached
from drviz.terms.functions.affine_rows import AffineRows
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Formula
from drviz.tolerance import TOLERANCE, negligible

_MANY_TIES = 200  # with more tied rows, the polyhedron of all their weights is too costly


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
        return Kinks(self.A, self.b, ties=True)

    def margins(self, points: Array) -> Array:
        below: Array = points @ self.A.T + self.b - self.value(points)[..., None]
        return below / self.steepest

    def activity_formula(self) -> Formula:
        return walls_reached(self.A / self.steepest, -self.b / self.steepest, TOLERANCE, self.size, ties=True)

    def _largest(self, x: Array) -> Array:
        return np.flatnonzero(negligible(self.margins(x), self.size + length(x)))

    def subdifferential(self, x: Array) -> Polyhedron:
        return Polyhedron.from_generators(self.A[self._largest(x)], size=self.steepest)

    def slopes(self) -> Polyhedron:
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
        return 10.0 * len(self.b) if self.dimension <= 3 else 2.0 ** min(len(self.b), 99)
