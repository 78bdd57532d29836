"""Parts of the export dialog: remembering what its fields hold, and the choice of what moves in a film."""

import json
from collections.abc import Mapping

from PySide6.QtCore import QSettings, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox, QWidget

from drviz.gui.widgets.controls import label, row, stacked
from drviz.notation.numbers import exact_text
from drviz.scene.model import Scene
from drviz.scene.sweep_choices import sweepable, usual_range

Choices = dict[str, str | int | bool]


def chosen(fields: Mapping[str, QWidget]) -> Choices:
    """The current value of each combo box, check box and spin box among the fields."""
    choices: Choices = {}
    for key, field in fields.items():
        match field:
            case QComboBox():
                choices[key] = field.currentText()
            case QCheckBox():
                choices[key] = field.isChecked()
            case QSpinBox():
                choices[key] = field.value()
    return choices


def choose(fields: Mapping[str, QWidget], choices: Choices) -> None:
    """Put values into fields. One that its field cannot hold, perhaps from another release, is skipped."""
    for key, value in choices.items():
        match fields.get(key), value:
            case QComboBox() as box, str(text):
                box.setCurrentText(text)
            case QCheckBox() as switch, bool(on):
                switch.setChecked(on)
            case QSpinBox() as spin, int(number) if spin.minimum() <= number <= spin.maximum():
                spin.setValue(number)


def stored(settings: QSettings, key: str) -> Choices:
    """The field values saved under a settings key; empty if there are none or they cannot be read."""
    try:
        choices = json.loads(str(settings.value(key, "{}")))
    except ValueError:
        return {}
    return choices if isinstance(choices, dict) else {}


class VaryField(QWidget):
    """Chooses what moves in a film: the run itself, or a parameter or setting between two values."""

    changed = Signal()

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._scene, self.log = scene, QCheckBox("log")
        self.log.setToolTip("Move by equal factors instead of equal amounts.")
        self.name, self.first, self.last, self._ends = QComboBox(), QLineEdit(), QLineEdit(), QWidget()
        self.name.addItems(["The run, step by step", *sweepable(scene)])
        self.first.setAccessibleName("From")
        self.last.setAccessibleName("To")
        self._ends.setLayout(row(label("from"), self.first, label("to"), self.last, self.log))
        self._ends.hide()
        stacked(self, self.name, self._ends, spacing=4)
        self.name.currentIndexChanged.connect(self._choose)
        self.log.toggled.connect(self.changed)
        for end in (self.first, self.last):
            end.textChanged.connect(self.changed)

    @property
    def vary(self) -> dict[str, list[str]] | None:
        """The `vary` export option, {name: [first, last, perhaps "log"]}; None if the run is what moves."""
        ends = [self.first.text(), self.last.text(), *["log"] * self.log.isChecked()]
        return {self.name.currentText(): ends} if self.name.currentIndex() else None

    def _choose(self, index: int) -> None:
        """Show the chosen name's usual range in the fields, or hide them if the run is what moves."""
        self._ends.setVisible(bool(index))
        if index:
            usual = usual_range(self._scene, self.name.currentText())
            self.log.setChecked(usual.log)
            self.first.setText(exact_text(usual.first))
            self.last.setText(exact_text(usual.last))
        self.changed.emit()
