"""Seeded linear programs that are degenerate and badly scaled, built from their solutions."""

from typing import NamedTuple

import numpy as np


class LinearProgram(NamedTuple):
    """min c·x with Ax ≤ b and Ex = e. The rows `tight` are those that hold at every solution."""

    c: np.ndarray
    A: np.ndarray
    b: np.ndarray
    E: np.ndarray
    e: np.ndarray
    tight: np.ndarray
    dimension: int  # of the set of solutions
    units: np.ndarray  # x / units solves a program of small whole numbers

    def scene(self, start):
        rows = {"A": self.A, "b": self.b} | ({"Aeq": self.E, "beq": self.e} if len(self.e) else {})
        return {"start": start, "f": {"kind": "quadratic", "c": self.c}, "g": {"kind": "polyhedron", **rows}}


def _sparse(random, rows, n):
    present = random.random((rows, n)) < 2.5 / n
    present[np.arange(rows), random.integers(n, size=rows)] = True
    return present * random.integers(1, 10, (rows, n)) * random.choice([-1, 1], (rows, n))


def _scales(random, count, decades):
    return random.integers(1, 10, count) * 10.0 ** np.round(random.uniform(-decades, decades, count) / 2)


def degenerate(seed, n, decades):
    """Whole numbers with a strictly complementary solution, in units that are up to `decades` apart."""
    random = np.random.default_rng([seed, n])
    x = random.integers(1, 9, n) * (random.random(n) < 0.6)
    A, E = np.vstack([_sparse(random, n // 2 + 1, n), -np.eye(n, dtype=int)]), _sparse(random, n // 4, n)
    room = np.append(random.integers(1, 9, n // 2 + 1) * (random.random(n // 2 + 1) < 0.5), x)
    tight = room == 0
    c = -(tight * random.integers(1, 9, len(A))) @ A - random.integers(-3, 4, len(E)) @ E
    dimension = n - np.linalg.matrix_rank(np.vstack([A[tight], E]))
    units, above, level = (_scales(random, count, decades) for count in (n, len(A), len(E)))
    above[-n:] = units
    rows = above[:, None] * A / units, above * (A @ x + room), level[:, None] * E / units, level * (E @ x)
    return LinearProgram(c / units, *rows, tight, int(dimension), units)


def standard_form(seed, n, decades):
    """A subspace and the orthant: the scene, and the dimension of its W̄."""
    random = np.random.default_rng([seed, n, 1])
    x, E = random.integers(1, 9, n) * (random.random(n) < 0.8), _sparse(random, n // 2, n)
    E[0] = (x == 0) * random.integers(1, 9, n) - random.integers(-1, 2, len(E) - 1) @ E[1:]
    inner = np.linalg.matrix_rank(E[:, x > 0])
    dimension = np.count_nonzero(x) - inner + np.linalg.matrix_rank(E) - inner
    units = _scales(random, n, decades)
    flat = {"kind": "subspace", "normals": _scales(random, len(E), decades)[:, None] * E / units}
    return {"start": np.ones(n), "f": flat | {"point": x * units}, "g": {"kind": "orthant"}}, int(dimension)
