"""Every method is drawn, phase by phase, and claims nothing of the paper's."""

import re

import pytest
from pictured import drawn, line, staged

from drviz.analysis.words.theory import verdicts
from drviz.charts.panels import PANELS
from drviz.figure.canvas.caption import caption
from drviz.figure.drawing.shapes import Label
from drviz.figure.drawing.theme import LIGHT
from drviz.methods.built_in import METHODS
from drviz.scene.model import LAYERS
from drviz.text import to_unicode

OTHERS = [name for name in METHODS if name not in ("douglas-rachford", "product")]
# From (5, 10), for the x-axis and the line through (1, 1), with β = 0.5.
CAPTIONS = {
    "alternating": ["project on A:  x₁ = P(w₀) = (5, 0)", "project on B:  w₁ = P(x₁) = (2.5, 2.5)"],
    "dykstra": [
        "a = w₀ + p₀ = (5, 10)",
        "x₁ = P(a) = (5, 0)",
        "b = x₁ + q₀ = (5, 0)",
        "w₁ = P(b) = (2.5, 2.5)",
    ],
    "raar": [
        "(5, 0)",
        "(5, −10)",
        "(−2.5, −2.5)",
        "(−10, 5)",
        "t = (w₀ + s)/2 = (−2.5, 7.5)",
        "w₁ = 0.5t + 0.5x₁ = (1.25, 3.75)",
    ],
    "aamr": [
        "(5, 0)",
        "a = w₀ + 0.5(x₁ − w₀) = (5, 5)",
        "r = 2a − w₀ = (5, 0)",
        "(2.5, 2.5)",
        "(3.75, 6.25)",
        "s = 2b − r = (2.5, 12.5)",
        "(3.75, 11.2)",
    ],
    "circumcentre": ["(5, 0)", "(5, −10)", "(−2.5, −2.5)", "(−10, 5)", "w₁ = centre(w₀, r, s) = (0, 0)"],
}


@pytest.mark.parametrize("name", CAPTIONS)
def test_each_phase_has_its_formula_and_numbers(name):
    results = staged(line(1, 0), line(1, 1), [5, 10], method={"name": name, "beta": 0.5})
    assert results.phases == len(CAPTIONS[name])
    for time, ending in enumerate(CAPTIONS[name], 1):
        assert to_unicode(caption(results, time, LIGHT)).endswith(ending)


@pytest.mark.sample(12)
@pytest.mark.parametrize("radius", [3, 1], ids=["meeting", "apart"])
@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("name", OTHERS)
def test_no_picture_or_verdict_claims_the_papers_results(name, n, radius):
    f = {"kind": "ball", "center": [0] * (n - 1) + [2], "radius": radius}
    g = {"kind": "halfspace", "normal": [0] * (n - 1) + [1], "offset": 0}
    view = {"layers": list(LAYERS), "map": "limit" if n == 2 else "none", "follow": n == 3}
    results = staged(f, g, [4] * n, steps=6, method={"name": name}, view=view)
    shapes = drawn(results, 1.5) + drawn(results, 2 * results.phases, panels=tuple(PANELS))
    told = "\n".join(to_unicode(shape.text) for shape in shapes if isinstance(shape, Label))
    assert "Step 2" in told
    assert not re.search(r"W̅|Theorem|guaranteed|H-?\w* [=≥≤≈]|[Tt]erminat|Computing", told)
    applied = [
        verdict.name for verdict in verdicts(results.run, results.bounds) if verdict.outcome != "not met"
    ]
    assert set(applied) <= {"Proposition 3"}
