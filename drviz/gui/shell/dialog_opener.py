"""Opens the main window's dialogs. Their modules are imported on first use, which keeps start-up short.

A stop is one slide of a lesson. The workspace holds the open scene and its results; `filing` opens and saves
it.
"""

import html
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from drviz.core import resources
from drviz.core.errors import SceneError
from drviz.gui.canvas.widget import Canvas
from drviz.gui.dialogs import help
from drviz.gui.dialogs.open_and_save import SceneFiles
from drviz.gui.state.waiting import run_with_progress
from drviz.gui.state.worker import Worker
from drviz.gui.widgets import prompts
from drviz.gui.widgets.commands import Menu
from drviz.notation import notices
from drviz.scene.catalogue import catalogue
from drviz.scene.lesson import Lesson, Stop, load_lesson
from drviz.scene.model import Scene
from drviz.scene.reading import loading

if TYPE_CHECKING:
    from drviz.gui.teaching.lesson_editor import LessonEditor
    from drviz.gui.teaching.presenter import Presenter

Shown = TypeVar("Shown", bound=QDialog)


def _opened(dialog: Shown) -> Shown:
    """Show a dialog without waiting for it, and delete it when it closes."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog


def _whole(scene: Scene) -> Stop:
    """A lesson stop that presents all of the scene's steps, with its notes as the caption."""
    return Stop(scene, scene.notes, 0, scene.steps)


