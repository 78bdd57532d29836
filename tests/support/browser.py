"""Real Chromium, the system's own. `tests/conftest.py` offers these fixtures to every test."""

import os
import shutil
from pathlib import Path

import pytest

from drviz.web.bundle import script

NAMES = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def chromium():
    program = next(filter(None, map(shutil.which, NAMES)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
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


@pytest.fixture
def modules(opened, tmp_path):
    """A blank page in which `evaluate` can use every top-level name of the player's modules."""
    path = tmp_path / "modules.html"
    path.write_text(f'<!doctype html><meta charset="utf-8"><body><script>{script()}</script>', "utf-8")
    return opened(path)
