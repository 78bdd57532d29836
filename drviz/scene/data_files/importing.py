"""Data files made by other programs: which format a name stands for, and the polyhedron or program in it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from drviz.core.arrays import Array, no_rows
from drviz.core.errors import SceneError
from drviz.notation.notices import collected, summary
from drviz.notation.text import quoted
from drviz.scene.data_files.cdd import read_cdd
from drviz.scene.data_files.decoding import read_text
from drviz.scene.data_files.linear_programs import Program, read_lp, read_mps
from drviz.scene.data_files.off import read_off
from drviz.scene.data_files.point_tables import read_points
from drviz.scene.data_files.porta import read_porta

PROGRAM_SUFFIXES = (".mps", ".lp")
SUFFIXES = (".ine", ".ext", ".ieq", ".poi", ".off", *PROGRAM_SUFFIXES, ".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class ImportedPolyhedron:
    """A polyhedron that was read from a data file."""

    numbers: dict[str, Array]  # A, b, Aeq and beq, or vertices and rays
    dimension: int
    notice: str = ""  # what the user should be told about the reading


def format_of(path: Path) -> str:
    """The suffix that tells how a data file is read, one of SUFFIXES; "" if its name has none of them."""
    name = Path(path.name.lower().removesuffix(".gz"))
    if (
        name.suffix == ".txt" and Path(name.stem).suffix in SUFFIXES
    ):  # Notepad and browsers add it to any name
        return Path(name.stem).suffix
    return name.suffix if name.suffix in SUFFIXES else ""


def read_polyhedron(path: Path, expected: int | None = None) -> ImportedPolyhedron:
    """The polyhedron in a data file; for a linear program, its feasible set.

    The `expected` dimension helps to tell a column of row numbers from a column of coordinates.
    """
    suffix, notice = format_of(path), ""
    if not suffix:
        raise SceneError(f"expected a file ending in {', '.join(SUFFIXES)}, found {quoted(path.name)}")
    with _reading(path) as (text, doubts):
        if suffix in (".ine", ".ext"):
            numbers = read_cdd(text, generators=suffix == ".ext")
        elif suffix in (".ieq", ".poi"):
            numbers = read_porta(text)
        elif suffix in PROGRAM_SUFFIXES:
            numbers = _program_in(text, suffix).constraints
        else:
            vertices, notice = read_off(text) if suffix == ".off" else read_points(text, expected)
            numbers = {"vertices": vertices, "rays": no_rows(vertices.shape[1])}
    dimension = numbers["A" if "A" in numbers else "vertices"].shape[1]
    return ImportedPolyhedron(numbers, dimension, summary([notice, *doubts] if notice else doubts))


def read_program(path: Path) -> tuple[Program, list[str]]:
    """The program in an MPS or LP file, and what the user should be told about the reading."""
    with _reading(path) as (text, doubts):
        return _program_in(text, format_of(path)), doubts


def _program_in(text: str, suffix: str) -> Program:
    return read_mps(text) if suffix == ".mps" else read_lp(text)


@contextmanager
def _reading(path: Path) -> Iterator[tuple[str, list[str]]]:
    """Yields the file's text, and a list that collects the warnings raised inside the block.

    An error's line number moves into its message, which leaves `line` free for the line of the scene file.
    """
    with collected():  # numbers are the same in every code page
        text = read_text(path)
    try:
        with collected() as doubts:
            yield text, doubts
    except SceneError as error:
        raise SceneError(str(error)) from None
