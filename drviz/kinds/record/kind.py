"""The record of one kind of set or function."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from drviz.doubt import doubts
from drviz.kinds.record.checks import not_too_far, not_vanishing, wall_distances, within_reach
from drviz.kinds.record.formulas import Letters
from drviz.kinds.record.grips import Grip, Grips
from drviz.kinds.record.keys import Key
from drviz.kinds.record.spec import Spec
from drviz.kinds.record.tool import Tool
from drviz.terms.term import Term


@dataclass(frozen=True)
class Form:
    """One way to write a kind."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Kind:
    name: str  # as in a scene file
    title: str
    keys: Mapping[str, Key]  # a matrix comes before its column
    build: Callable[..., Term]  # from the dimension and the numeric keys; a SceneError names a key
    example: Callable[[int, float], Mapping[str, Any]]  # its keys in a dimension, at about a size
    forms: tuple[Form, ...] = ()  # without any, every key is required
    synonyms: Mapping[str, str] = field(default_factory=dict)  # how to write it, and the words for that
    is_set: bool = True
    formula: Callable[[Letters], str] | None = None  # of a function; a set goes by its name
    polyhedral: bool = False  # it can be rewritten as vertices or inequalities
    grips: Callable[[Grips], Iterable[Grip]] = Grips.usual
    tools: tuple[Tool, ...] = ()
    turnable: Callable[[Spec, int], Spec] | None = None  # as another kind, if its own keys cannot turn
    other_form: Callable[[Spec], tuple[str, Callable[[Spec, int], Spec]]] | None = None  # with its name

    def __post_init__(self) -> None:
        vars(self)["forms"] = self.forms or (Form(tuple(self.keys)),)

    def term(self, spec: Spec, n: int) -> Term:
        """With the close calls made in building it: whether a set is flat is one, and W̄ depends on it."""
        for name, value in spec.numbers.items():
            key = self.keys[name]
            if key.sized or key.role in ("weight", "curvature"):
                not_vanishing(name, value)
            elif key.role == "offset" and self.is_set:
                not_too_far(name, spec.numbers[key.of], value)
        with doubts() as found:
            term = within_reach(lambda: self.build(n, **spec.numbers))
        term.doubts |= found
        return term

    def largest_length(self, spec: Spec) -> float:
        """The largest of the coordinates, radii, slopes and distances of walls that a term is given by."""
        found = [0.0]
        for name, value in spec.numbers.items():
            key = self.keys[name]
            if key.role == "offset" and self.is_set:
                value = wall_distances(spec.numbers[key.of], value)
            elif key.role not in ("point", "length", "slope") and not key.sized:
                continue
            found.append(float(np.max(np.abs(value), initial=0.0, where=np.isfinite(value))))
        return max(found)

    def filled(self, spec: Spec, n: int) -> dict[str, Any]:
        """The numeric keys, with the defaults of those that were left out."""
        given = spec.numbers
        form = next(form for form in self.forms if set(given) <= {*form.required, *form.optional})
        return {
            name: given[name] if name in given else self.keys[name].default(n)
            for name in (*form.required, *form.optional)
        }

    @property
    def columns(self) -> dict[str, str]:
        """For each matrix that has a column of offsets, that column."""
        return {key.of: name for name, key in self.keys.items() if key.shape == "column"}
