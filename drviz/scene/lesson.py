"""Lessons: scenes in teaching order, each with a caption, a camera, layers and a range of steps."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from drviz import limits, resources
from drviz.errors import SceneError
from drviz.notation import tables
from drviz.scene import embedding
from drviz.scene.model import FORMAT, Scene, View
from drviz.scene.reading import loading, matching, syntax, values
from drviz.scene.reading.matching import under
from drviz.scene.reading.term_tables import beside
from drviz.scene.reading.views import view_fields
from drviz.scene.writing import contents, saving, spelling


@dataclass(frozen=True)
class Stop:
    """Steps `first` to `last` of a scene, whose view gives the camera and the layers."""

    scene: Scene
    caption: str
    first: int
    last: int


@dataclass(frozen=True)
class Lesson:
    title: str
    stops: tuple[Stop, ...]
    path: Path | None = None


def is_lesson(path: str | os.PathLike[str]) -> bool:
    """Whether the file is meant as a lesson, even a faulty one."""
    try:
        found = loading.find(path)
        text = "" if found.suffix.lower() in embedding.SUFFIXES else loading.read_text(found)
    except SceneError:
        return False
    return "stop" in text.lower() and any(
        matching.match(line.path[0], ["stop"]) for line in syntax.statements(text)
    )


def load_lesson(path: str | os.PathLike[str]) -> Lesson:
    """From a path, or the name of a bundled lesson."""
    found = loading.find(path)
    text = loading.read_text(found)
    with syntax.located(text, str(found)):
        table = syntax.parse(text)
        values.check_format(matching.lookup(table, "format"))
        if matching.lookup(table, "stop") is None and matching.lookup(table, "f") is not None:
            raise SceneError("this is a scene, not a lesson")
        top = matching.entries(table, ("format", "title", "stop"), "a lesson")
        with under("title"):
            title = values.text(top.get("title", ""))
        if not isinstance(top.get("stop"), list) or not top["stop"]:
            raise SceneError("expected one or more tables [[stop]], in double brackets", "stop")
        stops = []
        for number, stop in enumerate(top["stop"], 1):
            with under(f"stop.{number}"):
                stops.append(_read_stop(stop, found.absolute().parent))
    return Lesson(title, tuple(stops), found.absolute())


def save_lesson(lesson: Lesson, path: str | os.PathLike[str]) -> None:
    path = Path(os.path.expanduser(path))
    if not lesson.stops:
        raise SceneError("a lesson needs at least one stop", file=str(path))
    parts = [spelling.document({"format": FORMAT} | ({"title": lesson.title} if lesson.title else {}))]
    for number, stop in enumerate(lesson.stops, 1):
        with syntax.located("", str(path)), under(f"stop.{number}.steps"):
            _read_steps([stop.first, stop.last], stop.scene)
        parts.append("\n[[stop]]\n" + spelling.document(_stop_table(stop, path.absolute()), "stop."))
    saving.write_text("".join(parts), path)


def _read_stop(table: object, folder: Path) -> Stop:
    given = matching.entries(table, ("scene", "caption", "steps", "view"), "[[stop]]")
    with under("scene"):
        scene = _read_scene(given.get("scene"), folder)
    with under("view"):
        scene = scene.with_view(**view_fields(given.get("view", {}), scene.dimension))
    with under("caption"):
        caption = values.text(given.get("caption", ""))
    with under("steps"):
        first, last = _read_steps(given.get("steps", [0, scene.steps]), scene)
    return Stop(scene, caption, first, last)


def _read_steps(value: object, scene: Scene) -> tuple[int, int]:
    pair = tables.vector(value).tolist()
    if len(pair) != 2 or pair[0] > pair[1]:
        raise SceneError("expected the first and the last step, such as [0, 10]")
    most = limits.most_steps(scene.dimension)
    return values.whole(pair[0], 0, most), values.whole(pair[1], 0, most)


def _read_scene(value: object, folder: Path) -> Scene:
    if isinstance(value, Mapping):
        return loading.check(loading.read_scene(value, folder))
    if not isinstance(value, str):
        raise SceneError("expected the name of a bundled scene, a file beside the lesson, or a scene's table")
    path = beside(folder, value)
    if os.path.isfile(path):
        return loading.load(path)
    if bundled := loading.bundled(value):
        return loading.load(bundled)
    near = matching.closest(value, [*loading.bundled_files(), *(file.name for file in folder.glob("*.toml"))])
    cause = f"there is no file {matching.shown(value)} beside the lesson, and no such bundled scene"
    raise SceneError(cause + (f'; did you mean "{near}"?' if near else ""))


def _stop_table(stop: Stop, path: Path) -> dict[str, Any]:
    scene = stop.scene
    rest = ({"caption": stop.caption} if stop.caption else {}) | {"steps": [stop.first, stop.last]}
    if reference := _reference(scene, path):
        name, saved = reference
        before, after = contents.full_view_table(saved), contents.full_view_table(scene.view)
        # A table can override a fixed camera, but not take it away.
        if before.keys() <= after.keys():
            view = {key: value for key, value in after.items() if value != before.get(key)}
            return {"scene": name, **rest} | ({"view": view} if view else {})
    inline = contents.short_table(contents.full_table(saving.portable(scene, path.parent)))
    del inline["format"]
    return {"scene": inline, **rest}


def _reference(scene: Scene, lesson: Path) -> tuple[str, View] | None:
    """A name that leads from the lesson to this very scene, and the view that it has there."""
    if scene.path is None or os.path.realpath(scene.path) == os.path.realpath(lesson):
        return None
    names = [scene.path.stem] if resources.is_bundled(scene.path) else []
    with suppress(ValueError):  # on Windows no relative path leads to another drive
        names.append(Path(os.path.relpath(scene.path, lesson.parent)).as_posix())
    for name in names:
        with suppress(SceneError):
            saved = _read_scene(name, lesson.parent)
            if _essence(saved) == _essence(scene):
                return name, saved.view
    return None


def _essence(scene: Scene) -> str:
    return saving.to_text(replace(scene, view=View(), source=""))
