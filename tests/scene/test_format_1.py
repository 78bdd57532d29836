"""Files of format 1 open whole, in every later version."""

from math import inf
from pathlib import Path

import numpy as np
import pytest

from drviz.scene import lesson
from drviz.scene.model import Look, View
from drviz.scene.reading import loading
from drviz.scene.writing import saving

FOLDER = Path(__file__).parent / "format-1"
SPECS = {
    "every-table": (
        {"kind": "subspace", "span": [[1, 0, 0, 0], [0, 1, 1, 0]], "point": [0, 0, 1, 0]},
        {"kind": "orthant", "corner": [0, -1, 0, 0]},
    ),
    "normals": ({"kind": "subspace", "normals": [[1, -1]]}, {"kind": "cone", "normals": [[-1, 0], [1, -2]]}),
    "cones": (
        {"kind": "cone", "rays": [[1, 0], [1, 1]], "apex": [1, 2]},
        {"kind": "round-cone", "axis": [0, 1], "half_angle": 30, "apex": [-1, 0]},
    ),
    "halfspace-and-box": (
        {"kind": "halfspace", "normal": [1, 2], "offset": 3},
        {"kind": "box", "lower": [-inf, 0], "upper": [1, inf]},
    ),
    "polyhedra": (
        {"kind": "polyhedron", "vertices": [[0, 0], [2, 0]], "rays": [[0, 1]]},
        {"kind": "polyhedron", "A": [[1, 0], [-1, 0]], "b": [2, 1], "Aeq": [[1, 1]], "beq": [1]},
    ),
    "typed-and-imported": (
        {"kind": "polyhedron", "inequalities": ["x + 2y <= 4", "x ≥ −1"]},
        {"kind": "polyhedron", "file": "triangle.csv"},
    ),
    "ball-and-quadratic": (
        {"kind": "ball", "center": [1, 1], "radius": 2},
        {"kind": "quadratic", "Q": [[2, 1], [1, 2]], "c": [0, -1]},
    ),
    "hinge-and-max": (
        {"kind": "hinge", "A": [[1, 0], [1, 1]], "b": [0, -1], "weight": 2},
        {"kind": "max-affine", "A": [[0, 1], [0, -1]], "b": [1, 0], "weight": 0.5},
    ),
    "l1-and-huber": (
        {"kind": "l1", "weight": 3, "center": [1, 0]},
        {"kind": "huber", "delta": 0.25, "weight": 4, "center": [0, 1]},
    ),
    "constraint": (
        {"kind": "least-squares", "A": [[1, 0, 0], [0, 1, 0], [0, 0, 2]], "b": [1, 3, 5]},
        {"kind": "l1"},
    ),
}


@pytest.mark.parametrize("name", SPECS)
def test_every_key_of_every_kind(name: str) -> None:
    path = FOLDER / f"{name}.toml"
    scene = loading.load(path)
    found = [{"kind": s.kind} | {k: np.asarray(v).tolist() for k, v in s.values.items()} for s in scene.specs]
    assert tuple(found) == SPECS[name]
    assert saving.to_text(scene, FOLDER) == path.read_text(encoding="utf-8")


def test_every_table() -> None:
    scene = loading.load(FOLDER / "every-table.toml")
    assert (scene.title, scene.notes) == ("Every table", 'Two lines,\nwith "quotes" and \\LaTeX.')
    assert (scene.start.tolist(), scene.steps) == ([1, 0.25, -2, 0.5], 25)
    assert (scene.step, scene.relaxation, scene.dual) == (0.5, 1.25, True)
    assert scene.looks == (Look("L", "#0072b2", (12, -8.5)), Look("K", "#d55e00", (0, 3)))
    assert scene.view == View(
        center=(1, 2, 3), radius=4.5, azimuth=30, elevation=-10, follow=True,
        layers=frozenset({
            "grid", "sets", "fixed-set", "trail", "shadows", "construction", "labels",
            "witness", "worst-point", "pieces", "dual", "field", "cloud", "mesh", "admm",
        }),
        map="ratio", map_surface="sphere", map_offset=0.25,
        compare=("dykstra", "alternating", "swapped", "relaxed"), compare_relaxation=1.75,
        pins=((1, 1, 1, 1), (0, 2, 0, 2)), axes=(1, 2, 4), principal_axes=3,
    )  # fmt: skip


def test_constraint() -> None:
    constraint = loading.load(FOLDER / "constraint.toml").constraint
    assert constraint is not None
    assert constraint.A.tolist() == [[1, -1, 0], [0, 1, -1]]
    assert (constraint.B.tolist(), constraint.b.tolist()) == ([[-1, 0], [0, -1]], [0, 0.5])


def test_typed_lines_and_files_stand_for_numbers() -> None:
    f, g = loading.load(FOLDER / "typed-and-imported.toml").specs
    assert (f.numbers["A"].tolist(), f.numbers["b"].tolist()) == ([[1, 2], [-1, 0]], [4, 1])
    assert sorted(g.numbers["vertices"].tolist()) == [[0, 0], [0, 1], [1, 0]]


def test_lesson() -> None:
    found = lesson.load_lesson(FOLDER / "lesson.toml")
    one, two = found.stops
    assert found.title == "Every key"
    assert (one.caption, one.first, one.last) == ("From a file, seen from elsewhere.", 2, 7)
    assert (one.scene.view.azimuth, one.scene.view.elevation, one.scene.view.layers) == (75, -10, {"sets"})
    assert (two.caption, two.first, two.last, two.scene.g.kind) == ("Written out in place.", 0, 9, "ball")
