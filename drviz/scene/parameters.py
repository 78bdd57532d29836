"""Giving parameters other values. Only the numbers that use them are worked out again."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from drviz.errors import SceneError
from drviz.kinds.registry import KINDS
from drviz.notation import angles, names, notices, numbers
from drviz.notation.naming import SETTINGS
from drviz.notation.text import quoted
from drviz.notation.written import Expression
from drviz.scene.model import Scene, Spec, table_of
from drviz.scene.reading import loading, matching
from drviz.scene.reading.matching import under
from drviz.scene.reading.method_table import read_method
from drviz.scene.reading.parameter_table import own_number
from drviz.scene.reading.term_tables import read_spec
from drviz.scene.reading.views import view_fields

__all__ = ["SETTINGS", "assigned", "evaluated", "has_name", "proper_name", "value_of"]


def assigned(
    scene: Scene, values: Mapping[str, Any], check: Callable[[Scene], object] = loading.check
) -> Scene:
    """The scene with these values of parameters, or of step, relaxation and beta.

    A value is a number or its text, and may lie beyond its slider. A term that uses none of the names keeps
    its Spec, and with it all that was computed. A SceneError explains values that give no scene;
    `check` is what finds those that leave a set empty.
    """
    if not isinstance(values, Mapping):
        raise SceneError(f"expected names with their values, found {matching.shown(values)}", "parameters")
    wanted = {}
    for given, value in values.items():
        name = proper_name(scene, given)
        with under(name):
            wanted[name] = own_number(value, [])
    moved = [each.name for each in scene.parameters if wanted.get(each.name, each.value) != each.value]
    settings = {name: float(wanted[name]) for name in SETTINGS if name in wanted}
    try:
        if moved:
            parameters = (
                each.at(wanted[each.name]) if each.name in moved else each for each in scene.parameters
            )
            scene = evaluated(replace(scene, parameters=tuple(parameters)), moved)
        if settings:
            with under("method"):
                scene = replace(scene, **read_method(settings))
        check(scene)
        return scene
    except SceneError as error:
        said = ", ".join(f"{name} = {value:.10g}" for name, value in wanted.items() if name not in SETTINGS)
        raise SceneError(f"with {said}, {error.cause}" if said else error.cause, error.key) from None


def proper_name(scene: Scene, given: object) -> str:
    """The parameter or setting that is meant, as the scene spells it."""
    known = [*scene.values, *SETTINGS]
    for name in known:
        if isinstance(given, str) and names.spelt(given.strip()) == names.spelt(name):
            return name
    raise SceneError(
        f"the scene has no parameter {matching.shown(given)}; {matching.advice(str(given), known)}"
    )


def has_name(scene: Scene, given: str) -> bool:
    return names.spelt(given.strip()) in map(names.spelt, [*scene.values, *SETTINGS])


def value_of(scene: Scene, name: str) -> float:
    """Of a parameter or a setting."""
    name = proper_name(scene, name)
    return float(getattr(scene, name)) if name in SETTINGS else scene.values[name]


def evaluated(scene: Scene, moved: Collection[str]) -> Scene:
    """With the numbers that use these parameters worked out again."""
    with names.standing_for(scene.values):
        specs = []
        for side, spec in enumerate(scene.specs):
            with under(table_of(side)):
                specs.append(_spec(spec, scene.term_dimension(min(side, 1)), moved))
        return _outside_terms(replace(scene, specs=tuple(specs)), moved)


def _uses(text: str, moved: Collection[str]) -> bool:
    return any(name in moved for name in names.used(text, names.known()))


def _spec(spec: Spec, dimension: int, moved: Collection[str]) -> Spec:
    if spec.parts:
        parts = tuple(_spec(part, dimension, moved) for part in spec.parts)
        return spec if parts == spec.parts else spec.with_parts(parts)
    if any(_uses(line, moved) for line in spec.values.get("inequalities", ())):
        return read_spec({"kind": spec.kind, **spec.values}, dimension)
    stale = [each for each in spec.expressions if _uses(each.text, moved)]
    if not stale:
        return spec
    fresh = []
    with notices.collected() as warnings:
        for each in stale:
            key = KINDS[spec.kind].keys[each.key]
            with under(each.key):
                angle = key.role == "angle"
                value = (
                    angles.degrees(each.text, key.largest)
                    if angle
                    else numbers.number(each.text, key.infinite)
                )
            fresh.append(each._replace(value=value))
    told = [line for line in spec.notice.splitlines() if not any(quoted(each.text) in line for each in stale)]
    changed = {key: _filled(spec.values[key], key, fresh) for key in {each.key for each in fresh}}
    return replace(
        spec,
        values={**spec.values, **changed},
        notice="\n".join(filter(None, [*told, notices.summary(warnings)])),
        expressions=(*spec.expressions, *fresh),
    )


def _filled(old: Any, key: str, fresh: Iterable[Expression]) -> Any:
    value = np.array(old, dtype=float)
    for each in fresh:
        if each.key == key:
            value[each.place] = each.value
    return value if value.ndim else float(value)


def _outside_terms(scene: Scene, moved: Collection[str]) -> Scene:
    """The start, the steps, the method, the constraint and the view."""
    stale = [each for each in scene.expressions if _uses(each.text, moved)]
    for attribute in dict.fromkeys(each.key for each in stale):
        table, _, key = attribute.rpartition(".")
        own = [each for each in stale if each.key == attribute]
        with notices.collected(), under(f"method.{key}" if key in SETTINGS else attribute):
            fresh = [each._replace(value=numbers.number(each.text)) for each in own]
            value = _filled(attrgetter(attribute)(scene), attribute, fresh)
        with notices.collected(), under(table or ("method" if key in SETTINGS else key)):
            if table == "view":
                value = view_fields({key: value if own[0].place else own[0].text}, scene.dimension)[key]
            elif key in SETTINGS:
                value = read_method({key: value})[key]
            elif key == "steps":
                value = loading.read_steps(value, scene.dimension)
        if not own[0].place:
            fresh = [own[0]._replace(value=float(value))]
        changes: dict[str, Any] = {key: value}
        if table:
            changes = {table: replace(getattr(scene, table), **changes)}
        scene = replace(scene, **changes, expressions=(*scene.expressions, *fresh))
    return scene
