"""The hinge loss."""

import numpy as np

from drviz.arrays import Array, length, lengths
from drviz.convex import faces
from drviz.convex.affine_rows import AffineRows
from drviz.convex.lifted import Program
from drviz.convex.linear import split_space
from drviz.convex.polyhedron import Polyhedron
from drviz.convex.tolerance import negligible


class Hinge(AffineRows):
    """Σ max(0, aᵢ·x + bᵢ)."""

    ACTIVE = "support vectors"

    def value(self, points: Array) -> Array:
        values: Array = np.maximum(points @ self.A.T + self.b, 0).sum(axis=-1)
        return values

    def margins(self, points: Array) -> Array:
        norms = lengths(self.A)
        return (points @ self.A.T + self.b) / np.where(norms > 0, norms, self.steepest)

    def _sides(self, x: Array) -> Array:
        margins = self.margins(x)
        return np.where(negligible(margins, self.size + length(x)), 0, np.sign(margins))

    def subdifferential(self, x: Array) -> Polyhedron:
        sides = self._sides(x)
        return self._zonotope(self.A[sides > 0].sum(axis=0), self.A[sides == 0])

    def slopes(self) -> Polyhedron:
        return self._zonotope(np.zeros(self.dimension), self.A)

    def _zonotope(self, base: Array, edges: Array) -> Polyhedron:
        span, across = split_space(edges / self.steepest)
        if len(span) == len(edges):  # a parallelotope, which needs no hull in any dimension
            weights = np.linalg.pinv(edges).T
            A, b = np.vstack([weights, -weights]), np.concatenate([weights @ base + 1, -weights @ base])
            if found := Polyhedron.from_rows(A, b, across, across @ base, self.steepest + length(base)):
                return found
        corners = base[None]
        for edge in edges:
            corners = np.vstack([corners, corners + edge])
            if len(corners) > 64:
                corners = faces.generators(Polyhedron.from_generators(corners)).vertices
        return Polyhedron.from_generators(corners, size=self.steepest)

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """A row of weight 1 stays above its kink, one of weight 0 below it, and any other on it."""
        sides = self._sides(x)
        weights = (sides > 0).astype(float)
        weights[sides == 0] = self._weights(self.A[sides == 0], u - weights @ self.A, x, total=False)
        sides = negligible(1 - weights).astype(float) - negligible(weights)
        on, size = sides == 0, self.size + length(x)
        A, b = -(sides[:, None] * self.A)[~on], (sides * self.b)[~on]
        return Polyhedron.from_rows(A, b, self.A[on], -self.b[on], size) or Polyhedron.affine(x, size=size)

    def program(self) -> Program:
        """steepest·Σt, with t ≥ 0 and steepest·t ≥ Ax + b: so t is a length, as x is."""
        m, n = self.A.shape
        rows = np.block([[self.A / self.steepest, -np.eye(m)], [np.zeros((m, n)), -np.eye(m)]])
        bounds = np.concatenate([-self.b / self.steepest, np.zeros(m)])
        return Program.of(np.zeros((m + n, m + n)), np.repeat([0.0, self.steepest], [n, m]), rows, bounds)

    def piece_count(self) -> float:
        return float(2 * len(self.b) + 1) ** min(self.dimension, 20)
