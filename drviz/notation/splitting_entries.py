"""Splits the text of a vector or matrix into entries, in each way that its commas can be read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation import parameter_names
from drviz.notation.argument_commas import with_arguments_parted
from drviz.notation.latex_input import from_latex
from drviz.notation.notices import collected, is_literal, warn
from drviz.notation.numbers import unbracketed
from drviz.notation.parser import OF_ONE_NUMBER, RESERVED_FUNCTIONS
from drviz.notation.text import quoted, with_keyboard_signs

Nested: TypeAlias = "str | list[Nested]"

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BRACKET = re.compile(r"[][(){}]")
_GROUP = "\ue000"  # stands for a bracketed group while the text around it is split
_DECIMAL = "\ue001"  # stands for a comma that is read as decimal
_ARGUMENTS = "\ue002"  # stands for a comma between the arguments of a function
_COMMAS = str.maketrans(_DECIMAL + _ARGUMENTS, ",,")
_TIGHT_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
# 1,2,3 and 1.5,2 and 1,-2 show that commas separate entries.
_LIST_COMMA = re.compile(r"[,.][0-9]+,[0-9]|,[0-9]+\.|[0-9],[^\s0-9]|[^\s0-9\])}],\S")
_TUPLE = re.compile(r"[(\[{] ?[^\s;()\[\]{}]* ?[)\]}]")  # (1,2) is a pair, never 1.2
# An assignment at the start: A =, x_{0} := or R's v <-.
_NAME = re.compile(r"[A-Za-z𝐱]\w{0,30}(?:\{\w+\})?\s*(?::?=|<-)")
# The name before the brackets of np.array(…), Matrix(…), R's c(…) and the like.
_CONSTRUCTOR = re.compile(
    r"\b(?:(?:np|numpy|sp|sympy|torch)\.)?(?:array|asarray|[mM]atrix|tensor|c|[pP]olygon|Vector)(?=\()"
)
# NumPy's dtype=… and shape=(…).
_KEYWORD = re.compile(r",\s*(?:dtype ?= ?[\w.'\"<]+|shape ?= ?\([0-9, ]*\))")
# A final ', .T or ^T after a closing bracket.
_TRANSPOSE = re.compile(r"(?<=[\])}])(?:\.?'|\.T|\^T|ᵀ|⊤)$")
_TAKING_A_SPACE = [name for name in OF_ONE_NUMBER if name in RESERVED_FUNCTIONS]  # never a parameter
# As in MATLAB, a sign with a space after it joins its neighbours, and one without starts an entry.
_JOINED = re.compile(rf" ?([*/^]) ?| ?([-+]) |(√|\b(?:{'|'.join(_TAKING_A_SPACE)})) | (°)")
_WRAPPED_LINE = 50  # numpy breaks a printed vector near column 75


@dataclass(frozen=True)
class Reading:
    """One way to split a text into entries, as nested lists of strings."""

    entries: Nested
    likely: bool  # an unlikely reading needs a known size to confirm it


def readings(typed: str, flat: bool) -> list[Reading]:
    """The ways to split a text: with commas as separators, as decimal commas, or both.

    `flat` says that a vector is wanted, rather than a matrix.
    """
    # A scene that cannot be used as first read is read again "literally", without translating LaTeX.
    if literal := is_literal() and "\\" in typed:
        warn(f"{quoted(typed)} was read literally, not as LaTeX, as the likelier reading cannot be used.")
    # Comments go, but not a spreadsheet's #DIV/0! or #N/A.
    text = re.sub(
        r"#(?![A-Z][A-Z/]).*", "", with_keyboard_signs(typed if literal else from_latex(typed))
    ).strip("\n ")
    if _GROUP in text or _DECIMAL in text or _ARGUMENTS in text:
        raise SceneError(f"{quoted(typed)} has a character that is not part of any number")
    if "..." in text:
        raise SceneError(f'{quoted(typed)} has entries left out at "..."; paste the whole array')
    # Tabs between entries, and no sign of a program's array: cells from a spreadsheet.
    if re.search(r"[^\s,]\ *\t\s*\S", text.replace("\t\n", "\n")) and not re.search(r"[][;=]|,\s|^\(", text):
        return [Reading(_cells(text), True)]
    text = text.strip()
    if name := _NAME.match(text):
        text = text[name.end() :]
    text = _CONSTRUCTOR.sub(lambda found: found[0] if found[0] in parameter_names.known() else "", text)
    text = _KEYWORD.sub("", text).strip().strip("; \n")
    text, transposed = _TRANSPOSE.subn("", text)
    text = re.sub(r"[^\S\n]+", " ", text).replace("][", "] [")
    found = _comma_readings(_with_arguments_hidden(text), flat)
    return [Reading(_transposed(r.entries, typed), r.likely) for r in found] if transposed else found


def _with_arguments_hidden(text: str) -> str:
    """The text with the commas between a function's arguments, as in max(1,5), replaced by _ARGUMENTS."""
    with collected():  # each entry is warned of when it is read
        parted = with_arguments_parted(text, _ARGUMENTS)
    if parted == text:
        return text
    return "".join(_ARGUMENTS if old == "," != new else old for old, new in zip(text, parted, strict=True))


