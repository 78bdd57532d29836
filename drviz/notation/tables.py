"""Reading vectors and matrices from lists, arrays or text."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation import library_values, printed_tables
from drviz.notation.numbers import entry, uses_decimal_commas
from drviz.notation.splitting_entries import readings
from drviz.notation.text import check_size, counted, described, quoted

Rows = Sequence[Sequence[object]]


def vector(value: object, infinite: bool = False, length: int | None = None) -> Array:
    """A value as a new float array of shape (n,). A single row, a single column or a lone number will do."""
    value = printed_tables.without_headers(value) if isinstance(value, str) else library_values.table(value)
    found: Array = _numbers(_vector_rows(value, length), infinite)[0]
    return found


def matrix(value: object, columns: int | None = None, infinite: bool = False) -> Array:
    """A value as a new float array of shape (m, n). A flat list is one row."""
    value = printed_tables.without_headers(value) if isinstance(value, str) else library_values.table(value)
    if isinstance(value, str):
        rows = _rows_of_text(value, lambda entries: _as_matrix(entries, columns), False, columns is not None)
    else:
        rows = _as_matrix(_with_split_rows(_listed(value), columns), columns)
    if rows:
        return _numbers(rows, infinite)
    if columns is None and isinstance(value, np.ndarray) and value.ndim == 2:
        columns = value.shape[1]
    return np.zeros((0, columns or 0))


def _listed(value: object) -> Sequence[Any]:
    """A value's items as a sequence, within the size limits. A lone value gives a list of one."""
    value = library_values.table(value)
    if isinstance(value, np.ndarray):
        if value.ndim > 2:
            raise SceneError(f"expected a vector or a matrix, found an array of shape {value.shape}")
        if value.size > limits.ROWS:
            check_size(len(value), value.size // len(value))
        return np.atleast_1d(value).tolist()  # type: ignore[no-any-return]
    if isinstance(value, list | tuple):
        check_size(len(value), 0)
        return value
    if isinstance(value, dict | set | bytes) or value is None:
        raise SceneError(f"expected a list of numbers, found {described(value)}")
    return [value]


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or bool(getattr(value, "shape", ()))


def _vector_rows(value: object, length: int | None) -> Rows:
    """The entries of a vector, given as text or as a list, as a table of one row."""
    if isinstance(value, str):
        return _rows_of_text(value, lambda entries: _as_vector(entries, length), True, length is not None)
    return _as_vector(value, length)


def _as_vector(value: object, length: int | None) -> Rows:
    """A flat list, one row or one column as a table of one row. Any `length` must be met."""
    items = _listed(value)
    if len(items) and all(map(_is_list, items)):
        rows = [_listed(item) for item in items]
        if len(rows) > 1 and any(len(row) != 1 for row in rows):
            raise SceneError(f"expected one row or one column of numbers, found {len(rows)} rows")
        items = list(chain.from_iterable(rows))
    if length is not None and len(items) != length:
        raise SceneError(f"expected {counted(length, 'number')}, found {len(items)}")
    return [items]


def _row(value: object) -> Sequence[Any]:
    """The entries of one row, which sympy and scipy.sparse give as a matrix of one row or column."""
    flat = len(shape := getattr(value, "shape", ())) == 2 and 1 in shape
    return _as_vector(value, None)[0] if flat else _listed(value)


def _as_matrix(value: object, columns: int | None) -> Rows:
    """A value as rows of equal length, which must be `columns` if that is given. A flat list is one row."""
    items = _listed(value)
    if not items:
        return []
    rows = [_row(item) for item in items] if any(map(_is_list, items)) else [items]
    if len(rows) == 1 and not rows[0]:
        return []
    width = len(rows[0]) if columns is None else columns
    for count, row in enumerate(rows, 1):
        if len(row) != width:
            expected = counted(width, "number")
            raise SceneError(f"expected {expected} in each row, found {len(row)} in row {count}")
    check_size(len(rows), width)
    return rows


def _rows_of_text(text: str, shaped: Callable[[object], Rows], flat: bool, sized: bool) -> Rows:
    """The rows of a text, in the reading of its commas that `shaped` accepts.

    `flat` says that a vector is wanted, and `sized` that its size is known.
    """
    options = readings(text, flat)
    fitting, causes = [], []
    for reading in options:
        try:
            fitting.append((shaped(reading.entries), reading.likely))
        except SceneError as error:
            causes.append((not reading.likely, error.cause))
    likely = [rows for rows, is_likely in fitting if is_likely]
    if sized and len(fitting) == 1:
        return fitting[0][0]
    if likely and not (sized and len(fitting) == 2):
        return likely[0]
    if fitting:
        raise _ambiguous(text)
    hint = "; if it has decimal commas, write points instead" if len(options) > 1 else ""
    raise SceneError(f"{min(causes)[1]}: {quoted(text)}{hint}")


def _with_split_rows(items: Sequence[object], columns: int | None) -> Sequence[object]:
    """A list with each of its strings split into a row, unless each string is one number."""
    texts = [item for item in items if isinstance(item, str)]
    if not texts:
        return items
    options = [readings(text, flat=True) for text in texts]
    if not any(map(_is_list, items)) and all(isinstance(each[-1].entries, str) for each in options):
        split = all(len(each) > 1 for each in options) and len(texts) == len(items)
        if not split and (columns != 1 or len(items) == 1):
            return items
        if split and columns in (None, 2) and len(items) == 2:
            raise _ambiguous(", ".join(texts))
        if len(items) == columns:
            return items
    rows = []
    for count, item in enumerate(items, 1):
        try:
            rows.append(_vector_rows(item, columns)[0] if isinstance(item, str) else item)
        except SceneError as error:
            raise SceneError(f"row {count}: {error.cause}") from None
    return rows


def _ambiguous(text: str) -> SceneError:
    return SceneError(
        f"{quoted(text)} is ambiguous: its commas may be decimal commas or separators; "
        "write decimals with a point, or put a space after every comma that separates"
    )


def _numbers(rows: Rows, infinite: bool) -> Array:
    """Rows of numbers or their texts as a float array. An error names the entry at fault."""
    if set(map(type, chain.from_iterable(rows))) <= {int, float}:
        try:
            table = np.array(rows, dtype=float)
            if (np.abs(table) <= limits.LARGEST_NUMBER).all():
                return table
        except OverflowError:
            pass  # the loop below names the entry
    commas = uses_decimal_commas(chain.from_iterable(rows))
    table = np.empty((len(rows), len(rows[0])))
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            try:
                table[i, j] = entry(value, infinite, commas)
            except SceneError as error:
                place = f"row {i + 1}, entry {j + 1}" if len(rows) > 1 else f"entry {j + 1}"
                raise SceneError(f"{place}: {error.cause}") from None
    return table
