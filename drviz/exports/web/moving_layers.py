"""What changes on a page as a run plays: the window's own drawing and captions, run on symbols.

A symbol is a node of the expression tree (`Program`) that the page evaluates at step k, and a template is
JSON with gaps for such values. A way is one branch through the `if`s of a step, and a phase is the making of
one of its points. `program.own` says whether the start is still the scene's own. A run's floor is the length
below which its values are round-off.
"""

from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from drviz.analysis.runs.comparison import AdmmCheck
from drviz.core.arrays import lengths
from drviz.exports.web.encoding import Data
from drviz.exports.web.page_run import PageRun
from drviz.exports.web.step_program import PerStep, Rows
from drviz.exports.web.templates import choice, coordinates, each, template, vector, when, words
from drviz.figure.canvas.bars import bars_title, marked_supports
from drviz.figure.canvas.caption import caption_at
from drviz.figure.canvas.construction import (
    by_importance,
    draw_circle,
    mark_projection,
    name_segment,
    point_colors,
    point_name,
    step_points,
    strokes_of,
    visible_points,
)
from drviz.figure.canvas.edge_markers import draw_edge_marker
from drviz.figure.canvas.framing import follows_the_steps
from drviz.figure.canvas.moving import draw_run, draw_undimmed
from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Camera, Viewport
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import SceneResults
from drviz.figure.timeline import Moment
from drviz.terms.term import Term
from drviz.text import Text


class _Unfinished(PerStep):
    """The progress through a phase that is not yet over, so that the drawing code can compare it with 1."""

    def __eq__(self, other: object) -> Any:
        return False

    def __lt__(self, other: object) -> Any:
        return True


class SymbolicPen(Pen):
    """A pen that records what is drawn at symbolic points, as marks for the web player to paint.

    Each drawing method of `Pen` that it overrides appends a mark to `marks` instead of making shapes.
    """

    def __init__(self, results: SceneResults, run: PageRun, home: Camera, theme: Theme) -> None:
        super().__init__(Viewport(home, 2, 2), results.lens, theme)
        self.run, self.marks = run, list[Data]()

    def note(self, kind: str, **parts: Any) -> None:
        """Record one mark of this kind."""
        self.marks.append({"kind": kind, **parts})

    def place(self, point: Any) -> Any:
        """The point in the canvas's space: a template gap if it is symbolic, and else its coordinates."""
        at = point if self.run.problem.dimension in (2, 3) else self.lens(point)
        return vector(at) if isinstance(at, PerStep) else at.tolist()

    def places(self, points: Any) -> list[Any]:
        """The `place` of each point. Symbolic rows become one template item, repeated for each row."""
        if isinstance(points, Rows):
            return each(self.place(points.values), points.stop, points.start)
        return list(map(self.place, points))

    def path(self, points: Any, color: str, width: float, alpha: float = 1.0, dashed: bool = False) -> None:
        self.note("paths", paths=[self.places(points)], color=color, width=width, alpha=alpha, dashed=dashed)

    def trail(
        self, points: Any, color: str, width: float, radius: float, alpha: float = 1.0, marker: str = "●"
    ) -> None:
        """Record a long path with a marker at each point."""
        style = {"color": color, "width": width, "radius": radius, "alpha": alpha, "marker": marker}
        self.note("trail", points=self.places(points), **style)

    def dots(self, points: Any, color: str, radius: float, alpha: float = 1.0) -> None:
        self.note("dots", points=self.places(points), color=color, radius=radius, alpha=alpha)

    def mark(
        self, point: Any, color: str, radius: float = 4.5, hollow: bool = False, passing: bool = False
    ) -> None:
        """Record a ringed dot. `passing`, which lets labels cover it in the window, is ignored."""
        self.note("mark", at=self.place(point), color=color, radius=radius, hollow=hollow)

    def arrow(self, tail: Any, tip: Any, color: str, width: float = 2.0, alpha: float = 1.0) -> None:
        self.path([tail, tip], color, width, alpha)
        self.note("heads", pairs=[self.places([tail, tip])], color=color, size=5 + 2.5 * width, alpha=alpha)

    def name(
        self,
        point: Any,
        text: Text,
        color: str,
        size: float = 15.0,
        away_from: Any = None,
        leader: bool = True,
    ) -> None:
        """Record a point's label, to lie away from `away_from`, and perhaps on a `leader` line."""
        at, away = self.place(point), None if away_from is None else self.place(away_from)
        self.note("name", at=at, away=away, text=words(text), color=color, size=size, leader=leader)

    def drop_line(self, point: Any) -> None:
        """In 3D, record a line from the point to the plane z = 0."""
        if self.view.camera.solid:
            self.note("drop line", at=self.place(point))


