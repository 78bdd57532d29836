"""Every plot tells lengths that fade into round-off from lengths that jump to zero."""

import numpy as np
import pytest
from pictured import line, staged

from drviz.analysis.runs.termination import landed
from drviz.charts.panels import chart_of
from drviz.figure.drawing.theme import LIGHT
from drviz.text import to_unicode

SLANTED = line(np.cos(np.pi / 6), np.sin(np.pi / 6))
CIRCLE = {"kind": "sphere", "center": [0, -0.5], "radius": 1}


def marks(name, results):
    chart = chart_of(name, results, LIGHT)
    return {tick for _, tick in chart.y_ticks if tick in ("0", "≈ 0")} | {
        to_unicode(note.text) for note in chart.notes
    }


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1, 0.5, 0, 0], [2, 3]),
        ([0, 0], [0, 1]),
        ([1, 0.5, 1e-3, 0, 1e-3], [3]),
        ([4e-7, 2e-7, 1e-7, 0], [3]),
        (0.5 ** np.arange(60), []),
        ([1, 1e-7, 1e-14], []),
        ([1e-1, 1e-2, 1e-4, 1e-8, 1e-16], []),
        ([10**-0.6, 10**-1.8, 10**-5.4, 0], []),
    ],
)
def test_a_jump_is_told_from_linear_quadratic_and_cubic_convergence(values, expected):
    assert np.flatnonzero(landed(np.array(values), np.full(len(values), 1e-12))).tolist() == expected


def test_compared_methods_on_two_lines_only_fade_but_the_circumcentre_lands():
    def compared(*names):
        return marks("methods", staged(line(1, 0), SLANTED, [2, 1], steps=150, view={"compare": names}))

    assert compared("alternating") == {"round-off"}
    assert compared("alternating", "circumcentre") == {"round-off", "≈ 0"}


@pytest.mark.parametrize("name", ["distance", "residual"])
@pytest.mark.parametrize("method", ["alternating", "dykstra", "raar", "cyclic"])
def test_other_methods_fade_on_slanted_lines(name, method):
    results = staged(line(1, 0), SLANTED, [2, 1], steps=400, method={"name": method})
    assert marks(name, results) == {"round-off"}


@pytest.mark.parametrize("name", ["distance", "residual"])
def test_alternating_projections_land_on_lines_at_right_angles(name):
    assert marks(name, staged(line(1, 0), line(0, 1), [2, 1], method={"name": "alternating"})) == {"≈ 0"}


def test_the_shadow_lies_on_a_circle_and_fades_towards_a_line():
    assert marks("distance", staged(CIRCLE, line(1, 0), [2, 1], steps=90)) == {"round-off", "≈ 0"}


def test_the_steps_of_a_pause_are_drawn_at_zero():
    ball = {"kind": "ball", "center": [-2, -4], "radius": 1}
    points = {"kind": "points", "points": [[0, -3], [-1, -1], [-2, 2]]}
    assert marks("residual", staged(ball, points, [-1, -1], method={"name": "dykstra"})) == {"≈ 0"}
