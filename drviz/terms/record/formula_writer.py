"""Writing a function out, in drviz's own markup for use between dollar signs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from drviz.text import number, point


@dataclass(frozen=True, eq=False)
class FormulaWriter:
    """Writes the parts of one function's formula: its variable, its matrices and its numbers."""

    values: Mapping[str, Any]  # the function's keys, with defaults for those left out
    x: str = "x"
    mark: str = ""  # a subscript, which tells its matrices from others of the same name

    def data(self, key: str) -> str:
        """The name of a matrix or vector, with the function's subscript if it has one."""
        return f"{key}_{{{self.mark}}}" if self.mark else key

    def amount(self, key: str) -> str:
        """A key's number as text if it is short, and otherwise the key's name."""
        value = self.values[key]
        return number(value, 6) if _is_short(value) and "e" not in f"{value:.6g}" else key

    def weighted(self, formula: str) -> str:
        """The formula multiplied by the function's weight, unless that is 1."""
        weight = self.amount("weight")
        return formula if weight == "1" else f"{weight}{'' if formula[0] == '‖' else '·'}{formula}"

    def centred(self) -> str:
        """The text of x − center, or of x alone if the centre is the origin."""
        center = self.values["center"]
        if not center.any():
            return self.x
        short = len(center) <= 3 and all(map(_is_short, center))
        return f"{self.x} − {point(center, digits=6) if short else 'center'}"

    def affine(self, sign: str) -> str:
        """The text of Ax + b or Ax − b, with the given sign."""
        return f"{self.data('A')}{self.x} {sign} {self.data('b')}"


def _is_short(value: float) -> bool:
    """Whether six significant digits give the number exactly."""
    return float(f"{value:.6g}") == value
