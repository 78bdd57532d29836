"""Numbers that take no part in a decision, badly scaled data, and near contact with round sets.

DRVIZ_SEEDS lengthens the trial.
"""

import os

import exact_twins
import maths_twins as twins
import numpy as np
import pytest
from maths_scenes import FUNCTIONS, POLYHEDRA, ROUND, run_of, term
from numpy.testing import assert_allclose

import drviz
from drviz.core.doubt import doubt, doubts
from drviz.core.memo import lazy, remembered
from drviz.numerics.piecewise.atlas import Atlas
from drviz.numerics.piecewise.piece import Piece

SEEDS = range(int(os.environ.get("DRVIZ_SEEDS", 6)))
exact = exact_twins.exact


def unreached(random, name, n, huge):
    """A term with a huge number, and one that is the same wherever a run goes."""
    place, rows = random.integers(-2, 3, n) * 1.0, random.integers(-2, 3, (3, n)) * 1.0
    bounds = rows @ place + random.integers(0, 3, 3)
    far = np.vstack([rows, np.ones(n)])
    return {
        "box": (
            {"kind": "box", "lower": place, "upper": np.full(n, huge)},
            {"kind": "orthant", "corner": place},
        ),
        "row": (
            {"kind": "polyhedron", "A": far, "b": np.append(bounds, huge)},
            {"kind": "polyhedron", "A": rows, "b": bounds},
        ),
        "delta": (
            {"kind": "huber", "delta": huge, "center": place},
            {"kind": "least-squares", "A": np.eye(n), "b": place},
        ),
        "weight": (
            {"kind": "l1", "weight": huge, "center": place},
            {"kind": "ball", "center": place, "radius": 0},
        ),
        "penalty": (
            {"kind": "hinge", "A": rows, "b": -bounds, "weight": huge},
            {"kind": "polyhedron", "A": rows, "b": bounds},
        ),
        "kink": (
            {"kind": "max-affine", "A": far, "b": np.append(bounds, -huge)},
            {"kind": "max-affine", "A": rows, "b": bounds},
        ),
    }[name]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kinds", [POLYHEDRA, ROUND, FUNCTIONS], ids=["polyhedra", "round", "functions"])
