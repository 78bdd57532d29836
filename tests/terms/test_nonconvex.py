"""Nearest points against dense sampling, ties, and intersections against closed forms."""

import numpy as np
import pytest

import drviz
from drviz.figure.canvas.nonconvex_marks import jumps
from drviz.scene.building import term_of
from drviz.scene.reading.term_tables import read_spec
from drviz.terms.derived.shared_points import intersection_parts
from drviz.terms.term import NotOfferedError


def made(n=2, **table):
    return term_of(read_spec(table, n), n)


def hollow(axes, center=None):
    return made(len(axes), kind="ellipsoid", center=center or [0] * len(axes), axes=axes, hollow=True)


def circle(x, y, radius):
    return made(kind="sphere", center=[x, y], radius=radius)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize(
    "axes",
    [
        [[1, 0], [0, 8]],
        [[2, 1], [0.3, -1]],
        [[1, 1], [-1e-4, 1e-4]],
        [[0.6, 0.8], [-0.8, 0.6]],
        [[1, 0, 0], [0, 2, 0], [0, 0, 3]],
        [[1, 0, 0], [0, 1, 0], [0, 0, 3]],
        [[3, 0, 0], [0, 3, 0], [0, 0, 1]],
        [[2, 1, 0], [0, 1, 1], [1, 0, 0.5]],
    ],
)
def test_no_sampled_point_of_a_surface_is_nearer(axes, scale):
    axes, random = scale * np.array(axes), np.random.default_rng(0)
    n, center = len(axes), scale * np.array([0.5, -2, 1])[: len(axes)]
    ways = random.normal(size=(40_000, n))
    surface = center + ways / np.linalg.norm(ways, axis=1, keepdims=True) @ axes
    _, radii, frame = np.linalg.svd(axes)
    cusp = (radii[0] ** 2 - radii[-1] ** 2) / radii[0] * frame[0]
    on_axes = [share * r * way for share in (0, 0.3, -0.9, 2) for r, way in zip(radii, frame, strict=True)]
    beside = [share * cusp + off * scale * frame[-1] for share in (0.5, 1) for off in (0, 1e-13, -1e-7)]
    points = center + np.vstack([on_axes, beside, random.normal(size=(15, n)) @ axes, 1e4 * axes])
    shape = hollow(axes.tolist(), center.tolist())
    found = shape.prox(points)
    assert np.linalg.norm((found - center) @ np.linalg.inv(axes), axis=1) == pytest.approx(1, abs=1e-9)
    for point, nearest in zip(points, found, strict=True):
        least = np.linalg.norm(surface - point, axis=1).min()
        assert np.linalg.norm(nearest - point) <= least + 1e-11 * scale
        assert np.linalg.norm(shape.prox(point) - point) <= least + 1e-11 * scale


def test_no_sampled_point_of_a_union_is_nearer():
    parts = [
        {"kind": "sphere", "center": [-2, 0], "radius": 1.5},
        {"kind": "polyhedron", "vertices": [[0, 1], [3, 2]]},
        {"kind": "points", "points": [[1, -1], [-2, 0.2]]},
    ]
    t = np.linspace(0, 1, 20_001)[:, None]
    ring = [-2, 0] + 1.5 * np.hstack([np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)])
    sample = np.vstack([ring, [0, 1] + t * [3, 1], parts[2]["points"]])
    points = 2 * np.random.default_rng(1).normal(size=(80, 2))
    least = [np.linalg.norm(sample - point, axis=1).min() for point in points]
    assert made(kind="union", parts=parts).distance(points) == pytest.approx(least, abs=1e-5)


