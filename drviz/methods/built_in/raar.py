"""Relaxed averaged alternating reflections (Luke): w ← β·T(A, B)w + (1 − β)·P_A w.

T(A, B) is the Douglas–Rachford step, and P_A w, the projection on the first set, is called the shadow.

A `Step` records the named points that a method makes, so that they can be drawn; a point's coordinates are in
`at`.
"""

from drviz.methods.built_in.douglas_rachford import reflections
from drviz.methods.step import AVERAGING, Method, Point, Step


def raar(step: Step) -> Point:
    """Take one step: the Douglas–Rachford point t, pulled towards the shadow x. Returns the next iterate."""
    # x and y are the two projections, and s is the second reflection.
    beta, (x, _, y, s) = step.beta, reflections(step)
    t = step.average("t", s, y.at - x.at)
    formula = f"{beta:.4g}{{0}} + {1 - beta:.4g}{{1}}"
    pulled = step.make(
        "w",
        lambda: beta * t.at + (1 - beta) * x.at,
        "mix",
        t,
        x,
        words="pull towards the shadow",
        formula=formula,
    )
    # The whole move before any relaxation, from which the residual is measured.
    step.move = beta * (y.at - x.at) + (1 - beta) * (x.at - step.w.at)
    return pulled


METHOD = Method(
    "raar",
    "RAAR",
    raar,
    # What is known of it for two convex sets.
    known="With $β < 1$ it settles even if the sets are apart, provided that they have nearest points"
    " $a$ and $b$: at $a + λβ(b − a)/(1 − β)$.",
    settings=("relaxation", "beta"),
    relaxing=AVERAGING,  # the sentence that says what its relaxation does
    affine=True,  # it only mixes its points, with weights that do not depend on them
)
