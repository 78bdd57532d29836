"""The chart with a row of cells for each index or constraint: the detected supports, or what is active.

The primal and dual supports are the indices at which some primal or dual solution is positive; `found.true`
marks them with 1 and −1. A term is a set or function, and its side is its index.

`found.detected` has the same marks as guessed at each step. `run.activities` says, for each term, which of
its constraints hold with equality at each step. `run.fixed.doubts` are close calls of floating point.
"""

from dataclasses import replace

import numpy as np

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.runs.supports import Supports, supports
from drviz.charts.axis import Axis, Scale, Ticks, even_ticks
from drviz.charts.chart import Chart, Column, Series, Strip, sampled_columns
from drviz.charts.scales import by_step, shown_steps
from drviz.core.arrays import Array
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.scene_results import SceneResults
from drviz.terms.derived.conjugate import Conjugate
from drviz.text import Text, index_set, maths, number, plain, styled, to_unicode

MOST_ROWS = 200  # of each term's active constraints
_FEW_ROWS = 12  # up to which each row is drawn apart


def _rows(cells: Array, palette: list[str], left: float, right: float) -> list[Strip]:
    """Strips for rows of cells, with row i centred at height −(i + 1). A few rows are drawn with gaps."""
    if len(cells) > _FEW_ROWS:
        return [Strip(sampled_columns(cells), palette, left, right, -len(cells) - 0.5, -0.5, cells)]
    half = min(0.4, 0.08 + 0.1 * len(cells))
    return [
        Strip(sampled_columns(row), palette, left, right, -at - half, -at + half, row)
        for at, row in enumerate(cells[:, None], 1)
    ]


def _fewest_rows(count: int) -> float:
    """The fewest rows that a zoom may show, or infinity (no zooming) if all can be read at once."""
    return 4.0 if count > 7 else np.inf


def _borders(last: int, rows: int, theme: Theme) -> list[Series]:
    """Lines in the background colour between the steps, where those are wide enough to be counted."""
    if not 0 < last <= 40:
        return []
    heights = np.tile([-rows - 0.5, -0.5, np.nan], last)
    return [Series(np.repeat(np.arange(last) + 0.5, 3), heights, theme.paper, 1.4 if last <= 30 else 0.8)]


