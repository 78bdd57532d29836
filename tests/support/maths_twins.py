"""Slow, plain methods that share no code with drviz."""

from fractions import Fraction
from itertools import combinations

import cvxpy as cp
import numpy as np


def model(spec, x):
    """A term's value and constraints in CVXPY, straight from the keys of a scene."""
    k = {key: np.array(value, dtype=float) for key, value in spec.items() if key != "kind"}
    kind, weight = spec["kind"], k.get("weight", 1)
    away = x - next((k[key] for key in ("point", "corner", "apex", "center") if key in k), 0)

    def mix(key, **sign):
        return cp.Variable(len(k[key]), **sign) @ k[key] if key in k else 0

    match kind:
        case "subspace":
            return 0, [away == mix("span") if "span" in k else k["normals"] @ away == 0]
        case "orthant":
            return 0, [away >= 0]
        case "cone":
            return 0, [away == mix("rays", nonneg=True) if "rays" in k else k["normals"] @ away <= 0]
        case "halfspace":
            return 0, [k["normal"] @ x <= k["offset"]]
        case "box":
            rows = [x[i] >= bound for i, bound in enumerate(k["lower"]) if np.isfinite(bound)]
            return 0, rows + [x[i] <= bound for i, bound in enumerate(k["upper"]) if np.isfinite(bound)]
        case "polyhedron" if "vertices" in k:
            t = cp.Variable(len(k["vertices"]), nonneg=True)
            return 0, [x == t @ k["vertices"] + mix("rays", nonneg=True), cp.sum(t) == 1]
        case "polyhedron":
            return 0, [k["A"] @ x <= k["b"]] + ([k["Aeq"] @ x == k["beq"]] if "Aeq" in k else [])
        case "ball":
            return 0, [cp.norm(away, float(k.get("p", 2))) <= k["radius"]]
        case "round-cone":
            axis = k["axis"] / np.linalg.norm(k["axis"])
            return 0, [np.cos(np.radians(k["half_angle"])) * cp.norm(away) <= axis @ away]
        case "quadratic":
            return cp.quad_form(x, cp.psd_wrap(k["Q"])) / 2 + k["c"] @ x, []
        case "least-squares":
            return cp.sum_squares(k["A"] @ x - k["b"]) / 2, []
        case "norm":
            return weight * cp.norm(away, float(k.get("p", 2))), []
        case "l1":
            return weight * cp.norm1(away), []
        case "huber":
            return weight * cp.sum(cp.huber(away, k["delta"])) / 2, []
        case "hinge":
            return weight * cp.sum(cp.pos(k["A"] @ x + k["b"])), []
    return weight * cp.max(k["A"] @ x + k["b"]), []


def _solved(value, rows):
    problem = cp.Problem(cp.Minimize(value), rows)
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-10, tol_gap_rel=1e-10, tol_feas=1e-10)
    return problem


def prox(spec, w, step=1.0):
    x = cp.Variable(len(w))
    value, rows = model(spec, x)
    _solved(step * value + cp.sum_squares(x - w) / 2, rows)
    return x.value


def optimum(source):
    """The least f(x) + g(y): ∞ if infeasible, −∞ if unbounded."""
    eye = np.eye(len(source["start"]))
    link = source.get("constraint", {"A": eye, "B": -eye, "b": 0 * eye[0]})
    A, B, b = (np.array(link[key], dtype=float) for key in "ABb")
    x, y = cp.Variable(A.shape[1]), cp.Variable(B.shape[1])
    (f, f_rows), (g, g_rows) = model(source["f"], x), model(source["g"], y)
    return _solved(f + g, [*f_rows, *g_rows, A @ x + B @ y == b]).value


def projection(A, b, w):
    """Onto Ax ≤ b, by trying every set of active rows."""
    tries = [w]
    for count in range(1, len(w) + 1):
        for rows in map(list, combinations(range(len(A)), count)):
            tries.append(w - np.linalg.pinv(A[rows], 1e-12) @ (A[rows] @ w - b[rows]))
    return min((x for x in tries if np.all(A @ x <= b + 1e-10)), key=lambda x: np.linalg.norm(x - w))


def exact_orthant_run(span, start, steps):
    """w_k and x_{k+1} for a subspace and the orthant, in rational arithmetic."""
    basis = []
    for row in span:
        v = np.array([Fraction(entry) for entry in row])
        v = v - sum(b * (v @ b) / (b @ b) for b in basis)
        basis += [v] * bool(v.any())
    w, found = np.array([Fraction(entry) for entry in start]), []
    for _ in range(steps + 1):
        x = sum((b * (w @ b) / (b @ b) for b in basis), 0 * w)
        found.append((w, x))
        w = np.maximum(x, w - x)
    return found


def maximum_support(span):
    """Of span ∩ ℝⁿ₊, by one linear program in HiGHS."""
    from scipy.optimize import linprog

    m, n = np.shape(span)
    rows, bounds = np.hstack([-np.transpose(span), np.eye(n)]), [(None, None)] * m + [(0, 1)] * n
    return linprog(np.repeat([0, -1], [m, n]), rows, np.zeros(n), bounds=bounds).x[m:] > 0.5
