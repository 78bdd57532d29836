"""The map of basins: a colour for each limit or cycle, paler for more steps, and its legend.

The basin of a limit or cycle (an attractor) is the starts that lead to it. The shadow is a step's first
projection.
"""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.runs.basins import DRIFTING, MOST_STEPS, UNSETTLED, Attractor, Basins
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.shapes import Fill, Label
from drviz.figure.drawing.theme import Theme, mix
from drviz.text import maths, point

_OFF = -3  # the label of a cell that lies off the slice or the sphere
_SHADES, _ROWS = 12, 12
_NARROW = 520  # pixels: a printed column, where the full legend would hide the run
_LIMITS = ("#3d8fd1", "#f2b134", "#56c1b0", "#e58f65", "#8f9fe0", "#b5c94a")
_CYCLES = (
    "#9b59b6", "#2e9e5b", "#d9534f", "#17becf", "#8c6239", "#e377c2", "#3f3fb5", "#9a9a00",
    "#ff7f0e", "#0b6e6e", "#7a1f5c", "#7fd13b", "#5d6d7e",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class BasinMap:
    """For a grid of starts, the limit or cycle that each reaches, and in how many steps."""

    labels: Array  # for each cell, the number of its attractor
    steps: Array
    attractors: list[Attractor]
    most: int  # the steps after which a start is given up
    size: float  # the scene's scale of length

    def name(self, label: int, short: bool = False) -> str:
        """The legend's words for a label: its limit or cycle, or that the start drifts or has not settled."""
        if label < 0:
            return "drifting" if label == DRIFTING else "not settled" + f" in {self.most} steps" * (not short)
        found = self.attractors[label]
        if found.period > 1:
            return "cycle of " * (not short) + f"period {found.period}"
        if short:
            return "a limit"
        if found.shadow is not None:
            return f"limit, shadow ${point(found.shadow, 1e-4 * self.size, 3)}$"
        return "limits in one part of the intersection" if found.part else "various limits"

    def reading(self, cell: tuple[int, int]) -> str:
        """The text that describes a cell under the mouse."""
        label = int(self.labels[cell])
        return self.name(label) + f"; ≈ {self.steps[cell]:.0f} steps" * (label >= 0)

    def colors(self, theme: Theme) -> dict[int, str]:
        """The colour of each attractor, in the legend's order. A period keeps its hue as sets are dragged."""

        def place(label: int) -> tuple[float, ...]:
            """The key that orders the legend: by period, and then by position."""
            each = self.attractors[label]
            at = each.part.point() if each.part else each.shadow
            return (each.period, *([np.inf] if at is None else np.round(at / self.size, 3)))

        present, found = np.unique(self.labels).tolist(), {}
        periods: list[int] = []
        for label in sorted((label for label in present if label >= 0), key=place):
            period = self.attractors[label].period
            twin = periods.count(period)
            turns, place_in_turn = divmod(period - 2, len(_CYCLES))
            hue = mix(_CYCLES[place_in_turn], "#000000", 0.25 * max(turns, 0))
            color = _LIMITS[twin % len(_LIMITS)] if period == 1 else mix(hue, "#000000", 0.35 * (twin % 3))
            found[label] = theme.other(len(periods)) if theme.colorless else color
            periods.append(period)
        rest = {DRIFTING: mix(theme.paper, theme.faint, 0.4), UNSETTLED: mix(theme.paper, theme.faint, 0.12)}
        return found | {label: color for label, color in rest.items() if label in present}


def basin_map(run: MeasuredRun, starts: Array, halvings: int, draft: bool) -> BasinMap:
    """Find the basins by running every 2^halvings-th start, then those between neighbours that differ."""
    shown, stride = ~np.isnan(starts[..., 0]), 2**halvings
    basins = Basins(run.problem, run.algorithm, starts[shown], MOST_STEPS // 4 if draft else MOST_STEPS)
    labels, steps = np.full(shown.shape, _OFF), np.zeros(shown.shape)
    wanted = shown[::stride, ::stride]
    while True:
        own = np.s_[::stride, ::stride]
        labels[own][wanted], steps[own][wanted] = basins.reached(starts[own][wanted])
        left = labels == UNSETTLED  # they may lead to cycles that the first sample missed
        if not draft and stride == 2**halvings and basins.set_traps(starts[left]):
            labels[left], steps[left] = basins.reached(starts[left])
        if stride == 1:
            return BasinMap(np.where(shown, labels, _OFF), steps, basins.attractors, basins.most, basins.size)
        stride //= 2
        finer = np.s_[::stride, ::stride]
        rows, columns = (
            [np.minimum((np.arange(count) + up) // 2, (count - 1) // 2) for up in (0, 1)]
            for count in shown[finer].shape
        )
        around = [np.ix_(i, j) for i in rows for j in columns]
        corners = np.array([labels[own][each] for each in around])
        labels[finer], steps[finer] = corners[0], np.mean([steps[own][each] for each in around], axis=0)
        wanted = shown[finer] & ((corners != corners[0]).any(axis=0) | (corners[0] == _OFF))
        wanted[::2, ::2] = False


def basin_cells(found: BasinMap, theme: Theme) -> tuple[Array, list[str]]:
    """Each cell's index into a palette (−1 for no colour), and that palette."""
    indices, palette = np.full(found.labels.shape, -1), list[str]()
    for label, color in found.colors(theme).items():
        own = found.labels == label
        logs = np.log(found.steps[own] + 1)
        low, high = np.quantile(logs, [0.01, 0.99])
        shades = np.clip((logs - low) / max(high - low, 0.7) * _SHADES, 0, _SHADES - 1).astype(int)
        indices[own] = len(palette) + shades * (label >= 0)
        palette += [mix(color, theme.paper, 0.6 * shade / _SHADES) for shade in range(_SHADES)]
    return indices, palette


def draw_basin_legend(pen: Pen, found: BasinMap, alpha: float) -> None:
    """Draw the legend in the lower right corner. `alpha` is the opacity with which the map is drawn."""
    theme, rows, short = pen.theme, dict[str, list[str]](), pen.view.width < _NARROW
    for label, color in found.colors(theme).items():
        rows.setdefault(found.name(label, short), []).append(mix(theme.paper, color, alpha))
    lines = list(rows.items())
    if len(lines) > (most := min(_ROWS, max(int(pen.view.height / 32) - 2, 3))):
        kept = int(min(found.colors(theme)) < 0)  # the last row, if it is for starts that reach nothing
        lines[most - 1 - kept : len(lines) - kept] = [(f"and {len(lines) - most + 1} more", [])]
    right, bottom = pen.view.width - 8, pen.view.height - 8
    across = 112 if short else 216
    left, top = right - across, bottom - 16 * len(lines) - 26
    box = np.array([[left, top], [right, top], [right, bottom], [left, bottom]])
    slower = ("darker" if theme.name == "dark" else "paler") + " is slower"
    title = maths(slower.capitalize() if short else f"Where a start ends; {slower}")
    pen.legends += [
        Fill([box], theme.paper, 0.92),
        Label(left + 8, top + 12, title, theme.ink, 12, "left", room=across - 16),
    ]
    for index, (name, colors) in enumerate(lines):
        y, width = top + 30 + 16 * index, 24 / max(len(colors), 1)
        for at, color in enumerate(colors):
            swatch = np.array([[0, -5.5], [width, -5.5], [width, 5.5], [0, 5.5]])
            pen.legends.append(Fill([swatch + np.array([left + 8 + at * width, y])], color))
        pen.legends.append(Label(left + 39, y, maths(name), theme.ink, 11.5, "left", room=across - 44))
    pen.placer.reserve(box.mean(axis=0), np.ptp(box, axis=0) / 2)
