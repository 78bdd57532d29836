"""What the builders of several kinds share."""

import numpy as np

from drviz.arrays import Array
from drviz.errors import SceneError


def or_origin(point: Array | None, n: int) -> Array:
    return np.zeros(n) if point is None else point


def not_negative(key: str, value: float, otherwise: str = "the function is not convex") -> None:
    if value < 0:
        raise SceneError(f"expected a number that is not negative, found {value:g}: {otherwise}", key)
