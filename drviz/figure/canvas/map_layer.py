"""Maps, which colour each possible start by a quantity of its run: sampling them and drawing them.

In 3D the starts lie on a slice, or on the unit sphere about the cones' apex. For a nonconvex problem the map
of limits is a map of basins, which shows where each start ends up.
W̄ is the set of fixed points of the Douglas–Rachford step. The shadow is a step's first projection. A `solid`
camera is a 3D one.
"""

from dataclasses import dataclass, replace

import numpy as np

from drviz.analysis.runs import start_maps
from drviz.analysis.runs.measured_run import MeasuredRun
from drviz.core.arrays import Array, length, lengths, unit
from drviz.figure.canvas.basin_layer import BasinMap, basin_cells, basin_map, draw_basin_legend
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.clipping import circle, sides
from drviz.figure.drawing.shapes import Align, Cells, Fill, Label, Lines
from drviz.figure.drawing.theme import Theme, mix
from drviz.figure.scene_results import SceneResults
from drviz.figure.solids.in_view import body_of
from drviz.scene.model import View
from drviz.terms.term import ClosedSet
from drviz.text import maths, number, point, styled

COARSE, FINE = 14.0, 3.0  # pixels along a cell's side
_LEVELS, _ALPHA = 48, 0.62  # the number of colours, and their opacity
_BASIN_STARTS = 20_000, 50_000  # about so many are run before any refining, on the screen and for print

PENDING, _STOPPED = "Computing the map…", "The map was stopped."


@dataclass(frozen=True, eq=False)
class MapImage:
    """The values of a map on a grid of starts.

    Cell (i, j) is seen at corner + (j + ½)·across + (i + ½)·down in the scene's space.
    """

    kind: str  # the quantity: "ratio", "steps", "identification" or "limit"
    corner: Array
    across: Array
    down: Array
    starts: Array  # each cell's start; NaN off the slice or the sphere
    values: Array
    limits: Array | None  # in a map of limits, each start's limit
    error: float | None  # how far the limits may be off; None if they are only the last projections
    tolerance: float  # the residual to which a map of steps counts
    rim: Array | None = None  # in 3D, the circle to which it is trimmed
    basins: BasinMap | None = None

    def cell_at(self, pixel: Array, view: Viewport) -> tuple[int, int] | None:
        """The row and column of the cell under a pixel; None off the map."""
        corner = view.to_screen(self.corner)
        frame = view.to_screen(self.corner + np.array([self.across, self.down])) - corner
        if abs(np.linalg.det(frame)) < 1e-9:
            return None
        j, i = np.floor(np.linalg.solve(frame.T, pixel - corner))
        inside = 0 <= i < self.values.shape[0] and 0 <= j < self.values.shape[1]
        return (int(i), int(j)) if inside and not np.isnan(self.starts[int(i), int(j), 0]) else None

    def reading(self, cell: tuple[int, int]) -> str:
        """The text that describes a cell under the mouse."""
        value = self.values[cell]
        if self.basins is not None:
            told = self.basins.reading(cell)
        elif self.limits is not None and self.error is None:
            shadow = point(self.limits[cell], 1e-6 * length(self.across))
            told = f"after {start_maps.MOST_STEPS} steps the shadow is ${shadow}$"
        elif self.limits is not None and self.error is not None:
            limit = f"${point(self.limits[cell], self.error)}$"
            rough = self.error > 1e-3 * length(self.across) * self.values.shape[1]
            told = f"the limit is about {limit}" + f", give or take ${number(self.error, 2)}$" * rough
        elif np.isnan(value):
            told = "this is too near $W̄$ for a ratio"
        elif self.kind == "ratio":
            told = f"the ratio is ${number(value)}$"
        elif np.isinf(value):
            told = f"not within {start_maps.MOST_STEPS} steps"
        else:
            told = (
                f"identified at step {value:.0f}" if self.kind == "identification" else f"{value:.0f} steps"
            )
        return f"From ${point(self.starts[cell])}$: {told}"


