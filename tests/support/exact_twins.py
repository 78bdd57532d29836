"""Brute force in fractions: every candidate is tried until one meets the optimality conditions exactly.

A hint only orders the candidates.
"""

from fractions import Fraction
from itertools import combinations, product

import numpy as np

exact = np.vectorize(Fraction, otypes=[object])


def solved(matrix, right):
    """None if the matrix is singular."""
    table = [[*row, entry] for row, entry in zip(matrix, right, strict=True)]
    for i in range(len(table)):
        pivot = next((j for j in range(i, len(table)) if table[j][i]), None)
        if pivot is None:
            return None
        table[i], table[pivot] = table[pivot], table[i]
        table[i] = [entry / table[i][i] for entry in table[i]]
        for j, row in enumerate(table):
            if j != i:
                table[j] = [a - row[i] * b for a, b in zip(row, table[i], strict=True)]
    return np.array([row[-1] for row in table], dtype=object)


def _subsets(order, most):
    """Those of the first few come first."""
    for last in range(len(order)):
        for size in range(most):
            for others in combinations(order[:last], size):
                yield [*others, order[last]]


def gap(first, second, hint):
    """The shortest vector from one hull of points to another that it misses."""
    points = np.array([a - b for a, b in product(exact(first), exact(second))])
    order = np.argsort(points @ exact(hint)).tolist()
    for chosen in _subsets(order, points.shape[1]):
        anchor, edges = points[chosen[0]], points[chosen[1:]] - points[chosen[0]]
        weights = solved(edges @ edges.T, -edges @ anchor)
        if weights is not None and all(weights >= 0) and weights.sum() <= 1:
            found = anchor + weights @ edges
            if all(points @ found >= found @ found):
                return found.astype(float)
    raise AssertionError("the hulls meet")


def projection(A, b, w, hint):
    """Onto Ax ≤ b."""
    w = exact(w)
    if all(A @ w <= b):
        return w.astype(float)
    order = np.argsort(np.abs(b - A @ exact(hint)) / np.abs(A).max(axis=1)).tolist()
    for chosen in _subsets(order, len(w)):
        weights = solved(A[chosen] @ A[chosen].T, A[chosen] @ w - b[chosen])
        if weights is not None and all(weights >= 0) and all(A @ (x := w - weights @ A[chosen]) <= b):
            return x.astype(float)
    raise AssertionError("the set is empty")


def walls(vertices):
    """A and b for a hull with an interior."""
    points, found = exact(vertices), {}
    for first, *others in combinations(points, points.shape[1]):
        d = [other - first for other in others]
        normal = d[0][::-1] * [1, -1] if len(d) == 1 else d[0][[1, 2, 0]] * d[1][[2, 0, 1]]
        normal = normal if len(d) == 1 else normal - d[0][[2, 0, 1]] * d[1][[1, 2, 0]]
        for side in (normal, -normal) if any(normal) else ():
            if all((points - first) @ side <= 0):
                side = side / np.abs(side).max()
                found[tuple(side)] = side @ first
    return np.array(list(found), dtype=object), np.array(list(found.values()), dtype=object)


def corners(A, b):
    """Of a bounded {x : Ax ≤ b}."""
    A, b = exact(A), exact(b)
    tries = (solved(A[list(rows)], b[list(rows)]) for rows in combinations(range(len(b)), A.shape[1]))
    return np.array(list({tuple(x) for x in tries if x is not None and all(A @ x <= b)}), dtype=object)
