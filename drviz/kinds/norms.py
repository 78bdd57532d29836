"""The records of the ℓ₁ norm and of the Huber function that smooths it: keys, drag handles and tools."""

import numpy as np

from drviz.arrays import Array
from drviz.kinds.quadratic import quadratic
from drviz.kinds.record import keys
from drviz.kinds.record.checks import not_negative, or_origin
from drviz.kinds.record.grips import Grip, Grips
from drviz.kinds.record.kind import Form, Kind
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tool import Tool
from drviz.terms.functions.huber import Huber
from drviz.terms.term import Term


def l1(n: int, weight: float = 1.0, center: Array | None = None) -> Term:
    not_negative("weight", weight)
    return Huber(or_origin(center, n), weight, 0.0) if weight else quadratic(n)


def huber(n: int, delta: float, weight: float = 1.0, center: Array | None = None) -> Term:
    not_negative("weight", weight)
    not_negative("delta", delta)
    return Huber(or_origin(center, n), weight * delta, delta) if weight * delta else quadratic(n)


def _grips(make: Grips) -> list[Grip]:
    center, eye = make.values["center"], np.eye(make.n)
    amounts = [
        make.amount(key, center, way)
        for key, way in (("weight", -eye[-1]), ("delta", -eye[0]))
        if key in make.values
    ]
    return [make.place("center"), *amounts]


def _from_clicks(points: Array) -> TermSpec:
    return TermSpec(
        "huber", {"center": points[0], "delta": float(np.abs(points[-1] - points[0]).max()) or 1.0}
    )


L1 = Kind(
    "l1",
    "ℓ₁ norm",
    {"weight": keys.WEIGHT, "center": keys.POINT},
    l1,
    example=lambda n, size: {"weight": 1.0},
    forms=(Form((), ("weight", "center")),),
    synonyms={"": "lasso, abs, absolute value, norm1, one norm, 1 norm, l1 norm, soft threshold"},
    is_set=False,
    formula=lambda write: write.weighted(f"‖{write.centred()}‖_1"),
    grips=_grips,
    tools=(Tool("l1", "ℓ₁ norm", ("the centre",), lambda points: TermSpec("l1", {"center": points[0]})),),
)

HUBER = Kind(
    "huber",
    "Huber",
    {"delta": keys.LENGTH, "weight": keys.WEIGHT, "center": keys.POINT},
    huber,
    example=lambda n, size: {"delta": size},
    forms=(Form(("delta",), ("weight", "center")),),
    is_set=False,
    formula=lambda write: write.weighted(f"Huber_{{{write.amount('delta')}}}({write.centred()})"),
    grips=_grips,
    tools=(Tool("huber", "Huber", ("the centre", "where the quadratic part ends"), _from_clicks),),
)
