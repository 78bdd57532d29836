"""The panels of a dragged start against Python's panels from the same start, in Chromium."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pytest

import drviz
from drviz.charts.convergence import ADD_METHODS
from drviz.charts.panels import chart_of
from drviz.exports.web.page_run import page_run
from drviz.exports.web.replotting import dragged_chart
from drviz.figure.drawing.theme import DARK, LIGHT
from drviz.figure.scene_results import finished_results
from drviz.text import maths
from tests.support.in_page import BUNDLED, called, elsewhere

NAMES = ("distance", "residual", "modulus", "supports", "bounds", "methods", "objective")
REPLOT = """({reading, ...template}, program, start, steps) => {
    const run = new Run(program, start, steps);
    return {...filled(template, run, 0), readings: range(steps + 1).map((k) => filled(reading, run, k))};
}"""
LINE, DISC = {"kind": "subspace", "span": [[1, 0.2]]}, {"kind": "ball", "center": [1, 3], "radius": 1}
SQUARE = {"kind": "box", "lower": [1, -1], "upper": [3, 1]}
ROOF = {"kind": "max-affine", "A": [[1, 0], [-1, 1], [-1, -2]], "b": [0, 1, 0.5]}
DOUBTFUL = {
    "start": [4, -3, 2],
    "steps": 5,
    "f": {"kind": "subspace", "normals": [[1, 2, 2]], "point": [1, 0, 1.5]},
    "g": {"kind": "ellipsoid", "center": [1, 0, 1.5], "axes": [[3, 0, 0], [0, 1, 0], [0, 0, 1e-9]]},
}
OTHERS = {
    "product apart": {"f": LINE, "g": DISC, "method": {"name": "product"}},
    "three apart": {"f": LINE, "g": DISC, "more": [SQUARE], "method": {"name": "product"}},
    "relaxed product": {"f": LINE, "g": SQUARE, "method": {"name": "product", "relaxation": 1.3}},
    "relaxation 2": {"f": LINE, "g": SQUARE, "method": {"relaxation": 2}},
    "ties": {"f": ROOF, "g": DISC},
    "dual": {"f": ROOF, "g": {"kind": "huber", "delta": 0.5}, "method": {"dual": True}},
    "dual disc": {"f": {"kind": "l1"}, "g": DISC, "method": {"dual": True}},
    "Euclidean norm": {"f": {"kind": "norm", "weight": 2}, "g": SQUARE},
    "maximum norm": {"f": {"kind": "norm", "p": "inf"}, "g": DISC | {"p": 1}},
    "curved second": {
        "f": ROOF,
        "g": {"kind": "quadratic", "Q": [[2, 1], [1, 3]], "c": [1, -1]},
        "method": {"step": 0.4},
    },
    "pinned": {"f": LINE, "g": SQUARE, "view": {"pins": [[5, 5]], "compare": ["swapped"]}},
    "long": {"f": LINE, "g": DISC, "steps": 700},
}


def said(words):
    return "".join(span["text"] if isinstance(span, dict) else span.text for span in words)


def dragged(page, name, results, scene):
    run = _page_run(results)
    chart = dragged_chart(name, results, run.dragged, LIGHT)
    return called(page, REPLOT, chart, run.program.data(), scene.start.tolist(), scene.steps)


_page_run = lru_cache(1)(page_run)


def is_only_for_own_start(found):
    told = [said(line) for line in found["summary"]]
    return told == ["Shown only for the scene's own start."] and not found["series"] and not found["strips"]


def unproved(scene):
    """Python's stage, less what only Python can tell of a run."""
    results = finished_results(scene, panels=True)
    run = replace(results.run, terminated_at=None)
    if results.run.measured is not results.run:
        vars(run)["measured"] = replace(results.run.measured, terminated_at=None)
    return replace(results, run=run, outlook=replace(results.outlook, rate=None))


def assert_same_words(found, expected, noise=0.0):
    """Numbers agree to their last digit or to the noise, and all else exactly."""
    number = r"\d+(?:\.\d+)?(?:×10−?\d+)?"
    found, expected = said(found), said(expected)
    assert re.sub(number, "#", found) == re.sub(number, "#", expected)
    for texts in zip(re.findall(number, found), re.findall(number, expected), strict=True):
        first, second = (float(text.replace("×10", "e").replace("−", "-")) for text in texts)
        fewer, more = sorted(len(text.split("×")[0].replace(".", "").lstrip("0")) for text in texts)
        digits = min(more, max(fewer, 3))  # Python drops the fourth where a line is long
        assert first == pytest.approx(second, rel=1.01 * 10.0 ** min(1 - digits, -1), abs=noise)


