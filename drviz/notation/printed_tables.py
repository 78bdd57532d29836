"""Removing the headers, row numbers and scale factors that pandas, MATLAB and PORTA print around a table."""

import re

from drviz.notation.notices import warn
from drviz.notation.text import quoted

# MATLAB's "A =  1.0e+03 *" above a table. The groups are the exponent and the table.
_SCALED = re.compile(r"\s*(?:\w+ =\s+)?1\.0e([-+][0-9]{2,3}) \*\s*\n([-0-9.\s]+)")
# PORTA's "(  1)" at the start of a row.
_ROW_NUMBER = re.compile(r"^[ \t]*\( *[0-9]+\)[ \t]+(?=[-+0-9.])", re.MULTILINE)


def is_numbering(cells: list[str]) -> bool:
    """Whether the cells run 0, 1, 2, … or 1, 2, 3, …"""
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def without_headers(text: str) -> str:
    """A printed table without its header or row numbers, and with MATLAB's common factor in each entry."""
    if "\n" not in text:
        return text
    if scaled := _SCALED.fullmatch(text):
        return re.sub(r"\S+", rf"\g<0>e{scaled[1]}", scaled[2])
    if re.match(r"\s*\( ", text) and all(map(_ROW_NUMBER.match, filter(str.strip, text.splitlines()))):
        return _ROW_NUMBER.sub("", text)
    # Brackets, semicolons, backslashes and = belong to code, not to a printed table.
    if re.search(r"[][(){};\\=]", text):
        return text
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) < 2:
        return text
    header, *rows = (re.split(r"[\s,]+", line.strip(" \t,")) for line in lines)
    if rows[-1][0] in ("dtype:", "Name:") and is_numbering([row[0] for row in (header, *rows[:-1])]):
        return "\n".join(" ".join(row[1:]) for row in (header, *rows[:-1]))
    named = all(re.fullmatch(r"[xyz][0-9]*", cell) for cell in header) and header == sorted(header)
    if not (named or (is_numbering(header) and header[0] == "0")):
        return text
    if all(len(row) == len(header) + 1 for row in rows) and is_numbering([row[0] for row in rows]):
        if re.search(r"[0-9],[0-9]", text) and "," not in lines[0]:  # decimal commas
            return text
        return "\n".join(" ".join(row[1:]) for row in rows)
    if named:
        return "\n".join(lines[1:])
    if len(header) > 1 and all("." in cell for row in rows for cell in row) and re.search(r"\.0\b", text):
        warn(f"The first row, {quoted(lines[0])}, was read as numbers; if it is a header, remove it.")
    return text
