"""The iteration, its equivalent forms, and the maps over many starts."""

import numpy as np
import pytest
from maths_scenes import FUNCTIONS, POLYHEDRA, ROUND, constrained, run_of, scene
from numpy.testing import assert_allclose

import drviz
from drviz.analysis.runs import start_maps
from drviz.analysis.runs.comparison import admm_check
from drviz.analysis.runs.measured_run import record
from drviz.analysis.runs.supports import supports
from drviz.methods import batch

Q, C, CENTER = np.array([[2.0, 1], [1, 3]]), np.array([1.0, -2]), np.array([1.0, -1])

# Each term with the prox of its conjugate, worked out by hand.
CONJUGATES = [
    ({"kind": "quadratic", "Q": Q, "c": C}, lambda w: np.linalg.solve(Q + np.eye(2), Q @ w + C)),
    ({"kind": "l1", "weight": 2, "center": CENTER}, lambda w: np.clip(w - CENTER, -2, 2)),
    ({"kind": "huber", "delta": 0.5, "weight": 3}, lambda w: np.clip(0.75 * w, -1.5, 1.5)),
    ({"kind": "orthant"}, lambda w: np.minimum(w, 0)),
    ({"kind": "ball", "center": [0, 0], "radius": 1}, lambda w: w * max(1 - 1 / (np.hypot(*w) or 1), 0)),
    ({"kind": "hinge", "A": np.eye(2), "b": C}, lambda w: np.clip(w + C, 0, 1)),
]


@pytest.mark.parametrize(("f", "f_star"), CONJUGATES)
def test_the_dual_problem_has_the_same_iterates(f, f_star):
    for g, g_star in CONJUGATES:
        source = {"start": [4, -3], "f": f, "g": g}
        primal, dual = (drviz.run({**source, "method": {"dual": flag}}, 12) for flag in (False, True))
        w = np.array([4.0, -3])
        for k in range(12):
            u = f_star(w)
            v = -g_star(w - 2 * u)
            w = w + v - u
            assert_allclose([primal.w[k + 1], dual.w[k + 1], dual.x[k], dual.y[k]], [w, w, u, v], atol=1e-11)


@pytest.mark.parametrize("seed", range(40))
def test_admm_is_algorithm_2(seed):
    source = constrained(seed, (*POLYHEDRA, "least-squares", "l1", "huber", "hinge"))
    loaded = drviz.load(source)
    run = record(loaded, 6)
    assert admm_check(loaded, run).difference.max() <= 1e-9
    (x, y), (A, B, b) = run.variables, source["constraint"].values()
    assert_allclose(np.diff(run.w, axis=0), (b - x @ np.transpose(A) - y @ np.transpose(B))[:-1], atol=1e-9)


def test_a_subproblem_with_many_minimisers_takes_the_shortest_and_one_with_none_is_refused():
    source = {"start": [4], "g": {"kind": "l1"}, "constraint": {"A": [[1, 1]], "B": [[-1]], "b": [0]}}
    assert_allclose(drviz.run({**source, "f": {"kind": "orthant"}}, 1).x, [[2, 2]])
    with pytest.raises(drviz.SceneError, match="no minimiser"):
        drviz.run({**source, "f": {"kind": "quadratic", "c": [1, 0]}})


@pytest.mark.parametrize("seed", range(20))
def test_blocks_and_batches_equal_plain_steps(seed):
    source = scene(seed, POLYHEDRA, POLYHEDRA + ROUND + FUNCTIONS, method=True)
    run = run_of(source, 70)
    w = run.w[0]
    for expected in run.w:
        assert_allclose(w, expected, atol=1e-9)
        w = w - run.relaxation * run.problem.displacement(w)
    # Enough work for the table of pieces, with starts on its walls.
    starts = np.random.default_rng(seed).integers(-8, 9, (5000, len(w))) / 2
    ends = batch.advance(run.problem, starts, 12, run.algorithm)
    assert_allclose(ends[:10], [drviz.run(source, 12, start).w[-1] for start in starts[:10]], atol=1e-9)


def test_maps_agree_with_single_runs():
    source = {"f": {"kind": "subspace", "span": [[1, 0, 0], [0, 1, -3]]}, "g": {"kind": "orthant"}}
    starts = np.random.default_rng(0).uniform(0.1, 3, (12, 3))
    runs = [run_of({**source, "start": start}, start_maps.MOST_STEPS) for start in starts]
    found = {kind: start_maps.evaluate(runs[0], kind, starts, 1e-6) for kind in start_maps.TITLES}
    assert_allclose(found["ratio"].numbers, [run.bound_ratios[0] for run in runs])
    assert found["steps"].numbers.tolist() == [(run.residual <= 1e-6).argmax() for run in runs]
    assert found["identification"].numbers.tolist() == [supports(run).identified_at for run in runs]
    assert_allclose(found["limit"].limits, [run.w[-1] for run in runs], atol=1e-9)
