"""The value of an expression tree as a number, or as a piecewise linear function of the coordinates.

Unlike `tree.evaluate`, this refuses what is undefined or too large, and says why.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation import parameter_names
from drviz.notation.tree import (
    CONSTANTS,
    OPERATIONS,
    Call,
    Coordinate,
    ExpressionError,
    Name,
    Node,
    Number,
    fold,
)

_CIRCULAR = ("sin", "cos", "tan")
_GIVING_RADIANS = ("asin", "acos", "atan", "atan2", "radians")
_ROUND_OFF = 2.0**-51


class NotLinearError(ExpressionError):
    """An expression is not a piecewise linear function of the coordinates."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"it is not linear: {reason}")


@dataclass
class Form:
    """constant + Σ slopes[i]·x[i] + Σ weight·max(choices), where each kink is a weight with its choices."""

    constant: float
    slopes: dict[int, float] = field(default_factory=dict)
    kinks: list[tuple[float, list["Form"]]] = field(default_factory=list)

    @property
    def varies(self) -> bool:
        """Whether the form depends on the coordinates."""
        return bool(self.slopes or self.kinks)

    def mapped(self, change: Callable[[float], float]) -> "Form":
        """The form with a change, such as a scaling, made to every coefficient."""
        slopes = {i: change(slope) for i, slope in self.slopes.items()}
        return Form(change(self.constant), slopes, [(change(weight), of) for weight, of in self.kinks])


Forms: TypeAlias = "Form | list[Forms]"
"""One form, or a vector or matrix of them."""


def forms_of(tree: Node, radian: float = 1.0) -> Forms:
    """The piecewise linear form of each entry of a tree, at the present values of the parameters.

    The tree's vector algebra must be expanded already. Whatever is in radians (π, an arctangent) is
    multiplied by `radian`, so a result that scales with `radian` is itself in radians.
    """
    values = {**CONSTANTS, "pi": math.pi * radian, **parameter_names.values()}

    def form(node: Node, arguments: list[Forms]) -> Forms:
        """The form of one node, given those of its arguments. An error is marked with the node's place."""
        if isinstance(node, Number):
            return Form(node.value)
        if isinstance(node, Coordinate):
            return Form(0.0, {node.index: 1.0})
        if isinstance(node, Name):
            if node.name not in values:
                raise ExpressionError(f'"{node.name}" has no value', node.span)
            return Form(values[node.name])
        assert isinstance(node, Call)
        if node.function == "vector":
            return arguments
        try:
            return _form_of_call(node.function, [one_form(argument) for argument in arguments], radian)
        except ZeroDivisionError:
            raise ExpressionError("it divides by zero", node.span) from None
        except OverflowError:
            raise ExpressionError(
                f"it is larger than the limit of {limits.LARGEST_NUMBER:g}", node.span
            ) from None
        except ExpressionError as error:
            error.span = node.span
            raise

    found = fold(tree, form)
    if any(math.isnan(x) for each in entries(found) for x in (each.constant, *each.slopes.values())):
        raise ExpressionError("its value is undefined", tree.span)
    return found


def one_form(forms: Forms) -> Form:
    """The form of a scalar. A vector or a matrix is refused."""
    if isinstance(forms, list):
        raise ExpressionError("a list stands where one number is needed")
    return forms


def entries(forms: Forms) -> list[Form]:
    """The forms of a vector or matrix, row by row."""
    return [forms] if isinstance(forms, Form) else [entry for item in forms for entry in entries(item)]


