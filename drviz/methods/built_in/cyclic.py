"""Cyclic Douglas–Rachford (Borwein and Tam): w ← T(C, A) T(B, C) T(A, B) w, around a ring of pairs.

T(A, B) is the Douglas–Rachford step for the sets A and B. A side is a set's index.
"""

from drviz.methods.step import AVERAGING, Method, Point, Step


def cyclic(step: Step) -> Point:
    """One step: a Douglas–Rachford step for each set and the next, with the last followed by the first."""
    point = step.w
    for side in range(step.count):
        turn, following = side + 1, (side + 1) % step.count
        p = step.project(f"p^{turn}" if side else "x", point, side)
        p.hides_earlier = True  # from here on, the figure hides the step's earlier points
        r = step.reflect(f"r^{turn}", point, p)
        q = step.project(f"q^{turn}", r, following)
        s = step.reflect(f"s^{turn}", r, q)
        point = step.average(f"t^{turn}" if following else "w", s, q.at - p.at, near=point)
    return point


METHOD = Method(
    "cyclic",
    "Cyclic Douglas–Rachford",
    cyclic,
    # What is known of it for convex sets. λ is the relaxation, and a shadow is a step's first projection.
    known="With $λ < 2$, if the sets have a common point, the shadows tend to one.",
    settings=("relaxation",),
    relaxing=AVERAGING,  # the sentence on what the relaxation does
    affine=True,  # it only mixes its points, with fixed weights
    for_many=True,  # it takes three or more sets
)
