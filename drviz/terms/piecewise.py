"""Sets and functions whose prox is piecewise affine, and the quadratic programs that describe them.

A term is one set or function. A `Piece` is the affine map w ↦ Mw + q on the polyhedron Cw ≤ d.
"""

from typing import Protocol

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.budget import OverBudgetError
from drviz.core.memo import lazy
from drviz.core.tolerance import TOLERANCE
from drviz.numerics.piecewise.atlas import Atlas
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.quadratic_program import Program
from drviz.terms.term import Formula, NotOfferedError, Term, offered, offers

_MOST_LISTED = 5000  # the most pieces that are sent to a web page


class Piecewise(Term):
    """A piecewise linear-quadratic set or function. Its prox follows from the pieces that `discover` finds.

    A term that is derived from another subclasses this, and sets `piecewise` as the other has it.
    """

    piecewise = True

    def discover(self, w: Array) -> Piece:
        """A piece of the prox that holds w."""
        raise NotImplementedError

    @lazy
    def atlas(self) -> Atlas:
        """The cache of the pieces found so far."""
        return Atlas(self.discover, self.size)

    def prox(self, points: Array) -> Array:
        return self.atlas.apply(np.atleast_2d(points)).reshape(points.shape)

    def pieces(self) -> list[Piece]:
        """The maximal polyhedra on which the prox is affine. Raises OverBudgetError if they are too many."""
        raise OverBudgetError

    def piece_count(self) -> float:
        """About how many pieces there are, without finding them."""
        return np.inf

    def pieces_near(self, w: Array) -> list[Piece]:
        """The pieces of the prox's directional derivative at w."""
        own = self.atlas.locate(w)
        if np.all(own.C @ w - own.d < -1e3 * TOLERANCE * (self.size + length(w))):
            return [Piece(own.M, 0 * own.q, own.C[:0], own.d[:0])]
        if self.dimension > 3 and self.piece_count() > 100:
            raise OverBudgetError
        return [cone for piece in self.pieces() if (cone := piece.cone_at(w, self.size))]

    def formula(self) -> Formula:
        """The prox as the list of its pieces, unless a subclass knows a shorter formula."""
        if as_piecewise(self).piece_count() > _MOST_LISTED:
            raise OverBudgetError
        return listed(self.pieces())


def as_piecewise(term: Term) -> Piecewise:
    """The term, if it is piecewise; otherwise this raises NotOfferedError."""
    if isinstance(term, Piecewise) and term.piecewise:
        return term
    raise NotOfferedError


def listed(pieces: list[Piece]) -> Formula:
    """A piecewise affine map as plain data for a web page."""
    return {"form": "pieces", "pieces": [{"M": p.M, "q": p.q, "C": p.C, "d": p.d} for p in pieces]}


class HasProgram(Protocol):
    """A term that can be written as a quadratic program."""

    def program(self) -> Program:
        """The term as the least value of a quadratic program over any further variables."""


def program_of(term: Term) -> Program:
    """The term as a quadratic program. Raises NotOfferedError if it has none."""
    return offered(term, HasProgram).program()


class HasGivenProgram(Protocol):
    """A term that can also give its program in the user's own numbers."""

    def given_program(self) -> Program:
        """The program in the user's own numbers, unscaled, for the high-precision solver."""


def given_program_of(term: Term) -> Program:
    """The term's program in the user's own numbers if it keeps them, and otherwise its usual program."""
    if offers(term, HasGivenProgram):
        return term.given_program()
    return program_of(term)
