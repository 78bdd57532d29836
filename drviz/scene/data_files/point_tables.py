"""Reading tables of points, one a line, as spreadsheets and scripts save them."""

import csv
import re
from dataclasses import dataclass

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation.notices import warn
from drviz.notation.numbers import entry, looks_like_number, unbracketed, uses_decimal_commas
from drviz.notation.printed_tables import is_numbering
from drviz.notation.text import check_size, counted, on_line, quoted

_SEPARATORS = "\t;|, "  # the earlier wins a tie
_SAMPLE = 30  # lines that choose the separator
_TITLE_LINES = 1000
# A cell without a value: a spreadsheet's error such as #N/A, or NA, null or none.
_MISSING = re.compile(r"#(?:DIV/0!|N/A|[A-Z]{3,6}[!?])|(?i:n/?a|null|none)\b")
# The mark that starts a comment or a code fence, unless it starts such an error.
_COMMENT = re.compile(rf"(?!{_MISSING.pattern})(?:#|%|//|```)+ ?")
# A row in brackets, such as "(1, 2),". The group is its inside.
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]][,;]?")
# A heading that is just an axis: x, Y, x_1, or R's V1.
_AXIS = re.compile(r"[xyzXYZ]_?[0-9]*|V[0-9]+")
# A lower-case heading that starts with an axis, such as "x1" or "y (cm)".
_COORDINATE = re.compile(r"[xyz](?:_?[0-9]+)?(?![a-z]).*")
# The heading of a column of names or row numbers, which may be empty.
_LABEL = re.compile(
    r"|#|id|idx|index|no\.?|nr\.?|number|row|point|vertex|node|name|label|unnamed: 0|.*[ _]id"
)
# A row number that may have been saved as a float: 1.000e+00 or 1.0.
_WHOLE = r"[0-9]\.[0-9]+e\+0[0-4]|[0-9]{1,5}\.0*"
# The label of a row of totals or means.
_SUMMARY = re.compile(r"(?:grand )?(?:total|sum|summe|mean|average)s?:?")


@dataclass
class _Row:
    """One line of the file: its number, its text, its cells, and whether each cell looks like a number."""

    line: int
    text: str
    cells: list[str]
    numeric: list[bool]


def read_points(text: str, expected: int | None = None) -> tuple[Array, str]:
    """The points as rows, and a warning about columns left out (or ""). `expected` is the dimension."""
    lines = [(place, line) for place, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"\u00a0')]
    if len(lines) > limits.ROWS + _TITLE_LINES:
        check_size(len(lines), 0)
    comments = [(place, line) for place, line in lines if _COMMENT.match(line.lstrip())]
    lines = [(place, line) for place, line in lines if not _COMMENT.match(line.lstrip())]
    if lines and (declared := re.fullmatch(r'"?sep=([\t;|, :])"?[,;]*', lines[0][1], re.IGNORECASE)):
        separator, lines = declared[1], lines[1:]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _separator_score(lines[-_SAMPLE:], candidate))
    rows = [_row(place, line, separator) for place, line in lines]
    start = _first_point(rows)
    above, rows = rows[:start], rows[start:]
    if not above and _is_numbered_header(rows):
        above, rows = rows[:1], rows[1:]
    if not above:  # numpy writes the header as a comment
        earlier = [(place, line.lstrip()) for place, line in comments if place < rows[0].line]
        above = [_row(place, _COMMENT.sub("", line, count=1), separator) for place, line in earlier[-1:]]
    width = max(len(row.cells) for row in rows)
    for row in rows:
        row.cells += [""] * (width - len(row.cells))
        row.numeric += [False] * (width - len(row.numeric))
    used = [j for j in range(width) if any(row.cells[j] for row in rows)]
    headings = _headings(above[-1], used, rows[0]) if above else {}
    labels = [j for j in used if _is_label(j, used, headings, rows)]
    if not labels and not _AXIS.fullmatch(headings.get(used[0], "")) and _is_index(used, rows, expected):
        labels = used[:1]
    columns = _in_order([j for j in used if j not in labels] or used, headings)
    check_size(len(rows), len(columns))
    commas = uses_decimal_commas(row.cells[j] for row in rows for j in columns)
    points = np.array([_point(row, columns, separator, commas) for row in rows])
    if any(_SUMMARY.fullmatch(rows[-1].cells[j].lower()) for j in labels):
        raise SceneError(f"{quoted(rows[-1].text)} is a summary, not a point; remove it", line=rows[-1].line)
    names = [quoted(headings[j]) if headings.get(j) else str(j + 1) for j in used if j not in columns]
    return points, " ".join(
        f"Column {name} holds labels, not coordinates, and was left out." for name in names
    )


