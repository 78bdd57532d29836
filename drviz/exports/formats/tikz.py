"""TikZ: a file that compiles on its own, and is just a picture when another document reads it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtGui import QPainterPath

from drviz.core.arrays import Array
from drviz.exports.fonts import EM
from drviz.exports.formats.latex_output import latex_of
from drviz.exports.painting import HALO_ALPHA, advance_of, is_rounded, layout_of, outline_of
from drviz.exports.vector_shapes import digits, strokes, tiles_of, trimmed
from drviz.figure.drawing.shapes import (
    BASELINE,
    DASH,
    Cells,
    Curve,
    Dots,
    Fill,
    Group,
    Label,
    Lines,
    Picture,
    Shape,
)
from drviz.text import Span

POINTS_PER_PIXEL = 0.25  # 1600 pixels are 14 cm, the width of a page's text
_TYPE = 10  # points: labels are set at this size and scaled, since TeX's fonts come in few sizes
_ENLARGED = 1.08  # Computer Modern is small for its size
_MOST_GLYPHS = 200  # drawn in one label: many more exhaust TeX's memory, so its formulas are then spelt out
_PER_LINE = 6  # TeX limits the length of a line
_PER_PATH = 200  # TikZ takes quadratic time over a path
_MOST_TILES = 50_000  # TeX's memory holds about twice as many
_ANCHORS = {"left": "base west", "center": "base", "right": "base east"}

# The standalone class would be shorter, but small installations of TeX do not have it.
# LaTeX makes \@nodocument mean \relax once a document has begun.
_DOCUMENT = r"""%% Written by drviz. Compile with pdflatex, or \input this file in a document
%% that loads tikz, amsmath and amssymb.
\expandafter\ifx\csname @nodocument\endcsname\relax\let\drvizend\relax\else
\documentclass{article}
\usepackage[papersize={%(width)sbp,%(height)sbp},margin=0pt]{geometry}
\usepackage{tikz,amsmath,amssymb}
\pagestyle{empty}
\begin{document}
\def\drvizend{\hss\egroup\vss\egroup\end{document}}
\noindent\vbox to 0pt\bgroup\kern-\topskip\hbox to 0pt\bgroup
\fi
\begin{tikzpicture}[x=%(unit)sbp, y=-%(unit)sbp, line join=round, font=\fontsize{%(type)s}{12}\selectfont,
  every node/.style={inner sep=0pt, outer sep=0pt},
  halo/.style={fill=#1, fill opacity=%(halo)s, text opacity=1, inner sep=1.5pt, rounded corners=1.5pt}]
\def\fitted#1#2{\sbox0{#2}\ifdim\wd0>#1\resizebox{#1}{!}{\usebox0}\else\usebox0\fi}
\def\tile#1,#2,#3,#4;{\csname pgfsys@rect\endcsname{#1bp}{#2bp}{#3bp}{#4bp}\ignorespaces}
\def\filltiles{\csname pgfsys@fill\endcsname}
%(body)s
\end{tikzpicture}%%
\drvizend
"""


def tikz_of(picture: Picture, size: tuple[float, float], paper: str) -> str:
    """The TikZ document of a picture. Its size is in points."""
    tiles = sum(_tile_count(cells) for cells in _all_cells(picture.shapes))
    writer = _Writer(size[0] / picture.width, paper, min(_MOST_TILES / max(tiles, 1), 1.0))
    box = f"(0,0) rectangle {_at(picture.width, picture.height)}"
    body = [f"\\clip {box};"]
    if picture.background:
        body.append(f"\\fill[{writer.color(picture.background)}] {box};")
    body += writer.commands(trimmed(picture.shapes, picture.width, picture.height))
    colors = [
        f"\\definecolor{{{name}}}{{HTML}}{{{code[1:].upper()}}}" for code, name in writer.colors.items()
    ]
    return _DOCUMENT % {
        "width": digits(size[0]),
        "height": digits(size[1]),
        "unit": digits(writer.unit, 6),
        "type": _TYPE,
        "halo": HALO_ALPHA,
        "body": "\n".join(colors + body),
    }


@dataclass
class _Writer:
    """Turns shapes into TikZ commands, and collects the colours that they use."""

    unit: float  # points in a logical unit
    paper: str
    detail: float  # the share of a map's tiles for which TeX has room
    colors: dict[str, str] = field(default_factory=dict)

    def color(self, code: str, alpha: float = 1.0) -> str:
        """The TikZ options for a colour and its opacity. A new colour is given a name."""
        name = self.colors.setdefault(code, f"drviz{len(self.colors) + 1}")
        return name + (f", opacity={digits(alpha, 3)}" if alpha < 1 else "")

    def length(self, units: float) -> str:
        """A length in logical units as a TeX length."""
        return f"{digits(units * self.unit, 3)}bp"

    def commands(self, shapes: Iterable[Shape]) -> Iterator[str]:
        """The TikZ commands that draw these shapes."""
        for shape in shapes:
            match shape:
                case Fill():
                    outlines = [f"{_path(polygon)} -- cycle" for polygon in shape.polygons]
                    yield from _paths(f"\\fill[{self.color(shape.color, shape.alpha)}]", outlines)
                case Lines() | Curve():
                    yield from _paths(f"\\draw[{self._stroke(shape)}]", list(map(_path, strokes(shape))))
                case Dots():
                    command = (
                        f"\\fill[{self.color(shape.color, shape.alpha)}, radius={self.length(shape.radius)}]"
                    )
                    dots = [f"{_at(x, y)} circle[]" for x, y in shape.points.tolist()]
                    yield from _paths(command, list(dict.fromkeys(dots)))
                case Label():
                    yield self._label(shape)
                case Cells():
                    yield from self._cells(_coarsened(shape, self.detail))
                case Group():
                    yield f"\\begin{{scope}}[shift={{{_at(shape.x, shape.y)}}}]"
                    yield f"\\clip (0,0) rectangle {_at(shape.width, shape.height)};"
                    yield from self.commands(shape.shapes)
                    yield r"\end{scope}"

    def _stroke(self, shape: Lines | Curve) -> str:
        """The TikZ options for a line's colour, width, dashes and caps."""
        style = f"{self.color(shape.color, shape.alpha)}, line width={self.length(shape.width)}"
        if shape.dashed:
            on, off = (self.length(part * shape.width**0.5) for part in DASH)
            style += f", dash pattern=on {on} off {off}"
        return style + ", line cap=round" * is_rounded(shape)

    def _label(self, shape: Label) -> str:
        """The TikZ node of a label."""
        scale, font = _ENLARGED * shape.size * self.unit / _TYPE, ""
        points = _TYPE / _ENLARGED
        if shape.text[0].serif:  # for print, in a size that TeX's fonts have
            scale, points = 1.0, round(shape.size * self.unit)
            font = f", font=\\fontsize{{{points}}}{{12}}\\selectfont"
        spans = shape.text
        if sum(len(span.formula.outlines) for span in spans if span.formula) > _MOST_GLYPHS:
            spans = tuple(replace(span, formula=None) for span in spans)
        text = latex_of(spans, self.color, partial(_outlined, points))
        if shape.room > 0 and layout_of(shape).backing.width() * shape.size / EM > 0.7 * shape.room:
            text = f"\\fitted{{{self.length(shape.room / scale)}}}{{{text}}}"
        style = f"anchor={_ANCHORS[shape.align]}, scale={digits(scale, 4)}, text={self.color(shape.color)}"
        style += font + (f", halo={self.color(shape.halo)}" if shape.halo else "")
        return f"\\node[{style}] at {_at(shape.x, shape.y + BASELINE * shape.size)} {{{text}}};"

    def _cells(self, shape: Cells) -> Iterator[str]:
        """A grid of cells in PGF's lowest-level commands, since TikZ would take minutes over a map."""
        sides = (shape.across[0], -shape.across[1], shape.down[0], -shape.down[1])
        matrix = "".join(f"{{{digits(entry * self.unit, 5)}}}" for entry in sides)
        yield f"\\begin{{scope}}[shift={{{_at(*shape.corner)}}}]"
        yield f"\\pgftransformcm{matrix}{{\\pgfpointorigin}}\\pgflowlevelsynccm"
        for tiles in tiles_of(shape, self.paper):
            yield f"\\pgfsetfillcolor{{{self.color(tiles.color)}}}"
            boxes = [f"\\tile{x},{y},{width},{height};" for x, y, width, height in tiles.boxes.tolist()]
            yield _wrapped(boxes, "") + r"\filltiles"
        yield r"\end{scope}"


def _all_cells(shapes: Iterable[Shape]) -> Iterator[Cells]:
    """Every grid of coloured cells among the shapes, including those inside groups."""
    for shape in shapes:
        if isinstance(shape, Group):
            yield from _all_cells(shape.shapes)
        elif isinstance(shape, Cells):
            yield shape


def _tile_count(cells: Cells) -> int:
    """The number of rectangles that drawing a grid of cells takes."""
    return sum(len(tiles.boxes) for tiles in tiles_of(cells, "#ffffff"))


def _coarsened(cells: Cells, detail: float) -> Cells:
    """The grid of cells thinned to about the share `detail` of its rectangles."""
    if detail == 1:
        return cells
    room, coarse, stride = max(detail * _tile_count(cells), 500), cells, 1
    while _tile_count(coarse) > room:
        stride += 1
        indices = cells.indices[::stride, ::stride]
        down, across = (old / new for old, new in zip(cells.indices.shape, indices.shape, strict=True))
        coarse = replace(cells, indices=indices, across=across * cells.across, down=down * cells.down)
    return coarse


def _at(x: float, y: float) -> str:
    return f"({digits(x)},{digits(y)})"


def _path(points: Array) -> str:
    return _wrapped([_at(x, y) for x, y in points.tolist()], " -- ")


def _wrapped(parts: list[str], link: str, line_end: str = "") -> str:
    """The parts joined by `link`, a few to a line. `line_end` comes before each line break."""
    lines = (link.join(parts[at : at + _PER_LINE]) for at in range(0, len(parts), _PER_LINE))
    return f"{link.rstrip()}{line_end}\n  ".join(lines)


def _paths(command: str, parts: list[str]) -> Iterator[str]:
    """The command applied to the parts, repeated as often as it takes to keep each path short."""
    for at in range(0, len(parts), _PER_PATH):
        yield f"{command} " + "\n  ".join(parts[at : at + _PER_PATH]) + ";"


def _outlined(points: float, span: Span) -> str:
    """A formula, or characters that pdflatex has no font for, as the outlines of those on the screen."""
    path, unit = outline_of(span), digits(points / EM, 4)
    parts = [f"\\path (0,0) -- {_at(advance_of(span), 0)};"]
    if not path.isEmpty():
        # One path, since a letter's hole must be filled together with it. PGF's own commands are quick.
        steps = _wrapped(list(_path_steps(path)), "", "%")
        parts.append(
            f"\\pgfsetfillopacity{{1}}\\pgfsetcornersarced{{\\pgfpointorigin}}{steps}\\pgfusepath{{fill}}"
        )
    return f"\\tikz[baseline=0pt, x={unit}pt, y=-{unit}pt]{{{' '.join(parts)}}}"


def _path_steps(path: QPainterPath) -> Iterator[str]:
    """The PGF commands for a path. Qt lists a curve as three elements, of which the first names it."""
    kinds = QPainterPath.ElementType
    commands = {kinds.MoveToElement: "moveto", kinds.LineToElement: "lineto", kinds.CurveToElement: "curveto"}
    for each in map(path.elementAt, range(path.elementCount())):
        command = f"\\pgfpath{commands[each.type]}" if each.type in commands else ""
        yield f"{command}{{\\pgfpointxy{{{digits(each.x, 1)}}}{{{digits(each.y, 1)}}}}}"
