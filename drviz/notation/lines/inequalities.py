"""Reading and writing linear inequalities and equations as lines of text, such as x + 2y ≤ 4.

A line's likely reading expands shorthand and drops list marks. Its literal reading, the last resort, takes
whatever stands side by side as a product. A `Form` is a side of a relation, as a constant, `slopes` and any
`kinks` such as |x|.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Context, Decimal
from itertools import pairwise, product

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.notation import linear_forms, notices, parameter_names
from drviz.notation.argument_commas import with_arguments_parted
from drviz.notation.expressions import tree_of
from drviz.notation.latex_input import MATRIX, from_latex
from drviz.notation.linear_forms import Form, NotLinearError, entries, forms_of
from drviz.notation.lines import chains, list_marks, round_sets, shorthand
from drviz.notation.lines.list_marks import RELATION
from drviz.notation.numbers import exact_text, uses_decimal_commas
from drviz.notation.parser import Scope
from drviz.notation.text import check_size, described, quoted, with_keyboard_signs
from drviz.notation.tree import Node, call
from drviz.notation.vector_algebra import is_vector, paired

# The sets are closed, so a strict sign means the same as a weak one.
_SPELLINGS = {
    "≠": r"!=|~=|<>|\\neq?(?![a-z])",
    "≤": r"< ?=|=<|[<⩽≦⪯≼]|\\le(?:qslant|q)?(?![a-z])",
    "≥": r"> ?=|=>|[>⩾≧⪰≽]|\\ge(?:qslant|q)?(?![a-z])",
    "=": r"==|≟",
}
# An x that has no index and is not part of a word.
_BARE_X = re.compile(r"(?<![a-z])x(?![a-z0-9_₀-₉]|\([0-9])", re.IGNORECASE)
# A y or z that is not part of a word.
_Y_OR_Z = re.compile(r"(?<![a-z])[yz](?![a-z])", re.IGNORECASE)
# x1, x_1, x_{1}, x(1) or x₁. The group is the index.
_INDEXED_X = re.compile(r"(?<![a-z])x_?[({]?([0-9₀-₉]+)", re.IGNORECASE)
# x(2), which may be a coordinate or a product.
_INDEX_OR_FACTOR = re.compile(r"(?<![a-z])x\((?!1\))([0-9]+)\)", re.IGNORECASE)  # x(1) is x either way
# A way to write "or": ∨, ∪, the word, a spaced || after a number or bracket, or (…) | (… ≤ …).
_UNION = re.compile(r"∨|∪|\bor\b|[0-9)]\s+\|\|\s|\)\s*\|\s*\(.*[≤≥=].*\)", re.IGNORECASE)
_MOST_SHOWN = 4

Row = tuple[Array, bool]  # the coefficients with the bound last, and whether it is an equation


class CurvedError(SceneError):
    """A line that is not linear, with the set that it describes if that is known."""

    def __init__(self, cause: str, shape: round_sets.Shape | None) -> None:
        super().__init__(cause)
        self.shape = shape


@dataclass
class _Chain:
    """A chain of inequalities, such as 0 ≤ x ≤ 1, and what it may mean.

    `readings` has its rows and warnings with x as the first coordinate (False) or the whole vector (True).
    """

    text: str
    readings: dict[bool, tuple[list[Row], list[str]]]


@dataclass
class Line:
    """One typed line, with the constraint rows that it gives and the warnings about how it was read."""

    typed: str
    item: int  # its place in the list that was given
    rows: list[Row] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    indexed: bool = False  # the lines speak of x1, x2, x3 rather than x, y, z

    def reading(self, most: int = _MOST_SHOWN) -> str:
        """The first few of the line's rows as text, to show how it was understood."""
        shown = [_row_text(row, equal, _short_text, self.indexed) for row, equal in self.rows[:most]]
        more = f" and {len(self.rows) - most} more" if len(self.rows) > most else ""
        return ", ".join(shown).replace("-", "−") + more


def parse(lines: Sequence[str], dimension: int) -> dict[str, Array]:
    """A, b, Aeq and beq, for Ax ≤ b and Aeq x = beq, with the rows in the order typed."""
    found = read(lines, dimension)
    for line in found:
        if line.doubts:
            notices.warn_of_reading(line.typed, line.reading() or "no constraint", line.doubts)
    return as_numbers(found, dimension)


