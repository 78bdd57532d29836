"""Whole-set edits: defaults, rigid motions, and the forms in which a polyhedron can be written.

A `TermSpec` describes a set or function in ℝⁿ as a scene file does: by its kind, such as "ball", and the
values of that kind's keys. A key's role says how it moves, and a side is the index of a set or function.

A spec's `numbers` are its numeric keys, with arrays in place of typed lines or a file, and `kind.filled` adds
the defaults. `kind.columns` maps each matrix to its column of offsets, whose key names the matrix in `of`.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drviz.analysis.constants.constant import Witness
from drviz.core.arrays import Array, length, no_rows
from drviz.core.errors import SceneError
from drviz.notation.lines import inequalities
from drviz.scene.building import term_of
from drviz.scene.model import Constraint, Scene, TermSpec
from drviz.scene.reading.term_tables import lines_of
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.polyhedra.polyhedron_record import POLYHEDRON, by_rows, by_vertices
from drviz.terms.record.grips import anchor_of
from drviz.terms.registry import KINDS

Rewriting = Callable[[TermSpec, int], TermSpec]


def moved_rigidly(spec: TermSpec, n: int, shift: Array, turn: Array | None = None) -> TermSpec:
    """The description of a set or function after the rigid motion x ↦ turn·x + shift."""
    if spec.parts:
        return spec.with_parts(moved_rigidly(part, n, shift, turn) for part in spec.parts)
    # A kind whose own keys cannot be rotated, such as a box, is first rewritten as one that can.
    if turn is not None and (turnable := KINDS[spec.kind].turnable):
        spec = turnable(spec, n)
    kind = KINDS[spec.kind]
    values = kind.filled(spec, n)
    keys = {name: kind.keys[name] for name in values}
    for name, key in keys.items():
        if turn is not None and key.role in ("point", "direction", "slope"):
            values[name] = values[name] @ turn.T
        elif turn is not None and key.role == "curvature":
            values[name] = turn @ values[name] @ turn.T
    for name, key in keys.items():
        if key.role == "point":
            values[name] = values[name] + shift
        elif key.role == "offset":
            values[name] = values[name] + key.sign * (values[key.of] @ shift)
        elif key.role == "slope":
            values[name] = values[name] - values[key.of] @ shift
    kept = {
        name: value
        for name, value in values.items()
        if name in spec.numbers or (np.size(value) and not keys[name].choices)
    }
    return TermSpec(spec.kind, kept, expressions=spec.expressions)


def _polyhedron_of(spec: TermSpec, n: int) -> Polyhedron:
    """The polyhedron that a description stands for, with its facets. Any other set is refused."""
    shape = term_of(spec, n)
    if isinstance(shape, Hull):
        return shape.faceted
    if not isinstance(shape, Polyhedron):
        raise SceneError("only a polyhedron has vertices and inequalities")
    return shape


def as_rows(spec: TermSpec, n: int) -> TermSpec:
    """A polyhedron rewritten with the matrix A and the vector b."""
    if spec.kind != POLYHEDRON.name or "vertices" in spec.numbers:
        return by_rows(_polyhedron_of(spec, n))
    values = {key: value for key, value in POLYHEDRON.filled(spec, n).items() if len(value) or key in "Ab"}
    return TermSpec(spec.kind, values, expressions=spec.expressions)


def as_inequalities(spec: TermSpec, n: int) -> TermSpec:
    """A polyhedron rewritten as typed lines, such as x + y ≤ 6."""
    rows = POLYHEDRON.filled(as_rows(spec, n), n)
    bounding = np.isfinite(rows["b"])
    lines = tuple(inequalities.write(**rows | {"A": rows["A"][bounding], "b": rows["b"][bounding]}))
    return TermSpec(POLYHEDRON.name, {"inequalities": lines}, inequalities.parse(lines, n))


def as_vertices(spec: TermSpec, n: int) -> TermSpec:
    """A polyhedron rewritten with vertices and rays."""
    return by_vertices(_polyhedron_of(spec, n))


def other_forms(spec: TermSpec) -> dict[str, Rewriting]:
    """The ways in which a set can be rewritten without changing it, by their names in the menu."""
    kind = KINDS[spec.kind]
    forms: dict[str, Rewriting] = dict([kind.other_form(spec)]) if kind.other_form else {}
    if kind.polyhedral:
        forms |= {"inequalities": as_inequalities, "vertices and rays": as_vertices, "A and b": as_rows}
    return forms


def example(kind: str, n: int, size: float) -> TermSpec:
    """An example of a kind of set or function in ℝⁿ, about `size` across."""
    return TermSpec(kind, KINDS[kind].example(n, size))


def united(spec: TermSpec, n: int, kind: str, size: float) -> TermSpec:
    """The union of a set with an example of that kind."""
    return TermSpec("union", {"parts": (*(spec.parts or [spec]), example(kind, n, size))})


def nonconvex_changes(spec: TermSpec) -> dict[str, Rewriting]:
    """The edits that make a set hollow or solid, or remove a part of a union, by their names in the menu."""

    def to(changed: TermSpec) -> Rewriting:
        return lambda *_: changed

    if "hollow" in KINDS[spec.kind].keys:
        hollow = spec.values.get("hollow", False)
        return {"Make solid" if hollow else "Make hollow": to(spec.changed(hollow=not hollow))}
    rests = [spec.with_part(index, None) for index in range(len(spec.parts))] * (len(spec.parts) > 1)
    return {
        f"Remove part {number}": to(rest if len(rest.parts) > 1 else rest.parts[0])
        for number, rest in enumerate(rests, 1)
    }


def additions(spec: TermSpec, n: int, point: Array) -> dict[str, TermSpec]:
    """The set with one more vertex, ray or other row at a point, by the name of what is added."""
    kind = KINDS[spec.kind]
    values, found = kind.filled(spec, n), {}
    anchor = anchor_of(kind.keys, values)
    for name, rows in values.items():
        key, column = kind.keys[name], kind.columns.get(name)
        # A `rare` key is one to which the mouse adds no rows.
        if key.shape != "rows" or key.rare:
            continue
        if column is None:
            row = point if key.role == "point" or anchor is None else point - anchor
            found[key.noun] = spec.changed(**{name: np.vstack([rows, row])})
        elif length(point):
            row, offset = kind.keys[column].row_at(point)
            longer = {name: np.vstack([rows, row]), column: np.append(values[column], offset)}
            found[key.noun] = spec.changed(**longer)
    return found


def face_of_row(spec: TermSpec, n: int, name: str, index: int) -> Polyhedron | None:
    """What one row of a table stands for: a vertex, a ray, or the face on which an inequality is tight.

    None if the row has nothing to show.
    """
    kind = KINDS[spec.kind]
    key, values = kind.keys.get(name), kind.filled(spec, n)
    if key is not None and key.shape == "lines" and name in spec.values:
        rows = [row for line in lines_of(spec, n) if line.item == index for row, _ in line.rows]
        return _tight_face(spec, n, rows[0][:-1], rows[0][-1]) if rows else None
    if key is None or key.shape != "rows" or index >= len(values.get(name, ())):
        return None
    row, anchor = values[name][index], anchor_of(kind.keys, values)
    if key.role == "point":
        return Polyhedron.affine(row)
    if column := kind.columns.get(name):
        offsets = kind.keys[column]
        return _tight_face(spec, n, row, offsets.sign * values[column][index]) if offsets.walls else None
    if anchor is None:
        return None
    if key.noun == "normal":
        return _tight_face(spec, n, row, row @ anchor)
    return Polyhedron.from_generators(anchor[None], row[None])


def _tight_face(spec: TermSpec, n: int, row: Array, offset: float) -> Polyhedron | None:
    """The part of a term's domain on which row·x = offset; None unless that domain is a polyhedron."""
    shape = term_of(spec, n).domain()
    if not isinstance(shape, Polyhedron) or not np.isfinite(offset):
        return None
    return shape.cut(no_rows(n), np.zeros(0), row[None], np.array([offset]))


