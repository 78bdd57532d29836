"""Reading the [parameters] table."""

from collections.abc import Mapping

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
    found: list[Parameter] = []
    for name, given in table.items():
        with matching.under(matching.printable(str(name))):
            if cause := naming.why_not(str(name), (each.name for each in found)):
                raise SceneError(cause)
            found.append(read_parameter(name, given, [str(other) for other in table]))
    return tuple(found)


def read_parameter(name: str, given: object, others: list[str]) -> Parameter:
    """From a number, or a table with a value and perhaps the ends of its slider."""
    if not isinstance(given, Mapping):
        return Parameter.around(name, own_number(given, others))
    found = {}
    for key, value in matching.entries(given, matching.PARAMETER_KEYS, "a parameter").items():
        with matching.under(key):
            found[key] = own_number(value, others)
    if "value" not in found:
        raise SceneError("missing; write such as { value = 30, min = 5, max = 85 }", "value")
    usual = Parameter.around(name, found["value"])
    if len(found) == 1:
        return usual
    width = usual.high - usual.low
    top = found.get("max", usual.high)
    low = found.get("min", usual.low if usual.low < top else top - width)
    high = found.get("max", usual.high if usual.high > low else low + width)
    if not low < high:
        raise SceneError(f"expected a number above min, which is {low:.15g}, found {high:.15g}", "max")
    return Parameter(name, usual.value, low, high)


def own_number(given: object, others: list[str]) -> float:
    """It keeps its expression, such as pi/6."""
    if isinstance(given, Written):
        return given
    if isinstance(given, str) and (used := names.used(given, others)):
        raise SceneError(
            f"a parameter cannot depend on {used[0]}; write the formula in its place in the scene"
        )
    with names.standing_for({}):
        value = numbers.number(given)
        typed = expressions_in("", given, value)
    return Written(value, typed[0].text) if typed else value
