"""Writing a function out, in drviz's own markup for use between dollar signs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from drviz.markup import number, point


@dataclass(frozen=True, eq=False)
class Letters:
    """How one term's formula names its variable and its data."""

    values: Mapping[str, Any]  # with the defaults
    x: str = "x"
    mark: str = ""  # a subscript, which tells its matrices from others of the same name

    def data(self, key: str) -> str:
        return f"{key}_{{{self.mark}}}" if self.mark else key

    def amount(self, key: str) -> str:
        """The number itself if it is short, and otherwise the name under which the side table has it."""
        value = self.values[key]
        return number(value, 6) if _is_short(value) and "e" not in f"{value:.6g}" else key

    def weighted(self, formula: str) -> str:
        weight = self.amount("weight")
        return formula if weight == "1" else f"{weight}{'' if formula[0] == '‖' else '·'}{formula}"

    def centred(self) -> str:
        center = self.values["center"]
        if not center.any():
            return self.x
        short = len(center) <= 3 and all(map(_is_short, center))
        return f"{self.x} − {point(center, digits=6) if short else 'center'}"

    def affine(self, sign: str) -> str:
        return f"{self.data('A')}{self.x} {sign} {self.data('b')}"


def _is_short(value: float) -> bool:
    return float(f"{value:.6g}") == value
