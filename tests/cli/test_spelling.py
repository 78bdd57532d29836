import io
import re
import sys

import pytest

from drviz.cli import main
from drviz.cli.terminal_output import spelt
from drviz.scene.catalogue import catalogue


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("(−2, 1) × ‖w₁₀‖ ≤ 10⁻¹²", "cp1252", "(-2, 1) × ||w_10|| <= 10^(-12)"),
        ("Peña: x², λ ∈ ℝ⁴", "cp1252", "Peña: x², lambda in R^4"),
        ("Peña: x², W\u0305", "ascii", "Pena: x^2, W-bar"),
        ("Конус −1", "cp1251", "Конус -1"),
        ("中 ¾", "ascii", r"\u4e2d \xbe"),
        ("‖w₀‖ − 1", "utf-8", "‖w₀‖ − 1"),
    ],
)
def test_signs_that_an_encoding_lacks_are_spelt_out(text, encoding, expected):
    assert spelt(text, encoding) == expected


def printed(monkeypatch, encoding, *words):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(words) == 0
    return stream.buffer.getvalue().decode(encoding)


def test_a_report_in_a_windows_file_keeps_its_minus_signs(monkeypatch):
    report = printed(monkeypatch, "cp1252", "run", "lasso", "--steps", "1")
    assert "(-2, 2.5)" in report and "rate <= 0.9" in report and "?" not in report


def test_the_signs_in_bundled_scenes_have_spellings(monkeypatch):
    texts = [printed(monkeypatch, "cp1252", "--list")]
    texts += [
        printed(monkeypatch, "cp1252", "run", str(entry.path), "--steps", "2") for entry in catalogue()[::8]
    ]
    assert not re.findall(r"\\[ux]\w+", "".join(texts))
