"""Users' formulas: what lecturers write is set, and all else stays as typed, with a warning."""

import json
import random
import re
import subprocess
import sys

import numpy as np
import pytest

import drviz
from drviz.cli import main
from drviz.figure.drawing.label_layout import extra_height, fitted, wrapped
from drviz.figure.scene_results import finished_results
from drviz.scene.generating import blank
from drviz.scene.lesson import lesson_from_text
from drviz.scene.reading.loading import from_text
from drviz.scene.writing.saving import to_text
from drviz.text import Span, formula_warnings, to_html, to_unicode, users_text

SETS = 'start = [1, 2]\n[f]\nkind = "orthant"\n[g]\nkind = "orthant"\n'


def spelt(source):
    """Scripts in braces, and a bar as a macron."""
    forms = {0: "{}", -1: "_{{{}}}", 1: "^{{{}}}"}
    text = "".join(forms[s.level].format(s.text + "\u0304" * s.bar) for s in users_text(source, True))
    return text.replace("\u2009", " ").replace("}_{", "").replace("}^{", "")


def warnings_of(text, typeset=True):
    return formula_warnings({"notes": text}, typeset)


def boxes(source):
    """Left, top, right and bottom of each glyph and rule, in ems, with y downwards."""
    (span,) = users_text(source, True)
    outlines = [np.reshape(re.findall(r"-?\d+", path), (-1, 2)).astype(int) for path in span.formula.outlines]
    return np.array([[*points.min(axis=0), *points.max(axis=0)] for points in outlines]) / 1000


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (r"$w_{k+1}=F(w_k)$", "w_{k+1} = F(w_{k})"),
        (r"$\|x-y\|^2\le\lambda$", "‖x − y‖^{2} ≤ λ"),
        (r"$\|-x\|-1$", "‖−x‖ − 1"),
        (r"$\bar W\ne\emptyset$", "W\u0304 ≠ ∅"),
        (r"$x\in A\cap B\subseteq\mathbb{R}^n$", "x ∈ A ∩ B ⊆ ℝ^{n}"),
        (r"$\operatorname{dist}(w,\overline{W})$", "dist(w, W\u0304)"),
        ("$5, and $x$", "$5, and x"),
        (r"$\cos\theta=-1$", "cos θ = −1"),
        (r"$K^\circ, L^\perp, 30^\circ$", "K°, L^{⊥}, 30°"),
        (r"$\left\{x \mid x\not\in C\right\}$", "{x ∣ x ∉ C}"),
        (r"$x\text{ if } y$", "x if y"),
        (r"$x\rightharpoonup y$", "x ⇀ y"),
        (r"\(a\) and $ c $ for \$3", "a and c for $3"),
        (r"$\oops$ but $\alpha$", r"$\oops$ but α"),
    ],
)
def test_simple_formulas_stay_text(source, shown):
    assert spelt(source) == shown
    assert not any(span.formula for span in users_text(source, True))


@pytest.mark.parametrize(
    ("source", "copied"),
    [
        (r"$\min_x \frac12\|Ax-b\|^2$", "min_x (1/2)‖Ax − b‖²"),
        (r"$\frac{a+b}{2c}$", "(a + b)/(2c)"),
        (r"$\frac{a}{b}c$", "(a/b)c"),
        (r"$2\frac{1}{2}$", "2(1/2)"),
        (r"$x/\frac{a}{b}$", "x/(a/b)"),
        (r"$\frac{a}{b}^2$", "(a/b)²"),
        (r"$\frac{1}{\frac{a}{b}}$", "1/(a/b)"),
        (r"$\sqrt{1-1/H^2}$", "√(1 − 1/H²)"),
        (r"$\frac{1}{\sqrt{k+1}}$", "1/√(k + 1)"),
        (r"$x_{k_j}$", "x_(kⱼ)"),
        (r"$2^{2^m}$", "2^(2^m)"),
        (r"$\Big\{x\Big\}$", "{x}"),
        (r"$\begin{pmatrix}1&2\\3&4\end{pmatrix}$", "(1 2; 3 4)"),
        (r"\begin{equation}x=1\label{a}\end{equation}", "x = 1"),
    ],
)
def test_other_formulas_are_outlines_with_a_text_to_copy(source, copied):
    (span,) = users_text(source, True)
    assert span.formula and span.text.replace("\u2009", " ") == copied


def test_a_fraction_has_a_bar_between_its_parts():
    above, bar, below = sorted(boxes(r"$\frac{a}{b}$"), key=lambda box: box[1])
    assert above[3] < bar[1] < bar[3] < below[1]
    assert bar[0] <= min(above[0], below[0]) + 0.02 and bar[3] - bar[1] < 0.1


