"""Nothing that a caller holds can change a scene, or what is later computed from it."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.scene.model import Constraint, Scene, TermSpec, View

SOURCE = {
    "start": [3, 1],
    "f": {"kind": "polyhedron", "inequalities": ["x + y <= 1"]},
    "g": {"kind": "quadratic", "Q": [[2, 0], [0, 1]], "c": [1, 0]},
    "constraint": {"A": [[1, 0], [0, 2]], "B": [[-1, 0], [0, -1]], "b": [0, 1]},
}
COPIES = {
    "loaded": lambda scene: scene,
    "replaced": lambda scene: replace(scene, start=np.array([3.0, 1.0])).with_spec(
        1, scene.g.changed(c=np.eye(2)[0])
    ),
    "deep copy": copy.deepcopy,
    "pickled": lambda scene: pickle.loads(pickle.dumps(scene)),
}


@pytest.mark.parametrize("made", COPIES)
def test_no_array_or_mapping_of_a_scene_can_be_written(made):
    scene = COPIES[made](drviz.load(SOURCE))
    given = scene.constraint
    for array in (scene.start, given.A, given.B, given.b, scene.f.resolved["A"], *scene.g.values.values()):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 7
        with pytest.raises(ValueError):
            array.flags.writeable = True
    for mapping in (scene.f.values, scene.f.resolved, scene.g.values):
        with pytest.raises(TypeError):
            mapping["c"] = 1
    assert scene.f.values["inequalities"] == ("x + y <= 1",)
    assert drviz.run(scene).w.tolist() == drviz.run(SOURCE).w.tolist()


def test_a_scene_keeps_its_own_copy_of_what_it_was_made_from():
    rows, start, pins = np.eye(2), np.ones(2), [[1.0, 2.0]]
    keys = {"span": rows, "point": pins[0]}
    spec = TermSpec("subspace", keys)
    scene = Scene((spec, spec), start, constraint=Constraint(rows, rows, start), view=View(pins=pins))
    rows[0, 0] = start[0] = pins[0][0] = 9
    keys.clear()
    assert scene.f.values["span"].tolist() == scene.constraint.A.tolist() == [[1, 0], [0, 1]]
    assert scene.start.tolist() == scene.constraint.b.tolist() == [1, 1]
    assert scene.view.pins == ((1, 2),) and scene.f.values["point"].tolist() == [1, 2]


@pytest.mark.parametrize("steps", [0, 5])
def test_writing_into_results_changes_no_later_run(steps):
    scene = drviz.load(SOURCE)
    before, run = drviz.report(scene, steps), drviz.run(scene, steps)
    ends = drviz.advance(scene, scene.start[None], steps)
    for array in (run.w, run.x, run.y, run.residual, run.distance, ends):
        array[...] = 7
    assert drviz.report(scene, steps) == before
