"""An ellipsoid under the mouse."""

import numpy as np
import pytest

import drviz
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.editing.dragging import Drag
from drviz.figure.editing.handles import handles
from drviz.figure.editing.tools import Sketch
from drviz.figure.solids.in_view import body_of
from drviz.scene.building import term_of

FLAT = {"kind": "ellipsoid", "center": [0, 0], "axes": [[2, 0], [0, 1]]}


def view(n):
    return Viewport(Camera((0.0,) * n, 6.0), 720, 600)


def dragged(scene, start, end):
    handle = next(handle for handle in handles(scene, view(2)) if np.array_equal(handle.at, start))
    pixels = view(2).to_screen(np.array([start, end], float))
    return Drag(scene, handle, view(2), pixels[0]).to(pixels[1], vertical=False, snap=True)


@pytest.mark.parametrize("n", [2, 3])
def test_three_clicks_draw_it(n):
    sketch = Sketch("ellipsoid", drviz.load("two-lines" if n == 2 else "skew-lines"), 0)
    for click in np.array([[1.0, -1, 0], [4, -1, 0], [2, -3, 0]])[:, :n]:
        sketch.press(view(n).to_screen(click), view(n), snap=False)
        done = sketch.release(view(n))
    assert done
    assert np.abs(sketch.scene().f.values["axes"]) == pytest.approx(np.diag([3, 2, 2][:n]))


def test_an_axis_turns_the_other_with_it():
    scene = drviz.load({"f": FLAT, "g": {"kind": "orthant", "corner": [9, 9]}, "start": [5, 5]})
    assert dragged(scene, [2, 0], [0, 3]).f.values["axes"].tolist() == [[0, 3], [-1, 0]]


@pytest.mark.parametrize("end", [2.27, 2.33])
@pytest.mark.parametrize(
    "other",
    [
        {"kind": "subspace", "span": [[0.1, 1]], "point": [2.3, 0]},
        {"kind": "ball", "center": [3.3, 0.2], "radius": 1},
        {"kind": "ellipsoid", "center": [3.3, 0.2], "axes": [[1, 0], [0, 2]]},
    ],
)
def test_an_axis_snaps_to_contact(other, end):
    report = drviz.report(dragged(drviz.load({"f": FLAT, "g": other, "start": [5, 5]}), [2, 0], [end, 0]))
    assert report["fixed_set"]["dimension"] == 1
    assert report["constants"]["S_primal"] == {"value": "inf", "status": "exact"}


@pytest.mark.parametrize("radii", [(3, 1e-9), (3, 2, 1e-9), (3, -0.01, 0.02)])
def test_a_thin_one_is_drawn_to_its_tips(radii):
    n = len(radii)
    table = {"kind": "ellipsoid", "center": [1] * n, "axes": np.diag(radii)}
    body = body_of(term_of(drviz.load({"f": table, "g": table, "start": [0] * n}).f, n), view(n))
    # A tip may fall between two of the 48 meridians.
    assert np.ptp(view(n).camera.from_view(body.corners), axis=0) == pytest.approx(
        2 * np.abs(radii), rel=1 - np.cos(np.pi / 48)
    )
    middle = view(n).camera.to_view(np.ones(n))
    assert all(
        normal @ (facet.mean(axis=0) - middle) >= 0
        for normal, facet in zip(body.normals, body.facets, strict=False)
    )
