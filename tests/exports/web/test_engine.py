"""The page's runs against Python's, in Chromium."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import drviz
from drviz.analysis.runs.comparison import overlays
from drviz.analysis.runs.measured_run import record
from drviz.exports.web.page_run import page_run
from drviz.exports.web.step_program import Program
from drviz.figure.canvas.construction import step_points
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.methods.built_in import METHODS
from drviz.methods.step import Step
from drviz.methods.tracing import OPERATIONS
from tests.support import maths_scenes
from tests.support.in_page import BUNDLED, called, elsewhere
from tests.support.maths_scenes import FUNCTIONS, POLYHEDRA, ROUND
from tests.support.trial_methods import NAMES as TRIAL_NAMES

BALL = {"kind": "ball", "center": [1, 0.5, 0], "radius": 2}
BOX = {"kind": "box", "lower": [0, "-inf", 1], "upper": [2, 1, 3]}
PLANE = {"kind": "subspace", "normals": [[1, 2, 2]], "point": [1, 0, 1.5]}


RUN = """(program, start, steps, own, nodes) => {
    const run = new Run(program, start, steps, own);
    return Object.fromEntries(Object.entries(nodes).map(([name, each]) => [name, each.map(run.rows)]));
}"""


def engine_for(source):
    """The run that a page makes of a scene, from which it can go to other starts."""
    scene = drviz.load(source)
    run = record(scene)
    return page_run(SceneResults(scene, run, overlays=overlays(scene, run)))


def in_browser(page, engine, start, steps, own=False, **symbols):
    """The values of each symbol with a row for each step. A list of symbols gives a list in each row."""
    nodes = {
        name: [engine.program.index(each) for each in (given if isinstance(given, list) else [given])]
        for name, given in symbols.items()
        if given is not None
    }
    found = called(page, RUN, engine.program.data(), list(start), steps, own, nodes)
    for name, values in found.items():
        found[name] = list(zip(*values, strict=True)) if isinstance(symbols[name], list) else values[0]
    return dict.fromkeys(symbols) | found


def whole_run(page, engine, scene, own=False):
    path, k = engine.path, engine.program.k
    return in_browser(
        page,
        engine,
        scene.start.tolist(),
        scene.steps,
        own,
        w=path.w,
        x=path.x,
        trail=[path.trail[path.stride * k + part] for part in range(path.stride)],
        stations=[path.taken(lambda step, i=i: step.points[i].at) for i in range(scene.algorithm.phases)]
        + [path.w[np.minimum(k + 1, scene.steps)]],
        memory=path.memory,
        residual=None if own else engine.dragged.own_space.residual,
        distance=engine.distance if own else engine.dragged.measured.distance,
        floor=engine.floor,
        last=engine.last_useful_step,
        **{f"variable {side}": each for side, each in enumerate(engine.variables)},
    )


def assert_close(found, expected, run, floors=1):
    """To Python's own round-off floor, 1e-12 of the run's size, below which the window shows no length."""
    assert (found is None) == (expected is None)
    if expected is not None:
        found = np.reshape(found, np.shape(expected))
        np.testing.assert_allclose(found, expected, rtol=0, atol=floors * run.floor.max())


def assert_same_run(page, engine, scene, floors=1):
    run, found = record(scene), whole_run(page, engine, scene)
    assert_close(found["floor"], run.floor, run, 1e-6)
    found["trail"] = np.concatenate(found["trail"])[: len(run.path.trail)]
    for name, expected in (
        ("w", run.w),
        ("x", run.x),
        ("trail", run.path.trail),
        ("stations", [step_points(run, k) for k in range(run.steps + 1)]),
        ("residual", run.residual),
        ("distance", None if run.measured.solved.doubts else run.measured.distance),
    ):
        assert_close(found[name], expected, run, floors)
    for entry, rows in enumerate(zip(*found["memory"], strict=True)):
        assert_close(rows, run.path.remembered(entry)[:, : len(rows[0])], run, floors)
    if engine.knows_variables is True:
        for side, expected in enumerate(run.variables):
            assert_close(found[f"variable {side}"], expected, run, floors)
    assert abs(found["last"][0][0] - run.last_useful_step) <= 1  # a length may lie just at the floor


def assert_same_steps(page, engine, scene):
    """Without convexity round-off can grow without bound, so each step is taken from the page's own w."""
    run, found = record(scene), whole_run(page, engine, scene)
    assert found["distance"] is None
    for k, points in enumerate(found["stations"][:-1]):
        memory = list(map(np.array, found["memory"][k])) if found["memory"] else []
        step = Step(scene.algorithm, run.problem.prox, np.array(points[0]), memory, k, scene.start)
        assert_close(points, [point.at for point in step.points], run)


