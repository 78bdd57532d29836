"""All that a picture shows: a scene, its run, and the results that may still be on their way.

W̄ is the set of fixed points of the Douglas–Rachford step. A term is a set or function, and `side` is its
index. A layer is a part of the picture that can be switched on or off.
X̄ and Ū are the primal and the dual solutions. The witness and the worst point are where constants are
attained, and the pieces are the polyhedra on which the step is affine.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from drviz.analysis.constants.bounds import Bounds
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet, UnknownFixedSet
from drviz.analysis.outlook import Outlook, bounds_of, outlook
from drviz.analysis.rates.eventual_rate import Rate
from drviz.analysis.rates.order import Order
from drviz.analysis.runs.comparison import AdmmCheck, Overlay, admm_check, overlays
from drviz.analysis.runs.fate import Fate, fate
from drviz.analysis.runs.measured_run import MeasuredRun, record
from drviz.core.arrays import Array
from drviz.core.memo import lazy
from drviz.methods.built_in.douglas_rachford import is_douglas_rachford
from drviz.methods.problem import Problem
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.text import Text, maths, to_unicode, users_text

# The layers that need the problem's constants.
LAYERS_WITH_BOUNDS = frozenset({"witness", "worst-point", "pieces"})
_LAYERS_UP_TO_3D = {"witness": "the witness", "worst-point": "the worst point", "pieces": "the pieces"}
SET_LETTERS = "ABCDEGJK"  # F, H and I are taken
_DOUGLAS_RACHFORD_LAYERS = {
    "worst-point": "the worst point",
    "pieces": "the pieces",
    "dual": "the dual picture",
    "admm": "ADMM",
}
_LAYERS_OF_MANY_STARTS = {
    "field": "the field",
    "cloud": "the cloud",
    "mesh": "the deforming grid",
    "jumps": "the jumps",
}


@dataclass(frozen=True, eq=False)
class CanvasProjection:
    """The linear map from the scene's space to the 2 or 3 dimensions of the canvas."""

    matrix: Array
    names: tuple[str, ...]  # of the canvas's axes
    note: str = ""  # says what kind of projection it is, if it is one

    def __call__(self, points: Array) -> Array:
        found: Array = points @ self.matrix.T
        return found


