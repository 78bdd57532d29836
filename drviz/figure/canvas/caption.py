"""The caption under the canvas: the formula of the point that the step is making, with its numbers.

A phase is the making of one point of a step. W̄ is the set of fixed points of the Douglas–Rachford step, and
a run's `floor` is the length below which its values are round-off.

`now.k` is the step and `now.phase` the phase within it; `now.closing` says that it is the step's last. A
point's `how` says how it is made, and its `side` is the index of the set or function that it uses.
"""

from collections.abc import Callable

from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array
from drviz.figure.canvas.construction import numbered, point_name, step_points
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.figure.timeline import Moment
from drviz.methods.step import Point, Step
from drviz.text import Text, maths, point, styled


def caption(results: SceneResults, time: float, theme: Theme) -> Text:
    """The caption at a time, which is counted in phases."""
    run, now = results.run, Moment.at(time, results.phases)
    if run is None:
        return styled(maths("The run was stopped." if results.stopped else "Computing the run…"), theme.faint)
    noise = float(run.floor[now.k]) if now.phase else 0.0
    return caption_at(results, run, now, theme, lambda at: point(at, noise))


def caption_at(
    results: SceneResults,
    run: MeasuredRun,
    now: Moment,
    theme: Theme,
    written: Callable[[Array], str],
    named: bool = True,
) -> Text:
    """The caption at a moment of the run. `written` turns a point's coordinates into text.

    Unless `named`, a constraint's own variables are left out. A web page's export calls this with symbols for
    k and the points.
    """
    ended, fixed = run.terminated_at, theme.legible(theme.fixed)
    if not now.phase:
        text = styled(maths("Start"), bold=True)
        text += maths(f"  ·  ${results.iterate_name}_0 = {written(run.w[0])}$")
        return text + styled(maths(" $∈ W̄$"), fixed) if ended is not None and ended == 0 else text
    step = run.path.step(now.k)
    made, w = step.points[now.phase], point_name(results, step, step.w, now.k)
    action, equation = _phase_words(results, step, made, now.k, theme)
    value = written(step_points(run, now.k)[now.phase])
    formula = f"{equation} = {value}"
    if made.how == "projection" and results.scene.constraint is not None and not results.scene.dual and named:
        variable, result = run.variables[made.side or 0][now.k], point_name(results, step, made, now.k)
        formula = f"{made.name}_{{{now.k + 1}}} = {written(variable)},  {result} = {value}"
    text = styled(maths(f"Step {now.k + 1}"), bold=True) + maths("  ·  ") + action + maths(f":  ${formula}$")
    if ended is not None and now.k + now.closing >= ended:
        text += styled(maths(" $∈ W̄$" if now.closing else f"  ·  ${w} ∈ W̄$"), fixed)
    return text


def _phase_words(results: SceneResults, step: Step, made: Point, k: int, theme: Theme) -> tuple[Text, str]:
    """The words for how a step makes one of its points, and that point's equation."""
    result, *sources = (point_name(results, step, each, k) for each in (made, *made.sources))
    words, rule = made.words, made.formula
    if made.how == "projection" and not results.problem.terms[made.side or 0].indicator:
        words, rule = "prox of {term}", "prox({0})"
    elif made.how == "reflection":
        sources = [f"({name})" if " " in name else name for name in sources]
    action = styled(maths(words), theme.iterate)
    if made.side is not None:
        before, named, _ = words.partition("{term}")
        name = styled(results.name(made.side), theme.legible(theme.sets[made.side]))
        action = maths(before) + name * bool(named)
    rule = rule.replace("_{k}", "_{{{k}}}")  # a subscript of several digits needs braces
    return action, f"{result} = {numbered(rule.format(*sources, k=k))}"
