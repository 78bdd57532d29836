import pytest

import drviz
from drviz.exports.web import html_page
from drviz.exports.web.content import page_content
from tests.support.as_reader import LAPTOP


@pytest.fixture
def shown(opened, tmp_path):
    def shown(source, device=LAPTOP, **options):
        source = drviz.load(source) if isinstance(source, str) else source
        (tmp_path / "x.html").write_text(html_page.document(page_content(source, **options)), "utf-8")
        tab = opened(tmp_path / "x.html", **device)
        tab.evaluate("async () => { window.player = await drviz.ready }")
        return tab

    return shown
