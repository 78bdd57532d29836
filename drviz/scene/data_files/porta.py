"""Reading PORTA's .ieq and .poi files. A file's sections, not its name, tell inequalities from points."""

import re
from collections.abc import Iterator

import numpy as np

from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation.notices import warn
from drviz.notation.numbers import number
from drviz.notation.text import check_size, counted, on_line, quoted, with_keyboard_signs

Line = tuple[int, str]

_INEQUALITIES, _POINTS, _RAYS = _DATA = ("INEQUALITIES_SECTION", "CONV_SECTION", "CONE_SECTION")
_BOUNDS = ("LOWER_BOUNDS", "UPPER_BOUNDS")
_HINTS = ("VALID", "ELIMINATION_ORDER", *_BOUNDS)  # for PORTA's own programs; each is followed by one vector
# A section's keyword, and the rest of its line.
_KEYWORD = re.compile(rf"({'|'.join((*_DATA, *_HINTS))}|END|STRONG VALIDITY TABLE)\b ?:? ?(.*)", re.I)
_DIMENSION = re.compile(r"DIM ?=? ?([0-9]{1,9})", re.I)
_COMMENT = re.compile(r"#.*|^COMMENT\b.*", re.I)
# The (12) before a row.
_ROW_NUMBER = re.compile(r"^\( ?[0-9]+ ?\) ?")
_RELATION = re.compile("(<=|=<|≤|>=|=>|≥|==|=)")
# One summand, such as -4/15x3, x1 or 2.5.
_TERM = re.compile(
    r" ?(?P<sign>[-+]?) ?(?P<factor>[-+]?[0-9.][0-9.,]*(?:e[-+]?[0-9]+)?(?:/[0-9]+)?)?"
    r"(?: ?\*? ?x_?(?P<index>[0-9]{1,9}))? ?",
    re.I,
)


def read_porta(text: str) -> dict[str, Array]:
    """A file's polyhedron, as A, b, Aeq and beq, or as vertices and rays."""
    dimension, sections = _sections(list(_lines(text)))
    if _INEQUALITIES in sections and (_POINTS in sections or _RAYS in sections):
        raise SceneError("expected either inequalities or points, found sections of both")
    if _INEQUALITIES in sections:
        if any(name in sections for name in _BOUNDS):
            warn(
                "LOWER_BOUNDS and UPPER_BOUNDS only limit PORTA's search for integer points, and were left "
                f"out. To bound the set, add them to {_INEQUALITIES}."
            )
        return _inequalities(sections[_INEQUALITIES], dimension)
    if _POINTS not in sections and _RAYS not in sections:
        raise SceneError(f"expected {_INEQUALITIES}, {_POINTS} or {_RAYS}, found none of them")
    vertices, rays = (_vectors(sections.get(name, []), dimension) for name in (_POINTS, _RAYS))
    if not len(vertices) and not len(rays):
        raise SceneError("the file has no points and no rays, which stands for the empty set")
    return {"vertices": vertices if len(vertices) else np.zeros((1, dimension)), "rays": rays}


def _lines(text: str) -> Iterator[Line]:
    """The number and the tidied text of each line that is not blank or a comment."""
    for place, line in enumerate(with_keyboard_signs(text).split("\n"), 1):
        # PORTA pads a denominator to line the columns up, as in "5/ 3".
        if line := re.sub(" ?/ ?", "/", _COMMENT.sub("", " ".join(line.split())).strip()):
            yield place, line


def _sections(lines: list[Line]) -> tuple[int, dict[str, list[Line]]]:
    """The dimension, and the lines under each keyword. A title may come first, and anything after END."""
    dimension, current = 0, ""
    sections: dict[str, list[Line]] = {}
    for index, (place, line) in enumerate(lines):
        if stated := _DIMENSION.fullmatch(line):
            with on_line(place):
                check_size(0, int(stated[1]))
                if not int(stated[1]) or dimension not in (0, int(stated[1])):
                    raise SceneError(f"expected one dimension of at least 1, found {quoted(line)}")
            dimension = int(stated[1])
        elif (keyword := _KEYWORD.fullmatch(line)) and (dimension or keyword[1].upper() in _DATA):
            current = keyword[1].upper()
            if not dimension:
                raise SceneError(f'expected a line such as "DIM = 3" before {current}', line=place)
            if current not in (*_DATA, *_HINTS):
                if any(later.upper() in _DATA for _, later in lines[index:]):
                    warn(f"The sections after the END on line {place} were not read.")
                return dimension, sections
            sections.setdefault(current, []).extend([(place, keyword[2])] if keyword[2] else [])
        elif current in _DATA or (current and not _RELATION.search(line) and not sections[current]):
            sections[current].append((place, line))
        elif dimension and (_RELATION.search(line) or not line[0].isalpha()):
            found = quoted(line)
            raise SceneError(f"expected {_INEQUALITIES}, {_POINTS} or {_RAYS} before {found}", line=place)
    if not dimension:
        raise SceneError('expected a line such as "DIM = 3", as in a PORTA file, found none')
    warn("The file has no END, so it may have been cut short.")
    return dimension, sections


def _vectors(lines: list[Line], dimension: int) -> Array:
    """The points or rays of a section, a row for each line."""
    check_size(len(lines), dimension)
    rows = []
    for place, line in lines:
        with on_line(place):
            words = re.sub(r"[,;](?= |$)", "", _ROW_NUMBER.sub("", line)).split()
            if len(words) != dimension:
                raise SceneError(
                    f"expected {counted(dimension, 'number')}, as DIM says, found {quoted(line)}"
                )
            rows.append([number(word) for word in words])
    return np.array(rows, dtype=float).reshape(-1, dimension)


def _inequalities(lines: list[Line], dimension: int) -> dict[str, Array]:
    """The lines of INEQUALITIES_SECTION, as A, b, Aeq and beq."""
    check_size(len(lines), dimension)
    rows, equal = np.zeros((len(lines), dimension + 1)), np.zeros(len(lines), dtype=bool)
    for index, (place, line) in enumerate(lines):
        with on_line(place):
            parts = _RELATION.split(_ROW_NUMBER.sub("", line))
            if len(parts) != 3:
                raise SceneError(f"expected one of <=, >= and == in each line, found {quoted(line)}")
            left, relation, right = parts
            smaller, larger = (right, left) if relation in (">=", "=>", "≥") else (left, right)
            rows[index] = _affine(smaller, dimension) - _affine(larger, dimension)
            equal[index] = relation in ("==", "=")
    A, b = rows[:, 1:], 0.0 - rows[:, 0]
    return {"A": A[~equal], "b": b[~equal], "Aeq": A[equal], "beq": b[equal]}


def _affine(text: str, dimension: int) -> Array:
    """The constant of a sum such as "-x1 + 4/15x3", and then the factor of each variable."""
    row, position = np.zeros(dimension + 1), 0
    while position < len(text) or not position:
        term = _TERM.match(text, position)
        if not term or not (term["factor"] or term["index"]) or (position and not term["sign"]):
            raise SceneError(f'expected a sum such as "2x1 - 1/3x2", found {quoted(text)}')
        if term["index"] and not 1 <= int(term["index"]) <= dimension:
            raise SceneError(
                f"expected the variables x1 to x{dimension}, as DIM says, found x{term['index']}"
            )
        factor = number(term["factor"]) if term["factor"] else 1.0
        row[int(term["index"] or 0)] += -factor if term["sign"] == "-" else factor
        position = term.end()
    return row
