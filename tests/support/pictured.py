"""Small scenes, and the parts of their pictures."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import drviz
from drviz.exports.sheets.page import Page
from drviz.figure.drawing.shapes import Group, Label, Shape
from drviz.figure.drawing.theme import LIGHT, Theme
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.scene.model import Scene
from drviz.text import to_unicode

WIDTH, HEIGHT = 720, 600
Table = dict[str, Any]


@cache
def bundled_scene(name: str) -> Scene:
    """One object for all tests, which thereby share what is worked out about its problem."""
    return drviz.load(name)


@cache
def bundled(name: str) -> SceneResults:
    return finished_results(bundled_scene(name), panels=True)


def varied(name: str, **changes: Any) -> SceneResults:
    return finished_results(replace(drviz.load(name), **changes), panels=True)


def staged(f: Table, g: Table, start: list[float], **more: Any) -> SceneResults:
    return finished_results(drviz.load({"f": f, "g": g, "start": start, **more}), panels=True)


def line(*direction: float) -> Table:
    return {"kind": "subspace", "span": [list(direction)]}


def flattened(shapes: Iterable[Shape]) -> Iterator[Shape]:
    for shape in shapes:
        if isinstance(shape, Group):
            yield from flattened(shape.shapes)
        else:
            yield shape


def drawn(
    results: SceneResults, time: float, theme: Theme = LIGHT, panels: tuple[str, ...] = ()
) -> list[Shape]:
    page = Page(
        results, WIDTH + 350 * bool(panels), HEIGHT, theme, panels, results.scene.view.follow, cell=14
    )
    return list(flattened(page.picture(time).shapes))


def labels(results: SceneResults, time: float) -> dict[str, Label]:
    return {to_unicode(shape.text): shape for shape in drawn(results, time) if isinstance(shape, Label)}
