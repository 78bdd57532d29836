"""W̄, the gap, and what happens at the edge of floating point."""

import maths_twins as twins
import numpy as np
import pytest
from maths_scenes import FUNCTIONS, POLYHEDRA, ROUND, constrained, moved, run_of, scene
from numpy.testing import assert_allclose

import drviz
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.objective import objective
from drviz.analysis.words.report import as_text
from drviz.core.arrays import lengths
from drviz.methods import batch

FAMILIES = {
    "polyhedra": lambda seed: scene(seed, POLYHEDRA, POLYHEDRA, (1, 2, 3, 4)),
    "round": lambda seed: scene(seed, ROUND, POLYHEDRA + ROUND),
    "functions": lambda seed: scene(seed, FUNCTIONS, POLYHEDRA + FUNCTIONS, (1, 2, 3), method=True),
    "functions on round sets": lambda seed: scene(seed, FUNCTIONS, ROUND, method=True),
    "constrained": lambda seed: constrained(seed, (*POLYHEDRA, "least-squares", "l1", "huber", "hinge")),
}


def optimum(run):
    return objective(run).optimum


def check_against_long_runs(run):
    problem, fixed = run.problem, run.fixed
    assert not fixed.doubts
    starts = 4 * np.random.default_rng(0).normal(size=(10, problem.dimension))
    ends = batch.advance(problem, starts, 150)
    moves = problem.displacement(ends)
    if not isinstance(fixed, FixedSet):  # the gap is the shortest vector in the closed range of I − F
        assert np.all(moves @ fixed.gap >= fixed.gap @ fixed.gap - 1e-8)
        assert lengths(moves - fixed.gap).min() <= 0.1
        return
    assert lengths(problem.displacement(fixed.project(starts))).max() <= 1e-8
    assert np.all(fixed.distance(ends)[lengths(moves) < 1e-12] <= 1e-6)
    assert np.diff(run.distance).max() <= 1e-8
    assert np.diff(lengths(run.w - fixed.project(starts[0]))).max() <= 1e-8  # Fejér


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(25))
def test_the_fixed_set_holds_every_limit_and_nothing_else(family, seed):
    source = FAMILIES[family](seed)
    run = run_of(source, 15)
    check_against_long_runs(run)
    if run.problem.piecewise:
        if isinstance(run.fixed, FixedSet):
            assert optimum(run) == pytest.approx(twins.optimum(source), abs=1e-6)
        else:
            assert twins.optimum(source) == (np.inf if run.fixed.infeasibility.any() else -np.inf)


@pytest.mark.parametrize("seed", range(16))
def test_a_turned_scaled_or_distant_scene_is_the_same_scene(seed):
    source = scene(seed, POLYHEDRA, POLYHEDRA + ROUND)
    random, n = np.random.default_rng(seed), len(source["start"])
    turn, plain = np.linalg.qr(random.normal(size=(n, n)))[0], drviz.report(moved(source), 15)
    for scale, shift in ((1e-9, 0), (1e9, 0), (1, 1e3 * random.normal(size=n))):
        other = drviz.report(moved(source, scale, shift, turn), 15)
        assert (other["fixed_set"], other["terminated_at"]) == (plain["fixed_set"], plain["terminated_at"])
        assert_allclose(np.divide(other["gap"], scale), turn @ plain["gap"], atol=1e-8)
        assert_allclose(np.divide(other["distance"] or 0, scale), plain["distance"] or 0, atol=1e-7)
        for name in other["constants"].keys() & plain["constants"].keys():
            found, expected = (float(report["constants"][name]["value"]) for report in (other, plain))
            assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("angle", [1e-3, 1e-5, 1e-7, 1e-8])
def test_nearly_parallel_walls_meet_far_away(angle):
    f = {"kind": "halfspace", "normal": [0, 1], "offset": 0}
    g = {"kind": "halfspace", "normal": [angle, -1], "offset": -1}
    report = drviz.report({"start": [0, 0], "f": f, "g": g}, 1)
    assert report["distance"][0] == pytest.approx(1 / angle)
    assert report["constants"]["S_primal"]["value"] == pytest.approx(np.hypot(1, 1 / angle))


