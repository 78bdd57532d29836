"""The examples behind the corrections in docs/mathematics.md."""

import numpy as np
import pytest
from maths_scenes import run_of
from numpy.testing import assert_allclose

import drviz
from drviz.analysis.constants.bounds import all_bounds
from drviz.analysis.constants.pieces import region_at
from drviz.analysis.words.theory import verdicts

X_AXIS, X_RAY = {"kind": "subspace", "span": [[1, 0]]}, {"kind": "cone", "rays": [[1, 0]]}


def test_the_second_dual_iterate_of_proposition_2():
    source = {"start": [3, -2], "f": {"kind": "quadratic", "Q": [[2, 1], [1, 2]]}, "g": {"kind": "l1"}}
    primal, dual = (drviz.run({**source, "method": {"dual": flag}}, 3) for flag in (False, True))
    assert_allclose(dual.y, primal.y - 2 * primal.x + primal.w[:-1])
    assert not np.allclose(dual.y, 2 * primal.y - primal.x + primal.w[:-1])


def test_two_lines_in_space_fix_their_common_normal():
    f, g = ({"kind": "subspace", "span": [row]} for row in ([1, 0, 0], [1, 1, 0]))
    fixed = run_of({"start": [1, 2, 3], "f": f, "g": g}).fixed
    assert (fixed.primal.rank, fixed.dual.rank) == (0, 1)
    assert_allclose(fixed.project(np.array([1.0, 2, 3])), [0, 0, 3], atol=1e-14)


@pytest.mark.parametrize(("f", "start"), [(X_AXIS, [1, 0]), ({"kind": "orthant"}, [1, 1])])
def test_the_dual_part_of_the_limit_can_vanish(f, start):
    run = run_of({"start": start, "f": f, "g": X_RAY})
    assert run.fixed.dual.rank == 1
    assert_allclose(run.fixed.split(run.w[-1]), [[1, 0], [0, 0]], atol=1e-14)
    (verdict,) = (v for v in verdicts(run, all_bounds(run.problem)) if v.name == "Proposition 5")
    assert verdict.outcome == "holds" and "also claims" in verdict.evidence


def test_example_1_with_two_violated_indices():
    d, c = np.array([1.0, 4]), np.array([2.0, -3])
    g = {"kind": "quadratic", "Q": np.diag(d), "c": c}
    regions = all_bounds(run_of({"start": [1, 1], "f": {"kind": "orthant"}, "g": g}).problem).regions
    assert region_at(regions, np.array([1.0, -1])).constant(7) == pytest.approx(7 / np.hypot(*c / (1 + d)))
    assert region_at(regions, np.array([1.0, 1])).constant(7) == pytest.approx(7 * 2 / 2)


def test_lines_at_an_acute_angle_spiral_for_ever():
    source = {"start": [2, 1], "f": X_AXIS, "g": {"kind": "subspace", "span": [[3, 4]]}}
    report = drviz.report(source, 100)
    assert_allclose(report["distance"], 5**0.5 * 0.6 ** np.arange(101))
    assert report["terminated_at"] is None
    assert report["constants"]["H_tight"]["value"] == pytest.approx(5 / 4)


def test_the_tight_constant_can_lie_strictly_between_the_moduli_and_their_sum():
    f, g = {"kind": "cone", "rays": [[-2, 3]]}, {"kind": "cone", "normals": [[2, 3], [-1, -1]]}
    found = drviz.report({"start": [1, 2], "f": f, "g": g}, 1)["constants"]
    values = [found[name]["value"] for name in ("S_primal", "S_dual", "H_tight", "H_cones")]
    assert_allclose(values, [1, 1, 24 / 13, 2])
