"""Opening, saving and importing, so that no work is lost on the way."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from drviz.core import resources
from drviz.core.errors import SceneError
from drviz.gui.canvas.input_warnings import InputWarnings
from drviz.gui.state.preparing import Prepared, build_terms, prepared
from drviz.gui.state.storage import SafetyCopyWriter, Storage
from drviz.gui.state.task import Task, now_doing
from drviz.gui.state.waiting import StoppedError, run_with_progress
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets import prompts
from drviz.scene.data_files import importing
from drviz.scene.generating import blank, scene_of_import, with_import
from drviz.scene.lesson import Lesson, is_lesson, load_lesson
from drviz.scene.model import Scene
from drviz.scene.reading import loading

_PATTERNS = " ".join(f"*{suffix}{packed}" for suffix in importing.SUFFIXES for packed in ("", ".gz"))


def _saved(scene: Scene, path: Path) -> Scene:
    """Write the scene's file, and return the scene as saved. Stop is offered until the writing begins."""
    from drviz.scene.writing import saving

    def ready() -> Scene:
        """The scene as it will be once saved, with the file's text as its `source`."""
        text = saving.checked_text(scene, path)
        kept = replace(saving.portable(scene, path.parent), path=path.absolute(), source=text)
        build_terms(kept)
        return kept

    title = f"Saving {path.name}"
    saved = run_with_progress(title, ready)
    run_with_progress(title, partial(saving.write_text, saved.source, path), stoppable=False)
    return saved


