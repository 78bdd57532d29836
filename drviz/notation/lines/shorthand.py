"""Expanding shorthand for many coordinates: x_i for all i, x1 + … + xn, x[0], x ∈ [0, 1] and [1 2]."""

import re
from collections.abc import Sequence

from drviz.core.errors import SceneError
from drviz.notation.lines.restrictions import with_restrictions_apart
from drviz.notation.notices import warn
from drviz.notation.splitting_entries import Nested, readings

# x[3].
_SQUARE_INDEX = re.compile(r"(?<![a-z])x\[([0-9]{1,4})\]")
# Coordinates in an interval or in ℝ, perhaps with a power: x, y ∈ [0, 1], or x in R^n_+.
_INTERVAL = re.compile(
    r"(?P<what>(?:\([^()]*\)|[xyz𝐱][\w{}]{0,20}(?:\s*,\s*[xyz][\w{}]{0,20})*))\s*(?:∈|\bin\b)\s*"
    r"(?:[\[(](?P<low>[^][,;]+),(?P<high>(?:[^][(),;]|\([^()]*\))+)[\])]|[Rℝ](?P<plus>_\{?\+\}?|₊)?)"
    r"(?P<power>\^\{?(?:[0-9]+|n)\}?|[²³ⁿ])?(?P<after>_\{?\+\}?|₊)?(?=[\s.]*(?:$|[,;&}]))"
)
# (1,2), which may be a vector or a number with a decimal comma.
_PAIR = re.compile(r"(?<![a-z])\(\s*-?[0-9.]+,[0-9.]+\s*\)")


def first_index(lines: Sequence[str], dimension: int) -> int | None:
    """The index, 0 or 1, from which x[…] counts in these lines; None if they do not tell."""
    used = {int(index) for line in lines for index in _SQUARE_INDEX.findall(line)}
    return 0 if 0 in used else 1 if dimension in used else None


def expand_shorthand(line: str, dimension: int, first: int | None) -> str:
    """A line with its shorthand expanded. In the result, `xi` stands for every coordinate in turn.

    `first` is the index from which x[…] counts, if that is known.
    """
    last = f"(?:n|{dimension})"
    # Mathematica's x[[1]] and Subscript[x, 1] become x1.
    line = re.sub(r"x\[\[([0-9]+)\]\]|Subscript\[x, ?([0-9]+)\]", r"x\1\2", line)
    if first is None and _SQUARE_INDEX.search(line):
        warn("x[…] counts from 0, as in Python")
    line = _SQUARE_INDEX.sub(lambda found: f"x{int(found[1]) + 1 - (first or 0)}", line)
    # x_{1} becomes x_1; x_i, x[i] and the like become xi; and x_n becomes the last coordinate.
    line = re.sub(r"x_\{([0-9]+)\}", r"x_\1", line)
    line = re.sub(r"(?<![a-z])x(?:_?\{[ijk]\}|_[ijk]|ᵢ|\[i\]|\(i\))(?![a-z])", "xi", line)
    line = re.sub(r"(?<![a-z])x_?\{?n\}?(?![a-z])", f"x{dimension}", line)
    # The start of a range of indices, such as "i = 1, ...,".
    every = (
        rf"[ijk]\s*(?:=|∈|\bin\b)\s*\{{?1\s*(?:,\s*2\s*)?(?:,?\s*\.\.\.?\s*,?|:|,(?=\s*{min(dimension, 3)}))"
    )
    if "xi" in line:
        # Drop the index of a sum, max or min, and put a semicolon for "for all i" or "i = 1, ..., n".
        for_all = r"(?:∀|\bfor (?:all|each|every)\b|\bfor\b)"
        line = re.sub(
            rf"(∑|Σ|\\?max|\\?min)_(?:[ijk]|\{{[ijk]\}}|\{{[ijk] ?= ?1\}}\^\{{?{last}\}}?)", r" \1 ", line
        )
        line = re.sub(
            rf"(?:{for_all}\s*|(?<=[\s,(]))(?:{every}\s*{last}\}}?)|{for_all}\s*[ijk]\b(?!\s*[=∈])", ";", line
        )
    line = re.sub(
        # x1 + ... + x4, or x1, ..., x4.
        r"x_?([0-9]{1,4})\s*([+,])\s*\.\.\.\s*\2\s*x_?([0-9]{1,4})",
        _expanded_ellipsis,
        line.replace("Σ", "∑"),
    )
    if re.search(r"∈|\bin\b", line):
        line = _INTERVAL.sub(lambda found: _bounds(found, dimension), line)
    # array(…) * x, or x * array(…).
    if re.search(r"array\(.*\)\s*\*\s*x|x\s*\*\s*(?:np\.)?array", line):
        warn("* between vectors is taken as their inner product")
    return _with_pairs(_with_lists(with_restrictions_apart(line)), dimension)


