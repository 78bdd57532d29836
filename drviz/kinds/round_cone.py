"""The record of the kind "round-cone", a circular cone: its keys, drag handles and drawing tool."""

import numpy as np

from drviz.arrays import Array, length, unit
from drviz.errors import SceneError
from drviz.kinds.cones import cone
from drviz.kinds.record import keys
from drviz.kinds.record.checks import or_origin
from drviz.kinds.record.grips import Grip, Grips
from drviz.kinds.record.keys import Key
from drviz.kinds.record.kind import Form, Kind
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tidying import tidy
from drviz.kinds.record.tool import Tool, from_first
from drviz.numerics.linear import angle_between, split_space
from drviz.terms.round.round_cone import RoundCone
from drviz.terms.term import Term


def round_cone(n: int, axis: Array, half_angle: float, apex: Array | None = None) -> Term:
    if not 0 <= half_angle <= 90:
        cause = f"expected 0 to 90 degrees, found {half_angle:g}: a wider cone is not convex"
        raise SceneError(cause, "half_angle")
    if not length(axis):
        raise SceneError("expected a direction, found the zero vector", "axis")
    axis, angle = unit(axis), float(np.radians(half_angle))
    if half_angle == 90:
        return cone(n, normals=-axis[None], apex=apex)
    if half_angle == 0 or n == 1:
        return cone(n, rays=axis[None], apex=apex)
    if n == 2:
        sideways = np.outer([1, -1], axis[::-1] * [-1, 1])
        return cone(n, rays=np.cos(angle) * axis + np.sin(angle) * sideways, apex=apex)
    if n > 3:
        raise SceneError(f"a round cone lies in 2 or 3 dimensions, and this scene has {n}", "axis")
    return RoundCone(or_origin(apex, n), axis, angle)


def _grips(make: Grips) -> list[Grip]:
    """The drag handles: the apex, the tip of the axis, and a point of the side that sets the half-angle."""
    apex, axis = make.values["apex"], make.values["axis"]
    tip = make.vector("axis", "axis", None, apex)
    right = make.right
    aside = right - unit(axis) * (unit(axis) @ right)
    aside = unit(aside) if length(aside) > 0.1 else split_space(unit(axis)[None])[1][0]
    angle = np.radians(make.values["half_angle"])
    rim = apex + length(tip.at - apex) * (np.cos(angle) * unit(axis) + np.sin(angle) * aside)

    def with_side_through(point: Array) -> TermSpec:
        return make.put(
            "half_angle",
            None,
            min(float(tidy(np.degrees(angle_between(point - apex, axis)))), 90.0),
        )

    along = np.cos(angle) * aside - np.sin(angle) * unit(axis)
    return [
        make.place("apex"),
        tip,
        Grip("half-angle", "slide", rim, with_side_through, anchor=apex, along=along),
    ]


def _from_clicks(points: Array) -> TermSpec:
    arms = from_first(points) if len(points) > 1 else np.eye(points.shape[1])[-1:]
    angle = min(float(tidy(np.degrees(angle_between(*arms)))), 90.0) if len(arms) == 2 else 20.0
    return TermSpec("round-cone", {"axis": arms[0], "half_angle": angle, "apex": points[0]})


ROUND_CONE = Kind(
    "round-cone",
    "Round cone",
    {
        "axis": Key("direction", "vector"),
        "half_angle": Key("angle", "number", largest=90.0),
        "apex": keys.POINT,
    },
    round_cone,
    example=lambda n, size: {"axis": size * np.eye(n)[-1], "half_angle": 30.0},
    forms=(Form(("axis", "half_angle"), ("apex",)),),
    synonyms={
        "with axis and half_angle": "circular cone, second order cone, soc, lorentz, lorentz cone, "
        "ice cream, ice cream cone, quadratic cone"
    },
    grips=_grips,
    tools=(
        Tool(
            "round-cone",
            "Round cone",
            ("the apex", "a point on the axis", "a point on the side"),
            _from_clicks,
            shortcut="9",
            size="half_angle",
            aimed=True,
        ),
    ),
)
