"""Captions and labels: what they say, and where they stand."""

import numpy as np
import pytest
from pictured import bundled, drawn, labels, line, staged, varied

from drviz.analysis.runs.no_solution import apart
from drviz.figure.canvas.caption import caption
from drviz.figure.canvas.frame import viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.theme import LIGHT, PRINT, channels
from drviz.text import to_unicode


def test_the_caption_gives_each_phase_its_point() -> None:
    results = staged(line(1, 0), line(1, 1), [3, 1])
    assert [to_unicode(caption(results, time, LIGHT)).split("  ·  ")[1] for time in range(6)] == [
        "w₀ = (3, 1)",
        "project on A:  x₁ = P(w₀) = (3, 0)",
        "reflect in A:  r = 2x₁ − w₀ = (3, −1)",
        "project on B:  y₁ = P(r) = (1, 1)",
        "reflect in B:  s = 2y₁ − r = (−1, 3)",
        "average:  w₁ = (w₀ + s)/2 = (1, 2)",
    ]


def test_the_caption_of_a_relaxed_step_gives_its_share() -> None:
    results = staged(line(1, 0), line(1, 1), [3, 1], method={"relaxation": 1.5})
    assert to_unicode(caption(results, 5, LIGHT)).endswith("w₁ = w₀ + 0.75(s − w₀) = (0, 2.5)")


def test_only_iterates_are_said_to_be_fixed() -> None:
    results = bundled("tight-between")  # it ends at step 1, and its reflections are not fixed points
    told = [to_unicode(caption(results, time, LIGHT)) for time in range(11)]
    assert [time for time, text in enumerate(told) if ") ∈ W̅" in text] == [5, 10]


def test_points_that_coincide_share_one_label() -> None:
    assert {"w₀ = x₁ = r", "y₁ = w₁"} <= labels(bundled("ray-on-a-quadrant"), 5).keys()


def test_names_stand_still_while_a_step_plays() -> None:
    places = {
        (label.x, label.y)
        for time in (1, 1.4, 2.5, 3.2, 5)
        for label in [labels(bundled("plane-and-cone"), time)["x₁"]]
    }
    assert len(places) == 1


@pytest.mark.parametrize("name", ["two-polygons", "touching-triangles", "sets-apart"])
def test_a_name_is_on_its_own_set_alone(name: str) -> None:
    results = bundled(name)
    view = viewport(results, 0, home_camera(results), 720, 600, follow=False)
    for letter in "AB":
        label = labels(results, 0)[letter]
        point = view.from_screen(np.array([label.x, label.y]))
        inside = [bool(term.domain().contains(point)) for term in (results.problem.f, results.problem.g)]
        assert inside == [letter == "A", letter == "B"]


@pytest.mark.parametrize(
    ("name", "expected"), [("plane-and-cone", "C° K*"), ("two-polygons", "f* g*"), ("lasso", "f* g*")]
)
def test_only_cones_have_polars_in_the_dual_problem(name: str, expected: str) -> None:
    results = varied(name, dual=True)
    assert " ".join(to_unicode(results.name(side)) for side in (0, 1)) == expected


def test_the_gap_of_an_unbounded_problem_stays_in_view() -> None:
    assert "gap" in labels(varied("unbounded", steps=500), 0)


@pytest.mark.parametrize("name", ["plane-and-cone", "ball-and-box", "lasso", "error-map", "supports-in-24"])
def test_the_print_theme_has_no_colour(name: str) -> None:
    for shape in drawn(bundled(name), 10, PRINT, ("distance", "modulus", "supports")):
        colors = [getattr(shape, "color", ""), *getattr(shape, "palette", ())]
        colors += [span.color for span in getattr(shape, "text", ())]
        assert all(len(set(channels(color))) == 1 for color in colors if color)


@pytest.mark.parametrize("method", ["circumcentre", "douglas-rachford", "alternating"])
def test_the_gap_is_drawn_between_a_nearest_pair_however_short_the_run(method) -> None:
    disc = {"kind": "ball", "center": [2, 3], "radius": 1}
    results = staged(disc, line(1, 0), [-4, 1], steps=1, method={"name": method})
    np.testing.assert_allclose(apart(results.run).foot, [2, 0], atol=1e-9)
    assert "gap" in labels(results, 0)
