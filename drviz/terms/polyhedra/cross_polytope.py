"""The ball of the ℓ₁ norm: a diamond in 2D, an octahedron in 3D, and in ℝⁿ a polytope with 2ⁿ facets.

A piece of the projection is the map w ↦ Mw + q on {Cw ≤ d}.
"""

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, length, no_rows
from drviz.core.budget import OverBudgetError
from drviz.core.tolerance import negligible
from drviz.numerics.hull_projection import nearest_mix
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.quadratic_program import Program
from drviz.terms.polyhedra import checked
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import AffineHull, ClosedSet, Formula

_WITH_FACETS = 4  # up to this dimension, the facets are few enough for exact arithmetic


def onto_l1_ball(points: Array, radius: float) -> Array:
    """The projection on ‖x‖₁ ≤ radius, which shortens every entry by the same amount, but not past zero.

    Entries are measured from the largest, so that the radius is not lost in the round-off of a far point.
    """
    sizes = np.abs(points)
    below = sizes.max(axis=-1, keepdims=True) - sizes
    shares = (radius + np.sort(below).cumsum(axis=-1)) / np.arange(1, sizes.shape[-1] + 1)
    kept = np.maximum(shares.min(axis=-1, keepdims=True) - below, 0)
    return np.where(sizes.sum(axis=-1, keepdims=True) > radius, np.sign(points) * kept, points)


def piece_of_l1_ball(w: Array, center: Array, radius: float) -> Piece:
    """A piece of the projection on ‖x − center‖₁ ≤ radius that holds w. Inside, it keeps to one orthant."""
    away, eye = w - center, np.eye(len(w))
    signs = np.where(away < 0, -1.0, 1.0)
    if np.abs(away).sum() <= radius:
        C = np.vstack([-signs * eye, signs])
        return Piece.around(eye, 0 * w, C, C @ center + np.append(0 * w, radius))
    kept = onto_l1_ball(away, radius) != 0
    signs, count = signs * kept, kept.sum()
    # Each entry is shortened by mean·away − share, which is at most the kept entries, and at least the rest.
    mean, share = signs / count, radius / count
    M = np.diag(kept) - np.outer(signs, mean)
    C = np.vstack([mean - (signs * eye)[kept], eye[~kept] - mean, -eye[~kept] - mean, -mean])
    d = C @ center + np.where(np.arange(len(C)) < count, share, -share)
    return Piece.around(M, center - M @ center + share * signs, C, d)


def _corners(center: Array, radius: float) -> Array:
    axes = np.eye(len(center))
    return center + radius * np.vstack([axes, -axes])


class CrossPolytope(Hull):
    """‖x − center‖₁ ≤ radius, for a positive radius, with no list of its facets."""

    closed_form = True

    def __init__(self, center: Array, radius: float) -> None:
        super().__init__(_corners(center, radius), no_rows(len(center)))
        self.center, self.radius = center, radius
        if len(center) > limits.NORM_DIMENSION:
            self.too_costly = f"a ball with p = 1 is too costly beyond {limits.NORM_DIMENSION} dimensions"

    def prox(self, points: Array) -> Array:
        away = points - self.center
        outside = np.abs(away).sum(axis=-1, keepdims=True) > self.radius
        return np.where(outside, self.center + onto_l1_ball(away, self.radius), points)

    def discover(self, w: Array) -> Piece:
        return piece_of_l1_ball(w, self.center, self.radius)

    def formula(self) -> Formula:
        return {"form": "l1Ball", "center": self.center, "radius": self.radius}

    def affine_hull(self) -> AffineHull:
        return Polyhedron.whole_space(self.dimension).affine_hull()

    def _nearest_pair(self, other: ClosedSet) -> tuple[Array, Array]:
        """Against an affine set, only the directions across it count, and they may be few."""
        if isinstance(other, Polyhedron) and len(other.normals) and not len(other.b):
            across = other.normals.T
            weights, sure = nearest_mix(self.vertices @ across, self.total, other.origin @ across)
            if sure:
                x = weights @ self.vertices
                return x, other.prox(x)
        if self.too_costly:
            raise OverBudgetError(self.too_costly)
        return super()._nearest_pair(other)

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
        if not self.too_costly or not other.rank:
            return super().common_part(other)
        x, y = self._nearest_pair(other)
        if negligible(length(x - y), max(self.size, other.size) + length(x)):
            raise OverBudgetError(self.too_costly)  # each distance from the intersection would need a solver
        return None

    def negated(self) -> "CrossPolytope":
        return CrossPolytope(-self.center, self.radius)

    def program(self) -> Program:
        """The constraints |xᵢ − centerᵢ| ≤ tᵢ and Σ tᵢ ≤ radius, in the variables x and t."""
        n, eye = self.dimension, np.eye(self.dimension)
        A = np.block([[eye, -eye], [-eye, -eye], [np.zeros(n), np.full(n, n**-0.5)]])
        b = np.concatenate([self.center, -self.center, [self.radius * n**-0.5]])
        return Program.of_rows(A, b, no_rows(2 * n), np.zeros(0))


def l1_ball(center: Array, radius: float) -> Polyhedron | Hull:
    """‖x − center‖₁ ≤ radius, for a positive radius. It has its facets where they are few."""
    if len(center) > _WITH_FACETS:
        return CrossPolytope(center, radius)
    return checked.from_generators(_corners(center, radius), no_rows(len(center)))
