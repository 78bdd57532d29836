"""Solid ellipsoids, in any dimension.

Of two sets, the one of higher `roundness` finds their intersection. `slopes` is the domain of the support
function, and `minimisers(x, u)` is the face at x on which u is a normal. `doubt` notes that floating point
could not settle a decision.

`crossed_by` is the intersection with a set that reaches the interior.
"""

from collections.abc import Callable

import numpy as np

from drviz.core.arrays import Array, length, lengths, unit
from drviz.core.budget import checkpoint
from drviz.core.doubt import ILL_CONDITIONED, doubt
from drviz.core.tolerance import EPSILON, FAR, LOOSE, NOISE, TINY, TOLERANCE, negligible, sign
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round import weighted_projection
from drviz.terms.round.ball import Ball
from drviz.terms.round.round_cone import RoundCone
from drviz.terms.round.solid import RoundSet
from drviz.terms.round.weighted_projection import multiplier
from drviz.terms.term import ClosedSet, Formula, NotOfferedError

_FEW_FACES = 200


class Ellipsoid(RoundSet):
    """center + t·axes for ‖t‖ ≤ 1. The rows of `axes` are independent, and need not be at right angles."""

    roundness = 4
    bounded = True

    def __init__(self, center: Array, axes: Array) -> None:
        self.center = center
        _, self.radii, self.frame = np.linalg.svd(axes, full_matrices=False)  # the longest first
        self.axes = self.radii[:, None] * self.frame
        self.dimension, self.rank = len(center), len(self.radii)
        self.size = length(center) + float(self.radii[0])

    def _principal_coordinates(self, points: Array) -> Array:
        """The coordinates of points along the principal axes, from the centre."""
        coordinates: Array = (points - self.center) @ self.frame.T
        return coordinates

    def gauge(self, points: Array) -> Array:
        """‖t‖ for each point center + t·axes: 0 at the centre and 1 on the boundary."""
        return lengths(self._principal_coordinates(points) / self.radii)

    def prox(self, points: Array) -> Array:
        """Project each point. With a multiplier μ, its coordinate along an axis shrinks by r²/(r² + μ)."""
        mu, nearest = self._nearest(points)
        return np.where(mu > 0, nearest, points)

    def formula(self) -> Formula:
        """The prox as plain data, with which a web page can run from any start."""
        return {"form": "ellipsoid", "center": self.center, "radii": self.radii, "frame": self.frame}

    def _nearest(self, points: Array) -> tuple[Array, Array]:
        """The multiplier μ of each point, which is 0 inside, and its projection."""
        a, squares = self.radii * self._principal_coordinates(points), self.radii**2
        mu = multiplier(a, squares)
        return mu, self.center + (a / (squares + mu)) @ self.axes

    def excess(self, points: Array) -> Array:
        """The signed distance to first order. Small positive values are measured, since it may be far off."""
        t = self._principal_coordinates(points) / self.radii
        gauge = lengths(t)
        first = (gauge - 1) / np.maximum(lengths(unit(t) / self.radii), 1 / self.radii[0])
        found: Array = np.array(np.maximum(first, -self.radii[-1]))
        if (close := (found > 0) & (found < self.size / FAR)).any():
            found[close] = self.distance(points[close])
        return found

    def normal(self, points: Array) -> Array:
        """The outward unit normal at the boundary point that each point faces."""
        return unit((self._principal_coordinates(points) / self.radii**2) @ self.frame)

    def normals_along(self, x: Array, push: Array) -> ClosedSet:
        """The normal cone at x, taken from `push`: on a thin rim, round-off in x turns the normal far."""
        if not push.any():
            return super().normals_along(x, push)
        return Polyhedron.from_generators(0 * x[None], push[None])

    def supports(self, directions: Array) -> Array:
        """The largest ⟨u, x⟩ over the set, for each row u."""
        found: Array = directions @ self.center + lengths(directions @ self.axes.T)
        return found

    def support(self, u: Array) -> float:
        """The support function: the largest ⟨u, x⟩ over the set."""
        return float(self.supports(u))

    def centre(self) -> Array:
        """The centre, as the point from which searches begin."""
        return self.center

    def landmarks(self, near: Array) -> Array:
        """The points that a picture should show: the ellipsoid's two ends along each coordinate axis."""
        ends = unit(self.axes.T) @ self.axes
        found: Array = self.center + np.vstack([ends, -ends])
        return found

    def slopes(self) -> Polyhedron:
        """The directions in which the support function is finite."""
        return Polyhedron.whole_space(self.dimension)

    def minimisers(self, x: Array, u: Array) -> ClosedSet:
        """The face on which ⟨u, ·⟩ is largest, given one of its points x."""
        return self if negligible(length(u), self.size) else Polyhedron.affine(x, size=self.size)

    def image(self, matrix: Array, shift: Array) -> "Ellipsoid":
        """The set {matrix·x + shift}."""
        return Ellipsoid(matrix @ self.center + shift, self.axes @ matrix.T)

    def chord(self, point: Array, direction: Array) -> tuple[float, float] | None:
        """The range of t with point + t·direction inside, or None. The direction has length 1."""
        start, speed = self._principal_coordinates(point) / self.radii, self.frame @ direction / self.radii
        middle = -float(start @ speed) / float(speed @ speed)
        side, off = (
            sign(float(self.excess(point + middle * direction)), self.size),
            length(start + middle * speed),
        )
        half = float(np.sqrt(max((1 - off) * (1 + off), 0.0))) / length(speed) if side < 0 else 0.0
        return None if side > 0 else (middle - half, middle + half)

    # Other sets. Each question is one about their nearest points in a metric that shares this one's axes.

    def _nearest_weighted(self, other: ClosedSet, weights: Array, points: Array) -> Array:
        """The other set's nearest point to each point, with a row of weights for this one's axes."""
        metrics = self.frame.T * (weights / weights.max(axis=1, keepdims=True))[:, None]
        if isinstance(other, Polyhedron):
            return weighted_projection.in_polyhedron(other, metrics, points)
        if isinstance(other, Hull):
            return other.nearest_in(metrics, points)
        if isinstance(other, RoundCone):
            return weighted_projection.in_round_cone(other, metrics, points)
        outer = _as_ellipsoid(other)
        return weighted_projection.in_ellipsoid(outer.center, outer.axes, metrics, points)

    def _deepest(self, other: ClosedSet) -> Array:
        """The point of the other set at which the gauge is least."""
        found: Array = self._nearest_weighted(other, 1 / self.radii[None], self.center[None])[0]
        return found

    def clearance(self, other: ClosedSet, reach: float) -> float:
        """The signed distance between parallel planes that touch the sets where the gauge is least."""
        deepest = self._deepest(other)
        normal = self.normal(deepest)
        return float(normal @ deepest) - self.support(normal) if normal.any() else -float(self.radii[-1])

    def common_part(self, other: ClosedSet) -> ClosedSet | None:
        """The intersection with another set, or None if it is empty."""
        deepest, size = self._deepest(other), max(self.size, other.size)
        if self.radii[-1] < size / FAR:
            doubt(ILL_CONDITIONED)
        side = sign(float(self.excess(deepest)), size)
        return (
            None
            if side > 0
            else self.crossed_by(other)
            if side < 0
            else Polyhedron.affine(deepest, size=size)
        )

    def gap_from(self, other: ClosedSet) -> Array:
        """The shortest vector from the other set to the ellipsoid.

        The squared distance from y is the largest Σ μyᵢ²/(rᵢ² + μ) − μ, so y is nearest in that metric.
        """
        squares, centre = self.radii**2, self.center[None]

        def closest(mu: Array, rows: Array) -> Array:
            return self._nearest_weighted(other, (squares + mu) ** -0.5, centre[rows])

        def beyond(mu: Array, rows: Array) -> Array:
            """A number that falls as μ grows, and is 0 if μ is the multiplier of the closest point."""
            return lengths(self.radii * self._principal_coordinates(closest(mu, rows)) / (squares + mu)) - 1

        most = 2 * self.radii[0] * float(other.distance(self.center))
        b = closest(_root(beyond, 1, EPSILON * squares[-1], most), np.zeros(1, int))[0]
        a = self.prox(b)
        if length(other.prox(a) - b) > LOOSE * (self.size + length(b)):
            doubt(ILL_CONDITIONED)
        gap: Array = a - b
        return gap

    def project_within(self, other: ClosedSet, points: Array) -> Array:
        """Project on the intersection: the other set's nearest point in the metric 1 + μ/r², for some μ."""
        if isinstance(other, Polyhedron) and (not len(other.b) or other.piece_count() <= _FEW_FACES):
            return self._within_faces(other, points)
        squares, along = self.radii**2, self._principal_coordinates(points)

        def closest(mu: Array, rows: Array) -> Array:
            heavier = 1 + mu / squares
            return self._nearest_weighted(
                other, np.sqrt(heavier), self.center + (along[rows] / heavier) @ self.frame
            )

        most = self.radii[0] * (self.size + float(lengths(along).max())) / LOOSE
        mu = _root(
            lambda mu, rows: self.gauge(closest(mu, rows)) - 1, len(points), EPSILON * squares[-1], most
        )
        return closest(mu, np.arange(len(points)))

    def _within_faces(self, flat: Polyhedron, points: Array) -> Array:
        """Project on the intersection with a polyhedron, by trying the section along each of its faces."""
        found, least = np.tile(self._deepest(flat), (len(points), 1)), np.full(len(points), np.inf)
        for section in self._sections(flat):
            checkpoint()
            tried = section._nearest(points)[1] if isinstance(section, Ellipsoid) else section + 0 * points
            apart = lengths(tried - points)
            better = (apart < least) & (flat.excess(tried) <= NOISE * (self.size + flat.size))
            found[better], least[better] = tried[better], apart[better]
        return found

    def _sections(self, flat: Polyhedron) -> "list[Ellipsoid | Array]":
        """The nonempty intersections with the affine hulls of the polyhedron's faces."""
        planes = [(flat.origin, flat.basis)]
        if len(flat.b):
            planes = [(face.point, face.directions) for face in faces.lattice(flat).values()]
        return [cut for plane in planes if (cut := self.section(*plane)) is not None]

    def section(self, point: Array, directions: Array) -> "Ellipsoid | Array | None":
        """The intersection with point + span(directions), or None. With no directions it is the point."""
        if not len(directions):
            return point if self.contains(point) else None
        left, gains, frame = np.linalg.svd(directions @ self.frame.T / self.radii, full_matrices=False)
        axes = (left / gains).T @ directions
        middle = point - (frame @ (self._principal_coordinates(point) / self.radii)) @ axes
        off = float(self.gauge(middle))
        return Ellipsoid(middle, np.sqrt((1 - off) * (1 + off)) * axes) if off < 1 else None

    def holds(self, other: ClosedSet) -> bool:
        """Whether this ellipsoid contains the other set, which must be a ball or an ellipsoid."""
        return _as_ellipsoid(other).lies_in(self)

    def lies_in(self, other: ClosedSet) -> bool:
        """Whether this ellipsoid lies in the other set: a ball, an ellipsoid or a round cone."""
        if isinstance(other, RoundCone):
            return self._furthest_past(other) <= TOLERANCE * (self.size + other.size)
        # The largest ‖t·M + q‖² over the unit ball, by its dual, which has no gap.
        outer = _as_ellipsoid(other)
        inverse = outer.frame.T / outer.radii
        _, gains, frame = np.linalg.svd(self.axes @ inverse)
        q = frame @ ((self.center - outer.center) @ inverse)
        a, d = gains * q, gains[0] ** 2 - gains**2
        mu = multiplier(a, d)
        return bool(gains[0] ** 2 + mu[0] + q @ q + (a**2 / np.maximum(d + mu, TINY)).sum() <= 1 + TOLERANCE)

    def _furthest_past(self, cone: RoundCone) -> float:
        """How far the ellipsoid reaches past the cone's tangent planes, scanned ever more finely."""
        turn = 0.0
        for width in np.pi / 100.0 ** np.arange(4):
            turns = turn + width * np.linspace(-1, 1, 721)
            sides = np.column_stack([np.cos(turns), np.sin(turns)]) @ cone.frame
            normals = cone.cos * sides - cone.sin * cone.axis
            past = self.supports(normals) - normals @ cone.apex
            turn = turns[past.argmax()]
        return float(past.max())


def _as_ellipsoid(shape: ClosedSet) -> Ellipsoid:
    """A ball or ellipsoid as an Ellipsoid. Any other set raises NotOfferedError."""
    if isinstance(shape, Ball):
        return Ellipsoid(shape.center, shape.radius * np.eye(shape.dimension))
    if isinstance(shape, Ellipsoid):
        return shape
    raise NotOfferedError


def _root(falling: Callable[[Array, Array], Array], count: int, least: float, most: float) -> Array:
    """For each of some rows, the μ at which falling(μ, rows) is zero, or the nearer end. μ is a column."""
    from scipy.optimize.elementwise import find_root

    def at(logs: Array, rows: Array) -> Array:
        checkpoint()
        return falling(np.exp(logs)[:, None], rows.astype(int))

    low, high = (np.full(count, np.log(end)) for end in (least, most))
    found = find_root(
        at, (low, high), args=(np.arange(count),), tolerances={"xatol": NOISE, "fatol": 4 * EPSILON}
    )
    ends = np.where(found.f_bracket[0] <= 0, low, high)
    mu: Array = np.exp(np.where(found.status == -1, ends, found.x))[:, None]
    return mu
