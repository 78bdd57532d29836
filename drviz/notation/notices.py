"""Warnings about text that has two readings. A reader raises one where it chooses, and its caller listens."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from drviz.notation.text import quoted

_MOST = 4
_KEYED = re.compile(r"[\w.]+: ")
_heard: ContextVar[list[str] | None] = ContextVar("heard", default=None)
_literal: ContextVar[bool] = ContextVar("literal", default=False)


def warn(text: str) -> None:
    heard = _heard.get()
    if heard is not None and text not in heard[-20:]:
        heard.append(text)


def warn_of_reading(typed: str, reading: str, reasons: list[str]) -> None:
    if reasons:
        warn(f"{quoted(typed)} was read as {reading} ({'; '.join(dict.fromkeys(reasons))}).")


def summary(warnings: list[str]) -> str:
    """The first few, a line each."""
    rest = len(warnings) - _MOST
    return "\n".join(warnings if rest < 2 else [*warnings[:_MOST], f"There are {rest} more such warnings."])


@contextmanager
def collected() -> Iterator[list[str]]:
    """The warnings raised inside. They go no further, so this also silences a trial reading."""
    heard: list[str] = []
    token = _heard.set(heard)
    try:
        yield heard
    finally:
        _heard.reset(token)


@contextmanager
def about(key: str) -> Iterator[None]:
    """Puts `key` in front of each warning raised inside, as in "method.step: …"."""
    with collected() as heard:
        yield
    for text in heard:
        warn(f"{key}{'.' if _KEYED.match(text) else ': '}{text}")


@contextmanager
def literally() -> Iterator[None]:
    """Inside, whatever stands side by side is a product: the last resort for a scene that cannot be used."""
    token = _literal.set(True)
    try:
        yield
    finally:
        _literal.reset(token)


def is_literal() -> bool:
    return _literal.get()