@dataclass(frozen=True, eq=False)
class SceneResults:
    """A scene with all that has been computed for it so far. A result that is missing is None."""

    scene: Scene
    run: MeasuredRun | None
    bounds: Bounds | None = None  # the problem's constants
    overlays: list[Overlay] = field(default_factory=list)  # the runs that are compared with this one
    admm: AdmmCheck | None = None
    earlier: Bounds | None = None  # the previous constants, shown in grey until a drag's new ones are found
    stopped: bool = False  # what is missing is no longer on its way
    outlook: Outlook | None = None  # how the run behaves in the long term
    whole: "SceneResults | None" = None  # if the run's future is hidden, the results that include it

    @property
    def pending(self) -> str:
        """The text that stands in place of a missing result."""
        return "Stopped before this was found." if self.stopped else "Computing…"

    @property
    def rate(self) -> Rate | None:
        """The run's eventual rate of convergence; None unless it has been found."""
        return self.outlook.rate if self.outlook else None

    @property
    def order(self) -> Order | None:
        """The order of a run that does not converge linearly; None unless it has been found."""
        return self.outlook.order if self.outlook else None

    @property
    def fate(self) -> Fate:
        """What becomes of the run, as a longer run confirms it, or until then as its own steps suggest."""
        assert self.run is not None
        return (self.outlook and self.outlook.fate) or fate(self.run)

    @lazy
    def problem(self) -> Problem:
        """The sets or functions that are run, even before there is a run."""
        return problem_of(self.scene) if self.run is None else self.run.problem

    def shows(self, layer: str) -> bool:
        """Whether a layer is switched on, and applies to the scene's method."""
        return layer in self.scene.view.layers and (
            self.uses_douglas_rachford or layer not in _DOUGLAS_RACHFORD_LAYERS
        )

    @property
    def uses_douglas_rachford(self) -> bool:
        """Whether the method is Douglas–Rachford on two terms, which the paper's results are about."""
        return is_douglas_rachford(self.scene.algorithm)

    @property
    def phases(self) -> int:
        """The number of points that one step makes, each in one unit of time."""
        return self.scene.algorithm.phases

    @property
    def inapplicable_layers(self) -> list[str]:
        """The names of the layers that are switched on, but belong to Douglas–Rachford, which is not run."""
        return [
            name
            for layer, name in _DOUGLAS_RACHFORD_LAYERS.items()
            if layer in self.scene.view.layers and not self.shows(layer)
        ]

    @property
    def drawable(self) -> bool:
        """Whether the canvas shows the space itself, so that sets can be drawn in it."""
        return self.scene.dimension <= 3

    @property
    def undrawable_layers(self) -> list[str]:
        """The names of the layers that are switched on, but have no picture in this dimension."""
        lacking = {} if self.scene.dimension in (2, 3) else _LAYERS_OF_MANY_STARTS
        lacking = lacking if self.drawable else _LAYERS_UP_TO_3D | lacking
        return [name for layer, name in lacking.items() if self.shows(layer)]

    @property
    def of_sets(self) -> bool:
        """Whether f and g are sets as given, and not the conjugates or images of terms."""
        return self.problem.of_sets and self.problem.primal is None and self.scene.constraint is None

    @property
    def fixed(self) -> FixedSet | NoFixedSet | None:
        """W̄, or the gap if W̄ is empty; None unless that is known for certain."""
        fixed = self.run and self.run.fixed
        return fixed if isinstance(fixed, FixedSet | NoFixedSet) and not fixed.doubts else None

    @property
    def fixed_set_note(self) -> str:
        """Why W̄, or for other methods the intersection, is not drawn; empty if no note is needed."""
        subject = "$W̄$" if self.uses_douglas_rachford else "the intersection"
        if self.run is not None and self.run.solved.doubts:
            return f"Cannot tell for certain what {subject} is, so it is not drawn."
        if (
            self.run is None
            or not self.problem.convex
            or not isinstance(solved := self.run.solved, UnknownFixedSet)
        ):
            return ""
        return solved.reason if solved.disjoint else f"It is not known what {subject} is, so it is not drawn."

    @property
    def iterate_name(self) -> str:
        """The letter of the point whose trail is drawn: w, or m for the mean if w holds several copies."""
        return "m" if self.scene.algorithm.method.on_copies else "w"

    @property
    def intersection_name(self) -> Text:
        """The sets' names joined by ∩. Of more than three, only the first and the last are named."""
        names = [self.name(side) for side in range(len(self.scene.specs))]
        names = names if len(names) <= 3 else [names[0], maths("…"), names[-1]]
        return sum((maths(" ∩ ") + name for name in names[1:]), names[0])

    @property
    def shadow_name(self) -> str:
        """The name on the canvas of a step's first projection, usually x."""
        return "u" if self.scene.dual else "x" if self.scene.constraint is None else "Ax"

    @property
    def subgradient_name(self) -> str:
        """The name of w minus the step's first projection, usually u."""
        return "u" if not self.scene.dual else "x" if self.scene.constraint is None else "Ax"

    @property
    def solution_names(self) -> tuple[str, str]:
        """The names of the solution sets of the problem that is run and of its dual."""
        primal = "X̄" if self.scene.constraint is None else "Z̄"
        return ("Ū", primal) if self.scene.dual else (primal, "Ū")

    def name(self, side: int) -> Text:
        """The name that pictures show for the term at index `side`."""
        given, problem = self.scene.looks[side].name, self.problem
        # Under a constraint, A and B are its matrices.
        is_set = problem.terms[side].indicator and self.scene.constraint is None
        letters = SET_LETTERS if is_set else "fg"
        letter = len(given) == 1 and given.isascii() and given.isalpha()
        name = maths(f"${given}$") if letter else users_text(given, self.scene.typeset)
        if self.scene.dual and not self.of_sets:
            primal = problem.primal or problem
            name = () if (primal.f, primal.g)[side].indicator else name
            return (name or maths(f"${'fg'[side]}$")) + maths(("$^*$", "$_*$")[side])
        if self.scene.dual:
            return (name or maths(f"${'CK'[side]}$")) + maths(("°", "$^*$")[side])
        if self.shows("dual") and self.of_sets and problem.apex is not None:
            letters = "CK"
        return name or maths(f"${letters[side]}$")

    def edited_name(self, side: int) -> str:
        """The name of the term that the table and the tools change, which is always the primal one."""
        given = users_text(self.scene.looks[side].name, self.scene.typeset)
        return to_unicode(given or self.name(side)[: -1 if self.scene.dual else None])

    @lazy
    def lens(self) -> CanvasProjection:
        """The projection of the scene's space on the canvas: beyond 3D, on coordinates or principal axes."""
        n, view = self.scene.dimension, self.scene.view
        if n <= 3:
            return CanvasProjection(
                np.eye(max(n, 2))[:, :n], ("$x$", "$y$", "$z$")[:n] if self.scene.constraint is None else ()
            )
        if view.axes or self.run is None:
            axes = view.axes or (1, 2, 3)[: view.principal_axes]
            note = f"Projection of $ℝ^{{{n}}}$ onto coordinates {', '.join(map(str, axes))}"
            return CanvasProjection(
                np.eye(n)[np.subtract(axes, 1)], tuple(f"$w^{{({axis})}}$" for axis in axes), note
            )
        axes_found, variances = self.run.principal_axes
        kept = axes_found[: view.principal_axes]
        share = variances[: len(kept)].sum() / variances.sum() if variances.sum() > 0 else 1.0
        note = f"Projection of $ℝ^{{{n}}}$ onto the path's {len(kept)} principal axes"
        note += f" ({share:.0%} of its variance)"
        return CanvasProjection(kept, tuple(f"$p_{axis + 1}$" for axis in range(len(kept))), note)


