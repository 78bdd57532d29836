"""Many starts on an ellipse and a line, against a Python loop with a scalar root finder."""

import math

import numpy as np
from scipy.optimize import brentq
from timing import against, side_by_side

import drviz
from drviz.figure.canvas.map_layer import COARSE, FINE, compute_map
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.scene_results import finished_results

_SIDE, _STEPS, _FEW = 512, 100, 100
_RADII, _WAY = np.array([1.0, 2.0]), np.array([1.0, 1.0]) / math.sqrt(2)


def _plain(w: np.ndarray) -> np.ndarray:
    for _ in range(_STEPS):
        p, q = _RADII * w
        mu = brentq(lambda mu, p=p, q=q: (p / mu) ** 2 + (q / (3 + mu)) ** 2 - 1, abs(p), math.hypot(p, q))
        x = _RADII**2 * w / (_RADII**2 - 1 + mu)
        w = w + _WAY * (_WAY @ (2 * x - w)) - x
    return w


def measure() -> None:
    scene, ticks = drviz.load("ellipse-and-line"), np.linspace(-2.6, 2.6, _SIDE)
    starts = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    few = np.random.default_rng(0).choice(starts, _FEW)
    assert np.allclose(drviz.advance(scene, few, _STEPS), [_plain(w) for w in few], atol=1e-6)
    results, view = finished_results(scene, panels=False), Viewport(Camera((0.0, 0.0), 2.6), 768, 768)
    ours, plain, fine, coarse = side_by_side(
        lambda: drviz.advance(scene, starts, _STEPS),
        lambda: [_plain(w) for w in few],
        lambda: compute_map(results, view, FINE),
        lambda: compute_map(results, view, COARSE),
        rounds=3,
    )
    step = plain / (_FEW * _STEPS)
    against("`advance`, ellipse and line, 512×512 × 100", ours / (len(starts) * _STEPS), step, 100)
    against("its coarse basin map, against the full one", coarse, fine)
