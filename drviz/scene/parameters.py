"""Giving a scene's parameters other values. Only the numbers that use them are worked out again.

A term is a set or function, `side` is its index, and a TermSpec is its description. The settings are step,
relaxation and beta. A remark is a warning about how a value was read.

A `Written` is a float that keeps the text it was typed as. An `Expression` is such a text, with the key and
the `place` in that key's array to which it belongs.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from drviz.core.errors import SceneError
from drviz.notation import angles, notices, numbers, parameter_names
from drviz.notation.allowed_names import SETTINGS
from drviz.notation.text import quoted
from drviz.notation.typed_expressions import Expression, Written
from drviz.scene.model import Parameter, Scene, TermSpec, table_of
from drviz.scene.reading import loading, matching
from drviz.scene.reading.loading import view_fields
from drviz.scene.reading.matching import under_key
from drviz.scene.reading.setting_tables import number_with_parameters, parameters_from, read_method
from drviz.scene.reading.term_tables import read_spec
from drviz.terms.registry import KINDS

__all__ = ["SETTINGS", "assigned", "has_name", "proper_name", "reevaluated", "value_of", "with_entries"]


def assigned(
    scene: Scene, values: Mapping[str, Any], check: Callable[[Scene], object] = loading.check
) -> Scene:
    """The scene with these values of parameters, or of step, relaxation and beta.

    A value is a number or its text, and may lie beyond its slider. A text may be a formula of the other
    parameters, which it then follows; a number replaces a formula. A term that uses none of the names keeps
    its TermSpec, and so all that was computed. A SceneError explains values that give no scene;
    `check` is what finds those that leave a set empty.
    """
    if not isinstance(values, Mapping):
        raise SceneError(f"expected names with their values, found {matching.shown(values)}", "parameters")
    wanted = {proper_name(scene, given): value for given, value in values.items()}
    changes = {name: {"value": value} for name, value in wanted.items() if name not in SETTINGS}
    try:
        scene, moved = _with_entries(scene, changes)
    except SceneError as error:
        raise error if error.key.partition(".")[0] in wanted else _with_cause(error, wanted) from None
    settings = {}
    with notices.collected() as warnings:
        for name in filter(wanted.__contains__, SETTINGS):
            with under_key(name):
                settings[name] = number_with_parameters(wanted[name], scene.values)
    try:
        scene = reevaluated(scene, moved) if moved else scene
        if settings:
            with under_key("method"):
                scene = replace(scene, **read_method({name: float(x) for name, x in settings.items()}))
            scene = scene.with_remarks([f"method.{warning}" for warning in warnings])
            if tied := {name: x for name, x in settings.items() if _uses_parameters(x, scene)}:
                scene = scene.read_from(tied)
        check(scene)
        return scene
    except SceneError as error:
        raise _with_cause(error, {name: scene.values[name] for name in changes}) from None


def with_entries(scene: Scene, changes: Mapping[str, Mapping[str, Any]]) -> Scene:
    """The scene with another "value", "min" or "max" for some parameters, and all that follows from it."""
    scene, moved = _with_entries(scene, changes)
    return reevaluated(scene, moved)


def _with_entries(scene: Scene, changes: Mapping[str, Mapping[str, Any]]) -> tuple[Scene, list[str]]:
    """The scene in which only the parameters are worked out again, and the names whose values changed."""
    given = {each.name: each.entry() | dict(changes.get(each.name, {})) for each in scene.parameters}
    with notices.collected() as warnings:
        fresh = parameters_from(given)
    pairs = list(zip(scene.parameters, fresh, strict=True))
    parameters = tuple(_updated(old, new) for old, new in pairs)
    if parameters == scene.parameters:
        return scene, []
    scene = replace(scene, parameters=parameters)
    kept = tuple(
        remark
        for remark in scene.remarks
        if remark.holds(scene) or not remark.attribute.startswith("parameters.")
    )
    told = {remark.text for remark in kept}
    scene = replace(scene, remarks=kept).with_remarks(
        [text for each in warnings if (text := f"parameters.{each}") not in told]
    )
    return scene, [new.name for old, new in pairs if old.value != new.value]


def _updated(old: Parameter, new: Parameter) -> Parameter:
    """The new parameter, but with a slider that stays still while the value is on it."""
    if new.value == old.value and not (old.follows or new.texts[0]):
        new = replace(new, value=old.value)  # pi/6 is not rewritten as its decimal
    if not new.ranged and not old.follows and old.low <= new.value <= old.high:
        return replace(new, low=old.low, high=old.high)
    return new


def _uses_parameters(number: float, scene: Scene) -> bool:
    """Whether a number was typed as a formula that uses one of the scene's parameters."""
    return isinstance(number, Written) and bool(parameter_names.used(number.text, scene.values))


