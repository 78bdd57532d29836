import io
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from drviz.core.errors import SceneError
from drviz.scene.embedding import extract, into_png, into_svg
from drviz.scene.reading import loading

TEXT = "]]> -- <script>&amp;</svg> \0\x1b\r\n é 😀"
SVG = '<?xml version="1.0"?>\n<!-- <svg> -->\n<svg xmlns="http://www.w3.org/2000/svg" id="a>b"><g/></svg>'


def png() -> bytes:
    buffer = io.BytesIO()
    Image.new("RGB", (3, 2), (1, 2, 3)).save(buffer, "PNG")
    return buffer.getvalue()


@pytest.mark.parametrize("text", ["", TEXT, TEXT * 50_000], ids=len)
def test_a_png_carries_any_text_and_stays_a_picture(text: str, tmp_path: Path) -> None:
    path = tmp_path / "a.png"
    path.write_bytes(into_png(into_png(png(), "older"), text))
    assert extract(path) == text
    with Image.open(path) as picture:
        assert picture.getpixel((2, 1)) == (1, 2, 3)


def test_an_svg_carries_any_text_inertly(tmp_path: Path) -> None:
    path = tmp_path / "a.svg"
    path.write_text(into_svg(into_svg(SVG, "older"), TEXT))
    assert extract(path) == TEXT
    tags = [element.tag.partition("}")[2] for element in ElementTree.parse(path).iter()]
    assert tags == ["svg", "metadata", "scene", "g"]


def test_an_opened_picture_is_not_where_the_scene_is_saved(tmp_path: Path) -> None:
    (tmp_path / "a.PNG").write_bytes(into_png(png(), 'start = [4]\nf.kind = "l1"\ng.kind = "orthant"'))
    scene = loading.load(tmp_path / "a.PNG")
    assert (scene.start.tolist(), scene.path) == ([4], None)


def test_pictures_without_a_whole_scene(tmp_path: Path) -> None:
    cases = {
        b"": "no scene",
        png(): "no scene",
        SVG.encode(): "no scene",
        into_png(png(), TEXT)[:60]: "damaged",
    }
    for data, words in cases.items():
        (tmp_path / "a.png").write_bytes(data)
        with pytest.raises(SceneError, match=words):
            extract(tmp_path / "a.png")
