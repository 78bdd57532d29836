"""The hinge loss."""

from itertools import combinations
from math import comb

import numpy as np

from drviz import limits
from drviz.arrays import Array, length, lengths, longest, unit
from drviz.doubt import doubt
from drviz.memo import lazy
from drviz.numerics.hull import TooCostlyError
from drviz.numerics.linear import split_space
from drviz.numerics.program import Program
from drviz.terms.abilities import walls_reached
from drviz.terms.functions.affine_rows import AffineRows
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Formula
from drviz.tolerance import ROUND_OFF, TOLERANCE, negligible


class Hinge(AffineRows):
    """Σ max(0, aᵢ·x + bᵢ)."""

    ACTIVE = "support vectors"
    bounded_below = True

    def value(self, points: Array) -> Array:
        values: Array = np.maximum(points @ self.A.T + self.b, 0).sum(axis=-1)
        return values

    @lazy
    def _norms(self) -> Array:
        norms = lengths(self.A)
        return np.where(norms > 0, norms, self.steepest)

    def margins(self, points: Array) -> Array:
        found: Array = (points @ self.A.T + self.b) / self._norms
        return found

    def activity_formula(self) -> Formula:
        return walls_reached(self.A / self._norms[:, None], -self.b / self._norms, TOLERANCE, self.size)

    def _sides(self, x: Array) -> Array:
        """The side of its kink that each row is on at x: −1, 1, or 0 at the kink."""
        margins = self.margins(x)
        return np.where(negligible(margins, self.size + length(x)), 0, np.sign(margins))

    def subdifferential(self, x: Array) -> Polyhedron:
        sides = self._sides(x)
        return self._zonotope(self.A[sides > 0].sum(axis=0), self.A[sides == 0], longest(self.A[sides > 0]))

    def slopes(self) -> Polyhedron:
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
        n = self.dimension
        return Program.of(np.zeros((n, n)), np.zeros(n), self.A, -self.b, 0, 1)

    def piece_count(self) -> float:
        """A bound on the number of faces of the rows' arrangement of hyperplanes."""
        m, n = len(self.b), min(self.dimension, 20)
        return float(sum(comb(m, k) * 2**k for k in range(n + 1)))
