"""The lesson that is being made. Every change passes through here, and so can be undone and recovered."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from drviz.gui.state.storage import SafetyCopy, SafetyCopyWriter
from drviz.gui.state.waiting import run_with_progress
from drviz.scene.lesson import Lesson, lesson_text

State = tuple[Lesson, int]  # a lesson, and the index of its selected stop


class _Change(QUndoCommand):
    """One entry of the undo history. `typing` names the field that was typed in, if any."""

    def __init__(self, draft: "LessonDraft", after: State, typing: str) -> None:
        super().__init__()
        self._draft, self._before, self.after, self.typing = draft, (draft.lesson, draft.index), after, typing

    def undo(self) -> None:
        self._draft.restore(*self._before)

    def redo(self) -> None:
        self._draft.restore(*self.after)

    def id(self) -> int:
        """Qt tries to merge successive changes with the same id, unless it is −1."""
        return 1 if self.typing else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        """Merge successive typing in one field of one stop into a single change."""
        if not isinstance(other, _Change) or (other.typing, other.after[1]) != (self.typing, self.after[1]):
            return False
        self.after = other.after
        return True


class LessonDraft(QObject):
    """The edited lesson, the index of its selected stop (its slide), its undo history and safety copy."""

    changed = Signal()
    warned = Signal(str)

    def __init__(self, copy: SafetyCopy, parent: QObject) -> None:
        super().__init__(parent)
        self.lesson, self.index = Lesson("", (), typeset=True), -1
        self.history, self._copy, self._copier = QUndoStack(self), copy, SafetyCopyWriter(self)
        self._copy_soon = QTimer(self, singleShot=True, interval=400)
        self._copy_soon.timeout.connect(self._keep_copy)
        self.changed.connect(self._schedule_copy)
        self._copier.warned.connect(self.warned)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    def open(self, lesson: Lesson, unsaved: bool = False) -> None:
        """Replace the lesson and clear the history. With `unsaved`, it is modified and gets a safety copy."""
        self.lesson, self.index = lesson, 0 if lesson.stops else -1
        self.history.clear()
        if unsaved:
            self.history.resetClean()
            run_with_progress(
                "Restoring", lambda: self._copy.keep(lesson_text(lesson), lesson.path), stoppable=False
            )
        self.changed.emit()

    def commit(self, lesson: Lesson, index: int, typing: str = "") -> None:
        """Make an undoable change. `typing` names the field being typed in, whose changes are merged."""
        if lesson != self.lesson:
            self.history.push(_Change(self, (lesson, index), typing))
            self.changed.emit()

    def undo(self) -> None:
        self.history.undo()
        self.changed.emit()

    def redo(self) -> None:
        self.history.redo()
        self.changed.emit()

    def restore(self, lesson: Lesson, index: int) -> None:
        """Go back to a lesson from the history. The path of its file stays as it is now."""
        self.lesson, self.index = replace(lesson, path=self.lesson.path), min(index, len(lesson.stops) - 1)

    def mark_saved(self, path: Path) -> None:
        self.lesson = replace(self.lesson, path=path)
        self.history.setClean()
        self.changed.emit()

    def close(self) -> None:
        self._copy_soon.stop()
        self._copier.close()

    def _schedule_copy(self) -> None:
        if not self._copy_soon.isActive():  # steady typing must not put it off
            self._copy_soon.start()

    def _keep_copy(self) -> None:
        """Write the safety copy of an unsaved lesson that has stops, or else remove the copy."""
        lesson = self.lesson
        if self.modified and lesson.stops:
            self._copier.update(lambda: self._copy.keep(lesson_text(lesson), lesson.path))
        else:
            self._copier.update(self._copy.drop)
