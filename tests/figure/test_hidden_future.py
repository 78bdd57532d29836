"""With the future hidden, no panel shows a step that has not been played."""

from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.charts.panels import PANELS, chart_of
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results, so_far
from drviz.scene.generating import frozen_run
from drviz.scene.reading.loading import from_text
from drviz.scene.writing.saving import to_text
from drviz.text import to_unicode

NAMES = ["plane-and-cone", "plane-touching-orthant", "sets-apart", "fused-lasso", "four-methods", "dykstra"]


@pytest.mark.parametrize("name", [*NAMES, "dual-iterates", "unbounded", "supports-in-24"])
def test_the_panels_are_those_of_a_shorter_run(name):
    scene = drviz.load(name)
    scene = from_text(to_text(scene.with_view(hide_future=True, pinned=(frozen_run(scene),))))
    results = finished_results(scene, panels=True)
    assert results.overlays[-1].name == "Pin 1: this run"
    for step in (0, 1, 3):
        shorter = finished_results(
            from_text(to_text(scene).replace(f"steps = {scene.steps}", f"steps = {step}")), True
        )
        # A proof of the eventual rate looks ahead, so it belongs to the future too.
        shorter = replace(shorter, outlook=replace(shorter.outlook, rate=None, endless=False))
        for panel in PANELS:
            shown, wanted = chart_of(panel, so_far(results, step), LIGHT), chart_of(panel, shorter, LIGHT)
            assert list(map(to_unicode, shown.summary)) == list(map(to_unicode, wanted.summary)), panel
            for one, other in zip(shown.series, wanted.series, strict=True):
                np.testing.assert_allclose([one.x, one.y], [other.x, other.y], atol=1e-9)
