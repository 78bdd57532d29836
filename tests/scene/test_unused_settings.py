"""Every pair of setting and method: a setting either changes the run, or says that it does not."""

from xml.etree import ElementTree

import numpy as np
import pytest

import drviz
from drviz.methods.built_in import METHODS
from drviz.scene.sweep_choices import sweepable, usual_sweep

# From this start the first three points of a step lie on one line, so there is no circumcentre.
SETS = {
    "start": [0, 3],
    "f": {"kind": "subspace", "span": [[1, 0]]},
    "g": {"kind": "ball", "center": [0, 5], "radius": 1},
}
FUNCTIONS = {"start": [4, 3], "f": {"kind": "l1"}, "g": {"kind": "quadratic", "Q": [[1, 0], [0, 2]]}}
OTHER = {"step": 0.3, "relaxation": 1.4, "beta": 0.5}
SCENES = [(SETS, name) for name in METHODS] + [(FUNCTIONS, "douglas-rachford")]


@pytest.mark.parametrize("setting", OTHER)
@pytest.mark.parametrize(("scene", "name"), SCENES)
def test_a_setting_changes_the_run_or_is_warned_of_and_cannot_be_varied(scene, name, setting):
    plain, changed = ({**scene, "method": {"name": name, **more}} for more in ({}, {setting: OTHER[setting]}))
    matters = not np.array_equal(drviz.run(plain, 4).w, drviz.run(changed, 4).w)
    warned = [text for text in drviz.report(changed, 4)["warnings"] if "no effect" in text]
    assert [setting in text for text in warned] == [True] * (not matters)
    assert (setting in sweepable(drviz.load(plain))) == matters
    if matters:
        assert len(drviz.sweep(plain, {setting: [0.5, 1]}, 2, show="gap")) == 2
    else:
        with pytest.raises(drviz.SceneError, match=f"{setting} has no effect"):
            drviz.sweep(plain, {setting: [0.5, 1]})


@pytest.mark.parametrize("suffix", ["gif", "html"])
def test_films_and_pages_refuse_it_too(suffix, tmp_path):
    with pytest.raises(drviz.SceneError, match="step has no effect"):
        drviz.export(SETS, tmp_path / f"x.{suffix}", vary="step=1:2", frames=2)


def test_a_parameter_that_feeds_only_an_unused_setting_is_refused():
    scene = {**SETS, "parameters": {"b": 0.5}, "method": {"beta": "b"}}
    with pytest.raises(drviz.SceneError, match="b has no effect"):
        drviz.sweep(scene, {"b": [0.4, 0.6]})
    assert len(drviz.sweep({**scene, "start": ["b", 1]}, {"b": [0.4, 0.6]}, 1, show="gap")) == 2


def test_a_compared_method_uses_the_setting():
    assert not drviz.load({**SETS, "method": {"beta": 0.5}, "view": {"compare": ["raar"]}}).notices


def test_a_scene_with_nothing_to_sweep_says_so():
    with pytest.raises(drviz.SceneError, match="nothing to sweep"):
        usual_sweep(drviz.load({**SETS, "method": {"name": "alternating"}}))


def test_a_saved_sweep_of_an_unused_setting_still_opens():
    assert drviz.load({**SETS, "sweep": {"vary": ["beta=0.1:0.9:5"]}}).sweep.vary[0].name == "beta"


def test_a_saved_sweep_of_an_unused_setting_is_still_exported_and_says_why_it_is_empty(tmp_path):
    lines = {"f": {"kind": "subspace", "span": [[1, 0]]}, "g": {"kind": "subspace", "span": [[1, 1]]}}
    scene = {**lines, "start": [3, 1], "sweep": {"vary": ["beta=0.1:0.9:5"]}}
    drviz.export(scene, tmp_path / "page.html")
    drviz.export(scene, tmp_path / "panel.svg", panel="sweep")
    assert (tmp_path / "page.html").exists()
    words = [each.text.strip() for each in ElementTree.parse(tmp_path / "panel.svg").findall(".//{*}text")]
    assert "beta has no effect" in " ".join(words)


def test_a_parameter_that_nothing_uses_cannot_be_swept():
    scene = {**SETS, "parameters": {"q": 1, "r": 2, "s": "r + 1"}, "start": ["s", 1]}
    with pytest.raises(drviz.SceneError, match=r"q has no effect.*no number of the scene uses it"):
        drviz.sweep(scene, {"q": [1, 2]})
    assert len(drviz.sweep(scene, {"r": [1, 2]}, 1, show="gap")) == 2
