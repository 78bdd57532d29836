"""Remembering what was computed from an immutable object, for as long as that object lives."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar

Owner = TypeVar("Owner")
Value = TypeVar("Value")


def remembered(compute: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    key = f"{compute.__module__}.{compute.__qualname__}"

    @wraps(compute)
    def recall(owner: Owner) -> Value:
        store: dict[str, Value] = vars(owner)
        if key not in store:
            store[key] = compute(owner)
        return store[key]

    return recall


class lazy(Generic[Value]):
    """functools.cached_property without Python 3.11's lock, which would make the window wait for a job."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self.compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, owner: object, kind: type | None = None) -> Value:
        value = vars(owner)[self.compute.__name__] = self.compute(owner)
        return value
