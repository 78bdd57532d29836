"""The methods for large input, against plain ones and closed forms."""

import numpy as np
import pytest
from scipy.optimize import nnls

import drviz
from drviz.analysis.runs.measured_run import record
from drviz.numerics import hull
from drviz.numerics.contacts import maximal, near_walls
from drviz.numerics.linear import split_space
from drviz.numerics.pivoting import nearest_by_blocks
from drviz.terms.abilities import intersection
from drviz.terms.polyhedra import checked, faces
from drviz.terms.polyhedra.conditioning import is_stout
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron

NONE = np.zeros((0, 3))


def on_sphere(count, n=3, seed=0):
    points = np.random.default_rng(seed).normal(size=(count, n))
    return points / np.linalg.norm(points, axis=1)[:, None]


@pytest.mark.parametrize("stretch", [[1, 1, 1], [1e3, 1, 1e-6], [1, 1, 0]])
def test_contacts_are_those_of_the_full_table(stretch):
    points, A = on_sphere(1500) * stretch + 7, on_sphere(900, seed=1)
    b = (A @ points.T).max(axis=1)
    row, point, _ = near_walls(A, b, points, 1e-3)
    expected = np.argwhere(A @ points.T - b[:, None] >= -1e-3)
    assert sorted(zip(row, point, strict=True)) == list(map(tuple, expected))


def test_maximal_sets_are_those_in_no_other():
    random = np.random.default_rng(0)
    sets = {key: frozenset(random.integers(0, 9, random.integers(1, 5)).tolist()) for key in range(80)}
    expected = [
        key
        for key, own in sets.items()
        if not any(own < other or (own == other and earlier < key) for earlier, other in sets.items())
    ]
    assert maximal(sets) == expected


def test_a_hull_of_many_points_has_their_triangles_and_their_projection():
    points = on_sphere(1500) * [3, 2, 1] + 5
    shape = checked.from_generators(points, NONE)
    assert sorted(map(len, faces.facets(shape).values())) == [3] * (2 * 1500 - 4)  # Euler's formula
    w = 5 + 3 * np.random.default_rng(1).normal(size=(20, 3))
    assert shape.prox(w) == pytest.approx(Hull(points, NONE).prox(w), abs=1e-12)


def test_the_vertices_of_many_walls():
    turns = 2 * np.pi * np.arange(1200) / 1200
    shape = Polyhedron.from_rows(np.column_stack([np.cos(turns), np.sin(turns)]), np.ones(1200))
    radii = np.linalg.norm(faces.generators(shape).vertices, axis=1)
    assert radii == pytest.approx(np.full(1200, 1 / np.cos(np.pi / 1200)), abs=1e-12)


@pytest.mark.parametrize(("stretch", "stout"), [([1, 1, 1], True), ([1, 1, 1e7], False), ([1, 1, 0], False)])
def test_only_a_bounded_set_with_room_inside_is_stout(stretch, stout):
    assert is_stout(Polyhedron.from_rows(on_sphere(1100) * stretch, np.ones(1100))) == stout


def test_a_hull_is_refused_by_its_likely_size_and_not_by_its_points():
    assert not hull.has_few_facets(on_sphere(150, 8), 20_000)
    simplex = np.vstack([np.eye(8), -np.ones(8)])
    assert hull.has_few_facets(np.repeat(simplex, 6, axis=0), 20_000)
    assert hull.has_few_facets(on_sphere(1000, 4), 20_000)


def test_block_exchanges_find_the_projection_on_a_cone():
    """By Moreau's decomposition, it is what the projection on the polar cone leaves."""
    A, active = on_sphere(240, 160), np.zeros(0, dtype=int)
    for w in on_sphere(3, 160, seed=1):
        x, active = nearest_by_blocks(A, A @ A.T, np.zeros(240), w, active)
        assert x == pytest.approx(w - nnls(A.T, w)[0] @ A, abs=1e-12)


def test_repeated_walls_in_many_dimensions_are_still_projected_on():
    shape = Polyhedron.from_rows(np.vstack([np.eye(160)] * 2), np.ones(320))
    w = 2 * np.random.default_rng(0).normal(size=(3, 160))
    assert shape.prox(w) == pytest.approx(np.minimum(w, 1), abs=1e-13)


