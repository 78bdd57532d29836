"""What must work for every record and every pair of them, a set with only a projection among them."""

import json
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest
from pictured import HEIGHT, WIDTH, drawn

import drviz
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import UnknownFixedSet
from drviz.charts.panels import exported_panels
from drviz.core import resources
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.editing import reshaping
from drviz.figure.editing.dragging import Drag
from drviz.figure.editing.handles import handles
from drviz.figure.scene_results import finished_results
from drviz.figure.solids.in_view import body_of
from drviz.scene.building import problem_of, term_of
from drviz.scene.model import Scene, TermSpec
from drviz.scene.reading.loading import from_text
from drviz.scene.writing.saving import to_text
from drviz.terms.abilities import Meets, has_value
from drviz.terms.record import keys
from drviz.terms.record.kind import Kind
from drviz.terms.registry import KINDS
from drviz.terms.term import ClosedSet, ConvexSet, Term, offers


class Capsule(ConvexSet):
    def __init__(self, center, arm, radius):
        self.center, self.arm, self.radius = center, arm, radius
        self.dimension, self.size = len(center), np.linalg.norm(center) + np.linalg.norm(arm) + radius

    def prox(self, points):
        along = np.clip((points - self.center) @ self.arm / (self.arm @ self.arm), -1, 1)
        spine = self.center + along[..., None] * self.arm
        far = np.linalg.norm(points - spine, axis=-1, keepdims=True)
        return np.where(
            far > self.radius, spine + (points - spine) * self.radius / np.maximum(far, self.radius), points
        )


class Pair(ClosedSet):
    def __init__(self, points):
        self.points, self.dimension, self.size = points, points.shape[1], np.abs(points).max()

    def prox(self, points):
        return self.points[np.linalg.norm(points[..., None, :] - self.points, axis=-1).argmin(axis=-1)]


class Distance(Term):
    """‖x − center‖, with nothing but its prox."""

    convex = finite = True

    def __init__(self, center):
        self.center, self.dimension, self.size = center, len(center), np.linalg.norm(center)

    def prox(self, points):
        away = points - self.center
        return points - away / np.maximum(np.linalg.norm(away, axis=-1, keepdims=True), 1)


DISTANCE = Kind(
    "distance",
    "Distance",
    {"center": keys.POINT},
    lambda n, center: Distance(center),
    example=lambda n, size: {"center": np.zeros(n)},
    is_set=False,
)
CAPSULE = Kind(
    "capsule",
    "Capsule",
    {"center": keys.POINT, "arm": keys.Key("direction", "vector", sized=True), "radius": keys.LENGTH},
    lambda n, center, arm, radius: Capsule(center, arm, radius),
    example=lambda n, size: {"center": np.zeros(n), "arm": size * np.eye(n)[0], "radius": size / 2},
)
PAIR = Kind(
    "pair",
    "Pair",
    {"points": keys.Key("point", "rows", "point")},
    lambda n, points: Pair(points),
    example=lambda n, size: {"points": size * np.eye(n)[:2]},
)
NAMES = [*KINDS, "capsule"]


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    for kind in (CAPSULE, PAIR, DISTANCE):
        monkeypatch.setitem(KINDS, kind.name, kind)


def view(n):
    return Viewport(Camera((0.0,) * n, 6.0), WIDTH, HEIGHT)


def scene_of(first, second, n):
    moved = reshaping.moved_rigidly(reshaping.example(second, n, 1.0), n, np.array([0.75, -0.5, 0.25])[:n])
    return Scene((reshaping.example(first, n, 1.0), moved), np.array([3.0, 2.0, -1.0])[:n], steps=5)


def pairs():
    """Each pair in one order in the plane, and in the other in space."""
    for first, second in combinations_with_replacement(NAMES, 2):
        yield from ((first, second, 2), (second, first, 3))


@pytest.mark.sample(25)
@pytest.mark.parametrize(("first", "second", "n"), list(pairs()))
def test_a_pair_loads_runs_reports_draws_drags_dualises_and_saves(first, second, n, monkeypatch):
    for module in ("subtransversality", "tight", "pieces"):
        monkeypatch.setattr(f"drviz.analysis.constants.{module}.BUDGET", 0.01)
    made = scene_of(first, second, n)
    scene = from_text(to_text(made))
    w = drviz.run(scene).w
    assert np.array_equal(w, drviz.run(made).w)
    report = json.loads(json.dumps(drviz.report(scene)))
    problem = problem_of(scene)
    bare = any(term.indicator and not offers(term, Meets) for term in (problem.f, problem.g))
    if bare and problem.convex and "norm" in (first, second):
        # The Euclidean norm is least at the projection of its centre; a centre inside needs the normal cone.
        norm, shape = sorted(problem.terms, key=lambda term: term.indicator)
        bare = bool(shape.contains(norm.center))
    assert (report["fixed_set"]["empty"] is None) == bare
    if report["fixed_set"]["empty"] is False:
        assert np.all(np.diff(report["distance"]) <= 1e-9)  # Fejér monotonicity
    assert drawn(finished_results(scene, panels=False), 7.5)
    if problem.convex:
        dual = replace(scene, dual=True)
        assert drviz.run(dual).w == pytest.approx(w, abs=1e-9)  # Proposition 2
        assert drawn(finished_results(dual, panels=False), 7.5)
    handle = next(handle for handle in handles(scene, view(n)) if handle.side == 1)
    pixel = view(n).to_screen(handle.at)
    dragged = Drag(scene, handle, view(n), pixel).to(pixel + np.array([31, -23]), vertical=False, snap=True)
    assert to_text(dragged) != to_text(scene)
    assert np.isfinite(drviz.run(dragged).w).all()


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("name", [*NAMES, "pair"])
def test_moving_a_term_moves_its_prox(name, n):
    random = np.random.default_rng(0)
    spec, shift, points = (
        reshaping.example(name, n, 1.0),
        random.normal(size=n),
        3 * random.normal(size=(9, n)),
    )
    turnable = KINDS[name].is_set or any(
        key.role != "point" and key.shape != "number" for key in KINDS[name].keys.values()
    )
    turn = np.linalg.qr(random.normal(size=(n, n)))[0] if turnable else np.eye(n)
    moved = term_of(reshaping.moved_rigidly(spec, n, shift, turn), n)
    assert moved.prox(points @ turn.T + shift) == pytest.approx(
        term_of(spec, n).prox(points) @ turn.T + shift
    )


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("name", [*NAMES, "pair"])
def test_every_handle_and_other_form_leaves_a_term_in_place(name, n):
    scene, points = scene_of("ball", name, n), 3 * np.random.default_rng(0).normal(size=(9, n))
    own = [handle for handle in handles(scene, view(n)) if handle.side == 1]
    assert own
    same = [handle.moved(handle.at).g for handle in own]
    for spec in same + [change(scene.g, n) for change in reshaping.other_forms(scene.g).values()]:
        assert term_of(spec, n).prox(points) == pytest.approx(term_of(scene.g, n).prox(points))


