"""A computed constant, with how far it can be trusted and where it is attained."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from drviz.arrays import Array
from drviz.markup import number

Status = Literal["exact", "lower-bound", "upper-bound", "estimate"]

BUDGET = 5.0  # seconds of work for each constant, after which it is reported as a lower bound

SYMBOLS = {
    "S_primal": "S",
    "S_dual": "S_{dual}",
    "H_cones": "H_{cones}",
    "H_tight": "H_{tight}",
    "H_strong": "H_{strong}",
    "H_pieces": "H_{pieces}",
}


@dataclass(frozen=True, eq=False)
class Witness:
    """The ratio is attained at `point`, and on the segment from `base` to it. On a curved set, nearly so."""

    base: Array
    point: Array


@dataclass(frozen=True, eq=False)
class Constant:
    value: float
    status: Status = "exact"
    witness: Witness | None = None

    @property
    def guarantees(self) -> bool:
        return self.status in ("exact", "upper-bound") and bool(np.isfinite(self.value))

    def relation(self) -> str:
        """Such as "≥ 1.25", for use between dollar signs."""
        sign = {"exact": "=", "lower-bound": "≥", "upper-bound": "≤", "estimate": "≈"}[self.status]
        return f"{sign} {number(self.value)}"

    def doubted(self) -> "Constant":
        return replace(self, status="estimate")


def rate(H: float, relaxation: float = 1.0) -> float:
    """The factor √(1 − λ(2 − λ)/H²) by which an error bound H shrinks the distance (Theorem 1)."""
    return float(np.sqrt(max(1 - relaxation * (2 - relaxation) / H**2, 0.0))) if H else 0.0


def witness_along(
    base: Array,
    direction: Array,
    size: float,
    value: float,
    ratio: Callable[[Array], Array],
    curved: bool = False,
) -> Witness:
    """Go out from the base for as long as the true ratio is the local one."""
    points = base + np.outer((size or 1.0) * 0.5 ** np.arange(24), direction)
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = np.nan_to_num(np.abs(ratio(points) / value - 1), nan=np.inf)
    attained = (errors <= 1e-8) & (np.append(errors[1:], 0) <= 1e-7)
    if curved or not attained.any():  # on a curved set it is only approached
        attained = errors <= 1e-2
    return Witness(base, points[attained.argmax() if attained.any() else 2])