@draw_undimmed.register
def _note_undimmed(pen: SymbolicPen, points: Any, color: str, radius: float, marker: str) -> None:
    """Record markers that keep their full strength behind a surface."""
    pen.note("undimmed", points=pen.places(points), color=color, radius=radius, marker=marker)


@draw_edge_marker.register
def _note_beyond(pen: SymbolicPen, point: Any, text: Text, color: str) -> None:
    """Record a marker for the canvas's edge, shown when the point is out of view."""
    pen.note("beyond", at=pen.place(point), text=words(text), color=color)


@draw_circle.register
def _note_circle(pen: SymbolicPen, centre: Any, through: Any) -> None:
    """Record the circle about `centre` through the given points."""
    pen.note("circle", at=pen.place(centre), points=pen.places(through))


@mark_projection.register
def _note_foot(pen: SymbolicPen, term: Term, w: Any, x: Any, color: str) -> None:
    """Record the mark at x = prox(w): a subgradient for a function, or perhaps a right angle for a set."""
    ends = pen.places([w, x])
    if not term.indicator:
        pen.note("subgradient", points=ends, color=color)
    elif pen.run.dragged and term.dimension > 1:
        pen.note("right angle", points=ends, set=vector(pen.run.program.formula(term)), color=color)


@name_segment.register
def _note_segment(pen: SymbolicPen, tail: Any, tip: Any, text: Text, color: str) -> None:
    """Record a label for the segment from `tail` to `tip`."""
    pen.note("segment name", points=pen.places([tail, tip]), text=words(text), color=color)


def moving_parts(results: SceneResults, run: PageRun, home: Camera, theme: Theme) -> Data:
    """The marks, captions and labels that change as a run plays, as templates that the page fills."""
    program, ways, way = run.program, run.ways(), run.path.way
    symbolic = replace(results, overlays=run.overlays, admm=_admm(results, run))
    pen = SymbolicPen(results, run, home, theme)

    def moment(phase: int, progress: Any = 1.0) -> Moment:
        return Moment(program.k, phase, progress, phase == results.phases)

    def marks(along: Any, now: Moment) -> list[Data]:
        pen.marks = []
        draw_run(pen, symbolic, along, now)
        return pen.marks

    def by_phase(part: Any, *progress: Any) -> list[Any]:
        moments = (moment(phase, *progress) for phase in range(results.phases + 1))
        return [choice(way, [part(along, now) for along in ways]) for now in moments]

    parts = {
        "marks": [by_phase(marks, _Unfinished(program, program.progress.index)), by_phase(marks)],
        "captions": by_phase(partial(_caption, results, theme)),
        "naming": choice(way, [[_naming(results, along, pen)] for along in ways]),
        "visited": _visited(results, run, pen),
        "followed": choice(way, [_followed(along, pen) for along in ways]),
        "bars": None if results.drawable else _bars(results, run, theme),
    }
    data: Data = template(parts)
    return data


def _admm(results: SceneResults, run: PageRun) -> AdmmCheck | None:
    """The ADMM comparison on symbols, or None if there is none. It is not-a-number for a dragged start."""
    if results.admm is None or not len(results.admm.w):
        return None
    return replace(results.admm, w=run.program.table(results.admm.w) + np.where(run.program.own, 0, np.nan))


def _caption(results: SceneResults, theme: Theme, run: Any, now: Moment) -> list[Data]:
    """The caption of one phase of a step, as a template."""
    noise = run.floor if now.phase else 0

    def written(point: Any) -> str:
        sides = [side for side, each in enumerate(run.variables) if each.index == point.index]
        dimension = run.real.variables[sides[0]].shape[1] if sides else run.problem.dimension
        return coordinates(np.where(abs(point) <= noise, 0, point), dimension)

    case, texts = run.program.cases(
        lambda: caption_at(results, run, now, theme, written, run.knows_variables)
    )
    return choice(case, list(map(words, texts)))


