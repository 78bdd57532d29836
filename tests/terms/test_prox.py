"""Each prox against methods that share nothing with it."""

import maths_twins as twins
import numpy as np
import pytest
from maths_scenes import FUNCTIONS, POLYHEDRA, ROUND, term
from numpy.testing import assert_allclose

from drviz.core.arrays import lengths
from drviz.numerics import hull
from drviz.terms.abilities import values_of
from drviz.terms.functions.row_records import hinge
from drviz.terms.polyhedra import faces
from drviz.terms.polyhedra.polyhedron_record import polyhedron
from drviz.terms.registry import KINDS


def built(kind, seed):
    random = np.random.default_rng(seed)
    n = 2 + seed % 2 if kind == "round-cone" else 1 + seed % 4
    spec = term(random, kind, n)
    keys = {key: np.array(value)[()] for key, value in spec.items() if key != "kind"}
    return spec, KINDS[kind].build(n, **keys), 3 * random.normal(size=(30, n))


@pytest.mark.parametrize("seed", range(40))
def test_a_projection_is_the_best_of_all_active_sets(seed):
    random = np.random.default_rng(seed)
    n = 1 + seed % 4
    A = random.integers(-2, 3, (6, n)).astype(float)
    b = A @ random.integers(-2, 3, n) + random.integers(0, 2, 6)
    shape, points = polyhedron(n, A=A, b=b), random.integers(-4, 5, (5, n)).astype(float)
    expected = [twins.projection(A, b, w) for w in points]
    assert_allclose(shape.prox(points), expected, atol=1e-10)
    vertices, rays, lines = faces.generators(shape)
    again = polyhedron(n, vertices=vertices, rays=np.vstack([rays, lines, -lines]))
    assert_allclose(again.prox(points), expected, atol=1e-10)


@pytest.mark.parametrize("kind", POLYHEDRA + ROUND + FUNCTIONS)
def test_a_prox_agrees_with_cvxpy(kind):
    for seed in range(8):
        spec, f, points = built(kind, seed)
        assert_allclose(f.scaled(0.7).prox(points[0]), twins.prox(spec, points[0], 0.7), atol=1e-4)


@pytest.mark.parametrize("kind", POLYHEDRA + ROUND + FUNCTIONS)
def test_a_prox_is_optimal_and_firmly_nonexpansive(kind):
    for seed in range(12):
        _, f, w = built(kind, seed)
        x = f.prox(w)
        u, value = w - x, values_of(f, x)
        for z in (x, f.prox(w + 1e-3 * w[::-1])):  # f(z) ≥ f(x) + ⟨u, z − x⟩, far from x and near it
            assert np.all(values_of(f, z) >= (value - (u * x).sum(axis=1))[:, None] + u @ z.T - 1e-9)
        assert np.isfinite(value).all()
        apart = x[1:] - x[:-1]
        assert np.all(lengths(apart) ** 2 <= (apart * (w[1:] - w[:-1])).sum(axis=1) + 1e-10)


@pytest.mark.parametrize("kind", POLYHEDRA + FUNCTIONS)
def test_the_pieces_of_a_prox_cover_space_and_agree_with_it(kind):
    for seed in (0, 1, 2, 5, 6):
        _, f, w = built(kind, seed)
        x, covered = f.prox(w), np.zeros(len(w), dtype=bool)
        for piece in f.pieces():
            inside = (w @ piece.C.T <= piece.d).all(axis=1)
            assert_allclose(piece(w[inside]), x[inside], atol=1e-9)
            covered |= inside
        assert covered.all()


def test_the_subdifferential_where_many_hinges_meet_has_the_right_support():
    random = np.random.default_rng(0)
    A = random.integers(-2, 3, (13, 10)).astype(float)
    slopes = hinge(10, A, np.zeros(13)).subdifferential(np.zeros(10))
    corners = (random.normal(size=(20, 10)) @ A.T > 0) @ A
    middle = A.sum(axis=0) / 2
    assert slopes.contains(corners).all()
    assert not slopes.contains(middle + 1.001 * (corners - middle)).any()


def test_an_outline_drops_inner_points_and_survives_a_line():
    assert len(hull.outline(np.array([[0, 0], [2, 0], [1, 0.5], [0, 2.0]]))) == 3
    assert hull.outline(np.array([[1, 1], [0, 0], [2, 2.0]])).tolist() == [[0, 0], [2, 2]]
