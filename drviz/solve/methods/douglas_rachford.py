"""Douglas–Rachford, the paper's Algorithm 1: reflect in A, reflect in B, and average with w."""

from drviz.solve.step import Algorithm, Method, Point, Step


def reflections(step: Step) -> tuple[Point, Point, Point, Point]:
    """x = P_A w, r = R_A w, y = P_B r and s = R_B r."""
    x = step.project("x", step.w, 0)
    r = step.reflect("r", step.w, x)
    y = step.project("y", r, 1)
    return x, r, y, step.reflect("s", r, y)


def douglas_rachford(step: Step) -> Point:
    x, _, y, s = reflections(step)
    return step.average("w", s, y.at - x.at)


METHOD = Method(
    "douglas-rachford",
    "Douglas–Rachford",
    douglas_rachford,
    known="If there is a fixed point, the iterates tend to one, and their shadows to a solution.",
    settings=("relaxation",),
    affine=True,
    for_functions=True,
)
F = Algorithm(METHOD)  # the operator of the paper, which has no relaxation
