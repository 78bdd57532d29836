"""A computed constant, with how far it can be trusted and where it is attained.

F is the Douglas–Rachford step, and W̄ the set of its fixed points. S is the modulus of subtransversality, and
each H bounds dist(w, W̄) / ‖(I − F)w‖. λ is the relaxation.

"Theorem 1" is in the paper of Peña, Vera and Zuluaga.
"""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Literal

import numpy as np

from drviz.core.arrays import Array
from drviz.core.tolerance import LOOSE, NEARLY_ONE, ROOT_OF_ROUND_OFF, TOLERANCE
from drviz.text import number

Status = Literal["exact", "lower-bound", "upper-bound", "estimate"]

BUDGET = 5.0  # seconds of work for each constant, after which it is reported as a lower bound
SAMPLING = 2.0  # further seconds for the seeded runs that then give the bound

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
    """Where a constant's ratio is attained: at `point`, and on the segment from `base` to it.

    On a curved set it is only nearly attained.
    """

    base: Array
    point: Array


@dataclass(frozen=True, eq=False)
class Constant:
    """The value of a modulus or an error-bound constant, with whether it is exact, a bound or an estimate."""

    value: float
    status: Status = "exact"
    witness: Witness | None = None
    upper: float | None = None  # beside a lower bound: the true value is proved to be no larger

    @property
    def ceiling(self) -> float:
        """The least number that the true value is known not to exceed."""
        if self.status in ("exact", "upper-bound"):
            return self.value
        return np.inf if self.upper is None else self.upper

    @property
    def guarantees(self) -> bool:
        """Whether a finite upper bound is proved."""
        return bool(np.isfinite(self.ceiling))

    @property
    def worth_showing(self) -> bool:
        """Whether the constant is worth showing. A mere "at least 0" is not."""
        return bool(self.value) or self.guarantees

    def stated(self, name: str, digits: int = 4) -> str:
        """A formula such as "S = 1.25" or "1.2 ≤ S ≤ 7", without dollar signs. Bounds round outwards."""
        symbol = SYMBOLS[name]
        if self.status in ("exact", "estimate"):
            return f"{symbol} {'=' if self.status == 'exact' else '≈'} {number(self.value, digits)}"
        low, high = rounded(self.value, digits, ROUND_FLOOR), rounded(self.ceiling, digits, ROUND_CEILING)
        if not self.guarantees:
            return f"{symbol} ≥ {low}"
        return f"{low} ≤ " * bool(self.status == "lower-bound" and self.value) + f"{symbol} ≤ {high}"

    def below(self, upper: float) -> "Constant":
        """This constant with a proved upper bound added, if it is a lower bound. If they meet it is exact."""
        if self.status == "lower-bound" and self.value <= upper * (1 + LOOSE) and upper < self.ceiling:
            return (
                replace(self, upper=upper)
                if upper > self.value
                else replace(self, status="exact", upper=None)
            )
        return self

    def doubted(self) -> "Constant":
        """This constant, marked as only an estimate."""
        return replace(self, status="estimate", upper=None)


def rounded(value: float, digits: int, towards: str) -> str:
    """The value as text, rounded in the direction `towards`, a rounding mode of `decimal`."""
    return number(float(Context(digits, towards).plus(Decimal(f"{value:.11g}"))), digits)


def rate(H: float, relaxation: float = 1.0) -> float:
    """The factor √(1 − λ(2 − λ)/H²) by which an error bound H shrinks the distance (Theorem 1)."""
    return float(np.sqrt(max(1 - relaxation * (2 - relaxation) / H / H, 0.0))) if H else 0.0


def factor_text(factor: float, digits: int = 3) -> str:
    """A measured factor, with enough digits to tell it from 1."""
    if abs(1 - factor) < TOLERANCE:  # the difference is round-off
        return "≈ 1"
    if 0 < 1 - factor < NEARLY_ONE:
        return f"1 − {number(1 - factor, 2)}"
    return number(factor, max(digits, 2 - int(np.log10(1 - factor))) if factor < 1 else digits)


def rate_text(H: float, relaxation: float, digits: int = 3) -> str:
    """The rate that a finite H guarantees for λ < 2, as text.

    A rate near 1 is written "1 − …", since beyond H = 10⁸ it is 1 in floating point.
    """
    factor = rate(H, relaxation)
    if factor < 1 - NEARLY_ONE:
        return factor_text(factor if factor > ROOT_OF_ROUND_OFF else 0.0, digits)
    return f"1 − {rounded(relaxation * (2 - relaxation) / H / H / (1 + factor), 2, ROUND_FLOOR)}"
