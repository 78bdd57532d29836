import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from drviz.core import resources
from drviz.core.errors import SceneError
from drviz.scene.model import Scene, TermSpec, View
from drviz.scene.reading import loading
from drviz.scene.writing import saving

TOP = '# My scene\nStart = "(−2, 1/3)"   # w0\nsteps = 40\n'
F = """# the triangle
[F]
Kind = "Polyhedron"
vertices = [
  [0.50, "1/3"],  # left
  ["sqrt(2)", 3],   # top
  [4, 0],  # right
]
"""
G = '# the line\n[G]\nkind = "subspace"\nspan = "cos(pi/6) 1/2"  # at 30°\n'
TEXT = f"{TOP}\n{F}\n{G}"
LEFT, PEAK, RIGHT = [0.5, 1 / 3], [2**0.5, 3], [4, 0]


def changed(scene: Scene, side: int, **values: object) -> Scene:
    return scene.with_spec(
        side, scene.specs[side].changed(**{k: np.array(v, float) for k, v in values.items()})
    )


@pytest.mark.parametrize(
    ("vertices", "before", "after"),
    [
        ([LEFT, PEAK, RIGHT], "", ""),
        ([LEFT, [2**0.5, 2.5], RIGHT], '"sqrt(2)", 3]', '"sqrt(2)", 2.5]'),
        ([LEFT, RIGHT], '  ["sqrt(2)", 3],   # top\n', ""),
        ([PEAK, RIGHT], '  [0.50, "1/3"],  # left\n', ""),
        ([LEFT, PEAK], "  [4, 0],  # right\n", ""),
        ([LEFT, PEAK, RIGHT, [1, -1]], "# right\n", "# right\n  [1, -1],\n"),
        ([LEFT, [0, 1], PEAK, RIGHT], "# left\n", "# left\n  [0, 1],\n"),
    ],
)
def test_an_edited_matrix_keeps_the_rest(vertices: list[list[float]], before: str, after: str) -> None:
    scene = changed(loading.from_text(TEXT), 0, vertices=vertices)
    assert saving.to_text(scene) == TEXT.replace(before, after)


@pytest.mark.parametrize(
    ("key", "before", "value", "after"),
    [
        ("span", '[\n  [1, "1/3"]  # a\n]', [[1, 1 / 3], [0, 2]], '[\n  [1, "1/3"],  # a\n  [0, 2]\n]'),
        ("span", '[1, "1/3"]', [[2, 1 / 3]], '[[2, "1/3"]]'),
        ("span", '"(1, 1/3), (0, sqrt(4))"', [[5, 1 / 3], [0, 2]], '"(5, 1/3), (0, sqrt(4))"'),
        ("point", "[[1],  # x\n  [2]]", [1, 3], "[\n    # x\n    1, 3]"),
    ],
)
def test_unusual_layouts_survive_an_edit(key: str, before: str, value: object, after: str) -> None:
    text = f'{TOP}{F}[g]\nkind = "subspace"\n' + (
        "span = {}\n" if key == "span" else "span = []\npoint = {}\n"
    )
    scene = changed(loading.from_text(text.format(before)), 1, **{key: value})
    assert saving.to_text(scene) == text.format(after)


def test_numbers_in_one_string_keep_their_expressions() -> None:
    scene = loading.from_text(TEXT)
    assert saving.to_text(replace(scene, start=np.array([7, 1 / 3]))) == TEXT.replace("−2", "7")
    grown = changed(scene, 1, span=[*scene.g.values["span"], [0, 1]])
    assert saving.to_text(grown) == TEXT.replace('"cos(pi/6) 1/2"', '[["cos(pi/6)", "1/2"], [0, 1]]')


def test_new_keys_and_tables_go_where_they_belong() -> None:
    scene = replace(loading.from_text(TEXT), title="T", relaxation=1.5).with_look(0, name="P")
    assert saving.to_text(scene) == f'{TOP}title = "T"\n\n{F}name = "P"\n\n{G}\n[method]\nrelaxation = 1.5\n'


def test_text_follows_a_swap() -> None:
    scene = loading.from_text(TEXT)
    swapped = changed(replace(scene, specs=scene.specs[::-1]), 1, vertices=[LEFT, PEAK, [5, 0]])
    f, g = G.replace("[G]", "[F]"), F.replace("[F]", "[G]").replace("[4,", "[5,")
    assert saving.to_text(swapped) == f"{TOP}\n{f}\n{g}"


def test_another_kind_keeps_the_comments() -> None:
    scene = loading.from_text(TEXT).with_spec(1, TermSpec("orthant", {}))
    assert saving.to_text(scene) == f'{TOP}\n{F}\n# the line\n[G]\nkind = "orthant"\n# at 30°\n'


