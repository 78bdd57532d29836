"""Algorithm 1 from many starts at once. Inside, points are columns, which numpy's loops prefer."""

from collections.abc import Callable

import numpy as np

from drviz.arrays import Array
from drviz.budget import OverBudgetError, allowance, checkpoint
from drviz.memo import remembered
from drviz.numerics.piecewise.atlas import Table
from drviz.solve.problem import Problem
from drviz.terms.term import Term
from drviz.tolerance import EPSILON

_CHUNK = 4096  # columns that stay in the processor's cache
Map = Callable[[Array], Array]


@remembered
def _table(term: Term) -> Table | None:
    if (
        term.closed_form
        or not term.piecewise
        or term.dimension > 3
        or term.piece_count() > 3 * Table.MOST_PIECES
    ):
        return None
    try:
        with allowance(2.0):
            pieces = term.pieces()
    except OverBudgetError:
        return None
    return Table(pieces, term.prox) if len(pieces) <= Table.MOST_PIECES else None


def column_prox(term: Term, work: int) -> Map:
    """The prox of each column, by the method that suits `work` evaluations in all."""
    table = _table(term) if work >= 50_000 else None
    if table is not None:
        return table.apply
    if term.piecewise and term.piece_count() == 1:
        piece = term.atlas.locate(np.zeros(term.dimension))
        shift = piece.q[:, None]
        return lambda columns: piece.M @ columns + shift
    return lambda columns: term.prox(columns.T).T


def advance(problem: Problem, starts: Array, steps: int, relaxation: float = 1.0) -> Array:
    """w_steps for each row of starts."""
    prox_f, prox_g = (column_prox(term, len(starts) * steps) for term in (problem.f, problem.g))
    ends = np.array(starts, dtype=float)
    moving = np.arange(len(ends))
    columns = np.ascontiguousarray(ends.T)
    for done in range(0, steps, 5):
        if not len(moving):
            break
        still = np.empty(len(moving), dtype=bool)
        for at in range(0, len(moving), _CHUNK):
            checkpoint()
            w = columns[:, at : at + _CHUNK].copy()
            for _ in range(min(5, steps - done)):
                x = prox_f(w)
                reflected = x - w
                reflected += x
                move = prox_g(reflected) - x
                w += move if relaxation == 1 else relaxation * move
            columns[:, at : at + _CHUNK] = w
            still[at : at + _CHUNK] = np.abs(move).max(axis=0) <= 2 * EPSILON * np.abs(w).max(axis=0)
        if still.mean() > 0.1:  # points that have stopped, to round-off, need no more steps
            ends[moving[still]] = columns.compress(still, axis=1).T
            moving, columns = moving[~still], columns.compress(~still, axis=1)
    ends[moving] = columns.T
    return ends
