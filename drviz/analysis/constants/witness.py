"""Checking a constant at its witness, the point said to attain it, by evaluating the ratio there afresh.

A constant is the supremum of a ratio. `worst` has the base point and direction at which a search found it.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drviz.analysis.constants.constant import Constant, Witness
from drviz.analysis.constants.largest_ratio import LargestRatio
from drviz.core.arrays import Array, length, lengths
from drviz.core.tolerance import ATTAINED, ATTAINMENT_ERROR, CURVED_ATTAINMENT_ERROR, EPSILON

Ratio = Callable[[Array], tuple[Array, Array]]  # points → the numerator and the denominator at each


def witnessed(
    found: Constant, worst: LargestRatio, size: float, ratio: Ratio, curved: bool = False
) -> Constant:
    """The constant with a witness: the furthest point tried along the worst direction that attains it.

    If no point there attains it, the constant is marked as an estimate.
    """
    if worst.base is None or worst.direction is None:
        return found
    points = worst.base + np.outer(
        (max(size, length(worst.base)) or 1.0) * 0.5 ** np.arange(40), worst.direction
    )
    above, below = ratio(points)
    noise = 64 * EPSILON * (size + lengths(points))
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = np.nan_to_num(np.abs(above / below / found.value - 1), nan=np.inf)
        blur = noise / np.minimum(above, below)
    attained = (errors <= ATTAINED) & (np.append(errors[1:], 0) <= 10 * ATTAINED)
    if curved or not attained.any():
        attained = (errors <= CURVED_ATTAINMENT_ERROR) & (blur <= CURVED_ATTAINMENT_ERROR)
    found = replace(found, witness=Witness(worst.base, points[attained.argmax() if attained.any() else 2]))
    if found.value == np.inf or np.any(attained & (curved | (errors <= ATTAINMENT_ERROR + blur))):
        return found
    return found.doubted()
