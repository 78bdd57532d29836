"""Storing a scene's text inside an exported PNG, SVG or web page, and getting it out again."""

import base64
import codecs
import mmap
import os
import re
import struct
import zlib
from pathlib import Path

from drviz.core import limits
from drviz.core.errors import SceneError

PICTURE_SUFFIXES, PAGE_SUFFIXES = (".png", ".svg"), (".html", ".htm")
SUFFIXES = PICTURE_SUFFIXES + PAGE_SUFFIXES

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
# A private chunk marked safe to copy. Pillow refuses a whole picture whose standard text chunk is over 1 MB.
_CHUNK = b"drVz"
_NAMESPACE = "urn:drviz:scene"
# The root's tag, past any comment before it.
_ROOT = re.compile(r"""<!--.*?-->|(<svg\b(?:[^>"']|"[^"]*"|'[^']*')*+>)""", re.DOTALL)
_OWN_METADATA = re.compile(
    f'<metadata><drviz:scene xmlns:drviz="{_NAMESPACE}">[^<]*</drviz:scene></metadata>'
)
# An editor that saves the picture again may move the namespace, add attributes and wrap the lines.
_IN_SVG = re.compile(rb"<drviz:scene\b[^<>]*>([^<]*)<")
# A browser or a minifier may rewrite a page too, reordering attributes and dropping their quotes.
_IN_PAGE = re.compile(
    rb"""<meta\b(?=[^<>]*\bname\s*=\s*["']?drviz-scene\b)[^<>]*?\bcontent\s*=\s*("[^"]*|'[^']*|[^\s>]*)""",
    re.IGNORECASE,
)


def into_png(png: bytes, text: str) -> bytes:
    """A PNG with `text` stored in it, in place of any scene that it held."""
    data = _CHUNK + _pack(text)
    chunk = struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))
    header, *rest = (png[start:end] for kind, start, end in _chunks(png) if kind != _CHUNK)
    return b"".join([_SIGNATURE, header, chunk, *rest])


def into_svg(svg: str, text: str) -> str:
    """An SVG with `text` stored in it. Base64 keeps the text inert, and XML cannot hold control codes."""
    svg = _OWN_METADATA.sub("", svg)
    root = next((found for found in _ROOT.finditer(svg) if found[1]), None)
    if root is None:
        raise SceneError("this is not an SVG picture")
    data = base64.b64encode(_pack(text)).decode()
    element = f'<metadata><drviz:scene xmlns:drviz="{_NAMESPACE}">{data}</drviz:scene></metadata>'
    if root[0].endswith("/>"):
        return f"{svg[: root.end() - 2]}>{element}</svg>{svg[root.end() :]}"
    return svg[: root.end()] + element + svg[root.end() :]


def html_element(text: str) -> str:
    """The element for a web page's head that stores `text`, which is a scene's or a lesson's."""
    return f'<meta name="drviz-scene" content="{base64.b64encode(_pack(text)).decode()}">'


def is_page(path: Path) -> bool:
    """Whether a path is named as a web page."""
    return path.suffix.lower() in PAGE_SUFFIXES


def extract(path: Path) -> str:
    """The text of the scene or lesson that is stored in an exported picture or web page."""
    what, which = ("page", "one") if is_page(path) else ("picture", "a PNG or SVG")
    try:
        packed = _embedded_bytes(path)
        if packed is None:
            cause = f"this {what} carries no scene; only {which} as drviz exported it does"
            raise SceneError(cause, file=str(path))
        return _unpack(packed)
    except SceneError:
        raise
    except OSError as error:
        raise SceneError(f"cannot be read: {error.strerror}", file=str(path)) from None
    except (ValueError, zlib.error):
        raise SceneError(f"the scene in this {what} is damaged or too large", file=str(path)) from None


def _embedded_bytes(path: Path) -> bytes | None:
    """The compressed text that is stored in an exported file; None if it has none."""
    if not os.stat(path).st_size:
        return None
    # Mapped, because a picture may be far larger than any scene.
    with open(path, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if data[:8] == _SIGNATURE:
            return next(
                (data[start + 8 : end - 4] for kind, start, end in _chunks(data) if kind == _CHUNK), None
            )
        wide = data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        text = data[:].decode("utf-16", "replace").encode() if wide else data
        found = (_IN_PAGE if is_page(path) else _IN_SVG).search(text)
        return base64.b64decode(found[1]) if found else None


def _chunks(png: bytes | mmap.mmap) -> list[tuple[bytes, int, int]]:
    """Each chunk's type, start and end."""
    found, start = [], len(_SIGNATURE)
    while start + 12 <= len(png):
        size, kind = struct.unpack(">I4s", png[start : start + 8])
        if not kind.isalpha():
            break
        found.append((kind, start, start + 12 + size))
        start += 12 + size
    return found


def _pack(text: str) -> bytes:
    return zlib.compress(text.encode("utf-8", "surrogatepass"))


def _unpack(packed: bytes) -> str:
    """The text in compressed bytes. Raises ValueError if they are cut short, or it is over the limit."""
    inflater = zlib.decompressobj()
    data = inflater.decompress(packed, limits.FILE_BYTES)
    if not inflater.eof:
        raise ValueError("cut short or too large")
    return data.decode("utf-8", "surrogatepass")
