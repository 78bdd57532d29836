"""Adding, removing and reordering a scene's sets."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from drviz.core import limits
from drviz.scene.generating import blank
from drviz.scene.model import Scene, usual_method
from drviz.terms.registry import KINDS


def can_add(scene: Scene) -> bool:
    """Whether another set may be added: only to a primal scene of sets, with room and no constraint."""
    sets = all(KINDS[spec.kind].is_set for spec in scene.specs)
    return sets and len(scene.specs) < limits.SETS and scene.constraint is None and not scene.dual


def with_another(scene: Scene) -> Scene:
    """The scene with one more set, which is the whole space until it is drawn.

    A method that is only for two sets is replaced by the usual one for that many.
    """
    count = len(scene.specs) + 1
    keeps = scene.algorithm.method.for_many and (count > 3 or scene.method != usual_method(2))
    return replace(
        scene,
        specs=(*scene.specs, blank(scene.dimension).f),
        method=scene.method if keeps else usual_method(count),
    )


def without(scene: Scene, side: int) -> Scene:
    """The scene without the set at index `side`."""
    fewer = scene.with_order([each for each in range(len(scene.specs)) if each != side])
    return replace(fewer, method=usual_method(len(fewer.specs))) if scene.method == usual_method(3) else fewer


def exchanged(scene: Scene, side: int) -> Scene:
    """The scene with the set at index `side` and the next one exchanged."""
    order = list(range(len(scene.specs)))
    order[side : side + 2] = side + 1, side
    return scene.with_order(order)


def changes(scene: Scene, side: int) -> Iterator[tuple[str, str, Callable[[Scene], Scene]]]:
    """The entries of one set's menu: a title, a name for the undo history, and the edit."""
    count = len(scene.specs)
    if count > 2 and side:
        yield "Apply earlier", "Reorder the sets", partial(exchanged, side=side - 1)
    if count > 2 and side < count - 1:
        yield "Apply later", "Reorder the sets", partial(exchanged, side=side)
    if count > 2:
        yield "Remove this set", "Remove a set", partial(without, side=side)
