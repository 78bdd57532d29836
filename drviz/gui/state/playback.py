"""The timeline's cursor. Time is counted in phases: a step has one for each point that it constructs."""

import math
import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from drviz.figure.timeline import Moment

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 20.0, 100.0)
_PHASES_A_SECOND = 1.8


class Playback(QObject):
    """The time that the canvas and the plots show, and the timer that plays it forwards."""

    moved = Signal()
    switched = Signal()  # playing, speed, loop or length

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.time, self.phases = 0.0, 1  # `phases` is how many a step has
        self.first = self.last = 0  # the range that can be reached
        self.rest = 0  # where playing stops, since nothing more happens
        self.playing, self.looping, self.speed = False, False, 1.0
        self._goal, self._stepping_speed, self._ticked = 0.0, 1.0, 0.0
        self._timer = QTimer(self, interval=15, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    @property
    def step(self) -> int:
        """The number of the last iterate that the cursor has reached."""
        return Moment.at(self.time, self.phases).reached

    @property
    def heading(self) -> float:
        """Where the cursor is, or will be once a single step has played out."""
        return self._goal if self._timer.isActive() and not self.playing else self.time

    def set_range(self, first: int, last: int, rest: int, phases: int) -> None:
        """Set the first and last steps, the step at which playing stops, and the number of phases in a step.

        If that number changes, as with another method, the cursor stays at the same step.
        """
        wanted = phases * first, phases * last, phases * min(max(rest, first + 1), last)
        if wanted != (self.first, self.last, self.rest) or phases != self.phases:
            if phases != self.phases:
                self.time = self._goal = float(phases * self.step)
            self.first, self.last, self.rest, self.phases = *wanted, phases
            self._goal = min(self._goal, self.last)
            self._move(self.time)
            self.switched.emit()

    def seek(self, moment: float) -> None:
        """Pause, and jump to a time in phases."""
        self.pause()
        self._move(moment)

    def toggle(self) -> None:
        """Pause, or play; from the beginning if the cursor is already where playing stops."""
        if self.playing:
            self.pause()
            return
        if self.time >= self.rest:
            self._move(self.first)
        self.playing = True
        self._start()
        self.switched.emit()

    def pause(self) -> None:
        self._timer.stop()
        if self.playing:
            self.playing = False
            self.switched.emit()

    def advance(self, phases: int) -> None:
        """Go to the next multiple of `phases`: playing there if it is positive, jumping back if negative."""
        at, size = self.heading, abs(phases)
        if phases < 0:
            self.seek((math.ceil(at / size) - 1) * size)
            return
        self.seek(at)
        self._goal, self._stepping_speed = (
            min((math.floor(at / size) + 1) * size, self.last),
            1.2 if size == 1 else 4.0,
        )
        self._start()

    def advance_steps(self, steps: int) -> None:
        self.advance(steps * self.phases)

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.switched.emit()

    def change_speed(self, notches: int) -> None:
        """Go up the list SPEEDS by so many entries, or down if negative."""
        self.set_speed(SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)])

    def toggle_loop(self) -> None:
        self.looping = not self.looping
        self.switched.emit()

    def _start(self) -> None:
        self._ticked = time.monotonic()
        self._timer.start()

    def _tick(self) -> None:
        now, before = time.monotonic(), self._ticked
        self._ticked = now
        self.elapse(min(now - before, 0.1))

    def elapse(self, seconds: float) -> None:
        """Move the cursor on by this much real time."""
        goal = self.rest if self.playing else self._goal
        if self.time < goal:
            self._move(
                min(
                    self.time
                    + seconds * _PHASES_A_SECOND * self.speed * (1 if self.playing else self._stepping_speed),
                    goal,
                )
            )
        elif self.playing and self.looping:
            self._move(self.first)
        else:
            self.pause()

    def _move(self, moment: float) -> None:
        moment = float(min(max(moment, self.first), self.last))
        if moment != self.time:
            self.time = moment
            self.moved.emit()
