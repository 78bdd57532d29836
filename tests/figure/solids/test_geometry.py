"""Clipping, projection and depth order, against closed forms and ray casting."""

from itertools import product

import numpy as np
import pytest
from pictured import bundled, drawn, line, staged, varied
from scipy.optimize import minimize
from scipy.spatial import ConvexHull, HalfspaceIntersection

from drviz.core.arrays import Array, unit
from drviz.figure.canvas.contours import kinks
from drviz.figure.canvas.frame import viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.areas import Area
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.clipping import clip, within_ball
from drviz.figure.drawing.shapes import Dots
from drviz.figure.solids.depth import back_to_front
from drviz.figure.solids.in_view import body_of, level_of
from drviz.figure.solids.polyhedra import polyhedron_body, solid_body
from drviz.terms.polyhedra.polyhedron import Polyhedron

SPACE = Viewport(Camera((0.0, 0.0, 0.0), 5.0), 600, 600)
PLANE = Viewport(Camera((0.0, 0.0), 5.0), 600, 600)


def area(polygon: Array) -> float:
    points = np.pad(polygon, ((0, 0), (0, 3 - polygon.shape[1])))
    return float(np.linalg.norm(np.cross(points, np.roll(points, 1, axis=0)).sum(axis=0))) / 2


def test_a_clipped_square_loses_its_corner() -> None:
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    assert area(clip(square, np.array([1.0, 1]), 1.5)) == pytest.approx(7 / 8)


def test_a_far_segment_is_cut_to_its_chord() -> None:
    chord = within_ball(np.array([[[-1e9, 0.6], [1e9, 0.6]]]), 1.0)
    assert chord[0] == pytest.approx(np.array([[-0.8, 0.6], [0.8, 0.6]]), abs=1e-6)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"kind": "subspace", "normals": [[0, 0, 1]], "point": [0, 0, 3]}, 16 * np.pi),
        ({"kind": "orthant"}, 3 * 25 * np.pi / 4),
        ({"kind": "box", "lower": [0, 0, 0], "upper": [1, 2, 3]}, 22),
        ({"kind": "ball", "center": [1, 0, 0], "radius": 2}, 16 * np.pi),
        ({"kind": "round-cone", "axis": [0, 0, 1], "half_angle": 30}, 25 * np.pi / 2),
        ({"kind": "polyhedron", "vertices": [[0, 0, 1], [3, 0, 1], [0, 2, 1], [1, 1, 1]]}, 3),
    ],
)
def test_the_drawn_surface_has_the_true_area(table: dict[str, object], expected: float) -> None:
    shape = staged(table, line(1, 0, 0), [1, 1, 1], steps=0).problem.f.domain()
    assert 25 * sum(map(area, body_of(shape, SPACE).facets)) == pytest.approx(expected, rel=0.01)


def test_a_level_set_of_the_l1_norm_is_a_whole_octahedron() -> None:
    term = staged({"kind": "l1"}, line(1, 0, 0), [1, 1, 1], steps=0).problem.f
    facets = level_of(term, np.array([1.0, 2, 4]), SPACE).facets
    assert [25 * area(facet) for facet in facets] == pytest.approx([49 * 3**0.5 / 2] * 8, rel=1e-4)


@pytest.mark.parametrize("name", ["plane-and-cone", "two-cones", "plane-and-tetrahedron", "ball-and-box"])
def test_facets_are_painted_in_the_order_that_a_ray_meets_them(name: str) -> None:
    results, random, crossed = bundled(name), np.random.default_rng(1), 0
    for azimuth, elevation in random.uniform([-180, -80], [180, 80], (4, 2)):
        view = Viewport(home_camera(results).orbited(azimuth, elevation), 600, 600)
        bodies = body_of(results.problem.f.domain(), view), body_of(results.problem.g.domain(), view)
        rays, nearest = random.uniform(-0.8, 0.8, (400, 2)), np.full(400, -np.inf)
        for patch in back_to_front(bodies, view.camera):
            for polygon, normal in zip(patch.polygons, patch.normals, strict=True):
                corners, tilt = polygon @ view.camera.axes.T, view.camera.axes @ normal
                edges, offsets = np.roll(corners, -1, axis=0) - corners, rays[:, None] - corners[:, :2]
                turns = edges[:, 0] * offsets[..., 1] - edges[:, 1] * offsets[..., 0]
                turns = turns[:, np.linalg.norm(edges, axis=1) > 1e-9]  # a cut may repeat a corner
                hit = ((turns > 0).all(axis=1) | (turns < 0).all(axis=1)) & (turns.shape[1] > 2)
                heights = (tilt @ corners[0] - rays[hit] @ tilt[:2]) / tilt[2]
                assert np.all(heights >= nearest[hit] - 1e-3)
                crossed += int(np.isfinite(nearest[hit]).sum())
                nearest[hit] = heights
    assert crossed > 200


@pytest.mark.parametrize("size", [(720, 600), (300, 900)])
def test_a_sphere_looks_round_and_fills_the_shorter_side(size: tuple[int, int]) -> None:
    view = Viewport(Camera((1.0, 2.0, 3.0), 4.0, 37, -21), *size)
    steps = view.to_screen(np.array([1, 2, 3]) + 4 * np.eye(3)) - np.array(size) / 2
    assert steps.T @ steps == pytest.approx((min(size) / 2) ** 2 * np.eye(2), abs=1e-6)


