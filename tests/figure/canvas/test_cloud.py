"""The cloud's history is shared by the window and an export."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from pictured import drawn, line, staged

from drviz.figure.canvas import cloud as clouds
from drviz.figure.drawing.shapes import Dots


def test_two_threads_that_take_each_step_together_draw_what_one_does(monkeypatch):
    def cloud(results, time=15):
        return next(s.points for s in drawn(results, time) if isinstance(s, Dots) and len(s.points) > 100)

    alone, shared = (staged(line(1, 0), line(3, 4), [5, 12], view={"layers": ["cloud"]}) for _ in range(2))
    expected, together, advance = cloud(alone), threading.Barrier(2, timeout=60), clouds.state_after
    cloud(shared, 0)

    def in_step(*arguments):
        together.wait()
        return advance(*arguments)

    monkeypatch.setattr(clouds, "state_after", in_step)
    with ThreadPoolExecutor(2) as pool:
        for found in pool.map(cloud, [shared, shared]):
            assert np.array_equal(found, expected)
