"""Real Chromium, the system's own. `tests/conftest.py` offers these fixtures to every test."""

import os
import shutil
from pathlib import Path

import pytest

from drviz.exports.web.html_page import script

NAMES = ("chromium", "chromium-browser", "google-chrome")

# Each page would otherwise start more processes, which cost a third of its time.
_SPARE_PROCESSES = "SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup"
# Chromium heeds only the last such list, so this repeats what matters of Playwright's own.
_DELAYS_AND_REQUESTS = (
    "PaintHolding,MediaRouter,OptimizationHints,NetworkTimeServiceQuerying,PreconnectToSearch,AimEnabled"
)


@pytest.fixture(scope="session")
def chromium():
    program = next(filter(None, map(shutil.which, NAMES)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flag = f"--disable-features={_SPARE_PROCESSES},{_DELAYS_AND_REQUESTS}"
        browser = playwright.chromium.launch(executable_path=program, args=[flag])
        yield browser
        browser.close()


class Visits:
    """Opens files, each in a context of its own, and notes what a self-contained page must not do."""

    def __init__(self, browser):
        self.browser, self.contexts, self.faults = browser, [], []

    def __call__(self, path, **context_options):
        address = Path(path).resolve().as_uri()
        context = self.browser.new_context(offline=True, **context_options)
        self.contexts.append(context)
        page = context.new_page()

        def requested(request):
            # A test's own page may frame another file.
            framed = request.is_navigation_request() and request.url.startswith("file:")
            if not framed and not request.url.startswith(("data:", "blob:")):
                self.faults.append(f"request: {request.url}")

        def logged(message):
            if message.type == "error":
                self.faults.append(f"console: {message.text}")

        page.on("request", requested)
        page.on("console", logged)
        page.on("pageerror", lambda error: self.faults.append(f"error: {error.stack or error}"))
        page.goto(address)
        return page

    def close(self):
        for context in self.contexts:
            for page in context.pages:
                page.wait_for_timeout(0)  # Delivers the events that are still on their way.
            context.close()


@pytest.fixture
def opened(chromium):
    """`opened(path, **context_options)` is a Playwright page. A request or a console error fails the test."""
    visits = Visits(chromium)
    yield visits
    visits.close()
    assert not visits.faults


@pytest.fixture(scope="module")
def _page_of_modules(chromium, tmp_path_factory):
    path = tmp_path_factory.mktemp("modules") / "modules.html"
    path.write_text(f'<!doctype html><meta charset="utf-8"><body><script>{script()}</script>', "utf-8")
    visits = Visits(chromium)
    yield visits(path), visits.faults
    visits.close()


@pytest.fixture
def modules(_page_of_modules):
    """A blank page in which `evaluate` can use every top-level name of the player's modules.

    The tests of one file share it, so none may change it.
    """
    page, faults = _page_of_modules
    yield page
    page.wait_for_timeout(0)  # Delivers the events that are still on their way.
    found, faults[:] = list(faults), []
    assert not found
