"""Making a lesson without losing any of it, and giving it."""

import subprocess
import sys

import numpy as np
import pytest
from driving import TWO_LINES, Hand
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import drviz
from drviz.charts.panels import PANELS
from drviz.gui.widgets import prompts
from drviz.scene.lesson import PANEL_NAMES, load_lesson
from drviz.text import to_unicode

LESSON = """
{top}
[[stop]]
scene = "two-lines"
title = "First $w_0$"
caption = "<b>$x_k$</b>  twice"
steps = [1, 2]
panels = ["residual", "subtransversality"]
view.hide_future = true
[[stop]]
scene = "plane-and-cone"
steps = [0, 3]
[[stop]]
scene = "two-lines"
steps = [0, 1]
panels = []
"""


@pytest.fixture
def given(opened, qtbot, tmp_path):
    def give(hand=None, top=""):
        hand = hand or opened(TWO_LINES)
        (tmp_path / "lesson.toml").write_text(LESSON.format(top=top))
        hand.window.filing.open(tmp_path / "lesson.toml")
        qtbot.waitUntil(hand.window.dialogs.presenter.isActiveWindow)
        return hand, Hand(hand.window.dialogs.presenter, qtbot)

    return give


def adding(hand, qtbot):
    hand.choose("add-stop")
    editor = hand.window.dialogs.editor()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is editor)
    return editor


def read(label):
    document = QTextDocument()
    document.setHtml(label.text())
    return document.toPlainText()


def visible_panels(show):
    return [name for name, panel in show.window.panels.items() if panel.isVisible()]


def test_a_stop_can_name_every_panel():
    assert set(PANEL_NAMES) == set(PANELS)


def test_a_stop_keeps_its_title_and_panels(given):
    _, show = given()
    assert (read(show.window.title), visible_panels(show)) == ("First $w_0$", ["residual", "modulus"])
    assert read(show.window.caption) == "<b>$x_k$</b>  twice"
    show.keys("4", "N")
    assert (read(show.window.title), visible_panels(show)) == (show.scene.title, ["distance", "modulus"])
    show.keys("N")
    assert not visible_panels(show)


def test_a_lesson_may_be_typeset(given):
    _, show = given(top="typeset = true")
    assert (read(show.window.title), read(show.window.caption)) == ("First w0", "<b>xk</b>  twice")


def test_a_hidden_future_is_in_no_plot(given):
    _, show = given()
    show.settle()
    panel = show.window.panels["residual"]
    assert max(series.x.max() for series in panel.chart.series) == 1
    show.keys("End")
    assert max(series.x.max() for series in panel.chart.series) == 2
    assert to_unicode(panel.chart.summary[0]) == "Has not terminated by step 2."
    hidden = show.canvas.grab().toImage()
    show.keys("U")
    assert max(series.x.max() for series in panel.chart.series) == show.scene.steps
    assert show.canvas.grab().toImage() != hidden


def test_space_plays_on_past_a_stop_and_a_clicker_leaves_it(given):
    _, show = given()
    playback = show.workspace.playback
    show.keys("Space")
    playback.elapse(1000)
    playback.elapse(1)
    assert (playback.step, playback.playing) == (2, False)
    show.keys("Space")
    playback.elapse(1000)
    assert (show.window.index, playback.step) == (0, show.scene.steps)
    show.keys("PgDown")
    assert (show.window.index, playback.step) == (1, 0)


def test_a_stop_plays_through_or_one_step_past_the_runs_end(opened, qtbot):
    hand = opened(TWO_LINES)
    hand.window.dialogs.play(load_lesson("lesson-the-paper"), 2)
    presenter = hand.window.dialogs.presenter
    qtbot.waitUntil(presenter.isActiveWindow)
    show, playback = Hand(presenter, qtbot), presenter.workspace.playback
    show.keys("End")
    assert (presenter.workspace.results.run.terminated_at, playback.step) == (6, 7)
    show.keys("N", "N", "PgDown")
    playback.elapse(25)
    assert (presenter.index, playback.step) == (4, 60)
    show.keys("PgDown")
    assert (presenter.index, playback.speed) == (5, 1)


