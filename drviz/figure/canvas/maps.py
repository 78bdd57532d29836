"""Maps of a quantity over all starts: where they are sampled, and how they are coloured."""

from dataclasses import dataclass

import numpy as np

from drviz.analysis.runs import maps
from drviz.arrays import Array, length, lengths
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.shapes import Align, Cells, Fill, Label, Lines
from drviz.figure.drawing.theme import mix
from drviz.figure.solids.clipping import circle, sides
from drviz.figure.solids.in_view import body_of
from drviz.figure.stage import Stage
from drviz.markup import maths, number, point, styled
from drviz.scene.model import View
from drviz.terms.term import ClosedSet

COARSE, FINE = 14.0, 3.0  # pixels along a cell's side
_LEVELS, _ALPHA = 48, 0.62


@dataclass(frozen=True, eq=False)
class MapImage:
    """Cell (i, j) is seen at corner + (j + ½)·across + (i + ½)·down in the scene's space."""

    kind: str
    corner: Array
    across: Array
    down: Array
    starts: Array  # for each cell; not-a-number off the slice or the sphere
    values: Array
    limits: Array | None
    error: float | None
    tolerance: float

    def cell_at(self, pixel: Array, view: Viewport) -> tuple[int, int] | None:
        corner = view.to_screen(self.corner)
        frame = view.to_screen(self.corner + np.array([self.across, self.down])) - corner
        if abs(np.linalg.det(frame)) < 1e-9:
            return None
        j, i = np.floor(np.linalg.solve(frame.T, pixel - corner))
        inside = 0 <= i < self.values.shape[0] and 0 <= j < self.values.shape[1]
        return (int(i), int(j)) if inside and not np.isnan(self.starts[int(i), int(j), 0]) else None

    def reading(self, cell: tuple[int, int]) -> str:
        value = self.values[cell]
        if self.limits is not None and self.error is None:
            shadow = point(self.limits[cell], 1e-6 * length(self.across))
            told = f"after {maps.MOST_STEPS} steps the shadow is ${shadow}$"
        elif self.limits is not None and self.error is not None:
            limit = f"${point(self.limits[cell], self.error)}$"
            rough = self.error > 1e-3 * length(self.across) * self.values.shape[1]
            told = f"the limit is about {limit}" + f", give or take ${number(self.error, 2)}$" * rough
        elif np.isnan(value):
            told = "this is too near $W̄$ for a ratio"
        elif self.kind == "ratio":
            told = f"the ratio is ${number(value)}$"
        elif np.isinf(value):
            told = f"not within {maps.MOST_STEPS} steps"
        else:
            told = (
                f"identified at step {value:.0f}" if self.kind == "identification" else f"{value:.0f} steps"
            )
        return f"From ${point(self.starts[cell])}$: {told}"


def absence(stage: Stage) -> str:
    """Why there is no map to show."""
    view = stage.scene.view
    if stage.scene.dimension not in (2, 3):
        return "No map: it needs a 2D or 3D scene."
    if view.map_surface == "sphere" and stage.scene.dimension == 3 and stage.problem.apex is None:
        return "No map: the sphere is for cones with one apex."
    return (stage.run and maps.why_not(stage.run, view.map)) or PENDING


PENDING = "Computing the map…"


def slice_frame(settings: View, view: Viewport) -> tuple[Array, Array, Array]:
    """A corner and two sides of the rectangle in view: the canvas in 2D, the chosen slice in 3D."""
    camera = view.camera
    if not camera.solid:
        corner, right, bottom = view.from_screen(np.array([[0, 0], [view.width, 0], [0, view.height]]))
        return corner, right - corner, bottom - corner
    axis = "xyz".index(settings.map_surface) if settings.map_surface != "sphere" else 2
    across, down = 2 * camera.radius * np.delete(np.eye(3), axis, axis=0)
    corner = camera.center - (across + down) / 2
    corner[axis] = settings.map_offset
    return corner, across, down


def map_key(stage: Stage, view: Viewport) -> tuple[object, ...]:
    """Equal for two requests that give the same map."""
    settings, camera = stage.scene.view, view.camera
    turned = (camera.azimuth, camera.elevation) if settings.map_surface == "sphere" else ()
    surface = settings.map, settings.map_surface, settings.map_offset
    return (
        stage.problem,
        stage.scene.algorithm,
        surface,
        camera.center,
        camera.radius,
        turned,
        view.width,
        view.height,
    )


