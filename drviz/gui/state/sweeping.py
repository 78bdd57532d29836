"""Computes the scene's parameter sweep in the background, coarse to fine, while a plot shows it."""

import time
from collections.abc import Iterator

from PySide6.QtCore import QObject, Signal

from drviz.analysis.sweeps.results import Results, SweepSnapshot, results_of
from drviz.gui.state.worker import Worker, pause
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.scene.sweep import Sweep

_EVERY = 0.15  # seconds between pictures


class SweepComputation(QObject):
    """Runs the sweep's points on a worker thread. `swept` holds those that are done so far."""

    changed = Signal()
    switched = Signal()  # another sweep is shown, or none

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.csv_worker = Worker(self, polite=False)  # finishes a sweep for a file
        self.swept: SweepSnapshot | None = None
        self.earlier: SweepSnapshot | None = None  # from before an edit, to be shown in grey meanwhile
        self._results: Results | None = None
        self._halted: Results | None = None

    @property
    def stopped(self) -> bool:
        """Whether the sweep that is shown waits for `resume`, or for an edit."""
        return self._results is not None and self._results is self._halted

    def follow(self, scene: Scene, sweep: Sweep) -> SweepSnapshot:
        """Start on the sweep if need be, and return its points so far.

        Raises a SceneError if the sweep varies a name that the scene lacks.
        """
        self._open = scene
        results = results_of(scene, sweep)
        if results is self._results and self.swept is not None and self.swept.sweep == sweep:
            return self.swept
        last = self.swept if self.swept is not None and self.swept.done else self.earlier
        self.earlier = last if last is not None and last.sweep == sweep else None
        self._results, self.swept = results, results.so_far(sweep)
        if self.swept.complete or not self.stopped:
            self._halted = None
        if self.swept.complete or self.stopped:
            self.worker.cancel()
        else:
            self._fill(results, scene, sweep)
        self.switched.emit()
        return self.swept

    def stop(self) -> None:
        """Stop computing until `resume` or an edit. The points that are done stay."""
        if self.worker.busy:
            self._halted = self._results
            self.worker.cancel()
            self.changed.emit()

    def resume(self) -> None:
        """Go on with a sweep that was stopped."""
        if self.stopped and self._results is not None and self.swept is not None:
            self._halted = None
            self._fill(self._results, self._open, self.swept.sweep)
            self.changed.emit()

    def _fill(self, results: Results, scene: Scene, sweep: Sweep) -> None:
        """Compute the points that `results` lacks on the worker, and show them as they come."""

        def job() -> Iterator[SweepSnapshot]:
            pause(0.15)  # a drag would start it again at each frame
            due = 0.0
            for _ in results.filling(scene, sweep):
                problem_of(self._open)  # so that the points do not push it out of the cache
                if time.monotonic() > due:
                    due = time.monotonic() + _EVERY * (1 + len(results.points) / 1000)
                    if not (swept := results.so_far(sweep)).complete:  # the whole is given once, below
                        yield swept
            yield results.so_far(sweep)

        self.worker.submit(job, self._receive)

    def rest(self) -> None:
        """Stop computing, because no plot shows the sweep. The points that are done are kept."""
        self._results = None
        self.worker.cancel()
        self.switched.emit()

    def _receive(self, swept: SweepSnapshot) -> None:
        self.swept = swept
        self.changed.emit()
