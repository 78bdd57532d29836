"""`drviz.sweep` and `drviz sweep`, against closed forms."""

import csv
import itertools
import json
import signal
import subprocess
import sys
from dataclasses import replace
from math import cos, radians, sin, sqrt

import numpy as np
import pytest

import drviz
from drviz.analysis.sweeps import parallel
from drviz.analysis.sweeps.results import coarse_to_fine, results_of
from drviz.cli import main
from drviz.scene import parameter_editing
from drviz.scene.parameters import assigned
from drviz.scene.reading.setting_tables import read_range
from drviz.scene.sweep import MEASURES

DISC = {
    "start": [2, 3],
    "parameters": {"h": 0.5, "r": 1},
    "f": {"kind": "subspace", "span": [[1, 0]], "point": [0, "h"]},
    "g": {"kind": "ball", "center": [0, 0], "radius": "r"},
}


def column(rows, name):
    return [tuple(row["measures"][name].values()) for row in rows]


def test_each_row_is_the_report_at_its_values():
    rows = drviz.sweep("turning-lines", {"theta": np.array([20, 70]), "relaxation": (0.5, 1, 1.5)}, steps=25)
    assert [tuple(row["parameters"].values()) for row in rows] == list(
        itertools.product((20, 70), (0.5, 1, 1.5))
    )
    for row in rows:
        values = row.pop("parameters")
        theta, relaxation = values.values()
        true = sqrt(1 - relaxation * (2 - relaxation) * sin(radians(theta)) ** 2)
        assert row["rate"] == {"value": pytest.approx(true), "status": "exact"}
        report = drviz.report(drviz.load("turning-lines", parameters=values), 25)
        per_step = {"w", "x", "y", "residual", "distance", "shadow_distance"}
        assert row == {key: report[key] for key in report.keys() - per_step}


def test_a_line_that_cuts_touches_and_misses_a_disc():
    rows = drviz.sweep(DISC, {"h": [0.6, 1, 1.5]}, show=list(MEASURES))
    assert column(rows, "S_primal") == [
        (pytest.approx(1 / 0.8), "exact"),
        ("inf", "infinite"),
        (None, "none"),
    ]
    assert column(rows, "gap") == [(0, "exact"), (0, "exact"), (pytest.approx(0.5), "exact")]
    assert column(rows, "dimension") == [(1, "exact"), (1, "exact"), (None, "none")]
    assert column(rows, "termination")[2] == ("inf", "infinite")


def test_values_that_give_no_scene_are_explained_and_stop_nothing():
    bad, good = drviz.sweep(DISC, {"r": [-1, 2]}, show="gap")
    assert "radius" in bad["error"] and bad["measures"]["gap"] == {"value": None, "status": "invalid"}
    assert good["measures"]["gap"]["value"] == 0 and "error" not in good
    assert drviz.sweep(DISC, {"relaxation": [3]})[0].keys() == {"parameters", "error"}


def test_a_run_that_is_too_short_gives_a_lower_bound():
    def steps(count):
        return column(
            drviz.sweep("plane-through-orthant", {"relaxation": [1]}, count, show="termination"),
            "termination",
        )

    assert steps(5) == [(6, "lower-bound")] and steps(8) == [(8, "exact")]


def test_beta_can_be_swept():
    """RAAR on two lines at a right angle: T is 0, and 1 − β of the projection is left."""
    scene = {**DISC, "f": {"kind": "subspace", "span": [[1, 0]]}, "g": {"kind": "subspace", "span": [[0, 1]]}}
    rows = drviz.sweep({**scene, "method": {"name": "raar"}}, {"beta": [0.3, 0.6]}, show="rate")
    assert [value for value, _ in column(rows, "rate")] == pytest.approx([0.7, 0.4])


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"thetta": [1]}, "theta"),
        ({"theta": 3}, "list of numbers"),
        ({"theta": np.eye(2)}, "list of numbers"),
        ({"theta": ["many"]}, "many"),
        ({"theta": itertools.count()}, "limit of 40,000"),
        ({"theta": range(300), "relaxation": [1] * 300}, "limit of 40,000"),
        ({}, "names with their values"),
    ],
)
def test_bad_requests_name_their_cause(vary, cause):
    with pytest.raises(drviz.SceneError, match=cause):
        drviz.sweep("turning-lines", vary)


def test_ranges_pass_through_round_numbers():
    assert read_range("t=-0.3:0.6:4").values == [-0.3, 0, 0.3, 0.6]
    assert read_range("t = 100 : 1/100 : 5 : log").values == [100, 10, 1, 0.1, 0.01]


def test_points_come_coarse_to_fine():
    assert coarse_to_fine([5]) == [0, 4, 2, 1, 3]
    assert coarse_to_fine([3, 3])[:4] == [0, 2, 6, 8] and sorted(coarse_to_fine([7, 2])) == list(range(14))


