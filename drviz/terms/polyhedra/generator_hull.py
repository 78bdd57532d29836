"""Polyhedra beyond 3D known by their generators alone, since their facets are too many or too thin.

The generators are the vertices and rays, and a mix is a combination of them with weights that are not
negative. `doubt` notes that floating point could not settle a decision. `slack(x)` is the size to which the
tolerance is relative at x.
"""

from contextlib import suppress

import numpy as np

from drviz.core.arrays import Array, length, lengths, longest, no_rows, unit
from drviz.core.budget import OverBudgetError
from drviz.core.doubt import NEARLY_DEGENERATE, doubt, doubts
from drviz.core.memo import lazy
from drviz.core.tolerance import EDGE, ROUND_OFF, SHARP, negligible
from drviz.numerics.exact.exact_polyhedron import Description, ExactPolyhedron, directions, points
from drviz.numerics.exact.nearest import project
from drviz.numerics.hull_projection import constrained_mix, edges, nearest_mix, program_of_mixes
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.precise.optimality import prox_piece
from drviz.numerics.quadratic_program import Program
from drviz.numerics.scaling import without_noise
from drviz.terms.abilities import intersection, minimisers_of, subdifferential_of
from drviz.terms.piecewise import Piecewise, given_program_of
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import AffineHull, ClosedSet, ConvexSet, Formula, NotOfferedError, formula_of

_EXACT_NUMBERS = 2500  # the most entries of the generators for a projection in fractions
_DECIMAL_NUMBERS = 400  # the most entries for a high-precision projection on an intersection
_DENSE_WEIGHTS = 400  # the most generators that each get a variable in a quadratic program
_LISTED_FACETS = 3000  # the most facets that are sent to a web page


class Facetless(ConvexSet, Piecewise):
    """A polyhedron whose faces are not listed, so that the constants of the rate can only be sampled."""

    flat = True
    closed_form = False

    def prox(self, points: Array) -> Array:
        """The projection of each point on the set."""
        return np.array([self._nearest(w) for w in np.atleast_2d(points)]).reshape(points.shape)

    def _nearest(self, w: Array) -> Array:
        """The projection of one point, which a subclass supplies."""
        raise NotImplementedError


