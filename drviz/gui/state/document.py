"""The open scene. Every edit passes through here, and so can be undone."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from drviz.core.errors import SceneError
from drviz.gui.state.preparing import build_terms, is_large
from drviz.gui.state.task import Task
from drviz.gui.state.waiting import run_with_progress
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.scene.parameter_editing import with_view_kept


class _Edit(QUndoCommand):
    """One entry of the undo history: the scenes before and after an edit."""

    def __init__(self, document: "Document", text: str, before: Scene, after: Scene) -> None:
        super().__init__(text)
        self._document, self.before, self.after = document, before, after

    def undo(self) -> None:
        self._document.restore(self.before)

    def redo(self) -> None:
        self._document.restore(self.after)


class Document(QObject):
    """The open scene and its undo history.

    `committed` is the scene after the last finished edit. `scene` is what is shown, which differs while an
    edit such as a drag is previewed.
    """

    changed = Signal()  # also at each move of a drag
    settled = Signal()  # after a finished edit, an undo or a save
    opened = Signal()
    edited = Signal(object, object)  # the scenes before and after a new entry of the history

    def __init__(self, scene: Scene, parent: QObject) -> None:
        super().__init__(parent)
        self.scene = self.committed = scene
        self.history = QUndoStack(self)
        self.history.setUndoLimit(2000)
        self._too_slow: Scene | None = None  # the committed scene, once a preview from it has taken too long

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def previewing(self) -> bool:
        """Whether an unfinished edit is being shown."""
        return self.scene is not self.committed

    def open(self, scene: Scene, unsaved: bool = False) -> None:
        """Replace the scene and clear the history. With `unsaved`, the scene counts as modified."""
        self._build("Opening", scene)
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
        if not self._needs_building(scene):
            problem_of(scene)
        elif self._too_slow is not self.committed and (task := Task("", lambda: build_terms(scene))).wait(
            Task.patience
        ):
            task.result()
        else:
            self._too_slow = self.committed
            raise SceneError("this is too large to follow the mouse; type its numbers instead")
        if scene is not self.scene:
            self.scene = scene
            self.changed.emit()

    def commit(self, text: str, scene: Scene | None = None) -> None:
        """Finish the edit in progress, or make a new one, as one entry of the history."""
        scene = scene or self.scene
        self._build(text, scene)
        if scene is not self.committed:
            self.scene, before = scene, self.committed
            self.history.push(_Edit(self, text, before, scene))
            self.settled.emit()
            self.edited.emit(before, scene)

    def rewrite(self, scene: Scene) -> None:
        """Commit a scene that was read from text, with its view and its comments."""
        self.committed = replace(self.committed, source=scene.source)
        self.commit("Edit as text", scene)

    def cancel(self) -> None:
        """Drop the previewed edit."""
        if self.previewing:
            self.scene = self.committed
            self.changed.emit()

    def undo(self) -> None:
        if isinstance(edit := self.history.command(self.history.index() - 1), _Edit):
            self._build("Undo", edit.before)
        self.history.undo()
        self.settled.emit()

    def redo(self) -> None:
        if isinstance(edit := self.history.command(self.history.index()), _Edit):
            self._build("Redo", edit.after)
        self.history.redo()
        self.settled.emit()

    def _needs_building(self, scene: Scene) -> bool:
        """Whether the scene is large, and poses another problem than the one that is shown."""
        posed = [(each.specs, each.constraint, each.step, each.dual) for each in (scene, self.scene)]
        return posed[0] != posed[1] and is_large(scene)

    def _build(self, title: str, scene: Scene) -> None:
        """Build the scene's problem, on a thread if it is large. Raises SceneError if it is invalid."""
        if self._needs_building(scene):
            run_with_progress(title, lambda: build_terms(scene))
        else:
            problem_of(scene)

    def restore(self, scene: Scene) -> None:
        """Show a scene from the history. The file, the camera and the layers stay as they are now."""
        view = self.scene.view if self.scene.dimension == scene.dimension else scene.view
        self.scene = self.committed = replace(
            with_view_kept(scene, view), path=self.committed.path, source=self.committed.source
        )
        self.changed.emit()

    def set_view(self, **changes: Any) -> None:
        """Change view settings, such as layers, without an entry in the undo history."""
        previewed = self.scene.with_view(**changes) if self.previewing else None
        self.committed = self.committed.with_view(**changes)
        self.scene = previewed or self.committed
        self.changed.emit()

    def mark_saved(self, scene: Scene) -> None:
        """Take this scene as the one on disk, so that the document no longer counts as modified."""
        self.scene = self.committed = scene
        self.history.setClean()
        self.changed.emit()
        self.settled.emit()
