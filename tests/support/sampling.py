"""A plain test run takes a sample of the cases of slow tests, and `--exhaustive` takes them all.

A test is sampled if it has the mark `sample` or opens a browser. Every test runs at least one case.
"""

import math
import os
from collections import defaultdict

import pytest


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="run every case of the sampled tests")


def pytest_configure(config):
    config.addinivalue_line(
        "markers", "sample(count): without --exhaustive, run only so many cases (default: the square root)"
    )


def is_exhaustive(config):
    """Whoever asks for more seeds wants them all run."""
    return config.getoption("exhaustive") or "DRVIZ_SEEDS" in os.environ


def pytest_report_header(config):
    return "cases: all" if is_exhaustive(config) else "cases: slow tests are sampled; --exhaustive runs all"


def spread(cases, count):
    """One case from each of `count` equal blocks. Its place in the block moves on, and so does its seed."""
    count = min(count, len(cases))
    blocks = [cases[i * len(cases) // count : (i + 1) * len(cases) // count] for i in range(count)]
    return [block[i % len(block)] for i, block in enumerate(blocks)]


@pytest.hookimpl(trylast=True)  # after -k has chosen, so that a case that is asked for is run
def pytest_collection_modifyitems(config, items):
    if is_exhaustive(config):
        return
    tests, left_out = defaultdict(list), set()
    for item in items:
        if item.get_closest_marker("sample") or "chromium" in item.fixturenames:
            tests[item.parent, item.originalname].append(item)
    for cases in tests.values():
        mark = cases[0].get_closest_marker("sample")
        count = mark.args[0] if mark and mark.args else math.isqrt(len(cases))
        left_out |= set(cases) - set(spread(cases, max(count, 1)))
    config.hook.pytest_deselected(items=[item for item in items if item in left_out])
    items[:] = [item for item in items if item not in left_out]
