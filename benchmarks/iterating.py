"""`drviz.run` and `drviz.advance` against plain loops over other solvers."""

from collections.abc import Callable
from functools import partial

import cvxpy
import daqp
import numpy as np
import pylops
import pyproximal
from problems import SCENES, Table
from scipy.spatial import ConvexHull
from timing import against, side_by_side

import drviz
from drviz.core.arrays import Array

Prox = Callable[[Array], Array]


def _walls(term: Table) -> tuple[Array, Array]:
    if "vertices" in term:
        equations = ConvexHull(term["vertices"]).equations
    else:
        equations = ConvexHull([[0, 0, 0], *term["rays"]]).equations
        equations = equations[np.abs(equations[:, -1]) < 1e-12]
    return equations[:, :-1].copy(), -equations[:, -1]


def plain(term: Table) -> Prox:
    """DAQP for a polyhedron. What has a closed form gets it, which only makes the baseline faster."""
    if term["kind"] == "subspace":
        normal = np.array(term["normals"][0])
        onto = np.eye(len(normal)) - np.outer(normal, normal) / (normal @ normal)
        return lambda w: onto @ w
    if term["kind"] == "least-squares":
        A = np.array(term["A"])
        inverse, shift = np.linalg.inv(np.eye(2) + A.T @ A), A.T @ term["b"]
        return lambda w: inverse @ (w + shift)
    if term["kind"] == "l1":  # by Moreau, from the projection onto a box
        A, b = np.vstack([np.eye(2), -np.eye(2)]), np.full(4, term["weight"])
        eye = np.eye(2)
        return lambda w: w - daqp.solve(eye, -w, A, b)[0]
    A, b = _walls(term)
    eye = np.eye(A.shape[1])
    return lambda w: daqp.solve(eye, -w, A, b)[0]


def with_pyproximal(term: Table) -> Prox:
    if term["kind"] == "subspace":
        operator = pyproximal.AffineSet(pylops.MatrixMult(np.array(term["normals"])), np.zeros(1), niter=3)
    elif term["kind"] == "least-squares":
        operator = pyproximal.L2(pylops.MatrixMult(np.array(term["A"])), np.array(term["b"], dtype=float))
    elif term["kind"] == "l1":
        operator = pyproximal.L1(term["weight"])
    else:
        halves = [pyproximal.projection.HalfSpaceProj(a, b) for a, b in zip(*_walls(term), strict=True)]
        operator = pyproximal.GenericIntersectionProx(halves)
    return lambda w: operator.prox(w, 1.0)


def with_cvxpy(term: Table, n: int) -> Prox:
    x, w, cost, constraints = cvxpy.Variable(n), cvxpy.Parameter(n), 0, []
    if term["kind"] == "subspace":
        constraints = [np.array(term["normals"]) @ x == 0]
    elif term["kind"] == "least-squares":
        cost = cvxpy.sum_squares(np.array(term["A"]) @ x - np.array(term["b"])) / 2
    elif term["kind"] == "l1":
        cost = term["weight"] * cvxpy.norm1(x)
    else:
        A, b = _walls(term)
        constraints = [A @ x <= b]
    problem = cvxpy.Problem(cvxpy.Minimize(cost + cvxpy.sum_squares(x - w) / 2), constraints)

    def prox(point: Array) -> Array:
        w.value = point
        problem.solve(cvxpy.CLARABEL)
        return x.value

    return prox


def loop(prox_f: Prox, prox_g: Prox, w: Array, steps: int) -> Array:
    for _ in range(steps):
        x = prox_f(w)
        w = w + prox_g(2 * x - w) - x
    return w


def measure() -> None:
    for name, table in SCENES.items():
        _measure(name, table)


def _measure(name: str, table: Table) -> None:
    scene, start, random = drviz.load(table), np.array(table["start"], dtype=float), np.random.default_rng(0)
    terms, n = (table["f"], table["g"]), len(start)
    baseline = partial(loop, *map(plain, terms), start, 1000)
    run = drviz.run(scene, 1000)
    assert run.residual[-1] > 1e-9, "the run is over early"
    np.testing.assert_allclose(run.w[-1], baseline(), atol=1e-3)

    def new_start() -> None:
        drviz.run(scene, 1000, start + 0.1 * random.normal(size=n))

    ours, theirs = side_by_side(new_start, baseline, rounds=31)
    against(f"`run`, {name}", ours, theirs, 1)
    peers = {"PyProximal": map(with_pyproximal, terms), "CVXPY": (with_cvxpy(term, n) for term in terms)}
    for peer, proxes in peers.items():
        against(f"… against {peer}", ours, 50 * side_by_side(partial(loop, *proxes, start, 20), rounds=3)[0])
    starts = 4 * random.normal(size=(65_536, n))
    ours, theirs = side_by_side(partial(drviz.advance, scene, starts, 50), baseline)
    against(f"`advance`, {name}", ours / len(starts) / 50, theirs / 1000, 50)
