"""Sentences about a run, shared by the panels, the theory and the report so that they cannot disagree.

W̄ is the set of fixed points of the Douglas–Rachford step. A run's fate is what it is seen to do where no
theorem applies, such as resting or cycling.

`run.solved` is what is known of the problem's solutions, and `run.fixed` the same but unknown for any other
method. `floor` is the length below which all is round-off, and `faded_at` the step from which the run is lost
in it. An `Image` is a function as seen through its matrix in the constraint Ax + By = b.
"""

from drviz.analysis.fixed_set.solutions import NoFixedSet, UnknownFixedSet
from drviz.analysis.rates.eventual_rate import Plateau, never_terminates, plateau
from drviz.analysis.runs.fate import Fate, checked_fate, intersection, round_off_decides_at
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.analysis.words.symbols import ORDINALS
from drviz.core.arrays import length
from drviz.core.tolerance import ROUND_OFF
from drviz.methods.built_in.douglas_rachford import is_douglas_rachford
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.terms.derived.image import Image
from drviz.text import number, point


def failed_hypothesis(run: MeasuredRun) -> str:
    """A sentence that says which sets are not convex, and why."""
    flaws = [
        f"the {ORDINALS[side]} set {term.flaw}"
        for side, term in enumerate(run.problem.terms)
        if not term.convex
    ]
    return f"The paper assumes convexity, but {'; and '.join(flaws)}."


def fate_text(run: MeasuredRun, found: Fate) -> str:
    """The run's fate, as words that complete "The run …". What is not confirmed only "appears" to be so."""
    if found.kind == "rests":
        return (
            f"{'is' if found.confirmed else 'appears to be'} at rest, to round-off, from step {found.since}"
        )
    if found.kind == "converges":
        return "appears to converge"
    if found.kind == "cycles" and found.since is not None:
        verb = "cycles" if found.confirmed else "appears to cycle"
        return f"{verb} with period {found.period}, from step {found.since}"
    if found.kind == "cycles":
        return (
            f"{'approaches' if found.confirmed else 'appears to approach'} a cycle of period {found.period}"
        )
    if found.kind == "pauses":
        later = "it may move on later" if found.moves_at is None else f"it moves on at step {found.moves_at}"
        return f"pauses from step {found.since}, while the method's memory goes on changing; {later}"
    if found.kind == "blows up":
        far = number(length(run.w[-1]), 2)
        return (
            f"blows up: from step {found.since} it is far outside the scene, and ends ${far}$ from the origin"
        )
    if found.kind == "drifts":
        move = run.w[-1] - run.w[-2]
        return f"has drifted since step {found.since}, by about ${point(move, length(move) / 50, 2)}$ a step"
    lingers = ": it only lingers, and a longer run moves on" * (found.kind == "lingers")
    return f"has not settled by step {run.steps}{lingers}"


def meeting_text(run: MeasuredRun) -> str:
    """A sentence on whether the sets meet; empty if a term is a function."""
    parts = intersection(run.problem)
    if parts is None:
        return "Their intersection is not known." * all(term.indicator for term in run.problem.terms)
    if any(part.rank for part in parts):
        return "The sets meet."
    return (
        f"The sets meet in {len(parts)} point{'s' * (len(parts) > 1)}." if parts else "The sets do not meet."
    )


def round_off_warnings(run: MeasuredRun) -> list[str]:
    """A warning of the step from which round-off can decide the run; empty if there is no such step."""
    if (k := round_off_decides_at(run)) is None:
        return []
    return [f"From step {k} round-off can decide the run: the exact one may go elsewhere."]


def cannot_tell(run: MeasuredRun) -> list[str]:
    """A plain-text warning for each doubt about W̄. While there is any, nothing that rests on W̄ is shown."""
    return [f"Cannot tell for certain: {reason}." for reason in sorted(run.fixed.doubts)]


