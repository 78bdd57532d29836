"""The plain test command runs a sample of a slow test's cases, and no case is out of reach."""

import pytest

TESTS = """
import pytest

@pytest.fixture
def chromium(): pass

@pytest.mark.sample(3)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", "abc")
def test_marked(family, seed): pass

@pytest.mark.parametrize("n", range(4))
def test_browser(chromium, n): pass

@pytest.mark.parametrize("n", range(2))
def test_quick(n): pass
"""


@pytest.fixture
def chosen(pytester, monkeypatch):
    monkeypatch.delenv("DRVIZ_SEEDS", raising=False)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    pytester.makepyfile(TESTS)

    def collect(*options):
        passed, _, _ = pytester.inline_run("-p", "sampling", *options).listoutcomes()
        return [report.nodeid.partition("::test_")[2] for report in passed]

    return collect


def test_a_sample_has_every_family_and_seed_and_all_quick_cases(chosen):
    assert " ".join(chosen()) == "marked[a-0] marked[b-1] marked[c-2] browser[0] browser[3] quick[0] quick[1]"


def test_every_case_can_be_had(chosen, monkeypatch):
    assert len(chosen("--exhaustive")) == 15
    assert chosen("-k", "marked and c-1") == ["marked[c-1]"]
    monkeypatch.setenv("DRVIZ_SEEDS", "100")
    assert len(chosen()) == 15
