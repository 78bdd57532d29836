"""No ratio exceeds an exact constant, its witness attains it, and the theorems' order holds."""

from dataclasses import replace

import numpy as np
import pytest
from maths_scenes import CONES, FUNCTIONS, POLYHEDRA, ROUND, moved, run_of, scene

import drviz
from drviz.analysis.constants import pieces, subtransversality, tight
from drviz.analysis.constants.bounds import all_bounds, convexity
from drviz.analysis.constants.constant import Constant, rate
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.words.theory import verdicts
from drviz.core.arrays import lengths

FAMILIES = {
    "cones": lambda seed: scene(seed, CONES, CONES, centred=True),
    "polyhedra": lambda seed: scene(seed, POLYHEDRA, POLYHEDRA, (1, 2, 3)),
    "round": lambda seed: scene(seed, ROUND, (*POLYHEDRA, "ball")),
    "functions": lambda seed: scene(seed, FUNCTIONS, POLYHEDRA + FUNCTIONS, (1, 2), method=True),
}
ROOM = 1 + 1e-6


def quotient(above, below):
    return np.where(below > 1e-7, above / np.maximum(below, 1e-7), 0.0)


def values(source):
    return {name: float(found["value"]) for name, found in drviz.report(source, 1)["constants"].items()}


@pytest.mark.sample(33)
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(25))
def test_constants_bound_every_ratio_and_are_attained(family, seed):
    run = run_of(FAMILIES[family](seed), 20)
    problem, fixed, bounds = run.problem, run.fixed, all_bounds(run.problem)
    known = bounds.along(run)
    assert "fails" not in {verdict.outcome for verdict in verdicts(run, bounds)}
    if not isinstance(fixed, FixedSet):
        assert not known
        return
    random, shape = np.random.default_rng(seed), (300 if problem.piecewise else 20, problem.dimension)
    bases, offsets = fixed.project(3 * random.normal(size=shape)), random.normal(size=shape)
    far, H = bases + offsets, known["H_tight"]

    def ratio(w):
        return quotient(fixed.distance(w), lengths(problem.displacement(w)))

    for name in known.keys() & {"H_cones", "H_strong"}:
        assert max(ratio(far).max(), H.value) <= known[name].value * ROOM
    if problem.piecewise:
        assert {constant.status for constant in known.values()} == {"exact"}
        assert ratio(bases + 1e-4 * offsets).max() <= H.value * ROOM
        assert not H.value or ratio(H.witness.point) == pytest.approx(H.value)
        along = known["H_pieces"].value
        assert ratio(far)[fixed.distance(far) <= run.distance[0]].max(initial=H.value) <= along * ROOM
        assert np.all(run.distance[1:] <= rate(along, run.relaxation) * run.distance[:-1] + 1e-7)
    if problem.sets:
        (A, B), S = problem.sets, known["S_primal"]
        x = A.prox(far)
        assert quotient(fixed.primal.distance(x), B.distance(x)).max() <= S.value * ROOM
        assert S.value <= H.value * ROOM
        if problem.piecewise and S.value:
            x = S.witness.point
            assert fixed.primal.distance(x) / B.distance(x) == pytest.approx(S.value)
    if problem.apex is not None:
        assert known["S_dual"].value <= H.value * ROOM


def test_a_line_through_a_disc():
    f = {"kind": "subspace", "span": [[1, 0]], "point": [0, 3]}
    found = values({"start": [9, 1], "f": f, "g": {"kind": "ball", "center": [0, 0], "radius": 5}})
    assert found["S_primal"] == pytest.approx(5 / 4)


def test_a_round_cone_whose_apex_is_on_a_sphere():
    f, g = {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 30}, {"kind": "ball", "radius": 1}
    found = values({"start": [1, 1, 1], "f": f, "g": {**g, "center": [1, 0, 0]}})
    assert found["S_primal"] == pytest.approx(2)  # the nearest generator leaves the ball at 30°


def test_round_cones_with_one_apex_cross_on_two_rays():
    f, g = ({"kind": "round-cone", "axis": axis, "half_angle": 50} for axis in ([1, 0, 0], [0, 1, 0]))
    # On a shared ray, the cosine between the normals is −cot² 50°.
    expected = 1 / np.sqrt(1 - np.tan(np.radians(50)) ** -4)
    found = drviz.report({"start": [1, 1, 1], "f": f, "g": g}, 1)["constants"]["S_primal"]
    assert found == {"value": pytest.approx(expected), "status": "exact"}


@pytest.mark.parametrize(("side", "expected"), [(1, np.inf), (-1, 1)])
def test_a_wall_parallel_to_a_generator_pinches_far_out(side, expected):
    f = {"kind": "halfspace", "normal": [-side, 0, side], "offset": side}
    g = {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 45}
    assert values({"start": [1, 1, 1], "f": f, "g": g})["S_primal"] == pytest.approx(expected)


