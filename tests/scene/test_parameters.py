"""Parameters: reading them, giving them other values, and saving them."""

import json
import math
import pickle

import numpy as np
import pytest

import drviz
from drviz.cli import main
from drviz.core.errors import SceneError
from drviz.scene import parameter_editing
from drviz.scene.generating import frozen_run
from drviz.scene.lesson import Lesson, Stop, load_lesson, save_lesson
from drviz.scene.model import Parameter
from drviz.scene.parameters import assigned
from drviz.scene.reading.loading import from_text
from drviz.scene.writing.saving import to_text

TEXT = """\
start = ["2h", 1]  # off the axis

[parameters]
theta = { value = 30, min = 5, max = 85 }  # degrees
h = 2   # a height

[f]
kind = "subspace"
span = [[1, 0]]

[g]
kind = "subspace"
span = [["cos(theta*pi/180)", "sin(theta°)"]]
"""


def scene_with(g, parameters, **more):
    return drviz.load({"start": [2, 1], "f": {"kind": "orthant"}, "g": g, "parameters": parameters, **more})


def test_only_what_uses_a_name_is_worked_out_again():
    scene = from_text(TEXT)
    assert [(p.name, p.value, p.low, p.high) for p in scene.parameters] == [
        ("theta", 30, 5, 85),
        ("h", 2, 0, 5),
    ]
    turned = assigned(scene, {"θ": 60})
    assert turned.f is scene.f
    assert np.allclose(turned.g.numbers["span"], [[0.5, math.sqrt(3) / 2]])
    raised = assigned(turned, {"h": "1/4", "step": 3, "relaxation": 1.5})
    assert raised.g is turned.g
    assert (raised.start.tolist(), raised.step, raised.relaxation) == ([0.5, 1], 3, 1.5)
    assert assigned(pickle.loads(pickle.dumps(raised)), {"h": 7}).start.tolist() == [14, 1]


@pytest.mark.parametrize(
    "center",
    [
        ["a", "2*c"],
        "a, 2c",
        "[a 2 * c]",
        "(a; c(1+1))",
        [["a"], ["2 c"]],
        [["a", "c + c"]],
        np.array(["a", "2c"]),
        r"\begin{pmatrix} a \\ 2\cdot c \end{pmatrix}",
    ],
)
def test_a_vector_follows_however_it_is_written(center):
    scene = scene_with({"kind": "ball", "center": center, "radius": 1}, {"a": 1, "c": 0.5})
    moved = assigned(scene, {"a": 3, "c": 5})
    assert moved.g.numbers["center"].tolist() == [3, 10]
    assert assigned(from_text(to_text(moved)), {"c": 6}).g.numbers["center"].tolist() == [3, 12]


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("m*x + y <= 1", "m"),
        ("y <= 1 - mx", "m"),
        ("(a)x + y <= 1", "a"),
        ("y + x (a) <= 1", "a"),
        ("R x + y <= 1", "R"),
        ("x_max x1 + x2 <= 1", "x_max"),
        (r"$\alpha x + y \le 1$", "alpha"),
        ("α₁x + y ≤ 1", "alpha_1"),
        ("e1 x + y <= 1e1/10", "e1"),
    ],
)
def test_a_typed_line_follows(line, name):
    scene = scene_with({"kind": "polyhedron", "inequalities": [line]}, {name: 2, "r": 9})
    numbers = assigned(scene, {name: -3}).g.numbers
    assert (numbers["A"].tolist(), numbers["b"].tolist()) == ([[-3, 1]], [1])


def test_numbers_outside_the_terms_follow():
    scene = scene_with(
        {"kind": "l1", "weight": "t"},
        {"t": 1},
        steps="10t",
        method={"step": "1/t"},
        constraint={"A": [["t", 0], [0, 1]], "B": [[1, 0], [0, 1]], "b": [0, "t^2"]},
        view={"azimuth": "10t", "center": ["t", 0], "pins": [[1, "t"]]},
    )
    moved = assigned(from_text(to_text(assigned(scene, {"t": 2}))), {"t": 4})
    assert (moved.steps, moved.step, moved.g.numbers["weight"]) == (40, 0.25, 4)
    assert (moved.constraint.A[0, 0], moved.constraint.b[1]) == (4, 16)
    assert (moved.view.azimuth, moved.view.center, moved.view.pins) == (40, (4, 0), ((1, 4),))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"r": -1}, "g.radius: with r = -1, "),
        ({"r": 0}, "g.center: with r = 0, .*divides by zero"),
        ({"rr": 1}, 'no parameter "rr"'),
        ({"r": math.nan}, "r: expected a number"),
        ({"relaxation": 3}, "method.relaxation: expected a number above 0 and at most 2"),
    ],
)
def test_an_invalid_value_is_explained(values, message):
    scene = scene_with({"kind": "ball", "center": ["1/r", 0], "radius": "r"}, {"r": 1})
    with pytest.raises(SceneError, match=message):
        drviz.load(scene, parameters=values)


