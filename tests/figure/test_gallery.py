"""Every bundled scene and lesson stop makes a sound picture, and so do awkward scenes."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
import pytest
from pictured import HEIGHT, WIDTH, Table, bundled, bundled_scene, drawn, line, staged

import drviz
from drviz.charts.panels import PANELS
from drviz.core import resources
from drviz.figure.canvas.construction import step_points
from drviz.figure.canvas.frame import viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.clipping import sphere
from drviz.figure.drawing.theme import THEMES
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.scene.catalogue import FIRST_SCENE, LESSON, SECOND_LESSON, catalogue
from drviz.scene.lesson import load_lesson
from drviz.scene.model import LAYERS, MAPS
from drviz.text import users_text

NAMES = [entry.path.stem for entry in catalogue()]
STOPS = [*load_lesson(LESSON).stops, *load_lesson(SECOND_LESSON).stops]


def assert_sound(results: SceneResults, times: tuple[float, ...] = (0, 2.5, 5)) -> None:
    for time, theme in zip(times, THEMES.values(), strict=False):
        for shape in drawn(results, time, theme, tuple(PANELS) if time == times[-1] else ()):
            for field in fields(shape):
                value = getattr(shape, field.name)
                for part in value if field.name == "polygons" else [value]:
                    if isinstance(part, np.ndarray | float):
                        assert np.all(np.abs(part) < 1e6), (type(shape).__name__, field.name)


def steps_in_view(results: SceneResults, first: int, last: int) -> bool:
    assert results.run is not None
    view = viewport(results, 0, home_camera(results), WIDTH, HEIGHT, follow=False)
    points = np.vstack([step_points(results.run, k) for k in range(first, max(last, first + 1))])
    points = points if results.drawable and results.shows("construction") else results.run.w[first : last + 1]
    return bool(view.shows(view.to_screen(results.lens(points)), 8).all())


def test_the_catalogue_lists_every_file_once_and_half_are_in_3d() -> None:
    assert sorted([*NAMES, LESSON, SECOND_LESSON]) == sorted(
        path.stem for path in resources.SCENES.glob("*.toml")
    )
    assert NAMES[0] == FIRST_SCENE
    assert 2 * sum(bundled(name).scene.dimension == 3 for name in NAMES) >= len(NAMES)


@pytest.mark.sample(24)
@pytest.mark.parametrize("name", NAMES)
def test_a_bundled_scene_is_sound_and_in_view(name: str) -> None:
    results = bundled(name)
    assert results.run is not None
    assert_sound(results, (0, 2.5, 5 * results.run.steps))
    assert steps_in_view(results, 0, results.run.steps if results.run.distance is not None else 4)


def arrow_lengths(name: str) -> list[float]:
    """The lengths of the rays, normals and other vectors that a bundled scene draws with a handle."""
    scene = bundled_scene(name)
    return [
        length
        for spec in (scene.specs if SceneResults(scene, None).drawable else ())
        for key in {"rays", "normals", "span", "normal", "axis"} & spec.values.keys()
        for length in np.linalg.norm(np.atleast_2d(spec.values[key]), axis=-1)
    ]


@pytest.mark.parametrize("name", list(filter(arrow_lengths, NAMES)))
def test_rays_and_normals_end_where_they_can_be_grabbed(name: str) -> None:
    shares = np.array(arrow_lengths(name)) / home_camera(bundled(name)).radius
    assert shares.min() > 0.4 and shares.max() < 0.85


@pytest.mark.parametrize("index", range(len(STOPS)))
def test_a_lesson_stop_is_short_sound_and_in_view(index: int) -> None:
    stop = STOPS[index]
    assert stop.first < stop.last <= stop.scene.steps and (stop.play_through or stop.last - stop.first <= 3)
    for text in (stop.title, stop.caption):
        assert text and not set("$\\_^") & {sign for span in users_text(text, True) for sign in span.text}
    results = finished_results(stop.scene, panels=False)
    assert_sound(results, (5 * stop.first, 5 * stop.last))
    assert steps_in_view(results, stop.first, stop.last)


FLOOR = {"kind": "subspace", "normals": [[0, 0, 1]]}
BALL = {"kind": "ball", "center": [1, 0, 1], "radius": 1}
ROUND_CONE = {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 30}
TRIANGLE = {"kind": "polyhedron", "vertices": [[0, 0, 0], [3, 0, 0], [0, 3, 0], [1, 1, 0]]}
EVERYTHING = {"kind": "box", "lower": ["-inf"] * 3, "upper": ["inf"] * 3}


@pytest.mark.parametrize(
    ("f", "g"),
    [
        (EVERYTHING, EVERYTHING),
        ({"kind": "polyhedron", "vertices": [[1, 1, 1]]}, line(1, 1, 1)),
        (TRIANGLE, FLOOR),
        (BALL, FLOOR),
        (BALL, ROUND_CONE),
        (ROUND_CONE, {"kind": "orthant"}),
        ({"kind": "quadratic"}, {"kind": "huber", "delta": 1}),
        ({"kind": "quadratic", "c": [0, 0, 1]}, {"kind": "l1", "weight": 0.5}),
    ],
)
@pytest.mark.parametrize("view", [{"azimuth": 0, "elevation": 0}, {"elevation": 90, "follow": True}])
def test_awkward_pairs_with_every_layer(f: Table, g: Table, view: Table) -> None:
    assert_sound(staged(f, g, [2, -3, 1], steps=6, view={"layers": list(LAYERS), **view}), (0, 30))


@pytest.mark.parametrize("kind", MAPS)
@pytest.mark.parametrize("name", ["plane-through-orthant", "two-polygons", "sets-apart"])
def test_every_map(name: str, kind: str) -> None:
    results = bundled(name)
    assert_sound(replace(results, scene=results.scene.with_view(map=kind)), (0, 5))


@pytest.mark.parametrize(
    ("f", "g", "start", "more"),
    [
        ({"kind": "orthant"}, {"kind": "l1", "center": [2]}, [-3], {}),
        (line(1, 0), line(1, 1), [1, 2], {"steps": 0}),
        (line(1, 0), line(50, 1), [1, 2], {"steps": 100_000}),
        ({"kind": "l1"}, {"kind": "ball", "center": [2, 1], "radius": 1}, [1, 2], {"method": {"dual": True}}),
        ({"kind": "box", "lower": [1] * 200, "upper": [2] * 200}, {"kind": "quadratic"}, [3] * 200, {}),
        (FLOOR, {"kind": "polyhedron", "vertices": sphere(502).tolist()}, [2, 1, 1], {"steps": 5}),
    ],
)
def test_extreme_sizes(f: Table, g: Table, start: list[float], more: dict[str, Any]) -> None:
    results = finished_results(drviz.load({"f": f, "g": g, "start": start, **more}), panels=False)
    assert_sound(results, (0, 5, 5 * results.scene.steps))


@pytest.mark.parametrize(
    "name", ["plane-and-cone", "basis-pursuit", "fused-lasso", "pieces", "supports-in-24"]
)
def test_a_stage_can_be_drawn_before_its_results_arrive(name: str) -> None:
    results = bundled(name)
    assert_sound(SceneResults(results.scene, None))
    assert_sound(SceneResults(results.scene, results.run))
