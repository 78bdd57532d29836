"""The tree of an expression and its walks, each against an independent account of the same formula."""

import json
import math
import random
from contextlib import suppress

import numpy as np
import pytest

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation import notices, parameter_names
from drviz.notation.derivatives import derivative, quadratic_of
from drviz.notation.expressions import constant_of, tree_of
from drviz.notation.latex_input import from_latex
from drviz.notation.linear_forms import affine_pieces, forms_of
from drviz.notation.lines.round_sets import shape_of
from drviz.notation.parser import FUNCTIONS, Scope, parse
from drviz.notation.to_latex import to_latex
from drviz.notation.tree import (
    OPERATIONS,
    ExpressionError,
    computed_with,
    evaluate,
    from_plain,
    names_in,
    to_plain,
)

pytestmark = pytest.mark.filterwarnings("error")

PLANE = Scope(2)
VALUES = {"m": 1.5, "theta1": 0.25}
POINTS = np.random.default_rng(0).uniform(0.2, 0.9, (5, 2))

# Each formula is given as text and as Python's own arithmetic. Those of one argument are smooth near (0, 1).
LEAVES = {
    "x": lambda x, y: x,
    "y": lambda x, y: y,
    "2": lambda x, y: 2,
    "0.3": lambda x, y: 0.3,
    "m": lambda x, y: 1.5,
    "θ₁": lambda x, y: 0.25,
    "pi": lambda x, y: math.pi,
    "xy^2": lambda x, y: x * y * y,
}
OF_ONE = {
    **{
        f"{name}({{}})": getattr(math, name)
        for name in (
            "sin",
            "cos",
            "tan",
            "asin",
            "acos",
            "atan",
            "sinh",
            "cosh",
            "tanh",
            "asinh",
            "acosh",
            "atanh",
            "sqrt",
            "cbrt",
            "exp",
            "log2",
            "log10",
            "floor",
            "ceil",
            "degrees",
            "radians",
        )
    },
    "ln({})": math.log,
    "abs({})": abs,
    "-({})": lambda u: -u,
    "({})^3": lambda u: u**3,
    "cot({})": lambda u: 1 / math.tan(u),
    "sec({})": lambda u: 1 / math.cos(u),
    "sin(({})°)": lambda u: math.sin(math.radians(u)),
    r"\sqrt[5]{{{}}}": lambda u: math.copysign(abs(u) ** 0.2, u),
}
OF_TWO = {
    "{} + {}": lambda u, v: u + v,
    "{} - ({})": lambda u, v: u - v,
    "({})*({})": lambda u, v: u * v,
    "({})/({})": lambda u, v: u / v,
    "({})^({})": math.pow,
    "max({}, {})": max,
    "min({}, {})": min,
    "atan2({}, {})": math.atan2,
    "norm(({}, {}))": math.hypot,
    "mod({}, {})": lambda u, v: u % v,
    "(2, 3)·({}, {})": lambda u, v: 2 * u + 3 * v,
    "norm(({}, {}), 3)": lambda u, v: (abs(u) ** 3 + abs(v) ** 3) ** (1 / 3),
}


@pytest.fixture(autouse=True)
def parameters():
    with parameter_names.with_parameters(VALUES), notices.collected():
        yield


def formula(rng, depth):
    if not depth:
        return rng.choice(list(LEAVES.items()))
    table, count = rng.choice([(OF_ONE, 1), (OF_TWO, 2)])
    pattern, outer = rng.choice(list(table.items()))
    texts, inner = zip(*(formula(rng, rng.randrange(depth)) for _ in range(count)), strict=True)
    return pattern.format(*texts), lambda x, y: outer(*(each(x, y) for each in inner))


