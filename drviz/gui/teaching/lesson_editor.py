"""The lesson editor. A lesson is a list of stops, like slides: each a scene, a caption and some steps."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QLineEdit, QListWidget, QPlainTextEdit, QWidget

from drviz.charts.panels import PANELS
from drviz.core import limits, resources
from drviz.core.errors import SceneError
from drviz.exports.exporting import export_scene
from drviz.exports.options import ExportOptions
from drviz.gui.dialogs.open_and_save import SceneFiles
from drviz.gui.state.task import now_doing
from drviz.gui.state.waiting import StoppedError, run_with_progress
from drviz.gui.state.workspace import Workspace
from drviz.gui.teaching.key_handover import KeyHandover
from drviz.gui.teaching.lesson_draft import LessonDraft
from drviz.gui.teaching.presenter import toggled
from drviz.gui.widgets import prompts
from drviz.gui.widgets.commands import Command, Commands, Menu
from drviz.gui.widgets.controls import faint, label, push_button, row, spin_box, stacked
from drviz.gui.widgets.typeset_text import TypesetLabel
from drviz.notation import notices
from drviz.scene.lesson import PANEL_NAMES, Lesson, Stop, load_lesson, save_lesson
from drviz.text import has_formulas, to_unicode, users_text


class LessonEditor(QDialog):
    """A dialog that makes a lesson from the main window's views, one stop at a time.

    It is not a Qt tool window, since in one of those the main window's shortcuts would stay active.
    """

    play_wanted = Signal(object, int)

    def __init__(self, workspace: Workspace, filing: SceneFiles, parent: QWidget) -> None:
        super().__init__(parent)
        self.workspace, self._filing = workspace, filing
        self.draft = draft = LessonDraft(filing.storage.lesson_copy, self)
        self.title, self.stops = QLineEdit(placeholderText="The lesson's title"), QListWidget()
        self.stop_title, self.caption = (
            QLineEdit(),
            QPlainTextEdit(placeholderText="Caption", tabChangesFocus=True),
        )
        self.caption.setFixedHeight(84)
        self.preview, self.status = TypesetLabel(), faint(label(wrap=True))
        self.formula_faults = faint(label(wrap=True), warning=True)
        self.preview.setMaximumHeight(200)
        self.first, self.last = spin_box(0, limits.STEPS), spin_box(0, limits.STEPS)
        self.typeset, self.hidden = QCheckBox("Typeset $…$"), QCheckBox("Hide the future")
        self.typeset.setToolTip("In titles and captions, $x_k$ is mathematics")
        self.hidden.setToolTip("Show nothing of the run before it is played")
        self.through = QCheckBox("Play through")
        self.through.setToolTip("One press of a clicker plays all the steps")
        self.panels = {name: QCheckBox(PANELS[name][0]) for name in PANEL_NAMES}
        self._loading, self._handover = False, KeyHandover(self.caption)
        self._lay_out()
        self.commands = Commands([self._menu()], self)
        self.stops.currentRowChanged.connect(self._choose)
        self.stops.itemActivated.connect(self._show)
        self.title.textEdited.connect(lambda text: self._change("lesson title", title=text))
        self.typeset.clicked.connect(lambda on: self._change("", typeset=on))
        self.stop_title.textEdited.connect(lambda text: self._change_stop("title", title=text))
        self.caption.textChanged.connect(
            lambda: self._change_stop("caption", caption=self.caption.toPlainText())
        )
        self.first.valueChanged.connect(
            lambda k: self._change_stop("steps", first=k, last=max(k, self.last.value()))
        )
        self.last.valueChanged.connect(
            lambda k: self._change_stop("steps", first=min(k, self.first.value()), last=k)
        )
        self.hidden.clicked.connect(
            lambda on: self._change_stop(scene=self._stop.scene.with_view(hide_future=on))
        )
        self.through.clicked.connect(lambda on: self._change_stop(play_through=on))
        for name, box in self.panels.items():
            box.clicked.connect(lambda _, name=name: self._change_stop(panels=toggled(self._panels, name)))
        for field in (self.title, self.stop_title, self.caption, self.first, self.last):
            field.installEventFilter(self)
        draft.changed.connect(self._refresh)
        draft.warned.connect(self.status.setText)
        self._refresh()

    def _lay_out(self) -> None:
        buttons = [
            push_button("Show", self._show),
            push_button("Replace", self._replace),
            push_button("Remove", self._remove),
            push_button("Up", partial(self._shift, -1)),
            push_button("Down", partial(self._shift, 1)),
        ]
        buttons[0].setToolTip("Open this stop in the window")
        buttons[1].setToolTip("Put the window's scene, camera and layers in this stop")
        self._undo, self._redo = push_button("Undo", self.draft.undo), push_button("Redo", self.draft.redo)
        grid = QGridLayout()
        for index, box in enumerate(self.panels.values()):
            grid.addWidget(box, index // 3, 1 + index % 3)
        grid.addWidget(label("Panels"), 0, 0)
        steps = row(
            label("From step"), self.first, label("to"), self.last, None, self.through, self.hidden, spacing=6
        )
        details = QWidget()
        stacked(
            details,
            row(*buttons),
            self.stop_title,
            self.caption,
            self.preview,
            self.formula_faults,
            steps,
            spacing=6,
        ).addLayout(grid)
        saving = [push_button("Save", self.save), push_button("Save As…", partial(self.save, choose=True))]
        saving.append(push_button("Export…", self.export))
        saving[-1].setToolTip("As one web page, which plays in a browser")
        self._need_stops = [details, *saving, push_button("Present", self._play)]
        files = [push_button("New", self._new), push_button("Open…", self._open)]
        stacked(
            self,
            row(self.title, self.typeset, spacing=8),
            self.stops,
            row(push_button("Add the Window's View", self.add), None, self._undo, self._redo),
            details,
            self.status,
            row(*files, *saving, None, self._need_stops[-1]),
            margin=10,
            spacing=6,
        )
        self.resize(520, 600)

    def _menu(self) -> Menu:
        return Menu(
            "Lesson",
            [
                Command("undo", "Undo", self.draft.undo, "Ctrl+Z"),
                Command("redo", "Redo", self.draft.redo, "Ctrl+Shift+Z|Ctrl+Y"),
                Command("new", "New", self._new, "Ctrl+N"),
                Command("open", "Open…", self._open, "Ctrl+O"),
                Command("save", "Save", self.save, "Ctrl+S"),
                Command("save-as", "Save As…", partial(self.save, choose=True), "Ctrl+Shift+S"),
                Command("export", "Export…", self.export, "Ctrl+E"),
                Command("add-stop", "Add the Window's View", self.add, "Ctrl+L"),
                Command("present", "Present", self._play, "F5"),
            ],
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keep Undo and Redo from the fields, since the lesson has a single history."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return False
        actions = self.commands.actions
        return (
            QKeySequence(event.keyCombination()) in actions["undo"].shortcuts() + actions["redo"].shortcuts()
        )

    @property
    def lesson(self) -> Lesson:
        return self.draft.lesson

    @property
    def _stop(self) -> Stop:
        return self.lesson.stops[self.draft.index]

    @property
    def _panels(self) -> tuple[str, ...]:
        """The names of the plots that the selected stop shows."""
        own = self._stop.panels if self.lesson.stops else None
        return self._filing.storage.usual_panels() if own is None else own

    def bring_forward(self) -> None:
        self.show()
        self.raise_()
        self.activateWindow()

    def may_discard(self) -> bool:
        """Whether the lesson may be replaced. If it has unsaved changes, the user is asked."""
        self._finish_typing()
        if not self.draft.modified or not self.lesson.stops:
            return True
        over = self if self.isVisible() else self.parentWidget() or self
        answer = prompts.ask(over, "Save the changes to the lesson?", "Save", "Discard", "Cancel")
        return self.save() if answer == "Save" else answer == "Discard"

    def take(self, lesson: Lesson, unsaved: bool = False) -> bool:
        """Open a lesson for editing. Returns False if the user keeps the present one instead."""
        if not self.may_discard():
            return False
        self.draft.open(lesson, unsaved)
        shown_apart = set(lesson.formula_warnings)
        self.status.setText(notices.summary([text for text in lesson.notices if text not in shown_apart]))
        return True

    def add(self) -> None:
        """Add the main window's view as a stop after the selected one, with its caption ready to be typed
        over.
        """
        scene, playback, at = self.workspace.framed_scene(), self.workspace.playback, self.draft.index + 1
        last = playback.rest // playback.phases  # the step at which playing stops
        caption = scene.notes
        if self.lesson.typeset and not scene.typeset:
            caption = caption.replace("$", "\\$")
        stop = Stop(scene, caption, playback.step if playback.step < last else 0, last, panels=self._panels)
        self._put([*self.lesson.stops[:at], stop, *self.lesson.stops[at:]], at)
        self.bring_forward()
        self.caption.setFocus()
        self.caption.selectAll()
        self._handover.start()

    def save(self, path: Path | None = None, choose: bool = False) -> bool:
        """Save the lesson, asking for a file if `choose` or if it has none. Returns whether it was saved."""
        self._finish_typing()
        if not self.lesson.stops:
            self.status.setText("There is nothing to save yet: add a stop.")
            return False
        own = self.lesson.path if self.lesson.path and not resources.is_bundled(self.lesson.path) else None
        path = path or (None if choose else own)
        if not (
            path := path
            or prompts.file_to_save(self, "Save Lesson", own or self._filing.folder() / "lesson.toml")
        ):
            return False
        try:
            run_with_progress(f"Saving {path.name}", partial(save_lesson, self.lesson, path), stoppable=False)
        except SceneError as error:
            prompts.tell(self, str(error))
            return False
        self.draft.mark_saved(path.absolute())
        self._filing.storage.remember(path.absolute())
        self.status.setText(f"Saved the lesson as {path.name}.")
        return True

    def export(self, path: Path | None = None) -> None:
        """Write the lesson as one web page. Without `path`, ask for a file."""
        self._finish_typing()
        if not (lesson := self.lesson).stops:
            self.status.setText("There is nothing to export yet: add a stop.")
            return
        suggestion = self._filing.folder() / f"{lesson.path.stem if lesson.path else 'lesson'}.html"
        if not (path := path or prompts.file_to_save(self, "Export Lesson", suggestion)):
            return
        write = partial(
            export_scene, lesson, path, ExportOptions(), lambda at, of: now_doing(f"{at / of:.0%}")
        )
        try:
            remarks = run_with_progress(f"Writing {path.name}", write)
        except StoppedError:
            self.status.setText("Stopped. Nothing was written.")
        except SceneError as error:
            prompts.tell(self, str(error))
        else:
            self.status.setText(f"Wrote {path}")
            if remarks:
                prompts.tell(self, "\n".join([f"Wrote {path.name}.", *remarks]))

    def _finish_typing(self) -> None:
        """Accept any step number that is still being typed."""
        self.first.interpretText()
        self.last.interpretText()

    def _change(self, typing: str, **changes: Any) -> None:
        """Commit changes to the lesson. `typing` names the field that is being typed in, if any."""
        if not self._loading:
            self.draft.commit(replace(self.lesson, **changes), self.draft.index, typing)

    def _change_stop(self, typing: str = "", **changes: Any) -> None:
        """Commit changes to the selected stop. `typing` names the field that is being typed in, if any."""
        if not self._loading and self.lesson.stops:
            stops = list(self.lesson.stops)
            stops[self.draft.index] = replace(self._stop, **changes)
            self._change(typing, stops=tuple(stops))

    def _put(self, stops: list[Stop], current: int) -> None:
        """Commit a new list of stops, and select the one at index `current`."""
        self.draft.commit(replace(self.lesson, stops=tuple(stops)), current)

    def _choose(self, index: int) -> None:
        if not self._loading and index >= 0:
            self.draft.index = index
            self._refresh()

    def _refresh(self) -> None:
        """Show the draft. A field that already holds its text is left alone, and so keeps its cursor."""
        lesson, history, self._loading = self.lesson, self.draft.history, True
        name = lesson.path.name.replace("[*]", "[*][*]") if lesson.path else "Untitled"
        self.setWindowTitle(f"{name}[*] — Lesson")
        self.setWindowModified(self.draft.modified)
        self.status.clear()
        if self.title.text() != lesson.title:
            self.title.setText(lesson.title)
        self.typeset.setChecked(lesson.typeset)
        rows = [
            f"{number}. {to_unicode(users_text(stop.title, lesson.typeset)) or stop.scene.plain_name}"
            for number, stop in enumerate(lesson.stops, 1)
        ]
        if rows != [self.stops.item(index).text() for index in range(self.stops.count())]:
            self.stops.clear()
            self.stops.addItems(rows)
        self.stops.setCurrentRow(self.draft.index)
        self._undo.setEnabled(history.canUndo())
        self._redo.setEnabled(history.canRedo())
        for widget in self._need_stops:
            widget.setEnabled(bool(lesson.stops))
        self._load_stop(self._stop if lesson.stops else Stop(self.workspace.scene, "", 0, 0))
        self._loading = False

    def _load_stop(self, stop: Stop) -> None:
        """Put a stop's values into the fields."""
        self.stop_title.setPlaceholderText(f"Title: {stop.scene.name}")
        if self.stop_title.text() != stop.title:
            self.stop_title.setText(stop.title)
        if self.caption.toPlainText() != stop.caption:
            self.caption.setPlainText(stop.caption)
        self._show_formulas(stop)
        for box, step in ((self.first, stop.first), (self.last, stop.last)):
            box.setMaximum(limits.most_steps(stop.scene.dimension))
            box.setValue(step)
        self.through.setChecked(stop.play_through)
        self.hidden.setChecked(stop.scene.view.hide_future)
        for name, panel in self.panels.items():
            panel.setChecked(name in self._panels)

    def _show_formulas(self, stop: Stop) -> None:
        """Preview the caption, and name the formulas that cannot be set."""
        typeset = self.lesson.typeset
        self.preview.show_text(users_text(stop.caption, typeset))
        self.preview.setVisible(typeset and has_formulas(stop.caption))
        faults = self.lesson.formula_warnings
        self.formula_faults.setText(notices.summary(faults))
        self.formula_faults.setVisible(bool(faults))

    def _show(self) -> None:
        """Open the selected stop's scene in the main window."""
        self._filing.show(self._stop.scene)

    def _replace(self) -> None:
        """Put the main window's scene and camera in the selected stop."""
        scene = self.workspace.framed_scene()
        most = limits.most_steps(scene.dimension)
        self._change_stop(scene=scene, first=min(self._stop.first, most), last=min(self._stop.last, most))

    def _remove(self) -> None:
        index = self.draft.index
        self._put([*self.lesson.stops[:index], *self.lesson.stops[index + 1 :]], index)

    def _shift(self, by: int) -> None:
        """Move the selected stop down the list by so many places, or up if negative."""
        stops, index = list(self.lesson.stops), self.draft.index
        target = min(max(index + by, 0), len(stops) - 1)
        stops.insert(target, stops.pop(index))
        self._put(stops, target)

    def _new(self) -> None:
        self.take(Lesson("", (), typeset=True))

    def _open(self) -> None:
        kinds = "Lessons (*.toml *.html *.htm)"
        if path := prompts.file_to_open(self, "Open Lesson", self._filing.folder(), kinds):
            try:
                self.take(run_with_progress(f"Opening {path.name}", lambda: load_lesson(path)))
            except SceneError as error:
                prompts.tell(self, str(error))

    def _play(self) -> None:
        """Ask for the lesson to be presented from the selected stop."""
        self._finish_typing()
        if self.lesson.stops:
            self.play_wanted.emit(self.lesson, self.draft.index)
