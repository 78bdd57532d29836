"""The scales of a sweep's plots. Each places its lowest value at position 0 and its highest at 1.

A sweep runs a scene at many values of a parameter, and measures quantities such as the rate at each.

A `Scale` is `switchable` if it makes sense both as a linear and as a log scale.
"""

import numpy as np

from drviz.charts.axis import Scale
from drviz.core.arrays import Array
from drviz.scene.sweep import Range

WIDE = 40.0  # the ratio of values from which a log scale shows more


def range_scale(varied: Range) -> Scale:
    """The scale of a parameter that the sweep varies."""
    low, high = sorted((varied.first, varied.last))
    if varied.count == 1:
        return Scale(low - (abs(low) or 1) / 2, low + (abs(low) or 1) / 2)
    return Scale(low, high, varied.log, switchable=low >= 0)


def measure_scale(values: Array, unit: str, from_zero: bool = True, wide: float = WIDE) -> Scale:
    """The scale of some measures of one unit, none of which is negative."""
    known, whole = values[np.isfinite(values)], unit in ("steps", "dimension")
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    log = unit in ("constant", "steps") and low > 0 and high > wide * low
    if log:
        low = 10 ** np.floor(np.log10(low))
    elif unit == "rate" and from_zero:
        low, high = 0.0, 1.0
    elif from_zero or high - low <= 1e-9 * high:
        low, high = 0.0, high or 1.0
    return Scale(low, high, log, whole, switchable=unit != "dimension" and bool((known > 0).any()))
