"""Each method against its formula, written out with the test's own projections, and its known behaviour."""

from dataclasses import replace

import numpy as np
import pytest
from maths_scenes import POLYHEDRA, ROUND, run_of, scene
from numpy.testing import assert_allclose

import drviz
from drviz.analysis.runs import start_maps
from drviz.analysis.runs.comparison import overlays
from drviz.methods.built_in import METHODS

PAIRED = [name for name in METHODS if name not in ("cyclic", "product")]  # those two are in test_many_sets.py
OTHERS = PAIRED[1:]
BALL, BOX = (
    {"kind": "ball", "center": [1, 0, 0], "radius": 2},
    {"kind": "box", "lower": [2, 1, -1], "upper": [5, 4, 3]},
)


def on_ball(w):
    return w - (w - [1, 0, 0]) * max(1 - 2 / np.linalg.norm(w - [1, 0, 0]), 0)


def on_box(w):
    return np.clip(w, BOX["lower"], BOX["upper"])


def by_formula(name, start, relaxation, beta, steps):
    def modified(project, w, pull):
        return 2 * (start + pull * (project(w) - start)) - w

    def averaged(w, pull=1.0):
        return w + relaxation / 2 * (modified(on_box, modified(on_ball, w, pull), pull) - w)

    path, p, q = [start], 0, 0
    for _ in range(steps):
        w = path[-1]
        if name == "dykstra":
            x = on_ball(w + p)
            y = on_box(x + q)
            p, q = w + p - x, x + q - y
        elif name == "circumcentre":
            r = modified(on_ball, w, 1)
            arms = np.array([r, modified(on_box, r, 1)]) - w
            y = w + np.linalg.lstsq(arms, (arms**2).sum(axis=1) / 2, rcond=1e-13)[0]
        else:
            y = {
                "douglas-rachford": averaged(w),
                "alternating": on_box(on_ball(w)),
                "raar": beta * averaged(w) + (1 - beta) * on_ball(w),
                "aamr": averaged(w, beta),
            }[name]
        path.append(y)
    return path


@pytest.mark.parametrize("relaxation", [1, 1.4])
@pytest.mark.parametrize("name", PAIRED)
def test_a_method_follows_its_formula(name, relaxation):
    start, method = np.array([-3.0, 4, 5]), {"name": name, "relaxation": relaxation, "beta": 0.6}
    run = drviz.run({"start": start, "f": BALL, "g": BOX, "method": method}, 5)
    assert_allclose(run.w, by_formula(name, start, relaxation, 0.6, 5), atol=1e-9)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", OTHERS)
def test_blocks_batches_and_replays_equal_plain_steps(name, seed):
    source = scene(seed, POLYHEDRA, POLYHEDRA + ROUND) | {"method": {"name": name, "relaxation": 1.25}}
    starts, steps = (
        np.random.default_rng(seed).normal(size=(5, len(source["start"]))),
        3 if name == "circumcentre" else 70,
    )
    runs = [run_of({**source, "start": start}, steps) for start in starts]
    assert_allclose(drviz.advance(source, starts, steps), [run.w[-1] for run in runs], atol=1e-8)
    run, step = runs[0], runs[0].path.step(slice(None))
    assert_allclose(step.next[:-1], run.w[1:], atol=1e-9)
    for point in step.projections:
        assert_allclose(run.problem.prox(point.side, point.sources[0].at), point.at, atol=1e-9)


