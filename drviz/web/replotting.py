"""How the player plots a panel again for a dragged start. `player/panels/replot.js` has the shapes.

A recipe holds what is true from every start: the constants, the sets to measure against, and their words.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drviz.analysis.constants.bounds import Bounds, holds_only_nearby
from drviz.analysis.constants.constant import SYMBOLS, Constant, rate, rate_text
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.runs.apart import Apart, apart
from drviz.analysis.runs.comparison import rivals
from drviz.analysis.runs.fate import intersection
from drviz.analysis.runs.objective import objective
from drviz.analysis.runs.record import Record
from drviz.analysis.runs.supports import supports
from drviz.analysis.words.nonconvex import meeting_text
from drviz.arrays import length
from drviz.figure.charts.chart import Chart
from drviz.figure.charts.constants import SOURCES, bar_label, remark_on
from drviz.figure.charts.panels import chart_of, plotted_run
from drviz.figure.charts.supports import activity_key, activity_palette, condition_text, unlisted
from drviz.figure.drawing.markers import overlay_marker
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.stage import Stage
from drviz.markup import Text, maths, plain, styled
from drviz.terms.nonconvex.union import Union
from drviz.terms.term import ClosedSet, Formula, NotOfferedError
from drviz.web.encoding import Data, text_data
from drviz.web.engine import FixedStartError, explaining, formula_of, portable

_OWN: Data = {"form": "own"}


def replot_of(name: str, stage: Stage, theme: Theme) -> Data | None:
    """None if the panel cannot follow the start."""
    if name not in _RECIPES or stage.run is None:
        return None
    run = plotted_run(name, stage.run)
    # Without the constants and the outlook, Python's chart words nothing that it has proved of this run.
    chart = chart_of(name, replace(stage, bounds=None, outlook=None), theme)
    theme = theme.for_scene(stage.scene)
    common = {
        "title": text_data(chart.title),
        "explanation": text_data(maths(chart.explanation)),
        "summary": _lines(*chart.summary),
        "productSize": None if run is stage.run else run.problem.size,
        "colors": {
            **{key: getattr(theme, key) for key in ("iterate", "faint", "warning", "ink", "paper", "fixed")},
            "sure": theme.legible(theme.fixed),
        },
    }
    try:
        with explaining("a panel"):
            own = _RECIPES[name](stage, run, chart, theme)
            recipe: Data = _OWN if own is _OWN else portable(common | own)
    except FixedStartError:
        return None
    return recipe


def _lines(*lines: Text) -> list[list[Data]]:
    return [text_data(line) for line in lines]


def _curve(measure: Data, color: str, theme: Theme, sign: str = "●") -> Data:
    return {"measure": measure, "color": color, "ink": theme.legible(color), "sign": sign}


def _shadow_to(*sets: ClosedSet) -> Data:
    """The sum of the shadow's distances to them."""
    return {"of": "shadow", "sets": [formula_of(shape) for shape in sets]}


def _lengths(*curves: Data, reading: str = "one") -> Data:
    return {"form": "lengths", "curves": list(curves), "reading": reading}


# Lengths


def _distance(stage: Stage, run: Record, chart: Chart, theme: Theme) -> Data:
    if not run.problem.convex:
        return _to_each_set(stage.run or run, chart, theme)
    if found := apart(run):
        return _approach(found, stage, run, theme)
    if chart.empty:
        return _OWN
    if not run.of_the_paper:
        assert run.solutions is not None
        return _lengths(_curve(_shadow_to(run.solutions), theme.iterate, theme))
    steady, pieces = _constants(stage, run)
    tight, slope = steady.get("H_tight"), None
    told = "No bound on $H$ is known, so there is no envelope."
    if run.relaxation == 2:
        told = "With relaxation 2, no convergence is promised."
    elif tight is not None and tight.guarantees:
        told = "╌ slope from $H_{tight}$, which holds only near $W̄$"
        slope = rate(tight.ceiling, run.relaxation)
    elif tight is not None and tight.value == np.inf and tight.status == "exact":
        told = "No finite $H$: no linear rate is promised."
    summary = _lines(styled(maths(told), theme.faint))
    return {"form": "distance", "summary": summary, "slope": slope, "promise": _promise(steady, pieces, run)}


def _residual(stage: Stage, run: Record, chart: Chart, theme: Theme) -> Data:
    gap = length(run.fixed.gap) if isinstance(run.fixed, NoFixedSet) and not run.fixed.doubts else 0.0
    settled = run.fixed.doubts or isinstance(run.fixed, NoFixedSet)  # whatever the start
    return {"form": "residual", "gap": gap} | ({} if settled else {"summary": []})


