"""The axes of a sweep's plots, which may be logarithmic and may hold whole numbers."""

from dataclasses import dataclass

import numpy as np

from drviz.arrays import Array
from drviz.figure.charts.chart import Ticks, even_ticks
from drviz.figure.charts.scales import power_text
from drviz.scene.sweep import Range

WIDE = 40.0  # the ratio of values from which a log scale shows more


@dataclass(frozen=True)
class Scale:
    """It places `low` at 0 and `high` at 1."""

    low: float
    high: float
    log: bool = False
    whole: bool = False

    @staticmethod
    def of_range(varied: Range) -> "Scale":
        low, high = sorted((varied.first, varied.last))
        if varied.count == 1:
            return Scale(low - (abs(low) or 1) / 2, low + (abs(low) or 1) / 2)
        return Scale(low, high, varied.log)

    @staticmethod
    def of_values(values: Array, unit: str, from_zero: bool = True, wide: float = WIDE) -> "Scale":
        """Of measures, none of which is negative."""
        known, whole = values[np.isfinite(values)], unit in ("steps", "dimension")
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        if unit in ("constant", "steps") and low > 0 and high > wide * low:
            return Scale(10 ** np.floor(np.log10(low)), high, log=True)
        if unit == "rate" and from_zero:
            return Scale(0.0, 1.0)
        if from_zero or high - low <= 1e-9 * high:
            return Scale(0.0, high or 1.0, whole=whole)
        return Scale(low, high, whole=whole)

    def share(self, values: Array | float) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            low, high, at = (np.log10(each) if self.log else each for each in (self.low, self.high, values))
            return np.asarray((at - low) / (high - low))

    def ticks(self, most: int) -> Ticks:
        """At their shares."""
        ticks = []
        if self.log:
            first, last = int(np.ceil(np.log10(self.low) - 1e-9)), int(np.floor(np.log10(self.high) + 1e-9))
            ticks = [
                (10.0**at, power_text(at)) for at in range(first, last + 1, 1 + max(last - first, 0) // most)
            ]
            if last - first < 2 and self.high > 4 * self.low:
                round_ones = (digit * 10.0**at for at in range(first - 1, last + 1) for digit in (1, 2, 5))
                ticks = [(at, f"{at:g}") for at in round_ones if self.low * 0.999 <= at <= self.high * 1.001]
        if len(ticks) < 2:
            ticks = even_ticks(self.low, self.high, most, self.whole)
        if len({name for _, name in ticks}) < len(ticks):  # a narrow range needs more digits
            ticks = [(at, f"{at:.12g}".replace("-", "−")) for at, _ in (ticks[0], ticks[-1])]
        return [(float(self.share(at)), name) for at, name in ticks]
