"""What a scene says of one set or function.

An `Expression` is the text that was typed for one number, such as 1/3, with its key and its place in that
key's array. `_keep` sets fields of the frozen record.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from drviz.core.arrays import Array
from drviz.core.frozen import Frozen, FrozenKeys
from drviz.notation.typed_expressions import Expression, as_written, moved_with_rows, still_valid


@dataclass(frozen=True, eq=False)
class TermSpec(Frozen):
    """One set or function: its `kind`, and that kind's keys as given (optional ones may be absent).

    A value is a float, a vector, a matrix, a flag, a tuple of typed lines (`inequalities`) or of terms
    (`parts`), or a file name. For `inequalities` and `file`, `resolved` holds the keys that they stand for.
    """

    kind: str
    values: Mapping[str, Any]
    resolved: Mapping[str, Array] | None = None
    notice: str = ""  # what the user should know about an import
    expressions: tuple[Expression, ...] = ()  # the typed text of its numbers, while it still gives them
    parameters: tuple[tuple[str, float], ...] = ()  # the values with which its typed lines were read

    def __post_init__(self) -> None:
        resolved = None if self.resolved is None else FrozenKeys(self.resolved)
        self._keep(values=FrozenKeys(self.values), resolved=resolved)
        self._keep(expressions=still_valid(self.expressions, self.values.__getitem__))

    @property
    def numbers(self) -> Mapping[str, Any]:
        """The keys with numeric values, in which typed lines or a file are replaced by their rows."""
        return self.values if self.resolved is None else self.resolved

    @property
    def parts(self) -> "tuple[TermSpec, ...]":
        """The sets of a union. Other kinds have none."""
        return tuple(self.values.get("parts", ()))

    def with_parts(self, parts: "Iterable[TermSpec]") -> "TermSpec":
        """A copy of a union with these sets as its parts."""
        return TermSpec(self.kind, {"parts": tuple(parts)}, notice=self.notice)

    def with_part(self, index: int, part: "TermSpec | None") -> "TermSpec":
        """A copy of a union with one part replaced, or removed if `part` is None."""
        return self.with_parts([*self.parts[:index], *([part] if part else []), *self.parts[index + 1 :]])

    def changed(self, **values: Any) -> "TermSpec":
        """A copy with some numeric keys replaced; typed lines or a file give way to their numbers."""
        numbers = {**self.numbers, **values}
        moved = (
            moved_with_rows(self.expressions, key, old, numbers[key]) for key, old in self.numbers.items()
        )
        return TermSpec(self.kind, numbers, expressions=tuple(chain(*moved)))

    def without_row(self, keys: Iterable[str], index: int) -> "TermSpec":
        """A copy with the row at `index` removed from each of these keys."""
        shorter = {key: np.delete(self.numbers[key], index, axis=0) for key in keys}
        moved = [
            each._replace(place=(each.place[0] - (each.place[0] > index), *each.place[1:]))
            if each.key in shorter
            else each
            for each in self.expressions
            if each.key not in shorter or each.place[0] != index
        ]
        return TermSpec(self.kind, {**self.numbers, **shorter}, expressions=tuple(moved))

    def written(self, key: str) -> Any:
        """The numbers of a key as lists, each with its expression if it has one."""
        return as_written(key, self.numbers[key], self.expressions)