def support_chart(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The detected supports at each step if the problem has supports, and else the active constraints."""
    found = None if run.fixed.doubts else supports(run)
    chart = _activity(results, run, theme) if found is None else _supports(found, results, run, theme)
    return replace(
        chart, x_range=(min(chart.x_range[0], -0.5), max(chart.x_range[1], shown_steps(run) + 0.5))
    )


def condition_text(results: SceneResults) -> Text:
    """The primal and dual condition measures ρ, as text. An unknown ρ, or an empty support's, is left out."""
    if results.outlook is None or (rhos := results.outlook.condition) is None:
        return ()
    sides = ("dual", "primal") if results.scene.dual else ("primal", "dual")
    named = [f"{side} ${number(rho, 3)}$" for side, rho in zip(sides, rhos, strict=True) if 0 < rho < np.inf]
    return maths(f"  $ρ$: {', '.join(named)}" * bool(named))


def identified_text(since: int | None, steps: int, theme: Theme) -> Text:
    """The sentence that says from which step the supports are right. `since` is None if they never are."""
    if since is None:
        return styled(plain(f"Not identified by step {steps}."), theme.faint)
    return styled(plain(f"Identified from step {since}."), theme.legible(theme.fixed))


def wrong_text(wrong: int, k: int, theme: Theme) -> Text:
    """The heading's text for step k, at which `wrong` indices are in the wrong support."""
    if wrong:
        return styled(maths(f"  {wrong} wrong at $k = {k}$"), theme.iterate)
    return styled(maths(f"  right at $k = {k}$"), theme.legible(theme.fixed))


def _supports(found: Supports, results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The chart of the support that each index is taken to be in at each step, beside the true one."""
    explanation = (
        "Index $i$ is taken as primal where $x_i > u_i$ and as dual where $x_i < u_i$."
        " It is wrong where they tie, or where that differs from the true supports in the last column."
        " The condition measure $ρ$ is 1 over the least length of a vector that is at least 1 on a support."
    )
    n, colors = len(found.true), (theme.sets[0], theme.dual)
    palette = [mix(colors[0], theme.paper, 0.35), mix(colors[1], theme.paper, 0.55), theme.iterate]
    sets = [index_set(np.flatnonzero(found.true == side), 4) for side in (1, -1)]
    if n > 8:
        sets = [f"({np.count_nonzero(found.true == side)})" for side in (1, -1)]
    key: Text = ()
    first, second = ("dual", "primal") if results.scene.dual else ("primal", "dual")
    for color, name in zip(palette, (f"{first} {sets[0]}", f"{second} {sets[1]}", "wrong"), strict=True):
        key += styled(plain("   ■ " if key else "■ "), color) + plain(name)
    when = found.identified_at
    last = min(run.steps, max(shown_steps(run), (when or 0) + 1))
    told = identified_text(when, run.steps, theme) + condition_text(results)
    chart = by_step("Supports", explanation, run, [key, told], last)
    cells = np.where(found.detected[: last + 1] == found.true, found.true < 0, 2)
    end, width = last + 0.5, 0.06 * (last + 1)
    strips = _rows(cells.T, palette, -0.5, end)
    strips += _rows((found.true < 0).astype(int)[:, None], palette, end + 0.9 * width, end + 1.9 * width)
    series = _borders(last, n, theme)
    if when is not None:
        series.append(Series(np.full(2, when - 0.5), np.array([-n - 0.5, -0.5]), theme.fixed, 2.6))
    ticks = [(-at, name) for at, name in even_ticks(1, n, 5, whole=True)]

    def reading(k: int) -> Text:
        """The heading's text at step k: how many indices are wrong."""
        return wrong_text(int(np.count_nonzero(found.detected[k] != found.true)), k, theme)

    x_ticks = [tick for tick in chart.x_ticks if tick[0] < 0.94 * last + 0.5] + [(end + 1.4 * width, "true")]
    chart = replace(chart, x_range=(-0.5, end + 2.4 * width), y_range=(-n - 0.5, -0.5), x_ticks=x_ticks)
    steps = Scale(whole=True, extent=(0, last))
    indices = Scale(whole=True, end=-1.0, extent=(-n, -1))
    chart = replace(chart, x_axis=Axis([steps], x_ticks[-1:]), y_axis=Axis([indices], finest=_fewest_rows(n)))

    def columns() -> list[Column]:
        """The data behind the chart: for each index, its support at each step."""
        return [
            Column(f"index {i}", None, row, (first, second, "wrong"), -i) for i, row in enumerate(cells.T, 1)
        ]

    return replace(chart, y_ticks=ticks, strips=strips, series=series, reading=reading, columns=columns)


def activity_key(results: SceneResults, run: MeasuredRun, theme: Theme) -> tuple[Text, list[str]]:
    """The key of the chart of active constraints, and for each term the prefix of its rows' labels."""
    letters, both = [], sum(bool(each.labels) for each in run.activities) > 1
    key: Text = ()
    for side, activity in enumerate(run.activities):
        # Where a conjugate has no constraints of its own to list, the primal term's are shown as such.
        term = run.problem.terms[side]
        borrowed = isinstance(term, Conjugate) and not term.is_on_a_box
        name = styled(results.name(side)[: -1 if borrowed else None], theme.legible(theme.sets[side]))
        if len(activity.labels):
            what = "" if run.problem.of_sets or (borrowed and both) else f": {activity.title}"
            key += (
                styled(plain("   ■ " if key else "■ "), theme.sets[side]) + plain("primal " * borrowed) + name
            )
            names = [point.name for point in run.algorithm.outline if point.how == "projection"]
            own = names[run.algorithm.projected.index(side)]
            at = f" at ${'uv'[side] if results.scene.dual and not borrowed else own}_k$"
            key += maths(what + at * (len(run.activities) == 2 and "^" not in "".join(names)))
        letters.append(to_unicode(name)[:3] + " " if both else "")
    return key, letters


def unlisted(results: SceneResults, run: MeasuredRun, theme: Theme) -> list[Text]:
    """A line for each term that does not list its constraints or kinks."""
    return [
        styled(
            plain(f"The {'constraints' if run.problem.terms[side].indicator else 'kinks'} of ")
            + results.name(side)
            + plain(" are not listed."),
            theme.faint,
        )
        for side, activity in enumerate(run.activities)
        if not activity.listed
    ]


def activity_palette(theme: Theme) -> list[str]:
    """Each term's colour for an active constraint, followed by each term's colour for an inactive one."""
    return [mix(color, theme.paper, share) for share in (0.15, 0.88) for color in theme.sets]


def _activity(results: SceneResults, run: MeasuredRun, theme: Theme) -> Chart:
    """The chart of active constraints. What is active at the projections from w_k is shown at step k + 1."""
    title = "Active constraints" if run.problem.of_sets else "Active piece"
    explanation = (
        "The constraints or kinks that hold at the projections of step $k$,"
        " term by term."
        " A row such as $v_1v_2$ is the facet through those vertices, and $r_1r_2$ that along those rays."
        " Point at a row to light its facet."
    )
    if not run.steps:
        return by_step(title, explanation, run, [styled(plain("No step has been taken."), theme.faint)])
    last, shown = shown_steps(run), []
    blocks, (key, letters), lacking = [], activity_key(results, run, theme), unlisted(results, run, theme)
    for side, activity in enumerate(run.activities):
        rows = np.arange(len(activity.labels))
        if sum(len(each.labels) for each in run.activities) > 7:  # only those that this run ever meets
            rows = np.flatnonzero(activity.active[:last].any(axis=0))
        if len(rows) > MOST_ROWS:
            told = f"Only the first {MOST_ROWS} of {len(rows):,} active rows are shown."
            rows, lacking = rows[:MOST_ROWS], [*lacking, styled(plain(told), theme.faint)]
        colors = np.int8(side), np.int8(len(run.activities) + side)  # when it is active, and when not
        blocks.append(np.where(activity.active[:last, rows].T, *colors))
        shown += [(side, row) for row in rows.tolist()]
    chart = by_step(title, explanation, run, [key, *lacking])
    if not shown and lacking:
        return replace(chart, summary=lacking)
    if not shown:
        none = ("No " if run.problem.more else "Neither ") + "primal " * (run.problem.primal is not None)
        told = (
            "No constraint or kink is active in this run."
            if key
            else f"{none}term has an inequality or a kink."
        )
        return replace(chart, summary=[styled(maths(told), theme.faint)])
    count = len(shown)
    labels: Ticks = [
        (-1.0 - index, letters[side] + run.activities[side].labels[row])
        for index, (side, row) in enumerate(shown)
    ]

    def reading(k: int) -> Text:
        """The heading's text at step k: the first few active constraints of each term."""
        if not k:
            return ()
        text: Text = ()
        for side, activity in enumerate(run.activities):
            active = [activity.labels[row] for row in np.flatnonzero(activity.active[k - 1])[:5].tolist()]
            listed = "{" + ", ".join(active[:4]) + (", …}" if len(active) > 4 else "}") if active else "∅"
            text += (
                styled(plain(f"  {listed}"), theme.legible(theme.sets[side])) if len(activity.labels) else ()
            )
        return text + styled(maths(f" at $k = {k}$"), theme.faint)

    cells = np.vstack(blocks)

    def columns() -> list[Column]:
        """The data behind the chart: for each row, whether it is active at each step."""
        words = ("", "active", "not active")  # step 0 has no projections
        codes = np.pad(1 + (cells >= len(run.activities)).astype(np.int8), ((0, 0), (1, 0)))
        return [Column(name, None, row, words, at) for (at, name), row in zip(labels, codes, strict=True)]

    strips = _rows(cells, activity_palette(theme), 0.5, last + 0.5)
    chart = replace(chart, y_range=(-count - 0.5, -0.5), y_ticks=labels[:: -(-count // 7)], reading=reading)
    chart = replace(chart, y_axis=Axis((), labels, _fewest_rows(count)), columns=columns)
    return replace(chart, strips=strips, series=_borders(last, count, theme), rows=shown)
