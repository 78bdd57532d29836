"""Doubtful text opens with a warning that shows the reading, for as long as the value stands."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse
import sympy

import drviz
from drviz.scene.generating import swapped

BALL = {"kind": "ball", "center": [0, 0], "radius": 100}
SCENE = {"start": [3, 3], "f": BALL, "g": BALL}
MIXED = r"1\frac{1}{2}"


def warnings(scene):
    return drviz.report(scene, 1)["warnings"]


def with_f(**keys):
    return drviz.load({**SCENE, "f": {"kind": "polyhedron", **keys}})


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"start": [MIXED, 0]}, "start"),
        ({"method": {"step": MIXED}, "g": {"kind": "l1"}}, "method.step"),
        ({"view": {"radius": MIXED}}, "view.radius"),
        ({"g": {**BALL, "radius": MIXED}}, "radius"),
        ({"constraint": {"A": np.eye(2), "B": -np.eye(2), "b": [MIXED, 0]}}, "constraint.b"),
    ],
)
def test_every_key_warns(change, key):
    assert warnings(SCENE | change) == [f'{key}: "{MIXED}" was read as 1.5 (a mixed number).']


def test_a_warning_goes_with_its_value():
    scene = drviz.load({**SCENE, "start": [MIXED, 0]})
    for kept in (replace(scene, steps=3), swapped(scene), scene.with_spec(0, scene.f.changed(radius=2.0))):
        assert warnings(kept) == warnings(scene) != []
    assert warnings(replace(swapped(scene), start=np.zeros(2))) == []


def test_the_literal_reading_is_the_last_resort():
    scene = with_f(inequalities=["x >= 6", "x <= 4 (2)"])
    assert scene.f.numbers["b"].tolist() == [-6, 8]
    assert "x ≤ 8 (taken literally" in warnings(scene)[0]


@pytest.mark.parametrize(
    ("written", "degrees", "warned"),
    [
        *((text, 45, True) for text in ("pi/4", r"\frac{\pi}{4}", "atan(1)", "45*np.pi/180", sympy.pi / 4)),
        *((text, 45, False) for text in (45, "45°", r"45^\circ", "atan(1)*180/pi", "pi/4 rad", "45 Degree")),
        (math.pi / 4, math.pi / 4, True),
        ("10pi", 10 * math.pi, True),
        (0.5, 0.5, False),
    ],
)
def test_angles(written, degrees, warned):
    cone = drviz.load({**SCENE, "f": {"kind": "round-cone", "axis": [0, 1], "half_angle": written}}).f
    assert (cone.values["half_angle"], bool(cone.notice)) == (pytest.approx(degrees, rel=1e-15), warned)


def test_an_infinite_bound_says_nothing_and_is_saved(tmp_path):
    scene = with_f(A=[[1, 0], [0, 1]], b=["inf", 1])
    assert drviz.run(scene, 1).x.tolist() == [[3, 1]]
    drviz.save(scene, tmp_path / "a.toml")
    assert drviz.load(tmp_path / "a.toml").f.values["b"].tolist() == [math.inf, 1]
    with pytest.raises(drviz.SceneError, match=r"f\.b: the set is empty"):
        with_f(A=[[1, 0]], b=[-math.inf])


def test_values_of_other_libraries():
    x, y = sympy.symbols("x y")
    exact = sympy.Matrix([[sympy.sqrt(2), sympy.Rational(1, 3)], [0, 1]])
    for A in (exact, sympy.Array(exact), [exact.row(0), exact.row(1)], exact.tolist()):
        assert with_f(A=A, b=sympy.Matrix([1, 2])).f.numbers["A"].tolist() == [[2**0.5, 1 / 3], [0, 1]]
    for sparse in (scipy.sparse.csr_matrix, scipy.sparse.coo_array, scipy.sparse.dok_matrix):
        found = with_f(A=sparse(np.diag([2.0, 3])), b=sparse(np.array([[1.0], [4]]))).f.numbers
        assert (found["A"].tolist(), found["b"].tolist()) == ([[2, 0], [0, 3]], [1, 4])
    found = with_f(inequalities=[(x / 2 + y <= 1) & sympy.Eq(x, y), abs(x) <= 3]).f.numbers
    assert (found["A"].tolist(), found["Aeq"].tolist()) == ([[0.5, 1], [1, 0], [-1, 0]], [[1, -1]])
    for value, cause in ((x, "real number"), (sympy.I, "real number"), (sympy.oo, "finite")):
        with pytest.raises(drviz.SceneError, match=cause):
            with_f(vertices=[[value, 0]])
    with pytest.raises(drviz.SceneError, match="limit"):
        with_f(vertices=scipy.sparse.eye(10**6))
    code = "import sys, drviz; drviz.load('two-lines'); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ({"kind": "line"}, '"subspace", with span'),
        ({"kind": "Half-plane"}, '"halfspace"'),
        ({"kind": "disk"}, '"ball"'),
        ({"kind": "triangel"}, '"polyhedron"'),
        ({"kind": "banana"}, "expected subspace"),
        ({"kind": "box", "min": [0, 0]}, '"lower"'),
        ({"kind": "cone", "vertex": [0, 0]}, '"apex"'),
        ({"kind": "subspace", "direction": [1, 0]}, '"span"'),
        ({"inequalities": ["x^2 - 2x + y^2 <= 3"]}, 'kind = "ball" with center = [1, 0] and radius = 2'),
        ({"inequalities": ["2 >= norm(x - [0 1])"]}, 'kind = "ball" with center = [0, 1] and radius = 2'),
        ({"inequalities": ["x^2 + y^2 >= 1"]}, "kinds of their own"),
    ],
)
def test_suggestions_go_by_meaning(table, advice):
    with pytest.raises(drviz.SceneError) as refusal:
        with_f(**table)
    assert advice in refusal.value.cause


@pytest.mark.parametrize(
    ("text", "vertices", "warning"),
    [
        ("0,1\n3.0,3.0\n5.0,3.5", [[3, 3], [5, 3.5]], "header that numbers"),
        ("0,1\n3,3\n5,4", [[0, 1], [3, 3], [5, 4]], "read as a point"),
        ("0,1\n3,3\n5.5,4", [[0, 1], [3, 3], [5.5, 4]], ""),
        ("1,3,3\n2,5,3\n3,4,6", [[3, 3], [5, 3], [4, 6]], "left out"),
        ("0.0e+00 3 3\n1.0e+00 5 3", [[3, 3], [5, 3]], "left out"),
        ("0,0\n1,2\n2,0", [[0, 0], [1, 2], [2, 0]], ""),
    ],
)
def test_numbered_rows_and_columns(tmp_path, text, vertices, warning):
    (path := tmp_path / "points.csv").write_text(text)
    found = with_f(file=path).f
    assert found.numbers["vertices"].tolist() == vertices
    assert warning in found.notice and bool(warning) == bool(found.notice)


def test_an_index_that_fits_the_dimension_is_warned_of(tmp_path):
    (path := tmp_path / "points.csv").write_text("1,3,3\n2,5,3\n3,4,6")
    scene = {"start": [0, 0, 0], "f": {"kind": "polyhedron", "file": path}, "g": {"kind": "orthant"}}
    assert "like an index" in warnings(scene)[0]


@pytest.mark.parametrize(("title", "encoding", "count"), [("Größe", "cp1252", 0), ("Конус", "cp1251", 1)])
def test_a_guessed_code_page_is_warned_of(tmp_path, title, encoding, count):
    drviz.save({**SCENE, "title": title}, path := tmp_path / "a.toml")
    path.write_bytes(path.read_text("utf-8").encode(encoding))
    assert len(warnings(path)) == count