class Dialogs:
    """Opens the main window's dialogs, its lesson editor and the full-screen presenter."""

    def __init__(self, window: QWidget, canvas: Canvas, filing: SceneFiles) -> None:
        self.window, self.canvas, self.filing = window, canvas, filing
        self.workspace, self.storage = filing.workspace, filing.storage
        self.presenter: Presenter | None = None
        self._editor: LessonEditor | None = None
        self.copier = Worker(window, polite=False)
        self.copier.failed.connect(self.workspace.report)

    def close(self) -> None:
        """Close the presenter and the lesson editor, and end all of the window's workers."""
        if self.presenter is not None:
            self.presenter.close()
        if self._editor is not None:
            self._editor.draft.close()
            self._editor.hide()
        for worker in self.window.findChildren(Worker):
            worker.close()

    def new(self) -> None:
        """Open the dialog that starts a new scene."""
        from drviz.gui.dialogs.scene_dialogs import NewDialog

        _opened(NewDialog(self.window, self.filing.new, self.generate))

    def generate(self) -> None:
        """Open the dialog that makes a scene of a subspace and the orthant."""
        from drviz.gui.dialogs.scene_dialogs import SubspaceDialog

        _opened(SubspaceDialog(self.window, self.workspace.theme, partial(self.filing.show, unsaved=True)))

    def text(self) -> None:
        """Open the dialog that edits the scene as text."""
        from drviz.gui.dialogs.scene_dialogs import TextDialog

        def use(scene: Scene) -> None:
            self.workspace.document.rewrite(scene)
            self.workspace.reframe()

        self.filing.finish_typing()
        _opened(TextDialog(self.window, self.workspace.theme, use, self.workspace.framed_scene()))

    def export(self, panel: str = "") -> None:
        """Opens the export dialog for what is on screen, which may be a presented scene."""
        from drviz.gui.dialogs.export_dialog import ExportDialog

        self.filing.finish_typing()
        workspace = self.workspace if self.presenter is None else self.presenter.workspace
        workspace.playback.pause()
        dialog = _opened(ExportDialog(workspace, self.filing, self.presenter or self.window))
        if panel := panel or workspace.plot_views.enlarged or "":
            dialog.show_plot(panel)

    def export_sweep_table(self) -> None:
        """Ask for a file, and in the background finish the scene's sweep and write it as CSV."""
        from drviz.analysis.sweeps.results import finished
        from drviz.analysis.sweeps.sweep_text import write_csv

        scene, suggestion = self.workspace.scene, self.filing.suggestion(".csv")
        named = suggestion.with_stem(f"{suggestion.stem}-sweep")
        if (sweep := scene.sweep) and (path := prompts.file_to_save(self.window, "Export the Sweep", named)):

            def job() -> Iterator[str]:
                write_csv(list(filter(None, finished(scene, sweep).points)), path)
                yield html.escape(f"Wrote {path}")

            self.workspace.sweeps.csv_worker.submit(job, self.workspace.hinted.emit)

    def copy_picture(self, panels: bool) -> None:
        """Copy the canvas to the clipboard at twice its size on screen, with or without the panels."""
        from drviz.exports.exporting import still_image
        from drviz.exports.options import ExportOptions

        def copied(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self.workspace.hinted.emit("Copied the picture.")

        canvas, scene = self.canvas, self.workspace.framed_scene()
        size = 2 * (canvas.width() + 350 * panels), 2 * canvas.height()
        options = ExportOptions(
            size, panels=panels, theme=self.workspace.theme.name, time=self.workspace.playback.time, zoom=2.0
        )
        options = replace(options, views=self.workspace.plot_views.for_export())
        self.copier.submit(lambda: [still_image(scene, options)], copied)

    def gallery(self) -> None:
        """Open the gallery of bundled scenes."""
        from drviz.gui.teaching.gallery import Gallery

        _opened(Gallery(self.workspace.theme, self.workspace.report, self.window)).chosen.connect(
            self.filing.open
        )

    def shortcuts(self, menus: Sequence[Menu]) -> None:
        """Show the sheet of mouse gestures and keys."""
        help.shortcut_sheet(self.window, menus)

    def about(self) -> None:
        help.about(self.window)

    def log(self) -> None:
        """Show the end of the log file."""
        file = self.storage.log_file
        text = (
            file.read_text(encoding="utf-8", errors="replace")[-30_000:]
            if file.is_file()
            else "Nothing has gone wrong."
        )
        help.show_page(
            self.window, "Log", f"<p>{html.escape(str(file))}</p><pre>{html.escape(text)}</pre>", 860, 560
        )

    # Lessons and presenting

    def editor(self) -> "LessonEditor":
        """The lesson editor, which is made on first use."""
        from drviz.gui.teaching.lesson_editor import LessonEditor

        if self._editor is None:
            self._editor = LessonEditor(self.workspace, self.filing, self.window)
            self._editor.play_wanted.connect(self.play)
        return self._editor

    def may_discard_lesson(self) -> bool:
        """Whether the edited lesson, if any, may be lost. The editor asks about unsaved changes."""
        return self._editor is None or self._editor.may_discard()

    def offer_recovery(self) -> None:
        """Offer to restore the unsaved scene, and then the unsaved lesson, of a window that crashed."""
        if self.presenter is not None:  # not in front of a class
            self.presenter.finished.connect(lambda: QTimer.singleShot(0, self.window, self.offer_recovery))
            return
        self.filing.offer_recovery()
        if (orphan := self.storage.lesson_copy.orphan()) is None:
            return
        try:
            lesson = run_with_progress("Reading an unsaved lesson", orphan.lesson)
        except SceneError as error:
            self.workspace.warned.emit(f"An unsaved lesson was found, but cannot be read: {error}")
            return
        name = f"the lesson “{lesson.title}”" if lesson.title else "a lesson"
        answer = prompts.ask(
            self.window, f"drviz closed with unsaved changes to {name}.", "Restore", "Discard", "Later"
        )
        if answer == "Restore" and self.editor().take(lesson, unsaved=True):
            orphan.discard()
            self.lesson()
        elif answer == "Discard":
            orphan.discard()

    def lesson(self) -> None:
        """Show the lesson editor."""
        self.editor().bring_forward()

    def add_stop(self) -> None:
        """Add the window's view to the lesson as a stop, which is a lesson's slide."""
        self.filing.finish_typing()
        self.editor().add()

    def open_lesson(self, lesson: Lesson) -> None:
        """Load a lesson into the editor and present it, unless the user keeps the one that is there."""
        if self.editor().take(lesson):
            self.play(lesson)
            if self.presenter is not None and lesson.notices:
                self.presenter.workspace.warned.emit(notices.summary(list(lesson.notices)))

    def bundled_lesson(self, name: str) -> None:
        """Present the lesson of this name that comes with drviz."""
        self.play(load_lesson(resources.SCENES / f"{name}.toml"))

    def play(self, lesson: Lesson, index: int | None = None) -> None:
        """Present a lesson from the stop at `index`, or for None from where the lesson was last left."""
        if self.presenter is not None:
            return
        left, time = self.storage.place_in(lesson.path) if lesson.path and index is None else (0, 0.0)
        if not 0 <= left < len(lesson.stops):  # the file has since become shorter
            left, time = 0, 0.0
        stops = [partial(lambda stop: stop, stop) for stop in lesson.stops]
        presenter = self._present(stops, left if index is None else index, False, lesson.typeset)
        if index is None:
            presenter.resume(time)

        def finished() -> None:
            """Remember where the lesson was left, and select that stop in the editor."""
            if lesson.path:
                self.storage.remember_place(lesson.path, *presenter.left_at)
            if self._editor is not None and self._editor.lesson == lesson:
                self._editor.stops.setCurrentRow(presenter.index)

        presenter.finished.connect(finished)

    def present(self) -> None:
        """Present the open scene full screen.

        A bundled scene has the gallery's others before and after it.
        """
        if self.presenter is not None:
            return
        self.filing.finish_typing()
        scene = self.workspace.framed_scene()
        paths = [entry.path for entry in catalogue()]
        paths = paths if scene.path in paths else [scene.path]  # type: ignore[list-item]
        stops: list[Callable[[], Stop]] = [
            partial(lambda path: _whole(loading.load(path)), path) for path in paths
        ]
        index = paths.index(scene.path)  # type: ignore[arg-type]
        stops[index] = lambda: _whole(scene)
        self._present(stops, index, own=True)

    def _present(
        self, stops: Sequence[Callable[[], Stop]], index: int, own: bool, typeset: bool | None = None
    ) -> "Presenter":
        """Open the presenter at stop `index`.

        `own` says that this stop is the window's scene, so that what is dragged there is kept.
        """
        from drviz.gui.teaching.presenter import Presenter

        settings, panels = self.storage.settings, self.storage.usual_panels()
        self.workspace.playback.pause()
        editor = self._editor
        back_to = editor if editor is not None and editor.isActiveWindow() else self.window
        presenter = self.presenter = Presenter(
            stops, index, self.workspace.theme, panels, self.window, typeset
        )

        def finished() -> None:
            settings.setValue("presented", " ".join(presenter.usual_panels))
            # Keep what was dragged.
            if own and presenter.index == index and presenter.workspace.document.modified:
                self.workspace.edit(
                    "Changes while presenting",
                    replace(presenter.workspace.document.committed, view=self.workspace.scene.view),
                )
            self.presenter = None
            presenter.deleteLater()
            back_to.activateWindow()

        presenter.finished.connect(finished)
        presenter.workspace.plot_views.export_wanted.connect(self.export)
        presenter.setWindowModality(Qt.WindowModality.ApplicationModal)
        presenter.showFullScreen()
        presenter.activateWindow()
        return presenter
