"""Time is counted in phases, one for each point that a step makes.

With p phases to a step, step k + 1 plays from time pk to time pk + p.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Moment:
    """A time in the animation of a run, as a step, a phase of it, and the progress through that phase."""

    k: int  # the step in play leads from w_k to w_{k+1}
    phase: int  # from 1, the number of the point that is being made; 0 before the first step
    progress: float  # through the phase, eased
    closing: bool = False  # the phase is the step's last

    @staticmethod
    def at(time: float, phases: int) -> "Moment":
        """The moment at this time, for a method with so many phases to a step."""
        if time <= 0:
            return Moment(0, 0, 1.0)
        begun = math.ceil(time) - 1
        part = min((time - begun) / 0.8, 1.0)  # the rest of the phase is a pause
        phase = begun % phases + 1
        return Moment(begun // phases, phase, part * part * (3 - 2 * part), phase == phases)

    def has_made(self, phase: int) -> bool:
        """Whether the current step has finished this phase."""
        return self.phase > phase or (self.phase == phase and self.progress == 1)

    @property
    def reached(self) -> int:
        """The number of the last iterate that exists by now."""
        return self.k + (self.closing and self.progress == 1)
