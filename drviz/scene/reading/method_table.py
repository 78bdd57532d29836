"""Reading the [method] table."""

from typing import Any

from drviz.scene.reading import matching, values
from drviz.scene.reading.views import Readers, read_each

_READERS: Readers = {"step": values.positive, "relaxation": values.relaxation, "dual": values.flag}


def read_method(table: object) -> dict[str, Any]:
    """The fields of the scene that it gives."""
    return read_each(matching.entries(table, _READERS, "[method]"), _READERS)
