"""What the notes of the scenes in "What if" claim."""

import numpy as np
import pytest

import drviz


def measured(name, vary=None, **parameters):
    """The varied values, and a column for each measure that the scene shows."""
    scene = drviz.load(name, parameters=parameters)
    show = [*scene.sweep.show, *filter(None, [scene.sweep.against])]
    rows = drviz.sweep(scene, vary, show=show)
    assert {entry["status"] for row in rows for entry in row["measures"].values()} <= {
        "exact",
        "terminates",
        "infinite",
    }
    values = np.array([list(row["parameters"].values()) for row in rows]).T
    return *values, *(np.array([float(row["measures"][each]["value"] or 0) for row in rows]) for each in show)


def test_two_lines():
    theta, rate, bound = measured("turning-lines")
    assert rate == pytest.approx(np.cos(np.radians(theta)), abs=1e-12)
    assert bound == pytest.approx(np.sqrt(1 - np.sin(np.radians(theta)) ** 2 / 4))
    rows = drviz.sweep("turning-lines", {"theta": [10, 60, 89, 90]}, show="guaranteed,termination")
    assert [row["measures"]["termination"]["value"] for row in rows] == ["inf", "inf", "inf", 1]
    best = [row["measures"]["guaranteed"]["value"] for row in rows]
    assert best == pytest.approx(np.cos(np.radians([10, 60, 89, 90])), abs=1e-9)


@pytest.mark.parametrize("kappa", [10, 100])
def test_the_best_step(kappa):
    step, rate, bound = measured("best-step", kappa=kappa)
    scaled = np.outer(step, [1, kappa])
    assert rate == pytest.approx(((1 + scaled**2) / (1 + scaled) ** 2).max(axis=1))
    assert step[rate.argmin()] == step[bound.argmin()] == pytest.approx(kappa**-0.5)
    assert np.all(1 - bound < (1 - rate) / 100)


def test_lasso():
    step, relaxation, rate = measured("lasso-settings")
    A = np.array([[1, 0.5], [0, 0.5], [0.5, 0.5]])
    for at in range(0, len(rate), 7):  # near the solution, the ℓ₁ prox keeps x and sets y to 0
        reflections = np.diag([1, -1]) @ (2 * np.linalg.inv(np.eye(2) + step[at] * A.T @ A) - np.eye(2))
        T = np.eye(2) + relaxation[at] / 2 * (reflections - np.eye(2))
        assert rate[at] == pytest.approx(np.abs(np.linalg.eigvals(T)).max(), abs=1e-6)
    assert relaxation[rate.argmin()] > 1
    least = rate.reshape(21, 18).min(axis=1)
    assert (
        np.count_nonzero((least[1:-1] < 0.8 * least[10]) & (least[1:-1] < np.minimum(least[2:], least[:-2])))
        == 2
    )
    by_weight = measured("lasso-settings", {"weight": [0.3, 0.6, 0.65, 3]})[1]
    assert by_weight[0] == pytest.approx(by_weight[1]) and by_weight[2] == pytest.approx(by_weight[3])
    assert abs(by_weight[1] - by_weight[2]) > 0.1


def test_the_tilting_plane():
    tilt, H, dimension = measured("tilting-plane", {"tilt": [-20, -0.5, -0.01, 0, 0.01, 0.5, 20]})
    assert dimension.tolist() == [1, 1, 1, 2, 2, 2, 2]
    tilted = tilt != 0
    assert np.all(H[tilted] >= (1 - 1e-9) / np.abs(np.sin(np.radians(tilt[tilted])))) and H[3] < 2


def test_the_wedges():
    theta, rate, steps = measured("pointed-wedges")
    assert rate == pytest.approx(np.cos(np.radians(theta)), abs=1e-12)
    assert np.isinf(steps[:-1]).all() and (theta[-1], steps[-1]) == (90, 1)


def test_steps_against_rho():
    slope, steps, _, inverse_rho = measured("steps-against-rho")
    assert inverse_rho == pytest.approx(np.sqrt(1 + 1 / (2 * slope**2)))  # at (1, 1, 2·slope)/(2·slope)
    assert np.all(steps < 3 * inverse_rho) and np.corrcoef(steps, inverse_rho)[0, 1] > 0.999
    for at in (0, 25):  # by hand: F(w) = max(x, w − x), until w is in the plane
        normal, w = np.array([-slope[at], -slope[at], 1]), np.array([2, 0.5, 3.5])
        for _ in range(int(steps[at])):
            assert abs(normal @ w) > 1e-9
            u = normal * (normal @ w) / (normal @ normal)
            w = np.maximum(w - u, u)
        assert abs(normal @ w) < 1e-12 and w.min() >= 0
