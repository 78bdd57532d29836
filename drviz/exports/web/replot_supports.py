"""The charts of the supports or the active constraints, for a start dragged in a web page.

For a subspace L and the orthant, the supports are the indices at which some x ≥ 0 in L, or in L⊥, is
positive; a run detects them from the signs of x − u, where x projects the iterate w and u = w − x.
`panel.run` holds symbols, so arithmetic on it builds expressions that the page evaluates, as do `when`,
`choice` and `each`. `panel.real` is the scene's own run, in numbers. A term is one of the scene's sets or
functions, and `side` is its index.
"""

from typing import Any

import numpy as np

from drviz.analysis.runs.supports import supports
from drviz.charts.supports_chart import (
    MOST_ROWS,
    activity_key,
    activity_palette,
    condition_text,
    identified_text,
    unlisted,
    wrong_text,
)
from drviz.core.arrays import lengths
from drviz.core.tolerance import ROUND_OFF
from drviz.exports.web.encoding import Data
from drviz.exports.web.live_charts import Panel, line
from drviz.exports.web.templates import choice, each, when, words
from drviz.terms.abilities import activity_formula_of
from drviz.terms.term import Formula, NotOfferedError
from drviz.text import plain


def supports_plot(panel: Panel) -> Data:
    """The detected supports against the true ones, or else whatever is active."""
    run, plot, theme = panel.run, panel.plot, panel.theme
    if (found := None if panel.real.fixed.doubts else supports(panel.real)) is None:
        return _activity(panel)
    count, steps, palette = len(found.true), plot.program.steps, panel.chart.strips[0].palette
    wrong = found.true * (2 * run.x - run.w) <= run.floor  # a tie between x and u is wrong
    since, truth = np.where(wrong.any(), plot.k + 1, 0).max(), (found.true < 0) + 0 * run.w
    last = np.minimum(steps, np.maximum(plot.last, np.where(since <= steps, since + 1, 1)))
    end, width = last + 0.5, 0.06 * (last + 1)
    told = when(since <= steps, *(words(identified_text(each, steps, theme)) for each in (since, None)))
    case, readings = plot.program.cases(lambda: wrong_text(wrong.sum(), plot.k, theme))
    return {
        "summary": [words(panel.chart.summary[0]), told + words(condition_text(panel.results))],
        "xRange": [-0.5, end + 2.4 * width],
        "yRange": [-count - 0.5, -0.5],
        "xTicks": [*plot.ticks(0, 0.94 * last + 0.49, 6, whole=True), [end + 1.4 * width, words("true")]],
        "yTicks": plot.ticks(1, count, 5, whole=True, sign=-1),
        "strips": [
            plot.strip(np.where(wrong, 2, truth), count, palette, -0.5, end, last + 1),
            plot.strip(truth, count, palette, end + 0.9 * width, end + 1.9 * width, 1),
        ],
        "series": plot.step_borders(count, last)
        + when(since <= steps, [line([since - 0.5] * 2, [-count - 0.5, -0.5], theme.fixed, 2.6)]),
        "reading": choice(case, list(map(words, readings))),
    }