def _with_cause(error: SceneError, values: Mapping[str, Any]) -> SceneError:
    """The error with the parameter values that led to it, as in "with a = 2, …"."""
    said = ", ".join(
        f"{name} = {value:.10g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in values.items()
        if name not in SETTINGS
    )
    return SceneError(f"with {said}, {error.cause}" if said else error.cause, error.key)


def proper_name(scene: Scene, given: object) -> str:
    """The parameter or setting that is meant, as the scene spells it."""
    known = [*scene.values, *SETTINGS]
    for name in known:
        if isinstance(given, str) and parameter_names.standard_spelling(
            given.strip()
        ) == parameter_names.standard_spelling(name):
            return name
    raise SceneError(
        f"the scene has no parameter {matching.shown(given)}; {matching.advice(str(given), known)}"
    )


def has_name(scene: Scene, given: str) -> bool:
    """Whether a name is one of the scene's parameters, or step, relaxation or beta."""
    return parameter_names.standard_spelling(given.strip()) in map(
        parameter_names.standard_spelling, [*scene.values, *SETTINGS]
    )


def value_of(scene: Scene, name: str) -> float:
    """The value of a parameter, or of step, relaxation or beta."""
    name = proper_name(scene, name)
    return float(getattr(scene, name)) if name in SETTINGS else scene.values[name]


def reevaluated(scene: Scene, moved: Collection[str]) -> Scene:
    """The scene with every number that uses one of the `moved` parameters worked out again."""
    with parameter_names.with_parameters(scene.values):
        specs = []
        for side, spec in enumerate(scene.specs):
            with under_key(table_of(side)):
                specs.append(_reevaluated_term(spec, scene.term_dimension(min(side, 1)), moved))
        return _reevaluated_outside_terms(replace(scene, specs=tuple(specs)), moved)


def _uses(text: str, moved: Collection[str]) -> bool:
    """Whether a text uses one of the `moved` parameters."""
    return any(name in moved for name in parameter_names.used(text, parameter_names.known()))


def _reevaluated_term(spec: TermSpec, dimension: int, moved: Collection[str]) -> TermSpec:
    """A term with the numbers that use `moved` parameters worked out again; the same object if none does."""
    if spec.parts:
        parts = tuple(_reevaluated_term(part, dimension, moved) for part in spec.parts)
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
            with under_key(each.key):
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
    """A copy of a key's value, with the values of its `fresh` expressions put in."""
    value = np.array(old, dtype=float)
    for each in fresh:
        if each.key == key:
            value[each.place] = each.value
    return value if value.ndim else float(value)


def _reevaluated_outside_terms(scene: Scene, moved: Collection[str]) -> Scene:
    """The scene with its start, steps, settings, constraint and view worked out again for `moved`."""
    stale = [each for each in scene.expressions if _uses(each.text, moved)]
    for attribute in dict.fromkeys(each.key for each in stale):
        table, _, key = attribute.rpartition(".")
        own = [each for each in stale if each.key == attribute]
        with notices.collected(), under_key(f"method.{key}" if key in SETTINGS else attribute):
            fresh = [each._replace(value=numbers.number(each.text)) for each in own]
            value = _filled(attrgetter(attribute)(scene), attribute, fresh)
        with notices.collected(), under_key(table or ("method" if key in SETTINGS else key)):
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
