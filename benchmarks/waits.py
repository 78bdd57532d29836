"""The longest time for which the window cannot answer, while it opens and changes the largest scenes."""

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from driver import shown_window
from problems import LASSO, PLANE_AND_CONE, Table
from PySide6.QtCore import QEventLoop, Qt, QTimer
from timing import heading, row, shown

import drviz
from drviz.gui.shell.window import MainWindow
from drviz.gui.side_table.number_table import NumberTable
from drviz.scene.generating import with_supports
from drviz.scene.model import Scene

_WATCHED = 15.0  # seconds, after which what is still being computed is stopped


def _hull(points: int) -> Table:
    on_sphere = np.random.default_rng(1).normal(size=(points, 3))
    on_sphere /= np.linalg.norm(on_sphere, axis=1)[:, None]
    plane = {"kind": "subspace", "normals": [[0.2, 0, 1]], "point": [0, 0, 0.8]}
    return {"start": [2, -1, 2], "steps": 30, "f": plane, "g": {"kind": "polyhedron", "vertices": on_sphere}}


def _hinge(rows: int) -> Table:
    A = np.random.default_rng(1).normal(size=(rows, 3))
    f = {"kind": "quadratic", "Q": np.eye(3)}
    return {"start": [2, -1, 2], "steps": 30, "f": f, "g": {"kind": "hinge", "A": A, "b": np.ones(rows)}}


SCENES: dict[str, Callable[[], Table | Scene]] = {
    "19,000 vertices": partial(_hull, 19_000),
    "a 20,000-row hinge": partial(_hinge, 20_000),
    "n = 1,000": lambda: replace(with_supports(1000, 600, 250, seed=1), steps=200),
}


def longest_wait(window: MainWindow, act: Callable[[], object]) -> float:
    """From the action until the window's jobs are done."""
    ticks, loop = [time.perf_counter()], QEventLoop()
    timer, acted = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer), []

    def tick() -> None:
        ticks.append(time.perf_counter())
        if (
            acted
            and window.workspace.progress
            and not window.workspace.opening.task
            and ticks[-1] > acted[0] + _WATCHED
        ):
            window.workspace.stop()
        if acted and not window.workspace.busy and ticks[-3:][0] > acted[0]:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, lambda: (act(), acted.append(time.perf_counter())))
    loop.exec()
    timer.stop()
    return float(np.diff(ticks).max())


def _type(window: MainWindow) -> None:
    """Into the first cell of the largest table."""
    table = max(window.editor.findChildren(NumberTable), key=lambda table: len(table.rows))
    table.enter(0, 0, "0.25")


def _waits(path: Path) -> list[float]:
    with shown_window(LASSO) as window:
        workspace = window.workspace
        acts = (
            partial(window.filing.open, path),
            partial(_type, window),
            workspace.fit,
            lambda: workspace.move_camera(workspace.camera.orbited(5, 0)),
            partial(workspace.playback.seek, 12.5),
        )
        return [longest_wait(window, act) for act in acts]


def measure_waits() -> None:
    heading("longest wait of the window", "open", "type a number", "fit", "turn", "go to a step")
    mapped = {**PLANE_AND_CONE, "view": {**PLANE_AND_CONE["view"], "map": "steps"}}
    with tempfile.TemporaryDirectory() as folder:
        for name, make in {"a plane, a cone and a map of steps": lambda: mapped, **SCENES}.items():
            drviz.save(make(), path := Path(folder) / f"{len(name)}.toml")
            row(name, *map(shown, _waits(path)))
