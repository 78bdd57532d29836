"""Linear equations in high-precision decimals, which can be solved for any choice of their variables."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Context, Decimal, localcontext

import numpy as np

from drviz.core.arrays import Array
from drviz.core.budget import OverBudgetError, checkpoint
from drviz.core.doubt import doubt
from drviz.core.tolerance import ROUND_OFF, negligible
from drviz.numerics.scaling import are_exact

_DIGITS = 76  # the least precision; more digits are used where the numbers are far apart in size
_SPARE_DIGITS = 36  # a difference with no more digits left than this is the decimals' own round-off
_MOST_WORK = 20_000_000  # products of decimals, which take about a microsecond each
_WIDEST_RANGE = 100  # decades between the numbers; beyond it their ratios overflow a float
ZERO = Decimal(0)


def decimals(numbers: Array) -> Array:
    """Each float as the shortest decimal that stands for it, so that 0.1 + 0.2 is 0.3."""
    found, present = np.full(numbers.shape, ZERO), numbers != 0
    found[present] = [Decimal(repr(number)) for number in numbers[present].tolist()]
    return found


@contextmanager
def enough_digits(numbers: Array) -> Iterator[int]:
    """Work with so many digits that the largest of these numbers does not drown the smallest."""
    sizes = np.log10(np.abs(numbers[numbers != 0]))
    decades = int(sizes.max(initial=0.0) - sizes.min(initial=0.0))
    if decades > _WIDEST_RANGE:
        raise OverBudgetError
    with localcontext(Context(_DIGITS + 2 * decades)) as context, np.errstate(over="raise", invalid="raise"):
        yield context.prec


class Tableau:
    """y = Gz, kept as the basic variables (rows) in terms of the others (columns).

    The variables are numbered with z first. `entries` holds decimals, and `rounded` follows it in floats.
    An entry counts as zero if round-off in the numbers of G could account for it. That test does not depend
    on the unit of any row or column.
    """

    def __init__(self, G: Array, digits: int, is_exact: bool) -> None:
        """If G `is_exact`, its numbers have no round-off, and only an entry of 0 counts as zero."""
        height, self.width = G.shape
        self.entries, self.rounded = decimals(G), G.copy()
        self.columns, self.rows = np.arange(self.width), self.width + np.arange(height)
        self.place = np.concatenate([self.columns, np.arange(height)])  # each variable's row or column
        self.is_basic = np.arange(self.width + height) >= self.width
        self._given = None if is_exact else np.abs(G)
        self._largest = np.abs(G)  # since each entry of `rounded` was last taken from its decimal
        self._lost, self._work = 10.0 ** (_SPARE_DIGITS - digits), 0

    def exchange(self, leaving: int, entering: int) -> None:
        """Make a variable basic in place of another."""
        checkpoint()
        T, i, j = self.entries, self.place[leaving], self.place[entering]
        rows, columns = np.flatnonzero(self.rounded[:, j]), np.flatnonzero(self.rounded[i])
        self._work += len(rows) * len(columns) + self.rounded.size // 50 + 100
        if self._work > _MOST_WORK:
            raise OverBudgetError
        others, rest = rows[rows != i], columns[columns != j]
        inverse, block = 1 / T[i, j], np.ix_(others, rest)
        T[i, rest] *= -inverse
        T[block] += np.outer(T[others, j], T[i, rest])
        T[others, j] *= inverse
        T[i, j] = inverse
        self._round((i, columns))
        self._round((rows, j))
        change = np.outer(self.rounded[others, j] / self.rounded[i, j], self.rounded[i, rest])
        self.rounded[block] += change
        self._largest[block] = largest = np.maximum(self._largest[block], np.abs(change))
        down, across = np.nonzero(np.abs(self.rounded[block]) < 1e-5 * largest)
        cancelled = others[down], rest[across]
        self._round(cancelled)
        lost = np.abs(self.rounded[cancelled]) < self._lost * largest[down, across]
        gone = cancelled[0][lost], cancelled[1][lost]
        T[gone], self.rounded[gone], self._largest[gone] = ZERO, 0.0, 0.0
        self.rows[i], self.columns[j] = entering, leaving
        self.place[[entering, leaving]], self.is_basic[[entering, leaving]] = (i, j), (True, False)

    def _round(self, where: tuple[Array | int, Array | int]) -> None:
        """Take these entries of `rounded` afresh from their decimals."""
        self.rounded[where] = found = self.entries[where].astype(float)
        self._largest[where] = np.abs(found)

    def set_column(self, variable: int, numbers: Array) -> None:
        """Replace the column of a variable that is not basic."""
        j = self.place[variable]
        self.entries[:, j], self.rounded[:, j], self._largest[:, j] = decimals(numbers), numbers, abs(numbers)

    def sizes(self, basic: Array, others: Array) -> Array:
        """How far the entries in these rows and columns move if each number of G changes by its own size."""
        if self._given is None:
            return np.zeros((len(basic), len(others)))
        sizes, n = np.abs(self.rounded), self.width
        left, right = np.zeros((len(basic), len(self.rows))), np.zeros((n, len(others)))
        held, solved = self.columns >= n, self.rows < n
        left[:, self.columns[held] - n] = sizes[self.place[basic]][:, held]
        left[basic >= n, basic[basic >= n] - n] = 1
        right[self.rows[solved]] = sizes[:, self.place[others]][solved]
        right[others[others < n], others < n] = 1
        found: Array = np.linalg.multi_dot([left, self._given, right])
        return found / 10  # round-off is never at its worst in every number at once

    def _significant(self, basic: Array, others: Array, wary: bool = False) -> Array:
        """The entries as floats, with 0 for those that count as zero. `wary` reports close calls."""
        found: Array = self.rounded[np.ix_(self.place[basic], self.place[others])]
        if not found.any():
            return found
        sizes = self.sizes(basic, others)
        return np.where(negligible(found, sizes) if wary else np.abs(found) <= ROUND_OFF * sizes, 0.0, found)

    def row(self, variable: int, others: Array, wary: bool = False) -> Array:
        """A basic variable's coefficients on `others`, without round-off. `wary` reports close calls."""
        found: Array = self._significant(np.array([variable]), others, wary)[0]
        return found

    def column(self, basic: Array, variable: int, wary: bool = False) -> Array:
        """The coefficients of one variable in these basic ones. `wary` reports close calls."""
        return self._significant(basic, np.array([variable]), wary)[:, 0]

    def expressed(self, variables: Array, others: Array, wary: bool = False) -> Array:
        """Any variables in terms of some that are not basic, in decimals."""
        found, basic = decimals((variables[:, None] == others).astype(float)), self.is_basic[variables]
        entries = self.entries[np.ix_(self.place[variables[basic]], self.place[others])]
        entries[self._significant(variables[basic], others, wary) == 0] = ZERO
        found[basic] = entries
        return found

    def summed(self, start: Array, weights: Array, rows: Array) -> Array:
        """start + weights·rows, from decimals to floats, with 0 where only their round-off is left."""
        found = (start + weights @ rows).astype(float)
        start, weights, rows = (np.abs(part.astype(float)) for part in (start, weights, rows))
        sizes = start + weights.sum() * rows.max(axis=0, initial=0.0)
        return np.where(np.abs(found) <= self._lost * sizes, 0.0, found)

    def sparsest(self, others: Array) -> int:
        """The variable whose exchange changes the fewest rows."""
        return int(others[np.count_nonzero(self.rounded[:, self.place[others]], axis=0).argmin()])


def independent_rows(rows: Array) -> Array:
    """The indices of as many rows as are independent, whatever the units of the rows and of the columns.

    A close call is reported with `doubt`, and so is a matrix that is too large.
    """
    chosen = []
    try:
        with enough_digits(rows) as digits:
            table = Tableau(rows, digits, are_exact(rows))
            for index in range(len(rows)):
                left = table.columns[table.columns < table.width]
                if not len(left):
                    break
                if (slopes := table.row(table.width + index, left, wary=True)).any():
                    table.exchange(table.width + index, int(left[np.abs(slopes).argmax()]))
                    chosen.append(index)
    except (OverBudgetError, ArithmeticError):
        doubt("a matrix is too large, or its numbers too far apart in size, to settle its rank")
    return np.array(chosen, dtype=np.intp)
