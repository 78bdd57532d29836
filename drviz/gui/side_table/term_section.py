"""The side table's part for one set or function.

A section is rebuilt by `build` when its `shape` changes, and refilled by `fill` when its `source` does.
`applied` gives the scene with what the fields hold. A term is a set or function, and a spec is its
description in the scene.

`KINDS` describes each kind of term, such as a ball: its keys, and in `columns` the key of offsets that goes
with each matrix. `workspace.edit` makes an undoable change under the name given.
"""

import html
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QPixmap, QWheelEvent
from PySide6.QtWidgets import QBoxLayout, QColorDialog, QComboBox, QMenu, QToolButton, QWidget

from drviz.analysis.words.statement import data_mark
from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.figure.drawing.camera import round_step
from drviz.figure.editing import reshaping, set_list
from drviz.figure.editing.tools import is_undrawn
from drviz.gui.side_table.line_table import LineTable
from drviz.gui.side_table.number_table import NumberTable
from drviz.gui.side_table.scalar_field import ScalarField
from drviz.gui.side_table.sections import Section, coordinates
from drviz.gui.state.preparing import is_large
from drviz.gui.state.waiting import run_with_progress
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.appearance import icon
from drviz.gui.widgets.controls import faint, label, row, stacked, tool_button
from drviz.gui.widgets.typeset_text import TypesetLineEdit
from drviz.notation import parameter_names
from drviz.notation.typed_expressions import as_written
from drviz.scene.model import Scene, TermSpec
from drviz.scene.reading.term_tables import lines_of, read_spec
from drviz.terms.registry import KINDS

Fields = dict[str, NumberTable | ScalarField]


def _parts(spec: TermSpec) -> tuple[TermSpec, ...]:
    """The parts of a union, or else the term alone."""
    return spec.parts or (spec,)


def _marked(title: str, mark: str) -> str:
    """Rich text in which a term's matrices carry the subscript that they have in the problem."""
    text = html.escape(title)
    # The A of a lone A or Ax, and a lone b, Q or c.
    return re.sub(r"\b(A(?=x?\b)|[bQc]\b)", rf"\1<sub>{mark}</sub>", text) if mark else text


