"""The side table: the scene's title, notes and numbers, in step with the canvas."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea, QWidget

from drviz.core.errors import SceneError
from drviz.gui.side_table.method_section import MethodSection
from drviz.gui.side_table.notes import Notes
from drviz.gui.side_table.parameter_section import ParameterSection
from drviz.gui.side_table.problem_line import ProblemLine
from drviz.gui.side_table.sections import ConstraintSection, Section, StartSection
from drviz.gui.side_table.term_section import TermSection
from drviz.gui.state.throttled_refresh import ThrottledRefresh
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.controls import row, stacked, tool_button
from drviz.gui.widgets.typeset_text import TypesetLineEdit
from drviz.notation import parameter_names
from drviz.scene.writing.contents import full_table
from drviz.text import has_formulas


def scrolling(page: QWidget) -> QScrollArea:
    """Wrap a page in an area that scrolls vertically."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(page)
    return area


class SceneEditor(QWidget):
    """The Scene tab. It loads the scene into its sections, and applies what is typed into them."""

    def __init__(self, workspace: Workspace, swap: QAction) -> None:
        super().__init__()
        self.workspace, self.notes = workspace, Notes()
        self.title = TypesetLineEdit(placeholderText="Title", frame=False)
        font = self.title.font()
        font.setBold(True)
        self.title.setFont(font)
        self.title.setTextMargins(2, 3, 2, 0)
        self.terms = [TermSection(workspace, 0), TermSection(workspace, 1)]
        self.start, self.method, self.constraint = (
            StartSection(workspace),
            MethodSection(workspace),
            ConstraintSection(workspace),
        )
        self.sections: list[Section] = [*self.terms, self.constraint, self.start, self.method]
        self.parameters = ParameterSection(workspace)
        heading, self._words = QWidget(), ("", "")
        self.typeset = QCheckBox("Typeset $…$")
        self.typeset.setToolTip("Set LaTeX such as $x_k$ in the title, notes and sets' names as mathematics.")
        self.typeset.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.typeset.clicked.connect(self._switch_typesetting)
        stacked(heading, self.title, self.notes, self.typeset, spacing=2)
        self.statement = ProblemLine(workspace)
        self._column = stacked(
            self, heading, self.statement, self.parameters, *self.sections, margin=6, spacing=10
        )
        self._column.addStretch(1)
        self.terms[1].column.itemAt(0).layout().addLayout(row(tool_button(swap)))  # type: ignore[union-attr]
        for section in self.sections:
            section.drafted.connect(partial(self._submit, section))
            section.naming.connect(partial(self._name_parameters, section))
        self.title.editingFinished.connect(self.flush)
        self.notes.finished.connect(self.flush)
        ThrottledRefresh(workspace, self._load, self)
        workspace.document.opened.connect(self._reset)
        self._load()

    def flush(self) -> None:
        """Commit the title and the notes, which may still be being typed."""
        if (self.title.isModified() or self.notes.modified) and not self.workspace.document.previewing:
            scene = self.workspace.scene
            title = self.title.text() if self.title.isModified() else scene.title
            notes = self.notes.source if self.notes.modified else scene.notes
            self.title.setModified(False)
            self.notes.document().setModified(False)
            if (title, notes) != (scene.title, scene.notes):
                self._words = title, notes
                self.workspace.edit("Edit text", replace(scene, title=title, notes=notes))

    def _switch_typesetting(self, on: bool) -> None:
        """Turn the typesetting of formulas in the scene's texts on or off, as an edit."""
        self.flush()
        self.workspace.edit("Typeset", replace(self.workspace.scene, typeset=on))

    def _reset(self) -> None:
        """Forget what was loaded and typed, since another scene has been opened."""
        self._words = ("\0", "\0")
        for section in self.sections:
            section.forget()

    def _load(self) -> None:
        """Show the current scene in the title, the notes and every section."""
        scene = self.workspace.scene
        if (scene.title, scene.notes) != self._words:
            self._words = scene.title, scene.notes
            self.title.setText(scene.title)
            self.title.setCursorPosition(0)
            self.notes.load(scene.notes)
        self.title.set_typeset(scene.typeset)
        self.notes.set_typeset(scene.typeset)
        self.typeset.setChecked(scene.typeset)
        # The switch would change nothing in a scene without formulas.
        texts = scene.title, scene.notes, *(look.name for look in scene.looks)
        self.typeset.setVisible(any(map(has_formulas, texts)))
        self._match_term_sections(len(scene.specs))
        for section in self.sections:
            section.load(scene)

    def _match_term_sections(self, count: int) -> None:
        """Add or remove sections until there is one for each of `count` sets or functions."""
        while len(self.terms) > count:
            section = self.terms.pop()
            self.sections.remove(section)
            section.retire()
        while len(self.terms) < count:
            section, last = TermSection(self.workspace, len(self.terms)), self.terms[-1]
            section.drafted.connect(partial(self._submit, section))
            section.naming.connect(partial(self._name_parameters, section))
            section.import_wanted.connect(self.terms[0].import_wanted)
            self._column.insertWidget(self._column.indexOf(last) + 1, section)
            self.sections.insert(self.sections.index(last) + 1, section)
            self.terms.append(section)

    def _name_parameters(self, section: Section) -> None:
        """Apply a section's input, with its unknown names as new parameters."""
        self.parameters.player.stop()
        if scene := section.with_names():
            with self.parameters.typing():
                self.workspace.edit("New parameter", scene)

    def _submit(self, section: Section, ongoing: bool) -> None:
        """Apply a section's input, in which the scene's parameters may be used."""
        with self.parameters.typing(), parameter_names.with_parameters(self.workspace.scene.values):
            self._apply(section, ongoing)

    def _apply(self, section: Section, ongoing: bool) -> None:
        """Commit a section's input, or preview it while a drag is `ongoing`. The section shows any error."""
        document = self.workspace.document
        section.dirty = True
        try:
            scene = section.applied(document.committed)
            if ongoing:
                document.preview(scene)
            elif full_table(scene) != full_table(document.committed):
                document.commit(f"Edit {section.TITLE}", scene)
            else:
                document.cancel()
                section.revert()
        except SceneError as error:
            cell = "" if error.key == "method.name" else error.key.split(".")[-1]
            section.explain(f"{cell}: {error.cause}" if cell else error.cause)
            if not ongoing and document.previewing:  # a slider was let go in a place that is not allowed
                document.commit(f"Edit {section.TITLE}")
