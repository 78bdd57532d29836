"""A formula's MathML laid out by ziamath, as outlines that every kind of output can fill."""

import re
import threading
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from drviz.text.mathml import SCRIPTED, WITH_LIMITS, FormulaError
from drviz.text.spans import UNITS_PER_EM, Formula

_TALLEST = 40  # ems
_SIZE = 24  # the type size for which ziamath's fixed lengths are meant
_BETTER_GLYPHS = {"∖": "⧵", "*": "∗"}
# Each accent over one letter, and over several.
_MARKS = {"^": ("\u0302", "\u0302"), "~": ("\u0303", "\u0303"), "¯": ("\u0304", "―")}
_font_in_use = threading.Lock()  # ziamath reads all glyphs through one open file
_Shape = list[tuple[Any, ...]]  # SVG's path commands, each followed by its points


def layout_cost(element: Element) -> int:
    """How many elements and letters ziamath will lay out. It lays out the members of every row twice."""
    is_row = element.tag not in (*SCRIPTED, "mfrac", "mtable", "mtr")
    return 1 + len(element.text or "") + sum(map(layout_cost, element)) * (2 if is_row else 1)


def to_outlines(tree: Element) -> Formula:
    """Lay out a tree from `to_mathml`. The first call imports ziamath, which takes a fifth of a second."""
    display = tree.get("display") == "block"
    tree.attrib.pop("xmlns")
    for element in tree.iter():
        _adapt(element, display)
    with _font_in_use:
        from ziamath.zmath import Math

        try:
            laid_out = Math(tree, size=_SIZE).node
        except Exception:  # it asserts and indexes, where a formula is not as it expects
            raise FormulaError("its parts cannot be laid out") from None
    if not (shapes := list(filter(None, _shapes(laid_out, 0.0, 0.0)))):
        raise FormulaError("it is empty")
    xs, ys = zip(*(point for shape in shapes for _, *points in shape for point in points), strict=True)
    left, right = min(0, *xs), max(laid_out.bbox.xmax, *xs)
    width, ascent, descent = (round(max(each, 0) / _SIZE, 3) for each in (right - left, -min(ys), max(ys)))
    if ascent + descent > _TALLEST:
        raise FormulaError("it is too tall")
    return Formula(tuple(_path(shape, left) for shape in shapes), width, ascent, descent, display)


def _adapt(element: Element, display: bool) -> None:
    """Make up for the places in which ziamath departs from TeX."""
    text = element.text or ""
    if element.tag == "mtable":
        element.attrib.setdefault("columnspacing", "0.9em")
        element.set("columnspacing", element.attrib["columnspacing"].replace("2em", "1em"))
        if element.get("rowspacing", "3pt") == "3pt":  # the rows of a matrix, and those of align
            element.set("rowspacing", "0.55em" if element.get("displaystyle") == "true" else "0.45em")
    elif element.get("displaystyle") == "true" and [child.tag for child in element] == ["mfrac"]:
        element[0].set("displaystyle", "true")  # or \dfrac is small within another fraction
    elif len(text) == 1 and text in WITH_LIMITS:
        element.tag = "mo"
        element.attrib = {"largeop": "true", "movablelimits": "true", "stretchy": "false"} | element.attrib
    elif element.tag == "mtext":
        element.text = text.replace("-", "‐")  # or it is drawn as a dash
    elif element.tag == "mover" and element[1].text in _MARKS:
        on_letter, stretched = _MARKS[element[1].text or ""]
        element[1].tag, element[1].text = (
            ("mtext", on_letter) if element[0].tag == "mi" else ("mo", stretched)
        )
        element.set("accent", "true")
    elif text in _BETTER_GLYPHS:
        element.text = _BETTER_GLYPHS[text]
    elif element.tag == "mo" and text in ("sup", "inf"):
        element.set("movablelimits", "true")
    elif element.tag == "mi" and text and text in "ϵϑϕϱϖ":
        element.attrib.setdefault("mathvariant", "italic")
    if element.get("mathvariant") == "bold":
        element.set("mathvariant", "bold normal")
    if element.tag in ("mi", "mo") and "fence" not in element.attrib and text in "⟨⟩⌊⌋⌈⌉↑↓‖":
        element.attrib.setdefault("stretchy", "false")
    for key, value in element.items():
        value = "1.2em" if value == "2.047em" and not display else value  # the brackets of a binomial
        value = "-0.167em" if value == "negativethinmathspace" else value
        # ziamath's em is a third too long.
        element.set(key, re.sub(r"\d*\.?\d+(?=em)", lambda ems: f"{0.75 * float(ems[0]):.3f}", value))


def _path(shape: _Shape, left: float) -> str:
    """A shape as SVG path data, in UNITS_PER_EM, with x measured from `left`."""
    scale = UNITS_PER_EM / _SIZE
    return "".join(
        command + " ".join(f"{round((x - left) * scale)} {round(y * scale)}" for x, y in points)
        for command, *points in shape
    )


def _shapes(node: Any, x: float, y: float) -> Iterator[_Shape]:
    """The glyphs and rules of one of ziamath's nodes, whose origin is at (x, y), with y downwards."""
    from ziamath import drawable

    if getattr(node, "phantom", False):
        return
    match node:
        case drawable.Glyph():
            glyph: Any = node.glyph
            scale = node.funit_to_points(1)
            if glyph.index == 0:
                raise FormulaError(f"the font for formulas has no “{node.char}”")
            # A tall bracket or a wide brace is assembled from several glyphs.
            parts = zip(glyph.glyphs, glyph.offsets, strict=True) if glyph.index < 0 else [(glyph, 0)]
            for part, offset in parts:
                across, up = (0, offset) if offset and glyph.vert else (offset, 0)
                yield _glyph(part, x + scale * across, y - scale * up, scale)
        case drawable.HLine():
            yield _rule(x, y, node.length, node.lw)
        case drawable.Box():
            for top in (y - node.height, y - node.lw):
                yield _rule(x, top, node.width, node.lw)
            for left in (x, x + node.width - node.lw):
                yield _rule(left, y - node.height, node.lw, node.height)
        case _:
            for (across, down), child in zip(node.nodexy, node.nodes, strict=True):
                down += _above_axis(child) if node.mtag == "mrow" else 0.0
                yield from _shapes(child, x + across, y + down)


def _above_axis(node: Any) -> float:
    """How far a large operator, with its scripts, must be lowered to be centred on a fraction's bar."""
    sign = getattr(node, "base", node)
    if sign.mtag != "mo" or sign.string not in set(WITH_LIMITS):
        return 0.0
    axis = sign.units_to_points(sign.font.math.consts.axisHeight)
    return float((sign.bbox.ymax + sign.bbox.ymin) / 2 - axis)


def _glyph(glyph: Any, x: float, y: float, scale: float) -> _Shape:
    """The outline of a glyph at (x, y). Its TrueType operators Moveto, Lineto and Quad become M, L and Q."""
    return [
        (type(step).__name__[0], *((x + scale * each.x, y - scale * each.y) for each in step.points()[0]))
        for step in glyph.operators
    ]


def _rule(x: float, y: float, width: float, height: float) -> _Shape:
    """A rectangle, clockwise like a glyph's outer contour, so that where the two overlap there is no hole."""
    return [("M", (x, y)), ("L", (x + width, y)), ("L", (x + width, y + height)), ("L", (x, y + height))]