def test_ties_follow_the_rule_and_show_the_others():
    assert circle(1, 2, 3).prox(np.array([1.0, 2])) == pytest.approx([4, 2])
    across = np.sqrt(1 - (4 / 3) ** 2 / 4)
    tied = hollow([[1, 0], [0, 2]]).candidates(np.array([0.0, 1]))
    assert tied == pytest.approx(np.array([[across, 4 / 3], [-across, 4 / 3]]))
    for points in ([[0.1, 0], [0.7, 0]], [[0.7, 0], [0.1, 0]]):  # the two distances differ in the last bit
        balls = [{"kind": "ball", "center": point, "radius": 0} for point in points]
        for shape in (made(kind="points", points=points), made(kind="union", parts=balls)):
            assert shape.candidates(np.array([0.4, 0])).tolist() == points
            assert len(shape.candidates(np.array([0.41, 0]))) == 1


def test_jumps_lie_on_the_medial_axis():
    frame = np.array([[-3.0, -3], [6, 0], [0, 6]])
    ends = jumps(hollow([[2, 0], [0, 1]]), *frame, 120).reshape(-1, 2)
    assert np.abs(ends[:, 1]).max() < 1e-4
    assert [ends[:, 0].min(), ends[:, 0].max()] == pytest.approx([-1.5, 1.5], abs=0.08)
    ends = jumps(made(kind="points", points=[[0, 0], [2, 1]]), *frame, 40).reshape(-1, 2)
    assert ends @ [2, 1] == pytest.approx(2.5, abs=1e-4) and np.ptp(ends[:, 1]) > 5.5


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"kind": "subspace", "span": [[1, 0]], "point": [0, 3]}, [[-4, 3], [4, 3]]),
        ({"kind": "subspace", "span": [[1, 0]], "point": [0, 5]}, [[0, 5]]),
        ({"kind": "subspace", "span": [[1, 0]], "point": [0, 6]}, []),
        ({"kind": "polyhedron", "vertices": [[0, 3], [9, 3]]}, [[4, 3]]),
        ({"kind": "sphere", "center": [6, 0], "radius": 5}, [[3, -4], [3, 4]]),
        ({"kind": "sphere", "center": [1, 0], "radius": 4}, [[5, 0]]),
        ({"kind": "sphere", "center": [1, 0], "radius": 1}, []),
        ({"kind": "points", "points": [[3, 4], [0, 0], [3, 4]]}, [[3, 4]]),
    ],
)
def test_where_a_circle_meets_a_set(other, expected):
    found = sorted(
        part.point().round(9).tolist() for part in intersection_parts([circle(0, 0, 5), made(**other)])
    )
    assert found == expected


def test_a_sphere_meets_a_plane_in_a_circle_and_an_arc_is_not_guessed():
    sphere = made(3, kind="sphere", center=[0, 0, 0], radius=5)
    (ring,) = intersection_parts([sphere, made(3, kind="subspace", normals=[[0, 0, 1]], point=[0, 0, 3])])
    assert ring.prox(np.array([0.0, 1, 7])) == pytest.approx([0, 4, 3])
    with pytest.raises(NotOfferedError):
        intersection_parts([circle(0, 0, 5), made(kind="orthant")])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"kind": "points", "points": []}, "f.points.*empty"),
        ({"kind": "sphere", "center": [0, 0], "radius": -1}, "f.radius.*negative"),
        ({"kind": "union", "parts": []}, "f.parts.*empty"),
        ({"kind": "union", "parts": 3}, "f.parts.*list of tables"),
        ({"kind": "union", "parts": [{"kind": "orthant"}, {"kind": "l1"}]}, "f.parts.2.kind.*function"),
        ({"kind": "union", "parts": [{"kind": "ball", "center": [0, 0]}]}, "f.parts.1.radius.*missing"),
        ({"kind": "union", "parts": [{"kind": "orthant"}] * 51}, "at most 50"),
        ({"kind": "ellipsoid", "center": [0, 0], "axes": [[1, 0], [0, 2]], "hollow": 2}, "f.hollow.*true"),
    ],
)
def test_bad_input_names_its_key(table, message):
    with pytest.raises(drviz.SceneError, match=message):
        drviz.load({"start": [0, 0], "f": table, "g": {"kind": "orthant"}})
