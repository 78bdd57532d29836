"""Measures drviz beside its baselines and prints the tables of docs/performance.md.

pip install ".[benchmark]" && python benchmarks/run.py [PART ...]
"""

import importlib
import os
import subprocess
import sys
import tempfile

from timing import heading

RATIOS = {
    "iterate": ("iterating", "measure"),
    "basins": ("basins", "measure"),
    "window": ("drawing", "measure_window"),
    "video": ("drawing", "measure_video"),
    "sweep": ("sweeping", "measure"),
    "start": ("drawing", "measure_start"),
}
PARTS = RATIOS | {
    "large": ("large", "measure"),
    "limits": ("at_the_limits", "measure"),
    "film": ("at_the_limits", "measure_film"),
    "sizes": ("growth", "measure_sizes"),
    "waits": ("waits", "measure_waits"),
    "memory": ("growth", "measure_memory"),
}


def measure(part: str) -> None:
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    module, function = PARTS[part]
    getattr(importlib.import_module(module), function)()
    application.shutdown()


def main(parts: list[str]) -> None:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"unknown part {min(unknown)}; expected some of: {' '.join(PARTS)}")
    if RATIOS.keys() & parts:
        heading("work", "drviz", "baseline", "speed-up", "target")
    with tempfile.TemporaryDirectory() as home:
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "XDG_DATA_HOME": home}
        for part in parts:  # each in a process of its own, so that none inherits another's memory or caches
            sys.stdout.flush()
            subprocess.run([sys.executable, __file__, "--here", part], env=environment, check=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--here"]:
        measure(sys.argv[2])
    else:
        main(sys.argv[1:] or list(PARTS))
