"""What is said of a run, held against the iterates of a run ten times as long."""

import csv
import os
import pickle
import re

import numpy as np
import pytest
from maths_scenes import FUNCTIONS, POLYHEDRA, ROUND, run_of, term

import drviz
from drviz.analysis.rates.eventual_rate import eventual_rate, plateau
from drviz.analysis.rates.order import order_of
from drviz.analysis.runs.basins import Basins
from drviz.analysis.runs.fate import checked_fate, fate, period
from drviz.analysis.runs.start_maps import evaluate
from drviz.analysis.words.sentences import ending
from drviz.methods.built_in import METHODS

SEEDS = range(int(os.environ.get("DRVIZ_SEEDS", 12)))
OTHER_SETS = ("ellipsoid", "hollow", "sphere", "points", "union")
X_AXIS = {"kind": "subspace", "span": [[1, 0]]}


def sphere(center, radius, kind="sphere"):
    return {"kind": kind, "center": center, "radius": radius}


def random_term(random, kind, n):
    center = random.integers(-3, 4, n).tolist()
    if kind == "sphere":
        return sphere(center, int(random.integers(1, 4)))
    if kind == "points":
        return {"kind": kind, "points": random.integers(-3, 4, (3, n)).tolist()}
    if kind == "union":
        return {"kind": kind, "parts": [random_term(random, each, n) for each in ("ball", "box")]}
    if kind in OTHER_SETS:
        axes = np.diag(random.integers(1, 5, n)).tolist()
        return {"kind": "ellipsoid", "center": center, "axes": axes, "hollow": kind == "hollow"}
    return term(random, kind, n)


def random_scene(random, name):
    method, n = METHODS[name], int(random.integers(2, 4))
    count = 3 if method.for_many and random.random() < 0.2 else 2
    kinds = POLYHEDRA + 2 * ROUND + 2 * OTHER_SETS + FUNCTIONS * (method.for_functions and count == 2)
    f, g, *more = (random_term(random, str(random.choice(kinds)), n) for _ in range(count))
    settings = {"relaxation": random.choice([0.5, 1, 1, 1, 1.5, 2]), "beta": random.choice([0.5, 0.8, 1])}
    own = {key: float(settings[key]) for key in method.settings}
    start = random.integers(-6, 7, n).tolist()
    return {"start": start, "f": f, "g": g, "more": more, "method": {"name": name, **own}}


def touching_scene(random, name, overlap):
    """A round set and a second set that touch at a random point, or overlap by this share of their size."""
    n, size = int(random.integers(2, 4)), 10.0 ** random.integers(-3, 4)
    frame, contact = np.linalg.qr(random.normal(size=(n, n)))[0], size * random.normal(size=n)

    def beside(kind, normal, at):
        radii = size * random.uniform(1, 1.5, n)
        center = (at + radii[0] * normal).tolist()
        if kind == "ellipsoid":
            return {"kind": kind, "center": center, "axes": (radii[:, None] * frame).tolist()}
        if kind == "subspace":
            return {"kind": kind, "normals": [normal.tolist()], "point": at.tolist()}
        return sphere(center, radii[0], kind)

    terms = [
        beside(str(random.choice(["ball", "ellipsoid", "sphere"])), frame[0], contact),
        beside(str(random.choice(["subspace", "ball"])), -frame[0], contact + overlap * size * frame[0]),
    ]
    f, g = terms[:: random.choice([1, -1])]
    start = contact + size * (2 * frame[1] + random.normal(size=n) / 2)
    return {"start": start.tolist(), "f": f, "g": g, "method": {"name": name}}


def falling_slope(moves, share):
    """The slope of the logarithms over the last share of the moves, or over their last five decades."""
    last = len(moves) - 1
    high = np.flatnonzero(moves[:last] > min(1e5 * moves[last], moves.max() / 100))[-1]
    tail = np.arange(min(max(int((1 - share) * last), high), last - 5), last + 1)
    return np.polyfit(tail, np.log(np.maximum.accumulate(moves[tail][::-1])[::-1]), 1)[0]


