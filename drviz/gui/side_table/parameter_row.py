"""One parameter: its name and value, and below them its slider, or what its formula comes to."""

import math
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QPalette
from PySide6.QtWidgets import QLineEdit, QWidget

from drviz.gui.canvas.timeline_bar import JumpSlider
from drviz.gui.side_table.number_table import edited_number, number_tip, shown_number
from drviz.gui.state.parameter_player import share_of, value_at
from drviz.gui.widgets.controls import faint, label, row, stacked, tool_button
from drviz.scene.model import Parameter

_PLACES = 1000  # positions of the slider
_WIDEST = 2000  # pixels
_ATTENTION = QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.FocusIn, QEvent.Type.FocusOut


class _Field(QLineEdit):
    """A field for a name or a number, which is rounded except while it is edited."""

    entered = Signal(str)

    def __init__(self, width: int, frame: bool = True) -> None:
        super().__init__(frame=frame)
        self.value: float | str = ""
        self.setFixedWidth(width)
        self._show_background()
        self.editingFinished.connect(self._finish)

    def _show_background(self) -> None:
        """Without a frame, the field looks like a label until it is pointed at or edited.

        A style sheet could do this, but would keep the colours of the first theme.
        """
        palette = QPalette()
        if not (self.hasFrame() or self.hasFocus() or self.underMouse()):
            palette.setColor(QPalette.ColorRole.Base, Qt.GlobalColor.transparent)
        self.setPalette(palette)

    def event(self, event: QEvent) -> bool:
        """Update the background when the mouse or the focus comes or goes."""
        if event.type() in _ATTENTION:
            self._show_background()
        return super().event(event)

    def put(self, value: float | str) -> None:
        """Show a value, unless the user is in the middle of typing another."""
        self.value = value
        if not self.isModified():
            spelt = edited_number if self.hasFocus() else shown_number
            self.setText(value if isinstance(value, str) else spelt(value))
            self.setCursorPosition(0)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.put(self.value)
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.put(self.value)

    def _finish(self) -> None:
        """When editing ends, emit `entered` if the text was changed."""
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text().strip())


class ParameterRow(QWidget):
    """The fields, slider and buttons of one parameter, which is a number that the user has named."""

    slid = Signal(float)
    typed = Signal(str, str)  # which of name, value, min and max; and its text

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.parameter, self.slider = parameter, JumpSlider()
        self.play, self.remove = tool_button(), tool_button()
        self.fields = {
            "name": _Field(84, False),
            "value": _Field(76),
            "min": _Field(44, False),
            "max": _Field(44, False),
        }
        name, value, low, high = self.fields.values()
        for field in (name, low):
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
        name.setToolTip("Type to rename it wherever it is used.")
        for field in (low, high):
            field.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.remove.setText("✕")
        self.remove.setToolTip("Remove it. The numbers keep their values.")
        self.play.setToolTip("Move it to and fro")
        self.slider.setMaximum(_PLACES)
        self.slider.sliderMoved.connect(
            lambda place: self.slid.emit(value_at(self.parameter, place / _PLACES, 200))
        )
        for part, field in self.fields.items():
            field.entered.connect(partial(self.typed.emit, part))
        self.outcome, self._sliding = faint(label()), QWidget()
        self.outcome.setIndent(name.width() + 4)
        stacked(self._sliding, row(self.play, low, self.slider, high, spacing=2))
        self._top = row(name, label("="), value, None, self.remove)
        stacked(self, self._top, self._sliding, self.outcome)

    def show_parameter(self, parameter: Parameter) -> None:
        """Bring the fields, their tips and the slider up to date with this parameter."""
        if parameter.name != self.slider.accessibleName():
            self.slider.setAccessibleName(parameter.name)
            for part, widget in (*self.fields.items(), ("play", self.play), ("remove", self.remove)):
                widget.setAccessibleName(f"{parameter.name}: {part}")
        self.parameter = parameter
        shown: tuple[float | str, ...] = parameter.name, parameter.value, parameter.low, parameter.high
        for field, value in zip(self.fields.values(), shown, strict=True):
            field.put(value)
        self.fields["value"].setToolTip(
            number_tip(parameter.value) or "Type a number, or a formula of the other parameters."
        )
        for part, end in (("min", parameter.low), ("max", parameter.high)):
            self.fields[part].setToolTip(number_tip(end) or "Type another end for the slider.")
        # `follows` names the other parameters that its formula uses.
        self._show_formula(bool(parameter.follows))
        for control in (self.slider, self.play):
            control.setEnabled(parameter.can_slide)
        if not self.slider.isSliderDown():
            self.slider.setValue(round(_PLACES * share_of(parameter)))

    def _show_formula(self, is_formula: bool) -> None:
        """Give a formula the row's whole width and show its value, or else show the slider."""
        field = self.fields["value"]
        field.setMaximumWidth(_WIDEST if is_formula else field.minimumWidth())
        self._top.setStretchFactor(field, 1000 * is_formula)
        self._sliding.setHidden(is_formula)
        self.outcome.setHidden(not is_formula)
        value = self.parameter.value + 0.0
        digits = f"{value:.6g}"
        sign = "=" if math.isclose(float(digits), value, rel_tol=1e-14) else "≈"
        self.outcome.setText(f"{sign}  {digits}".replace("-", "−"))
