"""Circumcentred reflections (Behling, Bello Cruz and Santos).

The next w is equally far from w, R_A w and R_B R_A w, and in their affine hull. If there is no such point, it
is that of Douglas–Rachford. R_A and R_B reflect in the two sets; x and y are the projections, and r and s the
reflections.
"""

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.core.tolerance import NOISE
from drviz.methods.built_in.douglas_rachford import reflections
from drviz.methods.step import Method, Point, Step


def circumcentre(step: Step) -> Point:
    """Take one step from the iterate `step.w`, and return the next. A point's `at` is its coordinates."""
    w, (x, r, y, s) = step.w, reflections(step)
    noise = NOISE * (lengths(w.at) + lengths(x.at) + lengths(y.at))[..., None]
    to_centre, exists = _centre(2 * (x.at - w.at), 2 * (y.at - r.at), noise)
    if not exists.any():
        # The Douglas–Rachford step, w + (λ/2)(s − w).
        return step.average("w", s, y.at - x.at)
    move = np.where(exists, to_centre, y.at - x.at)
    at = w.at + np.where(exists, to_centre, step.relaxation * move)
    centre = step.make(
        "w", lambda: at, "centre", w, r, s, words="circumcentre", formula="centre({0}, {1}, {2})"
    )
    step.move = move
    return centre


def _centre(a: Array, b: Array, noise: Array) -> tuple[Array, Array]:
    """The circumcentre of 0, a and a + b, and whether it exists.

    If two of the points coincide, to within `noise`, it is halfway to the third.
    """
    first, second, both = (lengths(side)[..., None] for side in (a, b, a + b))
    along = np.vecdot(a, b)[..., None]
    aside = b - a * (along / np.where(first > 0, first**2, 1.0))
    height = lengths(aside)[..., None]
    repeated = np.minimum(np.minimum(first, second), both) <= noise
    triangle = ~repeated & (height * first > noise * (first + second))
    centre = a / 2 + aside * ((along + second**2) / np.where(triangle, 2 * height**2, 1.0))
    return np.where(triangle, centre, np.where(both <= noise, a, a + b) / 2), triangle | repeated


METHOD = Method(
    "circumcentre",
    "Circumcentre",
    circumcentre,
    # What is known of the method for two convex sets, as shown to the user.
    known="On two subspaces that meet it converges linearly, and on two crossing lines in the plane it"
    " mostly takes one step. For other sets it need not converge."
    " $λ$ counts only in a step without a circumcentre.",
    settings=("relaxation",),
    # The tooltip of the relaxation λ.
    relaxing="It counts only where there is no circumcentre, and the step is that of Douglas–Rachford.",
    spellings=("circumcenter",),
)
