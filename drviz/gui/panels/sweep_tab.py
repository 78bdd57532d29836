"""The Sweep tab: a plot of measurements against parameters, and the fields that choose both."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QMenu, QPushButton, QWidget

from drviz.core.errors import SceneError
from drviz.gui.panels.sweep_panel import SweepPanel
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.controls import faint, label, push_button, row, stacked
from drviz.scene.reading.setting_tables import read_range
from drviz.scene.sweep import MEASURES, Range, Sweep
from drviz.scene.sweep_choices import HEAT_MAP_COUNT, sweepable, usual_range
from drviz.text import maths, to_unicode

_NOTHING = "nothing"


def _title(measure: str) -> str:
    """A measure's title as plain text."""
    return to_unicode(maths(MEASURES[measure].title))


def _chooser(name: str) -> QComboBox:
    """A narrow combo box with this accessible name."""
    box = QComboBox(minimumContentsLength=7)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.setAccessibleName(name)
    return box


class RangeFields:
    """The fields for one swept parameter: its name, its two ends, the number of points, and a log switch."""

    def __init__(self, edited: Callable[[], None]) -> None:
        self.name, self.log = _chooser("Vary"), QCheckBox()
        self.numbers = [QLineEdit() for _ in range(3)]
        self.log.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.log.setAccessibleName("Log scale")
        self.log.clicked.connect(lambda: edited())
        for field, name in zip(self.numbers, ("From", "To", "Points"), strict=True):
            field.setAccessibleName(name)
            field.setMinimumWidth(34)
            field.editingFinished.connect(lambda field=field: edited() if field.isModified() else None)

    def show(self, varied: Range | None, names: list[str]) -> None:
        """Fill the fields from a range, or blank them for None. `names` are the parameters to choose from."""
        self.name.clear()
        self.name.addItems(names)
        self.name.setCurrentText(varied.name if varied else _NOTHING)
        texts = str(varied).partition("=")[2].split(":") if varied else [""] * 3
        for field, text in zip(self.numbers, texts, strict=False):
            field.setText(text)
            field.setCursorPosition(0)
        self.log.setChecked(bool(varied and varied.log))
        for part in (*self.numbers, self.log):
            part.setEnabled(varied is not None)

    def read(self) -> Range:
        """The range that the fields hold. Raises a SceneError if they hold none."""
        numbers = ":".join(field.text() for field in self.numbers)
        return read_range(f"{self.name.currentText()}={numbers}" + ":log" * self.log.isChecked())


