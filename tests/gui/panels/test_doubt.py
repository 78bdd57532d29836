"""The window, the exports and the report agree on a close call, whichever is asked first."""

import csv
import re

import pytest

import drviz
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.report import as_text
from drviz.figure.drawing.shapes import Label
from drviz.text import to_unicode

CLAIMS = r"exact|∈ W|is empty|do not meet|[Gg]ap|has dimension|borne out|guaranteed|\bS [=≈≥]|Tangent"


def discs(apart):
    f, g = ({"kind": "ball", "center": [x, 0], "radius": 1} for x in (0, apart))
    view = {"layers": ["sets", "fixed-set", "labels", "witness", "dual"]}
    return drviz.load({"start": [3, 4], "f": f, "g": g, "view": view})


def from_window(scene, opened, folder):
    hand = opened(scene)
    hand.settle()
    told = [hand.panel(name) for name in ("distance", "residual", "modulus", "supports")]
    hand.window.canvas.repaint()
    frame = hand.window.canvas.frame
    told += [to_unicode(s.text) for s in (*frame.still.shapes, *frame.moving) if isinstance(s, Label)]
    hand.window.tabs.setCurrentIndex(1)
    told += [hand.panel(name) for name in ("bounds", "methods")]
    hand.window.tabs.setCurrentIndex(2)
    return "\n".join([*told, hand.window.tabs.theory.toPlainText()])


def from_export(scene, opened, folder):
    drviz.export(scene, folder / "picture.tex", panels=True)
    return (folder / "picture.tex").read_text(encoding="utf-8")


def from_report(scene, opened, folder):
    return as_text(scene, record(scene))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("apart", "certain"), [(2 + 2e-11, False), (1.5, True)])
def test_window_export_and_report_agree(opened, tmp_path, apart, certain, order):
    scene = discs(apart)
    for ask in (from_window, from_export, from_report)[::order]:
        told = ask(scene, opened, tmp_path)
        assert ("Cannot tell" not in told) == bool(re.search(CLAIMS, told)) == certain, ask.__name__
    report = drviz.report(scene)
    assert report["fixed_set"].get("certain", True) == drviz.run(scene).certain == certain
    assert bool(report["warnings"]) != certain
    assert certain or all(found["status"] == "estimate" for found in report["constants"].values())
    drviz.export(scene, tmp_path / "run.csv")
    with open(tmp_path / "run.csv") as file:
        assert {bool(row["distance"]) for row in csv.DictReader(file)} == {certain}