def finished_results(scene: Scene, panels: bool) -> SceneResults:
    """Run a scene and compute all that its picture will show, including the `panels` if they are wanted."""
    run = record(scene)
    results = SceneResults(scene, run, overlays=overlays(scene, run))
    if panels or scene.view.layers & LAYERS_WITH_BOUNDS:
        results = replace(results, bounds=bounds_of(run), outlook=outlook(run))
    elif not run.problem.convex and fate(run).period:
        results = replace(results, outlook=outlook(run))
    return replace(results, admm=admm_check(scene, run)) if results.shows("admm") else results


def so_far(results: SceneResults, step: int) -> SceneResults:
    """The scene's results as if the run had ended at `step`, if the scene hides its future."""
    run = results.run
    if run is None or not results.scene.view.hide_future or step >= run.steps:
        return results
    kept = slice(step + 1)
    ended = run.terminated_at
    run = replace(
        run,
        path=replace(run.path, states=run.path.states[kept]),
        residual=run.residual[kept],
        distance=None if run.distance is None else run.distance[kept],
        floor=run.floor[kept],
        terminated_at=ended if ended is not None and ended <= step else None,
    )
    overlays = [
        replace(
            each,
            path=each.path[: step * each.stride + 1],
            error=None if each.error is None else each.error[kept],
        )
        for each in results.overlays
    ]
    outlook = results.outlook and Outlook(None, False, results.outlook.condition)
    scene = replace(results.scene, steps=step)
    return replace(results, scene=scene, run=run, overlays=overlays, outlook=outlook, whole=results)