def why_empty(run: MeasuredRun) -> str:
    """A sentence on why W̄ is empty, in terms of the scene's own f and g even if the dual problem is run."""
    problem, fixed = run.problem, run.solved
    assert isinstance(fixed, NoFixedSet)
    infeasible, unbounded = fixed.infeasibility.any(), fixed.unboundedness.any()
    subject = "The problem"
    if problem.primal is not None:
        problem, infeasible, unbounded, subject = problem.primal, unbounded, infeasible, "The primal"
    constrained = isinstance(problem.f, Image)
    if infeasible and constrained:
        return f"{subject} is infeasible under its constraint."
    if problem.sets and not constrained:
        sets = "The sets" if problem is run.problem else "The primal's sets"
        return f"{sets} do not meet." if infeasible else f"{sets} come ever closer, but never meet."
    if infeasible:
        return f"{subject} is infeasible: $f + g = ∞$ everywhere."
    if unbounded:
        return f"{subject} is unbounded: $f + g$ falls without limit."
    return "The problem or its dual has no solution."


def gap_text(run: MeasuredRun, digits: int = 3) -> str:
    """Sentences that give the gap vector of a problem without a solution."""
    assert isinstance(run.solved, NoFixedSet)
    gap = point(run.solved.gap, ROUND_OFF * length(run.solved.gap), digits)
    return "$W̄$ is empty. " * run.uses_douglas_rachford + f"The gap is ${gap}$."


def stalls(run: MeasuredRun) -> bool:
    """Whether the steps are lost in round-off while W̄ is still plainly some way off."""
    k = run.faded_at
    return k is not None and run.distance is not None and bool(run.distance[k] > 1e6 * run.floor[k])


def ending(run: MeasuredRun, found: Fate | None = None) -> str:
    """How the run ends, as words that complete "The run …".

    `found` is its fate; if that is needed and not given, it is found and checked against a longer run.
    """
    if run.terminated_at is not None:
        return f"terminates exactly at step {run.terminated_at}"
    if isinstance(run.fixed, UnknownFixedSet):
        if found is None and (level := plateau(run)):
            return plateau_text(level)
        found = found or checked_fate(run)
        if run.problem.convex and found.kind in ("converges", "drifts", "unsettled"):
            return f"is still moving at step {run.steps}"
        return fate_text(run, found)
    if stalls(run):
        return f"stalls short of $W̄$: from step {run.faded_at} its steps are lost in round-off"
    endless = never_terminates(run)
    if run.faded_at is not None:
        return "never terminates, and " * endless + f"fades into round-off at step {run.faded_at}"
    told, level = "never terminates" if endless else f"has not terminated by step {run.steps}", plateau(run)
    return f"{told}{'; for now' if endless else ':'} it {plateau_text(level)}" if level else told


def plateau_text(level: Plateau) -> str:
    """Words that complete "The run …" for a run that drifts within one affine piece."""
    until = "which it leaves at step" if level.leaves else "and stays in it at least until step"
    return f"is drifting within one affine piece, {until} {level.until:,}"


def reading_notes(scene: Scene) -> list[str]:
    """Sentences on how to read the paper's statements, unless the scene is f + g with the plain step."""
    algorithm, told = scene.algorithm, []
    if algorithm.method.on_copies:
        told.append(
            "This is Douglas–Rachford in the product space: here $w$ is all the copies end to end. In the"
            " paper's statements, $A$ and $C$ stand for the diagonal, and $B$ and $K$ for the product of the"
            " sets."
        )
    elif not is_douglas_rachford(algorithm):
        known = f" {algorithm.known}" * problem_of(scene).convex
        return [f"The method is {algorithm.title}, to which the paper's theorems do not apply.{known}"]
    if scene.constraint is not None:
        told.append("Under the constraint, the two terms are $f$ and $g$ as functions of $z = Ax = b − By$.")
    if scene.dual:
        told.append("The dual problem is run: the terms, sets and cones named here are its own.")
    if scene.step != 1 and not scene.why_unused("step"):
        told.append(f"Both terms are multiplied by the step, {scene.step:g}.")
    if scene.relaxation == 2:
        told.append("The paper has $λ = 1$. With $λ = 2$ the run need not converge.")
    elif scene.relaxation != 1:
        told.append(f"The paper has $λ = 1$; its rate is extended here to $λ = {scene.relaxation:g}$.")
    return told
