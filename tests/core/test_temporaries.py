import os
import subprocess
import sys
from contextlib import contextmanager

import pytest
from driving import TWO_LINES

import drviz
from drviz.exports.formats import numbered

WRITERS = {
    "file": "with safe_writing.replacing(folder / 'other.toml'): wait()",
    "frames": "numbered.write_series(folder / 'a.png', 2, (wait() if i else b'1' for i in range(2)))",
}


@contextmanager
def halfway(writer, folder):
    """Another process that is in the middle of writing, and is killed at the end."""
    code = f"""
import pathlib, sys
from drviz.core import safe_writing
from drviz.exports.formats import numbered
folder, wait = pathlib.Path(sys.argv[1]), lambda: input("writing\\n")
{WRITERS[writer]}
"""
    with subprocess.Popen(
        [sys.executable, "-c", code, folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        try:
            assert child.stdout.readline().strip() == b"writing"
            yield
        finally:
            child.kill()


@pytest.mark.parametrize("writer", WRITERS)
def test_a_save_clears_up_after_the_dead_but_not_after_the_living(tmp_path, writer):
    with halfway(writer, tmp_path):
        drviz.save(TWO_LINES, tmp_path / "a.toml")
        assert len(os.listdir(tmp_path)) == 2
    drviz.save(TWO_LINES, tmp_path / "a.toml")
    assert os.listdir(tmp_path) == ["a.toml"]


def test_those_of_unknown_makers_go_after_a_day_and_users_files_never(tmp_path):
    stale = [".drviz-0123456789ab.toml", ".drviz-0123456789ab-00000000-999999999.png"]
    fresh = [".drviz-ba9876543210.toml", ".drviz-ba9876543210-00000000-999999999.png"]
    theirs = [".drviz-notes.toml", ".drviz-aaaaaaaaaaaa-00000000-1/old-0"]
    for path in (tmp_path / name for name in stale + fresh + theirs):
        path.parent.mkdir(exist_ok=True)
        path.touch()
    for name in stale + theirs:
        os.utime(tmp_path / name.partition("/")[0], (0, 0))
    drviz.save(TWO_LINES, tmp_path / "a.toml")
    assert [name for name in stale + fresh + theirs if (tmp_path / name).exists()] == fresh + theirs


def test_frames_are_made_in_an_ordinary_folder(tmp_path):
    """On Windows they inherit its permissions, and keep them when they are moved out."""
    modes = []

    def frames():
        modes.extend(path.stat().st_mode for path in tmp_path.iterdir())
        yield b"frame"

    numbered.write_series(tmp_path / "a.png", 1, frames())
    (tmp_path / "ordinary").mkdir()
    assert modes == [(tmp_path / "ordinary").stat().st_mode]
