"""Making a lesson from the window, a view at a time."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QPlainTextEdit, QWidget

from drviz import limits, resources
from drviz.errors import SceneError
from drviz.scene.lesson import Lesson, Stop, load_lesson, save_lesson
from drviz.ui.dialogs.open_and_save import Filing
from drviz.ui.state.workspace import Workspace
from drviz.ui.widgets import prompts
from drviz.ui.widgets.controls import label, push_button, row, spin_box, stacked


class LessonEditor(QDialog):
    play_wanted = Signal(object, int)

    def __init__(self, space: Workspace, filing: Filing, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.setWindowTitle("Lesson")
        self.space, self._filing = space, filing
        self.lesson = self._saved = Lesson("", ())
        self.title, self.stops = QLineEdit(placeholderText="The lesson's title"), QListWidget()
        self.caption = QPlainTextEdit(placeholderText="Caption", tabChangesFocus=True)
        self.caption.setMaximumHeight(90)
        self.first, self.last = spin_box(0, limits.STEPS), spin_box(0, limits.STEPS)
        self._of_stop: list[QWidget] = [
            push_button("Show", self._show),
            push_button("Replace", self._replace),
            push_button("Remove", self._remove),
            push_button("Up", lambda: self._shift(-1)),
            push_button("Down", lambda: self._shift(1)),
        ]
        self._of_stop[0].setToolTip("Open this stop in the window")
        self._of_stop[1].setToolTip("Put the window's scene, camera and layers in this stop")
        files = [push_button("New", lambda: self.take(Lesson("", ()))), push_button("Open…", self._open)]
        self._of_lesson = [push_button("Save…", self.save), push_button("Present", self._play)]
        steps = row(label("From step"), self.first, label("to"), self.last, None, spacing=6)
        adding = row(push_button("Add the Window's View", self.add), None)
        ends = row(*files, self._of_lesson[0], None, self._of_lesson[1])
        stacked(
            self,
            self.title,
            self.stops,
            adding,
            row(*self._of_stop),
            self.caption,
            steps,
            ends,
            margin=10,
            spacing=6,
        )
        self.resize(440, 500)
        self._loading = False
        self.stops.currentRowChanged.connect(self._load_stop)
        self.stops.itemActivated.connect(self._show)
        self.title.textEdited.connect(self._edited)
        self.caption.textChanged.connect(self._edited)
        self.first.valueChanged.connect(self._edited)
        self.last.valueChanged.connect(self._edited)
        self._put([], -1)

    def may_discard(self) -> bool:
        if self.lesson == self._saved or not self.lesson.stops:
            return True
        answer = prompts.ask(
            self.parentWidget() or self, "Save the changes to the lesson?", "Save", "Discard", "Cancel"
        )
        return self.save() if answer == "Save" else answer == "Discard"

    def take(self, lesson: Lesson) -> bool:
        if not self.may_discard():
            return False
        self.lesson = self._saved = lesson
        self.title.setText(lesson.title)
        self._put(list(lesson.stops), 0)
        return True

    def add(self) -> None:
        scene, playback, at = self.space.framed_scene(), self.space.playback, self.stops.currentRow() + 1
        last = playback.rest // playback.phases
        stop = Stop(scene, scene.notes, playback.step if playback.step < last else 0, last)
        self._put([*self.lesson.stops[:at], stop, *self.lesson.stops[at:]], at)

    def save(self, path: Path | None = None) -> bool:
        own = self.lesson.path if self.lesson.path and not resources.is_bundled(self.lesson.path) else None
        if not (
            path := path
            or prompts.file_to_save(self, "Save Lesson", own or self._filing.folder() / "lesson.toml")
        ):
            return False
        try:
            save_lesson(self.lesson, path)
        except SceneError as error:
            prompts.tell(self, str(error))
            return False
        self.lesson = self._saved = replace(self.lesson, path=path)
        self._filing.storage.remember(path.absolute())
        return True

    def _put(self, stops: list[Stop], current: int) -> None:
        self.lesson = replace(self.lesson, stops=tuple(stops))
        self.stops.clear()
        self.stops.addItems([f"{index}. {stop.scene.name}" for index, stop in enumerate(stops, 1)])
        self.stops.setCurrentRow(min(current, len(stops) - 1))
        for widget in (*self._of_stop, *self._of_lesson, self.caption, self.first, self.last):
            widget.setEnabled(bool(stops))

    def _load_stop(self, index: int) -> None:
        if 0 <= index < len(self.lesson.stops):
            stop, self._loading = self.lesson.stops[index], True
            self.caption.setPlainText(stop.caption)
            self.first.setMaximum(stop.last)
            self.first.setValue(stop.first)
            self.last.setValue(stop.last)
            self._loading = False

    def _edited(self) -> None:
        if self._loading:
            return
        stops, index = list(self.lesson.stops), self.stops.currentRow()
        self.first.setMaximum(self.last.value())
        if index >= 0:
            stops[index] = Stop(
                stops[index].scene, self.caption.toPlainText(), self.first.value(), self.last.value()
            )
        self.lesson = replace(self.lesson, title=self.title.text(), stops=tuple(stops))

    def _show(self) -> None:
        self._filing.show(self.lesson.stops[self.stops.currentRow()].scene)

    def _replace(self) -> None:
        stops, index = list(self.lesson.stops), self.stops.currentRow()
        stops[index] = replace(stops[index], scene=self.space.framed_scene())
        self._put(stops, index)

    def _remove(self) -> None:
        index = self.stops.currentRow()
        self._put([*self.lesson.stops[:index], *self.lesson.stops[index + 1 :]], index)

    def _shift(self, by: int) -> None:
        stops, index = list(self.lesson.stops), self.stops.currentRow()
        target = min(max(index + by, 0), len(stops) - 1)
        stops.insert(target, stops.pop(index))
        self._put(stops, target)

    def _open(self) -> None:
        if path := prompts.file_to_open(self, "Open Lesson", self._filing.folder(), "Lessons (*.toml)"):
            try:
                self.take(load_lesson(path))
            except SceneError as error:
                prompts.tell(self, str(error))

    def _play(self) -> None:
        self.play_wanted.emit(self.lesson, self.stops.currentRow())
