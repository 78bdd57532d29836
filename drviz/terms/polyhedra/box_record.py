"""The scene-file kind "box", whose bounds may be infinite: its keys, drag handles and drawing tool.

`make` builds the handles (grips): `values` are the box's keys, `middle` and `radius` are those of the view,
and `put` gives the box's description with one value replaced.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.terms.polyhedra.box import Box
from drviz.terms.polyhedra.polyhedron_record import by_rows
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Kind, Tool
from drviz.terms.record.spec import TermSpec


def box(n: int, lower: Array, upper: Array) -> Box:
    """The box between two bounds in ℝⁿ. An empty one is refused."""
    for index in np.flatnonzero((lower > upper) | (lower == np.inf) | (upper == -np.inf)):
        bounds = f"{lower[index]:g} and {upper[index]:g} (entry {index + 1})"
        raise SceneError(f"the box is empty: no number lies between {bounds}", "lower")
    return Box(lower, upper)


def _grips(make: Grips) -> Iterator[Grip]:
    """The drag handles of a box: one that moves it, one that turns it, and its finite corners and faces."""
    lower, upper = make.values["lower"], make.values["upper"]
    far = 0.8 * make.radius
    seen = [
        np.where(np.isfinite(end), end, np.clip(make.middle + side * far, lower, upper))
        for end, side in ((lower, -1), (upper, 1))
    ]
    middle = (seen[0] + seen[1]) / 2
    yield from (make.whole(middle), make.rotation_grip(middle))
    for key in ("lower", "upper"):
        if np.isfinite(make.values[key]).all():
            yield Grip("corner", "point", make.values[key], partial(make.put, key, None))
        for axis in np.flatnonzero(np.isfinite(make.values[key])).tolist():
            at = np.where(np.arange(make.n) == axis, make.values[key], middle)

            def edit(point: Array, key: str = key, axis: int = axis) -> TermSpec:
                """The box with this face moved to the point."""
                return make.put(key, axis, point[axis])

            yield Grip("face", "slide", at, edit, along=np.eye(make.n)[axis])


# A key that holds one point, whose entries may be infinite.
_BOUNDS = Key("point", "vector", infinite=True)

BOX = Kind(
    "box",
    "Box",
    {"lower": _BOUNDS, "upper": _BOUNDS},
    box,
    # Sample keys, for a dimension and a rough size.
    example=lambda n, size: {"lower": np.full(n, -size), "upper": np.full(n, size)},
    # Advice for an error message → the other names that a user may type for this kind.
    synonyms={"with lower and upper": "rectangle, square, cube, cuboid, interval, bounds, hypercube"},
    polyhedral=True,  # it can be rewritten as vertices or inequalities
    grips=_grips,
    tools=(
        Tool(
            "box",
            "Box",
            ("a corner", "the opposite corner"),
            lambda points: TermSpec("box", {"lower": points.min(axis=0), "upper": points.max(axis=0)}),
            shortcut="6",
        ),
    ),
    # Bounds cannot be rotated, so a box that is turned is first rewritten as inequalities.
    turnable=lambda spec, n: by_rows(box(n, **spec.numbers)),
)
