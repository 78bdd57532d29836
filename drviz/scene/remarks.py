"""Warnings about keys outside the terms' tables. Each lasts as long as the value that it speaks of."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Remark:
    """A warning about how one attribute of a scene was read, with the value that it had then."""

    text: str
    attribute: str  # of the scene, such as "constraint.b"
    value: Any

    @staticmethod
    def about(scene: object, text: str) -> "Remark":
        """The remark for a warning that starts with its key in the file, as in "method.step: …"."""
        attribute = text.partition(":")[0].removeprefix("method.")
        if attribute.startswith("parameters."):
            attribute = ".".join(attribute.split(".")[:2])
        elif not hasattr(scene, attribute.partition(".")[0]):
            attribute = "source"  # it is about the file as a whole
        return Remark(text, attribute, _value(scene, attribute))

    def holds(self, scene: object) -> bool:
        """Whether the attribute still has the value that the warning is about."""
        try:
            return np.array_equal(_value(scene, self.attribute), self.value)
        except (AttributeError, KeyError):  # the constraint or the parameter was removed
            return False


def _value(scene: Any, attribute: str) -> Any:
    table, _, name = attribute.partition(".")
    return scene.values[name] if table == "parameters" and name else attrgetter(attribute)(scene)
