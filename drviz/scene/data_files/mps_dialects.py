"""Rewriting an MPS file in the plain free format, since HiGHS refuses or misreads several of its dialects."""

import re
from typing import NamedTuple

from drviz.core.errors import SceneError
from drviz.notation.notices import warn
from drviz.notation.text import quoted, with_keyboard_signs

Sections = dict[str, list[int]]  # for each section, the indices of its lines of data

# A section's heading: a keyword (group 1) that may have more on its line (2), or one that stands alone (3).
_HEADING = re.compile(
    r"(NAME|OBJSENSE|OBJNAME|QSECTION|QCMATRIX|CSECTION)(?:\s+(.*))?"
    r"|(ROWS|COLUMNS|RHS|RANGES|BOUNDS|QUADOBJ|QMATRIX|SOS|SETS|INDICATORS|ENDATA)",
    re.I,
)
_HEADERS = ("NAME", "OBJSENSE", "OBJNAME")
# The six fields of fixed MPS start in columns 2, 5, 15, 25, 40 and 50.
_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_FIXED_COMMENT = re.compile(r"^(.{14}|.{39})\$.*|^(.{61} {11}).*")  # from column 73 on, cards were numbered
_NEEDED_FIELDS = {"ROWS": (0, 1), "BOUNDS": (0, 2)}  # in other sections, a name and its number


class PreparedMps(NamedTuple):
    """An MPS file as HiGHS is to read it, with two facts of the original that the reader needs."""

    text: str  # free MPS that minimises
    maximise: bool
    bounded: set[str]  # the words of the BOUNDS section, among which are the variables that have bounds


def prepared_mps(text: str) -> PreparedMps:
    """An MPS file in any dialect, rewritten for HiGHS."""
    lines = with_keyboard_signs(text).split("\n")
    for_pulp = any(re.match(r"\*\s*SENSE:\s*Max", line, re.I) for line in lines)  # PuLP omits OBJSENSE
    sections = _sections(lines)
    maximise = _is_maximised(lines, sections["OBJSENSE"]) if "OBJSENSE" in sections else for_pulp
    for index, line in (_fixed_as_free(lines, sections) or {}).items():
        lines[index] = line
    _choose_objective(lines, sections)
    _keep_first_vectors(lines, sections)
    for name in _HEADERS:
        for index in sections.get(name, ()):
            lines[index] = ""
    bounded = {word for index in sections.get("BOUNDS", ()) for word in lines[index].split()}
    return PreparedMps("\n".join(["NAME", *filter(None, lines)]), maximise, bounded)


def _sections(lines: list[str]) -> Sections:
    """Finds the sections, and blanks the comments, the headers' keywords and all that follows ENDATA."""
    sections: Sections = {"NAME": []}
    name = "NAME"
    for index, line in enumerate(lines):
        heading = _HEADING.fullmatch(line.strip())
        if not line.strip() or line.startswith("*") or _FIXED_COMMENT.sub(r"\1", line).isspace():
            lines[index] = ""
        elif name == "ENDATA":
            warn(f"What follows ENDATA, from line {index + 1} on, was not read.")
            del lines[index:]
        # An indented line after ROWS is data, even if its variable is called NAME or the like.
        elif heading and not (heading[2] and line[0].isspace() and "ROWS" in sections):
            name = (heading[1] or heading[3]).upper()
            sections.setdefault(name, [])
            lines[index] = (heading[2] or "") if name in _HEADERS else f"{name} {heading[2] or ''}".strip()
            if name in _HEADERS and heading[2]:
                sections[name].append(index)
        else:
            sections[name].append(index)
            if name == "NAME":
                warn(f"Line {index + 1}, {quoted(line)}, is in no section and was not read.")
    for name in ("ROWS", "COLUMNS", "ENDATA"):
        if name not in sections:
            raise SceneError(f'expected a line "{name}", as in an MPS file, found none')
    return sections


def _is_maximised(lines: list[str], indices: list[int]) -> bool:
    """Whether the lines of OBJSENSE, at these indices, say MAX. Anything but MAX or MIN is refused."""
    sense = " ".join(lines[index].strip() for index in indices)
    if not re.fullmatch(r"(MAX|MIN)\w*", sense, re.I):
        raise SceneError(f"expected MAX or MIN after OBJSENSE, found {quoted(sense)}")
    return sense.upper().startswith("MAX")


def _fixed_as_free(lines: list[str], sections: Sections) -> dict[int, str] | None:
    """The lines of data in the free format, by index; None unless every field is in its fixed columns.

    In fixed MPS a name may hold spaces, a blank name repeats the one above, and $ starts a comment.
    """
    free = {}
    for section, indices in sections.items():
        above = "unnamed"
        for index in () if section in _HEADERS else indices:
            line = _FIXED_COMMENT.sub(r"\1\2", lines[index])
            if "'MARKER'" in line:
                free[index] = " marker " + line[line.index("'MARKER'") :]
                continue
            found = _FIELDS.fullmatch(line.ljust(61))
            fields = [field.strip() for field in found.groups()] if found else [""] * 6
            if not all(fields[place] for place in _NEEDED_FIELDS.get(section, (2, 3))):
                return None
            above = fields[1] = fields[1] or above
            free[index] = " " + " ".join(field.replace(" ", "␣") for field in fields if field)
    return free


def _choose_objective(lines: list[str], sections: Sections) -> None:
    """Moves the row that OBJNAME names to the front, since HiGHS takes the first row of type N."""
    free = {lines[i].split()[-1]: i for i in sections["ROWS"] if lines[i].split()[0] == "N"}
    chosen = first = next(iter(free), "")
    for index in sections.get("OBJNAME", ()):
        if (chosen := lines[index].strip().replace(" ", "␣")) not in free:
            raise SceneError(f"OBJNAME names {quoted(chosen)}, which is no row of type N", line=index + 1)
    if chosen != first:
        lines[free[first]], lines[free[chosen]] = lines[free[chosen]], lines[free[first]]
    if len(free) > 1:
        warn(f"The file has {len(free)} rows of type N, of which {quoted(chosen)} is taken as the objective.")


def _keep_first_vectors(lines: list[str], sections: Sections) -> None:
    """Blanks all but the first named vector of RHS, RANGES and BOUNDS, since HiGHS would mix them."""
    rows = {lines[index].split()[-1] for index in sections["ROWS"]}
    columns = {lines[index].split()[0] for index in sections["COLUMNS"]}
    for section, field, known in (("RHS", 0, rows), ("RANGES", 0, rows), ("BOUNDS", 1, columns)):
        vectors = {}
        for index in sections.get(section, ()):
            words = lines[index].split()[field:]
            if len(words) > 1 and words[0] not in known and words[1] in known:  # the name may be left out
                vectors[index] = words[0]
        first = next(iter(vectors.values()), "")
        if others := [index for index, name in vectors.items() if name != first]:
            warn(f"{section} holds several vectors, of which the first, {quoted(first)}, is taken.")
            for index in others:
                lines[index] = ""
