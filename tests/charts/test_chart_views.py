"""Charts on other axes and zoomed in: every point keeps its value, and every tick tells the truth."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from pictured import bundled, line, staged

import drviz
from drviz.analysis.sweeps.results import finished
from drviz.charts.chart_view import ChartView, axes_offered, fitted_upwards, shows_nothing, viewed
from drviz.charts.panels import PANELS, chart_of
from drviz.charts.plot import Plot, chart_shapes
from drviz.charts.readout import crosshair_at, table_text
from drviz.charts.sweep_chart import nearest_point
from drviz.figure.drawing.shapes import Label, Lines
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results
from drviz.scene.sweep import Range, Sweep
from drviz.text import to_unicode

PLAIN_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--", ",")


def number_in(name):
    """The value of a tick's name, such as 0.5, 10⁻³ or 2×10⁻⁵."""
    name = name.replace("·", "×").replace(" ", "")
    if name[-1] not in "⁰¹²³⁴⁵⁶⁷⁸⁹":
        return float(name.translate(PLAIN_DIGITS))
    factor, _, power = name.rpartition("×")
    return float(f"{factor or 1}e{power[2:]}".translate(PLAIN_DIGITS))


def read_off(ticks, positions, log):
    """The values that a reader takes from two numbered ticks."""
    (first, low), *_, (last, high) = sorted(
        (at, number_in(name)) for at, name in ticks if name != "0" or not log
    )
    share = (positions - first) / (last - first)
    return low * (high / low) ** share if log else low + (high - low) * share


@pytest.mark.parametrize("axes", ["linear", "log", "log-log"])
@pytest.mark.parametrize("ranges", [(None, None), ((10, 14), (0.02, 0.1)), ((60, 62), (1.9e-9, 2.1e-9))])
def test_the_ticks_give_each_point_its_value(axes, ranges):
    results = staged(line(1, 0), line(1, 1), [3, 1], steps=70)
    chart = viewed(chart_of("residual", results, LIGHT), ChartView(axes, ranges[0], None, ranges[1]))
    chart = Plot.within(chart, 0, 700, 400).chart
    curve = next(each for each in chart.series if each.color == LIGHT.iterate)
    first, last = ranges[0] or (1, 40)
    steps = np.arange(first, last + 1)
    assert read_off(chart.x_ticks, curve.x[steps], axes == "log-log") == pytest.approx(steps)
    values = read_off(chart.y_ticks, curve.y[steps], axes != "linear")
    # A linear axis holds each value only to the rounding of the largest, √5.
    rounding = 8 * np.spacing(5**0.5) * (axes == "linear")
    assert values == pytest.approx(5**0.5 * 0.5 ** (steps / 2), rel=1e-9, abs=rounding)


def test_zooming_into_a_long_run_shows_every_step():
    results = staged(line(1, 0), line(1, 1e-3), [3, 1], steps=20_000)
    chart = viewed(chart_of("residual", results, LIGHT), ChartView(steps=(12_000, 12_010)))
    (group,) = Plot.within(chart, 0, 400, 200).contents()
    (curve,) = (shape for shape in group.shapes if isinstance(shape, Lines))
    assert 10 <= len(curve.segments) <= 12


def test_copied_data_has_no_digits_of_round_off():
    results = staged(line(1, 0), {**line(1, 1), "point": [0.3, 0]}, [3, 1], steps=300)
    _, *rows = csv.reader(table_text(chart_of("distance", results, LIGHT)).splitlines(), delimiter="\t")
    assert float(rows[2][1]) == pytest.approx(np.hypot(2.7, 1) / 2) and rows[2][2] == ""
    assert rows[-1][1:] == ["", "below round-off"]


def test_the_crosshair_shows_no_digit_that_round_off_has_spoilt():
    results = staged(line(1, 0), {**line(3, 4), "point": [0.3, 0]}, [4, 1], steps=56)
    chart = chart_of("distance", results, LIGHT)
    for k in range(57):
        written = to_unicode(crosshair_at(chart, chart.columns(), k, 0).text).split()[-1]
        digits = len(written.partition("×")[0].replace(".", "").lstrip("0"))
        true = np.hypot(3.7, 1) * 0.6**k
        assert abs(number_in(written) - true) < 10 ** (
            np.floor(np.log10(true)) + 1 - digits
        )  # its last place


