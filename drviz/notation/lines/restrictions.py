"""Conditions attached to an inequality, as in Desmos's y ≤ 3 {x ≤ 2}, become inequalities of their own."""

import re
from dataclasses import dataclass, field

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation.lines.chains import split
from drviz.notation.lines.list_marks import RELATION
from drviz.notation.notices import warn

# Where a line is cut: at If(, a bracket, a semicolon, or a comma that is not between digits.
_PART = re.compile(r"((?<![A-Za-z])If ?[(\[]|[][(){};]|(?<![0-9]),|,(?![0-9]))")
_EMPTY = re.compile(r"(?<=[\w)}|]) ?\{ ?\}(?=\s*(?:$|[;{]))")  # a restriction that is yet to be filled in
_OPERAND_END = re.compile(r"[\w.)\]}|‖°%½∞']\s*$")  # the last character of a number, name or bracket
_NEAR = 40  # characters: how far back the end of an operand is looked for


@dataclass
class _Level:
    """The text so far inside one pair of brackets, or outside all."""

    opener: str
    is_attached: bool  # the brackets belong to an inequality, and do not merely enclose some
    done: list[str] = field(default_factory=list)
    clause: str = ""  # since the last comma or semicolon

    def text(self) -> str:
        return "".join(self.done) + self.clause


def with_restrictions_apart(line: str) -> str:
    """The line without its restrictions, which follow it after semicolons."""
    line = _EMPTY.sub("", line)
    if len(RELATION.findall(line)) < 2 or not re.search(r"[({]|If", line):
        return line
    parts = _PART.split(line)
    levels, conditions = [_Level("", False)], []
    for index, part in enumerate(parts):
        level = levels[-1]
        if index % 2 and part[-1] in "([{":
            if len(levels) > limits.EXPRESSION_DEPTH:
                return line  # for the parser to refuse
            levels.append(
                _Level(
                    part, bool(RELATION.search(level.clause)) or (level.is_attached and level.opener != "{")
                )
            )
        elif index % 2 and part in ")]}" and level.opener:
            levels.pop()
            after = "".join(parts[index + 1 : index + 3])
            levels[-1].clause, condition = _closed(levels[-1].clause, level, part, after)
            conditions += [condition] if condition else []
        elif index % 2 and part in ",;":
            level.done.append(level.clause + part)
            level.clause = ""
        else:
            level.clause += part
    return ";".join(["".join(level.opener + level.text() for level in levels), *conditions])


def _closed(before: str, group: _Level, closer: str, after: str) -> tuple[str, str]:
    """The clause once a bracketed group is added to it, and the condition that the group held, if any."""
    inside = group.text()
    unchanged = before + group.opener + inside + closer, ""
    if not RELATION.search(inside) or before.endswith(("_", "^")):
        return unchanged
    is_last = bool(re.match(r"\s*(?:$|[,;&{])", after))  # the clause ends, or another restriction follows
    follows_operand = bool(_OPERAND_END.search(before[-_NEAR:].rstrip().removesuffix("*")))
    if group.opener.startswith("If"):  # GeoGebra's If(x ≤ 2, 3)
        condition, *values = split(inside)
        if len(values) != 1:
            raise _by_cases()
        return f"{before}{'*' * follows_operand}({values[0]})", condition
    if group.opener + closer == "()" and group.is_attached and follows_operand and is_last:
        warn("the condition in brackets is taken to hold as well")
        return before, inside
    if group.opener + closer != "{}" or not (
        group.is_attached or follows_operand or re.match(r"\s*[\w(|]", after)
    ):
        return unchanged
    condition, has_value, value = inside.partition(":")
    if not RELATION.search(condition) or (RELATION.search(value) and len(split(value)) == 1):
        return unchanged  # a set, as in {x : x ≥ 0}
    before = before.rstrip().removesuffix("*")
    if before and not (follows_operand or has_value):
        raise SceneError("a restriction in braces belongs after an expression, as in y ≤ 3 {x ≤ 2}")
    _check_single(condition, value)
    if follows_operand:  # Desmos takes a restriction as a factor of 1 where it holds
        return before if is_last and not has_value else f"{before}*({value or 1})", condition
    return f"{before} ({value or 1})" + "*" * bool(re.match(r"\s*[0-9.]", after)), condition


def _check_single(condition: str, value: str) -> None:
    """Refuses a restriction with the commas that Desmos reads as "or" and as "otherwise"."""
    *others, last = split(condition)
    if len(split(value)) > 1:
        raise _by_cases()
    if any(map(RELATION.search, others)):
        if not RELATION.search(last):
            raise SceneError('a comma in a restriction means "otherwise"; write a decimal with a point')
        raise SceneError(
            'a comma in a restriction means "or", which may not give a convex set; for "and", write {…}{…}'
        )


def _by_cases() -> SceneError:
    """The error for a formula that is defined by cases."""
    return SceneError("a formula with several cases may not give a convex set; use max, min or |…|")