def compute_map(stage: Stage, view: Viewport, cell: float) -> MapImage | None:
    settings, camera, apex = stage.scene.view, view.camera, stage.problem.apex if view.camera.solid else None
    if settings.map == "none" or stage.run is None or absence(stage) != PENDING:
        return None
    on_sphere = is_on_sphere(stage)
    corner, across, down = slice_frame(settings, view)
    if on_sphere and apex is not None:
        across, down = 2 * camera.axes[0], -2 * camera.axes[1]
        corner = apex - (across + down) / 2
    if not stage.problem.piecewise:
        cell *= 1.6
    columns, rows = (int(np.clip(length(side) / view.pixel / cell, 8, 420)) for side in (across, down))
    across, down = across / columns, down / rows
    starts = (
        corner + (np.arange(columns) + 0.5)[:, None] * across + (np.arange(rows) + 0.5)[:, None, None] * down
    )
    shown = np.ones((rows, columns), dtype=bool)
    if on_sphere and apex is not None:
        flat = starts - apex
        sizes = lengths(flat)[..., None]
        shown = sizes[..., 0] < 1 + 0.72 * length(across)
        height = np.sqrt(np.maximum(1 - sizes**2, 0))
        starts = apex + flat / np.maximum(sizes, 1) + height * camera.axes[2]
    elif camera.solid:
        shown = lengths(starts - starts.mean(axis=(0, 1))) < camera.radius + 0.72 * length(across)
    starts[~shown] = np.nan
    tolerance = float(10.0 ** round(np.log10(maps.RESIDUAL * camera.radius)))
    found = maps.evaluate(stage.run, settings.map, starts[shown], tolerance)
    values, limits = np.full((rows, columns), np.nan), None
    values[shown] = found.numbers
    if found.limits is not None:
        limits = np.full_like(starts, np.nan)
        limits[shown] = found.limits
    return MapImage(settings.map, corner, across, down, starts, values, limits, found.error, tolerance)


def _range(image: MapImage) -> tuple[float, float, bool]:
    """The ends of the colour scale, and whether it is logarithmic."""
    known = image.values[np.isfinite(image.values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    if high - low <= 1e-7 * max(abs(low), abs(high)):
        return high, high, False
    return low, high, image.kind == "ratio" and low > 0 and high > 20 * low


def draw_map(pen: Pen, image: MapImage) -> None:
    low, high, logarithmic = _range(image)
    values = np.where(np.isfinite(image.values), image.values, low)
    shares = (
        np.log(values / low) / np.log(high / low) if logarithmic else (values - low) / (high - low or np.inf)
    )
    indices = np.where(np.isnan(image.values), -1, np.clip(shares * _LEVELS, 0, _LEVELS - 1).astype(int))
    indices[np.isinf(image.values)] = _LEVELS
    corner, right, below = pen.view.to_screen(
        image.corner + np.array([0 * image.across, image.across, image.down])
    )
    palette = [*pen.theme.ramp(_LEVELS), pen.theme.warning]
    pen.shapes.append(Cells(indices, palette, corner, right - corner, below - corner, _ALPHA))
    pen.placer.mapped = True
    if pen.view.camera.solid:  # a ring of paper trims the cells to a smooth edge
        rows, columns = image.values.shape
        halves = np.array([columns * (right - corner), rows * (below - corner)]) / 2
        middle, spokes = corner + halves.sum(axis=0), circle(96) @ halves
        inner, outer = sides(middle + spokes), sides(middle + spokes * (1 + 3 / columns))
        pen.shapes.append(Fill(list(np.concatenate([inner, outer[:, ::-1]], axis=1)), pen.theme.paper))
        pen.shapes.append(Lines(inner, pen.theme.faint, 1.2))


def is_on_sphere(stage: Stage) -> bool:
    wanted = stage.scene.view.map_surface == "sphere" and stage.scene.dimension == 3
    return wanted and stage.problem.apex is not None


def draw_trace(pen: Pen, stage: Stage, cone: ClosedSet, color: str) -> None:
    """Where a cone's boundary crosses the near half of the unit sphere."""
    assert stage.problem.apex is not None
    sphere = Camera(tuple(stage.problem.apex.tolist()), 1.0)
    body = body_of(cone, Viewport(sphere, 2, 2))
    arcs = body.rims[
        (lengths(body.rims).min(axis=1) > 0.9) & (body.rims.sum(axis=1) @ pen.view.camera.axes[2] > 0)
    ]
    pen.shapes.append(Lines(pen.to_screen(sphere.from_view(arcs)), color, 2.2))


def draw_legend(pen: Pen, image: MapImage) -> None:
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
        else maps.TITLES[image.kind]
    )
    title = maps.LAST_SHADOW if image.error is None else title
    pen.legends.append(Label(left + width / 2, top + 9, maths(title), theme.ink, 12.5, room=width + 16))
    if unreached:
        told = styled(maths("■"), mix(theme.paper, theme.warning, _ALPHA)) + maths(
            f" not within {maps.MOST_STEPS} steps"
        )
        pen.legends.append(Label(left + width / 2, top + 25, told, theme.faint, 11))
    middle = np.sqrt(low * high) if logarithmic else (low + high) / 2
    marks: list[tuple[float, float, Align]] = [(0.5, middle, "center"), (0, low, "left"), (1, high, "right")]
    for share, value, align in marks[: 3 if high > low else int(np.isfinite(image.values).any())]:
        pen.legends.append(
            Label(left + share * width, bottom + 10, maths(f"${number(value, 3)}$"), theme.ink, 11, align)
        )
    pen.placer.reserve(box.mean(axis=0), np.ptp(box, axis=0) / 2)
