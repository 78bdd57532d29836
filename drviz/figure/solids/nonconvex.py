"""The visible points, edges and facets of finite sets and of hollow ones."""

from dataclasses import replace

import numpy as np

from drviz.arrays import lengths
from drviz.figure.drawing.camera import Camera
from drviz.figure.solids.body import Body
from drviz.figure.solids.clipping import circle, sides
from drviz.figure.solids.curved import curved_body
from drviz.terms.nonconvex.shell import Shell
from drviz.terms.nonconvex.union import Points
from drviz.terms.round.ellipsoid import Ellipsoid
from drviz.terms.term import ClosedSet


def nonconvex_body(shape: ClosedSet, camera: Camera, radius: float) -> Body:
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
