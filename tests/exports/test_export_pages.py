"""Web pages as files: their options, what they carry, and what they say they cannot do."""

import base64
import json
import re
import shutil
import subprocess
import sys
import zlib
from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.cli import main
from drviz.exports.formats import web_page
from drviz.scene.lesson import is_lesson, load_lesson
from drviz.scene.writing.contents import full_table

EGG = {"kind": "ellipsoid", "center": [0] * 5, "axes": np.diag([1, 2, 3, 4, 5]).tolist()}
UNMOVABLE = {"start": [3] * 5, "steps": 2, "f": EGG, "g": {"kind": "orthant"}}
LESSON = """title = "Mine </script>"
[[stop]]
scene = "own.toml"
caption = "First"
steps = [1, 3]
view.azimuth = 77
[[stop]]
scene = "turning-lines"
panels = ["residual"]
"""
OWN = """start = [4, 1, 2]
steps = 5
f = { kind = "polyhedron", file = "corners.csv" }
g = { kind = "ball", center = [0, 0, 0], radius = 1 }
"""


@pytest.fixture
def asked(monkeypatch):
    """What the page was asked to show."""
    calls, show_of = [], web_page.page_content

    def noting(source, **options):
        calls.append({"source": source, **options})
        return show_of(source, **options)

    monkeypatch.setattr(web_page, "page_content", noting)
    return calls


@pytest.fixture
def lesson(tmp_path):
    (folder := tmp_path / "course").mkdir()
    (folder / "corners.csv").write_text("0,0,0\n2,0,0\n0,2,0\n0,0,2\n")
    (folder / "own.toml").write_text(OWN)
    (folder / "lesson.toml").write_text(LESSON)
    return folder / "lesson.toml"


def test_a_page_opens_again_as_its_scene(tmp_path):
    scene = drviz.load("turning-lines", {"theta": 41})
    drviz.export(scene, page := tmp_path / "x.HTML", steps=7)
    again = drviz.load(page)
    assert (again.steps, again.values, again.path) == (7, scene.values, None)
    assert np.array_equal(drviz.run(again).w, drviz.run(scene, 7).w)
    with pytest.raises(drviz.SceneError, match="web page's name"):
        drviz.save(again, page)


def test_a_lesson_opens_whole_without_its_files(lesson, tmp_path):
    before = load_lesson(lesson)
    page = tmp_path / "x.html"
    assert main(["export", str(lesson), "-o", str(page), "--set", "theta=20"]) == 0
    shutil.rmtree(lesson.parent)
    after = load_lesson(page)
    assert is_lesson(page) and (after.title, after.path) == ("Mine </script>", None)
    assert [replace(stop, scene=None) for stop in after.stops] == [
        replace(stop, scene=None) for stop in before.stops
    ]
    assert [stop.scene.name for stop in after.stops] == [stop.scene.name for stop in before.stops]
    assert np.array_equal(drviz.run(after.stops[0].scene).w, drviz.run(before.stops[0].scene).w)
    assert after.stops[0].scene.view.azimuth == 77 and after.stops[1].scene.values == {"theta": 20}


@pytest.mark.sample(1)
@pytest.mark.parametrize("name", ["lesson-the-paper", "lesson-beyond"])
def test_the_bundled_lessons_are_carried_exactly(name, tmp_path):
    drviz.export(name, page := tmp_path / "x.html")
    for after, before in zip(load_lesson(page).stops, load_lesson(name).stops, strict=True):
        assert after.scene.path is None
        assert full_table(after.scene) == full_table(before.scene)


