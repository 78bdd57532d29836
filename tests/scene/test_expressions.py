"""A number keeps the expression that it came from, for as long as it keeps its value."""

import pickle
import tomllib
from dataclasses import replace

import numpy as np

import drviz
from drviz.figure.editing import reshaping
from drviz.scene.reading.loading import from_text
from drviz.scene.reading.term_tables import read_spec
from drviz.scene.writing.saving import to_text

TABLE = {
    "start": "1/3, 2",
    "f": {"kind": "polyhedron", "vertices": [[0, "1/7"], "sqrt(2), 3", ["4", "-pi"]]},
    "g": {"kind": "round-cone", "axis": [0, 1], "half_angle": "pi/6"},
    "method": {"step": "2/2"},
}


def saved(scene):
    return tomllib.loads(to_text(scene))


def test_a_dict_is_saved_with_its_expressions():
    table = saved(pickle.loads(pickle.dumps(drviz.load(TABLE))))
    assert table["start"] == ["1/3", 2]
    assert table["f"]["vertices"] == [[0, "1/7"], ["sqrt(2)", 3], [4, "-pi"]]
    assert (table["g"]["half_angle"], table["method"]["step"]) == ("pi/6", "2/2")


def test_only_the_numbers_that_change_lose_them():
    scene = drviz.load(TABLE)
    moved = reshaping.moved_rigidly(scene.f, 2, np.array([0.0, 1.0])).without_row(["vertices"], 0)
    table = saved(replace(scene, specs=(scene.g, moved), start=[1 / 3, 5], step=3.0))
    assert table["g"]["vertices"] == [["sqrt(2)", 4], [4, 1 - np.pi]]
    assert (table["start"], table["f"]["half_angle"], table["method"]["step"]) == (["1/3", 5], "pi/6", 3)


def test_a_new_expression_reaches_a_handwritten_file():
    text = 'start = [1, 2]\n[f]\nkind = "orthant"\n[g]\nkind = "ball"\ncenter = "1/3 2"  # here\nradius = 1\n'
    ball = read_spec({"kind": "ball", "center": ["1/3", "sqrt(5)"], "radius": "e"}, 2)
    expected = text.replace("1/3 2", "1/3 sqrt(5)").replace("radius = 1", 'radius = "e"')
    assert to_text(from_text(text).with_spec(1, ball)) == expected
