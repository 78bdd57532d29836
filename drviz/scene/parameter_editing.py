"""Adding, renaming and removing parameters, and finding ties: the numbers and lines that use a parameter.

A `Written` is a float that keeps the text it was typed as, and a parameter's `texts` are those of its value
and its slider's ends. A term is a set or function, and a TermSpec is its description.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation import allowed_names, numbers, parameter_names
from drviz.notation.typed_expressions import Expression, Written
from drviz.scene.model import Parameter, Scene, TermSpec, View
from drviz.scene.parameters import reevaluated, with_entries
from drviz.scene.reading.setting_tables import number_with_parameters
from drviz.scene.reading.term_tables import read_spec
from drviz.terms.registry import KINDS

_PARTS = ("value", "min", "max")


class Tie(NamedTuple):
    """A number or a typed line that uses parameters."""

    side: int | None  # the index of the term; None outside the terms
    key: str  # "parameters.b.max" for the right end of the slider of b
    place: tuple[int, ...]  # the entry's index in the key's array; empty for a single number or a line
    text: str
    names: tuple[str, ...]


def ties(scene: Scene) -> list[Tie]:
    """Every number and typed line of the scene that uses a parameter."""
    if not scene.parameters:
        return []
    texts: list[tuple[int | None, str, tuple[int, ...], str]] = [(None, *e[:3]) for e in scene.expressions]
    for each in scene.parameters:
        texts += [
            (None, _key(each, key), (), text) for key, text in zip(_PARTS, each.texts, strict=True) if text
        ]
    for side, spec in enumerate(scene.specs):
        for part in spec.parts or [spec]:
            texts += [(side, *each[:3]) for each in part.expressions]
            texts += [(side, "inequalities", (), line) for line in part.values.get("inequalities", ())]
    known = tuple(scene.values)
    return [Tie(*entry, tuple(used)) for entry in texts if (used := parameter_names.used(entry[3], known))]


def _key(parameter: Parameter, part: str) -> str:
    return f"parameters.{parameter.name}.{part}"


def names_of(found: Iterable[Tie]) -> list[str]:
    """The parameters that these ties use, without repeats."""
    return list(dict.fromkeys(name for tie in found for name in tie.names))


def parameters_with_fewer_uses(before: Scene, after: Scene) -> list[str]:
    """The parameters that are still there after an edit, but that fewer numbers use."""
    # A parameter's own formula is in plain sight, in its row.
    old, new = (
        Counter(name for tie in ties(scene) if not tie.key.startswith("parameters.") for name in tie.names)
        for scene in (before, after)
    )
    return [name for name in old - new if name in after.values]


def with_view_kept(scene: Scene, view: View) -> Scene:
    """The scene with another view, except that fields of the view that use a parameter keep their values."""
    tied = {tie.key.removeprefix("view.") for tie in ties(scene) if tie.key.startswith("view.")}
    return replace(scene, view=replace(view, **{key: getattr(scene.view, key) for key in tied}))


def with_parameters_added(scene: Scene, new: Sequence[Parameter]) -> Scene:
    """The scene with further parameters. A name that is taken or not allowed is refused."""
    for each in new:
        if cause := allowed_names.why_not_allowed(each.name, scene.values):
            raise SceneError(cause)
        if len(scene.parameters) == limits.PARAMETERS:
            raise SceneError(f"a scene can have at most {limits.PARAMETERS} parameters")
        scene = replace(scene, parameters=(*scene.parameters, each))
    return reevaluated(scene, [each.name for each in new])


def suggested_parameter(name: str, texts: Iterable[str]) -> Parameter:
    """A new parameter, with a value and a slider that suit how these texts use its name."""
    text = " ".join(text for text in texts if parameter_names.used(text, [name]))
    if re.search(r"°|deg|/ ?180|radians|circ", text):
        return Parameter(name, 30.0, 0.0, 180.0)
    if re.search("sin|cos|tan", text):
        return Parameter(name, 0.5, 0.0, 3.14)
    return Parameter(name, 1.0, -5.0, 5.0)


def parameter_for_number(before: Scene, after: Scene, name: str) -> Parameter | None:
    """The parameter that keeps a number's value when its name is typed over it; None if it was not."""
    for tie in ties(after):
        if tie.text == name:
            with suppress(LookupError, AttributeError):  # the row is new
                if tie.side is None:
                    held = attrgetter(tie.key)(before)
                else:
                    spec = before.specs[tie.side]
                    held = KINDS[spec.kind].filled(spec, before.term_dimension(tie.side))[tie.key]
                if np.isfinite(value := float(np.asarray(held)[tie.place])):
                    usual = Parameter.around(name, value)
                    reach = max(-usual.low, usual.high)
                    return Parameter(name, value, -reach, reach) if tie.place else replace(usual, ranged=True)
    return None


