"""Polyhedra as people bring them (rounded, thin, nearly parallel, with far bounds) against exact fractions.

DRVIZ_SEEDS lengthens the trial.
"""

import os

import exact_twins as twins
import numpy as np
import pytest
from numpy.testing import assert_allclose

import drviz

SEEDS = range(int(os.environ.get("DRVIZ_SEEDS", 6)))


def turn(random, n):
    return np.linalg.qr(random.normal(size=(n, n)))[0]


def hull(points):
    return {"kind": "polyhedron", "vertices": points}


def rounded(random, points):
    tilted = points @ turn(random, points.shape[1]) + random.uniform(-0.2, 0.2, points.shape[1])
    return np.round(tilted, random.integers(3, 13))


def polygon(random, n):
    count = random.integers(4, 13)
    angles = 2 * np.pi * (np.arange(count) / count if random.random() < 0.5 else random.random(count))
    return hull(rounded(random, np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])[:, :n]))


def segment(random, n):
    return hull(rounded(random, np.outer([-1, 1, *random.uniform(-1, 1, 4)], np.eye(n)[0])))


def sliver(random, n):
    widths = 10 ** -random.uniform(3, 11.5, n) * (np.arange(n) >= random.integers(1, n))
    return hull((random.uniform(-1, 1, (7, n)) * np.where(widths, widths, 1)) @ turn(random, n))


def cube(random, n):
    return hull(rounded(random, 0.6 * (np.indices([2] * n).reshape(n, -1).T * 2.0 - 1)))


def wedge(random, n):
    """A slab whose faces close at a slight angle, and a wall that all but repeats another."""
    angle, A, b = 10 ** -random.uniform(3, 11), np.vstack([np.eye(n), -np.eye(n)]), np.ones(2 * n)
    A[0, 1], b[0], b[n] = angle, angle / 2, 0
    A, b = np.vstack([A, A[1] + angle * random.normal(size=n)]), np.append(b, 1)
    return {"kind": "polyhedron", "A": A @ turn(random, n), "b": b}


def far_bounds(random, n):
    A, b = np.vstack([np.eye(n), -np.eye(n)]), random.uniform(0.2, 1, 2 * n)
    b[n + random.choice(n, random.integers(1, n + 1), replace=False)] = 10.0 ** random.integers(7, 31)
    if random.random() < 0.5:
        return {"kind": "box", "lower": -b[n:], "upper": b[:n]}
    return {"kind": "polyhedron", "A": np.vstack([A, random.uniform(0.1, 1, n)]), "b": np.append(b, 0.5)}


def far_vertex(random, n):
    return hull(
        np.vstack([random.uniform(-1, 1, (n + 1, n)), -(10.0 ** random.integers(7, 21)) * np.ones(n)])
    )


FAMILIES = [polygon, segment, sliver, cube, wedge, far_bounds, far_vertex]


def rows_of(spec):
    if "vertices" in spec:
        return twins.walls(spec["vertices"])
    if "A" in spec:
        return twins.exact(spec["A"]), twins.exact(spec["b"])
    eye = np.eye(len(spec["lower"]))
    return twins.exact(np.vstack([eye, -eye])), twins.exact(np.append(spec["upper"], -spec["lower"]))


def vertices_of(spec):
    return spec["vertices"] if "vertices" in spec else twins.corners(*rows_of(spec))


def drawn(family, seed):
    random = np.random.default_rng([seed, FAMILIES.index(family)])
    n = 3 if family is polygon else 2 + seed % 2
    return random, n, family(random, n)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", FAMILIES)
def test_sets_apart_have_the_exact_projections_and_gap(family, seed):
    random, n, f = drawn(family, seed)
    other = FAMILIES[random.integers(4)](random, n)
    g = hull(other["vertices"] + random.uniform(3.5, 5, n))
    report = drviz.report({"start": 3 * random.normal(size=n), "f": f, "g": g}, 4)
    assert (report["fixed_set"], report["warnings"]) == ({"empty": True}, [])
    ours, theirs = vertices_of(f), vertices_of(g)
    assert_allclose(report["gap"], twins.gap(ours, theirs, report["gap"]), atol=1e-9)
    for w, x in zip(np.array(report["w"]), np.array(report["x"]), strict=False):
        if np.abs(x - w).max() > 1e-12:
            assert_allclose(x - w, twins.gap(ours, [w], x - w), atol=1e-9)
        else:
            assert_allclose(x, twins.projection(*rows_of(f), w, x), atol=1e-9)


