"""Steps that use k, the start or numbers in memory, or that project once, wherever a step is used."""

import csv
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pictured import drawn, line, staged
from trial_methods import NAMES, by_formula

import drviz
from drviz.analysis.runs import start_maps
from drviz.analysis.runs.basins import Basins
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.report import as_text
from drviz.charts.panels import PANELS, chart_of
from drviz.figure.canvas import cloud
from drviz.figure.canvas.caption import caption
from drviz.figure.drawing.theme import LIGHT
from drviz.methods.batch import state_after
from drviz.methods.built_in import METHODS
from drviz.methods.step import Algorithm, Method
from drviz.scene.model import LAYERS
from drviz.text import to_unicode

pytestmark = pytest.mark.usefixtures("trial_methods")
SLANT = np.array([3.0, 1.0]) / np.sqrt(10)
PROJECTIONS = (lambda w: w * [1, 0]), (lambda w: SLANT * (SLANT @ w))
CIRCLE = {"kind": "sphere", "center": [0, 0], "radius": 1}
LEVEL = {"kind": "subspace", "span": [[1, 0]], "point": [0, 0.6]}


def lines(name, **more):
    return drviz.load({"f": line(1, 0), "g": line(3, 1), "start": [1, 5], "method": {"name": name}, **more})


def test_a_formula_may_use_k_as_a_number_and_as_a_subscript(monkeypatch):
    def scaled(step):
        x = step.project("x", step.w, 0)
        step.make("w", lambda: x.at / (step.k + 2), "mix", x, words="shrink", formula="{0}/({k} + 2) + a_{k}")

    monkeypatch.setitem(METHODS, "scaled", Method("scaled", "Scaled", scaled, ""))
    results = staged(line(1, 0), line(3, 1), [1, 5], method={"name": "scaled"})
    assert "x₁₃/(12 + 2) + a₁₂" in to_unicode(caption(results, 26, LIGHT)).replace("\xa0", " ")


def test_tracing_finds_what_a_step_depends_on():
    algorithms = {name: Algorithm(method) for name, method in METHODS.items()}
    assert {name for name, each in algorithms.items() if each.depends_on_k} == {"halpern", "late", "opaque"}
    assert {name for name, each in algorithms.items() if each.depends_on_start} == {
        "halpern",
        "aamr",
        "opaque",
    }
    assert not algorithms["halpern"].affine
    with pytest.raises(ValueError, match="depends on the start"):
        state_after(record(lines("aamr")).problem, [np.ones(2)], algorithms["aamr"])


@pytest.mark.parametrize("name", NAMES)
def test_single_runs_batches_and_continued_runs_follow_the_formula(name):
    scene, starts = lines(name, steps=60), np.array([[1, 5], [0, 0], [-2, 1], [3, 1.0]])
    paths = np.array([by_formula(name, *PROJECTIONS, start, 60) for start in starts])
    run = record(scene)
    assert_allclose(run.w, paths[0], atol=1e-12)
    assert_allclose(run.residual[:-1], np.linalg.norm(np.diff(paths[0], axis=0), axis=1), atol=1e-12)
    assert_allclose(
        drviz.advance(scene, np.tile(starts, (1100, 1))), np.tile(paths[:, -1], (1100, 1)), atol=1e-12
    )


@pytest.mark.parametrize("name", NAMES)
def test_the_map_of_steps_counts_to_the_last_move(name):
    starts = np.array([[1, 5], [0, 0], [-2, 1.0]])
    moves = [np.linalg.norm(np.diff(by_formula(name, *PROJECTIONS, w, 201), axis=0), axis=1) for w in starts]
    expected = [np.flatnonzero(each > 1e-3).max(initial=-1) + 1 for each in moves]
    found = start_maps.evaluate(record(lines(name)), "steps", starts, 1e-3).numbers
    if name in ("momentum", "opaque"):  # the previous iterate, in the memory, moves for one more step
        expected = [count and count + 1 for count in expected]
    assert found.tolist() == expected


