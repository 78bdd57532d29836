import gzip

import pytest

import drviz
from drviz.cli import main
from drviz.core.errors import SceneError
from drviz.scene.data_files.importing import read_polyhedron

ROWS = {"A": [[-1, 0, 0], [0, -4 / 15, 1], [-2, -1, 0]], "b": [0, 1.5, 7], "Aeq": [[1, 1, -12]], "beq": [1]}
AS_PRINTED = """DIM = 3

VALID
1 0 0

INEQUALITIES_SECTION
(  1) +x1+    x2-12x3 == 1

(  1) - x1            <=   0
(  2)    -4/15x2+  x3 <= 3/ 2
(  3) -2x1-   x2      <=   7

END

strong validity table :
\\ P      |       |
 \\ O     | 1     | #
  1      | *.*   :  2
"""
AS_TYPED = """my wedge
dim=3
COMMENT
made for the second lecture
ELIMINATION_ORDER
2 0 1
INEQUALITIES_SECTION
x1 => 0   # the floor
COMMENT the slope
x3 - 4/15 x2 =< 1.5
x1 + x2 = 12*x3 + 1
INEQUALITIES_SECTION
x1 + x2 + x1 ≥ −7
end"""


@pytest.fixture
def read(tmp_path):
    def read(text, name="shape.ieq"):
        (tmp_path / name).write_bytes(gzip.compress(text.encode()) if name.endswith("gz") else text.encode())
        found = read_polyhedron(tmp_path / name)
        return {key: array.tolist() for key, array in found.numbers.items()}, found.notice

    return read


@pytest.mark.parametrize("text", [AS_PRINTED, AS_TYPED], ids=["printed", "typed"])
@pytest.mark.parametrize("name", ["a.ieq", "a.poi.ieq", "A.IEQ.txt", "a.ieq.gz", "misnamed.poi"])
def test_inequalities(read, text, name):
    assert read(text, name) == (ROWS, "")


def test_points_and_rays(read):
    text = "DIM = 2\nCONE_SECTION\n(  1)  0 1\n\nCONV_SECTION\n(  1) 5/ 2 -1/ 4\n( 12)    1    -1\nEND\n"
    assert read(text, "a.ieq.poi") == ({"vertices": [[2.5, -0.25], [1, -1]], "rays": [[0, 1]]}, "")


def test_rays_alone_start_at_the_origin(read):
    assert read("DIM = 2\nCONE_SECTION\n1 2\nEND", "a.poi") == ({"vertices": [[0, 0]], "rays": [[1, 2]]}, "")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (AS_PRINTED.replace("VALID", "LOWER_BOUNDS\n5 5 5\nUPPER_BOUNDS\n6 6 6\nVALID"), "were left out"),
        (AS_PRINTED.partition("END")[0], "no END"),
        (AS_PRINTED + AS_PRINTED, "after the END on line 13"),
    ],
    ids=["bounds", "cut short", "joined"],
)
def test_what_is_not_read_is_told(read, text, told):
    rows, notice = read(text)
    assert rows == ROWS and told in notice


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("DIM = 3", "", 'line 6: expected a line such as "DIM = 3"'),
        ("DIM = 3", "DIM = 2", "line 7: expected the variables x1 to x2"),
        ("DIM = 3", "DIM = 5000", "line 1: dimension 5000"),
        ("- x1 ", "- x0 ", "line 9: .*found x0"),
        ("- x1 ", "- y ", "line 9: expected a sum"),
        ("- x1 ", "x1 x2", "line 9: expected a sum"),
        ("<=   0", "<=", "line 9: expected a sum"),
        ("<=   0", "< 0", "line 9: expected one of <="),
        ("3/ 2", "3/0", "line 10: .*zero"),
        ("INEQUALITIES_SECTION", "INEQUALITY_SECTION", "line 7: expected INEQUALITIES_SECTION"),
        ("END", "CONV_SECTION\n1 1 1\nEND", "both"),
        ("INEQUALITIES_SECTION", "CONV_SECTION\n1 1", "line 7: expected 3 numbers"),
    ],
)
def test_faults_are_named(read, old, new, told):
    with pytest.raises(SceneError, match=told):
        read(AS_PRINTED.replace(old, new))


def test_both_forms_of_a_triangle_project_alike(tmp_path):
    (tmp_path / "a.poi").write_text("DIM = 2\nCONV_SECTION\n0 0\n1/2 0\n0 1/2\nEND\n")
    (tmp_path / "a.poi.ieq").write_text("DIM = 2\nINEQUALITIES_SECTION\n-x1<=0\n-x2<=0\n+2x1+2x2<=1\nEND\n")
    for name in ("a.poi", "a.poi.ieq"):
        scene = {
            "start": [3, 3],
            "f": {"kind": "polyhedron", "file": tmp_path / name},
            "g": {"kind": "orthant"},
        }
        assert drviz.run(scene, 1).x[0] == pytest.approx([0.25, 0.25])
        with pytest.raises(SceneError, match="this is not a scene; to use it in one"):
            drviz.load(tmp_path / name)


def test_the_window_starts_from_a_data_file(tmp_path, monkeypatch, capsys):
    shown = []
    monkeypatch.setattr("drviz.api.open_window", shown.append)
    (path := tmp_path / "a.ieq").write_text(AS_PRINTED)
    assert main([str(path)]) == 0
    assert {key: value.tolist() for key, value in shown[0].g.numbers.items()} == ROWS
    assert shown[0].path is None  # so that a save asks for a name
    path.write_text(AS_PRINTED.replace("12x3", "12x4"))
    assert main([str(path)]) == 2 and "a.ieq: line 7: expected the variables" in capsys.readouterr().err
