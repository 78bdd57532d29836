"""The NNLS route, which systems with no wheel of DAQP take."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from drviz.numerics import least_distance


@pytest.fixture(autouse=True)
def no_daqp(monkeypatch):
    monkeypatch.setattr(least_distance, "daqp", None)


@pytest.mark.parametrize("persist", [True, False])
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("n", [2, 3, 12])
def test_a_projection_that_was_built_from_its_answer(n, scale, persist):
    """A positive mix of the normals at a point of the boundary projects back to that point."""
    random = np.random.default_rng(n)
    for _ in range(30):
        A = random.normal(size=(5 * n, n))
        A /= np.linalg.norm(A, axis=1)[:, None]
        x, count = scale * random.normal(size=n), random.integers(1, n + 1)
        b = A @ x + scale * np.r_[np.zeros(count), random.uniform(0.1, 1, len(A) - count)]
        w = x + scale * random.uniform(0.1, 1, count) @ A[:count]
        found, active = least_distance.nearest(A, b, w, persist=persist)
        assert_allclose(found, x, rtol=0, atol=1e-11 * scale)
        assert active.tolist() == list(range(count))


def test_repeated_rows_a_row_at_infinity_and_an_empty_set():
    A, w = np.array([[1.0, 0], [1, 0], [0, 1], [-1, 0]]), np.array([3.0, 4])
    assert_allclose(least_distance.nearest(A, np.array([1, 1, 2, np.inf]), w)[0], [1, 2])
    assert least_distance.nearest(A, np.array([1, 1, 2, -1.001]), w) is None


def test_drviz_runs_where_daqp_cannot_be_imported():
    code = """
import sys
sys.modules["daqp"] = None
import drviz
triangle = {"kind": "polyhedron", "vertices": [[0, 0], [2, 0], [0, 2]]}
scene = {"start": [3, 2], "f": triangle, "g": {"kind": "orthant"}}
print(*drviz.run(scene, steps=1).x[0])
"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert_allclose([float(word) for word in printed.split()], [1.5, 0.5])