def test_the_follow_camera_keeps_the_step_large_down_to_a_billionth() -> None:
    results = varied("two-lines", steps=220)
    assert results.run is not None
    for k in (1, 50, 210):
        view = viewport(results, 5 * k + 3, home_camera(results), 720, 600, follow=True)
        assert 150 < np.linalg.norm(view.to_screen(results.run.w[k]) - view.middle) < 283
    assert view.camera.radius < 1e-9


def test_a_picture_is_the_same_in_any_units() -> None:
    def dots(unit: float) -> Array:
        ball = {"kind": "ball", "center": [0, unit], "radius": 2 * unit}
        shapes = drawn(staged(line(1, 0), ball, [4 * unit, 3 * unit]), 10)
        return np.vstack([shape.points for shape in shapes if isinstance(shape, Dots)])

    assert dots(1e-9) == pytest.approx(dots(1)) and dots(1e9) == pytest.approx(dots(1))


def test_kinks_lie_where_the_largest_rows_tie() -> None:
    A, b = np.array([[1.0, 0], [-1, 1], [0, -1], [0, 0], [1, 0], [0.1, 0]]), np.array([0, 0, -1, 1, 0, -9])
    term = staged({"kind": "max-affine", "A": A.tolist(), "b": b.tolist()}, line(1, 0), [1, 1]).problem.f
    ends = PLANE.camera.from_view(kinks(term, PLANE)).reshape(-1, 2)
    values = np.sort(ends @ np.delete(A, 4, axis=0).T + np.delete(b, 4), axis=1)
    assert values[:, -1] == pytest.approx(values[:, -2], abs=1e-6)
    corners = {tuple(end) for end in np.round(ends[np.abs(ends).max(axis=1) < 4], 5).tolist()}
    assert corners == {(1, 2), (1, -2), (-3, -2)}


def test_hatching_fills_an_area_evenly() -> None:
    segments = Area(np.array([[0.0, 0], [300, 0], [0, 200]])).hatching(5)
    assert 5 * np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum() == pytest.approx(
        30_000, rel=0.01
    )


@pytest.mark.parametrize("walls", [4, 12, 90])
def test_a_solids_facets_have_the_area_and_the_edges_of_its_hull(walls: int) -> None:
    A = np.vstack([np.eye(3), -np.eye(3), unit(np.random.default_rng(walls).normal(size=(walls, 3)))])
    b = np.full(len(A), 0.4)
    hull = ConvexHull(corners := HalfspaceIntersection(np.column_stack([A, -b]), np.zeros(3)).intersections)
    body = solid_body(np.vstack([A, A[:2], A[:1]]), np.append(b, [0.4, 0.4, 2.0]), 1.0)  # repeated, and far
    assert sum(map(area, body.facets)) == pytest.approx(hull.area, rel=1e-7)  # facets are cut with some slack
    assert len(body.edges) == len(corners) + len(A) - 2 and not body.open


@pytest.mark.parametrize("seed", range(12))
def test_a_cones_sectors_are_what_cutting_discs_gives(seed):
    random = np.random.default_rng(seed)
    rays = np.column_stack([random.normal(size=(3 + seed, 2)), np.full(3 + seed, 10.0 ** (seed % 4 - 2))])
    apex = 3.4 * unit(random.normal(size=3))
    cone = Polyhedron.from_generators(apex[None], rays)
    found, cut = polyhedron_body(cone, SPACE.camera, 1.0), solid_body(cone.A, cone.b / 5, 1.0)
    assert len(found.edges) == len(found.facets) == len(ConvexHull(rays[:, :2]).vertices)
    for normal, facet in zip(found.normals, found.facets, strict=True):
        assert area(facet) == pytest.approx(area(cut.facets[(cut.normals @ normal).argmax()]), rel=0.005)
        assert facet @ normal == pytest.approx(apex @ normal / 5)
    assert np.linalg.norm(found.rims, axis=-1) == pytest.approx(1)


@pytest.mark.sample(2)
@pytest.mark.parametrize(("rows", "off"), [(3000, None), *product([60, 3000], [0.001, 0.02, 1.0])])
def test_a_level_set_of_many_kinks_is_drawn_at_its_level(rows, off):
    """It passes `off` from the minimiser, or through a prox that is very near it."""
    random = np.random.default_rng(1)
    A, b = random.normal(size=(rows, 3)).round(6), random.normal(size=rows).round(6)
    term = staged({"kind": "hinge", "A": A, "b": b}, line(1, 0, 0), [1, 1, 1], steps=0).problem.f

    def hinge(points):
        return np.maximum(points @ A.T + b, 0).sum(axis=-1)

    least = minimize(hinge, np.zeros(3), method="Nelder-Mead", tol=1e-11)
    x = least.x + off * np.array([0.6, 0, 0.8]) if off else term.prox(np.zeros(3))
    view = SPACE if off else Viewport(Camera((1.5, 1.0, 0.5), 2.2), 600, 600)
    away = view.camera.from_view(level_of(term, x, view).corners) - least.x
    half_pixel = unit(away) * np.minimum(view.pixel / 2, np.linalg.norm(away, axis=1, keepdims=True))
    assert len(away) and hinge(least.x + 0.7 * (away - half_pixel)).max() <= hinge(x)
    assert hinge(least.x + away + unit(away) * view.pixel / 2).min() >= hinge(x)
