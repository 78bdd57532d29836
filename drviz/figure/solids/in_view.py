"""The part of a set that is in view, as a `Body` of facets and edges to draw.

Bodies are cached, and are not built again when only the direction of view changes.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.clipping import circle, sides
from drviz.figure.solids.body import Body
from drviz.figure.solids.curved_bodies import curved_body, level_body
from drviz.figure.solids.polyhedra import is_bounded, polyhedron_body
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.ellipsoid import Ellipsoid
from drviz.terms.round.sphere import Shell
from drviz.terms.term import ClosedSet, Term, UnknownDomain
from drviz.terms.union import Points


def nonconvex_body(shape: ClosedSet, camera: Camera, radius: float) -> Body:
    """The body of a nonconvex set, such as a finite set or a sphere, near the camera's centre."""
    none = np.zeros((0, 2, shape.dimension))
    if isinstance(shape, Points):
        points = camera.to_view(shape.points)
        return Body(0, none, none, points=points[lengths(points) < radius])
    if not isinstance(shape, Shell):
        return curved_body(shape, camera, radius)
    axes = shape.radii[:, None] * shape.frame
    if shape.rank < shape.dimension:
        return Body(2, sides(camera.to_view(shape.center + circle(240) @ axes)), none)
    solid = curved_body(Ellipsoid(shape.center, axes), camera, radius)
    return solid if camera.solid else replace(solid, facets=[])


def is_everything(shape: ClosedSet) -> bool:
    """Whether a set, or a function's domain, has no boundary to draw."""
    if isinstance(shape, UnknownDomain):
        return True
    return isinstance(shape, Polyhedron) and not len(shape.b) and not len(shape.normals)


def body_of(shape: ClosedSet, view: Viewport) -> Body:
    """The part of a set that is in view, as facets and edges."""
    return _body(shape, Camera(view.camera.center, view.camera.radius), round(view.reach + 0.06, 1))


@lru_cache(maxsize=24)
def _body(shape: ClosedSet, camera: Camera, reach: float) -> Body:
    """The body of a set, or of each part of a union, cut off a little beyond `reach` camera radii.

    In 3D an unbounded set is cut off at one radius.
    """
    if len(shape.parts) > 1:
        first, *rest = sorted(
            (_body(part, camera, reach) for part in shape.parts), key=lambda body: not len(body.corners)
        )
        return replace(first, others=tuple(rest))
    if shape.dimension == 1:
        shape = shape.image(np.array([[1.0], [0.0]]), np.zeros(2))
    if isinstance(shape, Polyhedron):
        body = polyhedron_body(shape, camera, 1.0 if camera.solid and not is_bounded(shape) else 1.2 * reach)
    else:
        build = curved_body if shape.convex else nonconvex_body
        body = build(shape, camera, 1.2 * reach if shape.bounded or not camera.solid else 1.0)
    return replace(body, source=shape)


def level_of(term: Term, x: Array, view: Viewport) -> Body:
    """The part in view of the sublevel set {term ≤ term(x)} in 3D, as facets and edges."""
    return _level(term, tuple(x.tolist()), Camera(view.camera.center, view.camera.radius))


@lru_cache(maxsize=8)
def _level(term: Term, x: tuple[float, ...], camera: Camera) -> Body:
    return level_body(term, np.array(x), camera)
