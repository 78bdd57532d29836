import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from drviz.core.errors import SceneError
from drviz.core.safe_writing import check_writable, replacing


@pytest.fixture
def old(tmp_path: Path) -> Path:
    path = tmp_path / "a.toml"
    path.write_text("old")
    return path


def contents(folder: Path) -> dict[str, str]:
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX modes and links")
def test_permissions_and_links_are_kept(old: Path) -> None:
    old.chmod(0o640)
    link = old.with_name("link.toml")
    link.symlink_to(old)
    check_writable(link)
    with replacing(link) as temporary:
        temporary.write_text("new")
        assert (temporary.suffix, old.read_text()) == (".toml", "old")
    assert link.is_symlink() and old.stat().st_mode & 0o777 == 0o640
    assert contents(old.parent) == {"a.toml": "new", "link.toml": "new"}


def test_a_full_disk_leaves_the_old_file(old: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    def full(descriptor: int) -> None:
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(SceneError, match=r"a\.toml.*disk is full"), replacing(old) as temporary:
        temporary.write_text("new")
    assert contents(old.parent) == {"a.toml": "old"}


def test_an_interruption_leaves_the_old_file(old: Path) -> None:
    with pytest.raises(KeyboardInterrupt), replacing(old) as temporary:
        temporary.write_text("ne")
        raise KeyboardInterrupt
    assert contents(old.parent) == {"a.toml": "old"}


def test_a_kill_leaves_the_old_file(old: Path) -> None:
    code = (
        "import pathlib, sys, drviz.core.safe_writing\n"
        "with drviz.core.safe_writing.replacing(pathlib.Path(sys.argv[1])) as path:\n"
        "    path.write_text('ne'); print('writing', flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code, old], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        assert child.stdout and child.stdout.readline().strip() == b"writing"
        child.kill()
    assert old.read_text() == "old"


def test_refusals_name_the_cause(old: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    old.chmod(0o444)
    for path, words in {old: "file is read-only", old.parent: "is a folder", old / "b": "no folder"}.items():
        with pytest.raises(SceneError, match=words):
            check_writable(path)
        with pytest.raises(SceneError, match=words), replacing(path):
            pytest.fail("the work began")
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # to root, no folder is read-only
    with pytest.raises(SceneError, match=r"folder .* is read-only"), replacing(old.with_name("b")):
        pytest.fail("the work began")
    assert contents(old.parent) == {"a.toml": "old"}
