"""Hulls without facets, against the same sets with facets, closed forms and exact fractions."""

from itertools import product

import numpy as np
import pytest

import drviz
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.report import as_text
from drviz.core.doubt import doubts
from drviz.methods.problem import Problem
from drviz.numerics.exact.exact_polyhedron import Description, ExactPolyhedron, points
from drviz.numerics.exact.nearest import project
from drviz.numerics.hull import TooCostlyError
from drviz.scene.building import problem_of
from drviz.terms.abilities import intersection
from drviz.terms.functions.norms import Huber
from drviz.terms.functions.quadratic import Quadratic
from drviz.terms.polyhedra.box import Box
from drviz.terms.polyhedra.generator_hull import Hull
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.round.ball import Ball

N = 4
NONE = np.zeros((0, N))


def partner(kind, random, scale, whole):
    """The same term twice. Whole numbers make the sets touch, and share faces."""

    def draw(*shape):
        return scale * (random.integers(-1, 2, shape).astype(float) if whole else random.normal(size=shape))

    if kind == "hull":
        vertices = draw(7, N) + draw(N)
        return Hull(vertices, NONE), Polyhedron.from_generators(vertices)
    corner = draw(N)
    made = {
        "flat": lambda: Polyhedron.affine(corner, draw(random.integers(1, N), N)),
        "box": lambda: Box(corner, corner + scale),
        "orthant": lambda: Box(corner, corner + np.inf),
        "ball": lambda: Ball(2 * corner, scale),
        "quadratic": lambda: Quadratic(np.diag([1.0, 2, 0, 0]), corner * [1, 1, 0, 0]),
        "l1": lambda: Huber(2 * corner, scale, 0.0),
    }[kind]()
    return made, made


@pytest.mark.parametrize("kind", ["hull", "flat", "box", "orthant", "ball", "quadratic", "l1"])
@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_fixed_set_is_that_found_with_facets(kind, whole, seed):
    random, scale = np.random.default_rng(seed), [1.0, 1e-4, 1e5][seed % 3]
    vertices = scale * (random.integers(-1, 2, (9, N)) if whole else random.normal(size=(12, N)))
    rays = random.integers(-1, 2, (2, N)).astype(float) if seed % 2 else NONE
    ours, theirs = partner(kind, random, scale, whole)
    found = fixed_set(Problem(Hull(vertices, rays), ours))
    known = fixed_set(Problem(Polyhedron.from_generators(vertices, rays), theirs))
    assert type(found) is type(known)
    assert not found.doubts
    if isinstance(known, FixedSet):
        w = 3 * scale * random.normal(size=(4, N))
        assert (found.primal.rank, found.dual.rank) == (known.primal.rank, known.dual.rank)
        assert found.project(w) == pytest.approx(known.project(w), abs=1e-10 * scale)
    else:
        assert found.gap == pytest.approx(known.gap, abs=1e-10 * scale)


def test_a_cube_by_its_corners_clips():
    cube = Hull(np.array(list(product([-1.0, 1], repeat=9))), np.zeros((0, 9)))
    random = np.random.default_rng(0)
    w = np.vstack([2 * random.normal(size=(20, 9)), random.integers(-2, 3, (20, 9))])
    with doubts() as raised:
        assert cube.prox(w) == pytest.approx(np.clip(w, -1, 1), abs=1e-13)
    assert not raised


def test_a_piece_is_the_projection_wherever_it_claims_to_be():
    random = np.random.default_rng(0)
    vertices, rays = random.normal(size=(10, N)), random.normal(size=(1, N))
    hull, walled = Hull(vertices, rays), Polyhedron.from_generators(vertices, rays)
    for w in 2 * random.normal(size=(10, N)):
        piece, near = hull.discover(w), np.vstack([w, w + random.normal(size=(60, N)) / 2])
        held = (near @ piece.C.T <= piece.d + 1e-12).all(axis=1)
        assert held[0]
        assert piece(near[held]) == pytest.approx(walled.prox(near[held]), abs=1e-11)


def rounded_flat(seed):
    random = np.random.default_rng(seed)
    frame = np.linalg.qr(random.normal(size=(6, 6)))[0]
    flat = random.normal(size=(10, 3))
    flat -= flat.mean(axis=0)
    return flat, frame, (flat @ frame[:3]).round(9)


