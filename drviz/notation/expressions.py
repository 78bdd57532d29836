"""Arithmetic on numbers and variables, by recursive descent. Nothing is handed to Python to execute."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce

from drviz import limits
from drviz.errors import SceneError
from drviz.notation import algebra, names
from drviz.notation.algebra import Form, Value, each, leaves, negated, not_linear, product, quotient, scalar
from drviz.notation.notices import is_literal, warn
from drviz.notation.text import quoted
from drviz.notation.tokens import VULGAR, tokens

_LONGEST = 100 * limits.DIMENSION  # characters: room for a full row of terms at full precision
_CIRCULAR: dict[str, Callable[[float], float]] = {"sin": math.sin, "cos": math.cos, "tan": math.tan}
_GIVING_RADIANS: dict[str, Callable[[float], float]] = {
    **{prefix + name: getattr(math, f"a{name}") for name in _CIRCULAR for prefix in ("a", "arc")},
    "radians": math.radians,
}
FUNCTIONS: dict[str, Callable[[float], float]] = {
    **_CIRCULAR,
    **_GIVING_RADIANS,
    **{name: getattr(math, name) for name in ("sqrt", "cbrt", "exp", "log", "log2", "log10")},
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "degrees")},
    **{"ln": math.log, "abs": abs},
    # Python prints a list of numpy scalars as [np.float64(1.0), …].
    **dict.fromkeys(("float", "float32", "float64", "int32", "int64"), float),
}
OF_LISTS = ("max", "min", "sum", "norm", "norm1", "dot", "inner", "array")
_INDEXED = re.compile(r"x_?\(?([0-9]{1,9})\)?")
_ROUND_OFF = 2.0**-51


@dataclass(frozen=True)
class Scope:
    """What names stand for, other than those of parameters, which `names` holds."""

    dimension: int = 0  # without one there are no variables
    whole: bool = False  # x is the whole vector, and not its first coordinate
    point: Sequence[float] | None = None  # the variables have these values
    angle: bool = False  # the value is an angle in degrees
    radian: float = 1.0  # π and arctan are multiplied by this, to tell whether a value is in radians


def evaluate(text: str, scope: Scope) -> Value:
    """The caller quotes the text in a refusal, and shows the value beside a warning."""
    if len(text) > _LONGEST:
        raise SceneError(f"it is longer than the limit of {_LONGEST} characters")
    try:
        value = _Parser(text, scope).whole()
    except ZeroDivisionError:
        raise SceneError("it divides by zero") from None
    except OverflowError:
        raise SceneError(f"it is larger than the limit of {limits.LARGEST_NUMBER:g}") from None
    if any(math.isnan(x) for form in leaves(value) for x in (form.constant, *form.slopes.values())):
        raise SceneError("its value is undefined")
    return value


def _parameters() -> str:
    return f"; the parameters are {', '.join(known)}" if (known := names.known()) else ""


def _literal(token: str) -> float:
    if token[-1] in VULGAR:
        return algebra.guarded(float(token[:-1] or 0) + unicodedata.numeric(token[-1]))
    return algebra.guarded(float(token))


def _applied(name: str, argument: Form) -> Form:
    if name == "abs":
        return algebra.absolute(argument)
    if argument.varies:
        raise not_linear(f"a variable is inside {name}")
    x = argument.constant
    try:
        value = FUNCTIONS[name](x)
    except ValueError:
        raise SceneError(f"{name}({x:g}) is not a real number") from None
    if name in _CIRCULAR and abs(x) < 1e3:
        # cos(pi/2) means 0: with 6e-17, a ray would miss the axis that it was meant to lie on.
        if abs(value) <= _ROUND_OFF * abs(x):
            value = 0.0
        elif abs(value * x) * _ROUND_OFF >= 1:
            raise SceneError("the tangent of a right angle is undefined")
    return Form(value)


def _raised(exponent: Form, base: Form) -> Form:
    if exponent == Form(1.0):
        return base
    if base.varies or exponent.varies:
        raise not_linear("a variable is in a power")
    try:
        return Form(math.pow(base.constant, exponent.constant))
    except ValueError:
        raise SceneError(f"({base.constant:g})^{exponent.constant:g} is not a real number") from None


class _Parser:
    def __init__(self, text: str, scope: Scope) -> None:
        self.tokens, self.at, self.scope = tokens(text), 0, scope
        self.depth = -1
        self.closer = ""  # the bar that would end the innermost |…| or ‖…‖
        self.circular = False  # drviz takes angles in degrees, so ° converts only inside sin, cos and tan

    def whole(self) -> Value:
        value = self.sum()
        if self.ahead:
            raise self.unexpected()
        return value

    @property
    def ahead(self) -> str:
        return self.tokens[self.at].text

    def coming(self, pattern: str) -> re.Match[str] | None:
        """Matches the next few tokens, each followed by a space."""
        return re.match(pattern, "".join(f"{token.text} " for token in self.tokens[self.at : self.at + 8]))

    def take(self, *wanted: str) -> str:
        if self.ahead not in wanted:
            return ""
        self.at += 1
        return self.tokens[self.at - 1].text

    def unexpected(self) -> SceneError:
        if not self.ahead:
            return SceneError("it ends where a number was expected")
        if self.tokens[self.at].kind == "number":
            return SceneError(f"an operator is missing before {quoted(self.ahead)}")
        return SceneError(f"{quoted(self.ahead)} is out of place")

    def descend(self) -> None:
        self.depth += 1
        if self.depth > limits.EXPRESSION_DEPTH:
            raise SceneError(f"it is nested deeper than the limit of {limits.EXPRESSION_DEPTH}")

    def sum(self) -> Value:
        terms = [self.term()]
        while operator := self.take("+", "-"):
            terms.append(each(self.term(), negated) if operator == "-" else self.term())
        forms = [term for term in terms if isinstance(term, Form)]
        return algebra.total(forms) if len(forms) == len(terms) else reduce(algebra.added, terms)

    def term(self) -> Value:
        value, divided = self.signed(), False
        while True:
            if operator := self.take("*", "/"):
                divided = operator == "/"
                value = (quotient if divided else product)(value, self.signed())
            elif self.tokens[self.at].kind == "name" or self.ahead in {"(", "|", "‖"} - {self.closer}:
                value, divided = product(value, self.unmarked_factor(divided)), False
            else:
                return value

    def unmarked_factor(self, divided: bool) -> Value:
        if self.ahead == "e":
            raise SceneError('the exponent after "e" is missing; for the constant, write *e')
        if self.ahead == "(" and self.coming(r"\( [0-9.]+ \) "):
            warn("the number in brackets is taken as a factor")
        elif self.tokens[self.at - 1].text.isdigit() and self.coming(r"\( [0-9]+ / [0-9]+ \) "):
            warn("a product, not a mixed number")
        factor = self.signed()
        # 1/2x has one linear reading, but 1/2π has two.
        if divided and not algebra.varies(factor) and self.scope.point is None:
            raise SceneError("a product after / is ambiguous; add brackets, as in 1/(2pi) or (1/2)pi")
        return factor

    def signed(self) -> Value:
        self.descend()
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        value = self.power()
        self.depth -= 1
        return each(value, negated) if negative else value

    def power(self) -> Value:
        base = self.with_unit(self.atom())
        if self.take("'"):
            ones = base == Form(1.0) and self.scope.dimension
            base = [base] * self.scope.dimension if ones else algebra.transposed(base)
        return each(base, partial(_raised, scalar(self.signed()))) if self.take("^") else base

    def with_unit(self, value: Value) -> Value:
        if self.take("%"):
            return quotient(value, Form(100.0))
        if self.take("°", "degrees"):
            if not (self.circular or self.scope.angle):
                warn("degrees become radians only inside sin, cos and tan")
            return product(value, Form(math.pi / 180 * self.scope.radian if self.circular else 1.0))
        return value

    def atom(self) -> Value:
        kind, token = self.tokens[self.at]
        if token == "(":
            items = self.arguments()
            return items[0] if len(items) == 1 else items
        if token in ("|", "‖"):
            return self.barred()
        if kind not in ("number", "name"):
            raise self.unexpected()
        self.at += 1
        return self.number(token) if kind == "number" else self.named(token)

    def number(self, token: str) -> Form:
        value = _literal(token)
        if not token.isdigit() or self.tokens[self.at - 2].text in ("^", "sqrt", "/"):
            return Form(value)
        if self.ahead and self.ahead in VULGAR:
            return Form(value + _literal(self.take(self.ahead)))
        if self.ahead != "frac" and not self.ahead.isdigit():
            return Form(value)
        if fraction := self.coming(r"frac \( ([0-9]+) \) \( ([0-9]+) \) |([0-9]+) / ([0-9]+) "):
            top, bottom = (_literal(part) for part in fraction.groups() if part)
            if top < bottom and not is_literal():
                warn("a mixed number")
                self.at += fraction[0].count(" ")
                return Form(value + top / bottom)
            warn("a product, not a mixed number")
        return Form(value)

    def named(self, name: str) -> Value:
        constants = {"pi": math.pi * self.scope.radian, "e": math.e, "inf": math.inf}
        if name in constants:
            return Form(constants[name])
        if (value := names.value_of(name)) is not None:
            return Form(value)
        if name == "frac":
            return quotient(self.argument(), self.argument())
        if name == "sqrt":
            self.descend()
            root = each(self.atom(), partial(_applied, name))
            self.depth -= 1
            return root
        if name in FUNCTIONS:
            return self.call(name)
        if name in OF_LISTS:
            return self.call_on_list(name)
        return self.variable(name)

    def arguments(self) -> list[Value]:
        if not self.take("("):
            raise SceneError("a function needs brackets, as in cos(pi/6)")
        outer, self.closer = self.closer, ""
        items = [self.sum()]
        while self.take(","):
            items.append(self.sum())
        if not self.take(")"):
            raise self.unexpected() if self.ahead else SceneError("a bracket is not closed")
        self.closer = outer
        return items

    def argument(self) -> Value:
        first, *others = self.arguments()
        if others:
            raise SceneError("a comma is out of place")
        return first

    def call(self, name: str) -> Value:
        outer = self.circular
        if name in _CIRCULAR:
            self.circular = True
            if (whole := self.coming(r"\( (?:- )?([0-9]{2,3}) \) ")) and int(whole[1]) <= 360:
                warn(f"{name} takes radians; for degrees write {name}({whole[1]}°)")
        argument = self.argument()
        self.circular = outer
        if name in _CIRCULAR or name == "degrees":
            argument = quotient(argument, Form(self.scope.radian))
        value = each(argument, partial(_applied, name))
        return product(value, Form(self.scope.radian)) if name in _GIVING_RADIANS else value

    def call_on_list(self, name: str) -> Value:
        self.descend()
        items = self.arguments() if self.ahead == "(" else [self.term()]  # as in ∑ |x_i|
        self.depth -= 1
        vectors = sum(isinstance(item, list) for item in items)
        if name in ("dot", "inner") and vectors == len(items) == 2:
            return product(*items)
        if name == "array" or (name == "inner" and not vectors):  # ⟨1, 2⟩ is a vector
            return items[0] if len(items) == 1 else items
        if name in ("norm", "norm1") and len(items) <= 2:
            order = self.order(items[1]) if items[1:] else 1.0 if name == "norm1" else 2.0
            return algebra.norm(self.entries(items[0]), order)
        if name not in ("max", "min", "sum") or (vectors and items[1:]):
            raise SceneError(f"{name} cannot take these arguments")
        forms = self.entries(items if items[1:] else items[0])
        if name == "min":
            return negated(algebra.largest([negated(form) for form in forms]))
        return algebra.total(forms) if name == "sum" else algebra.largest(forms)

    def barred(self) -> Value:
        outer, self.closer = self.closer, self.take("|", "‖")
        self.descend()
        inside = self.sum()
        self.depth -= 1
        if not (bar := self.take(self.closer)):
            raise self.unexpected() if self.ahead else SceneError(f'a closing "{self.closer}" is missing')
        self.closer = outer
        if self.take("_") or self.ahead in ("1", "2", "inf"):
            return algebra.norm(self.entries(inside), self.order(self.atom()))
        if bar == "‖":
            return algebra.norm(self.entries(inside), 2.0)
        if isinstance(inside, list) and all(token.text != "xi" for token in self.tokens):
            warn("|…| of a vector is taken entry by entry, not as its length")
        return each(inside, algebra.absolute)

    def order(self, value: Value) -> float:
        if scalar(value).varies:
            raise SceneError("the order of a norm must be a number")
        return scalar(value).constant

    def entries(self, value: Value) -> list[Form]:
        """In sum(x) or ‖x‖, x is not one coordinate."""
        if isinstance(value, Form) and self.scope.dimension > 1:
            raise SceneError("a sum, max or norm needs a vector or a list, such as (x, y)")
        return [value] if isinstance(value, Form) else [scalar(item) for item in value]

    def variable(self, name: str) -> Value:
        n = self.scope.dimension
        if name == "nan":
            raise SceneError("nan stands for a missing or undefined value")
        if not n:
            raise SceneError(f"the name {quoted(name)} is unknown{_parameters()}")
        if name == "𝟏":
            return [Form(1.0)] * n
        if name in ("𝐱", "xi") or (name == "x" and self.scope.whole):
            return [self.coordinate(i) for i in range(n)]
        if re.fullmatch("[xyz]{2,}[0-9]*", name):
            raise not_linear(f"it has {quoted(name)}")
        indexed = _INDEXED.fullmatch(name)
        index = int(indexed[1]) - 1 if indexed else {"x": 0, "y": 1, "z": 2}.get(name, -1)
        if not 0 <= index < n:
            known = ("x (or x1)", "x, y (or x1, x2)", "x, y, z (or x1, x2, x3)", f"x1 … x{n}")[min(n, 4) - 1]
            raise SceneError(f"{quoted(name)} is not a variable in dimension {n}; use {known}{_parameters()}")
        return self.coordinate(index)

    def coordinate(self, index: int) -> Form:
        return Form(0.0, {index: 1.0}) if self.scope.point is None else Form(self.scope.point[index])