def as_numbers(lines: Sequence[Line], dimension: int) -> dict[str, Array]:
    """The rows of lines that have been read, as the arrays A, b, Aeq and beq."""
    numbers: dict[str, Array] = {}
    for equations, matrix, column in ((False, "A", "b"), (True, "Aeq", "beq")):
        rows = [row for line in lines for row, equal in line.rows if equal == equations]
        table = np.array(rows).reshape(-1, dimension + 1)
        numbers |= {matrix: table[:, :-1].copy(), column: table[:, -1].copy()}
    return numbers


def read(given: Sequence[str], dimension: int) -> list[Line]:
    """Each line with its rows. The lines are read together, since one may settle how another is meant."""
    lines = _lines(given)
    check_size(len(lines), dimension)
    if dimension < 1:
        raise SceneError(f"inequalities need a dimension of at least 1, found {dimension}")
    reader = _Reader(lines, dimension)
    found, count = [], 0
    for line, text in zip(lines, reader.texts, strict=True):
        found.append(reader.chains(line, text))
        count += sum(min(len(rows) for rows, _ in chain.readings.values()) for chain in found[-1])
        check_size(count, dimension)
    whole, doubt = _meaning_of_x([chain for each in found for chain in each], dimension)
    text = ";".join(chain.text for each in found for chain in each)
    lettered = bool(_Y_OR_Z.search(text))
    indexed = not lettered and bool(whole or _INDEXED_X.search(text))
    for line, each in zip(lines, found, strict=True):
        line.indexed = indexed
        for chain in each:
            rows, doubts = chain.readings.get(whole) or chain.readings[not whole]
            line.rows += rows
            line.doubts += doubts + [doubt] * bool(doubt and len(chain.readings) > 1)
            if lettered and (index := _INDEX_OR_FACTOR.search(chain.text)):
                line.doubts.append(f"{index[0]} is taken as a coordinate; for a product, write x*{index[1]}")
    check_size(sum(len(line.rows) for line in lines), dimension)
    return lines


def write(A: Array, b: Array, Aeq: Array, beq: Array) -> list[str]:
    """A line for each row of A, then of Aeq. They parse back to the same bits, except that −0 becomes 0."""
    return [
        _row_text(np.append(row, bound), equal, exact_text)
        for rows, bounds, equal in ((A, b, False), (Aeq, beq, True))
        for row, bound in zip(rows, bounds, strict=True)
    ]


def _short_text(x: float) -> str:
    """A number cut to five digits, with … where more follow."""
    digits = Decimal(f"{x:.14g}")
    cut = Context(prec=5, rounding=ROUND_DOWN).plus(digits)
    if cut == digits or (digits == digits.to_integral_value() and abs(x) < 1e9):
        return exact_text(float(digits))
    # The dots go before the exponent, or else at the end.
    return re.sub(r"(?=e)|$", "…", exact_text(float(cut)), count=1)


def _row_text(row: Array, equal: bool, spelt: Callable[[float], str], indexed: bool = False) -> str:
    """One constraint row as text. `spelt` formats each number."""
    relation = "=" if equal else "≥" if row[:-1].any() and (row[:-1] <= 0).all() else "≤"
    *slopes, bound = (-row if relation == "≥" else row) + 0.0
    text = ""
    for i in np.flatnonzero(slopes):
        sign = (" - " if text else "-") if slopes[i] < 0 else (" + " if text else "")
        size = "" if abs(slopes[i]) == 1 else spelt(abs(slopes[i]))
        name = "xyz"[i] if len(slopes) <= 3 and not indexed else f"x{i + 1}"
        text += sign + size + (" " if "e" in size else "") + name
    return f"{text or 0} {relation} {spelt(bound)}"


def _lines(given: object) -> list[Line]:
    """The given texts as lines, without comments or blank lines. A continued line is joined to the next."""
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, Sequence):
        raise SceneError(f'expected lines such as "x + 2y <= 4", found {described(given)}')
    found: list[Line] = []
    for item, text in enumerate(texts):
        if not isinstance(text, str):
            raise SceneError(f'expected a line such as "x + 2y <= 4", found {described(text)}')
        for line in filter(None, (line.partition("#")[0].strip() for line in text.splitlines())):
            if found and _is_continued(found[-1].typed, line):
                found[-1].typed += f" {line}"
            else:
                found.append(Line(line, item))
    return found