def assert_follows(page, source, floors=1):
    """The engine is made at the scene's start, and used from that and from others."""
    engine, own = engine_for(source), drviz.load(source)
    for scene in (own, elsewhere(own, 1), elsewhere(own, 2)):
        if record(scene, 0).problem.convex:
            assert_same_run(page, engine, scene, floors)
        else:
            assert_same_steps(page, engine, scene)


@pytest.mark.parametrize("name", BUNDLED)
def test_every_bundled_scene_runs_as_in_python(modules, name):
    assert_follows(modules, name)


def test_pythons_own_run_is_restored(modules):
    for name in BUNDLED:
        scene, engine = drviz.load(name), engine_for(name)
        run, found = engine.real, whole_run(modules, engine, scene, own=True)
        for key, expected in (("w", run.w), ("x", run.x), ("floor", run.floor[:, None])):
            assert found[key] == expected.tolist()
        assert np.array_equal(np.concatenate(found["trail"])[: len(run.path.trail)], run.path.trail)
        assert_close(found["stations"], [step_points(run, k) for k in range(run.steps + 1)], run, 0.01)
        assert_close(found["distance"], run.distance, run, 0)
        assert found["last"][0] == [run.last_useful_step]
        if name == "fused-lasso":
            assert [found["variable 0"], found["variable 1"]] == [rows.tolist() for rows in run.variables]


def test_every_operation_is_numpys(modules):
    a, b, c = np.array([[2.5, -3.0, 0.0, 7.0, 0.5], [2.5, 2.0, 1.0, -2.0, 0.0], [1.0, 2, 3, 4, 5]])
    engine, expected = SimpleNamespace(program=Program()), {}
    symbols = {}
    for name, function in (OPERATIONS | {"log10": np.log10, "fmax": np.fmax, "max": np.max}).items():
        count = 3 if name == "where" else getattr(function, "nin", 1)
        for case, operands in enumerate([(a, b, c), (a, b[:1], c[:1])][: 1 + (name != "vecdot")]):
            with np.errstate(all="ignore"):
                expected[f"{name} {case}"] = np.atleast_1d(function(*operands[:count])).astype(float)
            symbols[f"{name} {case}"] = engine.program.apply(name, *operands[:count])
    found = in_browser(modules, engine, [0], 0, **symbols)
    for name, values in expected.items():  # JSON has null for all that is not finite
        wanted = np.where(np.isfinite(values), values, np.nan)
        np.testing.assert_allclose(np.array(found[name][0], dtype=float), wanted, rtol=1e-15, err_msg=name)


@pytest.mark.parametrize("name", [name for name in TRIAL_NAMES if name != "opaque"])
def test_methods_that_use_k_the_start_or_numbers(modules, trial_methods, name):
    assert_follows(modules, {"start": [4, -3, 2], "steps": 30, "f": BALL, "g": BOX, "method": {"name": name}})


@pytest.mark.parametrize("name", METHODS)
def test_every_method(modules, name):
    for relaxation in (1, 1.4):
        scene = {"start": [4, -3, 2], "steps": 12, "f": BALL, "g": BOX}
        scene["method"] = {"name": name, "relaxation": relaxation, "beta": 0.7}
        assert_follows(modules, scene)
        if METHODS[name].for_many:
            assert_follows(modules, scene | {"more": [PLANE]})
            assert_follows(modules, scene | {"f": PLANE, "more": [{"kind": "orthant"}]})


def test_a_step_without_a_circumcentre_is_named(modules):
    """Between parallel lines, w and its reflections lie on a line."""
    low, high = ({"kind": "subspace", "span": [[1, 0]], "point": [0, y]} for y in (0, 1))
    scene = drviz.load({"start": [1, 3], "steps": 2, "f": low, "g": high, "method": {"name": "circumcentre"}})
    engine = engine_for(scene)
    for own in (False, True):
        found = in_browser(modules, engine, [1, 3], 2, own, w=engine.w, way=engine.path.way)
        assert found["w"] == [[1, 3], [1, 4], [1, 5]]
        assert [engine.path.ways[way].points[-1].words for (way,) in found["way"]] == ["average"] * 3


