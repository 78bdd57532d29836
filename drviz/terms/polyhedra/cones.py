"""The scene-file kinds "cone" (a polyhedral cone) and "orthant": their keys and drawing tools.

A `Kind` takes its name in a file, its title, its keys, and the function that builds the set. `example` gives
sample keys for a dimension and a size, and each `Form` lists required keys and then optional ones. `synonyms`
maps advice on the keys (or "") to other names that users may try for the kind. A `Tool` takes a name, a
title, what each click places, and a function from the clicked points to a `TermSpec`, the set's description.
"""

import numpy as np

from drviz.core.arrays import Array, no_rows
from drviz.terms.polyhedra import checked, faces
from drviz.terms.polyhedra.box import Box
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record import keys
from drviz.terms.record.kind import Form, Kind, Tool, from_first, or_origin
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import whole_rows
from drviz.terms.term import Term


def cone(
    n: int, rays: Array | None = None, normals: Array | None = None, apex: Array | None = None
) -> Polyhedron | Hull:
    """The cone in ℝⁿ with these rays or outward normals. Its apex is the origin by default."""
    if normals is not None:
        by_normals = checked.from_rows(normals, np.zeros(len(normals)), no_rows(n), np.zeros(0), apex)
        assert by_normals is not None
        return by_normals
    return checked.from_generators(
        or_origin(apex, n)[None], no_rows(n) if rays is None else rays, conical=True
    )


def orthant(n: int, corner: Array | None = None) -> Term:
    """The set x ≥ corner in ℝⁿ. The corner is the origin by default."""
    return Box(or_origin(corner, n), np.full(n, np.inf))


def _in_other_form(spec: TermSpec, n: int) -> TermSpec:
    """The same cone given by rays if it was given by normals, and by normals otherwise."""
    shape = cone(n, **spec.numbers)
    shape = shape.faceted if isinstance(shape, Hull) else shape
    if "normals" in spec.numbers:
        _, rays, lines = faces.generators(shape)
        key, rows = "rays", np.vstack([rays, lines, -lines])
    else:
        key, rows = "normals", np.vstack([shape.A, shape.normals, -shape.normals])
    place = {name: value for name, value in spec.numbers.items() if name == "apex"}
    return TermSpec("cone", {key: whole_rows(rows, n), **place}, expressions=spec.expressions)


CONE = Kind(
    "cone",
    "Cone",
    {
        "rays": keys.directions("ray"),
        "normals": keys.directions("normal", "outward normals"),
        "apex": keys.POINT,
    },
    cone,
    example=lambda n, size: {"rays": size / 2 * (np.eye(n) + 1)},
    forms=(Form(("rays",), ("apex",)), Form(("normals",), ("apex",))),
    synonyms={"with rays": "ray, half line, wedge, sector, polyhedral cone, conic hull, convex cone"},
    polyhedral=True,
    tools=(
        Tool(
            "cone",
            "Cone",
            ("the apex", "a point on the next ray"),
            lambda points: TermSpec("cone", {"rays": from_first(points), "apex": points[0]}),
            least=2,  # it can be finished after this many clicks
            shortcut="3",
            aimed=True,  # later clicks give directions from the first
            most_in_plane=3,  # in 2D it ends by itself after this many
        ),
    ),
    # The name of the form that it can be rewritten in, and the function that does so.
    other_form=lambda spec: ("rays" if "normals" in spec.numbers else "normals", _in_other_form),
)

ORTHANT = Kind(
    "orthant",
    "Orthant",
    {"corner": keys.POINT},
    orthant,
    example=lambda n, size: {},
    forms=(Form((), ("corner",)),),
    synonyms={"": "quadrant, octant, nonnegative, nonnegative orthant, positive, positive orthant"},
    polyhedral=True,
    # Its drag handles: the usual ones, and one that rotates it about its corner.
    grips=lambda make: [*make.usual(), make.rotation_grip(make.values["corner"])],
    tools=(
        Tool(
            "orthant",
            "Orthant",
            ("the corner",),
            lambda points: TermSpec("orthant", {"corner": points[0]}),
            shortcut="7",
        ),
    ),
    # An orthant's keys cannot express a rotation, so it is rewritten as a cone before it is turned.
    turnable=lambda spec, n: TermSpec(
        "cone", {"rays": np.eye(n), "apex": or_origin(spec.numbers.get("corner"), n)}
    ),
)
