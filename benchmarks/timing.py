"""Measuring side by side, and printing the result."""

import statistics
import time
from collections.abc import Callable

Work = Callable[[], object]


def seconds(work: Work, clock: Callable[[], float] = time.perf_counter) -> float:
    started = clock()
    work()
    return clock() - started


def side_by_side(
    *works: Work, rounds: int = 9, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Median times after a warm-up. The works take turns, so a slow spell of the machine hits them alike."""
    times = [[seconds(work, clock) for work in works] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def shown(time: float) -> str:
    unit, factor = next(
        pair
        for pair in (("s", 1), ("ms", 1e3), ("µs", 1e6), ("ns", 1e9))
        if time * pair[1] >= 1 or pair[0] == "ns"
    )
    return f"{time * factor:.3g} {unit}"


def heading(*columns: str) -> None:
    print(f"\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}")


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def against(work: str, ours: float, baseline: float, target: float | None = None) -> None:
    verdict = "" if target is None else f"{target:g}× {'met' if baseline / ours >= target else 'MISSED'}"
    row(work, shown(ours), shown(baseline), f"{baseline / ours:.3g}×", verdict)


def within(work: str, ours: float, baseline: float, most: float) -> None:
    """A row for work that may take up to `most` times as long as its baseline."""
    verdict = f"at most {most:g}× as long, {'met' if ours <= most * baseline else 'MISSED'}"
    row(work, shown(ours), shown(baseline), f"{ours / baseline:.3g}× as long", verdict)
