"""Brings a safety copy up to date in the background."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from drviz.ui.state.task import Task
from drviz.ui.state.worker import Worker


class Copier(QObject):
    """A copy that has begun is finished: else steady edits of a large scene would leave none."""

    troubled = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self._next: Callable[[], None] | None = None
        self.worker.busy_changed.connect(self._begin)
        self.worker.failed.connect(
            lambda error: self.troubled.emit(f"No safety copy can be kept, so save often. {error}")
        )

    def update(self, write: Callable[[], None]) -> None:
        self._next = write
        self._begin()

    def close(self) -> None:
        """A slow copy is left behind, and a closed SafetyCopy takes nothing from it."""
        self.worker.close(Task.patience)

    def _begin(self) -> None:
        if (write := self._next) is None or self.worker.busy:
            return

        def job() -> tuple[()]:
            write()
            return ()

        self._next = None
        self.worker.submit(job, lambda _: None)
