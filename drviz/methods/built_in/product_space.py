"""Douglas–Rachford for the diagonal and the product of the sets (Pierra), on a copy of the point for each.

Projecting on the diagonal takes the copies' mean, and projecting on the product takes each to its set.
A side is a set's index. In a caption's formula, {0}, {1} and so on stand for the points that it is made from.

`step.memory` holds the copies between steps, and `step.make` adds a named point to the step, with how it is
made and from which points. At a point that `hides_earlier`, the step's earlier points leave the picture.
"""

from drviz.core.arrays import Array
from drviz.methods.step import AVERAGING, Method, Point, Step


def product(step: Step) -> Point:
    """One step: update each set's copy, and return the mean of the copies."""
    copies = [_updated_copy(step, side) for side in range(step.count)]
    step.memory = [copy.at for copy in copies]
    formula = f"({' + '.join(f'{{{side}}}' for side in range(step.count))})/{step.count}"
    mean = step.make(
        "w",
        lambda: sum(step.memory[1:], step.memory[0]) / step.count,
        "mean",
        *copies,
        words="take the mean",
        formula=formula,
    )
    mean.hides_earlier = True
    return mean


def _updated_copy(step: Step, side: int) -> Point:
    """Reflect one set's copy in the mean, project on the set, and return the updated copy."""
    mean, relaxation, number = step.w, step.relaxation, side + 1
    before = step.memory[side]
    copy = Point(f"c^{number}_{{k}}", lambda: before, side=side)
    r = step.make(
        f"r^{number}",
        lambda: 2 * mean.at - copy.at,
        "reflection",
        copy,
        mean,
        side=side,
        words="reflect in the mean the copy for {term}",
        formula="2{1} − {0}",
    )
    r.hides_earlier = True
    y = step.project(f"y^{number}", r, side)
    at: Array = copy.at + relaxation * (y.at - mean.at)
    formula = "{2} + {0} − {1}" if relaxation == 1 else f"{{2}} + {relaxation:.4g}({{0}} − {{1}})"
    return step.make(
        f"c^{number}_{{next}}",
        lambda: at,
        "shift",
        y,
        mean,
        copy,
        side=side,
        words="move the copy for {term}",
        formula=formula,
    )


METHOD = Method(
    "product",
    "Product space",
    product,
    # What is known of the method for two convex sets.
    known="It is Douglas–Rachford for the diagonal and the product of the sets, so the paper applies.",
    settings=("relaxation",),
    # The sentence that tells the user what the relaxation does.
    relaxing=AVERAGING,
    memory=lambda start, count: [start] * count,
    # It takes three or more sets.
    for_many=True,
    # The true iterate is the copies in its memory, and w is their mean.
    on_copies=True,
)