def why_no_map(results: SceneResults) -> str:
    """The sentence that says why there is no map to show. It is PENDING if a map can be computed."""
    view = results.scene.view
    if results.scene.dimension not in (2, 3):
        return "No map: it needs a 2D or 3D scene."
    if view.map_surface == "sphere" and results.scene.dimension == 3 and results.problem.apex is None:
        return "No map: the sphere is for cones with one apex."
    return (results.run and start_maps.why_not(results.run, view.map)) or (
        _STOPPED if results.stopped else PENDING
    )


def slice_frame(settings: View, view: Viewport) -> tuple[Array, Array, Array]:
    """A corner and two sides of the rectangle in view: the canvas in 2D, the chosen slice in 3D."""
    camera = view.camera
    if not camera.solid:
        corner, right, bottom = view.from_screen(np.array([[0, 0], [view.width, 0], [0, view.height]]))
        return corner, right - corner, bottom - corner
    axis = _slice_axis(settings)
    across, down = 2 * camera.radius * np.delete(np.eye(3), axis, axis=0)
    corner = camera.center - (across + down) / 2
    corner[axis] = settings.map_offset
    return corner, across, down


def map_key(results: SceneResults, view: Viewport) -> tuple[object, ...]:
    """A cache key, which is equal for two requests that give the same map."""
    settings, camera = results.scene.view, view.camera
    on_screen = settings.map_surface == "sphere" or camera.perspective
    turned = (camera.azimuth, camera.elevation, camera.perspective) if on_screen else ()
    surface = settings.map, settings.map_surface, settings.map_offset
    return (
        results.problem,
        results.scene.algorithm,
        surface,
        camera.center,
        camera.radius,
        turned,
        view.width,
        view.height,
    )


def compute_map(results: SceneResults, view: Viewport, cell: float) -> MapImage | None:
    """The scene's map over the view, with cells of about `cell` pixels; None if there is no map to show."""
    settings, camera = results.scene.view, view.camera
    if settings.map == "none" or results.run is None or why_no_map(results) != PENDING:
        return None
    apex = results.problem.apex if is_on_sphere(results) else None
    corner, across, down = slice_frame(settings, view)
    rim, on_screen = None, apex is not None or camera.perspective
    if apex is not None:
        rim = camera.from_view(camera.limb(camera.to_view(apex), 1 / camera.radius))
    elif camera.solid:
        rim = corner + (across + down) / 2 + circle(96) @ np.array([across, down]) / 2
    if rim is not None and on_screen:  # the cells face the viewer, and each has the start seen through it
        outline = view.to_screen(rim)
        low, high = np.clip([outline.min(axis=0) - 1, outline.max(axis=0) + 1], -view.middle, 3 * view.middle)
        corner, right, below = view.from_screen(np.array([low, [high[0] + 1, low[1]], [low[0], high[1] + 1]]))
        across, down = right - corner, below - corner
    of_basins, draft = settings.map == "limit" and not results.problem.convex, cell >= COARSE
    if of_basins:  # they are refined only along their borders, so their cells can be smaller
        cell = cell / 2 if cell <= FINE else cell
    elif not results.problem.piecewise:
        cell *= 1.6
    columns, rows = (
        int(np.clip(length(side) / view.pixel / cell, 8, 3000 if of_basins else 420))
        for side in (across, down)
    )
    across, down = across / columns, down / rows
    starts = (
        corner + (np.arange(columns) + 0.5)[:, None] * across + (np.arange(rows) + 0.5)[:, None, None] * down
    )
    shown, margin = np.ones((rows, columns), dtype=bool), 0.72 * max(length(across), length(down))
    if apex is not None:
        starts, shown = _seen_on_sphere(starts, apex, camera, margin)
    elif rim is not None:
        if on_screen:
            starts = _seen_on_slice(starts, settings, camera)
            margin /= max(abs(camera.axes[2, _slice_axis(settings)]), 0.2)
        shown = lengths(starts - rim.mean(axis=0)) < camera.radius + margin
    starts[~shown] = np.nan
    blank = MapImage(settings.map, corner, across, down, starts, starts[..., 0], None, None, 0.0, rim)
    return with_values(blank, results.run, camera.radius, _BASIN_STARTS[cell < FINE / 2], draft)


