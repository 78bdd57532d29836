"""Each caption of the bundled lesson is true, and its stop reaches and draws what it speaks of."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from drviz.figure.scene_results import finished_results
from drviz.scene.catalogue import LESSON
from drviz.scene.lesson import load_lesson

STOPS = load_lesson(LESSON).stops


def staged(number, *words, layers=(), panels=()):
    """The stop's run and constants, once its caption is seen to have these words."""
    stop = STOPS[number - 1]
    assert [word for word in words if word not in stop.caption] == []
    assert set(layers) <= stop.scene.view.layers and set(panels) <= set(stop.panels)
    results = finished_results(stop.scene, panels=True)
    return stop, results.run, {name: each.value for name, each in results.bounds.along(results.run).items()}


def in_cone(point, rays):
    return linprog(np.zeros(len(rays)), A_eq=np.transpose(rays), b_eq=point).status == 0


@pytest.mark.parametrize(("number", "step"), [(2, 8), (3, 6), (9, 7), (12, 6)])
def test_a_stop_reaches_the_end_that_it_names(number, step):
    stop, run, _ = staged(number, f"t step {step}", layers=["fixed-set"])
    assert stop.first < step <= stop.last
    moves = np.linalg.norm(np.diff(run.w, axis=0), axis=1)
    assert moves[step] < 1e-12 < moves[step - 1]


def test_the_first_fixed_point_is_in_both_sets():
    stop, run, _ = staged(2, "lie in both sets")
    assert run.w[8] @ stop.scene.f.numbers["normals"][0] == pytest.approx(0, abs=1e-12)
    assert in_cone(run.w[8], stop.scene.g.numbers["rays"]) and run.fixed.dual.rank == 0


def test_the_shadow_lands_on_the_edge_within_its_stop():
    stop, run, _ = staged(3, "step 7 puts", layers=["construction"])
    assert stop.last == 7 and run.w[6][2] > 3
    assert_allclose(run.x[6], 0, atol=1e-12)
    assert abs(run.x[5][0]) > 0.1


def test_the_dual_solution_is_reached_within_its_stop():
    stop, run, _ = staged(4, "At step 6", layers=["dual"])
    u = run.w[5] - run.x[5]
    assert stop.last == 6 and np.linalg.norm(u) > 1
    assert_allclose(run.x[5], 0, atol=1e-12)
    assert (stop.scene.f.numbers["rays"] @ u <= 1e-12).all() and (stop.scene.g.numbers["rays"] @ u >= 0).all()


def test_the_spiral_is_followed_to_its_end():
    stop, run, constants = staged(5, r"\sqrt5", "0.894", panels=["distance"])
    assert stop.scene.view.follow and (stop.first, stop.last) == (0, stop.scene.steps)
    assert constants["H_tight"] == pytest.approx(5**0.5)
    sizes = np.linalg.norm(run.w, axis=1)
    assert set(np.round(sizes[1:] / sizes[:-1], 3)) == {0.894}


def test_the_plot_stays_under_the_guarantee():
    stop, run, constants = staged(6, "strongly convex", panels=["distance"])
    assert np.linalg.eigvalsh(stop.scene.f.numbers["Q"])[0] > 0 and stop.scene.g.kind == "huber"
    promised = (1 - constants["H_strong"] ** -2) ** (np.arange(run.steps + 1) / 2)
    assert (run.distance <= run.distance[0] * promised).all()


def test_the_largest_piece():
    _, _, constants = staged(7, "15.5", layers=["pieces"])
    assert round(constants["H_pieces"], 1) == 15.5


def test_the_narrow_crossing_has_the_lessons_largest_modulus():
    _, run, constants = staged(8, "8.06", "under 1%", layers=["witness"], panels=["modulus"])
    assert constants["S_primal"] == pytest.approx(65**0.5) and round(65**0.5, 2) == 8.06  # 1/sin at slope 1/8
    assert (run.distance[1:] > 0.99 * run.distance[:-1]).all()
    others = [staged(number)[2] for number in range(1, len(STOPS) + 1) if number != 8]
    assert max(each.get(name, 0) for each in others for name in ("S_primal", "S_dual")) < 8


def test_the_run_ends_on_a_separating_normal():
    stop, run, _ = staged(9, "separate them")
    first, second = (spec.numbers["rays"] @ run.w[7] for spec in stop.scene.specs)
    assert first.max() <= 1e-12 and second.min() >= -1e-12 and np.linalg.norm(run.w[7]) > 1


def test_the_moduli_add_up():
    _, _, constants = staged(10, "1.32 + 6.04 = 7.36", "is 6.04", layers=["worst-point"], panels=["modulus"])
    found = [round(constants[name], 2) for name in ("S_primal", "S_dual", "H_cones", "H_tight")]
    assert found == [1.32, 6.04, 7.36, 6.04]


def test_the_supports_and_u_are_shown():
    stop, run, _ = staged(11, "from $w_4$ on", layers=["dual"], panels=["supports"])
    assert np.sign(stop.scene.f.numbers["normals"]).tolist() == [[0, 1, 1]] and stop.first < 4 <= stop.last
    right = (np.sign(2 * run.x - run.w) == [1, -1, -1]).all(axis=1)
    assert right[4:].all() and not right[3]


def test_the_plane_passes_through_the_shifted_orthant():
    stop, _, _ = staged(12, "(1, 0, 0)")
    corner, inside = stop.scene.g.numbers["corner"], np.array([3, 1, 1])
    assert corner.tolist() == [1, 0, 0] and (stop.scene.start >= corner).all()
    assert stop.scene.f.numbers["normals"] @ inside == 0 and (inside > corner).all()


def test_the_rings_fall_on_the_iterates():
    stop, run, _ = staged(13, "rings", layers=["admm"])
    assert_allclose(finished_results(stop.scene, panels=False).admm.w, run.w[1:], atol=1e-12)
