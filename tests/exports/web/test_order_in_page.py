"""A run's order belongs to its own start, so a page forgets it when the start is dragged."""

import re
from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.charts.panels import chart_of
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results
from tests.exports.web.test_replotting import dragged, said

TOUCHING = {
    "start": [4, -3],
    "steps": 40,
    "f": {"kind": "subspace", "span": [[1, 0]]},
    "g": {"kind": "ball", "center": [0, 1], "radius": 1},
    "method": {"name": "alternating"},
}


@pytest.mark.parametrize("name", ["distance", "residual"])
def test_a_dragged_run_claims_no_order(modules, name):
    scene = drviz.load(TOUCHING)
    results = finished_results(scene, panels=True)
    assert "slope" in said(chart_of(name, results, LIGHT).summary[-1])
    found = dragged(modules, name, results, replace(scene, start=np.array([0.0, 5.0])))
    assert found["series"]
    assert not re.search("order|slope|band", "".join(map(said, [*found["summary"], found["explanation"]])))