@pytest.mark.parametrize(("gap", "expected"), [(1e-8, "apart"), (1e-11, "doubt"), (0, 1), (-1e-11, "doubt")])
def test_nearly_touching_is_decided_or_admitted(gap, expected):
    f = {"kind": "subspace", "span": [[1, 0]], "point": [0, 1 + gap]}
    report = drviz.report({"start": [3, 2], "f": f, "g": {"kind": "ball", "center": [0, 0], "radius": 1}}, 1)
    if expected == "doubt":
        assert report["fixed_set"]["certain"] is False
        assert {constant["status"] for constant in report["constants"].values()} == {"estimate"}
    else:
        assert report["fixed_set"] == ({"empty": True} if gap else {"empty": False, "dimension": expected})


def test_a_set_that_is_nearly_flat_keeps_its_thickness():
    f = {"kind": "polyhedron", "vertices": [[0, 0], [1, 0], [0.5, 1e-11]]}
    report = drviz.report({"start": [3, 2], "f": f, "g": {"kind": "orthant", "corner": [-1, -1]}}, 0)
    assert report["fixed_set"] == {"empty": False, "dimension": 2}
    assert report["distance"] == [pytest.approx(8**0.5)]


def test_a_free_minimiser_that_only_touches_a_ball_has_multipliers():
    g = {"kind": "ball", "center": [0, 1], "radius": 1}
    fixed = run_of({"start": [3, 2], "f": {"kind": "l1"}, "g": g}).fixed
    assert_allclose(fixed.project(np.array([[1.0, 5], [1, -5]])), [[0, 1], [0, 0]], atol=1e-12)


@pytest.mark.parametrize(
    ("f", "g", "step"),
    [
        ({"kind": "orthant", "corner": [-1, 0]}, {"kind": "huber", "delta": 1}, 3),
        ({"kind": "max-affine", "A": [[1, -1]], "b": [1]}, {"kind": "cone", "rays": [[-2, -2]]}, 3),
    ],
)
def test_round_off_at_the_origin_raises_no_doubt(f, g, step):
    check_against_long_runs(run_of({"start": [3, 2], "f": f, "g": g, "method": {"step": step}}))


@pytest.mark.parametrize("n", [12, 40])
@pytest.mark.parametrize("name", ["lasso", "svm", "sparse svm", "basis pursuit", "minimax"])
def test_problems_in_many_dimensions(name, n):
    random = np.random.default_rng(n)
    A, b = random.normal(size=(2 * n, n)), random.normal(size=2 * n)
    hinge, wide = {"kind": "hinge", "A": A + 0.3, "b": np.ones(2 * n)}, n // 2
    f, g = {
        "lasso": ({"kind": "least-squares", "A": A[:wide], "b": b[:wide]}, {"kind": "l1"}),
        "svm": ({"kind": "quadratic", "Q": np.eye(n), "c": np.zeros(n)}, hinge),
        "sparse svm": ({"kind": "l1"}, hinge),
        "basis pursuit": ({"kind": "subspace", "normals": A[:wide], "point": A[-1]}, {"kind": "l1"}),
        "minimax": ({"kind": "max-affine", "A": A, "b": b}, {"kind": "ball", "center": A[0], "radius": 1}),
    }[name]
    source = {"start": b[:n], "f": f, "g": g}
    assert "certain" not in drviz.report(source, 5)["fixed_set"]
    assert optimum(run_of(source, 5)) == pytest.approx(twins.optimum(source), abs=1e-6)


@pytest.mark.parametrize("step", [1e-4, 1e4])
@pytest.mark.parametrize("seed", range(6))
def test_the_minimiser_on_a_round_set_does_not_depend_on_the_step(seed, step):
    source = scene(seed, ("l1", "huber", "max-affine"), ROUND, (3,))
    run, expected = run_of({**source, "method": {"step": step}}, 1), twins.optimum(source)
    assert not run.fixed.doubts
    assert optimum(run) == (None if expected == -np.inf else pytest.approx(expected, abs=1e-6))


