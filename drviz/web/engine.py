"""What the player needs to run a scene from any start. `player/engine/run.js` has the shapes."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from drviz.analysis.fixed_set.solutions import AnyFixedSet, FixedSet
from drviz.analysis.runs.comparison import rivals
from drviz.budget import OverBudgetError, allowance
from drviz.doubt import doubts
from drviz.figure.stage import Stage
from drviz.numerics.hull import TooCostlyError
from drviz.solve.problem import Problem
from drviz.terms.derived.image import Image
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.term import Formula, NotOfferedError, Term
from drviz.web.encoding import Data
from drviz.web.own_run import run_data
from drviz.web.program import program_of

__all__ = ["FixedStartError", "engine_of", "program_of", "run_data"]

_MOST_BYTES = 400_000
_SECONDS = 5.0  # for listing the pieces of one prox
_LARGEST = float(np.finfo(float).max)  # stands for a missing bound, since JSON has no infinity


class FixedStartError(Exception):
    """A page cannot work out the run from another start. The message is a sentence for its reader."""


def engine_of(stage: Stage) -> Data:
    run = stage.run
    assert run is not None
    problem, measured = run.problem, run.measured
    with explaining("this scene's " + ("sets" if problem.of_sets else "functions")):
        terms = portable([formula_of(term) for term in problem.terms])
    with explaining("the distance to this scene's fixed points"):
        known = measured.distance is not None and not measured.solved.doubts
        fixed = portable(_fixed(measured.solved)) if known else None
    engine = {
        "dimension": problem.dimension,
        "terms": terms,
        "program": program_of(run.algorithm),
        "size": problem.size,
        "blur": _blur(run.solved),
        "measuredBlur": _blur(measured.solved),
        "ofThePaper": run.of_the_paper,
        "fixed": fixed,
        "recoveries": _recoveries(problem),
        "others": [
            {"name": title, "program": program_of(algorithm), "swapped": swapped}
            for title, algorithm, swapped in rivals(stage.scene)
        ],
    }
    with explaining("this scene"):
        data: Data = portable(engine)
    return data


def formula_of(term: Term) -> Formula:
    """Raises NotOfferedError if there is none, or if finding it needs a close call."""
    with allowance(_SECONDS), doubts() as raised:
        formula = term.formula()
    if raised - term.doubts:
        raise NotOfferedError
    return formula


def portable(data: Any) -> Any:
    """With lists for arrays. Raises OverBudgetError if it is too much for a page."""
    if 4 * _count(data) > _MOST_BYTES:
        raise OverBudgetError
    text = json.dumps(data, separators=(",", ":"), default=_listed, allow_nan=False)
    if len(text) > _MOST_BYTES:
        raise OverBudgetError
    return json.loads(text)


def _count(data: Any) -> int:
    if isinstance(data, dict | list):
        return sum(map(_count, data.values() if isinstance(data, dict) else data))
    return int(np.size(data))


def _listed(values: Any) -> Any:
    return (np.clip(values, -_LARGEST, _LARGEST) if values.dtype.kind == "f" else values).tolist()


@contextmanager
def explaining(subject: str) -> Iterator[None]:
    try:
        yield
    except (OverBudgetError, TooCostlyError):
        raise FixedStartError(
            f"The start is fixed: a page cannot hold all that it needs for {subject}."
        ) from None
    except (NotOfferedError, ArithmeticError):
        raise FixedStartError(f"The start is fixed: a page has no exact formula for {subject}.") from None


def _fixed(fixed: AnyFixedSet) -> Data:
    assert isinstance(fixed, FixedSet)
    primal, dual = (
        formula_of(part if part.rank else Polyhedron.affine(point))
        for part, point in ((fixed.primal, fixed.x), (fixed.dual, fixed.u))
    )
    return {"primal": primal, "dual": dual, "x": fixed.x, "u": fixed.u}


def _blur(fixed: AnyFixedSet) -> float:
    return fixed.blur if isinstance(fixed, FixedSet) else 0.0


def _recoveries(problem: Problem) -> list[Data | None]:
    images = [term for term in problem.terms if isinstance(term, Image)]
    return [None if (M := term.recovery()) is None else {"M": M, "shift": term.shift} for term in images]
