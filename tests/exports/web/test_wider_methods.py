"""Pages of methods that use k, the start or numbers, and of runs about which it is easy to say too much."""

import re
from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.analysis.runs.measured_run import record
from drviz.exports.web.content import page_content
from drviz.exports.web.step_replay import why_not_replayed
from drviz.figure.canvas.caption import caption
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results
from drviz.methods.built_in import METHODS
from drviz.methods.step import Method
from tests.support.as_reader import lines, text
from tests.support.trial_methods import NAMES, by_formula, halpern

pytestmark = pytest.mark.usefixtures("trial_methods")

ON_A_LINE = np.array([3**0.5, 1]) / 2
CAPTIONS = """(times) => times.map((time) => {
    player.clock.seek(time); player.paint();
    return player.part("caption").textContent.replaceAll("\xa0", " ") })"""
ITERATES = "() => { const { run, variant } = player.picture.stage; return run.rows(variant.w) }"
EVERY_READING = """(steps) => Array.from({length: steps + 1}, (_, k) => {
    player.clock.seek(k * player.picture.stage.phases); player.paint();
    return player.part("panels").textContent })"""


def on_two_lines(name, start, steps):
    return by_formula(name, lambda w: w * [1, 0], lambda w: (w @ ON_A_LINE) * ON_A_LINE, start, steps)


def assert_captions_are_pythons(tab, scene):
    results = finished_results(scene, panels=False)
    times = [
        *range(3 * results.phases),
        *range(results.phases * (scene.steps - 1), results.phases * scene.steps + 1),
    ]
    expected = ["".join(span.text for span in caption(results, time, LIGHT)) for time in times]
    assert tab.evaluate(CAPTIONS, times) == expected


@pytest.mark.sample(1)
@pytest.mark.parametrize("name", [name for name in NAMES if name != "opaque"])
def test_a_page_takes_the_methods_own_steps_from_any_start(shown, name):
    scene = lines(steps=60, method={"name": name})
    tab = shown(scene)
    assert "Drag w0" in text(tab, "#hint") and not page_content(scene).remarks
    assert tab.evaluate(ITERATES) == drviz.run(scene).w.tolist()
    assert_captions_are_pythons(tab, scene)
    for start in ([3, 1], [-2, 4.5]):
        expected = on_two_lines(name, start, 60)
        np.testing.assert_allclose(
            tab.evaluate("(start) => drviz.run(start, 60)", start), expected, atol=1e-13
        )
        tab.evaluate("(start) => player.restage(start)", start)
        np.testing.assert_allclose(tab.evaluate(ITERATES), expected, atol=1e-13)
    assert_captions_are_pythons(tab, replace(scene, start=np.array(start, dtype=float)))


def two_faced(step):
    """Halpern's method, except that on symbols it goes the wrong way from step 6 on."""
    if isinstance(step.w.at, np.ndarray):
        return halpern(step)
    made = halpern(step)
    made._at = made.at + np.where(step.k >= 5, 1e-6, 0) * step.w.at
    return made


@pytest.mark.parametrize(
    ("name", "like", "reason"),
    [
        ("opaque", "opaque", "its step does something that a page cannot"),
        ("two-faced", "halpern", "the page's version of its step differs from drviz's at step 6"),
    ],
)
def test_a_step_that_a_page_cannot_repeat_is_recorded_and_both_are_told(
    shown, monkeypatch, name, like, reason
):
    monkeypatch.setitem(METHODS, "two-faced", Method("two-faced", "Two-faced", two_faced, ""))
    scene = lines(steps=60, method={"name": name})
    tab, (remark,) = shown(scene), page_content(scene).remarks
    assert remark == f"The start is fixed: this is a recorded run of {name.capitalize()}, since {reason}."
    assert remark in text(tab, "#hint") and not tab.locator("#handle").is_visible()
    np.testing.assert_allclose(tab.evaluate(ITERATES), on_two_lines(like, [3, 1], 60), atol=1e-13)
    assert_captions_are_pythons(tab, scene)


def test_a_compared_method_is_replayed_too():
    (remark,) = page_content(lines().with_view(compare=("halpern", "opaque"))).remarks
    assert "recorded run of Opaque" in remark


@pytest.mark.parametrize(
    ("name", "part"), [("momentum", 0), ("momentum", -1), ("dykstra", -2), ("halpern", 1)]
)
def test_the_replay_notices_any_part_of_the_state_that_is_not_the_steps(name, part):
    path = record(lines(method={"name": name})).path
    assert why_not_replayed(path, 1.0) == ""
    states = path.states.copy()
    states[7, part] += 1e-7
    assert re.search("at step [78]$", why_not_replayed(replace(path, states=states), 1.0))


def test_a_dragged_run_that_blows_up_is_not_called_round_off(shown):
    f, g = (
        {"kind": "sphere", "center": [3, -3], "radius": 1},
        {"kind": "sphere", "center": [2, -2], "radius": 3},
    )
    scene = drviz.load({"start": [0, 3], "steps": 40, "f": f, "g": g, "method": {"name": "circumcentre"}})
    tab = shown(scene)
    tab.evaluate("player.restage([-1, 3])")
    far_out = record(scene, start=np.array([-1.0, 3])).far_out
    assert f"The run blows up: at step {far_out.argmax()} it is far outside" in text(tab, "#panels")
    sizes = np.linalg.norm(tab.evaluate(ITERATES), axis=1)
    assert sizes.max() > 1e13
    for told in np.array(tab.evaluate(EVERY_READING, 40))[sizes > 1e9]:
        assert not re.search("(?i)below round-off|at rest|converge", told)


def test_a_dragged_run_that_pauses_while_its_memory_grows_is_not_at_rest(shown):
    """From (−1, −1), w stays at that point of the second set for a long time, and then jumps."""
    f, g = (
        {"kind": "ball", "center": [-2, -4], "radius": 1},
        {"kind": "points", "points": [[0, -3], [-1, -1], [-2, 2]]},
    )
    tab = shown(drviz.load({"start": [0, 3], "steps": 40, "f": f, "g": g, "method": {"name": "dykstra"}}))
    tab.evaluate("player.restage([-1, -1])")
    assert tab.evaluate(ITERATES)[-2:] == [tab.evaluate(ITERATES)[-3]] * 2
    told = text(tab, "#panels")
    assert "memory" in told and not re.search("at rest|converge|Below round-off from", told)


def test_a_run_that_underflows_is_still_replayed():
    f, g = ({"kind": "subspace", "span": [[1, slope]]} for slope in (0, 11.43))
    run = record(drviz.load({"f": f, "g": g, "start": [3, 1], "steps": 320}))
    assert np.abs(run.w[-1]).max() < 1e-320 and why_not_replayed(run.path, run.problem.size) == ""
