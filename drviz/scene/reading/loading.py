"""Opening a scene: from a file, a bundled name, an export, a linear program, text or a dict.

A term is one set or function, in a table such as [f], and its spec is what that table says. A look is its
name, colour and label's place. A notice is a warning about how input was read.
"""

import os
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from drviz.core import limits, resources
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation import notices, parameter_names, tables
from drviz.scene import building, embedding
from drviz.scene.data_files import decoding, importing
from drviz.scene.model import Scene, View, table_of, usual_method
from drviz.scene.reading import matching, single_values, syntax
from drviz.scene.reading.matching import under_key
from drviz.scene.reading.program_scene import in_terms_of_program, scene_of_program
from drviz.scene.reading.setting_tables import read_method, read_parameters, read_sweep
from drviz.scene.reading.term_tables import read_constraint, read_spec, spec_entries
from drviz.scene.reading.views import Readers, read_each, read_look, read_view_keys

__all__ = ["from_text", "load", "read_constraint", "read_spec", "read_view", "view_fields"]

_TOP: Readers = {
    "title": single_values.text,
    "notes": single_values.text,
    "typeset": single_values.flag,
}
_VIEW_NUMBERS = ("center", "radius", "azimuth", "elevation", "map_offset", "compare_relaxation", "pins")


def load(source: str | os.PathLike[str] | Mapping[str, Any]) -> Scene:
    """The scene in a file, a bundled scene by name, or the scene that a dict describes.

    A scene from an export, a program or a dict has no path, so that saving it overwrites nothing.
    """
    if isinstance(source, Mapping):
        return read_checked_scene(source, None)
    path = find(source)
    if path.suffix.lower() in embedding.SUFFIXES:
        return _from_text(embedding.extract(path), f"{path} (the scene that it carries)", path.parent)
    if is_data_file(path):
        if importing.format_of(path) in importing.PROGRAM_SUFFIXES:
            return _from_program(path)
        cause = f'this is not a scene; to use it in one, write kind = "polyhedron" and file = "{path.name}"'
        raise SceneError(cause, file=str(path))
    with notices.collected() as warnings:
        text = read_text(path)
    return from_text(text, path).with_remarks(warnings)


def is_data_file(path: Path) -> bool:
    """Whether the file is another program's. A scene may have been saved under any name, so TOML is not."""
    if importing.format_of(path) in ("", ".txt", ".tsv"):
        return False
    with suppress(ValueError, RecursionError), notices.collected():
        return not tomllib.loads(decoding.read_text(path))
    return True


def _from_program(path: Path) -> Scene:
    """The checked scene of the optimisation program in a file such as an .mps or .lp file."""
    try:
        return check(scene_of_program(path))
    except SceneError as error:
        raise SceneError(in_terms_of_program(error), file=str(path)) from None


def from_text(text: str, path: Path | None = None) -> Scene:
    """The scene in a TOML text. `path` is the file that the text came from, if any."""
    if path is None:
        return _from_text(text, "", None)
    return replace(_from_text(text, str(path), path.absolute().parent), path=path.absolute())


def find(source: str | os.PathLike[str]) -> Path:
    """The file at this path, or else the bundled one of this name."""
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    if not isinstance(name, str) or not name or "\0" in name:
        raise SceneError(
            f"expected a path, the name of a bundled scene or a dict, found {matching.shown(source)}"
        )
    path = Path(os.path.expanduser(name))
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    if found := bundled(name):
        return found
    if os.path.isdir(path):
        raise SceneError("this is a folder, not a scene file", file=name)
    near = f"{name}.toml" if os.path.isfile(f"{path}.toml") else matching.closest(path.stem, bundled_files())
    raise SceneError(
        "no such file or bundled scene" + (f'; did you mean "{near}"?' if near else ""), file=name
    )


def bundled_files() -> dict[str, Path]:
    """The files of the bundled scenes and lessons by name. Of two with one name, the less nested wins."""
    return {file.stem: file for file in sorted(resources.SCENES.rglob("*.toml"), key=lambda f: -len(f.parts))}


def bundled(name: str) -> Path | None:
    """The file of the bundled scene or lesson of this name; None if there is none."""
    files = bundled_files()
    return files.get(matching.match(name.removesuffix(".toml"), files) or "")


def read_text(path: Path) -> str:
    """A file's decoded text, with line ends and spaces as TOML needs them. Errors name the file."""
    with syntax.located("", str(path)):
        return syntax.tidy(decoding.read_text(path))


def read_scene(table: Mapping[str, Any], folder: Path | None = None, *, imports: bool = True) -> Scene:
    """The scene in a parsed file, not yet checked for empty sets or functions that are not convex.

    Data files are looked for in `folder`; without `imports` they are not opened.
    """
    with notices.collected() as warnings:
        scene = _scene(table, folder, imports)
    # The keys of a look move no number, and the notices of f and g are in their specs.
    return scene.with_remarks([text for text in warnings if not text.startswith(("f.", "g."))])


