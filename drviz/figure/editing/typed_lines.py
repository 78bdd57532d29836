"""A polyhedron that was typed as inequalities stays so when the mouse changes it.

A `TermSpec` describes a set as a scene file does. Its `values` are the keys as given, and its `numbers` have
the arrays A, b, Aeq and beq in place of typed lines. A line's `item` is its place in the typed list.
"""

import difflib
import re
from contextlib import suppress
from functools import lru_cache

import numpy as np

from drviz.core.arrays import Array, no_rows
from drviz.core.errors import SceneError
from drviz.figure.editing.reshaping import as_inequalities
from drviz.notation import notices, parameter_names
from drviz.notation.lines import inequalities
from drviz.scene.model import Scene, TermSpec
from drviz.scene.reading.term_tables import lines_of
from drviz.terms.polyhedra.polyhedron_record import POLYHEDRON

Row = tuple[bool, tuple[float, ...]]  # whether it is an equation; the coefficients, with the bound last

_lines_of = lru_cache(maxsize=2)(lines_of)  # the same at every move of a drag


def still_typed(before: Scene, after: Scene) -> Scene:
    """The scene `after`, with its polyhedra typed as in `before`. Only changed lines are rewritten."""
    for side, (old, new) in enumerate(zip(before.specs, after.specs, strict=True)):
        if "inequalities" in old.values and new.kind == old.kind and {"A", "Aeq"} & set(new.values):
            after = after.with_spec(side, _retyped(old, new, after.term_dimension(side)))
    return after


def _retyped(old: TermSpec, new: TermSpec, n: int) -> TermSpec:
    """The polyhedron `new` as typed lines, keeping those of `old` whose rows have not changed."""
    lines, wanted = _lines_of(old, n), _rows(new)
    had = [(line.item, (equal, tuple(row.tolist()))) for line in lines for row, equal in line.rows]
    had.sort(key=lambda entry: entry[1][0])  # as in `wanted`, the equations come last
    now, added = _matched(had, wanted)
    indexed, typed = any(line.indexed for line in lines), []
    for item, text in enumerate(old.values["inequalities"]):
        if now.get(item, []) == [row for owner, row in had if owner == item]:
            typed.append(text)
            continue
        written = [_written(row, indexed) for row in now.get(item, [])]
        _, sign, comment = text.partition("#")
        typed += [f"{written[0]}  {sign}{comment}".strip(), *written[1:]] if written else []
    typed += [_written(row, indexed) for row in added]
    # One line may change how another is read.
    with suppress(SceneError), notices.collected(), parameter_names.with_parameters(dict(old.parameters)):
        kept = TermSpec(
            POLYHEDRON.name, {"inequalities": typed}, inequalities.parse(typed, n), parameters=old.parameters
        )
        if sorted(_rows(kept)) == sorted(wanted):
            return kept
    return as_inequalities(new, n)


def _matched(had: list[tuple[int, Row]], wanted: list[Row]) -> tuple[dict[int, list[Row]], list[Row]]:
    """The new rows that replace each typed line's old ones, and the new rows that are left over."""
    now: dict[int, list[Row]] = {}
    added: list[Row] = []
    matcher = difflib.SequenceMatcher(None, [row for _, row in had], wanted, autojunk=False)
    for _, start, end, first, last in matcher.get_opcodes():
        for (item, _), row in zip(had[start:end], wanted[first:last], strict=False):
            now.setdefault(item, []).append(row)
        added += wanted[first + end - start : last]
    return now, added


def _rows(spec: TermSpec) -> list[Row]:
    """A polyhedron's inequalities, and then its equations."""
    numbers = spec.numbers
    return [
        (matrix == "Aeq", (*row.tolist(), float(bound)))
        for matrix, column in (("A", "b"), ("Aeq", "beq"))
        for row, bound in zip(numbers.get(matrix, ()), numbers.get(column, ()), strict=True)
    ]


def _written(row: Row, indexed: bool) -> str:
    """One row as a line of text; with `indexed`, in x1, x2, x3 rather than x, y, z."""
    equal, (*slopes, bound) = row
    one: tuple[Array, Array] = np.array([slopes]), np.array([bound])
    none = no_rows(len(slopes)), np.zeros(0)
    (text,) = inequalities.write(*none, *one) if equal else inequalities.write(*one, *none)
    # An x, y or z with no digit after it becomes x1, x2 or x3.
    return re.sub(r"[xyz](?!\d)", lambda name: f"x{'xyz'.index(name[0]) + 1}", text) if indexed else text
