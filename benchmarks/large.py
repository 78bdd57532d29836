"""Large problems beside a solver, and at ten times their size. Times are the processor's."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import cvxpy
from problems import Table, hinge, hull, lasso, orthant
from scipy.spatial import ConvexHull
from timing import Work, heading, row, shown, side_by_side

import drviz


def _timed(first: Work, second: Work, rounds: int = 3) -> list[float]:
    """BLAS's threads spin for a while after a job, which must not count against the next."""
    rest = partial(time.sleep, 0.3)
    return side_by_side(first, rest, second, rest, rounds=rounds, clock=time.process_time)[::2]


def _solve_hinge(scene: Table) -> None:
    x, f, g = cvxpy.Variable(3), scene["f"], scene["g"]
    cost = cvxpy.quad_form(x, f["Q"]) / 2 + cvxpy.sum(cvxpy.pos(g["A"] @ x + g["b"]))
    cvxpy.Problem(cvxpy.Minimize(cost)).solve(cvxpy.CLARABEL)


def _solve_lasso(scene: Table) -> None:
    x, f = cvxpy.Variable(len(scene["start"])), scene["f"]
    cost = cvxpy.sum_squares(f["A"] @ x - f["b"]) / 2 + scene["g"]["weight"] * cvxpy.norm1(x)
    cvxpy.Problem(cvxpy.Minimize(cost)).solve(cvxpy.CLARABEL)


def _peak(scene: Table) -> float:
    tracemalloc.start()
    drviz.run(scene)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> None:
    heading("load and run, with distances", "drviz", "baseline", "ratio", "at most")
    peers: list[tuple[str, Table, Callable[[Table], object], float]] = [
        ("30 steps, a 1,000-row hinge in 3D; CVXPY", hinge(1000), _solve_hinge, 10),
        ("100 steps, LASSO of 250 × 500; CVXPY", lasso(250, 500), _solve_lasso, 1),
        (
            "30 steps, 5,000 points on a sphere; Qhull",
            hull(5000),
            lambda s: ConvexHull(s["g"]["vertices"]),
            20,
        ),
    ]
    for name, scene, peer, most in peers:
        ours, theirs = _timed(partial(drviz.run, scene), partial(peer, scene))
        verdict = f"{most}× {'met' if ours <= most * theirs else 'MISSED'}"
        row(name, shown(ours), shown(theirs), f"{ours / theirs:.2g}×", verdict)
    heading("load and run", "usual", "ten times", "time", "memory", "input")
    pairs = [
        ("a hinge of 1,000 or 10,000 rows", hinge(1000), hinge(10_000), 10),
        ("LASSO of 250 or 2,500 rows × 500", lasso(250, 500), lasso(2500, 500), 10),
        ("LASSO of 50 × 100 or 500 × 1,000", lasso(50, 100), lasso(500, 1000), 100),
        ("1,900 or 19,000 points on a sphere", hull(1900), hull(19_000), 10),
        ("150 or 1,500 points in 8D", hull(150, 8), hull(1500, 8), 10),
        ("a subspace and the orthant, n = 100 or 1,000", orthant(100), orthant(1000), 100),
    ]
    for name, small, large, job in pairs:
        times = _timed(partial(drviz.run, small), partial(drviz.run, large), rounds=1 if job > 10 else 3)
        growth = times[1] / times[0], _peak(large) / _peak(small)
        row(name, *map(shown, times), *(f"{factor:.3g}×" for factor in growth), f"{job}×")
