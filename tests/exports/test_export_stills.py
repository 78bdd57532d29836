"""Still pictures, read back."""

import os
import re
import xml.etree.ElementTree as ET
from dataclasses import replace

import numpy as np
import pytest
from export_samples import (
    CONE,
    LASSO,
    LINES,
    WEDGES,
    compiled,
    difference,
    from_qt,
    named,
    pdf_facts,
    picture,
    rasterised,
    same,
    tool,
)

import drviz
from drviz.exports.exporting import preview, still_image
from drviz.exports.formats.latex_output import latex_of
from drviz.exports.formats.tikz import tikz_of
from drviz.exports.options import ExportOptions
from drviz.exports.sheets.page import Page
from drviz.exports.sheets.storyboard import fitted_grid, moments, storyboard
from drviz.exports.vector_shapes import tiles_of, trimmed
from drviz.figure.drawing.shapes import Cells, Curve, Dots, Fill, Group, Lines, Picture
from drviz.figure.drawing.theme import LIGHT
from drviz.figure.scene_results import finished_results
from drviz.text import maths, plain

pytestmark = pytest.mark.usefixtures("qapp")

AWKWARD = ["<b>", "&", "%", r"\input{x}", "=1+1", "$#_^~", "a--b", "]]>", "^^5c"]


def png(scene, folder, **options):
    drviz.export(scene, folder / "picture.png", **options)
    return picture(folder / "picture.png")


@pytest.mark.parametrize(
    ("options", "size"),
    [
        ({}, (1600, 1200)),
        ({"panels": True}, (1920, 1080)),
        ({"size": "333×777"}, (333, 777)),
        ({"size": "16x16", "panels": True}, (16, 16)),
        ({"size": (3000, 150), "panels": True}, (3000, 150)),
        ({"size": (40, 800), "storyboard": "0,1,2"}, (40, 800)),
    ],
)
def test_sizes(tmp_path, options, size):
    image = png(CONE, tmp_path, **options)
    assert image.size == size
    assert len(image.getcolors(2**24)) > 10


def test_strokes_and_type_scale_with_the_size(tmp_path):
    small, large = png(CONE, tmp_path, size="800x600"), png(CONE, tmp_path, size="2400x1800")
    assert difference(small, large.reduce(3), 4).mean() < 1


@pytest.mark.sample(4)
@pytest.mark.parametrize("suffix", [".svg", ".pdf", ".tex"])
@pytest.mark.parametrize(
    ("scene", "options"),
    [
        (CONE, {"step": 2, "panels": True}),
        (WEDGES, {"theme": "dark"}),
        (LINES, {"storyboard": "0,1.2,3", "theme": "print"}),
        (LASSO, {"panels": True}),
    ],
    ids=["solid", "map", "storyboard", "projected"],
)
def test_vectors_look_like_the_png_and_hold_no_bitmap(tmp_path, suffix, scene, options):
    size, path = (1200, 680), tmp_path / f"figure{suffix}"
    drviz.export(scene, path, size=size, **options)
    if suffix == ".svg":
        assert not re.search("<image|data:", path.read_text(encoding="utf-8"))
    else:
        path = compiled(path) if suffix == ".tex" else path
        assert tool("pdfimages", "-list", path).splitlines()[2:] == []
        assert "Type 3" not in tool("pdffonts", path)
        assert pdf_facts(path)["Pages"] == "1"
    apart = difference(png(scene, tmp_path, size=size, **options), rasterised(path, size), 8)
    mean, share = (4, 0.05) if suffix == ".tex" else (2, 0.005)  # TeX has its own fonts
    assert apart.mean() < mean
    assert (apart > 32).mean() < share


@pytest.mark.parametrize("suffix", [".png", ".svg"])
def test_a_picture_brings_back_its_scene_and_camera(tmp_path, suffix):
    scene = {**CONE, "title": "<b> & 日本", "notes": "]]> %\n\\input{x}"}
    drviz.export(scene, tmp_path / f"a{suffix}", size="400x300", camera="follow")
    back = drviz.load(tmp_path / f"a{suffix}")
    assert (back.title, back.notes, back.view.follow) == (scene["title"], scene["notes"], True)
    assert back.view.radius
    assert np.array_equal(drviz.run(back).w, drviz.run(scene).w)
    assert same(png(back, tmp_path, size="400x300"), png(scene, tmp_path, size="400x300", camera="follow"))


