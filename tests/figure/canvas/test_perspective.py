"""Perspective against a pinhole camera, and what depends on it: order, dragging and maps."""

from dataclasses import replace

import numpy as np
import pytest
from pictured import bundled

from drviz.figure.canvas.frame import viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.canvas.map_layer import compute_map
from drviz.figure.drawing.camera import EYE, Camera, Viewport
from drviz.figure.editing.dragging import Drag, moved_under
from drviz.figure.editing.handles import handles
from drviz.figure.solids.depth import back_to_front
from drviz.figure.solids.in_view import body_of

ALONG_X = Viewport(Camera((0.0, 0.0, 0.0), 2.0, 0, 0, True), 600, 600)


def in_perspective(name, **view):
    results = bundled(name)
    results = replace(results, scene=results.scene.with_view(perspective=True, **view))
    return results, viewport(results, 0, home_camera(results), 720, 600, follow=False)


def test_half_as_far_away_is_twice_as_large():
    pixels = ALONG_X.to_screen(np.array([[0, 1, 0.5], [EYE, 1, 0.5], [3 * EYE, 1, 0.5]]))
    assert pixels[:2] == pytest.approx(np.array([[450, 225], [600, 150]]))
    assert not ALONG_X.shows(pixels[2])  # it is behind the viewer


@pytest.mark.parametrize("name", ["plane-and-cone", "two-cones", "plane-and-tetrahedron"])
def test_facets_are_painted_towards_the_eye(name):
    results, view = in_perspective(name)
    pixels, crossed = np.random.default_rng(1).uniform(100, 550, (800, 2)), 0
    eye, nearest = EYE * view.camera.axes[2], np.full(800, np.inf)
    rays = view.camera.to_view(view.from_screen(pixels)) - eye
    bodies = tuple(body_of(term.domain(), view) for term in results.problem.terms)
    for patch in back_to_front(bodies, view.camera):
        for polygon, normal in zip(patch.polygons, patch.normals, strict=True):
            turns = rays @ np.cross(polygon - eye, np.roll(polygon, -1, axis=0) - eye).T
            hit = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
            depths = normal @ (polygon[0] - eye) / (rays[hit] @ normal)
            assert np.all(depths <= nearest[hit] + 1e-6)
            crossed += np.isfinite(nearest[hit]).sum()
            nearest[hit] = depths
    assert crossed > 50


@pytest.mark.parametrize(("vertical", "change"), [(False, [2, -3, 0]), (True, [0, 0, -2])])
def test_a_dragged_point_stays_under_the_mouse_and_snaps(vertical, change):
    results, view = in_perspective("plane-and-cone", center=(0, 0, 0), radius=6.5, elevation=45)
    scene = replace(results.scene, start=np.array([-3.0, -1, 1]))
    drag = Drag(scene, handles(scene, view)[0], view, view.to_screen(scene.start))
    goal = scene.start + change
    assert drag.to(view.to_screen(goal), vertical, snap=False).start == pytest.approx(goal)
    assert drag.to(view.to_screen(goal) + 1, vertical, snap=True).start.tolist() == goal.tolist()


def test_a_point_dragged_past_the_horizon_stays_in_front():
    below = np.array([0, 0, -2.0])
    moved = moved_under(below, np.array([300.0, 100]), np.eye(3)[:2], ALONG_X)
    assert moved[2] == -2 and -5 * EYE < moved[0] < -EYE


@pytest.mark.parametrize("surface", ["x", "z", "sphere"])
def test_a_cell_of_a_map_shows_the_start_that_is_seen_there(surface):
    results, view = in_perspective("sphere-map", map_surface=surface, map_offset=0.2)
    image, found = compute_map(results, view, 4), 0
    for pixel in np.random.default_rng(2).uniform(200, 480, (200, 2)):
        if cell := image.cell_at(pixel, view):
            start, found = image.starts[cell], found + 1
            assert np.abs(view.to_screen(start) - pixel).max() < 6
            if surface == "sphere":
                assert np.linalg.norm(start) == pytest.approx(1)
            else:
                assert start["xyz".index(surface)] == 0.2
    assert found > 60
