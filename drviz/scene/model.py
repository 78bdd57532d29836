"""The scene: an immutable record of what a file says, with the warnings about it. Edits make new scenes.

A term is a set or function, and its side is its index. A `TermSpec` describes one as the file does.

`_keep` sets fields of a frozen record. An `Expression` is the text that was typed for a number, such as 1/3.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from drviz.core.arrays import Array
from drviz.core.frozen import Frozen, frozen_array
from drviz.methods.built_in import METHODS
from drviz.methods.step import Algorithm
from drviz.notation import parameter_names
from drviz.notation.typed_expressions import Expression, as_written, expressions_in, still_valid
from drviz.scene.sweep import Sweep
from drviz.terms.record.spec import TermSpec as TermSpec
from drviz.terms.registry import KINDS
from drviz.text import formula_warnings, to_unicode, users_text

FORMAT = 1
DEFAULT_STEPS = 40
DEFAULT_SETTINGS = {"step": 1.0, "relaxation": 1.0, "beta": 0.8}

LAYERS = (
    "grid", "sets", "fixed-set", "trail", "shadows", "construction", "labels",
    "witness", "worst-point", "pieces", "dual", "field", "cloud", "mesh", "admm", "jumps",
)  # fmt: skip
DEFAULT_LAYERS = frozenset(LAYERS[:7])
MAPS = ("none", "ratio", "steps", "identification", "limit")
MAP_SURFACES = ("x", "y", "z", "sphere")
COMPARISONS = (*METHODS, "swapped", "relaxed")  # the last two are of the scene's own method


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
    """The value at a dotted name, such as "constraint.b" or "parameters.theta"."""
    table, _, name = attribute.partition(".")
    return scene.values[name] if table == "parameters" and name else attrgetter(attribute)(scene)


@dataclass(frozen=True)
class Look(Frozen):
    """How a set or function is shown. Empty values leave the choice to drviz."""

    name: str = ""
    color: str = ""  # "#rrggbb"
    label_offset: tuple[float, float] | None = None  # pixels from the label's own place

    def __post_init__(self) -> None:
        if self.label_offset is not None:
            self._keep(label_offset=tuple(self.label_offset))


@dataclass(frozen=True)
class Parameter:
    """A named number, and the ends of its slider. The value may lie beyond them."""

    name: str
    value: float
    low: float
    high: float
    ranged: bool = True  # the ends were chosen, and so are saved
    follows: tuple[str, ...] = ()  # the parameters that the formula of its value uses
    texts: tuple[str, ...] = field(init=False)  # the expressions of value, low and high, which `==` compares

    def __post_init__(self) -> None:
        numbers = self.value, self.low, self.high
        object.__setattr__(self, "texts", tuple(getattr(number, "text", "") for number in numbers))

    @property
    def can_slide(self) -> bool:
        """Whether the slider can move: the value is no formula of other parameters, and the ends differ."""
        return not self.follows and self.low < self.high

    @staticmethod
    def around(name: str, value: float) -> "Parameter":
        """A parameter whose slider runs from 0 to a round number at least twice the value (±1 for 0)."""
        if not abs(value) > 1e-300:
            return Parameter(name, value, -1.0, 1.0, ranged=False)
        power = math.floor(math.log10(2 * abs(value)))
        end = next(end for digit in (1, 2, 5, 10) if (end := float(f"{digit}e{power}")) >= 2 * abs(value))
        return Parameter(name, value, *((0.0, end) if value > 0 else (-end, 0.0)), ranged=False)

    def entry(self) -> dict[str, float]:
        """The parameter's table in a scene file."""
        return {"value": self.value, **({"min": self.low, "max": self.high} if self.ranged else {})}


@dataclass(frozen=True, eq=False)
class Constraint(Frozen):
    """Ax + By = b."""

    A: Array
    B: Array
    b: Array

    def __post_init__(self) -> None:
        self._keep(A=frozen_array(self.A), B=frozen_array(self.B), b=frozen_array(self.b))


