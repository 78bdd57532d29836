"""One number, read from a value or from text, and written so that it reads back exactly."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from numbers import Real

import numpy as np

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation import library_values, notices
from drviz.notation.argument_commas import with_arguments_parted
from drviz.notation.expressions import constant_of, tree_of
from drviz.notation.latex_input import from_latex
from drviz.notation.parser import Scope
from drviz.notation.text import described, quoted, with_keyboard_signs
from drviz.notation.tree import Node

# A decimal such as -1.5e3.
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
# A fraction of whole numbers, such as -3/4.
_RATIONAL = re.compile(r"([-+]?[0-9]{1,4000})/(0*[1-9][0-9]{0,4000})")
# Fraction(3, 4) or Rational[3, 4].
_RATIO = re.compile(r"(?:Fraction|Rational)[(\[](-?[0-9]+), ?([0-9]+)[)\]]")
# Digits with commas among them, such as 0,5.
_WITH_COMMA = re.compile(r"(?<![\w.,])[0-9][0-9.]*(?:,[0-9][0-9.]*)+")
# (1,5) or [1, 5], unless it follows a letter, √ or ^.
_PAIR = re.compile(r"(?<![A-Za-z√^])[(\[][-0-9.]+,(?P<space> ?)[-0-9.]+[)\]]")
# 1,000 or 1.000, whose mark may be decimal or may group thousands.
_THOUSAND = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# A number with its thousands grouped, such as 1,234,567.8.
# Only forms with one reading: two groups, a decimal part, or a mark that is never a decimal one.
_GROUPED = re.compile(
    r"""(?P<whole>[-+−]?[1-9][0-9]{0,2}(?P<mark>[.,'’\u00a0\u2009\u202f])[0-9]{3}(?:(?P=mark)[0-9]{3})*)
    (?:(?!(?P=mark))[.,](?P<part>[0-9]+))?""",
    re.VERBOSE,
)


def number(value: object, infinite: bool = False) -> float:
    """A float from a number or the text of an expression. It is never nan, and ±inf only if `infinite`."""
    return entry(value, infinite, commas=False)


def exact_text(x: float) -> str:
    """The shortest text that reads back to the same bits."""
    digits, _, exponent = repr(float(x)).partition("e")
    return digits.removesuffix(".0") + (f"e{int(exponent)}" if exponent else "")


def entry(value: object, infinite: bool, commas: bool) -> float:
    """One entry of a table as a float. `commas` says that the table is known to use decimal commas."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    value = library_values.number(value)
    if isinstance(value, str):
        x = _from_text(value, commas)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64):
        try:
            x = float(value)
        except OverflowError:
            raise _too_large("a number") from None
        except ValueError:
            x = math.nan
    else:
        raise SceneError(f"expected a number, found {described(value)}")
    if abs(x) <= limits.LARGEST_NUMBER or (infinite and math.isinf(x)):
        return x
    shown = quoted(value) if isinstance(value, str) else exact_text(x)
    if math.isfinite(x):
        raise _too_large(shown)
    raise SceneError(f"expected a {'finite ' if math.isinf(x) else ''}number, found {shown}")


def uses_decimal_commas(entries: Iterable[object]) -> bool:
    """Whether some entry, such as 0,5, has a comma that can only be decimal, and none has such a point."""
    marks: set[str] = set()
    for text in entries:
        if not isinstance(text, str) or ("," not in text and "." not in text):
            continue
        with notices.collected():
            parted = with_arguments_parted(text, " ") if ";" not in text else text
        for digits in re.findall(r"[0-9][0-9.,]*", parted):
            if not _THOUSAND.fullmatch(digits) and (found := re.search(r"([.,])[0-9]+$", digits)):
                marks.update(found[1] if digits.count(found[1]) == 1 else "")
    return marks == {","}


def with_points(text: str, commas: bool) -> str:
    """A text with decimal points for its decimal commas. 1,000 is refused as ambiguous unless `commas`."""

    def changed(found: re.Match[str]) -> str:
        digits = found[0]
        if "." in digits or digits.count(",") > 1:
            raise SceneError(
                f"the comma in {quoted(digits)} is not a decimal comma; write one number, with a point"
            )
        if _THOUSAND.fullmatch(digits) and not commas:
            raise _ambiguous(digits, "a decimal comma or a thousands separator")
        return digits.replace(",", ".")

    return _WITH_COMMA.sub(changed, text) if "," in text else text


def looks_like_number(text: str) -> bool:
    """Whether a cell is data, and not a heading or label. An ambiguous or huge number counts as data."""
    if _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text):
        return True
    # E is the label of a fifth point, and "1 -2" is two numbers.
    # The pattern finds a sign that starts a second number, digits parted by a space, a square bracket or |.
    if text.lower() in ("", "e", "oo") or re.search(
        r"\w\s[-+]\S|[0-9]\s+[0-9½-¾¼]|[][|]", with_keyboard_signs(text)
    ):
        return False
    try:
        with notices.collected():
            constant_of(tree_of(with_points(with_arguments_parted(text), commas=True), Scope()))
    except SceneError:
        return text.lower() == "nan"
    return True


def unbracketed(cell: str) -> str:
    """A spreadsheet cell, unchanged. One such as (2) is refused, since it may stand for −2."""
    if cell[:1] == "(" and re.fullmatch(r"\([0-9.,]+\)", cell):
        raise SceneError(
            f"{quoted(cell)} is ambiguous: in a spreadsheet, brackets may stand for a minus sign"
        )
    return cell


def _from_text(typed: str, commas: bool) -> float:
    """The number in a text: a decimal, perhaps with grouped thousands, a fraction or an expression."""
    text = typed.strip()
    if _THOUSAND.fullmatch(digits := text.lstrip("-+−")):
        if commas and "." in digits:
            raise _ambiguous(digits, "a decimal point or, among decimal commas, a thousands separator")
    elif grouped := _GROUPED.fullmatch(text):
        text = (
            with_keyboard_signs(grouped["whole"].replace(grouped["mark"], "")) + "." + (grouped["part"] or "")
        )
    if _PLAIN.fullmatch(text):
        if math.isinf(x := float(text)):
            raise _too_large(quoted(typed))
        return x
    if not text:
        raise SceneError("expected a number, found nothing")
    # Exact arithmetic prints fractions whose two parts are each too long for a float.
    if len(text) < 4000 and (rational := _RATIONAL.fullmatch(text)):
        try:
            return int(rational[1]) / int(rational[2])
        except OverflowError:
            raise _too_large(quoted(typed)) from None
    with notices.collected() as doubts:
        x, _ = computed(typed, Scope(), commas)
    notices.warn_of_reading(typed, f"{x:.10g}", doubts)
    return x


def computed(typed: str, scope: Scope, commas: bool = False) -> tuple[float, Node]:
    """The value of an expression without variables, and its tree."""

    def read(text: str) -> tuple[float, Node]:
        tree = tree_of(text, scope)
        return constant_of(tree), tree

    text = with_keyboard_signs(from_latex(_RATIO.sub(r"(\1/\2)", typed)))
    # Text is read literally, as a last resort, once the usual reading has given no valid scene.
    if not notices.is_literal():
        text = with_arguments_parted(text)
    elif _parts_arguments(text):
        notices.warn("commas between digits are taken as decimal, as the likelier reading cannot be used")
    pairs = list(_PAIR.finditer(text))
    if not all(pair["space"] for pair in pairs) and (pairs[1:] or re.search(r"[|‖]|abs\([(\[]", text)):
        notices.warn("the comma in brackets is taken as a decimal comma")
    text = with_points(text, commas)
    try:
        return read(text)
    except SceneError as error:
        with suppress(SceneError):  # it may only seem to be LaTeX
            return read(with_points(with_arguments_parted(with_keyboard_signs(typed)), commas))
        raise SceneError(f"cannot read {quoted(typed)} as a number: {error.cause}") from None


def _parts_arguments(text: str) -> bool:
    """Whether some comma or semicolon of the text would be taken to separate a function's arguments."""
    with notices.collected():
        return with_arguments_parted(text) != text


def _ambiguous(digits: str, readings: str) -> SceneError:
    """The error for digits such as 1,000. `readings` says what their mark may be."""
    decimal, whole = digits.replace(",", "."), re.sub("[.,]", "", digits)
    fix = decimal if "," in digits else digits.replace(".", ",")
    return SceneError(f"{quoted(digits)} is ambiguous: it has {readings}; write {fix} or {whole}")


def _too_large(shown: str) -> SceneError:
    return SceneError(f"{shown} is larger than the limit of {limits.LARGEST_NUMBER:g}")
