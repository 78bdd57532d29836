"""Sentences about a run that the paper does not cover: on a set that is not convex, or by another method."""

from drviz.analysis.runs.fate import Fate, intersection, round_off_decides_at
from drviz.analysis.runs.record import MeasuredRun
from drviz.analysis.words.symbols import ORDINALS
from drviz.arrays import length
from drviz.markup import number, point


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
    if (k := round_off_decides_at(run)) is None:
        return []
    return [f"From step {k} round-off can decide the run: the exact one may go elsewhere."]
