"""A web page's map, which colours each start by what its run does, on a plane, a slice or a sphere.

A map of basins, for a nonconvex problem, shows where each start ends up. A `solid` camera is a 3D one.

`why_no_map` gives `PENDING` if nothing forbids the map. A `MapImage` has a `corner`, and the vectors `across`
and `down` of one cell; `with_values` fills it in by running its starts. `problem.apex` is the centre of a
map's sphere.
"""

import numpy as np

from drviz.core.arrays import Array, lengths
from drviz.exports.web.encoding import Data, cells_data, rounded, text_data
from drviz.figure.canvas import map_layer
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.shapes import Cells, Fill, Label, Shape
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults

_PLANE = 5.8, 2.9  # radii of the first view: enough for a wide screen and for a phone
_CELLS = 70, 130  # in such a radius; the second for basins, which are refined only along their borders


def map_image(results: SceneResults, home: Camera) -> map_layer.MapImage | None:
    """Computes the scene's map, or None if it has none. On a sphere, rows are latitudes from the top."""
    if (
        results.scene.view.map == "none"
        or results.run is None
        or map_layer.why_no_map(results) != map_layer.PENDING
    ):
        return None
    fine = _CELLS[results.scene.view.map == "limit" and not results.problem.convex]
    if home.solid:
        corner, across, down = map_layer.slice_frame(results.scene.view, Viewport(home, 2, 2))
        columns = rows = 3 * fine
    else:
        across, down = home.radius * np.diag(_PLANE) * [1, -1]
        corner, (columns, rows) = home.center - (across + down) / 2, (round(fine * side) for side in _PLANE)
    if map_layer.is_on_sphere(results):
        columns, rows = 320, 160
        starts = results.problem.apex + _globe(columns, rows)
    else:
        x, y = ((np.arange(count) + 0.5) / count for count in (columns, rows))
        corner = corner + 0.137 * (across / columns + down / rows)  # off the axes, where ties like to lie
        starts = corner + x[:, None] * across + y[:, None, None] * down
        if home.solid:
            starts[lengths(starts - (corner + (across + down) / 2)) > 1.02 * home.radius] = np.nan
    image = map_layer.MapImage(
        results.scene.view.map, corner, across / columns, down / rows, starts, starts[..., 0], None, None, 0.0
    )
    return map_layer.with_values(image, results.run, home.radius)


def _globe(columns: int, rows: int) -> Array:
    """Points of the unit sphere, with a row for each latitude and a column for each longitude."""
    turns, tilts = np.meshgrid(*(np.pi / rows * (np.arange(count) + 0.5) for count in (columns, rows)))
    return np.stack([np.sin(tilts) * np.cos(turns), np.sin(tilts) * np.sin(turns), np.cos(tilts)], axis=-1)


def map_data(results: SceneResults, image: map_layer.MapImage, home: Camera, theme: Theme) -> Data:
    """The map as JSON, with its legend for a narrow canvas and for a wide one."""
    indices, palette = map_layer.cells(image, theme)
    apex = results.problem.apex if map_layer.is_on_sphere(results) else None
    return cells_data(indices) | {
        "palette": palette,
        "corner": image.corner.tolist(),
        "across": image.across.tolist(),
        "down": image.down.tolist(),
        "apex": None if apex is None else apex.tolist(),
        "legends": [
            _legend(results, image, Viewport(home, *size), theme) for size in ((400, 300), (800, 420))
        ],
    }


def _legend(results: SceneResults, image: map_layer.MapImage, view: Viewport, theme: Theme) -> list[Data]:
    """The boxes and labels of the map's legend, in pixels from the canvas's lower right corner."""
    pen = Pen(view, results.lens, theme)
    map_layer.draw_legend(pen, image)
    return [part for shape in pen.legends for part in _parts(shape, 2 * view.middle)]


def _parts(shape: Shape, origin: Array) -> list[Data]:
    """One shape of the legend as JSON, placed relative to `origin`."""
    if isinstance(shape, Label):
        at = rounded(np.array([shape.x, shape.y]) - origin, 1)
        kept = {key: getattr(shape, key) for key in ("color", "size", "align", "room")}
        return [{"at": at, "text": text_data(shape.text), **kept}]
    if isinstance(shape, Fill):
        boxes = [(shape.polygons[0].min(axis=0), np.ptp(shape.polygons[0], axis=0), [shape.color])]
    else:
        assert isinstance(shape, Cells)
        colors = [shape.palette[index] for index in shape.indices[0]]
        boxes = [(shape.corner, len(colors) * shape.across + shape.down, colors)]
    return [
        {"at": rounded(low - origin, 1), "extent": rounded(extent, 1), "colors": colors, "alpha": shape.alpha}
        for low, extent, colors in boxes
    ]
