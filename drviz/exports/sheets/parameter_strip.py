"""The strip above a film's picture, which shows where each moving parameter stands."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drviz.core.memo import lazy
from drviz.figure.drawing.shapes import Dots, Group, Label, Lines, Picture, Shape
from drviz.figure.drawing.theme import Theme
from drviz.notation import parameter_names
from drviz.text import plain, styled

HEIGHT = 36.0  # of one gauge
_MOST_DECIMALS = 12


@dataclass(frozen=True, eq=False)
class Gauge:
    """A parameter that moves in a film, shown as its value and a slider."""

    name: str
    values: Sequence[float]  # one for each frame

    @lazy
    def readings(self) -> list[str]:
        """The value's text in each frame, with equally many decimals. If any is rounded, all have ≈."""
        values = np.array(self.values)
        gaps = np.abs(np.diff(values))
        least = float(gaps[gaps > 0].min()) if gaps.any() else abs(self.values[0]) / 100 or 1.0
        most = max(int(np.ceil(-np.log10(least))), 0) + 1
        for decimals in range(min(most + 1, _MOST_DECIMALS) + 1):
            texts = [f"{value + 0.0:.{decimals}f}" for value in self.values]
            if [float(text) for text in texts] == list(self.values) and max(map(len, texts)) < 16:
                return [f"= {text}" for text in texts]
        form = f".{most}f" if most <= 6 and np.abs(values).max() < 1e9 else ".5e"
        return [f"≈ {value + 0.0:{form}}" for value in self.values]


def with_gauges(picture: Picture, gauges: Sequence[Gauge], index: int, theme: Theme) -> Picture:
    """The picture with the parameters' values in frame `index` shown in a strip above it."""
    width, top = picture.width, HEIGHT * len(gauges)
    shapes: list[Shape] = [Group(0, top, width, picture.height, picture.shapes)]
    left, right = min(260.0, 0.55 * width), min(width - 70, 620.0)
    for row, gauge in enumerate(gauges):
        y, share = (row + 0.5) * HEIGHT, index / max(len(gauge.values) - 1, 1)
        text = styled(
            plain(f"{parameter_names.symbol(gauge.name)} {gauge.readings[index]}".replace("-", "−")),
            bold=True,
        )
        shapes.append(
            Label(14, y, text, theme.ink, 18, "left", room=left - 80 if right > left else width - 28)
        )
        if right > left and len(gauge.values) > 1:
            first, last = (plain(_short(gauge.values[end])) for end in (0, -1))
            shapes += [
                Label(left - 12, y, first, theme.faint, 13, "right", room=52),
                Label(right + 12, y, last, theme.faint, 13, "left", room=52),
                Lines(np.array([[[left, y], [right, y]]]), theme.faint, 2),
                Dots(np.array([[left + share * (right - left), y]]), theme.ink, 6),
            ]
    shapes.append(Lines(np.array([[[0, top - 0.5], [width, top - 0.5]]]), theme.grid))
    return Picture(width, top + picture.height, shapes, picture.background)


def _short(value: float) -> str:
    """A number in at most five digits, or else rounded to three and marked with ≈."""
    text = f"{value + 0.0:.5g}"
    return (text if float(text) == value else f"≈{value:.3g}").replace("-", "−")