def _is_continued(above: str, line: str) -> bool:
    """Whether a line ends in an operator or inside a matrix, or the next starts with its relation."""
    if len(above) > 100 * limits.DIMENSION or "%" in above or "//" in above:
        return False
    if len(re.findall(rf"\\begin\{{{MATRIX}", above)) > len(re.findall(rf"\\end\{{{MATRIX}", above)):
        return True
    # `above` ends in +, - or a relation, or `line` starts with a relation.
    return bool(re.search(r"(?:\s[-+]|[=≤≥]|\\[lg]eq?)$", above) or re.match(r"[<>=≤≥]|\\[lg]eq?\b", line))


def _with_relations(text: str) -> str:
    """The text with each spelling of a relation, such as <= or its LaTeX, replaced by ≤, ≥, = or ≠."""
    for sign, spellings in _SPELLINGS.items():
        text = re.sub(spellings, sign, text)
    return text


class _Reader:
    """Reads lines in the light of what all of them show: decimal commas, list marks and index base."""

    def __init__(self, lines: list[Line], dimension: int) -> None:
        self.dimension = dimension
        self.texts = [self._cleaned(line) for line in lines]
        texts = [text for text in self.texts if isinstance(text, str)]
        self.commas = uses_decimal_commas(line.typed for line in lines)
        self.listing = list_marks.Listing(texts)
        self.first = shorthand.first_index(texts, dimension)

    def _cleaned(self, line: Line) -> str | SceneError:
        """A line without LaTeX, comments and words; or its error, since a literal reading may yet work."""
        with notices.collected() as line.doubts:
            if re.search(r"\d·\d", line.typed):
                notices.warn("· between digits is a product, not a decimal point")
            try:
                text = from_latex(list_marks.uncommented(line.typed))
            except SceneError as error:
                return error
            text = with_keyboard_signs(text.replace("⟨", " inner("))
            if parameter_names.known():
                list_marks.warn_of_parameters_like_labels(_with_relations(text))
            text = with_arguments_parted(parameter_names.masked(text))
        # And(…) and And[…] lose the word. Then an inner product <(1, 2), x> becomes inner((1, 2), x).
        text = re.sub(r"\bAnd(?=[\[(])", "", text)
        text = re.sub(r"(?:^|(?<=[=;]))\s*<((?:[(\[][^<>=]*, ?x|x, ?[(\[][^<>=]*))>", r"inner(\1)", text)
        return list_marks.without_words(_with_relations(text))

    def chains(self, line: Line, text: str | SceneError) -> list[_Chain]:
        """A line's chains in its likely reading or, failing that, in the literal one with a warning."""
        try:
            with notices.collected() as doubts:
                found = self._likely(text)
        except SceneError as error:
            with suppress(SceneError):
                return self._literal(line)
            cause = f"cannot use {quoted(line.typed)}: {error.cause}"
            raise (
                CurvedError(cause, error.shape) if isinstance(error, CurvedError) else SceneError(cause)
            ) from None
        line.doubts += doubts
        if notices.is_literal():
            with suppress(SceneError):
                kept, literal = line.doubts, self._literal(line)
                if _listed(literal) != _listed(found):
                    return literal
                line.doubts = kept
        return found

    def _likely(self, text: str | SceneError) -> list[_Chain]:
        """The chains of a cleaned line, with its list marks removed and its shorthand expanded."""
        if isinstance(text, SceneError):
            raise text
        if "≠" in text:
            raise SceneError("≠ does not give a convex set; use ≤, ≥ or =")
        if _UNION.search(text):
            raise SceneError('"or" does not give a convex set; all lines must hold together')
        text = shorthand.expand_shorthand(self.listing.unmarked(text), self.dimension, self.first)
        return [self._chain(chain, True) for chain in chains.likely_chains(text, self.commas)]

    def _literal(self, line: Line) -> list[_Chain]:
        """The chains of a line as it was typed, with no shorthand expanded and x as the first coordinate."""
        text = _with_relations(
            with_keyboard_signs(line.typed).replace("$", "").replace("\\,", " ").replace("\\;", " ")
        )
        if "[" in text:  # x[1] is no product
            raise SceneError("square brackets have no literal reading")
        with notices.collected():
            parts = chains.literal_chains(with_arguments_parted(text), self.commas)
            found = [self._chain(chain, False) for chain in parts]
        line.doubts = ["taken literally, as the likelier reading cannot be used"]
        return found

    def _chain(self, text: str, vectors: bool) -> _Chain:
        """One chain's rows, with x as a coordinate and, if `vectors` and the text allow, as the vector."""
        both = vectors and self.dimension > 1 and _BARE_X.search(text) and not _Y_OR_Z.search(text)
        readings, errors = {}, []
        for whole in (False, True) if both else (False,):
            try:
                with notices.collected() as doubts:
                    readings[whole] = list(_rows(text, Scope(self.dimension, whole))), doubts
            except SceneError as error:
                errors.append(error)
        if readings:
            return _Chain(text, readings)
        for failure in errors:
            if isinstance(failure, NotLinearError):
                raise CurvedError(failure.cause, round_sets.shape_of(text, self.dimension))
        raise errors[-1] if "vector" in errors[0].cause else errors[0]