def test_the_bundled_scenes_do_what_their_notes_say():
    def ends(name, method=None):
        loaded = drviz.load(name)
        return drviz.run(replace(loaded, method=method or loaded.method), 300)

    assert_allclose(
        [ends("alternating").x[-1], ends("alternating").w[-1]], [[-0.5, 0, 1.5], [1, 0, 1.5]], atol=1e-9
    )
    assert_allclose(ends("dykstra").w[-1], [1, 0], atol=1e-9)
    assert_allclose(ends("dykstra", "alternating").w[-1], [1.4, -0.8])
    assert_allclose(ends("raar").w[-1], [0, -2], atol=1e-9)
    nearest = 3**0.5 * np.array([2.5, -2, 0]) / np.hypot(2.5, 2)
    assert_allclose(ends("aamr").x[-1], nearest, atol=1e-9)
    assert np.linalg.norm(ends("aamr", "douglas-rachford").x[-1] - nearest) > 0.1
    assert_allclose(
        [ends("circumcentre").w[1], ends("circumcentre", "douglas-rachford").w[-1]],
        [[1, 0, 0]] * 2,
        atol=1e-9,
    )


@pytest.mark.parametrize(
    ("height", "start", "expected"),
    [(0, [1, 2], [1, 0]), (1, [1, 0], [1, 1]), (-2, [1, 2], [1, 0]), (1, [1, 2], [1, 3])],
    ids=["s is w", "r is w", "s is r", "three on a line"],
)
def test_a_circumcentre_of_points_that_make_no_triangle(height, start, expected):
    f, g = ({"kind": "subspace", "span": [[1, 0]], "point": [0, y]} for y in (0, height))
    assert_allclose(
        drviz.run({"start": start, "f": f, "g": g, "method": {"name": "circumcenter"}}, 1).w[1], expected
    )


def test_a_pause_of_dykstras_iterate_is_not_taken_for_its_end():
    f = {"kind": "box", "lower": [-1, -1], "upper": [1, 1]}
    g = {"kind": "subspace", "span": [[1, -1]], "point": [0, 1]}
    run = run_of({"start": [-9, 10], "f": f, "g": g, "method": {"name": "dykstra"}}, 100)
    assert run.residual[2] <= run.floor[2] and run.faded_at > 50
    assert_allclose(run.w[-1], [0, 1], atol=1e-9)
    assert start_maps.evaluate(run, "steps", run.w[:1], 1e-6).numbers[0] > 20


@pytest.mark.parametrize("name", OTHERS)
def test_nothing_of_the_paper_is_reported_for_another_method(name, tmp_path):
    f, g = ({"kind": "subspace", "span": [row]} for row in ([1, 0], [4, 3]))
    drviz.save({"start": [1, 2], "f": f, "g": g, "method": {"name": name, "beta": 0.5}}, tmp_path / "s.toml")
    loaded = drviz.load(tmp_path / "s.toml")
    report = drviz.report(loaded, 5)
    assert (loaded.method, loaded.beta, report["fixed_set"]) == (name, 0.5, {"empty": None})
    assert [report[key] for key in ("distance", "gap", "terminated_at", "supports")] == [None] * 4
    assert report["constants"] == {"S_primal": {"value": pytest.approx(5 / 3), "status": "exact"}}


@pytest.mark.parametrize("name", PAIRED)
def test_every_method_can_be_overlaid_on_every_other(name):
    source = {"start": [-3, 4, 5], "steps": 4, "f": BALL, "g": BOX, "view": {"compare": PAIRED}}
    loaded = drviz.load({**source, "method": {"name": name}})
    others = [other for other in PAIRED if other != name]
    for other, overlay in zip(others, overlays(loaded, run_of(loaded, 4)), strict=True):
        assert_allclose(
            overlay.path[:: overlay.stride], by_formula(other, loaded.start, 1, 0.8, 4), atol=1e-9
        )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"g": {"kind": "l1"}}, "RAAR is for sets"),
        ({"method": {"name": "raar", "dual": True}}, "no dual problem"),
        ({"method": {"name": "raar", "beta": 1.5}}, "method.beta: expected a number above 0"),
        ({"method": {"name": "dijkstra"}}, 'did you mean "dykstra"'),
    ],
)
def test_a_method_that_cannot_run_is_refused(change, cause):
    with pytest.raises(drviz.SceneError, match=cause):
        drviz.load({"start": [1, 2, 3], "f": BALL, "g": BOX, "method": {"name": "raar"}} | change)
