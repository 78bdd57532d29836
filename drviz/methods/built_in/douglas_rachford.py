"""Douglas–Rachford, the paper's Algorithm 1: reflect in A, reflect in B, and average with w.

w is the iterate, P_A projects on A, and R_A = 2P_A − I reflects in it. P_A w is called the shadow, and `side`
is a set's index.
"""

from drviz.methods.step import AVERAGING, Algorithm, Method, Point, Step


def reflections(step: Step) -> tuple[Point, Point, Point, Point]:
    """x = P_A w, r = R_A w, y = P_B r and s = R_B r."""
    x = step.project("x", step.w, 0)
    r = step.reflect("r", step.w, x)
    y = step.project("y", r, 1)
    return x, r, y, step.reflect("s", r, y)


def douglas_rachford(step: Step) -> Point:
    """One step: reflect in each set in turn, and average the result with w. Returns the next iterate."""
    x, _, y, s = reflections(step)
    move = y.at - x.at
    for side in range(2, step.count):  # with more sets the chain goes on
        z = step.project(f"p^{side + 1}", s, side)
        s, move = step.reflect(f"s^{side + 1}", s, z), z.at - step.w.at - move
    return step.average("w", s, move)


METHOD = Method(
    "douglas-rachford",
    "Douglas–Rachford",
    douglas_rachford,
    # What is known of the method for two convex sets.
    known="If there is a fixed point, the iterates tend to one, and their shadows to a solution.",
    settings=("relaxation",),
    # The sentence that tells the user what the relaxation does.
    relaxing=AVERAGING,
    # A step only mixes its points, with weights that do not depend on them.
    affine=True,
    # It takes functions as well as sets.
    for_functions=True,
    # It takes three or more sets, and then has the title and the sentence below.
    for_many=True,
    title_for_many="Chain of reflections",
    known_for_many="It can stall at a point of which no shadow lies in all the sets.",
)
F = Algorithm(METHOD)  # the operator of the paper, which has no relaxation


def is_douglas_rachford(algorithm: Algorithm) -> bool:
    """Whether the algorithm is Douglas–Rachford on two terms, with any relaxation."""
    return algorithm.method is METHOD and algorithm.count == 2
