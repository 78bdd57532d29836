"""The base class of the side table's sections, and the sections for the start and the constraint.

The side table shows the scene's numbers for editing. What is typed in a section is a draft until the scene
accepts it, and unknown names in a draft can be made into parameters.
"""

import html
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from drviz.core.errors import SceneError
from drviz.figure.editing.reshaping import with_constraint
from drviz.gui.side_table.number_table import NumberTable
from drviz.gui.side_table.scalar_field import ScalarField
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.controls import faint, label, row, stacked
from drviz.notation import allowed_names, notices, parameter_names, tables
from drviz.scene import parameter_editing
from drviz.scene.model import Parameter, Scene
from drviz.scene.reading.loading import check
from drviz.scene.reading.matching import listed
from drviz.scene.reading.term_tables import read_constraint
from drviz.text import maths_to_html

_MOST = 6  # more new names than this are prose

_ADMM = (
    "It ties the first term's variable $x$ to the second's, $y$.\n"
    "Under it, Douglas–Rachford is ADMM (Proposition 9).\n"
    "A function's own matrices carry its letter, as in $A_f$."
)


def with_new_parameters(
    scene: Scene, texts: Sequence[str], applied: Callable[[Scene], Scene]
) -> Scene | None:
    """The scene with the unknown names in `texts` as new parameters, and the edit `applied` to it.

    Returns None if there are no such names or too many, or if no values that are tried give a valid scene.
    """
    unknown = list(
        dict.fromkeys(name for text in texts for name in allowed_names.unknown_in(text, scene.values))
    )
    if not 0 < len(unknown) <= _MOST:
        return None

    def tried(new: list[Parameter]) -> Scene:
        larger = parameter_editing.with_parameters_added(scene, new)
        with parameter_names.with_parameters(larger.values), notices.collected():
            return applied(larger)

    for new in _first_values(
        scene, [parameter_editing.suggested_parameter(name, texts) for name in unknown], tried
    ):
        with suppress(SceneError):
            found = check(tried(new))
            # Every new parameter must be used by some number or typed line of the scene.
            if set(unknown) <= set(parameter_editing.names_of(parameter_editing.ties(found))):
                return found
    return None


def offer_text(scene: Scene, larger: Scene) -> str:
    """The question, with a link called "name", whether to add the parameters that only `larger` has."""
    new = list(larger.values)[len(scene.parameters) :]
    offer = f"Make {listed(new, 'and')} {'parameters' if new[1:] else 'a parameter'}"
    return f'Not applied yet. <a href="name">{offer}</a>, with {"sliders" if new[1:] else "a slider"}?'


def _first_values(
    scene: Scene, usual: list[Parameter], tried: Callable[[list[Parameter]], Scene]
) -> Iterator[list[Parameter]]:
    """Candidate starting values for new parameters, first those of the numbers that the names replace."""
    with suppress(SceneError):
        draft = tried(usual)
        yield [parameter_editing.parameter_for_number(scene, draft, each.name) or each for each in usual]
    yield usual
    for value in (0.5, 2.0, 0.0, -1.0, 5.0, -5.0):
        yield [replace(each, value=value) for each in usual]


def coordinates(n: int) -> list[str]:
    """Column headings for n coordinates: x, y, z up to 3D, and numbers beyond."""
    return list("xyz"[:n]) if n <= 3 else [str(index + 1) for index in range(n)]


