"""Lessons: scenes in teaching order, each with a caption, a camera, layers and a range of steps."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from drviz.core import limits, resources
from drviz.core.errors import SceneError
from drviz.notation import notices, tables
from drviz.scene import embedding
from drviz.scene.model import FORMAT, Scene, View
from drviz.scene.reading import loading, matching, single_values, syntax
from drviz.scene.reading.loading import view_fields
from drviz.scene.reading.matching import under_key
from drviz.scene.reading.term_tables import path_from_folder
from drviz.scene.reading.views import Readers, read_each
from drviz.scene.writing import contents, saving, toml_text
from drviz.text import formula_warnings

# The panels that a stop can show. The modulus is also called by its title.
PANEL_NAMES = ("distance", "residual", "modulus", "supports", "bounds", "objective", "methods", "sweep")
MOST_PANELS = 4


@dataclass(frozen=True)
class Stop:
    """One slide of a lesson: steps `first` to `last` of a scene, whose view gives the camera and layers."""

    scene: Scene
    caption: str
    first: int
    last: int
    title: str = ""  # empty: the scene's name
    panels: tuple[str, ...] | None = None  # None keeps the panels that the lecturer last chose
    play_through: bool = False  # one press of a clicker plays all its steps


@dataclass(frozen=True)
class Lesson:
    """A sequence of slides, called stops, to be presented to a class."""

    title: str
    stops: tuple[Stop, ...]
    path: Path | None = None
    typeset: bool = False  # in titles and captions, $…$ is mathematics
    notices: tuple[str, ...] = field(default=(), compare=False)  # how doubtful input was read

    @property
    def formula_warnings(self) -> list[str]:
        """Warnings about faulty formulas in the lesson's own titles and captions."""
        texts = {"title": self.title}
        for number, stop in enumerate(self.stops, 1):
            texts |= {f"stop.{number}.title": stop.title, f"stop.{number}.caption": stop.caption}
        return formula_warnings(texts, self.typeset)


def is_lesson(path: str | os.PathLike[str]) -> bool:
    """Whether the file is meant as a lesson, even a faulty one."""
    try:
        found = loading.find(path)
        if found.suffix.lower() in embedding.PICTURE_SUFFIXES or loading.is_data_file(found):
            return False
        text = _text_of(found)
    except SceneError:
        return False
    return "stop" in text.lower() and any(
        matching.match(line.path[0], ["stop"]) for line in syntax.statements(text)
    )


def load_lesson(path: str | os.PathLike[str]) -> Lesson:
    """The lesson at a path, or a bundled one by name. One from a web page has no path to be saved over."""
    found = loading.find(path)
    with notices.collected() as warnings:
        text = _text_of(found)
    carried = embedding.is_page(found)
    with syntax.located(text, f"{found} (the lesson that it carries)" if carried else str(found)):
        lesson = lesson_from_text(text, found.absolute().parent)
    return replace(lesson, path=None if carried else found.absolute(), notices=(*warnings, *lesson.notices))


def _text_of(path: Path) -> str:
    """The TOML text of a file, or the one that an exported web page carries."""
    return syntax.tidy(embedding.extract(path)) if embedding.is_page(path) else loading.read_text(path)


def lesson_from_text(text: str, folder: Path) -> Lesson:
    """The lesson in a TOML text. Scene files that it names are looked for in `folder`."""
    table = syntax.parse(text)
    single_values.check_format(matching.lookup(table, "format"))
    if matching.lookup(table, "stop") is None and matching.lookup(table, "f") is not None:
        raise SceneError("this is a scene, not a lesson")
    top = matching.entries(table, ("format", "title", "typeset", "stop"), "a lesson")
    own = read_each(top, {"title": single_values.text, "typeset": single_values.flag})
    if not isinstance(top.get("stop"), list) or not top["stop"]:
        raise SceneError("expected one or more tables [[stop]], in double brackets", "stop")
    stops = []
    with notices.collected() as warnings:
        for number, stop in enumerate(top["stop"], 1):
            with under_key(f"stop.{number}"):
                stops.append(_read_stop(stop, folder))
    lesson = Lesson(own.get("title", ""), tuple(stops), None, own.get("typeset", False))
    # A banner has room for the first few. A stop never shows its scene's notes, so they come last.
    warnings.sort(key=lambda warning: (".scene.notes:" in warning, ".scene" in warning.partition(":")[0]))
    return replace(lesson, notices=(*lesson.formula_warnings, *warnings))


def save_lesson(lesson: Lesson, path: str | os.PathLike[str]) -> None:
    """Write a lesson as TOML. One with no stops, or with an invalid range of steps, is refused."""
    path = Path(os.path.expanduser(path))
    if not lesson.stops:
        raise SceneError("a lesson needs at least one stop", file=str(path))
    for number, stop in enumerate(lesson.stops, 1):
        with syntax.located("", str(path)), under_key(f"stop.{number}.steps"):
            _read_steps([stop.first, stop.last], stop.scene)
    saving.write_text(lesson_text(lesson, path.absolute()), path)


