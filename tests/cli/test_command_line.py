import json
import os
import subprocess
import sys

import numpy as np
import pytest
from driving import TWO_LINES
from numpy.testing import assert_allclose

import drviz
from drviz.cli import main


@pytest.fixture
def file(tmp_path):
    drviz.save(TWO_LINES, tmp_path / "lines.toml")
    return str(tmp_path / "lines.toml")


def test_the_public_names():
    assert drviz.__all__ == [
        "Run",
        "SceneError",
        "advance",
        "export",
        "load",
        "report",
        "run",
        "save",
        "show",
        "sweep",
    ]


def test_run_and_advance_turn_and_shrink():
    """For two lines, F is multiplication by the complex number cos θ·exp(iθ)."""
    expected = (2 + 1j) * (0.6 * (0.6 + 0.8j)) ** np.arange(6)
    run = drviz.run(TWO_LINES, steps=5, start=[2, 1])
    assert_allclose(run.w @ [1, 1j], expected)
    assert_allclose(run.x[:, 0], expected[:-1].real)
    assert_allclose([run.distance, run.residual], np.outer([1, 0.8], abs(expected)))
    assert_allclose(
        drviz.advance(TWO_LINES, [[2, 1], [4, 2]], steps=5) @ [1, 1j], expected[-1] * np.array([1, 2])
    )


@pytest.mark.parametrize(
    ("call", "key"),
    [
        (lambda: drviz.run(TWO_LINES, steps=-1), "steps"),
        (lambda: drviz.run(TWO_LINES, steps=2.5), "steps"),
        (lambda: drviz.run(TWO_LINES, start=[1, 2, 3]), "start"),
        (lambda: drviz.advance(TWO_LINES, [1, 2]), "starts"),
        (lambda: drviz.advance(TWO_LINES, [[1, np.nan]]), "starts"),
    ],
)
def test_bad_arguments_are_named(call, key):
    with pytest.raises(drviz.SceneError, match=f"^{key}: expected"):
        call()


def test_the_reports(file, capsys):
    assert main(["run", file, "--steps", "3", "--json"]) == 0
    report = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert [len(report[key]) for key in ("w", "x", "y", "residual", "distance")] == [4, 3, 3, 4, 4]
    assert report["constants"]["H_cones"] == {"value": pytest.approx(2.5), "status": "exact"}
    assert main(["run", file]) == 0
    assert "never terminates" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["run", "no-such-scene"], "no-such-scene"),
        (["run", "{}", "--steps", "-1"], "steps"),
        (["export", "{}", "-o", "a.bmp"], ".bmp"),
    ],
)
def test_bad_input_exits_with_2(file, capsys, words, told):
    assert main([word.format(file) for word in words]) == 2
    assert told in capsys.readouterr().err


@pytest.mark.parametrize(
    "typed",
    [
        ["--start", "-1,2"],
        ["--start=-1,2"],
        ["--start", "(-1, 2)"],
        ["--start", "[-1 2]"],
        ["--start", "-1", "2"],
        ["--start", "(-1,", "2)"],
        ["--start", "−1; 2"],
        ["--start", "-sqrt(1),4/2"],
        ["--start", "-a/3, a - 1", "--set", "a=3"],
    ],
)
def test_a_start_is_read_as_people_type_it(tmp_path, capsys, typed):
    drviz.save({**TWO_LINES, "parameters": {"a": 7}}, path := tmp_path / "a.toml")
    assert main(["run", *typed, str(path), "--st", "1", "--json"]) == 0
    w = np.array(json.loads(capsys.readouterr().out)["w"]) @ [1, 1j]
    assert_allclose(w, [-1 + 2j, (-1 + 2j) * 0.6 * (0.6 + 0.8j)])


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("1,2,3", "expected 2 numbers, found 3"),
        ("5", "expected 2 numbers, found 1"),
        ("1,b", '"b"'),
        ("", ""),
    ],
)
def test_a_bad_start_is_named(file, capsys, typed, told):
    assert main(["run", file, "--start", typed]) == 2
    errors = capsys.readouterr().err
    assert "lines.toml: --start: " in errors and told in errors


def test_a_lesson_takes_no_start(tmp_path, capsys):
    assert main(["export", "lesson-beyond", "-o", str(tmp_path / "a.html"), "--start", "1,2"]) == 2
    assert "each stop of a lesson has its own start" in capsys.readouterr().err


def test_an_export_carries_its_start_and_has_it_in_view(qapp, file, tmp_path):
    picture = str(tmp_path / "a.svg")
    assert main(["export", file, "--start", "-100,40", "-o", picture]) == 0
    far = drviz.load(picture)
    assert far.start.tolist() == [-100, 40]
    assert np.abs(far.start - far.view.center).max() < far.view.radius
    drviz.export(file, picture, start=[1, -2])
    near = drviz.load(picture)
    assert (near.start.tolist(), near.view.center, near.view.radius) == ([1, -2], (0, 0), 6)


def test_an_exported_start_still_follows_its_parameter(qapp, tmp_path):
    drviz.export({**TWO_LINES, "parameters": {"a": 7}}, tmp_path / "a.svg", start="a, 2a")
    assert drviz.load(tmp_path / "a.svg", {"a": 2}).start.tolist() == [2, 4]


def test_run_does_not_import_qt(file):
    script = (
        f"import sys; from drviz.cli import main; main(['run', {file!r}]); sys.exit('PySide6' in sys.modules)"
    )
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    assert (
        subprocess.run(
            [sys.executable, "-c", script], capture_output=True, env=environment, check=False
        ).returncode
        == 0
    )


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_no_display_is_a_message():
    bare = {
        key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"
    }
    done = subprocess.run(
        [sys.executable, "-m", "drviz"], env=bare, capture_output=True, text=True, check=False
    )
    assert done.returncode == 2 and "display" in done.stderr and "Traceback" not in done.stderr


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"drviz {drviz.__version__}\n"
    assert [part.isdigit() for part in drviz.__version__.split(".")] == [True] * 3


def test_running_out_of_memory_is_a_message(file, capsys, monkeypatch):
    monkeypatch.setattr("drviz.cli.subcommands.record", lambda *_: np.empty(2**59))
    assert main(["run", file]) == 2
    assert "not enough memory" in capsys.readouterr().err
