"""Tells the commas between a function's arguments, as in max(1,5), from decimal commas, as in sqrt(2,25)."""

import re
from dataclasses import dataclass, field

from drviz.notation import parameter_names
from drviz.notation.notices import warn
from drviz.notation.parser import OF_LISTS, OF_ONE_OR_TWO_NUMBERS, OF_TWO_NUMBERS
from drviz.notation.tokens import SYNONYMS

_LISTING = {*OF_LISTS, *(word for word, meaning in SYNONYMS.items() if meaning in OF_LISTS)}
_OF_VECTORS = ("norm", "norm1", "dot", "inner", "array")
_SEVERAL = {*_LISTING, *OF_TWO_NUMBERS, *OF_ONE_OR_TWO_NUMBERS}
# An opening bracket comes with the name before it, also as LaTeX has it: \operatorname{mod}\left(.
_PART = re.compile(
    r"(?:(?<![a-z])(?P<name>[a-z]+[12]?|[∑‖]|\|\|)\}?\s*(?:\\left\s*)?\\?)?(?P<opener>[(\[{])|[)\]},;]",
    re.IGNORECASE,
)
# A bracketed group that is a whole argument, and the comma, closing bracket or backslash after it.
_BARE_GROUP = re.compile(
    r"\s*(?:\\left\s*)?\\?(?P<group>[(\[{](?:[^][(){}]|\([^()]*\))*[)\]}])\s*(?P<next>[,)\]}\\])"
)
# As two arguments these are undefined or pointless: the logarithm of 0, or one to the base 0, 1 or 05.
_ONLY_DECIMAL = {
    "log": re.compile(r"\s*(?:0,[^,]+|[0-9]+,(?:1|0[0-9]*))\s*"),
    "round": re.compile(r"\s*-?[0-9]+,[0-9]+\s*"),  # a whole number has no decimals to round
    **dict.fromkeys(("atan", "arctan"), re.compile(r"\s*-?0,[0-9]+\s*")),
}


@dataclass
class _Group:
    """A pair of brackets, with the places of the commas and semicolons that stand directly inside."""

    function: str  # empty unless the brackets hold several arguments, or a vector that is one
    start: int
    commas: list[int] = field(default_factory=list)
    semicolons: list[int] = field(default_factory=list)


def with_arguments_parted(text: str, separator: str = ", ") -> str:
    """The text with `separator` between arguments, so that no comma there passes for a decimal one.

    Where semicolons part the arguments, as in a spreadsheet's max(1,5; 2), the commas become points.
    """
    if "," not in text and ";" not in text:
        return text
    changes: dict[int, str] = {}
    groups: list[_Group] = []
    for found in _PART.finditer(text):
        if found["opener"]:
            groups.append(_Group(_function(found, groups), found.end()))
        elif groups and found[0] in ",;":
            (groups[-1].commas if found[0] == "," else groups[-1].semicolons).append(found.start())
        elif groups and (group := groups.pop()).function:
            changes |= _changes(text, group, found.start(), separator)
    return "".join(changes.get(place, sign) for place, sign in enumerate(text)) if changes else text


def _function(opening: re.Match[str], outer: list[_Group]) -> str:
    """The function whose arguments a bracket opens; "vector" if it opens a vector, and "" otherwise."""
    name = opening["name"] or ""
    if name in ("‖", "||"):
        return "vector"
    if name:
        return name.lower() if name.lower() in _SEVERAL and name not in parameter_names.known() else ""
    if not (outer and outer[-1].function in (*_LISTING, "vector")):
        return ""
    text, enclosing = opening.string, outer[-1]
    if enclosing.function in _OF_VECTORS:  # also the second pair of norm((1,2) − (3,4))
        return "" if text[opening.start() - 1] in "^/}√" else "vector"
    is_whole = _BARE_GROUP.match(
        text, max([enclosing.start, *(comma + 1 for comma in enclosing.commas[-1:])])
    )
    if not is_whole or is_whole.start("group") != opening.start():
        return ""
    # Beside other numbers, as in max((1,5), 2), round brackets only hold a number together.
    is_alone = not enclosing.commas and is_whole["next"] != ","
    return "vector" if is_alone or opening["opener"] != "(" else ""


def _changes(text: str, group: _Group, end: int, separator: str) -> dict[int, str]:
    """The replacements for the commas and semicolons of one pair of brackets, by position in the text."""
    tight = [place for place in group.commas if text[place - 1].isdigit() and text[place + 1].isdigit()]
    if group.semicolons:
        if group.function == "vector" or text[end] != ")" or tight != group.commas:  # a matrix
            return {}
        return dict.fromkeys(tight, ".") | dict.fromkeys(group.semicolons, separator)
    # The pattern finds a coordinate right after the bracket, which makes the group a factor.
    if not tight or (group.function == "vector" and re.match(r"[)\]}]\s*[xyz]", text[end : end + 4])):
        return {}
    if group.function in _ONLY_DECIMAL and _ONLY_DECIMAL[group.function].fullmatch(text, group.start, end):
        warn("the comma is taken as a decimal comma")
        return {tight[0]: "."}
    is_mixed = any(text[place + 1] == " " for place in group.commas)
    is_padded = any(re.match("0[0-9]", text[place + 1 : place + 3]) for place in tight)
    # These take one number too. The parser warns of log's base anyway.
    is_optional = group.function in ("atan", "arctan") or (group.function == "round" and "." not in text)
    if is_mixed or is_padded or is_optional:
        warn("each comma is taken to part two arguments; write decimals with a point")
    return dict.fromkeys(tight, separator)
