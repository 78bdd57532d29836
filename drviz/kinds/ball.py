"""The record of the kind "ball": its keys in a scene file, its checks and its drawing tool."""

import numpy as np

from drviz.arrays import Array
from drviz.kinds.record import keys
from drviz.kinds.record.checks import not_negative
from drviz.kinds.record.kind import Kind
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tool import Tool, reach
from drviz.terms.polyhedra.box import Box
from drviz.terms.round.ball import Ball
from drviz.terms.term import Term


def ball(n: int, center: Array, radius: float) -> Term:
    not_negative("radius", radius, "the ball is empty")
    return Box(center - radius, center + radius) if radius == 0 or n == 1 else Ball(center, radius)


def _from_clicks(points: Array) -> TermSpec:
    return TermSpec("ball", {"center": points[0], "radius": reach(points)})


BALL = Kind(
    "ball",
    "Ball",
    {"center": keys.POINT, "radius": keys.LENGTH},
    ball,
    example=lambda n, size: {"center": np.zeros(n), "radius": size},
    synonyms={"with center and radius": "disc, disk, l2 ball, euclidean ball, unit ball"},
    tools=(
        Tool(
            "ball",
            "Ball",
            ("the centre", "a point of the boundary"),
            _from_clicks,
            shortcut="8",
            size="radius",
        ),
    ),
)
