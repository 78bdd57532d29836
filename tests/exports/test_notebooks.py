"""Scenes and runs as the values of cells, and the example notebook in a real kernel."""

import base64
import io
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from PIL import Image

import drviz
from drviz.exports import notebook

EXAMPLE = Path(__file__).parents[2] / "docs" / "example.ipynb"
AXES = {"start": [3, 4], "steps": 1, "title": "Axes"} | {
    side: {"kind": "subspace", "span": [span]} for side, span in (("f", [1, 0]), ("g", [0, 1]))
}


def only_picture(bundle):
    inside = re.findall(r'<img src="data:image/png;base64,([^"]+)"', bundle.get("text/html", ""))
    (picture,) = [*inside, *(data for kind, data in bundle.items() if kind.startswith("image/"))]
    return base64.b64decode(picture)


def carried(bundle, tmp_path):
    (tmp_path / "x.png").write_bytes(only_picture(bundle))
    return drviz.load(tmp_path / "x.png")


def test_reprs_are_short():
    assert (
        repr(drviz.load(AXES))
        == "<drviz scene 'Axes': subspace, subspace in R^2, 1 step of douglas-rachford>"
    )
    assert repr(drviz.run(AXES, 0)) == "<drviz run of 'Axes': 0 steps in R^2, last residual 5, distance 5>"
    assert "theta=41" in repr(drviz.load("turning-lines", {"theta": 41}))
    assert "distance" not in repr(drviz.run("sets-apart"))


def test_a_run_is_still_only_its_results():
    run = drviz.run(AXES)
    assert list(vars(run)) == ["w", "x", "y", "residual", "distance", "certain", "terminated_at"]
    copy = pickle.loads(pickle.dumps(run))
    assert repr(copy).startswith("<drviz run: 1 step") and copy._repr_mimebundle_() == {}


def test_a_run_shows_its_own_start_and_steps(tmp_path):
    run = drviz.run("turning-lines", 7, [30, -20])
    bundle = run._repr_mimebundle_()
    assert np.array_equal(drviz.run(carried(bundle, tmp_path)).w, run.w)
    assert list(bundle) == ["text/html"] and "<script>" in bundle["text/html"]


def test_only_what_is_asked_for_is_made():
    scene = drviz.load(AXES)
    assert list(scene._repr_mimebundle_(include=["image/png"])) == ["image/png"]
    assert list(scene._repr_mimebundle_(exclude=["image/png"])) == ["text/html"]


def test_spyder_gets_the_picture(monkeypatch):
    monkeypatch.setitem(sys.modules, "spyder_kernels", None)
    assert list(drviz.load(AXES)._repr_mimebundle_()) == ["image/png"]


def test_text_alone_needs_no_qt():
    code = """if True:
        import sys, drviz
        from IPython.terminal.interactiveshell import TerminalInteractiveShell
        shell = TerminalInteractiveShell.instance(simple_prompt=True)
        assert list(shell.display_formatter.format(drviz.load("two-lines"))[0]) == ["text/plain"]
        assert "PySide6" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(("broken", "left"), [("page_content", "image/png"), ("export_scene", "text/html")])
def test_what_fails_is_left_out(monkeypatch, broken, left):
    def fail(*arguments, **options):
        raise RuntimeError("on purpose")

    monkeypatch.setattr(notebook, broken, fail)
    with pytest.warns(UserWarning, match="Shown without the .*: on purpose"):
        assert list(drviz.load(AXES)._repr_mimebundle_()) == [left]


def test_what_takes_too_long_is_left_out(monkeypatch):
    monkeypatch.setattr(notebook, "SECONDS", -1)
    with pytest.warns(UserWarning, match="takes over"):
        assert drviz.load(AXES)._repr_mimebundle_() == {}


def test_the_example_runs_without_a_display(tmp_path):
    book = nbformat.read(EXAMPLE, as_version=4)
    assert not any(cell.get("outputs") for cell in book.cells)
    # For a line that is spanned by p > 0, the shortest vector that is at least 1 is p / min p.
    check = """
    assert not unfinished and len(steps) == 100 and steps.min() > 0 and rho.max() > 10 * rho.min()
    found = drviz.report(feasibility([[1, 2, 2]], [1, -1, 0], 9))["supports"]["condition"]["primal"]
    assert abs(found - 1 / 3) < 1e-12
    """
    book.cells.append(nbformat.v4.new_code_cell(check))
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and "QT_" not in key}
    bare |= {"IPYTHONDIR": str(tmp_path), "JUPYTER_RUNTIME_DIR": str(tmp_path)}
    NotebookClient(book, timeout=300).execute(env=bare)
    outputs = [output for cell in book.cells for output in cell.get("outputs", ())]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    scene, run, plot = (output.data for output in outputs if "data" in output)
    assert scene["text/plain"].startswith("<drviz scene") and run["text/plain"].startswith("<drviz run")
    assert "data-drviz" in scene["text/html"] and "data-drviz" in run["text/html"]
    for data in (scene, run, plot):
        assert len(Image.open(io.BytesIO(only_picture(data))).getcolors(1 << 20)) > 50


def test_a_run_does_not_repeat_notes_about_another_start(tmp_path):
    shown = drviz.run("plane-and-cone", start=[4, 0, 3])._repr_mimebundle_(include=["image/png"])
    assert "8 steps" in drviz.load("plane-and-cone").notes and not carried(shown, tmp_path).notes
