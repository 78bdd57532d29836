"""Text that is easily misread: commas between arguments, degree signs, row numbers, and lines from Desmos."""

import math

import numpy as np
import pytest

import drviz
from drviz.core.errors import SceneError
from drviz.notation import angles, notices, numbers, parameter_names, tables
from drviz.notation.lines import inequalities

VALUES = {"theta": 30.0, "m": 2.0, "a1": -1.5}


def read(reader, *given):
    with parameter_names.with_parameters(VALUES), notices.collected() as warnings:
        return reader(*given), " ".join(warnings)


def cos(degrees):
    return math.cos(math.radians(degrees))


def rows(text):
    """The rows (a, b, c) of ax + by ≤ c in order, then the equations; and the warnings."""
    found, warnings = read(inequalities.parse, [text], 2)
    return [
        sorted(np.column_stack([found[A], found[b]]).tolist()) for A, b in (("A", "b"), ("Aeq", "beq"))
    ], warnings


PLAIN_NUMBERS = {
    5: [
        "max(1,5)",
        "Max[1,5]",
        r"\max\{1,5\}",
        r"\max\left(1,5\right)",
        "np.maximum(1,5)",
        "max([1,5])",
        "max(1,5,2)",
        "hypot(3,4)",
        "norm((3,4))",
        "norm([3,4])",
        "‖(3,4)‖",
        "norm((1,2)-(4,6))",
        "sum(2,3)",
        "mean(4,6)",
    ],
    1: ["min(1,5)", r"\operatorname{mod}\left(7,3\right)", r"\frac12m"],
    1.5: ["sqrt(2,25)", "max(1,sqrt(2,25))", "min(1,5; 2)", "min(1.5,2)", "min((1,5), 2)"],
    3: ["Log[2,8]", r"\log_{2}\left(8\right)", "log_10(1000)", r"\left\lfloor3.5\right\rfloor", r"-2a_{1}"],
    -2: [
        r"\sqrt[5]{-32}",
        r"-\sqrt[4]{16}",
        r"-\sqrt[m]{4}",
        "nthroot(-8,3)",
        r"-m\operatorname{abs}\left(-1\right)",
    ],
    11: ["dot((1,2),(3,4))", "pow(2,3) + 3"],
    math.pi / 4: ["atan2(1,1)", r"\tan^{-1}\left(1\right)", r"\frac\pi4"],
    cos(15): [
        "cos(theta/2°)",
        "cos(theta°/2)",
        "cos(1/2*theta°)",
        "cos(-theta/2 deg)",
        r"\cos15^\circ",
        r"\cos\left(\frac{\theta}{2^\circ}\right)",
        "sin(90-theta/2°)",
    ],
    0.5: [
        "cos(90-theta°)",
        "cos(theta°+30)",
        "cos(2(45-15°))",
        "cos(pi/2-theta°)",
        "sin(radians(30°))",
        "cos(120/m°)",
    ],
    math.cos(math.pi / 6 + 1): ["cos(30° + 1 rad)"],
}
WARNED_NUMBERS = [
    ("log(8,2)", 3, "base"),
    ("log(0,5)", math.log(0.5), "decimal comma"),
    ("atan(0,5)", math.atan(0.5), "decimal comma"),
    ("atan(1,5)", math.atan2(1, 5), "two arguments"),
    ("max(1,5, 2)", 5, "two arguments"),
    ("max(1,05)", 5, "two arguments"),
    ("norm(3,4)", 3, "order"),
    ("(1,2)·(3,4)", 1.2 * 3.4, "decimal comma"),
    (r"\log\left(100\right)", math.log(100), "natural"),
    ("ATAN2(1, 2)", math.atan2(1, 2), "spreadsheet"),
    ("cos(theta+60°)", math.cos(30 + math.pi / 3), '"theta" is taken in radians'),
    ("cos(theta°-5)", math.cos(math.pi / 6 - 5), '"5" is taken in radians'),
    ("cos(theta°*pi/180)", cos(30), "passed over"),
    ("cos(theta°^2)", math.cos((math.pi / 6) ** 2), "factor"),
]


@pytest.mark.parametrize("expected", PLAIN_NUMBERS)
def test_numbers_with_one_reading(expected):
    for text in PLAIN_NUMBERS[expected]:
        assert read(numbers.number, text) == (pytest.approx(expected, rel=1e-15), ""), text


