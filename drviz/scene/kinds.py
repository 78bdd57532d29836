"""The kinds of set and function that a scene may hold: their keys, and how each becomes a term."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from drviz.terms import constructors as make
from drviz.terms.term import Term

# vector: n numbers. bounds: the same, but they may be infinite. rows: any number of vectors.
# square: n vectors. column: a number for each row of the key named in COLUMN_OF.
Shape = Literal["number", "vector", "bounds", "rows", "square", "column", "lines", "file"]

COLUMN_OF = {"b": "A", "beq": "Aeq"}
ANGLES = {"half_angle": 90.0}  # numbers that are in degrees, with the largest of each


@dataclass(frozen=True)
class Form:
    """One way to write a kind."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


@dataclass(frozen=True)
class Kind:
    title: str
    keys: Mapping[str, Shape]
    forms: tuple[Form, ...]
    build: Callable[..., Term]  # (dimension, **numeric keys); raises SceneError naming a key
    is_set: bool = True


_AFFINE_ROWS: Mapping[str, Shape] = {"A": "rows", "b": "column", "weight": "number"}

KINDS: Mapping[str, Kind] = {
    "subspace": Kind(
        "Subspace",
        {"span": "rows", "normals": "rows", "point": "vector"},
        (Form(("span",), ("point",)), Form(("normals",), ("point",))),
        make.subspace,
    ),
    "orthant": Kind("Orthant", {"corner": "vector"}, (Form((), ("corner",)),), make.orthant),
    "cone": Kind(
        "Cone",
        {"rays": "rows", "normals": "rows", "apex": "vector"},
        (Form(("rays",), ("apex",)), Form(("normals",), ("apex",))),
        make.cone,
    ),
    "halfspace": Kind(
        "Half-space", {"normal": "vector", "offset": "number"}, (Form(("normal", "offset")),), make.halfspace
    ),
    "box": Kind("Box", {"lower": "bounds", "upper": "bounds"}, (Form(("lower", "upper")),), make.box),
    "polyhedron": Kind(
        "Polyhedron",
        {
            "vertices": "rows",
            "rays": "rows",
            "A": "rows",
            "b": "column",
            "Aeq": "rows",
            "beq": "column",
            "inequalities": "lines",
            "file": "file",
        },
        (
            Form(("vertices",), ("rays",)),
            Form(("A", "b"), ("Aeq", "beq")),
            Form(("Aeq", "beq")),
            Form(("inequalities",)),
            Form(("file",)),
        ),
        make.polyhedron,
    ),
    "round-cone": Kind(
        "Round cone",
        {"axis": "vector", "half_angle": "number", "apex": "vector"},
        (Form(("axis", "half_angle"), ("apex",)),),
        make.round_cone,
    ),
    "ball": Kind("Ball", {"center": "vector", "radius": "number"}, (Form(("center", "radius")),), make.ball),
    "quadratic": Kind(
        "Quadratic", {"Q": "square", "c": "vector"}, (Form((), ("Q", "c")),), make.quadratic, is_set=False
    ),
    "least-squares": Kind(
        "Least squares", {"A": "rows", "b": "column"}, (Form(("A", "b")),), make.least_squares, is_set=False
    ),
    "l1": Kind(
        "ℓ₁ norm",
        {"weight": "number", "center": "vector"},
        (Form((), ("weight", "center")),),
        make.l1,
        is_set=False,
    ),
    "huber": Kind(
        "Huber",
        {"delta": "number", "weight": "number", "center": "vector"},
        (Form(("delta",), ("weight", "center")),),
        make.huber,
        is_set=False,
    ),
    "hinge": Kind("Hinge", _AFFINE_ROWS, (Form(("A", "b"), ("weight",)),), make.hinge, is_set=False),
    "max-affine": Kind(
        "Max-affine", _AFFINE_ROWS, (Form(("A", "b"), ("weight",)),), make.max_affine, is_set=False
    ),
}
