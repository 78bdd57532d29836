"""The fixed set W̄ of two piecewise terms, found in high-precision decimals from the user's own numbers.

W̄ is the set of fixed points of the Douglas–Rachford step, and the terms are the functions f and g.

A `Program` is a quadratic program whose first variables are x. `beside` adds two that share no variable, and
`widened` pads a matrix on x to act on all variables. A `NoFixedSet` holds the gap between the domains
(`infeasibility`), and that of the dual problem (`unboundedness`).
"""

import numpy as np

from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.core.arrays import Array, length
from drviz.core.doubt import NEARLY_DEGENERATE, doubt
from drviz.core.tolerance import TOLERANCE
from drviz.methods.problem import Problem
from drviz.numerics.precise.optimality import NoMinimiserError, minimiser, solved
from drviz.numerics.precise.solution_sets import SolutionSets
from drviz.numerics.quadratic_program import Program
from drviz.terms.piecewise import given_program_of
from drviz.terms.polyhedra.badly_scaled import set_from_outline


def in_long_decimals(problem: Problem) -> FixedSet | NoFixedSet:
    """Find W̄ by minimising f(x) + g(y) with y = x, whose multipliers are the dual solutions."""
    n, first, second = problem.dimension, given_program_of(problem.f), given_program_of(problem.g)
    apart = first.beside(second)
    difference = apart.widened(np.hstack([-first.widened(np.eye(n)), np.eye(n)]))
    program = Program.of_rows(difference[:0], np.zeros(0), difference, np.zeros(n)).plus(apart, len(apart.c))
    try:
        with solved(program) as found:
            sets = SolutionSets(found)
            primal = set_from_outline(sets.outline(np.arange(n), found.slacks))
            dual = set_from_outline(sets.outline(found.count + np.arange(n), found.multipliers))
    except NoMinimiserError:
        gaps = NoFixedSet(_shortest(apart.domain(), -difference), _unboundedness(program, n))
        if length(gaps.infeasibility) <= TOLERANCE * problem.size and not gaps.unboundedness.any():
            doubt(NEARLY_DEGENERATE)
        return gaps
    # `delicate` records that floats could not find it, so that its constants are only estimated.
    return FixedSet(primal, dual, primal.point(), dual.point(), delicate=True)


def _shortest(program: Program, rows: Array) -> Array:
    """The value of rows·v that minimises the program plus half of its squared length."""
    n = len(rows)
    return minimiser(program.mapped(rows, np.zeros(n)).plus_squared_distance(np.eye(n), np.zeros(n)))[:n]


def _unboundedness(program: Program, n: int) -> Array:
    """The dual problem's gap: minus the prox at 0 of the recession function, as in `Program.descent`."""
    curved = program.Q[program.Q.any(axis=1)]
    far = Program(0 * program.Q, program.c, program.A, 0 * program.b, program.low, program.high)
    return _shortest(far.subject_to(curved, np.zeros(len(curved))), -program.widened(np.eye(n)))
