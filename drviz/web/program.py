"""A method's step as weights, so that the player need not know the methods."""

from dataclasses import replace

import numpy as np

from drviz.arrays import Array
from drviz.solve.methods.douglas_rachford import METHOD
from drviz.solve.step import Algorithm, Step
from drviz.web.encoding import Data


def program_of(algorithm: Algorithm) -> Data:
    """Each point of a step mixes w, the projections and the memory. A step on basis vectors shows how."""
    if algorithm.outline[-1].how == "centre":  # the player finds it, and without one takes this step
        return program_of(replace(algorithm, method=METHOD)) | {"centre": True}
    method, first = algorithm.method, algorithm.memory(np.ones(1))
    held = len(first)
    first = first + [np.ones(1)] * algorithm.depends_on_start  # the page keeps the start as memory
    count = sum(point.how == "projection" for point in algorithm.outline)
    basis = np.eye(1 + count + len(first))
    projections: list[Data] = []

    def note(side: int, at: Array) -> Array:
        projections.append({"side": side, "source": at.tolist()})
        result: Array = basis[len(projections)]
        return result

    step = Step(algorithm, note, basis[0], list(basis[1 + count :][:held]), None, basis[-1])
    return {
        "projections": projections,
        "stations": [point.at.tolist() for point in step.points],
        "memory": [weights.tolist() for weights in (*step.memory, *basis[1 + count + held :])],
        "firstMemory": [float(share[0]) for share in first],
        "displacement": step.displacement.tolist(),
        "stride": count if method.zigzag else 1,
        "onCopies": method.on_copies,
        "centre": False,
    }
