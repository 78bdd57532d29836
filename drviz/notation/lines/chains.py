"""Cutting a typed line into chains of inequalities, such as 0 ≤ x ≤ 1, where several stand on one line.

`RELATION.split` gives a chain's sides with its signs (≤, ≥ or =) between them. `GAP` stands for a wide space
in LaTeX, and `with_points` turns decimal commas into points.
"""

import re
from itertools import pairwise

from drviz.core.errors import SceneError
from drviz.notation.latex_input import GAP
from drviz.notation.lines.list_marks import RELATION
from drviz.notation.notices import warn
from drviz.notation.numbers import with_points
from drviz.notation.parser import FUNCTIONS
from drviz.notation.text import check_size

# x, y, z, xi or 𝐱, outside a word
_VARIABLE = re.compile(r"(?<![a-z])(?:[xyz]|xi)(?![a-z])|𝐱", re.IGNORECASE)
_LONE_VARIABLE = re.compile(r"\s*(?:[xyz]|x_?\(?[0-9]+\)?)\s*", re.IGNORECASE)  # such as y, x_2 or x(2)
# Between the end of one operand and the start of another; also after the 0 of "x≥0y≥0".
_BOUNDARY = re.compile(r"(?<=[\w.)\]}|‖∞½%])[\s&]+(?=[-+\w.(\[{|‖√∑\\])|(?<=^[01])(?=[xyz])")


def split(text: str) -> list[str]:
    """The parts of a text, cut at the commas that are outside all brackets."""
    parts, depth, start = [], 0, 0
    for found in re.finditer(r"[][(){},]", text):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if found[0] == "," and depth <= 0:
            parts.append(text[start : found.start()])
            start = found.end()
    return [*parts, text[start:]]


def likely_chains(line: str, commas: bool) -> list[str]:
    """The chains that a line most likely means. `commas` says that it is known to use decimal commas."""
    check_size(len(RELATION.findall(line)) + line.count(","), 0)
    found = []
    for clause in map(_trimmed, line.split(";")):
        for part in _split_at_spaces(clause) if clause else []:
            if re.search(r"[0-9]\s*&\s*[xyz(][^≤≥=&]*$", part):  # an & between a number and a variable
                warn('"&" is taken as alignment only')
            found += _split_at_commas(_trimmed(part).replace("&", " "), commas)
    return found


def literal_chains(line: str, commas: bool) -> list[str]:
    """The chains of a line, cut only at commas, semicolons and "and", and never at spaces."""
    check_size(len(RELATION.findall(line)) + line.count(","), 0)
    clauses = [part.strip(" \t,&\\") for part in re.split(r"(?i);|&&|∧|\band\b", line)]
    return [
        chain for clause in clauses if clause for chain in _split_at_commas(clause.replace("&", ""), commas)
    ]


def _trimmed(clause: str) -> str:
    """A clause without outer punctuation, quotes, or the brackets of a list that runs over several lines."""
    edge = f' \t,&\\"`{GAP}'
    clause = re.sub(r"(?<![0-9.])\.$", "", clause.strip(edge)).strip(edge)  # a sentence's full stop
    if clause[:1] == "'" == clause[-1:]:
        clause = clause[1:-1]
    for opener, closer in ("[]", "{}"):
        excess = clause.count(opener) - clause.count(closer)
        if excess:
            clause = clause.removeprefix(opener) if excess > 0 else clause.removesuffix(closer)
    return "" if clause in ("(", ")", "()") else clause.strip(edge)


def _split_at_spaces(clause: str) -> list[str]:
    """The inequalities of a clause in which only spaces part them, as in "x ≥ 0 y ≥ 0"."""
    pieces = RELATION.split(clause)
    parts, previous = [pieces[0]], pieces[0]
    for i in range(2, len(pieces), 2):
        side, cut = pieces[i].strip(), None
        if i + 1 < len(pieces) and len(_listed(side)) == 1:
            left, right = _listed(previous)[-1], _listed(pieces[i + 2])[0]
            cut = _best_boundary(left, side, right, {pieces[i - 1], pieces[i + 1]} == {"≤", "≥"})
        parts[-1] += pieces[i - 1] + (pieces[i] if cut is None else side[: cut.start()])
        previous = pieces[i] if cut is None else side[cut.end() :]
        if cut is not None:
            parts.append(previous)
    return parts


