"""Exported pages in Chromium, worked as a reader would. A request or a console error fails any of them."""

import io
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import drviz
from drviz.exports.web import html_page
from drviz.exports.web.content import page_content
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.theme import DARK, LIGHT
from drviz.figure.scene_results import finished_results
from drviz.scene.lesson import Lesson, Stop, load_lesson
from tests.support.as_reader import LAPTOP, PHONE, camera, canvas, drag, lines, middle, settle, text, touch

AWKWARD = "</script><img src=x onerror=alert(1)> <!-- &amp; $& #0 \\ é"


@pytest.mark.parametrize("device", [LAPTOP, PHONE], ids=["mouse", "touch"])
def test_the_plots_follow_a_dragged_start(shown, device):
    """On two lines through 0, dist(w_k, W̄) = ‖w_0‖ cosᵏθ."""
    tab = shown(lines(), device, step=4)
    box = tab.locator("#canvas").bounding_box()
    unit, grip = min(box["width"], box["height"]) / 10, middle(tab, "#handle")
    assert grip == pytest.approx(middle(tab, "#canvas") + unit * np.array([3, -1]), abs=1)
    move = unit * np.array([-5, -2])
    touch(tab, (grip, grip + move)) if device is PHONE else drag(tab, grip, move)
    start = tab.evaluate("player.picture.stage.start")
    assert start == pytest.approx([-2, 3], abs=0.04)
    assert f"= {math.hypot(*start) * 0.75**2:.4g} at k = 4" in text(tab, "h2")
    assert middle(tab, "#handle") == pytest.approx(grip + move, abs=1.5)
    tab.click("#start")
    assert f"= {10**0.5 * 0.75**2:.4g} at k = 4" in text(tab, "h2")


def test_a_dragged_run_claims_no_exact_ending(shown):
    tab = shown("plane-and-cone", step=10)
    assert "Terminates exactly" in text(tab, "#panels") and "∈" in text(tab, "#caption")
    before = tab.evaluate("player.picture.stage.start")
    drag(tab, middle(tab, "#handle"), np.array([60, 40]))
    assert "exactly" not in text(tab, "#panels") and "∈" not in text(tab, "#caption")
    moved = np.subtract(tab.evaluate("player.picture.stage.start"), before)
    axes = home_camera(finished_results(drviz.load("plane-and-cone"), False)).axes
    assert axes @ moved / (axes[0] @ moved) == pytest.approx([1, -40 / 60, 0], abs=0.03)


def test_keys_play_step_and_move_the_start(shown):
    tab = shown(lines())
    for key, count, said in [
        ("ArrowRight", "1 / 12", "Step 1  ·  average"),
        ("Shift+ArrowRight", "1 / 12", "Step 2  ·  project on A"),
        (".", "1 / 12", "Step 2  ·  reflect in A"),
        ("ArrowLeft", "1 / 12", "Step 1  ·  average"),
        ("End", "12 / 12", "Step 12  ·  average"),
        ("Home", "0 / 12", "Start"),
    ]:
        tab.keyboard.press(key)
        tab.evaluate("player.clock.time = player.clock.goal")
        assert (text(tab, "#count"), text(tab, "#caption")[: len(said)]) == (count, said)
    for key in "]]]]] ":
        tab.keyboard.press(key)
    tab.locator("#count", has_text="12 / 12").wait_for()
    tab.focus("#handle")
    tab.keyboard.press("ArrowUp")
    x, y = tab.evaluate("player.picture.stage.start")
    assert x == 3 and 1.1 < y < 1.3 and text(tab, "#count") == "12 / 12"
    tab.keyboard.press("0")
    assert tab.evaluate("player.picture.stage.start") == [3, 1]


def test_space_still_plays_after_a_click_on_a_button(shown):
    tab = shown(lines())
    tab.click("#last")
    tab.keyboard.press(" ")
    assert tab.evaluate("player.clock.playing")


def test_scrubbing_on_the_timeline_and_on_a_plot(shown):
    tab = shown(lines())
    tab.mouse.click(*middle(tab, "#time"))
    assert text(tab, "#count") == "6 / 12"
    box = tab.locator("section canvas").first.bounding_box()
    tab.mouse.click(box["x"] + box["width"] - 12, box["y"] + 20)
    assert text(tab, "#count") == "12 / 12"


