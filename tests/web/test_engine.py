"""The page's runs against Python's, in Chromium."""

from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.analysis.runs.record import record
from drviz.figure.canvas.construction import stations
from drviz.figure.stage import Stage, finished_stage
from drviz.solve.methods import METHODS
from drviz.solve.step import Step
from drviz.web.engine import FixedStartError, engine_of, run_data
from tests.support import maths_scenes
from tests.support.in_page import BUNDLED, called, elsewhere
from tests.support.maths_scenes import FUNCTIONS, POLYHEDRA, ROUND

BALL = {"kind": "ball", "center": [1, 0.5, 0], "radius": 2}
BOX = {"kind": "box", "lower": [0, "-inf", 1], "upper": [2, 1, 3]}
PLANE = {"kind": "subspace", "normals": [[1, 2, 2]], "point": [1, 0, 1.5]}


def engine_for(source):
    scene = drviz.load(source)
    return engine_of(Stage(scene, record(scene)))


def assert_close(found, expected, run, floors=1):
    """To Python's own round-off floor, 1e-12 of the run's size, below which the window shows no length."""
    assert (found is None) == (expected is None)
    if expected is not None:
        np.testing.assert_allclose(found, expected, rtol=0, atol=floors * run.floor.max())


def assert_same_run(page, engine, scene, floors=1):
    run = record(scene)
    found = called(page, "runOf", engine, scene.start.tolist(), scene.steps)
    assert_close(found["floor"], run.floor, run, 1e-6)
    for name, expected in (
        ("w", run.w),
        ("x", run.x),
        ("trail", run.path.trail),
        ("stations", [stations(run, k) for k in range(run.steps + 1)]),
        ("residual", run.residual),
        ("distance", None if run.measured.solved.doubts else run.measured.distance),
        ("averaged", run.w if scene.method == "product" else None),
    ):
        assert_close(found[name], expected, run, floors)
    memory = [entries[: run.path.memory.shape[1]] for entries in found["memory"]]
    assert_close(np.ravel(memory), run.path.memory.ravel(), run, floors)
    for rows, expected in zip(found["variables"], run.variables, strict=False):
        if rows is not None:
            assert_close(rows, expected, run, floors)
    assert abs(found["last"] - run.last_telling_step) <= 1  # a length may lie just at the floor
    assert found["ended"] is None


def assert_same_steps(page, engine, scene):
    """Without convexity round-off can grow without bound, so each step is taken from the page's own w."""
    run = record(scene)
    found = called(page, "runOf", engine, scene.start.tolist(), scene.steps)
    assert found["distance"] is None
    for points, memory in zip(found["stations"][:-1], found["memory"], strict=False):
        step = Step(
            scene.algorithm, run.problem.prox, np.array(points[0]), list(np.array(memory)), 0, scene.start
        )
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
        run = record(drviz.load(name))
        found = called(modules, "restoredRun", run_data(run))
        for key, expected in (("w", run.w), ("x", run.x), ("trail", run.path.trail), ("floor", run.floor)):
            assert found[key] == expected.tolist()
        assert_close(found["stations"], [stations(run, k) for k in range(run.steps + 1)], run, 0.01)
        assert_close(found["distance"], run.measured.distance, run, 0)
        assert (found["ended"], found["last"]) == (run.terminated_at, run.last_telling_step)
        assert found["variables"] == [rows.tolist() for rows in run.variables if name == "fused-lasso"]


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
    for found in (
        called(modules, "runOf", engine_for(scene), [1, 3], 2),
        called(modules, "restoredRun", run_data(record(scene))),
    ):
        assert (found["w"], found["uncentred"]) == ([[1, 3], [1, 4], [1, 5]], [0, 1, 2])


@pytest.mark.parametrize("name", ["three-lines-product", "edge-contact", "dykstra", "supports-in-24"])
def test_rows_and_distances_are_those_of_the_public_run(modules, name):
    scene, engine = elsewhere(name, 3), engine_for(name)
    expected, run = drviz.run(scene), record(scene)
    rows = called(modules, "rowsOf", engine, scene.start.tolist(), scene.steps)
    assert_close(rows, expected.w, run)
    assert_close(called(modules, "distancesOf", engine, rows), expected.distance, run)
    fixed = Stage(scene, run).fixed
    nearest = called(modules, "nearestFixed", engine, scene.start.tolist())
    assert_close(nearest, fixed and fixed.project(scene.start), run)


@pytest.mark.parametrize("name", ["four-methods", "dykstra", "aamr", "circumcentre"])
def test_compared_methods(modules, name):
    scene = elsewhere(name, 4)
    stage = finished_stage(scene, panels=False)
    found = called(modules, "otherPaths", engine_for(name), scene.start.tolist(), scene.steps)
    for path, overlay in zip(found, stage.overlays, strict=True):
        assert (path["name"], path["stride"]) == (overlay.name, overlay.stride)
        assert_close(path["trail"], overlay.path, stage.run)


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
                patch.setattr("drviz.terms.polyhedra.checked.is_clear", lambda shape: False)
                for scene in (drviz.load(source), elsewhere(source, 1), elsewhere(source, 2)):
                    assert_same_run(modules, engine, scene)


def test_a_doubtful_fixed_set_gives_no_distances(modules):
    thin = {"kind": "ellipsoid", "center": [1, 0, 1.5], "axes": [[3, 0, 0], [0, 1, 0], [0, 0, 1e-9]]}
    engine = engine_for({"start": [4, -3, 2], "f": PLANE, "g": thin})
    assert called(modules, "runOf", engine, [1, 2, 3], 2)["distance"] is None
    assert called(modules, "nearestFixed", engine, [1, 2, 3]) is None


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
            with pytest.raises(FixedStartError, match="cannot hold"):
                engine_for(source)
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
    found = called(modules, "projection", engine_for(scene), 0, point)
    assert found == pytest.approx(record(scene).x[0], abs=1e-15)
    assert np.abs(found) == pytest.approx(nearest, abs=1e-15)


def test_what_a_page_cannot_recompute_is_refused():
    random = np.random.default_rng(0)
    flat = {"kind": "subspace", "span": random.normal(size=(100, 300)).tolist()}
    with pytest.raises(FixedStartError, match="cannot hold all that it needs for this scene's sets"):
        engine_for(
            {
                "start": [1] * 300,
                "steps": 2,
                "f": flat,
                "g": {"kind": "halfspace", "normal": [1] * 300, "offset": 0},
            }
        )
    hinge = {"kind": "hinge", "A": random.normal(size=(200, 3)).tolist(), "b": [1] * 200}
    with pytest.raises(FixedStartError, match="cannot hold all that it needs for this scene's functions"):
        engine_for({"start": [1, 2, 3], "steps": 2, "f": {"kind": "l1"}, "g": hinge})
    egg = {"kind": "ellipsoid", "center": [0] * 5, "axes": np.diag([1, 2, 3, 4, 5]).tolist()}
    scene = drviz.load({"start": [3] * 5, "steps": 2, "f": egg, "g": {"kind": "orthant"}})
    with pytest.raises(FixedStartError, match="no exact formula for the distance"):
        engine_for(scene)
    assert engine_for(replace(scene, method="alternating"))["fixed"] is None
