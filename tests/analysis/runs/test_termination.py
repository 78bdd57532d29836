"""Termination and identification against rational arithmetic."""

import maths_twins as twins
import mpmath
import numpy as np
import pytest
from maths_scenes import moved, run_of

import drviz
from drviz.analysis.runs.supports import supports
from drviz.analysis.runs.termination import landed

ORTHANT = {"kind": "orthant"}


@pytest.mark.parametrize("seed", range(50))
def test_a_subspace_and_the_orthant(seed):
    random, steps = np.random.default_rng(seed), 80
    n = 2 + seed % 6
    span = random.integers(-3, 4, (random.integers(1, n), n)).tolist()
    start = random.integers(1 if seed % 2 else -6, 9, n).tolist()
    run = run_of({"start": start, "f": {"kind": "subspace", "span": span}, "g": ORTHANT}, steps)
    exact, true = twins.exact_orthant_run(span, start, steps + 1), twins.maximum_support(span)
    fixed = [k for k in range(steps + 1) if all(exact[k][0] == exact[k + 1][0])]
    right = [all(np.where(true, 2 * x > w, 2 * x < w)) for w, x in exact[:-1]]
    assert run.terminated_at == min(fixed, default=None)
    assert np.array_equal(supports(run).true > 0, true)
    assert supports(run).identified_at == next((k for k in range(steps + 1) if all(right[k:])), None)


@pytest.mark.parametrize("primal", [0, 120, 200])
def test_planted_supports_in_200_dimensions(primal):
    random, true = np.random.default_rng(primal), np.arange(200) < primal
    positive, span = random.uniform(0.5, 2, 200), random.normal(size=(90, 200))
    span[0], u = positive * true, positive * ~true
    f = {"kind": "subspace", "span": span - np.outer(span @ u, u) / (u @ u or 1)}
    assert np.array_equal(supports(run_of({"start": np.ones(200), "f": f, "g": ORTHANT}, 1)).true > 0, true)


@pytest.mark.parametrize(("lower", "ends"), [(-np.inf, False), (0, True)])
def test_an_error_that_fades_during_a_long_walk_still_counts(lower, ends):
    """The first coordinate shrinks by ¾ for ever, unless a wall stops it; the second walks, and lands."""
    f = {"kind": "quadratic", "Q": [[1 / 3, 0], [0, 0]], "c": [0, 1]}
    g = {"kind": "box", "lower": [lower, 0], "upper": [np.inf, np.inf]}
    run = run_of({"start": [0 if ends else 1, 150], "f": f, "g": g}, 200)
    assert run.terminated_at == (149 if ends else None)
    assert run.residual[-1] <= 1e-13


@pytest.mark.parametrize("slope", [4 / 3, 100, 10**7])
def test_lines_that_are_not_at_right_angles_only_fade(slope):
    f, g = ({"kind": "subspace", "span": [row]} for row in ([1, 0], [1, slope]))
    run = run_of({"start": [2, 1], "f": f, "g": g}, 200)
    assert run.terminated_at is None and run.faded_at is not None


def test_a_short_last_step_into_a_disc_counts_far_from_the_origin():
    f = {"kind": "halfspace", "normal": [1, -1], "offset": -2}
    source = {"start": [0, 5], "f": f, "g": {"kind": "ball", "center": [-1, -1], "radius": 2}}
    for shift in (0, 1e3):
        assert drviz.report(moved(source, shift=shift), 9)["terminated_at"] == 5


def _round_run(normal, angle, start, steps):
    """A plane and the round cone about the z-axis, in 60 digits. Gives the first step that moves by 0."""
    with mpmath.workdps(60):
        normal, w = mpmath.matrix(normal), mpmath.matrix(start)
        cos, sin = mpmath.cos(mpmath.radians(angle)), mpmath.sin(mpmath.radians(angle))
        for k in range(steps):
            x = w - normal * (mpmath.fdot(normal, w) / mpmath.fdot(normal, normal))
            y = r = 2 * x - w
            if cos * (side := mpmath.hypot(r[0], r[1])) > sin * r[2]:
                ray = mpmath.matrix([sin * r[0] / side, sin * r[1] / side, cos])
                y = ray * max(mpmath.fdot(ray, r), 0)
            if mpmath.norm(y - x) < 1e-55:
                return k
            w += y - x
    return None


@pytest.mark.parametrize("short", [1e-3, 1e-6, 1e-9])
def test_a_short_last_step_into_a_round_cone_is_a_termination(short):
    """The start is chosen so that the last step has about this length."""
    normal, cone = [0.971, 0, -0.24], {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 29}
    scene = {"start": [2.1, -4.5, -0.3], "f": {"kind": "subspace", "normals": [normal]}, "g": cone}
    assert run_of(scene, 9).terminated_at == _round_run(normal, 29, scene["start"], 9) == 6
    start = (np.array([0.24, 0, 0.971]) + short * np.array(normal)).tolist()
    assert run_of({**scene, "start": start}, 9).terminated_at == _round_run(normal, 29, start, 9) == 1


@pytest.mark.parametrize("aside", [1e-2, 1e-3, 1e-4, 1e-5])
def test_superlinear_convergence_on_a_circle_is_no_landing(aside):
    """A line through the centre crosses at a right angle: the error vanishes fast, but is never removed."""
    disc, axis = {"kind": "ball", "center": [0, 0], "radius": 1}, {"kind": "subspace", "span": [[1, 0]]}
    circle = run_of({"start": [1, aside], "f": {**disc, "kind": "sphere"}, "g": axis}, 9)
    assert not landed(circle.residual, circle.floor).any()