def contradiction(scene, steps):
    """Empty if the iterates of the longer run bear out all that is said. Also gives what was said."""
    run = run_of(scene, steps).measured
    said, rate, repeats = ending(run), eventual_rate(run), period(run)
    w = drviz.run(scene, 10 * steps).w
    size = 10 + np.abs(w[0]).max() + min(np.abs(w[: steps + 1]).max(), 1e3)
    moves = np.linalg.norm(np.diff(w, axis=0), axis=1)
    since = int(found[1]) if (found := re.search(r"(?:from|at) step (\d+)", said)) else 0
    if said.startswith(("is at rest", "terminates")) and moves[since:].max() > 1e-9 * size:
        return "it moves", said
    if "converge" in said and moves[-steps:].max() > max(moves[steps // 2 : steps].max(), 1e-9 * size):
        return "it does not slow down", said
    if repeats and np.abs(w[-1] - w[-1 - repeats]).max() > 1e-3 * moves[-repeats:].max():
        return "it does not repeat", said
    if said.startswith("cycles") and np.abs(w[since + repeats :] - w[since:-repeats]).max() > 1e-9 * size:
        return "it leaves the cycle", said
    if (
        said.startswith("blows up") != (np.abs(w[steps]).max() > 1e9)
        and not 1e5 < np.abs(w[steps]).max() < 1e9
    ):
        return "it is not so far out", said
    if (order := order_of(run)) is not None:
        said += "; order"
        if rate is not None:
            return "it has a rate too", said
        later = drviz.run(scene, 30 * steps).residual  # further than the estimate has looked
        tail = np.arange(15 * steps, 30 * steps)
        power = -np.polyfit(np.log(tail), np.log(later[tail]), 1)[0]
        if abs(order.value - power) > 0.03 * power:
            return f"the order is {power}, not {order.value}", said
    if rate is not None:
        said += f"; {rate.status} rate"
        clear = np.flatnonzero(moves > 1e-10 * size)
        if len(clear) > 8 and rate.status == "estimate":
            # A spiral needs a long stretch to show its rate, and a run that paused on its way a short one.
            slopes = [falling_slope(moves[: clear[-1] + 1], share) for share in (0.5, 0.25)]
            if all(abs(np.log(rate.value) - slope) > 0.25 * -slope for slope in slopes):
                return f"the rate is {np.exp(slopes)}, not {rate.value}", said
    return "", said


@pytest.mark.sample(32)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", METHODS)
def test_a_run_ten_times_as_long_contradicts_no_verdict(name, seed):
    random = np.random.default_rng([seed, *name.encode()])
    scene = random_scene(random, name)
    fault, said = contradiction(scene, int(random.choice([15, 40, 90])))
    assert not fault, said


@pytest.mark.sample(5)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", METHODS)
def test_a_longer_run_contradicts_no_order_and_only_sets_that_touch_have_one(name, seed):
    random = np.random.default_rng([seed, *name.encode()])
    overlap = 0.0 if seed % 2 else random.choice([-1, 1]) * 10.0 ** random.integers(-7, -1)
    fault, said = contradiction(touching_scene(random, name, overlap), 90)
    assert not fault, said
    if overlap or name == "alternating":
        assert said.endswith("; order") == (not overlap)


def test_a_circumcentre_run_that_blows_up_says_so():
    scene = {"start": [-1, 3], "f": sphere([3, -3], 1), "g": sphere([2, -2], 3)}
    run = run_of({**scene, "method": {"name": "circumcentre"}})
    assert np.abs(run.w[-1]).max() > 1e12
    assert ending(run).startswith("blows up") and run.faded_at is None and eventual_rate(run) is None
    apart = 3 - 1 - 2**0.5  # the circles come no nearer than this, which is no round-off
    assert run.to_each_set[1][-1] >= apart > 1000 * run.floor[-1]


def test_dykstra_pauses_while_its_memory_grows_and_says_when_it_moves_on():
    points = {"kind": "points", "points": [[0, -3], [-1, -1], [-2, 2]]}
    scene = {"start": [-1, -1], "f": sphere([-2, -4], 1, "ball"), "g": points, "method": {"name": "dykstra"}}
    w = drviz.run(scene, 100).w
    moves_at = next(k for k in range(41, 100) if (w[k] != w[40]).any())
    assert re.fullmatch(f"pauses .*; it moves on at step {moves_at}", ending(run_of(scene)))


def test_dykstras_rate_is_that_of_its_iterate_and_it_rests_once_its_memory_settles_too():
    """Near the limit the error across the line shrinks by 1 − 3/8 a step, and w's by the square of that."""
    scene = {"start": [6, -1], "f": sphere([-2, 1], 3, "ball"), "g": {**X_AXIS, "point": [1, 1]}}
    run = run_of({**scene, "method": {"name": "dykstra"}}, 40)
    assert eventual_rate(run).value == pytest.approx((5 / 8) ** 2, rel=1e-3)
    assert (fate(run).kind, checked_fate(run).kind) == ("pauses", "rests")


def test_maps_do_not_count_a_blown_up_run_as_at_rest():
    scene = {"start": [-1, 3], "f": sphere([3, -3], 1), "g": sphere([2, -2], 3)}
    run = run_of({**scene, "method": {"name": "circumcentre"}})
    starts = run.w[:1]
    assert evaluate(run, "steps", starts, 10.0).numbers.tolist() == [np.inf]
    assert Basins(run.problem, run.algorithm, starts).reached(starts)[0][0] < 0


def test_a_run_that_lingers_by_an_unstable_point_is_not_said_to_converge():
    """On the axis of symmetry it tends to the top of the circle. Any error across it doubles at each step."""
    scene = {"start": [1e-20, 3], "f": sphere([0, 0], 1), "g": {**X_AXIS, "point": [0, 0.5]}}
    resting = run_of({**scene, "method": {"name": "alternating"}}, 12)
    assert (fate(resting).kind, checked_fate(resting).kind) == ("rests", "lingers")
    assert ending(resting, fate(resting)).startswith("appears to be at rest")


@pytest.mark.sample(1)
@pytest.mark.parametrize(("offset", "height"), [(1e-13, 0.99), (1e-15, 0.99), (1e-12, 0.999)])
def test_a_run_that_creeps_away_below_round_off_is_not_at_rest(offset, height):
    """The first coordinate grows by 1/height a step, until the run reaches a point of both sets."""
    line = {**X_AXIS, "point": [0, height]}
    scene = {"start": [offset, 2], "f": sphere([0, 0], 1), "g": line, "method": {"name": "alternating"}}
    assert "lingers" in ending(run_of(scene, 40))
    (end,) = drviz.advance(scene, [[offset, 2]], round(60 / (1 - height)))
    assert end == pytest.approx([(1 - height**2) ** 0.5, height])


def test_a_run_that_only_trembles_by_its_limit_is_not_said_to_move_on():
    scene = {"start": [3, 2], "f": sphere([0, 1], 1, "ball"), "g": X_AXIS, "method": {"name": "circumcentre"}}
    run = run_of(scene, 100)
    assert np.abs(drviz.run(scene, 1000).x[100:]).max() < 1e-3 and "moves on" not in ending(run)


def test_the_rate_at_a_limit_on_the_boundary_of_a_ball():
    """Circles of radius 3 whose centres are √5 apart cross at the cosine 13/18."""
    scene = {"start": [0, -6], "f": sphere([-3, -2], 3), "g": sphere([-1, -1], 3, "ball")}
    rate = drviz.run({**scene, "method": {"name": "alternating"}}, 25).rate
    assert rate == {"value": pytest.approx((13 / 18) ** 2, rel=1e-4), "status": "estimate"}


@pytest.mark.parametrize("height", [129.25, 50_000.5])
def test_a_plateau_has_no_rate_and_says_when_it_ends(height):
    """The second coordinate falls by 1 a step, while the first adds a trace of a slow rate."""
    g = {"kind": "box", "lower": [-np.inf] * 7 + [0], "upper": [np.inf] * 8}
    f = {"kind": "quadratic", "Q": np.diag([1e-3] + [0] * 7), "c": [0] * 7 + [1]}
    run = run_of({"start": [30] * 7 + [height], "f": f, "g": g}, 50)
    leaves = int(np.ceil(height - 2))  # the reflection, which is 2 lower, then falls out of the box
    assert eventual_rate(run) is None and plateau(run).until == leaves
    assert ending(run).endswith(f"drifting within one affine piece, which it leaves at step {leaves:,}")


def test_a_plateau_is_told_of_even_if_the_rate_after_it_is_known():
    g = {"kind": "box", "lower": [-np.inf, 0], "upper": [np.inf, np.inf]}
    f = {"kind": "quadratic", "Q": np.diag([1e-3, 0]), "c": [0, 1]}
    run = run_of({"start": [3, 129.25], "f": f, "g": g}, 50)
    assert eventual_rate(run).value == pytest.approx(1 / 1.001)
    assert ending(run).startswith("never terminates; for now") and plateau(run).until == 128


def test_other_methods_have_the_shadows_distance_in_run_report_and_table(tmp_path):
    slanted = {"kind": "subspace", "span": [[3**0.5, 1]]}
    scene = {"start": [1, 0], "steps": 5, "f": X_AXIS, "g": slanted, "method": {"name": "alternating"}}
    run, report, expected = drviz.run(scene), drviz.report(scene), pytest.approx(0.75 ** np.arange(5))
    drviz.export(scene, tmp_path / "run.csv")
    rows = list(csv.DictReader((tmp_path / "run.csv").read_text().splitlines()))
    assert run.shadow_distance == expected and report["shadow_distance"] == expected
    assert (
        rows[0]["shadow_distance"] == "" and [float(row["shadow_distance"]) for row in rows[1:]] == expected
    )
    assert pickle.loads(pickle.dumps(drviz.run(scene))).rate == {
        "value": pytest.approx(0.75),
        "status": "exact",
    }


@pytest.mark.parametrize("name", METHODS)
def test_the_shadows_distance_is_to_the_intersection_in_the_scenes_own_space(name):
    scene = {"start": [3, 2], "f": X_AXIS, "g": {**X_AXIS, "span": [[1, 1]]}, "method": {"name": name}}
    run = drviz.run(scene, 6)
    assert run.shadow_distance == pytest.approx(np.linalg.norm(run.x[:, :2], axis=1), abs=1e-12)
    circle = drviz.run({**scene, "g": sphere([0, 0], 1)}, 6)
    ends = np.linalg.norm(np.abs(circle.x[:, :2]) - [1, 0], axis=1)
    assert circle.shadow_distance == pytest.approx(ends, abs=1e-12)
    assert drviz.run({**scene, "g": sphere([0, 3], 1, "ball")}, 6).shadow_distance is None


@pytest.mark.parametrize("name", ["two-points", "two-lines", "plane-through-orthant", "three-lines-product"])
def test_a_run_has_the_reports_verdicts(name):
    run, report = drviz.run(name), drviz.report(name)
    for key in ("terminated_at", "rate", "order", "period"):
        assert getattr(run, key) == report[key]


def test_a_relaxation_that_the_circumcentre_never_needs_is_warned_of():
    scene = {"start": [3, 2], "f": X_AXIS, "g": {**X_AXIS, "span": [[1, 1]]}}
    (warning,) = drviz.report({**scene, "method": {"name": "circumcentre", "relaxation": 1.5}})["warnings"]
    assert "relaxation: 1.5 has no effect on this run" in warning