def _to_each_set(run: Record, chart: Chart, theme: Theme) -> Data:
    sets = [
        (term.domain(), theme.sets[side]) for side, term in enumerate(run.problem.terms) if term.indicator
    ]
    sets += [(Union(parts), theme.fixed)] if (parts := intersection(run.problem)) else []
    signs = ["●", *map(overlay_marker, range(len(sets) - 1))]
    curves = (_curve(_shadow_to(s), color, theme, sign) for (s, color), sign in zip(sets, signs, strict=True))
    summary = _lines(chart.summary[0], styled(plain(meeting_text(run)), theme.faint))
    return _lengths(*curves, reading="list") | {"summary": summary, "productSize": None}


def _approach(found: Apart, stage: Stage, run: Record, theme: Theme) -> Data:
    assert isinstance(run.solved, NoFixedSet)
    gap = run.solved.gap
    if found.nearest is not None and run is stage.run:
        shift = {"shift": gap / 2} if run.algorithm.method.on_copies else {}
        return _lengths(_curve(_shadow_to(found.nearest) | shift, theme.shadow, theme))
    if run.of_the_paper:
        return _lengths(_curve({"of": "gap", "gap": gap}, theme.iterate, theme))
    return {"form": "drift"}


def _separation(found: Apart, stage: Stage, run: Record, theme: Theme) -> Data:
    if found.excess is None or run is not stage.run:
        return {"form": "drift"}
    assert isinstance(run.solved, NoFixedSet) and run.problem.sets is not None
    sets = run.problem.sets[0 if run.algorithm.method.on_copies else 1 :]
    return _lengths(_curve(_shadow_to(*sets) | {"less": length(run.solved.gap)}, theme.shadow, theme))


def _methods(stage: Stage, run: Record, chart: Chart, theme: Theme) -> Data:
    if run.solutions is None:
        return _OWN
    own, following = _shadow_to(run.solutions), len(rivals(stage.scene))
    curves = [_curve(own, theme.iterate, theme)]
    for index, overlay in enumerate(stage.overlays):
        if overlay.error is not None:
            measure = own | {"rival": index} if index < following else {"of": "pin", "values": overlay.error}
            curves.append(_curve(measure, theme.other(index), theme, overlay_marker(index)))
    return _lengths(*curves, reading="methods") | {"summary": _lines(chart.summary[0])}


# Constants


def _constants(stage: Stage, run: Record) -> tuple[dict[str, Constant], Data | None]:
    """Those that hold from every start, and H_pieces = max(least, slope·dist(w₀, W̄)) if it is known."""
    bounds = stage.bounds or Bounds({})
    steady = bounds.shown(run)
    if bounds.regions is None or "H_pieces" not in steady or steady["H_pieces"].status == "lower-bound":
        return steady, None
    if not all(np.isfinite(region.constant(1.0)) for region in bounds.regions):
        return steady, None
    del steady["H_pieces"]
    return steady, {
        "least": max(region.constant(0.0) for region in bounds.regions),
        "slope": max((r.constant(1.0) for r in bounds.regions if r.hoffman is None), default=0.0),
        "sure": bounds.constants["H_tight"].status != "estimate"
        and all(region.is_clear(run.problem.size) for region in bounds.regions),
    }


def _promise(steady: dict[str, Constant], pieces: Data | None, run: Record) -> Data:
    """The best H that holds along every run, which H_pieces may beat."""
    known = Bounds(steady).guarantee(replace(run, distance=None))
    best = known and {
        "H": known[1].value,
        "stated": known[1].stated(known[0]),
        "rate": rate_text(known[1].value, run.relaxation) if run.relaxation < 2 else "",
    }
    return {"best": best, "pieces": pieces, "relaxation": run.relaxation}


def _modulus(stage: Stage, run: Record, chart: Chart, theme: Theme) -> Data:
    problem = run.problem
    if not problem.convex:
        return {"form": "fate"}
    if problem.more:
        curves = (
            _curve(_shadow_to(term.domain()), theme.sets[side], theme, overlay_marker(side))
            for side, term in enumerate(problem.terms[1:], 1)
        )
        return _lengths(*curves, reading="largest")
    if found := apart(run):
        return _separation(found, stage, run, theme)
    if chart.empty:
        return _OWN
    steady, pieces = _constants(stage, run)
    names = ("S_primal", "S_dual", "H_cones") if problem.sets else ("H_tight", "H_strong", "H_pieces")
    name, target = names[0], steady.get(names[0])
    near = {each: " near $W̄$" * holds_only_nearby(each, run) for each in names}
    level = target.value if target is not None and np.isfinite(target.value) else 0.0
    kind = {"lower-bound": "lower bound on ", "estimate": "estimate of "}.get(
        target.status if target else "", ""
    )
    color = theme.shadow if problem.sets else theme.iterate
    remark = remark_on(name, target, run, theme)
    return {
        "form": "ratios",
        "summary": _lines(remark) if any(span.text for span in remark) else [],
        "stated": [f"${steady[each].stated(each)}${near[each]}" for each in names if each in steady],
        "exact": all(steady[each].status == "exact" for each in names if each in steady),
        "promise": _promise(steady, pieces, run) if run.of_the_paper else None,
        "sets": _for_modulus(stage, run),
        "level": level,
        "levelName": f"{kind}${SYMBOLS[name]}$" + ", only near $W̄$" * bool(near[name]),
        "unbounded": target is not None and target.value == np.inf,
        "word": "estimate so far" if problem.sets and not kind.startswith("lower") else "largest so far",
        "color": color,
        "pale": mix(color, theme.paper, 0.4),
    }


