import subprocess
import sys

import pytest
from driving import LEFT, PLAIN, PLANE_AND_CONE, TWO_LINES
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

import drviz
from drviz.gui.widgets import prompts
from drviz.scene.catalogue import FIRST_SCENE

WRITTEN = """# my scene
start = [4, "2/2"]  # here

[f]
kind = "subspace"
span = [["sqrt(9)", 0]]

[g]
kind = "subspace"
span = [[3, 4]]
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "mine.toml").write_text(WRITTEN)
    return tmp_path / "mine.toml"


def test_saving_keeps_the_file_and_adds_the_camera(opened, file):
    hand = opened(file)
    hand.keys("Ctrl+S")
    assert file.read_text() == WRITTEN
    hand.drag((4, 1), (3, 1))
    camera = hand.workspace.camera
    assert hand.window.windowHandle().title() == "mine* — drviz"
    hand.keys("Ctrl+S")
    assert file.read_text().startswith(WRITTEN.replace("[4,", "[3,")) and not hand.window.isWindowModified()
    assert opened(file).workspace.camera == camera


def test_a_bundled_scene_is_saved_elsewhere(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(prompts, "file_to_save", lambda parent, title, suggestion: tmp_path / suggestion.name)
    hand = opened(FIRST_SCENE)
    hand.keys("X", "Ctrl+S")
    assert drviz.load(tmp_path / f"{FIRST_SCENE}.toml").f.kind == "cone"
    assert drviz.load(FIRST_SCENE).f.kind == "subspace"
    assert hand.window.storage.recent() == [tmp_path / f"{FIRST_SCENE}.toml"]


def test_unsaved_work_is_asked_about(opened, answers, file):
    hand = opened(file)
    hand.keys("X")
    answers.coming = ["Cancel", "Save"]
    hand.keys("Ctrl+Q")
    assert hand.window.isVisible() and file.read_text() == WRITTEN
    hand.window.filing.new(3)
    assert hand.scene.dimension == 3 and drviz.load(file).f.numbers["span"].tolist() == [[3, 4]]


def test_a_bad_file_leaves_the_work(opened, answers, file):
    hand = opened(PLANE_AND_CONE)
    hand.keys("X")
    before = hand.scene
    file.write_text(WRITTEN.replace("span = [[3", "spam = [[3"))
    hand.window.filing.open(file)
    assert hand.scene is before and all(
        word in answers.asked[0] for word in ("mine.toml", "line 10", "spam", "span")
    )


def test_a_file_changed_on_disk(opened, answers, file, qtbot):
    hand = opened(file)
    file.write_text(WRITTEN.replace("[4,", "[7,"))
    qtbot.waitUntil(lambda: hand.scene.start[0] == 7)
    assert not hand.workspace.document.modified
    hand.keys("X")
    answers.coming = ["Keep Mine"]
    file.write_text(WRITTEN.replace("[4,", "[8,"))
    qtbot.waitUntil(lambda: not answers.coming)
    assert hand.scene.start[0] == 7 and hand.workspace.document.modified


def test_untitled_work_comes_back_after_a_kill(opened, answers, tmp_path):
    script = f"""
import os, pathlib, drviz
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from drviz.gui.state.storage import Storage
from drviz.gui.shell.window import MainWindow
application, home = QApplication([]), pathlib.Path({str(tmp_path / "home")!r})
window = MainWindow(drviz.load({TWO_LINES!r}), Storage(home))
window.commands.actions["swap"].trigger()
timer = QTimer(interval=20)
timer.timeout.connect(lambda: any(home.glob("unsaved/[!.]*.json")) and os._exit(9))
timer.start()
application.exec()
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=60, check=False).returncode == 9
    hand = opened(PLANE_AND_CONE)
    answers.coming = ["Restore"]
    hand.window.filing.offer_recovery()
    assert hand.scene.f.numbers["span"].tolist() == [[3, 4]] and hand.workspace.document.modified
    opened(PLANE_AND_CONE).window.filing.offer_recovery()  # a living window's copy is not on offer
    assert len(answers.asked) == 1


def drop(hand, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    hand.window.dropEvent(QDropEvent(QPointF(500, 300), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
    QApplication.processEvents()


def test_dropping_a_picture_and_a_table_of_points(opened, tmp_path):
    drviz.export(TWO_LINES, tmp_path / "figure.png", size="200x150")
    (tmp_path / "points.csv").write_text("x;y\n0;0\n1,5;0\n0;2\n")
    hand = opened(PLANE_AND_CONE)
    drop(hand, tmp_path / "figure.png")
    drop(hand, tmp_path / "points.csv")
    assert hand.scene.start.tolist() == [4, 1]
    assert hand.scene.f.numbers["vertices"].tolist() == [[0, 0], [1.5, 0], [0, 2]]


def test_dropping_a_linear_program_opens_it_and_a_porta_file_replaces_a_set(opened, tmp_path):
    (tmp_path / "shop.lp").write_text("Maximize\n 3 x + 2 y\nSubject To\n x + y <= 4\nEnd\n")
    (tmp_path / "a.poi").write_text("DIM = 2\nCONV_SECTION\n0 0\n1/2 2\nEND\n")
    hand = opened(PLANE_AND_CONE)
    drop(hand, tmp_path / "shop.lp")
    assert hand.scene.g.numbers["c"].tolist() == [-3, -2]
    assert (hand.window.filing.own_path, hand.window.filing.suggestion(".toml")) == (
        None,
        tmp_path / "shop.toml",
    )
    drop(hand, tmp_path / "a.poi")
    assert hand.scene.f.numbers["vertices"].tolist() == [[0, 0], [0.5, 2]]


def test_layout_and_theme_are_remembered(opened):
    hand = opened(TWO_LINES)
    hand.choose("dock:panels")
    hand.choose("theme:dark")
    hand.window.close()
    again = opened(TWO_LINES)
    assert again.window.docks["panels"].isHidden()
    assert again.canvas.grab().toImage().pixelColor(2, again.canvas.height() - 2).lightness() < 50
    again.choose("reset-layout")
    assert again.window.docks["panels"].isVisible()
