"""`drviz.sweep` against a loop over `drviz.report`."""

import math
from unittest import mock

import numpy as np
from problems import PLANE_AND_CONE
from timing import against, side_by_side

import drviz
from drviz.analysis.sweeps import parallel


def measure() -> None:
    """On one core, so that the ratio does not depend on how many there are."""
    plane = {"kind": "subspace", "normals": [["-tilt", 0.05, 3]]}
    scene = drviz.load({**PLANE_AND_CONE, "parameters": {"tilt": 2.004}, "f": plane})
    tilts = np.linspace(1, 3, 100)  # from missing the cone to cutting it
    with mock.patch.object(parallel, "WORTH", math.inf):
        times = side_by_side(
            lambda: drviz.sweep(scene, {"tilt": tilts}, show=["rate", "S_primal"]),
            lambda: [drviz.report(drviz.load(scene, parameters={"tilt": tilt})) for tilt in tilts],
            rounds=3,
        )
    against("a sweep of the rate and S at 100 values, against 100 reports", *times, target=4)
