"""Reading the tables that hold the mathematics: [f], [g] and [constraint].

A kind is a type of set or function, such as "ball", and a form is one choice of keys that can describe it.
"""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation import angles, library_values, notices, numbers, parameter_names, tables
from drviz.notation.lines import inequalities
from drviz.notation.typed_expressions import Expression, expressions_in
from drviz.scene.data_files import importing
from drviz.scene.model import Constraint, TermSpec
from drviz.scene.reading import matching, single_values
from drviz.scene.reading import matching as meanings
from drviz.scene.reading.matching import listed, shown, under_key
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Form, Kind
from drviz.terms.registry import KINDS


def read_spec(
    table: Mapping[str, Any], dimension: int, folder: Path | None = None, *, imports: bool = True
) -> TermSpec:
    """The description of one set or function, from its table.

    A `file` is looked for from `folder`, or else from the working folder; without `imports` it is not opened.
    """
    name, given = spec_entries(table)
    kind = KINDS[name]
    _check_form(kind, given)
    found: dict[str, Any] = {}
    expressions: list[Expression] = []
    resolved: Mapping[str, Array] | None = None
    with notices.collected() as warnings:
        for key, about in kind.keys.items():
            if key not in given:
                continue
            with under_key(key):
                if about.shape == "lines":
                    found[key] = _lines(given[key])
                    resolved = _parsed(found[key], dimension)
                elif about.shape == "flag":
                    found[key] = single_values.flag(given[key])
                elif about.shape == "parts":
                    found[key] = _parts(given[key], dimension, folder, imports)
                elif about.shape == "file":
                    found[key] = _file_name(given[key])
                    if imports:
                        resolved = _imported(found[key], folder, dimension)
                else:
                    found[key] = _numeric(given[key], about, dimension, found)
                    expressions += expressions_in(key, given[key], found[key])
    told = [text.removeprefix("inequalities: ").removeprefix("file: ") for text in warnings]
    used = {
        each
        for line in found.get("inequalities", ())
        for each in parameter_names.used(line, parameter_names.known())
    }
    parameters = tuple(entry for entry in parameter_names.values().items() if entry[0] in used)
    # `resolved` holds the arrays that the typed inequalities or the file stand for.
    return TermSpec(name, found, resolved, notices.summary(told), tuple(expressions), parameters)


def _parts(value: object, dimension: int, folder: Path | None, imports: bool) -> tuple[TermSpec, ...]:
    """The parts of a union, from a list of tables. A union among them gives its own parts."""
    if not isinstance(value, list | tuple):
        example = '[{ kind = "ball", center = [0, 0], radius = 1 }]'
        raise SceneError(f"expected a list of tables such as {example}, found {shown(value)}")
    found: list[TermSpec] = []
    for number, table in enumerate(value, 1):
        with under_key(str(number)):
            part = read_spec(table, dimension, folder, imports=imports)
        found += part.parts or [part]
        if len(found) > limits.PARTS:
            raise SceneError(f"a union can have at most {limits.PARTS} parts")
        for warning in part.notice.splitlines():
            notices.warn(warning)
    return tuple(found)


def lines_of(spec: TermSpec, dimension: int) -> list[inequalities.Line]:
    """How each of a polyhedron's typed inequalities was read."""
    with parameter_names.with_parameters(dict(spec.parameters)):
        return _lines_of(spec, dimension)


def _lines_of(spec: TermSpec, dimension: int) -> list[inequalities.Line]:
    """The lines in the reading that gives the spec's numbers: the usual one, or else the literal one."""
    with suppress(SceneError):
        lines = inequalities.read(spec.values["inequalities"], dimension)
        rows = inequalities.as_numbers(lines, dimension)
        if all(np.array_equal(rows[key], spec.numbers[key]) for key in rows):
            return lines
    # Read literally, whatever stands side by side is a product: 2 1/2 is then 1, not 2½.
    with notices.literally():
        return inequalities.read(spec.values["inequalities"], dimension)


def _parsed(lines: tuple[str, ...], dimension: int) -> Mapping[str, Array]:
    """Typed inequalities as arrays. A curved one is refused, with advice on the kind to use instead."""
    try:
        return inequalities.parse(lines, dimension)
    except inequalities.CurvedError as error:
        raise SceneError(f"{error.cause}; {meanings.instead_of_line(error.shape)}") from None


def spec_entries(table: object, extra: Collection[str] = ()) -> tuple[str, dict[str, Any]]:
    """The table's kind, and its other entries under their proper names; `extra` keys are allowed too."""
    if not isinstance(table, Mapping):
        raise SceneError(f'expected a table with a key such as kind = "cone", found {shown(table)}')
    written = matching.lookup(table, "kind")
    if written is None:
        every_key = dict.fromkeys(key for kind in KINDS.values() for key in kind.keys)
        matching.entries(table, ("kind", *every_key, *extra), "a set or function")  # it may only be misspelt
        raise SceneError(f"missing; expected {listed(KINDS)}", "kind")
    with under_key("kind"):
        name = matching.choice(written, KINDS, "kind")
    given = matching.entries(table, ("kind", *KINDS[name].keys, *extra), f'kind "{name}"')
    del given["kind"]
    return name, given