def drawn(series, ticks, last):
    """For each colour, width and dash: the steps and heights that it covers, on the scale and as "≈ 0"."""
    zero_row = next((at for at, name in ticks if name == "≈ 0"), -np.inf)
    heights, zeros = {}, {}
    for x, y, color, width, dashed in series:
        x, y = np.array(x, dtype=float), np.array(y, dtype=float)
        known = np.isfinite(y) & (x <= last)
        if width in (1.8, 8) or (not width and not dashed):  # curves, bars and dots
            for step, height in zip(x[known], y[known], strict=True):
                if height > zero_row + 1e-9:
                    heights.setdefault((color, dashed), set()).add((step, height))
                else:
                    zeros.setdefault(color, set()).add(step)
    return {key: np.array(sorted(points)) for key, points in heights.items()}, zeros


def guides(series, colors):
    """The colour, first point and slope of each straight line that stands for a constant."""
    lines = [
        (x, y, color) for x, y, color, width, _ in series if width in (1.0, 1.2, 1.4, 2.6) and len(x) == 2
    ]
    return [[x[0], y[0], (y[1] - y[0]) / (x[1] - x[0] or 1)] for x, y, color in lines if color in colors]


def assert_same_chart(found, chart, floor):
    """The same words, curves, cells and readings. Margins, and how round-off is marked, may differ."""
    assert said(found["title"]) == said(chart.title)
    assert said(found["explanation"]) == said(maths(chart.explanation))
    assert found["byStep"] == chart.by_step
    if chart.empty:
        assert not found["series"] and not found["strips"]
        return
    title = said(chart.title)
    logarithmic = chart.by_step and chart.y_range[0] != 0 and not chart.strips and "Obj" not in title
    ticks = [(at, said(name)) for at, name in found["yTicks"]]
    if not logarithmic:
        assert found["yRange"] == pytest.approx(chart.y_range, rel=1e-4)
        assert [at for at, _ in ticks] == pytest.approx([at for at, _ in chart.y_ticks])
    if chart.strips:
        assert [name for _, name in ticks] == [name for _, name in chart.y_ticks]
    last = min(found["xRange"][1], chart.x_range[1]) // 1.03 if chart.by_step else np.inf
    assert found["xRange"][1] == pytest.approx(chart.x_range[1], rel=0.03, abs=1.2 * chart.by_step)
    keys = "x", "y", "color", "width", "dashed"
    own = [[each[key] for key in keys] for each in found["series"]]
    python = [[getattr(each, key) for key in keys] for each in chart.series]
    (curves, zeros), (expected, expected_zeros) = drawn(own, ticks, last), drawn(python, chart.y_ticks, last)
    assert curves.keys() == expected.keys()
    assert all(zeros.get(color) == steps for color, steps in expected_zeros.items())
    for key, points in expected.items():
        np.testing.assert_allclose(curves[key][:, 0], points[:, 0], rtol=1e-4)
        assert (found["yRange"][0] <= curves[key][:, 1]).all() and (
            curves[key][:, 1] <= found["yRange"][1]
        ).all()
        if logarithmic:
            np.testing.assert_allclose(10 ** curves[key][:, 1], 10 ** points[:, 1], rtol=1e-6, atol=floor)
        else:  # a ratio is shown once its lengths are 1e4 above round-off
            np.testing.assert_allclose(curves[key][:, 1], points[:, 1], rtol=1e-4, atol=1e-4)
    colors = LIGHT.legible(LIGHT.fixed), LIGHT.fixed, LIGHT.ink, LIGHT.warning
    np.testing.assert_allclose(guides(own, colors), guides(python, colors), rtol=1e-4, atol=1e-9)
    notes = [each for each in found["notes"] if said(each["text"]) != "round-off"]
    for written, note in zip(notes, (n for n in chart.notes if said(n.text) != "round-off"), strict=True):
        assert written["y"] == pytest.approx(note.y, rel=1e-4)
        if "H" not in said(note.text):  # Python shortens a bar's label to fit
            assert_same_words(written["text"], note.text)
    for strip in found["strips"]:
        alike = [each for each in chart.strips if abs(each.left - strip["left"]) < 0.2]
        cells, columns = np.vstack([each.indices for each in alike]), np.array(strip["columns"]).T
        if cells.shape[1] < 600:  # of more steps, Python draws a sample
            assert (columns.tolist(), strip["palette"]) == (cells.tolist(), list(alike[0].palette))
    assert bool(found["strips"]) == bool(chart.strips)
    for k, reading in enumerate(found["readings"]):
        assert_same_words(reading, chart.reading(k), floor)


