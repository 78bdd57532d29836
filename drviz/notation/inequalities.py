"""Linear inequalities and equations as lines of text, such as x + 2y ≤ 4."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from drviz import limits
from drviz.arrays import Array
from drviz.errors import SceneError
from drviz.notation.expressions import Affine, evaluate
from drviz.notation.numbers import exact_text, uses_decimal_commas, with_points
from drviz.notation.text import check_size, described, plain, quoted

# The sets are closed, so a strict sign means the same as a weak one.
_SPELLINGS = {
    "≠": r"!=|~=|<>|\\neq?(?![a-z])",
    "≤": r"< ?=|=<|[<⩽≦]|\\le(?:qslant|q)?(?![a-z])",
    "≥": r"> ?=|=>|[>⩾≧]|\\ge(?:qslant|q)?(?![a-z])",
    "=": r"==",
}
_CLAUSE_END = re.compile(r";|&&|∧|\band\b", re.IGNORECASE)
_RELATION = re.compile("([≤≥=])")
_COMMA = re.compile(r",(?![^()]{0,200}\))")  # one between brackets belongs to a function such as max


def parse(lines: Sequence[str], dimension: int) -> dict[str, Array]:
    """A, b, Aeq and beq, for Ax ≤ b and Aeq x = beq, with the rows in the order typed."""
    typed = _lines(lines)
    check_size(len(typed), dimension)
    if dimension < 1:
        raise SceneError(f"inequalities need a dimension of at least 1, found {dimension}")
    commas = uses_decimal_commas(typed)
    inequalities: list[Array] = []
    equations: list[Array] = []
    for line in typed:
        try:
            for left, relation, right in _comparisons(line, dimension, commas):
                row = _row(right, left, dimension) if relation == "≥" else _row(left, right, dimension)
                if row[-1] == math.inf and relation != "=":
                    continue  # x ≤ inf says nothing
                if not (np.abs(row) <= limits.LARGEST_NUMBER).all():
                    raise SceneError(f"a number is larger than the limit of {limits.LARGEST_NUMBER:g}")
                (equations if relation == "=" else inequalities).append(row)
                check_size(len(inequalities) + len(equations), dimension)
        except SceneError as error:
            raise SceneError(f"cannot use {quoted(line)}: {error.cause}") from None
    upper, equal = (np.array(rows).reshape(-1, dimension + 1) for rows in (inequalities, equations))
    return {
        "A": upper[:, :-1].copy(),
        "b": upper[:, -1].copy(),
        "Aeq": equal[:, :-1].copy(),
        "beq": equal[:, -1].copy(),
    }


def write(A: Array, b: Array, Aeq: Array, beq: Array) -> list[str]:
    """A line for each row of A, then of Aeq. They parse back to the same bits, except that −0 becomes 0."""
    lines = []
    for row, bound in zip(A, b, strict=True):
        if row.any() and (row <= 0).all():
            lines.append(f"{_side(-row)} ≥ {exact_text(0.0 - bound)}")
        else:
            lines.append(f"{_side(row)} ≤ {exact_text(0.0 + bound)}")
    return lines + [f"{_side(row)} = {exact_text(0.0 + value)}" for row, value in zip(Aeq, beq, strict=True)]


def _side(row: Array) -> str:
    text = ""
    for i in np.flatnonzero(row):
        sign = (" - " if text else "-") if row[i] < 0 else (" + " if text else "")
        size = "" if abs(row[i]) == 1 else exact_text(abs(row[i]))
        text += sign + size + (" " if "e" in size else "") + ("xyz"[i] if len(row) <= 3 else f"x{i + 1}")
    return text or "0"


def _lines(lines: object) -> list[str]:
    texts = [lines] if isinstance(lines, str) else lines
    if not isinstance(texts, Sequence):
        raise SceneError(f'expected lines such as "x + 2y <= 4", found {described(lines)}')
    found = []
    for text in texts:
        if not isinstance(text, str):
            raise SceneError(f'expected a line such as "x + 2y <= 4", found {described(text)}')
        found += [line.partition("#")[0].strip() for line in text.splitlines()]
    return [line for line in found if line]


def _comparisons(line: str, dimension: int, commas: bool) -> Iterator[tuple[Affine, str, Affine]]:
    text = plain(line).replace("$", "").replace("\\,", " ").replace("\\;", " ")
    for sign, spellings in _SPELLINGS.items():
        text = re.sub(spellings, sign, text)
    if "≠" in text:
        raise SceneError("≠ does not give a convex set; use ≤, ≥ or =")
    clauses = _CLAUSE_END.split(text)
    check_size(len(_RELATION.findall(text)) + text.count(","), 0)
    for clause in filter(None, (clause.strip(" \t,&\\") for clause in clauses)):
        for chain in _chains(clause.replace("&", ""), dimension, commas):
            yield from _links(chain, dimension)


def _chains(clause: str, dimension: int, commas: bool) -> list[str]:
    """Settles the commas: decimal ones, those between inequalities, and those of "x, y ≥ 0"."""
    sides = _RELATION.split(clause)[::2]
    variables = False
    for before, side in pairwise(sides[:-1]):
        variables = variables or bool(re.search("[xyz]", before, re.IGNORECASE))
        if variables and with_points(side, True) != side and not re.search(r",(?![0-9])", side):
            raise SceneError(
                "a comma may be a decimal comma or start another inequality; write a point, or a new line"
            )
    if len(sides) < 2:
        raise SceneError("it has no ≤, ≥ or =")
    chains: list[str] = []
    listed: list[str] = []
    for part in _COMMA.split(with_points(clause, commas)):
        listed.append(part)
        if not _RELATION.search(part):
            continue
        chain = ",".join(listed)
        if not chains or not _is_shared_bound(chains[-1], chain, dimension):
            chains.append(chain)
        elif len(listed) > 1:
            chains[-1] += "," + chain  # 0 ≤ x, y, z ≤ 1, where y has no other reading
        else:
            raise SceneError("it is ambiguous: bound each variable on a line of its own")
        listed = []
    chains[-1] = ",".join([chains[-1], *listed])
    return chains


def _is_shared_bound(first: str, second: str, dimension: int) -> bool:
    """The form 0 ≤ x, y ≤ 1."""
    sides = [_COMMA.split(side)[0] for chain in (first, second) for side in _RELATION.split(chain)[::2]]
    return [bool(evaluate(side, dimension).slopes) for side in sides] == [False, True, True, False]


def _links(chain: str, dimension: int) -> Iterator[tuple[Affine, str, Affine]]:
    pieces = _RELATION.split(chain)
    relations = pieces[1::2]
    if not all(piece.strip() for piece in pieces):
        raise SceneError("one side is missing")
    if "≤" in relations and "≥" in relations:
        raise SceneError("a chain must run one way, with only ≤ or only ≥")
    sides = [[evaluate(part, dimension) for part in _COMMA.split(side)] for side in pieces[::2]]
    if any(len(side) > 1 and not all(value.slopes for value in side) for side in sides):
        raise SceneError("a comma is out of place; a decimal comma has a digit on each side")
    check_size(sum(len(lefts) * len(rights) for lefts, rights in pairwise(sides)), 0)
    for (lefts, rights), relation in zip(pairwise(sides), relations, strict=True):
        for left, right in product(lefts, rights):
            yield left, relation, right


def _row(smaller: Affine, larger: Affine, dimension: int) -> Array:
    """The coefficients and, last, the bound."""
    row = np.zeros(dimension + 1)
    for i in smaller.slopes.keys() | larger.slopes.keys():
        row[i] = smaller.slopes.get(i, 0.0) - larger.slopes.get(i, 0.0) + 0.0
    row[-1] = larger.constant - smaller.constant + 0.0
    return row
