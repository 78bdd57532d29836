"""Turns the text of an expression into a tree, by recursive descent. Nothing is ever executed.

In the parser's methods, `first` is the number of the token at which the node being read began. `literal`
reads 2 1/2 as a product and not as a mixed number. A token of the kind "given" is a placeholder for a
parameter or for a name of the scope.
"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from drviz.core import limits
from drviz.notation import notices, parameter_names
from drviz.notation.degree_signs import settle_degrees
from drviz.notation.text import quoted
from drviz.notation.tokens import FRACTION_SIGNS, tokens
from drviz.notation.tree import CONSTANTS, ONE, Call, Coordinate, ExpressionError, Name, Node, Number, Span

_LONGEST = 100 * limits.DIMENSION  # characters: room for a full row of terms at full precision
_LONGEST_REMEMBERED = 200
_MOST_DECIMALS = 200  # of round; scaled by more, the largest number would overflow
_CIRCULAR = ("sin", "cos", "tan")
_HYPERBOLIC = ("sinh", "cosh", "tanh")
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
# Python prints a list of numpy scalars as [np.float64(1.0), …].
_CASTS = ("float", "float32", "float64", "int32", "int64")
_SPELLINGS = {
    **{f"arc{name}": f"a{name}" for name in (*_CIRCULAR, *_HYPERBOLIC, "tan2")},
    **{"sgn": "sign", "ceiling": "ceil", "power": "pow", "nthroot": "root"},
}
# Other functions give way to a parameter of the same name, which a saved scene may have.
RESERVED_FUNCTIONS = (
    *(prefix + name for name in _CIRCULAR for prefix in ("", "a", "arc")),
    *(
        "sqrt",
        "cbrt",
        "exp",
        "ln",
        "log",
        "log2",
        "log10",
        "abs",
        "radians",
        "degrees",
        *_HYPERBOLIC,
        *_CASTS,
    ),
    *("max", "min", "sum", "norm", "norm1", "dot", "inner", "array"),
)
OF_LISTS = ("max", "min", "sum", "mean", "hypot", "norm", "norm1", "dot", "inner", "array")
OF_TWO_NUMBERS = ("atan2", "arctan2", "mod", "pow", "power", "nthroot")
OF_ONE_OR_TWO_NUMBERS = ("log", "atan", "arctan", "round")
OF_ONE_NUMBER = (
    *(name for name in RESERVED_FUNCTIONS if name not in OF_LISTS),
    *(prefix + name for name in _HYPERBOLIC for prefix in ("a", "arc")),
    *("sign", "sgn", "floor", "ceil", "ceiling", "round", *_RECIPROCALS),
)
FUNCTIONS = frozenset((*OF_ONE_NUMBER, *OF_TWO_NUMBERS, *OF_LISTS))
_INDEXED = re.compile(r"x_?\(?([0-9]{1,9})\)?")  # a numbered coordinate: x2, x_2 or x(2)


@dataclass(frozen=True)
class Scope:
    """The context in which an expression is parsed. Parameters come from `parameter_names` instead."""

    dimension: int = 0  # without one there are no coordinates
    whole: bool = False  # x is the whole vector, and not its first coordinate
    angle: bool = False  # the value is an angle in degrees, so ° is expected outside sin, cos and tan
    names: tuple[str, ...] = ()  # further names, whose values the caller will supply
    functions: tuple[str, ...] = ()  # further functions, which the caller will supply


def parse(text: str, scope: Scope) -> Node:
    """The tree of an expression. Where the text has two readings, `notices` is told which was taken.

    Beside `tree.OPERATIONS`, the tree may call the functions of vectors that `vector_algebra` works out.
    """
    if len(text) > _LONGEST:
        raise ExpressionError(f"it is longer than the limit of {_LONGEST} characters")
    read = _remembered if len(text) <= _LONGEST_REMEMBERED else _parsed
    tree, warnings = read(text, scope, parameter_names.known(), notices.is_literal())
    for warning in warnings:
        notices.warn(warning)
    return tree


def _parsed(text: str, scope: Scope, parameters: tuple[str, ...], literal: bool) -> tuple[Node, list[str]]:
    """The tree of a whole text, with the warnings that reading it raised."""
    parser = _Parser(text, scope, parameters, literal)
    with notices.collected() as warnings:
        tree = parser.sum()
    if parser.ahead:
        raise parser.unexpected()
    return tree, warnings


_remembered = lru_cache(maxsize=512)(_parsed)  # a slider has the same texts evaluated at every move


@lru_cache(maxsize=8)
def _coordinates(dimension: int) -> tuple[Node, ...]:
    return tuple(map(Coordinate, range(dimension)))


class _Parser:
    """Each rule of the grammar is a method that reads from the current token on, and returns its node."""

    def __init__(self, text: str, scope: Scope, parameters: tuple[str, ...], literal: bool) -> None:
        self.text, self.scope, self.literal = text, scope, literal
        self.parameters = parameters
        given = tuple(dict.fromkeys((*parameters, *scope.names, *scope.functions)))
        self.given = {mask: name for name, mask in parameter_names.masks(given).items()}
        self.tokens, self.at = tokens(text, given), 0
        self.depth = -1
        self.closing_bar = ""  # the bar that would end the innermost |…| or ‖…‖
        self.in_circular = False  # drviz takes angles in degrees, so ° converts only inside sin, cos and tan
        self.expects_degrees = scope.angle
        self.units_read = 0
        self.has_each_coordinate = any(token.text == "xi" for token in self.tokens)

    # Tokens

    @property
    def ahead(self) -> str:
        """The text of the next token; empty at the end."""
        return self.tokens[self.at].text

    def coming(self, pattern: str) -> re.Match[str] | None:
        """Matches the next few tokens, each followed by a space."""
        return re.match(pattern, "".join(f"{token.text} " for token in self.tokens[self.at : self.at + 8]))

    def take(self, *wanted: str) -> str:
        """Passes the next token and returns it, if it is one of those wanted."""
        token = self.tokens[self.at].text
        if token not in wanted:
            return ""
        self.at += 1
        return token

    def since(self, first: int) -> Span:
        """The part of the text from token number `first` to the last token that was read."""
        return self.tokens[first].span[0], self.tokens[self.at - 1].span[1]

    def call(self, function: str, first: int, *arguments: Node) -> Call:
        """A call node that spans the text from token `first` to the last one read."""
        return Call(function, arguments, span=self.since(first))

    def refusal(self, cause: str) -> ExpressionError:
        """An error that points at the next token."""
        return ExpressionError(cause, self.tokens[self.at].span)

    def unexpected(self) -> ExpressionError:
        """The error for a next token that cannot stand here."""
        if not self.ahead:
            return self.refusal("it ends where a number was expected")
        if self.tokens[self.at].kind == "number":
            return self.refusal(f"an operator is missing before {quoted(self.ahead)}")
        return self.refusal(f"{quoted(self.given.get(self.ahead, self.ahead))} is out of place")

    def descend(self) -> None:
        """Counts one more level of nesting, and refuses too many."""
        self.depth += 1
        if self.depth > limits.EXPRESSION_DEPTH:
            raise self.refusal(f"it is nested deeper than the limit of {limits.EXPRESSION_DEPTH}")

    # Arithmetic

    def sum(self) -> Node:
        """Terms joined by + and −, which is a whole expression."""
        first = self.at
        terms = [self.term()]
        while operator := self.take("+", "-"):
            sign = self.at - 1
            term = self.term()
            terms.append(self.call("-", sign, term) if operator == "-" else term)
        return self.call("+", first, *terms) if terms[1:] else terms[0]

    def term(self) -> Node:
        """A product or quotient of factors."""
        first, operator = self.at, ""
        node = factor = self.signed()
        while True:
            if self.ahead in ("*", "/"):
                operator = self.take("*", "/")
                factor = self.signed()
            elif self.factor_follows():
                if operator == "/" and factor.varies:
                    notices.warn("only the first factor after / is taken to divide")
                operator, factor = "*", self.unmarked_factor(after_division=operator == "/")
            else:
                return node
            node = self.call(operator, first, node, factor)

    def factor_follows(self) -> bool:
        """Whether the next token starts a factor with no * before it, as the x of 2x does."""
        kind, token, _ = self.tokens[self.at]
        return kind in ("name", "given") or (token in ("(", "|", "‖") and token != self.closing_bar)

    def unmarked_factor(self, after_division: bool) -> Node:
        """A factor with no * before it."""
        # 2e^x is a product, but 2e^3 may be meant as 2000.
        if self.ahead == "e" and not self.coming(r"e \^ (?:[-+(] )*[^-+(0-9. ]"):
            raise self.refusal('the exponent after "e" is missing; for the constant, write *e')
        if self.ahead == "(" and self.coming(r"\( [0-9.]+ \) "):
            notices.warn("the number in brackets is taken as a factor")
        elif (
            self.ahead == "("
            and self.tokens[self.at - 1].text.isdigit()
            and self.coming(r"\( [0-9]+ / [0-9]+ \) ")
        ):
            notices.warn("a product, not a mixed number")
        factor = self.signed()
        if after_division and not factor.varies:  # 1/2x has one linear reading, but 1/2π has two
            cause = "a product after / is ambiguous; add brackets, as in 1/(2pi) or (1/2)pi"
            raise ExpressionError(cause, factor.span)
        return factor

    def signed(self) -> Node:
        """A power, with any + and − signs before it."""
        self.descend()
        first, negative = self.at, False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        node = self.power()
        self.depth -= 1
        return self.call("-", first, node) if negative else node

    def power(self) -> Node:
        """An atom with its unit, transpose sign and exponent, if it has them."""
        first = self.at
        base = self.with_unit(self.atom(), first)
        if self.take("'"):
            base = self.call("transpose", first, base)
        return self.call("^", first, base, self.signed()) if self.take("^") else base

    def with_unit(self, node: Node, first: int) -> Node:
        """A node together with the %, ° or rad that follows it, if any."""
        if self.take("%"):
            return self.call("/", first, node, Number(100.0))
        if self.in_circular and (unit := self.take("°", "degrees", "rad")):
            self.units_read += 1
            return self.call("rad" if unit == "rad" else "°", first, node)
        if self.take("°", "degrees") and not self.expects_degrees:
            notices.warn("degrees become radians only inside sin, cos and tan")
        return node

    def atom(self) -> Node:
        """A number, a name, a call, or an expression in brackets or bars."""
        first = self.at
        kind, token, span = self.tokens[first]
        if token == "(":
            items = self.arguments()
            return self.call("vector", first, *items) if items[1:] else items[0]
        if token in ("|", "‖"):
            return self.barred()
        if kind in ("sign", "end"):
            raise self.unexpected()
        self.at += 1
        if kind == "number":
            return Number(self.number(token), span=self.since(first))
        if kind == "given" and self.given[token] in self.scope.functions:
            return self.call(self.given[token], first, *self.arguments())
        if kind == "given" or token in CONSTANTS:
            return Name(self.given.get(token, token), span=span)
        return self.function(token, first) or self.variable(token, span)

    def number(self, token: str) -> float:
        """A numeral, together with the fraction after it if the two make a mixed number."""
        value = self.numeral(token)
        if not token.isdigit() or self.tokens[self.at - 2].text in ("^", "sqrt", "/"):
            return value
        if self.ahead and self.ahead in FRACTION_SIGNS:
            return value + self.numeral(self.take(self.ahead))
        if self.ahead != "frac" and not self.ahead.isdigit():
            return value
        # A fraction of whole numbers, as \frac{1}{2} or 1/2.
        if fraction := self.coming(r"frac \( ([0-9]+) \) \( ([0-9]+) \) |([0-9]+) / ([0-9]+) "):
            top, bottom = (self.numeral(part) for part in fraction.groups() if part)
            if top < bottom and not self.literal:
                notices.warn("a mixed number")
                self.at += fraction[0].count(" ")
                return value + top / bottom
            notices.warn("a product, not a mixed number")
        return value

    def numeral(self, token: str) -> float:
        """The value of a number's token, which may end in a fraction sign such as ½."""
        has_fraction = token[-1] in FRACTION_SIGNS
        value = float(token[:-1] or 0) + unicodedata.numeric(token[-1]) if has_fraction else float(token)
        if math.isinf(value):
            cause = f"it is larger than the limit of {limits.LARGEST_NUMBER:g}"
            raise ExpressionError(cause, self.tokens[self.at - 1].span)
        return value

    # Brackets and bars

    def arguments(self) -> list[Node]:
        """The expressions between a pair of brackets, parted by commas."""
        if not self.take("("):
            raise self.refusal("a function needs brackets, as in cos(pi/6)")
        outer, self.closing_bar = self.closing_bar, ""
        items = [self.sum()]
        while self.take(","):
            items.append(self.sum())
        if not self.take(")"):
            raise self.unexpected() if self.ahead else self.refusal("a bracket is not closed")
        self.closing_bar = outer
        return items

    def argument(self) -> Node:
        """The one expression in a pair of brackets."""
        first, *others = self.arguments()
        if others:
            raise ExpressionError("a comma is out of place", others[0].span)
        return first

    def nested_atom(self) -> Node:
        """An atom, counted as one more level of nesting."""
        self.descend()
        node = self.atom()
        self.depth -= 1
        return node

    def barred(self) -> Node:
        """An absolute value |…| or a norm ‖…‖, with the norm's order if one follows."""
        first = self.at
        outer, self.closing_bar = self.closing_bar, self.take("|", "‖")
        self.descend()
        inside = self.sum()
        self.depth -= 1
        if not (bar := self.take(self.closing_bar)):
            raise (
                self.unexpected()
                if self.ahead
                else self.refusal(f'a closing "{self.closing_bar}" is missing')
            )
        self.closing_bar = outer
        if self.take("_") or self.ahead in ("1", "2", "inf"):
            return self.call("norm", first, inside, self.nested_atom())
        if bar == "‖":
            return self.call("norm", first, inside)
        return self.call("abs" if self.has_each_coordinate else "bars", first, inside)

    # Functions

    def function(self, name: str, first: int) -> Node | None:
        """The call of the function whose name was just read, or None if that is no function."""
        if name == "frac":
            return self.call("/", first, self.argument(), self.argument())
        if name == "sqrt":
            return self.root(first)
        if name.startswith("log_") or (name == "log" and self.take("_")):
            base = Number(self.numeral(name[4:])) if name[4:] else self.nested_atom()
            return self.logarithm(first, self.operand(first), base)
        if name in OF_LISTS:
            self.descend()
            items = self.arguments() if self.ahead == "(" else [self.term()]  # as in ∑ |x_i|
            self.depth -= 1
            return self.call(name, first, *items)
        if name in OF_TWO_NUMBERS:
            return self.of_two_numbers(_SPELLINGS.get(name, name), first, self.arguments())
        return self.of_one_number(_SPELLINGS.get(name, name), first) if name in OF_ONE_NUMBER else None

    def root(self, first: int) -> Node:
        r"""A square root, or LaTeX's \sqrt[n]{x}. Mathematica's Sqrt[x] has no backslash."""
        has_index = self.is_command(first) and self.text.startswith("[", self.tokens[self.at].span[0])
        index = self.nested_atom()
        if not has_index or self.tokens[self.at].kind == "end":
            return self.call("sqrt", first, index)
        return self.call("root", first, self.nested_atom(), index)

    def is_command(self, place: int) -> bool:
        """Whether the token at that place was typed with LaTeX's backslash."""
        return self.text.endswith("\\", 0, self.tokens[place].span[0])

    def of_one_number(self, name: str, first: int) -> Node:
        """The call of a function such as sin whose name was just read, also as sin²(x) or sin⁻¹(x)."""
        if self.take("^"):  # sin²(x) is a square, but sin⁻¹(x) is an inverse
            exponent = self.nested_atom()
            if isinstance(exponent, Number):
                return self.call("^", first, self.applied(name, first), exponent)
            if exponent != Call("-", (ONE,)) or name not in (*_CIRCULAR, *_HYPERBOLIC):
                raise ExpressionError(f"put the power after the argument, as in {name}(2)^3", exponent.span)
            name = f"a{name}"
        if name in OF_ONE_OR_TWO_NUMBERS and self.ahead == "(":
            return self.of_one_or_two_numbers(name, first)
        return self.applied(name, first)

    def applied(self, name: str, first: int) -> Node:
        """The call of a function of one number, on the argument that comes next."""
        if name in _RECIPROCALS:
            if name == "cot":  # 1/tan would be undefined at a right angle
                angle = self.angle(name, first)
                return self.call("/", first, self.call("cos", first, angle), self.call("sin", first, angle))
            return self.call("/", first, ONE, self.applied(_RECIPROCALS[name], first))
        if name in _CIRCULAR:
            return self.call(name, first, self.angle(name, first))
        outer = self.in_circular, self.expects_degrees
        if name == "radians":
            self.in_circular, self.expects_degrees = False, True
        argument = self.operand(first)
        self.in_circular, self.expects_degrees = outer
        return argument if name in _CASTS else self.call("log" if name == "ln" else name, first, argument)

    def angle(self, function: str, first: int) -> Node:
        """The argument of sin, cos or tan, in radians."""
        # A whole number of two or three digits with no unit, which was probably meant as degrees.
        whole = self.coming(r"\( (?:- )?([0-9]{2,3}) \) |([0-9]{2,3}) (?!°|degrees|pi)")
        if whole and int(size := whole[1] or whole[2]) <= 360:
            notices.warn(f"{function} takes radians; for degrees write {function}({size}°)")
        outer, self.in_circular, units = self.in_circular, True, self.units_read
        argument = self.operand(first)
        self.in_circular = outer
        return settle_degrees(argument, self.text) if self.units_read > units else argument

    def operand(self, first: int) -> Node:
        r"""One argument in brackets. LaTeX may omit them where its end is plain, as in \cos 2\theta + 1."""
        if self.ahead == "(" or not self.is_command(first):
            return self.argument()
        start = self.at
        node = self.signed()
        if isinstance(node, Number) and self.factor_follows() and self.ahead not in FUNCTIONS:
            node = self.call("*", start, node, self.signed())
        if self.ahead == "/" or (self.factor_follows() and self.ahead not in FUNCTIONS):
            raise self.refusal("a function needs brackets, as in cos(pi/6)")
        return node

    def of_one_or_two_numbers(self, name: str, first: int) -> Node:
        """A call of log, atan or round. Programs differ on log's base, and on the order of arguments."""
        typed = self.text[self.tokens[first].span[0] : self.tokens[self.at].span[1]]
        items = self.arguments()
        if len(items) == 1:
            if typed in ("log\\left(", "LOG("):  # as Desmos and spreadsheets write the common logarithm
                notices.warn("log is taken as the natural logarithm; write ln or log10")
            return self.call(name, first, *items)
        if typed.endswith("["):  # Mathematica's Log[2, 8] and ArcTan[x, y]
            if name == "round":
                raise ExpressionError("Round[…] takes one number here", self.since(first))
            items.reverse()
        elif name == "log":
            notices.warn("the second number is taken as the base; log_2(8) would say so")
        return self.of_two_numbers("atan2" if name == "atan" else name, first, items)

    def of_two_numbers(self, name: str, first: int, items: list[Node]) -> Node:
        """The call of a function such as mod or atan2 on arguments already read, which must be two."""
        if len(items) != 2:
            cause = f"{self.tokens[first].text} takes two numbers, found {len(items)}"
            raise ExpressionError(cause, self.since(first))
        if name == "log":
            return self.logarithm(first, *items)
        if name == "round":  # to so many decimals
            match items[1]:
                case Number(count) | Call("-", (Number(count),)) if count > _MOST_DECIMALS:
                    cause = f"round keeps or drops at most {_MOST_DECIMALS} digits, found {count:g}"
                    raise ExpressionError(cause, items[1].span)
            scale = self.call("^", first, Number(10.0), items[1])
            return self.call(
                "/", first, self.call(name, first, self.call("*", first, items[0], scale)), scale
            )
        if self.text.startswith("ATAN2", self.tokens[first].span[0]):
            notices.warn("the numbers are taken as y and x, although a spreadsheet has x first")
        return self.call("^" if name == "pow" else name, first, *items)

    def logarithm(self, first: int, argument: Node, base: Node) -> Node:
        if isinstance(base, Number) and base.value in (2, 10):  # log(1000)/log(10) is not quite 3
            return self.call(f"log{base.value:g}", first, argument)
        return self.call("/", first, self.call("log", first, argument), self.call("log", first, base))

    # Variables

    def variable(self, name: str, span: Span) -> Node:
        """The coordinate, or the vector x or 𝟏, that a name stands for. Any other name is refused."""
        n = self.scope.dimension
        if name == "nan":
            raise ExpressionError("nan stands for a missing or undefined value", span)
        if n and name == "𝟏":
            return Call("vector", (ONE,) * n, span=span)
        if n and (name in ("𝐱", "xi") or (name == "x" and self.scope.whole)):
            return Call("vector", _coordinates(n), span=span)
        indexed = _INDEXED.fullmatch(name)
        index = int(indexed[1]) - 1 if indexed else {"x": 0, "y": 1, "z": 2}.get(name, -1)
        if not 0 <= index < n:
            raise ExpressionError(self.why_unknown(name, is_coordinate=bool(indexed)), span)
        return Coordinate(index, span=span)

    def why_unknown(self, name: str, is_coordinate: bool) -> str:
        """The error message for an unknown name, with advice on what to write."""
        n, known = self.scope.dimension, self.parameters
        if 1 < len(name) < 9 and set(name) <= {*known, *"xyz"[:n]}:
            return f"the name {quoted(name)} is unknown; for a product, write {'*'.join(name)}"
        if len(name) > 2 and self.ahead == "(" and not is_coordinate:
            return f"the function {quoted(name)} is unknown"
        listed = f"; the parameters you can use are {', '.join(known)}" if known else ""
        if not n:
            return f"the name {quoted(name)} is unknown{listed}"
        usable = ("x (or x1)", "x, y (or x1, x2)", "x, y, z (or x1, x2, x3)", f"x1 … x{n}")[min(n, 4) - 1]
        return f"{quoted(name)} is not a variable in dimension {n}; use {usable}{listed}"