def with_values(
    image: MapImage, run: MeasuredRun, radius: float, most: int = _BASIN_STARTS[0], draft: bool = False
) -> MapImage:
    """The map with the value at each of its starts computed, for a view of that radius.

    For a map of basins, about `most` starts are run before any refining.
    """
    starts, shown = image.starts, ~np.isnan(image.starts[..., 0])
    if image.kind == "limit" and not run.problem.convex:
        basins = basin_map(run, starts, int(np.log2(max(shown.size / most, 1)) / 2 + 0.5), draft)
        return replace(image, values=basins.steps, basins=basins)
    tolerance = float(10.0 ** round(np.log10(start_maps.RESIDUAL * radius)))
    found = start_maps.evaluate(run, image.kind, starts[shown], tolerance)
    values, limits = np.full(shown.shape, np.nan), None
    values[shown] = found.numbers
    if found.limits is not None:
        limits = np.full_like(starts, np.nan)
        limits[shown] = found.limits
    return replace(image, values=values, limits=limits, error=found.error, tolerance=tolerance)


def _slice_axis(settings: View) -> int:
    """The index of the coordinate that is constant on the 3D slice."""
    return "xyz".index(settings.map_surface) if settings.map_surface != "sphere" else 2


def _seen_on_slice(points: Array, settings: View, camera: Camera) -> Array:
    """The points of the slice that lie on the lines of sight through these points."""
    towards, axis = camera.towards(camera.to_view(points)), _slice_axis(settings)
    slopes = np.where(towards[..., axis], towards[..., axis], np.nan)
    found: Array = points + ((settings.map_offset - points[..., axis]) / slopes)[..., None] * towards
    found[..., axis] = settings.map_offset
    return found


def _seen_on_sphere(points: Array, apex: Array, camera: Camera, margin: float) -> tuple[Array, Array]:
    """The points of the unit sphere that are seen at these, and which lines of sight come near it at all."""
    towards = camera.towards(camera.to_view(points))
    flat = points - apex - np.vecdot(points - apex, towards)[..., None] * towards
    sizes = lengths(flat)[..., None]
    height = np.sqrt(np.maximum(1 - sizes**2, 0))
    return apex + flat / np.maximum(sizes, 1) + height * towards, sizes[..., 0] < 1 + margin


