"""Convex quadratics, least squares among them."""

import numpy as np

from drviz.arrays import Array, length, no_rows
from drviz.convex.lifted import Program
from drviz.convex.piece import Piece
from drviz.convex.polyhedron import Polyhedron
from drviz.convex.term import ConvexSet, Term
from drviz.convex.tolerance import ROUND_OFF


class Quadratic(Term):
    """½xᵀQx + cᵀx + constant, whose prox is (I + Q)⁻¹(w − c)."""

    def __init__(self, Q: Array, c: Array, constant: float = 0.0) -> None:
        self.Q, self.c, self.constant = Q, c, constant
        self.dimension = len(c)
        values, vectors = np.linalg.eigh(Q)
        values[values <= ROUND_OFF / 10 * values.max()] = 0
        self._curvatures, self._axes = values, vectors.T
        self.convexity, self.smoothness = float(values[0]), float(values[-1])
        self.flat = not values.any()
        M = (vectors / (1 + values)) @ vectors.T
        self._piece = Piece(M, -M @ c, no_rows(len(c)), np.zeros(0))
        self.size = length(self._piece.q)

    def prox(self, points: Array) -> Array:
        return self._piece(points)

    def value(self, points: Array) -> Array:
        values: Array = ((points @ self.Q / 2 + self.c) * points).sum(axis=-1) + self.constant
        return values

    def scaled(self, factor: float) -> "Quadratic":
        if factor == 1:
            return self
        term = Quadratic(factor * self.Q, factor * self.c, factor * self.constant)
        term.doubts = self.doubts
        return term

    def subdifferential(self, x: Array) -> Polyhedron:
        size = self.smoothness * (length(x) + self.size) + length(self.c)
        return Polyhedron.affine(self.Q @ x + self.c, size=size)

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        return Polyhedron.affine(x, self._axes[self._curvatures == 0], self.size)

    def domain(self) -> Polyhedron:
        return Polyhedron.space(self.dimension)

    def slopes(self) -> Polyhedron:
        return Polyhedron.affine(self.c, self._axes[self._curvatures > 0])

    def relative_convexity(self, solutions: ConvexSet) -> float:
        """Lemma 4: the least positive curvature serves when the solutions are all of x̄ + ker Q."""
        curved = self._curvatures[self._curvatures > 0]
        whole = isinstance(solutions, Polyhedron) and not len(solutions.b)
        fills = whole and solutions.rank == self.dimension - len(curved)
        return float(curved[0]) if fills and len(curved) else self.convexity

    def program(self) -> Program:
        return Program.of(self.Q, self.c)

    def discover(self, w: Array) -> Piece:
        return self._piece

    def pieces(self) -> list[Piece]:
        return [self._piece]

    def piece_count(self) -> float:
        return 1
