"""The line under the canvas: the phase's formula, with its numbers."""

from drviz.figure.canvas.construction import station_names, stations
from drviz.figure.drawing.theme import Theme
from drviz.figure.stage import Stage
from drviz.figure.timeline import PHASES, Moment
from drviz.markup import Text, maths, number, point, styled


def caption(stage: Stage, time: float, theme: Theme) -> Text:
    run, now = stage.run, Moment.at(time)
    if run is None:
        return styled(maths("Computing the run…"), theme.faint)
    noise = float(run.floor[now.k])
    ended, fixed = run.terminated_at, theme.legible(theme.fixed)
    if not now.phase:
        text = styled(maths("Start"), bold=True) + maths(f"  ·  $w_0 = {point(run.w[0])}$")
        return text + styled(maths(" $∈ W̄$"), fixed) * (ended == 0)
    w, x, r, y, s, after = station_names(stage, now.k)
    side = int(now.phase > 2)
    term, name = (
        (run.problem.f, run.problem.g)[side],
        styled(stage.name(side), theme.legible(theme.sets[side])),
    )
    value = point(stations(run, now.k)[now.phase], noise)
    result, source = (y, r) if side else (x, w)
    if now.phase in (1, 3):
        action = maths("project on " if term.indicator else "prox of ") + name
        formula = f"{result} = {'P' if term.indicator else 'prox'}({source}) = {value}"
        if stage.scene.constraint is not None and not stage.scene.dual:
            variable = run.variables[side][now.k]
            formula = f"{'xy'[side]}_{{{now.k + 1}}} = {point(variable, noise)},  {result} = {value}"
    elif now.phase in (2, 4):
        action = maths("reflect in ") + name
        doubled = f"2({result})" if " " in result else f"2{result}"
        formula = f"{s if side else r} = {doubled} − {source} = {value}"
    else:
        action = styled(maths("average" if run.relaxation == 1 else "relax"), theme.iterate)
        share = number(run.relaxation / 2)
        rule = f"({w} + s)/2" if run.relaxation == 1 else f"{w} + {share}(s − {w})"
        formula = f"{after} = {rule} = {value}"
    text = styled(maths(f"Step {now.k + 1}"), bold=True) + maths("  ·  ") + action + maths(f":  ${formula}$")
    if ended is not None and now.phase == PHASES and now.k + 1 >= ended:
        text += styled(maths(" $∈ W̄$"), fixed)
    elif ended is not None and now.k >= ended:
        text += styled(maths(f"  ·  ${w} ∈ W̄$"), fixed)
    return text
