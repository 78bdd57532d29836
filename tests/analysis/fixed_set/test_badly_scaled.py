"""Problems whose numbers are far apart in size are answered, and their ranks are right or doubted.

DRVIZ_SEEDS lengthens the trial.
"""

import os

import exact_twins
import linear_programs
import numpy as np
import pytest
from maths_scenes import run_of
from numpy.testing import assert_allclose
from scipy.optimize import linprog

SEEDS = range(int(os.environ.get("DRVIZ_SEEDS", 3)))
ZERO = {"kind": "quadratic"}
exact = exact_twins.exact


def answered(source, steps=2):
    run = run_of(source, steps)
    assert not run.fixed.doubts
    return run


def test_a_linear_program_with_a_line_of_solutions():
    g = {"kind": "polyhedron", "inequalities": ["x1 >= 0", "x3 <= 0", "9x1 + 0.002x2 - 0.009x3 <= 0"]}
    run = answered({"start": np.zeros(4), "f": {"kind": "quadratic", "c": [0, -117, 500, 0]}, "g": g})
    assert (run.fixed.rank, run.terminated_at) == (1, 1)
    assert_allclose(run.distance, [np.hypot(117, 500), 0, 0])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("n", "decades"), [(4, 9), (8, 6), (30, 0), (30, 4), (60, 3)])
def test_a_degenerate_linear_program_has_the_solutions_that_it_was_built_from(n, decades, seed):
    program = linear_programs.degenerate(seed, n, decades)
    fixed = answered(program.scene(np.zeros(n))).fixed
    assert fixed.primal.rank == program.dimension
    c, A, E = (part * program.units for part in (program.c, program.A, program.E))
    above, level = (np.abs(rows).max(axis=1) for rows in (A, E))
    A, b, E, e = A / above[:, None], program.b / above, E / level[:, None], program.e / level
    x = fixed.x / program.units
    assert c @ x == pytest.approx(linprog(c, A, b, E, e, (None, None)).fun, abs=1e-6)
    assert np.all(A @ x <= b + 1e-6)
    assert_allclose(np.append((A @ x - b)[program.tight], E @ x - e), 0, atol=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("n", "decades"), [(8, 6), (30, 0), (30, 5)])
def test_a_subspace_in_unlike_units_meets_the_orthant_as_it_was_built_to(n, decades, seed):
    source, dimension = linear_programs.standard_form(seed, n, decades)
    assert answered(source).fixed.rank == dimension


@pytest.mark.parametrize("far", [1e9, 1e12, 1e15])
@pytest.mark.parametrize("n", [2, 3, 5, 10])
def test_far_vertices_hide_neither_a_gap_nor_an_overlap(n, far):
    f, eye = {"kind": "polyhedron", "vertices": np.vstack([np.zeros(n), far * np.eye(n)])}, np.eye(n)
    apart = {"kind": "box", "lower": -2 * eye[0], "upper": 1 - 2 * eye[0]}
    assert_allclose(answered({"start": np.full(n, 3), "f": f, "g": apart}).fixed.gap, eye[0], atol=1e-9)
    across = {"kind": "box", "lower": -np.ones(n), "upper": np.ones(n)}
    run = answered({"start": np.full(n, 3), "f": f, "g": across})
    assert (run.fixed.rank, run.distance[0]) == (n, pytest.approx(2 * n**0.5))


@pytest.mark.parametrize("scale", [1e3, 1e7, 1e12])
def test_a_diagonal_matrix_may_have_any_entries(scale):
    D, start = np.array([scale, 1 / scale]), np.array([3.0, 2.0])
    link = {"A": np.diag(D), "B": -np.eye(2), "b": [0, 0]}
    box = {"kind": "box", "lower": [1, 1], "upper": [2, 2]}
    run = answered({"start": start, "f": {"kind": "orthant"}, "g": box, "constraint": link})
    assert (run.fixed.rank, run.distance[0]) == (2, pytest.approx(1))
    for f in (
        {"kind": "quadratic", "Q": np.diag(D), "c": -D},
        {"kind": "least-squares", "A": np.diag(D), "b": D},
    ):
        run = answered({"start": start, "f": f, "g": ZERO})
        assert (run.fixed.rank, run.distance[0]) == (0, pytest.approx(5**0.5))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("weight", [1e6, 1e9, 1e13])