@pytest.mark.parametrize(("count", "rank"), [(120, 120), (120, 119), (200, 150), (200, 149)])
def test_a_large_span_has_its_rank(count, rank):
    rows = on_sphere(count, rank) @ np.linalg.qr(on_sphere(150, 150, seed=1))[0][:rank]
    span, rest = split_space(rows)
    assert (len(span), len(rest)) == (rank, 150 - rank)
    assert np.vstack([span, rest]) @ np.vstack([span, rest]).T == pytest.approx(np.eye(150), abs=1e-13)
    assert np.abs(rows @ rest.T).max(initial=0.0) < 1e-13


def test_a_hinge_of_20000_rows_finds_the_median():
    """Σ|x − pᵢ| in each coordinate, whose minimisers are the box between the middle points."""
    points = np.random.default_rng(0).normal(size=(5000, 2))
    A, b = np.tile(np.eye(2), (5000, 1)), -points.ravel()
    hinge = {"kind": "hinge", "A": np.vstack([A, -A]), "b": np.append(b, -b)}
    run = drviz.run(
        {"start": [3, -4], "f": {"kind": "box", "lower": [-9, -9], "upper": [9, 9]}, "g": hinge}, 3
    )
    low, high = np.sort(points, axis=0)[2499:2501]
    assert run.certain
    assert run.distance[0] == pytest.approx(np.hypot(3 - high[0], 4 + low[1]), abs=1e-10)


def test_a_maximum_whose_rows_all_tie_has_the_constant_of_a_norm():
    """Near 0 the prox of g is 0 and that of f halves, so a step halves w too."""
    g = {"kind": "max-affine", "A": on_sphere(400), "b": np.zeros(400)}
    report = drviz.report({"start": [1, 2, 3], "f": {"kind": "quadratic", "Q": np.eye(3)}, "g": g}, 3)
    assert report["distance"][0] == pytest.approx(14**0.5)
    assert report["constants"]["H_tight"] == {"value": pytest.approx(2), "status": "exact"}


def test_the_fixed_set_of_a_hull_without_facets_is_one_set():
    """Both sets lie in the hyperplane of the last axis, so W̄ is their intersection plus that axis."""
    points = np.column_stack([on_sphere(150, 8), np.zeros(150)])
    f, g = {"kind": "subspace", "span": np.eye(9)[:7]}, {"kind": "polyhedron", "vertices": points}
    fixed = record(drviz.load({"start": np.ones(9), "steps": 2, "f": f, "g": g})).fixed
    assert not isinstance(fixed.primal, Polyhedron) and (fixed.shape.rank, fixed.dual.rank) == (8, 1)
    near = np.array([0.01] * 7 + [3, 5])
    assert fixed.shape.prox(near) == pytest.approx([0.01] * 7 + [0, 5], abs=1e-12)


def test_a_wide_lasso_meets_its_optimality_conditions():
    random = np.random.default_rng(0)
    A = random.normal(size=(160, 320)) / 160**0.5
    b = A[:, :20] @ random.normal(size=20) + 0.05 * random.normal(size=160)
    f, g = {"kind": "least-squares", "A": A, "b": b}, {"kind": "l1", "weight": 0.05}
    fixed = record(drviz.load({"start": np.zeros(320), "steps": 1, "f": f, "g": g})).fixed
    slopes, used = (b - A @ fixed.x) @ A / 0.05, fixed.x != 0
    assert not fixed.doubts and 10 < used.sum() < 100 and np.abs(slopes[~used]).max() < 1
    assert slopes[used] == pytest.approx(np.sign(fixed.x[used]), abs=1e-11)


@pytest.mark.parametrize(("total", "rank"), [(1.0, 159), (0.0, 0), (-1.0, None)])
@pytest.mark.parametrize("swapped", [False, True])
def test_a_hyperplane_meets_a_large_orthant_in_a_simplex_a_point_or_not_at_all(total, rank, swapped):
    n = 160
    plane = Polyhedron.from_rows(np.zeros((0, n)), np.zeros(0), np.ones((1, n)), np.array([total]))
    orthant = Polyhedron.cone(-np.eye(n))
    common = intersection(plane, orthant) if swapped else intersection(orthant, plane)
    assert (common and common.rank) == rank
    if common:
        assert common.prox(5 * np.eye(n)[3]) == pytest.approx(total * np.eye(n)[3], abs=1e-12)