def test_sets_that_share_an_edge_far_from_the_origin():
    g = {"kind": "polyhedron", "vertices": [[-2, 0], [0, 2], [0, 0]]}
    source = {"start": [-5, 5], "f": {"kind": "orthant", "corner": [0, -1]}, "g": g}
    expected = values(source)
    for angle in np.arange(1, 13):
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        assert values(moved(source, 1, np.array([-2620, 2353]), turn)) == pytest.approx(expected)


def test_a_piece_that_misses_the_fixed_set_by_round_off_makes_an_estimate():
    f = {"kind": "polyhedron", "vertices": [[0, 0], [1, 0], [0, 1]]}
    g = {"kind": "polyhedron", "vertices": [[1 - 1e-9, 0], [2, 1], [2, -1]]}
    assert drviz.report({"start": [3, 2], "f": f, "g": g})["constants"]["H_pieces"]["status"] == "estimate"


def test_relative_strong_convexity_needs_the_whole_kernel_to_be_optimal():
    f = {"kind": "least-squares", "A": [[2, 0]], "b": [1]}
    source = {"start": [3, 2], "f": f, "g": {"kind": "halfspace", "normal": [1, 0], "offset": 0}}
    assert convexity(run_of(source).problem).relative
    assert values(source)["H_strong"] == pytest.approx(4 * (1 + 4))
    assert "H_strong" not in values({**source, "g": {"kind": "orthant"}})


@pytest.mark.parametrize("seed", range(6))
def test_a_spent_budget_gives_lower_bounds(seed, monkeypatch):
    source = scene(seed, ("cone",), CONES, (3,), centred=True)
    exact = values(source)
    for module in (pieces, subtransversality, tight):
        monkeypatch.setattr(module, "BUDGET", -1.0)
    for name, found in drviz.report(source, 1)["constants"].items():
        assert found["status"] == "lower-bound"
        assert found["value"] <= exact[name] * ROOM


def outcomes(run, bounds):
    return {verdict.name: verdict.outcome for verdict in verdicts(run, bounds)}


LINE = {"kind": "subspace", "span": [[1, 5]]}
FEASIBILITY = {"start": [5, 0.1], "f": LINE, "g": {"kind": "orthant"}}
AFFINE = {"start": [-3, 0.1], "f": LINE, "g": {"kind": "orthant", "corner": [1, 0]}}
SMOOTH = {"start": [5, 1], "f": {"kind": "quadratic", "Q": [[1, 0], [0, 4]]}, "g": {"kind": "l1"}}
SPIRAL = {"start": [5, 1], "f": LINE, "g": {"kind": "subspace", "span": [[1, 2]]}}


@pytest.mark.parametrize(
    ("source", "names"),
    [
        (SPIRAL, ["Theorem 1", "Theorem 3", "Theorem 4", "Proposition 3"]),
        (SMOOTH, ["Theorem 2"]),
        (AFFINE, ["Proposition 6"]),
    ],
)
def test_a_verdict_fails_on_a_constant_that_is_too_small(source, names):
    run = run_of(source)
    bounds = all_bounds(run.problem)
    regions = [replace(region, hoffman=1.001) for region in bounds.regions]
    wrong = replace(bounds, constants=dict.fromkeys(bounds.constants, Constant(1.001)), regions=regions)
    for name in names:
        assert (outcomes(run, bounds)[name], outcomes(run, wrong)[name]) == ("holds", "fails")


def test_a_verdict_fails_on_a_wrong_run():
    run = run_of(FEASIBILITY)
    bounds = all_bounds(run.problem)
    shifted = replace(run.fixed, primal=run.fixed.primal.shifted(np.array([1.0, 0])))
    no_shadows, ends_at_zero = run.path.states.copy(), run.path.states.copy()
    no_shadows[:, 1] = ends_at_zero[-1, 0] = 0
    for name, wrong in {
        "Theorem 5": replace(run, path=replace(run.path, states=no_shadows)),
        "Proposition 4": replace(run, solved=shifted),
        "Proposition 5": replace(run, path=replace(run.path, states=ends_at_zero)),
    }.items():
        assert (outcomes(run, bounds)[name], outcomes(wrong, bounds)[name]) == ("holds", "fails")


def test_a_start_at_a_computed_apex_is_not_inside_the_cone():
    f = {"kind": "cone", "normals": [[-2], [-1]], "apex": [2]}
    run = run_of({"start": [2], "f": f, "g": {"kind": "halfspace", "normal": [-1], "offset": -2}})
    assert outcomes(run, all_bounds(run.problem))["Proposition 5"] == "not met"