@pytest.mark.parametrize("name", ["box", "row", "delta", "weight", "penalty", "kink"])
def test_a_number_that_is_never_reached_changes_nothing(name, kinds, seed):
    random, n = np.random.default_rng([seed, len(name), len(kinds)]), 2 + seed % 2
    pair = unreached(random, name, n, 10.0 ** random.integers(8, 25))
    other, start = term(random, random.choice(kinds), n), random.integers(-5, 6, n)
    orders = ([own, other][:: (-1) ** (seed // 2)] for own in pair)
    found, plain = (run_of({"start": start, "f": f, "g": g}, 8) for f, g in orders)
    assert_allclose(found.w, plain.w, atol=1e-9)
    if plain.distance is None:  # the huge number is reached in the end, or else the gap is the same
        if found.distance is None:
            assert (
                found.fixed.doubts
                or name in ("box", "row", "kink")
                or np.allclose(found.fixed.gap, plain.fixed.gap)
            )
        else:
            assert found.fixed.doubts or (found.distance[0] > 1e6 and found.terminated_at is None)
        return
    assert not found.fixed.doubts
    assert (found.fixed.rank, found.terminated_at) == (plain.fixed.rank, plain.terminated_at)
    assert_allclose(found.distance, plain.distance, atol=1e-7)


def data(random, rows, columns, spread):
    scales = 10 ** random.permutation(np.linspace(-spread, spread, columns))
    A = random.normal(size=(rows, 3)) @ random.normal(size=(3, columns)) + 0.2 * random.normal(
        size=(rows, columns)
    )
    y = A @ (random.normal(size=columns) * (random.random(columns) < 0.5)) + random.normal(size=rows)
    return (A + 2 * bool(spread)) * scales, y


@pytest.mark.sample(3)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("rows", "columns", "spread"), [(569, 30, 0), (60, 8, 3), (200, 13, 3), (6, 9, 3)])
@pytest.mark.parametrize("kind", ["l1", "orthant"])
def test_a_regression_on_raw_columns_has_the_exact_distance(kind, rows, columns, spread, seed):
    random = np.random.default_rng(seed)
    A, y = data(random, rows, columns, spread)
    A, y, weight = (
        np.round(A * 2**22) / 2**22,
        np.round(y * 2**10) / 2**10,
        random.choice([0.5, 4.0]) * (kind == "l1"),
    )
    g = {"kind": "l1", "weight": weight} if weight else {"kind": "orthant"}
    run = run_of({"start": np.zeros(columns), "f": {"kind": "least-squares", "A": A, "b": y}, "g": g}, 3)
    assert not run.fixed.doubts
    # The signs are a guess, which the optimality conditions then prove in fractions.
    signs, (A, y) = np.sign(np.round(run.fixed.x, 13)).astype(int), (exact(A), exact(y))
    on, x = signs != 0, exact(np.zeros(columns))
    x[on] = exact_twins.solved(A[:, on].T @ A[:, on], y @ A[:, on] - exact(weight) * signs[on])
    u = (A @ x - y) @ A
    assert np.all(x[on] * signs[on] > 0) and np.all(abs(u[~on]) < weight if weight else u[~on] >= 0)
    if weight or np.all(u[~on] > 0):
        assert run.fixed.rank == 0
        assert_allclose(run.distance, np.linalg.norm(run.w - (x + u).astype(float), axis=1), rtol=1e-7)


@pytest.mark.sample(1)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("rows", "columns", "spread"), [(40, 3, 3), (150, 8, 3), (569, 30, 0), (300, 12, 3)])
def test_a_support_vector_machine_on_raw_columns_has_the_exact_distance(rows, columns, spread, seed):
    random = np.random.default_rng(seed)
    X, y = data(random, rows, columns, spread)
    A = -np.sign(y - np.median(y))[:, None] * np.column_stack([X, np.ones(rows)])
    Q = np.diag([1.0] * columns + [seed % 2])  # the intercept may be free
    source = {"f": {"kind": "quadratic", "Q": Q}, "g": {"kind": "hinge", "A": A, "b": np.ones(rows)}}
    run = run_of({"start": np.zeros(columns + 1), **source}, 3)
    assert not run.fixed.doubts
    margins = A @ run.fixed.x + 1
    on, over, n = np.abs(margins) < 1e-8, margins > 1e-8, columns + 1
    A, Q = exact(A), exact(Q)
    system = np.block([[Q, A[on].T], [A[on], exact(np.zeros((on.sum(),) * 2))]])
    solution = exact_twins.solved(system, np.concatenate([-A[over].sum(axis=0), exact(-np.ones(on.sum()))]))
    x, weights = solution[:n], solution[n:]
    assert np.all((weights >= 0) & (weights <= 1)) and np.array_equal(A @ x + 1 > 0, over)
    if np.all((weights > 0) & (weights < 1)):
        assert run.fixed.rank == 0
        assert_allclose(run.distance, np.linalg.norm(run.w - (x + Q @ x).astype(float), axis=1), rtol=1e-7)


@pytest.mark.parametrize("half_angle", [1e-4, 0.01, 89, 89.999, 89.99999, 89.9999999])
def test_a_line_cuts_a_round_cone_of_any_width(half_angle):
    f = {"kind": "subspace", "span": [[1, 0, 0]], "point": [0, 0, 1]}
    g = {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": half_angle}
    half = np.tan(np.radians(half_angle))
    report = drviz.report({"start": [2 * half + 1, 0, 1], "f": f, "g": g}, 0)
    assert report["fixed_set"] == {"empty": False, "dimension": 1}
    assert report["distance"] == [pytest.approx(half + 1, rel=1e-6)]


def touching(random, name):
    """A solid that lies above the plane z = 0, and touches it at the origin."""
    if name == "ball":
        radius = random.uniform(0.5, 3)
        return {"kind": "ball", "center": np.array([0, 0, radius]), "radius": radius}
    axis = np.array([*random.uniform(-0.3, 0.3, 2), 1])
    if name == "round-cone":
        return {"kind": name, "apex": np.zeros(3), "axis": axis, "half_angle": random.uniform(5, 60)}
    up = np.column_stack([random.uniform(-2, 2, (4, 2)), random.uniform(0.5, 2, 4)])
    if name == "corner":
        return {"kind": "polyhedron", "vertices": np.vstack([up, np.zeros(3)])}
    floor = np.array([[2, 0, 0], [-1, 1, 0], [-1, -1.5, 0]] if name != "edge" else [[2, 0, 0], [-1, 0, 0]])
    if name == "side":
        return {"kind": "cone", "apex": floor[0], "rays": np.vstack([floor[1:] - floor[0], up[:2]])}
    return {"kind": "polyhedron", "vertices": np.vstack([floor, up])}


@pytest.mark.sample(24)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("second", ["ball", "round-cone", "corner", "edge", "face", "side"])
@pytest.mark.parametrize("first", ["ball", "round-cone"])
def test_near_contact_with_a_round_set_is_right_or_admitted(first, second, seed):
    random = np.random.default_rng([seed, len(first), len(second)])
    turn, shift = np.linalg.qr(random.normal(size=(3, 3)))[0], random.normal(size=3)
    f, g = touching(random, first), touching(random, second)
    down = np.array([1, 1, -1])

    # The second is mirrored, and pushed along a direction that leads into both.
    def inward(spec):
        return spec.get("axis", np.mean(spec["vertices"], axis=0) if "vertices" in spec else np.eye(3)[2])

    def placed(spec, mirror, move):
        points = {
            key: (spec[key] * mirror + move) @ turn + shift
            for key in ("center", "apex", "vertices")
            if key in spec
        }
        return spec | points | {key: spec[key] * mirror @ turn for key in ("axis", "rays") if key in spec}

    push = inward(f) - inward(g) * down
    for depth in (1e-3, 1e-6, 1e-8, 0, -1e-8, -1e-5):
        source = {"start": [1, 2, 3], "f": placed(f, 1, 0), "g": placed(g, down, depth * push)}
        run = run_of(source, 1)
        if run.fixed.doubts:
            assert 0 < abs(depth) <= 1e-8
        elif depth < 0:
            assert run.distance is None
            assert (
                -depth * push[2] * (1 - 1e-5)
                <= np.linalg.norm(run.fixed.gap)
                <= -depth * np.linalg.norm(push) * (1 + 1e-5)
            )
        else:
            assert (run.fixed.primal.rank, bool(run.fixed.dual.rank)) == ((3, False) if depth else (0, True))


@pytest.mark.parametrize("angle", 10.0 ** -np.arange(2, 12))
def test_a_plane_that_just_misses_a_round_cone_is_not_called_tangent(angle):
    f = {"kind": "subspace", "normals": [[np.cos(np.pi / 4 + angle), 0, -np.sin(np.pi / 4 + angle)]]}
    g = {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 45}
    S = drviz.report({"start": [1, 2, 1], "f": f, "g": g}, 1)["constants"]["S_primal"]
    assert S["status"] == "exact" or angle < 1e-5
    assert S["status"] == "estimate" or S["value"] == pytest.approx(1 / np.sin(angle))


def test_a_doubt_is_raised_again_with_whatever_remembered_it():
    def doubtful(_):
        doubt("close")
        return Piece(np.eye(1), np.zeros(1), np.zeros((0, 1)), np.zeros(0))

    owner, atlas = type("Owner", (), {"doubtful": lazy(doubtful)})(), Atlas(doubtful, 1.0)
    for ask in (
        lambda: owner.doubtful,
        lambda: remembered(doubtful)(atlas),
        lambda: atlas.locate(np.ones(1)),
    ):
        first = ask()
        with doubts() as raised:
            assert ask() is first
        assert raised == {"close"}


def test_the_verdict_does_not_depend_on_what_was_asked_first():
    f = {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 30}
    g = {"kind": "polyhedron", "A": [[1, 0, 0], [-1, 1e-11, 0], [0, 0, -1]], "b": [1, 1, -1]}
    source = {"start": [1, 2, 3], "f": f, "g": g}
    drawn = drviz.load(source)
    for term_ in run_of(drawn, 0).problem.sets:
        term_.pieces() if term_.piecewise else None
    assert drviz.report(drawn, 3) == drviz.report(source, 3)
    assert twins.optimum(source) == 0


BOWL = {"kind": "quadratic", "Q": np.eye(2), "c": [-2, -1]}
DISC = {"kind": "ball", "center": [-2, 0], "radius": 1}


@pytest.mark.parametrize("far", [1e9, 1e13, 1e20])
def test_a_far_kink_centre_radius_or_point_hides_nothing(far):
    line = {"kind": "subspace", "span": [[1, 0]], "point": [0, 1]}
    for f, g, distance in (
        ({"kind": "hinge", "A": np.eye(2), "b": [0, -far]}, BOWL, 2**0.5),
        ({"kind": "max-affine", "A": [[1, 0], [-1, 0], [0, 1]], "b": [0, 0, -far]}, BOWL, 2**0.5),
        ({"kind": "l1", "center": [0, far]}, BOWL, 2**0.5),
        ({"kind": "ball", "center": [0, 0], "radius": far}, line, 1),
        ({**line, "point": [far, 2]}, DISC, None),
    ):
        report = drviz.report({"start": [3, 2], "f": f, "g": g}, 0)
        assert (report["warnings"], report["terminated_at"]) == ([], None)
        assert report["distance"] == (distance and [pytest.approx(distance)])


@pytest.mark.parametrize("far", [1e6, 1e9, 1e11, 1e13, 1e15])
def test_numbers_whose_round_off_hides_the_run_give_the_right_answer_or_a_doubt(far):
    for f, g, distance in (
        ({"kind": "polyhedron", "vertices": [[0, 0], [far, 0], [0, far]]}, DISC, None),
        ({"kind": "cone", "rays": np.eye(2), "apex": [-far, -far]}, DISC, 29**0.5 - 1),
        ({"kind": "least-squares", "A": [[far, far], [1, -1]], "b": [0, 2]}, {"kind": "quadratic"}, 13**0.5),
    ):
        report = drviz.report({"start": [3, 2], "f": f, "g": g}, 0)
        assert report["terminated_at"] is None
        assert "certain" in report["fixed_set"] or report["distance"] == (
            distance and [pytest.approx(distance)]
        )


@pytest.mark.parametrize("scale", [1e3, 1e7])
def test_the_units_of_a_constraints_variables_raise_no_false_infeasibility(scale):
    link = {"A": np.diag([scale, 1 / scale]), "B": -np.eye(2), "b": [0, 0]}
    box = {"kind": "box", "lower": [1, 1], "upper": [2, 2]}
    report = drviz.report({"start": [3, 2], "f": {"kind": "orthant"}, "g": box, "constraint": link}, 0)
    assert (scale > 1e3 and "certain" in report["fixed_set"]) or report["distance"] == [pytest.approx(1)]


def test_a_huge_ratio_is_not_left_out_of_the_largest():
    f = {"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 90 - np.degrees(1e-8)}
    run = run_of({"start": [1, 2, 3], "f": f, "g": {"kind": "subspace", "normals": [[0, 0, 1]]}}, 3)
    assert np.nanmax(run.bound_ratios) == pytest.approx(1e8, rel=1e-3)
