"""What the notes of the bundled scenes say is so, and the results that the lesson cites hold."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pytest
from pictured import bundled, bundled_scene, varied

import drviz
from drviz.analysis.fixed_set.solutions import FixedSet, NoFixedSet
from drviz.analysis.runs.measured_run import MeasuredRun, record
from drviz.analysis.runs.supports import supports
from drviz.analysis.words.theory import verdicts
from drviz.core.arrays import Array
from drviz.figure.scene_results import SceneResults, finished_results
from drviz.scene.catalogue import LESSON, catalogue
from drviz.scene.generating import homogenised
from drviz.scene.lesson import load_lesson

NAMES = [entry.path.stem for entry in catalogue()]


def run_of(results: SceneResults | str) -> MeasuredRun:
    run = (bundled(results) if isinstance(results, str) else results).run
    assert run is not None
    return run


def fixed(results: SceneResults | str) -> FixedSet:
    found = run_of(results).fixed
    assert isinstance(found, FixedSet)
    return found


def constant(results: SceneResults | str, name: str) -> float:
    bounds = (bundled(results) if isinstance(results, str) else results).bounds
    assert bounds is not None and bounds.constants[name].status == "exact"
    return bounds.constants[name].value


def edited(name: str, side: int, **values: Any) -> SceneResults:
    scene = drviz.load(name)
    numbers = {
        key: np.array(value, dtype=float) if isinstance(value, list) else value
        for key, value in values.items()
    }
    return finished_results(
        replace(scene.with_spec(side, scene.specs[side].changed(**numbers)), steps=80), True
    )


def holding(results: SceneResults) -> set[str]:
    assert results.bounds is not None
    outcomes = {verdict.name: verdict.outcome for verdict in verdicts(run_of(results), results.bounds)}
    assert "fails" not in outcomes.values()
    return {name for name, outcome in outcomes.items() if outcome == "holds"}


def cited(text: str) -> set[str]:
    return set(re.findall(r"(Theorem [1-5]|Proposition [3-6]):", text))


def test_each_result_has_a_scene_that_bears_it_out() -> None:
    shown: set[str] = set()
    for name in NAMES:
        assert cited(bundled(name).scene.notes) <= holding(bundled(name)), name
        shown |= cited(bundled(name).scene.notes)
    assert len(shown) == 9
    for stop in load_lesson(LESSON).stops:
        assert cited(stop.caption) <= holding(finished_results(stop.scene, True))


def steps_named(words: str) -> list[tuple[str, int]]:
    """Each bundled scene whose notes have a number after these words, with that number."""
    pattern = rf"(?:{words}) (\d+)"
    return [(name, int(step)) for name in NAMES for step in re.findall(pattern, bundled_scene(name).notes)]


@pytest.mark.parametrize(("name", "step"), steps_named("after|lands in it at step|ends (?:exactly )?at step"))
def test_a_run_terminates_when_its_notes_say(name: str, step: int) -> None:
    assert run_of(name).terminated_at == step


@pytest.mark.parametrize(("name", "step"), steps_named("(?:identified|settled) at step"))
def test_supports_are_identified_when_the_notes_say(name: str, step: int) -> None:
    found = supports(record(bundled_scene(name), 1000))
    assert found is not None and found.identified_at == step


@pytest.mark.parametrize(
    ("name", "solutions", "duals"),
    [
        ("plane-and-cone", 2, 0),
        ("two-polygons", 2, 0),
        ("plane-and-tetrahedron", 2, 0),
        ("touching-triangles", 0, 2),
        ("edge-contact", 1, 1),
        ("cones-at-the-apex", 0, 3),
        ("ball-and-box", 3, 0),
        ("plane-and-round-cone", 0, 1),
        ("tangent-disc", 0, 1),
        ("tangent-cone", 1, 1),
        ("plane-touching-orthant", 1, 1),
        ("linear-program", 2, 0),
        ("cloud", 2, 0),
        ("two-lines-in-space", 0, 1),
        ("ray-on-a-line", 1, 1),
        ("ray-on-a-quadrant", 1, 1),
    ],
)
def test_the_dimensions_of_the_fixed_set(name: str, solutions: int, duals: int) -> None:
    assert (fixed(name).primal.rank, fixed(name).dual.rank) == (solutions, duals)


@pytest.mark.parametrize(("name", "tangent"), [("two-lines", 1 / 2), ("narrow-crossing", 1 / 3)])
def test_subspaces_spiral_on_their_envelope(name: str, tangent: float) -> None:
    angle = np.arctan(tangent)
    assert run_of(name).contractions == pytest.approx(np.cos(angle))
    assert [constant(name, "S_primal"), constant(name, "H_tight")] == pytest.approx([1 / np.sin(angle)] * 2)


def test_the_constants_that_are_quoted() -> None:
    names = "S_primal", "S_dual", "H_cones", "H_tight"
    assert [round(constant("two-cones", name), 2) for name in names] == [1.32, 6.04, 7.36, 6.04]
    assert [constant("tight-between", name) for name in names] == pytest.approx([1, 1, 2, 24 / 13])
    assert constant("tangent-disc", "H_tight") == constant("tangent-cone", "S_primal") == np.inf
    assert run_of("tangent-disc").contractions[10:] == pytest.approx(
        2 / (2 + run_of("tangent-disc").w[-1, 1]), rel=1e-3
    )


def test_the_edits_that_the_notes_suggest() -> None:
    sliver = edited("two-polygons", 1, vertices=[[-4.5, 1], [3, -0.1], [4, 1.5], [-1, 3]])
    assert (run_of(sliver).terminated_at or 80) > 30
    assert fixed(edited("plane-and-tetrahedron", 0, point=[0, 0, -0.5])).rank == 1
    assert constant(edited("ball-and-box", 1, center=[0.5, 0, 2]), "S_primal") == np.inf
    tilted = [[-np.sin(np.radians(20)), 0, np.cos(np.radians(20))]]
    assert constant(edited("plane-and-round-cone", 0, normals=tilted), "S_primal") == np.inf
    zeros = [np.isclose(fixed(edited("lasso", 1, weight=w)).x, 0).sum() for w in (0.62, 0.63, 1, 3.74, 3.75)]
    assert zeros == [0, 1, 1, 1, 2]


@pytest.mark.parametrize(
    ("name", "gap"), [("sets-apart", [0, -0.5]), ("skew-lines", [0, 0, -0.3]), ("unbounded", [-0.8, -0.4])]
)
def test_the_gaps(name: str, gap: list[float]) -> None:
    run = run_of(varied(name, steps=300))
    assert isinstance(run.fixed, NoFixedSet) and run.fixed.gap == pytest.approx(gap)
    assert run.w[-2] - run.w[-1] == pytest.approx(gap)
    assert run.fixed.unboundedness.any() == (name == "unbounded")


@pytest.mark.parametrize(
    ("name", "solution"),
    [
        ("basis-pursuit", [0, 0, 1.5]),
        ("support-vectors", [20 / 17, 12 / 17]),  # on the first two margins, and beyond the third
        ("fused-lasso", [-1.55, 0]),
        ("lasso", [2.2, 0]),
    ],
)
def test_the_solutions(name: str, solution: list[float]) -> None:
    assert run_of(varied(name, steps=300)).x[-1] == pytest.approx(solution, abs=1e-9)


def test_supports_are_right_and_then_wrong_again() -> None:
    found = supports(run_of("supports-in-24"))
    assert found is not None
    assert np.flatnonzero((found.detected == found.true).all(axis=1))[:6].tolist() == [5, 6, 7, 8, 9, 15]


def test_only_the_pinned_start_falls_to_the_apex() -> None:
    assert np.linalg.norm(run_of("nonzero-limit").w[-1]) > 3
    assert bundled("nonzero-limit").overlays[0].path[1] == pytest.approx(0)


def test_the_homogenised_run_solves_the_affine_problem() -> None:
    run = run_of("homogenised")
    assert record(homogenised(drviz.load("affine-line")), run.steps, run.w[0]).w == pytest.approx(run.w)
    solution = run.w[-1, 1:] / run.w[-1, 0]
    assert solution @ [0.5, 2.5] == pytest.approx(1) and solution.min() >= 0


def test_the_four_methods() -> None:
    run, (alternating, swapped, relaxed) = run_of("four-methods"), bundled("four-methods").overlays

    def arrival(shadows: Array) -> int:
        return int(np.argmax(shadows[:, 0] >= 0))

    assert alternating.path[-1, 0] < -0.5
    assert run.w[:, 1].max() > 3 and swapped.path[:, 1].min() < -3
    assert arrival(relaxed.path) < arrival(run.w)
    assert np.all(relaxed.path[-9:, 1] * relaxed.path[-10:-1, 1] < 0)


def test_admm_falls_on_the_iterates() -> None:
    check = bundled("fused-lasso").admm
    assert check is not None and check.difference.max() < 1e-12


def test_the_second_dual_shadow_is_not_as_printed() -> None:
    dual, run = run_of("dual-iterates"), run_of(varied("dual-iterates", dual=False))
    assert dual.w == pytest.approx(run.w) and dual.y == pytest.approx(run.y - 2 * run.x + run.w)
    assert dual.y != pytest.approx(2 * run.y - run.x + run.w)


@pytest.mark.parametrize("name", ["ray-on-a-line", "ray-on-a-quadrant"])
def test_the_limit_has_no_dual_part(name: str) -> None:
    assert run_of(name).w[-1] == pytest.approx([1, 0]) and run_of(name).x[-1] == pytest.approx([1, 0])


def test_the_piece_with_two_violated_indices() -> None:
    results, distance = bundled("two-violated"), run_of("two-violated").distance
    assert (
        results.bounds and results.bounds.regions and distance is not None and distance[0] == pytest.approx(5)
    )
    (piece,) = (region for region in results.bounds.regions if region.shape.contains(results.scene.start))
    assert piece.constant(5) == pytest.approx(6)
