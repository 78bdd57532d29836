"""Averaged alternating modified reflections (Aragón Artacho and Campoy).

w ← w + (λ/2)(M_B M_A w − w), where M reflects through the projection after pulling it towards w₀.

`step.make` adds a named point to the step, with how it is made and from which points. Its `words` and
`formula` are for the caption, where {0} and {1} stand for those points, and `side` is its set's index.
"""

from drviz.methods.step import AVERAGING, Method, Point, Step


def aamr(step: Step) -> Point:
    """One step: reflect through each set's projection, pulled towards the start, and then average."""
    a = _pulled_to_start(step, "a", step.project("x", step.w, 0))
    r = step.reflect("r", step.w, a)
    b = _pulled_to_start(step, "b", step.project("y", r, 1))
    return step.average("w", step.reflect("s", r, b), b.at - a.at)


def _pulled_to_start(step: Step, name: str, projection: Point) -> Point:
    """Add to the step the point w₀ + β(projection − w₀)."""
    beta, start = step.beta, step.start
    return step.make(
        name,
        lambda: start.at + beta * (projection.at - start.at),
        "mix",
        projection,
        start,
        side=projection.side,
        words="pull towards the start",
        formula=f"{{1}} + {beta:.4g}({{0}} − {{1}})",
    )


METHOD = Method(
    "aamr",
    "AAMR",
    aamr,
    # What is known of the method for two convex sets. A shadow is a step's first projection.
    known="With $β < 1$ and $λ < 2$, if the sets cross, the shadows tend to the point of the intersection"
    " that is nearest to $w_0$. Where the sets only touch, $w_k$ may run off.",
    settings=("relaxation", "beta"),
    # The sentence that tells the user what the relaxation does.
    relaxing=AVERAGING,
)
