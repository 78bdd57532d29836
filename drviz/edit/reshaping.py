"""Whole-set edits: defaults, rigid motions, and the forms in which a polyhedron can be written."""

from dataclasses import replace
from typing import Any

import numpy as np

from drviz.analysis.constants.constant import Witness
from drviz.arrays import Array, length, no_rows, unit
from drviz.errors import SceneError
from drviz.notation.lines import inequalities
from drviz.scene.building import term_of
from drviz.scene.kinds import COLUMN_OF, KINDS
from drviz.scene.model import Constraint, Scene, Spec
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.tolerance import LOOSE, ROUND_OFF, SHORT_DECIMAL

_POINTS = ("point", "corner", "apex", "center", "vertices", "lower", "upper")
_DIRECTIONS = ("span", "normals", "rays", "normal", "axis", "A", "Aeq", "c")
_OFFSETS = {"offset": "normal", **COLUMN_OF}


def filled(spec: Spec, n: int) -> dict[str, Any]:
    """The numeric keys, with the defaults of those that were left out."""
    kind, given = KINDS[spec.kind], dict(spec.numbers)
    form = next(form for form in kind.forms if set(given) <= {*form.required, *form.optional})
    defaults = {
        "number": 1.0,
        "vector": np.zeros(n),
        "rows": no_rows(n),
        "square": np.zeros((n, n)),
        "column": np.zeros(0),
    }
    return {
        key: given[key] if key in given else defaults[kind.keys[key]]
        for key in (*form.required, *form.optional)
    }


def carried(spec: Spec, n: int, shift: Array, turn: Array | None = None) -> Spec:
    """The same set or function, moved by x ↦ turn·x + shift."""
    if turn is not None and spec.kind == "box":
        spec = as_rows(spec, n)
    elif turn is not None and spec.kind == "orthant":
        spec = Spec("cone", {"rays": np.eye(n), "apex": filled(spec, n)["corner"]})
    values = filled(spec, n)
    if turn is not None:
        values |= {key: values[key] @ turn.T for key in values if key in _POINTS + _DIRECTIONS}
        values |= {key: turn @ values[key] @ turn.T for key in values if key == "Q"}
    values |= {key: values[key] + shift for key in values if key in _POINTS}
    side = -1 if spec.kind in ("hinge", "max-affine") else 1
    values |= {
        key: values[key] + side * (values[rows] @ shift) for key, rows in _OFFSETS.items() if key in values
    }
    if "Q" in values:
        values["c"] = values["c"] - values["Q"] @ shift
    return Spec(
        spec.kind, {key: value for key, value in values.items() if np.size(value) or key in spec.numbers}
    )


def turn_between(start: Array, end: Array) -> Array:
    """The least rotation that takes one direction to another: two reflections."""
    a, b = unit(start), unit(end)
    if not length(b) or length(a + b) < LOOSE:
        b = unit(b + LOOSE * np.roll(a, 1) * np.where(np.arange(len(a)), 1, -1)) if length(b) else a
    half, eye = unit(a + b), np.eye(len(a))
    turn: Array = (eye - 2 * np.outer(b, b)) @ (eye - 2 * np.outer(half, half))
    return turn


def tidy(values: Array) -> Array:
    """Round-off removed from entries that are short decimals."""
    size = float(np.abs(values).max(initial=0.0)) or 1.0
    short = np.round(values, 6 - int(np.floor(np.log10(size))))
    return np.where(np.abs(short - values) <= SHORT_DECIMAL * size, short, values) + 0.0


def _whole_rows(rows: Array, n: int) -> Array:
    """Each row scaled to small whole numbers in its first n entries, where that is possible."""
    scaled = []
    for row in rows:
        row = row / np.abs(row[:n]).max()
        tries = np.outer(np.arange(1, 201), row)
        whole = np.abs(tries - np.round(tries))[:, :n].max(axis=1) < ROUND_OFF
        scaled.append(tidy(tries[whole.argmax()]))
    return np.reshape(scaled, rows.shape)


def polyhedron_of(spec: Spec, n: int) -> Polyhedron:
    shape = term_of(spec, n)
    if not isinstance(shape, Polyhedron):
        raise SceneError("only a polyhedron has vertices and inequalities")
    return shape


def as_rows(spec: Spec, n: int) -> Spec:
    if spec.kind == "polyhedron" and "vertices" not in spec.numbers:
        values = filled(spec, n)
    else:
        shape = polyhedron_of(spec, n)
        walls = _whole_rows(np.column_stack([shape.A, shape.b]), n)
        equations = _whole_rows(np.column_stack([shape.normals, shape.normals @ shape.origin]), n)
        values = {"A": walls[:, :n], "b": walls[:, n], "Aeq": equations[:, :n], "beq": equations[:, n]}
    return Spec("polyhedron", {key: value for key, value in values.items() if len(value) or key in "Ab"})


def as_inequalities(spec: Spec, n: int) -> Spec:
    lines = tuple(inequalities.write(**filled(as_rows(spec, n), n)))
    return Spec("polyhedron", {"inequalities": lines}, inequalities.parse(lines, n))


def as_vertices(spec: Spec, n: int) -> Spec:
    vertices, rays, lines = faces.generators(polyhedron_of(spec, n))
    rays = _whole_rows(np.vstack([rays, lines, -lines]), n)
    return Spec("polyhedron", {"vertices": tidy(vertices)} | ({"rays": rays} if len(rays) else {}))


