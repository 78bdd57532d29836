"""What the panels, the theory and the report say of awkward scenes."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pictured import bundled, labels, line, staged, varied

import drviz
from drviz.analysis.runs.objective import objective
from drviz.analysis.words.report import as_text
from drviz.analysis.words.theory import verdicts
from drviz.charts.panels import PANELS, chart_of
from drviz.figure.canvas.frame import viewport
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.editing.handles import handles
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.scene.generating import with_supports
from drviz.terms.abilities import activity_of
from drviz.terms.term import Term
from drviz.text import to_unicode

BOX = {"kind": "box", "lower": [1, 1], "upper": [2, 3]}


def said(name, results):
    chart = chart_of(name, results, LIGHT)
    texts = [*chart.summary, *(note.text for note in chart.notes)]
    return "\n".join(map(to_unicode, texts)).replace("\u00a0", " ")


def everything(results):
    return "\n".join([as_text(results.scene, results.run), *(said(name, results) for name in PANELS)])


def judged(results):
    return {verdict.name: verdict for verdict in verdicts(results.run, results.bounds)}


def test_theorem_1_fails_to_apply_only_where_no_constant_exists():
    many = staged({"kind": "l1"}, {"kind": "box", "lower": [1] * 9, "upper": [2] * 9}, [5] * 9)
    assert judged(many)["Theorem 1"].outcome == "open" and "Theorem 3" in judged(many)["Theorem 1"].hypothesis
    assert judged(bundled("ball-and-box"))["Theorem 1"].outcome == "open"
    assert judged(bundled("tangent-disc"))["Theorem 1"].outcome == "not met"


def test_a_generated_subspace_shows_its_bracket_and_stays_under_its_envelope():
    results = finished_results(with_supports(12, 12, 5, 1), panels=True)
    assert " ≤ S ≤ " in said("modulus", results) and "Theorem 1, with H-cones ≤" in said("distance", results)
    envelope, curve = chart_of("distance", results, LIGHT).series[:2]
    assert envelope.dashed and not np.any(curve.y > np.interp(curve.x, envelope.x, envelope.y) + 1e-12)


def test_a_lower_bound_promises_no_rate():
    results = bundled("ball-and-box")
    assert "H-tight ≥" in said("bounds", results) and "rate ≤" not in everything(results)
    assert "rate ≥" not in everything(results)


def test_with_relaxation_two_nothing_is_promised():
    results = staged(line(1, 0), line(3, 4), [5, 12], method={"relaxation": 2})
    assert results.run.distance == pytest.approx(13)  # a step is a rotation
    assert judged(results)["Theorem 1"].outcome == "not met"
    assert "guaranteed" not in everything(results) and "rate ≤" not in everything(results)


@pytest.mark.parametrize("name", ["lasso", "two-lines", "two-polygons", "supports-in-24"])
def test_a_run_has_one_rates_line(name):
    rates = [
        [told for told in said(panel, bundled(name)).splitlines() if "Rate" in told or "observed" in told]
        for panel in ("modulus", "bounds")
    ]
    assert rates[0] == rates[1] and len(rates[0]) == 1


def test_a_local_constant_says_so_and_is_named_on_its_own_line():
    results = bundled("lasso")
    tight = results.bounds.constants["H_tight"].value
    assert np.nanmax(results.run.bound_ratios) > 2 * tight
    assert "H-tight = 1.912 near W̅" in said("modulus", results)
    assert [note.y for note in chart_of("modulus", results, LIGHT).notes] == [tight]


@pytest.mark.parametrize("size", [1e-14, 1e14])
def test_a_finished_report_is_not_computing(size):
    results = staged({"kind": "quadratic", "Q": (size * np.eye(2)).tolist()}, BOX, [3, 4])
    assert "Computing" not in everything(results)
    assert drviz.report(results.scene)["constants"]["H_strong"]["value"] == pytest.approx(4e14)


@pytest.mark.parametrize("weight", [1e-100, 1e-30, 1e-12])
def test_a_piece_constant_that_divides_by_next_to_nothing_is_not_exact(weight):
    source = {"f": {"kind": "l1", "weight": weight}, "g": {"kind": "quadratic"}, "start": [3, 4]}
    assert drviz.report(source)["constants"]["H_pieces"]["status"] == "estimate"
    assert "H-pieces =" not in everything(staged(**source))


def test_the_dual_of_a_lasso_shows_its_own_bounds_and_no_primal_handles():
    results = varied("lasso", dual=True)
    weight, shown = (
        results.scene.step * results.scene.g.numbers["weight"],
        chart_of("supports", results, LIGHT),
    )
    assert "bounds reached at vₖ" in said("supports", results)
    reached = np.array([strip.indices[0] == 1 for strip in shown.strips]).T
    assert reached.tolist() == np.isclose(np.abs(results.run.y[:-1]), weight).tolist()
    assert reached.any() and not reached.all()
    view = viewport(results, 0, home_camera(results), 720, 600, follow=False)
    assert [handle.name for handle in handles(results.scene, view)] == ["start"]


def test_the_dual_problem_does_not_rename_what_is_primal():
    assert "primal g: support vectors at yₖ" in said("supports", varied("support-vectors", dual=True))
    assert "primal's sets do not meet" in said("distance", varied("sets-apart", dual=True))
    assert "The primal is unbounded" in said("distance", varied("unbounded", dual=True))
    results = finished_results(replace(with_supports(12, 7, 5, 1), dual=True), panels=True)
    assert "primal (7)" in said("supports", results) and "dual (5)" in said("supports", results)


def test_sets_that_meet_are_not_said_to_be_apart_under_a_constraint():
    apart = {"A": np.eye(2).tolist(), "B": (-np.eye(2)).tolist(), "b": [9, 0]}
    assert "infeasible under its constraint" in said("distance", staged(BOX, BOX, [0, 0], constraint=apart))


@pytest.mark.parametrize("changes", [{}, {"dual": True}, {"step": 3.0, "relaxation": 1.5}])
@pytest.mark.parametrize(
    "name", ["lasso", "fused-lasso", "linear-program", "basis-pursuit", "support-vectors", "example-1"]
)
def test_the_optimum_lies_between_the_primal_and_the_dual_value(name, changes):
    found = objective(varied(name, steps=600, **changes).run)
    assert found.dual.numbers.max() - 1e-9 <= found.optimum <= found.primal.numbers.min() + 1e-9
    assert found.primal.numbers[-1] == pytest.approx(found.dual.numbers[-1], abs=1e-6)
    assert found.optimum == pytest.approx(objective(bundled(name).run).optimum)


def test_the_values_of_a_lasso_are_its_objective_and_its_dual_function():
    b = np.array([3, 0.5])
    f = {"kind": "least-squares", "A": np.eye(2).tolist(), "b": b.tolist()}
    run = staged(f, {"kind": "l1"}, [5, -4]).run
    found, v = objective(run), run.y - 2 * run.x + run.w
    assert found.optimum == pytest.approx(2.625)  # at (2, 0)
    assert found.primal.numbers == pytest.approx(((run.y - b) ** 2 / 2 + np.abs(run.y)).sum(axis=1))
    assert found.dual.numbers == pytest.approx(-(v**2 / 2 + v * b).sum(axis=1))


@pytest.mark.parametrize(
    "name", ["lasso", "sets-apart", "tight-between", "plane-touching-orthant", "pieces", "supports-in-24"]
)
def test_after_a_close_call_nothing_that_rests_on_the_fixed_set_is_claimed(name):
    def claims(results):
        told = "\n".join([everything(results), *labels(results, 5 * results.run.steps)])
        pattern = r"exactly|∈ W|^W̅$|in W̅|is empty|gap|has dimension|optimum \d|[Ii]dentified|true supp|Rate"
        return re.findall(pattern + r"|\b[SH]\S* [=≥≤≈]", told, re.MULTILINE)

    known = bundled(name)
    fixed = replace(known.run.fixed, doubts=frozenset({"it is close"}))
    run = replace(known.run, solved=fixed, terminated_at=None)
    doubtful = SceneResults(known.scene, run, known.bounds)
    assert claims(known) and not claims(doubtful)
    assert "Cannot tell for certain: it is close." in said("distance", doubtful)


def test_constraints_that_have_no_rows_are_owned_up_to():
    def said(results):
        return " ".join(map(to_unicode, chart_of("supports", results, LIGHT).summary))

    random = np.random.default_rng(0)
    hull = {"kind": "polyhedron", "vertices": random.normal(size=(150, 8))}
    union = {"kind": "union", "parts": [BOX, {"kind": "ball", "center": [-3, 0], "radius": 1}]}
    for results in (
        staged(line(*[1] * 8), hull, [2] * 8, steps=2),
        staged(line(1, 0), union, [2, 2], steps=2),
    ):
        assert said(results) == "The constraints of B are not listed."
    # Near 0, just the rows with b > 0 count.
    hinge = {"kind": "hinge", "A": 1e-3 * random.normal(size=(500, 2)), "b": [1] * 300 + [-1] * 200}
    assert "Only the first 200 of 300 active rows" in said(staged({"kind": "l1"}, hinge, [1, 1], steps=2))


def test_only_terms_that_say_so_have_no_inequality_or_kink():
    results = staged(line(1, 0), {"kind": "quadratic", "Q": [[1, 0], [0, 2]]}, [2, 2], steps=2)
    assert "Neither term has an inequality or a kink." in said("supports", results)
    assert not activity_of(Term(), np.zeros((1, 2))).listed
    assert not (Term.convex or Term.finite or Term.piecewise or Term.bounded_below)