@pytest.fixture(scope="module")
def formulas():
    """Seeded random formulas that are defined and of moderate size at all the points, with their values."""
    rng, found = random.Random(0), []
    while len(found) < 400:
        text, function = formula(rng, 3)
        with suppress(ValueError, ArithmeticError):
            values = [function(*point) for point in POINTS.tolist()]
            if max(map(abs, values)) < 1e3:
                found.append((text, function, pytest.approx(values, rel=1e-9, abs=1e-12)))
    return found


def test_values(formulas):
    for text, _, values in formulas:
        assert evaluate(tree_of(text, PLANE), VALUES, POINTS).tolist() == values, text


def test_derivatives_match_difference_quotients(formulas):
    compared = 0
    for text, function, _ in formulas:
        for index, step in enumerate(1e-6 * np.eye(2)):
            slopes = evaluate(derivative(tree_of(text, PLANE), index), VALUES, POINTS)
            for point, slope in zip(POINTS, slopes, strict=True):
                below, at, above = (function(*(point + k * step).tolist()) for k in (-1, 0, 1))
                if below != above and abs(above - 2 * at + below) < 1e-9:  # neither flat nor near a pole
                    assert slope == pytest.approx((above - below) / 2e-6, rel=1e-5, abs=1e-6), text
                    compared += 1
    assert compared > 1500


def test_latex_reads_back_to_the_same_values(formulas):
    for text, _, values in formulas:
        latex = to_latex(parse(text, PLANE))
        assert evaluate(tree_of(from_latex(latex), PLANE), VALUES, POINTS).tolist() == values, (text, latex)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("2x - (y - 1)/3", r"2 x - \frac{y - 1}{3}"),
        ("-(x + 1)^2 - -y", r"-\left(x + 1\right)^{2} - \left(-y\right)"),
        ("2*3*(-x)", r"2 \cdot 3 \cdot \left(-x\right)"),
        ("cos(theta1/2°)", r"\cos\left(\left(\frac{\theta_{1}}{2}\right)^{\circ}\right)"),
        ("1.5e-7|x| + √m", r"1.5 \cdot 10^{-7} \cdot \left|x\right| + \sqrt{m}"),
        ("(x^2)^3", r"\left(x^{2}\right)^{3}"),
    ],
)
def test_latex(text, latex):
    assert to_latex(parse(text, PLANE)) == latex


def test_plain_form_survives_json(formulas):
    for text, _, values in formulas:
        steps = json.loads(json.dumps(to_plain(tree_of(text, PLANE)), allow_nan=False))
        assert evaluate(from_plain(steps), VALUES, POINTS).tolist() == values, text
    assert to_plain(tree_of("max(x + m, -inf)*(x + m)", PLANE)) == [
        ["coordinate", 0],
        ["name", "m"],
        ["call", "+", 0, 1],
        ["number", "Infinity"],
        ["call", "-", 3],
        ["call", "max", 2, 4],
        ["call", "*", 5, 2],
    ]


def test_linear_parts():
    pieces = affine_pieces(forms_of(tree_of("|x - 1| + m(y + 2)", PLANE)))
    assert [(piece.slopes, piece.constant) for piece in pieces] == [({0: 1, 1: 1.5}, 2), ({0: -1, 1: 1.5}, 4)]


def test_quadratic_parts():
    found = quadratic_of(tree_of("(x - 1)^2 + m xy + norm((x, 2y))^2/2", PLANE), 2, VALUES)
    assert (found.hessian.tolist(), found.gradient.tolist(), found.constant) == (
        [[3, 1.5], [1.5, 4]],
        [-2, 0],
        1,
    )
    for text in ("x^3", "sqrt(x)^2", "x^2/y", "sin(x)", "2^x", "|x|y", "x^m"):
        assert quadratic_of(tree_of(text, PLANE), 2, VALUES) is None, text


