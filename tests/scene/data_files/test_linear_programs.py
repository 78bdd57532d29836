"""MPS and LP files, as scenes and as sets. Optimal values come from SciPy's solver, given the arrays."""

import gzip
import json
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import linprog

import drviz
from drviz.cli import main
from drviz.core.errors import SceneError
from drviz.scene.data_files.importing import read_polyhedron

# Both maximise 3x + 2y + 7 with x + y ≤ 4, x − y ≥ −2, 0 ≤ x ≤ 3 and y ≥ 0, which gives 18 at (3, 1).
LP = """\\ a workshop
Maximize
 profit: 3 x + 2 y + 7
Subject To
 wood: x + y <= 4
 mix: x - y >= -2
Bounds
 x <= 3
End
"""
MPS = """NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 G  mix
COLUMNS
    x         profit               3   wood                 1
    x         mix                  1
    y         profit               2   wood                 1
    y         mix                 -1
RHS
    rhs       wood                 4   mix                 -2
    rhs       profit              -7
BOUNDS
 UP bnd       x                    3
ENDATA
"""
FIXED = MPS.replace("wood", "w od").replace("    x  ", "    x 1")
# With comments, blank names that repeat the one above, and a card's number.
CARDS = (
    MPS.replace(" L  wood", " L  wood      $ in cubic metres")
    .replace("    x         mix                  1", f"{'mix':>17}{'1':>19}   $ a note\n{'$':>15} another")
    .replace("    y         mix                 -1", f"{'mix':>17}{'-1':>19}{'00000120':>44}")
    .replace("rhs", "   ")
)
ROWS = {"A": [[1, 1], [-1, 1], [-1, 0], [1, 0], [0, -1]], "b": [4, 2, 0, 3, 0]}


@pytest.fixture
def write(tmp_path):
    def write(text, name=None, encoding="utf-8"):
        path = tmp_path / (name or ("a.mps" if "COLUMNS" in text else "a.lp"))
        data = text.encode(encoding)
        path.write_bytes(gzip.compress(data) if path.suffix == ".gz" else data)
        return path

    return write


def lists(numbers):
    return {key: value.tolist() for key, value in numbers.items()}


@pytest.mark.parametrize(
    ("text", "name", "encoding"),
    [
        (LP, "shop.lp", "utf-8"),
        (LP.replace("<=", "≤").replace("-", "−").replace("\n", "\r\n"), "shop.LP.txt", "utf-16"),
        (MPS, "shop.mps", "utf-8-sig"),
        (MPS.rstrip(), "shop.mps.gz", "utf-8"),
        (FIXED, "shop.mps", "utf-8"),
        (CARDS, "shop.mps", "utf-8"),
        (
            "\n".join(" " * line.startswith(" ") + "\t".join(line.split()) for line in MPS.split("\n")),
            "shop.mps",
            "utf-8",
        ),
        ("*SENSE:Maximize\n" + MPS.replace("OBJSENSE\n    MAX\n", ""), "shop.mps", "utf-8"),
    ],
    ids=["LP", "typeset LP", "MPS", "gzip", "names with spaces", "cards", "free", "PuLP"],
)
def test_a_maximum_with_an_offset(write, text, name, encoding):
    scene = drviz.load(write(text, name, encoding))
    assert (lists(scene.f.numbers), lists(scene.g.numbers), scene.title) == (ROWS, {"c": [-3, -2]}, "shop")
    report = drviz.report(scene)
    assert report["x"][-1] == pytest.approx([3, 1])
    assert report["warnings"] == [
        "The file maximises, and drviz minimises: the file's objective is 7 minus the cost."
    ]