class Hull(Facetless):
    """conv(vertices) + cone(rays). `generators` stacks both, and `total` is 1 for a vertex, 0 for a ray."""

    roundness = 2  # above a Polyhedron's, so this class finds their intersection

    def __init__(self, vertices: Array, rays: Array, size: float = 0.0) -> None:
        self.vertices, self.rays = np.unique(vertices, axis=0), unit(rays[rays.any(axis=1)])
        self.dimension, self.size = vertices.shape[1], max(size, longest(vertices))
        self.bounded, self._given_rays = not len(self.rays), rays[rays.any(axis=1)]
        self.generators = np.vstack([self.vertices, (self.size or 1.0) * self.rays])
        self.total = np.repeat([1.0, 0.0], [len(self.vertices), len(self.rays)])

    # Projection

    def _nearest(self, w: Array) -> Array:
        """The projection of w, found again in fractions if floats are unsure and the hull is small."""
        weights, sure = nearest_mix(self.generators, self.total, w)
        if not sure and self.generators.size <= _EXACT_NUMBERS:
            return project(self._exact, w)
        if not sure:
            doubt("a projection could not be found to round-off")
        x: Array = weights @ self.generators
        return w if length(w - x) <= EDGE * self.slack(w) else x

    @lazy
    def _exact(self) -> ExactPolyhedron:
        """The same set in exact arithmetic."""
        members = points(self.vertices) + directions(self._given_rays)
        return ExactPolyhedron(self.dimension, None, Description(members, []))

    def nearest_in(self, metrics: Array, points: Array) -> Array:
        """For each matrix M and its point p, the x that makes ‖M(x − p)‖ least."""
        found = [
            nearest_mix(self.generators @ M.T, self.total, M @ p)
            for M, p in zip(metrics, points, strict=True)
        ]
        if not all(mix.sure for mix in found):
            doubt("a projection could not be found to round-off")
        nearest: Array = np.array([mix.weights for mix in found]) @ self.generators
        return nearest

    def discover(self, w: Array) -> Piece:
        """The piece of the projection at w: the region in which the same generators have weight."""
        weights = nearest_mix(self.generators, self.total, w).weights
        first, along, used = edges(self.generators, self.total, weights)
        anchor, shares = self.generators[first], np.linalg.pinv(along[used], ROUND_OFF).T
        M, rest = along[used].T @ shares, self.total[used] @ shares
        others = unit(along[~used])
        C = np.vstack([others - others @ M, -unit(shares), unit(rest)])
        room = np.append(np.zeros(len(C) - 1), 1 / (length(rest) or 1.0))
        return Piece.around(M, anchor - M @ anchor, C, C @ anchor + room)

    def program(self) -> Program:
        """The set as a quadratic program: by weights, or by facets if the weights would be too many."""
        if len(self.total) <= _DENSE_WEIGHTS:
            return program_of_mixes(self.vertices, self.rays)
        return self.faceted.program()

    def given_program(self) -> Program:
        """The program of weights in the user's own numbers, unscaled, for the high-precision solver."""
        return program_of_mixes(without_noise(self.vertices), without_noise(self._given_rays), 1.0)

    @lazy
    def faceted(self) -> Polyhedron:
        """The same set by its inequalities. Raises TooCostlyError if the facets are too many."""
        if self.is_thin:
            doubt("a hull in more than three dimensions is too thin to be found in floating point")
        return Polyhedron.from_generators(self.vertices, self.rays, self.size)

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return self.with_few_facets().formula()

    def with_few_facets(self) -> Polyhedron:
        """The same set by inequalities, for a web page. Raises if it is thin or they are too many."""
        if self.is_thin:
            raise NotOfferedError
        return Polyhedron.from_generators(self.vertices, self.rays, self.size, _LISTED_FACETS)

    # Geometry

    @lazy
    def _widths(self) -> tuple[Array, Array]:
        """The hull's width along each of its principal axes, relative to its size; and those axes."""
        spread = (self.generators - np.outer(self.total, self.vertices[0])) / (longest(self.vertices) or 1.0)
        spread[len(self.vertices) :] = self.rays
        axes = np.linalg.svd(spread, full_matrices=len(spread) < self.dimension)[2]
        return np.abs(spread @ axes.T).max(axis=0), axes

    @property
    def is_thin(self) -> bool:
        """Whether some width is far less than the largest, yet more than round-off."""
        widths = self._widths[0]
        return bool(np.any((widths > ROUND_OFF / 2) & (widths < SHARP * widths.max())))

    def affine_hull(self) -> AffineHull:
        """The affine hull, as a point with orthonormal directions along it and across it."""
        widths, axes = self._widths
        normals = axes[widths <= ROUND_OFF / 2]
        return AffineHull((normals @ self.vertices[0]) @ normals, axes[widths > ROUND_OFF / 2], normals)

    def flattened(self) -> "Hull":
        """The hull flattened along the axes in which it is thin."""
        widths, axes = self._widths
        wide, first = axes[widths >= SHARP * widths.max()], self.vertices[0]
        return Hull(first + (self.vertices - first) @ wide.T @ wide, self.rays @ wide.T @ wide, self.size)

    def _directions_at(self, x: Array) -> tuple[Array, Array]:
        """The rays and lines of the tangent cone, from the generators alone and so free of x's round-off."""
        weights = nearest_mix(self.generators, self.total, x).weights
        _, along, used = edges(self.generators, self.total, weights)
        used &= ~negligible(weights * lengths(along), self.slack(x))
        apart = lengths(along) > ROUND_OFF * self.size
        return unit(along[apart & ~used]), unit(along[used])

    def tangent(self, x: Array) -> "Hull":
        """The tangent cone at a point of the set, with its apex at the origin."""
        rays, lines = self._directions_at(x)
        return Hull(0 * x[None], np.vstack([rays, lines, -lines]))

    def subdifferential(self, x: Array) -> Polyhedron:
        """The normal cone at a point of the set."""
        return Polyhedron.cone(*self._directions_at(x))

    def polar(self) -> Polyhedron:
        """The polar cone, for a cone with its apex at the origin."""
        return self.slopes()

    def slopes(self) -> Polyhedron:
        """The directions in which the support function is finite."""
        return Polyhedron.cone(self.rays)

    def support(self, u: Array) -> float:
        """The support function: the largest ⟨u, x⟩ over the set."""
        endless = not negligible(np.maximum(self.rays @ u, 0), length(u)).all()
        return np.inf if endless else float((self.vertices @ u).max())

    def minimisers(self, x: Array, u: Array) -> ClosedSet:
        """The face on which ⟨u, ·⟩ is largest, given one of its points x."""
        if negligible(length(u), self.slack(x)):
            return self
        heights = self.vertices @ unit(u)
        vertices = self.vertices[negligible(heights - heights.max(), self.slack(x))]
        face = Hull(vertices, self.rays[negligible(self.rays @ unit(u))], self.size)
        return face.faceted if len(face.total) == face.rank + 1 and not face.is_thin else face

    def apexes(self) -> Polyhedron | None:
        """The points about which the set is a cone, or None if it is no cone."""
        if self.bounded:
            return None
        polar = self.slopes()
        x = self.vertices[(self.vertices @ _inner_direction(polar)).argmax()]
        if not negligible(lengths(polar.prox(self.vertices - x)), self.size).all():
            return None
        return Polyhedron.affine(x, polar.normals, self.size)

    def landmarks(self, near: Array) -> Array:
        """The points that a picture should show: the vertices."""
        return self.vertices

    def image(self, matrix: Array, shift: Array) -> "Hull":
        """The set {matrix·x + shift}."""
        stretch, rays = float(np.linalg.norm(matrix, 2)), self.rays @ matrix.T
        rays = rays[~negligible(lengths(rays), stretch)]
        return Hull(self.vertices @ matrix.T + shift, rays, stretch * self.size + length(shift))

    # Other sets

    def _nearest_pair(self, other: ClosedSet) -> tuple[Array, Array]:
        """A nearest pair of points of this hull and of another hull or a polyhedron."""
        n, own, size = self.dimension, len(self.total), max(self.size, other.size) or 1.0
        if isinstance(other, Hull):
            places = np.vstack([np.zeros((own, n)), other.generators])
            total = np.append(self.total, 0 * other.total)
            level, A, b = size * np.append(self.total, -other.total)[:, None], no_rows(n), np.zeros(0)
        elif isinstance(other, Polyhedron):
            places = np.vstack([np.outer(self.total, other.origin), size * other.basis, -size * other.basis])
            total = np.append(self.total, np.zeros(2 * other.rank))
            level, A, b = np.zeros((len(total), 0)), other.A, other.b
        else:
            raise NotOfferedError
        differences = -places
        differences[:own] += self.generators
        weights = constrained_mix(differences, total, np.zeros(n), level, (places, A, b), size)
        return weights[:own] @ self.generators, weights @ places

    def gap_from(self, other: ClosedSet) -> Array:
        """The shortest vector from the other set to this one."""
        a, b = self._nearest_pair(other)
        if max(length(self.prox(b) - a), length(other.prox(a) - b)) > 10 * ROUND_OFF * (
            self.slack(a) + other.size
        ):
            doubt("the nearest points of the sets could not be found to round-off")
        gap: Array = a - b
        return gap

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
        """The intersection, or None. Sets that only touch meet in the faces that a common normal exposes."""
        x, y = self._nearest_pair(other)
        size = max(self.size, other.size) + length(x)
        if not negligible(length(x - y), size):
            return None
        if not other.rank or (isinstance(other, Polyhedron) and other.rank == len(x) and not len(other.b)):
            return self if other.rank else other
        first, second = self.in_scene(size), other.in_scene(size)
        u = _separating(first, second, x)
        if u is None:
            flat = intersection(Polyhedron.spanned_by(first), Polyhedron.spanned_by(second))
            if flat is None:
                raise ArithmeticError("the sets meet, but their affine hulls were not found to")
            return Section(first, second, flat) if flat.rank else Polyhedron.affine(x, size=size)
        exposed = minimisers_of(first, x, (size or 1.0) * u), minimisers_of(second, x, -(size or 1.0) * u)
        smaller = exposed[0].rank + exposed[1].rank < self.rank + other.rank
        if not smaller or (found := intersection(exposed[0], exposed[1])) is None:
            raise ArithmeticError("the faces in which the sets touch could not be told apart")
        return found