def read_checked_scene(table: Mapping[str, Any], folder: Path | None) -> Scene:
    """The scene in a parsed file, checked to pose a problem that can be run.

    Ambiguous typed mathematics is first read as it was most likely meant. If that gives an error, it is read
    again with whatever stands side by side as a product. If that fails too, the first error is raised.
    """
    try:
        return check(read_scene(table, folder))
    except SceneError:
        with suppress(SceneError), notices.literally():
            return check(read_scene(table, folder))
        raise


def _scene(table: Mapping[str, Any], folder: Path | None, imports: bool) -> Scene:
    """The scene in a parsed file: its keys are checked, and its numbers evaluated with its parameters."""
    single_values.check_format(matching.lookup(table, "format"))
    if matching.lookup(table, "stop") is not None:
        raise SceneError("this is a lesson, not a scene; open it in the window to play it")
    top = matching.entries(table, matching.TOP_KEYS + matching.TABLES, "a scene")
    _check_keys(top)
    with under_key("parameters"):
        parameters = read_parameters(top.get("parameters", {}))
    with parameter_names.with_parameters({each.name: float(each.value) for each in parameters}):
        scene = replace(_evaluated(top, folder, imports), parameters=parameters)
    return scene.read_from(_numbers_given(top, scene))  # keeps expressions such as 1/3 as they were typed


def read_steps(value: object, dimension: int) -> int:
    """The number of steps, refused if a run so long would be too large in this dimension."""
    steps = single_values.whole(value, 0, limits.STEPS)
    if steps * dimension > limits.RUN_NUMBERS:
        raise SceneError(f"in dimension {dimension} the limit is {limits.RUN_NUMBERS // dimension:,} steps")
    return steps


def _evaluated(top: Mapping[str, Any], folder: Path | None, imports: bool) -> Scene:
    """The scene that a file's top-level entries give, at the present values of the parameters."""
    with under_key("start"):
        start = _start(top["start"])
    fields = read_each(top, {**_TOP, "steps": lambda value: read_steps(value, len(start))})
    with under_key("method"):
        fields |= read_method(top.get("method", {}))
    given_terms = _terms(top)
    fields.setdefault("method", usual_method(len(given_terms)))
    dimensions = [len(start)] * len(given_terms)
    if "constraint" in top:
        with under_key("constraint"):
            fields["constraint"] = constraint = read_constraint(top["constraint"], len(start))
        dimensions[:2] = [constraint.A.shape[1], constraint.B.shape[1]]
    specs, looks = [], []
    for (side, table), dimension in zip(given_terms.items(), dimensions, strict=True):
        with under_key(side):
            kind, given = spec_entries(table, matching.LOOK_KEYS)
            looks.append(read_look(given))
            own = {key: value for key, value in given.items() if key not in matching.LOOK_KEYS}
            specs.append(read_spec({"kind": kind, **own}, dimension, folder, imports=imports))
    if "sweep" in top:
        with under_key("sweep"):
            fields["sweep"] = read_sweep(top["sweep"])
    with under_key("view"):
        view = read_view(top.get("view", {}), len(start))
    return Scene(tuple(specs), start, looks=tuple(looks), view=view, **fields)


def _terms(top: Mapping[str, Any]) -> dict[str, Any]:
    """The tables of the terms, by their names in errors: "f", "g", "more.1" and so on."""
    more = top.get("more", [])
    more = [more] if isinstance(more, Mapping) else more
    if not isinstance(more, list | tuple):
        raise SceneError(
            f"expected a table [[more]] for each further set, found {matching.shown(more)}", "more"
        )
    if len(more) + 2 > limits.SETS:
        raise SceneError(f"{len(more) + 2} sets are over the limit of {limits.SETS}", "more")
    return {table_of(side): table for side, table in enumerate([top["f"], top["g"], *more])}


def _numbers_given(top: Mapping[str, Any], scene: Scene) -> dict[str, object]:
    """What was written for the numbers outside the terms, by the scene's attributes."""
    method = matching.entries(top.get("method", {}), matching.METHOD_KEYS, "[method]")
    constraint = matching.entries(top.get("constraint", {}), matching.CONSTRAINT_KEYS, "[constraint]")
    view = matching.entries(top.get("view", {}), matching.VIEW_KEYS, "[view]")
    others = {"steps": top.get("steps"), **{f"view.{key}": view.get(key) for key in _VIEW_NUMBERS}}
    return {
        "start": top["start"],
        **{
            key: value
            for key, value in others.items()
            if value is not None and parameter_names.used(str(value), scene.values)
        },
        **{key: value for key, value in method.items() if isinstance(vars(scene).get(key), float)},
        **{f"constraint.{key}": value for key, value in constraint.items()},
    }


