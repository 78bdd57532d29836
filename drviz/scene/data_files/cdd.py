"""Reading polyhedra from the .ine and .ext files of cddlib and lrs."""

import re
from collections.abc import Iterator

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation.numbers import looks_like_number, number
from drviz.notation.text import check_size, counted, on_line, quoted, with_keyboard_signs

Line = tuple[int, list[str]]

# The stars that stand for the number of rows in "***** 4 rational".
_UNKNOWN_COUNT = re.compile(r"\*{3,} ?(?=[0-9]+ (?:rational|integer|real)\b)")
# From a word that starts with *, # or % to the end of the line.
_COMMENT = re.compile(r"(?:^| )[*#%].*")
_WHOLE = re.compile("[0-9]{1,9}")
_LINEARITY = ("linearity", "equality", "partial_enum")


def read_cdd(text: str, generators: bool) -> dict[str, Array]:
    """A file's polyhedron, as A, b, Aeq and beq, or as vertices and rays.

    `generators` says whether to assume vertices and rays if the file does not name its representation.
    """
    lines = list(_lines(text))
    begin = _find(lines, "begin", 0)
    end = _find(lines, "end", begin)
    options = lines[:begin] + lines[end + 1 :]
    stated = [words[0][0] for _, words in lines[:begin] if re.fullmatch("[hv]-representation", words[0])]
    if stated:
        generators = stated[-1] == "v"
    elif any(words == ["hull"] for _, words in options):
        generators = True
    body = [(lines[begin][0], lines[begin][1][1:]), *lines[begin + 1 : end]]
    table, places = _table(body, lines[end][0])
    linear = _linearity(options, len(table))
    if generators:
        return _generators(table, linear, places)
    # A row (b, −a) stands for b − a·x ≥ 0.
    A, b = 0.0 - table[:, 1:], table[:, 0]
    found = {"A": A[~linear], "b": b[~linear], "Aeq": A[linear], "beq": b[linear]}
    if any(words == ["nonnegative"] for _, words in options):
        n = A.shape[1]
        found["A"], found["b"] = np.vstack([found["A"], 0.0 - np.eye(n)]), np.append(found["b"], np.zeros(n))
    return found


def _lines(text: str) -> Iterator[Line]:
    """The number and the lower-case words of each line that is not blank or a comment."""
    for place, line in enumerate(with_keyboard_signs(text).lower().split("\n"), 1):
        line = " ".join(line.split())
        if unknown := _UNKNOWN_COUNT.match(line):  # lrs prints rows before it knows their number
            line = "? " + line[unknown.end() :]
        if words := _COMMENT.sub("", line).split():
            yield place, words


def _find(lines: list[Line], keyword: str, start: int) -> int:
    """The index of a keyword's line. One with only the keyword wins over one that may be a comment."""
    found = [i for i in range(start, len(lines)) if lines[i][1][0] == keyword]
    if not found:
        place = lines[-1][0] if keyword == "end" else None
        raise SceneError(f'expected a line "{keyword}", as in a cddlib or lrs file, found none', line=place)
    return next((i for i in found if len(lines[i][1]) == 1), found[0])


def _data(words: list[str]) -> list[str]:
    """The leading words of a line that are data, without a trailing comment that has no comment sign."""
    for i, word in enumerate(words):
        if word[0].isalpha() and not looks_like_number(word):
            return words[:i]
    return words


def _table(body: list[Line], end: int) -> tuple[Array, list[int]]:
    """The rows, and the line on which each starts. A long row may run over several lines."""
    body = [(place, words) for place, words in body if _data(words)]
    place, size = body[0] if body else (end, [])
    if len(_data(size)) != 2 or not all(map(_WHOLE.fullmatch, [size[0].replace("?", "0"), size[1]])):
        found = quoted(" ".join(size))
        raise SceneError(f'expected the size, such as "6 4 rational", found {found}', line=place)
    count, width = None if size[0] == "?" else int(size[0]), int(size[1])
    with on_line(place):
        check_size(count or 0, width - 1)
        if width < 2:
            raise SceneError(f"expected at least 2 columns, found {width}")
    values: list[float] = []
    places: list[int] = []
    for place, words in body[1:]:
        with on_line(place):
            numbers, begun = [number(word) for word in _data(words)], len(values) % width
            if begun + len(numbers) > width and (begun or len(numbers) % width):
                had, line = (begun, places[-1]) if begun else (len(numbers), place)
                raise SceneError(f"expected {width} numbers in each row, found {had}", line=line)
            values += numbers
            places += [place] * (-(-len(values) // width) - len(places))
            check_size(len(places), 0)
    if begun := len(values) % width:
        raise SceneError(f"expected {width} numbers in each row, found {begun}", line=places[-1])
    if count not in (None, len(places)):
        raise SceneError(f'expected {counted(count or 0, "row")} before "end", found {len(places)}', line=end)
    return np.array(values).reshape(-1, width), places


def _linearity(options: list[Line], rows: int) -> Array:
    """A mask of the rows that the "linearity" option marks as equations, or as lines rather than rays."""
    linear = np.zeros(rows, dtype=bool)
    for i, (place, words) in enumerate(options):
        if words[0] not in _LINEARITY or (len(words) > 1 and not _data(words[1:])):
            continue
        listed = _data(words[1:])
        for following in range(i + 1, len(options)):
            more = options[following][1]
            complete = listed and (not _WHOLE.fullmatch(listed[0]) or len(listed) > int(listed[0]))
            if complete or not all(map(_WHOLE.fullmatch, more)):
                break
            listed = listed + more
        if not listed and place == 1:
            continue  # the name of the problem
        if not listed or not all(map(_WHOLE.fullmatch, listed)) or int(listed[0]) != len(listed) - 1:
            found = quoted(" ".join(words))
            raise SceneError(f"expected a count and that many row numbers, found {found}", line=place)
        for row in map(int, listed[1:]):
            if not 1 <= row <= rows:
                raise SceneError(f"linearity names row {row}, but the rows are 1 to {rows}", line=place)
            linear[row - 1] = True
    return linear


def _generators(table: Array, linear: Array, places: list[int]) -> dict[str, Array]:
    """The vertices and rays of a table whose rows start with 1 for a vertex, or 0 for a ray."""
    if not len(table):
        raise SceneError("the file has no vertices and no rays, which stands for the empty set")
    weights, rows = table[:, 0], table[:, 1:]
    point = weights != 0
    wrong = (weights < 0) | (point & (np.abs(rows).max(axis=1) > weights * limits.LARGEST_NUMBER))
    if wrong.any():
        i = int(wrong.argmax())
        raise SceneError(f"expected 1 (a vertex) or 0 (a ray) first, found {weights[i]:g}", line=places[i])
    vertices, free = rows[point] / weights[point, None], linear[point]
    rays, lines = rows[~point], rows[~point & linear]
    if free.any():
        # The weight of such a vertex may be negative, so the set extends without end past the others.
        first = int(free.argmax())
        directions, free = np.delete(vertices - vertices[first], first, axis=0), np.delete(free, first)
        vertices, rays, lines = (
            vertices[[first]],
            np.vstack([rays, directions]),
            np.vstack([lines, directions[free]]),
        )
    if not len(vertices):
        vertices = np.zeros((1, rows.shape[1]))
    return {"vertices": vertices, "rays": np.vstack([rays, 0.0 - lines])}
