import gc
import threading

import pytest
from driving import Hand
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

import drviz
from drviz.gui.shell.window import MainWindow
from drviz.gui.state.storage import Storage
from drviz.gui.state.task import Task
from drviz.gui.widgets import prompts


class Answers:
    """Stands in for the modal questions: it records each one, and fails on any that was not expected."""

    def __init__(self):
        self.asked, self.coming = [], []

    def __call__(self, parent, text, *choices):
        self.asked.append(text)
        answer = self.coming.pop(0) if choices else "OK"
        assert not choices or answer in choices
        return answer


@pytest.fixture
def answers(monkeypatch):
    monkeypatch.setattr(prompts, "ask", stand_in := Answers())
    return stand_in


@pytest.fixture
def opened(qtbot, tmp_path, answers, caplog, monkeypatch):
    """Opens windows. Afterwards none may have logged an error or left a thread behind."""
    monkeypatch.setattr(Task, "patience", 60)  # so that a busy machine does not change the order of events
    windows, threads = [], set(threading.enumerate())

    def open_window(source):
        window = MainWindow(drviz.load(source), Storage(tmp_path / "home"))
        windows.append(window)
        window.resize(1366, 768)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return Hand(window, qtbot)

    yield open_window
    for window in windows:
        answers.coming = ["Discard"] * 2
        assert window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert set(threading.enumerate()) <= threads
    assert gc.isenabled()
    logged = [record for record in caplog.get_records("call") if "on purpose" not in str(record.exc_info)]
    assert not logged, logged[0].exc_text or logged[0].exc_info
