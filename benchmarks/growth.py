"""The same jobs at their usual size and at ten times that, and the window over a long session."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import psutil
from driver import drag_frames, paint, play_frames, settle, shown_window
from problems import PLANE_AND_CONE, Table, polytope
from timing import heading, row, shown, side_by_side

import drviz
from drviz.gui.shell.window import MainWindow
from drviz.scene.generating import with_supports
from drviz.scene.model import Scene

_SLOW: Table = {
    **PLANE_AND_CONE,
    "f": {"kind": "subspace", "span": [[1, 0, 0]]},
    "g": {"kind": "subspace", "span": [[1, 0.01, 0]]},
}


def _peak(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _compare(
    name: str, job: str, small: Callable[[], object], large: Callable[[], object], each: int = 1
) -> None:
    times, peaks = side_by_side(small, large, rounds=3), (_peak(small), _peak(large))
    row(
        name,
        shown(times[0] / each),
        shown(times[1] / each),
        f"{times[1] / times[0]:.2g}×",
        f"{peaks[1] / peaks[0]:.2g}×",
        job,
    )


def _frames(name: str, scenes: list[Table | Scene], frames: Callable[[MainWindow], None]) -> None:
    with shown_window(scenes[0]) as small, shown_window(scenes[1]) as large:
        _compare(name, "10×", partial(frames, small), partial(frames, large), each=20)


def _scrub(window: MainWindow) -> None:
    play_frames(window, 20, 1, window.workspace.playback.last / 20)


def _orbit(window: MainWindow) -> None:
    for _ in range(20):
        window.workspace.move_camera(window.workspace.camera.orbited(2, 0))
        paint()
        while window.workspace.drawing.busy:  # a large scene's frame is made in the background
            time.sleep(0.002)
            paint()


def _subspace(n: int) -> Scene:
    return replace(with_supports(n, 3 * n // 5, n // 4, seed=1), steps=200)


def measure_sizes() -> None:
    heading("job", "usual", "ten times", "time", "memory", "input")
    slow = drviz.load(_SLOW)
    _compare(
        "run 10,000 or 100,000 steps",
        "10×",
        *(partial(drviz.run, slow, steps) for steps in (10_000, 100_000)),
    )
    _frames(
        "a frame while scrubbing them", [{**_SLOW, "steps": steps} for steps in (10_000, 100_000)], _scrub
    )
    _compare(
        "load and run 100 or 1,000 facets", "10×", *(partial(drviz.run, polytope(m)) for m in (100, 1000))
    )
    _frames("a frame while orbiting them", [polytope(m) for m in (100, 1000)], _orbit)
    _compare("load and run n = 20 or 200", "100×", *(lambda n=n: drviz.run(_subspace(n)) for n in (20, 200)))
    _frames(
        "a frame while playing them",
        [_subspace(n) for n in (20, 200)],
        lambda window: play_frames(window, 20, 50, 1),
    )


def measure_memory() -> None:
    heading("frames of playing and dragging", "memory of the process")
    with shown_window(PLANE_AND_CONE) as window:
        for done in range(100, 10_001, 100):
            play_frames(window, 50, done / 20, 0.5)
            drag_frames(window, 50)
            settle(window)
            if done in (1000, 5000, 10_000):
                row(f"{done:,}", f"{psutil.Process().memory_info().rss / 1e6:.0f} MB")