@dataclass(frozen=True)
class View(Frozen):
    """The [view] table: camera and layers."""

    center: tuple[float, ...] | None = None  # 2 or 3 numbers; None fits the camera to the scene
    radius: float | None = None  # half of the canvas's shorter side, in the scene's units
    azimuth: float = -55.0  # degrees
    elevation: float = 22.0
    follow: bool = False  # the camera follows the run
    layers: frozenset[str] = DEFAULT_LAYERS
    map: str = "none"  # what colours each possible start, from MAPS
    map_surface: str = "z"  # in 3D: the slice across this axis, or the unit sphere
    map_offset: float = 0.0  # the slice's coordinate
    compare: tuple[str, ...] = ()  # the methods run alongside, from COMPARISONS
    compare_relaxation: float = 1.5
    pins: tuple[tuple[float, ...], ...] = ()  # further starts, run with the scene as it is now
    pinned: tuple["Scene", ...] = ()  # frozen runs, each with its own terms, method and start
    hide_future: bool = False  # nothing of the run is shown before it has been played
    axes: tuple[int, ...] = ()  # beyond 3D: the 2 or 3 coordinates shown, from 1; none means principal axes
    principal_axes: int = 2  # how many principal axes, 2 or 3
    perspective: bool = False  # in 3D; otherwise the projection is parallel

    def __post_init__(self) -> None:
        self._keep(
            center=None if self.center is None else tuple(self.center),
            layers=frozenset(self.layers),
            compare=tuple(self.compare),
            pins=tuple(map(tuple, self.pins)),
            pinned=tuple(self.pinned),
            axes=tuple(self.axes),
        )


def table_of(side: int) -> str:
    """The name of the table of term number `side` in a file: "f", "g", "more.1" and so on."""
    return "fg"[side] if side < 2 else f"more.{side - 1}"


def usual_method(count: int) -> str:
    """The default method for this number of terms."""
    return "douglas-rachford" if count == 2 else "cyclic"


@lru_cache(maxsize=64)
def _algorithm(name: str, relaxation: float, beta: float, count: int) -> Algorithm:
    """The named method with its settings, for `count` terms. A method without a relaxation gets 1."""
    method = METHODS[name]
    return Algorithm(method, relaxation if "relaxation" in method.settings else 1.0, beta, count)


