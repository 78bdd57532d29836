"""Figures at a printed width, bare figures and single plots, read back."""

import re
import subprocess
import sys
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from export_samples import (
    CONE,
    LASSO,
    LINES,
    compiled,
    difference,
    frames_of,
    named,
    pdf_facts,
    picture,
    rasterised,
    same,
    tool,
)
from PIL import Image

import drviz
from drviz.charts.panels import PANELS
from drviz.cli import main
from drviz.exports import fonts
from drviz.exports.formats.latex_output import latex_of
from drviz.text import users_text

pytestmark = pytest.mark.usefixtures("qapp")

COLUMN = 8.5 / 2.54 * 72
FIGURES = {
    "flat": (LINES, {"step": 2}),
    "solid": (CONE, {"step": 2, "bare": True}),
    "projected": (LASSO, {"bare": True}),
    "plot": (LINES, {"panel": "distance", "bare": True}),
    "panels": (CONE, {"panels": True}),
    "storyboard": (LINES, {"storyboard": "1.1,1.3,2"}),
}
DISCS = {
    "start": [0, 0.5],
    "f": {"kind": "ball", "center": [-0.5, 0], "radius": 1},
    "g": {"kind": "ball", "center": [0.5, 0], "radius": 1},
    "view": {"center": [0, 0], "radius": 3, "layers": ["sets"]},
}


def page_size(path):
    return [float(side) for side in pdf_facts(path)["Page size"].split()[:3:2]]


@pytest.mark.sample(2)
@pytest.mark.parametrize("figure", FIGURES)
def test_every_format_has_the_printed_size(tmp_path, figure):
    scene, options = FIGURES[figure]
    for name in ("a.png", "a.svg", "a.pdf", "b.tex"):
        drviz.export(scene, tmp_path / name, width="8.5cm", **options)
    size = page_size(tmp_path / "a.pdf")
    assert size[0] == pytest.approx(COLUMN, abs=0.01)
    assert page_size(compiled(tmp_path / "b.tex")) == pytest.approx(size, abs=0.02)
    root = ET.parse(tmp_path / "a.svg").getroot()
    assert [float(root.get(side).removesuffix("pt")) for side in ("width", "height")] == pytest.approx(
        size, abs=0.01
    )
    with Image.open(tmp_path / "a.png") as image:
        assert 72 * np.array(image.size) / image.info["dpi"] == pytest.approx(size, abs=0.2)
        assert image.info["dpi"][0] == pytest.approx(600, abs=1)
    png = picture(tmp_path / "a.png")
    for name in ("a.svg", "a.pdf"):
        assert difference(png, rasterised(tmp_path / name, png.size), 16).mean() < 2


@pytest.mark.parametrize(
    ("width", "inches"), [("3in", 3), ("76,2 mm", 3), ("7.62CM", 3), ("216.81pt", 3), ("2cm", 2 / 2.54)]
)
def test_with_a_size_the_width_sets_the_resolution(tmp_path, width, inches):
    drviz.export(LINES, tmp_path / "a.png", width=width, size="900x600")
    with Image.open(tmp_path / "a.png") as image:
        assert image.size == (900, 600)
        assert image.info["dpi"][0] == pytest.approx(900 / inches, abs=0.05)


@pytest.mark.parametrize("width", ["8.5cm", "17cm"])
@pytest.mark.parametrize("figure", FIGURES)
def test_printed_type_is_of_8_to_10_points(tmp_path, figure, width):
    scene, options = FIGURES[figure]
    drviz.export(scene, tmp_path / "a.svg", width=width, **options)

    def sizes(element, scale):
        scale *= float((re.findall(r"scale\((.*)\)", element.get("transform", "")) or [1])[0])
        if element.tag.endswith("}text") and int(element.get("font-size")) == fonts.EM:  # not a script
            yield round(scale * fonts.EM, 1)
        for child in element:
            yield from sizes(child, scale)

    found = list(sizes(ET.parse(tmp_path / "a.svg").getroot(), 1.0))
    assert min(found) >= 8 and max(found) <= 10