@pytest.mark.parametrize(
    ("source", "rows", "brackets"),
    [
        (r"$\begin{pmatrix}0&0\\0&0\\0&0\end{pmatrix}$", 3, 2),
        (r"$\begin{Vmatrix}0\\0\end{Vmatrix}$", 2, 2),
        (r"$\begin{cases}0&0\\0&0\end{cases}$", 2, 1),
        (r"$\binom{0}{0}$", 2, 2),
    ],
)
def test_rows_are_stacked_within_brackets_that_span_them(source, rows, brackets):
    found = boxes(source)
    sizes = np.round(found[:, 2:] - found[:, :2], 2)
    is_digit = np.isclose(sizes[:, 1] / sizes[:, 0], 1.5, atol=0.15)
    digits, rest = found[is_digit], found[~is_digit]
    assert len(set(digits[:, 1].round(2))) == rows
    sides = [rest[rest[:, 2] <= digits[:, 0].min()], rest[rest[:, 0] >= digits[:, 2].max()]]
    assert sum(bool(len(side)) for side in sides) == brackets
    for side in sides[:brackets]:
        assert np.ptp(side[:, 1::2]) > 0.85 * np.ptp(digits[:, 1::2])


def test_an_underbrace_spans_its_terms_and_has_its_note_below():
    found = boxes(r"$\underbrace{xxxx}_{n}$")
    terms, brace, note = found[:4], found[4:-1], found[-1]
    assert terms[:, 3].max() < brace[:, 1].min() and brace[:, 3].max() < note[1]
    assert np.ptp(brace[:, ::2]) > 0.9 * np.ptp(terms[:, ::2])


@pytest.mark.parametrize("sign", ["sum", "prod", "bigcap", "bigoplus"])
def test_a_displayed_operator_is_centred_between_its_limits(sign):
    *parts, minus = boxes(f"$$\\{sign}_i^n -$$")
    upper, operator, lower = sorted(parts, key=lambda box: box[1])
    assert upper[3] < operator[1] and operator[3] < lower[1]
    assert operator[1::2].mean() == pytest.approx(minus[1::2].mean(), abs=0.03)


@pytest.mark.parametrize("source", ["$5 or $6", "$x", "x_k", "a\tword\nunder it"])
def test_what_is_no_formula_stays_as_typed_in_silence(source):
    assert users_text(source, True) == (Span(source),) and not warnings_of(source)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("$x_$", "missing"), ("${x$", "braces"), ("$x}$", "braces"), (r"$\frac{1}$", "missing"),
        ("$x^2^3$", "double"), (r"$\input{notes}$", r"\input is not a known"), ("$ $", "empty"),
        (r"$\begin{tabular}1\end{tabular}$", "not supported"), ("$x%$", "per cent"),
        ("$a&b$", "out of place"),
        (r"$\frac{中}{2}$", "no “中”"), (r"$\def\a{\a\a}\a$", r"\def"), ("$x\0$", "control character"),
        (r"$x\hspace{999999em}y$", "too wide"), ("$" + "x" * 2000 + "$", "longer than"),
        ("$" + "{" * 400 + "x" + "}" * 400 + "$", "nested"), ("$" + "x\\\\" * 300 + "x$", "too tall"),
        ("$" + r"\sqrt{1+" * 11 + "x" + "}" * 11 + "$", "too long"),
    ],
    ids=lambda text: ascii(text[:20]),
)  # fmt: skip
def test_what_cannot_be_set_stays_as_typed_and_is_named(source, cause):
    assert users_text(source, True) == (Span(source),)
    (warning,) = warnings_of(source)
    assert warning.startswith(f"notes: {source[:50]}") and cause in warning
    assert not warnings_of(source, typeset=False)


