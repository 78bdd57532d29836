import pytest

from drviz.core.errors import SceneError
from drviz.scene.data_files.importing import read_polyhedron

TRIANGLE = [[0, 0], [1.5, 0], [-1, 2.25]]
CORNERS = "0 0 0\n4 0 0\n0 4 0\n0 0 4\n"
SIDES = "3 0 1 2\n3 0 1 3\n3 0 2 3\n"
TETRAHEDRON = CORNERS + SIDES + "3 1 2 3\n"


@pytest.fixture
def read(tmp_path):
    def read(suffix, text):
        path = tmp_path / f"shape.{suffix}"
        path.write_text(text, encoding="utf-8")
        return read_polyhedron(path)

    return read


def lists(imported):
    return {key: array.tolist() for key, array in imported.numbers.items()}


@pytest.mark.parametrize(
    "text",
    [
        "H-representation\nlinearity 1 2\nbegin\n2 3 rational\n1/2 -1 0\n3 1 -2\nend\n",
        "a ray\n* note\nbegin\n\n 2  3  real\n.5 -1. 0\n\n3 1 -2\nend\nlinearity 1 2\nmaximize\n0 1 1\n",
        "begin with this\nequality 1\n2\nBEGIN\n2 3\n* note\n1/2 -1 0 * one\nnote 2\n3 1\n-2 two\nEND",
        "*lrs\nH-representation\nlinearity 1 2\nbegin\n***** 3 rational\n1/2 -1 0\n3 1 -2\nend\n*Totals: 2",
    ],
)
def test_cdd_inequalities(read, text):
    assert lists(read("ine", text)) == {"A": [[1, 0]], "b": [0.5], "Aeq": [[-1, 2]], "beq": [3]}


def test_lrs_nonnegative(read):
    found = lists(read("INE", "nonnegative\nbegin\n1 3 integer\n1 -1 -1\nend"))
    assert (found["A"], found["b"]) == ([[1, 1], [-1, 0], [0, -1]], [1, 0, 0])


@pytest.mark.parametrize(
    ("suffix", "text", "vertices", "rays"),
    [
        ("ext", "begin\n2 3 integer\n2 1 4\n0 1 0\nend", [[0.5, 2]], [[1, 0]]),
        (
            "ine",
            "V-representation\nbegin\n1 3 integer\n0 1 2\nend\nlinearity 1 1",
            [[0, 0]],
            [[1, 2], [-1, -2]],
        ),
        ("ext.txt", "linearity 2 1 2\nbegin\n2 3 real\n1 0 1\n1 2 1\nend", [[0, 1]], [[2, 0], [-2, 0]]),
    ],
)
def test_cdd_generators(read, suffix, text, vertices, rays):
    assert lists(read(suffix, text)) == {"vertices": vertices, "rays": rays}