def _comma_readings(text: str, flat: bool) -> list[Reading]:
    """The readings of a text whose commas between digits may part entries or be decimal."""
    if _LIST_COMMA.search(text) or not _TIGHT_COMMA.search(_TUPLE.sub("()", text)):
        return [Reading(_split(text, flat), True)]
    decimal = _split(_TIGHT_COMMA.sub(_DECIMAL, text), flat)
    try:
        separated = _split(text, flat)
    except SceneError:
        return [Reading(decimal, True)]
    if not any(len(row) > 1 for row in _innermost(decimal)):
        return [Reading(separated, True), Reading(decimal, flat and text[0] != "[")]
    if re.search(r"[^\])}], ?[^\s]", _TIGHT_COMMA.sub("", text)):  # 1,5, 2,5
        return [Reading(separated, False), Reading(decimal, False)]
    return [Reading(separated, False), Reading(decimal, True)]  # 1,5 2,5 and (1,5; 2,5)


def _innermost(entries: Nested) -> Iterator[list[Nested]]:
    """The nested lists that hold only strings: the rows of a matrix, or the vector itself."""
    if isinstance(entries, list):
        if all(isinstance(item, str) for item in entries):
            yield entries
        for item in entries:
            yield from _innermost(item)


def _cells(text: str) -> Nested:
    """The cells of a block copied from a spreadsheet, without its empty rows and columns."""
    rows = [[cell.strip(' "') for cell in line.split("\t")] for line in text.split("\n") if line.strip()]
    used = sorted({i for row in rows for i, cell in enumerate(row) if cell})
    table: list[Nested] = []
    for count, row in enumerate(rows, 1):
        if any(i >= len(row) or not row[i] for i in used):
            raise SceneError(f"row {count}, {quoted(' '.join(row))}, has an empty cell")
        table.append([unbracketed(row[i]) for i in used])
    return table


def _masked(text: str) -> tuple[str, list[str]]:
    """The text with each outermost bracketed group replaced by one character, and those groups."""
    outside, groups = [], []
    awaited: list[str] = []
    start = 0
    for found in _BRACKET.finditer(text):
        if found[0] in _CLOSERS:
            if not awaited:
                outside.append(text[start : found.start()])
                start = found.start()
            awaited.append(_CLOSERS[found[0]])
            if len(awaited) > limits.EXPRESSION_DEPTH:
                raise SceneError(f"brackets are nested deeper than the limit of {limits.EXPRESSION_DEPTH}")
        elif not awaited or awaited.pop() != found[0]:
            raise SceneError(f'the bracket "{found[0]}" in {_shown(text)} has no partner')
        elif not awaited:
            groups.append(text[start : found.end()])
            start = found.end()
    if awaited:
        raise SceneError(f'a closing "{awaited[-1]}" is missing in {_shown(text)}')
    return _GROUP.join([*outside, text[start:]]), groups


