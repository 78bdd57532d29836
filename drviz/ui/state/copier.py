"""Writes the safety copy of unsaved work in the background."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from drviz.ui.state.task import Task
from drviz.ui.state.worker import Worker


class SafetyCopyWriter(QObject):
    """Runs one write at a time. None is cancelled, or steady edits of a large scene would leave no copy."""

    warned = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self._next: Callable[[], None] | None = None
        self.worker.busy_changed.connect(self._begin)
        self.worker.failed.connect(
            lambda error: self.warned.emit(f"No safety copy can be kept, so save often. {error}")
        )

    def update(self, write: Callable[[], None]) -> None:
        """Run `write` once the write in progress has ended, in place of any that is still waiting."""
        self._next = write
        self._begin()

    def close(self) -> None:
        """Wait briefly for the write in progress. A closed SafetyCopy ignores one that comes later."""
        self.worker.close(Task.patience)

    def _begin(self) -> None:
        if (write := self._next) is None or self.worker.busy:
            return

        def job() -> tuple[()]:
            write()
            return ()

        self._next = None
        self.worker.submit(job, lambda _: None)
