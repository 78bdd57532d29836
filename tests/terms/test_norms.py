"""The kind "norm" and balls of other norms, against CVXPY, closed forms and long runs."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import drviz
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet, UnknownFixedSet
from drviz.figure.editing.reshaping import moved_rigidly
from drviz.methods.built_in import METHODS
from drviz.scene.building import problem_of
from drviz.scene.reading.loading import from_text
from drviz.scene.writing.saving import to_text
from drviz.terms.abilities import values_at_prox
from drviz.terms.registry import KINDS
from tests.support import maths_twins as twins
from tests.support.maths_scenes import FUNCTIONS, POLYHEDRA, ROUND, term

EVERY_P = pytest.mark.parametrize("p", [1, 2, np.inf])
BOTH_KINDS = pytest.mark.parametrize("kind", ["norm", "ball"])
LINE = {"kind": "subspace", "normals": [[1, 2]], "point": [5, 0]}


def table(kind, p, center, amount=1.0):
    return {"kind": kind, "p": p, "center": center, "weight" if kind == "norm" else "radius": amount}


def built(spec):
    numbers = {key: value for key, value in spec.items() if key != "kind"}
    return KINDS[spec["kind"]].build(len(spec["center"]), **numbers)


def fixed_of(f, g, **more):
    return fixed_set(problem_of(drviz.load({"f": f, "g": g, "start": [1, 1], **more})))


@BOTH_KINDS
@EVERY_P
@pytest.mark.parametrize("n", [1, 2, 3, 4, 7])
def test_a_prox_agrees_with_cvxpy(kind, p, n):
    random = np.random.default_rng(n)
    spec = table(kind, p, random.normal(size=n), 2.0)
    away = np.vstack([random.normal(size=(2, n)) * [[3], [0.1]], random.integers(-2, 3, n), np.full(n, 3)])
    points = spec["center"] + away
    expected = [twins.prox(spec, w, 0.7) for w in points]
    assert_allclose(built(spec).scaled(0.7).prox(points), expected, atol=1e-4)


@pytest.mark.parametrize("scale", [1e-90, 1e-9, 1, 1e9, 1e90])
@pytest.mark.parametrize("n", [3, 6])
@pytest.mark.parametrize(
    ("kind", "p", "w", "x"),
    [
        ("ball", 1, [3, -3, 1], [1, -1, 0]),
        ("ball", 1, [3, 1, -1], [2, 0, 0]),
        ("ball", 1, [1, -1, 0], [1, -1, 0]),
        ("ball", np.inf, [3, -2, 1], [2, -2, 1]),
        ("norm", 1, [3, -2, 1], [1, 0, 0]),
        ("norm", 2, [3, -4, 0], [1.8, -2.4, 0]),
        ("norm", 2, [0, 2, 0], [0, 0, 0]),
        ("norm", 2, [0, 0, 0], [0, 0, 0]),
        ("norm", np.inf, [3, -3, 1], [2, -2, 1]),
        ("norm", np.inf, [3, 1, -1], [1, 1, -1]),
        ("norm", np.inf, [1, -1, 0], [0, 0, 0]),
    ],
)
def test_ties_at_any_scale(kind, p, w, x, n, scale):
    center = np.arange(n) - 1.0
    w, x = (center + np.pad(each, (0, n - 3)) for each in (w, x))
    found = built(table(kind, p, scale * center, 2 * scale)).prox(scale * w)
    assert_allclose(found / scale, x, atol=1e-13)


def test_a_far_point_does_not_swamp_the_radius():
    found = built(table("ball", 1, np.zeros(5))).prox(np.array([1e30, -1e30, 1e29, 1, 0]))
    assert found.tolist() == [0.5, -0.5, 0, 0, 0]


@pytest.mark.parametrize(("kind", "p"), [("ball", 1), ("norm", np.inf)])
def test_a_piece_holds_its_point_and_gives_the_prox(kind, p):
    random = np.random.default_rng(0)
    shape = built(table(kind, p, random.normal(size=5), 3.0))
    for w in shape.center + random.normal(size=(20, 5)):
        piece, near = shape.discover(w), w + 0.3 * random.normal(size=(200, 5))
        near = near[(near @ piece.C.T <= piece.d).all(axis=1)]
        assert np.all(piece.C @ w <= piece.d + 1e-12) and len(near)
        assert_allclose(piece(near), shape.prox(near), atol=1e-12)


@BOTH_KINDS
@EVERY_P
def test_a_thousand_dimensions(kind, p):
    ones = np.ones(1000)
    reach = {1: 1e-3, 2: 1000**-0.5, np.inf: 1.0}  # the entries of the unit ball's point along `ones`
    expected = reach[p] if kind == "ball" else 5 - reach[{1: np.inf, 2: 2, np.inf: 1}[p]]
    assert_allclose(built(table(kind, p, 0 * ones)).prox(5 * ones), expected * ones, rtol=1e-13)


def test_the_gap_of_a_diamond_in_a_thousand_dimensions():
    normal = np.linspace(1, 2, 1000)
    plane = {"kind": "subspace", "normals": [normal], "point": np.ones(1000)}
    fixed = fixed_of(table("ball", 1, 0 * normal), plane, start=normal)
    assert_allclose(fixed.gap, (2 - normal.sum()) * normal / (normal @ normal))


@pytest.mark.parametrize(("kind", "p"), [("ball", 1), ("norm", np.inf)])
def test_a_search_that_would_take_minutes_is_declined(kind, p):
    ones = np.ones(101)
    plane = {"kind": "subspace", "normals": [ones]}
    assert "beyond 100 dimensions" in fixed_of(table(kind, p, 0 * ones), plane, start=ones).reason


def assert_right_fixed_set(source):
    """W̄ gives the least value, its points are fixed, and it holds the limits of runs from all around."""
    scene = drviz.load(source)
    problem, random = problem_of(scene), np.random.default_rng(0)
    fixed, around = fixed_set(problem), 4 * random.normal(size=(6, scene.dimension))
    if isinstance(fixed, UnknownFixedSet):
        assert "levels off" in fixed.reason
        return
    assert not fixed.doubts
    w = around
    for _ in range(300):
        w = w - problem.displacement(w)
    if isinstance(fixed, NoFixedSet):
        assert_allclose(problem.displacement(w), fixed.gap + 0 * w, atol=0.03)
        return
    assert_allclose(problem.displacement(fixed.project(around)), 0, atol=1e-9)
    assert np.all(fixed.distance(w[np.abs(problem.displacement(w)).max(axis=1) < 1e-13]) < 1e-6)
    value = values_at_prox(problem.f, fixed.x + fixed.u) + values_at_prox(problem.g, fixed.x - fixed.u)
    assert value / scene.step == pytest.approx(twins.optimum(source), abs=1e-6)


@pytest.mark.sample(7)
@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize(("kind", "p"), [("norm", 2), ("norm", np.inf), ("ball", 1)])
@pytest.mark.parametrize("other", [*POLYHEDRA, *ROUND, *FUNCTIONS, "norm"])
def test_fixed_sets(kind, p, other):
    for seed in range(12 if p == 2 else 4):
        random = np.random.default_rng([seed, *other.encode()])
        n = 5 if seed % 4 == 3 and other != "round-cone" else 2 + seed % 2
        f, g = (table(kind, p, random.integers(-2, 3, n), random.choice([0.5, 1, 2])) for _ in "fg")
        g = table("norm", 2, g["center"]) if other == "norm" else term(random, other, n)
        f, g = (f, g) if random.random() < 0.5 else (g, f)
        assert_right_fixed_set({"f": f, "g": g, "start": np.ones(n), "method": {"step": 1 + seed % 3}})


@pytest.mark.parametrize("scale", [1e-60, 1e-6, 1, 1e6, 1e60])
def test_fixed_sets_of_the_euclidean_norm_in_closed_form(scale):
    def assert_projects(g, w, expected):
        fixed = fixed_of(table("norm", 2, [0, 0], scale), g)
        assert isinstance(fixed, FixedSet) and not fixed.doubts
        assert_allclose(fixed.project(scale * np.array(w, dtype=float)) / scale, expected, atol=1e-12)

    # Every point between two centres is a minimiser, and u is the unit vector from one to the other.
    assert_projects(
        table("norm", 2, [4 * scale, 0], scale), [[9, 1], [2, 1], [-9, 1]], [[5, 0], [2, 0], [1, 0]]
    )
    # At the corner of an orthant, the dual solutions are a quarter of a disc.
    assert_projects({"kind": "orthant"}, [[3, 4], [0.1, -4], [-1, -1]], [[0.6, 0.8], [0.1, 0], [0, 0]])
    # x is the soft threshold (2.4, 3.2) of (3, 4).
    assert_projects({"kind": "quadratic", "Q": np.eye(2), "c": [-3 * scale, -4 * scale]}, [0, 0], [3, 4])


def test_a_minimum_that_is_not_attained_is_not_claimed():
    tilted = {"kind": "quadratic", "Q": [[0, 0], [0, 1]], "c": [1, -3]}
    assert isinstance(fixed_of({"kind": "norm"}, tilted), UnknownFixedSet)


@pytest.mark.parametrize("n", [2, 3])
def test_constants_are_those_of_the_same_polyhedra(n):
    axes = np.vstack([np.eye(n), -np.eye(n)])
    plane = {"kind": "subspace", "normals": [[1, 2, 4][:n]], "point": np.eye(n)[-1]}
    for ours, same in (
        (table("ball", 1, np.zeros(n)), {"kind": "polyhedron", "vertices": axes}),
        (table("norm", np.inf, np.zeros(n)), {"kind": "max-affine", "A": axes, "b": np.zeros(2 * n)}),
    ):
        found, expected = (drviz.report({"f": f, "g": plane, "start": np.ones(n)}) for f in (ours, same))
        assert found["constants"]["H_tight"]["status"] == "exact"
        assert found["constants"] == {
            name: pytest.approx(each) for name, each in expected["constants"].items()
        }


@BOTH_KINDS
@EVERY_P
def test_saving_the_dual_problem_and_constraints(kind, p):
    source = {"f": table(kind, p, [3, 1], 1.5), "g": LINE, "start": [-2, 3], "method": {"step": 0.5}}
    scene = drviz.load(source)
    w = drviz.run(scene).w
    assert np.array_equal(drviz.run(from_text(to_text(scene))).w, w)
    assert_allclose(drviz.run(replace(scene, dual=True)).w, w, atol=1e-12)
    turned, sheared = (
        source | {"constraint": {"A": A, "B": [[-1, 0], [0, -1]], "b": [1, -2]}}
        for A in ([[1, 2], [-2, 1]], [[1, 2], [0, 1]])
    )
    assert_right_fixed_set(turned)
    if p == 2:
        with pytest.raises(drviz.SceneError, match="multiple of an orthogonal"):
            drviz.run(sheared)
    else:
        assert_right_fixed_set(sheared)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("n", [2, 6])
def test_every_method_takes_a_diamond(name, n):
    def run(f):
        plane = {"kind": "subspace", "normals": [np.arange(n) + 1], "point": np.eye(n)[0]}
        return drviz.run({"f": f, "g": plane, "start": 3 * np.cos(np.arange(n)), "method": {"name": name}}, 9)

    hull = {"kind": "polyhedron", "vertices": np.vstack([np.eye(n), -np.eye(n)])}
    assert_allclose(run(table("ball", 1, np.zeros(n))).w, run(hull).w, atol=1e-9)


@BOTH_KINDS
@pytest.mark.parametrize(("p", "cause"), [(3, "no exact prox"), (0.5, "no norm"), ("-inf", "no norm")])
def test_other_values_of_p_are_refused(kind, p, cause):
    with pytest.raises(drviz.SceneError, match=f"f.p: expected 1, 2 or inf, found {p}: .*{cause}"):
        drviz.run({"f": table(kind, p, [0, 0]), "g": LINE, "start": [1, 1]})


def test_a_sphere_has_no_p():
    with pytest.raises(drviz.SceneError, match=r"f\.p"):
        drviz.load({"f": table("sphere", 1, [0, 0]), "g": LINE, "start": [1, 1]})


def test_a_moved_ball_gains_no_p_and_a_turned_diamond_turns():
    turn = np.array([[0.6, -0.8], [0.8, 0.6]])
    plain = {"kind": "ball", "center": [0, 0], "radius": 1}
    scene = drviz.load({"f": plain, "g": plain | {"p": 1}, "start": [1, 1]})
    f, g = (moved_rigidly(spec, 2, np.ones(2), turn) for spec in scene.specs)
    assert set(f.values) == {"center", "radius"}
    assert_allclose(KINDS[g.kind].term(g, 2).prox(1 + 9 * turn[:, 0]), 1 + turn[:, 0])