def test_a_lesson_resumes_where_it_was_left(given):
    hand, show = given()
    show.keys("N", "End", "Down")
    show.workspace.playback.elapse(1000)
    show.keys("Esc")
    _, show = given(hand)
    assert (show.window.index, show.workspace.playback.step) == (1, 4)
    show.keys("N", "End", "Esc")
    _, show = given(hand)
    assert (show.window.index, show.workspace.playback.step) == (0, 1)


def test_the_editors_keys_leave_the_scene_behind_it_alone(opened, qtbot, tmp_path, monkeypatch):
    drviz.save(TWO_LINES, scene := tmp_path / "scene.toml")
    monkeypatch.setattr(prompts, "file_to_save", lambda *_: tmp_path / "lesson.toml")
    before, hand = scene.read_text(), opened(scene)
    hand.keys("X")
    swapped, editor = hand.scene, adding(hand, qtbot)
    QTest.keyClicks(QApplication.focusWidget(), "x marks it")
    editor.hidden.click()
    editor.panels["bounds"].click()
    hand.keys("Ctrl+S")
    (stop,) = load_lesson(tmp_path / "lesson.toml").stops
    assert (stop.caption, stop.panels) == ("x marks it", ("distance", "modulus", "bounds"))
    assert stop.scene.view.hide_future and load_lesson(tmp_path / "lesson.toml").typeset
    hand.keys("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert editor.caption.toPlainText() == "" and not editor.hidden.isChecked() and editor.isWindowModified()
    hand.keys("Ctrl+Z", "Ctrl+Z")
    assert not editor.lesson.stops
    hand.keys("Ctrl+Y", "Ctrl+Shift+Z")
    assert editor.lesson.stops[0].caption == editor.caption.toPlainText() == "x marks it"
    assert hand.scene is swapped and scene.read_text() == before


def test_presenting_from_the_editor_gives_the_keys_back_to_it(opened, qtbot):
    hand = opened(TWO_LINES)
    editor = adding(hand, qtbot)
    hand.keys("F5")
    qtbot.waitUntil(hand.window.dialogs.presenter.isActiveWindow)
    hand.keys("Esc")
    qtbot.waitUntil(lambda: QApplication.activeWindow() is editor)


def test_prices_in_plain_notes_stay_prices(opened, qtbot):
    editor = adding(opened({**TWO_LINES, "notes": "From $5 to 6$, or $x$."}), qtbot)
    assert read(editor.preview) == "From $5 to 6$, or $x$."


def test_a_crash_loses_neither_the_lesson_nor_the_maps(opened, answers, tmp_path):
    script = f"""
import os, pathlib, drviz
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from drviz.gui.state.storage import Storage
from drviz.gui.shell.window import MainWindow
application, home = QApplication([]), pathlib.Path({str(tmp_path / "home")!r})
window = MainWindow(drviz.load({TWO_LINES!r}), Storage(home))
window.commands.actions["swap"].trigger()
def kept():
    return "".join(file.read_text() for file in home.glob("unsaved*/[!.]*.json"))
def look():
    if "ratio" in kept() and "Typed" in kept():
        os._exit(9)
    if kept() and window.workspace.scene.view.map == "none":
        for name in ("add-stop", "map:ratio", "compare:dykstra", "pin"):
            window.commands.actions[name].trigger()
        window.dialogs.editor().caption.setPlainText("Typed")
timer = QTimer(interval=20)
timer.timeout.connect(look)
timer.start()
application.exec()
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=90, check=False).returncode == 9
    hand = opened(TWO_LINES)
    answers.coming = ["Restore", "Restore"]
    hand.window.dialogs.offer_recovery()
    view, editor = hand.scene.view, hand.window.dialogs.editor()
    assert (view.map, view.compare, len(view.pinned)) == ("ratio", ("dykstra",), 1)
    (stop,) = editor.lesson.stops
    assert stop.caption == "Typed" and editor.draft.modified
    assert np.array_equal(stop.scene.f.numbers["span"], [[3, 4]])


def test_a_click_moves_an_enlarged_plot_by_a_step(given):
    _, show = given()
    show.keys("E", "PgDown")
    playback = show.window.workspace.playback
    assert playback.heading == 2 * playback.phases
