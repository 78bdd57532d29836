"""Convex quadratics, least squares among them."""

import numpy as np

from drviz.arrays import Array, length, lengths, no_rows, unit
from drviz.doubt import ILL_CONDITIONED
from drviz.numerics.linear import balanced, square_root
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.program import Program
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Activity, ClosedSet, Formula, Term
from drviz.tolerance import NOISE, ROUND_OFF, too_narrow


class Quadratic(Term):
    """½xᵀQx + cᵀx + constant, whose prox is (I + Q)⁻¹(w − c)."""

    convex = finite = piecewise = quadratic = True

    def __init__(self, Q: Array, c: Array, constant: float = 0.0, root: Array | None = None) -> None:
        """`root` has independent rows R with RᵀR = Q, whose small singular values survive better."""
        self.Q, self.c, self.constant = Q, c, constant
        self.dimension = n = len(c)
        self._root = square_root(Q) if root is None else root
        # With the long columns first, LAPACK keeps the small singular values accurate.
        order = np.argsort(-lengths(self._root.T), kind="stable")
        _, singular, axes = np.linalg.svd(np.vstack([self._root, np.zeros(n)])[:, order])
        values = np.append(singular[: len(self._root)] ** 2, np.zeros(n - len(self._root)))[::-1]
        self._curvatures, self._axes = values, axes[::-1, np.argsort(order)]
        self.convexity, self.smoothness = float(values[0]), float(values[-1])
        self.flat = not values.any()
        M = (self._axes.T / (1 + values)) @ self._axes
        self._piece = Piece(M, -((self._axes @ c) / (1 + values)) @ self._axes, no_rows(n), np.zeros(0))
        self.size = length(self._piece.q)

    @staticmethod
    def least_squares(A: Array, b: Array) -> "Quadratic":
        """½‖Ax − b‖²."""
        columns, sizes = balanced(A)
        _, singular, axes = np.linalg.svd(columns, full_matrices=False)
        kept = singular**2 > NOISE * singular.max(initial=0.0) ** 2
        term = Quadratic(A.T @ A, -b @ A, float(b @ b) / 2, singular[kept, None] * axes[kept] * sizes)
        term.bounded_below = True
        # A heavy row may drown what the others add.
        drowned = not kept.all() and np.linalg.matrix_rank(unit(columns), ROUND_OFF) > kept.sum()
        if drowned or too_narrow(singular):
            term.doubts = frozenset({ILL_CONDITIONED})
        return term

    def activity(self, points: Array) -> Activity:
        return Activity.of_nothing(points)

    def prox(self, points: Array) -> Array:
        return self._piece(points)

    def value(self, points: Array) -> Array:
        values: Array = ((points @ self.Q / 2 + self.c) * points).sum(axis=-1) + self.constant
        return values

    def value_formula(self) -> Formula:
        return {"form": "quadratic", "Q": self.Q, "c": self.c, "constant": self.constant}

    def scaled(self, factor: float) -> "Quadratic":
        if factor == 1:
            return self
        term = Quadratic(factor * self.Q, factor * self.c, factor * self.constant, factor**0.5 * self._root)
        term.doubts, term.bounded_below = self.doubts, self.bounded_below
        return term

    def subdifferential(self, x: Array) -> Polyhedron:
        size = length(np.abs(self.Q) @ (np.abs(x) + self.size / 100)) + length(self.c)
        return Polyhedron.affine(self.Q @ x + self.c, size=size)

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        return Polyhedron.affine(x, self._axes[self._curvatures == 0], self.size)

    def domain(self) -> Polyhedron:
        return Polyhedron.space(self.dimension)

    def slopes(self) -> Polyhedron:
        return Polyhedron.affine(self.c, self._axes[self._curvatures > 0])

    def relative_convexity(self, solutions: ClosedSet) -> float:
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
