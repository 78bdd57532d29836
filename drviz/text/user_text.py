"""A user's text with LaTeX formulas in it, as spans, and the warnings about formulas that cannot be set."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from drviz.text.spans import Span, Text, plain

_SEARCHED = 20_000  # characters of one text
# The inside of a formula: \text{…}, an escape other than \( \) \[ \], or any sign but $ and \.
_BODY = r"(?:\\text\{[^{}]*\}|\\[^()\[\]]|[^$\\])++"
_ENVIRONMENT = r"\{(?:equation|align|gather)\*?\}"
# An escaped dollar, or a formula: $$…$$, \[…\], an environment such as align, \(…\) or $…$.
# The named groups are displayed formulas. Prices are no formulas: a dollar does not close before a digit,
# nor after a number and some words.
_FORMULA = re.compile(
    rf"\\\$|\$\$(?P<dollars>{_BODY})\$\$|\\\[(?P<brackets>{_BODY})\\\]"
    rf"|(?P<environment>\\begin{_ENVIRONMENT}[^$]{{0,1000}}?\\end{_ENVIRONMENT})"
    rf"|\\\(({_BODY})\\\)|\$(?!\d[^$]*\s\$)({_BODY})\$(?!\d)"
)
# A dollar that is left over, before LaTeX. A price has a space or a stop after its number or its sign.
_UNCLOSED = re.compile(r"\$(?:[\d.]{0,20}|[^\d\s$.,;:)][^$\n]{0,60}?)(?:\\[A-Za-z]{2}|[_^]\{)[^$\n]*")
# Between double quotes, in TOML as in Python, the \f of \frac is a control character.
_ESCAPES = {"\a": r"\a", "\b": r"\b", "\f": r"\f", "\v": r"\v", "\r": r"\r", "\t": r"\t", "\n": r"\n"}
# What is then left of a command. Outside formulas tabs and line breaks are common, so fewer count.
_LOST_IN_TEXT = re.compile(r"[\a\x08\f\v][a-z]+|(\theta|\tau|\rho|\nabla|\A\nu\Z)(?![a-z])")
_LOST_IN_FORMULA = re.compile(
    r"[\a\x08\f\v\r][a-z]+|(\t(heta|au|imes|ilde|ext[a-z]*|frac|op?|anh?|riangle[a-z]*|herefore|binom)"
    r"|\n(abla|eq|eg|ot|otin|orm|[ew]arrow|[lg]eq|mid|exists|su[bp]seteq|rightarrow|olimits|onumber"
    r"|[eiu](?#which may also begin a line)))(?![a-z])"
)


class _Result(NamedTuple):
    """A typeset text's spans, and the warnings about its formulas."""

    text: Text
    warnings: tuple[str, ...]


def users_text(text: str, typeset: bool) -> Text:
    """The spans that show a user's text. Formulas stay as typed if they are faulty or `typeset` is off."""
    return _typeset(text).text if typeset else plain(text)


def formula_warnings(texts: Mapping[str, str], typeset: bool) -> list[str]:
    """A sentence for each formula that cannot be set, and for each command that lost its backslash.

    Each begins with the key of its text in `texts`, as in "notes: …".
    """
    return [f"{key}: {warning}" for key, text in texts.items() for warning in _warnings(text, typeset)]


def _warnings(text: str, typeset: bool) -> list[str]:
    """The warnings about one text: lost backslashes and, if it is typeset, faulty formulas."""
    found = [
        f"{_with_backslashes(command)} lost its backslash, since between double quotes "
        f"{_ESCAPES[command[0]]} is a control character. Put the text in single quotes."
        for command in _lost_commands(text)
    ]
    return list(dict.fromkeys([*found, *(_typeset(text).warnings if typeset else ())]))


def has_formulas(text: str) -> bool:
    """Whether the text has a formula, closed or not, in the leading part that is searched for them."""
    return any(pattern.search(text[:_SEARCHED]) for pattern in (_FORMULA, _UNCLOSED))


@lru_cache(maxsize=512)
def _typeset(text: str) -> _Result:
    """A text with its formulas set. One that cannot be set stays as typed."""
    matches = list(_FORMULA.finditer(text[:_SEARCHED]))
    shown, readable = dict[str, Text]({r"\$": plain("$")}), {}
    for found in matches:
        if lost := _lost_in_formula(typed := found[0]):
            shown[typed] = plain(re.sub("|".join(set(lost)), lambda each: _with_backslashes(each[0]), typed))
        elif found.lastindex:
            readable[typed] = found[found.lastindex], found.lastgroup is not None
    warnings = []
    if readable:
        from drviz.text.typesetting import typeset_formulas

        set_spans, faults = typeset_formulas(readable)
        shown |= set_spans | {typed: plain(typed) for typed in faults}
        warnings = [f"{_shortened(typed)} is shown as typed: {why}." for typed, why in faults.items()]
    for unclosed in _UNCLOSED.findall(_FORMULA.sub("\n", text[:_SEARCHED])) * (len(text) <= _SEARCHED):
        warnings.append(f"{_shortened(unclosed)} is shown as typed: it has no closing $.")
    if re.search(r"\$|\\[(\[]", text[_SEARCHED:]):
        warnings.append(f"Formulas after the first {_SEARCHED:,} characters are shown as typed.")
    spans, done = list[Span](), 0
    for found in matches:
        spans += plain(text[done : found.start()]) + shown[found[0]]
        done = found.end()
    return _Result(_without_blank_lines([*spans, *plain(text[done:])]), tuple(warnings))


def _shortened(typed: str) -> str:
    line = " ".join(typed.split())
    return line if len(line) < 60 else line[:56] + "…"


def _without_blank_lines(spans: list[Span]) -> Text:
    """The spans without the line breaks around displayed formulas, which get a line of their own anyway."""
    for index, span in enumerate(spans):
        if not (span.formula and span.formula.display):
            continue
        if index > 0 and not spans[index - 1].formula:
            spans[index - 1] = Span(spans[index - 1].text.rstrip(" ").removesuffix("\n"))
            span = replace(span, text=f" {span.text}")
        if index + 1 < len(spans) and not spans[index + 1].formula:
            spans[index + 1] = Span(spans[index + 1].text.lstrip(" ").removeprefix("\n"))
            span = replace(span, text=f"{span.text} ")
        spans[index] = span
    return tuple(span for span in spans if span.text)


@lru_cache(maxsize=512)
def _lost_commands(text: str) -> tuple[str, ...]:
    """Each command whose backslash and first letter became a control character."""
    text = text[:_SEARCHED]
    inside = [command for found in _FORMULA.finditer(text) for command in _lost_in_formula(found[0])]
    return (*inside, *(found[0] for found in _LOST_IN_TEXT.finditer(text)))


def _lost_in_formula(typed: str) -> list[str]:
    """The commands of one formula that lost their backslash to a control character.

    A real line may begin with u, e or i: in a formula of several lines, or after a sign such as =.
    """
    lost = list(_LOST_IN_FORMULA.finditer(typed))
    has_lines = typed.count("\n") > sum(found[0][0] == "\n" for found in lost)
    return [
        found[0]
        for found in lost
        if found[0] not in ("\nu", "\ne", "\ni")
        or not (has_lines or re.search(r" ([-+=<>]|\\\\|\\[a-z]+)\Z", typed[: found.start()][-20:]))
    ]


def _with_backslashes(command: str) -> str:
    """A command with its leading control character spelt out again, as a backslash and a letter."""
    return _ESCAPES[command[0]] + command[1:]
