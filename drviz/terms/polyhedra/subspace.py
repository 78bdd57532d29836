"""The scene-file kind "subspace" (lines, planes and other affine sets): its keys and drawing tools."""

from collections.abc import Iterator

import numpy as np

from drviz.core.arrays import Array
from drviz.terms.polyhedra import checked
from drviz.terms.record import keys
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.kind import Form, Kind, Tool, from_first, or_origin
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import whole_rows
from drviz.terms.term import Term


def subspace(
    n: int, span: Array | None = None, normals: Array | None = None, point: Array | None = None
) -> Term:
    """The affine set in ℝⁿ through `point` (or the origin), along `span` or at right angles to `normals`."""
    return checked.subspace(or_origin(point, n), span, normals)


def _grips(make: Grips) -> Iterator[Grip]:
    """The usual drag handles, less the one for rotation in 2D, where the tip of a vector turns a line."""
    return (grip for grip in make.usual() if grip.role != "turn" or make.n == 3)


def _from_clicks(points: Array) -> TermSpec:
    """The line or plane through the clicked points."""
    return TermSpec("subspace", {"span": from_first(points), "point": points[0]})


def _in_other_form(spec: TermSpec, n: int) -> TermSpec:
    """The same subspace given by a span if it was given by normals, and by normals otherwise."""
    hull = SUBSPACE.term(spec, n).domain().affine_hull()
    key, rows = ("span", hull.basis) if "normals" in spec.numbers else ("normals", hull.normals)
    place = {name: value for name, value in spec.numbers.items() if name == "point"}
    return TermSpec("subspace", {key: whole_rows(rows, n), **place}, expressions=spec.expressions)


SUBSPACE: Kind = Kind(
    "subspace",
    "Subspace",
    {"span": keys.directions("direction"), "normals": keys.directions("normal"), "point": keys.POINT},
    subspace,
    # Sample keys, for a dimension and a rough size.
    example=lambda n, size: {"normals": size / 2 * np.append(np.ones(n - 1), 2.0)[None]},
    # The ways to give it, each as its required and its optional keys.
    forms=(Form(("span",), ("point",)), Form(("normals",), ("point",))),
    # Advice on the keys, for a user who typed one of these other names as the kind.
    synonyms={
        "with span = [direction], and a point": "line, straight line, axis, affine line",
        "with normals = [normal], and a point": "plane, hyperplane",
        "with span or normals": "affine, affine set, affine space, affine subspace, linear subspace, flat, "
        "span, range, kernel, null space, vector space, linear space",
    },
    polyhedral=True,  # it can be rewritten as vertices or inequalities
    grips=_grips,
    # Each has a name, a title, a hint for each click, and a builder. If `aimed`, later clicks give
    # directions from the first.
    tools=(
        Tool(
            "line", "Line", ("a point of the line", "a second point"), _from_clicks, shortcut="1", aimed=True
        ),
        Tool(
            "plane",
            "Plane",
            ("a point of the plane", "a second point", "a third point"),
            _from_clicks,
            shortcut="2",
            aimed=True,
            dimensions=(3,),
        ),
    ),
    # The name of the form that it is not given in, and the function that rewrites it so.
    other_form=lambda spec: ("a span" if "normals" in spec.numbers else "normals", _in_other_form),
)