def _row(place: int, line: str, separator: str) -> _Row:
    """The line with number `place`, split into cells, without empty ones at the end."""
    inside = _BRACKETED.fullmatch(line.strip())
    text = inside[1] if inside else line
    if separator == " ":
        text = text.replace("\t", " ").strip()
    with on_line(place):
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise SceneError(f"{quoted(line)} is too long to be a row of a table") from None
        if len(cells) > 2 * limits.DIMENSION:
            check_size(0, len(cells))
    # A spreadsheet marks text with a leading apostrophe, and some scripts quote with a pair.
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return _Row(place, line, cells, [looks_like_number(cell) for cell in cells])


def _separator_score(lines: list[tuple[int, str]], separator: str) -> float:
    """How well a separator fits the lines. The right one leaves many numbers and few other cells."""
    score = 0.0
    for place, line in lines:
        try:
            row = _row(place, line[:500], separator)
        except SceneError:
            continue
        if numbers := sum(row.numeric):
            scraps = sum(map(bool, row.cells)) - numbers
            score += numbers - min(scraps, 3) / 4
    return score


def _first_point(rows: list[_Row]) -> int:
    """The index of the first row of data. Titles and the header are skipped, but not a mistyped point."""
    with_numbers = [row for row in rows if any(row.numeric)]
    if not with_numbers:
        if not rows:
            raise SceneError("the file has no points")
        raise SceneError(f"expected rows of numbers, found {quoted(rows[-1].text)}", line=rows[-1].line)
    typical = with_numbers[len(with_numbers) // 2]
    start = next(i for i, row in enumerate(rows) if row.numeric == typical.numeric)
    while start and not _is_heading(rows[start - 1], rows[start]):
        start -= 1
    for row in rows[:start]:
        if len(row.cells) > 1 and all(row.numeric):
            return rows.index(row)
    return start


def _is_heading(row: _Row, below: _Row) -> bool:
    """Whether a row is a title or header, rather than a mistyped point, judging by the row below it."""
    if not any(row.numeric):
        return not row.cells or not _MISSING.fullmatch(row.cells[-1])
    if len(row.cells) > 2 and row.cells == ["", *map(str, range(len(row.cells) - 1))]:
        return below.cells[0] == "0" or below.cells[0][:1].isalpha()  # the default header of pandas
    return below.numeric[0] and row.cells[0][:1].isalpha() and len(row.cells) != len(below.cells)


def _headings(header: _Row, used: list[int], first: _Row) -> dict[int, str]:
    """The heading of each column, or none at all if the line above the points is only a title."""
    cells = header.cells
    if len(cells) == used[-1] + 1 and all(cells[j] for j in used[1:]):
        return {j: cells[j] for j in used}
    if len(cells) < 2 or not all(map(_AXIS.fullmatch, cells)):
        return {}
    if len(cells) == len(used) - 1 and _names_row(first.cells[used[0]], first.text):
        return dict(zip(used, ["row", *cells], strict=True))  # R gives its row names no heading
    if len(cells) == len(used):
        return dict(zip(used, cells, strict=True))
    raise SceneError(
        f"the header names {len(cells)} columns, but the rows have {len(used)}{_comma_hint(first)}",
        line=first.line,
    )


def _names_row(cell: str, line: str) -> bool:
    """Whether a line's first cell is a row name as R writes them: a quoted number, or a word."""
    return (line.startswith('"') and cell.isdigit()) or cell[:1].isalpha()


def _comma_hint(row: _Row) -> str:
    """Advice to add to an error if the row's commas may be decimal commas; otherwise ""."""
    split = re.search("[0-9],[0-9]", row.text) and not re.search("[.;\t]", row.text)
    return "; decimal commas, if there are any, need semicolons between cells" if split else ""


def _in_order(columns: list[int], headings: dict[int, str]) -> list[int]:
    """The columns in the order of their headings, if those are x, y, z or x1, x2, …; else unchanged."""
    names = {j: headings.get(j, "").lower().replace("_", "") for j in columns}
    for axes in (list("xyz"), [f"x{i + 1}" for i in range(len(columns))]):
        if set(names.values()) == set(axes[: len(columns)]):
            return sorted(columns, key=lambda j: axes.index(names[j]))
    return columns


def _is_label(j: int, used: list[int], headings: dict[int, str], rows: list[_Row]) -> bool:
    """Whether column j holds names or row numbers, rather than a coordinate."""
    heading = headings[j].lower() if headings else None
    if heading is not None and _COORDINATE.fullmatch(heading):
        return False
    if heading is not None and _LABEL.fullmatch(heading):
        return True
    if not any(row.numeric[j] for row in rows):
        return heading is not None or (j == used[0] and all(row.cells[j][:1].isalpha() for row in rows))
    if (
        heading is None
        or j != used[0]
        or not all(_COORDINATE.fullmatch(headings[k].lower()) for k in used[1:])
    ):
        return False
    return is_numbering([row.cells[j] for row in rows])


def _is_index(used: list[int], rows: list[_Row], expected: int | None) -> bool:
    """Whether a first column that counts the rows, with no heading to say so, is to be left out."""
    cells = [row.cells[used[0]] for row in rows]
    # numpy saves an index as it does any number.
    whole = [
        f"{float(cell):.0f}" if re.fullmatch(_WHOLE, cell) and float(cell) % 1 == 0 else cell
        for cell in cells
    ]
    if len(rows) < 2 or not is_numbering(whole):
        return False
    if len(used) - 1 == expected:
        return True
    if len(used) < 3 or len(rows) < 3:
        return False
    if len(used) == expected:
        warn(
            f"Column 1 counts {whole[0]}, {whole[1]}, … like an index, but was read as the first coordinate."
        )
    return len(used) != expected


def _is_numbered_header(rows: list[_Row]) -> bool:
    """Whether the first row is a header that numbers the columns.

    pandas heads columns 0, 1, … and writes a column's numbers all with a point or all without.
    """
    first, body = rows[0], rows[1:]
    if not body or not is_numbering(first.cells) or _BRACKETED.fullmatch(first.text.strip()):
        return False
    styles = [
        {cell.lstrip("-").isdigit() for cell in column}
        for column in zip(*(r.cells for r in body), strict=False)
    ]
    if any(len(style) > 1 for style in styles):
        return False
    padded = any(re.search(r"[.,]0$", cell) for row in body for cell in row.cells)
    if len(first.cells) < 2 or first.cells[0] != "0":
        if not padded:
            return False
    elif not padded and (len(body) < 3 or {True} in styles):
        warn(f"The first row, {quoted(first.text)}, was read as a point; if it is a header, remove it.")
        return False
    warn(
        f"The first row, {quoted(first.text)}, was read as a header that numbers the columns, not as a point."
    )
    return True


def _point(row: _Row, columns: list[int], separator: str, commas: bool) -> list[float]:
    """The coordinates in these columns of a row. `commas` says that the table uses decimal commas."""
    with on_line(row.line):
        if separator == "," and re.fullmatch(r"[^.\"]*", row.text) and _has_both_commas(row.text):
            raise SceneError(
                f"{quoted(row.text)} is ambiguous: its commas may be decimal commas or separators; "
                "write decimals with a point, or separate with semicolons"
            )
        cells = [row.cells[j] for j in columns]
        if not all(cells):
            found = f"found {sum(map(bool, cells))} in {quoted(row.text)}"
            raise SceneError(f"expected {counted(len(cells), 'number')}, {found}{_comma_hint(row)}")
        return [entry(unbracketed(cell), False, commas) for cell in cells]


def _has_both_commas(text: str) -> bool:
    """Whether a line has commas both with and without a space after them, as in "1,5, 2,5"."""
    tight, loose = re.search("[0-9],[0-9]", text), re.search("[0-9], +[-0-9]", text)
    return bool(tight and loose and not re.search("[0-9],[0-9]+,[0-9]", text))
