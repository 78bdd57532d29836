"""What the piecewise linear functions of rows aᵢ·x + bᵢ share."""

from typing import Self

import numpy as np

from drviz.arrays import Array, length, lengths, longest
from drviz.budget import OverBudgetError
from drviz.convex.exploration import explore
from drviz.convex.piece import Piece
from drviz.convex.polyhedron import Polyhedron
from drviz.convex.term import Activity, Term
from drviz.convex.tolerance import TOLERANCE
from drviz.doubt import doubt


class AffineRows(Term):
    """A function of Ax + b, with any weight multiplied in. Its prox is a quadratic program."""

    flat = True
    closed_form = False
    ACTIVE = ""

    def __init__(self, A: Array, b: Array) -> None:
        self.A, self.b, self.dimension = A, b, A.shape[1]
        self.steepest = longest(A) or 1.0
        # The nearest kink: a weight, or a row whose kink is far away, must not coarsen decisions.
        self.size = float(np.abs(b[b != 0]).min(initial=np.abs(b).max(initial=0.0))) / self.steepest

    @property
    def extent(self) -> float:
        return self.steepest + float(np.abs(self.b).max(initial=0.0)) / self.steepest

    def scaled(self, factor: float) -> Self:
        return self if factor == 1 else type(self)(factor * self.A, factor * self.b)

    def domain(self) -> Polyhedron:
        return Polyhedron.space(self.dimension)

    def discover(self, w: Array) -> Piece:
        return self.program().prox_piece(np.eye(self.dimension), 0 * w, w, self.size)

    def pieces(self) -> list[Piece]:
        if self.piece_count() > 5000:
            raise OverBudgetError
        return explore(self)

    def pieces_near(self, w: Array) -> list[Piece]:
        """The derivative of the prox projects onto the directions in which f − ⟨w − x, ·⟩ stays least."""
        x = self.prox(w)
        return self.minimisers(x, w - x).tangent(x).pieces()

    def margins(self, points: Array) -> Array:
        """For each row, a length that is zero where the row is at its kink."""
        raise NotImplementedError

    def activity(self, points: Array) -> Activity:
        active = self.margins(self.prox(points)) >= -TOLERANCE * (self.size + lengths(points))[:, None]
        return Activity(self.ACTIVE, [str(row + 1) for row in range(len(self.b))], active)

    def _weights(self, rows: Array, u: Array, x: Array, total: bool) -> Array:
        """Weights in [0, 1] that combine the rows into u, and that sum to 1 if `total`."""
        count = len(rows)
        if not count:
            return np.zeros(0)
        E, e = rows.T / self.steepest, u / self.steepest
        if total:
            E, e = np.vstack([E, np.ones(count)]), np.append(e, 1.0)
        bounds = np.vstack([np.eye(count), -np.eye(count)]), np.repeat([1.0, 0.0], count)
        found = Polyhedron.from_rows(*bounds, E, e, 1 + (self.size + length(x)) / self.steepest)
        if found is None:
            doubt("a subgradient could not be matched to round-off")
            return np.full(count, 1 / (count + 1))
        return found.point()
