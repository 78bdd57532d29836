"""The export dialog's choice of what moves in an animation: the run, or a parameter between two values."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from drviz.notation.numbers import exact_text
from drviz.scene.model import Scene
from drviz.scene.sweep_choices import sweepable, usual_range
from drviz.ui.widgets.controls import label, row, stacked


class VaryField(QWidget):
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
        self._ends.setVisible(bool(index))
        if index:
            usual = usual_range(self._scene, self.name.currentText())
            self.log.setChecked(usual.log)
            self.first.setText(exact_text(usual.first))
            self.last.setText(exact_text(usual.last))
        self.changed.emit()
