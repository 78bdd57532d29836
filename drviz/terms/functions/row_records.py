"""The scene-file kinds for functions of a matrix's rows: least squares, the hinge loss, and max-affine.

A `Kind` says how a function is read from a scene file, built and edited, and a `Key` describes one of its
keys there. A grip is a point by which the mouse drags a set or function.

In a `Kind`, `example` gives sample keys, `forms` lists the required and optional keys, and `formula` writes
the function out. `synonyms` maps advice on the keys to other names that a user may type for the kind.
"""

from collections.abc import Iterator

import numpy as np

from drviz.core.arrays import Array, length
from drviz.core.errors import SceneError
from drviz.terms.functions.piecewise_linear import Hinge, MaxAffine
from drviz.terms.functions.quadratic import LeastSquares, quadratic
from drviz.terms.record import keys
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.kind import Form, Kind, Tool, not_negative, not_too_far
from drviz.terms.record.spec import TermSpec
from drviz.terms.term import Term


def least_squares(n: int, A: Array, b: Array) -> Term:
    """The function ½‖Ax − b‖²."""
    return LeastSquares(A, b)


def hinge(n: int, A: Array, b: Array, weight: float = 1.0) -> Term:
    """The function weight·Σ max(0, Ax + b)ᵢ; the zero function if it has no weight or no rows."""
    not_negative("weight", weight)
    not_too_far("b", A, b)
    return Hinge(weight * A, weight * b) if weight and len(b) else quadratic(n)


def max_affine(n: int, A: Array, b: Array, weight: float = 1.0) -> Term:
    """The function weight·max (Ax + b)ᵢ; the zero function if the weight is 0."""
    not_negative("weight", weight)
    if not len(b):
        raise SceneError("expected at least one row: the maximum of none is not a function", "A")
    return MaxAffine(weight * A, weight * b) if weight else quadratic(n)


def _least_squares_grips(make: Grips) -> Iterator[Grip]:
    """The usual drag handles and, for several rows, one at a minimiser that shifts the whole function."""
    yield from make.usual()
    if len(make.values["A"]) > 1:
        yield make.whole(np.linalg.lstsq(make.values["A"], make.values["b"], rcond=None)[0])


def _max_affine_grips(make: Grips) -> list[Grip]:
    """Drag handles for the slopes, drawn from the point where the rows come closest to equal."""
    A, b = make.values["A"], make.values["b"]
    tie = np.linalg.lstsq(A - A.mean(axis=0), b.mean() - b, rcond=None)[0]
    return [make.whole(tie), *(make.vector("slope", "A", index, tie, sized=True) for index in make.rows("A"))]


def _tool(name: str, title: str, hint: str, offsets: Key) -> Tool:
    """A drawing tool in which each click adds a row of A and its entry of b."""

    def drawn(points: Array) -> TermSpec:
        rows = [np.append(*offsets.row_at(point)) for point in points if length(point)]
        table = np.reshape(rows, (-1, points.shape[1] + 1))
        return TermSpec(name, {"A": table[:, :-1], "b": table[:, -1]})

    return Tool(name, title, (hint,), drawn, least=1)  # it can be finished after one click or more


def _surrounding_rows(n: int) -> Array:
    """n + 1 directions that surround the origin, as rows."""
    return np.vstack([np.eye(n), -np.ones(n)])


_FACING = "a point of the next {}, which will face the origin"
# The key b, a number for each row of A. A row's plane is row·x = sign·b, and is seen only if `walls`.
_TARGETS = Key("offset", "column", of="A")
_KINKS = Key("offset", "column", of="A", sign=-1)
_HEIGHTS = Key("offset", "column", of="A", sign=-1, walls=False)
_WEIGHTED = (Form(("A", "b"), ("weight",)),)

LEAST_SQUARES = Kind(
    "least-squares",
    "Least squares",
    {"A": keys.directions("row", "rows of A, with b", sized=True), "b": _TARGETS},
    least_squares,
    example=lambda n, size: {"A": np.tril(np.ones((n, n))), "b": np.full(n, size)},
    synonyms={"with A and b": "ls, lsq, lstsq, ols, mse, regression, sum squares, squared error"},
    is_set=False,
    formula=lambda write: f"½‖{write.affine('−')}‖^2",
    grips=_least_squares_grips,
    tools=(_tool("least-squares", "Least squares", _FACING.format("equation"), _TARGETS),),
)

HINGE = Kind(
    "hinge",
    "Hinge",
    {"A": keys.directions("row", "rows of A, with b", sized=True), "b": _KINKS, "weight": keys.WEIGHT},
    hinge,
    example=lambda n, size: {"A": _surrounding_rows(n), "b": np.full(n + 1, -size / 2)},
    forms=_WEIGHTED,
    synonyms={"with A and b": "svm, relu, positive part"},
    is_set=False,
    formula=lambda write: write.weighted(f"Σ_i max(0, {write.affine('+')})_i"),
    tools=(_tool("hinge", "Hinge", _FACING.format("kink"), _KINKS),),
)

MAX_AFFINE = Kind(
    "max-affine",
    "Max-affine",
    {"A": keys.directions("row", "rows of A, with b", sized=True), "b": _HEIGHTS, "weight": keys.WEIGHT},
    max_affine,
    example=lambda n, size: {"A": _surrounding_rows(n), "b": np.zeros(n + 1)},
    forms=_WEIGHTED,
    synonyms={"with A and b": "max, maximum, piecewise linear, pwl"},
    is_set=False,
    formula=lambda write: write.weighted(f"max_i ({write.affine('+')})_i"),
    grips=_max_affine_grips,
    tools=(_tool("max-affine", "Max-affine", "the next slope, as a vector from the origin", _HEIGHTS),),
)
