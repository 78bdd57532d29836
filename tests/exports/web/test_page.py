"""The HTML around the player, tried with a `mount` that only keeps what it is given."""

import base64
import io
import json
import zlib
from types import SimpleNamespace

import pytest
from PIL import Image

from drviz.exports.web import html_page

AWKWARD = '</script><script>window.broken = 1</script></title></noscript><!-- <script> $given "&amp; \\ é 𝔼'
SHOW = SimpleNamespace(title=AWKWARD, data={"notes": AWKWARD}, engine={"name": AWKWARD})
MOUNT = "const mount = (host, given, whole) => (host.attachShadow({ mode: 'open' }), { given, whole });"


@pytest.fixture
def visit(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(html_page, "script", lambda: MOUNT)

    def visit(text, **options):
        (tmp_path / "x.html").write_text(text, "utf-8")
        return opened(tmp_path / "x.html", **options)

    return visit


def png():
    file = io.BytesIO()
    Image.new("RGB", (8, 6)).save(file, "png")
    return file.getvalue()


def test_users_text_stays_text(visit):
    tab = visit(html_page.document(SHOW, AWKWARD))
    kept = tab.evaluate("drviz")
    assert tab.title() == AWKWARD
    assert kept["whole"] is True
    assert kept["given"]["engine"] == SHOW.engine
    assert json.loads(zlib.decompress(base64.b64decode(kept["given"]["packed"]))) == SHOW.data
    assert tab.evaluate("[window.broken, document.scripts.length]") == [None, 1]


def test_without_scripts_the_page_says_so(visit):
    said = visit(html_page.document(SHOW), java_script_enabled=False).locator("body").inner_text()
    assert said.startswith(AWKWARD) and "JavaScript" in said


def test_the_policy_forbids_fetching(visit, opened):
    tab = visit(html_page.document(SHOW))
    assert tab.evaluate("fetch('data:,x').then(() => 'fetched', () => 'refused')") == "refused"
    tab.wait_for_timeout(100)
    assert "Content Security Policy" in opened.faults[0]
    opened.faults.clear()


def test_a_title_from_an_undecodable_file_name_can_be_written():
    assert (
        b"<title>a?</title>"
        in html_page.document(SimpleNamespace(title="a\udcff", data={}, engine=None)).encode()
    )


def test_fragments_share_a_page(visit):
    other = SimpleNamespace(title="", data={}, engine={"name": "other"})
    tab = visit(
        '<meta charset="utf-8">' + "".join(html_page.fragment(show, png()) for show in (SHOW, other, SHOW))
    )
    kept = tab.evaluate("[...document.querySelectorAll('[data-drviz]')].map((host) => host.drviz)")
    assert [each["given"]["engine"]["name"] for each in kept] == [AWKWARD, "other", AWKWARD]
    assert not any(each["whole"] for each in kept)
    assert tab.evaluate("[window.broken, window.drviz, typeof mount]") == [None, None, "undefined"]
    assert not tab.locator("img").first.is_visible()


def test_a_fragment_whose_script_runs_elsewhere_finds_its_place(visit):
    tab = visit("<body>")
    tab.evaluate("(text) => { document.body.innerHTML = text }", html_page.fragment(SHOW))
    tab.add_script_tag(content=tab.evaluate("document.querySelector('script').text"))
    assert tab.evaluate("document.querySelector('[data-drviz]').drviz.given.engine") == SHOW.engine


def test_without_scripts_a_fragment_is_its_picture(visit):
    tab = visit('<meta charset="utf-8">' + html_page.fragment(SHOW, png()), java_script_enabled=False)
    assert tab.locator("img").bounding_box()["height"] == 480
    assert tab.locator("img").get_attribute("alt") == AWKWARD


def test_jupyterlab_is_left_only_its_own_keys(visit):
    tab = visit("<body>" + html_page.fragment(SHOW))
    host, kept = tab.locator("[data-drviz]"), {}
    host.evaluate("(host) => { host.shadowRoot.innerHTML = '<button>x</button>' }")
    for key in ("d", "Control+s", "Space", "Shift+Enter"):
        host.locator("button").press(key)
        kept[key] = host.get_attribute("data-lm-suppress-shortcuts") is not None
    assert kept == {"d": True, "Control+s": False, "Space": True, "Shift+Enter": False}
