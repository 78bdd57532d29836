"""Writing a file so that a failure, or a kill, leaves the old one whole."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from drviz.core.errors import SceneError
from drviz.core.temporaries import remove_abandoned, temporary_in

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your share of the disk is full",
    errno.EROFS: "the disk is read-only",
    errno.EACCES: "permission is denied, or another program has the file open",
    errno.ENAMETOOLONG: "the name is too long",
}


def check_writable(path: Path) -> None:
    """Raises a SceneError if writing is bound to fail, so that long work need not start."""
    with _explained(path), temporary_in(_target(path).parent, path.suffix) as temporary:
        temporary.touch(exist_ok=False)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields an empty temporary file, which takes the place of `path` once the block has ended well."""
    with _explained(path):
        target = _target(path)
        remove_abandoned(target.parent)
        with temporary_in(target.parent, path.suffix) as temporary:
            temporary.touch(exist_ok=False)
            _copy_permissions(target, temporary, stat.S_IRUSR | stat.S_IWUSR)  # private from the first byte
            yield temporary
            _sync(temporary, os.O_RDWR)
            _copy_permissions(target, temporary)
            os.replace(temporary, target)
    with suppress(OSError):  # Windows and some file systems cannot sync a folder
        _sync(target.parent, os.O_RDONLY)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Turns an OSError inside the block into a SceneError that says why `path` cannot be written."""
    try:
        yield
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or error.strerror or str(error)
        raise SceneError(f"cannot be written: {cause}", file=str(path)) from error


def _target(path: Path) -> Path:
    """The file that `path` leads to. A rename would ignore its being read-only, so that is checked here."""
    if "\0" in str(path):
        raise OSError("the name holds a null character")
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise OSError(f"there is no folder {target.parent}")
    if not os.access(target.parent, os.W_OK):
        raise OSError(f"the folder {target.parent} is read-only")
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return target
    if not stat.S_ISREG(mode):
        raise OSError("it is a folder" if stat.S_ISDIR(mode) else "it is not an ordinary file")
    if not mode & 0o222 or not os.access(target, os.W_OK):
        raise OSError("the file is read-only")
    return target


def _copy_permissions(source: Path, copy: Path, more: int = 0) -> None:
    """Gives `copy` the mode, group and owner of `source`, as far as it can, and the mode bits `more`."""
    # The source may not exist yet, and some file systems know no owners or modes.
    with suppress(OSError):
        status = source.stat()
        copy.chmod(stat.S_IMODE(status.st_mode) | more)
        if hasattr(os, "chown"):
            os.chown(copy, -1, status.st_gid)
            os.chown(copy, status.st_uid, -1)


def _sync(path: Path, flags: int) -> None:
    """Flushes a file or a folder to the disk."""
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
