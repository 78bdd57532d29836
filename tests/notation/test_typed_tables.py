import math

import numpy as np
import pytest

from drviz.core.errors import SceneError
from drviz.notation.tables import matrix, vector

VECTORS = [
    ([1, -2], None, ["[1 -2]", "(1, −2)", "1,-2", "[1; -2]", "[1 -2]'", "1\t-2\n", "1\n-2", "w = [1 -2];"]),
    ([1, -2], 2, [(1, "-2"), [[1], [-2]], [[1, -2]], np.array([1, -2]), "array([ 1., -2.], dtype=float32)"]),
    (
        [1, -2],
        2,
        ["{1, -2}", "⟨1, -2⟩", "c(1, -2)", "['1', '-2']", "[np.float64(1.0), np.int64(-2)]", "(1,\t-2)"],
    ),
    ([-1], None, ["[1 - 2]", "[1-2]", "(1 - 2)", "(-1,)", -1, "(1 - 3)/2"]),
    (
        [2, 0.5],
        None,
        ["[sqrt (4) 1 / 2]", "(2^1, (2 - 1)/2)", "2 0,5", "(2; 0,5)", "2\t0,5", ["2", "0,5"], "2\n0,5"],
    ),
    ([1, 5], None, ["1,5", "(1,5)", "[1,5]"]),
    ([1.5], 1, ["1,5"]),
    ([1.5, 2.5], None, ["1,5 2,5", "1,5; 2,5", "(1,5; 2,5)", "1,5\n2,5"]),
    ([1.5, 2.5], 2, ["1,5, 2,5", "[1,5; 2,5]"]),
    ([1, 5, 2, 5], 4, ["1,5, 2,5", "1,5,2,5", "[1,5 2,5]"]),
    ([1.234, 0.5], None, ["1,234\t0,5", ["1,234", "0,5"]]),
    ([], None, ["", "[]", []]),
]
MATRICES = [
    ([[1, 2], [3, 4]], None, ["[1 2; 3 4]", "[1,2;3,4]", "[1 3; 2 4]'", "[[1,2],[3,4]]", "[[1,2], [3,4]]"]),
    (
        [[1, 2], [3, 4]],
        2,
        ["[[1. 2.]\n [3. 4.]]", "np.array([[1, 3], [2, 4]]).T", "(1,2), (3,4)", "(1,2)\n(3,4)"],
    ),
    (
        [[1, 2], [3, 4]],
        2,
        ["array([[1, 2],\n       [3, 4]], dtype=int32)", "A =\n\n  1  2\n  3  4\n", "1,2\n3,4"],
    ),
    ([[1, 2], [3, 4]], 2, ["\t1\t2\r\n\t\t\r\n\t3\t4\r\n", "[1 2\n 3 4]", "[array([1, 2]), array([3, 4])]"]),
    ([[1, 2], [3, 4]], 2, [["1 2", "(3, 4)"], [[1, "2"], "3, 4"], [np.array([1, 2]), (3, 4)], "1, 2\n3, 4"]),
    ([[1, 2], [3, 4], [5, 6]], 2, [["1,2", "3,4", "5,6"]]),
    ([[1, -2], [3, -4]], 2, [["1 -2", "3 -4"]]),
    ([[1500, 2], [0, 40]], None, ["1.0e+03 *\n\n 1.5000 0.0020\n 0 0.0400", "   0  1\n0 1500 2\n1 0 40"]),
    (
        [[0.5, -2], [3, 0.002]],
        2,
        [
            r"A = \begin{pmatrix} \frac12 & - 2 \\ \sqrt{9} & 2 \cdot 10^{-3} \\ \end{pmatrix}",
            r"$\left[\begin{array}{rr} 0{,}5 & 3 \\[2pt] -2 & 0.002 \end{array}\right]^\top$",
            r"\left\{\left(\tfrac{1}{2},-2\right),\,(3, 0.002)\right\}",
            "{{1/2, -2}, {Sqrt[9], 2.*^-3}}",
            "Matrix([[Rational(1,2), -2], [3, Fraction(1, 500)]])",
        ],
    ),
    (
        [[1.5, 2], [3, 4.25]],
        None,
        ["1,5\t2\n3\t4,25", "1,5 2; 3 4,25", "(1,5; 2), (3; 4,25)", "1 + 1/2\t2\n3\t4.25"],
    ),
    ([[0.5, 2]], 2, [[0.5, 2], ["1/2", "2"], ["0,5", 2], "(1/2, 2)", "0,5 2", np.array([0.5, 2])]),
    ([[1.5], [2.5]], 1, ["1,5\n2,5", "[1.5; 2.5]", [[1.5], [2.5]]]),
]