@pytest.mark.parametrize(("rows", "n"), [(2, 2), (8, 4), (90, 5)])
def test_a_heavy_row_does_not_drown_the_others(rows, n, weight, seed):
    random = np.random.default_rng(seed)
    A, b = random.integers(1, 9, (rows, n)) + 9.0 * np.eye(rows, n), random.integers(-9, 9, rows) * 1.0
    A[0], b[0] = weight * A[0], weight * b[0]
    start = random.integers(-5, 6, n)
    run = answered({"start": start, "f": {"kind": "least-squares", "A": A, "b": b}, "g": ZERO})
    Q, c = exact(A).T @ exact(A), exact(b) @ exact(A)
    assert run.fixed.rank == 0
    assert_allclose(run.fixed.x, exact_twins.solved(Q, c).astype(float), atol=1e-9)
    prox = exact_twins.solved(Q + np.eye(n, dtype=int), c + start)
    assert_allclose(run.x[0], prox.astype(float), atol=1e-9)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("angle", [1e-4, 1e-6, 1e-8])
@pytest.mark.parametrize("by_vertices", [False, True])
def test_a_thin_wedge_in_ten_dimensions(by_vertices, angle, turned):
    """The wedge 0 ≤ x₁ ≤ angle·x₂ in a cube or a simplex, and the half-space x₂ ≤ bound."""
    n, eye = 10, np.eye(10)
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(n, n)))[0] if turned else eye
    A = np.vstack([eye[0] - angle * eye[1], -eye[0], eye[1:], -eye[2:]])
    f = {"kind": "polyhedron", "A": A @ turn, "b": np.append([0, 0], np.ones(2 * n - 3))}
    if by_vertices:
        vertices = np.vstack([np.zeros(n), eye[1] + angle * eye[0], eye[1:]])
        f = {"kind": "polyhedron", "vertices": vertices @ turn}

    def run(bound):
        g = {"kind": "halfspace", "normal": turn[1], "offset": bound}
        return answered({"start": 3 * turn[1], "f": f, "g": g})

    assert (run(0.5).fixed.rank, run(0.5).distance[0]) == (n, pytest.approx(2.5))
    assert_allclose(run(-0.5).fixed.gap, turn[1] / 2, atol=1e-7)


def moment_curve(n, count):
    return np.arange(1.0, count + 1)[:, None] ** np.arange(1, n + 1)


def with_rank_of(name, rows):
    """A term that is built on these independent rows, and the dimension of its set of minimisers."""
    m, n = rows.shape
    return {
        "vertices": ({"kind": "polyhedron", "vertices": np.vstack([rows, np.zeros(n)])}, m),
        "rays": ({"kind": "cone", "rays": rows}, m),
        "span": ({"kind": "subspace", "span": rows}, m),
        "normals": ({"kind": "subspace", "normals": rows}, n - m),
        "walls": ({"kind": "cone", "normals": np.vstack([rows, -rows])}, n - m),
        "equations": (
            {"kind": "polyhedron", "A": rows[:1], "b": [1], "Aeq": rows, "beq": np.zeros(m)},
            n - m,
        ),
        "least-squares": ({"kind": "least-squares", "A": rows, "b": np.zeros(m)}, n - m),
        "hinge": ({"kind": "hinge", "A": np.vstack([rows, -rows]), "b": np.zeros(2 * m)}, n - m),
        "max-affine": ({"kind": "max-affine", "A": np.vstack([rows, -rows]), "b": np.zeros(2 * m)}, n - m),
    }[name]


RANKED = ["vertices", "rays", "span", "normals", "walls", "equations", "least-squares", "hinge", "max-affine"]


@pytest.mark.parametrize("name", RANKED)
@pytest.mark.parametrize(
    "rows",
    [
        moment_curve(10, 10),
        moment_curve(12, 11),
        moment_curve(6, 6) * 100.0 ** np.arange(6),
        np.array([[1e14, 1, 0], [1e14, 0, 1]]),
        np.array([[1, 1e-14, 0], [1, 0, 0]]),
        np.array([[1e7 + 1, 1e7], [1e7, 1e7 - 1]]),
    ],
    ids=["moments", "more moments", "units", "large", "small", "whole"],
)
def test_a_rank_near_the_tolerance_is_right_or_doubted(rows, name):
    f, dimension = with_rank_of(name, rows)
    space = {"kind": "subspace", "span": np.eye(rows.shape[1])}
    fixed = run_of({"start": np.zeros(rows.shape[1]), "f": f, "g": space}, 1).fixed
    assert fixed.doubts or fixed.rank == dimension


def test_the_hull_of_the_moment_curve_is_solid():
    f = {"kind": "polyhedron", "vertices": moment_curve(10, 16)}
    source = {"start": np.zeros(10), "f": f, "g": {"kind": "subspace", "span": np.eye(10)}}
    assert run_of(source, 1).fixed.rank == 10
