"""Keeping the expression that a number was typed as, such as pi/6, so that it can be shown and saved."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any, NamedTuple, Self

import numpy as np

from drviz.core.errors import SceneError
from drviz.notation import notices, numbers, parameter_names, splitting_entries
from drviz.notation.text import quoted

# A plain number or an infinity, which is no expression.
_NUMERAL = re.compile(r"\s*[-+−]?(?:[\d.,\s]+(?:e[-+−]?\d+)?|inf(?:inity)?|∞)\s*", re.IGNORECASE)
# Parentheses with their contents, nested up to three deep.
_CALL = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
# Cells end at spaces, or else only at commas and tabs; bare parentheses belong to a cell, or else to a row.
_CELLS = tuple(
    re.compile(rf"(?:{call}|[^{ends},;\[\]()])+")
    for call in (_CALL, rf"(?<=[\w*/^]){_CALL}")
    for ends in (r"\s", r"\t\n")
)


class Written(float):
    """A number that shows, and is saved, as its expression."""

    text: str

    def __new__(cls, value: float, text: str = "") -> Self:
        number = super().__new__(cls, value)
        number.text = text
        return number


class Expression(NamedTuple):
    """The expression typed for one entry of a scene key. It is kept while that entry has this value."""

    key: str
    place: tuple[int, ...]  # the entry's index in the key's array; empty for a single number
    text: str
    value: float


def expressions_in(key: str, given: object, value: Any) -> list[Expression]:
    """The expressions in what was `given` for a key and read as `value`. Plain numerals are left out."""
    with notices.collected():
        texts = list(_texts(given, np.asarray(value), ()))
    return [
        Expression(key, place, text.strip(), float(np.asarray(value)[place]))
        for place, text in texts
        if not _NUMERAL.fullmatch(text)
    ]


def _texts(given: object, value: Any, place: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], str]]:
    """The index and the text of each entry that was given as text."""
    if isinstance(given, Written):
        yield from _texts(given.text, value, place)
    elif isinstance(given, str) and not value.ndim:
        if not place or _reads_alone(given, value):
            yield place, given
        else:
            _check_no_parameters(given)
    # The pattern finds anything but a list of plain numbers, such as a name, a / or the + of 1+2.
    elif isinstance(given, str) and re.search(r"[^-+\d\s.,;e\[\]]|\d[-+]", given):
        for index, text in zip(np.ndindex(value.shape), _cell_texts(given, value), strict=False):
            yield (*place, *index), text
    elif isinstance(given, np.ndarray) and given.dtype.kind in "OU":
        yield from _texts(given.tolist(), value, place)
    elif isinstance(given, list | tuple) and len(given) == 1 and (not value.ndim or len(value) != 1):
        yield from _texts(given[0], value, place)  # a vector written as a column, or as a matrix's one row
    elif isinstance(given, list | tuple) and value.ndim and not set(map(type, given)) <= {int, float}:
        if len(given) == len(value):
            for row, entry in enumerate(given):
                yield from _texts(entry, value[row], (*place, row))
        elif len(value) == 1 and value.ndim == 2:  # a matrix of one row, written flat
            yield from _texts(given, value[0], (*place, 0))


def _cell_texts(given: str, value: Any) -> list[str]:
    """The text of each entry of a vector or matrix typed as one string; empty if they cannot be told."""
    values = value.ravel().tolist()
    if cells := cells_of(given, values):
        return [given[cell] for cell in cells]
    if not parameter_names.used(given, parameter_names.known()):
        return []
    for reading in splitting_entries.readings(given, flat=value.ndim == 1):
        texts = [str(text) for text in np.array(reading.entries, dtype=object).flat]
        if len(texts) == len(values) and all(map(_reads_alone, texts, values)):
            return texts
    _check_no_parameters(given)
    return []


def _check_no_parameters(text: str) -> None:
    """Refuses a text that uses a parameter, since its numbers would lose their expressions."""
    if used := parameter_names.used(text, parameter_names.known()):
        raise SceneError(
            f"cannot tell which numbers of {quoted(text)} follow {used[0]}; "
            "write each in quotes of its own, with decimal points"
        )


def _reads_alone(text: str, value: float) -> bool:
    """Whether an entry's text gives this value without its neighbours, which may settle a comma."""
    with suppress(SceneError):
        return bool(numbers.number(text, infinite=True) == value)
    return False


def still_valid(expressions: Iterable[Expression], value_of: Callable[[str], Any]) -> tuple[Expression, ...]:
    """The expressions whose entries still have their values; of two for one entry, the later."""
    kept = {}
    for each in expressions:
        with suppress(LookupError, AttributeError):  # the key or the row is gone
            value = np.asarray(value_of(each.key))
            if value.ndim == len(each.place) and value[each.place] == each.value:
                kept[each.key, each.place] = each
    return tuple(kept.values())


def moved_with_rows(expressions: Iterable[Expression], key: str, old: Any, new: Any) -> list[Expression]:
    """A key's expressions, moved with their rows when rows are added or removed between `old` and `new`."""
    own = [each for each in expressions if each.key == key]
    if not own or not np.ndim(new) or len(old) == len(new):
        return own
    rows = ([np.asarray(row, dtype=float).tobytes() for row in table] for table in (old, new))
    blocks = SequenceMatcher(None, next(rows), next(rows), autojunk=False).get_matching_blocks()
    now = {before + step: after + step for before, after, count in blocks for step in range(count)}
    return [
        each._replace(place=(now[each.place[0]], *each.place[1:])) for each in own if each.place[0] in now
    ]


def as_written(key: str, value: Any, expressions: Iterable[Expression]) -> Any:
    """A key's value as a number or nested lists, with a Written wherever there is an expression."""
    whole = [value.tolist() if isinstance(value, np.ndarray | np.generic) else value]
    for each in expressions:
        if each.key == key:
            row, (*outer, last) = whole, (0, *each.place)
            for index in outer:
                row = row[index]
            row[last] = Written(each.value, each.text)
    return whole[0]


def without_expressions(value: Any) -> Any:
    """Nested lists or tables with a plain float in place of each Written number."""
    if isinstance(value, dict):
        return {key: without_expressions(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [without_expressions(entry) for entry in value]
    return float(value) if isinstance(value, Written) else value


def cells_of(text: str, values: list[float]) -> list[slice] | None:
    """Where each of these numbers stands in the text, if that can be told."""
    # The inside of (…) or np.array(…).
    inner = re.fullmatch(r"\s*(?:[\w.]*array)?\((.*)\)\s*", text, re.DOTALL)
    for span in [(0, len(text)), *([inner.span(1)] if inner else [])]:
        for pattern in _CELLS:
            found = [cell for cell in pattern.finditer(text, *span) if cell[0].strip()]
            try:
                if [numbers.number(cell[0], infinite=True) for cell in found] == values:
                    return [
                        slice(cell.end() - len(cell[0].lstrip()), cell.start() + len(cell[0].rstrip()))
                        for cell in found
                    ]
            except SceneError:
                continue
    return None
