"""Labels keep clear and stand still, markers point off the canvas, and 3D has its depth cues."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pictured import HEIGHT, WIDTH, bundled, drawn, flattened, labels, line, staged

from drviz.figure.canvas.frame import FrameBuilder, viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.label_layout import LabelPlacer, text_width
from drviz.figure.drawing.shapes import Curve, Fill, Label, Lines
from drviz.figure.drawing.theme import LIGHT, PRINT
from drviz.figure.editing.handles import handles
from drviz.scene.catalogue import catalogue
from drviz.text import to_unicode

NAMES = [entry.path.stem for entry in catalogue()]


def frames(results, times, width=WIDTH, height=HEIGHT):
    """The view and the labels of the scene's space, as the window shows them."""
    composer, home = FrameBuilder(numbered=True), home_camera(results)
    for time in times:
        view = viewport(results, time, home, width, height, results.scene.view.follow)
        frame = composer.frame(results, time, view, height, LIGHT, home)
        yield view, [each for each in flattened([frame.still, frame.moving[0]]) if isinstance(each, Label)]


def box(label):
    width = min(text_width(label.text, label.size), label.room or np.inf)
    middle = label.x + {"left": 0.5, "center": 0, "right": -0.5}[label.align] * width
    return np.array([middle, label.y]), np.array([width, label.size]) / 2


@pytest.mark.sample(36)
@pytest.mark.parametrize("size", [(720, 600), (500, 430)])
@pytest.mark.parametrize("name", NAMES)
def test_no_label_overlaps_another_or_a_handle(name, size):
    results = bundled(name)
    times = [results.phases * k for k in (0, 0.7, 1, 2, 5, results.run.steps)]
    for time, (view, shown) in zip(times, frames(results, times, *size), strict=True):
        for a, b in combinations(shown, 2):
            (first, half), (second, other) = box(a), box(b)
            assert np.any(np.abs(first - second) >= half + other), (to_unicode(a.text + b.text), time)
        grips = view.to_screen(
            np.array(
                [each.at for each in handles(results.scene, view)] or np.zeros((0, len(view.camera.center)))
            )
        )
        for label in (each for each in shown if each.align == "center"):
            middle, half = box(label)
            assert np.all((np.abs(grips - middle) >= half + 6).any(axis=1)), (to_unicode(label.text), time)


@pytest.mark.parametrize("name", NAMES)
def test_the_sets_and_the_newest_iterate_keep_their_names(name):
    results = bundled(name)
    steps = sorted({0, 1, min(3, results.run.steps), results.run.steps})
    for k, (_, shown) in zip(steps, frames(results, [results.phases * k for k in steps]), strict=True):
        texts = {part for label in shown for part in to_unicode(label.text).split(" = ")}
        assert results.iterate_name + str(k).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")) in texts
        if results.drawable and results.shows("sets"):
            assert {to_unicode(results.name(side)) for side in (0, 1)} <= texts


@pytest.mark.sample(6)
@pytest.mark.parametrize("name", NAMES)
def test_no_label_moves_within_a_step_nor_an_iterates_between_steps(name):
    results = bundled(name)
    results = replace(results, scene=results.scene.with_view(follow=False))
    times = np.arange(0.5, results.phases * min(results.run.steps, 5) + 0.1, 0.5)
    seen = {}
    for time, (_, shown) in zip(times, frames(results, times), strict=True):
        for label in (each for each in shown if each.size > 11):
            text = to_unicode(label.text)
            if text.startswith("nearest"):  # it moves with its point
                continue
            lasting = text[0] == "w" and "=" not in text and results.problem.sets
            key = text, "" if lasting else label.color, None if lasting else np.ceil(time / results.phases)
            assert seen.setdefault(key, (label.x, label.y)) == pytest.approx((label.x, label.y)), (key, time)


def test_vertices_are_numbered_only_beside_the_panel_that_refers_to_them():
    triangle = {"kind": "polyhedron", "vertices": [[1, 1], [4, 1], [2, 4]]}
    results = staged(triangle, line(1, 0), [-2, 3], view={"layers": ["sets", "labels"]})
    ((view, shown),) = frames(results, [0])
    places = {to_unicode(label.text): (label.x, label.y) for label in shown}
    for number, vertex in zip(["v₁", "v₂", "v₃"], triangle["vertices"], strict=True):
        assert np.linalg.norm(view.to_screen(np.array(vertex)) - places[number]) < 25
    assert "v₁" not in labels(results, 0)