@pytest.mark.parametrize("name", ["three-lines-product", "edge-contact", "dykstra", "supports-in-24"])
def test_rows_and_distances_are_those_of_the_public_run(modules, name):
    scene, engine = elsewhere(name, 3), engine_for(name)
    expected, run, measured = drviz.run(scene), record(scene), engine.dragged.measured
    symbols = {"rows": measured.w, "distance": measured.distance}
    symbols["nearest"] = engine.nearest_fixed(0) if engine.nearest else None
    found = in_browser(modules, engine, scene.start.tolist(), scene.steps, **symbols)
    assert_close(found["rows"], expected.w, run)
    assert_close(found["distance"], expected.distance, run)
    fixed = SceneResults(scene, run).fixed
    assert_close(found["nearest"] and found["nearest"][0], fixed and fixed.project(scene.start), run)


@pytest.mark.parametrize("name", ["four-methods", "dykstra", "aamr", "circumcentre"])
def test_compared_methods(modules, name):
    engine = engine_for(name)
    for scene, own in ((elsewhere(name, 4), False), (drviz.load(name), True)):
        results = finished_results(scene, panels=False)
        for shown, overlay in zip(engine.overlays, results.overlays, strict=True):
            assert (shown.name, shown.stride) == (overlay.name, overlay.stride)
            parts = [shown.path[shown.stride * engine.program.k + part] for part in range(shown.stride)]
            found = in_browser(modules, engine, scene.start.tolist(), scene.steps, own, trail=parts)
            assert_close(np.concatenate(found["trail"])[: len(overlay.path)], overlay.path, results.run)


def seeded(make, count):
    for seed in range(count):
        try:
            scene = drviz.load(make(seed) | {"steps": 12})
            record(scene)
        except drviz.SceneError:  # an empty set, or a subproblem without a minimiser
            continue
        yield scene


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: maths_scenes.scene(seed, POLYHEDRA, POLYHEDRA, (1, 2, 3, 5)),
        lambda seed: maths_scenes.scene(seed, ROUND, POLYHEDRA + ROUND, method=True),
        lambda seed: maths_scenes.scene(seed, FUNCTIONS, POLYHEDRA + FUNCTIONS + ROUND, method=True),
        lambda seed: maths_scenes.scene(seed, FUNCTIONS + POLYHEDRA, POLYHEDRA) | {"method": {"dual": True}},
        maths_scenes.constrained,
    ],
    ids=["polyhedra", "round", "functions", "dual", "constrained"],
)
def test_degenerate_scenes_of_every_kind(modules, make):
    scenes = list(seeded(make, 40))
    assert len(scenes) > 20
    for scene in scenes:
        assert_follows(modules, scene)


@pytest.mark.parametrize("p", [1, 2, "inf"])
def test_norms_and_their_balls(modules, p):
    for n in (2, 3, 6):
        center, start = np.arange(n) / 2, 3 * np.cos(np.arange(n))
        norm = {"kind": "norm", "p": p, "weight": 1.5, "center": -center - 1}
        ball = {"kind": "ball", "p": p, "center": center, "radius": 1}
        for dual in (False, True):
            assert_follows(modules, {"start": start, "f": norm, "g": ball, "method": {"dual": dual}})


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e5)])
def test_badly_scaled_scenes(modules, scale, shift):
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    for seed in range(15):
        source = maths_scenes.scene(seed, POLYHEDRA, POLYHEDRA + ROUND, (3,))
        assert_follows(modules, maths_scenes.moved(source, scale, shift, turn) | {"steps": 12})


@pytest.mark.parametrize("width", [1e-3, 1e-5, 1e-7, 1e-9])
def test_thin_sets(modules, width, monkeypatch):
    """Python's walls lose 1e-16/width in a thin corner, so the reference is its run on exact faces."""
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    corners = np.array([[0, 0, 0], [3, 0, 0], [0, 3, 0], [1, 1, width]])
    for thin in (
        {"kind": "polyhedron", "vertices": (corners @ turn).tolist()},
        {"kind": "cone", "rays": (np.array([[1, 0, 0], [1, width, 0], [1, 0, width]]) @ turn).tolist()},
        {"kind": "polyhedron", "A": [[width, 1, 0], [width, -1, 0]], "b": [width, width]},
        {"kind": "ellipsoid", "center": [1, 0, 1.5], "axes": (turn * [[3], [1], [width]]).tolist()},
    ):
        for other in (PLANE, BALL):
            source = {"start": [4, -3, 2], "steps": 12, "f": other, "g": thin}
            engine = engine_for(source)
            with monkeypatch.context() as patch:
                patch.setattr("drviz.terms.polyhedra.checked.is_well_conditioned", lambda shape: False)
                for scene in (drviz.load(source), elsewhere(source, 1), elsewhere(source, 2)):
                    assert_same_run(modules, engine, scene)