def _range(image: MapImage) -> tuple[float, float, bool]:
    """The ends of the colour scale, and whether it is logarithmic."""
    known = image.values[np.isfinite(image.values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    if high - low <= 1e-7 * max(abs(low), abs(high)):
        return high, high, False
    return low, high, image.kind == "ratio" and low > 0 and high > 20 * low


def cells(image: MapImage, theme: Theme) -> tuple[Array, list[str]]:
    """Each cell's index into a palette (−1 for no colour), and that palette."""
    if image.basins:
        return basin_cells(image.basins, theme)
    low, high, logarithmic = _range(image)
    values = np.where(np.isfinite(image.values), image.values, low)
    shares = (
        np.log(values / low) / np.log(high / low) if logarithmic else (values - low) / (high - low or np.inf)
    )
    indices = np.where(np.isnan(image.values), -1, np.clip(shares * _LEVELS, 0, _LEVELS - 1).astype(int))
    indices[np.isinf(image.values)] = _LEVELS
    return indices, [*theme.ramp(_LEVELS), theme.warning]


def draw_map(pen: Pen, image: MapImage) -> None:
    """Draw the map's coloured cells, trimmed in 3D to its circular rim."""
    indices, palette = cells(image, pen.theme)
    corner, right, below = pen.view.to_screen(
        image.corner + np.array([0 * image.across, image.across, image.down])
    )
    pen.shapes.append(Cells(indices, palette, corner, right - corner, below - corner, _ALPHA))
    pen.placer.mapped = True  # tells the placer of labels that a map lies under them
    if image.rim is not None:  # a ring of paper trims the cells to a smooth edge
        ring = pen.view.to_screen(image.rim)
        spokes, cell = ring - ring.mean(axis=0), max(length(right - corner), length(below - corner))
        outwards = unit((np.roll(ring, 1, axis=0) - np.roll(ring, -1, axis=0))[:, ::-1] * [1, -1])
        outwards *= np.sign(np.vecdot(outwards, spokes))[:, None]
        inner, outer = sides(ring), sides(ring + 2 * cell * outwards)
        pen.shapes.append(Fill(list(np.concatenate([inner, outer[:, ::-1]], axis=1)), pen.theme.paper))
        pen.shapes.append(Lines(inner, pen.theme.faint, 1.2))


def is_on_sphere(results: SceneResults) -> bool:
    """Whether the map's starts lie on the unit sphere about the cones' apex, and not on a slice."""
    wanted = results.scene.view.map_surface == "sphere" and results.scene.dimension == 3
    return wanted and results.problem.apex is not None


def trace(cone: ClosedSet, apex: Array) -> Array:
    """Where a cone's boundary crosses the unit sphere about its apex, as segments."""
    rims = body_of(cone, Viewport(Camera(tuple(apex.tolist()), 1.0), 2, 2)).rims
    found: Array = apex + rims[lengths(rims).min(axis=1) > 0.9]
    return found


def draw_trace(pen: Pen, results: SceneResults, cone: ClosedSet, color: str) -> None:
    """Draw where a cone's boundary crosses the near half of the unit sphere about its apex."""
    apex = results.problem.apex
    assert apex is not None
    arcs = trace(cone, apex)
    middles = arcs.mean(axis=1)
    near = np.vecdot(middles - apex, pen.view.camera.towards(pen.to_view(middles))) > 0
    pen.shapes.append(Lines(pen.to_screen(arcs[near]), color, 2.2))


def draw_legend(pen: Pen, image: MapImage) -> None:
    """Draw the map's colour bar, or its key of basins, in the canvas's corner."""
    if image.basins:
        draw_basin_legend(pen, image.basins, _ALPHA)
        return
    theme, (low, high, logarithmic) = pen.theme, _range(image)
    width, right, bottom = 200.0, pen.view.width - 20, pen.view.height - 28
    left, unreached = right - width, bool(np.isinf(image.values).any())
    top = bottom - 32 - 15 * unreached
    box = np.array(
        [[left - 12, top - 4], [right + 12, top - 4], [right + 12, bottom + 20], [left - 12, bottom + 20]]
    )
    bar = np.arange(_LEVELS)[None] * (high > low)
    pen.legends += [
        Fill([box], theme.paper, 0.92),
        Cells(
            bar,
            theme.ramp(_LEVELS),
            np.array([left, bottom - 10]),
            np.array([width / _LEVELS, 0]),
            np.array([0, 10.0]),
            _ALPHA,
        ),
    ]
    title = (
        f"steps to a residual of ${number(image.tolerance)}$"
        if image.kind == "steps"
        else start_maps.TITLES[image.kind]
    )
    title = start_maps.LAST_SHADOW if image.error is None else title
    pen.legends.append(Label(left + width / 2, top + 9, maths(title), theme.ink, 12.5, room=width + 16))
    if unreached:
        told = styled(maths("■"), mix(theme.paper, theme.warning, _ALPHA)) + maths(
            f" not within {start_maps.MOST_STEPS} steps"
        )
        pen.legends.append(Label(left + width / 2, top + 25, told, theme.faint, 11))
    middle = np.sqrt(low * high) if logarithmic else (low + high) / 2
    marks: list[tuple[float, float, Align]] = [(0.5, middle, "center"), (0, low, "left"), (1, high, "right")]
    for share, value, align in marks[: 3 if high > low else int(np.isfinite(image.values).any())]:
        pen.legends.append(
            Label(left + share * width, bottom + 10, maths(f"${number(value, 3)}$"), theme.ink, 11, align)
        )
    pen.placer.reserve(box.mean(axis=0), np.ptp(box, axis=0) / 2)
