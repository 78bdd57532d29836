"""Two ways to wait for a task while the window goes on painting: in the background, or behind a dialog."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QLabel, QProgressDialog

from drviz.core.errors import SceneError
from drviz.gui.state.task import Task
from drviz.gui.state.thread_sharing import YieldToWindow

Value = TypeVar("Value")

_POLL = 40  # milliseconds
_boxes: list[QProgressDialog] = []  # the progress dialogs that are open


class StoppedError(SceneError):
    """The user pressed Stop in a progress dialog."""

    def __init__(self) -> None:
        super().__init__("it was stopped, and the scene is as it was")


class BackgroundTask(QObject):
    """Watches at most one task while the window stays usable. A new task stops the one before."""

    progressed = Signal()  # also when it goes into the background, and when it ends there

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.task: Task[Any] | None = None
        self._finish: Callable[[Task[Any]], None] = lambda task: None
        self._timer = QTimer(self, interval=_POLL)
        self._timer.timeout.connect(self._poll)

    def start(self, task: Task[Value], finish: Callable[[Task[Value]], None]) -> None:
        """Call `finish` with the task once it has ended, which for a quick task is before this returns."""
        self.stop()
        if task.wait(Task.patience):
            finish(task)
            return
        task.step_aside, self.task, self._finish = YieldToWindow(), task, finish
        self._timer.start()
        self.progressed.emit()

    def stop(self) -> None:
        """Ask the task to end, and stop watching it."""
        if self.task is not None:
            self.task.stop()
            self.task = None
            self._timer.stop()
            self.progressed.emit()

    def _poll(self) -> None:
        """Hand an ended task to `finish`, unless a progress dialog is open. Otherwise signal progress."""
        if (task := self.task) is not None and task.wait(0) and not _boxes:
            self.stop()
            self._finish(task)
        else:
            self.progressed.emit()


def run_with_progress(title: str, compute: Callable[[], Value], stoppable: bool = True) -> Value:
    """Run `compute` on a thread and return its result, behind a modal progress dialog if it is slow.

    This is for work that no edit may overtake, such as saving. Raises StoppedError if the user stops it.
    """
    task = Task(title, compute)
    if task.wait(Task.patience):
        return task.result()
    task.step_aside = YieldToWindow()
    box = QProgressDialog("", "Stop", 0, 0, QApplication.activeWindow())
    if not stoppable:
        box.setCancelButton(None)
    box.setLabel(QLabel(task.progress, textFormat=Qt.TextFormat.PlainText))
    box.setWindowTitle("drviz")
    box.setMinimumWidth(380)
    timer = QTimer(box, interval=_POLL)
    timer.timeout.connect(lambda: box.accept() if task.wait(0) else box.setLabelText(task.progress))
    timer.start()
    box.canceled.connect(box.reject)
    _boxes.append(box)
    finished = box.exec()
    while not (stoppable or finished or task.wait(Task.patience)):  # Esc closes any box
        finished = box.exec()
    _boxes.remove(box)
    timer.stop()
    box.deleteLater()
    if stoppable and not finished:
        task.stop()
        raise StoppedError
    return task.result()
