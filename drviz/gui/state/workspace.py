"""The state that the widgets share: document, results, time, camera and theme."""

import logging
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from drviz.core.arrays import length
from drviz.core.errors import SceneError
from drviz.figure.canvas.framing import fitted_camera, home_camera
from drviz.figure.drawing.camera import Camera
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.gui.state.computation import Computation, MapComputation
from drviz.gui.state.document import Document
from drviz.gui.state.playback import Playback
from drviz.gui.state.plot_views import PlotViews
from drviz.gui.state.preparing import Prepared, is_large
from drviz.gui.state.sweeping import SweepComputation
from drviz.gui.state.task import Task
from drviz.gui.state.waiting import BackgroundTask
from drviz.gui.state.worker import Worker
from drviz.scene.model import Scene

log = logging.getLogger("drviz")


class Workspace(QObject):
    """The open scene with its results, timeline, camera and theme. Widgets hold it as `workspace`."""

    changed = Signal()  # the scene's results or the theme
    redraw = Signal()  # only the canvas is affected
    selection_changed = Signal()
    hinted = Signal(str)  # rich text for the status bar
    warned = Signal(str)  # plain text for the banner

    def __init__(self, scene: Scene, theme: Theme, parent: QObject) -> None:
        super().__init__(parent)
        self.theme = theme
        self.document, self.playback = Document(scene, self), Playback(self)
        self.computation, self.maps = Computation(scene, self), MapComputation(self)
        self.sweeps, self.plot_views = SweepComputation(self), PlotViews(self)
        self.selected = 0  # the index of the set or function that the tools draw
        self.dragged = False  # whether the change being signalled comes from a drag on the canvas
        self.lit_row: tuple[int, str, int] | None = None
        self.step_range: tuple[int, int] | None = None  # the steps that a presented lesson stop shows
        self.opening, self.framing = BackgroundTask(self), BackgroundTask(self)
        self.drawing = Worker(self)  # renders a large scene's frames
        self.drawing.failed.connect(self.report)
        self.camera = self._any_camera()
        self._prepared: Prepared | None = None
        self._framed_for: object = None
        self._camera_moved = False
        self.document.opened.connect(self._opened)
        self.document.changed.connect(self._edited)
        self.computation.changed.connect(self._computed)
        self.maps.changed.connect(self.redraw)
        self.computation.worker.failed.connect(self._job_failed)
        self.maps.worker.failed.connect(self.report)
        self.sweeps.worker.failed.connect(self.report)
        self.sweeps.csv_worker.failed.connect(self.report)
        self._opened()
        self._edited()

    @property
    def scene(self) -> Scene:
        return self.document.scene

    @property
    def results(self) -> SceneResults:
        return self.computation.results

    @property
    def workers(self) -> tuple[Worker, ...]:
        """The workers that the Stop button cancels."""
        return self.computation.worker, self.maps.worker, self.sweeps.worker, self.sweeps.csv_worker

    @property
    def busy(self) -> bool:
        """Whether the scene's own picture and panels are still to come."""
        return bool(self.opening.task or self.framing.task) or self._computing or self.drawing.busy

    @property
    def stopped(self) -> bool:
        """Whether the user, or an error, has stopped the run's computation or the sweep."""
        return self.computation.stopped or self.sweeps.stopped

    @property
    def _computing(self) -> bool:
        return self.computation.worker.busy or self.maps.worker.busy

    @property
    def progress(self) -> str:
        """A line on the opening, framing, computing or sweeping in progress, or "". Drawing is not named."""
        if task := self.opening.task or self.framing.task:
            return task.progress
        if self.sweeps.csv_worker.busy:
            return "Exporting the sweep…"
        return "Computing…" if self._computing else "Sweeping…" * self.sweeps.worker.busy

    def stop(self) -> None:
        """Stop what `progress` names."""
        if self.opening.task or self.framing.task:
            (self.opening if self.opening.task else self.framing).stop()
        elif self.sweeps.csv_worker.busy:
            self.sweeps.csv_worker.cancel()
        else:
            if self._computing:
                self.maps.worker.cancel()
                self.computation.stop()
            self.sweeps.stop()

    def resume(self) -> None:
        if self.computation.stopped:
            self.computation.resume()
        self.sweeps.resume()

    def open(self, ready: Prepared, unsaved: bool = False) -> None:
        """Show a scene whose run and camera were prepared. With `unsaved`, it counts as modified."""
        self._prepared = ready
        self.computation.expect(ready.scene, ready.run)
        try:
            self.document.open(ready.scene, unsaved)
        finally:
            self._prepared = None

    def close(self) -> None:
        """Stop the playback and all background work."""
        self.playback.pause()
        self.opening.stop()
        self.framing.stop()
        for worker in (*self.workers, self.drawing):
            worker.close()

    def edit(self, text: str, scene: Scene) -> bool:
        """Commit an edit named `text`, or say in the banner why it cannot be made.

        Returns whether it was made.
        """
        try:
            self.document.commit(text, scene)
        except SceneError as error:
            self.warned.emit(f"{text} is not possible: {error}")
            return False
        return True

    def report(self, error: BaseException) -> None:
        """Show an error in the banner, and log it if it is unexpected."""
        if isinstance(error, SceneError | ArithmeticError):
            self.warned.emit(f"This cannot be computed: {error}")
        elif isinstance(error, MemoryError):
            self.warned.emit("There is not enough memory for this. Try fewer rows, points or steps.")
        else:
            log.error("unexpected error", exc_info=error)
            self.warned.emit(
                f"Something went wrong ({type(error).__name__}: {error}). "
                "Your drawing is safe; Help ▸ Show Log has details."
            )

    def select(self, side: int) -> None:
        """Make the set or function at this index the one that the tools draw."""
        self.selected = side
        self.selection_changed.emit()
        self.redraw.emit()

    def light_row(self, row: tuple[int, str, int] | None) -> None:
        """Highlight a table's row on the canvas, given as (term index, key, row index). None clears it."""
        self.lit_row = row
        self.redraw.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.changed.emit()

    def move_camera(self, camera: Camera) -> None:
        """Go to this camera as the user's own move, and drop any framing under way."""
        self.framing.stop()
        self.camera, self._camera_moved = camera, True
        self.redraw.emit()

    def look_from(self, azimuth: float, elevation: float) -> None:
        self.move_camera(replace(self.camera, azimuth=azimuth, elevation=elevation))

    def fit(self) -> None:
        """Move the camera to fit the scene, keeping its direction."""
        self.document.set_view(follow=False)
        self._frame(self._fitted, moved=True)

    def reframe(self) -> None:
        """Go to the scene's own camera."""
        self._framed_for = None
        self._computed()

    def set_step_range(self, first: int, last: int) -> None:
        """Confine the timeline to these steps, as a slide of a lesson does."""
        self.step_range = first, last
        self._computed()

    def framed_scene(self) -> Scene:
        """The committed scene with the current camera in its view, unless that is still the scene's own."""
        scene, camera = self.document.committed, self.camera
        if not self._camera_moved and (is_large(scene) or camera == home_camera(self.results)):
            return scene
        return scene.with_view(
            center=camera.center, radius=camera.radius, azimuth=camera.azimuth, elevation=camera.elevation
        )

    def _fitted(self, results: SceneResults) -> Camera:
        """A camera that fits the scene from the current direction."""
        return fitted_camera(results, self.camera.azimuth, self.camera.elevation)

    def _any_camera(self) -> Camera:
        """A rough camera of the right dimension, for use until the proper one is found."""
        start, view = self.results.lens(self.scene.start), self.scene.view
        return Camera((0.0,) * len(start), 1.5 * length(start) or 5.0, view.azimuth, view.elevation)

    def _frame(self, find: Callable[[SceneResults], Camera], moved: bool) -> None:
        """Go to the camera that `find` returns. `moved` says whether that counts as the user's own move."""
        results = self.results

        def take(camera: Camera) -> None:
            self.camera, self._camera_moved = camera, moved
            self.redraw.emit()

        self.framing.stop()
        if len(self.camera.center) != len(results.lens.matrix):
            self.camera = self._any_camera()
        if is_large(results.scene):
            self.framing.start(Task("Framing", lambda: find(results)), lambda task: take(task.result()))
        else:
            take(find(results))

    def _opened(self) -> None:
        """Reset the framing, the plots' zoom, the time and the selection for a newly opened scene."""
        self._framed_for, self.lit_row = None, None
        self.plot_views.clear()
        self.playback.seek(0)
        self.select(0)

    def _edited(self) -> None:
        """Keep the selection within the changed scene, and start computing its results."""
        if self.selected >= len(self.scene.specs):
            self.lit_row = None
            self.select(len(self.scene.specs) - 1)
        self.computation.follow(self.scene, self.document.previewing)

    def _job_failed(self, error: Exception) -> None:
        self.computation.stop()
        self.report(error)

    def _computed(self) -> None:
        """Bring the camera and the timeline's range up to date with the scene's results."""
        results, run = self.results, self.results.run
        # The camera stays put under edits, unless the space on the canvas is a different one.
        space = (
            results.scene.dimension
            if results.drawable
            else (results.lens.matrix.shape, results.lens.matrix.tobytes())
        )
        if space != self._framed_for:
            projected = self._framed_for is not None and not results.drawable
            self._framed_for, self._camera_moved = (space if run or projected else None), False
            if self._prepared is not None and self._prepared.run is run:
                self.framing.stop()
                self.camera = self._prepared.camera
            else:
                self._frame(self._fitted if projected else home_camera, moved=False)
        first, last = self.step_range or (0, results.scene.steps)
        rest = run.last_useful_step if run and not self._others_keep_moving() else last
        if (
            self.step_range and last == rest + 1
        ):  # a stop may ask for the step that shows the limit's projection
            rest = last
        self.playback.set_range(first, last, rest, results.phases)
        self.changed.emit()

    def _others_keep_moving(self) -> bool:
        """Whether something else on the canvas goes on moving after the run has ended."""
        return bool(self.results.overlays or self.results.shows("cloud") or self.results.shows("mesh"))