@pytest.mark.parametrize(("text", "expected", "word"), WARNED_NUMBERS)
def test_numbers_with_two_readings(text, expected, word):
    value, warnings = read(numbers.number, text)
    assert value == pytest.approx(expected, rel=1e-14) and word in warnings


def test_commas_of_a_function_say_nothing_about_its_neighbours():
    for text in (
        "max(1,5) 2",
        "[max(1,5), 2]",
        "max(1,5),2",
        "(max(1,5),min(2,3))",
        "max(1,5)\t2",
        r"\begin{pmatrix}\max(1, 5)\\\min(2,3)\end{pmatrix}",
    ):
        assert tables.vector(text).tolist() == [5, 2], text
    assert tables.vector("1,5 max(1,2,3)").tolist() == [1.5, 3]
    assert tables.vector(["max(1,5)", "1.234"]).tolist() == [5, 1.234]
    with pytest.raises(SceneError, match="ambiguous"):
        tables.vector(["max(1,5)", "1,234"])


def test_radians_in_a_key_of_degrees():
    for text in ("pi/2 - 30°", "90 - atan(1)"):
        assert "in degrees" in read(angles.degrees, text, 180)[1]
    assert read(angles.degrees, "90 - theta°", 180) == (60, "")
    assert read(angles.degrees, "15 + atan(1)*180/pi", 180) == (pytest.approx(60), "")
    with pytest.raises(SceneError, match="mixes"):
        angles.degrees("30° + 0.5 rad", 180)


SAME_LINES = {
    "y >= x; y >= -x": [r"y\ge\operatorname{abs}\left(x\right)", r"y\ge\left|x\right|", "y >= max(x,-1x)"],
    "y <= x": [
        r"y\le\mathrm{x}",
        r"\mathbf{y}\le\!x",
        r"y\le x\left\{\right\}",
        r"y\le\sqrt[4]{16}x-x",
        "2 ) y<=x",
        "② y<=x",
    ],
    "y <= 3; x <= 2": [
        r"y\le3\left\{x\le2\right\}",
        r"y\le3\ \left\{x<m\right\}",
        r"y\left\{x\le2\right\}\le3",
        r"\left\{x\le2\right\}y\le3",
        r"y\le2\left\{x\le2\right\}+1",
        r"y\le\left\{x\le2:3\right\}",
        r"y\le-2a_{1}\left\{x\le2\right\}.",
        "y ≤ If(x ≤ 2, 3)",
        "{y <= 3, x <= 2}",
    ],
    "y <= 3; 0 <= x <= 2; y >= 0": [
        r"y\le3\left\{0<x<2\right\}\left\{y>0\right\}",
        r"0\le y\le3\left\{x>0\left\{x<2\right\}\right\}",
        "y <= 3 {x >= 0 and x <= 2}, y >= 0",
        "y<=3{x<=2}, y>=0{x>=0}",
        "0 ≤ y ≤ 3 {x ∈ [0,2]}",
    ],
    "y = 2x; 0 <= x <= 1": [r"y=2x\left\{0\le x\le1\right\}"],
    "x >= 0; y >= 0; x + y <= 10": [
        "(  1) -x1 <= 0\n(  2) -x2 <= 0\n(  3) +x1+x2 <= 10",
        "( 99)-x1<=0\n(100)- x2<=0\n(101)+ x1+ x2<=10",
        "[ 7] -x <= 0\n[ 9] -y <= 0\n[12] x + y <= 10",
        "  1: x >= 0\n  2 : y >= 0\n1000: x + y <= 10",
    ],
    "x + y = 1; x/2 >= 0": ["(  1) +x1+x2 == 1\n(  1) - 1/ 2x1 <= 0"],
    "2x - 3y <= 4": ["( 2)x + (-3)y <= 4", "( 2)*x - 3y <= 4", "(  5) 2x1 - 3x2 <= 4"],
}


@pytest.mark.parametrize("meant", SAME_LINES)
def test_lines_with_one_reading(meant):
    for text in SAME_LINES[meant]:
        assert rows(text) == (rows(meant)[0], ""), text