@pytest.mark.parametrize("name", ["late", "momentum", "tenfold"])
def test_basins_are_those_of_the_two_crossings(name):
    run = record(drviz.load({"f": CIRCLE, "g": LEVEL, "start": [1, 1], "method": {"name": name}}))
    starts = np.array([[1, 1], [-2, 0.3], [0.7, -1], [-0.9, 2]])
    basins = Basins(run.problem, run.algorithm, starts, 300)
    labels, steps = basins.reached(starts)
    shadows = [basins.attractors[label].shadow for label in labels]
    assert_allclose(shadows, [[0.8, 0.6], [-0.8, 0.6]] * 2, atol=1e-6)
    assert steps.min() > 20 * (name == "late")


def test_captions_give_each_step_its_own_weights():
    results = staged(line(1, 0), line(1, 1), [4, 8], method={"name": "halpern"})
    assert to_unicode(caption(results, 6, LIGHT)).endswith("w₁ = 0.5w₀ + 0.5t = (1, 7)")
    assert to_unicode(caption(results, 12, LIGHT)).endswith("w₂ = 0.3333w₀ + 0.6667t = (−0.667, 5.33)")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("f", "g", "start"),
    [
        (
            {"kind": "ball", "center": [0, 2], "radius": 3},
            {"kind": "box", "lower": [1, 1], "upper": [4, 2]},
            [4, 4],
        ),
        (
            {"kind": "ball", "center": [0, 0, 5], "radius": 1},
            {"kind": "box", "lower": [0] * 3, "upper": [1] * 3},
            [4] * 3,
        ),
        (CIRCLE, LEVEL, [1, 2]),
    ],
    ids=["meeting", "apart", "not convex"],
)
def test_every_layer_and_panel_is_drawn_and_reported(name, f, g, start):
    results = staged(f, g, start, steps=6, method={"name": name}, view={"layers": list(LAYERS)})
    assert drawn(results, 1.5)
    assert drawn(results, 2 * results.phases, panels=tuple(PANELS))
    assert f"The method is {name.title()}" in as_text(results.scene, results.run)
    json.dumps(drviz.report(results.scene), allow_nan=False)


def test_a_cloud_is_pulled_towards_its_own_starts(monkeypatch):
    results = staged(line(1, 0), line(3, 1), [1, 5], method={"name": "halpern"}, view={"layers": ["cloud"]})
    history = {}
    first = cloud._history
    monkeypatch.setattr(cloud, "_history", lambda *key: history.setdefault("cloud", first(*key)))
    drawn(results, 3 * results.phases)
    starts, ends = (history["cloud"][k][0][:5] for k in (0, 3))
    assert_allclose(ends, [by_formula("halpern", *PROJECTIONS, start, 3)[-1] for start in starts], atol=1e-12)


def test_one_projection_leaves_y_out_of_tables_and_reports(tmp_path):
    scene = lines("halfway", steps=3)
    drviz.export(scene, tmp_path / "run.csv")
    rows = list(csv.DictReader((tmp_path / "run.csv").read_text().splitlines()))
    assert list(rows[0]) == ["k", "w1", "w2", "x1", "x2", "distance", "residual", "shadow_distance"]
    assert float(rows[1]["x1"]) == pytest.approx(2.4)
    assert drviz.report(scene)["y"] is None


def test_the_proximal_point_method_has_an_objective():
    quadratic = {"kind": "quadratic", "Q": [[1, 0], [0, 1]]}
    results = staged({"kind": "l1", "weight": 1}, quadratic, [4, 0], steps=2, method={"name": "halfway"})
    chart = chart_of("objective", results, LIGHT)
    assert_allclose(chart.series[0].y, [x + x * x / 2 for x in (2, 1.5, 1.125)])


@pytest.mark.parametrize("name", ["halpern", "momentum", "halfway"])
def test_sweeps_and_films(name, tmp_path):
    scene = lines(name, steps=2, parameters={"a": 3}, g={"kind": "subspace", "span": [["a", 1]]})
    assert [("error" in row) for row in drviz.sweep(scene, {"a": [1, 2]})] == [False, False]
    drviz.export(scene, tmp_path / "run.gif", size=(320, 240), fps=2)
    assert (tmp_path / "run.gif").read_bytes().startswith(b"GIF")
