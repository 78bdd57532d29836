"""Dykstra's method: alternating projections, each of which first gets back what it last removed.

`side` is a set's index, and `step.memory[side]` is what its last projection removed.
"""

from drviz.methods.built_in.alternating import name_in_round
from drviz.methods.step import Method, Point, Step


def dykstra(step: Step) -> Point:
    """Take one step: a corrected projection on each set in turn. Returns the next iterate."""
    point = step.w
    for side in range(step.count):
        names = ("ab"[side], "pq"[side]) if step.count == 2 else (f"a^{side + 1}", f"q^{side + 1}")
        point = _corrected(step, point, side, *names, name_in_round(side, step.count))
    return point


def _corrected(step: Step, source: Point, side: int, shifted: str, removed: str, result: str) -> Point:
    """Add back what this set last removed, project, and remember what is removed now.

    `shifted`, `removed` and `result` are the names of the shifted point, the correction and the projection.
    """
    at, formula = source.at + step.memory[side], f"{{0}} + {removed}_{{k}}"
    words = "add back what was last removed by {term}"
    before = step.make(shifted, lambda: at, "shift", source, side=side, words=words, formula=formula)
    after = step.project(result, before, side)
    step.memory[side] = at - after.at
    return after


METHOD = Method(
    "dykstra",
    "Dykstra",
    dykstra,
    # What is known of the method for convex sets, as shown to the user.
    known="If the sets meet, it tends to the point of their intersection that is nearest to $w_0$.",
    memory=lambda start, count: [0 * start] * count,  # at first nothing has been removed
    zigzag=True,  # its trail is drawn through every projection
    for_many=True,  # it takes three or more sets too
)
