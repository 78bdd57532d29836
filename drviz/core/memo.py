"""Caching what is computed from an immutable object, for as long as that object lives.

A computation's doubts (notes that floating point could not settle something) are cached with it, and raised
again each time it is recalled.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar

from drviz.core.doubt import doubt, doubts

Owner = TypeVar("Owner")
Value = TypeVar("Value")


def _recalled(owner: Owner, key: str, compute: Callable[[Owner], Value]) -> tuple[Value, set[str]]:
    """The value cached on `owner` under `key`, computed if need be. Its doubts are raised and returned."""
    store: dict[str, tuple[Value, set[str]]] = vars(owner)
    if key not in store:
        with doubts() as found:
            value = compute(owner)
        store.setdefault(key, (value, found))  # of two threads, the first to finish wins for both
    if (kept := store[key])[1]:
        doubt(*kept[1])
    return kept


def remembered(compute: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Decorates a function of one object, so that its result is cached on that object."""
    key = f"{compute.__module__}.{compute.__qualname__}"

    @wraps(compute)
    def recall(owner: Owner) -> Value:
        return _recalled(owner, key, compute)[0]

    return recall


class lazy(Generic[Value]):
    """A property computed once for each instance. Python 3.11's has a lock, which would block the window."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, owner: object, kind: type | None = None) -> Value:
        value, doubted = _recalled(owner, self.compute.__qualname__, self.compute)
        if not doubted:  # from now on it is a plain attribute
            vars(owner)[self.compute.__name__] = value
        return value