def _expanded_ellipsis(found: re.Match[str]) -> str:
    """A matched x1 + ... + x4 with all its terms; unchanged if the terms before it do not fit."""
    first, last = int(found[1]), int(found[3])
    before = found.string[: found.start()].rstrip()
    if first >= last or not re.search(r"(?:^|[;,(\[{≤≥=&]|x_?[0-9]+\s*\+)$", before):
        return found[0]
    if (previous := re.search(r"x_?([0-9]+)\s*[+,]$", before)) and int(previous[1]) != first - 1:
        return found[0]
    return f"{found[2]} ".join(f"x{i}" for i in range(first, last + 1))


def _bounds(found: re.Match[str], dimension: int) -> str:
    """A matched x ∈ [a, b] or x ∈ ℝ₊, as inequalities."""
    what, power = found["what"], (found["power"] or "").strip("^{}").translate(str.maketrans("²³ⁿ", "23n"))
    if power and what[0] != "(":
        if what not in ("x", "𝐱") or power not in ("n", str(dimension)):
            raise SceneError(f"the power does not fit x in dimension {dimension}")
        what = "𝐱"
    if found["low"]:
        return f"{found['low']} ≤ {what} ≤ {found['high']}"
    return f"{what} ≥ 0" if found["plus"] or found["after"] else ""


def _with_lists(line: str) -> str:
    """A line with ", " between the entries of every list, so that no comma there passes for a decimal one."""
    stack = [""]
    for part in re.split(r"([][(){}])", line):
        if part in ("(", "[", "{"):
            stack.append(part)
        elif part in (")", "]", "}") and len(stack) > 1:
            group = stack.pop() + part
            stack[-1] += _list(group, stack[-1][-20:])
        else:
            stack[-1] += part
    return "".join(stack)


def _list(group: str, before: str) -> str:
    """One bracketed group, with its entries parted by commas and spaces if it is a list."""
    inside = group[1:-1]
    if re.search("[≤≥=]", inside):  # brackets around whole inequalities
        return group if re.search(r"[\w)*/+=≤≥-]\s*$", before) else f";{inside};"
    # Spaces part the entries of [1 -2] and [x y], but [2 x -y] and Sqrt[2 Pi] are one number each.
    spaced = re.fullmatch(r"[^xyz,]*\S\s+\S[^xyz,]*|\s*(?:[xyz][0-9]*\s+)+[xyz][0-9]*\s*", inside)
    numbers = re.fullmatch(r"-?[0-9.]+(?:(?:\s*;\s*-?|\s+(?![0-9]{3}))[0-9.]+)+", inside)  # (1 2) or (1; 2)
    if numbers and group[0] == "(" and not before[-1:].isalpha():
        return re.sub(r"[\s;]+", ", ", group)
    if group[0] + group[-1] == "[]" and not before[-1:].isalpha() and (";" in inside or spaced):
        return _joined(readings(group.replace(",", ", "), flat=False)[0].entries)
    is_list = group[0] != "(" and not before.endswith(("frac", "sqrt", "cbrt", "}", "^", "_"))
    if is_list or re.search(r",(?![0-9])|(?<![0-9]),|,[0-9]+[,.]", inside):
        return re.sub(r",(?! )", ", ", group)
    return group


def _joined(entries: Nested) -> str:
    """Nested lists of entries as text, in round brackets with ", " between the entries."""
    return entries if isinstance(entries, str) else f"({', '.join(map(_joined, entries))})"


def _with_pairs(line: str, dimension: int) -> str:
    """A line with a space added to each (1,2) that is a vector, and not a number with a decimal comma."""
    if not _PAIR.search(line):
        return line
    # Signs of a vector: a comma and space in brackets, a transpose, a bold x, or a decimal point by a comma.
    sure = re.search(r", [^()]*\)|\)\s*(?:\^T|'|ᵀ)|𝐱|\.[0-9]*,|,[0-9]*\.", line)
    if not sure and (dimension != 2 or re.search(r"y|x_?\(?[0-9]", line)):
        warn("the comma in brackets is taken as a decimal comma")
        return line
    if not sure:
        warn("the pair in brackets is taken as a vector")
    return _PAIR.sub(lambda found: found[0].replace(",", ", "), line)
