"""Saving a scene. A hand-written file keeps its comments, expressions and unchanged lines.

`scene.source` is the text that the scene was read from. A `full_table` has all of a scene's keys, and a
`short_table` leaves out the defaults.
"""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from drviz.core import limits, resources, safe_writing
from drviz.core.errors import SceneError
from drviz.notation import parameter_names
from drviz.notation.typed_expressions import without_expressions
from drviz.scene import embedding
from drviz.scene.model import Scene, TermSpec
from drviz.scene.reading import syntax
from drviz.scene.reading.loading import is_data_file, read_scene
from drviz.scene.reading.term_tables import read_spec
from drviz.scene.writing import toml_text
from drviz.scene.writing.contents import Table, full_table, short_table, view_table

__all__ = ["save", "to_text", "view_table"]


def to_text(scene: Scene, folder: Path | None = None) -> str:
    """A scene as TOML, for a file in `folder`; without a folder, the text needs no other file."""
    table = full_table(portable(scene, folder))
    if scene.source:
        with suppress(ValueError):  # the layout may be lost, but never the scene
            return _revised(syntax.tidy(scene.source), table)
    return toml_text.document(short_table(table))


def save(scene: Scene, path: str | os.PathLike[str]) -> None:
    """Write a scene to a TOML file, unless the text could not be opened again."""
    path = Path(os.path.expanduser(path))
    write_text(checked_text(scene, path), path)


def checked_text(scene: Scene, path: Path) -> str:
    """The text that `save` would write at `path`, once it is known to open again."""
    text = to_text(scene, path.absolute().parent)
    try:
        _table_in(text)
    except SceneError as error:
        cause = f"not saved, because it could not be opened again: {error.cause}"
        raise SceneError(cause, error.key, str(path)) from None
    return text


def write_text(text: str, path: Path) -> None:
    """Writes a scene or a lesson as UTF-8, with the line ends that the file had."""
    if path.suffix.lower() in embedding.SUFFIXES:
        what = "web page" if embedding.is_page(path) else "picture"
        raise SceneError(f"this is a {what}'s name; save as .toml, or export a {what}", file=str(path))
    if is_data_file(path):
        raise SceneError("this is a data file's name; save as .toml", file=str(path))
    with suppress(OSError, RuntimeError, UnicodeError):  # a path that leads nowhere is explained below
        if "\0" not in str(path) and resources.is_bundled(path):
            raise SceneError("bundled scenes are never overwritten; save a copy elsewhere", file=str(path))
    with safe_writing.replacing(path) as temporary:
        data = text.encode()
        if _has_windows_line_ends(path):
            data = data.replace(b"\n", b"\r\n")
        if len(data) > limits.FILE_BYTES:
            raise OSError(f"it would be over the limit of {limits.FILE_BYTES // 10**6} MB")
        temporary.write_bytes(data)


def portable(scene: Scene, folder: Path | None) -> Scene:
    """The scene with numbers in place of each `file` that would not give the same numbers from `folder`."""
    specs = (_portable(spec, scene.term_dimension(side), folder) for side, spec in enumerate(scene.specs))
    return replace(scene, specs=tuple(specs))


def _portable(spec: TermSpec, dimension: int, folder: Path | None) -> TermSpec:
    """One term's description, with numbers in place of a `file` that would not give them from `folder`."""
    if spec.parts:
        return spec.with_parts(_portable(part, dimension, folder) for part in spec.parts)
    if "file" not in spec.values:
        return spec
    if folder is not None:
        with suppress(SceneError):
            now = read_spec({"kind": spec.kind, **spec.values}, dimension, folder).numbers
            if now.keys() == spec.numbers.keys() and all(
                np.array_equal(now[k], spec.numbers[k]) for k in now
            ):
                return spec
    return spec.changed()


def _revised(source: str, table: Table) -> str:
    """A file's text, changed as little as possible to hold `table`. Raises ValueError if that fails."""
    from drviz.scene.writing import revising  # brings in tomlkit, which opening a scene should not wait for

    old = _table_in(source)
    if revising.same(old, table):
        return source
    if source == toml_text.document(short_table(old)):  # drviz wrote it, so there is no layout to keep
        return toml_text.document(short_table(table))
    with parameter_names.with_parameters(_values(old) | _values(table)):
        text = revising.revised(source, old, table)
    if not revising.same(without_expressions(_table_in(text)), without_expressions(table)):
        raise ValueError("the revised text is another scene")
    return text


def _values(table: Table) -> dict[str, float]:
    """The value of each parameter in a scene's table."""
    given = table.get("parameters", {})
    return {name: float(each["value"] if isinstance(each, dict) else each) for name, each in given.items()}


def _table_in(text: str) -> Table:
    """The full table of the scene in a text, without reading the data files that it names."""
    return full_table(read_scene(syntax.parse(text), imports=False))


def _has_windows_line_ends(path: Path) -> bool:
    with suppress(OSError), open(path, "rb") as file:
        return b"\r\n" in file.read(65_536).replace(b"\0", b"")
    return False
