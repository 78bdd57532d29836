import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from drviz.core import resources
from drviz.core.errors import SceneError
from drviz.scene.reading import loading

SCENE = 'start = [1, 2]\n[f]\nkind = "cone"\nrays = [[1, 0]]\n[g]\nkind = "orthant"\n'
CONE = 'kind = "cone"\nrays = [[1, 0]]'


def with_f(lines: str) -> str:
    return SCENE.replace(CONE, lines)


@pytest.mark.parametrize(
    ("text", "line", "key", "words"),
    [
        ("format = 2\nwhatever = 1\n", 1, "format", "format 2, newer"),
        ("# new\nformat = 3\nstart := 1\n", 2, "format", "format 3, newer"),
        ("format = 0\n" + SCENE, 1, "format", "expected 1"),
        ('titel = "x"\n' + SCENE, 1, "titel", 'did you mean "title"'),
        ("title = 3\n" + SCENE, 1, "title", "text in quotes"),
        ("steps = 2.5\n" + SCENE, 1, "steps", "whole number"),
        ("steps = 1e9\n" + SCENE, 1, "steps", "1,000,000"),
        ("relaxation = 1\n" + SCENE, 1, "relaxation", "belongs in [method]"),
        (SCENE + "[methd]\n", 7, "methd", 'did you mean "method"'),
        (SCENE + "[method]\nsteps = 3\n", 8, "method.steps", "at the top of the file"),
        (SCENE + "[method]\nstep = 0\n", 8, "method.step", "above 0"),
        (SCENE + "[method]\nrelaxation = 2.5\n", 8, "method.relaxation", "at most 2"),
        (SCENE + '[View]\nLayers = [\n"grid",\n"trial"]\n', 8, "view.layers", 'did you mean "trail"'),
        (SCENE + "[view]\naxes = [1, 1]\n", 8, "view.axes", "different"),
        (SCENE + "[view]\nfollow = 1\n", 8, "view.follow", "true or false"),
        (SCENE + 'color = "#12"\n', 7, "g.color", "#0072b2"),
        (SCENE[15:] + "start = [1, 2]\n", 6, "g.start", "at the top of the file"),
        (SCENE[15:], None, "start", "missing"),
        ("start = []\n" + SCENE[15:], 1, "start", ""),
        (with_f('kind = "polihedron"'), 3, "f.kind", 'did you mean "polyhedron"'),
        (with_f('knid = "cone"'), 3, "f.knid", 'did you mean "kind"'),
        (with_f("rays = [[1, 0]]"), 2, "f.kind", "missing"),
        (with_f('kind = "cone"'), 2, "f.rays", "missing"),
        (with_f(CONE + "\nappex = [0, 0]"), 5, "f.appex", 'did you mean "apex"'),
        (with_f(CONE + "\nnormals = [[0, 1]]"), 5, "f.normals", "together with rays"),
        (with_f(CONE + "\nRays = [[0, 1]]"), 5, "f.Rays", "twice"),
        (with_f('kind = "cone"\nrays = [[1, 0, 0]]'), 4, "f.rays", "3"),
        (with_f('kind = "polyhedron"\nA = [[1, 0]]\nb = [1, 2]'), 5, "f.b", "each row of A"),
        (with_f('kind = "polyhedron"\nA = [[1, 0]]\nb = [1]\nAeq = [[0, 1]]'), 2, "f.beq", "missing"),
        (with_f('kind = "polyhedron"\ninequalities = ["x <= 0", "x >= 1"]'), 4, "f.inequalities", "empty"),
        (with_f('kind = "polyhedron"\nfile = "gone.ine"'), 4, "f.file", "no file"),
        (with_f('kind = "quadratic"\nQ = [[1, 0], [0, -1]]'), 4, "f.Q", "convex"),
        (with_f('kind = "quadratic"\nQ = [[1, 0]]'), 4, "f.Q", "square"),
        (with_f("kind = cone"), 3, "kind", "in quotes"),
        (with_f("kind = “cone”"), 3, "kind", "straight quotes"),
        (SCENE + "[constraint]\nA = [[1], [1]]\nb = [0, 0]\nB = [[1]]\n", 10, "constraint.B", "2 rows"),
        ('notes = """\n[f]\nrays = 1 # ]\n"""\n' + with_f('kind = "cone"\nrays = true'), 8, "f.rays", ""),
        ('start = [1]\ng.kind = "orthant"\nf = { kind = "l1", wieght = 1 }\n', 3, "f.wieght", "weight"),
        ("```toml\n" + SCENE, 1, "", "remove the ```"),
        ("\n", None, "", "empty"),
        ("start = " + "[" * 2000, None, "", "nested"),
        ('[[stop]]\nscene = "x"\n', None, "", "is a lesson"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_refusal_names_file_line_key_and_cause(text: str, line: int | None, key: str, words: str) -> None:
    with pytest.raises(SceneError) as caught:
        loading.from_text(text, Path("mine.toml"))
    assert (caught.value.file, caught.value.line, caught.value.key) == ("mine.toml", line, key)
    assert words in caught.value.cause


def test_letter_case_separators_and_british_spelling() -> None:
    scene = loading.from_text(
        'START = [1, 2]\n[F]\nKind = "Round Cone"\nAXIS = [0, 1]\nHalf-Angle = 30\nColour = "red"\n'
        '[G]\nkind = "BALL"\ncentre = [1, 0]\nradius = 1\n[VIEW]\nlayers = "Fixed_Set, grid"\n'
        "[Constraint]\nb = [5, 6]\na = [[1, 0], [0, 1]]\nB = [[2, 0], [0, 2]]\n"
    )
    assert (scene.f.kind, scene.f.values["half_angle"], scene.looks[0].color) == ("round-cone", 30, "#ff0000")
    assert (scene.g.values["center"].tolist(), scene.view.layers) == ([1, 0], {"fixed-set", "grid"})
    assert scene.constraint is not None
    assert (scene.constraint.A[0, 0], scene.constraint.B[0, 0], scene.constraint.b[0]) == (1, 2, 5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_windows_line_ends(encoding: str, tmp_path: Path) -> None:
    path = tmp_path / "a.toml"
    path.write_text('notes = """Peña\n±"""\n' + SCENE, encoding=encoding, newline="\r\n")
    assert loading.load(path).notes == "Peña\n±"


def test_no_break_spaces_count_only_inside_text() -> None:
    assert loading.from_text(('title = "a b"\n' + SCENE).replace(" ", "\xa0")).title == "a\xa0b"


def test_a_dict_is_copied() -> None:
    start, rays = np.array([1.0, 2.0]), np.array([[1.0, 0.0]])
    f: dict[str, Any] = {"kind": "cone", "rays": rays}
    scene = loading.load({"start": start, "steps": np.int64(3), "f": f, "g": {"kind": "orthant"}})
    start[:] = rays[:] = 9
    assert (scene.start.tolist(), scene.f.values["rays"].tolist(), scene.steps) == ([1, 2], [[1, 0]], 3)
    assert list(f) == ["kind", "rays"]


def test_one_table_has_bare_keys_and_takes_lines_in_one_string() -> None:
    spec = loading.read_spec({"kind": "polyhedron", "inequalities": "\n  x <= 1\n\n  y <= 2\n"}, 2)
    assert (spec.values["inequalities"], spec.numbers["b"].tolist()) == (("x <= 1", "y <= 2"), [1, 2])
    with pytest.raises(SceneError) as caught:
        loading.read_spec({"kind": "cone", "rays": "1 2 3; 4 5 6"}, 2)
    assert caught.value.key == "rays"


def test_bundled_names_and_paths_that_lead_nowhere(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(resources, "SCENES", tmp_path)
    (tmp_path / "two-cones.toml").write_text(SCENE)
    (tmp_path / "cube.ine").touch()
    assert (
        loading.load("two-cones").path == loading.load("two-cones.toml").path == tmp_path / "two-cones.toml"
    )
    sources: list[tuple[Any, str]] = [
        ("two-cons", 'did you mean "two-cones"'),
        (tmp_path, "folder"),
        (tmp_path / "cube.ine", 'file = "cube.ine"'),
        ("x" * 5000, "no such file"),
        (None, "expected a path"),
    ]
    for source, words in sources:
        with pytest.raises(SceneError, match=words):
            loading.load(source)


def test_tomlkit_is_not_imported_until_needed() -> None:
    code = "import sys, drviz.scene.lesson; sys.exit('tomlkit' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
