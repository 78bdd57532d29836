"""The ellipsoid, against closed forms and CVXPY."""

import cvxpy as cp
import numpy as np
import pytest

from drviz.analysis.constants.bounds import quick_bounds
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.core.errors import SceneError
from drviz.scene.building import problem_of
from drviz.scene.reading.loading import load
from drviz.terms.round.ellipsoid import Ellipsoid


def ellipsoid(center, axes):
    return {"kind": "ellipsoid", "center": center, "axes": axes}


def problem(f, g):
    n = len((f if f["kind"] == "ellipsoid" else g)["center"])
    return problem_of(load({"start": [0] * n, "f": f, "g": g}))


def turn(random, n):
    return np.linalg.qr(random.normal(size=(n, n)))[0]


@pytest.mark.parametrize(
    "radii", [(3, 1), (1, 1e-6), (1, 1e-13), (5, 2, 1e-9), (1e4, 1e-4, 1e-8), (4, 3, 2, 1, 0.1)]
)
def test_a_point_on_a_normal_projects_to_its_foot(radii):
    random, radii = np.random.default_rng(1), np.array(radii, float)
    n = len(radii)
    frame, center = turn(random, n), random.normal(size=n)
    shape = Ellipsoid(center, radii[:, None] * frame)
    t = random.normal(size=(500, n)) * 10.0 ** random.integers(-8, 1, size=(500, n))
    t /= np.linalg.norm(t, axis=1, keepdims=True)
    normals = t / radii / np.linalg.norm(t / radii, axis=1, keepdims=True)
    feet = center + (t * radii) @ frame
    points = feet + radii[0] * 10.0 ** random.integers(-9, 2, size=(500, 1)) * normals @ frame
    assert np.abs(shape.prox(points) - feet).max() <= 1e-13 * shape.size
    assert shape.contains(shape.prox(points)).all()
    inside = center + (0.5 * t[0] * radii) @ frame
    assert np.abs(shape.prox(inside) - inside).max() <= 1e-15 * shape.size


def test_a_point_past_the_tip_of_a_needle_is_outside():
    shape = Ellipsoid(np.zeros(2), np.diag([1, 1e-12]))
    assert not shape.contains(np.array([1.001, 1e-15]))


def test_dependent_axes_are_refused():
    with pytest.raises(SceneError, match=r"f\.axes: expected 2 independent rows"):
        problem(ellipsoid([0, 0], [[1, 2], [2, 4]]), {"kind": "orthant"})


def other_set(name, random, n):
    """Its table, and its constraints on a variable."""
    p, M = 2 * random.normal(size=n), random.normal(size=(n, n))
    a = M[0] / np.linalg.norm(M[0])
    vertices = p + 1.5 * random.normal(size=(60 if name == "many" else n + 2, n))
    if name == "many":
        vertices = p + 1.5 * (vertices - p) / np.linalg.norm(vertices - p, axis=1, keepdims=True)
    mix, rays = cp.Variable(len(vertices), nonneg=True), cp.Variable(n, nonneg=True)
    hull = {"kind": "polyhedron", "vertices": vertices}, lambda x: [x == mix @ vertices, cp.sum(mix) == 1]
    return {
        "plane": ({"kind": "subspace", "normals": [a], "point": p}, lambda x: [a @ (x - p) == 0]),
        "line": (
            {"kind": "subspace", "span": [a], "point": p / 2},
            lambda x: [x == p / 2 + cp.Variable() * a],
        ),
        "halfspace": ({"kind": "halfspace", "normal": a, "offset": a @ p}, lambda x: [a @ (x - p) <= 0]),
        "box": ({"kind": "box", "lower": p - 1, "upper": p + 1}, lambda x: [cp.abs(x - p) <= 1]),
        "cone": ({"kind": "cone", "rays": M, "apex": p}, lambda x: [x == p + rays @ M]),
        "polyhedron": hull,
        "many": hull,
        "ball": ({"kind": "ball", "center": p, "radius": 1.5}, lambda x: [cp.norm(x - p) <= 1.5]),
        "round-cone": (
            {"kind": "round-cone", "axis": a, "half_angle": 35, "apex": p},
            lambda x: [np.cos(np.radians(35)) * cp.norm(x - p) <= a @ (x - p)],
        ),
        "ellipsoid": (ellipsoid(p, 1.5 * M), lambda x: [cp.norm((x - p) @ np.linalg.inv(1.5 * M)) <= 1]),
    }[name]


