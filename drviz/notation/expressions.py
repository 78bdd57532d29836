"""Arithmetic on numbers and variables, by recursive descent. Nothing is handed to Python to execute."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field

from drviz import limits
from drviz.errors import SceneError
from drviz.notation.text import plain, quoted

_LONGEST = 100 * limits.DIMENSION  # characters: room for a full row of terms at full precision
_CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e, "inf": math.inf, "infinity": math.inf}
_CONSTANTS |= {"infty": math.inf, "∞": math.inf}
_CIRCULAR: dict[str, Callable[[float], float]] = {"sin": math.sin, "cos": math.cos, "tan": math.tan}
FUNCTIONS: dict[str, Callable[[float], float]] = {
    **_CIRCULAR,
    **{name: getattr(math, name) for name in ("sqrt", "cbrt", "exp", "log", "log2", "log10")},
    **{name: getattr(math, name) for name in ("sinh", "cosh", "tanh", "asin", "acos", "atan")},
    **{"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan, "ln": math.log, "abs": abs},
    # Python prints a list of numpy scalars as [np.float64(1.0), …].
    **dict.fromkeys(("float", "float32", "float64", "int32", "int64"), float),
}
_VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺₀₁₂₃₄₅₆₇₈₉{}", "0123456789-+0123456789()")
_DECORATION = re.compile(r"\b(?:np|numpy|math)\.|\\left|\\right|\\[,;! ]")
_TOKEN = re.compile(
    rf"""(?P<number>[0-9]*[{_VULGAR}]|(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)
    |(?P<name>x_?\([0-9]+\)|sqrt|[a-z]+(?:_?[0-9]+)?|[π∞√])
    |(?P<sign>\*\*|\S)""",
    re.VERBOSE,
)
_INDEXED = re.compile(r"x_?\(?([0-9]{1,9})\)?")
_ROUND_OFF = 2.0**-51


@dataclass
class Affine:
    """constant + Σ slopes[i]·x[i]."""

    constant: float
    slopes: dict[int, float] = field(default_factory=dict)

    def mapped(self, change: Callable[[float], float]) -> "Affine":
        return Affine(change(self.constant), {i: change(slope) for i, slope in self.slopes.items()})


def evaluate(text: str, dimension: int = 0) -> Affine:
    """Variables are known up to the dimension. The caller quotes the text in a refusal."""
    if len(text) > _LONGEST:
        raise SceneError(f"it is longer than the limit of {_LONGEST} characters")
    try:
        value = _Parser(_tokens(text), dimension).whole()
    except ZeroDivisionError:
        raise SceneError("it divides by zero") from None
    except OverflowError:
        raise SceneError(f"it is larger than the limit of {limits.LARGEST_NUMBER:g}") from None
    if any(map(math.isnan, [value.constant, *value.slopes.values()])):
        raise SceneError("its value is undefined")
    return value


def _tokens(text: str) -> list[tuple[str, str]]:
    text = _SUPERSCRIPTS.sub(lambda found: f"^({found[0]})", plain(text).lower()).translate(_SCRIPTS)
    text = re.sub(r"\\(?:cdot|times)", "*", _DECORATION.sub(" ", text))
    text = re.sub(r"\\(?=[a-z])", " ", text)
    return [(found.lastgroup or "", found[0]) for found in _TOKEN.finditer(text)]


def _guarded(result: float, *operands: float) -> float:
    """Overflow must not pass for an infinity that was typed."""
    if math.isinf(result) and all(map(math.isfinite, operands)):
        raise OverflowError
    return result


def _literal(token: str) -> float:
    if token[-1] in _VULGAR:
        return _guarded(float(token[:-1] or 0) + unicodedata.numeric(token[-1]))
    return _guarded(float(token))


def _product(left: Affine, right: Affine) -> Affine:
    if left.slopes and right.slopes:
        raise SceneError("it is not linear: variables are multiplied together")
    factor, other = (right.constant, left) if left.slopes else (left.constant, right)
    return other.mapped(lambda value: _guarded(value * factor, value, factor))


def _quotient(top: Affine, bottom: Affine) -> Affine:
    if bottom.slopes:
        raise SceneError("it is not linear: it divides by a variable")
    return top.mapped(lambda value: _guarded(value / bottom.constant, value))


def _applied(name: str, argument: Affine) -> Affine:
    if argument.slopes:
        raise SceneError(f"it is not linear: a variable is inside {name}")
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
    return Affine(value)


class _Parser:
    def __init__(self, tokens: list[tuple[str, str]], dimension: int) -> None:
        self.tokens = [("end", ""), *reversed(tokens)]
        self.dimension = dimension
        self.depth = -1
        self.degree = 1.0  # drviz takes angles in degrees, so ° converts only inside sin, cos and tan

    def whole(self) -> Affine:
        if self.dimension and any(token in "|‖" for _, token in self.tokens[1:]):
            raise SceneError("it is not linear: write an absolute value as a chain, such as -1 ≤ x ≤ 1")
        value = self.sum()
        if self.ahead:
            raise self.unexpected()
        return value

    @property
    def ahead(self) -> str:
        return self.tokens[-1][1]

    def take(self, *wanted: str) -> str:
        return self.tokens.pop()[1] if self.ahead in wanted else ""

    def unexpected(self) -> SceneError:
        if not self.ahead:
            return SceneError("it ends where a number was expected")
        if self.tokens[-1][0] == "number":
            return SceneError(f"an operator is missing before {quoted(self.ahead)}")
        return SceneError(f"{quoted(self.ahead)} is out of place")

    def sum(self) -> Affine:
        total = self.term()
        while operator := self.take("+", "-"):
            term, sign = self.term(), -1.0 if operator == "-" else 1.0
            total.constant = _guarded(total.constant + sign * term.constant, total.constant, term.constant)
            for i, slope in term.slopes.items():
                total.slopes[i] = total.slopes.get(i, 0.0) + sign * slope
        return total

    def term(self) -> Affine:
        value, divided = self.signed(), False
        while True:
            if operator := self.take("*", "/"):
                divided = operator == "/"
                value = (_quotient if divided else _product)(value, self.signed())
            elif self.ahead == "(" or self.tokens[-1][0] == "name":
                if self.ahead == "e":
                    raise SceneError('the exponent after "e" is missing; for the constant, write *e')
                factor = self.signed()
                # 1/2x has one linear reading, but 1/2π has two.
                if divided and not factor.slopes:
                    raise SceneError("a product after / is ambiguous; add brackets, as in 1/(2pi) or (1/2)pi")
                value, divided = _product(value, factor), False
            else:
                return value

    def descend(self) -> None:
        self.depth += 1
        if self.depth > limits.EXPRESSION_DEPTH:
            raise SceneError(f"it is nested deeper than the limit of {limits.EXPRESSION_DEPTH}")

    def signed(self) -> Affine:
        self.descend()
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        value = self.power()
        self.depth -= 1
        return value.mapped(lambda x: -x) if negative else value

    def power(self) -> Affine:
        base = self.atom()
        if self.take("°", "º", "deg"):
            base = _product(base, Affine(self.degree))
        elif self.take("%"):
            base = _quotient(base, Affine(100.0))
        if not self.take("^", "**"):
            return base
        exponent = self.signed()
        if exponent == Affine(1.0):
            return base
        if base.slopes or exponent.slopes:
            raise SceneError("it is not linear: a variable is in a power")
        try:
            return Affine(math.pow(base.constant, exponent.constant))
        except ValueError:
            raise SceneError(f"({base.constant:g})^{exponent.constant:g} is not a real number") from None

    def atom(self) -> Affine:
        kind, token = self.tokens[-1]
        if token == "(":
            return self.bracketed()
        if kind not in ("number", "name"):
            raise self.unexpected()
        self.tokens.pop()
        if kind == "number":
            return Affine(_literal(token))
        if token in _CONSTANTS:
            return Affine(_CONSTANTS[token])
        if token in ("√", "sqrt"):
            self.descend()
            root = _applied("sqrt", self.atom())
            self.depth -= 1
            return root
        if token in ("frac", "tfrac", "dfrac"):
            return _quotient(self.bracketed(), self.bracketed())
        if token in FUNCTIONS:
            return self.call(token)
        return Affine(0.0, {self.variable(token): 1.0})

    def bracketed(self) -> Affine:
        if not self.take("("):
            raise SceneError("a function needs brackets, as in cos(pi/6)")
        value = self.sum()
        if not self.take(")"):
            raise self.unexpected() if self.ahead else SceneError("a bracket is not closed")
        return value

    def call(self, name: str) -> Affine:
        outer = self.degree
        if name in _CIRCULAR:
            self.degree = math.pi / 180
        argument = self.bracketed()
        self.degree = outer
        return _applied(name, argument)

    def variable(self, name: str) -> int:
        n = self.dimension
        if name == "nan":
            raise SceneError("nan stands for a missing or undefined value")
        if not n:
            raise SceneError(f"the name {quoted(name)} is unknown")
        if name in ("max", "min", "norm") or re.fullmatch("[xyz]{2,}[0-9]*", name):
            raise SceneError(f"it is not linear: it has {quoted(name)}")
        indexed = _INDEXED.fullmatch(name)
        index = int(indexed[1]) - 1 if indexed else {"x": 0, "y": 1, "z": 2}.get(name, -1)
        if not 0 <= index < n:
            known = ("x (or x1)", "x, y (or x1, x2)", "x, y, z (or x1, x2, x3)", f"x1 … x{n}")[min(n, 4) - 1]
            raise SceneError(f"{quoted(name)} is not a variable in dimension {n}; use {known}")
        return index
