"""Facets for drawing round sets and level sets. They are for the eye only: no number is taken from them.

A body is the visible part of a set, as facets and edges. It is in view units, in which the camera's centre is
the origin and its radius is 1. Walls are inequalities that bound it, and rims are where it is cut off.

A `Body` takes the set's dimension (its rank), edges, rims, facets and their normals. It is `curved` if its
facets only approximate it, `shaded` if they are lit by their slopes, and `open` if it reaches the surface of
the ball to which it is cut. A set's `excess` is positive only outside it.
"""

from collections.abc import Callable
from functools import cache, singledispatch

import numpy as np

from drviz.core.arrays import Array, cross, length, lengths, unit
from drviz.core.tolerance import BELOW_A_PIXEL, LAST_BITS, ROUND_OFF, SLOPE_STEP
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.clipping import circle, exit_distances, sides, sphere, within_ball
from drviz.figure.solids.body import Body
from drviz.figure.solids.polyhedra import solid_body
from drviz.terms.abilities import values_of
from drviz.terms.round.ball import Ball
from drviz.terms.round.ellipsoid import Ellipsoid
from drviz.terms.round.round_cone import RoundCone
from drviz.terms.round.sphere import Shell
from drviz.terms.term import ClosedSet, Term

_RINGS, _MERIDIANS = 24, 48


@cache
def _sphere_grid() -> Array:
    """Points of the unit sphere, on a grid of latitudes and longitudes."""
    tilts = np.linspace(0, np.pi, _RINGS + 1)[:, None, None]
    around = np.column_stack([circle(_MERIDIANS), np.zeros(_MERIDIANS)])
    points: Array = np.sin(tilts) * around + np.cos(tilts) * [0, 0, 1]
    return points.reshape(-1, 3)


def _ray_exits(
    inside: Callable[[Array], Array], start: Array, directions: Array, radius: float, halvings: int
) -> tuple[Array, Array]:
    """Where rays from an inner point leave a convex set or the ball, and which leave the ball first."""
    far = exit_distances(start, directions, radius)
    escaped = inside(start + far[:, None] * directions)
    near = np.where(escaped, far, 0.0)
    for _ in range(halvings):
        middle = (near + far) / 2
        within = inside(start + middle[:, None] * directions)
        near, far = np.where(within, middle, near), np.where(within, far, middle)
    return start + near[:, None] * directions, escaped


def _body_from_rays(inside: Callable[[Array], Array], start: Array, radius: float) -> Body:
    """The body of a 3D convex set that is known by a test for membership and one inner point."""
    # The first pass finds the middle and the proportions, so that the second spreads its points evenly.
    rough, _ = _ray_exits(inside, start, sphere(60), radius, 12)
    start = rough.mean(axis=0)
    variances, axes = np.linalg.eigh(np.cov(rough.T))
    stretch = axes * np.sqrt(np.maximum(variances, BELOW_A_PIXEL * variances.max() + LAST_BITS**2)) @ axes.T
    stretch = np.eye(3) if variances.min() > 0.5 * variances.max() else stretch
    return _body_from_grid(*_ray_exits(inside, start, unit(_sphere_grid() @ stretch), radius, 15), radius)


def _body_from_grid(points: Array, escaped: Array, radius: float) -> Body:
    """The body whose facets join a latitude–longitude grid of points. `escaped` marks those cut off."""
    grid = points.reshape(_RINGS + 1, _MERIDIANS, 3)
    turned = np.roll(grid, -1, axis=1)
    quads = np.stack([grid[:-1], grid[1:], turned[1:], turned[:-1]], axis=2).reshape(-1, 4, 3)
    normals = unit(cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]))
    rings = np.concatenate([sides(grid[ring]) for ring in (6, 12, 18)])
    cut = np.concatenate([escaped.reshape(_RINGS + 1, -1)[ring] for ring in (6, 12, 18)])
    walls = normals[::7], (normals[::7] @ points.T).max(axis=1)
    return Body(
        3,
        rings[~cut],
        rings[:0],
        list(quads),
        normals,
        walls=walls,
        radius=radius + 0.1,
        curved=True,
        shaded=False,
    )


