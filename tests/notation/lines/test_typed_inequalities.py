import numpy as np
import pytest

import drviz
from drviz.core.errors import SceneError
from drviz.notation.lines.inequalities import parse, write

# Each row is the coefficients and then the bound.
READ = [
    (
        [[1, 2, 0, 4]],
        ["x + 2y <= 4", "4 ≥ X + 2*Y", "x_1 + 2 x₂ =< 4", "x(1) + y*2 < 4 # why", r"$x_{1}+2y \leq 4$"],
    ),
    ([[1, -3, 0, 0.5]], ["3*y ≥ x − 1/2", "3y => x - 0,5", "3y > x - ½"]),
    (
        [[-1, 0, 0, 0], [1, 0, 0, 2]],
        ["0 ≤ x1 ≤ 2", "x ≥ 0, x ≤ 2", "x >= 0 and x <= 2", "x≥0; x≤2", "x≥0\n\nx≤2"],
    ),
    ([[0, 2, -1, 1]], ["2(x2 − 1/2) <= x3"]),
    ([[0.5, 0, 0, 1.5]], ["1/2x ≤ 3/2", "x/2 ≤ 1,5", "0,5x ≤ 1,5", "-inf < sin(pi/2)x/2 ≤ 1.5"]),
    ([[1, 1, 0, 1], [-1, 0, 0, 0], [0, -1, 0, 0]], ["x + y ≤ 1, x, y ≥ 0"]),
    ([[0, 0, 0, 1]], ["0 ≤ 1", "x ≤ x + 1"]),
    ([], ["", "# nothing", "x ≤ ∞"]),
]
REFUSED = {
    "not linear": [
        "x*y ≤ 1",
        "xy ≤ 1",
        "x^2 ≤ 1",
        "x² ≤ 1",
        "1/x ≤ 1",
        "‖x‖ ≤ 1",
        "sin(x) ≤ 1",
        "max(x, y^2) ≤ 1",
    ],
    "not a variable in dimension 2": ["z ≤ 1", "x3 ≤ 1", "x0 ≤ 1", "a ≤ 1"],
    "no ≤": ["x + y"],
    "missing": ["x ≤", "x 2 ≤ 1"],
    "convex": ["x != 1", "x <> 1", "|x| ≥ 1", "min(x, y) ≤ 1", "|x| + |y| = 1", "x ≥ 0 or y ≥ 0"],
    "one way": ["0 ≤ x ≥ y"],
    "ambiguous": ["x ≤ 1,234"],
    "comma": ["0 ≤ x ≤ 1,0 ≤ y ≤ 1", "x ≤ 1, 5"],
    "limit": ["x ≥ inf", "1e200x ≤ 1"],
}


@pytest.mark.parametrize(("rows", "lines"), READ)
def test_read(rows, lines):
    for line in lines:
        found = parse([line], 3)
        assert np.column_stack([found["A"], found["b"]]).tolist() == rows, line
        assert (found["Aeq"].shape, found["beq"].shape) == ((0, 3), (0,))


def test_equations_and_shared_bounds():
    found = parse(["x + y + z = 3", "x == 2y", "0 ≤ x, y, z ≤ 1"], 3)
    assert (found["Aeq"].tolist(), found["beq"].tolist()) == ([[1, 1, 1], [1, -2, 0]], [3, 0])
    assert found["b"].tolist() == [0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_quote_the_line(cause):
    for line in REFUSED[cause]:
        with pytest.raises(SceneError, match=cause) as refusal:
            parse(["x ≥ 0", line], 2)
        assert line in refusal.value.cause


def test_written_as_by_hand():
    lines = ["x + 2y ≤ 4", "y ≥ 0", "-x + 0.5y ≤ -1", "0 ≤ 1", "x - y = 0"]
    assert write(**parse(lines, 2)) == lines
    assert write(**parse(["x - 0.00001y ≤ 1"], 4)) == ["x1 - 1e-5 x2 ≤ 1"]


@pytest.mark.parametrize("n", [1, 2, 3, 4, 30])
def test_written_lines_give_the_same_bits(n):
    rng = np.random.default_rng(n)
    rows = rng.normal(size=(60, n + 1)) * 10.0 ** rng.integers(-30, 30, (60, n + 1))
    rows = np.where(rng.random(rows.shape) < 0.5, rng.integers(-1, 2, rows.shape), rows)
    numbers = {"A": rows[:40, :n], "b": rows[:40, n], "Aeq": rows[40:, :n], "beq": rows[40:, n]}
    found = parse(write(**numbers), n)
    assert all(found[key].tobytes() == numbers[key].tobytes() for key in numbers)


@pytest.mark.parametrize("line", ["x <= 1·5", "x <= 4 // 2"])
def test_a_dot_or_two_slashes_between_numbers_get_a_warning(line):
    source = {"start": [0, 0], "f": {"kind": "polyhedron", "inequalities": [line]}, "g": {"kind": "orthant"}}
    assert "was read as" in drviz.report(source, 0)["warnings"][0]
