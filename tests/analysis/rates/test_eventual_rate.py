"""The eventual rate against closed forms, and against long runs in 2,000 digits."""

import os
from decimal import Decimal, localcontext

import exact_twins
import numpy as np
import pytest
from maths_scenes import run_of

import drviz
from drviz.analysis.words.sentences import ending

SEEDS = range(int(os.environ.get("DRVIZ_SEEDS", 12)))
exact = exact_twins.exact
long = np.vectorize(lambda x: Decimal(x.numerator) / x.denominator, otypes=[object])


def line(*direction):
    return {"kind": "subspace", "span": [direction]}


def rate_of(f, g, start, steps=40, **method):
    return drviz.report({"start": start, "f": f, "g": g, "method": method}, steps)["rate"]


def exactly(value):
    return {"value": pytest.approx(value, rel=1e-9), "status": "exact"}


@pytest.mark.parametrize("relaxation", [0.5, 1, 1.7])
@pytest.mark.parametrize("angle", [1e-4, 0.3, 1.5])
def test_two_lines(angle, relaxation):
    found = rate_of(line(1, 0), line(np.cos(angle), np.sin(angle)), [2, 1], relaxation=relaxation)
    assert found == exactly(np.sqrt(1 - relaxation * (2 - relaxation) * np.sin(angle) ** 2))


def test_alternating_projections_and_a_mode_that_the_start_does_not_excite():
    assert rate_of(line(1, 0), line(4, 3), [2, 1], name="alternating") == exactly(16 / 25)
    bowl, zero = {"kind": "quadratic", "Q": [[10, 0], [0, 1]]}, {"kind": "quadratic"}
    assert [rate_of(bowl, zero, start) for start in ([1, 1], [1, 0])] == [exactly(1 / 2), exactly(1 / 11)]


def test_there_is_none_for_a_run_that_ends_drifts_turns_for_ever_or_crawls():
    disc = {"kind": "ball", "center": [0, 1], "radius": 1}
    assert rate_of(line(1, 0), line(0, 1), [2, 1]) is None
    assert (
        rate_of(line(1, 0), {"kind": "halfspace", "normal": [0.1, 1], "offset": 0}, [9, 1], steps=3) is None
    )
    assert rate_of(line(1, 0), {**line(1, 0), "point": [0, 1]}, [2, 1]) is None
    assert rate_of(line(1, 0), line(4, 3), [2, 1], relaxation=2) is None
    assert rate_of(disc, line(1, 0), [2, 1], steps=400, name="alternating") is None


def test_a_round_set_gets_an_estimate():
    disc = {"kind": "ball", "center": [0, 0.8], "radius": 1}  # it crosses the axis at the cosine 0.8
    found = rate_of(disc, line(1, 0), [3, 0], name="alternating")
    assert found == {"value": pytest.approx(0.64, rel=1e-3), "status": "estimate"}


def test_never_is_told_apart_from_not_yet():
    f, g = ({"kind": "cone", "rays": [[x, y, 1], [-x, -y, 1]]} for x, y in ((1, 0), (0.75**0.5, 0.5)))
    assert ending(run_of({"start": [0.1, 0.05, 1], "f": f, "g": g}, 5)) == "never terminates"
    slope = {"kind": "halfspace", "normal": [0.1, 1], "offset": 0}
    assert ending(run_of({"start": [9, 1], "f": line(1, 0), "g": slope}, 3)) == "has not terminated by step 3"


@pytest.mark.sample(2)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["l1", "box"])
def test_an_exact_rate_is_that_of_a_long_run_in_high_precision(kind, seed):
    random, n = np.random.default_rng(seed), 2 + seed % 3
    A, b, start = (random.integers(-3, 4, shape) for shape in ((n - seed % 2, n), n - seed % 2, n))
    g = {"kind": "l1"} if kind == "l1" else {"kind": "box", "lower": [0] * n, "upper": [1] * n}
    report = drviz.report({"start": start, "f": {"kind": "least-squares", "A": A, "b": b}, "g": g}, 60)
    system, eye = exact(np.eye(n) + A.T @ A), exact(np.eye(n))
    with localcontext(prec=2000):
        M = long(np.array([exact_twins.solved(system, column) for column in eye]))
        w, pull, moves = long(exact(1.0 * start)), long(exact(1.0 * (b @ A))), []
        for _ in range(800):
            x = M @ (w + pull)
            r = 2 * x - w
            move = (r - np.clip(r, -1, 1) if kind == "l1" else np.clip(r, 0, 1)) - x
            w, moves = w + move, [*moves, max(abs(move))]
        ends = moves[-1] < Decimal(10) ** -1900
        true = 0 if ends else float((moves[-1] / moves[399]).ln() / 400)
    if ends:
        assert report["rate"] is None
    else:
        assert report["rate"] == {"value": pytest.approx(np.exp(true), rel=5e-3), "status": "exact"}


def test_the_condition_measure_of_a_line():
    report = drviz.report({"start": [1, 1], "f": line(1, 3), "g": {"kind": "orthant"}}, 1)
    assert report["supports"]["condition"] == {"primal": pytest.approx(10**-0.5), "dual": "inf"}
