"""Slow work is stood in for by a gate, which holds a function until the test lets it pass."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

import drviz
from drviz import resources
from drviz.figure.canvas.frame import Composer
from drviz.scene.reading import loading
from drviz.ui.canvas import widget
from drviz.ui.state import computation, preparing, workspace
from drviz.ui.state.task import Task

LASSO = resources.SCENES / "lasso.toml"
_POINTS = np.vstack([[[-2, -1], [2, -1], [0, 3]], np.random.default_rng(0).uniform(-0.5, 0.5, (600, 2))])
LARGE = {
    "start": [3, 4],
    "steps": 5,
    "f": {"kind": "subspace", "span": [[1, 0]]},
    "g": {"kind": "polyhedron", "vertices": _POINTS},
}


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
    for thread in threading.enumerate():
        if thread.name == "drviz task":
            thread.join()


def test_a_quick_scene_is_open_and_run_at_once(opened):
    hand = opened("two-lines")
    shown = []
    hand.space.opening.progressed.connect(lambda: shown.append(hand.space.progress))
    hand.window.filing.open(LASSO)
    assert hand.scene.path == LASSO and hand.space.stage.run is not None and not shown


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
    task = hand.space.opening.task
    hand.window.filing.show(other) if overtaken else hand.window.status.stop.click()
    passing.set()
    assert task.wait(60)
    hand.settle()
    assert hand.scene is other and not hand.space.computation.stopped


def test_work_done_during_an_opening_is_asked_about(opened, gate, answers):
    hand = opened("two-lines")
    passing = gate(loading, "load")
    hand.window.filing.open(LASSO)
    hand.space.edit("Steps", replace(hand.scene, steps=7))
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
    passing = gate(preparing, "rehearse")

    def answer():
        box = QApplication.activeModalWidget()
        assert isinstance(box, QProgressDialog) and box.labelText().startswith("Grow")
        box.findChild(QPushButton).click() if stopped else passing.set()

    QTimer.singleShot(0, answer)
    assert hand.space.edit("Grow", after) is not stopped
    assert (hand.scene.g is before.g, hand.space.document.modified) == (stopped, not stopped)


def test_a_large_scene_is_framed_in_the_background(opened, gate):
    hand = opened(LARGE)
    hand.settle()
    fitted = hand.space.camera
    hand.space.move_camera(far := replace(fitted, radius=500.0))
    passing = gate(workspace, "fitted_camera")
    hand.space.fit()
    assert hand.space.camera == far and hand.space.progress.startswith("Framing")
    passing.set()
    hand.settle()
    assert hand.space.camera == fitted


@pytest.mark.parametrize("held", ["measured", "bounds_of"])
def test_after_stop_nothing_claims_to_be_computing(opened, gate, held):
    hand = opened("two-lines")
    hand.settle()
    passing = gate(computation, held)
    hand.space.edit("Grow", drviz.load(LARGE))
    hand.qtbot.waitUntil(lambda: held == "measured" or hand.space.stage.run is not None, timeout=60_000)
    assert "Computing…" in hand.panel("modulus")
    hand.space.stop()
    told = [hand.panel(name) for name in ("distance", "residual", "modulus", "supports")]
    hand.window.tabs.setCurrentIndex(1)
    told.append(hand.panel("bounds"))
    hand.window.tabs.setCurrentIndex(2)
    told.append(hand.window.tabs.theory.toPlainText())
    assert not [text for text in told if "Computing" in text or "Finding" in text] and "Stopped" in told[2]
    passing.set()
    hand.space.computation.resume()
    hand.settle()
    assert hand.space.stage.bounds.complete and not hand.space.stage.stopped


def test_a_scene_still_being_read_for_the_command_line_arrives_in_the_window(opened, gate):
    hand = opened("two-lines")
    passing = gate(loading, "load")
    reading = Task("lasso", lambda: loading.load(LASSO))
    hand.window.filing.take(reading.title, reading.joined)
    assert hand.space.progress.startswith("Opening lasso")
    passing.set()
    hand.settle()
    assert hand.scene.path == LASSO


def test_a_large_scene_is_painted_in_the_background_as_it_would_be_at_once(opened, gate, monkeypatch):
    hand = opened(LARGE)
    hand.settle()
    compose, passing = Composer.frame, gate(Composer, "frame")
    before = hand.canvas.frame
    hand.space.move_camera(replace(hand.space.camera, radius=9.0))
    hand.canvas.repaint()
    assert hand.canvas.frame is before and hand.space.busy
    passing.set()
    hand.settle()
    hand.settle()
    assert hand.canvas.frame.view.camera.radius == 9
    slowly = hand.canvas.grab().toImage()
    monkeypatch.setattr(Composer, "frame", compose)
    monkeypatch.setattr(widget, "is_large", lambda scene: False)
    assert hand.canvas.grab().toImage() == slowly
