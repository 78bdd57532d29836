"""Warnings about keys outside [f] and [g]. Each lasts as long as the value that it speaks of."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from operator import attrgetter

import numpy as np

from drviz.scene.model import Scene


@dataclass(frozen=True, eq=False)
class Remark:
    text: str
    attribute: str  # of the scene, such as "constraint.b"
    value: object

    def holds(self, scene: Scene) -> bool:
        try:
            return np.array_equal(attrgetter(self.attribute)(scene), self.value)  # type: ignore[arg-type]
        except AttributeError:  # the constraint was removed
            return False


@dataclass(frozen=True, eq=False)
class RemarkedScene(Scene):
    """Reports list the notices of f and g, so f's carries the remarks. Every edit weeds them here."""

    remarks: tuple[Remark, ...] = ()

    def __post_init__(self) -> None:
        getattr(super(), "__post_init__", lambda: None)()
        texts = [remark.text for remark in self.remarks]
        live = [remark.text for remark in self.remarks if remark.holds(self)]
        for side, carried in (("f", live), ("g", [])):
            spec = getattr(self, side)
            notice = "\n".join([line for line in spec.notice.splitlines() if line not in texts] + carried)
            if notice != spec.notice:
                object.__setattr__(self, side, replace(spec, notice=notice))


def with_remarks(scene: Scene, warnings: Sequence[str]) -> Scene:
    """Each warning starts with its key in the file, as in "method.step: …"."""
    if not warnings:
        return scene
    remarks = list(scene.remarks) if isinstance(scene, RemarkedScene) else []
    for text in warnings:
        attribute = text.partition(":")[0].removeprefix("method.")
        if not hasattr(scene, attribute.partition(".")[0]):
            attribute = "source"  # it is about the file as a whole
        remarks.append(Remark(text, attribute, attrgetter(attribute)(scene)))
    given = {field.name: getattr(scene, field.name) for field in fields(Scene)}
    return RemarkedScene(**given, remarks=tuple(remarks))


def own_notice(scene: Scene, side: int) -> str:
    """The warnings about one set or function alone."""
    carried = [remark.text for remark in scene.remarks] if isinstance(scene, RemarkedScene) else []
    return "\n".join(line for line in scene.specs[side].notice.splitlines() if line not in carried)
