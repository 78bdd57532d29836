"""Keeps the scene's results up to date: at once where that is quick, and otherwise in the background.

Bounds are the constants of the error bound, overlays are the runs that are drawn for comparison, and a pinned
run is one that the user has kept as it was.

The outlook is how the run behaves in the long term. `results.earlier` holds the previous constants, which are
shown until a drag's new ones are found. `processor.claim()` makes background jobs wait for the window.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from drviz.analysis.outlook import bounds_of, outlook
from drviz.analysis.runs.comparison import admm_check, overlays
from drviz.analysis.runs.measured_run import MeasuredRun, record
from drviz.analysis.words.theory import Verdict, verdicts
from drviz.core.budget import watched
from drviz.core.errors import CancelledError
from drviz.figure.canvas.map_layer import COARSE, FINE, MapImage, compute_map, map_key
from drviz.figure.drawing.camera import Viewport
from drviz.figure.scene_results import SceneResults
from drviz.gui.state.preparing import is_large, measured
from drviz.gui.state.thread_sharing import processor
from drviz.gui.state.worker import Worker, pause
from drviz.scene.building import problem_of
from drviz.scene.model import Scene

Value = TypeVar("Value")


def if_quick(seconds: float, compute: Callable[[], Value]) -> Value | None:
    """The result of `compute`, or None if it fails or takes over `seconds` of processor time.

    An error is not lost: the background job that then does the work meets it again.
    """
    # A moment in which the system runs another program should not blank the plots.
    spent, deadline = time.thread_time() + seconds, time.monotonic() + 4 * seconds

    def check() -> None:
        if time.thread_time() > spent or time.monotonic() > deadline:
            raise CancelledError

    try:
        with watched(check):
            return compute()
    except Exception:
        return None


def _run_inputs(scene: Scene) -> tuple[object, ...]:
    """The parts of the scene that the run depends on."""
    return (
        scene.specs,
        scene.constraint,
        scene.step,
        scene.dual,
        scene.algorithm,
        scene.steps,
        scene.start.tobytes(),
    )


def _overlay_inputs(scene: Scene) -> tuple[object, ...]:
    """The parts of the scene that the compared, pinned and ADMM runs also depend on."""
    view = scene.view
    pins = view.pins, view.pinned
    return view.compare, view.compare_relaxation, scene.relaxation, pins, "admm" in scene.view.layers


class Computation(QObject):
    """Computes the run, its error-bound constants, the compared runs and the theorems' verdicts."""

    changed = Signal()
    judged = Signal()  # the theory's verdicts are in

    def __init__(self, scene: Scene, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.results = SceneResults(scene, None)
        self._inputs: tuple[object, object] = (), ()
        self.verdicts: list[Verdict] | None = None
        self._given: tuple[object, MeasuredRun | None] = (), None

    @property
    def stopped(self) -> bool:
        """Whether the background work was stopped, so that missing results are no longer on their way."""
        return self.results.stopped

    def expect(self, scene: Scene, run: MeasuredRun | None) -> None:
        """Supply the run for the next `follow`, so that it is not redone.

        None means it failed or was slow.
        """
        self._given = _run_inputs(scene), run

    def follow(self, scene: Scene, dragging: bool) -> None:
        """Bring the results up to date with the scene, reusing whatever the edit has not changed."""
        processor.claim()
        old, inputs = self.results, (_run_inputs(scene), _overlay_inputs(scene))
        given, self._given = self._given, ((), None)
        if inputs == self._inputs:
            another_map = scene.view.map != old.scene.view.map
            self._update({"scene": scene})
            if self.stopped and another_map:
                self.resume()
            return
        small = not is_large(scene)
        if inputs[0] == given[0]:
            run = given[1]
        elif inputs[0] == self._inputs[0] and old.run:
            run = old.run
        else:
            # A large problem that has been run before has its hulls, factors and fixed points already.
            familiar = small or (old.run is not None and problem_of(scene) is old.problem)
            # Few frames of a drag reach the panels, which ask little of small polyhedra.
            polyhedral = old.problem.of_sets and old.problem.convex and old.problem.piecewise
            measure = record if dragging and small and polyhedral and scene.dimension <= 3 else measured
            run = if_quick(0.07, lambda: measure(scene)) if familiar and scene.dimension <= 200 else None
        self._inputs, problem = inputs, problem_of(scene)
        bounds = old.bounds if problem is old.problem and scene.method == old.scene.method else None
        if run is not None and bounds is None and small and scene.dimension <= 2:
            bounds = if_quick(0.008, lambda: bounds_of(run, quick=True))
        others = if_quick(0.02, lambda: overlays(scene, run)) if run else None
        self.results = SceneResults(
            scene, run, bounds, others or [], earlier=(old.bounds or old.earlier) if dragging else None
        )
        if run is old.run:
            self.results = replace(self.results, outlook=old.outlook)
        self.resume(need_overlays=others is None)
        self.changed.emit()

    def resume(self, need_overlays: bool = True) -> None:
        """Compute in the background whatever the results still lack."""
        if self.stopped:
            self._update({"stopped": False})
        results, self.verdicts = self.results, None

        lagging = results.earlier is not None and results.bounds is None and results.run is not None

        def job() -> Iterator[dict[str, Any]]:
            """Yield each missing result, quick ones first, as a change for `_update`."""
            if lagging:  # constants for each frame of a drag could not be read, and would slow it
                pause(0.15)
            run = results.run or measured(results.scene)
            if results.run is None:
                yield {"run": run}
            if results.bounds is None:
                yield {"bounds": bounds_of(run, quick=True)}
            if need_overlays:
                yield {"overlays": overlays(results.scene, run)}
            if results.shows("admm"):
                yield {"admm": admm_check(results.scene, run)}
            pause(0.12)
            if results.outlook is None:
                yield {"outlook": outlook(run)}
            if results.bounds is None or not results.bounds.complete:
                yield {"bounds": bounds_of(run)}
            yield {"verdicts": list(verdicts(run, bounds_of(run)))}

        self.worker.submit(job, self._update, self._remember if lagging else None)

    def stop(self) -> None:
        """Cancel the background work and mark the results as stopped, on request or after an error."""
        self._update({"stopped": True})
        self.worker.cancel()

    def _update(self, changes: dict[str, Any]) -> None:
        """Put new values into the results, by field name, or store the verdicts; then signal the change."""
        if "verdicts" in changes:
            self.verdicts = changes["verdicts"]
            self.judged.emit()
            return
        self.results = replace(self.results, **changes)
        self.changed.emit()

    def _remember(self, changes: dict[str, Any]) -> None:
        """Keep the constants from an overtaken job, to be shown during a drag until newer ones arrive."""
        if "bounds" in changes and self.results.earlier is not None:
            self.results = replace(self.results, earlier=changes["bounds"])


class MapComputation(QObject):
    """Computes the map of starts, which colours each start in view by a measurement: coarse, then finer."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.image: MapImage | None = None
        self.current = False  # during a drag, the image may be that of a moment ago
        self._key: tuple[object, ...] = ()
        self._kept: tuple[object, ...] = ()  # the key of the image that was there when work was stopped

    def follow(self, results: SceneResults, view: Viewport, dragging: bool) -> MapImage | None:
        """Start on the map for this viewport if need be, and return the best image so far, or None."""
        if results.stopped:  # what there is may stay until the view moves, and resuming starts afresh
            self._kept = self._kept or self._key
            self._key = ()
            self.image = self.image if self._kept == map_key(results, view) else None
            return self.image
        self._kept = ()
        kind = results.scene.view.map
        key = () if kind == "none" or results.run is None else map_key(results, view)
        if key != self._key:
            only_panned = key[:3] == self._key[:3] and results.scene.view.map_surface != "sphere"
            self._key = key
            coarse = (
                if_quick(0.02, lambda: compute_map(results, view, COARSE))
                if key and kind == "ratio"
                else None
            )
            self.current = coarse is not None or (only_panned and self.current)
            self.image = coarse or (self.image if key and (dragging or only_panned) else None)

            def job() -> Iterator[MapImage | None]:
                """Yield ever finer images of the map."""
                if coarse is None:
                    yield compute_map(results, view, COARSE)
                pause(0.08)
                yield from (compute_map(results, view, cell) for cell in (2 * FINE, FINE))

            if key:
                self.worker.submit(
                    job, self._receive, self._receive_late if dragging and coarse is None else None
                )
            else:
                self.worker.cancel()
        return self.image

    def _receive(self, image: MapImage | None) -> None:
        self.image, self.current = image, True
        self.changed.emit()

    def _receive_late(self, image: MapImage | None) -> None:
        """Show an overtaken job's image, if there is no up-to-date one."""
        if not self.current:
            self.image = image
            self.changed.emit()