@pytest.mark.parametrize(
    "name", ["x", "Y", "x3", "x_1", "pi", "π", "e", "E", "sin", "max", "step", "2a", "a b", ""]
)
def test_a_name_that_clashes_is_refused(name):
    with pytest.raises(SceneError, match=r"choose another name|is not a name"):
        scene_with({"kind": "orthant"}, {name: 1})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"value": 1, "min": 2, "max": 2}, "parameters.a.max: expected a number above min"),
        ({"min": 0}, "parameters.a.value: missing"),
        ("2a", "parameters.a: a parameter cannot depend on itself, but a uses a"),
    ],
)
def test_a_bad_parameter_is_explained(given, message):
    with pytest.raises(SceneError, match=message):
        scene_with({"kind": "orthant"}, {"b": 1, "a": given})


@pytest.mark.parametrize(
    "written",
    [
        "theta = { value = 30, min = 5, max = 85 }  # degrees\nh = 2   # a height",
        'h = 2\n"θ" = {max="170/2", value=30, min=5}',
        "h = 2\ntheta.value = 30 # degrees\ntheta.min = 5\ntheta.max = 85",
        "h = 2\n[parameters.theta]\nvalue = 30 # degrees\nmin = 5\nmax = 85",
    ],
)
def test_saving_changes_only_the_value(written):
    text = TEXT.replace("theta = { value = 30, min = 5, max = 85 }  # degrees\nh = 2   # a height", written)
    saved = to_text(assigned(from_text(text), {"theta": 45, "h": 3}))
    assert saved.replace(" ", "") == text.replace("30", "45").replace("h = 2", "h = 3").replace(" ", "")


def test_a_pinned_run_stays_where_it_was():
    scene = from_text(TEXT)
    saved = to_text(assigned(scene.with_view(pinned=[frozen_run(scene)]), {"h": 3}))
    again = from_text(saved)
    assert (again.start[0], again.view.pinned[0].start[0]) == (6, 4)


@pytest.mark.parametrize(
    "line",
    [
        "y <= mx + c",
        "2m x + y <= c",
        "y <= c - m^2 x",
        r"y \le \frac{1}{m} x + 2\cdot m + c",
        "m(x + y) <= c",
    ],
)
@pytest.mark.parametrize("value", [2, -0.5])
def test_renaming_and_removing_keep_a_line_and_its_other_ties(line, value):
    scene = scene_with({"kind": "polyhedron", "inequalities": [line]}, {"m": value, "c": 1})
    wanted = assigned(scene, {"c": 4}).g.numbers
    for changed in (
        parameter_editing.with_parameter_renamed(scene, "m", "slope"),
        parameter_editing.with_parameter_renamed(scene, "m", "μ"),
        parameter_editing.with_parameter_removed(scene, "m"),
    ):
        again = assigned(from_text(to_text(changed)), {"c": 4})
        assert "m" not in again.values and not again.notices
        assert all(np.array_equal(again.g.numbers[key], wanted[key]) for key in wanted)


def test_handwriting_outlives_renaming_adding_and_removing():
    scene = from_text(TEXT)
    assert to_text(parameter_editing.with_parameter_renamed(scene, "theta", "phi")) == TEXT.replace(
        "theta", "phi"
    )
    larger = parameter_editing.with_parameters_added(scene, [Parameter("k", 1, 0, 3)])
    assert to_text(larger) == TEXT.replace("height\n", "height\nk = { value = 1, min = 0, max = 3 }\n")
    assert to_text(parameter_editing.with_parameter_removed(scene, "h")) == TEXT.replace('"2h"', "4").replace(
        "h = 2   ", ""
    )


def test_a_lesson_carries_the_values_of_each_stop(tmp_path):
    (tmp_path / "lines.toml").write_text(TEXT, encoding="utf-8")
    scene = drviz.load(tmp_path / "lines.toml")
    stops = (Stop(scene, "", 0, 1), Stop(assigned(scene, {"theta": 60}), "", 0, 1))
    save_lesson(Lesson("Angles", stops), tmp_path / "lesson.toml")
    scenes = [stop.scene for stop in load_lesson(tmp_path / "lesson.toml").stops]
    assert [each.values["theta"] for each in scenes] == [30, 60]
    assert assigned(scenes[1], {"theta": 90}).g.numbers["span"].tolist() == [[0, 1]]


def test_set_on_the_command_line(tmp_path, capsys):
    (path := tmp_path / "lines.toml").write_text(TEXT, encoding="utf-8")
    assert main(["run", str(path), "--json", "--set", "theta=60", "--set", "h = 1/2"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["w"][0] == [1, 1] and report["rate"]["value"] == pytest.approx(0.5)
    for flag, message in (
        ("theta", "expected NAME=VALUE"),
        ("thta=1", 'did you mean "theta"'),
        ("step=0", "above 0"),
    ):
        assert main(["run", str(path), "--set", flag]) == 2
        assert message in capsys.readouterr().err


def test_a_sweep_follows_a_new_name_and_goes_with_its_parameter():
    scene = from_text(TEXT + '\n[sweep]\nvary = ["theta=5:85:9"]\n')
    assert 'vary = ["phi=5:85:9"]' in to_text(parameter_editing.with_parameter_renamed(scene, "theta", "phi"))
    assert parameter_editing.with_parameter_removed(scene, "theta").sweep is None