def _activity(panel: Panel) -> Data:
    """The chart of active constraints. What is active at the projections from w_k is shown at step k + 1."""
    real, plot, theme, program, k = panel.real, panel.plot, panel.theme, panel.plot.program, panel.plot.k
    (key, letters), lacking = activity_key(panel.results, real, theme), unlisted(panel.results, real, theme)
    if not key or not real.steps:
        return {}
    few = (
        sum(len(activity.labels) for activity in real.activities) <= 7
    )  # else only the rows that the run meets
    names, cells, kept, reading, cut = list[str](), [], [], list[Data](), []
    for side, activity in enumerate(real.activities):
        if not (labels := list(activity.labels)):
            continue
        active, rows = _active_in(panel, side), np.arange(len(labels))
        met = np.maximum.accumulate(active)[np.maximum(plot.last - 1, 0)] | few
        beyond = program.apply("entry", program.apply("select", rows, met), MOST_ROWS)
        kept.append(met & ~(rows >= beyond))
        cells.append(np.where(active, side, len(real.activities) + side))
        names += [letters[side] + label for label in labels]
        reading += _names_of(active[np.maximum(k - 1, 0)], labels, theme.legible(theme.sets[side]))
        told = words(f"Only the first {MOST_ROWS} of {met.sum()} active rows are shown.", theme.faint)
        cut += when(met.sum() > MOST_ROWS, [told])
    shown = program.apply("join", *kept)
    count, numbers = shown.sum(), program.apply("select", np.arange(len(names)), shown)
    every, colors = np.ceil(count / 7), program.apply("select", program.apply("join", *cells), shown)
    label = choice(program.apply("entry", numbers, k * every), [words(plain(name)) for name in names])
    none = list(map(words, lacking)) or [words("No constraint or kink is active in this run.", theme.faint)]
    there = (count > 0) & (plot.last > 0)
    return plot.by_step() | {
        "summary": when(
            count > 0, [words(key), *map(words, lacking), *cut], when(plot.last, none, [words(key)])
        ),
        "xRange": [np.minimum(-0.5, -0.02 * plot.last), np.maximum(1.03 * plot.last, plot.last + 0.5)],
        "yRange": [-count - 0.5, -0.5],
        "yTicks": when(there, each([-1 - k * every, label], np.ceil(count / every))),
        "strips": when(
            there, [plot.strip(colors, count, activity_palette(theme), 0.5, plot.last + 0.5, plot.last)]
        ),
        "series": when(there, plot.step_borders(count, plot.last)),
        "reading": when(there & (k > 0), reading + words(f" at $k = {k}$", theme.faint)),
    }


def _names_of(active: Any, labels: list[str], color: str) -> list[Data]:
    """The set of the active rows' labels, cut short after four."""
    program, count, options = active.tree, active.sum(), [words(plain(label), color) for label in labels]
    rows, listed = program.apply("select", np.arange(len(labels)), active), words("  {", color)
    for place in range(min(len(labels), 4)):
        label = choice(program.apply("entry", rows, place), options)
        listed += when(count > place, words(", " * bool(place), color) + label)
    return when(count, listed + when(count > 4, words(", …", color)) + words("}", color), words("  ∅", color))


def _active_in(panel: Panel, side: int) -> Any:
    """Which rows of that term are active, at its first projection of each step."""
    path, first = panel.dragged.path, panel.real.algorithm.projected.index(side)
    source = path.taken(lambda step: step.projections[first].sources[0].at)
    return _active(activity_formula_of(panel.real.problem.terms[side]), source, path.projection(first))


def _active(test: Formula, w: Any, x: Any) -> Any:
    """Which of a term's constraints are active at x, the prox of w, by its test given as plain data."""
    match test["form"]:
        case "reached":
            margins = x @ test["A"].T - test["b"]
            return margins >= test["ties"] * margins.max(axis=-1) - test["slack"] * (
                test["size"] + lengths(w)
            )
        case "outside":
            return _beyond(test["solid"], w) >= -ROUND_OFF * (test["size"] + lengths(w))
        case "near":
            away = abs(w - test["center"])
            return away >= test["reach"] if test["beyond"] else away <= test["reach"]
        case "within":
            return lengths(w - test["center"]) <= test["reach"]
        case "conjugate":
            return _active(test["inner"], test["side"] * w, test["side"] * (w - x))
        case "image":
            own = (x - test["shift"]) @ test["back"].T
            return _active(test["inner"], own + (w - x) @ test["matrix"], own)
    raise NotOfferedError


def _beyond(solid: Formula, w: Any) -> Any:
    """Positive outside a round solid, and negative inside."""
    match solid["form"]:
        case "ball":
            return lengths(w - solid["center"]) - solid["radius"]
        case "cone":
            away, angle = w - solid["apex"], solid["angle"]
            return np.cos(angle) * lengths(away @ solid["frame"].T) - np.sin(angle) * (away @ solid["axis"])
        case "ellipsoid":
            return (lengths((w - solid["center"]) @ solid["frame"].T / solid["radii"]) - 1) * min(
                solid["radii"]
            )
    raise NotOfferedError
