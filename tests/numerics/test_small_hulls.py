import numpy as np
import pytest
from scipy.spatial import ConvexHull

from drviz.core.arrays import unit
from drviz.numerics.hull import small_cone_facets, small_planar_hull


@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_facets_are_those_of_qhull(n):
    """Small whole numbers give repeated rays, rays inside facets, half-spaces and the whole space."""
    random, tried = np.random.default_rng(n), 0
    for _ in range(300):
        rays = random.integers(-2, 3, (random.integers(n + 1, 10), n)).astype(float)
        rays[:, 0] = np.abs(rays[:, 0]) if random.random() < 0.7 else rays[:, 0]
        rays = unit(rays[rays.any(axis=1)]) @ np.linalg.qr(random.normal(size=(n, n)))[0]
        if np.linalg.matrix_rank(rays) < n or (found := small_cone_facets(rays)) is None:
            continue
        tried += 1
        walls = ConvexHull(np.vstack([np.zeros(n), rays])).equations
        same = np.linalg.norm(walls[np.abs(walls[:, -1]) < 1e-9, None, :-1] - found, axis=2) < 1e-12
        assert (same.sum(axis=1) == 1).all() and same.any(axis=0).all()
    assert tried > 250


def test_a_close_call_is_left_to_qhull():
    assert small_cone_facets(unit(np.array([[1, 0, 1], [-1, 0, 1], [0, 1, 1], [0, -1e-9, 1]]))) is None


@pytest.mark.parametrize("noise", [0, 2e-16])
def test_the_ring_is_that_of_qhull(noise):
    """On a grid, points repeat and lie on edges, which round-off then blurs."""
    random = np.random.default_rng(0)
    for _ in range(300):
        grid = random.integers(-3, 4, (25, 2)).astype(float)
        expected = grid[ConvexHull(grid).vertices]
        found = small_planar_hull(grid + noise * random.normal(size=grid.shape)).round(9)
        first = (expected == found[0]).all(axis=1).argmax()
        assert found.tolist() == np.roll(expected, -first, axis=0).tolist()


def test_points_on_a_line_have_no_ring():
    assert small_planar_hull(np.outer(np.linspace(0, 1, 9), [0.1, 0.3])) is None
