"""A polyhedron from a file made by another program."""

from dataclasses import dataclass
from pathlib import Path

from drviz.arrays import Array, no_rows
from drviz.errors import SceneError
from drviz.notation.files.cdd import read_cdd
from drviz.notation.files.decoding import read_text
from drviz.notation.files.off import read_off
from drviz.notation.files.points import read_points
from drviz.notation.notices import collected, summary
from drviz.notation.text import quoted

SUFFIXES = (".ine", ".ext", ".off", ".csv", ".tsv", ".txt")


@dataclass(frozen=True)
class Imported:
    numbers: dict[str, Array]  # A, b, Aeq and beq, or vertices and rays
    dimension: int
    notice: str = ""  # what the user should be told about the reading


def read_polyhedron(path: Path, expected: int | None = None) -> Imported:
    """The `expected` dimension tells an index from a coordinate.

    A refusal has the line in its cause, which leaves `line` free for that of the scene file.
    """
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise SceneError(f"expected a file ending in {', '.join(SUFFIXES)}, found {quoted(path.name)}")
    with collected():  # numbers are the same in every code page
        text = read_text(path)
    if suffix == ".txt":  # Notepad and browsers add it to any name
        inner = Path(path.stem).suffix.lower()
        suffix = inner if inner in SUFFIXES else suffix
    try:
        with collected() as doubts:
            if suffix in (".ine", ".ext"):
                numbers, notice = read_cdd(text, generators=suffix == ".ext"), ""
            else:
                vertices, notice = read_off(text) if suffix == ".off" else read_points(text, expected)
                numbers = {"vertices": vertices, "rays": no_rows(vertices.shape[1])}
    except SceneError as error:
        raise SceneError(str(error)) from None
    dimension = numbers["A" if "A" in numbers else "vertices"].shape[1]
    return Imported(numbers, dimension, summary([notice, *doubts] if notice else doubts))
