"""The convex conjugate of a set or function, and a function's values from the affine pieces of its prox.

A piece is the map w ↦ Mw + q on {Cw ≤ d}, and a term is a set or function. Here `side` is a sign.

A `Formula` is data from which a web page redoes a computation. An `Activity` says which constraints or kinks
are active at the prox of each point.
"""

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.core.budget import OverBudgetError, allowance
from drviz.core.memo import remembered
from drviz.core.tolerance import TOLERANCE
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.abilities import (
    Activity,
    activity_formula_of,
    activity_of,
    slopes_of,
    support_values,
    values_at_prox,
)
from drviz.terms.functions.norms import Huber
from drviz.terms.piecewise import Piecewise, as_piecewise
from drviz.terms.term import ClosedSet, Formula, NotOfferedError, Term, formula_of


def value_from_pieces(term: Piecewise, points: Array) -> Array:
    """f(x) at each point, for drawing, found by inverting the pieces of the prox.

    It is infinite where no invertible piece leads to x, and everywhere if the pieces are too many to find.
    """
    rows = points.reshape(-1, term.dimension)
    values = np.full(len(rows), np.inf)
    try:
        with allowance(5.0):
            pieces = term.pieces()
    except OverBudgetError:
        pieces = []
    for piece in pieces:
        if np.linalg.svd(piece.M, compute_uv=False)[-1] > TOLERANCE:
            w = (rows - piece.q) @ np.linalg.inv(piece.M).T
            inside = (w @ piece.C.T - piece.d <= TOLERANCE * (term.size + lengths(w))[:, None]).all(axis=1)
            if inside.any():
                values[inside] = values_at_prox(term, w[inside])
    return values.reshape(points.shape[:-1])


class Conjugate(Piecewise):
    """u ↦ f*(side·u), for side 1 or −1. Its prox comes from Moreau's decomposition."""

    convex = True

    def __init__(self, primal: Term, side: int) -> None:
        self.primal, self.side = primal, side
        self.dimension, self.size, self.piecewise = primal.dimension, primal.size, primal.piecewise
        self.closed_form, self.flat, self.delicate = primal.closed_form, primal.flat, primal.delicate

    @property
    def underlying(self) -> Term:
        """The original term from which the primal one, and so this one, is derived."""
        return self.primal.underlying

    def prox(self, points: Array) -> Array:
        rest: Array = points - self.side * self.primal.prox(self.side * points)
        return rest

    def formula(self) -> Formula:
        """The prox, as data for a web page."""
        return {"form": "conjugate", "inner": formula_of(self.primal), "side": self.side}

    def value_at_prox(self, points: Array) -> Array:
        """The value at each prox, from f*(u) = ⟨x, u⟩ − f(x) where u is a subgradient at x."""
        w = self.side * points
        x = self.primal.prox(w)
        values: Array = (x * (w - x)).sum(axis=-1) - values_at_prox(self.primal, w)
        return values

    def value(self, points: Array) -> Array:
        """The value at each point, for drawing. It is infinite also where it cannot be found."""
        if self.piecewise:
            return value_from_pieces(self, points)
        if not self.primal.indicator:  # as in `value_from_pieces`, what cannot be found is not drawn
            return np.full(points.shape[:-1], np.inf)
        return support_values(self.primal.domain(), self.side * points)

    @remembered
    def domain(self) -> ClosedSet:
        """Where the conjugate is finite: the primal term's slopes times `side`, if that term gives them."""
        try:
            slopes = slopes_of(self.primal)
        except NotOfferedError:
            return super().domain()
        return slopes if self.side > 0 else slopes.negated()

    @property
    def is_on_a_box(self) -> bool:
        """Whether this is the conjugate of an ℓ₁ or Huber term, which is finite just on a box."""
        return isinstance(self.primal, Huber)

    def activity(self, points: Array) -> Activity:
        """The bounds reached if the domain is a box, and otherwise what is active in the primal term."""
        found = activity_of(self.primal, self.side * points)
        if not isinstance(term := self.primal, Huber):
            return found
        reached = np.abs(self.side * points - term.center) >= term.delta + term.slope
        return Activity("bounds reached", found.labels, reached)

    def activity_formula(self) -> Formula:
        """The test that `activity` makes, as data for a web page."""
        inner = activity_formula_of(self.primal) | (
            {"beyond": True} if isinstance(self.primal, Huber) else {}
        )
        return {"form": "conjugate", "inner": inner, "side": self.side}

    def discover(self, w: Array) -> Piece:
        """A piece of the prox that holds w."""
        return self._dual_piece(as_piecewise(self.primal).atlas.locate(self.side * w))

    @remembered
    def pieces(self) -> list[Piece]:
        """All the affine pieces of the prox, one for each piece of the primal prox."""
        return [self._dual_piece(piece) for piece in as_piecewise(self.primal).pieces()]

    def piece_count(self) -> float:
        """About how many pieces the prox has, without finding them."""
        return as_piecewise(self.primal).piece_count()

    def _dual_piece(self, piece: Piece) -> Piece:
        """The piece of the conjugate's prox that matches a piece of the primal prox."""
        return Piece(piece.M, self.side * piece.q, self.side * piece.C, piece.d).complement()
