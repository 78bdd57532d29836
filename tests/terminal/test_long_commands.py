"""Progress and Ctrl+C, with the command's work replaced by a call that would take very long."""

import importlib.util
import io
import os
import signal
import subprocess
import sys
import threading

import pytest

from drviz.cli import main
from drviz.solve import iteration
from drviz.terminal import progress


class Listener(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.terminal, self.heard = terminal, threading.Event()

    def isatty(self):
        return self.terminal

    def flush(self):
        self.heard.set()


def test_a_short_command_prints_no_progress(capsys, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 600)
    assert main(["run", "two-lines"]) == 0
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("terminal", [False, True])
def test_long_work_says_what_it_is_doing(monkeypatch, terminal):
    monkeypatch.setattr(progress, "DELAY", 0.05)
    monkeypatch.setattr(sys, "stderr", errors := Listener(terminal))
    line = progress.ProgressLine()
    # The wait is on the stack as code of the solver's.
    exec("with line: heard.wait(60)", {"__name__": iteration.__name__, "line": line, "heard": errors.heard})
    text = errors.getvalue()
    assert text.startswith("\r" * terminal + "drviz: taking the steps (")
    assert text.endswith(" \r" if terminal else " s)\n")


def test_an_export_counts_its_frames(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(sys, "stderr", errors := Listener(False))
    line = progress.ProgressLine()
    line.count_frames(3, 40)
    with line:
        errors.heard.wait(60)
    assert errors.getvalue().startswith("drviz: frame 3 of 40 (")


def test_the_activities_name_real_packages():
    assert all(map(importlib.util.find_spec, progress.ACTIVITIES))


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    ("work", "status"),
    [
        ("while True: pass", 130),
        ("ConvexHull(numpy.random.default_rng(0).normal(size=(400, 12)))", 130),
        ("sum(range(10**15))", -signal.SIGTERM),  # never lets go of the interpreter's lock
    ],
)
def test_ctrl_c_ends_work_that_would_not_end(tmp_path, work, status):
    code = f"""
import numpy, sys
from scipy.spatial import ConvexHull
from drviz import cli
from drviz.render import exporting
def write_table(*_):
    print("working", flush=True)
    {work}
exporting.write_table = write_table
sys.exit(cli.main())
"""
    (old := tmp_path / "a.csv").write_text("old")
    command = [sys.executable, "-c", code, "export", "two-lines", "-o", old]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "working\n"
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(0.5)
            child.send_signal(signal.SIGINT)
            _, errors = child.communicate(timeout=20)
        finally:
            child.kill()
    assert (child.returncode, errors.count("drviz: cancelled"), old.read_text()) == (status, 1, "old")
    assert "Traceback" not in errors
    if status != 130:  # then the next export clears up
        assert main(["export", "two-lines", "-o", str(old)]) == 0
    assert os.listdir(tmp_path) == ["a.csv"]
