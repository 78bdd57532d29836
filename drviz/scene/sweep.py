"""A sweep, which runs a scene for many values of its parameters: what it varies and what it measures."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from drviz.core import limits
from drviz.core.errors import SceneError


@dataclass(frozen=True)
class Measure:
    """A quantity that a sweep can measure at each of its points."""

    title: str  # with mathematics between dollar signs
    unit: str  # measures of one unit share an axis


# S is the modulus of subtransversality, each H a constant of the error bound, and W̄ the set of fixed points.
# docs/sweeps.md defines every measure.
MEASURES = {
    "rate": Measure("eventual rate", "rate"),
    "guaranteed": Measure("guaranteed rate", "rate"),
    "guaranteed_cones": Measure("bound from $H_{cones}$", "rate"),
    "guaranteed_strong": Measure("bound from $H_{strong}$", "rate"),
    "S_primal": Measure("$S$", "constant"),
    "S_dual": Measure("$S_{dual}$", "constant"),
    "H_tight": Measure("$H_{tight}$", "constant"),
    "H_cones": Measure("$H_{cones}$", "constant"),
    "H_strong": Measure("$H_{strong}$", "constant"),
    "H_pieces": Measure("$H_{pieces}$", "constant"),
    "termination": Measure("steps to termination", "steps"),
    "identification": Measure("steps to identification", "steps"),
    "dimension": Measure("dimension of $W̄$", "dimension"),
    "gap": Measure("length of the gap", "length"),
    "inverse_rho": Measure("$1/ρ$", "constant"),
    "order": Measure("order", "power"),
}
DEFAULT_MEASURES = ("rate", "guaranteed")


@dataclass(frozen=True)
class Range:
    """Evenly spaced values of a parameter or a setting; with `log`, evenly spaced in their logarithms."""

    name: str
    first: float
    last: float
    count: int
    log: bool = False

    def __post_init__(self) -> None:
        if self.log and min(self.first, self.last) <= 0:
            raise SceneError(f"a log scale needs ends above 0, found {min(self.first, self.last):g}")
        if self.first == self.last and self.count > 1:
            raise SceneError(f"expected two different ends, found {self.first:g} twice")

    @property
    def values(self) -> list[float]:
        """The range's values. Exact arithmetic makes one from −0.3 to 0.6 pass through 0 itself."""
        if self.count == 1:
            return [self.first]
        if self.log:
            inner = np.geomspace(self.first, self.last, self.count)[1:-1]
            return [self.first, *(float(f"{value:.14g}") for value in inner), self.last]
        first, last = Fraction(repr(self.first)), Fraction(repr(self.last))
        return [float(first + (last - first) * at / (self.count - 1)) for at in range(self.count)]

    def __str__(self) -> str:
        first, last = (repr(end).removesuffix(".0") for end in (self.first, self.last))
        return f"{self.name}={first}:{last}:{self.count}" + ":log" * self.log


@dataclass(frozen=True)
class Sweep:
    """A scene's [sweep] table: the ranges to vary, and the quantities to plot."""

    vary: tuple[Range, ...]  # one gives curves, and two a heat map
    show: tuple[str, ...] = DEFAULT_MEASURES  # of MEASURES; a heat map shows the first
    against: str = ""  # a measure that takes the parameter's place on a curve's horizontal axis

    def __post_init__(self) -> None:
        if len({each.name for each in self.vary}) < len(self.vary):
            raise SceneError("a name is varied twice", "vary")
        check_size(math.prod(each.count for each in self.vary))

    @property
    def grid(self) -> dict[str, list[float]]:
        """The values of each name that is varied."""
        return {each.name: each.values for each in self.vary}

    def renamed(self, old: str, new: str) -> "Sweep":
        """The sweep after a parameter is renamed."""
        vary = [each for each in self.vary if each.name != new or old == new]
        return replace(
            self,
            vary=tuple(replace(each, name=new) if each.name == old else each for each in vary) or self.vary,
        )

    def without(self, name: str) -> "Sweep | None":
        """The sweep without the range of this name; None if no range is left."""
        vary = tuple(each for each in self.vary if each.name != name)
        return replace(self, vary=vary) if vary else None


def check_size(points: int) -> None:
    """Raise a SceneError if a sweep of this many points is over the limit."""
    if points > limits.SWEEP_POINTS:
        raise SceneError(f"{points:,} points are over a sweep's limit of {limits.SWEEP_POINTS:,}", "vary")
