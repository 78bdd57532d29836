"""The panel that shows, index by step, the detected supports or else whatever is active."""

from dataclasses import replace

import numpy as np

from drviz.analysis.record import Record
from drviz.analysis.supports import Supports, supports
from drviz.arrays import Array
from drviz.figure.chart import Chart, Series, Strip, Ticks, even_ticks
from drviz.figure.convergence_charts import by_step
from drviz.figure.stage import Stage
from drviz.figure.theme import Theme, mix
from drviz.markup import Text, index_set, maths, plain, styled


def _columns(rows: Array) -> Array:
    """Index by step, with no more columns than a panel has pixels."""
    return rows[np.unique(np.linspace(0, len(rows) - 1, 600).round().astype(int))].T


def support_chart(stage: Stage, run: Record, theme: Theme) -> Chart:
    found = supports(run)
    chart = _activity(stage, run, theme) if found is None else _supports(found, run, theme)
    return replace(chart, x_range=(min(chart.x_range[0], -0.5), max(chart.x_range[1], run.steps + 0.5)))


def _supports(found: Supports, run: Record, theme: Theme) -> Chart:
    explanation = "Blue where $x_i > u_i$ and purple where $x_i < u_i$; pale cells disagree with the true supports in the last column."
    n, colors = len(found.true), (theme.sets[0], theme.dual)
    sets = [index_set(np.flatnonzero(found.true == side), 4) for side in (1, -1)]
    if n > 8:
        sets = [f"{np.count_nonzero(found.true == side)} indices" for side in (1, -1)]
    key = maths("True: ") + styled(plain(f"primal {sets[0]}"), theme.legible(colors[0]))
    key += styled(plain(f", dual {sets[1]}"), colors[1])
    when = found.identified_at
    told = f"Not identified by step {run.steps}." if when is None else f"Identified from step {when}."
    chart = by_step(
        "Supports",
        explanation,
        run,
        [key, styled(plain(told), theme.faint if when is None else theme.legible(theme.fixed))],
    )
    palette = [*colors, *(mix(color, theme.paper, 0.72) for color in colors), theme.grid]
    cells = np.where(found.detected == 0, 4, (found.detected < 0) + 2 * (found.detected != found.true))
    end, width = run.steps + 0.5, 0.07 * (run.steps + 1)
    strips = [
        Strip(_columns(cells), palette, -0.5, end, -n - 0.5, -0.5),
        Strip(
            (found.true < 0).astype(int)[:, None],
            palette,
            end + 0.7 * width,
            end + 1.7 * width,
            -n - 0.5,
            -0.5,
        ),
    ]
    series = (
        [] if when is None else [Series(np.full(2, when - 0.5), np.array([-n - 0.5, -0.5]), theme.fixed, 2.6)]
    )
    ticks = [(-at, name) for at, name in even_ticks(1, n, 5, whole=True)]

    def reading(k: int) -> Text:
        wrong = int(np.count_nonzero(found.detected[k] != found.true))
        return styled(
            maths(f"  {wrong} wrong at $k = {k}$" if wrong else f"  right at $k = {k}$"),
            theme.iterate if wrong else theme.legible(theme.fixed),
        )

    x_ticks = [tick for tick in chart.x_ticks if tick[0] < 0.97 * run.steps] + [(end + 1.2 * width, "true")]
    chart = replace(chart, x_range=(-0.5, end + 2.1 * width), y_range=(-n - 0.5, -0.5), x_ticks=x_ticks)
    return replace(chart, y_ticks=ticks, strips=strips, series=series, reading=reading)


def _activity(stage: Stage, run: Record, theme: Theme) -> Chart:
    explanation = "Which constraints or kinks of the first term hold at $x$, and which of the second at $y$, step by step."
    blocks, labels, summary = [], [], []
    for side, activity in enumerate(run.activities):
        rows = np.arange(len(activity.labels))
        if len(rows) > 8:  # only those that this run ever meets
            rows = np.flatnonzero(activity.active.any(axis=0))[:200]
        name = styled(stage.name(side), theme.legible(theme.sets[side]))
        if len(activity.labels):
            summary.append(
                styled(plain("■ "), theme.sets[side])
                + name
                + maths(f": {activity.title} at ${'xy'[side]}_{{k+1}}$")
            )
        blocks.append(np.where(_columns(activity.active[:, rows]), side, 2 + side))
        labels += [(side, int(row), activity.labels[row]) for row in rows]
    chart = by_step("Active constraints" if run.problem.sets else "Active piece", explanation, run, summary)
    if not labels:
        told = (
            "No constraint or kink is ever active."
            if summary
            else "Neither term has an inequality or a kink: $F$ is affine."
        )
        return replace(chart, summary=[styled(maths(told), theme.faint)])
    palette = [*theme.sets, *(mix(color, theme.paper, 0.9) for color in theme.sets)]
    count = len(labels)
    ticks: Ticks = [(-index - 0.5, label) for index, (_, _, label) in enumerate(labels)][:: -(-count // 6)]

    def reading(k: int) -> Text:
        text: Text = ()
        for side, activity in enumerate(run.activities):
            active = [activity.labels[row] for row in np.flatnonzero(activity.active[k])]
            listed = "{" + ", ".join(active[:4]) + (", …}" if len(active) > 4 else "}") if active else "∅"
            text += (
                styled(plain(f"  {listed}"), theme.legible(theme.sets[side])) if len(activity.labels) else ()
            )
        return text

    strip = Strip(np.vstack(blocks), palette, -0.5, run.steps + 0.5, -count, 0)
    return replace(chart, y_range=(-count, 0.0), y_ticks=ticks, strips=[strip], reading=reading)