def _for_modulus(stage: Stage, run: Record) -> dict[str, Formula | list[Formula]] | None:
    """The intersection, and the second set, which in the product space has a factor for each copy."""
    if run.problem.sets is None or run.solutions is None:
        return None
    second = [run.problem.sets[1]] if run is stage.run else [term.domain() for term in stage.problem.terms]
    return {"common": formula_of(run.solutions), "second": [formula_of(shape) for shape in second]}


def _bounds(stage: Stage, run: Record, chart: Chart, theme: Theme) -> Data:
    if not run.of_the_paper or run.distance is None or run.fixed.doubts:
        return _OWN
    steady, pieces = _constants(stage, run)

    def colors(color: str) -> Data:
        return {"color": color, "pale": mix(color, theme.paper, 0.7)}

    bars = [
        {
            "label": text_data(bar_label(name, steady[name], run)),
            "value": steady[name].value if np.isfinite(steady[name].value) else None,
            "upper": steady[name].upper,
            **colors(theme.sets[0] if source else theme.fixed),
        }
        for name, source in SOURCES.items()
        if name in steady
    ]
    # Python's first line is about the rate of its own run.
    rest = chart_of("bounds", stage, theme).summary[1:]
    promise = _promise(steady, pieces, run)
    return {
        "form": "bars",
        "bars": bars,
        "promise": promise,
        "summary": _lines(*rest),
        "color": theme.sets[0],
    }


def _objective(stage: Stage, run: Record, chart: Chart, theme: Theme) -> Data:
    if run is not stage.run or not run.of_the_paper:
        raise NotOfferedError
    found, problem = objective(run), run.problem.primal or run.problem
    values, solution = [term.value_formula() for term in problem.terms], None
    if found.dual is not None and isinstance(run.fixed, FixedSet):
        x, u = (run.fixed.x, run.fixed.u) if problem is run.problem else (run.fixed.u, run.fixed.x)
        curved = found.dual.plain
        inverse = None if curved is None else np.linalg.inv(values[curved]["Q"])
        solution = {"x": x, "u": u, "optimum": found.optimum}
        solution |= {"plain": found.primal.plain, "curved": curved, "inverse": inverse}
    names = ["primal", "dual"] if solution else [f"${found.primal.formula}$ ="]
    curves = zip(names, (theme.shadow, theme.dual), strict=False)
    return {
        "form": "objective",
        "values": values,
        "step": problem.step,
        "dual": problem is not run.problem,
        "solution": solution,
        "curves": [{"name": name, "color": color, "ink": theme.legible(color)} for name, color in curves],
    }


# Supports


def _supports(stage: Stage, run: Record, chart: Chart, theme: Theme) -> Data:
    if (found := None if run.fixed.doubts else supports(run)) is not None:
        return {
            "form": "supports",
            "summary": _lines(chart.summary[0]),
            "truth": found.true,
            "condition": text_data(condition_text(stage)),
            "palette": list(chart.strips[0].palette),
        }
    key, letters = activity_key(stage, run, theme)
    if not key or not run.steps:
        return _OWN
    terms = [
        {
            "test": term.activity_formula(),
            "labels": list(activity.labels),
            "letter": letters[side],
            "ink": theme.legible(theme.sets[side]),
        }
        for side, (term, activity) in enumerate(zip(run.problem.terms, run.activities, strict=True))
    ]
    lacking = unlisted(stage, run, theme)
    return {
        "form": "activity",
        "summary": _lines(key, *lacking),
        "terms": terms,
        "palette": activity_palette(theme),
    }


_RECIPES: dict[str, Callable[[Stage, Record, Chart, Theme], Data]] = {
    "distance": _distance,
    "residual": _residual,
    "modulus": _modulus,
    "supports": _supports,
    "bounds": _bounds,
    "objective": _objective,
    "methods": _methods,
}