def with_constraint(scene: Scene, constraint: Constraint | None) -> Scene:
    """The scene with another constraint. A term whose dimension changes is padded with zeros, or cut."""
    changed = replace(scene, constraint=constraint)
    for side, spec in enumerate(scene.specs):
        if extra := changed.term_dimension(side) - scene.term_dimension(side):
            changed = changed.with_spec(side, _padded(spec, changed.term_dimension(side), max(extra, 0)))
    return changed


def _padded(spec: TermSpec, n: int, extra: int) -> TermSpec:
    """A term's description in n dimensions: its arrays get `extra` coordinates of 0, or are cut to n."""
    if spec.parts:
        return spec.with_parts(_padded(part, n, extra) for part in spec.parts)
    values = dict(spec.numbers)
    for key, value in values.items():
        shape = KINDS[spec.kind].keys[key].shape
        if shape in ("vector", "rows", "square"):
            padding = [(0, extra * (shape == "square"))] * (value.ndim - 1) + [(0, extra)]
            values[key] = np.pad(value, padding)[..., :n][: n if shape == "square" else None]
    return spec.changed(**values)


def from_worst_point(scene: Scene, witness: Witness, cones: bool) -> Scene:
    """The scene started from the witness, the point at which a constant's ratio is worst.

    For cones every point of the witness's ray is as bad, so the start keeps its distance from the apex.
    """
    reach = witness.point - witness.base
    factor = (length(scene.start - witness.base) or length(reach)) / (length(reach) or 1.0) if cones else 1.0
    return replace(scene, start=witness.base + factor * reach)