def other_form(spec: Spec, n: int) -> Spec:
    """A subspace or cone by its normals instead of its generators, or the other way round."""
    shape, values = polyhedron_of(spec, n), filled(spec, n)
    place = {key: values[key] for key in ("point", "apex") if key in spec.numbers}
    if "normals" not in values:
        rows = (
            shape.normals if spec.kind == "subspace" else np.vstack([shape.A, shape.normals, -shape.normals])
        )
        return Spec(spec.kind, {"normals": _whole_rows(rows, n), **place})
    if spec.kind == "subspace":
        return Spec("subspace", {"span": _whole_rows(shape.basis, n), **place})
    _, rays, lines = faces.generators(shape)
    return Spec("cone", {"rays": _whole_rows(np.vstack([rays, lines, -lines]), n), **place})


def example(kind: str, n: int, size: float) -> Spec:
    """Something of that kind to start from, about `size` across."""
    eye, ones, zero = np.eye(n), np.ones(n), np.zeros(n)
    slanted = np.append(ones[1:], 2.0)
    values: dict[str, dict[str, Any]] = {
        "subspace": {"normals": size / 2 * slanted[None]},
        "orthant": {},
        "cone": {"rays": size / 2 * (eye + 1)},
        "halfspace": {"normal": slanted, "offset": size},
        "box": {"lower": -size * ones, "upper": size * ones},
        "polyhedron": {"vertices": np.vstack([2 * size * eye, zero - size])}
        if n <= 3
        else {"A": -eye, "b": zero},
        "round-cone": {"axis": size * eye[-1], "half_angle": 30.0},
        "ball": {"center": zero, "radius": size},
        "quadratic": {"Q": np.diag(slanted / 2), "c": zero - size},
        "least-squares": {"A": np.tril(np.ones((n, n))), "b": size * ones},
        "l1": {"weight": 1.0},
        "huber": {"delta": size},
        "hinge": {"A": np.vstack([eye, -ones]), "b": np.full(n + 1, -size / 2)},
        "max-affine": {"A": np.vstack([eye, -ones]), "b": np.zeros(n + 1)},
    }
    return Spec(kind, values[kind])


def additions(spec: Spec, n: int, point: Array) -> dict[str, Spec]:
    """What can be added to a set at a point, by the name of what is added."""
    values = filled(spec, n)

    def longer(key: str, row: Array) -> Spec:
        return spec.changed(**{key: np.vstack([values[key], row])})

    if "vertices" in values:
        return {
            "vertex": longer("vertices", point),
            "ray": longer("rays", point - values["vertices"].mean(axis=0)),
        }
    for key, name in (("rays", "ray"), ("span", "direction"), ("normals", "normal")):
        if key in values:
            return {name: longer(key, point - values.get("apex", values.get("point")))}
    if "A" in values and length(point):
        row = point if spec.kind == "max-affine" else tidy(point / np.abs(point).max())
        offset = {"hinge": -1, "max-affine": 0}.get(spec.kind, 1) * float(row @ point)
        return {"row": longer("A", row).changed(b=np.append(values["b"], offset))}
    return {}


def without_row(spec: Spec, key: str, index: int) -> Spec:
    keys = [key] + [column for column, rows in COLUMN_OF.items() if rows == key]
    return spec.changed(**{name: np.delete(spec.numbers[name], index, axis=0) for name in keys})


def face_of_row(spec: Spec, n: int, key: str, index: int) -> Polyhedron | None:
    """What one row of a table stands for: a vertex, a ray, or the face on which an inequality is tight."""
    values = filled(spec, n)
    if key == "inequalities":
        rows = inequalities.parse(spec.values[key][index : index + 1], n)
        A, b = np.vstack([rows["A"], rows["Aeq"]])[:1], np.append(rows["b"], rows["beq"])[:1]
    elif (
        np.ndim(values.get(key, 0)) != 2
        or index >= len(values[key])
        or key == "Q"
        or spec.kind == "max-affine"
    ):
        return None
    else:
        row, base = values[key][index], values.get("apex", values.get("point"))
        if key == "vertices":
            return Polyhedron.affine(row)
        if key in ("rays", "span"):
            return Polyhedron.from_generators(
                (values["vertices"].mean(axis=0) if base is None else base)[None], row[None]
            )
        offset = row @ base if key == "normals" else values["b" if key == "A" else "beq"][index]
        A, b = row[None], np.array([-offset if spec.kind == "hinge" else offset])
    shape = term_of(spec, n).domain()
    assert isinstance(shape, Polyhedron)
    return shape.cut(no_rows(n), np.zeros(0), A, b)


def reconstrained(scene: Scene, constraint: Constraint | None) -> Scene:
    """With another constraint. A term whose number of variables changes is padded with zeros, or cut."""
    changed = replace(scene, constraint=constraint)
    for side, spec in enumerate(scene.specs):
        if extra := changed.term_dimension(side) - scene.term_dimension(side):
            n, values = changed.term_dimension(side), dict(spec.numbers)
            for key, value in values.items():
                shape = KINDS[spec.kind].keys[key]
                if shape in ("vector", "bounds", "rows", "square"):
                    padding = [(0, max(extra, 0) * (shape == "square"))] * (value.ndim - 1) + [
                        (0, max(extra, 0))
                    ]
                    values[key] = np.pad(value, padding)[..., :n][: n if shape == "square" else None]
            changed = changed.with_spec(side, Spec(spec.kind, values))
    return changed


def from_worst_point(scene: Scene, witness: Witness, cones: bool) -> Scene:
    """For cones every point of the witness's ray is as bad, so the start keeps its distance from the apex."""
    reach = witness.point - witness.base
    factor = (length(scene.start - witness.base) or length(reach)) / (length(reach) or 1.0) if cones else 1.0
    return replace(scene, start=witness.base + factor * reach)