class Section(QWidget):
    """Fields for one part of the scene. What is typed is a draft, and stays on show if it is refused."""

    drafted = Signal(bool)  # whether the edit is still going on
    naming = Signal()  # the draft's unknown names are to become parameters
    TITLE = ""
    KEYS: tuple[str, ...] = ()  # the attributes of the scene whose expressions are shown here

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.dirty = workspace, False
        self._loaded: object = None
        self._shape: object = None
        self.problem = faint(label(rich=True, wrap=True), warning=True)
        self.problem.hide()
        self.problem.linkActivated.connect(
            lambda link: self.naming.emit() if link == "name" else self.revert()
        )
        self._body = QWidget()
        self.column = stacked(self, self._body, self.problem, spacing=3)

    def source(self, scene: Scene) -> object:
        """The part of the scene that is shown here; a draft outlives changes to all other parts."""
        raise NotImplementedError

    def shape(self, scene: Scene) -> object:
        """A value that changes whenever the section needs different fields."""
        raise NotImplementedError

    def build(self, scene: Scene, body: QWidget) -> None:
        """Create the fields in `body`."""
        raise NotImplementedError

    def fill(self, scene: Scene) -> None:
        """Put the scene's values into the fields."""
        raise NotImplementedError

    def applied(self, scene: Scene) -> Scene:
        """The scene with the fields' values put in. Raises SceneError if they are invalid."""
        raise NotImplementedError

    def load(self, scene: Scene) -> None:
        """Show the scene, dropping the draft, if this section's part of the scene has changed."""
        source = (
            self.source(scene),
            sorted(each[:3] for each in scene.expressions if each.key.startswith(self.KEYS)),
        )
        if source == self._loaded:
            return
        self._loaded, self.dirty = source, False
        self.problem.hide()
        if (shape := self.shape(scene)) != self._shape:
            self._shape, old, self._body = shape, self._body, QWidget()
            self.build(scene, self._body)
            self.column.replaceWidget(old, self._body)
            old.hide()
            old.deleteLater()
        with parameter_names.with_parameters(scene.values):
            self.fill(scene)

    def forget(self) -> None:
        """Make the next `load` fill the fields even if the scene has not changed."""
        self._loaded = None

    def revert(self) -> None:
        """Drop the draft, and show the scene's values again."""
        self.forget()
        self.load(self.workspace.scene)

    def explain(self, cause: str) -> None:
        """Show why the draft was refused, or offer to make parameters of its unknown names."""
        told = f"Not applied. {html.escape(cause)}."
        if scene := self.with_names():
            told = offer_text(self.workspace.scene, scene)
        self.problem.setText(f'{told} <a href="revert">Revert</a>')
        self.problem.show()

    def with_names(self) -> Scene | None:
        """The scene that the draft gives once its unknown names are parameters; None if it gives none."""
        cells = [
            cell for table in self._body.findChildren(NumberTable) for each in table.rows for cell in each
        ]
        cells += [field.value for field in self._body.findChildren(ScalarField)]
        texts = [cell for cell in cells if isinstance(cell, str)]
        return with_new_parameters(self.workspace.document.committed, texts, self.applied)

    def watch(self, field: NumberTable | ScalarField) -> None:
        """Connect a field, so that its edits are submitted as this section's draft."""
        field.edited.connect(self._edited)
        if isinstance(field, ScalarField):
            field.slid.connect(self._slid)
        else:
            field.refused.connect(self.explain)
            field.parameters = lambda: self.workspace.scene.values

    def _edited(self) -> None:
        self.drafted.emit(False)

    def _slid(self) -> None:
        self.drafted.emit(True)


class StartSection(Section):
    """The section for the coordinates of the start."""

    TITLE = "start"
    KEYS = ("start",)

    def source(self, scene: Scene) -> object:
        return scene.start.tobytes()

    def shape(self, scene: Scene) -> object:
        return scene.dimension

    def build(self, scene: Scene, body: QWidget) -> None:
        self.table = NumberTable(coordinates(scene.dimension))
        self.watch(self.table)
        stacked(body, label(f"<b>Start</b> {maths_to_html('$w_0$')}", rich=True), self.table, spacing=2)

    def fill(self, scene: Scene) -> None:
        self.table.set_rows([scene.written("start")])

    def applied(self, scene: Scene) -> Scene:
        typed = self.table.rows[0]
        return replace(scene, start=tables.vector(typed, length=scene.dimension)).read_from({"start": typed})


class ConstraintSection(Section):
    """The section for A, B and b of the constraint Ax + By = b. It is hidden if the scene has none."""

    TITLE = "constraint"
    KEYS = ("constraint",)

    def source(self, scene: Scene) -> object:
        return (scene.constraint,)

    def shape(self, scene: Scene) -> object:
        return scene.constraint is not None, scene.dimension

    def build(self, scene: Scene, body: QWidget) -> None:
        self.tables: dict[str, NumberTable] = {}
        self.setHidden(scene.constraint is None)
        if scene.constraint is not None:
            heading = label(f"<b>ADMM constraint</b> {maths_to_html('$Ax + By = b$')}", rich=True)
            heading.setToolTip(maths_to_html(_ADMM))
            layout = stacked(body, heading, spacing=2)
            for key in "ABb":
                self.tables[key] = NumberTable(["1"], reshaping=key != "b")
                self.watch(self.tables[key])
                layout.addLayout(row(label(key), self.tables[key]))

    def fill(self, scene: Scene) -> None:
        for key, table in self.tables.items():
            written = scene.written(f"constraint.{key}")
            table.set_rows([written] if key == "b" else written)

    def applied(self, scene: Scene) -> Scene:
        given: dict[str, Any] = {
            key: table.rows[0] if key == "b" else table.rows for key, table in self.tables.items()
        }
        changed = with_constraint(scene, read_constraint(given, scene.dimension))
        return changed.read_from({f"constraint.{key}": typed for key, typed in given.items()})