class SceneFiles(QObject):
    """Opens and saves the window's scene, reloads it when its file changes, and keeps a safety copy."""

    lesson_opened = Signal(object)

    def __init__(self, workspace: Workspace, storage: Storage, window: QWidget) -> None:
        super().__init__(window)
        self.workspace, self.storage, self.window = workspace, storage, window
        self._watcher, self._on_disk, self._asking = QFileSystemWatcher(self), "", False
        self.copier = SafetyCopyWriter(self)
        InputWarnings(workspace, window)
        self._copy_soon = QTimer(self, singleShot=True, interval=400)
        self._check_soon = QTimer(self, singleShot=True, interval=200)  # an editor saves in several moves
        self._copy_soon.timeout.connect(self._keep_copy)
        self._check_soon.timeout.connect(self._check_disk)
        self._watcher.fileChanged.connect(lambda _: self._check_soon.start())
        self._watcher.directoryChanged.connect(lambda _: self._check_soon.start())
        self.copier.warned.connect(workspace.warned)
        workspace.document.settled.connect(self._copy_soon.start)
        workspace.document.changed.connect(self._copy_soon.start)  # maps, comparisons and pins are no edits
        workspace.document.opened.connect(self._watch)
        self._watch()

    def close(self) -> None:
        """Stop watching the file and writing safety copies."""
        self._copy_soon.stop()
        self._check_soon.stop()
        self._watcher.blockSignals(True)
        self.copier.close()

    @property
    def own_path(self) -> Path | None:
        """The file that Save writes to; None for a scene that has no file or is bundled with drviz."""
        path = self.workspace.scene.path
        return None if path is None or resources.is_bundled(path) else path

    def folder(self) -> Path:
        """The folder in which file choosers start: the scene's, a recent file's, or the working directory."""
        return next(
            (
                path.parent
                for path in (self.own_path, *self.storage.recent())
                if path and path.parent.is_dir()
            ),
            Path.cwd(),
        )

    def suggestion(self, suffix: str) -> Path:
        """The path to suggest for saving or exporting the scene with this suffix."""
        scene = self.workspace.scene
        # In a title, hyphens replace whatever is not a letter, a digit or an underscore.
        stem = scene.path.stem if scene.path else re.sub(r"\W+", "-", scene.name.lower()).strip("-")[:60]
        return self.folder() / f"{stem or 'scene'}{suffix}"

    def finish_typing(self) -> None:
        """Commit the text that is being typed, by taking the focus from its field."""
        if focused := QApplication.focusWidget():
            focused.clearFocus()

    def may_discard(self) -> bool:
        """Whether the open scene may be replaced. If it has unsaved changes, the user is asked."""
        self.finish_typing()
        if not self.workspace.document.modified:
            return True
        answer = prompts.ask(
            self.window, f"Save the changes to “{self.workspace.scene.name}”?", "Save", "Discard", "Cancel"
        )
        return self.save() if answer == "Save" else answer == "Discard"

    def show(self, scene: Scene, unsaved: bool = False) -> None:
        """Open a scene that is already in memory. With `unsaved`, it counts as modified."""
        self.take(scene.name, lambda: scene, unsaved)

    def take(
        self, name: str, read: Callable[[], Scene | Lesson], unsaved: bool = False, file: Path | None = None
    ) -> None:
        """Open the scene or lesson that `read` returns. The open scene stays until the new one is ready."""

        def ready() -> Prepared | Lesson:
            """Read the scene or lesson, and prepare a scene's run and camera."""
            now_doing("reading")
            found = read()
            return found if isinstance(found, Lesson) else prepared(found)

        def finish(task: Task[Prepared | Lesson]) -> None:
            """Show what was read, or its error, and add its file to the recent ones."""
            try:
                found = task.result()
            except SceneError as error:
                prompts.tell(self.window, str(error))
                return
            if isinstance(found, Lesson):
                self.lesson_opened.emit(found)
            elif self.may_discard():
                self.workspace.open(found, unsaved)
            path = file or (found if isinstance(found, Lesson) else found.scene).path
            if path is not None and path.is_file() and not resources.is_bundled(path):
                self.storage.remember(path.absolute())

        self.workspace.opening.start(Task(f"Opening {name[:60]}", ready), finish)

    def new(self, dimension: int) -> None:
        self.show(blank(dimension))

    def open(self, path: Path | None = None) -> None:
        """Open a scene, export, lesson or linear program, or import a polyhedron.

        A bad file leaves the open work alone.
        """
        kinds = f"Scenes, lessons, exports and data files (*.toml *.png *.svg *.html *.htm {_PATTERNS})"
        if not (path := path or prompts.file_to_open(self.window, "Open", self.folder(), kinds)):
            return
        if importing.format_of(path) not in ("", *importing.PROGRAM_SUFFIXES):
            self.import_polyhedron(self.workspace.selected, path)
            return
        self.take(path.name, lambda: load_lesson(path) if is_lesson(path) else loading.load(path), file=path)

    def import_polyhedron(self, side: int, path: Path | None = None) -> None:
        """Replace the term at index `side` with a file's polyhedron. Without `path`, ask for a file."""
        if not (
            path := path
            or prompts.file_to_open(self.window, "Import", self.folder(), f"Polyhedra ({_PATTERNS})")
        ):
            return
        scene, title = self.workspace.scene, f"Importing {path.name}"
        try:
            found = run_with_progress(
                title, partial(importing.read_polyhedron, path, scene.term_dimension(side))
            )
            if found.dimension == scene.term_dimension(side):
                self.workspace.document.commit(
                    "Import", run_with_progress(title, lambda: with_import(scene, side, found))
                )
                self.workspace.fit()
            elif (
                prompts.ask(
                    self.window,
                    f"{path.name} is of dimension {found.dimension}. Start a new scene with it?",
                    "New Scene",
                    "Cancel",
                )
                != "Cancel"
            ):
                self.show(
                    run_with_progress(title, lambda: loading.check(scene_of_import(found))), unsaved=True
                )
        except StoppedError:
            pass
        except SceneError as error:
            prompts.tell(self.window, f"{path}: {error.cause}")

    def save(self, choose: bool = False) -> bool:
        """Save the scene, asking for a file if `choose` or if it has none. Returns whether all was saved."""
        self.finish_typing()
        path = None if choose else self.own_path
        if not (path := path or prompts.file_to_save(self.window, "Save As", self.suggestion(".toml"))):
            return False
        document, asking = self.workspace.document, self._asking
        before, self._asking = document.committed, True  # its own writing is no change on disk
        try:
            saved = _saved(self.workspace.framed_scene(), path)
        except StoppedError:
            self.workspace.hinted.emit("Not saved.")
            return False
        except SceneError as error:
            prompts.tell(self.window, str(error))
            return False
        finally:
            self._asking = asking
        # A parameter that was playing may have come to its end meanwhile.
        if whole := document.committed is before:
            document.mark_saved(saved)
        else:
            document.history.resetClean()
        self.storage.remember(path.absolute())
        self.workspace.hinted.emit("Saved." if whole else "Saved, but for the last change.")
        self._watch()
        return whole

    def offer_recovery(self) -> None:
        """Offer to restore the unsaved scene of a window that crashed, if there is one."""
        if (orphan := self.storage.orphan()) is None:
            return
        try:
            scene = run_with_progress("Reading unsaved work", orphan.scene)
        except SceneError as error:
            self.workspace.warned.emit(f"Unsaved work was found, but cannot be read: {error}")
            return
        answer = prompts.ask(
            self.window,
            f"drviz closed with unsaved changes to “{scene.name}”.",
            "Restore",
            "Discard",
            "Later",
        )
        if answer == "Restore" and self.may_discard():
            self.workspace.opening.stop()
            with suppress(StoppedError):  # then it is offered again at the next start
                self.workspace.open(run_with_progress("Restoring", lambda: prepared(scene)), unsaved=True)
                run_with_progress("Restoring", lambda: self.storage.keep_copy(scene), stoppable=False)
                orphan.discard()
        elif answer == "Discard":
            orphan.discard()

    def _keep_copy(self) -> None:
        """Write the safety copy of unsaved work, or remove it if all is saved."""
        if self.workspace.document.modified:
            self.copier.update(partial(self.storage.keep_copy, self.workspace.framed_scene()))
        else:
            self.copier.update(self.storage.drop_copy)

    def _watch(self) -> None:
        """Watch the scene's own file for changes, and note its present text."""
        if watched := self._watcher.files() + self._watcher.directories():
            self._watcher.removePaths(watched)
        if path := self.own_path:
            # A file that is replaced drops off the list.
            self._watcher.addPaths([str(path), str(path.parent)])
            with suppress(SceneError):
                self._on_disk = loading.read_text(path)

    def _check_disk(self) -> None:
        """Reload the scene if its file has changed, asking first if there are unsaved changes."""
        path, document = self.own_path, self.workspace.document
        if path is None or not path.is_file():
            return
        if self._asking or document.previewing:
            self._check_soon.start()
            return
        before = self._on_disk
        self._watch()
        if self._on_disk == before:
            return
        self._asking = True
        try:
            scene = run_with_progress(f"Reloading {path.name}", partial(loading.load, path))
        except SceneError as error:
            self.workspace.warned.emit(f"The file changed on disk, but was not reloaded. {error}")
            self._asking = False
            return
        question = f"{path.name} has changed on disk, and you have unsaved changes here."
        keep = document.modified and prompts.ask(self.window, question, "Reload", "Keep Mine") == "Keep Mine"
        self._asking = False
        if not keep:
            moved = scene.view != document.scene.view
            document.commit("Reload", scene)  # so that what was here can be brought back
            document.mark_saved(scene)
            if moved:
                self.workspace.reframe()
            self.workspace.hinted.emit("Reloaded, since the file changed on disk.")
