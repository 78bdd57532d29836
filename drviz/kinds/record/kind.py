"""The record of one kind of set or function."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from drviz.doubt import doubts
from drviz.kinds.record.checks import not_too_far, not_vanishing, wall_distances, within_reach
from drviz.kinds.record.formulas import FormulaWriter
from drviz.kinds.record.grips import Grip, Grips
from drviz.kinds.record.keys import Key
from drviz.kinds.record.spec import TermSpec
from drviz.kinds.record.tool import Tool
from drviz.terms.term import Term


@dataclass(frozen=True)
class Form:
    """One combination of keys by which a kind of set or function may be given."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Kind:
    """How one kind of set or function, such as a ball, is read from a scene, built, drawn and edited."""

    name: str  # as in a scene file
    title: str
    keys: Mapping[str, Key]  # a matrix comes before its column
    build: Callable[..., Term]  # makes the term from the dimension and the numeric keys
    example: Callable[[int, float], Mapping[str, Any]]  # sample keys for a dimension and a rough size
    forms: tuple[Form, ...] = ()  # without any, every key is required
    synonyms: Mapping[str, str] = field(default_factory=dict)  # advice on its keys → other names for it
    is_set: bool = True
    formula: Callable[[FormulaWriter], str] | None = None  # writes a function out; None for a set
    polyhedral: bool = False  # it can be rewritten as vertices or inequalities
    grips: Callable[[Grips], Iterable[Grip]] = Grips.usual  # makes its drag handles
    tools: tuple[Tool, ...] = ()
    # Rewrites it as a kind that can be rotated, if its own keys cannot be.
    turnable: Callable[[TermSpec, int], TermSpec] | None = None
    # Gives the name of its other form, and a function that rewrites it in that form.
    other_form: Callable[[TermSpec], tuple[str, Callable[[TermSpec, int], TermSpec]]] | None = None

    def __post_init__(self) -> None:
        vars(self)["forms"] = self.forms or (Form(tuple(self.keys)),)

    def term(self, spec: TermSpec, n: int) -> Term:
        """Check the numbers and build the set or function. Close calls are kept in its `doubts`."""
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

    def largest_length(self, spec: TermSpec) -> float:
        """The largest of the coordinates, radii, slopes and distances of planes that a term is given by."""
        found = [0.0]
        for name, value in spec.numbers.items():
            key = self.keys[name]
            if key.role == "offset" and self.is_set:
                value = wall_distances(spec.numbers[key.of], value)
            elif key.role not in ("point", "length", "slope") and not key.sized:
                continue
            found.append(float(np.max(np.abs(value), initial=0.0, where=np.isfinite(value))))
        return max(found)

    def filled(self, spec: TermSpec, n: int) -> dict[str, Any]:
        """The numeric keys, with the defaults of those that were left out."""
        given = spec.numbers
        form = next(form for form in self.forms if set(given) <= {*form.required, *form.optional})
        return {
            name: given[name] if name in given else self.keys[name].default(n)
            for name in (*form.required, *form.optional)
        }

    @property
    def columns(self) -> dict[str, str]:
        """The name of each matrix that has a column of offsets, mapped to the name of that column."""
        return {key.of: name for name, key in self.keys.items() if key.shape == "column"}