def solved(objective, constraints):
    return cp.Problem(cp.Minimize(objective), constraints).solve(cp.CLARABEL)


OTHERS = [
    "plane",
    "line",
    "halfspace",
    "box",
    "cone",
    "polyhedron",
    "many",
    "ball",
    "round-cone",
    "ellipsoid",
]


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("name", OTHERS)
def test_gaps_and_intersections_agree_with_cvxpy(name, n):
    random, seen = np.random.default_rng(n), set()
    for trial in range(40):
        if trial >= 5 and len(seen) == 2:
            break
        axes = 1.5 * random.normal(size=(n, n))
        table, holds = other_set(name, random, n)
        fixed = fixed_set(problem(ellipsoid([0] * n, axes), table))
        x, y = cp.Variable(n), cp.Variable(n)
        inside = [cp.norm(x @ np.linalg.inv(axes)) <= 1]
        apart = solved(cp.norm(x - y), inside + holds(y))
        seen.add(type(fixed))
        assert not fixed.doubts
        if apart > 1e-6:
            assert np.linalg.norm(fixed.gap) == pytest.approx(apart, abs=1e-6)
            assert fixed.gap == pytest.approx(x.value - y.value, abs=1e-3)
            continue
        points = 5 * random.normal(size=(3, n))
        for w, found in zip(points, fixed.project(points), strict=True):
            assert np.linalg.norm(w - found) == pytest.approx(
                solved(cp.norm(x - w), inside + holds(x)), abs=1e-6
            )
            assert found == pytest.approx(x.value, abs=2e-3)
    assert seen == {FixedSet, NoFixedSet}


AXES = np.array([[3, 1, 0], [-0.3, 0.9, 0.5], [0.2, 0, 1]])
NORMAL = np.array([2, -1, 2]) / 3
TOP = (AXES @ NORMAL / np.linalg.norm(AXES @ NORMAL)) @ AXES  # the point furthest along the normal
ALONG = np.array([1, 2, 0]) / 5**0.5


@pytest.mark.parametrize("gap", [0, 1e-6, 2])
@pytest.mark.parametrize(
    "other",
    [
        lambda at: {"kind": "subspace", "normals": [NORMAL], "point": at},
        lambda at: {"kind": "halfspace", "normal": -NORMAL, "offset": -NORMAL @ at},
        lambda at: {"kind": "ball", "center": at + 2 * NORMAL, "radius": 2},
        lambda at: ellipsoid(at + TOP, AXES),
        lambda at: {"kind": "round-cone", "axis": NORMAL, "half_angle": 40, "apex": at},
        lambda at: {"kind": "round-cone", "axis": NORMAL + ALONG, "half_angle": 45, "apex": at - 2 * ALONG},
    ],
)
def test_sets_that_touch_or_just_miss(other, gap):
    fixed = fixed_set(problem(ellipsoid([0, 0, 0], AXES), other(TOP + gap * NORMAL)))
    assert not fixed.doubts
    if gap:
        assert fixed.gap == pytest.approx(-gap * NORMAL, abs=1e-11)
    else:
        assert (fixed.primal.rank, fixed.dual.rank) == (0, 1)
        assert fixed.project(TOP + NORMAL) == pytest.approx(TOP + NORMAL, abs=1e-10)


def S(f, g):
    return quick_bounds(problem(f, g)).constants["S_primal"]


