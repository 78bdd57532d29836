"""The bar chart under the canvas in more than three dimensions: x and u = w − x, index by index.

w is the iterate, and x its first prox. For a subspace and the orthant, the true supports say at which indices
a solution x can be positive, and at which a dual solution u can.
"""

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.supports import true_supports
from drviz.core.arrays import Array
from drviz.figure.drawing.camera import round_step
from drviz.figure.drawing.shapes import Fill, Label, Lines, Shape
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.figure.timeline import Moment
from drviz.text import Text, maths, number, styled


def marked_supports(results: SceneResults) -> Array | None:
    """The true supports to mark under the bars (1 for x, −1 for u); None if they are not known."""
    return None if results.fixed is None else true_supports(results.problem)


def bars_title(results: SceneResults, k: int, theme: Theme) -> Text:
    """The chart's title at iterate k, which is also the key to its colours."""
    first, second = results.shadow_name, results.subgradient_name
    title = styled(maths("■"), theme.sets[0]) + maths(f" ${first} = prox(w)$ and ")
    title += styled(maths("■"), theme.dual) + maths(f" ${second} = w − {first}$ at $w_{{{k}}}$, by index")
    return title + styled(maths("; below, the true supports"), theme.faint) * (
        marked_supports(results) is not None
    )


def bars(
    results: SceneResults, run: MeasuredRun, now: Moment, width: float, height: float, theme: Theme
) -> list[Shape]:
    """The shapes of the bar chart at a moment of the run."""
    k = np.array([now.k, min(now.k + 1, run.steps)])
    # The bars glide from iterate k to the next during the step's last phase.
    share = now.progress if now.closing else 0.0
    x, w = (np.array([1 - share, share]) @ rows[k] for rows in (run.x, run.w))
    seen = np.unique(np.linspace(0, run.steps, 60).astype(int))
    values = np.concatenate([run.x[seen], run.w[seen] - run.x[seen], [x, w - x]])
    low, high = min(float(values.min()), 0.0), max(float(values.max()), 0.0)
    left, right, top, bottom = 56.0, width - 14, 28.0, height - 30
    pitch = (right - left) / len(x)

    def level(value: Array | float) -> Array:
        """The vertical pixel at which a value is drawn."""
        return np.asarray(bottom - (value - low) / (high - low or 1.0) * (bottom - top))

    def boxes(lefts: Array, span: float, tops: Array, base: float) -> list[Array]:
        """The corners of rectangles `span` wide, from each left edge, between `base` and each top."""
        corners = [
            (lefts, tops),
            (lefts + span, tops),
            (lefts + span, base + 0 * tops),
            (lefts, base + 0 * tops),
        ]
        return list(np.array(corners).transpose(2, 0, 1))

    starts, zero = left + pitch * np.arange(len(x)), float(level(0.0))
    shapes: list[Shape] = [
        Lines(np.array([[[0, 0.5], [width, 0.5]], [[left, zero], [right, zero]]]), theme.grid)
    ]
    for offset, heights, color in ((0.08, x, theme.sets[0]), (0.5, w - x, theme.dual)):
        shapes.append(
            Fill(boxes(starts + offset * pitch, 0.42 * pitch, level(heights), zero), color, smooth=True)
        )
    title, true = bars_title(results, now.reached, theme), marked_supports(results)
    if true is not None:
        for side, color in ((1, theme.sets[0]), (-1, theme.dual)):
            lefts = starts[true == side]
            shapes.append(Fill(boxes(lefts, pitch, np.full(len(lefts), bottom + 4), bottom + 9), color, 0.6))
    shapes.append(Label(12, 14, title, theme.ink, 13, "left", room=width - 24))
    for value in (0.0, high) if level(high) < zero - 12 else (0.0,):
        shapes.append(
            Label(left - 6, float(level(value)), maths(f"${number(value, 3)}$"), theme.faint, 10.5, "right")
        )
    every = max(int(round_step(26 / pitch)), 1)
    for index in range(every - 1, len(x), every):
        shapes.append(Label(starts[index] + pitch / 2, bottom + 19, maths(str(index + 1)), theme.faint, 10.5))
    return shapes
