"""What all readers of text share: one spelling for each sign, size checks, and the wording of errors."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from drviz.core import limits
from drviz.core.errors import SceneError

_SPELLINGS = {
    "-": "−–—‐‑‒﹣",
    "*": "×·⋅∗∙",
    "/": "÷⁄∕",
    "'": "’′‘",
    '"': "“”",
    "(": "⟨",
    ")": "⟩",
    "...": "…⋯⋮",
    " ": "\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000",
    "\n": "\u2028\u2029",
    "": "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff",
}
_SIGNS = {ord(sign): plain for plain, signs in _SPELLINGS.items() for sign in signs}
_SIGNS |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width ASCII
_LINE_END = re.compile(r"\r\n?")


def with_keyboard_signs(text: str) -> str:
    """The text with typographic signs and spaces replaced by those of a keyboard."""
    if len(text) > limits.FILE_BYTES:
        raise SceneError(f"the text is longer than the limit of {limits.FILE_BYTES} characters")
    return _LINE_END.sub("\n", text if text.isascii() else text.translate(_SIGNS))


def quoted(text: str) -> str:
    """A text in quotes, cut short and on one line, to go in a message."""
    text = text.strip()
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text[:80])
    return f'"{shown}…"' if len(text) > 80 else f'"{shown}"'


def described(value: object) -> str:
    """A value of the wrong type as a message names it, such as "a list"."""
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | complex):
        return str(value)
    if value is None:
        return "nothing"
    names = {"list": "a list", "tuple": "a list", "ndarray": "an array", "dict": "a table", "int": "a number"}
    return names.get(type(value).__name__, f"a value of type {type(value).__name__}")


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "2 rows"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def check_size(rows: int, columns: int) -> None:
    """Refuse a table with more rows or columns than the limits allow."""
    if rows > limits.ROWS:
        raise SceneError(f"{rows} rows are more than the limit of {limits.ROWS}")
    if columns > limits.DIMENSION:
        raise SceneError(f"dimension {columns} is more than the limit of {limits.DIMENSION}")


@contextmanager
def on_line(line: int) -> Iterator[None]:
    """Adds this line number to any SceneError raised inside the block that has none."""
    try:
        yield
    except SceneError as error:
        raise SceneError(error.cause, line=error.line or line) from None
