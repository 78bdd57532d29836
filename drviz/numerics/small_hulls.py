"""Hulls of a few rays or points, found directly.

Qhull would find the same, but loading it takes as long as all the rest of the window's start.
"""

from functools import cache
from itertools import combinations

import numpy as np

from drviz.arrays import Array, cross, lengths
from drviz.tolerance import EPSILON

_MOST_RAYS, _MOST_POINTS, _CLEAR = 12, 200, 1e-4


@cache
def _choices(count: int, n: int) -> tuple[Array, Array]:
    return np.array(list(combinations(range(count), n - 1))), np.array(list(combinations(range(n), n - 1)))[
        ::-1
    ]


def small_cone_facets(rays: Array) -> Array | None:
    """The unit facet normals of the cone of unit rays that span their space.

    None if the rays are many, the dimension is not 2 to 4, or round-off could change the answer.
    """
    count, n = rays.shape
    if count > _MOST_RAYS or not 2 <= n <= 4:
        return None
    chosen, columns = _choices(count, n)
    if n == 2:
        normals = rays[:, ::-1] * [1, -1]
    elif n == 3:
        normals = cross(*rays.take(chosen.T, axis=0))
    else:
        normals = np.linalg.det(rays[chosen][:, :, columns].swapaxes(1, 2)) * (-1.0) ** np.arange(n)
    volumes = normals @ rays.T
    flat, over, under = np.abs(volumes) <= 16 * EPSILON, volumes >= _CLEAR, volumes <= -_CLEAR
    if np.count_nonzero(flat | over | under) < flat.size:
        return None
    above = over.any(axis=1)
    walls = (above != under.any(axis=1)).nonzero()[0]
    sizes = lengths(normals)
    # Of the choices that lie in one facet, the least thin gives its normal best.
    best = {flat[wall].tobytes(): wall for wall in walls[sizes[walls].argsort()].tolist()}
    kept = np.array(sorted(best.values()), dtype=np.intp)
    found: Array = normals.take(kept, axis=0) * (np.where(above[kept], -1, 1) / sizes[kept])[:, None]
    return found.take(np.lexsort(found.T[::-1]), axis=0)


def small_planar_hull(points: Array) -> Array | None:
    """The vertices of a 2D hull, anticlockwise. None if the points are many, or nearly on a line."""
    if len(points) > _MOST_POINTS:
        return None
    ordered = np.sort(points[:, 0] + 1j * points[:, 1]).tolist()
    ring: list[complex] = []
    for side in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for point in side:
            while len(chain) > 1 and ((chain[-1] - chain[-2]).conjugate() * (point - chain[-2])).imag <= 0:
                chain.pop()
            chain.append(point)
        ring += chain[:-1]
    # Round-off leaves corners that are none. One at a time, since a true corner may be there twice.
    noise = 16 * EPSILON * float(np.abs(points).max(initial=0.0))
    for index in reversed(range(len(ring))):
        before, after = ring[index - 1], ring[(index + 1) % len(ring)]
        if abs(ring[index] - before) + abs(after - ring[index]) <= abs(after - before) + noise:
            turn = ((ring[index] - before).conjugate() * (after - before)).imag
            if turn <= noise * abs(after - before):
                del ring[index]
    return np.array(ring).view(float).reshape(-1, 2) if len(ring) > 2 else None
