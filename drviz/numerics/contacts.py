"""Which of many points lie on which of many hyperplanes (walls), without a table of all the pairs."""

from collections import defaultdict
from itertools import groupby

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.core.budget import checkpoint
from drviz.core.tolerance import NOISE

_SMALL_TABLE = 60_000


def products_at_least(rows: Array, points: Array, floor: float) -> tuple[Array, Array, Array]:
    """The indices i and j of all pairs with rowsᵢ·pointsⱼ ≥ floor, and those products.

    The points are halved again and again, and each part keeps only the rows that reach a box around it.
    """
    if len(rows) * len(points) <= _SMALL_TABLE:
        return _entries_at_least(rows @ points.T, floor)
    found = []
    waiting = [(np.arange(len(rows)), np.arange(len(points)))]
    while waiting:
        checkpoint()
        which, some = waiting.pop()
        walls, part = rows[which], points[some]
        if len(which) * len(some) > _SMALL_TABLE and len(some) > 16:
            spread = part - part.mean(axis=0)
            axes = np.linalg.eigh(spread.T @ spread)[1]
            turned, slopes = axes.T @ part.T, walls @ axes
            low, high = turned.min(axis=1), turned.max(axis=1)
            margin = (high - low) / 2 + NOISE * lengths(part).max()
            which = which[slopes @ ((low + high) / 2) + np.abs(slopes) @ margin >= floor]
            waiting += [(which, half) for half in np.array_split(some[turned[-1].argsort()], 2)]
        else:
            i, j, products = _entries_at_least(walls @ part.T, floor)
            found.append((which[i], some[j], products))
    i, j, products = (np.concatenate(column) for column in zip(*found, strict=True))
    return i, j, products


def _entries_at_least(table: Array, floor: float) -> tuple[Array, Array, Array]:
    """The rows, columns and values of the table's entries that are at least `floor`."""
    hits = (table.ravel() >= floor).nonzero()[0]
    i, j = np.divmod(hits, table.shape[1])
    return i, j, table.take(hits)


def near_walls(A: Array, b: Array, points: Array, room: float) -> tuple[Array, Array, Array]:
    """The indices i and j of all pairs with Aᵢ·xⱼ − bᵢ ≥ −room, and those values."""
    if len(A) * len(points) <= _SMALL_TABLE:
        return _entries_at_least(A @ points.T - b[:, None], -room)
    return products_at_least(np.column_stack([A, -b]), np.column_stack([points, np.ones(len(points))]), -room)


def grouped(owners: Array, members: Array) -> dict[int, frozenset[int]]:
    """The pairs (ownersₖ, membersₖ) as a set of members for each owner, in the order of the owners."""
    found = defaultdict(list)
    for owner, member in zip(owners.tolist(), members.tolist(), strict=True):
        found[owner].append(member)
    return {owner: frozenset(found[owner]) for owner in sorted(found)}


def maximal(sets: dict[int, frozenset[int]]) -> list[int]:
    """The keys of the nonempty sets that no other contains; of equal sets, the first."""
    first = {sets[key]: key for key in sorted(sets, reverse=True)}
    larger: dict[int, list[frozenset[int]]] = defaultdict(list)  # those kept so far, by their members
    kept = []
    for _, alike in groupby(sorted(first, key=len, reverse=True), key=len):
        checkpoint()
        rarest = ((own, min(own, key=lambda member: len(larger[member]))) for own in alike)
        fresh = [own for own, member in rarest if not any(own <= other for other in larger[member])]
        for own in fresh:
            kept.append(first[own])
            for member in own:
                larger[member].append(own)
    return sorted(kept)
