"""A pin freezes a whole run, says what differs, and is saved."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import drviz
from drviz.analysis.runs.comparison import overlays
from drviz.analysis.runs.measured_run import record
from drviz.core.errors import SceneError
from drviz.scene.generating import frozen_run, swapped
from drviz.scene.lesson import Lesson, Stop, load_lesson, save_lesson
from drviz.scene.reading import loading

# With f = ½‖x‖² and g = 0, a step of size t divides w by 1 + t.
TEXT = """# mine
start = [8, "sqrt(16)"]
steps = 3
f = { kind = "quadratic", Q = [[1, 0], [0, 1]] }
g = { kind = "quadratic" }
"""


def pinned(scene):
    return scene.with_view(pinned=(*scene.view.pinned, frozen_run(scene)))


def shown(scene):
    return overlays(scene, record(scene))


def test_two_step_sizes_can_be_compared_and_saved(tmp_path):
    scene = replace(pinned(replace(pinned(loading.from_text(TEXT)), step=3.0)), step=0.5)
    drviz.save(scene, tmp_path / "scene.toml")
    save_lesson(Lesson("", (Stop(scene, "", 0, 3),)), tmp_path / "lesson.toml")
    assert (tmp_path / "scene.toml").read_text().startswith(TEXT)
    for each in (
        scene,
        drviz.load(tmp_path / "scene.toml"),
        load_lesson(tmp_path / "lesson.toml").stops[0].scene,
    ):
        one, three = shown(each)
        assert (one.name, three.name) == ("Pin 1: step size 1", "Pin 2: step size 3")
        assert_allclose(one.path, np.outer(0.5 ** np.arange(4), [8, 4]))
        assert_allclose(three.path, np.outer(0.25 ** np.arange(4), [8, 4]))
    again = drviz.load(tmp_path / "scene.toml")
    drviz.save(again.with_view(pinned=again.view.pinned[1:]), tmp_path / "scene.toml")
    assert [pin.step for pin in drviz.load(tmp_path / "scene.toml").view.pinned] == [3]


def test_the_label_says_what_differs():
    scene = pinned(drviz.load("two-lines"))
    moved = scene.with_spec(1, scene.g.changed(span=np.array([[1.0, 5.0]])))
    for changed, label in (
        (scene, "this run"),
        (replace(scene, method="alternating", relaxation=1.5), "Douglas–Rachford, relaxation 1"),
        (moved, "other second set"),
        (swapped(scene), "order swapped"),
    ):
        (pin,) = shown(changed)
        assert pin.name == f"Pin 1: {label}"
        assert_allclose(pin.path, record(scene).w)


def test_a_further_start_still_follows_the_scene():
    (pin,) = shown(loading.from_text(TEXT + "method.step = 3\nview.pins = [[4, 0]]"))
    assert pin.name == "Pin 1" and pin.path[1].tolist() == pytest.approx([1, 0])


@pytest.mark.parametrize(
    ("pin", "words"),
    [
        ('start = [1], f.kind = "l1", g.kind = "l1"', "expected 2 numbers"),
        ('start = [1, 1], f.kind = "l1"', "missing"),
        ('start = [1, 1], f.kind = "l1", g = {kind = "polyhedron", file = "a.csv"}', "cannot name a file"),
    ],
)
def test_a_faulty_pin_is_named(pin, words):
    with pytest.raises(SceneError, match=words) as caught:
        loading.from_text(TEXT + f"view.pinned = [{{ {pin} }}]")
    assert caught.value.key.startswith("view.pinned.1")
