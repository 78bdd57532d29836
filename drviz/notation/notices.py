"""Warnings about ambiguous input. A reader warns when it chooses a meaning, and its caller collects them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from drviz.notation.text import quoted

# The warnings that a summary spells out.
_MOST = 4
_KEYED = re.compile(r"[\w.]+: ")  # a warning that already starts with a key
_collected_warnings: ContextVar[list[str] | None] = ContextVar("heard", default=None)
_literal: ContextVar[bool] = ContextVar("literal", default=False)


def warn(text: str) -> None:
    """Adds a warning to the innermost `collected` block. Outside any, the warning is dropped."""
    heard = _collected_warnings.get()
    if heard is not None and text not in heard[-20:]:
        heard.append(text)


def warn_of_reading(typed: str, reading: str, reasons: list[str]) -> None:
    """Warns that the text `typed` was read as `reading`, unless there are no `reasons` to doubt it."""
    if reasons:
        warn(f"{quoted(typed)} was read as {reading} ({'; '.join(dict.fromkeys(reasons))}).")


def summary(warnings: list[str]) -> str:
    """The first few warnings, a line each, and a count of the rest."""
    rest = len(warnings) - _MOST
    return "\n".join(warnings if rest < 2 else [*warnings[:_MOST], f"There are {rest} more such warnings."])


@contextmanager
def collected() -> Iterator[list[str]]:
    """Collects the warnings raised inside the block. They go no further, so this also silences them."""
    heard: list[str] = []
    token = _collected_warnings.set(heard)
    try:
        yield heard
    finally:
        _collected_warnings.reset(token)


@contextmanager
def with_key_prefix(key: str) -> Iterator[None]:
    """Puts `key` in front of each warning raised inside, as in "method.step: …"."""
    with collected() as heard:
        yield
    for text in heard:
        warn(f"{key}{'.' if _KEYED.match(text) else ': '}{text}")


@contextmanager
def literally() -> Iterator[None]:
    """Makes text be read literally inside the block, so that whatever stands side by side is a product.

    So 2 1/2 is 1, not the mixed number 2½. This is tried when the usual reading gives no valid scene.
    """
    token = _literal.set(True)
    try:
        yield
    finally:
        _literal.reset(token)


def is_literal() -> bool:
    """Whether the caller is inside a `literally` block."""
    return _literal.get()
