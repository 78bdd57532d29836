"""Removing what surrounds pasted inequalities: list marks, equation numbers, comments, and words like s.t.

GAP stands for LaTeX's wide space, and MASKS are the letters that stand in for parameters' names.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from drviz.notation import parameter_names
from drviz.notation.latex_input import GAP
from drviz.notation.notices import collected, warn

RELATION = re.compile("([≤≥=])")
# The letters of a label, such as iv, a, c1 or *; and the number of one, such as 12, 3.4 or 2a.
_LETTERS = r"(?:[ivx]{2,4}|[a-wA-W][0-9]{0,3}|\*{1,3})"
_NUMBER = r"[0-9]{1,3}(?:\.[0-9]{1,3})?[a-d]?'?"
# Words and signs that join inequalities, such as "s.t.", "where" and "&&".
_WORDS = re.compile(
    r"(?<![a-z])(?:s\. ?t\.?|st\.?|subject\s+to|subj\.\s+to|such\s+that|where|with|and)(?![a-z]):?|&&|∧",
    re.IGNORECASE,
)
# The opening of a set, such as "P = {x ∈ R^n :".
_SET_BUILDER = re.compile(
    r"^\s*(?:[A-W]\w*\s*:?=\s*)?\{\s*(?:\([^()]*\)|[x𝐱])\s*(?:∈\s*[Rℝ](?:\^\S+?|[²³ⁿ])?\s*)?[:|]"
)
# A mark that cannot be mathematics, such as a bullet, "1)" or "name:".
_SURE_MARK = re.compile(
    rf"(^|;)[\s&]*(?:[•◦▪‣*]\s|[•◦▪‣]|(?:{_NUMBER}|[0-9]{{4,5}}|{_LETTERS})\.? ?\)|[①-⑳]"
    rf"|(?![Ee]\)){_LETTERS}\.\s"
    rf"|[0-9]{{0,3}}[{parameter_names.MASKS}](?:\.? ?\)|\.\s)|\([0-9]{{0,3}}[{parameter_names.MASKS}]\):"
    rf"|\((?![Ee]\)){_LETTERS}\):?|(?![xyz][0-9]*\s*:\s*[0-9xyz])"
    rf"[^\W\d][\w ]{{0,40}}:(?!=)|[(\[]? *(?:{_NUMBER}|[0-9]{{4,5}}) *[)\]]? *:"
    r"|[A-W]\w*\s*:?=\s*(?=[\[{]))"
)
# A leading number. Its three groups match "1.", "(1)" and a bare "1".
_FIRST_MARK = re.compile(r"\s*(?:([0-9]{1,3})\.(?![0-9*])|[(\[{] *([0-9]{1,5}) *[)\]}]|([0-9]{1,3})(?=\s))")
# PORTA pads its numbers on the left, and puts a sign before every term: (  1) -x1 <= 0.
_PADDED_MARK = re.compile(r"\s*[(\[](?: [0-9]{1,5}[)\]]\s*[-+]| {2,}[0-9]{1,5}[)\]])")
# A number in brackets, with any spaces inside them: ( 12 ).
_PADDED_NUMBER = re.compile(rf"(?:^|(?<=[\s;,]))([(\[]) *({_NUMBER}|[0-9]{{4,5}}) *([)\]])")
# A leading number, still in the line, that could be either a mark or a part of the inequality.
_KEPT_NUMBER = re.compile(
    rf"(?P<marked>[(\[{{](?:{_NUMBER}|[0-9]{{4,5}})[)\]}}]|[0-9]{{1,3}}\.(?=[-+]))"
    r"(?:(?P<apart>\s*[-+]|\s+[xyz])|[xyz(])|(?P<bare>[0-9]{1,5})(?:  +[-+xyz]| [-+]\S)"
)
# A coefficient in brackets after a sign: + (-3) y.
_BRACKETED_FACTOR = re.compile(r"[-+]\s*\([-+0-9. ]+\)[\s*]*[xyz]")
# A mark such as "2." or "(2)" before any of the inequalities of a line.
_MARK = re.compile(
    rf"(?:^|(?<=[;,{GAP}]))\s*(?P<mark>[0-9]{{1,3}}\.|[(\[](?:{_NUMBER}|[0-9]{{4,5}}|e)[)\]])"
    r"(?:\s+|(?<=\.)(?=[xyz]))(?![\s*/^≤≥=])"
    r"|(?<=[0-9xyz])\s+(?P<inner>[0-9]{1,3}[.)])\s+(?![\s*/^≤≥=])"
)
# A label after an inequality, such as "(3)" or "(budget)".
_LABEL = re.compile(
    rf"(?P<before>[0-9.xyz)|π∞}}\]½,;&{GAP}]|\bpi)(?P<space>\s*)(?:(?:\.\.\.+|--+)\s*)?"
    rf"(?P<label>\((?:(?:[Ee]q\.? ?)?{_NUMBER}|{_LETTERS}|(?!inf|sqrt)[A-Za-z][A-Za-z -]{{3,40}})\)"
    rf"|\[{_NUMBER}\])"
    r"(?=[\s.]*(?:$|[,;&])|\s+[-0-9xyz|(][^≤≥=;]*[≤≥=])"
)
# // or % to the end of the line, at its start or after a space; not a % before an operator.
_COMMENT = re.compile(r"(?:^|\s)(?://|%+(?!\s*[-+*/)≤≥=<>])).*")


def uncommented(line: str) -> str:
    """A line without its comment in the style of LaTeX, MATLAB or C. A % touching a number is per cent."""
    found = _COMMENT.search(line) if "%" in line or "//" in line else None
    if not found:
        return line
    kept = line[: found.start()]
    # After a value, and without a word in it, it may have been meant as arithmetic.
    if re.search(r"[\w)}]\s*$", kept) and not re.search(r"[^\W\d]{3}", found[0]):
        warn(f"{'//' if found[0].lstrip().startswith('//') else '%'} starts a comment")
    return kept


def without_words(line: str) -> str:
    """A line with semicolons for words such as "and", and without marks that cannot be mathematics."""
    line = _SET_BUILDER.sub("{", line)
    return _SURE_MARK.sub(r"\1", _WORDS.sub(";", line))


def warn_of_parameters_like_labels(line: str) -> None:
    """Warns of each (a) or (1a) that would be a label, if no parameter had the name a."""
    line = _WORDS.sub(";", line)
    # (a) or [a] at the start of an inequality, unless it is plainly a factor or a whole side.
    labels = re.findall(rf"(?:^|[;,])[\s&]*(\({_LETTERS}\)(?!:)|\[{_LETTERS}\])(?!\s*[*/^≤≥=,])", line)
    labels += [found["mark"] for found in _MARK.finditer(line) if found["mark"]]
    with collected():
        labels += [found["label"] for found in _LABEL.finditer(line) if _without_label(found) != found[0]]
    for label in labels:
        for name in parameter_names.used(label, parameter_names.known()):
            warn(f'"{label}" is taken to use the parameter {name}, not as a label')


class Listing:
    """Removes list marks, such as "1." or "-", that could also be a factor or a sign.

    All the lines together tell which is likelier.
    """

    def __init__(self, lines: Sequence[str]) -> None:
        lines = [line.lstrip("; ") for line in lines if RELATION.search(line)]
        # The share of the lines that begin with a dash and a space.
        self.dashes = sum(bool(re.match(r"-\s", line)) for line in lines) / max(len(lines), 1)
        self.several = len(lines) > 1
        marks = [_FIRST_MARK.match(line) for line in lines]
        counts = [int(mark[mark.lastindex or 0]) if mark else -1 for mark in marks]
        self.counted = self.several and counts == list(range(1, len(lines) + 1))
        self.consecutive = self.several and all(marks) and all(b == a + 1 for a, b in pairwise(counts))
        self.padded = any(map(_PADDED_MARK.match, lines))
        self.bracketed = self.several and all(mark and mark[2] for mark in marks)
        # An excerpt starts anywhere, and equations may be counted apart from inequalities.
        if self.several and all(mark and not mark[3] for mark in marks):
            self.counted |= all(b in (a + 1, 1) for a, b in pairwise(counts)) and len(set(counts)) > 2
        # Programs print every coefficient: 1 x + 2 y, or 2. x + 3. y.
        self.printed = any(re.search(r"[-+]\s*(?:1\s|[0-9]+\.)\s*[xyz]", line) for line in lines)

    def unmarked(self, line: str) -> str:
        """A line without its bullet, line number or trailing label. A doubtful choice raises a warning."""
        line = line.lstrip("; ")
        mark = _FIRST_MARK.match(line)
        if self.padded and mark and mark[2] and self._starts_a_row(line[mark.end() :]):
            line = line[mark.end() :]
        else:
            line = self._without_first_mark(_PADDED_NUMBER.sub(r"\1\2\3", line))
        line = _PADDED_NUMBER.sub(r"\1\2\3", line)
        # A line that ends like x - (3).
        if re.search(r"[0-9xyz]\s+-\s*\([0-9]+\)\s*$", line):
            warn("the last number is subtracted, not taken as a label")
        line = _MARK.sub(self._without_mark, line)
        if number := self._number_like_a_mark(line):
            warn(f'"{number}" is not taken as the number of the line')
        return _LABEL.sub(_without_label, line)

    def _number_like_a_mark(self, line: str) -> str:
        """The leading number that stays in a line although it could be the line's number; otherwise ""."""
        kept = _KEPT_NUMBER.match(line)
        if not kept or _BRACKETED_FACTOR.search(line):
            return ""
        if kept["bare"]:  # in lines counted from 1, and before a tab, it was warned of already
            return kept["bare"] if self.consecutive and not self.counted else ""
        return kept["marked"] if kept["apart"] or self.bracketed else ""

    @staticmethod
    def _starts_a_row(rest: str) -> bool:
        """Whether the text after a padded number can stand without it, unlike that of ( 2) x + (-3) y."""
        return bool(re.match(r"\s*[-+0-9xyz]", rest)) and not _BRACKETED_FACTOR.search(rest)

    def _without_first_mark(self, line: str) -> str:
        """The line without a leading bullet or line number, if the lines together suggest that it is one."""
        if re.match(r"-\s", line) and self.dashes > 0.5:
            if self.dashes == 1 and self.several:
                warn('"-" is taken as a bullet')
                return line[1:]
            warn('"-" is taken as a minus sign, not a bullet')
        mark = _FIRST_MARK.match(line)
        if not mark or not (self.counted or (mark[3] and re.match(r"\t|\s\s", line[mark.end() :]))):
            return line
        rest = line[mark.end() :]
        if self.counted and mark[3] and re.match(r"\s-\s", rest):
            warn(f"{mark[3]} is not taken as the number of the line")
        if re.match(r"\s*(?:[*/^≤≥=]|[-+]\s)", rest) or (self.printed and not mark[2]):
            return line
        if mark[3] and not (self.counted and re.match(r"\t|\s\s|\s[0-9]", rest)):
            if mark[3] != "1" and (self.counted or rest[0] == "\t"):
                warn(f"{mark[3]} is not taken as the number of the line")
            return line
        _warn_of_mark(mark[0], rest)
        return rest

    def _without_mark(self, found: re.Match[str]) -> str:
        """The replacement for a match of `_MARK`: a semicolon if it is a list mark, or else the match."""
        mark, rest = found["mark"] or found["inner"], found.string[found.end() :]
        if not RELATION.search(rest) or (found["mark"] and mark[-1] == "." and self.printed):
            return found[0]
        if found["inner"] and found.string.count("(", 0, found.start()) > found.string.count(
            ")", 0, found.start()
        ):
            return found[0]
        _warn_of_mark(mark, rest)
        return ";"


def _warn_of_mark(mark: str, rest: str) -> None:
    """Warn that a mark was removed, if as a number it could have changed the meaning of the `rest`."""
    if not re.match(r"\s*[0-9]" if mark.strip(" .()[]") != "1" else r"\s*[^-+\s]", rest):
        warn(f'"{mark.strip()}" is taken as the number of the line')


def _without_label(found: re.Match[str]) -> str:
    """The replacement for a match of `_LABEL`: a semicolon in place of a label, or else the match."""
    apart = found["before"] in f",;&{GAP}" or GAP in found["space"]
    clause = found.string[: found.start("label")]
    # After log2, float64 or frac{1}, brackets hold an argument.
    function = re.search(r"(?:log(?:2|10)|float[0-9]+|int[0-9]+|frac\{[^{}]*\})\s*$", clause)
    if (
        function
        or not (apart or len(found[0]) > len(found["before"] + found["label"]))
        or not RELATION.search(clause)
    ):
        return found[0]
    if not apart:
        warn(f'"{found["label"]}" is taken as a label')
    return f"{found['before']};"
