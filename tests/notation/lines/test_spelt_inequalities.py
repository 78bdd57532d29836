"""A meaning is drawn first and then spelt as people spell it. It is read rightly, or with a warning."""

import itertools
import os
import random
from fractions import Fraction

import numpy as np
import pytest

from drviz.core.errors import SceneError
from drviz.notation.lines.inequalities import parse
from drviz.notation.notices import collected

TRIALS = int(os.environ.get("DRVIZ_TRIALS", 150))
SIZES = [1, 1, 2, 3, 10, Fraction(1, 2), Fraction(3, 4), Fraction(5, 2)]
RELATIONS = {
    "latex": [(r" \le ", r" \ge "), (r" \leq ", r" \geq "), (r" &\leqslant ", r" &\geqslant ")],
    "plain": [(" <= ", " >= "), ("<=", ">="), (" ≤ ", " ≥ "), (" < ", " > ")],
}
ABSOLUTE = {
    "latex": ["|{}|", r"\left| {} \right|", r"\lvert {} \rvert", r"\bigl|{}\bigr|"],
    "plain": ["|{}|", "abs({})"],
    "matlab": ["abs({})"],
    "mathematica": ["Abs[{}]"],
    "numpy": ["np.abs({})", "abs({})"],
}
LARGEST = {"latex": r"\max\{{{}\}}", "mathematica": "Max[{}]"}
JOINERS = {
    "latex": [r" \\ ", r", \quad ", r" \quad ", r" \land ", r" \wedge ", r" \text{ and } ", " & ", r",\; "],
    "plain": [", ", "; ", " and ", " & ", " ∧ "],
    "matlab": [" & ", " && ", "; ", ", "],
    "mathematica": [" && ", ", "],
    "numpy": [" and ", ", "],
}
MARKS = ["{}) ", "({}) ", "{}. ", "[{}] ", "{}: ", "c{}: ", "• ", "* ", "- ", "{}\t"]
LABELS = ["   ({})", " ({})", " (1.{})", " [{}]", " ({}a)", " % row {}", " # {}"]
LATEX_LABELS = [r" \tag{{{}}}", r" \label{{eq:{}}}", r" \qquad ({})", r" \nonumber"]


