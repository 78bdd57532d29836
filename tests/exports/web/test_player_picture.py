"""What a page paints, against Python's picture and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageFilter
from scipy.ndimage import binary_erosion

import drviz
from drviz.figure.canvas.caption import caption
from drviz.figure.canvas.framing import following_camera, home_camera
from drviz.figure.drawing.camera import Viewport
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results
from tests.support.as_reader import camera, canvas, text
from tests.support.in_page import BUNDLED, elsewhere


def unlike(first, second):
    """The share of the ink that the other picture lacks, whatever the exact place of thin strokes."""
    a, b = (np.asarray(each.filter(ImageFilter.BoxBlur(4)), dtype=float) for each in (first, second))
    return np.abs(a - b).sum() / ((255 - a).sum() + (255 - b).sum())


@pytest.mark.sample(3)
@pytest.mark.parametrize("name", BUNDLED)
def test_every_bundled_scene_has_pythons_captions_run_and_picture(shown, tmp_path, name):
    scene = drviz.load(name)
    tab, results = shown(scene, sliders=False), finished_results(scene, panels=False)
    times = [
        0,
        *range(1, 2 * results.phases + 1),
        results.phases * scene.steps - 1,
        results.phases * scene.steps,
    ]
    said = tab.evaluate(
        """(times) => times.map((time) => {
            player.clock.seek(time); player.paint(); return player.part("caption").textContent })""",
        times,
    )
    expected = [
        "".join(span.text for span in caption(results, time, LIGHT.for_scene(scene))) for time in times
    ]
    assert [each.replace("\xa0", " ") for each in said] == expected

    # Without convexity, round-off can grow from step to step.
    other = replace(elsewhere(scene, 7), steps=scene.steps if results.problem.convex else 4)
    run = drviz.run(other)
    rows = tab.evaluate("([start, steps]) => drviz.run(start, steps)", [other.start.tolist(), other.steps])
    np.testing.assert_allclose(rows, run.w, rtol=0, atol=1e-10 * np.abs(run.w).max())
    if (distances := tab.evaluate("(rows) => drviz.distances(rows)", rows)) or run.distance is not None:
        np.testing.assert_allclose(distances, run.distance, rtol=0, atol=1e-10 * np.abs(run.w).max())

    tab.evaluate(
        """(time) => {
            Object.assign(player.part("scene").style, { width: "800px", height: "566px" });
            player.part("scene").querySelector(".tools").hidden = true;
            player.clock.seek(time); player.paint() }""",
        2 * results.phases,
    )
    drviz.export(scene, tmp_path / "x.png", size=(800, 600), step=2)
    exported = Image.open(tmp_path / "x.png").convert("RGB").crop((0, 0, 800, 566))
    found = unlike(canvas(tab).crop((0, 0, 800, 566)), exported)
    # Which contours a function gets depends on the canvas's size, which a page does not know beforehand.
    assert found < (0.25 if scene.dimension == 2 and not results.problem.of_sets else 0.1)

    tab.evaluate("(start) => { player.restage(start); player.paint() }", other.start.tolist())
    assert "Shown only" not in text(tab, "#panels") or scene.sweep or not results.problem.of_sets


def test_the_comparison_of_pictures_tells_a_turn_of_ten_degrees(shown):
    scene = drviz.load("plane-and-cone")
    turned = scene.with_view(azimuth=scene.view.azimuth + 10)
    assert unlike(canvas(shown(scene)), canvas(shown(turned))) > 0.12


def test_following_is_the_windows(shown):
    for name, time in (("two-lines", 103.4), ("dykstra", 22.5), ("sets-apart", 17), ("sphere-and-line", 98)):
        results = finished_results(drviz.load(name), False)
        tab, expected = shown(name, follow=True), following_camera(results, time, home_camera(results))
        tab.evaluate("(time) => player.clock.seek(time)", time)
        assert camera(tab)["radius"] == pytest.approx(expected.radius)
        assert camera(tab)["center"] == pytest.approx(expected.center, abs=1e-9)


def test_a_round_set_stays_under_the_run_that_is_followed(shown):
    """A disc touches a line at 0. However close the view, the colour changes on the circle."""
    disc = {"kind": "ball", "center": [0, 1], "radius": 1}
    scene = drviz.load(
        {
            "start": [2, 0.3],
            "steps": 12,
            "f": {"kind": "subspace", "span": [[1, 0]], "point": [0, 0.3]},
            "g": disc,
        }
    )
    tab = shown(replace(scene, method="alternating"), follow=True, step=12)
    seen, picture = camera(tab), canvas(tab)
    view = Viewport(
        replace(
            home_camera(finished_results(scene, False)), center=tuple(seen["center"]), radius=seen["radius"]
        ),
        *picture.size,
    )
    assert seen["radius"] < 1e-3
    outwards = np.subtract(seen["center"], [0, 1])
    on_circle = outwards + 0.6 * seen["radius"] * outwards[::-1] * [-1, 1]
    on_circle /= np.linalg.norm(on_circle)
    inside, outside = (
        picture.getpixel(
            tuple(view.to_screen([0, 1] + on_circle * (1 + off * view.pixel)).astype(int).tolist())
        )
        for off in (-5, 5)
    )
    assert inside[2] < 225 < outside[2]


@pytest.mark.parametrize("perspective", [False, True])
@pytest.mark.parametrize("radii", [(1, 1, 1), (3, 0.05, 1)])
@pytest.mark.parametrize("radius", [0.3, 1e-2, 1e-6])
def test_an_ellipsoid_in_space_keeps_its_outline_however_close_the_view(shown, perspective, radii, radius):
    """A pixel is tinted just if its line of sight meets the ellipsoid."""
    oval = {"kind": "ellipsoid", "center": [0, 0, 0], "axes": np.diag(radii).tolist()}
    far = {"kind": "ball", "center": [0, 0, 40], "radius": 1}
    scene = drviz.load({"start": [0, 0, 20], "steps": 1, "f": far, "g": oval})
    scene = scene.with_view(center=(0, 0, 0), radius=4, perspective=perspective, layers=frozenset({"sets"}))
    tab, home = shown(scene), home_camera(finished_results(scene, False))
    normal = home.axes[0] * 0.6 - home.axes[1] * 0.8
    center = np.square(radii) * normal / np.linalg.norm(radii * normal)  # on the outline
    tab.evaluate(
        "([center, radius]) => { Object.assign(player.picture.camera, {center, radius}); player.paint() }",
        [center.tolist(), radius],
    )
    tab.locator(".tools").evaluate("(tools) => { tools.hidden = true }")
    picture = np.asarray(canvas(tab), dtype=int)
    high, wide = picture.shape[:2]
    x, y = np.meshgrid(np.arange(wide) + 0.5 - wide / 2, high / 2 - 0.5 - np.arange(high))
    offsets = (x[..., None] * home.axes[0] + y[..., None] * home.axes[1]) * radius / (high / 2)
    ways = (4 * radius * home.axes[2] - offsets if perspective else home.axes[2] + 0 * offsets) / radii
    points = (center + offsets) / radii
    nearest = np.minimum(-np.vecdot(points, ways) / np.vecdot(ways, ways), 0.9 if perspective else np.inf)
    meets = np.linalg.norm(points + nearest[..., None] * ways, axis=-1) < 1  # short of the eye, at 1
    inside, outside = (binary_erosion(each, iterations=3) for each in (meets, ~meets))
    tinted = picture[..., 2] < 235
    assert min(inside.mean(), outside.mean()) > 0.05
    assert tinted[inside].mean() > 0.995 and tinted[outside].mean() < 0.003  # the rest is lettering


def test_overlapping_balls_have_no_holes(shown):
    """Cyan, magenta and yellow each take one primary away, all over their ball's outline."""
    scene = drviz.load("three-balls").with_view(layers=frozenset({"sets"}))
    for side, color in enumerate(("#00ffff", "#ff00ff", "#ffff00")):
        scene = scene.with_look(side, color=color)
    tab, results = shown(scene), finished_results(scene, False)
    tab.locator(".tools").evaluate("(tools) => { tools.hidden = true }")
    for _ in range(4):
        tab.keyboard.type("++")
        seen, picture = camera(tab), np.asarray(canvas(tab))
        view = Viewport(replace(home_camera(results), radius=seen["radius"]), *picture.shape[1::-1])
        pixels = np.moveaxis(np.indices(picture.shape[:2])[::-1], 0, -1)
        for side, ball in enumerate(results.problem.terms):
            inside = (
                np.linalg.norm(pixels - view.to_screen(ball.center), axis=-1) < ball.radius / view.pixel - 4
            )
            assert not binary_erosion(inside & (picture[..., side] > 245), iterations=3).any()
