"""The problem min f + g and its Douglas–Rachford operator F.

A term is `piecewise` if its prox is piecewise affine. A `Piece` is the affine map w ↦ Mw + q on the
polyhedron Cw ≤ d.
"""

from dataclasses import dataclass

import numpy as np

from drviz.core.arrays import Array
from drviz.core.memo import lazy
from drviz.core.tolerance import CONSTANT_ROW
from drviz.methods.built_in.douglas_rachford import F
from drviz.methods.step import Step
from drviz.numerics.piecewise.piece import Piece
from drviz.terms.abilities import apexes_of, has_value, intersection, subdifferential_of
from drviz.terms.derived.conjugate import Conjugate
from drviz.terms.derived.product_set import diagonal, product_of
from drviz.terms.term import ClosedSet, Term


@dataclass(frozen=True, eq=False)
class Problem:
    """min f + g, where a term is a function or a set's indicator.

    f and g are already multiplied by the step size; `step` is kept to report values in the user's units.
    """

    f: Term
    g: Term
    step: float = 1.0
    primal: "Problem | None" = None  # in a dual problem, the problem whose conjugates f and g are
    more: tuple[Term, ...] = ()  # further sets

    @property
    def dimension(self) -> int:
        return self.f.dimension

    @property
    def size(self) -> float:
        """The length to which tolerances are relative: the largest of the terms' sizes."""
        return max(term.size for term in self.terms)

    @property
    def piecewise(self) -> bool:
        return all(term.piecewise for term in self.terms)

    @property
    def convex(self) -> bool:
        return all(term.convex for term in self.terms)

    @property
    def of_sets(self) -> bool:
        """Whether every term is a set."""
        return all(term.indicator for term in self.terms)

    @property
    def has_objective(self) -> bool:
        """Whether there is a function to minimise, and the values of both terms are known."""
        return not self.of_sets and all(map(has_value, self.terms))

    @lazy
    def in_product(self) -> "Problem":
        """The product-space form of a problem of sets: the diagonal, and the product of the sets."""
        sets = [term.domain() for term in self.terms]
        return Problem(diagonal(self.dimension, len(sets)), product_of(sets))

    @lazy
    def sets(self) -> tuple[ClosedSet, ClosedSet] | None:
        """A and B, if this is the problem of finding a point in both of two sets."""
        return (self.f.domain(), self.g.domain()) if self.of_sets and not self.more else None

    @lazy
    def apex(self) -> Array | None:
        """A point about which both sets are cones; None if there is none, or the terms are not two sets."""
        first, second = (apexes_of(shape) for shape in self.sets) if self.sets else (None, None)
        common = intersection(first, second) if first and second else None
        return None if common is None else common.point()

    @lazy
    def dual(self) -> "Problem":
        """The dual (f*, g_*), with the same F (Proposition 2). For cones, (C°, K*) moved to their apex."""
        if self.sets is None or self.apex is None:
            return Problem(Conjugate(self.f, 1), Conjugate(self.g, -1), self.step, self)
        first, second = (subdifferential_of(shape.in_scene(self.size), self.apex) for shape in self.sets)
        return Problem(first.shifted(self.apex), second.negated().shifted(self.apex), self.step)

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.f, self.g, *self.more

    def prox(self, side: int, points: Array) -> Array:
        """The prox of term number `side` at each point."""
        return self.terms[side].prox(points)

    def shadows(self, w: Array) -> tuple[Array, Array]:
        """The x and y of a Douglas–Rachford step, so that F(w) = w + y − x."""
        x, y = Step(F, self.prox, w, []).projections
        return x.at, y.at

    def displacement(self, w: Array) -> Array:
        """(I − F)w."""
        return Step(F, self.prox, w, []).displacement


def displacement_piece(first: Piece, second: Piece) -> Piece | None:
    """I − F where prox_f is `first` and prox_g is `second`; None if plainly no point does both."""
    reflect, shift = 2 * first.M - np.eye(len(first.q)), 2 * first.q
    C, d = second.C @ reflect, second.d - second.C @ shift
    piece = Piece.around(
        first.M - second.M @ reflect,
        first.q - second.M @ shift - second.q,
        np.vstack([first.C, C]),
        np.concatenate([first.d, d]),
    )
    if len(piece.d) < len(first.d) + len(d):  # the reflection flattens a direction, so some rows are constant
        constant = np.abs(C).max(axis=1) <= CONSTANT_ROW
        if np.any(d[constant] < -CONSTANT_ROW * (np.abs(second.d[constant]) + np.abs(shift).max())):
            return None
    return piece
