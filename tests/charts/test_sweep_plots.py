"""What a sweep's plots draw."""

from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.analysis.sweeps.results import results_of
from drviz.charts.panels import chart_of
from drviz.charts.sweep_chart import sweep_chart
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.scene.reading.setting_tables import read_sweep


def swept(name, **table):
    return replace(drviz.load(name), sweep=read_sweep(table))


def plotted(scene):
    return chart_of("sweep", finished_results(scene, panels=True), LIGHT)


def test_the_curve_and_the_dot_stand_at_the_cosine():
    chart = plotted(swept("turning-lines", vary="theta=20:80:4", show="rate"))
    zero, one = (next(at for at, name in chart.y_ticks if name == wanted) for wanted in "01")
    curve, dot = next(each for each in chart.series if each.width > 2), chart.series[-1]
    for series, angles in ((curve, [20, 40, 60, 80]), (dot, [30])):
        assert 20 + 60 * series.x == pytest.approx(angles)
        assert (series.y - zero) / (one - zero) == pytest.approx(np.cos(np.radians(angles)))


@pytest.mark.parametrize(
    ("name", "vary", "show"),
    [("tilting-plane", "tilt=-2:2:5", "H_tight"), ("turning-lines", "theta=-2:2:5", "guaranteed")],
)
def test_no_line_crosses_a_jump(name, vary, show):
    lines = [each for each in plotted(swept(name, vary=vary, show=show)).series if each.width > 2]
    assert [each.x.tolist() for each in lines] == [[0, 0.25], [0.75, 1]]


def test_a_heat_map_rises_to_the_right_and_upwards_however_its_ranges_run():
    scene = swept("turning-lines", vary=["theta=80:20:3", "relaxation=1:0.2:2"], show="rate")
    filling = results_of(scene, scene.sweep).filling(scene, scene.sweep)
    next(filling)
    early = sweep_chart(results_of(scene, scene.sweep).so_far(scene.sweep), SceneResults(scene, None), LIGHT)
    assert early.strips[0].indices.shape == (2, 3) and len(np.unique(early.strips[0].indices)) == 1
    true = np.sqrt(1 - np.outer([1, 0.2 * 1.8], np.sin(np.radians([20, 50, 80])) ** 2))
    shades = 63 * (true - true.min()) / np.ptp(true)
    assert plotted(scene).strips[0].indices.tolist() == shades.round().tolist()
