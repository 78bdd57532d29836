"""Dialogs that make a scene: a new one, a generated one, or one typed as text."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QPlainTextEdit, QSpinBox, QTabWidget, QWidget

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.figure.drawing.theme import Theme
from drviz.gui.state.preparing import is_large
from drviz.gui.state.waiting import run_with_progress
from drviz.gui.widgets import prompts
from drviz.gui.widgets.appearance import tinted
from drviz.gui.widgets.controls import label, push_button, row, stacked
from drviz.notation import notices, tables
from drviz.scene import generating
from drviz.scene.model import Scene
from drviz.scene.reading import loading


class NewDialog(QDialog):
    """Asks for a new scene's dimension. It calls `blank` with 2 or 3, or `beyond` for any other."""

    def __init__(self, parent: QWidget, blank: Callable[[int], None], beyond: Callable[[], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("New Scene")

        def choose(action: Callable[[], None]) -> None:
            self.accept()
            action()

        self.buttons = [
            push_button("&2D", lambda: choose(lambda: blank(2))),
            push_button("&3D", lambda: choose(lambda: blank(3))),
            push_button("&Any dimension…", lambda: choose(beyond)),
        ]
        for button in self.buttons:
            button.setMinimumSize(130, 56)
            button.setAutoDefault(True)
        stacked(
            self, label("In which space will you draw?"), row(*self.buttons, spacing=8), margin=14, spacing=10
        )


class _MakingDialog(QDialog):
    """A dialog that passes a new scene to `use`. While its input is invalid it stays open and says why."""

    def __init__(self, parent: QWidget, title: str, theme: Theme, use: Callable[[Scene], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._use, self.problem, self.ok = use, label(wrap=True), push_button("OK", self._finish)
        self.ok.setDefault(True)
        tinted(self.problem, theme.warning)  # sets the colour of its text
        self.buttons = row(self.problem, self.ok, push_button("Cancel", self.reject), spacing=8)
        self.buttons.setStretch(0, 1)

    def maker(self) -> Callable[[], Scene]:
        """Read the fields, and return a function that builds the scene without touching any widget."""
        raise NotImplementedError

    def checked(self) -> Scene | None:
        """The scene that the input gives, or None if it gives none. Errors and warnings are shown."""
        try:
            scene = run_with_progress("Reading", self.maker())
        except SceneError as error:
            self.problem.setText(str(error))
            return None
        self.problem.setText(notices.summary(scene.notices))
        return scene

    def _finish(self) -> None:
        """On OK: close and hand the scene over, unless the input gives none."""
        if scene := self.checked():
            self.accept()
            self._use(scene)


def _code_editor(text: str = "") -> QPlainTextEdit:
    editor = QPlainTextEdit(lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap, tabChangesFocus=True)
    editor.setPlainText(text)
    editor.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return editor


class SubspaceDialog(_MakingDialog):
    """Makes a scene of a subspace and the orthant, from a random seed or from a pasted matrix."""

    def __init__(self, parent: QWidget, theme: Theme, use: Callable[[Scene], None]) -> None:
        super().__init__(parent, "A Subspace and the Orthant", theme, use)
        seeded, typed, self.tabs = QWidget(), QWidget(), QTabWidget()
        form = QFormLayout(seeded)
        self.numbers = []
        for title, value in (
            ("Dimension n", 30),
            ("Size of the primal support", 18),
            ("Dimension of the subspace", 8),
            ("Seed", 1),
        ):
            self.numbers.append(QSpinBox(maximum=10**9 if title == "Seed" else limits.DIMENSION, value=value))
            form.addRow(title, self.numbers[-1])
        form.addRow(label("The other indices make up the dual support."))
        self.meaning, self.matrix = QComboBox(), _code_editor()
        self.meaning.addItem("The rows span the subspace", "span")
        self.meaning.addItem("The rows are its normals: Ax = 0", "normals")
        self.matrix.setPlaceholderText("[1 2 0 -1; 0 1 1 1], a Python list, or cells from a spreadsheet")
        stacked(typed, self.meaning, self.matrix, margin=8, spacing=6)
        self.tabs.addTab(seeded, "Generate")
        self.tabs.addTab(typed, "Paste a Matrix")
        stacked(self, self.tabs, self.buttons, margin=10, spacing=8)
        self.resize(520, 320)

    def maker(self) -> Callable[[], Scene]:
        """A function that builds the scene from the open tab: the seeded numbers, or the pasted matrix."""
        if self.tabs.currentIndex() == 0:
            return partial(generating.with_supports, *(spin.value() for spin in self.numbers))
        return partial(_with_matrix, self.matrix.toPlainText(), self.meaning.currentData())


def _with_matrix(text: str, meaning: str) -> Scene:
    """A scene of the orthant and a subspace. The text's rows are its "span" or "normals", by `meaning`."""
    with notices.collected() as warnings:
        rows = tables.matrix(text)
    scene = generating.with_subspace(rows, meaning)
    return scene.with_spec(0, replace(scene.f, notice=notices.summary(warnings)))


class TextDialog(_MakingDialog):
    """Edits the scene as the text of its file, for changes that the tables do not offer."""

    def __init__(self, parent: QWidget, theme: Theme, use: Callable[[Scene], None], scene: Scene) -> None:
        from drviz.scene.writing.saving import to_text

        super().__init__(parent, "Edit as Text", theme, use)
        self._path = scene.path
        text = run_with_progress(
            "Writing the scene", partial(to_text, scene, scene.path and scene.path.parent)
        )
        self.editor = _code_editor(text)
        self._soon = QTimer(self, singleShot=True, interval=500)
        self._soon.timeout.connect(self.checked)
        if not is_large(scene):  # or a progress dialog would open at each pause in the typing
            self.editor.textChanged.connect(self._soon.start)
        stacked(self, self.editor, self.buttons, margin=10, spacing=8)
        self.resize(680, 560)

    def maker(self) -> Callable[[], Scene]:
        """A function that reads the scene from the text as it is now. Any pending check is dropped."""
        self._soon.stop()
        return partial(loading.from_text, self.editor.toPlainText(), self._path)

    def reject(self) -> None:
        """Close without using the text, but ask first if it was changed."""
        if (
            not self.editor.document().isModified()
            or prompts.ask(self, "Discard what you typed?", "Discard", "Keep Editing") == "Discard"
        ):
            super().reject()