def test_dotted_keys_and_tables_in_braces() -> None:
    text = 'start = [1]\nf.kind = "l1"\ng = { Kind = "huber", delta = "1/3" }  # smooth\n'
    scene = changed(changed(loading.from_text(text), 0, weight=2), 1, weight=3)
    assert saving.to_text(scene) == text.replace('"l1"', '"l1"\nf.weight = 2').replace(" }", ", weight = 3 }")


def test_typed_lines_and_layers_keep_their_order() -> None:
    g = '[g]\nkind = "polyhedron"\ninequalities = """\n  x <= 1\n\n  y <= 2\n"""\n'
    text = f'{TOP}{F}{g}[view]\nlayers = ["Trail", "sets", "grid"]\n'
    spec = loading.read_spec({"kind": "polyhedron", "inequalities": ["x <= 1", "y <= 3"]}, 2)
    scene = loading.from_text(text).with_spec(1, spec).with_view(layers=frozenset({"trail", "grid", "mesh"}))
    assert saving.to_text(scene) == text.replace("<= 2", "<= 3").replace('"sets", "grid"', '"grid", "mesh"')


def test_a_new_file_states_its_format_and_no_defaults() -> None:
    scene = Scene((TermSpec("orthant", {}), TermSpec("l1", {"weight": 0.1})), np.array([1.0, -0.0]))
    expected = 'format = 1\nstart = [1, -0.0]\n\n[f]\nkind = "orthant"\n\n[g]\nkind = "l1"\nweight = 0.1\n'
    assert saving.to_text(scene) == expected
    assert saving.view_table(View()) == {}
    assert saving.view_table(View(radius=2, layers=frozenset())) == {"radius": 2, "layers": []}


@pytest.mark.parametrize("source", ["", TEXT], ids=["new", "hand-written"])
def test_any_number_and_any_text_come_back(source: str, tmp_path: Path) -> None:
    rng = np.random.default_rng(1)
    pieces = [
        '"',
        '"""',
        "'",
        "'''",
        "\\",
        "\n",
        "\r",
        "\t",
        "\0",
        "\x7f",
        "\u2028",
        "\xa0",
        "[g]",
        "#",
        "é",
        "😀",
        " ",
    ]
    for _ in range(40):
        title, notes = ("".join(pieces[i] for i in rng.integers(len(pieces), size=size)) for size in (2, 8))
        start = rng.normal(size=2) * 10.0 ** rng.integers(-320, 90, 2)
        scene = replace(loading.from_text(TEXT), title=title, notes=notes, start=start, source=source)
        saving.save(scene, tmp_path / "a.toml")
        again = loading.load(tmp_path / "a.toml")
        assert (again.title, again.notes, again.start.tobytes()) == (title, notes, start.tobytes())
        assert ("# top" in again.source) == bool(source)


def test_a_file_is_named_only_while_it_holds_the_same_numbers(tmp_path: Path) -> None:
    points = tmp_path / "points.csv"
    points.write_text("0,0\n1,0\n0,1\n")
    scene = loading.from_text(f'{TOP}{F}[g]\nkind = "polyhedron"\nfile = "points.csv"\n', tmp_path / "a.toml")
    assert "points.csv" in saving.to_text(scene, tmp_path)
    points.write_text("0,0\n2,0\n0,1\n")
    for folder in (tmp_path, tmp_path / "elsewhere", None):
        text = saving.to_text(scene, folder)
        assert "points.csv" not in text and text.startswith(TOP + F)
        assert sorted(loading.from_text(text).g.values["vertices"].tolist()) == [[0, 0], [0, 1], [1, 0]]


def test_windows_line_ends_stay(tmp_path: Path) -> None:
    path = tmp_path / "a.toml"
    path.write_text(TEXT, encoding="utf-8", newline="\r\n")
    saving.save(replace(loading.load(path), steps=5), path)
    assert path.read_bytes() == TEXT.replace("40", "5").replace("\n", "\r\n").encode()


def test_refusals_write_nothing(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    scene = loading.from_text(TEXT)
    with pytest.raises(SceneError, match="picture"):
        saving.save(scene, tmp_path / "a.png")
    with pytest.raises(SceneError, match="could not be opened again"):
        saving.save(replace(scene, start=np.array([np.nan, 0])), tmp_path / "a.toml")
    monkeypatch.setattr(resources, "SCENES", tmp_path.resolve())
    with pytest.raises(SceneError, match="bundled"):
        saving.save(scene, tmp_path / "a.toml")
    assert not list(tmp_path.iterdir())


def test_a_large_scene_is_written_quickly() -> None:
    rows = np.random.default_rng(2).normal(size=(200, 200))
    began = time.process_time()
    saving.to_text(Scene((TermSpec("subspace", {"span": rows}), TermSpec("orthant", {})), rows[0]))
    assert time.process_time() - began < 1