def test_orbit_zoom_and_pan_by_mouse(shown):
    tab = shown("plane-and-cone")
    home, at = camera(tab), middle(tab, "#canvas") + np.array([200, 150])
    drag(tab, at, np.array([50, 25]))
    assert camera(tab) == home | {
        "azimuth": pytest.approx(home["azimuth"] - 20),
        "elevation": pytest.approx(home["elevation"] + 10),
    }
    under = (
        "(pixel) => player.picture.view.fromScreen(player.picture.view.middle.map((x, i) => x + pixel[i]))"
    )
    tab.mouse.move(*at)
    before = tab.evaluate(under, [200, 150])
    tab.mouse.wheel(0, -200)
    assert camera(tab)["radius"] == pytest.approx(home["radius"] / math.exp(0.3))
    assert tab.evaluate(under, [200, 150]) == pytest.approx(before, abs=0.01)
    tab.keyboard.press("f")
    assert camera(tab) == home


def test_a_phone_orbits_pinches_and_needs_no_sideways_scrolling(shown):
    tab = shown("plane-and-cone", PHONE)
    home, at, way = camera(tab), middle(tab, "#canvas") + np.array([0, 80]), np.array([30, 0])
    touch(tab, (at, at + way))
    assert camera(tab)["azimuth"] == pytest.approx(home["azimuth"] - 12)
    touch(tab, (at - way, at - 2 * way), (at + way, at + 2 * way))
    assert camera(tab)["radius"] == pytest.approx(home["radius"] / 2, rel=0.01)
    for element in tab.locator("button:visible:not(#handle), input, canvas").all():
        box = element.bounding_box()
        assert 0 <= box["x"] <= 375 - box["width"]


@pytest.mark.parametrize("name", ["error-map", "sphere-map"])
def test_a_click_on_a_map_starts_there_and_a_drag_does_not(shown, name):
    tab = shown(name)
    at, home = middle(tab, "#canvas") + np.array([-70, 50]), camera(tab)
    tab.mouse.click(*at)
    settle(tab)
    assert middle(tab, "#handle") == pytest.approx(at, abs=2)
    start = tab.evaluate("player.picture.stage.start")
    assert len(start) == 2 or math.hypot(*start) == pytest.approx(1, abs=0.01)
    drag(tab, at + np.array([100, 0]), np.array([30, 0]))
    assert tab.evaluate("player.picture.stage.start") == start and camera(tab) != home


def test_a_dragged_start_is_told_in_full_and_gives_way_to_a_slider_that_sets_it(shown):
    scene = lines(parameters={"t": 1}, start=[1e6, "t"], view={"center": [1e6, 0], "radius": 5})
    tab = shown(scene, vary={"t": [1, 2]})
    drag(tab, middle(tab, "#handle"), np.array([50, 0]))
    told = re.search(r"= \((.*), (.*)\)", text(tab, "#hint")).groups()
    assert list(map(float, told)) == tab.evaluate("player.picture.stage.start") != [1e6, 1]
    tab.locator("#sliders input").press("End")
    assert tab.evaluate("player.picture.stage.start") == [1e6, 2]


def test_panels_send_nobody_to_a_menu(shown):
    tab = shown(Lesson("", (Stop(lines(), "", 0, 3, panels=("sweep", "methods")),)))
    assert "no sweep" in text(tab, "#panels") and "Explore" not in text(tab, "#panels")


@pytest.mark.parametrize("size", [(375, 700), (700, 375)], ids=["upright", "sideways"])
def test_a_phone_shows_the_picture_with_the_controls_and_with_each_plot(shown, size):
    def in_sight(element):
        box = element.bounding_box()
        return box["y"] >= -1 and box["y"] + box["height"] <= size[1] + 1

    device = PHONE | {"viewport": dict(zip(("width", "height"), size, strict=True))}
    tab = shown(Lesson("Lines", (Stop(lines(), "Words. " * 40, 0, 3, panels=("residual",)),)), device)
    assert all(
        in_sight(tab.locator(each)) for each in ("#canvas", "#caption", "#play", "#phase-back", "#time")
    )
    tab.tap("#plots")
    tab.wait_for_function(
        "() => player.part('panels').children[1].getBoundingClientRect().bottom <= innerHeight + 1"
    )
    assert in_sight(tab.locator("#canvas"))


