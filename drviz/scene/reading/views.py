"""Reading how a scene is shown: the [view] table, and the names and colours in [f] and [g]."""

from collections.abc import Callable, Mapping
from typing import Any

from drviz.core.errors import SceneError
from drviz.notation import angles, numbers, tables
from drviz.scene.model import COMPARISONS, LAYERS, MAP_SURFACES, MAPS, Look
from drviz.scene.reading import matching, single_values

Readers = Mapping[str, Callable[[Any], Any]]


def read_view_keys(table: object, dimension: int, read_pinned: Callable[[object], Any]) -> dict[str, Any]:
    """The fields of View that a [view] table gives. Pinned runs are scenes, so the caller reads those."""
    readers: Readers = {
        "center": _center,
        "radius": single_values.positive,
        "azimuth": _degrees,
        "elevation": _degrees,
        "perspective": single_values.flag,
        "follow": single_values.flag,
        "layers": lambda value: frozenset(single_values.choices(value, LAYERS, "layer")),
        "map": lambda value: matching.choice(value, MAPS, "map"),
        "map_surface": lambda value: matching.choice(value, MAP_SURFACES, "surface"),
        "map_offset": numbers.number,
        "compare": lambda value: single_values.choices(value, COMPARISONS, "method"),
        "compare_relaxation": single_values.relaxation,
        "pins": lambda value: tuple(map(tuple, tables.matrix(value, columns=dimension).tolist())),
        "pinned": read_pinned,
        "hide_future": single_values.flag,
        "axes": lambda value: _axes(value, dimension),
        "principal_axes": lambda value: single_values.whole(value, 2, 3),
    }
    return read_each(matching.entries(table, readers, "[view]"), readers)


def read_look(given: Mapping[str, Any]) -> Look:
    """The name, colour and label offset among the entries of a term's table."""
    readers: Readers = {
        "name": single_values.text,
        "color": single_values.color,
        "label_offset": lambda value: tuple(tables.vector(value, length=2).tolist()),
    }
    return Look(**read_each(given, readers))


def read_each(given: Mapping[str, Any], readers: Readers) -> dict[str, Any]:
    """Each entry of a table, read by the function for its key. Keys with no reader are left out."""
    found = {}
    for key, value in given.items():
        if key in readers:
            with matching.under_key(key):
                found[key] = readers[key](value)
    return found


def _degrees(value: object) -> float:
    return angles.degrees(value, 360)


def _center(value: object) -> tuple[float, ...]:
    center = tables.vector(value).tolist()
    if len(center) not in (2, 3):
        raise SceneError(f"expected 2 or 3 numbers, found {len(center)}")
    return tuple(center)


def _axes(value: object, dimension: int) -> tuple[int, ...]:
    """The coordinates that the canvas shows, counted from 1: two or three different ones, or none."""
    axes = tuple(single_values.whole(axis, 1, dimension) for axis in tables.vector(value).tolist())
    if len(axes) not in (0, 2, 3) or len(set(axes)) != len(axes):
        raise SceneError("expected 2 or 3 different coordinates, such as [1, 2, 4]")
    return axes
