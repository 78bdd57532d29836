"""A series of numbered files, which appear all together or not at all."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from drviz.core import safe_writing
from drviz.core.errors import SceneError
from drviz.core.temporaries import SET_ASIDE, remove_abandoned, temporary_in


def numbered(path: Path, index: int, count: int) -> Path:
    """The path of one file of a series: for film.png, the first is film-0001.png."""
    return path.with_name(f"{path.stem}-{index + 1:0{max(len(str(count)), 4)}d}{path.suffix}")


def check_series(path: Path, count: int) -> None:
    """Raise a SceneError unless the series' first file, and each one that exists, can be written."""
    for index in range(count):
        if not index or os.path.lexists(numbered(path, index, count)):
            safe_writing.check_writable(numbered(path, index, count))


def write_series(path: Path, count: int, contents: Iterable[bytes]) -> None:
    """Write the `count` contents as numbered files, by way of a temporary folder beside them."""
    remove_abandoned(path.parent)
    try:
        with temporary_in(path.parent) as folder:
            folder.mkdir()
            for index, data in enumerate(contents):
                (folder / f"new-{index}").write_bytes(data)
            _move_in(folder, path, count)
    except OSError as error:
        raise SceneError(f"cannot be written: {error.strerror or error}", file=str(path)) from error


def _move_in(folder: Path, path: Path, count: int) -> None:
    """Move the new files from the folder into place. If that fails, put back the files that they replaced."""
    check_series(path, count)
    try:
        for index in range(count):
            target, new = numbered(path, index, count), folder / f"new-{index}"
            if target.exists():
                shutil.copymode(target, new)
            if os.path.lexists(target):
                os.replace(target, folder / f"{SET_ASIDE}{index}")
            os.replace(new, target)
    except BaseException:
        for index in range(count):
            target, old = numbered(path, index, count), folder / f"{SET_ASIDE}{index}"
            if os.path.lexists(old):
                os.replace(old, target)
            elif not (folder / f"new-{index}").exists():
                target.unlink()
        raise