def _form_of_call(function: str, arguments: list[Form], radian: float) -> Form:
    """The form of a function or operator applied to forms. Raises NotLinearError if it has none."""
    first, last = arguments[0], arguments[-1]
    match function:
        case "+":
            return total(arguments)
        case "-":
            return negated(first)
        case "*" if first.varies and last.varies:
            raise NotLinearError("variables are multiplied together")
        case "*":
            return _scaled(first, last.constant) if first.varies else _scaled(last, first.constant)
        case "/" if last.varies:
            raise NotLinearError("it divides by a variable")
        case "/":
            return first.mapped(lambda x: _checked_for_overflow(x / last.constant, x))
        case "^":
            return _power(first, last)
        case "root" if last == Form(0.0):
            raise ZeroDivisionError
        case "°":
            return _scaled(first, math.pi / 180 * radian)
        case "max":
            return _largest(arguments)
        case "min":
            return negated(_largest([negated(form) for form in arguments]))
        case "abs":
            return _largest([first, negated(first)]) if first.varies else Form(abs(first.constant))
    if any(form.varies for form in arguments):
        raise NotLinearError(
            "only the 1-norm and the ∞-norm have flat faces"
            if function == "hypot"
            else f"a variable is inside {function}"
        )
    unit = radian if function in (*_CIRCULAR, "degrees") else 1.0
    value = _number(function, [form.constant / unit for form in arguments])
    return Form(value * radian if function in _GIVING_RADIANS else value)


def _number(function: str, arguments: list[float]) -> float:
    """A function's value at numbers. Python's `math` is preferred, since it refuses what is not real."""
    x = arguments[0]
    try:
        compute = operator.mod if function == "mod" else getattr(math, function, OPERATIONS[function])
        with np.errstate(all="ignore"):
            value = float(compute(*arguments))
    except ValueError:
        value = math.nan
    if math.isnan(value) and not any(map(math.isnan, arguments)):
        shown = ", ".join(f"{argument:g}" for argument in arguments)
        raise ExpressionError(f"{function}({shown}) is not a real number")
    if function in _CIRCULAR and abs(x) < 1e3:
        # cos(pi/2) means 0: with 6e-17, a ray would miss the axis that it was meant to lie on.
        if abs(value) <= _ROUND_OFF * abs(x):
            return 0.0
        if abs(value * x) * _ROUND_OFF >= 1:
            raise ExpressionError("the tangent of a right angle is undefined")
    return value


def _checked_for_overflow(result: float, *operands: float) -> float:
    """The result, checked so that an overflow does not pass for an infinity that was typed."""
    if math.isinf(result) and all(map(math.isfinite, operands)):
        raise OverflowError
    return result


def _scaled(form: Form, factor: float) -> Form:
    return form.mapped(lambda x: _checked_for_overflow(x * factor, x, factor))


def _power(base: Form, exponent: Form) -> Form:
    """The form of base^exponent. Unless the exponent is 1, both must be constants."""
    if exponent == Form(1.0):
        return base
    if base.varies or exponent.varies:
        raise NotLinearError("a variable is in a power")
    try:
        return Form(math.pow(base.constant, exponent.constant))
    except ValueError:
        raise ExpressionError(f"({base.constant:g})^{exponent.constant:g} is not a real number") from None


def _largest(forms: list[Form]) -> Form:
    """The form of the maximum of some forms: a kink, or a number if none of them varies."""
    if any(form.varies for form in forms):
        return Form(0.0, {}, [(1.0, forms)])
    constants = [form.constant for form in forms]
    return Form(math.nan if any(map(math.isnan, constants)) else max(constants))


def negated(form: Form) -> Form:
    return form.mapped(lambda x: -x)


def total(forms: list[Form]) -> Form:
    """The sum of the forms."""
    found = Form(forms[0].constant, dict(forms[0].slopes), list(forms[0].kinks))
    for form in forms[1:]:
        found.constant = _checked_for_overflow(found.constant + form.constant, found.constant, form.constant)
        found.kinks += form.kinks
        for i, slope in form.slopes.items():
            found.slopes[i] = found.slopes.get(i, 0.0) + slope
    return found


def affine_pieces(form: Form) -> list[Form]:
    """The affine functions whose maximum the form is. A form that may not be convex is refused."""
    found = [Form(form.constant, form.slopes)]
    for weight, choices in form.kinks:
        if not weight >= 0:
            raise SceneError(
                "it may not give a convex set: |…|, max and norms belong on the smaller side, "
                "and min on the larger"
            )
        options = [piece for choice in choices for piece in affine_pieces(_scaled(choice, weight))]
        if len(found) * len(options) > limits.ROWS:
            raise SceneError(f"it stands for more inequalities than the limit of {limits.ROWS}")
        found = [total([before, option]) for before in found for option in options]
    return found
