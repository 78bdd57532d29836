"""From the bytes of a file to its text, whichever program saved it."""

import codecs
import gzip
import re
import stat
import zlib
from pathlib import Path

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.notation.notices import warn

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Control characters that no text has; tabs, line ends, form feeds and escapes are allowed.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# What "surrogateescape" makes of the bytes that are not UTF-8.
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_BINARY = "expected a text file, found binary data; save it as plain text"


def decode(data: bytes) -> str:
    """A file's bytes as text, without a byte-order mark and with LF for every line end."""
    # Tools that join or convert files double the mark, and DOS tools end a file with Ctrl-Z.
    text = _characters(data).lstrip("\ufeff").rstrip("\x1a")
    if _CONTROL.search(text):
        raise SceneError(_BINARY)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    """The text of a file. A gzipped file is unpacked whatever its name, since browsers rename files."""
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise SceneError("expected a file, found a folder")
        if not stat.S_ISREG(mode):  # reading a pipe could wait for ever
            raise SceneError("expected an ordinary file, found a pipe or a device")
        with path.open("rb") as file:
            packed = file.peek(2).startswith(b"\x1f\x8b")
            data = (gzip.GzipFile(fileobj=file) if packed else file).read(limits.FILE_BYTES + 1)
    except SceneError:
        raise
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise SceneError("the compressed file is damaged or cut short") from None
    except FileNotFoundError:
        raise SceneError("there is no such file") from None
    except OSError as error:
        raise SceneError(f"the file cannot be read: {(error.strerror or str(error)).lower()}") from None
    except ValueError:
        raise SceneError(f"{str(path)!r} is not a possible file name") from None
    if len(data) > limits.FILE_BYTES:
        raise SceneError(f"the file is larger than the limit of {limits.FILE_BYTES / 1e6:g} MB")
    return decode(data)


def _characters(data: bytes) -> str:
    """The bytes decoded: by their byte-order mark, as UTF-16 or UTF-32 if some are 0, or else as UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError as error:
                raise SceneError(
                    f"the file is marked as {encoding.upper()}, but is damaged at byte {error.start}"
                ) from None
    if b"\0" in data:
        try:
            return data.decode(_wide_encoding(data))
        except UnicodeDecodeError:
            raise SceneError(_BINARY) from None
    # Only the bytes that are not UTF-8 are read as Windows-1252, so one stray byte garbles nothing else.
    text = data.decode("utf-8", errors="surrogateescape")
    if _NOT_UTF8.search(text) and re.search("[^\0-\x7f]{3}", text):  # Western words have no such runs
        warn("encoding: the file is not UTF-8, and was read as Windows-1252; its words may be garbled.")
    return _NOT_UTF8.sub(
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace"), text
    )


def _wide_encoding(data: bytes) -> str:
    """Which UTF-16 or UTF-32 encoding the bytes are in, told from the zero bytes of mostly ASCII text."""
    zeros = [data[start::4].count(0) / max(len(data[start::4]), 1) for start in range(4)]
    if min(zeros[2:]) > 0.9:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) < 0.5:
        raise SceneError(_BINARY)
    return "utf-16-le" if odd > even else "utf-16-be"
