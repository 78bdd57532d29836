"""The record of the kind "sphere", which in the plane is a circle: its keys and its drawing tool."""

from dataclasses import replace

import numpy as np

from drviz.arrays import Array
from drviz.kinds.ball import BALL
from drviz.kinds.record.checks import not_negative
from drviz.kinds.record.kind import Kind
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tool import reach
from drviz.terms.nonconvex.shell import Shell
from drviz.terms.nonconvex.union import Points
from drviz.terms.polyhedra.box import Box
from drviz.terms.round.ball import Ball
from drviz.terms.term import Term


def sphere(n: int, center: Array, radius: float) -> Term:
    not_negative("radius", radius, "the sphere is empty")
    if radius == 0:
        return Box(center, center)
    return Shell(Ball(center, radius)) if n > 1 else Points(np.array([center + radius, center - radius]))


def _from_clicks(points: Array) -> TermSpec:
    return TermSpec("sphere", {"center": points[0], "radius": reach(points)})


SPHERE = Kind(
    "sphere",
    "Circle or sphere",
    BALL.keys,
    sphere,
    example=BALL.example,
    synonyms={'for the curve or surface alone, and "ball" for the solid': "circle, ring, shell"},
    tools=(
        replace(
            BALL.tools[0],
            name="sphere",
            title="Circle or Sphere",
            build=_from_clicks,
            shortcut="",
            convex=False,
        ),
    ),
)