@pytest.mark.parametrize("seed", range(3))
def test_a_rounded_flat_hull_is_the_thin_solid_of_its_numbers(seed):
    _, frame, vertices = rounded_flat(seed)
    exact = ExactPolyhedron(6, None, Description(points(vertices), []))
    random = np.random.default_rng(seed)
    starts = np.vstack([random.normal(size=(6, 6)), 3 * random.normal(size=(6, 3)) @ frame[:3]])
    expected = np.array([project(exact, w) for w in starts])
    assert Hull(vertices, np.zeros((0, 6))).prox(starts) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("seed", range(3))
def test_a_rounded_flat_hull_that_is_clearly_crossed_is_not_doubted(seed):
    flat, frame, vertices = rounded_flat(seed)
    start = np.array([3.0, -2, 1, 1, 2, -1])
    plane = {"kind": "subspace", "normals": [frame[0] + frame[4]]}
    scene = {"start": start @ frame, "f": {"kind": "polyhedron", "vertices": vertices}, "g": plane}
    cut = intersection(Polyhedron.from_generators(flat), Polyhedron.affine(np.zeros(3), np.eye(3)[1:]))
    run = drviz.run(scene, 20)
    assert run.certain
    assert run.distance[0] == pytest.approx(np.hypot(cut.distance(start[:3]), 6**0.5), abs=1e-7)
    assert drviz.run({**scene, "g": {"kind": "ball", "center": frame[4] / 2, "radius": 1}}, 5).certain


def test_a_rounded_flat_hull_in_its_own_plane_is_doubted():
    _, frame, vertices = rounded_flat(0)
    plane = {"kind": "subspace", "normals": [frame[4]]}
    scene = {"start": np.ones(6), "f": {"kind": "polyhedron", "vertices": vertices}, "g": plane}
    assert not drviz.run(scene, 3).certain


def cross_polytope(n, inner):
    """The ℓ₁ ball, with further points inside it."""
    extra = np.random.default_rng(0).normal(size=(inner, n))
    return np.vstack([np.eye(n), -np.eye(n), 0.99 * extra / np.abs(extra).sum(axis=1)[:, None]])


@pytest.mark.parametrize(("height", "rank", "distance"), [(0.5, 19, 1.5), (1.0, 1, 0.0)])
def test_a_hull_in_20_dimensions_cut_or_touched_by_a_plane(height, rank, distance):
    up = np.eye(20)[0]
    scene = {
        "start": 2 * up,
        "f": {"kind": "polyhedron", "vertices": cross_polytope(20, 100)},
        "g": {"kind": "subspace", "normals": [up], "point": height * up},
    }
    report = drviz.report(scene, 10)
    assert report["fixed_set"] == {"empty": False, "dimension": rank}
    assert report["distance"][0] == pytest.approx(distance, abs=1e-12)


@pytest.mark.sample(2)
@pytest.mark.parametrize(
    "other",
    [
        {"kind": "orthant"},
        {"kind": "ball", "center": [1] + [0] * 7, "radius": 0.8},
        {"kind": "ellipsoid", "center": [0.7] + [0] * 7, "axes": np.diag(np.linspace(0.5, 1, 8))},
        {"kind": "l1", "center": [1] * 8},
        {"kind": "cone", "rays": np.random.default_rng(2).normal(size=(100, 8)) + 1},
    ],
    ids=lambda table: table["kind"],
)
def test_150_points_in_8_dimensions_are_run_and_reported(other):
    vertices = np.random.default_rng(1).normal(size=(150, 8)) / 3
    scene = drviz.load(
        {"start": np.arange(8.0) - 3, "f": {"kind": "polyhedron", "vertices": vertices}, "g": other}
    )
    run = record(scene, 8)
    assert not run.fixed.doubts
    assert "fails" not in as_text(scene, run)
    # Every fixed point is approached monotonically, and no step is longer than the distance.
    assert np.all(np.diff(run.distance) <= 1e-10)
    assert np.all(run.residual <= run.distance + 1e-10)
    with pytest.raises(TooCostlyError, match="100,000 facets"):
        _ = problem_of(scene).f.faceted
