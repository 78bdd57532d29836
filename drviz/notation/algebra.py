"""The values of expressions: piecewise linear functions, and vectors and matrices of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

from drviz import limits
from drviz.errors import SceneError


class NotLinearError(SceneError):
    pass


@dataclass
class Form:
    """constant + Σ slopes[i]·x[i] + Σ weight·max(choices) over the kinks."""

    constant: float
    slopes: dict[int, float] = field(default_factory=dict)
    kinks: list[tuple[float, list["Form"]]] = field(default_factory=list)

    @property
    def varies(self) -> bool:
        return bool(self.slopes or self.kinks)

    def mapped(self, change: Callable[[float], float]) -> "Form":
        slopes = {i: change(slope) for i, slope in self.slopes.items()}
        return Form(change(self.constant), slopes, [(change(weight), of) for weight, of in self.kinks])


Value: TypeAlias = "Form | list[Value]"


def not_linear(cause: str) -> NotLinearError:
    return NotLinearError(f"it is not linear: {cause}")


def guarded(result: float, *operands: float) -> float:
    """Overflow must not pass for an infinity that was typed."""
    if math.isinf(result) and all(map(math.isfinite, operands)):
        raise OverflowError
    return result


def scalar(value: Value) -> Form:
    if isinstance(value, list):
        raise SceneError("a list stands where one number is needed")
    return value


def leaves(value: Value) -> list[Form]:
    return [value] if isinstance(value, Form) else [leaf for item in value for leaf in leaves(item)]


def varies(value: Value) -> bool:
    return any(leaf.varies for leaf in leaves(value))


def each(value: Value, change: Callable[[Form], Form]) -> Value:
    return change(value) if isinstance(value, Form) else [each(item, change) for item in value]


def negated(form: Form) -> Form:
    return form.mapped(lambda x: -x)


def paired(left: Value, right: Value) -> list[tuple[Value, Value]]:
    """Entry by entry, where at least one is a list. A constant goes with every entry."""
    if isinstance(left, list) and isinstance(right, list):
        if len(left) != len(right):
            raise SceneError(f"a vector of {len(left)} entries meets one of {len(right)}")
        return list(zip(left, right, strict=True))
    if varies(right if isinstance(left, list) else left):
        raise SceneError("a vector meets a single variable")
    if isinstance(left, list):
        return [(item, right) for item in left]
    return [(left, item) for item in leaves(right)]


def added(left: Value, right: Value) -> Value:
    if isinstance(left, list) or isinstance(right, list):
        return [added(*pair) for pair in paired(left, right)]
    return total([left, right])


def total(forms: list[Form]) -> Form:
    found = Form(forms[0].constant, dict(forms[0].slopes), list(forms[0].kinks))
    for form in forms[1:]:
        found.constant = guarded(found.constant + form.constant, found.constant, form.constant)
        found.kinks += form.kinks
        for i, slope in form.slopes.items():
            found.slopes[i] = found.slopes.get(i, 0.0) + slope
    return found


def product(left: Value, right: Value) -> Value:
    """Of two vectors, the inner product; a matrix acts on a vector."""
    if varies(left) and varies(right):
        raise not_linear("variables are multiplied together")
    if isinstance(left, list) and isinstance(right, list):
        if isinstance(left[0], list):
            return [product(row, right) for row in left]
        return total([scalar(product(*pair)) for pair in paired(left, right)])
    if isinstance(left, list) or isinstance(right, list):
        return [product(*pair) for pair in paired(left, right)]
    factor, other = (right.constant, left) if left.varies else (left.constant, right)
    return other.mapped(lambda value: guarded(value * factor, value, factor))


def quotient(top: Value, bottom: Value) -> Value:
    if varies(bottom):
        raise not_linear("it divides by a variable")
    divisor = scalar(bottom).constant
    return each(top, lambda form: form.mapped(lambda value: guarded(value / divisor, value)))


def transposed(value: Value) -> Value:
    """A vector is neither a row nor a column, so only a matrix changes."""
    if isinstance(value, Form):
        raise SceneError("only a vector or a matrix can be transposed")
    if isinstance(value[0], Form):
        return value
    rows = [leaves(row) for row in value]
    if len(set(map(len, rows))) > 1:
        raise SceneError("the rows of a matrix differ in length")
    return [list(column) for column in zip(*rows, strict=True)]


def largest(forms: list[Form]) -> Form:
    if any(form.varies for form in forms):
        return Form(0.0, {}, [(1.0, forms)])
    constants = [form.constant for form in forms]
    return Form(math.nan if any(map(math.isnan, constants)) else max(constants))


def absolute(form: Form) -> Form:
    return largest([form, negated(form)]) if form.varies else Form(abs(form.constant))


def norm(forms: list[Form], order: float) -> Form:
    if order == math.inf:
        return largest([absolute(form) for form in forms])
    if order == 1 or len(forms) == 1:
        return total([absolute(form) for form in forms])
    if order != 2 or any(form.varies for form in forms):
        raise not_linear("only the 1-norm and the ∞-norm have flat faces")
    return Form(math.hypot(*(form.constant for form in forms)))


def pieces(form: Form) -> list[Form]:
    """The affine functions whose maximum it is."""
    found = [Form(form.constant, form.slopes)]
    for weight, choices in form.kinks:
        if not weight >= 0:
            raise SceneError(
                "it may not give a convex set: |…|, max and norms belong on the smaller side, "
                "and min on the larger"
            )
        options = [piece for choice in choices for piece in pieces(scalar(product(Form(weight), choice)))]
        if len(found) * len(options) > limits.ROWS:
            raise SceneError(f"it stands for more inequalities than the limit of {limits.ROWS}")
        found = [total([before, option]) for before in found for option in options]
    return found
