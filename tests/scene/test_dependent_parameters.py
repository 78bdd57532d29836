"""Parameters that are formulas of other parameters."""

import json
import math
import pickle

import pytest

import drviz
from drviz.cli import main
from drviz.core.errors import SceneError
from drviz.exports.web.sliders import slider_values
from drviz.scene import parameter_editing
from drviz.scene.parameters import assigned
from drviz.scene.reading.loading import from_text
from drviz.scene.sweep_choices import sweepable, usual_range
from drviz.scene.writing.contents import run_text
from drviz.scene.writing.saving import to_text

TEXT = """\
start = ["h", 1]

[parameters]
h = "2m + r"        # uses what comes later
m = "tan(theta°)"
theta = { value = 45, min = 5, max = 85 }
r = { value = 1, min = 0, max = "theta/9" }

[f]
kind = "subspace"
span = [[1, 0]]

[g]
kind = "polyhedron"
inequalities = ["y = mx"]
"""
SCENE = from_text(TEXT)
ROOT = math.sqrt(3)


def with_parameters(**parameters):
    return drviz.load(
        {"start": [2, 1], "f": {"kind": "orthant"}, "g": {"kind": "orthant"}, "parameters": parameters}
    )


def test_formulas_follow_through_every_link():
    assert SCENE.values == pytest.approx({"h": 3, "m": 1, "theta": 45, "r": 1})
    for scene in (SCENE, pickle.loads(pickle.dumps(SCENE)), from_text(to_text(SCENE))):
        turned = assigned(scene, {"θ": 60})
        assert turned.start.tolist() == pytest.approx([2 * ROOT + 1, 1])
        assert turned.g.numbers["Aeq"][0].tolist() == pytest.approx([-ROOT, 1])
        assert turned.parameters[3].high == 60 / 9 and turned.f is scene.f
    assert assigned(SCENE, {"r": 2}).g is SCENE.g


def test_saving_changes_only_the_value_that_moved():
    assert to_text(assigned(SCENE, {"theta": 60})) == TEXT.replace("value = 45", "value = 60")
    assert to_text(assigned(SCENE, {"m": "theta/45"})) == TEXT.replace("tan(theta°)", "theta/45")


def test_a_number_replaces_a_formula_even_of_the_same_value():
    fixed = assigned(SCENE, {"m": SCENE.values["m"]})
    assert assigned(fixed, {"theta": 60}).values["h"] == pytest.approx(3)
    assert assigned(SCENE, {"theta": "30m", "m": 2}).values == {"h": 5, "m": 2, "theta": 60, "r": 1}


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"a": "b + 1", "b": "c", "c": "2a", "d": "a"}, "a uses b, b uses c and c uses a"),
        ({"a": {"value": 1, "max": "2a"}}, "parameters.a.max: the slider of a cannot depend on a$"),
        ({"a": {"value": 1, "max": "b"}, "b": "2a"}, "cannot depend on a, but b does"),
        ({"a": "2c", "b": 1}, 'parameters.a: .* "c" is unknown; the parameters you can use are b$'),
        ({"a": "2q"}, '"q" is unknown$'),
        ({"a": 0, "b": "1/a"}, "parameters.b: .* divides by zero"),
    ],
)
def test_refusals_name_their_cause(parameters, message):
    with pytest.raises(SceneError, match=message):
        with_parameters(**parameters)


def test_an_assignment_that_makes_a_cycle_or_no_number_is_refused():
    with pytest.raises(SceneError, match="h uses m, m uses theta and theta uses h"):
        assigned(SCENE, {"theta": "h"})
    with pytest.raises(SceneError, match=r"m: with theta = 90, .*right angle"):
        assigned(SCENE, {"theta": 90.0})


def test_the_longest_chain():
    scene = with_parameters(**{f"a{i}": f"a{i + 1} + 1" for i in range(99)}, a99=0)
    assert assigned(scene, {"a99": 1}).values["a0"] == 100


def test_ends_that_meet_only_stop_the_slider():
    met = from_text(to_text(assigned(SCENE, {"theta": 0})))
    assert [each.can_slide for each in met.parameters] == [False, False, True, False]
    assert str(usual_range(met, "r")).startswith("r=0:2:")
    assert assigned(met, {"theta": 9}).parameters[3].can_slide
    assert from_text(to_text(parameter_editing.with_parameter_removed(met, "theta"))).parameters[2].can_slide
    bounded = with_parameters(a={"value": 1, "max": "b"}, b={"value": 2, "min": "a"})
    assert (bounded.parameters[0].high, bounded.parameters[1].low) == (2, 1)


def test_renaming_and_removing_reach_into_formulas():
    renamed = parameter_editing.with_parameter_renamed(SCENE, "theta", "phi")
    assert to_text(renamed) == TEXT.replace("theta", "phi")
    assert assigned(renamed, {"phi": 60}).values["m"] == pytest.approx(ROOT)
    without = parameter_editing.with_parameter_removed(SCENE, "r")
    assert assigned(without, {"theta": 60}).values["h"] == pytest.approx(2 * ROOT + 1)
    assert sweepable(parameter_editing.with_parameter_removed(SCENE, "theta"))[:2] == ["m", "r"]
    with pytest.raises(SceneError, match="would change how c is read"):
        parameter_editing.with_parameter_removed(with_parameters(a=30, b=60, c="cos(a + b°)"), "a")


def test_a_doubtful_formula_is_warned_of_with_its_present_value():
    scene = with_parameters(a=8, b="log(a, 2)")
    for value, reading in ((8, 3), (16, 4), (4, 2)):
        scene = assigned(scene, {"a": value})
        assert [text.partition(" (the")[0] for text in scene.notices] == [
            f'parameters.b: "log(a, 2)" was read as {reading}'
        ]
    assert not assigned(scene, {"b": 1}).notices
    assert (
        'method.relaxation: "log(3,9)" was read as 0.5'
        in assigned(SCENE, {"relaxation": "log(3,9)"}).notices[0]
    )


def test_set_takes_numbers_and_formulas(tmp_path, capsys):
    (path := tmp_path / "scene.toml").write_text(TEXT)
    for flags, first in ((["theta=60"], 2 * ROOT + 1), (["r=m^2", "theta=60"], 2 * ROOT + 3), (["m=4"], 9)):
        assert main(["run", str(path), "--json", *(f"--set={flag}" for flag in flags)]) == 0
        assert json.loads(capsys.readouterr().out)["w"][0] == pytest.approx([first, 1])
    tied = assigned(SCENE, {"relaxation": "r/2"})
    assert (tied.relaxation, assigned(tied, {"r": 3}).relaxation) == (0.5, 1.5)


def test_a_sweep_moves_the_formulas():
    """Two lines at an angle θ converge at the rate cos θ."""
    by_angle = drviz.sweep(SCENE, {"theta": [30, 60]})
    by_slope = drviz.sweep(SCENE, {"m": [1 / ROOT, ROOT]})
    for points in (by_angle, by_slope):
        assert [point["rate"]["value"] for point in points] == pytest.approx([ROOT / 2, 0.5])


def test_a_sweep_is_kept_while_its_parameter_slides_but_not_when_a_formula_changes():
    assert run_text(assigned(SCENE, {"theta": 60}), ["theta"]) == run_text(SCENE, ["theta"])
    assert run_text(assigned(SCENE, {"m": SCENE.values["m"]}), ["theta"]) != run_text(SCENE, ["theta"])


def test_only_free_parameters_are_offered():
    assert sweepable(SCENE)[:2] == list(slider_values(SCENE, 9, None)) == ["theta", "r"]
