"""Chosen moments of a run side by side in one picture, and the height that suits a printed figure.

A phase is the making of one point of a step, and times are counted in phases.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase

import numpy as np

from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.exports.sheets.page import Page
from drviz.figure.drawing.shapes import Curve, Group, Label, Picture, Shape
from drviz.figure.drawing.theme import mix
from drviz.text import plain

CELL = (450.0, 420.0)  # the logical size at which a cell's caption and labels have room
MOST_CELLS = 36
_MARGIN = 5.0  # around each cell


def moments(listing: object, phases: int) -> list[float]:
    """The times that a list names: "5" is the end of step 5, and "2.1" the end of step 2's first phase."""
    times = []
    for step, phase in cells(listing):
        if phase is not None and phase > phases:
            cause = f"expected a step such as 2, or one of its phases from 2.1 to 2.{phases}"
            raise SceneError(f"{cause}, found '{step}.{phase}'", "storyboard")
        times.append(float(phases * (step - 1) + (phase or phases)))
    return times


def cells(listing: object) -> list[tuple[int, int | None]]:
    """Parse a list of moments such as "0,1,2.1" into steps, each with its phase or None."""
    entries = listing.replace(",", " ").split() if isinstance(listing, str) else []
    if not entries:
        raise SceneError(
            f"expected steps such as 0,1,5 or phases such as 2.1,2.2, found {listing!r}", "storyboard"
        )
    if len(entries) > MOST_CELLS:
        raise SceneError(f"expected at most {MOST_CELLS} moments, found {len(entries)}", "storyboard")
    return [_cell(entry) for entry in entries]


def _cell(entry: str) -> tuple[int, int | None]:
    # A step, perhaps with a dot and a phase: "5" or "2.1".
    found = re.fullmatch(r"(\d{1,9})(?:\.([1-9]\d?))?", entry)
    if not found or (found[2] and not int(found[1])):
        raise SceneError(
            f"expected a step such as 2, or one of its phases such as 2.1, found {entry!r}", "storyboard"
        )
    return int(found[1]), int(found[2]) if found[2] else None


def usual_grid(count: int) -> tuple[int, int]:
    """The columns and rows for `count` cells, where the picture may take any shape."""
    columns = count if count <= 3 else int(np.ceil(np.sqrt(count)))
    return columns, -(-count // columns)


def fitted_grid(count: int, width: float, height: float) -> tuple[int, int]:
    """The columns and rows that give the largest cells in a picture of this shape."""
    grids = [(columns, -(-count // columns)) for columns in range(1, count + 1)]
    return max(grids, key=lambda grid: min(width / grid[0] / CELL[0], height / grid[1] / CELL[1]))


def cell_of(page: Page, across: float, down: float, times: Sequence[float]) -> Page:
    """The page for one cell of a storyboard, with room for the caption at any of the times."""
    return replace(page, width=across - 2 * _MARGIN, height=down - 2 * _MARGIN).captioned_for(times)


def storyboard(page: Page, times: Sequence[float]) -> Picture:
    """A grid of pictures at these times that fills the page. They share its camera, unless that follows."""
    columns = page.columns or fitted_grid(len(times), page.width, page.height)[0]
    across, down = page.width / columns, page.height / -(-len(times) // columns)
    cell = cell_of(page, across, down, times)
    # In print the caption stands under the frame.
    width, height = cell.width, cell.height - cell.strip * page.printed
    border = np.array([[0, 0], [width, 0], [width, height], [0, height], [0, 0]])
    shapes: list[Shape] = []
    for index, time in enumerate(times):
        checkpoint()
        x, y = index % columns * across + _MARGIN, index // columns * down + _MARGIN
        shapes.append(Group(x, y, width, cell.height, cell.picture(time).shapes))
        shapes.append(Curve(border + np.array([x, y]), mix(page.theme.grid, page.theme.faint, 0.45)))
        if page.bare:  # for the paper's own caption to refer to
            letter = plain(f"({ascii_lowercase[index % 26] * (1 + index // 26)})")
            shapes.append(Label(x + 5, y + 11, letter, page.theme.ink, 14, "left", page.theme.paper))
    return Picture(page.width, page.height, shapes, page.theme.paper)


_HIGHEST_CANVAS = 0.6  # of the width, above panels
_PLOT = 105.0  # the height of a panel's plot under the canvas
_NARROWEST_CELL = 175.0


def proportioned(page: Page, times: Sequence[float], cells: bool) -> Page:
    """The page with a height that suits its width; with `cells`, as a storyboard of these times."""
    if page.alone:
        return replace(page, height=0.55 * page.width + page.headings(page.width)[0])
    shape = 1.0 if page.home.solid or not page.results.drawable else 0.75
    if cells:
        most = max(int(page.width / _NARROWEST_CELL), 1)
        columns = min(usual_grid(len(times))[0], most) if len(times) > most else len(times)
        across = page.width / columns
        down = max(shape, 0.9) * across + cell_of(page, across, across, times).strip
        return replace(page, height=-(-len(times) // columns) * down, columns=columns)
    page = page.captioned_for(times)
    if not page.panels:
        return replace(page, height=shape * page.width + page.strip)
    columns = min(max(int(page.width / 320), 1), len(page.panels))
    below = -(-len(page.panels) // columns) * (_PLOT + max(page.headings(page.width / columns)))
    canvas = (_HIGHEST_CANVAS if columns > 1 else 0.75) * page.width + page.strip
    return replace(page, height=canvas + below, columns=columns, below=below)
