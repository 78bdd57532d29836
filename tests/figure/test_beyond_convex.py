"""The fate of non-convex runs, their basins, and what the scenes of them say."""

from dataclasses import replace

import numpy as np
import pytest
from pictured import bundled, drawn, labels, line, staged

import drviz
from drviz.analysis.runs.basins import DRIFTING, Basins
from drviz.analysis.runs.fate import fate, round_off_decides_at
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.theory import verdicts
from drviz.charts.panels import PANELS
from drviz.figure.canvas.framing import following_camera, home_camera
from drviz.figure.canvas.map_layer import COARSE, FINE, compute_map
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.scene_results import finished_results

CIRCLE = {"kind": "sphere", "center": [0, 0], "radius": 1}


def run_of(name, steps=None, start=None, **parameters):
    return record(drviz.load(name, parameters=parameters), steps, start and np.array(start, dtype=float))


@pytest.mark.parametrize("h", [0.2, 0.5, 0.8])
def test_a_circle_and_a_line_converge_at_the_rate_h(h):
    report = drviz.report(drviz.load("circle-and-line", parameters={"h": h}), steps=100)
    assert report["w"][-1] == pytest.approx([np.sqrt(1 - h * h), h], abs=1e-7)
    assert report["rate"] == {"value": pytest.approx(h, abs=1e-5), "status": "estimate"}
    assert report["period"] is None and report["constants"] == {} and not report["warnings"]
    assert not run_of("circle-and-line", 200, [0, 1.7], h=h).w[:, 0].any()


def test_apart_they_drift_by_the_gap():
    run = run_of("circle-and-line-apart", h=1.75)
    assert fate(run).kind == "drifts" and run.w[-1] - run.w[-2] == pytest.approx([0, 0.75])
    assert run.x[-1] == pytest.approx([0, 1])


@pytest.mark.parametrize(("h", "period"), [(2, 3), (1.5, 5), (1.4, 12), (2**0.5, None), (1.50001, None)])
def test_two_points_cycle_just_when_h_is_rational(h, period):
    for steps in (60, 600):
        assert fate(run_of("two-points", steps, h=h)).period == period


@pytest.mark.parametrize(
    ("name", "period"),
    [("ellipse-and-line", 2), ("ellipsoid-and-line", 2), ("many-cycles", 3), ("cycle-beside-a-solution", 4)],
)
def test_the_periods_that_the_notes_name(name, period):
    assert drviz.report(drviz.load(name))["period"] == period
    w = run_of(name, 1500).w
    assert w[-1] == pytest.approx(w[-1 - period], abs=1e-7) and np.abs(w[-1] - w[-2]).max() > 0.1
    assert name != "ellipsoid-and-line" or abs(w[-1, 2]) < 1e-12


def test_the_limits_in_space():
    assert run_of("sphere-and-line").w[-1] == pytest.approx([3**0.5, 0, 1], abs=1e-8)
    assert drviz.report(drviz.load("sphere-and-line"))["rate"]["value"] == pytest.approx(0.5, abs=1e-5)
    w = run_of("sphere-and-plane").w
    assert w[-1] == pytest.approx([*(3**0.5 * w[0, :2] / np.linalg.norm(w[0, :2])), 1])
    assert run_of("sphere-centre").x[0].tolist() == [2, 0, 0]
    assert "just as near" in labels(bundled("sphere-centre"), 1)
    assert np.linalg.norm(run_of("two-spheres").w[-1] - [[-1, 0, 0], [1, 0, 0]], axis=1) == pytest.approx(
        [2, 1.5]
    )
    run = run_of("plane-and-points")
    assert run.x[-1] == pytest.approx([1.5, -1, 0]) and np.diff(run.w[:, 2]) == pytest.approx(run.y[:-1, 2])
    run = run_of("ball-or-box")
    assert np.linalg.norm(run.y[0] - [-2, 0, 1.8]) == pytest.approx(1) and run.w[1, 2] > run.w[0, 2]
    assert run.w[-1] == pytest.approx([0.5, 0, 0])


@pytest.mark.parametrize(("relaxation", "period"), [(2, 4), (1.9999, None)])
def test_a_slow_spiral_is_no_cycle(relaxation, period):
    far = {"kind": "points", "points": [[50, 50], [60, 60]]}
    for g in (line(1, 1), {"kind": "union", "parts": [line(1, 1), far]}):
        scene = drviz.load({"f": line(1, 0), "g": g, "start": [1, 2], "method": {"relaxation": relaxation}})
        assert drviz.report(scene, steps=400)["period"] == period


