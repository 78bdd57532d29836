"""The playback controls under the canvas, and the slider that the whole window uses.

Playback's time counts phases, one for each point that a step makes.
"""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QSlider, QStyle, QWidget

from drviz.gui.state.playback import SPEEDS, Playback
from drviz.gui.widgets.controls import label, row, tool_button


class JumpSlider(QSlider):
    """A slider that jumps to a click and starts a drag there. It leaves the wheel to the page around it."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            if (
                abs(event.position().x() - 7 - (self.width() - 14) * self.value() / max(self.maximum(), 1))
                > 7
            ):
                self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            place = round(event.position().x()) - 7
            self.setSliderPosition(
                QStyle.sliderValueFromPosition(0, self.maximum(), place, self.width() - 14)
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class TimelineBar(QWidget):
    """The buttons that play and step through the run, with a slider, a step counter and the speed."""

    def __init__(self, playback: Playback, actions: dict[str, QAction]) -> None:
        super().__init__()
        self.playback, self.slider, self.counter, self.speed = playback, JumpSlider(), label(), QComboBox()
        self.slider.setAccessibleName("Timeline")
        self.speed.addItems([f"{speed:g}×" for speed in SPEEDS])
        self.speed.setToolTip("Speed ( [ and ] )")
        self.speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.counter.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = [
            tool_button(actions[name])
            for name in ("first", "step-back", "phase-back", "play", "phase-on", "step-on", "last")
        ]
        layout = row(*buttons, self.slider, self.counter, self.speed, tool_button(actions["loop"]), spacing=2)
        layout.setContentsMargins(4, 2, 4, 2)
        self.setLayout(layout)
        self._fine = 1  # slider positions for each phase of a step
        self._shown: object = None
        self.slider.sliderMoved.connect(lambda place: playback.seek(place / self._fine))
        self.speed.activated.connect(lambda index: playback.set_speed(SPEEDS[index]))
        playback.moved.connect(self._moved)
        playback.switched.connect(self._switched)
        self._switched()

    def _switched(self) -> None:
        """Fit the slider, the counter and the speed to the run's length and the playback's settings."""
        last = self.playback.last
        if self._shown == (shown := (last, self.playback.phases, self.playback.speed, self.font())):
            return
        self._shown = shown
        self._fine = 1 if last > 100 else 10
        self.slider.setMaximum(self._fine * last)
        self.speed.setCurrentIndex(SPEEDS.index(self.playback.speed))
        self.counter.setFixedWidth(
            self.fontMetrics().horizontalAdvance(
                f"k = {last // self.playback.phases} / {last // self.playback.phases}"
            )
            + 12
        )
        self._moved()

    def _moved(self) -> None:
        """Show the playback's time on the slider and the counter."""
        if not self.slider.isSliderDown():
            self.slider.setValue(round(self._fine * self.playback.time))
        self.counter.setText(f"k = {self.playback.step} / {self.playback.last // self.playback.phases}")
