"""The upper bound on the moduli of a subspace and the orthant, against exact moduli and closed forms."""

from dataclasses import replace

import numpy as np
import pytest

import drviz
from drviz.analysis.constants.bounds import all_bounds, quick_bounds
from drviz.analysis.constants.constant import Constant, rate_text
from drviz.analysis.constants.orthant_bound import upper_moduli
from drviz.analysis.fixed_set.finding import fixed_set
from drviz.analysis.fixed_set.solutions import FixedSet
from drviz.analysis.runs.measured_run import largest, record
from drviz.analysis.words.theory import verdicts
from drviz.scene.building import problem_of
from drviz.scene.generating import swapped, with_subspace, with_supports
from drviz.scene.model import TermSpec


def uppers(scene):
    problem = problem_of(scene)
    return upper_moduli(problem, fixed_set(problem))


@pytest.mark.parametrize("form", ["plain", "swapped", "raised", "moved"])
@pytest.mark.parametrize("seed", range(30))
def test_it_is_never_below_an_exact_modulus(form, seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(2, 5))
    rows = random.integers(-2, 3, (random.integers(1, n), n)).astype(float)
    if form == "raised":
        rows[0] = np.append(1, np.abs(rows[0, 1:]))  # so that the sets meet
    scene, place = with_subspace(rows, "span"), random.normal(size=n)
    scene = {
        "plain": scene,
        "swapped": swapped(scene),
        "raised": scene.with_spec(1, TermSpec("orthant", {"corner": 2.5 * np.eye(n)[0]})),
        "moved": replace(scene, specs=(scene.f.changed(point=place), TermSpec("orthant", {"corner": place}))),
    }[form]
    exact = quick_bounds(problem_of(scene)).constants
    for name, upper in zip(("S_primal", "S_dual"), uppers(scene), strict=True):
        assert exact[name].status == "exact" and exact[name].upper is None
        assert exact[name].value <= upper < np.inf


def test_the_diagonal_has_the_bounds_of_the_formula():
    # a = √n and N is empty. For L⊥, its own a is 0, its b is √n, and σ = 1.
    assert uppers(with_subspace(np.ones((1, 30)), "span")) == pytest.approx((30**0.5, 31**0.5), rel=1e-5)


def test_other_problems_have_none():
    scene = with_subspace(np.array([[1.0, 1, 0]]), "span")
    shifted = scene.with_spec(0, scene.f.changed(point=np.array([0, 0, 1e-3])))
    assert isinstance(fixed_set(problem_of(shifted)), FixedSet)
    assert uppers(shifted) is None and uppers(drviz.load("two-polygons")) is None


@pytest.mark.parametrize("shape", [(24, 14, 10), (12, 12, 1), (12, 0, 11), (40, 40, 39), (200, 120, 40)])
def test_a_generated_subspace_has_a_bracket_and_a_guarantee(shape):
    scene = with_supports(*shape, seed=3)
    run, reported = record(scene), drviz.report(scene)["constants"]
    for name in ("S_primal", "S_dual", "H_cones", "H_tight"):
        assert reported[name]["status"] == "lower-bound"
        assert 1 <= reported[name]["value"] <= reported[name]["upper"]
    H = reported["H_cones"]["upper"]
    assert pytest.approx(reported["S_primal"]["upper"] + reported["S_dual"]["upper"]) == H
    assert largest(run.bound_ratios) <= H and "upper" not in reported["H_pieces"]
    bounds = all_bounds(run.problem)
    assert bounds.guarantee(run)[1].value == H
    assert next(verdicts(run, bounds)).outcome == "holds"


def test_bounds_are_rounded_outwards_and_a_slow_rate_is_not_one():
    assert Constant(1.2399, "lower-bound", upper=7.001).stated("S_primal", 3) == "1.23 ≤ S ≤ 7.01"
    assert Constant(0.0, "lower-bound", upper=2.0).stated("S_primal") == "S ≤ 2"
    assert rate_text(1e10, 1.0) == "1 − 5×10^{−21}"
