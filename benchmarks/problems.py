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
