"""Progress and signals, with the command's work replaced by a call that would take very long."""

import importlib.util
import io
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from drviz.cli import main, terminal_output
from drviz.methods import iteration


class Listener(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.terminal, self.heard = terminal, threading.Event()

    def isatty(self):
        return self.terminal

    def flush(self):
        self.heard.set()


def test_a_short_command_prints_no_progress(capsys, monkeypatch):
    monkeypatch.setattr(terminal_output, "DELAY", 600)
    assert main(["run", "two-lines"]) == 0
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("terminal", [False, True])
def test_long_work_says_what_it_is_doing(monkeypatch, terminal):
    monkeypatch.setattr(terminal_output, "DELAY", 0.05)
    monkeypatch.setattr(sys, "stderr", errors := Listener(terminal))
    line = terminal_output.ProgressLine()
    # The wait is on the stack as code of the solver's.
    exec("with line: heard.wait(60)", {"__name__": iteration.__name__, "line": line, "heard": errors.heard})
    text = errors.getvalue()
    assert text.startswith("\r" * terminal + "drviz: taking the steps (")
    assert text.endswith(" \r" if terminal else " s)\n")


def test_an_export_counts_its_frames(monkeypatch):
    monkeypatch.setattr(terminal_output, "DELAY", 0)
    monkeypatch.setattr(sys, "stderr", errors := Listener(False))
    line = terminal_output.ProgressLine()
    line.count_frames(3, 40)
    with line:
        errors.heard.wait(60)
    assert errors.getvalue().startswith("drviz: frame 3 of 40 (")


def test_the_activities_name_real_packages():
    assert all(map(importlib.util.find_spec, terminal_output.ACTIVITIES))


posix = pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")


@contextmanager
def started(code, *words):
    """In a group of its own, so that whatever a failing test leaves running can be ended."""
    command, pipe = [sys.executable, "-c", code, *words], subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, start_new_session=True) as child:
        try:
            yield child
        finally:
            with suppress(OSError):
                os.killpg(child.pid, signal.SIGKILL)


@pytest.mark.sample(2)
@posix
@pytest.mark.parametrize(
    ("name", "work", "status"),
    [
        ("SIGINT", "while True: pass", 130),
        ("SIGTERM", "while True: pass", 143),
        ("SIGHUP", "ConvexHull(numpy.random.default_rng(0).normal(size=(400, 12)))", 129),
        ("SIGINT", "sum(range(10**15))", -9),  # never lets go of the interpreter's lock
        ("SIGINT", "failing_import()", 130),
        ("SIGKILL", "while True: pass", -9),
    ],
)
def test_a_signal_ends_an_export_and_leaves_only_the_old_file(tmp_path, name, work, status):
    code = f"""
import numpy, sys, time
from scipy.spatial import ConvexHull
from drviz import cli
from drviz.exports import exporting
def failing_import():
    try:
        time.sleep(60)
    except KeyboardInterrupt:
        raise ImportError("initialization failed")
def write_table(*_):
    print("working", flush=True)
    {work}
exporting.write_table = write_table
sys.exit(cli.main())
"""
    (old := tmp_path / "a.csv").write_text("old")
    with started(code, "export", "two-lines", "-o", old) as child:
        assert child.stdout.readline() == "working\n"
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(0.3)
        assert len(os.listdir(tmp_path)) == 2
        child.send_signal(getattr(signal, name))
        _, errors = child.communicate(timeout=20)
    assert (child.returncode, errors.count("drviz: cancelled")) == (status, int(name != "SIGKILL"))
    assert "Traceback" not in errors
    assert (os.listdir(tmp_path), old.read_text()) == (["a.csv"], "old")


@pytest.mark.sample(1)
@posix
@pytest.mark.parametrize(
    ("name", "send", "status"), [("SIGTERM", "kill", 143), ("SIGKILL", "kill", -9), ("SIGHUP", "killpg", 129)]
)
def test_a_sweeps_workers_end_with_it(name, send, status):
    """The workers share the command's output, so that closes only when the last of them has ended."""
    code = """
import joblib, os, sys, time
from drviz import cli
from drviz.analysis.sweeps import parallel
def answer(*_):
    os.write(1, b"working\\n")
    time.sleep(600)
parallel.WORTH, parallel._compute_point, joblib.cpu_count = 0, answer, lambda: 2
sys.exit(cli.main())
"""
    with started(code, "sweep", "turning-lines", "--vary", "theta=10:80:9", "--show", "rate") as child:
        assert child.stdout.readline() == "working\n"
        getattr(os, send)(child.pid, getattr(signal, name))
        _, errors = child.communicate(timeout=20)
    assert child.returncode == status and "Traceback" not in errors


@posix
@pytest.mark.parametrize(
    ("entry", "module", "status"),
    [
        ("from drviz.cli import main; main()", "numpy", 130),
        ("runpy.run_module('drviz', run_name='__main__')", "numpy", 130),
        (
            f"runpy.run_path({str(Path(__file__).parents[2] / 'launch.py')!r}, run_name='__main__')",
            "hashlib",
            -2,
        ),
    ],
    ids=["drviz", "python -m drviz", "launch.py"],
)
def test_ctrl_c_during_the_imports_prints_no_traceback(entry, module, status):
    code = f"""
import os, runpy, signal, sys
class Finder:
    def find_spec(name, *_):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)
            os._exit(1)
sys.meta_path.insert(0, Finder)
sys.modules.pop({module!r}, None)
{entry}
"""
    with started(code, "--version") as child:
        _, errors = child.communicate(timeout=60)
    assert child.returncode == status and errors.strip() in ("", "drviz: cancelled")


def test_a_program_that_imports_drviz_gets_every_name_and_keeps_its_signals():
    code = """
import signal
before = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
import drviz, drviz.cli
assert set(drviz.__all__) <= set(dir(drviz)) and not hasattr(drviz, "nothing")
from drviz import *
assert isinstance(run("two-lines"), Run) and drviz.cli.main(["run", "two-lines"]) == 0
assert before == [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
"""
    assert subprocess.run([sys.executable, "-c", code], stdout=subprocess.DEVNULL).returncode == 0
