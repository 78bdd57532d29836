"""The side table's part for the method: which one is run, for how long, and the settings that it uses.

A section is rebuilt by `build` when its `shape` changes, and refilled by `fill` when its `source` does.
`applied` gives the scene with what the fields hold.
"""

from dataclasses import replace
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QWidget

from drviz.core import limits
from drviz.gui.side_table.scalar_field import ScalarField
from drviz.gui.side_table.sections import Section
from drviz.gui.side_table.term_section import NoWheelComboBox
from drviz.gui.widgets.controls import label, row, spin_box, stacked
from drviz.methods.built_in import METHODS
from drviz.scene.model import DEFAULT_SETTINGS, Scene
from drviz.scene.reading.setting_tables import read_method
from drviz.text import maths_to_html


class MethodSection(Section):
    """The chooser of the method, the number of steps, and the fields for step, relaxation and beta."""

    TITLE = "method"
    KEYS = ("step", "relaxation", "beta")

    def source(self, scene: Scene) -> object:
        """All of the scene that this section shows, so that a change in it can be noticed."""
        settings = scene.steps, scene.step, scene.relaxation, scene.beta, scene.view.compare
        return scene.method, settings, scene.dimension, tuple(spec.kind for spec in scene.specs)

    def shape(self, scene: Scene) -> object:
        """What decides which widgets there are. It never changes, so they are built once."""
        return "always the same"

    def build(self, scene: Scene, body: QWidget) -> None:
        """Make the widgets inside `body`."""
        self.chooser, self.steps = NoWheelComboBox(), spin_box(0, limits.STEPS)
        self.chooser.setAccessibleName("Method")
        for index, method in enumerate(METHODS.values()):
            self.chooser.addItem(method.title, method.name)
            self.chooser.setItemData(
                index, f"<p>{maths_to_html(method.known)}</p>", Qt.ItemDataRole.ToolTipRole
            )
        self.steps.setSingleStep(10)
        self.step = ScalarField("step", (0.01, 100.0), logarithmic=True)
        self.relaxation, self.beta = (
            ScalarField("relaxation λ", (0.01, 2.0)),
            ScalarField("beta β", (0.01, 1.0)),
        )
        self.chooser.activated.connect(self._edited)
        self.steps.valueChanged.connect(self._edited)
        for field in self._fields.values():
            self.watch(field)
        heading = row(label("<b>Method</b>", rich=True), None, label("steps"), self.steps)
        stacked(body, heading, self.chooser, *self._fields.values(), spacing=2)

    def fill(self, scene: Scene) -> None:
        """Show the scene's method and settings. One with no effect is disabled, and hidden at its default."""
        method = scene.algorithm.method
        for index, each in enumerate(METHODS.values()):
            item = cast(QStandardItemModel, self.chooser.model()).item(index)
            item.setEnabled(each.for_many or len(scene.specs) == 2)
        self.chooser.setCurrentIndex(self.chooser.findData(method.name))
        self.steps.blockSignals(True)
        self.steps.setMaximum(limits.most_steps(scene.dimension))
        self.steps.setValue(scene.steps)
        self.steps.blockSignals(False)
        tips = {
            "step": "The step size: it multiplies both functions, and has no effect on sets.",
            "relaxation": method.relaxing,
            "beta": "At 1, RAAR and AAMR are Douglas–Rachford.",
        }
        for key, field in self._fields.items():
            unused = scene.why_unused(key, comparisons=True)
            field.set_value(scene.written(key))
            field.setEnabled(not unused)
            field.setVisible(not unused or getattr(scene, key) != DEFAULT_SETTINGS[key])
            field.setToolTip(f"This has no effect: {unused}." if unused else tips[key])

    @property
    def _fields(self) -> dict[str, ScalarField]:
        return {"step": self.step, "relaxation": self.relaxation, "beta": self.beta}

    def applied(self, scene: Scene) -> Scene:
        """The scene with the method and settings in the fields. Raises a SceneError if one is invalid."""
        given = {
            "name": self.chooser.currentData(),
            **{key: field.value for key, field in self._fields.items()},
        }
        changed = replace(scene, steps=self.steps.value(), **read_method(given))
        return changed.read_from({key: given[key] for key in self._fields})
