"""Users' formulas: what lecturers write is set, and all else stays as typed."""

import random

import pytest

import drviz
from drviz.figure.stage import finished_stage
from drviz.markup import Span, to_html, users_text
from drviz.scene.generating import blank
from drviz.scene.reading.loading import from_text
from drviz.scene.writing.saving import to_text


def spelt(source):
    """Scripts in braces, and a bar as a macron."""
    forms = {0: "{}", -1: "_{{{}}}", 1: "^{{{}}}"}
    text = "".join(forms[s.level].format(s.text + "\u0304" * s.bar) for s in users_text(source, True))
    return text.replace("\u2009", " ").replace("}_{", "").replace("}^{", "")


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (r"$w_{k+1}=F(w_k)$", "w_{k+1} = F(w_{k})"),
        (r"$\|x-y\|^2\le\lambda$", "‖x − y‖^{2} ≤ λ"),
        (r"$\|-x\|-1$", "‖−x‖ − 1"),
        (r"$\bar W\ne\emptyset$", "W\u0304 ≠ ∅"),
        (r"$x\in A\cap B\subseteq\mathbb{R}^n$", "x ∈ A ∩ B ⊆ ℝ^{n}"),
        (r"$\operatorname{dist}(w,\overline{W})$", "dist(w, W\u0304)"),
        (r"$\min_x \frac12\|Ax-b\|^2$", "min_{x} ½‖Ax − b‖^{2}"),
        (r"$\frac{a+b}{2c}$", "(a + b)/(2c)"),
        (r"$\frac{a}{b}c$", "(a/b)c"),
        (r"$2\frac{1}{2}$", "2(1/2)"),
        (r"$x/\frac{a}{b}$", "x/(a/b)"),
        (r"$\frac{a}{b}^2$", "(a/b)^{2}"),
        (r"$\frac{1}{\frac{a}{b}}$", "1/(a/b)"),
        (r"$\sqrt{1-1/H^2}$", "√(1 − 1/H^{2})"),
        (r"$\frac{1}{\sqrt{k+1}}$", "1/√(k + 1)"),
        ("$5, and $x$", "$5, and x"),
        (r"$1/\sqrt2$", "1/√2"),
        (r"$\cos\theta=-1$", "cos θ = −1"),
        (r"$x_{k_j}$", "x_{kⱼ}"),
        (r"$2^{2^m}$", "2^{2^(m)}"),
        (r"$K^\circ, L^\perp, 30^\circ$", "K°, L^{⊥}, 30°"),
        (r"$\left\{x \mid x\not\in C\right\}$", "{x ∣ x ∉ C}"),
        (r"$x\text{ if } y$", "x if y"),
        (r"\(a\) and $$b$$ and $ c $ for \$3", "a and b and c for $3"),
        (r"$\oops$ but $\alpha$", r"$\oops$ but α"),
    ],
)
def test_formulas_are_set(source, shown):
    assert spelt(source) == shown


@pytest.mark.parametrize(
    "source",
    [
        "$5 or $6", "$x", "$x_$", "${x$", "$x}$", r"$\frac{1}$", "$x^2^3$", r"$\input{notes}$", "$ $", "x_k",
        r"$\begin{pmatrix}1&2\end{pmatrix}$", r"$\hat{xy}$", "$" + "{" * 2000 + "x" + "}" * 2000 + "$",
    ],
    ids=lambda source: source[:20],
)  # fmt: skip
def test_what_cannot_be_read_stays_as_typed(source):
    assert users_text(source, True) == (Span(source),)


def test_letters_are_italic_and_names_of_functions_are_not():
    assert users_text(r"$\max x_1$", True) == (Span("max\u2009"), Span("x", True), Span("1", level=-1))


def test_markup_stays_text():
    assert "<b>" not in to_html(users_text(r"<b>$\text{<b>}$", True))


def test_half_typed_formulas_always_show_something():
    parts = [
        *"{}[]_^ x1-|(,\\",
        r"\frac",
        r"\sqrt",
        r"\bar",
        r"\hat",
        r"\text",
        r"\left",
        r"\not",
        r"\mathbb",
    ]
    chance = random.Random(0)
    for _ in range(5000):
        assert users_text("$" + "".join(chance.choices(parts, k=chance.randint(1, 8))) + "$", True)


def test_a_scene_opts_in_and_keeps_its_choice():
    table = {"start": [1, 2], "f": {"kind": "orthant", "name": "$C_1$"}, "g": {"kind": "orthant"}}
    old, new = drviz.load(table), drviz.load(table | {"typeset": True})
    assert finished_stage(old, False).name(0) == (Span("$C_1$"),)
    assert finished_stage(new, False).name(0) == (Span("C", True), Span("1", level=-1))
    assert "typeset" not in to_text(old)
    assert from_text(to_text(new)).typeset
    assert blank(2).typeset