@pytest.mark.parametrize("seed", range(6))
def test_optimal_values_with_ranges_and_every_kind_of_bound(write, seed):
    random = np.random.default_rng(seed)
    A, c = random.integers(-5, 6, (7, 6)), random.integers(-5, 6, 6)
    at = A @ [1, 1, -1, 2, 0, 1]
    # A row's type, right-hand side and range, and the interval about `at` that they stand for.
    rows = [
        ("L", 2, 5, -3, 2),
        ("G", -1, -4, -1, 3),
        ("E", -1, 3, -1, 2),
        ("E", 1, -2, -1, 1),
        ("E", 0, 0, 0, 0),
    ]
    rows += [("L", 1, 0, -1e9, 1), ("G", -2, 0, -2, 1e9)]
    lines = ["NAME", "ROWS", " N cost", *(f" {row[0]} r{i}" for i, row in enumerate(rows)), "COLUMNS"]
    for j in range(6):
        lines += [f" v{j} cost {c[j]}", *(f" v{j} r{i} {A[i, j]}" for i in range(7))]
    lines += ["RHS", *(f" b r{i} {at[i] + row[1]}" for i, row in enumerate(rows))]
    lines += ["RANGES", *(f" r r{i} {row[2]}" for i, row in enumerate(rows) if row[2]), "BOUNDS"]
    lines += [
        " UP b v0 1e30",
        " FR b v1",
        " MI b v2",
        " UP b v2 -0.5",
        " FX b v3 2",
        " LO b v4 -3",
        " PL b v5",
    ]
    scene = drviz.load(write("\n".join([*lines, "ENDATA"])))
    low, high = at + np.array([row[3:] for row in rows]).T
    bounds = [(0, None), (None, None), (None, -0.5), (2, 2), (-3, None), (0, None)]
    best = linprog(c, np.vstack([A, -A]), np.append(high, -low), bounds=bounds)
    assert c @ drviz.run(scene, 3000).x[-1] == pytest.approx(best.fun, abs=1e-7)


@pytest.mark.parametrize(
    "text",
    [
        "Maximize\n 3 x + 3 y + [ -2 x^2 - 2 x*y - 2 y^2 ]/2\nSubject To\n x + y <= 9\nEnd",
        "NAME\nROWS\n N c\nCOLUMNS\n x c -3\n y c -3\nRHS\nQUADOBJ\n x x 2\n x y 1\n y y 2\nENDATA",
        "NAME\nROWS\n N c\nCOLUMNS\n x c -3\n y c -3\nRHS\nQMATRIX\n x x 2\n x y 1\n y x 1\n y y 2\nENDATA",
    ],
    ids=["LP", "QUADOBJ", "QMATRIX"],
)
def test_a_quadratic_objective(write, text):
    """The gradient of x² + xy + y² − 3x − 3y vanishes at (1, 1)."""
    assert drviz.run(write(text)).x[-1] == pytest.approx([1, 1])


def test_an_unbounded_program_has_no_fixed_point(write):
    assert drviz.report(write("Maximize\n x + y\nSubject To\n x - y <= 1\nEnd"))["fixed_set"]["empty"]


@pytest.mark.parametrize(
    ("text", "best", "told"),
    [
        (
            LP.replace("<= 3", "<= 2.5").replace("End", "General\n x y\nEnd"),
            [2.5, 1.5],
            "2 integer variables",
        ),
        (LP.replace("End", " 2 <= y <= 3\nSemi-Continuous\n y\nEnd"), [3, 1], "1 semi-continuous variable"),
        (
            MPS.replace(" 4 ", " 9 ").replace("    y ", " m 'MARKER' 'INTORG'\n    y ", 1),
            [3, 1],
            "between 0 and 1",
        ),
        (LP.replace("x + y", "1e-13 x + y"), [3, 4], "dropped 1 coefficient"),
        (MPS.replace("BOUNDS", "    other     wood 9 mix 5\nBOUNDS"), [3, 1], 'the first, "rhs", is taken'),
        (MPS.replace("ENDATA", " UP other y 0.5\nENDATA"), [3, 1], 'the first, "bnd", is taken'),
        (MPS.replace("ROWS", "OBJNAME\n    profit\nROWS\n N  waste"), [3, 1], '"profit" is taken'),
        (LP.replace("x <= 3", "X <= 3"), [4, 0, 0], '"X" is in no constraint'),
        (MPS + "QUADOBJ\n x x -9\nENDATA", [3, 1], "from line 19 on, was not read"),
        (MPS.replace("OBJSENSE", "OBJSENS"), [0, 0], '"OBJSENS", is in no section'),
    ],
    ids=[
        "integer",
        "semi",
        "marker",
        "tiny",
        "two sides",
        "two bounds",
        "two objectives",
        "misspelt",
        "end",
        "top",
    ],
)
def test_what_is_changed_or_left_out_is_told(write, text, best, told):
    report = drviz.report(path := write(text))
    assert report["x"][-1] == pytest.approx(best)
    assert told in " ".join(report["warnings"]) and told in drviz.load(path).notes
    assert told in read_polyhedron(path).notice