@pytest.mark.parametrize(
    ("text", "meant", "word"),
    [
        ("(2)-x<=1", "x >= 1", "not taken as the number"),
        ("3 -x<=0\n4 -y<=0", "x >= 3; y >= 4", "not taken as the number"),
        ("(2)x<=4\n(5)y<=5", "2x <= 4; 5y <= 5", "not taken as the number"),
        ("(4)-x<=0\n(5)-y<=0\n(6)x<=1", "0 <= x <= 1; y >= 0", "is taken as the number"),
        ("(1000) -x<=0", "x >= 0", "is taken as the number"),
        ("(  1) -x1<=0 (  2) -x2<=0", "x, y >= 0", "label"),
        ("y <= 3 (x <= 2)", "y <= 3; x <= 2", "as well"),
    ],
)
def test_lines_with_two_readings(text, meant, word):
    found, warnings = rows(text)
    assert found == rows(meant)[0] and word in warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"y\le3\left\{x>0,y>0\right\}", 'means "or"'),
        (r"y\le3\left\{x>0\operatorname{or}y>0\right\}", '"or"'),
        (r"y\le3\left\{x\le2,5\right\}", '"otherwise"'),
        (r"y\le\left\{x<0:-x,x\right\}", "several cases"),
        ("y <= If(x < 2, 3, 4)", "several cases"),
        ("X = {x >= 0}", "after an expression"),
        (r"y\le3\left\{x^{2}\le2\right\}", "not linear"),
    ],
)
def test_restrictions_that_give_no_polyhedron(text, cause):
    with pytest.raises(SceneError, match=cause):
        rows(text)


def test_numbered_points_and_polygons():
    for text in (
        "(  1) 0 0\n(  2) 1 -2",
        r"\operatorname{polygon}\left(\left(0,0\right),\left(1,-2\right)\right)",
    ):
        assert tables.matrix(text).tolist() == [[0, 0], [1, -2]]


def test_a_name_is_seen_in_latex_as_it_was_typed():
    """Otherwise the line would be read rightly once, and then not follow the slider."""
    for text, name in (
        (r"y\le3m", "m"),
        (r"x\le1\\mx\le2", "m"),
        (r"y\le\frac12m", "m"),
        (r"y\ge a_{1}x", "a1"),
    ):
        assert parameter_names.used(text, VALUES) == [name]
    assert parameter_names.used(r"\max(x,y)\le\mu", VALUES) == []


def test_a_parameter_may_have_the_name_of_a_rarer_function():
    with parameter_names.with_parameters({"mean": 2.0, "floor": 3.0}):
        assert numbers.number("mean(1,5) + floor") == 6
        assert tables.vector("mean floor").tolist() == [2, 3]


def test_a_saved_scene_that_needs_its_decimal_comma_still_opens():
    orthant = {"kind": "orthant"}
    scene = drviz.load({"start": ["log(100*0,5)", 1], "f": orthant, "g": orthant})
    assert scene.start[0] == math.log(50) and "taken as decimal" in scene.notices[0]


@pytest.mark.parametrize(
    "text", ["(m) x + y <= 1", "(a1) -y <= 2", "[m] x <= 1", "x <= 1, (m) y <= 1", r"x \le 4 \quad (m)"]
)
def test_a_parameter_in_the_place_of_a_label_is_warned_of(text):
    assert "not as a label" in rows(text)[1]


def test_a_numbered_label_with_the_letter_of_a_parameter_is_warned_of():
    with parameter_names.with_parameters({"a": 2.0}), notices.collected() as warnings:
        inequalities.parse(["x + y <= 4   (1a)", "(2a) x >= 0"], 2)
    assert ["not as a label" in warning for warning in warnings] == [True, True]


@pytest.mark.parametrize(
    "text", ["m) 2x <= 2", "m. 2x <= 2", "(m): 2x <= 2", "(m)*x <= (m)", "(m + 0)x <= 2"]
)
def test_plain_labels_and_plain_factors_need_no_warning(text):
    assert rows(text) == ([[[2, 0, 2]], []], "")


def test_a_number_in_brackets_after_x():
    assert rows(r"y\le x\left(2\right)") == ([[[-2, 1, 0]], []], "")
    assert rows(r"y\le\max\left(2,3\right)") == ([[[0, 1, 3]], []], "")
    assert rows("x(1) <= x(2)") == ([[[1, -1, 0]], []], "")
    assert "x(2) is taken as a coordinate" in rows("y <= 2x(2)")[1]


def test_rounding_to_hundreds_of_decimals():
    found, warnings = rows("x <= round(2,567)")
    assert found == [[[1, 0, 3]], []] and "decimal comma" in warnings
    for text in ("x <= round(2.5, 567)", "x <= round(2.5, -567)"):
        with pytest.raises(SceneError, match="at most 200 digits"):
            rows(text)
