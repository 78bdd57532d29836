"""Solving the optimality conditions of a program, by the parametric self-dual simplex method.

For ½vᵀQv + cᵀv with Av ≤ b, they ask for multipliers s ≥ 0 with Qv + c + Aᵀs = 0, and slacks b − Av ≥ 0,
where each row has no slack or no multiplier. An equation has no slack, and a multiplier of either sign.
A `Program` may also have kinks: a row t = a·v − b that costs max(low·t, high·t). A `Piece` is the affine map
w ↦ Mw + q on the polyhedron Cw ≤ d.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from drviz.core.arrays import Array
from drviz.core.budget import OverBudgetError
from drviz.core.tolerance import EDGE
from drviz.numerics.linear import unit_rows
from drviz.numerics.piecewise.piece import Piece
from drviz.numerics.precise.tableau import ZERO, Tableau, decimals, enough_digits
from drviz.numerics.quadratic_program import Program
from drviz.numerics.scaling import are_exact

_MOST_VARIABLES = 1200  # the limit on a program's variables and rows together


class NoMinimiserError(ArithmeticError):
    """The program is infeasible or unbounded."""


def _without_kinks(program: Program) -> Program:
    """The program with its finite kinks turned into further variables and constraints.

    max(low·t, high·t) is the least low·p + high·q with t = p + q and p ≤ 0 ≤ q.
    """
    kinks = np.isfinite(program.high)
    if not (count := int(kinks.sum())):
        return program
    eye = np.eye(count)
    rows = (part[~kinks] for part in (program.A, program.b, program.low, program.high))
    walls = Program(program.Q, program.c, *rows)
    costs = np.concatenate([program.low[kinks], program.high[kinks]])
    signs = np.diag(np.repeat([1.0, -1.0], count))
    both = walls.beside(Program.of(0 * signs, costs, signs, np.zeros(2 * count)))
    return both.subject_to(np.hstack([program.A[kinks], -eye, -eye]), program.b[kinks])


class Conditions:
    """A program's optimality conditions as a tableau y = Gz, which the constructor solves.

    Its z is the variables v, then the multipliers s, then any parameters, a shift and the constant 1.
    Its y is the gradient, then the slacks, then Qv. The gradient is the partner of v, and the slacks of s.
    """

    def __init__(self, tableau: Tableau, count: int, inequalities: Array) -> None:
        self.tableau, self.count = tableau, count  # count is the length of v
        self.pairs = count + len(inequalities)
        self.shift, self.one = tableau.width - 2, tableau.width - 1
        self.parameters = np.arange(self.pairs, self.shift)
        self.multipliers = count + np.flatnonzero(inequalities)  # only inequalities have signs
        self.slacks = self.multipliers + tableau.width
        self.signed = np.zeros(len(tableau.place), dtype=bool)  # the variables that must not be negative
        self.signed[self.multipliers] = self.signed[self.slacks] = True
        self.free = np.flatnonzero(~self.signed[: self.pairs])  # their partners must be zero
        self.curved = np.arange(tableau.width + self.pairs, len(tableau.place))
        self._solve_equations()
        self._restore_signs()

    def _partner(self, variable: int) -> int:
        """The variable that is complementary to this one: yᵢ for zᵢ, and the reverse."""
        width = int(self.tableau.width)
        return variable + width if variable < width else variable - width

    def _exchange_pairs(self, basic: int, other: int) -> None:
        """Exchange a variable with its partner; or, where that entry is zero, two pairs at once."""
        self.tableau.exchange(basic, other)
        if other != self._partner(basic):
            self.tableau.exchange(self._partner(other), self._partner(basic))

    def _solve_equations(self) -> None:
        """Make the free variables basic. One that cannot be has no effect, or else there is no minimiser."""
        table = self.tableau
        movable = self.signed.copy()
        movable[self.free] = True
        for variable in self.free.tolist():
            if table.is_basic[variable]:
                continue
            equation, choices = self._partner(variable), table.columns[movable[table.columns]]
            real = choices[table.row(equation, choices) != 0]
            if len(real):
                self._exchange_pairs(equation, variable if variable in real else table.sparsest(real))
            elif table.row(equation, np.append(choices, self.one), wary=True).any():
                raise NoMinimiserError

    def _restore_signs(self) -> None:
        """Pivot until no multiplier or slack of an inequality is negative.

        A random shift makes all signs right and leaves no ties. It then shrinks, an exchange at a time.
        """
        table, one = self.tableau, np.array([self.one])
        steepest = np.abs(table.rounded[:, self.signed[table.columns]]).max(axis=1, initial=0.0)
        random = np.random.default_rng(0).uniform(1, 2, len(steepest))
        table.set_column(self.shift, self.signed[table.rows] * np.where(steepest, steepest, 1.0) * random)
        values, shifts = (table.entries[:, table.place[variable]] for variable in (self.one, self.shift))
        forgiven = np.zeros(len(table.place), dtype=bool)
        while True:
            basic = table.rows[self.signed[table.rows] & ~forgiven[table.rows]]
            rows = table.place[basic]
            negative = table.rounded[rows, table.place[self.one]] < -EDGE * table.sizes(basic, one)[:, 0]
            if not negative.any():
                return
            # A row that the shift does not raise is negative only by round-off in the input.
            needs = [-values[i] / shifts[i] if shifts[i] > 0 else 0 for i in rows[negative]]
            worst, shift = int(basic[negative][np.argmax(needs)]), max(needs)
            entering = self._partner(worst)
            slopes = table.column(basic, entering)
            if slopes[basic == worst] > 0:
                self._exchange_pairs(worst, entering)
            elif (falling := (slopes < 0) & (basic != worst)).any():
                at = rows[falling]
                room = (values[at] + shift * shifts[at]) / -table.entries[at, table.place[entering]]
                self._exchange_pairs(worst, self._partner(int(basic[falling][room.argmin()])))
            else:
                table.column(basic, entering, wary=True)
                if table.row(worst, one, wary=True).any():
                    raise NoMinimiserError
                forgiven[worst] = True

    def values(self, variables: Array) -> Array:
        """The values of these variables at the solution, as decimals."""
        table = self.tableau
        found, basic = np.full(len(variables), ZERO), table.is_basic[variables]
        found[basic] = table.entries[table.place[variables[basic]], table.place[self.one]]
        return found


@contextmanager
def solved(program: Program, towards: Array | None = None) -> Iterator[Conditions]:
    """The solved optimality conditions of the program, or with `towards` of its prox at that point.

    Raises NoMinimiserError, or OverBudgetError if the program is too large.
    """
    if len(program.c) + len(program.b) + 4 * np.count_nonzero(np.isfinite(program.high)) > _MOST_VARIABLES:
        raise OverBudgetError
    program = _without_kinks(program)
    Q, c, A, b = program.Q, program.c, program.A, program.b
    is_exact = are_exact(np.concatenate([Q.ravel(), c, A.ravel(), b]))
    count, pairs, n = len(c), len(c) + len(b), 0 if towards is None else len(towards)
    curved = Q[Q.any(axis=1) & (towards is None)]
    G = np.zeros((pairs + len(curved), pairs + n + 2))
    G[:count, :count], G[:count, count:pairs], G[count:pairs, :count] = Q, A.T, -A
    G[:pairs, -1], G[pairs:, :count] = np.concatenate([c, b]), curved
    given = G.copy()
    if towards is not None:
        G[:n, :n] += np.eye(n)
        G[:n, pairs:-2] = -np.eye(n)
        G[:n, -1] -= towards
    with enough_digits(given) as digits:
        yield Conditions(Tableau(G, digits, is_exact), count, np.isfinite(program.low))


def minimiser(program: Program) -> Array:
    """A minimiser of the program, with 0 for entries that round-off in the input could account for."""
    with solved(program) as found:
        return found.tableau.expressed(np.arange(len(program.c)), np.array([found.one]))[:, 0].astype(float)


def prox_piece(program: Program, w: Array) -> Piece:
    """The piece at w of the prox of the program, as a function of its first variables."""
    with solved(program, w) as found:
        table, n = found.tableau, len(w)
        variables = np.append(np.arange(n), table.rows[found.signed[table.rows]])
        slopes = table.expressed(variables, found.parameters)
        at_origin = table.summed(found.values(variables), -decimals(w), slopes.T)
    slopes = slopes.astype(float)
    walls = np.flatnonzero(slopes[n:].any(axis=1)) + n
    return Piece(slopes[:n], at_origin[:n], *unit_rows(-slopes[walls], at_origin[walls]))