def test_a_slider_shows_each_value_worked_out(shown):
    turning = lines(
        parameters={"t": {"value": 30, "min": 0, "max": 60}},
        g={"kind": "subspace", "span": [["cos(t*pi/180)", "sin(t*pi/180)"]]},
    )
    tab = shown(turning, step=2, vary={"t": [60, 30, 45]})
    assert text(tab, "#sliders") == "t = 30"
    tab.focus("#sliders input")
    for value, squared_cosine in ((45, 0.5), (60, 0.25)):
        tab.keyboard.press("ArrowRight")
        assert text(tab, "#sliders") == f"t = {value}"
        assert f"= {10**0.5 * squared_cosine:.4g} at k = 2" in text(tab, "h2")
        assert math.hypot(*tab.evaluate("drviz.run([0, 1], 2)")[2]) == pytest.approx(squared_cosine)


def test_a_value_that_gives_no_scene_says_why(shown):
    ball = {"kind": "ball", "center": [0, 0], "radius": "r"}
    tab = shown(lines(parameters={"r": 1}, g=ball), vary={"r": [-1, 1]})
    tab.locator("#sliders input").press("Home")
    assert "r = -1" in text(tab, "#failure") and not tab.locator("#panels").is_visible()
    tab.locator("#sliders input").press("End")
    assert not text(tab, "#failure") and tab.locator("#panels").is_visible()


def test_a_fixed_start_is_owned_up_to(shown):
    random = np.random.default_rng(0)
    hinge = {"kind": "hinge", "A": random.normal(size=(200, 3)).tolist(), "b": [1] * 200}
    scene = drviz.load({"start": [1, 2, 3], "steps": 2, "f": {"kind": "l1"}, "g": hinge})
    tab, (remark,) = shown(scene, step=1), page_content(scene).remarks
    assert remark.startswith("The start is fixed") and remark in text(tab, "#hint")
    assert not tab.locator("#handle").is_visible() and text(tab, "#caption").startswith("Step 1")
    assert "fixed start" in tab.evaluate(
        "() => { try { drviz.run([0, 0, 0], 1) } catch (e) { return e.message } }"
    )


def test_a_hidden_future_is_kept_from_the_panels(shown):
    tab = shown(drviz.load("plane-and-cone").with_view(hide_future=True), step=3)
    assert "step 8" not in text(tab, "#panels") and "at k = 3" in text(tab, "h2")
    tab.keyboard.press("End")
    assert "Terminates exactly at step 8" in text(tab, "#panels")


@pytest.mark.parametrize("name", ["lesson-the-paper", "lesson-beyond"])
def test_a_bundled_lesson_goes_through_its_stops(shown, tmp_path, name):
    lesson = load_lesson(name)
    tab = shown(lesson)
    assert (tmp_path / "x.html").stat().st_size < 1e6
    for stop in lesson.stops:
        assert text(tab, "#count").startswith(f"{stop.first} /")
        assert text(tab, "#notes").startswith(re.split(r"[$\n]", stop.caption)[0])
        assert stop.panels is None or tab.locator("section").count() == len(stop.panels)
        tab.keyboard.press("PageDown")
    assert tab.locator("#next").is_disabled()


def test_in_a_lesson_the_arrows_go_by_phase_as_when_it_is_presented(shown):
    tab = shown(Lesson("", (Stop(lines(), "", 0, 3),)))
    for key, time in (("ArrowRight", 1), ("ArrowRight", 2), ("Shift+ArrowRight", 5), ("ArrowLeft", 4)):
        tab.keyboard.press(key)
        assert tab.evaluate("player.clock.goal") == time
    assert tab.get_attribute("#step-on", "title") == "A step on (Shift+→)"


def test_a_stop_pauses_at_its_last_step_and_offers_the_other_plots(shown):
    tab = shown(Lesson("", (Stop(lines(), "", 2, 3, panels=("residual",)),)))
    for key in "]]]] ":
        tab.keyboard.press(key)
    tab.wait_for_function("() => !player.clock.playing")
    assert text(tab, "#count") == "3 / 12"
    tab.click("#plots")
    settle(tab)
    assert tab.locator("section").count() == 4