def test_moduli_from_the_angle_of_crossing():
    # y = 0.8 cuts x²/4 + y² = 1 at x = 1.2, where the normal is along (0.3, 0.8).
    flat, expected = ellipsoid([0, 0], [[2, 0], [0, 1]]), np.hypot(0.3, 0.8) / 0.3
    found = S({"kind": "subspace", "span": [[1, 0]], "point": [0, 0.8]}, flat)
    assert (found.value, found.status) == (pytest.approx(expected), "exact")
    assert S({"kind": "subspace", "span": [[1, 0]], "point": [0, 1]}, flat).value == np.inf
    # In space the plane is flattest against the end of the longest axis.
    solid = ellipsoid([0, 0, 0], np.diag([2, 1.5, 1]))
    found = S({"kind": "subspace", "normals": [[0, 0, 1]], "point": [0, 0, 0.8]}, solid)
    assert (found.value, found.status) == (pytest.approx(expected, rel=1e-6), "estimate")
    # Its mirror image in that plane crosses at twice the angle.
    found = S(solid, ellipsoid([0, 0, 1.6], np.diag([2, 1.5, 1])))
    assert (found.value, found.status) == (pytest.approx(0.73 / 0.48, rel=1e-5), "estimate")


@pytest.mark.parametrize("margin", [1.001, 0.999])
def test_the_modulus_is_zero_just_for_a_subset(margin):
    inner = ellipsoid([0, 0, 0], np.diag([2, 1.5, 1]))
    # The tangents from (0, 0, −2) to x²/4 + z² = 1 make the angle atan(2/√3) with the axis.
    angle = np.degrees(np.arctan(2 / 3**0.5))
    pairs = [
        (inner, {"kind": "ball", "center": [0, 0, 0], "radius": 2 * margin}),
        ({"kind": "ball", "center": [0, 0, 0], "radius": 1 / margin}, inner),
        (inner, ellipsoid([1, 0, 0], np.diag([3 * margin, 9, 9]))),
        (inner, {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": angle * margin, "apex": [0, 0, -2]}),
    ]
    assert [S(*pair).value >= 1 for pair in pairs] == [margin < 1] * 4


@pytest.mark.parametrize(
    ("table", "value"),
    [
        ({"kind": "quadratic", "c": [1, -2, 1]}, lambda x: np.array([1, -2, 1]) @ x),
        ({"kind": "l1", "center": [4, -3, 0.2]}, lambda x: cp.norm1(x - np.array([4, -3, 0.2]))),
        (
            {"kind": "least-squares", "A": AXES, "b": [20, 0, 5]},
            lambda x: cp.sum_squares(AXES @ x - [20, 0, 5]),
        ),
        ({"kind": "max-affine", "A": AXES, "b": [1, 0, 0]}, lambda x: cp.max(AXES @ x + np.array([1, 0, 0]))),
    ],
)
def test_functions_on_it(table, value):
    fixed, x = fixed_set(problem(table, ellipsoid([0, 0, 0], AXES))), cp.Variable(3)
    solved(value(x), [cp.norm(x @ np.linalg.inv(AXES)) <= 1])
    assert not fixed.doubts
    assert fixed.x == pytest.approx(x.value, abs=1e-3)


@pytest.mark.parametrize("width", [1e-2, 1e-3, 1e-5])
def test_a_linear_function_on_a_thin_one(width):
    axes, c = np.diag([3, 2, width]) @ turn(np.random.default_rng(0), 3), np.array([1.0, -2, 1])
    fixed = fixed_set(problem({"kind": "quadratic", "c": c}, ellipsoid([1, 1, 1], axes)))
    assert not fixed.doubts
    assert fixed.x == pytest.approx(1 - (axes @ c) @ axes / np.linalg.norm(axes @ c), abs=1e-11)
    assert fixed.u == pytest.approx(c, abs=1e-11)