def _listed(side: str) -> list[str]:
    """The comma-separated items of one side of an inequality. A comma between digits is decimal."""
    return split(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", side))


def _best_boundary(left: str, side: str, right: str, opposed: bool) -> re.Match[str] | None:
    """Where a side between two relations ends one inequality and starts the next; None if it does not.

    `left` and `right` are the sides next to it. `opposed` says that one relation is ≤ and the other ≥.
    """
    options = []
    for joint in _BOUNDARY.finditer(side):
        end, start = side[: joint.start()], side[joint.end() :]
        is_open = sum(map(end.count, "([{")) != sum(map(end.count, ")]}")) or end.count("|") % 2
        if is_open or re.split(r"\W", end)[-1].lower() in FUNCTIONS:
            continue
        if not (_VARIABLE.search(f"{left} {end}") and _VARIABLE.search(f"{start} {right}")):
            continue
        marked = "&" in joint[0] or GAP in joint[0]
        wide = marked or len(joint[0]) > 1 or joint[0] == "\t"
        bounded = bool(_VARIABLE.search(left))  # as x ≤ 2 y ≤ 3, and unlike 0 ≤ 2 x + 3 y ≤ 1
        if start[0] == "+" and not (marked and bounded):
            continue
        if start[0] in "-+":
            spaced = len(start) - len(start[1:].lstrip()) - 1
            if not marked and spaced >= len(joint[0]):
                continue
            sure = marked and (bounded or not spaced)
            unlike_others = bool(re.search(r"\s[-+]\s", side))  # a sign spaced on both sides
            possible = wide or bounded or unlike_others or not _VARIABLE.search(start)
        else:
            # Whether the last word or summand before the joint has a variable.
            after_variable = bool(_VARIABLE.search(re.split(r"[-+]|\s(?![\\|)\]}]*$)", end)[-1]))
            mixed = end[-1].isdigit() and re.match(r"[0-9]+/[0-9]+\s*$", start)  # as in 1 1/2
            no_product = (start[0].isdigit() and not mixed) or bool(after_variable and _VARIABLE.match(start))
            sure, possible = marked or no_product, no_product or wide or bounded
            if after_variable and not (possible or opposed):  # 0 ≤ x √2 ≤ y
                warn("taken as one chain, not as separate inequalities")
        if possible or opposed:
            options.append((marked, wide, sure, -joint.start(), joint))
    if not options:
        # Line ends that were lost in copying leave x + y ≤ 4x − y ≤ 1, or x ≥ 0 * y ≥ 0.
        glued = re.match(r"[0-9.]+[xyz]", side) and re.search(r"\w\s*[-+]|\S$", left)
        if _VARIABLE.search(left) and not _VARIABLE.search(right) and (glued or re.match(r"0\s*[-+*]", side)):
            warn("taken as one chain, not as separate inequalities")
        return None
    *_, sure, _, joint = max(options, key=lambda option: option[:4])
    if not (sure or (opposed and len(options) == 1)):
        warn("taken as separate inequalities; a comma between them would say so")
    return joint


def _split_at_commas(clause: str, commas: bool) -> list[str]:
    """The chains of a clause, cut at commas, but not at decimal commas or those of "x, y ≥ 0"."""
    sides = RELATION.split(clause)[::2]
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
    for part in split(with_points(clause, commas)):
        listed.append(part)
        if not RELATION.search(part):
            continue
        chain = ",".join(listed)
        if chains and _shares_bounds(chains[-1], chain):
            chains[-1] += "," + chain
        else:
            chains.append(chain)
        listed = []
    chains[-1] = ",".join([chains[-1], *listed])
    return chains


def _shares_bounds(first: str, second: str) -> bool:
    """Whether two chains are the halves of one such as 0 ≤ x, y ≤ 1."""
    (low, *before), (*after, high) = RELATION.split(first), RELATION.split(second)
    if len(before) != 2 or len(after) != 2 or _VARIABLE.search(f"{low} {split(high)[0]}"):
        return False
    one, others = before[1], split(after[0])
    if not (_VARIABLE.search(one) and _VARIABLE.search(others[0])):
        return False
    lone = all(map(_LONE_VARIABLE.fullmatch, [one, *others]))
    if len(others) > 1:  # 0 ≤ x, y, z ≤ 1, where y has no other reading
        if not lone:
            warn("both bounds are taken to hold for each")
        return True
    if not lone or before[0] != after[1] or one.strip() == others[0].strip():
        return False
    warn("both bounds are taken to hold for each")
    return True
