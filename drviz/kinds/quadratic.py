"""The record of the kind "quadratic", which includes linear functions: its keys, drag handles and tools."""

from collections.abc import Iterator

import numpy as np

from drviz.arrays import Array, length, unit
from drviz.errors import SceneError
from drviz.kinds.record.checks import or_origin
from drviz.kinds.record.formulas import FormulaWriter
from drviz.kinds.record.grips import Grip, Grips
from drviz.kinds.record.keys import Key
from drviz.kinds.record.kind import Form, Kind
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tidying import tidy, turn_between
from drviz.kinds.record.tool import Tool, reach
from drviz.terms.functions.quadratic import Quadratic
from drviz.terms.term import Term
from drviz.tolerance import LOOSE, ROUND_OFF


def quadratic(n: int, Q: Array | None = None, c: Array | None = None) -> Term:
    Q = np.zeros((n, n)) if Q is None else (Q + Q.T) / 2  # the same function, whether or not Q is symmetric
    values = np.linalg.eigvalsh(Q)
    if values[0] < -ROUND_OFF * values[-1]:
        cause = f"expected a positive semidefinite matrix, found the eigenvalue {values[0]:.4g}"
        raise SceneError(f"the function is not convex: {cause}", "Q")
    return Quadratic(Q, or_origin(c, n))


def _grips(make: Grips) -> Iterator[Grip]:
    """The drag handles: the centre, the semi-axes of one contour, and the slope if Q is singular."""
    Q, c = (make.values["Q"] + make.values["Q"].T) / 2, make.values["c"]
    curvatures, axes = np.linalg.eigh(Q)
    curved = curvatures > LOOSE * curvatures[-1]
    center = -np.linalg.pinv(Q, LOOSE) @ c
    if not curved.all():
        yield make.vector("downhill slope", "c", None, np.zeros(make.n), sized=True, sign=-1)
    if curved.any():
        yield make.whole(center)
    for index in np.flatnonzero(curved).tolist():  # the semi-axes of one contour
        axis = axes[:, index] * np.sign(axes[np.abs(axes[:, index]).argmax(), index])
        level = make.stretch(np.array([2 / np.sqrt(curvatures[curved][0])])) * 2

        def edit(point: Array, index: int = index, axis: Array = axis, level: float = level) -> TermSpec:
            turned, bent = turn_between(axis, point - center) @ axes, curvatures.copy()
            bent[index] = (level / max(length(point - center), make.radius / 1000)) ** 2
            new = tidy((turned * bent) @ turned.T)
            new = (new + new.T) / 2
            return make.spec.changed(Q=new, c=tidy(c + (Q - new) @ center))

        yield Grip(
            "axis", "direction", center + level / np.sqrt(curvatures[index]) * axis, edit, anchor=center
        )


def _formula(write: FormulaWriter) -> str:
    parts = {"Q": f"½{write.x}ᵀ{write.data('Q')}{write.x}", "c": f"{write.data('c')}ᵀ{write.x}"}
    return " + ".join(part for key, part in parts.items() if write.values[key].any()) or "0"


def _from_clicks(points: Array) -> TermSpec:
    """The quadratic from two clicks: its minimiser, and the far end of a contour twice as long as wide."""
    way = unit(points[-1] - points[0])
    Q = tidy((4 * np.eye(len(way)) - 3 * np.outer(way, way)) * (2 / (reach(points) or 4.0)) ** 2)
    return TermSpec("quadratic", {"Q": Q, "c": tidy(-Q @ points[0])})


QUADRATIC = Kind(
    "quadratic",
    "Quadratic",
    {"Q": Key("curvature", "square"), "c": Key("slope", "vector", of="Q")},
    quadratic,
    example=lambda n, size: {"Q": np.diag(np.append(np.ones(n - 1), 2.0) / 2), "c": np.full(n, -size)},
    forms=(Form((), ("Q", "c")),),
    synonyms={"with Q and c": "parabola, paraboloid, ridge, tikhonov, qp, squared norm, linear, zero"},
    is_set=False,
    formula=_formula,
    grips=_grips,
    tools=(
        Tool("quadratic", "Quadratic", ("the minimiser", "the end of a contour's long axis"), _from_clicks),
        Tool(
            "linear",
            "Linear",
            ("any point", "a point downhill from it"),
            lambda points: TermSpec("quadratic", {"c": tidy(points[0] - points[-1])}),
            aimed=True,
        ),
    ),
)
