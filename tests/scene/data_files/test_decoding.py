import codecs

import pytest

from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.scene.data_files.decoding import decode, read_text

TEXT = 'title = "Café – 30°"\nstart = [1, 2]\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"],
)
def test_every_encoding_gives_the_same_text(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("data", "text"),
    [(b"", ""), (codecs.BOM_UTF8 * 2 + b"a", "a"), (b"a\r\n\x1a", "a\n"), (b"\xfe\xff\x22\x64", "≤")],
)
def test_marks_are_dropped(data, text):
    assert decode(data) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"), (bytes(64), "binary"), (b"\xff\xfea\0b", "damaged")],
)
def test_other_data_is_refused(data, cause):
    with pytest.raises(SceneError, match=cause):
        decode(data)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("none", "no such file"),
        (".", "folder"),
        ("big", "limit"),
        ("big/a", "cannot be read|no such"),
        ("\0", "name"),
    ],
)
def test_files_that_cannot_be_read(tmp_path, monkeypatch, name, cause):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    (tmp_path / "big").write_text("x" * 11)
    with pytest.raises(SceneError, match=cause):
        read_text(tmp_path / name)


def test_a_stray_legacy_byte_garbles_nothing_else():
    assert decode("−2 ≤ caf".encode() + b"\xe9") == "−2 ≤ café"