def lesson_text(lesson: Lesson, path: Path | None = None) -> str:
    """A lesson as TOML, for a file at `path`; without a path, it refers only to bundled scenes."""
    top = {"format": FORMAT, "title": lesson.title, "typeset": lesson.typeset}
    parts = [toml_text.document({key: value for key, value in top.items() if value})]
    parts += ["\n[[stop]]\n" + toml_text.document(_stop_table(stop, path), "stop.") for stop in lesson.stops]
    return "".join(parts)


def _read_stop(table: object, folder: Path) -> Stop:
    """The stop in one [[stop]] table. A scene file that it names is looked for in `folder`."""
    readers: Readers = {
        "title": single_values.text,
        "caption": single_values.text,
        "panels": _read_panels,
        "play_through": single_values.flag,
    }
    given = matching.entries(table, ("scene", *readers, "steps", "view"), "[[stop]]")
    with under_key("scene"):
        scene = _read_scene(given.get("scene"), folder)
        for line in "\n".join(scene.notices).splitlines():
            notices.warn(line)
    with under_key("view"):
        scene = scene.with_view(**view_fields(given.get("view", {}), scene.dimension))
    with under_key("steps"):
        first, last = _read_steps(given.get("steps", [0, scene.steps]), scene)
    own = read_each(given, readers)
    return Stop(scene, own.pop("caption", ""), first, last, **own)


def _read_panels(value: object) -> tuple[str, ...]:
    named = single_values.choices(value, (*PANEL_NAMES, "subtransversality"), "panel")
    panels = tuple(dict.fromkeys("modulus" if name == "subtransversality" else name for name in named))
    if len(panels) > MOST_PANELS:
        raise SceneError(f"the screen holds {MOST_PANELS} panels, found {len(panels)}")
    return panels


def _read_steps(value: object, scene: Scene) -> tuple[int, int]:
    pair = tables.vector(value).tolist()
    if len(pair) != 2 or pair[0] > pair[1]:
        raise SceneError("expected the first and the last step, such as [0, 10]")
    most = limits.most_steps(scene.dimension)
    return single_values.whole(pair[0], 0, most), single_values.whole(pair[1], 0, most)


def _read_scene(value: object, folder: Path) -> Scene:
    """A stop's scene, from its own table, or else by name: a file in `folder`, or a bundled scene."""
    if isinstance(value, Mapping):
        return loading.read_checked_scene(value, folder)
    if not isinstance(value, str):
        raise SceneError("expected the name of a bundled scene, a file beside the lesson, or a scene's table")
    path = path_from_folder(folder, value)
    if os.path.isfile(path):
        return loading.load(path)
    if bundled := loading.bundled(value):
        return loading.load(bundled)
    near = matching.closest(value, [*loading.bundled_files(), *(file.name for file in folder.glob("*.toml"))])
    cause = f"there is no file {matching.shown(value)} beside the lesson, and no such bundled scene"
    raise SceneError(cause + (f'; did you mean "{near}"?' if near else ""))


def _stop_table(stop: Stop, path: Path | None) -> dict[str, Any]:
    """A stop's table for a lesson at `path`. It names its scene if it can, and otherwise writes it out."""
    scene = stop.scene
    rest: dict[str, Any] = {
        key: text for key, text in (("title", stop.title), ("caption", stop.caption)) if text
    }
    rest["steps"] = [stop.first, stop.last]
    if stop.panels is not None:
        rest["panels"] = list(stop.panels)
    if stop.play_through:
        rest["play_through"] = True
    if reference := _reference(scene, path):
        name, saved = reference
        before, after = contents.full_view_table(saved), contents.full_view_table(scene.view)
        # A table can override a fixed camera, but not take it away.
        if before.keys() <= after.keys():
            view = {key: value for key, value in after.items() if value != before.get(key)}
            return {"scene": name, **rest} | ({"view": view} if view else {})
    inline = contents.short_table(contents.full_table(saving.portable(scene, path and path.parent)))
    del inline["format"]
    return {"scene": inline, **rest}


def _reference(scene: Scene, lesson: Path | None) -> tuple[str, View] | None:
    """The name by which a lesson can refer to this scene, and the view saved there; None if it has none."""
    if scene.path is None or (lesson and os.path.realpath(scene.path) == os.path.realpath(lesson)):
        return None
    names = [scene.path.stem] if resources.is_bundled(scene.path) else []
    if lesson is not None:
        with suppress(ValueError):  # on Windows no relative path leads to another drive
            names.append(Path(os.path.relpath(scene.path, lesson.parent)).as_posix())
    for name in names:
        with suppress(SceneError):
            saved = _read_scene(name, lesson.parent if lesson else resources.SCENES)
            if _text_without_view(saved) == _text_without_view(scene):
                return name, saved.view
    return None


def _text_without_view(scene: Scene) -> str:
    """A scene's text without its view and comments, for comparing scenes."""
    return saving.to_text(replace(scene, view=View(), source=""))