@pytest.mark.parametrize(
    ("text", "dimension", "hull"),
    [
        ("OFF\n4 4 6\n" + TETRAHEDRON, 3, False),
        ("# note\nOFF 4 4 6 # counts\n\n" + TETRAHEDRON, 3, False),
        ("OFF4 4 0\n" + TETRAHEDRON, 3, False),
        ("4 4 6\n" + TETRAHEDRON, 3, False),
        ("COFF\n4 4 6\n" + TETRAHEDRON.replace("\n", " 255 0 0 255\n"), 3, False),
        ("NOFF\n4 0 0\n" + CORNERS.replace("\n", " 0 0 1\n"), 3, False),
        ("OFF\n4 3 0\n" + CORNERS + SIDES, 3, True),
        ("OFF\n5 6 0\n" + CORNERS + "1 1 1\n" + SIDES + "3 4 1 2\n3 4 2 3\n3 4 3 1\n", 3, True),
        ("nOFF\n2\n4 1 0\n0 0\n4 0\n3 3\n0 4\n4 0 1 2 3\n", 2, False),
        ("nOFF 2 4 1 0\n0 0\n4 0\n1 1\n0 4\n4 0 1 2 3\n", 2, True),
        ("OFF\n3 3 0\n0 0\n4 0\n0 4\n2 0 1\n2 1 2\n2 2 0\n", 2, False),
    ],
)
def test_off(read, text, dimension, hull):
    found = read("off", text)
    assert (found.dimension, "hull" in found.notice) == (dimension, hull)
    assert found.numbers["vertices"][1].tolist() == [4, 0, 0][:dimension]
    assert found.numbers["rays"].shape == (0, dimension)


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n1.5,0\n-1,2.25",
        "0 0\n 1.5   0\n−1 9/4\n",
        "x;y\n0;0\n1,5;0\n;\n-1;2,25\n",
        "0,0 0,0\n1,5 0,0\n-1,0 2,25",
        "Table 1, a triangle\n\nx\ty\n0\t0\n1,5\t0\n-1\t2,25",
        "Table 1 of 2 here\n0 0\n1.5 0\n-1 2.25",
        'Triangle,,\n"x","y",\n"0","0",\n"1,5","0",\n,,\n"-1","2,25",',
        "Y,X\n0,0\n0,1.5\n2.25,-1",
        "sep=|\n0|0\n1.5|0\n-1|2.25",
        "(0, 0)\n# note\n(1.5, 0)\n(-1, 2.25)",
    ],
)
def test_points(read, text):
    found = read("csv", text)
    assert (lists(found)["vertices"], found.notice) == (TRIANGLE, "")


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\nD,0,0\nE,1.5,0\nF,-1,2.25",
        "A,0,0\nB,1.5,0\nC,-1,2.25",
        "x,y,colour\n0,0,red\n1.5,0,\n-1,2.25,blue",
        "ID;a;b\n7;0;0\n3;1,5;0\n9;-1;2,25",
        ",0,1\n0,0,0\n1,1.5,0\n2,-1,2.25",
        "k,x,y\n1,0,0\n2,1.5,0\n3,-1,2.25",
        '"x" "y"\n"1" 0 0\n"2" 1.5 0\n"3" -1 2.25',
        "# id x y\n1 0 0\n2 1.5 0\n3 -1 2.25",
    ],
)
def test_labels_are_left_out_with_a_notice(read, text):
    found = read("txt", text)
    assert lists(found)["vertices"] == TRIANGLE
    assert "left out" in found.notice


@pytest.mark.parametrize(
    ("suffix", "text", "cause"),
    [
        ("stl", "", "ending in .ine"),
        ("ine", "1 2 3", '"begin"'),
        ("ine", "begin\n1 3 real\n1 2 3", 'line 3: .*"end"'),
        ("ine", "begin\nend", "line 2: expected the size"),
        ("ine", "begin\n2 3 real\n1 2\n1 2 3\nend", "line 3: expected 3 numbers in each row, found 2"),
        ("ine", "begin\n2 3 real\n1 2 3\nend", "line 4: expected 2 rows"),
        ("ine", "begin\n1 3 real\n1 2 3/0\nend", 'line 3: cannot read "3/0"'),
        ("ine", "begin\n999999 3 real\nend", "line 2: .*limit"),
        ("ine", "linearity 1 2\nbegin\n1 3 real\n1 2 3\nend", "line 1: linearity names row 2"),
        ("ext", "begin\n1 3 real\n-1 2 3\nend", "line 3: expected 1"),
        ("ext", "begin\n0 3 real\nend", "empty"),
        ("off", "ply\n", 'line 1: expected the word "OFF"'),
        ("off", "OFF\n5 0 0\n" + CORNERS, "line 6: expected 5 vertices"),
        ("off", "OFF\n4 1 0\n" + CORNERS + "3 0 1 4", "line 7: expected a face"),
        ("csv", "", "no points"),
        ("csv", "x,y\n1,oops\n3,4\n5,6", 'line 2: cannot read "oops"'),
        ("csv", "oops,2\n3,4\n5,6", 'line 1: cannot read "oops"'),
        ("csv", "x,y\nn/a,n/a\n3,4\n5,6", 'line 2: cannot read "n/a"'),
        ("csv", "#DIV/0!,2\n3,4\n5,6", "line 1: cannot read"),
        ("csv", ",0\n3,4\n5,6", "line 1: expected 2 numbers"),
        ("csv", "x,y,z\n1,2,\n3,4,", "line 2: the header names 3 columns"),
        ("csv", "1,2\n(3),4", "line 2: .*minus sign"),
        ("csv", "1,2\n3\n5,6", "line 2: expected 2 numbers, found 1"),
        ("csv", "x,y\n1,5,2,5\n3,5,4,5", "line 2: .*decimal commas"),
        ("csv", "1;2\n1,234;5", "line 2: .*thousands"),
        ("csv", "1,5, 2,5", "line 1: .*decimal commas"),
        ("csv", "A,1,2\nB,3,4\nTotal,4,6", "line 3: .*summary"),
    ],
)
def test_refused(read, suffix, text, cause):
    with pytest.raises(SceneError, match=cause):
        read(suffix, text)