def test_entries_that_highs_would_drop_or_refuse_by_default_are_kept(write):
    found = read_polyhedron(write(LP.replace("x + y", "1e-11 x + 1e18 y")))
    assert (found.numbers["A"][0].tolist(), found.notice) == ([1e-11, 1e18], "")


FAULTS = {
    "no variables": ("Minimize\nEnd", "a.lp"),
    "holds no model|cannot read": ("", "a.lp"),
    "line 1: .*hello": ("hello world", "a.lp"),
    'expected a line "ROWS"': ("<html>Not found</html>", "a.mps"),
    'expected a line "ENDATA"': (MPS.replace("ENDATA", ""), "a.mps"),
    "lp_solve": ("/* a model */\nmax: 3x + 2y;\nc1: x + y <= 4;", "a.lp"),
    "line 5: .*constant": (LP.replace("x + y", "x + y + 1"), "a.lp"),
    "brackets": (LP.replace("x + y", "2 (x + y)"), "a.lp"),
    "quadratic constraints": (LP.replace("x + y", "[ x^2 ] + y"), "a.lp"),
    "concave if it is maximised": (LP.replace("+ 7", "+ [ x^2 ]/2"), "a.lp"),
    "infeasible: no point": (LP.replace(">= -2", ">= 5"), "a.lp"),
    '"x" has the lower bound 0 and the upper bound -3': (LP.replace("<= 3", "<= -3"), "a.lp"),
    "1,001 variables": (LP.replace("+ 7", "".join(f"+ v{i}\n" for i in range(999))), "a.lp"),
    '"x max 1" names an unknown row': (MPS.replace("x         mix                  1", "x max 1"), "a.mps"),
    '"max" in RHS section is not defined': (
        MPS.replace("4   mix", "4   max").replace("rhs", "long_name"),
        "a.mps",
    ),
    "expected MAX or MIN": (MPS.replace("MAX", "UP"), "a.mps"),
    "duplicate": (MPS.replace("x         mix ", "x         wood"), "a.mps"),
    "same name": (MPS.replace("RHS", "    x         mix 1\nRHS"), "a.mps"),
    "Illegal coefficient .-1,5": (FIXED.replace("  -1", "-1,5"), "a.mps"),
}


@pytest.mark.parametrize("told", FAULTS)
def test_faults_are_named(write, told):
    with pytest.raises(SceneError, match=rf"a\.\w+: .*({told})"):
        drviz.load(write(*FAULTS[told]))


def test_a_damaged_archive_is_named(write):
    path = write(MPS, "a.mps.gz")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(SceneError, match="damaged or cut short"):
        drviz.load(path)


def test_without_highspy_the_remedy_is_named(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(SceneError, match="pip install highspy"):
        drviz.load(write(LP))


def test_as_one_term_a_program_gives_its_constraints(write):
    scene = {"start": [5, 5], "f": {"kind": "polyhedron", "file": write(MPS)}, "g": {"kind": "orthant"}}
    assert drviz.run(scene, 1).x[0] == pytest.approx([2, 2])


def test_a_save_never_overwrites_the_data_file(write, tmp_path):
    scene = drviz.load(path := write(MPS))
    with pytest.raises(SceneError, match="data file's name"):
        drviz.save(scene, path)
    assert scene.path is None and path.read_text() == MPS
    drviz.save(scene, tmp_path / "a.toml")
    path.unlink()
    again = drviz.load(tmp_path / "a.toml")
    assert lists(again.f.numbers) == ROWS and "7 minus the cost" in again.notes


def test_a_scene_that_was_saved_under_such_a_name_still_opens(write, tmp_path):
    drviz.save("two-lines", tmp_path / "a.toml")
    assert drviz.load((tmp_path / "a.toml").rename(tmp_path / "a.lp")).f.kind == "subspace"


def test_an_export_carries_the_program(qapp, write, tmp_path):
    path = write(LP.replace("End", " stop = 1\nEnd"))  # which is no lesson's stop
    assert main(["export", str(path), "-o", str(tmp_path / "a.svg")]) == 0
    assert drviz.run(tmp_path / "a.svg").x[-1] == pytest.approx([3, 1, 1])


def test_highs_is_loaded_late_and_prints_nothing(write):
    code = """if True:
        import sys, drviz.cli
        drviz.run("linear-program")
        assert "highspy" not in sys.modules
        sys.exit(drviz.cli.main())
    """
    command = [sys.executable, "-c", code, "run", write(FIXED), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["x"][-1] == pytest.approx([3, 1])
