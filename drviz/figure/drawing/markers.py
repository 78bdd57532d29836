"""The shapes that tell compared runs apart where colour cannot."""

import numpy as np

from drviz.core.arrays import Array
from drviz.figure.drawing.shapes import Dots, Fill, Shape

_OUTLINES = {
    "▲": np.array([[0, -1.7], [1.5, 1.0], [-1.5, 1.0]]),
    "■": np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1]]) * 1.05,
    "▼": np.array([[0, 1.7], [1.5, -1.0], [-1.5, -1.0]]),
    "◆": np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]]) * 1.5,
}
_TURNS = np.pi / 5 * np.arange(10)
_ARM = np.array([[0, -0.35], [1.0, -1.35], [1.35, -1.0]])
_SIGNS = _OUTLINES | {
    "★": np.column_stack([np.sin(_TURNS), -np.cos(_TURNS)]) * np.tile([2.0, 0.85], 5)[:, None],
    "×": np.vstack([_ARM, _ARM[:, ::-1] * [-1, 1], -_ARM, _ARM[:, ::-1] * [1, -1]]),
}


def overlay_marker(index: int) -> str:
    """The marker of the compared run with this index, as the character that looks like it."""
    return list(_OUTLINES)[index % len(_OUTLINES)]


def markers(pixels: Array, color: str, radius: float, marker: str = "●", alpha: float = 1.0) -> Shape:
    """A marker at each pixel, shaped like the character `marker`. An unknown character gives round dots."""
    if marker not in _SIGNS or not len(pixels):
        return Dots(pixels, color, radius, alpha)
    return Fill(list(pixels[:, None] + radius * _SIGNS[marker]), color, alpha, smooth=True)