@pytest.mark.parametrize(
    "part", ["$", r"\(", "$1 ", r"\text{", r"\begin{align}", "$$x$$" + " " * 9000 + "a"], ids=len
)
def test_only_the_start_of_a_huge_text_is_searched(part):
    text = part * (10**6 // len(part)) + "$y$"
    assert to_unicode(users_text(text, True)).endswith("$y$")
    assert "first 20,000 characters" in warnings_of(text)[-1]


@pytest.mark.parametrize(
    "command", ["frac", "beta", "theta", "times", "text", "to", "nabla", "ne", "nu", "nleq", "rho", "right"]
)
@pytest.mark.parametrize("typeset", ["true", "false"])
def test_a_command_in_double_quotes_is_named(command, typeset):
    scene = from_text(f'typeset = {typeset}\nnotes = "So $x\\{command} y$."\n{SETS}')
    (warning,) = scene.notices
    assert warning.startswith(f"notes: \\{command} lost its backslash") and "single quotes" in warning


def test_a_formula_may_have_several_lines():
    assert not warnings_of("$$x =\nu +\ne\n$$")


def test_warnings_reach_the_report_and_every_picture(tmp_path, capsys):
    (path := tmp_path / "a.toml").write_text(f"typeset = true\ntitle = \"\\beta\"\n{SETS}name = '$\\oops$'")
    for words in (
        ["run"],
        ["run", "--json"],
        *(["export", "-o", tmp_path / name] for name in ("a.svg", "a.html")),
    ):
        assert main([*map(str, words), str(path)]) == 0
        out, err = capsys.readouterr()
        said = " ".join(json.loads(out)["warnings"]) if "--json" in words else out + err
        assert r"title: \beta lost" in said and r"g.name: $\oops$ is shown as typed" in said


def test_a_lesson_names_the_stop_of_a_faulty_formula(tmp_path):
    stops = "[[stop]]\nscene = 'two-lines'\n" * 2
    lesson = lesson_from_text(f"typeset = true\n{stops}caption = '$\\oops$'", tmp_path)
    assert [text[:24] for text in lesson.notices] == [r"stop.2.caption: $\oops$ "]
    with pytest.warns(UserWarning, match="stop.2.caption"):
        drviz.export(lesson, tmp_path / "a.html")


def test_the_libraries_are_loaded_only_for_formulas_that_need_them():
    program = r"""
import sys, drviz
from drviz.text import users_text
for work in (
    lambda: drviz.load("two-lines").notices,
    lambda: users_text(r"$w_k\to\bar W$", True),
    lambda: users_text(r"$\frac12$", True),
):
    work()
    print(len({"latex2mathml", "ziamath"} & set(sys.modules)), end="")
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "012"


def test_in_lines_of_even_height_a_tall_formula_is_smaller_or_spelt_out():
    text = users_text(r"$\dfrac12$ and $\begin{pmatrix}1\\2\\3\end{pmatrix}$", True)
    half, _, matrix = fitted(text, height=2)
    assert extra_height((half,), 1) == pytest.approx(2 - 1.24)
    assert half.formula.width < text[0].formula.width and matrix == Span("(1;\xa02;\xa03)")
    assert extra_height(sum(wrapped(text, 1, 100), ()), 1) < 0.1


def test_letters_are_italic_and_names_of_functions_are_not():
    assert users_text(r"$\max x_1$", True) == (Span("max "), Span("x", True), Span("1", level=-1))


def test_markup_stays_text():
    assert "<b>" not in to_html(users_text(r"<b>$\text{<b>}$", True))
    assert spelt(r"$\text{&#xD800;}$") == "&#xD800;"


def test_a_half_typed_formula_is_set_or_named():
    parts = [*"{}[]_^ x1-|(,&", *re.findall(r"\\.\w*", r"\frac\sqrt\bar\hat\text\left\not\mathbb\big\\")]
    chance = random.Random(0)
    for _ in range(2000):
        text = "$" + "".join(chance.choices(parts, k=chance.randint(1, 8))) + "x$"
        assert (users_text(text, True) == (Span(text),)) == bool(warnings_of(text)), text


def test_a_scene_opts_in_and_keeps_its_choice():
    table = {"start": [1, 2], "f": {"kind": "orthant", "name": "$C_1$"}, "g": {"kind": "orthant"}}
    old, new = drviz.load(table), drviz.load(table | {"typeset": True})
    assert finished_results(old, False).name(0) == (Span("$C_1$"),)
    assert finished_results(new, False).name(0) == (Span("C", True), Span("1", level=-1))
    assert "typeset" not in to_text(old)
    assert from_text(to_text(new)).typeset
    assert blank(2).typeset


def test_an_unclosed_formula_gets_a_warning_and_a_price_does_not():
    for text in (r"an open $\frac{1}{2} here", r"$x$ and $2\pi", "so $w_{k} goes"):
        (warning,) = formula_warnings({"notes": text}, True)
        assert warning.endswith("it has no closing $.")
    for text in ("$5", r"$5 or $6 in C:\Users", r"$\alpha$ costs $5", r"\$\alpha", "in US$, or $HOME_DIR"):
        assert not formula_warnings({"notes": text}, True)


def test_a_binomial_is_not_spelt_like_a_column():
    assert to_unicode(users_text(r"$\binom{n}{k}$", True)) == "(n choose k)"
    assert to_unicode(users_text(r"$\begin{pmatrix}n\\k\end{pmatrix}$", True)) == "(n; k)"
