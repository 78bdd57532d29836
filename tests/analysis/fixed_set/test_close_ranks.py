"""A rank near the tolerance is right or doubted, however the equations are given."""

import numpy as np
import pytest
from maths_scenes import run_of
from scipy.linalg import hilbert

import drviz
from drviz.notation.lines import inequalities

FORMS = {
    "Aeq": lambda E, e: {"Aeq": E, "beq": e},
    "typed": lambda E, e: {"inequalities": inequalities.write(E[:0], e[:0], E, e)},
    "pairs": lambda E, e: {"A": np.vstack([E, -E]), "b": np.append(e, -e)},
    "with their sum": lambda E, e: {"A": np.vstack([E, -E.sum(axis=0)]), "b": np.append(e, -e.sum())},
}


def fixed_set(form, E, e):
    """In the whole space, W̄ is the set itself."""
    n = E.shape[1]
    f, g = {"kind": "polyhedron", **FORMS[form](E, e)}, {"kind": "subspace", "span": np.eye(n)}
    return run_of({"f": f, "g": g, "start": np.eye(n)[0]}, 1).fixed


@pytest.mark.parametrize("n", [11, 12])
@pytest.mark.parametrize("form", FORMS)
def test_a_hilbert_matrix_leaves_one_point_or_a_doubt(form, n):
    fixed = fixed_set(form, hilbert(n), np.zeros(n))
    assert fixed.doubts or fixed.rank == 0


def test_hilbert_equations_are_not_said_for_certain_to_have_no_solution():
    with pytest.raises(drviz.SceneError, match="too nearly dependent to tell"):
        fixed_set("pairs", hilbert(11), np.eye(11)[0])


@pytest.mark.parametrize("form", ["Aeq", "typed", "pairs"])
@pytest.mark.parametrize("spread", [0, 6])
def test_equations_that_are_dependent_up_to_rounding_are_not_doubted(form, spread):
    random = np.random.default_rng(0)
    E = random.normal(size=(7, 4)) @ random.normal(size=(4, 11)) * np.logspace(0, spread, 11)
    fixed = fixed_set(form, E, np.zeros(7))
    assert (fixed.rank, fixed.doubts) == (7, set())
