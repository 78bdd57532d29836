"""Temporary files and folders beside what is being written, and clearing away those that a kill left.

A name says which process of which machine made it, so that work in progress elsewhere is left alone.
`cli/watcher.py` runs this file on its own, so it imports only the standard library.
"""

import os
import re
import secrets
import shutil
import socket
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

SET_ASIDE = "old-"  # starts the name of a user's file that waits in a temporary folder

_MACHINE = f"{zlib.crc32(os.fsencode(socket.gethostname())):08x}"
_NAME = re.compile(r"\.drviz-[0-9a-f]{12}(?:-(?P<machine>[0-9a-f]{8})-(?P<process>[0-9]{1,9}))?(?:\.[^.]*)?")
_DAY = 24 * 3600
_own: set[Path] = set()


@contextmanager
def temporary_in(folder: Path, suffix: str = "") -> Iterator[Path]:
    """Yields an unused path in `folder`, and removes whatever is at that path afterwards.

    The caller makes the file or folder in the ordinary way. What `tempfile` makes is for its owner alone,
    and on Windows so is every file that is moved out of such a folder.
    """
    path = folder / f".drviz-{secrets.token_hex(6)}-{_MACHINE}-{os.getpid()}{suffix}"
    _own.add(path)
    try:
        yield path
    finally:
        _remove(path)
        _own.discard(path)


def remove_own() -> None:
    """Removes this process's temporary files, when it is about to end without unwinding."""
    for path in list(_own):
        if not _holds_old_files(path):
            _remove(path)


def remove_left_by(process: int, folder: str) -> None:
    """Clears away what a process of this machine left when it was killed."""
    for path in Path(folder).glob(".drviz-*"):
        match = _NAME.fullmatch(path.name)
        if (
            match
            and match.group("machine", "process") == (_MACHINE, str(process))
            and not _holds_old_files(path)
        ):
            _remove(path)


def remove_abandoned(folder: Path) -> None:
    """Removes drviz's temporary files in a folder whose process has ended, or that are over a day old."""
    with suppress(OSError):
        for name in os.listdir(folder):
            with suppress(OSError):
                if name.startswith(".drviz-") and _is_abandoned(folder / name):
                    _remove(folder / name)


def _is_abandoned(path: Path) -> bool:
    """Whether this is a temporary of drviz's whose process has ended, or that is over a day old.

    One that this process is using, or that holds a user's files, never is.
    """
    if not (match := _NAME.fullmatch(path.name)) or path in _own or _holds_old_files(path):
        return False
    if match["machine"] == _MACHINE and not is_running(int(match["process"])):
        return True
    return time.time() - path.lstat().st_mtime > _DAY


def _holds_old_files(path: Path) -> bool:
    """Whether a temporary folder holds a user's files that were set aside, and so is their only copy."""
    return any(path.glob(f"{SET_ASIDE}*"))


def is_running(process: int) -> bool:
    try:
        if sys.platform == "win32":  # where signal 0 is Ctrl+C
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process)
            waited = _winapi.WaitForSingleObject(handle, 0)
            _winapi.CloseHandle(handle)
            return waited == _winapi.WAIT_TIMEOUT
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)  # then it is another user's
    return True


def _remove(path: Path) -> None:
    """Delete a file or a whole folder, ignoring any failure."""
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
