"""Alternating projections: w ← P_B P_A w."""

from drviz.solve.step import Method, Point, Step


def alternating(step: Step) -> Point:
    x = step.project("x", step.w, 0)
    return step.project("w", x, 1)


METHOD = Method(
    "alternating",
    "Alternating projections",
    alternating,
    known="If the sets meet, it tends to a point of both."
    " On two lines at the angle $θ$, its rate is $cos^2 θ$.",
    affine=True,
    zigzag=True,
)