def _listed(found: list[_Chain]) -> list[object]:
    """The rows of chains as plain lists, which == can compare."""
    return [[(row.tolist(), equal) for row, equal in rows] for c in found for rows, _ in c.readings.values()]


def _meaning_of_x(found: list[_Chain], dimension: int) -> tuple[bool, str]:
    """Whether x is the whole vector where it could be either, and the warning if that is not plain."""
    text = ";".join(chain.text for chain in found)
    forced = {next(iter(c.readings)) for c in found if len(c.readings) == 1 and _BARE_X.search(c.text)}
    vector = True in forced or bool(re.search(r"𝐱|\bxi\b", text))
    indices = set(_INDEXED_X.findall(text))
    if _Y_OR_Z.search(text):
        return False, "x is taken as the first coordinate" * vector
    if not (vector or indices or dimension > 3):
        return False, ""
    if False in forced:
        return False, "x is taken as the first coordinate"
    return True, "" if vector or indices & {
        "1",
        "₁",
    } else "x is taken as the whole vector; x1 is its first entry"


def _rows(chain: str, scope: Scope) -> Iterator[Row]:
    """The constraint rows of one chain of inequalities."""
    pieces = RELATION.split(chain)
    relations = pieces[1::2]
    if not all(piece.strip() for piece in pieces):
        raise SceneError("one side is missing")
    if "≤" in relations and "≥" in relations:
        raise SceneError("a chain must run one way, with only ≤ or only ≥")
    sides = [[tree_of(part, scope) for part in chains.split(side)] for side in pieces[::2]]
    if any(len(side) > 1 and not all(part.varies for part in side) for side in sides):
        raise SceneError("a comma is out of place; a decimal comma has a digit on each side")
    count = sum(len(lefts) * len(rights) for lefts, rights in pairwise(sides))
    check_size(count, 0)
    for (lefts, rights), relation in zip(pairwise(sides), relations, strict=True):
        for left, right in product(lefts, rights):
            pair = (right, left) if relation == "≥" else (left, right)
            for made, row in enumerate(_compared(*pair, relation == "=", scope.dimension)):
                count += bool(made)
                check_size(count, 0)
                yield row


def _compared(smaller: Node, larger: Node, equal: bool, dimension: int) -> Iterator[Row]:
    """The constraint rows of smaller ≤ larger, or of their equality, entry by entry for vectors."""
    # All entries are evaluated in one walk, since they may share a long part.
    forms = entries(forms_of(call("vector", *_paired_entries(smaller, larger))))
    for low, high in zip(forms[::2], forms[1::2], strict=True):
        yield from _rows_between(low, high, equal, dimension)


def _paired_entries(smaller: Node, larger: Node) -> Iterator[Node]:
    """Each entry of the smaller side, followed by the entry that it is compared with."""
    if is_vector(smaller) or is_vector(larger):
        for pair in paired(smaller, larger):
            yield from _paired_entries(*pair)
    else:
        yield from (smaller, larger)


def _rows_between(low: Form, high: Form, equal: bool, dimension: int) -> Iterator[Row]:
    """The constraint rows of low ≤ high, or of low = high if `equal`."""
    try:
        excess = linear_forms.total([low, linear_forms.negated(high)])
        if equal and excess.kinks:
            raise SceneError("an equation with |…|, max or min may not give a convex set; use ≤")
        pieces = linear_forms.affine_pieces(excess)
    except OverflowError:
        pieces = [Form(math.nan)]
    for piece in pieces:
        if piece.constant == -math.inf and not equal:
            continue  # x ≤ inf says nothing
        row = np.zeros(dimension + 1)
        row[[*piece.slopes, dimension]] = [*piece.slopes.values(), -piece.constant]
        if not (np.abs(row) <= limits.LARGEST_NUMBER).all():
            raise SceneError(f"a number is larger than the limit of {limits.LARGEST_NUMBER:g}")
        yield row + 0.0, equal