@dataclass(frozen=True, eq=False, repr=False)
class Scene(Frozen):
    """All that a scene file says: the sets or functions, the start, the method and the view."""

    specs: tuple[TermSpec, ...]  # the terms, in the order in which they are applied
    start: Array
    title: str = ""
    notes: str = ""
    typeset: bool = False  # whether $…$ in the title, notes and names is mathematics
    steps: int = DEFAULT_STEPS
    method: str = "douglas-rachford"
    step: float = DEFAULT_SETTINGS["step"]  # the step size, which scales functions
    relaxation: float = DEFAULT_SETTINGS["relaxation"]
    beta: float = DEFAULT_SETTINGS["beta"]
    dual: bool = False  # [method] dual: run the dual problem (f*, g_*)
    constraint: Constraint | None = None
    looks: tuple[Look, ...] = ()  # one for each term; missing ones get the default
    view: View = View()
    path: Path | None = None
    source: str = ""  # the text that was read, whose comments a save keeps
    remarks: tuple[Remark, ...] = ()  # warnings about how keys outside the terms were read
    expressions: tuple[Expression, ...] = ()  # as typed, for numbers outside the terms
    parameters: tuple[Parameter, ...] = ()
    sweep: Sweep | None = None

    # How a notebook shows it. `api.py` sets this, since drawing belongs to the packages further on.
    _repr_mimebundle_: ClassVar[Callable[..., dict[str, Any]]]

    def __repr__(self) -> str:
        kinds = [spec.kind for spec in self.specs]
        terms = ", ".join(kinds) if len(kinds) <= 4 else f"{len(kinds)} sets"
        method = f"{self.steps} step{'s' * (self.steps != 1)} of {self.method}" + " on the dual" * self.dual
        values = "".join(f", {name}={value:g}" for name, value in self.values.items())
        return f"<drviz scene {self.name!r}: {terms} in R^{self.dimension}, {method}{values}>"

    def __post_init__(self) -> None:
        looks = (*self.looks, *[Look()] * len(self.specs))[: len(self.specs)]
        self._keep(specs=tuple(self.specs), start=frozen_array(self.start), looks=looks)
        self._keep(expressions=still_valid(self.expressions, lambda key: attrgetter(key)(self)))
        pinned = tuple(pin for pin in self.view.pinned if pin.dimension == self.dimension)
        if pinned != self.view.pinned:  # a run in another space has no place on this canvas
            self._keep(view=replace(self.view, pinned=pinned))

    @property
    def dimension(self) -> int:
        return len(self.start)

    @property
    def values(self) -> dict[str, float]:
        """The values of the parameters, by name."""
        return {each.name: float(each.value) for each in self.parameters}

    @property
    def f(self) -> TermSpec:
        """The first term's description."""
        return self.specs[0]

    @property
    def g(self) -> TermSpec:
        """The second term's description."""
        return self.specs[1]

    @property
    def algorithm(self) -> Algorithm:
        """The scene's own method, with its settings."""
        return self.algorithm_of(self.method)

    def algorithm_of(self, name: str) -> Algorithm:
        """The method of this name, with the scene's values for the settings that it uses."""
        return _algorithm(name, self.relaxation, self.beta, len(self.specs))

    def why_unused(self, setting: str, comparisons: bool = False) -> str:
        """Why step, relaxation or beta has no effect on the run; "" if it has one, or for any other name.

        With `comparisons`, an effect on a method that is compared with the run counts too.
        """
        if setting == "step":
            sets = all(KINDS[spec.kind].is_set for spec in self.specs)
            return "the step scales functions, and this scene has only sets" * sets
        used = [self.method, *(name for name in self.view.compare if comparisons and name in METHODS)]
        if setting not in DEFAULT_SETTINGS or any(setting in METHODS[name].settings for name in used):
            return ""
        return f"the method is {self.algorithm.title}, which has no {setting}"

    @property
    def notices(self) -> list[str]:
        """Warnings about ambiguous input, settings with no effect, and formulas that cannot be typeset."""
        live = [remark.text for remark in self.remarks if remark.holds(self)]
        unused = [
            f"method.{setting}: {value:.10g} has no effect: {why}."
            for setting, default in DEFAULT_SETTINGS.items()
            if (value := getattr(self, setting)) != default and (why := self.why_unused(setting, True))
        ]
        return [spec.notice for spec in self.specs if spec.notice] + live + unused + self.formula_warnings

    @property
    def formula_warnings(self) -> list[str]:
        """Warnings about the formulas in the title, the notes and the terms' names."""
        named = {f"{table_of(side)}.name": look.name for side, look in enumerate(self.looks)}
        return formula_warnings({"title": self.title, "notes": self.notes, **named}, self.typeset)

    @property
    def name(self) -> str:
        return self.title or (self.path.stem if self.path else "Untitled")

    @property
    def plain_name(self) -> str:
        """The name with its formulas spelt out, for a terminal, a window's title or a file's properties."""
        return to_unicode(users_text(self.name, self.typeset))

    def term_dimension(self, side: int) -> int:
        """The number of variables of f (side 0) or g (side 1)."""
        if self.constraint is None:
            return self.dimension
        return int((self.constraint.A, self.constraint.B)[side].shape[1])

    def written(self, attribute: str) -> Any:
        """An attribute's value as a number or lists, in which each number keeps its typed expression."""
        return as_written(attribute, attrgetter(attribute)(self), self.expressions)

    def read_from(self, given: Mapping[str, object]) -> "Scene":
        """The scene, keeping the expressions that were typed for these attributes. No value changes."""
        kept = [each for each in self.expressions if each.key not in given]
        with parameter_names.with_parameters(self.values):
            for attribute, typed in given.items():
                kept += expressions_in(attribute, typed, attrgetter(attribute)(self))
        return replace(self, expressions=tuple(kept))

    def with_spec(self, side: int, spec: TermSpec) -> "Scene":
        return replace(self, specs=(*self.specs[:side], spec, *self.specs[side + 1 :]))

    def with_order(self, sides: Sequence[int]) -> "Scene":
        """The scene with only the terms of these indices, in this order."""
        looks = tuple(self.looks[side] for side in sides)
        return replace(self, specs=tuple(self.specs[side] for side in sides), looks=looks)

    def with_look(self, side: int, **changes: Any) -> "Scene":
        """The scene with some fields of one term's `Look`, such as its name or colour, changed."""
        look = replace(self.looks[side], **changes)
        return replace(self, looks=(*self.looks[:side], look, *self.looks[side + 1 :]))

    def with_view(self, **changes: Any) -> "Scene":
        return replace(self, view=replace(self.view, **changes))

    def with_remarks(self, warnings: Sequence[str]) -> "Scene":
        """The scene with these warnings added. Each shows until the value that it is about changes."""
        return replace(self, remarks=(*self.remarks, *(Remark.about(self, text) for text in warnings)))