def check(scene: Scene) -> Scene:
    """The scene itself, once it is known to pose a problem that can be run."""
    try:
        building.problem_of(scene)
    except SceneError as error:
        specs = {table_of(side): spec for side, spec in enumerate(scene.specs)}
        side = next((name for name in specs if f"{error.key}.".startswith(f"{name}.")), "")
        spec = specs.get(side)
        # `resolved` holds rows made from typed inequalities or a data file. Blame the key that was written.
        if spec is not None and spec.resolved is not None:
            raise SceneError(error.cause, f"{side}.{next(iter(spec.values))}") from None
        raise
    except (
        ArithmeticError,
        MemoryError,
        RuntimeError,
        ValueError,
    ) as error:  # from LAPACK, Qhull or a solver
        reason = str(error).strip().partition("\n")[0] or type(error).__name__
        raise SceneError(f"drviz cannot compute with these numbers ({reason})") from error
    return scene


def _from_text(text: str, file: str, folder: Path | None) -> Scene:
    """The checked scene in a TOML text. `file` is named in errors, and data files are sought in `folder`."""
    text = syntax.tidy(text)
    with syntax.located(text, file):
        if not text.strip():
            raise SceneError("the file is empty")
        return replace(read_checked_scene(syntax.parse(text), folder), source=text)


def with_start(scene: Scene, given: object) -> Scene:
    """The scene from another start, which is read as if it stood in the file and may use the parameters.

    The scene's own camera is kept only if the new start is sure to be in its view.
    """
    with notices.collected() as warnings, under_key("start"), parameter_names.with_parameters(scene.values):
        start = tables.vector(given, length=scene.dimension)
        scene = replace(scene, start=start).read_from({"start": given})
    center, radius = scene.view.center, scene.view.radius
    in_view = (
        center is not None
        and radius is not None
        and len(center) == scene.dimension
        and np.linalg.norm(start - center) <= 0.9 * radius
        and not parameter_names.used(str(given), scene.values)  # a slider or a film may move it
    )
    return (scene if in_view else scene.with_view(center=None, radius=None)).with_remarks(warnings)


def _check_keys(top: Mapping[str, Any]) -> None:
    """Refuses unknown keys, and then missing ones: a key that seems missing is often in the wrong table."""
    for name, known in (
        ("method", matching.METHOD_KEYS),
        ("constraint", matching.CONSTRAINT_KEYS),
        ("view", matching.VIEW_KEYS),
    ):
        with under_key(name):
            matching.entries(top.get(name, {}), known, f"[{name}]")
    for side in "fg":
        if side in top:
            with under_key(side):
                spec_entries(top[side], matching.LOOK_KEYS)
    for key in ("start", "f", "g"):
        if key not in top:
            raise SceneError(
                "missing; a scene needs a point such as start = [1, 2], and tables [f] and [g]", key
            )


def _start(value: object) -> Array:
    """The starting point, whose length sets the scene's dimension and must be within the limit."""
    start = np.array(tables.vector(value), dtype=float)
    if not 1 <= len(start) <= limits.DIMENSION:
        raise SceneError(f"expected 1 to {limits.DIMENSION:,} numbers, found {len(start):,}")
    return start


def read_view(table: Mapping[str, Any], dimension: int) -> View:
    """The View of a [view] table, with defaults for the keys that it leaves out."""
    return View(**view_fields(table, dimension))


def view_fields(table: object, dimension: int) -> dict[str, Any]:
    """The fields of View that a [view] table gives, and no others."""
    return read_view_keys(table, dimension, lambda value: _pinned(value, dimension))


def _pinned(value: object, dimension: int) -> tuple[Scene, ...]:
    """The scenes of the pinned runs, which stay on the canvas while the main scene changes."""
    if not isinstance(value, list | tuple):
        raise SceneError(f"expected a list of tables, one for each run, found {matching.shown(value)}")
    keys = ["start", *(name for name in matching.TABLES if name not in ("view", "sweep"))]
    pins = []
    for number, table in enumerate(value, 1):
        with matching.under_key(str(number)):
            pin = read_scene(matching.entries(table, keys, "a pinned run"), imports=False)
            if pin.dimension != dimension:
                raise SceneError(f"expected {dimension} numbers, found {pin.dimension}", "start")
            if any("file" in part.values for spec in pin.specs for part in spec.parts or [spec]):
                raise SceneError("a pinned run holds its own numbers, and cannot name a file")
            pins.append(check(pin))
        for text in pin.notices:
            notices.warn(f"in run {number}, {text}")
    return tuple(pins)