@pytest.mark.sample(5)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", FAMILIES)
def test_sets_that_cross_have_the_exact_distance_and_no_false_constant(family, seed):
    random, n, f = drawn(family, seed)
    near = np.array([v for v in vertices_of(f).astype(float) if np.abs(v).max() < 10] or [-np.ones(n)])
    simplex = np.vstack([np.eye(n), -np.ones(n)]) @ turn(random, n)
    g = hull(near[:3].mean(axis=0) + random.uniform(0.3, 2) * simplex)
    scene = drviz.load(
        {"start": 3 * random.normal(size=n), **dict(zip("fg", (f, g)[:: (-1) ** (seed // 2)], strict=True))}
    )
    report = drviz.report(scene, 3)
    assert (report["fixed_set"]["empty"], report["warnings"]) == (False, [])
    if np.linalg.svd(near - near[0], compute_uv=False)[-1] < 3e-12 and family not in (far_bounds, far_vertex):
        thick = False  # it may be flat to round-off, and then it has no walls to go by
    else:
        thick = True
        assert report["fixed_set"]["dimension"] == n
    A, b = (np.concatenate(parts) for parts in zip(rows_of(f), rows_of(g), strict=True))
    end = drviz.advance(scene, [report["w"][-1]], 20)[0]
    for w, distance in list(zip(np.array(report["w"]), report["distance"], strict=True))[::3]:
        if thick or twins.walls(near)[0].size > 2 * n:
            assert distance == pytest.approx(np.linalg.norm(w - twins.projection(A, b, w, end)), abs=1e-9)
    H = report["constants"].get("H_pieces", {})
    if H.get("status") == "exact":
        assert np.all(np.array(report["distance"]) <= H["value"] * np.array(report["residual"]) + 1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_gap_of_nearly_parallel_faces(seed):
    random, n = np.random.default_rng(seed), 2 + seed % 2
    height, frame = 10 ** -random.uniform(2, 8), turn(random, n)
    lids = [np.column_stack([random.uniform(-3, 3, (n + 1, n - 1)), np.zeros(n + 1)]) for _ in range(2)]
    lids[1][:, -1] = height * (4 + lids[1][:, :-1] @ random.uniform(-0.5, 0.5, n - 1))
    f, g = (np.vstack([lid, side * np.eye(n)[-1]]) @ frame for lid, side in zip(lids, (-1, 1), strict=True))
    report = drviz.report({"start": np.ones(n), "f": hull(f), "g": hull(g)}, 1)
    assert (report["fixed_set"], report["warnings"]) == ({"empty": True}, [])
    assert_allclose(report["gap"], twins.gap(f, g, report["gap"]), atol=1e-11)


@pytest.mark.parametrize("angle", 10.0 ** -np.arange(3, 11))
def test_nearly_parallel_skew_lines_keep_their_gap(angle):
    f = {"kind": "subspace", "span": [[1, 0, 0]]}
    g = {"kind": "subspace", "span": [[1, angle, 0]], "point": [0, 1, 1]}
    report = drviz.report({"start": [1, 2, 0], "f": f, "g": g}, 1)
    assert (report["fixed_set"], report["warnings"]) == ({"empty": True}, [])
    assert_allclose(report["gap"], [0, 0, -1], atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("width", [1e-2, 1e-6, 1e-9])
def test_a_tip_that_round_off_leaves_beside_a_wall_touches_it(seed, width):
    frame = turn(np.random.default_rng(seed), 2)
    f = hull(np.array([[0.3, 1], [0.3 + width, 2], [0.3 - width, 2]]) @ frame)
    g = {"kind": "halfspace", "normal": frame[1], "offset": 1}
    report = drviz.report({"start": np.array([1.3, -4]) @ frame, "f": f, "g": g}, 0)
    assert report["fixed_set"] == {"empty": False, "dimension": 1}
    assert report["distance"] == [pytest.approx(1)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", [polygon, sliver, wedge])
def test_a_thin_set_is_as_certain_under_a_constraint_and_with_a_function(family, seed):
    random, n, f = drawn(family, seed)
    start, centre, eye = 3 * random.normal(size=n), np.full(n, 4.0), np.eye(n)
    link = {"A": 2 * eye, "B": -eye, "b": np.zeros(n)}
    ball = {"kind": "ball", "center": 2 * centre, "radius": 1}
    apart = drviz.report({"start": start, "f": f, "g": ball, "constraint": link}, 0)
    bowl = drviz.report({"start": start, "f": f, "g": {"kind": "quadratic", "Q": eye, "c": -centre}}, 0)
    flat = drviz.report({"start": start, "f": f, "g": {"kind": "quadratic"}}, 0)
    assert apart["warnings"] == bowl["warnings"] == flat["warnings"] == []
    gap = twins.gap(vertices_of(f), [centre], apart["gap"])
    assert_allclose(apart["gap"], 2 * gap - gap / np.linalg.norm(gap), atol=1e-8)
    assert bowl["distance"] == [pytest.approx(np.linalg.norm(start - centre))]  # x̄ + ū is the centre
