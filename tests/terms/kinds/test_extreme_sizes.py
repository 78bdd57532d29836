"""Every kind at sizes from 1e-300 to 1e300: the right answer, a doubt, or an error that names a limit.

DRVIZ_SEEDS lengthens the trial.
"""

import json
import os

import numpy as np
import pytest
from maths_scenes import FUNCTIONS, POLYHEDRA, ROUND, run_of, term
from numpy.testing import assert_allclose

import drviz
from drviz.core.arrays import length, longest, unit
from drviz.terms.registry import KINDS

SEEDS = range(int(os.environ.get("DRVIZ_SEEDS", 1)))
SETS = (*POLYHEDRA, *ROUND, "sphere", "ellipsoid", "hollow", "points", "union")
TINY, HUGE = (1e-300, 1e-200, 1e-160, 1e-155, 1e-120, 1e-90), (1e50, 1e90, 1e155, 1e300)


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    for module in ("subtransversality", "tight", "pieces"):
        monkeypatch.setattr(f"drviz.analysis.constants.{module}.BUDGET", 0.002)


def any_term(random, name, n):
    center = random.integers(-2, 3, n)
    if name == "sphere":
        return {"kind": name, "center": center, "radius": 2.1}
    if name in ("ellipsoid", "hollow"):
        axes = np.diag([2, 1, 3][:n]) + np.eye(n, k=1)
        return {"kind": "ellipsoid", "center": center, "axes": axes, "hollow": name == "hollow"}
    if name == "points":
        return {"kind": name, "points": random.normal(size=(3, n))}
    if name == "union":
        return {"kind": name, "parts": [any_term(random, "ellipsoid", n), term(random, "box", n)]}
    return term(random, name, n)


def drawn(name, seed, others=SETS):
    """The kind, another term and a start."""
    random, n = np.random.default_rng([seed, *name.encode()]), 2 + (seed + len(name)) % 2
    return any_term(random, name, n), any_term(random, random.choice(others), n), 3 * random.normal(size=n)


def scaled(table, factor, chosen):
    """The table with those keys multiplied for which `chosen(name, key)` holds."""
    keys, found = KINDS[table["kind"]].keys, dict(table)
    for name in set(table) - {"kind", "hollow"}:
        if name == "parts":
            found[name] = [scaled(part, factor, chosen) for part in table[name]]
        elif chosen(name, keys[name]):
            found[name] = np.asarray(table[name], dtype=float) * factor
    return found


def is_length(name, key):
    return key.role in ("point", "length", "offset") or key.sized


def run_or_none(f, g, start, **more):
    """None if the scene is refused for its size."""
    try:
        return run_of({"f": f, "g": g, "start": start, **more}, 3)
    except drviz.SceneError as error:
        assert "limit" in str(error)
        return None


def assert_alike(found, plain, unit_length=1.0):
    assert_allclose(found.w / unit_length, plain.w, atol=1e-8)
    assert_allclose(found.residual / unit_length, plain.residual, atol=1e-8)
    if not found.fixed.doubts and not plain.fixed.doubts:
        assert type(found.fixed) is type(plain.fixed)
        if plain.distance is not None:
            assert found.fixed.rank == plain.fixed.rank
            assert_allclose(found.distance / unit_length, plain.distance, atol=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", SETS)
def test_the_unit_of_length_does_not_matter(name, seed):
    f, g, start = drawn(name, seed)
    plain = run_or_none(f, g, start)
    for factor in TINY + HUGE:
        found = run_or_none(scaled(f, factor, is_length), scaled(g, factor, is_length), factor * start)
        assert (found is not None) == (1e-100 < factor < 1e100)
        if found is not None:
            assert_alike(found, plain, factor)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["subspace", "cone", "halfspace", "polyhedron", "round-cone"])
def test_the_length_of_a_direction_does_not_matter(name, seed):
    f, g, start = drawn(name, seed)
    plain = run_or_none(f, g, start)
    for factor in (*TINY, 1e50, 1e90):
        longer = scaled(f, factor, lambda _, key: key.role in ("direction", "offset"))
        assert_alike(run_or_none(longer, g, start), plain)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", SETS)
