"""Sets that rounding gave a thickness are drawn as what they look like."""

import numpy as np
import pytest
from pictured import line, staged

from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.solids.in_view import body_of


def body(table, n, center=None, radius=5.0):
    shape = staged(table, line(*np.eye(n)[0]), [1] * n, steps=0).problem.f.domain()
    camera = Camera(tuple([0.0] * n if center is None else center), radius)
    return body_of(shape, Viewport(camera, 600, 600)), camera


def polygon(corners, digits):
    turns = 2 * np.pi * np.arange(corners) / corners
    plane = np.linalg.qr(np.random.default_rng(corners).normal(size=(3, 2)))[0].T
    return np.round(2 * np.column_stack([np.cos(turns), np.sin(turns)]) @ plane + [0.3, -0.2, 0.7], digits)


@pytest.mark.parametrize("digits", [5, 7, 8, 9, 10])
@pytest.mark.parametrize("corners", [4, 6, 8, 13])
def test_a_rounded_polygon_in_space_has_its_own_extent(corners, digits):
    vertices = polygon(corners, digits)
    drawn, camera = body({"kind": "polyhedron", "vertices": vertices.tolist()}, 3)
    apart = np.linalg.norm(camera.from_view(drawn.corners)[:, None] - vertices, axis=2)
    assert apart.min(axis=0).max() < 1e-3 and apart.min(axis=1).max() < 1e-3
    assert not len(drawn.rims)
    if digits > 7:
        assert (drawn.rank, len(drawn.edges)) == (2, corners)


@pytest.mark.parametrize("n", [2, 3])
@pytest.mark.parametrize("digits", [8, 9, 10])
def test_rounded_points_of_a_segment_are_that_segment(n, digits):
    way = np.array([3**0.5, -(2**0.5), 5**-0.5])[:n]
    vertices = np.round(np.outer([0.31, -1, 0.77, 1, -0.42, 0.1], way) + 1 / 7, digits)
    drawn, camera = body({"kind": "polyhedron", "vertices": vertices.tolist()}, n)
    (ends,) = camera.from_view(drawn.edges)
    assert ends[np.argsort(ends[:, 0])] == pytest.approx(vertices[[1, 3]], abs=1e-6)


def test_a_sliver_ends_at_its_vertex_under_any_zoom():
    vertices = polygon(8, 8)
    outwards = (vertices[0] - vertices.mean(axis=0)) / 2
    for radius in (1e-2, 1e-5, 1e-7, 1e-9):
        drawn, _ = body({"kind": "polyhedron", "vertices": vertices.tolist()}, 3, vertices[0], radius)
        assert (drawn.corners @ outwards).max() == pytest.approx(0, abs=2e-3)


def test_a_bound_of_1e20_leaves_the_near_corner_where_it_is():
    drawn, camera = body({"kind": "box", "lower": [1, 2], "upper": [1e20, 1e20]}, 2)
    assert camera.from_view(drawn.corners).min(axis=0) == pytest.approx([1, 2])
    assert len(drawn.edges) == 2
