"""The ellipsoid, solid or hollow, as a kind of set: its scene-file keys, drag handles and drawing tools."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from drviz.core.arrays import Array, cross, length, unit
from drviz.core.errors import SceneError
from drviz.core.tolerance import LAST_BITS, SLIGHT_ANGLE
from drviz.numerics.linear import split_space
from drviz.terms.polyhedra.box import Box
from drviz.terms.record import keys
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Form, Kind, Tool, from_first
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import tidy, turn_between
from drviz.terms.round.ellipsoid import Ellipsoid
from drviz.terms.round.sphere import Shell
from drviz.terms.term import Term
from drviz.terms.union import Points


def ellipsoid(n: int, center: Array, axes: Array, hollow: bool = False) -> Term:
    """The ellipsoid in ℝⁿ whose semi-axes are the rows of `axes`; with `hollow`, only its surface."""
    found = Ellipsoid(center, axes)
    if found.radii[-1] <= LAST_BITS * found.radii[0]:
        raise SceneError(
            f"expected {n} independent row{'s' * (n > 1)}: these make the ellipsoid flat", "axes"
        )
    if hollow:
        return Shell(found) if n > 1 else Points(np.array([center + found.radii, center - found.radii]))
    return Box(center - found.radii, center + found.radii) if n == 1 else found


def _grips(make: Grips) -> Iterator[Grip]:
    """The drag handles: the centre, and the end of each axis, which sets its length and turns all axes."""
    center, axes = make.values["center"], make.values["axes"]

    def with_axis_end(index: int, point: Array) -> TermSpec:
        turned = axes @ turn_between(axes[index], point - center).T
        turned[index] = point - center
        return make.spec.changed(axes=tidy(turned))

    yield make.place("center")
    for index, axis in enumerate(axes):
        yield Grip("axis", "direction", center + axis, partial(with_axis_end, index), anchor=center)


def _from_clicks(points: Array) -> TermSpec:
    """The ellipsoid from clicks on its centre, the end of an axis, and a point beside that axis.

    The last point's distance from the axis is the other semi-axis, or in 3D both of the others.
    """
    arms = from_first(points)
    if not len(arms) or not length(arms[0]):
        return TermSpec("ball", {"center": points[0], "radius": 0.0})
    first, way = arms[0], unit(arms[0])
    second = arms[-1] - way * (way @ arms[-1])
    if length(second) <= SLIGHT_ANGLE * length(first):
        second = length(first) / 2 * split_space(way[None])[1][0]
    axes = [first, second] if len(first) == 2 else [first, second, cross(way, second)]
    return TermSpec("ellipsoid", {"center": points[0], "axes": tidy(np.array(axes))})


def _hollow_from_clicks(points: Array) -> TermSpec:
    """The surface of the ellipsoid that the clicks give; still a point if they give no axis."""
    solid = _from_clicks(points)
    return solid.changed(hollow=True) if "axes" in solid.values else solid


_HINTS = ("the centre", "the end of an axis", "a point beside that axis, for the width")

ELLIPSOID = Kind(
    "ellipsoid",
    "Ellipsoid",
    {
        "center": keys.POINT,
        "axes": Key("direction", "square", title="semi-axes", sized=True),
        "hollow": Key("flag", "flag"),
    },
    ellipsoid,
    # Sample keys, for a dimension and a rough size.
    example=lambda n, size: {"center": np.zeros(n), "axes": size * np.diag([2.0] + [1.0] * (n - 1))},
    # The combinations of keys that a scene file may give.
    forms=(Form(("center", "axes")), Form(("center", "axes", "hollow"))),
    # Advice on the keys, for a user who typed one of these other names as the kind.
    synonyms={"with center and axes": "ellipse, oval"},
    grips=_grips,
    # Each has a name, a title, a hint for each click, and a builder. If `aimed`, later clicks give
    # directions from the first.
    tools=(
        Tool("ellipsoid", "Ellipsoid", _HINTS, _from_clicks, aimed=True),
        Tool(
            "hollow-ellipsoid",
            "Hollow Ellipse or Ellipsoid",
            _HINTS,
            _hollow_from_clicks,
            aimed=True,
            convex=False,
        ),
    ),
)