class Speller:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.style, self.n = rng.choice(list(JOINERS)), rng.choice([2, 3, 3, 5])
        pattern = {"latex": ["x_{}", "x_{{{}}}"], "matlab": ["x({})"], "mathematica": ["x[[{}]]", "x{}"]}
        indexed = rng.choice(pattern.get(self.style, ["x{}"]))
        self.indexed = self.n > 3 or rng.random() < 0.5
        self.names = [indexed.format(i + 1) if self.indexed else "xyz"[i] for i in range(self.n)]
        self.times = {"matlab": "*", "numpy": " * ", "mathematica": " "}.get(
            self.style, rng.choice(["", " "])
        )
        self.less, self.more = rng.choice(RELATIONS.get(self.style, RELATIONS["plain"][:2]))

    def number(self, x):
        if self.style == "latex" and x != int(x):
            return "-" * (x < 0) + rf"\frac{{{abs(x.numerator)}}}{{{x.denominator}}}"
        return str(x) if self.rng.random() < 0.5 else f"{float(x):g}"

    def slopes(self):
        return [self.rng.choice(SIZES) * self.rng.choice([1, 1, -1]) for _ in range(self.n)]

    def linear(self, slopes):
        text = ""
        for slope, name in zip(slopes, self.names, strict=True):
            sign = (" - " if text else "-") if slope < 0 else " + " * bool(text)
            text += sign + (self.number(abs(slope)) + self.times) * (abs(slope) != 1) + name
        return text

    def at_most(self, text, bound):
        bound = self.number(bound)
        return text + self.less + bound if self.rng.random() < 0.8 else bound + self.more + text

    def statement(self):
        """Its text, and its rows as slopes and then the bound."""
        rng, a, bound, n = self.rng, self.slopes(), self.rng.choice(SIZES), self.n
        kind = rng.choice(["less", "less", "more", "chain", "sum", "max", "dot"])
        if kind == "more":
            return self.linear(a) + self.more + self.number(-bound), [[-x for x in a] + [bound]]
        if kind == "chain":
            text = self.number(-bound) + self.less + self.linear(a) + self.less + self.number(bound)
            return text, [[-x for x in a] + [bound], [*a, bound]]
        if kind == "sum":
            bars = rng.choice(ABSOLUTE[self.style])
            terms = [
                self.number(abs(x)) + self.times + bars.format(v) for x, v in zip(a, self.names, strict=True)
            ]
            signs = itertools.product([1, -1], repeat=n)
            return self.at_most(" + ".join(terms), bound), [[*np.multiply(a, s), bound] for s in signs]
        if kind == "max":
            b = self.slopes()
            text = LARGEST.get(self.style, "max({})").format(f"{self.linear(a)}, {self.linear(b)}")
            return self.at_most(text, bound), [[*a, bound], [*b, bound]]
        if kind == "dot":
            entries, x = [self.number(x) for x in a], "x" if self.indexed else None
            text = {
                "latex": rf"\left({', '.join(entries)}\right) \cdot {x or '(' + ', '.join(self.names) + ')'}",
                "plain": f"({', '.join(entries)})·{x or '(' + ', '.join(self.names) + ')'}",
                "matlab": f"[{' '.join(entries)}]*{x or '[' + '; '.join(self.names) + ']'}",
                "mathematica": f"{{{','.join(entries)}}}.{{{','.join(self.names)}}}",
                "numpy": f"np.array([{', '.join(entries)}]) @ {x or '[' + ', '.join(self.names) + ']'}",
            }[self.style]
            return self.at_most(text, bound), [[*a, bound]]
        return self.at_most(self.linear(a), bound), [[*a, bound]]

    def statements(self):
        found = [self.statement() for _ in range(self.rng.randint(2, 4))]
        if self.indexed and self.rng.random() < 0.4:
            found += [(self.names[0] + self.less + "7", [[1] + [0] * (self.n - 1) + [7]])]
            found += [(f"x{self.more}0", np.column_stack([-np.eye(self.n), np.zeros(self.n)]).tolist())]
        return [text for text, _ in found], [row for _, rows in found for row in rows]


def read(lines, n):
    with collected() as warnings:
        found = parse(lines, n)
    assert not len(found["beq"])
    return sorted(np.column_stack([found["A"], found["b"]]).tolist()), warnings


def listed(rows):
    return sorted(np.array(rows, dtype=float).tolist())


def test_clean_text_is_right_and_gets_no_warning():
    for seed in range(TRIALS):
        speller = Speller(seed)
        rng, (lines, rows) = speller.rng, speller.statements()
        if rng.random() < 0.5:
            lines = [rng.choice(JOINERS[speller.style]).join(lines)]
        if speller.style == "latex":
            lines = [line + rng.choice(LATEX_LABELS).format(k) + r" \\" for k, line in enumerate(lines, 1)]
            lines = [r"\begin{align}", rng.choice(["", r"\text{s.t.}\quad & "]) + lines[0], *lines[1:]]
            lines.append(r"\end{align}")
        else:
            lines[0] = rng.choice(["", "", "s.t. ", "subject to ", "Subject to:\n"]) + lines[0]
        assert read(lines, speller.n) == (listed(rows), []), lines


@pytest.mark.parametrize("dress", ["marks", "labels", "both"])
def test_lists_and_equation_numbers_are_not_factors(dress):
    for seed in range(TRIALS):
        speller = Speller(f"{dress}{seed}")
        lines, rows = speller.statements()
        mark = speller.rng.choice(MARKS) * (dress != "labels")
        label = speller.rng.choice(LABELS) * (dress != "marks")
        lines = [mark.format(k) + line + label.format(k) for k, line in enumerate(lines, 1)]
        assert read(lines, speller.n)[0] == listed(rows), lines