def with_range(scene: Scene, name: str, low: float | str, high: float | str) -> Scene:
    """The scene with other ends for a parameter's slider: numbers, or formulas of the other parameters."""
    ends = [number_with_parameters(end, scene.values) for end in (low, high)]
    if not ends[0] < ends[1]:
        raise SceneError(
            f"the slider's left end, {ends[0]:.10g}, must be below its right end, {ends[1]:.10g}"
        )
    return with_entries(scene, {name: {"min": ends[0], "max": ends[1]}})


def with_parameter_renamed(scene: Scene, old: str, new: str) -> Scene:
    """The scene with a parameter renamed, in every expression too."""
    if cause := allowed_names.why_not_allowed(new, (name for name in scene.values if name != old)):
        raise SceneError(cause)
    texts = {
        tie: parameter_names.replaced(tie.text, {old: new}, scene.values)
        for tie in ties(scene)
        if old in tie.names
    }
    scene = replace(scene, sweep=scene.sweep and scene.sweep.renamed(old, new))
    return _rewritten(_with_parameter(scene, old, lambda each: replace(each, name=new)), texts)


def with_parameter_removed(scene: Scene, name: str) -> Scene:
    """The scene without a parameter. Every number keeps its value, and its use of other parameters."""
    loose = untied(scene, [tie for tie in ties(scene) if name in tie.names], [name])
    parameters = tuple(each for each in loose.parameters if each.name != name)
    return replace(loose, parameters=parameters, sweep=scene.sweep and scene.sweep.without(name))


def untied(scene: Scene, chosen: Collection[Tie], among: Collection[str]) -> Scene:
    """The scene in which the `chosen` ties have the values of the parameters `among`, not their names."""
    values = {name: numbers.exact_text(scene.values[name]) for name in among}
    texts = {
        tie: parameter_names.replaced(tie.text, values, scene.values)
        if tie.key == "inequalities" or set(tie.names) - set(among)
        else ""
        for tie in chosen
    }
    return _rewritten(scene, texts)


def _with_parameter(scene: Scene, name: str, change: Callable[[Parameter], Parameter]) -> Scene:
    """The scene with `change` applied to the named parameter, and nothing worked out again."""
    return replace(scene, parameters=tuple(change(p) if p.name == name else p for p in scene.parameters))


def _rewritten(scene: Scene, texts: dict[Tie, str]) -> Scene:
    """The scene with other texts for some ties, which must give the same numbers. "" leaves a number."""
    new = {tie[:4]: text for tie, text in texts.items()}

    def expressions(side: int | None, old: Iterable[Expression]) -> tuple[Expression, ...]:
        """The expressions with their new texts, less those whose text is now empty."""
        found = (each._replace(text=new.get((side, *each[:3]), each.text)) for each in old)
        return tuple(each for each in found if each.text)

    def rewritten(side: int, spec: TermSpec) -> TermSpec:
        """A term's description with the new texts in its typed lines and expressions."""
        if spec.parts:
            return spec.with_parts(rewritten(side, part) for part in spec.parts)
        if "inequalities" in spec.values:
            lines = [new.get((side, "inequalities", (), line), line) for line in spec.values["inequalities"]]
            with parameter_names.with_parameters(scene.values):
                spec = read_spec({"kind": spec.kind, "inequalities": lines}, scene.term_dimension(side))
        return replace(spec, expressions=expressions(side, spec.expressions))

    def parameter(each: Parameter) -> Parameter:
        """A parameter with the new texts in its value and its slider's ends."""
        given = zip(_PARTS, (each.value, each.low, each.high), each.texts, strict=True)
        value, low, high = (
            Written(number, text)
            if (text := new.get((None, _key(each, part), (), old), old))
            else float(number)
            for part, number, old in given
        )
        if not (
            low < high
            or parameter_names.used(f"{getattr(low, 'text', '')} {getattr(high, 'text', '')}", scene.values)
        ):
            each = Parameter.around(each.name, value)  # ends that had met would never part again
            low, high = each.low, each.high
        return replace(each, value=value, low=low, high=high)

    changed = replace(
        scene,
        expressions=expressions(None, scene.expressions),
        parameters=tuple(map(parameter, scene.parameters)),
    )
    changed = with_entries(changed, {})
    for name, value in scene.values.items():
        if not math.isclose(changed.values[name], value, rel_tol=1e-14):
            raise SceneError(f"that would change how {name} is read; edit it first")
    for side in {tie.side for tie in texts if tie.side is not None}:
        changed = changed.with_spec(side, rewritten(side, scene.specs[side]))
    again = reevaluated(changed, scene.values)
    for key in {each.key for each in changed.expressions}:
        if not np.allclose(attrgetter(key)(scene), attrgetter(key)(again), 1e-14, 0):
            raise SceneError(f"that would change how {key} is read; edit it first")
    both = scene.specs, again.specs
    before, after = ([part for spec in specs for part in spec.parts or [spec]] for specs in both)
    for one, other in zip(before, after, strict=True):
        for key, value in one.numbers.items():
            if np.shape(value) != np.shape(other.numbers[key]) or not np.allclose(
                value, other.numbers[key], 1e-14, 0
            ):
                raise SceneError(f"that would change how {next(iter(one.values))} is read; edit it first")
    return changed
