"""All solutions of a program's optimality conditions, from one: their affine hull and inequalities.

A program is a convex problem with a piecewise linear-quadratic objective. Its conditions are kept in a
simplex tableau, which gives the basic variables in terms of the others. A `signed` variable may not be
negative, and `wary` makes the tableau report entries that are too near zero to call.
"""

from typing import NamedTuple

import numpy as np

from drviz.core.arrays import Array, no_rows
from drviz.core.budget import checkpoint
from drviz.numerics.linear import unit_rows
from drviz.numerics.precise.optimality import Conditions
from drviz.numerics.precise.tableau import ZERO


class Outline(NamedTuple):
    """A polyhedron: the x of origin + span(basis) with Ax + hidden·h ≤ b for some further variables h."""

    origin: Array
    basis: Array
    normals: Array
    A: Array
    hidden: Array
    b: Array
    row_numbers: Array  # the index of each row of A among the program's inequalities


class SolutionSets:
    """All solutions of solved optimality conditions.

    The nonbasic variables that are the same in all solutions are held at zero. The others are free to move.
    """

    def __init__(self, found: Conditions) -> None:
        self._table = found.tableau
        table, multipliers, slacks = found.tableau, found.multipliers, found.slacks
        self._values = found.values(np.arange(len(table.place)))
        basic = table.rows[found.signed[table.rows]]
        positive = np.zeros(len(table.place), dtype=bool)
        positive[basic] = table.column(basic, found.one, wary=True) > 0
        self._values[found.signed & ~positive] = ZERO
        self._movable = found.signed.copy()
        self._movable[found.free] = True
        settled = np.append(multipliers[positive[slacks]], slacks[positive[multipliers]])
        self._movable[settled] = False
        for variable in found.curved:
            self._hold(variable)
        at_zero = found.signed & self._movable & ~positive
        for variable in np.flatnonzero(at_zero).tolist():
            grows = self._can_grow(variable, at_zero)
            at_zero[variable] = False  # a direction in which it grows makes up for any in which it falls
            if not grows:
                self._hold(variable)

    def _movable_columns(self) -> Array:
        """The nonbasic variables that are not held at zero."""
        return np.sort(self._table.columns[self._movable[self._table.columns]])

    def _hold(self, variable: int) -> None:
        """Keep a variable at its present value, making it nonbasic if others could change it."""
        if self._table.is_basic[variable]:
            ways = self._movable_columns()
            if len(real := ways[self._table.row(variable, ways, wary=True) != 0]):
                self._table.exchange(variable, self._table.sparsest(real))
        self._movable[variable] = False

    def _can_grow(self, variable: int, at_zero: Array) -> bool:
        """Whether a variable can grow with none of `at_zero` going negative, by Bland's simplex rule."""
        table = self._table
        while True:
            entering, sign = variable, 1.0
            if table.is_basic[variable]:
                ways = self._movable_columns()
                slopes = table.row(variable, ways)
                helping = np.flatnonzero((slopes > 0) | ((slopes < 0) & ~at_zero[ways]))
                if not len(helping):
                    table.row(variable, ways, wary=True)
                    return False
                first = helping[at_zero[ways[helping]].argmin()]
                entering, sign = int(ways[first]), np.sign(slopes[first])
            basic = np.sort(table.rows[at_zero[table.rows]])
            falling = basic[sign * table.column(basic, entering) < 0]
            if not len(falling):
                table.column(basic, entering, wary=True)
                return True
            table.exchange(int(falling[0]), entering)

    def outline(self, shown: Array, signed: Array) -> Outline:
        """The values that the variables `shown` take, where those that are `signed` are not negative."""
        table = self._table
        for variable in shown[table.is_basic[shown] & self._movable[shown]]:
            ways = np.setdiff1d(self._movable_columns(), shown)
            if len(real := ways[table.row(variable, ways, wary=True) != 0]):
                table.exchange(variable, table.sparsest(real))
        axes, others = (
            np.intersect1d(self._movable_columns(), shown),
            np.setdiff1d(self._movable_columns(), shown),
        )
        numbers = np.flatnonzero(self._movable[signed])
        walls, point = signed[numbers], self._values[shown]
        slopes, hidden = (-table.expressed(walls, ways, wary=True) for ways in (axes, others))
        basis, slopes = _orthonormal(table.expressed(shown, axes).T, slopes.T)
        along = basis @ point
        origin, b = table.summed(point, -along, basis), table.summed(self._values[walls], along, slopes)
        basis, hidden = basis.astype(float), hidden.astype(float)
        A, hidden = slopes.astype(float).T @ basis, hidden[:, hidden.any(axis=0)]
        kept = _bounding_rows(A, hidden)
        hidden = hidden[:, hidden[kept].any(axis=0)]
        rows, b = unit_rows(np.hstack([A, hidden])[kept], b[kept])
        n = len(shown)
        normals = np.linalg.qr(basis.T, mode="complete")[0].T[len(basis) :] if len(basis) < n else no_rows(n)
        return Outline(origin, basis, normals, rows[:, :n], rows[:, n:], b, numbers[kept])


def _orthonormal(directions: Array, slopes: Array) -> tuple[Array, Array]:
    """An orthonormal basis of the directions, and linear functions' slopes restated along that basis."""
    n, rows = directions.shape[1], np.hstack([directions, slopes])
    for index, row in enumerate(rows):
        checkpoint()
        present = np.flatnonzero(row)
        own = present[present < n]
        row[present] /= (row[own] @ row[own]).sqrt()
        shares = rows[index + 1 :, own] @ row[own]
        later = np.flatnonzero(shares)
        rows[np.ix_(index + 1 + later, present)] -= np.outer(shares[later], row[present])
    return rows[:, :n], rows[:, n:]


def _bounding_rows(A: Array, hidden: Array) -> Array:
    """A mask of the rows that bound x. Rows that a hidden variable can always satisfy are left out."""
    kept: Array = np.asarray(A.any(axis=1) | hidden.any(axis=1))
    while True:
        easing = (hidden[kept] > 0).any(axis=0) != (hidden[kept] < 0).any(axis=0)
        if not easing.any():
            return kept if A[kept].any() else np.zeros_like(kept)
        kept &= ~hidden[:, easing].any(axis=1)
