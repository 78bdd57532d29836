"""The marks that tell a sweep's points apart, by their shape and not by colour alone.

A sweep runs a scene at many values of its parameters. A point's status says how far its measured value can be
trusted, and is "none" if there is no value.
"""

from collections.abc import Collection, Sequence

import numpy as np

from drviz.analysis.sweeps.readings import Status
from drviz.charts.chart import Series
from drviz.core.arrays import Array
from drviz.figure.drawing.theme import Theme, mix
from drviz.text import Text, plain, styled

SIGNS: dict[Status, str] = {
    "exact": "●",
    "estimate": "○",
    "lower-bound": "▲",
    "upper-bound": "▼",
    "terminates": "■",
    "in-doubt": "◆",
    "invalid": "×",
}
WORDS: dict[Status, str] = {
    "estimate": "estimate",
    "lower-bound": "lower bound",
    "upper-bound": "upper bound",
    "terminates": "terminates",
    "in-doubt": "in doubt",
    "invalid": "invalid",
}


def _dots(x: Array | float, y: Array | float, color: str, radius: float, marker: str = "●") -> Series:
    return Series(np.atleast_1d(x), np.atleast_1d(y), color, 0, dots=True, marker=marker, radius=radius)


def marked(
    x: Array,
    y: Array,
    statuses: Sequence[Status],
    dotted: Array,
    color: str,
    theme: Theme,
    radius: float = 2.4,
) -> list[Series]:
    """Markers for points, shaped by their status. An exact point gets one only where `dotted` is true."""
    series = []
    for status in dict.fromkeys(statuses):
        chosen = np.array([each == status for each in statuses]) & (dotted if status == "exact" else True)
        ink = theme.warning if status in ("in-doubt", "invalid") else color
        if status == "estimate":
            series += [
                _dots(x[chosen], y[chosen], *dot)
                for dot in ((ink, 1.2 * radius), (theme.paper, 0.65 * radius))
            ]
        elif status == "none":
            series.append(_dots(x[chosen], y[chosen], mix(color, theme.paper, 0.5), 0.6 * radius))
        elif chosen.any():
            series.append(_dots(x[chosen], y[chosen], ink, radius, SIGNS.get(status, "●")))
    return series


def key_of(statuses: Collection[Status], theme: Theme) -> Text:
    """The key to the markers of these statuses. Empty if every point is exact."""
    parts = [
        f"{SIGNS[status]} {word}".replace(" ", "\u00a0")
        for status, word in WORDS.items()
        if status in statuses
    ]
    return styled(plain("".join(f"   {part}" for part in parts)), theme.faint)


def scene_mark(x: float, y: float, color: str, theme: Theme, sure: bool = True) -> list[Series]:
    """The large dot for the open scene, paler if not `sure`. Empty if its position is not finite."""
    ink = color if sure else mix(color, theme.paper, 0.35)
    return [_dots(x, y, theme.paper, 7.0), _dots(x, y, ink, 5.2)] * bool(np.isfinite(x + y))


def best_mark(x: float, y: float, theme: Theme) -> list[Series]:
    """The star on the sweep's best point."""
    return [_dots(x, y, theme.paper, 5.0, "★"), _dots(x, y, theme.ink, 3.6, "★")]
