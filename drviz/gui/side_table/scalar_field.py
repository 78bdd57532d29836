"""One number, with a slider beside it."""

import math

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from drviz.figure.drawing.camera import round_step
from drviz.gui.canvas.input_warnings import warnings_shown
from drviz.gui.canvas.timeline_bar import JumpSlider
from drviz.gui.side_table.number_table import edited_number, number_tip, shown_number
from drviz.gui.widgets.controls import label, row
from drviz.notation import parameter_names
from drviz.notation.typed_expressions import Written

_PLACES = 200  # positions of the slider


class ScalarField(QWidget):
    """A titled slider and text field. Without `bounds`, the slider's range follows the value's size.

    With `choices`, the slider stops at those values alone.
    """

    slid = Signal()  # during a drag
    edited = Signal()

    def __init__(
        self,
        title: str,
        bounds: tuple[float, float] | None = None,
        logarithmic: bool = False,
        signed: bool = False,
        choices: tuple[float, ...] = (),
    ) -> None:
        super().__init__()
        self.value: float | str = 0.0  # text from when it is typed until the scene accepts it
        self._fixed, self._logarithmic, self._signed = bounds is not None, logarithmic, signed
        self._choices = choices
        self._low, self._high = bounds or (0.0, 0.0)
        self.slider, self.text, name = JumpSlider(), QLineEdit(), label(title)
        self.slider.setMaximum(len(choices) - 1 if choices else _PLACES)
        self.slider.setAccessibleName(title)
        self.text.setAccessibleName(title)
        self.text.setFixedWidth(76)
        name.setFixedWidth(max(74, name.sizeHint().width()))
        self.setLayout(row(name, self.slider, self.text))
        self.slider.sliderMoved.connect(self._slide)
        self.slider.sliderReleased.connect(self.edited)
        self.text.editingFinished.connect(self._typed)
        self.text.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut) and not self.text.isModified():
            self._write()
        return False

    def _write(self) -> None:
        """Show the number, rounded unless it is being edited, so that its exponent stays in view."""
        if not isinstance(self.value, str):
            self.text.setText((edited_number if self.text.hasFocus() else shown_number)(self.value))
            self.text.setCursorPosition(0)
            self.text.setToolTip(number_tip(self.value))

    def set_value(self, value: float) -> None:
        """Show a value, and fit the slider to it. A value that follows a parameter disables the slider."""
        self.value = value
        self._write()
        if self.slider.isSliderDown():
            return
        tied = parameter_names.used(value.text, parameter_names.known()) if isinstance(value, Written) else []
        self.slider.setEnabled(not tied)
        self.slider.setToolTip(f"It follows {', '.join(tied)}. Type a number to untie it." if tied else "")
        if self._choices:
            self.slider.setValue(sum(choice < value for choice in self._choices))
            return
        if not self._fixed and not self._high / 100 < abs(value) < self._high and (value or not self._high):
            self._high = round_step(3 * abs(value) or 4.0)
            self._low = -self._high * self._signed
        low, high, at = (
            math.log(end) if self._logarithmic else end for end in (self._low, self._high, value)
        )
        self.slider.setValue(round(_PLACES * min(max((at - low) / (high - low), 0), 1)))

    def _slide(self, place: int) -> None:
        """Take a round value for the slider's position, and emit `slid`."""
        share, low, high = place / _PLACES, self._low, self._high
        if self._choices:
            self.set_value(float(self._choices[place]))
        elif self._logarithmic:
            self.set_value(float(f"{low * (high / low) ** share:.2g}"))
        else:
            step = round_step((high - low) / _PLACES)
            self.set_value(max(float(f"{round((low + share * (high - low)) / step) * step:.6g}"), low))
        self.slid.emit()

    def _typed(self) -> None:
        """When editing ends with a changed text, keep that text as the value, and emit `edited`."""
        if self.text.isModified():
            self.text.setModified(False)
            self.value = self.text.text()
            with warnings_shown(self):
                self.edited.emit()