def test_an_article_takes_both_kinds_of_figure_untouched(tmp_path):
    for name in ("a.pdf", "b.tex"):
        drviz.export(named("Alpha"), tmp_path / name, width="8.5cm", bare=True)
    assert re.findall(r"STIX|DejaVu", tool("pdffonts", tmp_path / "a.pdf")) == ["STIX"]
    (tmp_path / "article.tex").write_text(
        r"\documentclass{article}\usepackage{tikz,amsmath,amssymb}\begin{document}"
        r"\sbox2{\includegraphics{a.pdf}}\sbox4{\input{b.tex}\unskip}\typeout{WIDE \the\wd2 \the\wd4}"
        r"\usebox2\par\usebox4\par\input{b.tex}\par Omega\end{document}"
    )
    text = tool("pdftotext", compiled(tmp_path / "article.tex"), "-")
    assert (text.count("Alpha"), text.count("Omega")) == (3, 1)
    widths = re.search(r"WIDE (.*)pt(.*)pt", (tmp_path / "article.log").read_text(errors="replace")).groups()
    assert list(map(float, widths)) == pytest.approx([8.5 / 2.54 * 72.27] * 2, abs=0.02)


def test_bare_is_cropped_to_what_is_drawn(tmp_path):
    """The discs are 3 by 2, on a canvas that is 6 high."""
    drviz.export(DISCS, tmp_path / "a.png", bare=True, size="1200x1200")
    assert picture(tmp_path / "a.png").size == pytest.approx((600 + 12, 400 + 12), abs=3)


def test_bare_has_no_caption_and_an_animation_keeps_its_size(tmp_path):
    for bare in (False, True):
        drviz.export(LINES, tmp_path / "a.pdf", bare=bare, step=1)
        assert ("Step" in tool("pdftotext", tmp_path / "a.pdf", "-")) != bare
    drviz.export(DISCS, tmp_path / "a.mp4", bare=True, size="320x240", frames=2)
    assert [frame.size for frame in frames_of(tmp_path / "a.mp4")] == [(320, 240)] * 2


def test_each_plot_can_stand_alone(tmp_path):
    for name in PANELS:
        assert main(["export", "two-lines", "-o", str(tmp_path / f"{name}.pdf"), "--panel", name]) == 0
    texts = [tool("pdftotext", tmp_path / f"{name}.pdf", "-") for name in PANELS]
    assert len(set(texts)) == len(PANELS)
    assert not any("average" in text for text in texts)
    drviz.export("two-lines", tmp_path / "a.pdf", panel="subtransversality")
    assert "Subtransversality" in tool("pdftotext", tmp_path / "a.pdf", "-")


@pytest.mark.parametrize(
    ("name", "options", "told"),
    [
        ("a.pdf", {"width": "8.5"}, "cm, mm, in or pt"),
        ("a.pdf", {"width": 8.5}, "cm, mm, in or pt"),
        ("a.pdf", {"width": "0cm"}, "2 to 100 cm"),
        ("a.gif", {"width": "8cm"}, "does not apply"),
        ("a.csv", {"bare": True}, "does not apply"),
        ("a.pdf", {"panel": "distanse"}, "subtransversality"),
        ("a.pdf", {"panel": "distance", "panels": True}, "one plot alone"),
    ],
)
def test_bad_options_are_named(tmp_path, name, options, told):
    with pytest.raises(drviz.SceneError, match=told) as caught:
        drviz.export(LINES, tmp_path / name, **options)
    assert caught.value.key == next(iter(options))
    assert not list(tmp_path.iterdir())


def test_an_svg_looks_the_same_with_any_font_or_none(tmp_path):
    drviz.export(named("Alpha"), tmp_path / "a.svg", size="800x600")
    source = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert ">Alpha</text>" in source

    def without(tag):
        (tmp_path / "b.svg").write_text(re.sub(tag, "", source), encoding="utf-8")
        return rasterised(tmp_path / "b.svg", (800, 600))

    whole = rasterised(tmp_path / "a.svg", (800, 600))
    assert same(whole, without("<text.*?</text>"))
    assert not same(whole, without("<use .*?/>"))


@pytest.mark.parametrize("options", [{"width": "8.5cm"}, {}])
@pytest.mark.parametrize("ending", ["pdf", "svg"])
def test_copied_text_has_every_character(tmp_path, ending, options):
    scene = named(r"$\mathcal{A}\subset\mathbb{E}h\theta$", "final 𝔸\xa0𝒞 μ", typeset=True)
    drviz.export(scene, path := tmp_path / f"a.{ending}", step=1, **options)
    if ending == "pdf":
        text = tool("pdftotext", "-raw", path, "-")
        assert pdf_facts(path)["Pages"] == "1" and "\t" not in text
    else:
        text = "".join(each.text for each in ET.parse(path).iter("{http://www.w3.org/2000/svg}text"))
    for wanted in ("𝒜⊂𝔼hθ", "final𝔸𝒞μ", "average:w1=(w0+s)/2"):
        assert wanted in "".join(text.split())


