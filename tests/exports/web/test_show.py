"""What goes into a page, without a browser."""

from dataclasses import replace

import pytest

import drviz
from drviz.exports.web.content import page_content
from drviz.exports.web.encoding import pooled
from drviz.exports.web.sliders import slider_values
from drviz.scene.model import Parameter


def with_parameters(*parameters):
    return replace(drviz.load("two-lines"), parameters=parameters)


@pytest.mark.parametrize(
    ("low", "own", "high", "affordable", "expected"),
    [
        (0, 0.5, 1.5, 9, [0, 0.5, 1, 1.5]),
        (2, 30, 90, 12, [2, 10, 20, 30, 40, 50, 60, 70, 80, 90]),
        (-1, 7, 1, 0, [-1, 1, 7]),
        (1e-9, 3e-9, 5e-9, 5, [1e-9, 2e-9, 3e-9, 4e-9, 5e-9]),
    ],
)
def test_a_slider_has_its_ends_its_own_value_and_round_numbers(low, own, high, affordable, expected):
    assert slider_values(with_parameters(Parameter("a", own, low, high)), affordable, None) == {"a": expected}


def test_many_parameters_share_the_allowance_and_the_rest_are_named():
    scene = with_parameters(*(Parameter(name, 0, 0, 1) for name in "abcd"))
    assert slider_values(scene, 30, None) == {name: [0, 0.5, 1] for name in "abc"}
    assert page_content(replace(scene, steps=2)).remarks == (
        "Only the first 3 parameters have sliders.",
        "A slider has only 3 values, to keep the page small; --vary chooses more.",
    )


def test_a_long_run_is_cut_and_says_so():
    remarks = page_content(drviz.load("two-lines"), steps=100_000).remarks
    assert remarks == ("The page holds the first 2,000 of the 100,000 steps.",)


def test_too_many_values_are_refused():
    with pytest.raises(drviz.SceneError, match="at most 500 values, found 501"):
        page_content(drviz.load("turning-lines"), vary={"theta": range(501)})


def test_a_repeated_part_is_stored_once():
    part = {"numbers": list(range(40))}
    assert pooled([part, {"again": part}]) == [
        part["numbers"],
        [{"numbers": {"#": 0}}, {"again": {"numbers": {"#": 0}}}],
    ]


def test_formulas_get_no_slider_and_take_none_away():
    formulas = {"b": "2a", "c": "b + 1", "d": "c/2"}
    orthant = {"kind": "orthant"}
    table = {"start": ["d", -1], "steps": 2, "f": orthant, "g": orthant}
    scene = drviz.load(table | {"parameters": formulas | {"a": {"value": 1, "min": 0, "max": 1}}})
    show = page_content(scene)
    assert list(slider_values(scene, 3, None)) == ["a"] and not show.remarks
