"""Running a method from many starts at once. Points are rows, stored column-major, which is faster.

A term is a set or a function. A method's memory is what it carries from step to step besides the iterate w.
F is the plain Douglas–Rachford step, and `side` is a term's index.

A `State` holds w, the memory, the step's number and the start. A prox is `piecewise` if it is made of affine
pieces w ↦ Mw + q, and `closed_form` if it needs no solver. `checkpoint` is where long work may be stopped.
"""

from collections.abc import Callable

import numpy as np

from drviz.core.arrays import Array
from drviz.core.budget import OverBudgetError, allowance, checkpoint
from drviz.core.memo import remembered
from drviz.core.tolerance import EPSILON
from drviz.methods.built_in.douglas_rachford import F
from drviz.methods.problem import Problem
from drviz.methods.step import Algorithm, Memory, Prox, State, Step
from drviz.numerics.piecewise.atlas import Table
from drviz.terms.piecewise import as_piecewise
from drviz.terms.term import Term

_CHUNK = 4096  # columns that stay in the processor's cache
Map = Callable[[Array], Array]


@remembered
def _table(term: Term) -> Table | None:
    """A lookup table of the affine pieces of the term's prox; None if there is none or it would not pay."""
    if (
        term.closed_form
        or not term.piecewise
        or term.dimension > 3
        or as_piecewise(term).piece_count() > 3 * Table.MOST_PIECES
    ):
        return None
    try:
        with allowance(2.0):
            pieces = as_piecewise(term).pieces()
    except OverBudgetError:
        return None
    return Table(pieces, term.prox) if len(pieces) <= Table.MOST_PIECES else None


def _column_prox(term: Term, work: int) -> Map:
    """The prox of each column, by the method that suits `work` evaluations in all."""
    table = _table(term) if work >= 50_000 else None
    if table is not None:
        return table.apply
    if term.piecewise and as_piecewise(term).piece_count() == 1:
        piece = as_piecewise(term).atlas.locate(np.zeros(term.dimension))
        shift = piece.q[:, None]
        return lambda columns: piece.M @ columns + shift
    return lambda columns: term.prox(columns.T).T


def batch_prox(problem: Problem, work: int) -> Prox:
    """A prox for many points in column-major order, tuned for about `work` evaluations in all."""
    maps = [_column_prox(term, work) for term in problem.terms]
    return lambda side, points: maps[side](points.T).T


def as_columns(points: Array) -> Array:
    """The same rows of points, stored in column-major order."""
    return np.asfortranarray(points, dtype=float)


def select_rows(points: Array, which: Array) -> Array:
    """The rows that the mask selects, still column-major. A number that all rows share stays as it is."""
    return points.T.compress(which, axis=-1).T if np.ndim(points) else points


def select_runs(state: State, which: Array, algorithm: Algorithm) -> State:
    """The state of the runs that the mask selects. Starts are left out if the method does not use them."""
    start = select_rows(state.start, which) if algorithm.depends_on_start else state.start[:0]
    return State(
        select_rows(state.w, which), [select_rows(entry, which) for entry in state.memory], state.k, start
    )


def state_after(
    problem: Problem, state: Memory, algorithm: Algorithm, k: int | None = None, start: Array | None = None
) -> Memory:
    """Take one step. `state` and the result each list the iterates and then the method's memory."""
    step = Step(algorithm, problem.prox, state[0], state[1:], k, start)
    return [step.next, *step.memory]


def advance(problem: Problem, starts: Array, steps: int, algorithm: Algorithm = F) -> Array:
    """The iterate after so many steps from each row of starts."""
    return advance_state(problem, starts, steps, algorithm).w


def advance_state(problem: Problem, starts: Array, steps: int, algorithm: Algorithm) -> State:
    """The state after so many steps from each row of starts. A number in the memory becomes a column."""
    prox = batch_prox(problem, len(starts) * steps)
    entries = zip(algorithm.memory(starts), algorithm.holds_number, strict=True)
    ends = [np.array(starts, dtype=float)]
    ends += [entry + np.zeros((len(starts), 1) if number else starts.shape) for entry, number in entries]
    if algorithm.same_every_step:
        _advance_until_at_rest(prox, starts, ends, steps, algorithm, exactly=not problem.convex)
    else:
        _advance_all(prox, starts, ends, steps, algorithm)
    return State(ends[0], ends[1:], steps, starts)


def _advance_all(prox: Prox, starts: Array, ends: list[Array], steps: int, algorithm: Algorithm) -> None:
    """Fill `ends` with w and the memory, for a method whose points may move again after a rest."""
    for at in range(0, len(starts), _CHUNK):
        chunk = slice(at, at + _CHUNK)
        state = algorithm.first_state(as_columns(starts[chunk]))
        for _ in range(steps):
            checkpoint()
            state = Step(algorithm, prox, *state).after
        for end, part in zip(ends, (state.w, *state.memory), strict=True):
            end[chunk] = part


def _advance_until_at_rest(
    prox: Prox, starts: Array, ends: list[Array], steps: int, algorithm: Algorithm, exactly: bool
) -> None:
    """Advance w and the memory in `ends`. Points that have stopped, to round-off, take no more steps.

    With `exactly` they must not move at all, since beside a repelling point the least move grows.
    """
    moving, state = np.arange(len(starts)), [np.array(part, order="F") for part in ends]
    for done in range(0, steps, 5):
        if not len(moving):
            break
        still = np.empty(len(moving), dtype=bool)
        for at in range(0, len(moving), _CHUNK):
            checkpoint()
            chunk = slice(at, at + _CHUNK)
            now = before = [as_columns(part[chunk]) for part in state]
            start = as_columns(starts[moving[chunk]]) if algorithm.depends_on_start else None
            for k in range(done, min(done + 5, steps)):
                step = Step(algorithm, prox, now[0], now[1:], k, start)
                now, before = [step.next, *step.memory], now
            moved = np.max(
                [np.abs(new - old).max(axis=1) for new, old in zip(now, before, strict=True)], axis=0
            )
            still[chunk] = moved <= (0 if exactly else 2 * EPSILON * np.abs(now[0]).max(axis=1))
            for part, new in zip(state, now, strict=True):
                part[chunk] = new
        if still.mean() > 0.1:
            for end, part in zip(ends, state, strict=True):
                end[moving[still]] = select_rows(part, still)
            moving, state = moving[~still], [select_rows(part, ~still) for part in state]
    for end, part in zip(ends, state, strict=True):
        end[moving] = part
