"""Reading how a scene is shown: the [view] table, and the names and colours in [f] and [g]."""

from collections.abc import Callable, Mapping
from typing import Any

from drviz.errors import SceneError
from drviz.notation import angles, notices, numbers, tables
from drviz.scene.model import COMPARISONS, LAYERS, MAP_SURFACES, MAPS, Look, Scene, View
from drviz.scene.reading import matching, values

Readers = Mapping[str, Callable[[Any], Any]]


def read_view(table: Mapping[str, Any], dimension: int) -> View:
    return View(**view_fields(table, dimension))


def view_fields(table: object, dimension: int) -> dict[str, Any]:
    """The fields of a View that a [view] table gives, without defaults for the others."""
    readers: Readers = {
        "center": _center,
        "radius": values.positive,
        "azimuth": _degrees,
        "elevation": _degrees,
        "perspective": values.flag,
        "follow": values.flag,
        "layers": lambda value: frozenset(values.choices(value, LAYERS, "layer")),
        "map": lambda value: matching.choice(value, MAPS, "map"),
        "map_surface": lambda value: matching.choice(value, MAP_SURFACES, "surface"),
        "map_offset": numbers.number,
        "compare": lambda value: values.choices(value, COMPARISONS, "method"),
        "compare_relaxation": values.relaxation,
        "pins": lambda value: tuple(map(tuple, tables.matrix(value, columns=dimension).tolist())),
        "pinned": lambda value: _pinned(value, dimension),
        "hide_future": values.flag,
        "axes": lambda value: _axes(value, dimension),
        "principal_axes": lambda value: values.whole(value, 2, 3),
    }
    return read_each(matching.entries(table, readers, "[view]"), readers)


def read_look(given: Mapping[str, Any]) -> Look:
    """The name, colour and label offset among the entries of a term's table."""
    readers: Readers = {
        "name": values.text,
        "color": values.color,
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


def _pinned(value: object, dimension: int) -> tuple[Scene, ...]:
    """The scenes of the pinned runs, which stay on the canvas while the main scene changes."""
    from drviz.scene.reading import loading  # a pin is a scene within a scene's view

    if not isinstance(value, list | tuple):
        raise SceneError(f"expected a list of tables, one for each run, found {matching.shown(value)}")
    keys = ["start", *(name for name in matching.TABLES if name not in ("view", "sweep"))]
    pins = []
    for number, table in enumerate(value, 1):
        with matching.under_key(str(number)):
            pin = loading.read_scene(matching.entries(table, keys, "a pinned run"), imports=False)
            if pin.dimension != dimension:
                raise SceneError(f"expected {dimension} numbers, found {pin.dimension}", "start")
            if any("file" in part.values for spec in pin.specs for part in spec.parts or [spec]):
                raise SceneError("a pinned run holds its own numbers, and cannot name a file")
            pins.append(loading.check(pin))
        for text in pin.notices:
            notices.warn(f"in run {number}, {text}")
    return tuple(pins)


def _center(value: object) -> tuple[float, ...]:
    center = tables.vector(value).tolist()
    if len(center) not in (2, 3):
        raise SceneError(f"expected 2 or 3 numbers, found {len(center)}")
    return tuple(center)


def _axes(value: object, dimension: int) -> tuple[int, ...]:
    axes = tuple(values.whole(axis, 1, dimension) for axis in tables.vector(value).tolist())
    if len(axes) not in (0, 2, 3) or len(set(axes)) != len(axes):
        raise SceneError("expected 2 or 3 different coordinates, such as [1, 2, 4]")
    return axes