def _naming(results: SceneResults, run: Any, pen: SymbolicPen) -> Data:
    """The points of a step with their names, for `player/canvas/naming.js` to place."""
    k, last, building = run.program.k, results.phases, results.shows("construction") and results.drawable
    step, points = run.path.step(k), step_points(run, k)

    def bend(number: Any) -> list[Any]:
        around = (np.maximum(number - 1, 0), number, np.minimum(number + 1, run.steps))
        return pen.places(run.w[each] for each in around)

    named = [
        {
            "at": pen.place(at),
            "text": words(f"${point_name(results, step, point, k)}$"),
            "color": color,
            "leader": index in (0, last) or point.how == "projection",
            "bend": bend(k + index // last) if index in (0, last) else None,
        }
        for index, (point, at, color) in enumerate(
            zip(step.points, points, point_colors(step, pen.theme), strict=True)
        )
    ]
    start = named[0] | {
        "at": pen.place(run.w[0]),
        "text": words(f"${results.iterate_name}_0$"),
        "bend": bend(0),
    }
    shown = [
        visible_points(step, phase) if building else [last * (phase == last)] for phase in range(last + 1)
    ]
    return {
        "points": named,
        "start": start if results.shows("trail") else None,
        "shown": [sorted(each, key=by_importance(step).index) for each in shown],
        "strokes": list(map(pen.places, strokes_of(step) if building else [points[[0, -1]]])),
        "drawn": pen.places(points if building else points[[0, -1]]),
        "noise": 10 * run.floor,
    }


def _visited(results: SceneResults, run: PageRun, pen: SymbolicPen) -> Data:
    """The points of the run's first steps, from which the sets' labels keep away."""
    last = np.minimum(run.last_useful_step, 16)
    trail = pen.places(run.path.trail[: run.path.stride * last + 1])
    points = [
        run.program.choose(run.path.way, [point.at for point in alike])[: last + 1]
        for alike in zip(*(step.points for step in run.path.ways), strict=False)
    ]
    busy = [gap for rows in points for gap in pen.places(rows)] if results.shows("construction") else trail
    return {"trail": trail, "busy": busy}


def _followed(run: Any, pen: SymbolicPen) -> list[Data]:
    """The views at this step and the next, between which a camera that follows the run moves.

    A size of 0 leaves the camera alone, and None keeps its radius.
    """
    k, center, size, last = run.program.k, run.w, None, run.steps
    if run.nearest is not None:
        last = np.maximum.accumulate(np.where(run.distance > 300 * run.floor, k, -1))[k + 1]
        center, size = run.nearest_fixed(k), np.where(last < 0, 0, 1.4) * run.distance
    elif follows_the_steps(run.real):
        points, last = step_points(run, k), run.last_useful_step - 1
        center = (reduce(np.minimum, points) + reduce(np.maximum, points)) / 2
        size = reduce(np.maximum, [1.6 * lengths(point - center) for point in points], 300 * run.floor)
    steps = [np.maximum(np.minimum(k + on, last), 0) for on in (0, 1)]
    return [{"center": pen.place(center[at]), "size": None if size is None else size[at]} for at in steps]


def _bars(results: SceneResults, run: PageRun, theme: Theme) -> Data:
    """The bar chart of the entries of x and u, shown beyond 3D. It moves during a step's last phase."""
    k, share, supports = run.program.k, run.program.progress, marked_supports(results)
    parts = [run.x, run.w - run.x]
    return {
        "heights": [vector(part + share * (part[np.minimum(k + 1, run.steps)] - part)) for part in parts],
        "low": np.minimum(-(-np.minimum(*parts)).max(axis=-1).max(), 0),
        "high": np.maximum(np.maximum(*parts).max(axis=-1).max(), 0),
        "colors": [theme.sets[0], theme.dual],
        "supports": [] if supports is None else (supports < 0).astype(int).tolist(),
        "title": words(bars_title(results, k + (share == 1), theme)),
    }


def hint(results: SceneResults, run: PageRun, swept: bool, has_notes: bool, remark: str) -> list[Data]:
    """The text under the canvas, which says what the reader can do and what the page cannot."""
    start, program = f"${results.iterate_name}_0$", run.program
    own = [
        f"Drag {start} to try another start." * bool(run.dragged),
        "Drag the background to orbit." * (len(results.lens.matrix) == 3),
        f"Dragging a set{' or clicking the sweep' * swept} needs drviz itself." * results.drawable,
        "Clicking the sweep needs drviz itself." * (swept and not results.drawable),
    ]
    told = (
        f"Worked out in this page from {start} = ${coordinates(program.start, results.scene.dimension, 15)}$."
    )
    told += " The notes are for the scene's own start." * has_notes
    ending = [{"text": f" {sentence}"} for sentence in (run.why_fixed, remark) if sentence]
    data: list[Data] = template(when(program.own, words(" ".join(filter(None, own))), words(told)) + ending)
    return data
