"""Three or more sets: the methods against their formulas, the intersection against CVXPY, and saving."""

import cvxpy as cp
import maths_twins as twins
import numpy as np
import pytest
from maths_scenes import POLYHEDRA, ROUND, run_of, term
from numpy.testing import assert_allclose
from pictured import drawn, labels

import drviz
from drviz.analysis.words.sentences import ending
from drviz.charts.panels import PANELS, chart_of
from drviz.figure.drawing.shapes import Label
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.editing import set_list
from drviz.figure.scene_results import finished_results
from drviz.scene.model import LAYERS
from drviz.scene.sweep import MEASURES
from drviz.text import to_unicode

NAMES = ["douglas-rachford", "alternating", "dykstra", "cyclic", "product"]
CENTRES = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -0.5]])
DISCS = [{"kind": "ball", "center": centre, "radius": 1.5} for centre in CENTRES]


def many(sets, start, **rest):
    return {"start": start, "f": sets[0], "g": sets[1], "more": list(sets[2:]), **rest}


def P(side, w):
    return w - (w - CENTRES[side]) * max(1 - 1.5 / np.linalg.norm(w - CENTRES[side]), 0)


def by_formula(name, start, count, relaxation, steps):
    def averaged(w, sides):
        far = w
        for side in sides:
            far = 2 * P(side, far) - far
        return w + relaxation / 2 * (far - w)

    path, removed = [np.tile(start, count) if name == "product" else start], np.zeros((count, 2))
    for _ in range(steps):
        w = path[-1]
        if name == "douglas-rachford":
            w = averaged(w, range(count))
        elif name == "product":
            copies = w.reshape(count, 2)
            mean = copies.mean(axis=0)
            w = np.concatenate([c + relaxation * (P(i, 2 * mean - c) - mean) for i, c in enumerate(copies)])
        for side in range(count if name in ("alternating", "dykstra", "cyclic") else 0):
            if name == "cyclic":
                w = averaged(w, (side, (side + 1) % count))
            else:
                source = w + removed[side] * (name == "dykstra")
                w = P(side, source)
                removed[side] = source - w
        path.append(w)
    return np.array(path)


@pytest.mark.parametrize(("count", "relaxation"), [(2, 1), (3, 1), (4, 1.3)])
@pytest.mark.parametrize("name", NAMES)
def test_a_method_follows_its_formula(name, count, relaxation):
    start = np.array([5.0, 3])
    source = many(DISCS[:count], start, method={"name": name, "relaxation": relaxation})
    expected = by_formula(name, start, count, relaxation, 7)
    assert_allclose(drviz.run(source, 7).w, expected, atol=1e-10)
    assert_allclose(drviz.advance(source, [start], 7), expected[-1:], atol=1e-10)


@pytest.mark.parametrize("seed", range(30))
def test_the_intersection_and_the_products_fixed_set(seed):
    random, n = np.random.default_rng(seed), 2 + seed % 2
    sets = [term(random, random.choice(POLYHEDRA[1:] + ROUND * 3), n) for _ in range(3)]
    run = run_of(many(sets, 3 * random.normal(size=n), method={"name": "product"}), 30)
    x = cp.Variable(n)
    rows = [row for spec in sets for row in twins.model(spec, x)[1]]
    nearest = cp.Problem(cp.Minimize(cp.norm(x - run.x[0])), rows)
    nearest.solve(cp.CLARABEL)
    assert not run.solved.doubts
    if run.solutions is None:
        assert run.solved.disjoint and nearest.status.startswith("infeasible")
        assert run.measured.distance is None
        return
    assert run.shadow_error[0] == pytest.approx(nearest.value, abs=2e-3 if not run.solutions.rank else 1e-5)
    lifted = run.measured
    if lifted.distance is not None:
        assert not lifted.fixed.doubts and np.diff(lifted.distance).max() <= 1e-7
        assert np.abs(lifted.problem.displacement(lifted.fixed.project(lifted.w))).max() <= 1e-6


def test_three_lines_stall_shrink_by_an_eighth_and_have_the_papers_constants():
    stalled, cyclic, product = (
        drviz.report(f"three-lines-{name}") for name in ("stall", "cyclic", "product")
    )
    assert_allclose(stalled["residual"], 0, atol=1e-14)
    assert_allclose(stalled["x"][-1], [0, -1])
    assert_allclose(np.linalg.norm(cyclic["w"], axis=1), 2 / 8.0 ** np.arange(9))
    # The mean of the three projections is I/2, so the subspaces meet at 45°, and have one normal in common.
    assert product["fixed_set"] == {"empty": False, "dimension": 1}
    assert product["constants"]["S_primal"] == {"value": pytest.approx(2**0.5), "status": "exact"}
    assert product["rate"] == {"value": pytest.approx(0.5**0.5), "status": "exact"}


