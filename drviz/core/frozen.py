"""Copies that cannot be changed. What is computed from a scene is cached, so a change would go unnoticed."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from drviz.core.arrays import Array


def frozen_array(given: ArrayLike) -> Array:
    """A read-only float copy of an array. It rests on bytes, so not even its flags can make it writeable."""
    array = np.asarray(given, dtype=float)
    return np.frombuffer(array.tobytes()).reshape(array.shape)


def _frozen(value: Any) -> Any:
    """A list of texts or Frozen objects as a tuple, a scalar as it is, and all else as a read-only array."""
    if isinstance(value, list | tuple) and all(isinstance(each, str | Frozen) for each in value):
        return tuple(value)
    return value if np.isscalar(value) else frozen_array(value)


class FrozenKeys(Mapping[str, Any]):
    """A read-only mapping of numbers, arrays and texts. Unlike a mapping proxy, it can be pickled."""

    __slots__ = ("_values",)

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._values = {key: _frozen(value) for key, value in given.items()}

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenKeys, (self._values,)


class Frozen:
    """The base of a frozen dataclass that swaps what it is given for copies that cannot be changed."""

    def _keep(self, **copies: object) -> None:
        """Sets fields although the dataclass is frozen, for use in `__post_init__`."""
        vars(self).update(copies)

    def __reduce__(self: Any) -> tuple[Any, ...]:
        """Pickles and copies through the constructor, since arrays would otherwise come back writeable."""
        return type(self), tuple(getattr(self, each.name) for each in fields(self))
