"""Animates parameters to and fro along their sliders. One spell of playing is one entry of the history."""

import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from drviz.core.errors import SceneError
from drviz.figure.drawing.camera import round_step
from drviz.gui.state.document import Document
from drviz.scene.model import Parameter
from drviz.scene.parameters import assigned

_SECONDS = 6.0  # from one end of a slider to the other


def value_at(parameter: Parameter, share: float, places: int) -> float:
    """A round value about `share` of the way along a slider of `places` positions. The ends are exact."""
    low, high = parameter.low, parameter.high
    if not 0 < share < 1:
        return low if share <= 0 else high
    step = round_step((high - low) / places)
    return min(max(float(f"{round((low + share * (high - low)) / step) * step:.15g}"), low), high)


def share_of(parameter: Parameter) -> float:
    """How far along its slider a parameter is, from 0 to 1."""
    if not parameter.can_slide:
        return 0.0
    return min(max((parameter.value - parameter.low) / (parameter.high - parameter.low), 0.0), 1.0)


class ParameterPlayer(QObject):
    """Moves the playing parameters on a timer, and previews each new scene in the document."""

    switched = Signal()
    refused = Signal(SceneError)  # a value gives no valid scene, and is skipped

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.playing: dict[str, float] = {}  # from 0 to 1 on the way there, and on to 2 on the way back
        self._shown, self._ticked = document.scene.parameters, 0.0
        self._timer = QTimer(self, interval=15, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        document.settled.connect(self.halt)

    def toggle(self, name: str) -> None:
        """Start or stop the named parameter."""
        if list(self.playing) == [name]:
            self.stop()
            return
        self._shown, self._ticked = self.document.scene.parameters, time.monotonic()
        if self.playing.pop(name, None) is None:
            self.playing[name] = next(share_of(each) for each in self._shown if each.name == name)
        self._timer.start()
        self.switched.emit()

    def stop(self) -> None:
        """Stop playing, and commit the values that were reached."""
        if names := ", ".join(self.playing):
            self.halt()
            self.document.commit(f"Play {names}")

    def halt(self) -> None:
        """Stop playing, without committing anything."""
        self._timer.stop()
        if self.playing:
            self.playing = {}
            self.switched.emit()

    def _tick(self) -> None:
        """Move on by the time since the last tick, but by a quarter of a second at most."""
        before, self._ticked = self._ticked, time.monotonic()
        self.elapse(min(self._ticked - before, 0.25))

    def elapse(self, seconds: float) -> None:
        """Move the playing parameters on by this much time."""
        scene = self.document.scene
        if scene.parameters is not self._shown:  # Esc or a drag has taken over
            self.halt()
            return
        self.playing = {name: (at + seconds / _SECONDS) % 2 for name, at in self.playing.items()}
        values = {
            each.name: value_at(each, 1 - abs(1 - self.playing[each.name]), 1000)
            for each in scene.parameters
            if each.name in self.playing and each.can_slide
        }
        try:
            assigned(scene, values, self.document.preview)
        except SceneError as error:
            self.refused.emit(error)
        self._shown = self.document.scene.parameters
