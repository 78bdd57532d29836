"""The order of runs that do not converge linearly, against closed forms.

Between a line and a unit disc that touches it, alternating projections take x to x/√(1 + x²). So x_k is about
k^(−1/2), and a step about k^(−3/2). Dykstra's memory grows to a length m, with x ≈ 1/m and m' ≈ x², so x_k is
about k^(−1/3), and a step about k^(−4/3). AAMR's w is such a memory, and its step x² is about k^(−2/3).
"""

import pickle

import numpy as np
import pytest

import drviz
from drviz.analysis.rates.order import order_of
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.report import as_text
from drviz.charts.chart_view import ChartView, axes_of, viewed
from drviz.charts.panels import chart_of
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results, so_far

LINE, PLANE = {"kind": "subspace", "span": [[1, 0]]}, {"kind": "subspace", "normals": [[0, 0, 1]]}


def run_of(scene):
    return record(drviz.load(scene))


def disc(height=1, kind="ball", radius=1):
    return {"kind": kind, "center": [0, height], "radius": radius}


def ellipse(height):
    return {"kind": "ellipsoid", "center": [0, height], "axes": [[2, 0], [0, 1]]}


def scene_of(f=LINE, g=None, method="alternating", start=(3, 2), steps=100):
    return {"start": list(start), "steps": steps, "f": f, "g": g or disc(), "method": {"name": method}}


@pytest.mark.parametrize(
    ("scene", "order", "distance"),
    [
        (scene_of(), 3 / 2, 1 / 2),
        (scene_of(method="cyclic", steps=200), 3 / 2, 1 / 2),
        (scene_of(method="dykstra"), 4 / 3, 1 / 3),
        (scene_of(method="aamr", steps=200), 2 / 3, 1 / 3),
        (scene_of(disc(-1)), 3 / 2, 1 / 2),
        (scene_of(g=disc(kind="sphere")), 3 / 2, 1 / 2),
        (scene_of(ellipse(-1), ellipse(1)), 3 / 2, 1 / 2),
        (scene_of(g=disc(1e-6, radius=1e-6), start=(3e-6, 2e-6)), 3 / 2, 1 / 2),
        (scene_of(g=disc(1e6, radius=1e6), start=(3e6, 2e6)), 3 / 2, 1 / 2),
        (
            scene_of(PLANE, {"kind": "round-cone", "axis": [1, 0, 1], "half_angle": 45}, start=(3, -3, 1)),
            1.5,
            0.5,
        ),
        (scene_of(steps=6000), 3 / 2, 1 / 2),  # too long to be run ten times as far
    ],
)
def test_sets_that_touch_have_an_order_and_no_rate(scene, order, distance):
    found, report = order_of(run_of(scene)), drviz.report(scene)
    assert (found.value, found.distance) == pytest.approx((order, distance), abs=0.01)
    assert report["order"] == {"value": found.value, "status": "estimate"} and report["rate"] is None


@pytest.mark.parametrize("miss", [1e-2, 1e-4, 1e-8, -1e-2, -1e-4, -1e-8])
@pytest.mark.parametrize("shape", [disc, ellipse, lambda height: disc(height, "sphere")])
def test_sets_that_barely_cross_or_miss_have_no_order(shape, miss):
    assert drviz.run(scene_of(g=shape(1 + miss), steps=40)).order is None


@pytest.mark.parametrize(
    "scene",
    [
        scene_of(g=disc(1 - 1e-10)),  # only S tells this from a tangency
        scene_of(g={"kind": "subspace", "span": [[1, 0.01]]}),
        scene_of(method="douglas-rachford"),  # linear, since its limit is above the point of contact
        scene_of(g=disc(0.9999), method="douglas-rachford"),  # a plateau
        scene_of(start=(0, 5)),  # one step to the point of contact
        scene_of(start=(0.01, 0)),  # a plateau for 10,000 steps
        scene_of(steps=0),
        scene_of(steps=3),
    ],
)
def test_other_runs_have_no_order(scene):
    assert drviz.run(scene).order is None


def test_the_order_is_in_the_run_the_text_and_sweeps():
    expected = {"value": pytest.approx(1.5, abs=0.005), "status": "estimate"}
    assert pickle.loads(pickle.dumps(drviz.run(scene_of()))).order == expected
    text = as_text(drviz.load(scene_of()), run_of(scene_of()))
    assert "Order: p ≈ 1.5 (estimate)" in text and "Subtransversality fails" in text
    assert "Eventual rate" not in text and "no finite H" not in text
    circle = scene_of(g=disc(kind="sphere"))
    assert "Subtransversality" not in as_text(drviz.load(circle), run_of(circle))
    rows = drviz.sweep(scene_of(g=disc("h")) | {"parameters": {"h": 1}}, {"h": [0.9, 1, 1.1]}, show="order")
    none = {"value": None, "status": "none"}
    assert [row["measures"]["order"] for row in rows] == [none, expected, none]


@pytest.mark.parametrize(("name", "slope"), [("distance", -0.5), ("residual", -1.5)])
def test_the_plots_turn_log_log_with_a_band_at_the_fitted_slope(name, slope):
    results = finished_results(drviz.load(scene_of()).with_view(hide_future=True), panels=True)
    chart = chart_of(name, results, LIGHT)
    shown = viewed(chart, ChartView())
    assert axes_of(shown) == "log-log" and axes_of(viewed(chart, ChartView("log"))) == "log"
    band = shown.series[0]
    steps, heights = shown.x_axis.scale.value(band.x), shown.y_axis.scale.value(band.y)
    assert np.diff(np.log(heights)) / np.diff(np.log(steps)) == pytest.approx(slope, abs=0.005)
    assert axes_of(viewed(chart_of(name, so_far(results, 50), LIGHT), ChartView())) == "log"
