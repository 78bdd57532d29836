"""The scenes that are measured. Each converges slowly, so that no run is over early."""

from typing import Any

import numpy as np

Table = dict[str, Any]

_TURNS = np.pi / 3 * np.arange(6)
RAYS = np.column_stack([3 * np.cos(_TURNS), 3 * np.sin(_TURNS), np.full(6, 2.0)])

# The plane cuts the cone's lowest ray by about a thousandth of a radian.
PLANE_AND_CONE: Table = {
    "start": [-3, -1, 3.5],
    "steps": 200,
    "f": {"kind": "subspace", "normals": [[-2.004, 0.05, 3]]},
    "g": {"kind": "cone", "rays": RAYS.tolist()},
    "view": {"center": [0, 0, 0.5], "radius": 5.5},
}
TWO_POLYGONS: Table = {
    "start": [-3, 4],
    "f": {"kind": "polyhedron", "vertices": [[-4, 0], [4, 0], [5, -2], [0, -4], [-5, -2]]},
    "g": {"kind": "polyhedron", "vertices": [[-4, 0.014], [4, -0.002], [5, 2], [3, 4], [-2, 4], [-5, 2]]},
}
LASSO: Table = {
    "start": [-2, 3],
    "f": {"kind": "least-squares", "A": [[1, 0.9], [0.9, 1], [0.5, 0.5]], "b": [3, 3, 1.5]},
    "g": {"kind": "l1", "weight": 0.5},
}
SCENES = {"plane and cone": PLANE_AND_CONE, "two polygons": TWO_POLYGONS, "LASSO": LASSO}


def polytope(facets: int) -> Table:
    normals = np.random.default_rng(1).normal(size=(facets, 3))
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    return {
        "start": [4, -3, 3],
        "steps": 200,
        "f": {"kind": "subspace", "normals": [[0.2, 0, 1]], "point": [0, 0, 1.7]},
        "g": {"kind": "polyhedron", "A": normals, "b": np.full(facets, 2.0)},
    }


def on_sphere(count: int, n: int) -> Any:
    points = np.random.default_rng(1).normal(size=(count, n))
    return points / np.linalg.norm(points, axis=1)[:, None]


def hinge(rows: int) -> Table:
    """A support vector machine in 3D whose classes overlap. Nearly every step is on a new piece."""
    random = np.random.default_rng(1)
    weight = 10 / rows
    labels = random.choice([-1.0, 1.0], rows)
    points = random.normal(size=(rows, 3)) + labels[:, None] * [1, 0.5, 0.2]
    return {
        "start": [40, -30, 30],
        "steps": 30,
        "f": {"kind": "quadratic", "Q": np.diag([0.1, 2, 30]), "c": [0.0, 0, 0]},
        "g": {"kind": "hinge", "A": -labels[:, None] * points * weight, "b": np.full(rows, weight)},
    }


def lasso(rows: int, columns: int) -> Table:
    random = np.random.default_rng(1)
    A = random.normal(size=(rows, columns)) / rows**0.5
    b = A @ (random.normal(size=columns) * (random.random(columns) < 0.1)) + 0.05 * random.normal(size=rows)
    return {
        "start": np.zeros(columns),
        "steps": 100,
        "f": {"kind": "least-squares", "A": A, "b": b},
        "g": {"kind": "l1", "weight": 0.05},
    }


def hull(count: int, n: int = 3, height: float = 0.5) -> Table:
    """A hyperplane, and the hull of points on a sphere."""
    return {
        "start": np.resize([4.0, -3, 3], n),
        "steps": 30,
        "f": {
            "kind": "subspace",
            "normals": [np.eye(n)[-1] + 0.2 * np.eye(n)[0]],
            "point": height * np.eye(n)[-1],
        },
        "g": {"kind": "polyhedron", "vertices": on_sphere(count, n)},
    }


def orthant(n: int) -> Table:
    """A random subspace of half the dimension, and the orthant."""
    random = np.random.default_rng(1)
    return {
        "start": random.normal(size=n),
        "steps": 100,
        "f": {"kind": "subspace", "span": random.normal(size=(n // 2, n))},
        "g": {"kind": "orthant"},
    }
