"""The launcher in a copy of the project, with pip and the program that it starts replaced by a record."""

import ast
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

import pytest
from packaging.requirements import Requirement

LAUNCHER = Path(__file__).parents[1] / "launch.py"


class Project:
    def __init__(self, root: Path) -> None:
        self.root, self.online = root, True
        self.log, self.options = "", []
        self.installs: list[str] = []
        self.started: list[str] = []
        self.variables: dict[str, str] = {}

    def call(self, command: list[str], env: dict[str, str] | None = None, **options: Any) -> int:
        if env is not None:
            return self.execve(command[0], command, env)
        if "install" in command:
            self.installs.append(command[-1])
            self.options = command
            Path(command[command.index("--log") + 1]).write_text(self.log)
            return 0 if self.online else 1
        return 0 if Path(command[0]).exists() else 1

    def execve(self, program: object, command: list[str], variables: dict[str, str]) -> int:
        self.started, self.variables = command[2:], variables
        raise SystemExit(0)

    def launch(self, *arguments: str) -> object:
        try:
            return runpy.run_path(str(self.root / "launch.py"))["main"](list(arguments))
        except SystemExit as stop:
            return stop.code


@pytest.fixture
def project(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Project:
    shutil.copy(LAUNCHER, tmp_path)
    (tmp_path / "pyproject.toml").write_text("one")
    project = Project(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "call", project.call)
    monkeypatch.setattr("os.execve", project.execve)
    return project


def test_installs_only_when_something_changed(project: Project, capsys: pytest.CaptureFixture[str]) -> None:
    assert project.launch() == project.launch("run", "a b.toml") == 0
    assert (project.installs, project.started) == (["."], ["drviz", "run", "a b.toml"])
    project.launch("test", "-k", "x")
    assert (project.started, project.variables["QT_QPA_PLATFORM"]) == (
        ["pytest", "-n", "2", "--dist", "worksteal", "-k", "x"],
        "offscreen",
    )
    project.launch()
    project.launch("test")
    assert project.installs == [".", ".[test]"]
    (project.root / "pyproject.toml").write_text("two")
    project.launch()
    assert project.installs == [".", ".[test]", "."]
    assert capsys.readouterr().out == ""


def test_recovers_from_a_failed_install(project: Project, capsys: pytest.CaptureFixture[str]) -> None:
    project.online = False
    assert (project.launch(), project.started) == (1, [])
    assert "install failed" in capsys.readouterr().err
    leftover = project.root / ".venv" / "half-a-package"
    leftover.touch()
    project.online = True
    assert (project.launch(), project.started, leftover.exists()) == (0, ["drviz"], False)


def test_recovers_from_an_environment_without_its_python(project: Project) -> None:
    project.launch()
    for python in list(project.root.glob(".venv/*/python*")):
        if not python.is_dir():
            python.unlink()
    assert (project.launch(), project.installs) == (0, [".", "."])


def test_an_old_python(
    project: Project, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    ast.parse(LAUNCHER.read_text(), feature_version=(3, 6))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 9, 0))
        assert project.launch() == 1
    assert "needs Python 3.11" in capsys.readouterr().err


def test_no_venv(
    project: Project, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert project.launch() == 1
    assert "apt install python3." in capsys.readouterr().err


def test_nothing_is_compiled(project: Project) -> None:
    project.launch()
    assert "--only-binary=:all:" in project.options


NO_MATCH = "ERROR: No matching distribution found for PySide6-Essentials!=6.12.0,>=6.11.3"


@pytest.mark.parametrize(
    ("log", "told"),
    [
        (NO_MATCH, "no wheel of PySide6-Essentials for Python 3."),
        (
            f"Could not fetch URL https://index.test/av/: connection error: … - skipping\n{NO_MATCH}",
            "be reached",
        ),
        (
            f"SSLError(1, '[SSL: CERTIFICATE_VERIFY_FAILED] certificate verify failed')\n{NO_MATCH}",
            "not trusted",
        ),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("this system does not have Windows Long Path support enabled", "too long for Windows"),
        ("something new", "pip.log"),
    ],
)
def test_a_failed_install_names_its_cause(project: Project, capsys, log: str, told: str) -> None:
    project.online, project.log = False, log
    assert project.launch() == 1
    assert told in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_on_windows_is_left_to_drviz(tmp_path: Path) -> None:
    """The launcher takes the route of Windows, and waits for a program that takes its time to save."""
    (tmp_path / "slow.py").write_text(
        "import os, signal, sys, time\nos.kill(os.getppid(), signal.SIGINT)\ntime.sleep(0.6)\nsys.exit(7)"
    )
    code = f"""
import pathlib, sys
sys.path.insert(0, {str(LAUNCHER.parent)!r})
import launch
launch.WINDOWS, launch.PYTHON = True, pathlib.Path(sys.executable)
sys.exit(launch.hand_over(["slow"], {{}}))
"""
    assert subprocess.run([sys.executable, "-Bc", code], cwd=tmp_path, check=False).returncode == 7


@pytest.mark.parametrize(
    ("python", "system", "machine", "wanted"),
    [
        ("3.11", "linux", "aarch64", True),
        ("3.14", "darwin", "arm64", True),
        ("3.14", "win32", "AMD64", True),
        ("3.12", "win32", "ARM64", False),
        ("3.15", "linux", "x86_64", False),
    ],
)
def test_daqp_is_asked_for_only_where_it_has_wheels(
    python: str, system: str, machine: str, wanted: bool
) -> None:
    listed = tomllib.loads(LAUNCHER.with_name("pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    (marker,) = (each.marker for each in map(Requirement, listed) if each.name == "daqp")
    assert (
        marker.evaluate({"python_version": python, "sys_platform": system, "platform_machine": machine})
        == wanted
    )
