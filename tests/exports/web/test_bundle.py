import re
from collections import Counter

import pytest

from drviz.exports.web import html_page
from drviz.exports.web.encoding import in_both_themes, pooled
from drviz.figure.drawing.theme import DARK, LIGHT
from tests.support.in_page import called


def test_top_level_names_differ():
    sources = "".join(html_page.modules().values())
    declared = re.findall(r"^(?:export )?(?:async )?(?:const|let|class|function\*?) ([\w$]+)", sources, re.M)
    assert "dot" in declared
    assert [name for name, count in Counter(declared).items() if count > 1] == []


def test_file_names_differ():
    assert len(html_page.modules()) == len(list(html_page.PLAYER.rglob("*.js")))


def test_nothing_is_left_that_a_script_element_cannot_hold():
    assert re.findall(r"^(?:import|export)\b.*|</script|<!--", html_page.script(), re.M | re.I) == []


def test_no_import_is_renamed():
    for name, source in html_page.modules().items():
        assert not re.search(r"^import \{[^}]*\bas\b", source, re.M), name


def test_a_module_follows_those_that_it_imports(tmp_path, monkeypatch):
    (tmp_path / "a.js").write_text('import {\n  b,\n} from "./b.js";\nexport const a = b;\n')
    (tmp_path / "b.js").write_text('import { c } from "./c.js";\nexport const b = c;\n')
    (tmp_path / "c.js").write_text("export const c = 1;\n")
    monkeypatch.setattr(html_page, "PLAYER", tmp_path)
    assert list(html_page.modules()) == ["c.js", "b.js", "a.js"]


def test_the_bundle_runs(modules):
    assert modules.evaluate("norm([3, 4])") == 5


def test_a_long_text_that_differs_between_the_themes_survives_pooling(modules):
    pool = pooled(in_both_themes(lambda theme: [[{"text": 10 * theme.paper}]]))
    for dark, theme in enumerate((LIGHT, DARK)):
        assert called(modules, "themed", pool, bool(dark)) == [[{"text": 10 * theme.paper}]]


def test_a_literal_keeps_any_text(opened, tmp_path):
    text = '</script><!-- "\\ \u2028 é 𝔼'
    page = f'<meta charset="utf-8"><script>window.kept = {html_page.literal(text)}</script>'
    (tmp_path / "x.html").write_text(page, "utf-8")
    assert opened(tmp_path / "x.html").evaluate("kept") == text


@pytest.mark.parametrize(
    ("markup", "fault"),
    [
        ('<img src="absent.png">', "request"),
        ("<script>console.error('no')</script>", "console"),
        ("<script>absent()</script>", "error"),
    ],
)
def test_the_browser_notices_faults(opened, tmp_path, markup, fault):
    (tmp_path / "x.html").write_text(markup)
    opened(tmp_path / "x.html").wait_for_timeout(100)
    assert any(found.startswith(fault) for found in opened.faults)
    opened.faults.clear()
