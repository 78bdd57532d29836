"""Slow work is stood in for by a gate, which holds a function until the test lets it pass."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

import drviz
from drviz.analysis.sweeps import results
from drviz.analysis.sweeps.points import SweepRequest
from drviz.core import resources
from drviz.figure.canvas.frame import FrameBuilder
from drviz.gui.canvas import widget
from drviz.gui.state import computation, preparing, workspace
from drviz.gui.state.task import Task
from drviz.gui.widgets import prompts
from drviz.scene.reading import loading
from drviz.scene.sweep import Range, Sweep
from drviz.scene.writing import saving
from drviz.text import to_unicode

LASSO = resources.SCENES / "lasso.toml"
_POINTS = np.vstack([[[-2, -1], [2, -1], [0, 3]], np.random.default_rng(0).uniform(-0.5, 0.5, (600, 2))])
LARGE = {
    "start": [3, 4],
    "steps": 5,
    "f": {"kind": "subspace", "span": [[1, 0]]},
    "g": {"kind": "polyhedron", "vertices": _POINTS},
}


def ended(name):
    for thread in threading.enumerate():
        if thread.name == name:
            thread.join()


@pytest.fixture
def gate(opened, monkeypatch):
    passing = threading.Event()

    def hold(module, name):
        function = getattr(module, name)

        def held(*arguments, **keywords):
            assert threading.current_thread() is not threading.main_thread()
            assert passing.wait(60)
            return function(*arguments, **keywords)

        monkeypatch.setattr(module, name, held)
        monkeypatch.setattr(Task, "patience", 0.01)
        return passing

    yield hold
    passing.set()
    ended("drviz task")
    monkeypatch.setattr(Task, "patience", 60)  # for the closing


def test_a_quick_scene_is_open_and_run_at_once(opened):
    hand = opened("two-lines")
    shown = []
    hand.workspace.opening.progressed.connect(lambda: shown.append(hand.workspace.progress))
    hand.window.filing.open(LASSO)
    assert hand.scene.path == LASSO and hand.workspace.results.run is not None and not shown


def test_the_open_scene_stays_until_a_slow_one_is_ready(opened, gate):
    hand = opened("two-lines")
    before, passing = hand.scene, gate(loading, "load")
    hand.window.filing.open(LASSO)
    hand.qtbot.waitUntil(lambda: "Opening lasso.toml: reading…" in hand.window.status.pending.text())
    assert hand.scene is before and hand.window.status.stop.isVisible()
    passing.set()
    hand.settle()
    assert hand.scene.path == LASSO and not hand.window.status.pending.text()


@pytest.mark.parametrize("overtaken", [False, True])
def test_an_opening_that_is_stopped_or_overtaken_never_arrives(opened, gate, overtaken):
    hand = opened("two-lines")
    other = drviz.load("two-cones") if overtaken else hand.scene
    passing = gate(loading, "load")
    hand.window.filing.open(LASSO)
    task = hand.workspace.opening.task
    hand.window.filing.show(other) if overtaken else hand.window.status.stop.click()
    passing.set()
    assert task.wait(60)
    hand.settle()
    assert hand.scene is other and not hand.workspace.computation.stopped


def test_work_done_during_an_opening_is_asked_about(opened, gate, answers):
    hand = opened("two-lines")
    passing = gate(loading, "load")
    hand.window.filing.open(LASSO)
    hand.workspace.edit("Steps", replace(hand.scene, steps=7))
    answers.coming = ["Cancel"]
    passing.set()
    hand.settle()
    assert hand.scene.steps == 7 and "Save the changes" in answers.asked[0]


def test_a_slow_file_that_is_bad_gives_its_cause(opened, gate, answers, tmp_path):
    hand = opened("two-lines")
    (path := tmp_path / "bad.toml").write_text("start = [1, 2]")
    passing = gate(loading, "load")
    hand.window.filing.open(path)
    passing.set()
    hand.settle()
    assert "bad.toml" in answers.asked[0] and "missing" in answers.asked[0]


@pytest.mark.parametrize("stopped", [False, True])
def test_a_heavy_edit_is_made_whole_or_not_at_all(opened, gate, stopped):
    hand = opened("two-lines")
    before, after = hand.scene, drviz.load(LARGE)
    passing = gate(preparing, "warm_drawing_caches")

    def answer():
        box = QApplication.activeModalWidget()
        assert isinstance(box, QProgressDialog) and box.labelText().startswith("Grow")
        box.findChild(QPushButton).click() if stopped else passing.set()

    QTimer.singleShot(0, answer)
    assert hand.workspace.edit("Grow", after) is not stopped
    assert (hand.scene.g is before.g, hand.workspace.document.modified) == (stopped, not stopped)


def test_a_large_scene_is_framed_in_the_background(opened, gate):
    hand = opened(LARGE)
    hand.settle()
    fitted = hand.workspace.camera
    hand.workspace.move_camera(far := replace(fitted, radius=500.0))
    passing = gate(workspace, "fitted_camera")
    hand.workspace.fit()
    assert hand.workspace.camera == far and hand.workspace.progress.startswith("Framing")
    passing.set()
    hand.settle()
    assert hand.workspace.camera == fitted


@pytest.mark.parametrize("held", ["measured", "bounds_of"])
def test_after_stop_nothing_claims_to_be_computing(opened, gate, held):
    hand = opened("two-lines")
    hand.settle()
    passing = gate(computation, held)
    hand.workspace.edit("Grow", drviz.load(LARGE))
    hand.qtbot.waitUntil(lambda: held == "measured" or hand.workspace.results.run is not None, timeout=60_000)
    assert "Computing…" in hand.panel("modulus")
    hand.workspace.stop()
    told = [hand.panel(name) for name in ("distance", "residual", "modulus", "supports")]
    hand.window.tabs.setCurrentIndex(1)
    told.append(hand.panel("bounds"))
    hand.window.tabs.setCurrentIndex(2)
    told.append(hand.window.tabs.theory.toPlainText())
    assert not [text for text in told if "Computing" in text or "Finding" in text] and "Stopped" in told[2]
    passing.set()
    hand.workspace.computation.resume()
    hand.settle()
    assert hand.workspace.results.bounds.complete and not hand.workspace.results.stopped


def test_a_scene_still_being_read_for_the_command_line_arrives_in_the_window(opened, gate):
    hand = opened("two-lines")
    passing = gate(loading, "load")
    reading = Task("lasso", lambda: loading.load(LASSO))
    hand.window.filing.take(reading.title, reading.joined)
    assert hand.workspace.progress.startswith("Opening lasso")
    passing.set()
    hand.settle()
    assert hand.scene.path == LASSO


def test_a_large_scene_is_painted_in_the_background_as_it_would_be_at_once(opened, gate, monkeypatch):
    hand = opened(LARGE)
    hand.settle()
    compose, passing = FrameBuilder.frame, gate(FrameBuilder, "frame")
    before = hand.canvas.frame
    hand.workspace.move_camera(replace(hand.workspace.camera, radius=9.0))
    hand.canvas.repaint()
    assert hand.canvas.frame is before and hand.workspace.busy
    passing.set()
    hand.settle()
    hand.settle()
    assert hand.canvas.frame.view.camera.radius == 9
    slowly = hand.canvas.grab().toImage()
    monkeypatch.setattr(FrameBuilder, "frame", compose)
    monkeypatch.setattr(widget, "is_large", lambda scene: False)
    assert hand.canvas.grab().toImage() == slowly


@pytest.fixture
def edited(opened, tmp_path):
    drviz.save(LARGE, path := tmp_path / "mine.toml")
    hand = opened(path)
    hand.workspace.edit("Steps", replace(hand.scene, steps=7))
    hand.settle()
    hand.qtbot.waitUntil(lambda: any(tmp_path.glob("home/unsaved/[!.]*.json")), timeout=60_000)
    return hand, path


def in_the_box(act):
    def look():
        box = QApplication.activeModalWidget()
        act(box) if isinstance(box, QProgressDialog) else QTimer.singleShot(5, look)

    QTimer.singleShot(0, look)


@pytest.mark.parametrize("stopped", [False, True])
def test_a_slow_save_on_closing_is_finished_or_keeps_the_window(edited, gate, answers, stopped):
    hand, path = edited
    passing = gate(saving, "checked_text")
    in_the_box(lambda box: box.findChild(QPushButton).click() if stopped else passing.set())
    answers.coming = ["Save"]
    assert hand.window.close() is not stopped
    passing.set()
    ended("drviz task")
    assert (drviz.load(path).steps, hand.workspace.document.modified) == (
        (5, True) if stopped else (7, False)
    )


def test_a_file_that_is_being_written_is_waited_for(edited, gate):
    hand, path = edited
    passing = gate(saving, "write_text")

    def escape(box):
        if box.findChild(QPushButton) is not None:  # the text is still being made
            in_the_box(escape)
            return
        in_the_box(lambda box: passing.set())
        box.reject()

    in_the_box(escape)
    assert hand.window.filing.save() and drviz.load(path).steps == 7


def test_an_edit_that_overtakes_a_save_is_kept_as_unsaved(edited, gate):
    hand, path = edited
    passing = gate(saving, "checked_text")
    in_the_box(lambda box: (hand.workspace.edit("Steps", replace(hand.scene, steps=9)), passing.set()))
    assert not hand.window.filing.save()
    assert (drviz.load(path).steps, hand.scene.steps, hand.workspace.document.modified) == (7, 9, True)


def test_a_slow_safety_copy_neither_holds_a_closing_window_nor_outlives_it(edited, gate, answers, tmp_path):
    hand, _ = edited
    passing, copier = gate(saving, "to_text"), hand.window.filing.copier.worker
    hand.workspace.edit("Steps", replace(hand.scene, steps=9))
    hand.qtbot.waitUntil(lambda: copier.busy)
    answers.coming = ["Discard"]
    assert hand.window.close()
    passing.set()
    ended("drviz worker")
    assert not list(tmp_path.glob("home/unsaved/*"))


def test_the_safety_copy_catches_up_with_edits_made_while_it_was_written(edited, gate, tmp_path, monkeypatch):
    hand, _ = edited
    copier, asked = hand.window.filing.copier, []
    update, passing = copier.update, gate(saving, "to_text")
    monkeypatch.setattr(copier, "update", lambda write: (update(write), asked.append(write)))
    for steps in (8, 9):
        hand.workspace.edit("Steps", replace(hand.scene, steps=steps))
        hand.qtbot.waitUntil(lambda steps=steps: len(asked) == steps - 7)
    passing.set()
    hand.qtbot.waitUntil(lambda: not copier.worker.busy, timeout=60_000)
    assert "steps = 9" in next(tmp_path.glob("home/unsaved/[!.]*.json")).read_text()


@pytest.fixture
def sweeping(opened, gate):
    results._cached_results.cache_clear()
    hand = opened("two-lines")
    passing = gate(SweepRequest, "at")
    hand.workspace.edit("Sweep", replace(hand.scene, sweep=Sweep((Range("relaxation", 0.5, 1.5, 3),))))
    hand.choose("sweep")
    hand.qtbot.waitUntil(lambda: hand.window.status.pending.text() == "Sweeping…", timeout=60_000)
    return hand, passing


def test_a_sweep_is_stopped_and_resumed(sweeping):
    hand, passing = sweeping
    status, tabs, panel = hand.window.status, hand.window.tabs, hand.window.tabs.sweep.panel
    status.stop.click()
    passing.set()
    tabs.setCurrentIndex(0)
    assert not status.stop.isVisible()
    tabs.setCurrentWidget(tabs.sweep)
    assert (status.pending.text(), status.stop.text()) == ("Stopped.", "Resume")
    assert "Stopped" in to_unicode(panel.chart.summary[0]) and not hand.workspace.results.stopped
    assert not hand.workspace.sweeps.worker.busy and not panel.swept.complete
    status.stop.click()
    hand.qtbot.waitUntil(lambda: panel.swept.complete and not status.stop.isVisible(), timeout=60_000)


def test_an_edit_starts_a_stopped_sweep_again(sweeping):
    hand, passing = sweeping
    hand.window.status.stop.click()
    passing.set()
    hand.workspace.edit("Steps", replace(hand.scene, steps=7))
    hand.qtbot.waitUntil(lambda: hand.window.tabs.sweep.panel.swept.complete, timeout=60_000)


def test_a_stopped_export_of_a_sweep_writes_nothing(sweeping, monkeypatch, tmp_path):
    hand, passing = sweeping
    monkeypatch.setattr(prompts, "file_to_save", lambda *_: tmp_path / "a.csv")
    hand.choose("export-sweep-table")
    assert hand.window.status.pending.text() == "Exporting the sweep…"
    hand.window.status.stop.click()
    passing.set()
    hand.workspace.sweeps.csv_worker.close()
    assert not (tmp_path / "a.csv").exists()