class Section(Facetless):
    """The intersection of a hull with a polyhedron or a hull whose relative interior meets its own."""

    def __init__(self, hull: Hull, other: ClosedSet, flat: ClosedSet) -> None:
        self.hull, self.other, self._flat = hull, other, flat
        self.dimension, self.size = hull.dimension, max(hull.size, other.size)
        self.bounded = hull.bounded or other.bounded

    def affine_hull(self) -> AffineHull:
        """The affine hull, as a point with orthonormal directions along it and across it."""
        return self._flat.affine_hull()

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        other = self.other.with_few_facets() if isinstance(self.other, Hull) else self.other
        if (both := intersection(self.hull.with_few_facets(), other)) is None:
            raise NotOfferedError
        return formula_of(both)

    def _nearest(self, w: Array) -> Array:
        """The projection of w, found again in high precision if floats are in doubt and the hull is small."""
        with doubts() as raised:
            x = self._nearest_in_floats(w)
        if raised and self.hull.generators.size <= _DECIMAL_NUMBERS:
            with suppress(OverBudgetError, ArithmeticError):
                both = self.hull.given_program().plus(given_program_of(self.other), self.dimension)
                return prox_piece(both, w)(w)
        doubt(*raised)
        return x

    def _nearest_in_floats(self, w: Array) -> Array:
        """The projection of w, as the nearest mix of the hull's generators that lies in the other set."""
        hull, other, size = self.hull, self.other, self.slack(w) or 1.0
        generators, total = hull.generators, hull.total
        if isinstance(other, Hull):
            level = np.block(
                [[generators, size * total[:, None]], [-other.generators, -size * other.total[:, None]]]
            )
            generators, total = (
                np.vstack([generators, 0 * other.generators]),
                np.append(total, 0 * other.total),
            )
            A, b = no_rows(len(w)), np.zeros(0)
        else:
            assert isinstance(other, Polyhedron)
            level, A, b = (generators - np.outer(total, other.origin)) @ other.normals.T, other.A, other.b
        x: Array = constrained_mix(generators, total, w, level, (generators, A, b), size) @ generators
        return x


def _inner_direction(cone: Polyhedron) -> Array:
    """A unit vector of a cone that meets some inequality strictly, if the cone has any."""
    return unit(cone.prox(-cone.A.sum(axis=0)))


def _separating(first: Hull, second: ClosedSet, x: Array) -> Array | None:
    """A common normal at x that is not one of both affine hulls; None if the relative interiors meet.

    A thin hull is taken as flat, which is only right if the other set clearly crosses it.
    """
    thin = [isinstance(shape, Hull) and shape.is_thin for shape in (first, second)]
    shapes = [s.flattened() if isinstance(s, Hull) and s.is_thin else s for s in (first, second)]
    ours, theirs = (subdifferential_of(shape, x) for shape in shapes)
    normals = intersection(ours, theirs.negated())
    assert isinstance(normals, Polyhedron)
    for shape, cone, slight in zip(shapes, (theirs, ours), thin, strict=True):
        if slight and cone.rank:
            angles = np.linalg.svd(cone.affine_hull().basis @ shape.affine_hull().basis.T, compute_uv=False)
            if normals.rank or angles.min() < SHARP:
                doubt(NEARLY_DEGENERATE)
    return _inner_direction(normals) if len(normals.b) else None