class SweepTab(QWidget):
    """The plot and the form of a sweep, which runs the scene at many values of one or two parameters."""

    def __init__(self, workspace: Workspace, actions: dict[str, QAction]) -> None:
        super().__init__()
        self.workspace, self.panel = workspace, SweepPanel(workspace)
        self._shown: object = None
        self.ranges = [RangeFields(partial(self._range_edited, index)) for index in range(2)]
        self.measures, self.against, self.menu = QPushButton(), _chooser("Against"), QMenu(self)
        self.measures.setMenu(self.menu)
        self.measures.setMinimumWidth(60)
        self.switches = {name: self.menu.addAction(_title(name)) for name in MEASURES}
        for name, switch in self.switches.items():
            switch.setCheckable(True)
            switch.triggered.connect(lambda _=False, name=name: self._toggle(name))
        self.against.activated.connect(lambda: self._change(against=self.against.currentData()))
        grid = QGridLayout()
        grid.setSpacing(4)
        grid.setColumnStretch(1, 1)
        for column, title in enumerate(("from", "to", "points", "log"), 2):
            grid.addWidget(faint(label(title)), 0, column)
        for index, (title, fields) in enumerate(zip(("Vary", "and"), self.ranges, strict=True)):
            fields.name.activated.connect(lambda _=0, index=index: self._name_chosen(index))
            for column, part in enumerate((label(title), fields.name, *fields.numbers, fields.log)):
                grid.addWidget(part, index + 1, column)
            for field in fields.numbers:
                field.setMaximumWidth(52)
        for place, (title, part) in enumerate((("Show", self.measures), ("Against", self.against)), 3):
            grid.addWidget(label(title), place, 0)
            grid.addWidget(part, place, 1, 1, 5)
        buttons = [
            push_button("Export Plot…", actions["export-sweep"].trigger),
            push_button("Export CSV…", actions["export-sweep-table"].trigger),
            push_button(
                "Remove", lambda: workspace.edit("Remove the sweep", replace(workspace.scene, sweep=None))
            ),
        ]
        for button in (*buttons, self.measures):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        form = QWidget()
        stacked(form, row(*buttons[:2], None, buttons[2]), margin=8, spacing=8).insertLayout(0, grid)
        stacked(self, self.panel, form).setStretch(0, 1)
        workspace.document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        """Fill the form from the scene's sweep, if the tab is visible and anything has changed."""
        scene = self.workspace.scene
        if (sweep := scene.sweep) is None or not self.isVisible():
            return
        names = list(dict.fromkeys([*sweepable(scene), *(each.name for each in sweep.vary)]))
        if (sweep, names) == self._shown:
            return
        self._shown, curves = (sweep, names), len(sweep.vary) == 1
        self.ranges[0].show(sweep.vary[0], names)
        others = [name for name in names if name != sweep.vary[0].name]
        self.ranges[1].show(None if curves else sweep.vary[1], [_NOTHING, *others])
        shown = sweep.show if curves else sweep.show[:1]
        self.measures.setText(", ".join(map(_title, shown)) if len(shown) < 3 else f"{len(shown)} measures")
        for name, switch in self.switches.items():
            switch.setChecked(name in shown)
        self.against.clear()
        self.against.addItem(" and ".join(each.name for each in sweep.vary), "")
        for name in MEASURES if curves else ():
            self.against.addItem(_title(name), name)
        self.against.setCurrentIndex(max(self.against.findData(sweep.against), 0))
        self.against.setEnabled(curves)

    @property
    def _sweep(self) -> Sweep:
        assert self.workspace.scene.sweep is not None
        return self.workspace.scene.sweep

    def _change(self, **changes: object) -> None:
        """Replace these fields of the scene's sweep, as an edit that can be undone."""
        sweep = replace(self._sweep, **changes)  # type: ignore[arg-type]
        if sweep != self._sweep:
            self.workspace.edit("Change the sweep", replace(self.workspace.scene, sweep=sweep))
        self._shown = None
        self._refresh()

    def _range_edited(self, index: int) -> None:
        """Apply a typed range. Refused text stays in its field, since the other end may change next."""
        for field in self.ranges[index].numbers:
            field.setModified(False)
        if self.workspace.scene.sweep is None:
            return
        vary = self._sweep.vary
        try:
            self._change(vary=(*vary[:index], self.ranges[index].read(), *vary[index + 1 :]))
        except SceneError as error:
            self.workspace.warned.emit(f"That range cannot be swept: {error.cause}")

    def _name_chosen(self, index: int) -> None:
        """Vary the name chosen in row `index`. "nothing" drops the row; the other row's name swaps rows."""
        scene, vary, chooser = self.workspace.scene, list(self._sweep.vary), self.ranges[index].name
        name = chooser.currentText()
        if index and not chooser.currentIndex():
            vary = vary[:1]
        elif name in [each.name for each in vary]:
            vary = vary if vary[index].name == name else vary[::-1]
        else:
            vary[index : index + 1] = [usual_range(scene, name)]
            if len(vary) > 1:
                vary = [replace(each, count=min(each.count, HEAT_MAP_COUNT)) for each in vary]
        self._change(vary=tuple(vary))

    def _toggle(self, name: str) -> None:
        """Show or hide a measure. A heat map shows exactly one measure, and curves at least one."""
        show = self._sweep.show
        others = tuple(each for each in show if each != name)
        if len(self._sweep.vary) > 1:
            self._change(show=(name, *others))
        else:
            self._change(show=(others or show) if name in show else (*show, name))
