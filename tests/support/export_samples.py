"""Scenes for the export tests, and ways of reading files back."""

import os
import shutil
import subprocess
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

LINES = {
    "start": [3, 1],
    "steps": 12,
    "f": {"kind": "subspace", "span": [[1, 0]]},
    "g": {"kind": "subspace", "span": [[3, 2]]},
}
CONE = {
    "start": [1, 4, 0.5],
    "steps": 12,
    "f": {"kind": "subspace", "normals": [[1, 6, -1]]},
    "g": {"kind": "cone", "rays": [[1, 0, 2], [0, 1, 2], [-1, 0, 2], [0, -1, 2]]},
}
WEDGES = {
    "start": [-2, 1],
    "f": {"kind": "cone", "rays": [[1, 0], [1, -2]]},
    "g": {"kind": "cone", "rays": [[2, 1], [-1, 3]]},
    "view": {"map": "ratio"},
}
APART = {
    "start": [0, 2],
    "f": {"kind": "ball", "center": [-2, 0], "radius": 1},
    "g": {"kind": "box", "lower": [1, -1], "upper": [2, 1]},
}
LASSO = {
    "start": [1, 2, -1, 0.5, 3],
    "steps": 15,
    "f": {"kind": "least-squares", "A": [[1, 2, 0, 1, -1], [0, 1, 3, 1, 2]], "b": [1, 2]},
    "g": {"kind": "l1", "weight": 0.3},
}


def named(first, second="B", **more):
    return {**LINES, "f": {**LINES["f"], "name": first}, "g": {**LINES["g"], "name": second}, **more}


def tool(*command, folder=None):
    """What a program prints. Only outside CI may it be missing."""
    if shutil.which(command[0]) is None and not os.environ.get("CI"):
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    assert "Syntax Error" not in done.stderr
    return done.stdout


def compiled(path):
    tool("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-recorder", path.name, folder=path.parent)
    return path.with_suffix(".pdf")


def pdf_facts(path):
    lines = (line.partition(":") for line in tool("pdfinfo", path).splitlines())
    return {key: value.strip() for key, _, value in lines}


def from_qt(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return Image.frombytes("RGBA", (image.width(), image.height()), bytes(image.constBits())).convert("RGB")


def rasterised(path: Path, size, page=1):
    if path.suffix == ".svg":
        image, renderer = QImage(*size, QImage.Format.Format_RGB32), QSvgRenderer(str(path))
        assert renderer.isValid()
        image.fill(0xFFFFFFFF)
        painter = QPainter(image)
        renderer.render(painter)
        painter.end()
        return from_qt(image)
    stem = path.with_name("rasterised")
    scale = "-scale-to-x", str(size[0]), "-scale-to-y", str(size[1])
    tool("pdftoppm", "-singlefile", "-f", str(page), *scale, path, stem)
    return picture(stem.with_suffix(".ppm"))


def picture(path, mode="RGB"):
    with Image.open(path) as image:
        return image.convert(mode)


def frames_of(path):
    if path.suffix == ".gif":
        with Image.open(path) as image:
            return [frame.convert("RGB") for frame in ImageSequence.Iterator(image)]
    with av.open(str(path)) as container:
        return [frame.to_image() for frame in container.decode(video=0)]


def difference(first, second, blur=1):
    """For each pixel, or block of pixels, the largest difference in a channel."""
    assert first.size == second.size
    first, second = (np.asarray(image.reduce(blur), dtype=int) for image in (first, second))
    return np.abs(first - second).max(axis=2)


def same(first, second):
    return not difference(first, second).any()