def test_users_text_stays_text_everywhere(shown):
    scene = replace(lines(), title=AWKWARD, notes=AWKWARD).with_look(0, name=AWKWARD)
    tab = shown(Lesson(AWKWARD, (Stop(scene, AWKWARD, 0, 3),)))
    tab.keyboard.press(".")
    for selector in ("#title", "#series", "#notes", "#stops", "#caption"):
        assert AWKWARD in text(tab, selector)
    assert tab.title() == AWKWARD and not tab.locator("img").count()


def test_a_formula_is_drawn_and_keeps_its_text(shown):
    tab = shown(replace(lines(), typeset=True, notes=r"So $\begin{pmatrix}a\\b\\c\end{pmatrix}$ it is."))
    formula = tab.locator("#notes svg path").bounding_box()
    assert formula["height"] > 1.5 * formula["width"] > 20
    assert "a; b; c" in text(tab, "#notes") and "pmatrix" not in text(tab, "#notes")


def test_dark_follows_the_system_the_author_and_the_button(shown):
    def paper(tab):
        settle(tab)
        return "#{:02x}{:02x}{:02x}".format(*canvas(tab).getpixel((200, 3)))

    night = LAPTOP | {"color_scheme": "dark"}
    assert paper(shown("plane-and-cone", night)) == DARK.paper
    assert text(shown(lines(parameters={"t": 1}), night, vary={"t": [1, 2]}), "#sliders") == "t = 1"
    tab = shown("plane-and-cone", night, dark=False)
    assert paper(tab) == LIGHT.paper
    tab.click("#theme")
    assert paper(tab) == DARK.paper


def test_in_a_frame_the_wheel_scrolls_the_course_page_until_the_player_is_used(opened, tmp_path):
    (tmp_path / "x.html").write_text(html_page.document(page_content(lines())), "utf-8")
    framing = '<body style="height: 300vh"><iframe src="x.html#dark" width="800" height="520"></iframe>'
    (tmp_path / "course.html").write_text(framing, "utf-8")
    tab = opened(tmp_path / "course.html")
    radius = "async () => (await drviz.ready).picture.camera.radius"
    assert tab.frames[1].evaluate("async () => (await drviz.ready).dark")
    tab.mouse.move(100, 200)
    tab.mouse.wheel(0, 40)
    tab.wait_for_function("scrollY > 0")
    assert tab.frames[1].evaluate(radius) == 5
    tab.mouse.click(100, 200)
    tab.keyboard.press("+")
    assert tab.frames[1].evaluate(radius) == 4


def test_in_a_frame_a_swipe_scrolls_and_leaves_the_camera(opened, tmp_path):
    (tmp_path / "x.html").write_text(html_page.document(page_content(drviz.load("plane-and-cone"))), "utf-8")
    framing = (
        '<meta name="viewport" content="width=device-width"><iframe src="x.html" width="350" height="600">'
    )
    (tmp_path / "course.html").write_text(framing + "</iframe>", "utf-8")
    tab = opened(tmp_path / "course.html", **PHONE)
    state = (
        "async () => { const p = await drviz.ready; return [p.picture.camera, p.part('player').scrollTop] }"
    )
    home, _ = tab.frames[1].evaluate(state)
    touch(tab, (np.array([320.0, 300]), np.array([320.0, 160])))
    tab.frames[1].wait_for_timeout(500)
    after, scrolled = tab.frames[1].evaluate(state)
    assert after == home and scrolled > 0


def test_the_hint_promises_no_dragging_of_sets_that_are_not_drawn(shown):
    assert "Dragging a set" in text(shown(lines()), "#hint")
    assert "Dragging a set" not in text(shown("supports-in-24"), "#hint")


def test_a_player_that_cannot_start_leaves_a_notebooks_picture(opened, tmp_path):
    picture = io.BytesIO()
    Image.new("RGB", (8, 6)).save(picture, "png")
    old_browser = '<meta charset="utf-8"><script>delete window.DecompressionStream</script>'
    fragment = html_page.fragment(page_content(lines()), picture.getvalue())
    (tmp_path / "x.html").write_text(old_browser + fragment, "utf-8")
    tab = opened(tmp_path / "x.html")
    assert "cannot play" in text(tab, "p") and tab.locator("img").is_visible()
    assert "DecompressionStream" in opened.faults.pop()
