"""Building the optimisation problem that a scene describes.

A term is a set or function, and `side` is its index. A spec is a term's description in the scene, and its
kind is its type, such as ball.

`within_reach` builds a term and refuses it if its numbers are too large. `not_vanishing` refuses numbers
whose squares would underflow.
"""

from functools import lru_cache, partial

from drviz.core import limits
from drviz.core.arrays import Array, length
from drviz.core.errors import SceneError
from drviz.methods.problem import Problem
from drviz.scene.model import Constraint, Scene, TermSpec, table_of
from drviz.terms.derived.image import image
from drviz.terms.record.kind import not_vanishing, within_reach
from drviz.terms.registry import KINDS
from drviz.terms.term import Term

# The caches are small and keyed by identity: a new start or camera reuses all that is known of a problem,
# while the undo history holds on to no computed geometry.


@lru_cache(maxsize=32)
def term_of(spec: TermSpec, dimension: int) -> Term:
    """The set or function that a term's description stands for."""
    return KINDS[spec.kind].term(spec, dimension)


def problem_of(scene: Scene) -> Problem:
    """The problem that a scene poses, which is the dual problem if the scene asks for that.

    Raises a SceneError with a key such as "f.rays" if a set is empty or a function is not convex.
    """
    if len(scene.specs) > 2:
        _check_many(scene)
    check_size(scene, scene.start)
    primal = _problem(scene.specs, scene.dimension, scene.step, scene.constraint)
    if cause := why_method_cannot_run(scene, scene.method):
        raise SceneError(
            f"{cause}; use {'Douglas–Rachford' if len(scene.specs) == 2 else 'the cyclic method'}",
            "method.name",
        )
    if scene.dual and not primal.convex:
        raise SceneError("only convex sets and functions have a dual problem", "method.dual")
    return primal.dual if scene.dual else primal


def check_size(scene: Scene, start: Array, key: str = "start") -> None:
    """Refuses a scene whose lengths are all so small that their squares would underflow."""
    if (size := length(start)) >= limits.SMALLEST_SCALE:
        return
    if 0 < (size := max(size, *map(_largest_length, scene.specs))) < limits.SMALLEST_SCALE:
        raise SceneError(
            f"the scene's lengths are at most {size:.3g}, smaller than the limit of "
            f"{limits.SMALLEST_SCALE:g}; use a smaller unit",
            key,
        )


@lru_cache(maxsize=32)
def _largest_length(spec: TermSpec) -> float:
    """The largest coordinate, radius or other length among the numbers of a term or of its parts."""
    if "parts" in spec.values:
        return max(map(_largest_length, spec.parts), default=0.0)
    return KINDS[spec.kind].largest_length(spec)


def _check_many(scene: Scene) -> None:
    """Refuses what a scene of three or more terms cannot have: functions, a constraint or a dual."""
    if len(scene.specs) > limits.SETS:
        raise SceneError(f"{len(scene.specs)} sets are over the limit of {limits.SETS}", "more")
    if scene.constraint is not None or scene.dual:
        raise SceneError(
            f"three or more sets have no {'dual problem' if scene.dual else 'constraint'}", "more"
        )
    for side, spec in enumerate(scene.specs):
        if not KINDS[spec.kind].is_set:
            raise SceneError("with three or more terms, each must be a set", f"{table_of(side)}.kind")


def why_method_cannot_run(scene: Scene, name: str) -> str:
    """Why the method of this name cannot run the scene; "" if it can."""
    method = scene.algorithm_of(name).method
    if len(scene.specs) > 2 and not method.for_many:
        return f"{method.title} is for two sets"
    if method.for_functions:
        return ""
    if scene.constraint is not None or scene.dual:
        return f"{method.title} has no {'dual problem' if scene.dual else 'form with a constraint'}"
    terms = (term_of(spec, scene.dimension) for spec in scene.specs)
    return "" if all(term.indicator for term in terms) else f"{method.title} is for sets, not functions"


@lru_cache(maxsize=8)
def _problem(
    specs: tuple[TermSpec, ...], dimension: int, step: float, constraint: Constraint | None
) -> Problem:
    """The primal problem of these terms, each scaled by the step size.

    Under a constraint Ax + By = b, f and g become functions of z = Ax and of z = b − By.
    """
    not_vanishing("method.step", step)
    if constraint is not None:
        not_vanishing("constraint.A", constraint.A)
        not_vanishing("constraint.B", constraint.B)
    terms = []
    for side, spec in enumerate(specs):
        table = table_of(side)
        try:
            if constraint is None:
                terms.append(within_reach(partial(term_of(spec, dimension).scaled, step)))
                continue
            matrix, shift = (
                (constraint.A, 0 * constraint.b) if table == "f" else (-constraint.B, constraint.b)
            )
            inner = within_reach(partial(term_of(spec, matrix.shape[1]).scaled, step))
            terms.append(within_reach(partial(image, inner, matrix, shift)))
        except SceneError as error:
            raise SceneError(error.cause, f"{table}.{error.key}" if error.key else table) from None
    return Problem(terms[0], terms[1], step, more=tuple(terms[2:]))
