"""The launcher in a copy of the project, with pip and the program that it starts replaced by a record."""

import ast
import importlib.util
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

LAUNCHER = Path(__file__).parents[1] / "launch.py"


class Project:
    def __init__(self, root: Path) -> None:
        self.root, self.online = root, True
        self.installs: list[str] = []
        self.started: list[str] = []
        self.variables: dict[str, str] = {}

    def call(self, command: list[str], env: dict[str, str] | None = None, **options: Any) -> int:
        if env is not None:
            return self.execve(command[0], command, env)
        if "install" in command:
            self.installs.append(command[-1])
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
        ["pytest", "-n", "2", "-k", "x"],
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
