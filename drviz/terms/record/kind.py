"""`Kind`, which describes one kind of set or function; its drawing `Tool`; and checks that kinds share.

A term is a set or function, and its `TermSpec` holds the values of its keys in a scene file. A `Key` says
what one key means: its `role`, whether it is a direction whose length matters (`sized`), and the key that an
offset belongs to (`of`).
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array, lengths
from drviz.core.doubt import doubts
from drviz.core.errors import SceneError
from drviz.notation.numbers import exact_text
from drviz.terms.record.formula_writer import FormulaWriter
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.record.keys import Key
from drviz.terms.record.spec import TermSpec
from drviz.terms.record.tidying import tidy
from drviz.terms.term import Term


@dataclass(frozen=True)
class Tool:
    """A drawing tool: what it asks the user to click, and the set or function that it makes of the clicks."""

    name: str  # also that of its picture in assets/icons, if it draws a set
    title: str
    hints: tuple[str, ...]  # what each click places; the last one is repeated by an open-ended tool
    build: Callable[[Array], TermSpec] | None  # from the points so far, as rows; None moves the start
    least: int = 0  # if positive, the tool is open-ended and can be finished after this many points
    shortcut: str = ""
    aimed: bool = False  # later points give directions from the first
    size: str = ""  # the key that the last point sets, if that is all it does
    most_in_plane: int = 0  # an open-ended tool ends by itself after this many points in 2D
    dimensions: tuple[int, ...] = (2, 3)
    convex: bool = True  # False for the tools of nonconvex sets, which share one button


def from_first(points: Array) -> Array:
    """The vectors from the first clicked point to each later one, without round-off."""
    return tidy(points[1:] - points[0])


def reach(points: Array) -> float:
    """The distance from the first clicked point to the last, without round-off."""
    return float(tidy(lengths(points[-1] - points[0])))


def or_origin(point: Array | None, n: int) -> Array:
    return np.zeros(n) if point is None else point


def not_negative(key: str, value: float, otherwise: str = "the function is not convex") -> None:
    """Refuse a negative value. `otherwise` ends the message, and says what would be wrong."""
    if value < 0:
        raise SceneError(f"expected a number that is not negative, found {value:g}: {otherwise}", key)


def not_vanishing(key: str, value: Array | float) -> None:
    """Refuse a weight or a matrix that is not zero, but whose square would be."""
    if 0 < (largest := float(np.abs(value).max(initial=0.0))) < limits.SMALLEST_SCALE:
        what = "its largest entry" if np.ndim(value) else "it"
        raise SceneError(f"{what} is {largest:g}, smaller than the limit of {limits.SMALLEST_SCALE:g}", key)


def _not_a_choice(key: Key, value: float) -> str:
    """Why a value of p is refused."""
    *others, last = (f"{choice:g}" for choice in key.choices)
    cause = "below 1 it gives no norm" if value < 1 else "drviz has no exact prox for other norms"
    return f"expected {', '.join(others)} or {last}, found {exact_text(value)}: {cause}"


def wall_distances(rows: Array, offsets: Array | float) -> Array:
    """About how far each plane row·x = offset is from the origin; 0 where there is no such plane."""
    largest = np.abs(np.atleast_2d(rows)).max(axis=1, initial=0.0)
    with np.errstate(over="ignore"):
        found: Array = np.abs(np.where(np.isfinite(offsets), offsets, 0)) / np.where(largest, largest, np.inf)
    return found


def not_too_far(key: str, rows: Array, offsets: Array | float) -> None:
    """Refuse a plane row·x = offset that is further from the origin than the limit."""
    if (far := wall_distances(rows, offsets) > limits.FURTHEST).any():
        which = f"row {far.argmax() + 1}" if np.ndim(offsets) else "the normal"
        cause = f"{which} is so short that its plane is further away than the limit of {limits.FURTHEST:g}"
        raise SceneError(cause, key)


def within_reach(build: Callable[[], Term]) -> Term:
    """The term that is built, unless a product or a ratio of its numbers is too large to work with."""
    with suppress(FloatingPointError, OverflowError), np.errstate(over="raise"):
        if (term := build()).extent <= limits.FURTHEST:
            return term
    raise SceneError(
        "its numbers are too large, or too far apart in size: "
        f"a distance or a slope that follows from them is over the limit of {limits.FURTHEST:g}"
    )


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
    # For an error's suggestion: maps advice such as "with rays" to other names for it, parted by commas.
    synonyms: Mapping[str, str] = field(default_factory=dict)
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
            elif key.choices and value not in key.choices:
                raise SceneError(_not_a_choice(key, value), name)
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
