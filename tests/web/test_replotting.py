"""The panels of a dragged start against Python's panels from the same start, in Chromium."""

import re
from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.figure.charts.panels import chart_of
from drviz.figure.drawing.theme import DARK, LIGHT
from drviz.figure.stage import finished_stage
from drviz.markup import maths
from drviz.web.encoding import in_both_themes
from drviz.web.engine import engine_of
from drviz.web.replotting import replot_of
from tests.support.in_page import BUNDLED, called, elsewhere

NAMES = ("distance", "residual", "modulus", "supports", "bounds", "methods", "objective")
REPLOT = """(recipe, engine, start, steps) => {
    const chart = replot(recipe, engine, runOf(engine, start, steps), null);
    return chart && {...chart, readings: range(steps + 1).map(chart.reading)};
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


def dragged(page, name, stage, scene):
    recipe = replot_of(name, stage, LIGHT)
    assert recipe is not None
    return called(page, REPLOT, recipe, engine_of(stage), scene.start.tolist(), scene.steps)


def unproved(scene):
    """Python's stage, less what only Python can tell of a run."""
    stage = finished_stage(scene, panels=True)
    run = replace(stage.run, terminated_at=None)
    if stage.run.measured is not stage.run:
        vars(run)["measured"] = replace(stage.run.measured, terminated_at=None)
    return replace(stage, run=run, outlook=replace(stage.outlook, rate=None))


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


def assert_same_chart(found, chart, floor):
    assert said(found["title"]) == said(chart.title)
    assert said(found["explanation"]) == said(maths(chart.explanation))
    assert found["byStep"] == chart.by_step
    for key, expected in (("xRange", chart.x_range), ("yRange", chart.y_range)):
        assert found[key] == pytest.approx(expected, rel=1e-4)
    for key, expected in (("xTicks", chart.x_ticks), ("yTicks", chart.y_ticks)):
        assert [name for _, name in found[key]] == [name for _, name in expected]
        assert [at for at, _ in found[key]] == pytest.approx([at for at, _ in expected])
    logarithmic = (
        chart.by_step and chart.y_range[0] != 0 and not chart.strips and "Obj" not in said(chart.title)
    )
    for drawn, series in zip(found["series"], chart.series, strict=True):
        style = drawn["color"], drawn["width"], drawn.get("dashed", False), drawn.get("marker")
        assert style == (series.color, series.width, series.dashed, series.marker if series.dots else None)
        np.testing.assert_allclose(drawn["x"], series.x, rtol=1e-4)
        heights = np.array(drawn["y"], dtype=float)
        if logarithmic:
            np.testing.assert_allclose(10**heights, 10**series.y, rtol=1e-6, atol=floor)
        else:  # a ratio is shown once its lengths are 1e4 above round-off
            np.testing.assert_allclose(heights, series.y, rtol=1e-4, atol=1e-4)
    for drawn, note in zip(found["notes"], chart.notes, strict=True):
        assert (drawn["x"], drawn["y"]) == pytest.approx((note.x, note.y), rel=1e-4)
        assert (drawn["color"], drawn["align"], drawn["lift"]) == (note.color, note.align, note.lift)
        if "H" not in said(note.text):  # Python shortens a bar's label to fit
            assert_same_words(drawn["text"], note.text)
    for drawn, strip in zip(found["strips"], chart.strips, strict=True):
        assert (drawn["indices"], drawn["palette"]) == (strip.indices.tolist(), list(strip.palette))
        sides = ("left", "right", "bottom", "top")
        assert [drawn[side] for side in sides] == pytest.approx([getattr(strip, side) for side in sides])
    for k, reading in enumerate(found["readings"]):
        assert_same_words(reading, chart.reading(k), floor)


def assert_same_summary(name, found, chart):
    lines, expected = [said(line) for line in found], [said(line) for line in chart.summary]
    if name == "residual" and "gap" not in expected[0] and "Cannot" not in expected[0]:
        assert re.fullmatch(r"Below round-off from step \d+\.|Not at rest by step \d+\.", lines[0])
    elif name in ("modulus", "bounds"):  # Python adds the run's own rate, and drops digits to fit
        promised = [re.match(r"Rate: (no g|g)[^,]*", line) for line in expected]
        assert [line for line in lines if line.startswith("Rate")] == [m[0] for m in promised if m]
        if name == "modulus" and "≤" not in expected[0] and "≥" not in expected[0]:
            for first, second in zip(lines[0].split(",  "), expected[0].split(",  "), strict=False):
                first, second = ([{"text": part.removesuffix(" (exact)")}] for part in (first, second))
                assert_same_words(first, second)
    else:
        assert lines == [line for line in expected if "Explore menu" not in line]


@pytest.mark.parametrize("source", [*BUNDLED, *OTHERS])
def test_panels_follow_a_dragged_start(modules, source):
    source = {"start": [4, -3], "steps": 20} | OTHERS[source] if source in OTHERS else source
    stage, scene = finished_stage(drviz.load(source), panels=True), elsewhere(source, 5)
    if not stage.problem.convex:  # round-off may grow without bound
        scene = replace(scene, steps=8)
    other = unproved(scene)
    hidden = source == "fused-lasso"  # Ax does not tell x, so the page cannot find f(x)
    assert not hidden or replot_of("objective", stage, LIGHT) is None
    for name in NAMES[: -1 if stage.problem.of_sets or hidden else None]:
        found, chart = dragged(modules, name, stage, scene), chart_of(name, other, LIGHT)
        in_both_themes(lambda theme, name=name: replot_of(name, stage, theme))
        if found is None:
            assert chart.empty and chart.summary == chart_of(name, stage, LIGHT).summary
        elif stage.problem.convex or name != "modulus":
            assert_same_chart(found, chart, other.run.measured.floor.max())
            assert_same_summary(name, found["summary"], chart)


def test_a_dragged_run_claims_no_exact_end(modules):
    scene = drviz.load("plane-and-cone")
    stage = finished_stage(scene, panels=True)
    found = dragged(modules, "residual", stage, scene)
    assert said(found["summary"][0]) == f"Below round-off from step {stage.run.terminated_at}."
    assert said(found["readings"][-1]) == f"  is below round-off at k = {scene.steps}"


@pytest.mark.parametrize(
    "name", ["circle-and-line", "circle-and-line-apart", "two-points", "ellipse-and-line"]
)
def test_without_convexity_the_same_length_is_chosen(modules, name):
    scene = drviz.load(name)
    stage = finished_stage(scene, panels=True)
    found, chart = dragged(modules, "modulus", stage, scene), chart_of("modulus", stage, LIGHT)
    assert said(found["title"]) == said(chart.title)
    heights = np.array(found["series"][0]["y"], dtype=float)
    np.testing.assert_allclose(heights[:12], chart.series[0].y[:12], atol=1e-6)


def test_a_doubt_stays_in_place_of_the_plot(modules):
    scene = drviz.load(DOUBTFUL)
    stage = finished_stage(scene, panels=True)
    assert said(chart_of("distance", stage, DARK).summary[0]).startswith("Cannot tell for certain")
    assert dragged(modules, "distance", stage, scene) is None
    assert said(dragged(modules, "residual", stage, scene)["summary"][0]).startswith(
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
        stage = finished_stage(scene, panels=True)
        for name in NAMES:
            found = dragged(modules, name, stage, replace(scene, steps=steps))
            assert found is None or None not in found["xRange"] + found["yRange"]


def test_a_sweep_cannot_follow():
    assert replot_of("sweep", finished_stage(drviz.load("turning-lines"), panels=False), LIGHT) is None