def test_a_vanishing_set_acts_as_a_small_one(name, seed):
    f, g, start = drawn(name, seed)
    plain = run_or_none(scaled(f, 1e-40, is_length), g, start)
    for factor in TINY:
        if (found := run_or_none(scaled(f, factor, is_length), g, start)) is not None:
            assert_alike(found, plain)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", SETS + FUNCTIONS)
def test_no_key_at_any_size_gives_a_report_that_is_not_numbers(name, seed):
    f, g, start = drawn(name, seed, SETS + FUNCTIONS)
    random, reported = np.random.default_rng(seed), 0
    for key in sorted(set(f) - {"kind", "hollow"}):
        for factor in (random.choice(TINY), random.choice(HUGE), 1e-60, 1):
            changed = scaled(f, factor, lambda name, _, key=key: key in (name, "parts"))
            try:
                report = drviz.report({"f": changed, "g": g, "start": start}, 3)
            except drviz.SceneError as error:
                assert error.key.startswith("f")
            else:
                reported += bool(json.dumps(report, allow_nan=False))
    assert reported


@pytest.mark.parametrize("radius", [1e-300, 1e-155, 1e-60])
def test_a_tiny_sphere_is_projected_on(radius):
    f = {"kind": "sphere", "center": [0, 0], "radius": radius}
    run = drviz.run({"f": f, "g": {"kind": "orthant"}, "start": [3, 4]}, 1)
    assert_allclose(run.x[0] / radius, [0.6, 0.8])
    assert_allclose(run.w[1], [3, 4])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"f": {"kind": "halfspace", "normal": [1e-200, 0], "offset": 1}},
            "f.offset: the normal is so short",
        ),
        ({"f": {"kind": "l1", "weight": 1e-200}}, "f.weight: it is 1e-200, smaller than the limit"),
        (
            {"f": {"kind": "hinge", "A": [[1e90, 0]], "b": [0], "weight": 1e90}},
            "f: its numbers are too large",
        ),
        ({"f": {"kind": "l1", "weight": 1e90}, "method": {"step": 1e90}}, "f: its numbers are too large"),
        ({"start": [1e-200, 0]}, "start: the scene's lengths are at most 1e-200"),
    ],
)
def test_a_refusal_names_the_key_and_the_limit(change, message):
    with pytest.raises(drviz.SceneError, match=message):
        drviz.load({"f": {"kind": "orthant"}, "g": {"kind": "orthant"}, "start": [1, 2]} | change)


@pytest.mark.parametrize("size", [1e-300, 1e-160, 1.0])
@pytest.mark.parametrize("zeros", [0, 100])
def test_lengths_and_directions_survive_underflow(size, zeros):
    direction = np.append([0.6, 0.8], np.zeros(zeros))
    rows = np.array([size * direction, 0 * direction])
    assert_allclose([length(rows[0]), longest(rows), length(rows[1])], [size, size, 0])
    assert_allclose(unit(rows), [direction, 0 * direction])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "f",
    [
        {"kind": "quadratic", "Q": 1e90 * np.eye(2), "c": [1e90, 0]},
        {"kind": "least-squares", "A": 1e45 * np.eye(2), "b": [1e45, 0]},
    ],
)
def test_fixed_points_beyond_the_limit_are_left_out(f):
    """The gradient at the solution is about 5e179."""
    scene = {"f": f, "g": {"kind": "subspace", "span": [[1, 0.2]], "point": [0, 5e89]}, "start": [3e90, 2e90]}
    assert json.dumps(drviz.report(scene, 3), allow_nan=False)
    assert "limit of 1e+120" in run_of(scene, 3).fixed.reason


def test_a_start_given_later_is_checked_like_the_scenes_own():
    scene = {"f": {"kind": "orthant"}, "g": {"kind": "orthant"}, "start": [1, 2]}
    with pytest.raises(drviz.SceneError, match=r"start: .* limit of 1e-100"):
        drviz.run(scene, start=[1e-200, 0])
    with pytest.raises(drviz.SceneError, match=r"starts: .* limit of 1e-100"):
        drviz.advance(scene, [[0, 0], [1, 1], [1e-200, 0]])
    assert_allclose(drviz.advance(scene, [[0, 0], [1, 1]]), [[0, 0], [1, 1]])
