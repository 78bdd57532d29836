"""The problem as it is written out, its solution, and the symbols around them."""

import re
from dataclasses import replace

import pytest

import drviz
from drviz.analysis.fixed_set.solutions import UnknownFixedSet
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.statement import problem_text, solution_text
from drviz.analysis.words.symbols import explanations
from drviz.figure.canvas.caption import caption
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results
from drviz.methods.built_in import METHODS
from drviz.terms.registry import KINDS
from drviz.text import maths, plain

EYE = [[1, 0], [0, 1]]
SQUARES, L1 = {"kind": "least-squares", "A": EYE, "b": [4, 1]}, {"kind": "l1", "weight": 2.5}
BOX = {"kind": "box", "lower": [0, 0], "upper": [1, 1]}
TIED = {"A": [[2, 0], [0, 2]], "B": [[-1, 0], [0, -1]], "b": [0, 0]}


def flat(text):
    return "".join("_" * (span.level < 0) + "^" * (span.level > 0) + span.text for span in text).replace(
        "\xa0", " "
    )


def written(f, g, **more):
    scene = drviz.load({"start": [3, 5], "f": f, "g": g, **more})
    return flat(problem_text(scene, [plain("A"), plain("B")])), flat(
        maths(solution_text(scene, record(scene)))
    )


def test_every_function_has_a_formula():
    assert all(kind.formula for kind in KINDS.values() if not kind.is_set)


@pytest.mark.parametrize("method", [{}, {"step": 0.3}, {"dual": True}, {"dual": True, "step": 7}])
def test_the_lasso(method):
    # Shrinking (4, 1) by 2.5 gives (1.5, 0), where ½(2.5² + 1) + 2.5·1.5 = 7.375.
    problem, solution = written(SQUARES, L1, method=method)
    assert problem == "The dual of: " * ("dual" in method) + "min ½‖Ax − b‖^2 + 2.5‖x‖_1"
    assert solution == f"The only {'primal ' * ('dual' in method)}solution: x = (1.5, 0), value = 7.375"


@pytest.mark.parametrize("method", [{}, {"dual": True, "step": 2}])
def test_a_constraint_has_its_own_a_and_b(method):
    # With y = 2x the weight on x is 1, so x = (3, 0), and the value is ½(1 + 1) + 3.
    problem, solution = written(SQUARES, L1 | {"weight": 0.5}, constraint=TIED, method=method)
    assert problem.endswith("min ½‖A_fx − b_f‖^2 + 0.5‖y‖_1 subject to Ax + By = b")
    assert solution.endswith("solution: x = (3, 0), y = (6, 0), value = 4")


def test_a_set_called_a_is_not_the_matrix_and_rounding_is_told():
    problem, solution = written(BOX, SQUARES | {"b": [4, "1/3"]})
    assert problem == "min ½‖A_gx − b_g‖^2 over x in A"
    assert solution == "The only solution: x ≈ (1, 0.3333), value = 4.5"
    assert written(L1 | {"weight": "1/3", "center": [1, 2]}, BOX)[0] == "min weight‖x − (1, 2)‖_1 over x in B"


@pytest.mark.parametrize("name", METHODS)
def test_two_sets_under_every_method(name):
    corner, far = {"kind": "orthant", "corner": [1, 1]}, {"kind": "orthant", "corner": [2, 2]}
    assert written(BOX, corner, method={"name": name}) == ("find x in A ∩ B", "The only solution: x = (1, 1)")
    assert written(BOX, far, method={"name": name})[1] == "The sets do not meet."


def test_no_solution_is_given_that_is_in_doubt_or_unknown():
    scene = drviz.load("two-lines")
    run = record(scene)
    doubtful = replace(run, solved=replace(run.solved, doubts=frozenset({"they nearly touch"})))
    assert solution_text(scene, doubtful) == "Cannot tell the solution for certain."
    assert solution_text(scene, replace(run, solved=UnknownFixedSet(""))) == "The solution is not known."


@pytest.mark.parametrize("name", METHODS)
def test_each_point_of_a_step_is_explained_by_its_caption(name):
    results = finished_results(replace(drviz.load("two-lines"), method=name), panels=False)
    for phase, point in enumerate(results.scene.algorithm.outline[1:], 1):
        told = explanations(caption(results, phase, LIGHT), results.scene)
        name = re.sub(r"\^(\d).*", r"^{(\1)}", point.name).replace("w", results.iterate_name)
        assert any(sentence.startswith(f"${name}") for sentence in told), point.name


def test_the_names_of_eight_sets_are_not_taken_for_the_papers_symbols():
    lines = [{"kind": "subspace", "span": [[1, slope]]} for slope in range(8)]
    scene = drviz.load({"start": [1, 2], "f": lines[0], "g": lines[1], "more": lines[2:]})
    assert explanations(maths("$C$ and $p^{(8)}$"), scene) == [
        "$p^{(8)}$ is a projection on the eighth set, made within a step as the caption shows."
    ]


def test_symbols_are_told_from_words_and_names():
    scene = drviz.load("lasso")
    told = explanations(maths("Far from $Z̄$, $F$ has $λ = 1$, $μ^* = 2$ and $s$"), scene)
    assert [sentence.split("$")[1] for sentence in told] == ["Z̄", "F", "λ", "μ", "s"]
    assert not explanations(maths("$x$ and $H$"), scene.with_look(0, name="H"))
