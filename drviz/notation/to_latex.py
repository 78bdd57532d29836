"""Writing an expression tree as LaTeX, with only the brackets that it needs, to show how a text was read."""

import math
import re
from enum import IntEnum
from typing import NamedTuple

from drviz.notation import parameter_names
from drviz.notation.numbers import exact_text
from drviz.notation.tree import Call, Coordinate, ExpressionError, Name, Node, Number, fold

_LONGEST = 100_000  # characters: a derivative shares its parts, and LaTeX has to repeat them
_CONSTANTS = {"pi": r"\pi", "e": "e", "inf": r"\infty"}
_COMMANDS = {
    **{name: f"\\{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "max", "min")},
    **{f"a{name}": f"\\arc{name}" for name in ("sin", "cos", "tan")},
    **{"log": r"\ln", "log2": r"\log_{2}", "log10": r"\log_{10}"},
}
_ENCLOSED = {
    **dict.fromkeys(("abs", "bars"), (r"\left|", r"\right|")),
    "floor": (r"\left\lfloor ", r"\right\rfloor "),
    "ceil": (r"\left\lceil ", r"\right\rceil "),
    "sqrt": (r"\sqrt{", "}"),
    "cbrt": (r"\sqrt[3]{", "}"),
    "vector": (r"\left(", r"\right)"),
    "hypot": (r"\left\|\left(", r"\right)\right\|"),
    "inner": (r"\left\langle ", r"\right\rangle "),
}


class _Binding(IntEnum):
    """How tightly a formula holds together."""

    SUM = 0
    SIGNED = 1
    PRODUCT = 2
    POWER = 3  # also a fraction or a function's value, which needs brackets under an exponent
    ATOM = 4


class _Formula(NamedTuple):
    """The LaTeX of a subtree, with how tightly it binds and whether it is a written-out vector."""

    text: str
    binding: _Binding = _Binding.ATOM
    is_vector: bool = False

    def at_least(self, binding: _Binding) -> str:
        """The formula's text, in brackets unless it binds at least this tightly."""
        return self.text if self.binding >= binding else rf"\left({self.text}\right)"


def to_latex(tree: Node, indexed: bool = False) -> str:
    """A tree as LaTeX, without dollar signs. Coordinates are x, y, z, or x₁, x₂, … if `indexed` or many."""
    indexed = indexed or fold(tree, lambda node, deeper: any(deeper) or getattr(node, "index", 0) > 2)

    def formula(node: Node, arguments: list[_Formula]) -> _Formula:
        if isinstance(node, Number):
            return _number(node.value)
        if isinstance(node, Name):
            return _Formula(_CONSTANTS.get(node.name) or _name(node.name))
        if isinstance(node, Coordinate):
            return _Formula(f"x_{{{node.index + 1}}}" if indexed else "xyz"[node.index])
        assert isinstance(node, Call)
        if sum(len(argument.text) for argument in arguments) > _LONGEST:
            raise ExpressionError("it is too long to be typeset", node.span)
        return _formula_of_call(node.function, arguments)

    return fold(tree, formula).text.strip()


def _number(value: float) -> _Formula:
    """A number as LaTeX, with any exponent as a power of 10."""
    digits, _, exponent = exact_text(abs(value)).partition("e")
    if not math.isfinite(value):
        size = _Formula(r"\infty" if math.isinf(value) else r"\mathrm{nan}")
    elif not exponent:
        size = _Formula(digits)
    elif digits == "1":
        size = _Formula(f"10^{{{exponent}}}", _Binding.POWER)
    else:
        size = _Formula(rf"{digits} \cdot 10^{{{exponent}}}", _Binding.PRODUCT)
    return _formula_of_call("-", [size]) if value < 0 else size


def _name(name: str) -> str:
    r"""A name as LaTeX: \theta_{1} for theta1, P_{A} for P_A, and upright letters for a word."""
    stem, _, subscript = re.sub(
        r"^([^_0-9]+)([0-9]+)$", r"\1_\2", parameter_names.standard_spelling(name)
    ).partition("_")
    if len(stem) > 1:
        stem = f"\\{stem}" if len(parameter_names.symbol(stem)) == 1 else rf"\mathrm{{{stem}}}"
    return stem + "_{" + subscript.replace("_", r"\_") + "}" if subscript else stem


def _formula_of_call(function: str, arguments: list[_Formula]) -> _Formula:
    """The LaTeX of an operator or function, given that of its arguments."""
    first, last, listed = arguments[0], arguments[-1], ", ".join(argument.text for argument in arguments)
    match function:
        case "+":
            terms = [argument.at_least(_Binding.SIGNED) for argument in arguments]
            rest = "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
            return _Formula(terms[0] + rest, _Binding.SUM) if rest else first
        case "-":
            return _Formula(f"-{first.at_least(_Binding.PRODUCT)}", _Binding.SIGNED)
        case "*":
            left, right = first.at_least(_Binding.SIGNED), last.at_least(_Binding.POWER)
            # Side by side, 2·3 would be 23, 2·½ a mixed number, and |x|·|y| hard to part.
            needs_dot = re.match(r"[0-9]|\\left\(-|\\frac|\\left\\?\||e\b", right) or last.is_vector
            binding = _Binding.SIGNED if left[0] == "-" else _Binding.PRODUCT
            return _Formula(left + (r" \cdot " if needs_dot else " ") + right, binding)
        case "/":
            return _Formula(rf"\frac{{{first.text}}}{{{last.text}}}", _Binding.POWER)
        case "^" | "°" | "transpose":
            exponent = {"°": r"\circ", "transpose": r"\top"}.get(function, last.text)
            return _Formula(f"{first.at_least(_Binding.ATOM)}^{{{exponent}}}", _Binding.POWER)
        case "root":
            return _Formula(rf"\sqrt[{last.text}]{{{first.text}}}")
        case "norm" | "norm1":
            order = "1" if function == "norm1" else last.text if arguments[1:] else ""
            return _Formula(rf"\left\|{first.text}\right\|" + f"_{{{order}}}" * bool(order))
        case _ if function in _ENCLOSED:
            return _Formula(listed.join(_ENCLOSED[function]), is_vector=function == "vector")
    is_word = function.isalnum() and len(function) > 1
    head = _COMMANDS.get(function) or (rf"\operatorname{{{function}}}" if is_word else _name(function))
    return _Formula(rf"{head}\left({listed}\right)", _Binding.POWER)
