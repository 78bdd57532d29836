"""The Euclidean and maximum norms, and the scene-file kind "norm", which also covers the ℓ₁ norm.

The conjugate of a norm is finite on the ball of the dual norm, and the prox takes away the projection on it.
"""

from dataclasses import replace

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, length, lengths, no_rows, unit
from drviz.core.budget import checkpoint
from drviz.core.tolerance import EPSILON, negligible
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.quadratic_program import Program
from drviz.terms.abilities import Activity
from drviz.terms.functions.norms import L1, l1
from drviz.terms.functions.piecewise_linear import MaxAffine
from drviz.terms.polyhedra.cross_polytope import l1_ball, onto_l1_ball, piece_of_l1_ball
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record import keys
from drviz.terms.record.formula_writer import FormulaWriter
from drviz.terms.record.kind import Form, Kind, Tool, not_negative, or_origin
from drviz.terms.record.spec import TermSpec
from drviz.terms.round.ball import Ball
from drviz.terms.term import ClosedSet, Formula, Term, formula_of


class EuclideanNorm(Term):
    """weight·‖x − center‖₂, for a positive weight."""

    convex = finite = bounded_below = True

    def __init__(self, center: Array, weight: float) -> None:
        self.center, self.weight = center, weight
        self.dimension, self.size = len(center), length(center)

    @property
    def extent(self) -> float:
        return length(self.center) + self.weight

    def prox(self, points: Array) -> Array:
        away = points - self.center
        return np.where(
            lengths(away)[..., None] > self.weight, points - self.weight * unit(away), self.center
        )

    def formula(self) -> Formula:
        return {"form": "norm", "center": self.center, "slopes": formula_of(self.slopes())}

    def value(self, points: Array) -> Array:
        return self.weight * lengths(points - self.center)

    def scaled(self, factor: float) -> "EuclideanNorm":
        return self if factor == 1 else EuclideanNorm(self.center, factor * self.weight)

    def domain(self) -> Polyhedron:
        return Polyhedron.whole_space(self.dimension)

    def slopes(self) -> Ball:
        return Ball(np.zeros(self.dimension), self.weight)

    def subdifferential(self, x: Array) -> ClosedSet:
        if negligible(length(x - self.center), self.size + length(x)):
            return self.slopes()
        return Polyhedron.affine(self.weight * unit(x - self.center))

    def minimisers(self, x: Array, u: Array) -> Polyhedron:
        """The ray from the centre along u if u is as long as the weight, and otherwise the centre."""
        size = self.size + length(x)
        centre = Polyhedron.affine(self.center, size=size)
        if not negligible(length(u) - self.weight, self.weight):
            return centre
        back = -unit(u)[None]
        line = Polyhedron.affine(self.center, back, size)
        return line.cut(back, back @ self.center, no_rows(self.dimension), np.zeros(0)) or centre

    def activity(self, points: Array) -> Activity:
        return Activity("at the centre", ["centre"], lengths(points - self.center)[:, None] <= self.weight)

    def activity_formula(self) -> Formula:
        return {"form": "within", "center": self.center, "reach": self.weight}

    def minimiser_with(self, other: Term) -> Array:
        """A minimiser of the sum with a convex function, given that there is one and the centre is none.

        It is the prox of t·other at the centre, for the t at which that is t·weight from the centre. The
        ratio of these two lengths never rises with t.
        """
        from scipy.optimize import brentq

        def excess(t: float) -> float:
            checkpoint()
            return length(other.scaled(t).prox(self.center) - self.center) / (t * self.weight) - 1

        t = (length(other.prox(self.center) - self.center) or self.weight) / self.weight
        rising = excess(t) > 0
        factor = 8.0 if rising else 1 / 8
        for _ in range(60):
            if (excess(factor * t) > 0) != rising:
                root = brentq(excess, t, factor * t, xtol=EPSILON * t / 8, maxiter=200, disp=False)
                return other.scaled(root).prox(self.center)
            t *= factor
        raise ArithmeticError("no minimiser was found")


class MaximumNorm(MaxAffine):
    """weight·‖x − center‖_∞, for a positive weight: the largest of the 2n rows ±weight·(xᵢ − centerᵢ)."""

    ACTIVE = "largest coordinates"
    bounded_below = closed_form = True

    def __init__(self, center: Array, weight: float) -> None:
        axes = np.eye(len(center))
        super().__init__(weight * np.vstack([axes, -axes]), weight * np.append(-center, center))
        self.center, self.weight = center, weight
        if len(center) > limits.NORM_DIMENSION:
            self.too_costly = f"a maximum norm is too costly beyond {limits.NORM_DIMENSION} dimensions"

    def prox(self, points: Array) -> Array:
        away = points - self.center
        outside = np.abs(away).sum(axis=-1, keepdims=True) > self.weight
        return np.where(outside, points - onto_l1_ball(away, self.weight), self.center)

    def formula(self) -> Formula:
        slopes = {"form": "l1Ball", "center": 0 * self.center, "radius": self.weight}
        return {"form": "norm", "center": self.center, "slopes": slopes}

    def discover(self, w: Array) -> Piece:
        if self.dimension <= 3:  # where pieces are listed, the one around the centre must be whole
            return super().discover(w)
        rest = piece_of_l1_ball(w, self.center, self.weight).complement()
        return Piece(rest.M, rest.q + self.center, rest.C, rest.d)

    def value(self, points: Array) -> Array:
        values: Array = self.weight * np.abs(points - self.center).max(axis=-1)
        return values

    def scaled(self, factor: float) -> "MaximumNorm":
        return self if factor == 1 else MaximumNorm(self.center, factor * self.weight)

    def given_program(self) -> Program:
        return self.program()

    def slopes(self) -> ClosedSet:
        return l1_ball(np.zeros(self.dimension), self.weight)

    def subdifferential(self, x: Array) -> ClosedSet:
        at_centre = negligible(length(x - self.center), self.size + length(x))
        return self.slopes() if at_centre else super().subdifferential(x)

    def activity(self, points: Array) -> Activity:
        labels = [f"{index + 1}{arrow}" for arrow in "↑↓" for index in range(self.dimension)]
        return replace(super().activity(points), labels=labels)


def norm(n: int, p: float = 2.0, weight: float = 1.0, center: Array | None = None) -> Term:
    not_negative("weight", weight)
    if p == 1 or n == 1 or not weight:
        return l1(n, weight, center)
    return (EuclideanNorm if p == 2 else MaximumNorm)(or_origin(center, n), weight)


def _written(write: FormulaWriter) -> str:
    p = write.values["p"]
    return write.weighted(f"‖{write.centred()}‖_{{{'∞' if p == np.inf else int(p)}}}")


NORM = Kind(
    "norm",
    "Norm",
    {"p": keys.NORM_EXPONENT, "weight": keys.WEIGHT, "center": keys.POINT},
    norm,
    example=lambda n, size: {"weight": 1.0},
    forms=(Form((), ("p", "weight", "center")),),
    synonyms={
        "": "l2, l2 norm, norm2, two norm, 2 norm, euclidean norm, p norm",
        "with p = inf": "linf, linf norm, max norm, maximum norm, infinity norm, sup norm",
    },
    is_set=False,
    formula=_written,
    grips=L1.grips,
    tools=(Tool("norm", "Euclidean norm", ("the centre",), lambda at: TermSpec("norm", {"center": at[0]})),),
)
