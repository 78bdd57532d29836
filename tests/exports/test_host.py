"""drviz inside someone's program. Each test is such a program, since a process starts Qt only once."""

import os
import subprocess
import sys

import pytest

PRELUDE = """
import gc, os, signal, sys, threading, drviz
def refusal(call, *arguments):
    try:
        call("two-lines", *arguments)
    except drviz.SceneError as error:
        print(error)
def on_a_thread(*call):
    thread = threading.Thread(target=refusal, args=call)
    thread.start()
    thread.join()
def show(leave=lambda window: window.close()):
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication, QMainWindow
    def leave_once_ready():
        for window in QApplication.topLevelWidgets():
            if isinstance(window, QMainWindow) and not window.workspace.busy:
                timer.stop()
                leave(window)
    timer = QTimer(interval=1100, timeout=leave_once_ready)
    timer.start()
    drviz.show("two-lines")
"""
APPLICATION = "from PySide6.QtWidgets import QApplication\napplication = QApplication([])\n"


@pytest.fixture
def program(tmp_path):
    def run(code, **variables):
        done = subprocess.run(
            [sys.executable, "-c", PRELUDE + code],
            cwd=tmp_path,
            env={**os.environ, "XDG_DATA_HOME": str(tmp_path), **variables},
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
        assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
        return done.stdout

    return run


def test_a_window_after_an_export_on_another_thread_is_refused(program, tmp_path):
    told = program("on_a_thread(drviz.export, 'a.png')\nrefusal(drviz.show)")
    assert "first used on another thread" in told and (tmp_path / "a.png").exists()


def test_the_remedy_for_that_works(program):
    told = program(APPLICATION + "on_a_thread(drviz.export, 'a.png')\non_a_thread(drviz.show)\nshow()")
    assert told == "The window must be opened from the main thread.\n"


@pytest.mark.parametrize(
    ("module", "kind", "refusals"), [("QtCore", "QCoreApplication", 2), ("QtGui", "QGuiApplication", 1)]
)
def test_an_application_without_widgets(program, tmp_path, module, kind, refusals):
    told = program(
        f"from PySide6.{module} import {kind}\napplication = {kind}([])\n"
        "refusal(drviz.export, 'a.png')\nrefusal(drviz.show)"
    )
    assert told.count(f"made a {kind}") == refusals
    assert (tmp_path / "a.png").exists() == (refusals == 1)


def test_the_program_gets_its_settings_back(program):
    code = """
from PySide6.QtGui import QColor, QPalette
application.setStyle("Windows")
application.setPalette(QPalette(QColor("#803010")))
application.setStyleSheet("QLabel { color: red }")
gc.disable()
gc.freeze()
sys.setswitchinterval(0.02)
signal.signal(signal.SIGINT, print)
def settings():
    looks = application.styleSheet(), application.palette().window().color().name()
    return looks, gc.isenabled(), sys.getswitchinterval(), sys.excepthook, signal.getsignal(signal.SIGINT)
before, frozen = settings(), gc.get_freeze_count()
show()
assert settings() == before, (settings(), before)
assert frozen / 2 < gc.get_freeze_count() <= frozen
application.setStyleSheet("")
print(application.style().name())
"""
    assert program(APPLICATION + code) == "windows\n"


def test_a_window_opens_after_pyqt_was_imported(program, tmp_path):
    (tmp_path / "PyQt6.py").touch()
    assert program(f"import PyQt6\n{APPLICATION}show()\nprint('closed')") == "closed\n"


def test_a_pyqt_whose_libraries_shut_pyside_out(program):
    code = "sys.modules.update({'PyQt6.QtCore': sys, 'PySide6.QtCore': None})\nrefusal(drviz.export, 'a.png')"
    assert "has loaded PyQt6" in program(code)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_closes_the_window_without_waiting_for_a_stuck_job(program):
    code = """
def interrupt(window):
    began = threading.Event()
    window.workspace.computation.worker.submit(lambda: [began.set(), threading.Event().wait()], print)
    began.wait()
    os.kill(os.getpid(), signal.SIGINT)
show(interrupt)
print("closed")
"""
    assert program(APPLICATION + code) == "closed\n"


@pytest.mark.skipif(sys.platform != "linux", reason="hides the fonts from fontconfig")
def test_an_export_with_no_font_warns(program, tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    code = "from drviz.cli import main\nsys.stderr = sys.stdout\n"
    code += "print(main(['export', 'two-lines', '-o', 'a.png']))"
    told = program(code, FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert "drviz: warning: No font" in told and told.endswith("\n0\n")
    assert "warning" not in program(code)