def test_the_options_reach_the_page(asked, tmp_path):
    drviz.export("two-lines", tmp_path / "x.html")
    drviz.export("two-lines", tmp_path / "x.html", step=70, theme="light", camera="follow")
    drviz.export("two-lines", tmp_path / "x.html", vary="relaxation=1:1.5", frames=3, theme="dark", steps=4)
    drviz.export("turning-lines", tmp_path / "x.html", vary="theta=10:60", steps=2)
    assert [call["dark"] for call in asked] == [None, False, True, None]
    assert [call["source"].steps for call in asked] == [60, 70, 4, 2]
    assert (asked[1]["step"], asked[1]["source"].view.follow) == (70, True)
    assert asked[2]["vary"] == {"relaxation": [1, 1.25, 1.5]}
    assert asked[3]["vary"] == {"theta": list(range(10, 61, 5))}


@pytest.mark.parametrize(
    ("source", "options", "told"),
    [
        ("two-lines", {"size": "800x600"}, "size: does not apply to a web page"),
        ("two-lines", {"bare": True}, "bare: does not apply to a web page"),
        ("two-lines", {"theme": "print"}, "light or dark"),
        ("two-lines", {"camera": "turn"}, "fixed or follow"),
        ("two-lines", {"frames": 5}, "needs vary"),
        ("two-lines", {"step": 5, "steps": 3}, "past the end"),
        ("two-lines", {"vary": ["step=1:2", "step=2:3"]}, "varied twice"),
        ("two-lines", {"vary": "nothing=1:2"}, "nothing"),
        ("lesson-beyond", {"step": 0}, "does not apply to a lesson"),
        ("lesson-beyond", {"vary": "step=1:2"}, "does not apply to a lesson"),
    ],
)
def test_what_makes_no_sense_is_refused(source, options, told, tmp_path):
    with pytest.raises(drviz.SceneError, match=told):
        drviz.export(source, tmp_path / "x.html", **options)
    assert not list(tmp_path.iterdir())


def test_a_lesson_is_only_a_page(tmp_path):
    with pytest.raises(drviz.SceneError, match="a lesson is exported as a web page"):
        drviz.export("lesson-beyond", tmp_path / "x.png")


def test_a_fixed_start_is_a_warning(tmp_path, capsys):
    with pytest.warns(UserWarning, match="The start is fixed"):
        drviz.export(UNMOVABLE, page := tmp_path / "x.html")
    packed = re.search(r'"packed":"([^"]*)"', page.read_text("utf-8"))[1]
    assert "The start is fixed" in json.dumps(json.loads(zlib.decompress(base64.b64decode(packed))))
    assert main(["export", str(page), "-o", str(tmp_path / "y.html")]) == 0
    assert "drviz: warning: The start is fixed" in capsys.readouterr().err


def test_stopping_leaves_the_old_page(tmp_path):
    def progress(done, total):
        if 0 < done < total:
            raise KeyboardInterrupt

    (page := tmp_path / "x.html").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        drviz.export("turning-lines", page, progress=progress)
    assert list(tmp_path.iterdir()) == [page] and page.read_text() == "old"


def test_a_page_needs_no_qt(tmp_path):
    code = "import sys, drviz; drviz.export('two-lines', sys.argv[1]); assert 'PySide6' not in sys.modules"
    subprocess.run([sys.executable, "-c", code, tmp_path / "x.html"], check=True)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda text: text.replace("\n", "\r\n").encode("utf-16"), None),
        (
            lambda text: re.sub(r'name="(drviz-scene)" content="(.*)"', r"content=\2 name=\1", text).encode(),
            None,
        ),
        (lambda text: text.replace("drviz-scene", "other").encode(), "this page carries no scene"),
        (lambda text: re.sub(r'(drviz-scene" content=".{20}).{8}', r"\1", text).encode(), "damaged"),
    ],
    ids=["UTF-16", "minified", "foreign", "damaged"],
)
def test_a_page_that_was_saved_again(change, told, tmp_path):
    drviz.export("two-lines", page := tmp_path / "x.html", steps=3)
    page.write_bytes(change(page.read_text("utf-8")))
    if told is None:
        assert drviz.load(page).steps == 3
    else:
        with pytest.raises(drviz.SceneError, match=told):
            drviz.load(page)