def read_constraint(table: Mapping[str, Any], dimension: int) -> Constraint:
    """The constraint Ax + By = b in a [constraint] table, which must have `dimension` equations."""
    given = matching.entries(table, matching.CONSTRAINT_KEYS, "[constraint]")
    for key in matching.CONSTRAINT_KEYS:
        if key not in given:
            raise SceneError("missing; the constraint Ax + By = b needs A, B and b", key)
    with under_key("b"):
        right = _column(given["b"], dimension, "the constraint, as many as start has")
    matrices = []
    for key in ("A", "B"):
        with under_key(key):
            matrix = _rows(given[key], None)
            if len(matrix) != dimension:
                raise SceneError(f"expected {dimension} rows, one for each number of b, found {len(matrix)}")
            if not 1 <= matrix.shape[1] <= limits.DIMENSION:
                raise SceneError(f"expected 1 to {limits.DIMENSION:,} columns, found {matrix.shape[1]:,}")
            matrices.append(matrix)
    return Constraint(matrices[0], matrices[1], right)


def _check_form(kind: Kind, given: Collection[str]) -> None:
    """Refuses a set of keys that is none of the ways to describe this kind."""

    def holds(form: Form, chosen: Collection[str]) -> bool:
        """Whether the form allows all of the chosen keys."""
        return set(chosen) <= {*form.required, *form.optional}

    ways = "; or ".join(
        listed(form.required, "and")
        + (f" (with {listed(form.optional, 'and')} if wanted)" if form.optional else "")
        for form in kind.forms
        if form.required
    )
    needs = f"this kind needs {ways}"
    seen: list[str] = []
    for key in given:
        if not any(holds(form, [*seen, key]) for form in kind.forms):
            rivals = [other for other in seen if not any(holds(form, [other, key]) for form in kind.forms)]
            raise SceneError(f"cannot be used together with {listed(rivals or seen, 'and')}; {needs}", key)
        seen.append(key)
    lacking = [
        [key for key in form.required if key not in given] for form in kind.forms if holds(form, given)
    ]
    if all(lacking):
        raise SceneError(f"missing; {needs}", min(lacking, key=len)[0])
    for matrix, column in kind.columns.items():
        if (column in given) != (matrix in given):
            raise SceneError(
                f"missing; {matrix} and {column} go together", matrix if column in given else column
            )


def _numeric(value: object, key: Key, dimension: int, earlier: Mapping[str, Any]) -> float | Array:
    """The value of a numeric key, read as the key's shape asks. `earlier` has the keys read before it."""
    if key.role == "angle":
        return angles.degrees(value, key.largest)
    if key.shape == "number":
        return numbers.number(value, key.infinite)
    if key.shape == "vector":
        return np.array(tables.vector(value, infinite=key.infinite, length=dimension), dtype=float)
    if key.shape == "column":
        return _column(value, len(earlier[key.of]), key.of, key.infinite)
    rows = _rows(value, dimension)
    if key.shape == "square" and len(rows) != dimension:
        raise SceneError(f"expected a square matrix of {dimension} rows, found {len(rows)}")
    return rows


def _rows(value: object, columns: int | None) -> Array:
    """A value as a matrix, with this many columns unless that is None."""
    rows = np.array(tables.matrix(value, columns=columns), dtype=float)
    if len(rows) > limits.ROWS:
        raise SceneError(f"{len(rows):,} rows are over the limit of {limits.ROWS:,}")
    return rows


def _column(value: object, count: int, owner: str, infinite: bool = False) -> Array:
    """A value as `count` numbers, one for each row of the matrix that `owner` names."""
    column = np.array(tables.vector(value, infinite), dtype=float)
    if len(column) != count:
        raise SceneError(f"expected one number for each row of {owner} ({count}), found {len(column)}")
    return column


def _lines(value: object) -> tuple[str, ...]:
    """A text of several lines, or a list, as one text for each inequality."""
    if isinstance(value := library_values.line(value), str):
        value = [line.strip() for line in value.splitlines() if line.strip()]
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        raise SceneError(f'expected a list of lines such as "x + 2y <= 4", found {shown(value)}')
    if len(value) > limits.ROWS:
        raise SceneError(f"{len(value):,} lines are over the limit of {limits.ROWS:,}")
    return tuple(single_values.text(library_values.line(line)) for line in value)


def _file_name(value: object) -> str:
    return single_values.text(os.fspath(value) if isinstance(value, os.PathLike) else value)


def path_from_folder(folder: Path | None, name: str) -> Path:
    """Where a file named in a scene or lesson is, even if it was named on Windows."""
    written = os.path.join(folder or "", os.path.expanduser(name) if name.isprintable() else name)
    return Path(written if os.path.exists(written) else written.replace("\\", "/"))


def _imported(name: str, folder: Path | None, dimension: int) -> Mapping[str, Array]:
    """The arrays of the polyhedron in a data file, which must have this dimension."""
    path = path_from_folder(folder, name)
    if not os.path.isfile(path):
        raise SceneError(f"there is no file {shown(name)} in {folder or 'the working folder'}")
    with parameter_names.with_parameters({}):  # a column's heading is no parameter
        imported = importing.read_polyhedron(path, dimension)
    if imported.dimension != dimension:
        raise SceneError(f"{shown(name)} is of dimension {imported.dimension}, expected {dimension}")
    for warning in imported.notice.splitlines():
        notices.warn(warning)
    return imported.numbers