def test_a_step_past_the_scene_lengthens_the_run(tmp_path):
    late = png(LINES, tmp_path, step=30, size="400x300")
    assert same(late, png({**LINES, "steps": 30}, tmp_path, step=30, size="400x300"))
    assert not same(late, png(LINES, tmp_path, step=12, size="400x300"))


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf", ".tex"])
def test_a_run_of_no_steps(tmp_path, suffix):
    drviz.export(LINES, path := tmp_path / f"a{suffix}", steps=0, size="500x300", panels=True)
    if suffix in (".png", ".svg"):
        assert len(drviz.run(path).w) == 1
    else:  # these carry no scene, so their caption is read
        assert "Start" in (tool("pdftotext", path, "-") if suffix == ".pdf" else path.read_text("utf-8"))


def test_transparent(tmp_path):
    drviz.export(CONE, tmp_path / "a.png", transparent=True, size="400x300")
    alpha = np.asarray(picture(tmp_path / "a.png", "RGBA"))[..., 3]
    assert (alpha[0, 0], alpha.max()) == (0, 255)
    for suffix in (".svg", ".pdf"):
        drviz.export(CONE, tmp_path / f"a{suffix}", transparent=True, theme="dark", size="400x300")
        assert rasterised(tmp_path / f"a{suffix}", (400, 300)).getpixel((1, 1)) == (255, 255, 255)


def test_storyboard_lists_and_grids():
    assert moments("0,1, 5", 5) == [0, 5, 25]
    assert moments("2.1,2.2,2.5", 5) == [6, 7, 10]
    assert [fitted_grid(4, *size) for size in ((2000, 500), (900, 900), (500, 2000))] == [
        (4, 1),
        (2, 2),
        (1, 4),
    ]


def test_storyboard_cells_share_a_camera_unless_it_follows():
    page = Page(finished_results(drviz.load(LINES), False), 900, 420, LIGHT)

    def backdrops(follow):
        cells = storyboard(replace(page, follow=follow), [0, 15]).shapes
        return {id(cell.shapes[0]) for cell in cells if isinstance(cell, Group)}

    assert (len(backdrops(False)), len(backdrops(True))) == (1, 2)


def test_the_clipboard_and_the_preview_show_the_file(tmp_path):
    scene, options = drviz.load(CONE), ExportOptions(size=(1200, 900), time=10.0, step=7)
    file = png(scene, tmp_path, size="1200x900", step=2)
    assert same(from_qt(still_image(scene, options)), file)
    assert difference(from_qt(preview(scene, ".svg", options, 0.5, 400)), file.reduce(3), 4).mean() < 1.5


def test_zoom_sets_the_size_of_type():
    scene = drviz.load(LINES)
    single = from_qt(still_image(scene, ExportOptions(size=(900, 800), zoom=1.0)))
    double = from_qt(still_image(scene, ExportOptions(size=(1800, 1600), zoom=2.0)))
    assert difference(single, double.reduce(2), 4).mean() < 1
    assert not same(single, from_qt(still_image(scene, ExportOptions(size=(900, 800)))))


def test_text_stays_text_in_svg(tmp_path):
    name = " ".join(AWKWARD)
    drviz.export(named(name, "a\x01\nb", title=f"</title>{name}\0", notes=name), tmp_path / "a.svg")
    root = ET.parse(tmp_path / "a.svg").getroot()
    assert {name, "a  b"} <= {text.text for text in root.iterfind(".//{*}text")}
    assert root.findtext("{*}title") == f"</title>{name} "
    assert root.findtext("{*}desc") == name


@pytest.mark.parametrize("suffix", [".pdf", ".tex"])
def test_text_stays_text_in_pdf_and_tikz(tmp_path, suffix):
    (tmp_path / "x.tex").write_text("INCLUDED")
    path, title = tmp_path / f"a{suffix}", r"<b> & ) \input{x} 日本"
    scene = named(" ".join(AWKWARD[:4]), " ".join(AWKWARD[4:]), title=title, notes="\n\\input{x}")
    drviz.export(scene, path, size="2400x1200")
    text = tool("pdftotext", "-raw", compiled(path) if suffix == ".tex" else path, "-").replace(" ", "")
    assert [name for name in AWKWARD if name not in text] == []
    assert "INCLUDED" not in text
    if suffix == ".pdf":
        assert pdf_facts(path)["Title"] == title
        ET.fromstring(tool("pdfinfo", "-meta", path).strip())


