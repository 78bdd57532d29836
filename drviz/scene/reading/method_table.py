"""Reading the [method] table."""

from typing import Any

from drviz.errors import SceneError
from drviz.notation import numbers
from drviz.scene.reading import matching, values
from drviz.scene.reading.views import Readers, read_each
from drviz.solve.methods import METHODS


def read_method(table: object) -> dict[str, Any]:
    """The fields of a Scene that a [method] table gives."""
    found = read_each(matching.entries(table, _METHOD_READERS, "[method]"), _METHOD_READERS)
    return {"method" if key == "name" else key: value for key, value in found.items()}


def _name(value: object) -> str:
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
    "step": values.positive,
    "relaxation": values.relaxation,
    "beta": _beta,
    "dual": values.flag,
}
