import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from drviz.core import resources
from drviz.core.errors import SceneError
from drviz.scene.lesson import Lesson, Stop, is_lesson, load_lesson, save_lesson
from drviz.scene.reading import loading

SCENE = 'start = [1, 2]\nf.kind = "orthant"\ng.kind = "l1"\n[view]\nfollow = true\nradius = 2\n'


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    for name in ("bundled/corner.toml", "mine/own.toml"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(SCENE)
    monkeypatch.setattr(resources, "SCENES", (tmp_path / "bundled").resolve())


def test_a_scene_is_named_while_its_file_still_holds_it(tmp_path: Path) -> None:
    own, path = loading.load(tmp_path / "mine/own.toml"), tmp_path / "lesson.toml"
    scenes = [
        loading.load("corner"),
        own.with_view(follow=False),
        replace(own, steps=7),
        own.with_view(radius=None),
    ]
    caption = '"""\n[[stop]]\n\\alpha'
    save_lesson(Lesson("Mine", tuple(Stop(scene, caption, 1, 3) for scene in scenes), None), path)
    stops = tomllib.loads(path.read_text())["stop"]
    assert stops[0] == {"scene": "corner", "caption": caption, "steps": [1, 3]}
    assert (stops[1]["scene"], stops[1]["view"]) == ("mine/own.toml", {"follow": False})
    assert (stops[2]["scene"]["steps"], stops[3]["scene"]["view"]) == (7, {"follow": True})
    again = load_lesson(path)
    assert (again.title, again.path) == ("Mine", path)
    assert [(stop.scene.view, stop.scene.steps) for stop in again.stops] == [
        (s.view, s.steps) for s in scenes
    ]
    assert is_lesson(path) and not is_lesson(tmp_path / "mine/own.toml") and not is_lesson(tmp_path / "gone")


@pytest.mark.parametrize(
    ("second", "line", "key", "words"),
    [
        ('scene = "cornr"', 4, "stop.2.scene", 'did you mean "corner"'),
        ('scene = "lesson.toml"', 4, "stop.2.scene", "is a lesson"),
        ('scene = "corner"\ncaptoin = ""', 5, "stop.2.captoin", 'did you mean "caption"'),
        ('scene = "corner"\nsteps = [3, 1]', 5, "stop.2.steps", "first and the last"),
        ('scene = "corner"\n[stop.view]\nradius = -1', 6, "stop.2.view.radius", "above 0"),
        ('scene = "corner"\npanels = ["distanse"]', 5, "stop.2.panels", 'did you mean "distance"'),
        ('caption = ""', 3, "stop.2.scene", "expected the name"),
    ],
)
def test_refusals_name_the_stop(second: str, line: int, key: str, words: str, tmp_path: Path) -> None:
    path = tmp_path / "lesson.toml"
    path.write_text(f'[[stop]]\nscene = "corner"\n[[stop]]\n{second}\n')
    with pytest.raises(SceneError, match=words) as caught:
        load_lesson(path)
    assert (caught.value.file, caught.value.line, caught.value.key) == (str(path), line, key)


def test_a_scene_is_no_lesson() -> None:
    with pytest.raises(SceneError, match="is a scene"):
        load_lesson("corner")


def test_a_lessons_own_keys_are_read_as_a_scenes_are(tmp_path: Path) -> None:
    path = tmp_path / "lesson.toml"
    path.write_text('[[stop]]\nscene = "corner"\n[stop.view]\nazimuth = "pi/3"\nelevation = 0.7854\n')
    lesson = load_lesson(path)
    assert (lesson.stops[0].scene.view.azimuth, lesson.stops[0].scene.view.elevation) == (60, 0.7854)
    assert [text.partition(":")[0] for text in lesson.notices] == [
        "stop.1.view.azimuth",
        "stop.1.view.elevation",
    ]
    assert not lesson.typeset and lesson.stops[0].panels is None


def test_faults_in_captions_come_before_those_in_notes_that_no_stop_shows(tmp_path):
    sets = "[f]\nkind='subspace'\nspan=[[1,0]]\n[g]\nkind='subspace'\nspan=[[1,1]]\nname='$\\no$'"
    (tmp_path / "a.toml").write_text(f"typeset=true\nstart=[3,1]\nnotes='$\\oops$'\n{sets}")
    (tmp_path / "l.toml").write_text("typeset=true\n[[stop]]\nscene='a.toml'\ncaption='$\\oops$'")
    first, _, last = load_lesson(tmp_path / "l.toml").notices
    assert first.startswith("stop.1.caption:") and last.startswith("stop.1.scene.notes:")
