"""The base class of the piecewise linear functions of rows aᵢ·x + bᵢ: the hinge loss and the maximum."""

from typing import Self

import numpy as np

from drviz.arrays import Array, lengths, longest
from drviz.budget import OverBudgetError
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.program import Program
from drviz.numerics.scaling import is_badly_scaled, without_noise
from drviz.terms.abilities import Activity, Kinks
from drviz.terms.piecewise import Piecewise, program_of
from drviz.terms.polyhedra.exploration import explore
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.tolerance import TOLERANCE

_SMALL = 60  # up to this many rows and variables, a high-precision check takes a fraction of a second


class AffineRows(Piecewise):
    """A function of Ax + b, with any weight multiplied in. Its prox is a quadratic program."""

    convex = finite = flat = True
    closed_form = False
    ACTIVE = ""  # what its active rows are called on screen

    def __init__(self, A: Array, b: Array) -> None:
        self.A, self.b, self.dimension = A, b, A.shape[1]
        self.steepest = longest(A) or 1.0
        self.badly_scaled = sum(A.shape) <= _SMALL and is_badly_scaled(A)

    @property
    def extent(self) -> float:
        return self.steepest + float(np.abs(self.b).max(initial=0.0)) / self.steepest

    def scaled(self, factor: float) -> Self:
        return self if factor == 1 else type(self)(factor * self.A, factor * self.b)

    def kinks(self) -> Kinks:
        return Kinks(self.A, self.b)

    def domain(self) -> Polyhedron:
        return Polyhedron.whole_space(self.dimension)

    def given_program(self) -> Program:
        return program_of(type(self)(without_noise(self.A), self.b))

    def discover(self, w: Array) -> Piece:
        return program_of(self).prox_piece(np.eye(self.dimension), 0 * w, w, self.size)

    def pieces(self) -> list[Piece]:
        if self.piece_count() > 5000:
            raise OverBudgetError
        return explore(self)

    def pieces_near(self, w: Array) -> list[Piece]:
        """The pieces of the prox's derivative at w: the projection on where f − ⟨w − x, ·⟩ stays least."""
        x = self.prox(w)
        return self.minimisers(x, w - x).tangent(x).pieces()

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        raise NotImplementedError

    def margins(self, points: Array) -> Array:
        """For each row, a length that is zero where the row is at its kink."""
        raise NotImplementedError

    def activity(self, points: Array) -> Activity:
        active = self.margins(self.prox(points)) >= -TOLERANCE * (self.size + lengths(points))[:, None]
        return Activity(self.ACTIVE, [str(row + 1) for row in range(len(self.b))], active)