def test_markers_at_the_edge_point_to_what_is_beyond_it():
    results = staged(line(1, 0), line(1, 1), [50, 40], view={"center": [50, 0], "radius": 5})
    named = labels(results, 0)
    assert named["W̅"].x < 60 and abs(named["W̅"].y - 283) < 40
    assert named["w₀"].y < 60 and abs(named["w₀"].x - WIDTH / 2) < 40


def test_numbers_in_space_stand_by_their_places_on_the_axes():
    results = staged(line(1, 1, 1), line(1, -1, 1), [1, 1, 1], view={"center": [0, 0, 0], "radius": 5})
    ((view, shown),) = frames(results, [0])
    numerals = [label for label in shown if label.size < 11]
    assert len(numerals) >= 6
    for label in numerals:
        places = view.to_screen(float(to_unicode(label.text).replace("−", "-")) * np.eye(3))
        assert np.linalg.norm(places - [label.x, label.y], axis=1).min() < 16


@pytest.mark.parametrize(("height", "pieces"), [(0, [1, 1]), (1, [2, 1]), (-1, [1, 2])])
def test_the_farther_of_two_skew_lines_has_a_gap(height, pieces):
    view = {"center": [0, 0, 0], "radius": 5, "elevation": 60}
    shapes = drawn(staged(line(1, 0, 0), line(0, 1, 0) | {"point": [0, 0, height]}, [1, 1, 1], view=view), 0)
    strokes = {shape.color: len(shape.segments) for shape in shapes if isinstance(shape, Lines)}
    assert [strokes[color] for color in LIGHT.sets] == pieces


@pytest.mark.parametrize(("normal", "shaded"), [([1, 0, 0], True), ([0, 0, 1], False)])
def test_shade_lies_under_a_ball_but_never_on_a_set(normal, shaded):
    ball = {"kind": "ball", "center": [2, 1, 3], "radius": 1}
    results = staged(
        ball, {"kind": "subspace", "normals": [normal]}, [1, 1, 1], view={"center": [0, 0, 1], "radius": 5}
    )
    coats = [shape for shape in drawn(results, 0) if isinstance(shape, Fill) and shape.color == LIGHT.faint]
    assert bool(coats) == shaded
    foot = viewport(results, 0, home_camera(results), WIDTH, HEIGHT, False).to_screen(np.array([2.0, 1, 0]))
    assert all(np.linalg.norm(coat.polygons[0].mean(axis=0) - foot) < 2 for coat in coats)


def test_a_small_contour_is_round():
    results = staged(
        {"kind": "quadratic", "Q": [[1, 0], [0, 1]]},
        line(1, 0),
        [0.2, 0.2],
        view={"center": [0, 0], "radius": 5},
    )
    (level,) = (shape.points for shape in drawn(results, 1) if isinstance(shape, Curve))
    along = np.linspace(level[:-1], level[1:], 3) - [WIDTH / 2, 283]
    assert np.linalg.norm(along, axis=2) == pytest.approx(0.02**0.5 * 283 / 5, abs=0.06)


def test_in_print_only_the_second_functions_contours_are_dashed():
    curves = [shape for shape in drawn(bundled("lasso"), 5, PRINT) if isinstance(shape, Curve)]
    assert {(curve.color, curve.dashed) for curve in curves} == {
        (PRINT.sets[0], False),
        (PRINT.sets[1], True),
    }


def test_names_of_functions_rest_while_the_camera_follows():
    results = bundled("lasso")
    results = replace(results, scene=results.scene.with_view(follow=True))
    for name in "fg":
        every = (label for _, shown in frames(results, [6, 7.3, 9]) for label in shown)
        places = [(label.x, label.y) for label in every if to_unicode(label.text).endswith(name)]
        assert len(places) == 3 and len(set(places)) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("far", [1e3, 1e20, 1e200, np.inf])
def test_a_label_dodges_a_line_however_far_others_reach(far):
    """At a deep zoom, the run's strokes end very many pixels away."""
    placer = LabelPlacer(200, 200, LIGHT.paper)
    placer.avoid(np.array([[[0, 50], [200, 50]], [[far, far], [far, 0]], [[-far, 0], [0, -far]]]), 40)
    places = np.array([[100.0, 50], [100, 150]])
    assert placer.among(places, np.array([10.0, 8])).tolist() == [100, 150]