def _split(text: str, flat: bool, bracket: str = "", in_row: bool = False) -> Nested:
    """A text as nested lists of entries. `bracket` is the opening bracket around it, if there is one."""
    masked, groups = _masked(text)
    if bracket:
        wrapped = in_row or (flat and masked.find("\n") > _WRAPPED_LINE)
        masked = re.sub(r"\s+", " ", masked) if wrapped else re.sub(r", ?\n\s*", ", ", masked)
    lines = [line for line in re.split("[;\n]", masked) if line.strip()]
    if len(lines) > limits.ROWS:
        raise SceneError(f"{len(lines)} rows are more than the limit of {limits.ROWS}")
    pieces = [_entries_of_line(line, text) for line in lines]
    alone = len(pieces) == 1 and len(pieces[0]) == 1
    inner = in_row or bracket == "[" or not alone
    remaining = iter(groups)
    rows = [[_item(piece, remaining, flat, inner) for piece in row] for row in pieces]
    items = [item for row in rows for item in row]
    if alone and bracket in ("", "(") and not (bracket and masked.rstrip().endswith(",")):
        return items[0]
    # Semicolons between round brackets separate coordinates where the comma is decimal: (1,5; 2).
    coordinates = bracket == "(" and len(items) == len(rows)
    if len(rows) == 1 or coordinates or all(isinstance(item, list) for item in items):
        return items
    return [row[0] if len(row) == 1 and isinstance(row[0], list) else row for row in rows]


def _entries_of_line(line: str, text: str) -> list[str]:
    """The entries of one line, cut at commas or spaces. `text` is the whole input, for error messages."""
    line = line.strip().removesuffix(",")
    if re.search(r"[*/^√°a-z]|[-+] ", line):
        line = _JOINED.sub(lambda found: found[0].strip(), line)
    parts = [part.split() for part in line.split(",")]
    if not all(parts):
        raise SceneError(f"an entry is missing next to a comma in {_shown(text)}")
    # MATLAB reads [1 -2, 3] as three entries and Python as two.
    if len(parts) > 1 and any(piece[0] not in ".0123456789" for part in parts for piece in part[1:]):
        raise SceneError(
            f"{_shown(text)} is ambiguous: separate its entries by commas or by spaces, not both"
        )
    pieces = [piece for part in parts for piece in part]
    if len(pieces) > limits.ROWS:
        raise SceneError(f"{len(pieces)} entries are more than the limit of {limits.ROWS}")
    return pieces


def _item(piece: str, groups: Iterator[str], flat: bool, in_row: bool) -> Nested:
    """One entry, with its masked brackets taken back from `groups`. A lone group is split in turn."""
    if piece == _GROUP:
        group = next(groups)
        return _split(group[1:-1], flat, group[0], in_row)
    if _GROUP in piece:
        piece = re.sub(_GROUP, lambda _: next(groups), piece)
    if piece[0] in "'\"" and piece[-1] == piece[0]:
        piece = piece[1:-1]
    return piece.translate(_COMMAS)


def _transposed(entries: Nested, typed: str) -> Nested:
    if isinstance(entries, str):
        return entries
    rows = [row for row in entries if isinstance(row, list)] or [entries]
    if len({len(row) for row in rows}) > 1 or (rows[0] is not entries and len(rows) < len(entries)):
        raise SceneError(f"the rows of {quoted(typed)} differ in length")
    return [list(column) for column in zip(*rows, strict=True)]


def _shown(text: str) -> str:
    """The text in quotes for an error message, with its masked commas restored."""
    return quoted(text.translate(_COMMAS))