@pytest.mark.parametrize("gap", [" ", "   ", "\t"])
def test_several_on_a_line_are_never_silently_misread(gap):
    right = 0
    for seed in range(TRIALS):
        speller = Speller(f"{gap}{seed}")
        lines, rows = speller.statements()
        try:
            found, warnings = read([gap.join(lines)], speller.n)
        except SceneError:
            continue
        assert warnings or found == listed(rows), gap.join(lines)
        right += found == listed(rows)
    assert right == TRIALS or (gap == " " and right > TRIALS / 2)


@pytest.mark.parametrize(
    ("lines", "n", "shown"),
    [
        (["x + y <= 4   (2)"], 2, "x + y ≤ 4"),
        (["x + y <= 4(2)"], 2, "x + y ≤ 8"),
        (["2. x + y <= 4"], 2, "x + y ≤ 4"),
        (["- x >= 0", "- y >= 1"], 2, "y ≥ 1"),
        (["- x + y <= 1"], 2, "−x + y ≤ 1"),
        ([r"x \le 2\frac{1}{2}"], 2, "x ≤ 2.5"),
        (["x <= 1 1/3"], 2, "x ≤ 1.3333…"),
        (["x + y <= 4 x - y <= 1"], 2, "x + y ≤ 4, x − y ≤ 1"),
        (["(1,2)·x <= 1"], 2, "x1 + 2x2 ≤ 1"),
        (["(0,5)x + y <= 1"], 2, "0.5x + y ≤ 1"),
        (["0 <= x, y <= 1"], 2, "x ≥ 0, y ≥ 0, x ≤ 1, y ≤ 1"),
        (["x2 <= 1", "x >= 0"], 3, "x1 ≥ 0, x2 ≥ 0, x3 ≥ 0"),
        (["x + x2 <= 1", "x >= 0"], 3, "x1 ≥ 0"),
        (["x + y <= 4 --- (1)"], 2, "x + y ≤ 4"),
        (["3.x >= 0", "4.x + y <= 4"], 2, "x + y ≤ 4"),
        (["x>=1y>=2"], 2, "x ≥ 1, y ≥ 2"),
        (["x + y <= 4x - y <= 1"], 2, "−3x + 2y ≤ 0, 4x − y ≤ 1"),
        (["x <= 2¹⁄₂"], 2, "x ≤ 2.5"),
        (["0 <= x sqrt(4) <= y"], 2, "2x ≥ 0, 2x − y ≤ 0"),
        (["x[1] <= 1"], 3, "x2 ≤ 1"),
    ],
)
def test_a_second_reading_is_warned_of(lines, n, shown):
    assert f'"{lines[-1]}" was read as {shown} (' in read(lines, n)[1][-1]


@pytest.mark.parametrize(
    ("line", "same"),
    [
        (r"\|x - (1, 0)\|_\infty \le 2", "-1 <= x <= 3, -2 <= y <= 2"),
        ("norm(x, 1) <= 1", "-1 <= x + y <= 1, -1 <= x - y <= 1"),
        (r"\sum_{i=1}^n |x_i| \le 1", "-1 <= x + y <= 1, -1 <= x - y <= 1"),
        (r"x_i \ge 0, \quad i = 1, \dots, n", "x >= 0, y >= 0"),
        (r"x \in [0,1]^2", "0 <= x <= 1, 0 <= y <= 1"),
        ("<(1, 2), x> <= 1", "x + 2y <= 1"),
        ("x >= 1 & +y >= 2", "x >= 1, y >= 2"),
        (r"1.) x \le 4 && \text{(budget)}", "x <= 4"),
        ("min(x, y + 1) >= 0", "x >= 0, y >= -1"),
        ("[1 2; 3 4]*x <= [5; 6]", "x + 2y <= 5, 3x + 4y <= 6"),
        (r"\langle (1, 2), x \rangle \le 1", "x + 2y <= 1"),
        ("(x[0] >= 0) & (x[1] <= 2*(3))", "x >= 0, y <= 6"),
        (r"\{(x,y) \mid x \ge 0,\ y \le 2(3 - x)\}", "x >= 0, 2x + y <= 6"),
    ],
)
def test_other_notations(line, same):
    assert read([line], 2) == (read([same], 2)[0], [])