@singledispatch
def curved_body(shape: ClosedSet, camera: Camera, radius: float) -> Body:
    """The body of any set, found from its projection. A kind of set may register a better or faster way."""
    n, hull = shape.dimension, shape.affine_hull()
    probes = np.vstack([np.eye(n), -np.eye(n), np.zeros((1, n))])
    inner = camera.to_view(shape.prox(camera.from_view(0.7 * radius * probes)))
    inner = inner[lengths(inner) < radius]
    if not len(inner):
        return Body.nothing(n, shape.rank)
    none = np.zeros((0, 2, n))
    if not shape.convex or shape.rank == 0:
        return _scatter(shape, camera, radius)
    if shape.rank == 1:
        ends = camera.from_view(inner[0] + 2 * radius * np.vstack([-hull.basis, hull.basis]))
        return Body(1, within_ball(camera.to_view(shape.prox(ends))[None], radius), none)

    def inside(points: Array) -> Array:
        return (
            shape.excess(camera.from_view(points)) <= BELOW_A_PIXEL * camera.radius + LAST_BITS * shape.size
        )

    if shape.rank == 3:
        return _body_from_rays(inside, inner.mean(axis=0), radius)
    start = _ray_exits(inside, inner.mean(axis=0), circle(24) @ hull.basis, radius, 12)[0].mean(axis=0)
    polygon, escaped = _ray_exits(inside, start, circle(240) @ hull.basis, radius, 18)
    cut = escaped & np.roll(escaped, -1)
    return Body(
        2, sides(polygon)[~cut], sides(polygon)[cut & (n == 3)], [polygon], hull.normals, radius=radius
    )


def _scatter(shape: ClosedSet, camera: Camera, radius: float) -> Body:
    """A set drawn as the projections of a lattice, since rays from an inner point would fill its hollows."""
    n = shape.dimension
    ticks = np.linspace(-radius, radius, 70 if n == 2 else 14)
    lattice = np.stack(np.meshgrid(*[ticks] * n), axis=-1).reshape(-1, n)
    points = camera.to_view(shape.prox(camera.from_view(lattice)))
    points = points[np.unique(np.round(30 * points), axis=0, return_index=True)[1]]  # one to a small cell
    none = np.zeros((0, 2, n))
    return Body(0, none, none, points=points[lengths(points) < radius])


@curved_body.register
def _cone(cone: RoundCone, camera: Camera, radius: float) -> Body:
    """A round cone's body: a strip between each two neighbouring rays of its surface that are in view."""
    apex = camera.to_view(cone.apex)
    offset = cone.frame @ -apex
    half = np.arcsin(1 / length(offset)) if length(offset) > 1 else np.pi  # of the generators, those in view
    turns = np.arctan2(offset[1], offset[0]) + np.linspace(-half, half, 97)
    rays = cone.generator(np.column_stack([np.cos(turns), np.sin(turns)]) @ cone.frame)
    middle = -rays @ apex
    feet = apex + middle[:, None] * rays
    reach = np.sqrt(np.maximum(1 - lengths(feet) ** 2, 0))
    low, high = np.maximum(-reach, -middle), np.maximum(reach, -middle)
    near, far = feet + low[:, None] * rays, feet + high[:, None] * rays
    shown = (high > low)[:-1] & (high > low)[1:]
    quads = np.stack([near[:-1], far[:-1], far[1:], near[1:]], axis=1)[shown]
    normals = cone.normal(cone.apex + (rays[:-1] + rays[1:]) * (cone.size + camera.radius))
    rims = within_ball(np.concatenate([quads[:, [1, 2]], quads[:, [0, 3]]]), 1.01)
    walls = normals[::2], normals[::2] @ apex
    return Body(3, rims[:0], rims, list(quads), normals[shown], walls=walls, curved=True, open=True)