@pytest.mark.parametrize(("expected", "length", "forms"), VECTORS)
def test_vectors(expected, length, forms):
    for form in forms:
        assert vector(form, length=length).tolist() == expected, form


@pytest.mark.parametrize(("expected", "columns", "forms"), MATRICES)
def test_matrices(expected, columns, forms):
    for form in forms:
        assert matrix(form, columns).tolist() == expected, form


@pytest.mark.parametrize(
    ("value", "length", "cause"),
    [
        ("1,5, 2,5", None, "decimal commas"),
        ("[1,2;3,4]", None, "decimal commas"),
        ("1,234\t2", None, "thousands"),
        ("1.234\t0,5", None, "thousands"),
        ("[1 -2, 3]", None, "ambiguous"),
        ("[1,2]", 1, "expected 1 number, found 2"),
        ([1, 2, 3], 2, "expected 2 numbers, found 3"),
        ("[1 2; 3 4]", None, "one row or one column"),
        ("[0 1 ... 8 9]", None, "left out"),
        ("[1, , 2]", None, "missing"),
        ("[1 2", None, "missing"),
        ("[1 2)", None, "partner"),
        ("[" * 999, None, "limit"),
        ([1, True], None, "entry 2: expected a number, found true"),
        ([1, math.nan], None, "nan"),
        ([1, math.inf], None, "finite"),
        ([10**400], None, "limit"),
        ({"x": 1}, None, "a table"),
    ],
)
def test_refused_vectors(value, length, cause):
    with pytest.raises(SceneError, match=cause):
        vector(value, length=length)


@pytest.mark.parametrize(
    ("value", "columns", "cause"),
    [
        ("[1 2; 3]", None, "expected 2 numbers in each row, found 1 in row 2"),
        ([[1, 2, 3]], 2, "expected 2 numbers in each row, found 3"),
        ([[1, 2], [3, "four"]], 2, 'row 2, entry 2: cannot read "four"'),
        ("1\t\t2\n3\t4\t5", None, "empty cell"),
        ("(1,5; 2,5)", 2, "decimal commas"),
        (["1,5", "2,5"], 2, "decimal commas"),
        (r"\begin{pmatrix} 1 & \\ 3 & 4 \end{pmatrix}", None, "one number in each cell"),
        ([[[1]]], None, "a list"),
        ([[0]] * 20_001, None, "limit"),
        ([[0] * 1001], None, "limit"),
    ],
)
def test_refused_matrices(value, columns, cause):
    with pytest.raises(SceneError, match=cause):
        matrix(value, columns)


def test_empty_and_infinite():
    assert {matrix(value, 3).shape for value in ([], " ", "[]", [[]], np.zeros((0, 3)))} == {(0, 3)}
    assert vector("[-inf ∞]", infinite=True).tolist() == [-math.inf, math.inf]


@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (3, 1), (1, 3), (4, 30)])
@pytest.mark.parametrize("printed", [str, repr, lambda array: str(array.tolist())])
def test_whatever_numpy_prints(shape, printed):
    table = np.random.default_rng(1).integers(-999, 999, shape) / 8
    assert np.array_equal(matrix(printed(table)), table)
    assert np.array_equal(vector(printed(table.ravel())), table.ravel())
