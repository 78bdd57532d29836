"""How high a printed figure is, when only its width is given."""

from collections.abc import Sequence
from dataclasses import replace

from drviz.figure.pages import storyboard
from drviz.figure.pages.page import Page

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
        columns = min(storyboard.usual_grid(len(times))[0], most) if len(times) > most else len(times)
        across = page.width / columns
        down = max(shape, 0.9) * across + storyboard.cell_of(page, across, across, times).strip
        return replace(page, height=-(-len(times) // columns) * down, columns=columns)
    page = page.captioned_for(times)
    if not page.panels:
        return replace(page, height=shape * page.width + page.strip)
    columns = min(max(int(page.width / 320), 1), len(page.panels))
    below = -(-len(page.panels) // columns) * (_PLOT + max(page.headings(page.width / columns)))
    canvas = (_HIGHEST_CANVAS if columns > 1 else 0.75) * page.width + page.strip
    return replace(page, height=canvas + below, columns=columns, below=below)
