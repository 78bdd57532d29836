import pytest

import drviz
from drviz.web import page
from drviz.web.show import page_content
from tests.support.as_reader import LAPTOP


@pytest.fixture
def shown(opened, tmp_path):
    def shown(source, device=LAPTOP, **options):
        source = drviz.load(source) if isinstance(source, str) else source
        (tmp_path / "x.html").write_text(page.document(page_content(source, **options)), "utf-8")
        tab = opened(tmp_path / "x.html", **device)
        tab.evaluate("async () => { window.player = await drviz.ready }")
        return tab

    return shown
