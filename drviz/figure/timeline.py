"""Time is counted in phases. Step k + 1 plays from time 5k to time 5k + 5."""

import math
from dataclasses import dataclass

PHASES = 5


@dataclass(frozen=True)
class Moment:
    k: int  # the step in play leads from w_k to w_{k+1}
    phase: int  # 1 to 5: project, reflect, project, reflect, average; 0 before the first step
    progress: float  # through the phase, eased

    @staticmethod
    def at(time: float) -> "Moment":
        if time <= 0:
            return Moment(0, 0, 1.0)
        begun = math.ceil(time) - 1
        part = min((time - begun) / 0.8, 1.0)  # the rest of the phase is a pause
        return Moment(begun // PHASES, begun % PHASES + 1, part * part * (3 - 2 * part))

    @property
    def reached(self) -> int:
        """The last iterate that exists by now."""
        return self.k + (self.phase == PHASES and self.progress == 1)
