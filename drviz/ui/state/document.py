"""The open scene. Every edit passes through here, and so can be undone."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from drviz.scene.building import problem_of
from drviz.scene.model import Scene


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", text: str, before: Scene, after: Scene) -> None:
        super().__init__(text)
        self._document, self._before, self._after = document, before, after

    def undo(self) -> None:
        self._document.restore(self._before)

    def redo(self) -> None:
        self._document.restore(self._after)


class Document(QObject):
    changed = Signal()  # also at each move of a drag
    settled = Signal()  # after a finished edit, an undo or a save
    opened = Signal()

    def __init__(self, scene: Scene, parent: QObject) -> None:
        super().__init__(parent)
        self.scene = self.committed = scene
        self.history = QUndoStack(self)
        self.history.setUndoLimit(2000)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def previewing(self) -> bool:
        return self.scene is not self.committed

    def open(self, scene: Scene, unsaved: bool = False) -> None:
        self.scene = self.committed = scene
        self.history.clear()
        if unsaved:
            self.history.resetClean()
        self.opened.emit()
        self.changed.emit()
        self.settled.emit()

    def preview(self, scene: Scene) -> None:
        """Show an edit in progress.

        If it makes a set empty or invalid, a SceneError says why and nothing changes.
        """
        problem_of(scene)
        if scene is not self.scene:
            self.scene = scene
            self.changed.emit()

    def commit(self, text: str, scene: Scene | None = None) -> None:
        """Finish the edit in progress, or make a new one, as one entry of the history."""
        scene = scene or self.scene
        problem_of(scene)
        if scene is not self.committed:
            self.scene = scene
            self.history.push(_Edit(self, text, self.committed, scene))
            self.settled.emit()

    def rewrite(self, scene: Scene) -> None:
        """Commit a scene that was read from text, with its view and its comments."""
        self.committed = replace(self.committed, source=scene.source)
        self.commit("Edit as text", scene)

    def cancel(self) -> None:
        self.preview(self.committed)

    def undo(self) -> None:
        self.history.undo()
        self.settled.emit()

    def redo(self) -> None:
        self.history.redo()
        self.settled.emit()

    def restore(self, scene: Scene) -> None:
        """The file, the camera and the layers are not part of the history."""
        view = self.scene.view if self.scene.dimension == scene.dimension else scene.view
        self.scene = self.committed = replace(
            scene, view=view, path=self.committed.path, source=self.committed.source
        )
        self.changed.emit()

    def set_view(self, **changes: Any) -> None:
        previewed = self.scene.with_view(**changes) if self.previewing else None
        self.committed = self.committed.with_view(**changes)
        self.scene = previewed or self.committed
        self.changed.emit()

    def mark_saved(self, scene: Scene) -> None:
        self.scene = self.committed = scene
        self.history.setClean()
        self.changed.emit()
        self.settled.emit()