def assert_same_summary(name, found, chart):
    lines, expected = [said(line) for line in found], [said(line) for line in chart.summary]
    if name == "residual" and "gap" not in expected[0] and "Cannot" not in expected[0]:
        assert re.fullmatch(
            r"(Below round-off (from step (\d+ to step )?|at step )|Still moving at step )\d+\.", lines[0]
        )
    elif name in ("modulus", "bounds"):  # Python adds the run's own rate, and drops digits to fit
        promised = [re.match(r"Rate: (no g|g)[^,]*", line) for line in expected]
        assert [line for line in lines if line.startswith("Rate")] == [m[0] for m in promised if m]
        if name == "modulus" and "≤" not in expected[0] and "≥" not in expected[0]:
            for first, second in zip(lines[0].split(",  "), expected[0].split(",  "), strict=False):
                first, second = ([{"text": part.removesuffix(" (exact)")}] for part in (first, second))
                assert_same_words(first, second)
    else:
        assert lines == [
            line.replace(ADD_METHODS, "The scene compares no other method.") for line in expected
        ]


@pytest.mark.parametrize("source", [*BUNDLED, *OTHERS])
def test_panels_follow_a_dragged_start(modules, source):
    source = {"start": [4, -3], "steps": 20} | OTHERS[source] if source in OTHERS else source
    results, scene = finished_results(drviz.load(source), panels=True), elsewhere(source, 5)
    if not results.problem.convex:  # round-off may grow without bound
        scene = replace(scene, steps=8)
    other = unproved(scene)
    hidden = source == "fused-lasso"  # Ax does not tell x, so the page cannot find f(x)
    assert not hidden or is_only_for_own_start(dragged(modules, "objective", results, scene))
    for name in NAMES[: -1 if results.problem.of_sets or hidden else None]:
        found, chart = dragged(modules, name, results, scene), chart_of(name, other, LIGHT)
        if results.problem.convex or name != "modulus":
            assert_same_chart(found, chart, other.run.measured.floor.max())
            assert_same_summary(name, found["summary"], chart)


def test_a_dragged_run_that_drifts_has_a_rising_plot(modules):
    scene = drviz.load("circle-and-line", {"h": 1.5})
    found = dragged(
        modules, "modulus", finished_results(scene, panels=True), replace(scene, start=np.ones(2))
    )
    lengths = [float(said(reading).split()[1]) for reading in found["readings"][-3:]]
    assert np.diff(lengths) == pytest.approx(0.5, abs=0.02)  # the gap between the circle and the line


def test_a_dragged_run_claims_no_exact_end(modules):
    scene = drviz.load("plane-and-cone")
    results = finished_results(scene, panels=True)
    found = dragged(modules, "residual", results, scene)
    assert said(found["summary"][0]) == f"Below round-off from step {results.run.terminated_at}."
    assert said(found["readings"][-1]) == f"  is below round-off at k = {scene.steps}"


@pytest.mark.parametrize(
    "name", ["circle-and-line", "circle-and-line-apart", "two-points", "ellipse-and-line"]
)
def test_without_convexity_the_distance_from_the_start_is_plotted(modules, name):
    scene = replace(drviz.load(name), steps=8)
    found, w = dragged(modules, "modulus", finished_results(scene, panels=True), scene), drviz.run(scene).w
    assert said(found["title"]) == "‖wk − w0‖"
    heights = np.array(found["series"][0]["y"], dtype=float)
    np.testing.assert_allclose(heights, np.linalg.norm(w - w[0], axis=1)[: len(heights)], atol=1e-10)


def test_a_doubt_stays_in_place_of_the_plot(modules):
    scene = drviz.load(DOUBTFUL)
    results = finished_results(scene, panels=True)
    assert said(chart_of("distance", results, DARK).summary[0]).startswith("Cannot tell for certain")
    found = dragged(modules, "distance", results, scene)
    assert said(found["summary"][0]).startswith("Cannot tell for certain") and not found["series"]
    assert said(dragged(modules, "residual", results, scene)["summary"][0]).startswith(
        "Cannot tell for certain"
    )


def test_a_doubt_reaches_the_reader_of_a_page(opened, tmp_path):
    drviz.export(DOUBTFUL, tmp_path / "x.html")
    page = opened(tmp_path / "x.html")
    page.locator("#handle").press("ArrowLeft")
    page.get_by_text("Worked out in this page").wait_for()
    assert "Cannot tell for certain:" in page.locator("#panels").inner_text()


@pytest.mark.parametrize("steps", [0, 1])
def test_the_first_steps_of_a_hidden_future(modules, steps):
    for source in ("plane-and-cone", "lasso", "sets-apart", "two-points", "plane-through-orthant"):
        scene = drviz.load(source)
        results = finished_results(scene, panels=True)
        for name in NAMES:
            found = dragged(modules, name, results, replace(scene, steps=steps))
            assert None not in found["xRange"] + found["yRange"]


def test_a_sweep_cannot_follow(modules):
    scene = drviz.load("turning-lines")
    assert is_only_for_own_start(dragged(modules, "sweep", finished_results(scene, panels=False), scene))