@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize("name", NAMES)
def test_every_phase_is_drawn_for_the_most_sets(name, n):
    sets = [
        {"kind": "halfspace", "normal": row, "offset": 1}
        for row in np.random.default_rng(0).normal(size=(7, n))
    ]
    ball = {"kind": "ball", "center": np.zeros(n), "radius": 2}
    results = finished_results(
        drviz.load(many([ball, *sets], [5] * n, steps=3, method={"name": name})), panels=True
    )
    for time in (1, results.phases / 2, results.phases):
        shapes = drawn(results, time, panels=tuple(PANELS) * (time == 1))
        told = [to_unicode(shape.text) for shape in shapes if isinstance(shape, Label)]
        assert any(line.startswith("Step 1") for line in told)
        assert name == "product" or "Theorem" not in "".join(told)


def test_further_sets_are_saved_with_their_comments_and_method(tmp_path):
    path = tmp_path / "three.toml"
    path.write_text(drviz.load("three-lines-stall").source.replace("[[more]]", "[[more]]  # the third"))
    scene = drviz.load(path)
    drviz.save(scene.with_spec(2, scene.specs[2].changed(point=np.array([1.0, 2]))), path)
    assert "# the third" in path.read_text() and '"-sqrt(3)", 1' in path.read_text()
    assert drviz.load(path).specs[2].values["point"].tolist() == [1, 2]
    for changed in (set_list.with_another(scene), set_list.without(scene, 0), set_list.exchanged(scene, 1)):
        drviz.save(changed, path)
        assert drviz.report(path, 3) == drviz.report(changed, 3)
    drviz.save(many(DISCS, [1, 2], method={"name": "douglas-rachford"}), path)
    assert (drviz.load(path).method, drviz.load(many(DISCS, [1, 2])).method) == ("douglas-rachford", "cyclic")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (many(DISCS * 3, [1, 2]), "12 sets are over the limit of 8"),
        (
            many([*DISCS[:2], {"kind": "l1"}], [1, 2]),
            "more.1.kind: with three or more terms, each must be a set",
        ),
        (many(DISCS, [1, 2], method={"name": "raar"}), "RAAR is for two sets"),
        (many([*DISCS[:3], {"kind": "ball", "center": [0, 0], "radius": -1}], [1, 2]), "more.2.radius"),
    ],
)
def test_what_cannot_be_run_is_refused(source, cause):
    with pytest.raises(drviz.SceneError, match=cause):
        drviz.load(source)


def test_a_sweep_and_the_panels_measure_the_product_method_as_the_report_does():
    """The diagonal meets the product of three lines 60° apart at 45°."""
    shown = ["rate", "guaranteed", "H_tight"]
    (point,) = drviz.sweep("three-lines-product", {"relaxation": [1]}, show=shown)
    assert_allclose([point["measures"][name]["value"] for name in shown], np.sqrt([0.5, 0.5, 2]))
    outlook = finished_results(drviz.load("three-lines-product"), panels=True).outlook
    assert outlook.endless and outlook.rate.value == pytest.approx(np.sqrt(0.5))


def test_dykstra_pauses_on_a_triangle_of_lines():
    sides = ([1, 0], [0, 0]), ([1, 1], [0, 0]), ([0, 1], [2, 0])
    f, g, h = ({"kind": "subspace", "span": [way], "point": at} for way, at in sides)
    scene = {"start": [1, 3], "steps": 80, "f": f, "g": g, "more": [h], "method": {"name": "dykstra"}}
    run = finished_results(drviz.load(scene), panels=False).run
    assert_allclose(run.w[-2:], [[2, 1]] * 2)
    assert ending(run).startswith("pauses from step")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "more",
    [[], DISCS[:1], [{"kind": "sphere", "center": [1, 0], "radius": 1}]],
    ids=["two", "disc", "circle"],
)
def test_every_layer_panel_and_measure_copes(name, more):
    f, g = ({"kind": "cone", "rays": rays} for rays in ([[1, 0], [1, 2]], [[2, 1], [1, -1]]))
    table = {"start": [-1, 3], "steps": 6, "f": f, "g": g, "method": {"name": name}}
    scene = drviz.load(table | {"view": {"layers": list(LAYERS)}} | ({"more": more} if more else {}))
    results = finished_results(scene, panels=True)
    assert "A" in labels(results, 2.5) or "C" in labels(results, 2.5)
    assert all(chart_of(panel, results, LIGHT).title for panel in PANELS)
    (point,) = drviz.sweep(scene, {"relaxation": [1]}, show=list(MEASURES))
    whole = drviz.report(scene)
    assert point["measures"]["S_primal"]["value"] == whole["constants"].get("S_primal", {}).get("value")
    assert point["measures"]["rate"]["value"] == (whole["rate"] or {}).get("value")
