"""Alternating projections: w ← P_B P_A w, and so on through any further sets."""

from drviz.methods.step import Method, Point, Step


def alternating(step: Step) -> Point:
    """Take one step: project the iterate `step.w` on each of the `step.count` sets in turn."""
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
    # What is known of the method for two convex sets, as shown to the user.
    known="If the sets meet, it tends to a point of both."
    " On two lines at the angle $θ$, its rate is $cos^2 θ$.",
    affine=True,  # the step is affine wherever its projections are
    zigzag=True,  # its trail is drawn through every projection
    for_many=True,  # it takes three or more sets too
    known_for_many="If the sets have a common point, it tends to one.",
)