def test_round_sets_are_named_only_where_they_are_the_set():
    assert shape_of("(x - 1e6)^2 + y^2 ≤ 1", 2).keys == {"center": [1e6, 0], "radius": 1}
    assert shape_of("2sqrt(x^2 + y^2) ≤ 2m", 2).keys == {"center": [0, 0], "radius": 1.5}
    assert shape_of("x^2 + xy + y^2 ≤ 1", 2).kind == "ellipsoid"
    for text in ("sqrt(x^2 + y^2) ≤ -2", "-sqrt(x^2 + y^2) ≤ 2", "y ≤ sqrt(4 - x^2)", "x^2 + y^2 ≥ 1"):
        assert shape_of(text, 2) is None, text


def test_names_and_functions_of_the_caller():
    tree = parse("2P_A(x) - x/m + k", Scope(names=("x", "k"), functions=("P_A",)))
    assert names_in(tree) == ["x", "m", "k"]
    operations = OPERATIONS | {"P_A": lambda point: np.maximum(point, 0)}
    assert computed_with(tree, {"x": np.array([3.0, -3.0]), "m": 1.5, "k": 1}, [], operations).tolist() == [
        5,
        3,
    ]
    assert to_latex(tree) == r"2 P_{A}\left(x\right) - \frac{x}{m} + k"


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("2² + θ₁ + foo", "foo"),
        ("1 + sqrt(−m) + 2", "sqrt(−m)"),
        ("½ + 3/(2 − 2)", "3/(2 − 2)"),
        ("1 + 2 )", ")"),
    ],
)
def test_a_refusal_knows_its_place(text, part):
    with pytest.raises(ExpressionError) as refusal:
        constant_of(tree_of(text, Scope()))
    assert text[slice(*refusal.value.span)] == part


@pytest.mark.parametrize(
    "opening",
    [
        "(",
        "-(",
        "√",
        "2^",
        "sin(",
        "\\sin ",
        "\\sqrt[2]",
        "max ",
        "|1+(",
        "log_",
        "sin^",
        "frac(",
        "‖1‖_",
        "log_2(",
        "mod(1,",
    ],
)
def test_deep_nesting_is_refused(opening):
    with pytest.raises(SceneError, match=f"deeper than the limit of {limits.EXPRESSION_DEPTH}"):
        parse(opening * 2000 + "1", Scope())


def test_long_flat_text_needs_no_recursion():
    tree = tree_of("x" + "*1" * 5000 + "+y" * 5000, PLANE)
    assert evaluate(tree, points=[2, 1]) == 5002 and forms_of(tree).slopes == {0: 1, 1: 5000}
    assert evaluate(derivative(tree, 1), points=[2, 1]) == 5000
    assert to_plain(tree)[-1][:2] == ["call", "+"] and to_latex(tree).count("y") == 5000


def test_shared_parts_are_not_multiplied_out():
    tree = tree_of("cot(" * 40 + "x" + ")" * 40, PLANE)
    assert len(to_plain(derivative(tree, 0))) < 1000
    with pytest.raises(SceneError, match="too long"):
        to_latex(tree)


def test_any_text_gives_a_tree_that_every_walk_takes_or_is_refused():
    rng, accepted = random.Random(0), 0
    scraps = [
        *"0123.,+-*/^()[]{}|‖ '%°xyme½²π√\\_",
        "xi",
        "inf",
        "rad",
        "__import__",
        *(f"{name}(" for name in sorted(FUNCTIONS)),
    ]
    for _ in range(3000):
        text = formula(rng, 2)[0]
        for _ in range(rng.randint(1, 3)):
            at = rng.randint(0, len(text))
            text = (
                text[:at]
                + rng.choice(scraps)
                + text[at + rng.choice([0, 0, 1, 3]) :]
                + rng.choice(["", "", ")"])
            )
        with suppress(SceneError):
            tree = tree_of(text, PLANE)
            accepted += 1
            assert to_latex(tree) and to_plain(tree)
            if getattr(tree, "function", "") != "vector":
                assert evaluate(derivative(tree, 0), VALUES, POINTS).shape == (len(POINTS),), text
                quadratic_of(tree, 2, VALUES)
            forms_of(tree)
    assert accepted > 100