class NoWheelComboBox(QComboBox):
    """A combo box that ignores the wheel, so that the page scrolls past it."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMaxVisibleItems(20)
        self.setMinimumWidth(80)  # so that it gives way to a scroll bar

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class TermSection(Section):
    """The name, colour, kind and numbers of the set or function at index `side` of the scene."""

    import_wanted = Signal(int)

    def __init__(self, workspace: Workspace, side: int) -> None:
        super().__init__(workspace)
        self.side, self.TITLE = side, ("first term", "second term", "set")[min(side, 2)]
        self.groups: list[Fields] = [{}]  # one for each part of a union
        self.swatch, self.name, self.kind, self.more = (
            tool_button(),
            TypesetLineEdit(),
            NoWheelComboBox(),
            tool_button(),
        )
        self.swatch.setToolTip("Colour")
        self.name.setToolTip("Name")
        self.name.setFixedWidth(54)
        self.kind.setToolTip(f"Applied in place {side + 1}")
        for key, kind in KINDS.items():
            self.kind.addItem(kind.title, key)
        self.more.setToolTip("Other forms, and import")
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setMenu(QMenu(self.more))
        self.more.menu().aboutToShow.connect(self._fill_menu)
        self.column.insertLayout(0, row(self.swatch, self.name, self.kind, self.more, spacing=3))
        self.notice = faint(label(wrap=True), warning=True)
        self.column.addWidget(self.notice)
        self.swatch.clicked.connect(self._choose_color)
        self.name.editingFinished.connect(self._rename)
        self.kind.activated.connect(self._change_kind)
        self._look: object = None

    def load(self, scene: Scene) -> None:
        """Bring the fields, the colour swatch and the name up to date with the scene."""
        super().load(scene)
        theme = self.workspace.theme.for_scene(scene)
        look = scene.looks[self.side].name, self.workspace.results.edited_name(self.side), theme
        self.name.set_typeset(scene.typeset)
        if look != self._look:
            self._look, swatch = look, QPixmap(14, 14)
            swatch.fill(QColor(theme.sets[self.side]))
            self.swatch.setIcon(swatch)
            self.more.setIcon(icon("more", theme.ink))
            self.name.setText(look[0])
            self.name.setPlaceholderText(look[1])

    def retire(self) -> None:
        """Delete this section with its signals blocked, so that losing the focus is no edit."""
        for widget in (self, *self.findChildren(QWidget)):
            widget.blockSignals(True)
        self.hide()
        self.deleteLater()

    def source(self, scene: Scene) -> object:
        """What the fields show of the scene. They are refilled when this changes."""
        return scene.specs[self.side], scene.term_dimension(self.side), self._mark(scene)

    def _mark(self, scene: Scene) -> str:
        """The subscript of this term's matrices, such as the f of A_f; "" if they need none."""
        is_set = KINDS[scene.specs[self.side].kind].is_set
        return ("fg"[self.side] if scene.constraint else "") if is_set else data_mark(scene, self.side)

    @property
    def fields(self) -> Fields:
        """The term's fields by key; for a union, those of its first part."""
        return self.groups[0]

    def _values(self, scene: Scene, spec: TermSpec) -> dict[str, Any]:
        """The values that get a field, by key, with defaults filled in."""
        if "inequalities" in spec.values:
            return dict(spec.values)
        kind = KINDS[spec.kind]
        values = kind.filled(spec, scene.term_dimension(self.side))
        values.pop("hollow", None)  # which is in the menu
        return {key: value for key, value in values.items() if not kind.keys[key].rare or len(value)}

    def shape(self, scene: Scene) -> object:
        """What decides which fields and remarks there are. The section is rebuilt when this changes."""
        spec = scene.specs[self.side]
        words = self._remark(scene), self._mark(scene)
        keys = [(part.kind, tuple(self._values(scene, part))) for part in _parts(spec)]
        return spec.kind, keys, scene.term_dimension(self.side), words

    def _remark(self, scene: Scene) -> str:
        """A sentence to show above the fields, or ""."""
        spec = scene.specs[self.side]
        if is_undrawn(scene, self.side):
            return "Not drawn yet: the whole space."
        if spec.values.get("hollow"):
            return "Hollow: the surface alone."
        return f"From {spec.values['file']}." if "file" in spec.values else ""

    def build(self, scene: Scene, body: QWidget) -> None:
        """Make the remark and the empty fields in `body`, with a heading for each part of a union."""
        layout, self.groups, spec = stacked(body, spacing=2), [], scene.specs[self.side]
        if remark := self._remark(scene):
            layout.addWidget(label(remark, wrap=True))
        for number, part in enumerate(_parts(spec), 1):
            if spec.parts:
                layout.addWidget(label(f"Part {number}: {KINDS[part.kind].title}"))
            self.groups.append(self._build_part(scene, part, layout))

    def _build_part(self, scene: Scene, spec: TermSpec, layout: QBoxLayout) -> Fields:
        """Add to the layout a field for each key of one part, and return the fields by key."""
        kind, n, fields = KINDS[spec.kind], scene.term_dimension(self.side), Fields()
        for key in self._values(scene, spec):
            about = kind.keys[key]
            shape, title = about.shape, about.title or key.replace("_", "-")
            field: NumberTable | ScalarField
            if shape == "column":
                continue
            if shape == "number":
                bounds = (0.0, about.largest) if about.largest else None
                field = ScalarField(title, bounds, signed=about.role == "offset", choices=about.choices)
                layout.addWidget(field)
            else:
                headings = coordinates(n) + ([kind.columns[key]] if key in kind.columns else [])
                field = LineTable() if shape == "lines" else NumberTable(headings, growing=shape == "rows")
                field.hovered.connect(partial(self._hovered, key))
                name = faint(label(_marked(title, self._mark(scene)), rich=True))
                if shape == "vector" and len(title) < 8:
                    name.setFixedWidth(44)
                    layout.addLayout(row(name, field))
                else:
                    layout.addWidget(name)
                    layout.addWidget(field)
            field.setAccessibleName(title)
            self.watch(field)
            fields[key] = field
        return fields

    def fill(self, scene: Scene) -> None:
        """Put the scene's kind, notice and numbers for this term into the widgets."""
        self.kind.setCurrentIndex(self.kind.findData(scene.specs[self.side].kind))
        self.notice.setText(scene.specs[self.side].notice)
        self.notice.setVisible(bool(self.notice.text()))
        for part, fields in zip(_parts(scene.specs[self.side]), self.groups, strict=True):
            self._fill_part(scene, part, fields)

    def _fill_part(self, scene: Scene, spec: TermSpec, fields: Fields) -> None:
        """Put one part's values into its fields, as they were typed. Offsets go in a matrix's last column."""
        given, columns = self._values(scene, spec), KINDS[spec.kind].columns
        values = {key: as_written(key, value, spec.expressions) for key, value in given.items()}
        for key, field in fields.items():
            if isinstance(field, ScalarField):
                field.set_value(values[key])
            elif isinstance(field, LineTable):
                field.set_lines(values[key], lines_of(spec, scene.term_dimension(self.side)))
            elif key in columns:
                field.set_rows(
                    [[*cells, end] for cells, end in zip(values[key], values[columns[key]], strict=True)]
                )
            else:
                field.set_rows([values[key]] if KINDS[spec.kind].keys[key].shape == "vector" else values[key])

    def applied(self, scene: Scene) -> Scene:
        """The scene with this term as the fields now give it. Raises SceneError if they cannot be read."""
        spec = scene.specs[self.side]
        parts = [self._read_part(scene, *each) for each in zip(_parts(spec), self.groups, strict=True)]
        return scene.with_spec(self.side, spec.with_parts(parts) if spec.parts else parts[0])

    def _read_part(self, scene: Scene, spec: TermSpec, fields: Fields) -> TermSpec:
        """The description of one part that its fields give."""
        n = scene.term_dimension(self.side)
        table: dict[str, Any] = {key: spec.values[key] for key in spec.values.keys() & {"hollow"}}
        columns = KINDS[spec.kind].columns
        for key, field in fields.items():
            if isinstance(field, ScalarField):
                table[key] = field.value
            elif key in columns:
                table[key], table[columns[key]] = (
                    [cells[:-1] for cells in field.rows],
                    [cells[-1] for cells in field.rows],
                )
            elif key == "inequalities":
                table[key] = [cells[0] for cells in field.rows]
            else:
                table[key] = field.rows[0] if KINDS[spec.kind].keys[key].shape == "vector" else field.rows
        read = parameter_names.with_parameters(scene.values)(
            partial(read_spec, {"kind": spec.kind, **table}, n)
        )
        found = run_with_progress("Reading the table", read) if is_large(scene) else read()
        defaults = self._values(scene, spec)
        typed = {each.key for each in found.expressions}
        # An optional key that the file left out stays out until it is changed.
        kept = {
            key: value
            for key, value in found.values.items()
            if key in spec.numbers or key in typed or not np.array_equal(value, defaults[key])
        }
        return found if found.resolved else replace(found, values=kept)

    def _hovered(self, key: str, index: int) -> None:
        """Highlight on the canvas the row under the mouse, unless there is none or an edit is unapplied."""
        self.workspace.light_row(None if index < 0 or self.dirty else (self.side, key, index))

    def _rearrange(self, text: str, change: Callable[[Scene], Scene]) -> None:
        """Apply a change to the scene's list of terms, as an undoable edit named `text`."""
        self.workspace.edit(text, change(self.workspace.scene))

    def _rename(self) -> None:
        if self.name.text() != self.workspace.scene.looks[self.side].name:
            self.workspace.edit("Rename", self.workspace.scene.with_look(self.side, name=self.name.text()))

    def _choose_color(self) -> None:
        now = self.workspace.theme.for_scene(self.workspace.scene).sets[self.side]
        if (color := QColorDialog.getColor(QColor(now), self, "Colour")).isValid():
            self.workspace.edit("Recolour", self.workspace.scene.with_look(self.side, color=color.name()))

    def _change_kind(self) -> None:
        """Replace the term by an example of the kind that was chosen, sized to suit the view."""
        kind, size = self.kind.currentData(), round_step(self.workspace.camera.radius / 4)
        if kind != self.workspace.scene.specs[self.side].kind:
            self._replace("Change kind", lambda spec, n: reshaping.example(kind, n, size))
        self.kind.setCurrentIndex(self.kind.findData(self.workspace.scene.specs[self.side].kind))

    def _replace(self, text: str, change: Callable[[TermSpec, int], TermSpec]) -> None:
        """Commit `change(spec, dimension)` as the new term, in an edit named `text`, or show why it fails."""
        scene = self.workspace.scene
        try:
            self.workspace.document.commit(
                text,
                scene.with_spec(self.side, change(scene.specs[self.side], scene.term_dimension(self.side))),
            )
        except SceneError as error:
            self.explain(error.cause)

    def _fill_menu(self) -> None:
        """Rebuild the menu of other forms, unions, import and rearrangements that suit the term now."""
        menu, scene = self.more.menu(), self.workspace.scene
        spec = scene.specs[self.side]
        menu.clear()
        for name, change in reshaping.other_forms(spec).items():
            menu.addAction(f"Edit as {name}", partial(self._replace, f"Edit as {name}", change))
        size = round_step(self.workspace.camera.radius / 4)
        for name, change in reshaping.nonconvex_changes(spec).items():
            menu.addAction(name, partial(self._replace, name, change))
        if KINDS[spec.kind].is_set and len(spec.parts) < limits.PARTS:
            others = menu.addMenu("Unite with")
            for kind in (kind for kind in KINDS.values() if kind.is_set and "parts" not in kind.keys):
                change = partial(reshaping.united, kind=kind.name, size=size)
                others.addAction(kind.title, partial(self._replace, "Unite", change))
        menu.addSeparator()
        menu.addAction("Import a polyhedron…", lambda: self.import_wanted.emit(self.side))
        for title, text, rearranged in set_list.changes(scene, self.side):
            menu.addAction(title, partial(self._rearrange, text, rearranged))
        plain = scene.with_look(self.side, color="", label_offset=None)
        menu.addAction("Reset colour and label", lambda: self.workspace.edit("Reset look", plain))