def test_results_outlive_a_move_of_what_is_swept_and_nothing_else():
    scene = drviz.load({**DISC, "sweep": {"vary": "h=0:2:3"}})
    kept = results_of(scene, scene.sweep)
    assert results_of(assigned(scene, {"h": 0.7}).with_view(radius=9.0), scene.sweep) is kept
    others = [assigned(scene, {"r": 2}), assigned(scene, {"relaxation": 1.5})]
    others += [drviz.load({**DISC, **change}) for change in ({"start": [2, 4]}, {"steps": 9})]
    others.append(drviz.load({**DISC, "f": {**DISC["f"], "point": [0, "h/2"]}}))
    assert all(results_of(other, scene.sweep) is not kept for other in others)
    with pytest.raises(drviz.SceneError, match="h has no effect"):  # the tie is cut
        results_of(drviz.load({**DISC, "f": {**DISC["f"], "point": [0, 0.5]}}), scene.sweep)


def test_a_sweep_is_saved_changed_and_removed(tmp_path):
    scene, path = drviz.load("steps-against-rho"), tmp_path / "a.toml"
    for sweep in (
        scene.sweep,
        replace(scene.sweep, against="", vary=(read_range("step=1e-7:pi:3:log"),)),
        None,
    ):
        drviz.save(replace(scene, sweep=sweep), path)
        assert drviz.load(path).sweep == sweep


def test_a_sweep_follows_its_parameter_to_a_new_name_and_away():
    scene = drviz.load({**DISC, "sweep": {"vary": ["h=0:2:3", "r=1:2:3"]}})
    assert list(parameter_editing.with_parameter_renamed(scene, "h", "height").sweep.grid) == ["height", "r"]
    assert list(parameter_editing.with_parameter_removed(scene, "h").sweep.grid) == ["r"]
    assert (
        parameter_editing.with_parameter_removed(
            parameter_editing.with_parameter_removed(scene, "h"), "r"
        ).sweep
        is None
    )


def test_the_command_prints_json_and_writes_csv(tmp_path, capsys):
    words = ["sweep", "turning-lines", "--vary", "theta=30:90:3", "--steps", "20"]
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == drviz.sweep("turning-lines", {"theta": [30, 60, 90]}, 20)
    assert main([*words, "-o", str(tmp_path / "a.csv")]) == 0
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [float(row["S_primal"]) for row in rows] == pytest.approx([2, 2 / sqrt(3), 1])
    assert [row["rate_status"] for row in rows] == ["exact", "exact", "terminates"]
    assert [row["termination"] for row in rows] == ["inf", "inf", "1"]
    assert float(rows[0]["rate"]) == pytest.approx(cos(radians(30)))


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf", "tex"])
@pytest.mark.parametrize("second", [[], ["--vary", "relaxation=1:2.5:4"]])
def test_the_command_plots(tmp_path, suffix, second):
    path = tmp_path / f"a.{suffix}"
    assert (
        main(
            ["sweep", "turning-lines", "--vary", "theta=0:90:4", *second, "--width", "8.5cm", "-o", str(path)]
        )
        == 0
    )
    assert path.stat().st_size > 1000
    if suffix in ("png", "svg"):
        assert str(drviz.load(path).sweep.vary[0]) == "theta=0:90:4"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "no sweep of its own"),
        ("--vary step=1:2", "NAME=FROM:TO:COUNT"),
        ("--vary step=0:2:5:log", "above 0"),
        ("--vary step=1:2:2 --vary step=1:3:2", "twice"),
        ("--vary step=1:2:2 --show rat", "rate"),
        ("--vary step=1:2:2 -o a.gif", ".csv"),
        ("--vary step=1:2:2 --width 8cm", "only to a plot"),
    ],
)
def test_the_command_refuses_plainly(words, cause, capsys):
    assert main(["sweep", "lasso", *words.split()]) == 2
    assert cause in capsys.readouterr().err


def test_other_cores_give_the_same_rows_and_never_run_the_script_again(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "import json, multiprocessing, joblib, drviz\n"
        "from drviz.analysis.sweeps import parallel\n"
        "multiprocessing.set_start_method('spawn')\n"
        "print('began', flush=True)\n"
        "parallel.WORTH, joblib.cpu_count, counts = 0, lambda: 2, []\n"
        "vary = {'theta': range(10, 70, 10)}\n"
        "rows = drviz.sweep('turning-lines', vary, progress=lambda *at: counts.append(at))\n"
        "print(json.dumps([rows, counts, len(multiprocessing.active_children())]))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    began, printed = done.stdout.splitlines()
    rows, counts, processes = json.loads(printed)
    assert (began, done.stderr, processes) == ("began", "", 2) and counts == [[at, 6] for at in range(1, 7)]
    assert [row["rate"]["value"] for row in rows] == pytest.approx(np.cos(np.radians(range(10, 70, 10))))


@pytest.mark.skipif(sys.platform == "win32", reason="holds a POSIX signal")
def test_a_process_that_is_still_importing_does_not_hear_ctrl_c():
    code = "import signal; signal.raise_signal(signal.SIGINT); print('unheard')"
    with parallel._interrupts_held():
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("unheard\n", "")
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])