def test_any_character_compiles_with_a_small_tex(tmp_path):
    latin = "".join(map(chr, [*range(1, 0x180), *range(0x391, 0x3A2), *range(0x3B1, 0x3CA)]))
    drviz.export(
        named(latin, "Жук 日本 😀 ‖ℝ⁴₂‖ ≤ ½ e\u0301 \u0301 \u202e"), tmp_path / "a.tex", step=1, panels=True
    )
    compiled(tmp_path / "a.tex")
    assert "Missing character" not in (tmp_path / "a.log").read_text(errors="replace")
    if os.path.exists("/var/lib/dpkg/info/texlive-latex-base.list"):
        used = set(re.findall(r"^INPUT (/usr/share/\S+)", (tmp_path / "a.fls").read_text(), re.MULTILINE))
        for package in ("base", "latex-base", "latex-recommended", "pictures"):
            with open(f"/var/lib/dpkg/info/texlive-{package}.list") as listed:
                used -= set(listed.read().split("\n"))
        assert {name for name in used if not name.endswith((".cnf", ".map"))} == set()


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (maths("$w_{k+1} = (w_k + s)/2$"), "$w_{k+1}=(w_{k}+s)/2$"),
        (maths("in $W̄$"), r"in\ $\overline{W}$"),
        (maths("$H_{tight} ≤ 2×10^{−3}$"), r"$H_{\mathrm{tight}}\leq 2\times 10^{-3}$"),
        (maths("$x_1_2^3_4$"), "$x_{12}^{3}{}_{4}$"),
        (plain("10⁻¹⁶"), "10${}^{-16}$"),
        (plain("50% é"), r"50\%\ \'{e}"),
    ],
)
def test_mathematics_is_set_as_mathematics(text, latex):
    assert latex_of(text, str, lambda characters, bold: "?") == latex


def test_tiles_leave_each_cell_its_own_colour():
    indices = np.random.default_rng(0).integers(-1, 4, (9, 7)).repeat(2, axis=0)
    palette = ["#000000", "#110000", "#220000", "#330000"]
    painted = np.full(indices.shape, -1)
    for tiles in tiles_of(Cells(indices, palette, np.zeros(2), *np.eye(2)), "#ffffff"):
        for x, y, width, height in tiles.boxes:
            painted[y : y + height, x : x + width] = palette.index(tiles.color)
    assert np.array_equal(painted, indices)


def test_a_speckled_map_is_coarsened_to_fit_in_the_memory_of_tex():
    indices = np.random.default_rng(0).integers(0, 12, (300, 420))
    cells = Cells(indices, LIGHT.ramp(12), np.zeros(2), *np.eye(2))
    assert 10_000 < tikz_of(Picture(420, 300, [cells], ""), (420, 300), "#ffffff").count(r"\tile") <= 50_000


def test_a_grid_shows_through_a_translucent_map():
    grid = Lines(np.array([[[0.0, 0], [9, 9]]]), "#000000")
    cells = Cells(np.zeros((2, 2), int), ["#ff0000"], np.zeros(2), *np.eye(2), alpha=0.75)
    assert [shape.alpha for shape in trimmed([grid, cells], 10, 10)] == [0.75, 0.75, 0.25]


def test_far_shapes_are_cut_to_their_box():
    far = np.array([[50, 50], [1e7, 50], [50, 1e7]])
    shapes = [Fill([far], ""), Curve(far, ""), Lines(far[None, 1:], ""), Dots(far, ""), Curve(far[:1], "")]
    fill, out, dots = trimmed(shapes, 100, 100)
    assert np.allclose(np.ptp(fill.polygons[0], axis=0), 50)
    assert np.allclose(out.points, [[50, 50], [100, 50]], atol=2)
    assert dots.points.tolist() == [[50, 50]]