def test_a_letter_that_first_appears_on_a_later_page_can_be_copied(tmp_path):
    drviz.export(LINES, tmp_path / "a.pdf", width="8.5cm", steps=1)
    assert pdf_facts(tmp_path / "a.pdf")["Pages"] == "6"
    assert "(w0+s)/2" in "".join(tool("pdftotext", "-raw", "-f", "6", tmp_path / "a.pdf", "-").split())


def test_simple_formulas_reach_tex_as_mathematics_that_drviz_wrote(tmp_path):
    signs = (
        "alpha varepsilon Omega le ne in subseteq perp to mapsto pm times cap setminus infty nabla ell langle"
    )
    formulas = [f"x\\{name} y" for name in signs.split()] + [r"\mathbb{R}\mathcal{H}\min_x\bar{x}\mathbf{v}"]
    name = " ".join(f"${formula}$" for formula in formulas)
    latex = latex_of(users_text(name, True), str, lambda span: pytest.fail(span.text))
    assert r"\leq" in latex and r"\mathbb{R}" in latex
    (tmp_path / "x.tex").write_text("INCLUDED")
    with pytest.warns(UserWarning, match="input is not a known command"):
        drviz.export(named(name, r"$\input{x}$", typeset=True), tmp_path / "a.tex", width="100cm", step=0)
    assert "INCLUDED" not in tool("pdftotext", compiled(tmp_path / "a.tex"), "-")
    assert "Missing character" not in (tmp_path / "a.log").read_text(errors="replace")


def test_a_formula_is_the_same_in_every_format_and_can_be_found(tmp_path):
    """The name is the only thing in its colour, but for its set, which is one point."""
    point = {"kind": "box", "lower": [0, 0], "upper": [0, 0], "color": "#ff0000"}
    name = r"$\begin{pmatrix}\frac{a+b}{2}&\text{\%\_}\\0&\sqrt x\end{pmatrix}$"
    scene = {**DISCS, "typeset": True, "f": {**point, "name": name}}
    scene["view"] = {**DISCS["view"], "layers": ["sets", "labels"]}

    def red(image):
        rows, columns = np.nonzero(np.subtract(*np.moveaxis(np.array(image, int)[..., :2], -1, 0)) > 90)
        return np.array([columns.min(), rows.min(), columns.max(), rows.max()]), len(rows)

    for file in ("a.png", "a.svg", "a.pdf", "b.tex"):
        drviz.export(scene, tmp_path / file, size=(1600, 1200), step=0)
    assert "pmatrix" not in re.sub("(?m)^%.*", "", (tmp_path / "b.tex").read_text())
    box, ink = red(picture(tmp_path / "a.png"))
    assert box[3] - box[1] > 70
    for path in (tmp_path / "a.svg", tmp_path / "a.pdf", compiled(tmp_path / "b.tex")):
        other_box, other_ink = red(rasterised(path, (1600, 1200)))
        assert other_box == pytest.approx(box, abs=6) and other_ink == pytest.approx(ink, rel=0.25)
        text = path.read_text() if path.suffix == ".svg" else tool("pdftotext", "-raw", path, "-")
        assert "(a+b)/2" in "".join(text.split())


def test_a_name_with_very_many_glyphs_still_compiles(tmp_path):
    drviz.export(named(r"$\frac12" + "x" * 900 + "$", typeset=True), tmp_path / "a.tex", storyboard="1.1")
    assert "(1/2)xxx" in tool("pdftotext", "-raw", compiled(tmp_path / "a.tex"), "-")


def test_the_font_costs_no_import(tmp_path):
    program = "import drviz, sys; drviz.export('two-lines', 'a.pdf', width='8cm')"
    program += "; sys.exit('ziamath' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


def test_in_print_a_number_on_an_axis_gives_way_to_the_run(tmp_path):
    """The first projection goes straight down through the 2 of the horizontal axis."""
    floor = {"kind": "subspace", "span": [[1, 0]], "point": [0, -3]}
    scene = {"start": [2, 3], "f": floor, "g": floor, "view": {"center": [0, 0], "radius": 5}}

    def twos(step):
        drviz.export(scene, tmp_path / "a.svg", width="8.5cm", bare=True, step=step)
        return (tmp_path / "a.svg").read_text(encoding="utf-8").count(">2</text>")

    assert twos(1) == 1
    scene["start"] = [3, 3]
    assert twos(1) == 2


def test_a_step_of_no_length_leaves_a_sound_pdf(tmp_path):
    drviz.export("dykstra", tmp_path / "a.pdf", width="8.5cm", bare=True)
    assert len(rasterised(tmp_path / "a.pdf", (200, 150)).getcolors(30_000)) > 10
