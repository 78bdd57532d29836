"""Alternating projections: w ← P_B P_A w, and so on through any further sets."""

from drviz.methods.step import Method, Point, Step


def alternating(step: Step) -> Point:
    point = step.w
    for side in range(step.count):
        point = step.project(name_in_round(side, step.count), point, side)
    return point


def name_in_round(side: int, count: int) -> str:
    """The name of the projection on set number `side` of `count`: x for the first, w for the last."""
    return "w" if side == count - 1 else f"p^{side + 1}" if side else "x"


METHOD = Method(
    "alternating",
    "Alternating projections",
    alternating,
    known="If the sets meet, it tends to a point of both."
    " On two lines at the angle $θ$, its rate is $cos^2 θ$.",
    affine=True,
    zigzag=True,
    for_many=True,
    known_for_many="If the sets have a common point, it tends to one.",
)
