"""Making scenes: blank, random, from an imported polyhedron, or from another scene.

A scene's terms are its sets or functions, and a `TermSpec` describes one as a scene file does.

The paper is that of Peña, Vera and Zuluaga. The maximum support of a subspace holds the indices at which some
x ≥ 0 in it is positive.
"""

from dataclasses import replace

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.scene.building import term_of
from drviz.scene.data_files.importing import ImportedPolyhedron
from drviz.scene.model import DEFAULT_STEPS, Constraint, Scene, TermSpec, View
from drviz.scene.writing.saving import portable


def blank(dimension: int) -> Scene:
    """A new scene, in which both sets are the whole space until they are drawn."""
    everything = TermSpec("subspace", {"normals": np.zeros((0, dimension))})
    if dimension not in (2, 3):
        return Scene((everything, everything), np.ones(dimension), typeset=True)
    view = View(center=(0.0, 0.0, 1.0)[:dimension], radius=6.0, elevation=28.0)
    return Scene((everything, everything), np.array([3.0, 2.0, 2.0])[:dimension], typeset=True, view=view)


def with_import(scene: Scene, side: int, found: ImportedPolyhedron) -> Scene:
    """The scene with an imported polyhedron as its term number `side`."""
    return scene.with_spec(side, TermSpec("polyhedron", found.numbers, notice=found.notice))


def scene_of_import(found: ImportedPolyhedron) -> Scene:
    """A new scene whose second set is the imported polyhedron, and whose first is still to be drawn."""
    return with_import(blank(found.dimension), 1, found).with_view(center=None, radius=None)


def with_subspace(rows: Array, key: str) -> Scene:
    """A scene of the orthant and of the subspace with these rows as its `key`, "span" or "normals"."""
    n = rows.shape[1]
    if not 1 <= n <= limits.DIMENSION:
        raise SceneError(f"expected a matrix with 1 to {limits.DIMENSION:,} columns")
    return Scene(
        (TermSpec("subspace", {key: rows}), TermSpec("orthant", {})), np.ones(n), typeset=True, steps=120
    )


def swapped(scene: Scene) -> Scene:
    """The scene with its terms in reverse order."""
    given = scene.constraint
    constraint = given and Constraint(given.B, given.A, given.b)
    return replace(scene, specs=scene.specs[::-1], looks=scene.looks[::-1], constraint=constraint)


def with_supports(dimension: int, primal: int, rank: int, seed: int) -> Scene:
    """A scene of the orthant and a random integer subspace whose maximum support has `primal` indices.

    The subspace has dimension `rank`. It holds a vector x ≥ 0 with that support, and is orthogonal to a
    vector u ≥ 0 with the complementary one.
    """
    if not 2 <= dimension <= limits.DIMENSION or not 0 <= primal <= dimension:
        raise SceneError(
            f"expected a dimension from 2 to {limits.DIMENSION}, and a support no larger than it"
        )
    least, most = int(primal > 0), dimension - (primal < dimension)
    if not least <= rank <= most:
        raise SceneError(f"expected a subspace of dimension {least} to {most} for these supports")
    random = np.random.default_rng(seed)
    order = random.permutation(dimension)
    weights = random.integers(1, 7, dimension) ** 2.0  # uneven entries make identification take a while
    x, u = np.zeros((2, dimension))
    x[order[:primal]], u[order[primal:]] = weights[:primal], weights[primal:]
    u[order[primal : primal + 1]] = 1
    while True:
        rows = random.integers(-4, 5, (rank - least, dimension)).astype(float)
        if primal < dimension:
            rows[:, order[primal]] -= rows @ u
        span = np.vstack([x[None][:least], rows])
        if not rank or np.linalg.matrix_rank(span) == rank:
            break
    title = f"Supports {primal} and {dimension - primal}, from seed {seed}"
    return replace(with_subspace(span, "span"), title=title)


def homogenised(scene: Scene) -> Scene:
    """A scene of an affine subspace and an orthant, lifted by one dimension as in the paper's Proposition 6.

    The affine subspace at height 1 spans a linear one, and the orthant's corner rises to e¹.
    """
    if [spec.kind for spec in scene.specs] != ["subspace", "orthant"] or scene.constraint is not None:
        raise SceneError(
            "homogenising needs an affine subspace as the first set, and an orthant as the second"
        )
    zero = np.zeros(scene.dimension)
    corner = scene.g.numbers.get("corner", zero)
    point = scene.f.numbers.get("point", zero) - corner
    if "normals" in scene.f.numbers:
        normals: Array = scene.f.numbers["normals"]
        lifted = TermSpec("subspace", {"normals": np.column_stack([0.0 - normals @ point, normals])})
    else:
        lifted = TermSpec(
            "subspace",
            {"span": np.vstack([np.append(1.0, point), np.pad(scene.f.numbers["span"], ((0, 0), (1, 0)))])},
        )
    orthant = TermSpec("orthant", {"corner": np.append(1.0, zero)})
    start = np.append(1.0, scene.start - corner)
    view = View(layers=scene.view.layers, azimuth=_clear_azimuth(lifted, len(start)))
    title, notes = f"{scene.name}, homogenised", scene.notes and f"Before it was homogenised: {scene.notes}"
    return replace(
        scene, specs=(lifted, orthant), start=start, title=title, notes=notes, view=view, dual=False
    )


def _clear_azimuth(subspace: TermSpec, n: int) -> float:
    """A camera azimuth from which a plane in 3D is not seen edge on; the default for other subspaces."""
    normals = term_of(subspace, n).domain().affine_hull().normals
    if normals.shape != (1, 3):
        return View.azimuth
    azimuths, tilt = View.azimuth + np.array([0, 30, -60, 85, 180]), np.radians(View.elevation)
    level = np.cos(np.radians(azimuths)) * normals[0, 0] + np.sin(np.radians(azimuths)) * normals[0, 1]
    facing = np.abs(np.cos(tilt) * level + np.sin(tilt) * normals[0, 2])
    return float(azimuths[np.minimum(facing, 0.3).argmax()])


def frozen_run(scene: Scene) -> Scene:
    """A copy of a scene with only what decides its run: terms, constraint, method, settings and start."""
    return replace(
        portable(scene, None),  # with the numbers of any data files in place of their names
        title="",
        notes="",
        steps=DEFAULT_STEPS,
        looks=(),
        view=View(),
        path=None,
        source="",
        remarks=(),
        sweep=None,
    )