def test_round_off_is_warned_of_where_it_takes_over():
    """On the line through the centre that parts two basins, only round-off picks the side."""
    normal = np.array([1, 3]) / np.linalg.norm([1, 3])
    slanted = {"kind": "subspace", "normals": [normal], "point": normal / 2}
    scene = drviz.load({"f": CIRCLE, "g": slanted, "start": 1.7 * normal, "steps": 300})
    run = record(scene)
    leaves = int((np.abs(run.w @ [normal[1], -normal[0]]) > 0.03).argmax())
    assert leaves > 10 and leaves - 8 <= round_off_decides_at(run) <= leaves + 4
    assert f"From step {round_off_decides_at(run)} round-off" in drviz.report(scene)["warnings"][0]
    assert drawn(finished_results(scene, True), 5, panels=tuple(PANELS))


def test_no_theorem_is_claimed():
    results = bundled("circle-and-line")
    for verdict in verdicts(results.run, results.bounds):
        assert verdict.outcome == "not met" and "first set is hollow" in verdict.hypothesis


def test_the_basins_of_a_circle_are_half_planes_at_any_zoom():
    results = bundled("circle-and-line")
    for center, radius in (((0.1, 0.0), 2.0), ((1e-7, 1.5), 1e-6)):
        image = compute_map(results, Viewport(Camera(center, radius), 330, 300), FINE)
        ends = np.array([each.shadow for each in image.basins.attractors])[image.basins.labels]
        assert image.basins.labels.min() == 0 and image.values.shape[1] >= 219
        assert np.abs(ends[..., 0] - np.sign(image.starts[..., 0]) * 0.75**0.5).max() < 1e-6
    assert "limit, shadow" in image.reading((0, 0))


def test_a_map_counts_the_steps_into_an_exact_cycle():
    results, starts = bundled("two-points"), np.array([[0.1, 0.123], [0, 9.123], [0, -20.2]])
    steps = Basins(results.problem, results.scene.algorithm, starts).reached(starts)[1]
    paths = [drviz.run(results.scene, steps=99, start=start).w for start in starts]
    assert steps.tolist() == [(np.abs(w[5:] - w[:-5]).max(axis=1) < 1e-9).argmax() for w in paths]
    assert len(set(steps)) == 3


def test_basins_agree_with_long_plain_runs():
    scene, random = drviz.load("many-cycles"), np.random.default_rng(0)
    starts = random.uniform([-1, -3], [1, 3], size=(3000, 2))
    basins = Basins(bundled("many-cycles").problem, scene.algorithm, starts)
    found = basins.reached(starts)[0]
    path = [drviz.advance(scene, starts[found >= 0], 4000)]
    for _ in range(40):
        path.append(drviz.advance(scene, path[-1], 1))
    back = np.linalg.norm(np.array(path[1:]) - path[0], axis=2) < 1e-5
    assert (found >= 0).mean() > 0.9 and back.any(axis=0).all()
    periods = np.array([each.period for each in basins.attractors])[found[found >= 0]]
    assert periods.tolist() == (1 + back.argmax(axis=0)).tolist()
    assert {1, 2, 3, 4, 5, 7, 8, 9, 11, 13} <= set(periods.tolist())


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("circle-and-line-apart", {"drifting"}),
        ("two-points", {"cycle of period 5"}),
        ("sphere-and-plane", {"limits in one part of the intersection"}),
    ],
)
def test_other_ends_are_named(name, told):
    results = bundled(name)
    results = replace(results, scene=results.scene.with_view(map="limit", map_offset=0.3))
    view = Viewport(Camera((0.01,) * results.scene.dimension, 3.0), 300, 300)
    found = compute_map(results, view, COARSE).basins
    assert {found.name(label) for label in np.unique(found.labels) if label >= DRIFTING} == told


@pytest.mark.parametrize("method", ["douglas-rachford", "alternating", "dykstra", "circumcentre", "product"])
def test_every_layer_and_panel_with_each_method(method):
    view = {
        "map": "limit",
        "layers": ["sets", "fixed-set", "cloud", "mesh", "field", "jumps", "dual", "pieces"],
    }
    results = staged(CIRCLE, {**line(1, 0), "point": [0, 0.5]}, [1, 2], method={"name": method}, view=view)
    assert drawn(results, 3, panels=tuple(PANELS))


def test_the_camera_closes_in_on_a_run_that_converges_without_convexity():
    """The line z = 1 pierces the sphere of radius 2 at x = √3, and the local rate is a half."""
    results = finished_results(drviz.load("sphere-and-line"), False)
    early, late = (following_camera(results, 5 * k, home_camera(results)) for k in (15, 25))
    assert late.center == pytest.approx((3**0.5, 0, 1), abs=1e-5)
    assert 0.3 < late.radius / early.radius * 2**10 < 3