def test_a_far_start_leaves_no_round_off_behind():
    g = {"kind": "max-affine", "A": [[-2, -1, 2]], "b": [-1]}
    run = run_of({"start": [-4e8 / 3, -2e8 / 7, 0], "f": g, "g": {"kind": "l1", "weight": 3}}, 1)
    assert_allclose(run.problem.f.prox(np.zeros(3)), [2, 1, -2], atol=1e-13)


def test_hinge_rows_of_very_different_lengths():
    f = {"kind": "hinge", "A": [[1, 0], [0, 1e-4]], "b": [0, 1e-4]}
    constants = drviz.report({"start": [1, 2], "f": f, "g": {"kind": "orthant"}}, 1)["constants"]
    assert constants["H_pieces"] == {"value": pytest.approx(19999), "status": "exact"}


@pytest.mark.parametrize("small", [1e-6, 1e-11])
def test_a_matrix_that_nearly_loses_rank_is_settled_or_admitted_to(small):
    A, g = [[1, 1], [1, 1 + small]], {"kind": "quadratic", "Q": np.eye(2), "c": [1, 2]}
    fit = {"f": {"kind": "least-squares", "A": A, "b": [0, 1]}, "g": {"kind": "quadratic"}}
    linked = {"f": {"kind": "l1"}, "g": g, "constraint": {"A": A, "B": -np.eye(2), "b": [1, 1]}}
    fitted = run_of({"start": [1, 2], **fit}, 2).fixed
    if small > 1e-10:
        assert (fitted.doubts, fitted.rank) == (frozenset(), 0)
        assert_allclose(fitted.x, [-1 / small, 1 / small])
    else:
        assert fitted.doubts
    fixed = run_of({"start": [1, 2], **linked}, 2).fixed
    column = np.array([1, 1 + small])  # only the second variable is used
    assert_allclose(fixed.x, -small * column / (column @ column), rtol=1e-4)
    assert bool(fixed.doubts) == (small < 1e-10)


def test_degenerate_points_in_many_dimensions_need_no_hull():
    random, n = np.random.default_rng(0), 12
    norm = {"kind": "max-affine", "A": np.vstack([np.eye(n), -np.eye(n)]), "b": np.zeros(2 * n)}
    cone = {"kind": "cone", "normals": random.normal(size=(2 * n, n)) - 1}
    for f, g, rank in (
        ({"kind": "quadratic", "Q": np.eye(n)}, norm, 0),
        ({"kind": "subspace", "span": np.ones((1, n))}, cone, 1),
    ):
        loaded = drviz.load({"start": random.normal(size=n), "f": f, "g": g})
        assert drviz.report(loaded, 3)["fixed_set"] == {"empty": False, "dimension": rank}
        assert "fails" not in as_text(loaded, run_of(loaded, 3))


def test_a_minimiser_at_the_end_of_a_long_gentle_slope_of_a_round_cone():
    g = {"kind": "round-cone", "axis": [2, -2, -2], "half_angle": 20, "apex": [2, -1, 1]}
    source = {"start": [0, 0, 0], "f": {"kind": "l1", "center": [-1, -1, -2]}, "g": g}
    run = run_of(source, 1)
    assert not run.fixed.doubts
    assert optimum(run) == pytest.approx(twins.optimum(source))


def test_a_matrix_that_nearly_flattens_a_set_does_not_flatten_it():
    f, link = {"kind": "subspace", "span": [[1, -1 + 1e-8]]}, {"A": [[1, 1]], "B": [[1]], "b": [1]}
    run = run_of({"start": [2], "f": f, "g": {"kind": "orthant"}, "constraint": link}, 1)
    assert (run.fixed.doubts, run.fixed.rank) == (frozenset(), 1)  # W̄ is the half-line up to 1
    assert_allclose(run.distance, [1, 0])


def test_a_gap_just_above_the_tolerance_is_known():
    first = {"kind": "polyhedron", "vertices": [[0, 0], [4, 1], [1, 3]]}
    second = {"kind": "polyhedron", "vertices": [[4 + 2.0**-30, 1], [6, 4], [5, -1]]}
    report = drviz.report({"start": [1, 1], "f": first, "g": second})
    assert (report["fixed_set"], report["constants"]) == ({"empty": True}, {})
    assert_allclose(report["gap"], [-(2.0**-30), 0], atol=1e-20)