@curved_body.register
def _ellipsoid(shape: Ellipsoid, camera: Camera, radius: float) -> Body:
    """An ellipsoid's body, as the image of a circle or a sphere, unless it reaches far out of view."""
    center, axes = camera.to_view(shape.center), shape.axes / camera.radius
    if length(center) + length(axes[0]) > 4 * radius:
        return curved_body.dispatch(ClosedSet)(shape, camera, radius)
    if shape.dimension == 2:
        polygon = center + circle(360) @ axes
        return Body(2, sides(polygon), sides(polygon)[:0], [polygon], radius=4 * radius)
    points = center + _sphere_grid() @ (_poles_last(shape) / camera.radius)
    return _body_from_grid(points, np.zeros(len(points), dtype=bool), 4 * radius)


def oval_of(shape: ClosedSet) -> tuple[Array, Array] | None:
    """The centre and half-axes of a set in 3D that looks like a ball or an ellipsoid; otherwise None."""
    solid = shape.solid if isinstance(shape, Shell) and shape.rank == 3 else shape
    if isinstance(solid, Ball):
        return solid.center, solid.radius * np.eye(3)
    return (solid.center, _poles_last(solid)) if isinstance(solid, Ellipsoid) else None


def _poles_last(shape: Ellipsoid) -> Array:
    """An ellipsoid's half-axes in 3D, ending with the one least like the others.

    They are right-handed, since a mirror image would be inside out.
    """
    order = [1, 2, 0] if shape.radii[1] ** 2 < shape.radii[0] * shape.radii[2] else [0, 1, 2]
    axes: Array = shape.axes[order] * np.sign(np.linalg.det(shape.frame))
    return axes


def level_body(term: Term, x: Array, camera: Camera) -> Body:
    """The body of the sublevel set {term ≤ term(x)} in 3D."""
    level = float(values_of(term, x[None])[0])

    def value(points: Array) -> Array:
        return values_of(term, camera.from_view(points))

    lower = camera.to_view(x + np.outer([1, 0.3, 0.1, 0.01], term.prox(x) - x))
    probes = np.vstack([sphere(60) * 0.3, sphere(100) * 0.6, sphere(140) * 0.9, lower[lengths(lower) < 1]])
    inner = probes[value(probes) < level - ROUND_OFF * abs(level)] if np.isfinite(level) else probes[:0]
    if not len(inner):
        return Body.nothing(3, 3)
    middle = inner.mean(axis=0)

    def inside(points: Array) -> Array:
        return value(points) <= level

    if not term.flat:  # a flat function is piecewise linear, so its level sets are polyhedra
        endless = bool(inside(3 * sphere(400)).any())
        return _body_from_rays(inside, middle, 1.0 if endless else 3.0)
    for radius in (4.0, 1.0):  # a polytope is shown whole, since the ball would cut it into scraps
        points, escaped = _ray_exits(inside, middle, sphere(400), radius, 36)
        if not escaped.any():
            break
    hits = points[~escaped]
    nudges = SLOPE_STEP * np.eye(3)[:, None]
    with np.errstate(invalid="ignore"):
        slopes = (value(hits + nudges) - value(hits - nudges)).T
    usable = np.isfinite(slopes).all(axis=1)
    A, hits = unit(slopes[usable]), hits[usable]
    b = (A * hits).sum(axis=1)
    supporting = (A @ points.T - b[:, None]).max(axis=1, initial=0.0) < BELOW_A_PIXEL
    _, distinct = np.unique(np.round(A[supporting], 4) + 0.0, axis=0, return_index=True)
    body = solid_body(A[supporting][distinct], b[supporting][distinct], 1.0 if escaped.any() else 6.0)
    # Facets finer than the step of the slopes are missed, and the walls that are left then hold far too much.
    within = middle + 0.8 * (body.corners - middle)
    if len(within) and inside(within).all():
        return body
    return _body_from_rays(inside, middle, 1.0 if escaped.any() else 3.0)
