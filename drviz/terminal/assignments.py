"""The flag --set NAME=VALUE, which every command has."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from drviz.errors import SceneError
from drviz.notation.text import quoted
from drviz.scene.lesson import Lesson
from drviz.scene.model import Scene
from drviz.scene.parameters import assigned, has_name


def add_set_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="another value for a parameter, or for step, relaxation or beta; may be repeated",
    )


def with_set(scene: Scene, flags: Sequence[str], file: str) -> Scene:
    values = _values(flags)
    try:
        return assigned(scene, values) if values else scene
    except SceneError as error:
        raise SceneError(error.cause, error.key or "--set", file) from None


def lesson_with_set(lesson: Lesson, flags: Sequence[str], file: str) -> Lesson:
    """Each value goes to the stops that know its name."""
    for name in _values(flags):
        if not any(has_name(stop.scene, name) for stop in lesson.stops):
            raise SceneError(f"no stop of the lesson has a parameter {quoted(name)}", "--set", file)
    stops = []
    for stop in lesson.stops:
        own = [flag for flag in flags if has_name(stop.scene, flag.partition("=")[0])]
        stops.append(replace(stop, scene=with_set(stop.scene, own, file)))
    return replace(lesson, stops=tuple(stops))


def _values(flags: Sequence[str]) -> dict[str, str]:
    values = {}
    for flag in flags:
        name, _, value = (part.strip() for part in flag.partition("="))
        if not (name and value):
            raise SceneError(f"expected NAME=VALUE, such as theta=60, found {quoted(flag)}", "--set")
        values[name] = value
    return values
