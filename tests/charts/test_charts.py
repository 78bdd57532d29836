"""What the panels plot, and what they leave out."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pictured import bundled, labels, line, staged, varied

import drviz
from drviz.charts.chart import Chart, Series, thinned
from drviz.charts.panels import PANELS, chart_of
from drviz.charts.plot import chart_shapes
from drviz.figure.drawing.label_layout import text_width
from drviz.figure.drawing.shapes import Label
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.methods.built_in import METHODS
from drviz.scene.catalogue import catalogue
from drviz.text import plain, to_unicode


def chart(name: str, results: SceneResults) -> Chart:
    return chart_of(name, results, LIGHT)


def summary(name: str, results: SceneResults) -> str:
    return "\n".join(map(to_unicode, chart(name, results).summary)).replace("\u00a0", " ")


def envelopes(results: SceneResults) -> list[Series]:
    return [s for s in chart("distance", results).series if s.color == LIGHT.legible(LIGHT.fixed)]


@pytest.mark.parametrize("name", ["distance", "residual"])
def test_round_off_is_neither_plotted_nor_called_zero(name: str) -> None:
    results = staged(line(1, 0), {**line(1, 1), "point": [0.3, 0]}, [3, 1], steps=300)
    shown = chart(name, results)
    heights = next(series.y for series in shown.series if series.color == LIGHT.iterate)
    plotted = heights[np.isfinite(heights)]
    assert 70 < len(plotted) < 110
    assert np.diff(plotted) == pytest.approx(np.log10(0.5**0.5), abs=0.02)
    assert "0" not in dict(shown.y_ticks).values()
    assert "below round-off" in to_unicode(shown.reading(300))


def test_the_objective_of_two_cones_is_zero_and_not_noise() -> None:
    assert not any(series.y.any() for series in chart("objective", bundled("four-methods")).series)


def test_termination_has_its_own_row_which_the_envelope_stays_out_of() -> None:
    results = varied("tight-between", steps=40)
    ticks = {name: at for at, name in chart("distance", results).y_ticks}
    assert list(ticks) == ["10", "1", "0"]
    assert envelopes(results)[0].y.min() == pytest.approx(ticks["1"])


def test_the_envelope_of_two_lines_falls_by_the_cosine() -> None:
    (envelope,) = envelopes(staged(line(1, 0), line(3, 4), [5, 12]))
    assert 10**envelope.y == pytest.approx(13 * 0.6**envelope.x)


@pytest.mark.parametrize("name", ["tangent-disc", "tangent-cone", "ball-and-box", "sets-apart"])
def test_there_is_no_envelope_without_a_constant_that_holds(name: str) -> None:
    assert not envelopes(bundled(name))
    assert "Theorem 1" not in chart("distance", bundled(name)).explanation + summary(
        "distance", bundled(name)
    )


def test_there_is_no_envelope_while_constants_are_pending() -> None:
    results = bundled("two-lines")
    assert not envelopes(replace(results, bounds=None, earlier=results.bounds))


def test_two_lines_have_one_rate() -> None:
    assert summary("modulus", staged(line(1, 0), line(3, 4), [5, 12])).splitlines() == [
        "S = 1.25,  S-dual = 1.25,  H-cones = 2.5 (exact)",
        "Rate: guaranteed 0.6, eventual 0.6 (exact)",
    ]


def test_wrong_supports_are_marked_until_they_are_identified() -> None:
    results = bundled("plane-touching-orthant")
    assert results.run is not None
    normal = np.array([0, 1, 4]) / 17**0.5
    u = np.outer(results.run.w @ normal, normal)
    wrong = (results.run.w - u > u) != [True, False, False]
    rows = chart("supports", results).strips[:3]
    wrong = wrong[: results.run.terminated_at + 3]  # the axis ends two steps after the run
    assert [[row.palette[i] == LIGHT.iterate for i in row.indices[0]] for row in rows] == wrong.T.tolist()


def test_thinning_keeps_a_lone_peak() -> None:
    heights = np.zeros(100_001)
    heights[54_321] = 7
    x, y = thinned(np.arange(100_001.0), heights)
    assert len(x) < 700 and x[y.argmax()] == 54_321


@pytest.mark.sample(24)
@pytest.mark.parametrize("name", [entry.path.stem for entry in catalogue()])
def test_summaries_fit_a_panel_and_name_no_colour(name: str) -> None:
    for panel in PANELS:
        shown = chart(panel, bundled(name))
        assert panel == "methods" or all(text_width(text, 11.5) <= 335 for text in shown.summary), panel
        words = shown.explanation + summary(panel, bundled(name)) + bundled(name).scene.notes
        assert not re.search(r"\b(blue|orange|green|purple|red|grey|yellow)\b", words, re.IGNORECASE)


def test_the_active_piece_is_that_of_the_point_on_the_canvas() -> None:
    results = bundled("lasso")
    assert results.run is not None
    shown = chart("supports", results)
    for k in range(1, results.run.steps + 1):
        assert ("{2}" in to_unicode(shown.reading(k))) == (results.run.y[k - 1, 1] == 0)
    assert not shown.reading(0) and shown.strips[0].left == 0.5


def test_compared_methods_differ_in_shape_and_show_every_step() -> None:
    shown = chart("methods", bundled("four-methods"))
    assert len({series.marker for series in shown.series if series.dots}) == 4
    own = [s.x[np.isfinite(s.y)] for s in shown.series if s.dots and s.color == LIGHT.iterate]
    assert sorted(np.concatenate(own)) == list(range(25))


def test_the_canvas_says_what_it_shows_and_what_it_cannot() -> None:
    assert any("The dual problem" in text for text in labels(varied("two-lines", dual=True), 0))
    view = bundled("supports-in-24").scene.view
    results = varied("supports-in-24", view=replace(view, layers=view.layers | {"cloud"}))
    assert "Drawn only in 2D and 3D: the cloud." in labels(results, 0)


def test_wide_characters_are_measured_as_wide() -> None:
    assert text_width(plain("凸集合"), 10) == 30


def test_the_estimate_of_an_infinite_modulus_does_not_level_off() -> None:
    disc = {"kind": "ball", "center": [0, 3], "radius": 3}
    heights = chart("modulus", staged(line(1, 0), disc, [3, 2], steps=80)).series[0].y
    assert np.isnan(heights[-1]) and np.all(np.diff(heights[~np.isnan(heights)]) > 0)


@pytest.mark.parametrize("name", ["distance", "residual", "modulus", "supports"])
def test_the_axis_is_named_and_ends_soon_after_the_run(name: str) -> None:
    """At 45° the distance falls by √2 a step, so that sixteen digits are gone within 107 steps."""
    wall = {"kind": "polyhedron", "A": [[1, -1], [-1, 1]], "b": [0.3, -0.3]}
    results = staged(line(1, 0), wall, [3, 1], steps=5000)
    shown = chart(name, results)
    assert 70 < shown.x_range[1] < 125
    if not shown.empty:
        drawn = chart_shapes(shown, 5000, 350, 170, LIGHT)
        assert "step k" in [to_unicode(shape.text) for shape in drawn if isinstance(shape, Label)]


@pytest.mark.parametrize("method", METHODS)
def test_sets_apart_plot_the_way_to_the_nearest_pair(method: str) -> None:
    """The x-axis is nearest to the unit disc about (1, 3) at (1, 0), two away."""
    scene = {"start": [5, 1], "steps": 8, "f": line(1, 0), "method": {"name": method}}
    disc = {"kind": "ball", "center": [1, 3], "radius": 1}
    results = finished_results(drviz.load({**scene, "g": disc}), panels=True)
    along, height = (results.run.x - [1, 0]).T
    goal = 1 if method == "product" else 0  # its shadow is a mean, which ends half way
    excess = abs(height) + np.maximum(np.hypot(along, 3 - height) - 1, 0) - 2
    for name, expected in (("distance", np.hypot(along, height - goal)), ("modulus", excess)):
        plotted = np.nan_to_num(10 ** chart(name, results).series[0].y)
        assert plotted == pytest.approx(expected, abs=1e-10)
    assert "do not meet" in summary("distance", results)


def test_parallel_edges_are_nearest_along_their_overlap() -> None:
    boxes = [{"kind": "box", "lower": low, "upper": np.add(low, [4, 1])} for low in ([0, 0], [3, 2])]
    results = staged(*boxes, [-2, 5], steps=6)
    x = results.run.x
    expected = np.hypot(x[:, 0] - np.clip(x[:, 0], 3, 4), x[:, 1] - 1)
    assert expected[0] == 3
    assert np.nan_to_num(10 ** chart("distance", results).series[0].y) == pytest.approx(expected, abs=1e-10)


def test_an_unbounded_problem_plots_its_steps_against_the_gap_and_its_drift() -> None:
    results = bundled("unbounded")
    steps = -np.diff(results.run.w, axis=0)
    plotted = np.nan_to_num(10 ** chart("distance", results).series[0].y[:-1])
    assert plotted == pytest.approx(np.linalg.norm(steps - steps[-1], axis=1), abs=1e-4)
    drift = np.linalg.norm(results.run.w - results.scene.start, axis=1)
    assert chart("modulus", results).series[0].y == pytest.approx(drift)


def test_facets_are_named_by_their_vertices() -> None:
    triangle = {"kind": "polyhedron", "vertices": [[0, 1], [4, -1], [0, 3]]}
    names = {name for _, name in chart("supports", staged(line(1, 0), triangle, [9, 9])).y_ticks}
    assert names == {"v₁v₂", "v₂v₃", "v₁v₃"}
