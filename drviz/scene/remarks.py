"""Warnings about keys outside the terms' tables. Each lasts as long as the value that it speaks of."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Remark:
    text: str
    attribute: str  # of the scene, such as "constraint.b"
    value: Any

    @staticmethod
    def about(scene: object, text: str) -> "Remark":
        """The text starts with its key in the file, as in "method.step: …"."""
        attribute = text.partition(":")[0].removeprefix("method.")
        if not hasattr(scene, attribute.partition(".")[0]):
            attribute = "source"  # it is about the file as a whole
        return Remark(text, attribute, attrgetter(attribute)(scene))

    def holds(self, scene: object) -> bool:
        try:
            return np.array_equal(attrgetter(self.attribute)(scene), self.value)
        except AttributeError:  # the constraint was removed
            return False
