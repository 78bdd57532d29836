"""Settles how much of the argument of sin, cos or tan a degree sign belongs to.

The parser binds ° to the number before it, but people write theta/2° for (theta/2)° and 90 − theta° for
(90 − theta)°. Counting the units in each product and sum finds those, as their literal reading is no angle.
"""

import math
from dataclasses import dataclass, replace

from drviz.notation.notices import warn
from drviz.notation.text import quoted
from drviz.notation.tree import Call, Name, Node, Number, evaluate, fold

_GIVING_RADIANS = ("asin", "acos", "atan", "atan2", "radians")
_OF_LIKE_TERMS = ("+", "max", "min", "mod", "mean", "abs", "bars", "vector")


@dataclass(frozen=True)
class _Quantity:
    """A part of an expression, with the powers of degrees and radians in its unit."""

    node: Node
    unsigned: Node  # the node without the degree signs that `degrees` counts
    degrees: int = 0  # the power of the degree in its unit
    radians: int = 0  # the power of the radian, which π and the inverse functions bring in
    is_numeral: bool = False  # the node is plain arithmetic on numerals
    has_half_turn: bool = False  # 180 or 360 is a factor or a divisor, as when degrees are converted by hand


def settle_degrees(argument: Node, text: str) -> Node:
    """The argument's tree with each "°" moved to where it was meant, and no "rad". `text` is its source."""

    def shown(node: Node) -> str:
        """A node's text, quoted for a warning, or a general phrase if that text would read badly."""
        typed = text[slice(*node.span)].lstrip("-− ")
        return (
            quoted(typed) if typed.isascii() and typed.count("(") == typed.count(")") else "a term without °"
        )

    def quantity(node: Node, parts: list[_Quantity]) -> _Quantity:
        """A node with its unit, from those of its arguments."""
        if not isinstance(node, Call):
            is_pi = isinstance(node, Name) and node.name == "pi"
            size = node.value if isinstance(node, Number) else None
            return _Quantity(node, node, 0, is_pi, size is not None, size in (180, 360))
        if node.function in ("*", "/", "-"):
            return _product(node, parts)
        if node.function == "^" and parts[1].degrees == 1 and not parts[0].degrees:  # theta^2°
            return _in_degrees(replace(node, arguments=(parts[0].node, parts[1].unsigned)))
        if node.function in ("sin", "cos", "tan"):  # settled when it was read
            return _Quantity(node, node)
        parts = [_settled(part) for part in parts]
        if node.function in _OF_LIKE_TERMS:
            if any(part.degrees for part in parts):
                parts = [_beside_degrees(part, shown(part.node)) for part in parts]
            return _like_terms(node, parts)
        if any(part.degrees for part in parts):
            warn("each ° is taken as a factor of π/180")
        if node.function == "°":
            return _in_degrees(parts[0].node)
        whole = parts[0].node if node.function == "rad" else _rebuilt(node, [part.node for part in parts])
        return _Quantity(whole, whole, radians=node.function in (*_GIVING_RADIANS, "rad"))

    return _settled(fold(argument, quantity)).node


def _rebuilt(node: Call, arguments: list[Node]) -> Call:
    return replace(node, arguments=tuple(arguments))


def _in_degrees(node: Node) -> _Quantity:
    """The node with a degree sign put after it."""
    has_half_turn = isinstance(node, Number) and node.value in (180, 360)
    return _Quantity(Call("°", (node,), span=node.span), node, degrees=1, has_half_turn=has_half_turn)


def _product(node: Call, parts: list[_Quantity]) -> _Quantity:
    """A product, quotient or negation, with the unit that follows from those of its parts."""
    powers = [1, -1 if node.function == "/" else 1]
    return _Quantity(
        _rebuilt(node, [part.node for part in parts]),
        _rebuilt(node, [part.unsigned for part in parts]),
        sum(power * part.degrees for power, part in zip(powers, parts, strict=False)),
        sum(power * part.radians for power, part in zip(powers, parts, strict=False)),
        all(part.is_numeral for part in parts),
        any(part.has_half_turn for part in parts),
    )


def _settled(product: _Quantity) -> _Quantity:
    """A whole product, as degrees or as a number with no degree sign left over."""
    if product.radians == 1 and (product.degrees == -1 or (product.degrees == 1 and product.has_half_turn)):
        warn("° is passed over, since π already makes it radians")
        return _Quantity(product.unsigned, product.unsigned, radians=1)
    if product.degrees == -1:
        return _in_degrees(product.unsigned)
    if product.degrees not in (0, 1) or (product.degrees and product.radians):
        warn("each ° is taken as a factor of π/180")
        return _Quantity(product.node, product.node, radians=1)
    return product


def _beside_degrees(term: _Quantity, shown: str) -> _Quantity:
    """A term of a sum that has degrees in it. A plain number above a full turn is taken as degrees too."""
    if term.degrees or term.radians:
        return term
    size = abs(float(evaluate(term.node))) if term.is_numeral else math.nan
    if size == 0 or size > math.tau:
        return _in_degrees(term.node)
    warn(f"{shown} is taken in radians; put ° or rad after it")
    return term


def _like_terms(node: Call, parts: list[_Quantity]) -> _Quantity:
    """A sum, max or the like of parts that share a unit. It is in degrees only if all of them are."""
    whole = _rebuilt(node, [part.node for part in parts])
    if all(part.degrees for part in parts):
        return _Quantity(whole, _rebuilt(node, [part.unsigned for part in parts]), degrees=1)
    is_angle = any(part.degrees or part.radians for part in parts)
    is_numeral = node.function == "+" and all(part.is_numeral for part in parts)
    return _Quantity(whole, whole, radians=is_angle, is_numeral=is_numeral)
