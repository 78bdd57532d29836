"""The flags that change a scene before it is used: --set NAME=VALUE and --start VECTOR."""

import argparse
import os
import re
from collections.abc import Sequence
from dataclasses import replace

from drviz.core.errors import SceneError
from drviz.notation.text import quoted
from drviz.scene.lesson import Lesson
from drviz.scene.model import Scene
from drviz.scene.parameters import assigned, has_name
from drviz.scene.reading import loading

_FLAG = re.compile(r"--[a-z].*|-[oh]|--")  # a long flag, -o, -h or a bare --
_NUMBER = re.compile(r"[-+−]?\.?[0-9][0-9.,;/eE+-]*")  # a word of numbers, such as -1.5 or 1/3,2


def add_set_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="another value for a parameter, or for step, relaxation or beta; may be repeated",
    )


def add_start_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--start",
        metavar="VECTOR",
        help='another start, such as -1,2 or "(cos(theta), 1/3)"; it may use the scene\'s parameters',
    )


def with_start_joined(words: Sequence[str]) -> list[str]:
    """The command's words, with --start and its vector as one word.

    argparse would take -1,2 for a flag, and a shell splits a vector that has spaces and no quotes.
    """
    joined: list[str] = []
    for word in words:
        flag, equals, vector = (joined[-1] if joined else "").partition("=")
        if flag not in ("--start", "--star", "--sta") or _FLAG.fullmatch(word):
            joined.append(word)
        elif not equals:
            joined[-1] += f"={word}"
        elif _is_unfinished(vector) or (_NUMBER.fullmatch(word) and not os.path.isfile(word)):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _is_unfinished(vector: str) -> bool:
    """Whether a vector's text goes on: it ends in a separator, or has a bracket open."""
    return vector.endswith((",", ";")) or sum(map(vector.count, "([")) > sum(map(vector.count, ")]"))


def with_start(scene: Scene | Lesson, vector: str, file: str) -> Scene:
    """The scene with the vector of --start as its start. A lesson is refused; `file` is for errors."""
    if isinstance(scene, Lesson):
        raise SceneError("applies to a scene; each stop of a lesson has its own start", "--start", file)
    try:
        return loading.with_start(scene, vector)
    except SceneError as error:
        raise SceneError(error.cause, "--start", file) from None


def with_set(scene: Scene, flags: Sequence[str], file: str) -> Scene:
    """The scene with the NAME=VALUE texts of --set applied. `file` is for errors."""
    values = _values(flags)
    try:
        return assigned(scene, values) if values else scene
    except SceneError as error:
        raise SceneError(error.cause, error.key or "--set", file) from None


def lesson_with_set(lesson: Lesson, flags: Sequence[str], file: str) -> Lesson:
    """The lesson with each value of --set applied to those of its scenes that know the name."""
    for name in _values(flags):
        if not any(has_name(stop.scene, name) for stop in lesson.stops):
            raise SceneError(f"no stop of the lesson has a parameter {quoted(name)}", "--set", file)
    stops = []
    for stop in lesson.stops:
        own = [flag for flag in flags if has_name(stop.scene, flag.partition("=")[0])]
        stops.append(replace(stop, scene=with_set(stop.scene, own, file)))
    return replace(lesson, stops=tuple(stops))


def _values(flags: Sequence[str]) -> dict[str, str]:
    """The NAME=VALUE texts as a dict. Of two with one name, the later wins."""
    values = {}
    for flag in flags:
        name, _, value = (part.strip() for part in flag.partition("="))
        if not (name and value):
            raise SceneError(f"expected NAME=VALUE, such as theta=60, found {quoted(flag)}", "--set")
        values[name] = value
    return values
