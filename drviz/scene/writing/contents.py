"""A scene as plain dicts and lists, laid out like its TOML file.

A `TermSpec` describes a set or function, and a `Look` holds its name, colour and label's place. `written` and
`as_written` give numbers that keep the expressions typed for them (`Written`).
"""

from collections.abc import Collection, Mapping
from dataclasses import fields
from functools import lru_cache
from typing import Any

import numpy as np

from drviz.notation.typed_expressions import Written, as_written
from drviz.scene.model import (
    DEFAULT_STEPS,
    FORMAT,
    LAYERS,
    Look,
    Parameter,
    Scene,
    TermSpec,
    View,
    usual_method,
)
from drviz.scene.reading import matching
from drviz.scene.writing import toml_text
from drviz.terms.registry import KINDS

Table = dict[str, Any]


def full_table(scene: Scene) -> Table:
    """A scene as a table with every key that has a value, defaults included."""
    table: Table = {
        "format": FORMAT,
        "title": scene.title,
        "notes": scene.notes,
        "typeset": scene.typeset,
        "start": scene.written("start"),
        "steps": scene.written("steps"),
        **(
            {"parameters": {each.name: _parameter(each) for each in scene.parameters}}
            if scene.parameters
            else {}
        ),
        "f": _term_with_look(scene.f, scene.looks[0]),
        "g": _term_with_look(scene.g, scene.looks[1]),
        **(
            {"more": [*map(_term_with_look, scene.specs[2:], scene.looks[2:])]}
            if len(scene.specs) > 2
            else {}
        ),
        "method": {key: as_written(key, value, scene.expressions) for key, value in _method(scene).items()},
    }
    if scene.constraint is not None:
        table["constraint"] = {key: scene.written(f"constraint.{key}") for key in matching.CONSTRAINT_KEYS}
    if (sweep := scene.sweep) is not None:
        table["sweep"] = {
            "vary": list(map(str, sweep.vary)),
            "show": list(sweep.show),
            "against": sweep.against,
        }
    view = full_view_table(scene.view)
    return table | {"view": {key: as_written(f"view.{key}", view[key], scene.expressions) for key in view}}


def run_text(scene: Scene, varied: Collection[str]) -> tuple[str, ...]:
    """Texts of all that a run depends on, except the values of the `varied` parameters and settings."""
    settings = {key: value for key, value in _method(scene).items() if key not in varied}
    method = {key: as_written(key, value, scene.expressions) for key, value in settings.items()}
    others = {
        each.name: each.texts[0] if each.follows else float(each.value)
        for each in scene.parameters
        if each.name not in varied
    }
    keys = ["start", "steps", *(f"constraint.{key}" for key in matching.CONSTRAINT_KEYS if scene.constraint)]
    rest = [*map(scene.written, keys), method, others]
    return toml_text.inline(rest), *map(_term_text, scene.specs)


@lru_cache(maxsize=4)
def _term_text(spec: TermSpec) -> str:
    """A term's table as one line of TOML, with the numbers that were read from any data file."""
    read = {key: _plain(value) for key, value in spec.numbers.items()} if "file" in spec.values else {}
    return toml_text.inline([_term_with_look(spec, Look()), read])


def _parameter(each: Parameter) -> Table | float:
    """A parameter's entry: a table if its slider's ends were chosen, and otherwise just its value."""
    return each.entry() if each.ranged else each.value


def short_table(full: Table) -> Table:
    """A scene's full table without its default values, and without the tables that are then empty."""
    look = _fields_table(Look())
    method = _method(Scene) | {"name": usual_method(2 + len(full.get("more", ())))}
    if "more" in full:
        full = full | {"more": [_without(table, look) for table in full["more"]]}
    defaults = {"title": "", "notes": "", "typeset": False, "steps": DEFAULT_STEPS, "sweep": {"against": ""}}
    return _without(
        full, defaults | {"f": look, "g": look, "method": method, "view": full_view_table(View())}
    )


def _method(scene: Scene | type[Scene]) -> Table:
    """The [method] table of a scene or, given the class itself, its defaults."""
    return {key: getattr(scene, "method" if key == "name" else key) for key in matching.METHOD_KEYS}


def full_view_table(view: View) -> Table:
    """The [view] table with every key that has a value, and the layers in their usual order."""
    return _fields_table(view) | {"layers": [layer for layer in LAYERS if layer in view.layers]}


def view_table(view: View) -> Table:
    """The fields of a view that differ from the default view."""
    return _without(full_view_table(view), full_view_table(View()))


def _without(table: Table, defaults: Mapping[str, Any]) -> Table:
    """A table without the entries that equal their defaults, and without empty inner tables."""
    kept = {}
    for key, value in table.items():
        if isinstance(value, dict):
            if inner := _without(value, defaults.get(key, {})):
                kept[key] = inner
        elif key not in defaults or value != defaults[key] or isinstance(value, Written):
            kept[key] = value
    return kept


def _term_with_look(spec: TermSpec, look: Look) -> Table:
    return term_table(spec) | _fields_table(look)


def term_table(spec: TermSpec) -> Table:
    """A set or function as its table in a file, without its name and colour."""
    if spec.parts:
        return {"kind": spec.kind, "parts": [term_table(part) for part in spec.parts]}
    own = {
        key: spec.written(key) if about.role != "text" else _plain(spec.values[key])
        for key, about in KINDS[spec.kind].keys.items()
        if key in spec.values
    }
    return {"kind": spec.kind, **own}


def _fields_table(record: Look | View) -> Table:
    """The record's fields as plain values, without those that are None."""
    found = {each.name: getattr(record, each.name) for each in fields(record)}
    return {key: _plain(value) for key, value in found.items() if value is not None}


def _plain(value: Any) -> Any:
    """A value with lists for arrays and tuples, and a table for a scene."""
    if isinstance(value, Scene):  # a pinned run
        table = short_table(full_table(value))
        return {
            key: entry for key, entry in table.items() if key in ("start", "more") or isinstance(entry, dict)
        }
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else value