def test_a_doubtful_fixed_set_gives_no_distances():
    thin = {"kind": "ellipsoid", "center": [1, 0, 1.5], "axes": [[3, 0, 0], [0, 1, 0], [0, 0, 1e-9]]}
    engine = engine_for({"start": [4, -3, 2], "f": PLANE, "g": thin})
    assert engine.dragged.measured.distance is None and engine.nearest is None


@pytest.mark.parametrize("places", [2, 4, 6])
def test_rounded_corners_and_many_facets(modules, places):
    """Rounding breaks the faces of a turned cube into slight creases."""
    random = np.random.default_rng(places)
    cube = np.array(list(np.ndindex(2, 2, 2))) @ np.linalg.qr(random.normal(size=(3, 3)))[0] * 2
    globe = random.normal(size=(300, 3))
    for corners in (cube, 2 * globe / np.linalg.norm(globe, axis=1)[:, None]):
        shape = {"kind": "polyhedron", "vertices": corners.round(places).tolist()}
        source = {"start": [4, -3, 2], "steps": 12, "f": PLANE, "g": shape}
        if places == 4 and corners is not cube:  # it has a crease so slight that all 1,790 pieces are needed
            assert "cannot hold" in engine_for(source).why_fixed
        else:
            assert_follows(modules, source)


@pytest.mark.parametrize(
    ("shape", "point", "nearest"),
    [
        ({"kind": "sphere", "center": [1, 2], "radius": 3}, [1, 2], [4, 2]),
        ({"kind": "points", "points": [[0.1, 0], [0.3, 0]]}, [0.2, 0], [0.1, 0]),
        ({"kind": "points", "points": [[0.3, 0], [0.1, 0]]}, [0.2, 0], [0.3, 0]),
        (
            {"kind": "ellipsoid", "center": [0, 0], "axes": [[2, 0], [0, 1]], "hollow": True},
            [0.75, 0],
            [1, 0.75**0.5],
        ),
        (
            {"kind": "union", "parts": [{"kind": "ball", "center": [x, 0], "radius": 1} for x in (3, -3)]},
            [0, 0],
            [2, 0],
        ),
    ],
)
def test_ties_are_broken_as_in_python(modules, shape, point, nearest):
    scene = drviz.load({"start": point, "f": shape, "g": {"kind": "orthant"}})
    engine = engine_for(scene)
    (found,) = in_browser(modules, engine, point, 0, x=engine.x)["x"]
    assert found == pytest.approx(record(scene).x[0], abs=1e-15)
    assert np.abs(found) == pytest.approx(nearest, abs=1e-15)


def test_what_a_page_cannot_recompute_is_refused():
    random = np.random.default_rng(0)
    flat = {"kind": "subspace", "span": random.normal(size=(100, 300)).tolist()}
    wall = {"kind": "halfspace", "normal": [1] * 300, "offset": 0}
    told = engine_for({"start": [1] * 300, "steps": 2, "f": flat, "g": wall}).why_fixed
    assert "cannot hold all that it needs for this scene's sets" in told
    hinge = {"kind": "hinge", "A": random.normal(size=(200, 3)).tolist(), "b": [1] * 200}
    told = engine_for({"start": [1, 2, 3], "steps": 2, "f": {"kind": "l1"}, "g": hinge}).why_fixed
    assert "cannot hold all that it needs for this scene's functions" in told
    egg = {"kind": "ellipsoid", "center": [0] * 5, "axes": np.diag([1, 2, 3, 4, 5]).tolist()}
    scene = drviz.load({"start": [3] * 5, "steps": 2, "f": egg, "g": {"kind": "orthant"}})
    assert "no exact formula for the distance" in engine_for(scene).why_fixed
    assert engine_for(replace(scene, method="alternating")).dragged.measured.distance is None
