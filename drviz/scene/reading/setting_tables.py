"""Reading the [method], [parameters] and [sweep] tables, and the ranges of `--vary`.

A parameter is a number that the user has named. A sweep runs the scene at many values of one or two names.
"""

import math
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.methods.built_in import METHODS
from drviz.notation import allowed_names, numbers, parameter_names
from drviz.notation.typed_expressions import Written, expressions_in
from drviz.scene.model import Parameter
from drviz.scene.reading import matching, single_values
from drviz.scene.reading.views import Readers, read_each
from drviz.scene.sweep import MEASURES, Range, Sweep


def read_method(table: object) -> dict[str, Any]:
    """The fields of a Scene that a [method] table gives."""
    found = read_each(matching.entries(table, _METHOD_READERS, "[method]"), _METHOD_READERS)
    return {"method" if key == "name" else key: value for key, value in found.items()}


def _name(value: object) -> str:
    """A method's standard name, from its name, its title or another spelling."""
    spelt = {other: method.name for method in METHODS.values() for other in (method.title, *method.spellings)}
    other = matching.match(value, spelt) if isinstance(value, str) else None
    return spelt[other] if other else matching.choice(value, METHODS, "method")


def _beta(value: object) -> float:
    found = numbers.number(value)
    if not 0 < found <= 1:
        raise SceneError(f"expected a number above 0 and at most 1, found {found:.15g}")
    return found


_METHOD_READERS: Readers = {
    "name": _name,
    "step": single_values.positive,
    "relaxation": single_values.relaxation,
    "beta": _beta,
    "dual": single_values.flag,
}


def read_parameters(table: object) -> tuple[Parameter, ...]:
    """The parameters in a [parameters] table, each given as a value or as a table with its slider's ends."""
    if not isinstance(table, Mapping):
        raise SceneError(f"expected a table with keys such as theta = 30, found {matching.shown(table)}")
    if len(table) > limits.PARAMETERS:
        raise SceneError(f"{len(table):,} parameters are over the limit of {limits.PARAMETERS}")
    given: dict[str, Mapping[str, object]] = {}
    for name, entry in table.items():
        with matching.under_key(matching.printable(str(name))):
            if cause := allowed_names.why_not_allowed(str(name), given):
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
    """The known parameters that a value's text uses; none if it is a plain number."""
    text = given.text if isinstance(given, Written) else given
    return parameter_names.used(text, known) if isinstance(text, str) else []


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
    with parameter_names.with_parameters({name: float(value) for name, value in values.items()}):
        value = numbers.number(given)
        typed = expressions_in("", given, value)
    return Written(value, typed[0].text) if typed else value


def read_sweep(table: object) -> Sweep:
    """The sweep in a [sweep] table. Its names are checked later, so that a slip does not stop loading."""
    found = read_each(matching.entries(table, _SWEEP_READERS, "[sweep]"), _SWEEP_READERS)
    if "vary" not in found:
        raise SceneError('missing; write such as vary = ["theta=5:85:41"]', "vary")
    return Sweep(**found)


def read_range(given: object) -> Range:
    """The range in a text such as theta=5:85:41 or step=0.1:10:41:log."""
    name, _, rest = given.partition("=") if isinstance(given, str) else ("", "", "")
    parts = [part.strip() for part in rest.split(":")]
    if not name.strip() or len(parts) < 3 or [part.lower() for part in parts[3:]] not in ([], ["log"]):
        examples = "theta=5:85:41 or step=0.1:10:41:log"
        raise SceneError(f"expected NAME=FROM:TO:COUNT, such as {examples}, found {matching.shown(given)}")
    with parameter_names.with_parameters({}):
        first, last = (float(numbers.number(end)) for end in parts[:2])
        return Range(
            name.strip(), first, last, single_values.whole(parts[2], 1, limits.SWEEP_POINTS), len(parts) > 3
        )


def read_measures(given: object) -> tuple[str, ...]:
    """The names of the quantities that a sweep is to measure, from a list or a text with commas."""
    named = single_values.choices(given, (*MEASURES, "S"), "measure")
    if not named:
        raise SceneError(f"expected at least one of {', '.join(MEASURES)}")
    return tuple(dict.fromkeys("S_primal" if name == "S" else name for name in named))


def read_measure(given: object) -> str:
    """The name of one quantity that a sweep measures; "" for empty text."""
    return read_measures([given])[0] if single_values.text(given) else ""


def _ranges(given: object) -> tuple[Range, ...]:
    """The one or two ranges of a sweep's `vary` key."""
    listed = given if isinstance(given, list | tuple) else [given]
    if len(listed) not in (1, 2):
        raise SceneError(f"expected one range for curves, or two for a heat map, found {len(listed)}")
    return tuple(map(read_range, listed))


_SWEEP_READERS: Readers = {"vary": _ranges, "show": read_measures, "against": read_measure}
