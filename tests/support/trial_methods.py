"""Methods that the product does not list, which use all that a step may: k, the start, and numbers."""

import math

import numpy as np
import pytest

from drviz.methods.built_in import METHODS
from drviz.methods.built_in.douglas_rachford import reflections
from drviz.methods.step import Method
from drviz.scene import model


def halpern(step):
    x, _, y, s = reflections(step)
    t, start, pull = step.average("t", s, y.at - x.at), step.start, 1 / (step.k + 2)
    formula = f"{pull:.4g}{{1}} + {1 - pull:.4g}{{0}}"
    at = pull * start.at + (1 - pull) * t.at
    return step.make("w", lambda: at, "mix", t, start, words="pull towards the start", formula=formula)


def momentum(step, root=np.sqrt):
    """FISTA for half the squared distance to A, on B. The memory is the previous iterate and FISTA's t."""
    previous, t = step.memory
    following = (1 + root(1 + 4 * t**2)) / 2
    share = (t - 1) / following
    at = step.w.at + share * (step.w.at - previous)
    v = step.make("v", lambda: at, "shift", step.w, words="go on", formula=f"{{0}} + {share:.3g}d")
    step.memory = [step.w.at, following]
    return step.project("w", step.project("x", v, 0), 1)


def halfway(step):
    """Its only projection is on the second set."""
    x = step.project("x", step.w, 1)
    return step.make(
        "w", lambda: (step.w.at + x.at) / 2, "mix", step.w, x, words="average", formula="({0} + {1})/2"
    )


def late(step):
    """It stands still for 20 steps, and then is `halfway` with alternating projections."""
    x = step.project("x", step.w, 0)
    y = step.project("y", x, 1)
    if step.k < 20:
        return step.make("w", lambda: step.w.at, "shift", step.w, words="wait", formula="{0}")
    return step.make(
        "w", lambda: (step.w.at + y.at) / 2, "mix", step.w, y, words="average", formula="({0} + {1})/2"
    )


def tenfold(step):
    point = step.w
    for turn in range(10):
        point = step.project("w" if turn == 9 else f"p^{turn + 1}" if turn else "x", point, turn % 2)
    return point


def _first_momentum(start, count):
    return [start, 1.0]


TRIALS = [
    Method("halpern", "Halpern", halpern, "", affine=True),
    Method("momentum", "Momentum", momentum, "", memory=_first_momentum),
    Method("opaque", "Opaque", lambda step: momentum(step, math.sqrt), "", memory=_first_momentum),
    Method("halfway", "Halfway", halfway, "", affine=True, for_functions=True),
    Method("late", "Late", late, ""),
    Method("tenfold", "Tenfold", tenfold, "", affine=True, zigzag=True),
]
NAMES = [method.name for method in TRIALS]


@pytest.fixture
def trial_methods(monkeypatch):
    """Lists them among the product's methods, for one test."""
    for method in TRIALS:
        monkeypatch.setitem(METHODS, method.name, method)
    yield
    model._algorithm.cache_clear()


def by_formula(name, first, second, start, steps):
    """w₀ … w_steps from the two projections, without the product's code."""
    path, t = [np.array(start, dtype=float)], 1.0
    for k in range(steps):
        w = path[-1]
        if name == "halpern":
            w = (path[0] + (k + 1) * (w + second(2 * first(w) - w) - first(w))) / (k + 2)
        elif name in ("momentum", "opaque"):
            before, t = t, (1 + (1 + 4 * t * t) ** 0.5) / 2
            w = second(first(w + (before - 1) / t * (w - path[max(k - 1, 0)])))
        elif name == "halfway":
            w = (w + second(w)) / 2
        elif name == "late":
            w = (w + second(first(w))) / 2 if k >= 20 else w
        else:
            for _ in range(5):
                w = second(first(w))
        path.append(w)
    return np.array(path)