@pytest.mark.parametrize("name", [name for name in KINDS if KINDS[name].tools])
def test_every_tool_draws_its_kind(name):
    for tool in KINDS[name].tools:
        for n in tool.dimensions:
            clicks = np.array([[1.0, 0, 0.5], [3, 1, 0], [1, 2, 1]])[: max(len(tool.hints), tool.least), :n]
            assert tool.build(clicks).kind == name
            assert term_of(tool.build(clicks), n).indicator == KINDS[name].is_set
        assert not KINDS[name].is_set or (resources.ICONS / f"{tool.name}.svg").exists()


@pytest.mark.parametrize("n", [2, 3])
def test_a_set_is_drawn_from_its_projection_alone(n):
    capsule = term_of(reshaping.example("capsule", n, 2.0), n)
    corners = view(n).camera.from_view(body_of(capsule, view(n)).corners)
    spine = np.clip(corners[:, :1], -2, 2) * np.eye(n)[0]
    assert np.linalg.norm(corners - spine, axis=1) == pytest.approx(1, abs=2e-3)
    assert np.ptp(corners[:, 0]) == pytest.approx(6, abs=0.05)


@pytest.mark.parametrize("n", [2, 3])
def test_nothing_is_claimed_of_a_set_that_is_not_convex(n):
    scene = scene_of("pair", "subspace", n)
    assert isinstance(fixed_set(problem_of(scene)), UnknownFixedSet)
    assert drviz.report(scene)["constants"] == {}
    assert drawn(finished_results(scene, panels=True), 7.5, panels=("distance", "modulus"))
    shown = view(n).camera.from_view(body_of(problem_of(scene).f, view(n)).points)
    assert sorted(shown.tolist()) == pytest.approx(np.eye(n)[1::-1])
    with pytest.raises(drviz.SceneError, match="only convex"):
        drviz.run(replace(scene, dual=True))


@pytest.mark.parametrize("dual", [False, True])
@pytest.mark.parametrize(("other", "n"), [("orthant", 2), ("l1", 2), ("ball", 3), ("quadratic", 3)])
def test_a_function_needs_only_its_prox(other, n, dual):
    scene = replace(scene_of("distance", other, n), dual=dual)
    start = scene.start
    assert drviz.run(replace(scene, dual=False)).x[0] == pytest.approx(start - start / np.linalg.norm(start))
    report, results = drviz.report(scene), finished_results(scene, panels=True)
    assert (report["fixed_set"], report["constants"]) == ({"empty": None}, {})
    assert "objective" not in exported_panels(results)
    assert drawn(results, 7.5, panels=("supports", "objective"))
    assert [has_value(term) for term in results.problem.terms] == [False, True]
    with pytest.raises(drviz.SceneError, match="the step must be 1"):
        drviz.run(replace(scene, step=2.0))


def test_a_bare_set_runs_under_a_constraint():
    table = {"kind": "capsule", "center": [0, 0], "arm": [1, 0], "radius": 0.5}
    constraint = {"A": [[0, 2], [-2, 0]], "B": [[-1, 0], [0, -1]], "b": [0, 0]}
    scene = drviz.load({"f": table, "g": {"kind": "orthant"}, "start": [0, 9], "constraint": constraint})
    assert problem_of(scene).sets[0].prox(scene.start) == pytest.approx([0, 3])
    assert drawn(finished_results(scene, panels=False), 7.5)


def test_a_hovered_line_is_read_among_the_others():
    # Alone, the dash would be a minus sign.
    scene = drviz.load(
        {
            "f": {"kind": "polyhedron", "inequalities": ["- y <= 3", "- x >= 1"]},
            "g": {"kind": "orthant"},
            "start": [0, 0],
        }
    )
    face = reshaping.face_of_row(scene.f, 2, "inequalities", 1)
    assert face.prox(np.array([[5.0, -7], [5, 7]])) == pytest.approx(np.array([[1, -7], [1, 3]]))


def test_a_row_without_a_bound_survives_an_edit():
    spec = TermSpec("polyhedron", {"A": np.eye(2), "b": np.array([np.inf, 1])})
    scene = from_text(to_text(Scene((spec, TermSpec("orthant", {})), np.ones(2))))
    assert list(term_of(scene.f, 2).row_labels()) == ["2"]
    face = next(handle for handle in handles(scene, view(2)) if handle.name == "face")
    assert face.moved(np.array([0.0, 2])).f.values["b"].tolist() == [np.inf, 2]
