"""Reading the [parameters] table, in which a parameter may be a formula of the others."""

import math
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from drviz import limits
from drviz.errors import SceneError
from drviz.notation import names, naming, numbers
from drviz.notation.written import Written, expressions_in
from drviz.scene.model import Parameter
from drviz.scene.reading import matching


def read_parameters(table: object) -> tuple[Parameter, ...]:
    if not isinstance(table, Mapping):
        raise SceneError(f"expected a table with keys such as theta = 30, found {matching.shown(table)}")
    if len(table) > limits.PARAMETERS:
        raise SceneError(f"{len(table):,} parameters are over the limit of {limits.PARAMETERS}")
    given: dict[str, Mapping[str, object]] = {}
    for name, entry in table.items():
        with matching.under_key(matching.printable(str(name))):
            if cause := naming.why_not_allowed(str(name), given):
                raise SceneError(cause)
            is_table = isinstance(entry, Mapping)
            given[name] = (
                matching.entries(entry, matching.PARAMETER_KEYS, "a parameter")
                if is_table
                else {"value": entry}
            )
            if "value" not in given[name]:
                raise SceneError("missing; write such as { value = 30, min = 5, max = 85 }", "value")
    return parameters_from(given)


def parameters_from(given: Mapping[str, Mapping[str, object]]) -> tuple[Parameter, ...]:
    """Parameters from a table for each name: "value", and perhaps "min" and "max", as numbers or text."""
    uses = {name: _names_in(entry["value"], given) for name, entry in given.items()}
    values = dict.fromkeys(given, math.nan)
    behind: dict[str, set[str]] = {}  # all that a value depends on, and its own name
    for name in _in_dependency_order(uses):
        with matching.under_key(name), matching.under_key("value") if len(given[name]) > 1 else nullcontext():
            others = {other: value for other, value in values.items() if other != name}
            values[name] = number_with_parameters(given[name]["value"], others)
        behind[name] = {name}.union(*(behind[other] for other in uses[name]))
    found = []
    for name, entry in given.items():
        with matching.under_key(name):
            usual = replace(Parameter.around(name, values[name]), follows=tuple(uses[name]))
            found.append(_with_ends(usual, entry, values, behind) if len(entry) > 1 else usual)
    return tuple(found)


def _names_in(given: object, known: Mapping[str, object]) -> list[str]:
    text = given.text if isinstance(given, Written) else given
    return names.used(text, known) if isinstance(text, str) else []


def _in_dependency_order(uses: Mapping[str, list[str]]) -> list[str]:
    """The names, each after the names that it uses. A cycle is refused."""
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        links = matching.listed([f"{name} uses {other}" for name, other in pairwise(cycle)], "and")
        raise SceneError(f"a parameter cannot depend on itself, but {links}", cycle[0]) from None


def _with_ends(
    usual: Parameter, entry: Mapping[str, object], values: Mapping[str, float], behind: Mapping[str, set[str]]
) -> Parameter:
    """A parameter with the slider's "min" and "max" from its entry, which must not depend on it."""
    ends, are_fixed = {}, True
    for key in filter(entry.__contains__, ("min", "max")):
        with matching.under_key(key):
            for used in _names_in(entry[key], values):
                are_fixed = False
                if usual.name in behind[used]:
                    how = "" if used == usual.name else f", but {used} does"
                    raise SceneError(f"the slider of {usual.name} cannot depend on {usual.name}{how}")
            ends[key] = number_with_parameters(entry[key], values)
    width = usual.high - usual.low
    top = ends.get("max", usual.high)
    low = ends.get("min", usual.low if usual.low < top else top - width)
    high = ends.get("max", usual.high if usual.high > low else low + width)
    if are_fixed and not low < high:  # ends that move may meet, which only stops the slider for a while
        raise SceneError(f"expected a number above min, which is {low:.15g}, found {high:.15g}", "max")
    return replace(usual, low=low, high=high, ranged=True)


def number_with_parameters(given: object, values: Mapping[str, float]) -> float:
    """A number or formula, evaluated at these values of the parameters. It keeps its text, such as pi/6."""
    if isinstance(given, Written):
        if not _names_in(given, values):
            return given
        given = given.text
    with names.with_parameters({name: float(value) for name, value in values.items()}):
        value = numbers.number(given)
        typed = expressions_in("", given, value)
    return Written(value, typed[0].text) if typed else value