def test_a_sweep_on_log_axes_keeps_its_values():
    scene = replace(drviz.load("turning-lines"), sweep=Sweep((Range("theta", 20, 80, 4),), ("rate",)))
    chart = viewed(chart_of("sweep", finished_results(scene, panels=True), LIGHT), ChartView("log-log"))
    chart = Plot.within(chart, 0, 700, 400).chart
    curve = next(each for each in chart.series if len(each.x) == 4)
    assert read_off(chart.x_ticks, curve.x, True) == pytest.approx([20, 40, 60, 80])
    assert read_off(chart.y_ticks, curve.y, True) == pytest.approx(np.cos(np.radians([20, 40, 60, 80])))


@pytest.mark.parametrize("name", ["four-methods", "lasso", "sets-apart", "three-balls", "circle-and-line"])
def test_every_panel_can_be_read_and_copied_on_every_axes(name):
    results = bundled(name)
    for whole in (chart_of(panel, results, LIGHT) for panel in PANELS):
        for axes in (axes_offered(whole) or [None]) * (not whole.empty and whole.by_step):
            chart = viewed(whole, ChartView(axes, steps=(1.5, 4.2)))
            assert chart_shapes(chart, 3, 356, 170, LIGHT)
            assert [row.split("\t")[0] for row in table_text(chart).splitlines()] == ["k", "2", "3", "4"]
            place = float(chart.x_axis.scale.position(3.1)), float(np.mean(chart.y_range))
            assert to_unicode(crosshair_at(chart, chart.columns(), *place).text).startswith("k = 3")


@pytest.mark.parametrize("name", ["four-methods", "lasso", "three-balls", "plane-and-cone"])
def test_on_linear_axes_no_length_lies_below_zero(name):
    for panel in ("distance", "residual", "methods"):
        chart = viewed(chart_of(panel, bundled(name), LIGHT), ChartView("linear"))
        for each in (each for each in chart.series if not each.upright):
            assert not (chart.y_axis.scale.value(each.y) < 0).any()
        assert not chart.y_axis.marks


def test_on_linear_axes_a_method_that_has_landed_is_at_zero():
    chart = viewed(chart_of("methods", bundled("four-methods"), LIGHT), ChartView("linear"))
    ends = [each.y[-1] for each in chart.series if each.color == LIGHT.iterate and len(each.y) > 9]
    assert np.nanmax(chart.y_axis.scale.value(np.array(ends))) == 0


@pytest.mark.parametrize("first", [10, 80])
def test_linear_axes_fit_the_steps_in_view(first):
    whole = chart_of("residual", staged(line(1, 0), line(1, 1), [3, 1], steps=90), LIGHT)
    view = ChartView("linear", (first, first + 5))
    chart = viewed(whole, replace(view, upwards=fitted_upwards(whole, view)))
    largest = 5**0.5 * 0.5 ** (first / 2)
    assert chart.y_axis.scale.value(np.array(chart.y_range)) / largest == pytest.approx([-0.07, 1.07])


def test_a_range_is_empty_only_if_no_line_crosses_it():
    whole = chart_of("residual", staged(line(1, 0), line(1, 1), [3, 1], steps=20), LIGHT)
    assert not shows_nothing(viewed(whole, ChartView(steps=(0.2, 0.8), upwards=(1.8, 1.9))))
    assert shows_nothing(viewed(whole, ChartView(steps=(0.2, 0.8), upwards=(1.0, 1.5))))
    assert shows_nothing(viewed(whole, ChartView(steps=(30, 40))))


def test_a_level_line_is_named_only_where_it_is_seen():
    whole = chart_of("methods", staged(line(1, 0), line(1, 3**0.5), [3, 1], steps=300), LIGHT)
    for steps, places in (((10, 20), [0.5]), ((178, 188), [])):
        plot = Plot.within(viewed(whole, ChartView(steps=steps)), 0, 400, 200)
        (group,) = plot.contents()
        assert [each.x / plot.width for each in group.shapes if isinstance(each, Label)] == places


def test_a_sweep_reads_off_only_points_in_view():
    scene = replace(drviz.load("turning-lines"), sweep=Sweep((Range("theta", 20, 80, 4),), ("rate",)))
    whole, swept = (
        chart_of("sweep", finished_results(scene, panels=True), LIGHT),
        finished(scene, scene.sweep),
    )
    at = float(whole.x_axis.scale.position(43.0))
    assert nearest_point(swept, viewed(whole, ChartView(across=(42, 44))), at, 0.5) is None
    assert nearest_point(swept, viewed(whole, ChartView(across=(42, 64))), at, 0.5).index == 2
