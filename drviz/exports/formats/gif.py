"""GIF, written a frame at a time. Pillow's own writer keeps every frame in memory and merges equal ones."""

import struct
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import GifImagePlugin, Image
from PySide6.QtGui import QImage

from drviz.core.arrays import Array
from drviz.core.budget import checkpoint
from drviz.exports.raster import pixels_of

_UNCHANGED = 255  # the transparent index, through which the frame before shows
_RGB = 0xFFFFFF
_CANDIDATES = 6000  # the commonest colours, among which a palette is chosen
_LOOP_FOR_EVER = b"!\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"


class Palette:
    """One palette for all frames, so that nothing flickers. It has only colours that the samples have."""

    def __init__(self, samples: Iterable[QImage]) -> None:
        tallies = []
        for image in samples:
            checkpoint()
            tallies.append(np.unique(pixels_of(image) & _RGB, return_counts=True))
        codes, which = np.unique(np.concatenate([found for found, _ in tallies]), return_inverse=True)
        counts = np.bincount(which, np.concatenate([tally for _, tally in tallies]))
        common = np.argsort(-counts, kind="stable")[:_CANDIDATES]
        self.colors = _chosen_colors(_channels(codes[common]), counts[common])
        self._known = np.zeros(_RGB + 1, np.uint8)  # each colour's index plus one, once it has been met

    def indices(self, pixels: Array) -> Array:
        """The index of the palette's nearest colour for each pixel."""
        codes = pixels & _RGB
        found = self._known[codes]
        if not found.all():
            new = np.unique(codes[found == 0])
            for part in np.array_split(new, len(new) // 4096 + 1):
                nearness = 2 * _channels(part) @ self.colors.T - (self.colors**2).sum(axis=1)
                self._known[part] = nearness.argmax(axis=1) + 1
            found = self._known[codes]
        indices: Array = found - 1
        return indices


def _channels(codes: Array) -> Array:
    """Colours packed as 0xRRGGBB, as rows of red, green and blue."""
    return np.column_stack([codes >> 16, codes >> 8 & 255, codes & 255]).astype(np.float32)


def _chosen_colors(colors: Array, counts: Array) -> Array:
    """Choose a palette greedily: each time, the colour that is worst matched for how common it is."""
    weights, errors = counts**0.6, np.full(len(colors), 1e6)
    chosen: list[Array] = []
    while len(chosen) < _UNCHANGED and errors.any():
        chosen.append(colors[(weights * errors).argmax()])
        errors = np.minimum(errors, ((colors - chosen[-1]) ** 2).sum(axis=1))
    return np.array(chosen)


def write_gif(
    images: Iterable[QImage], path: Path, size: tuple[int, int], fps: float, palette: Palette
) -> None:
    """Write a looping GIF, in which each frame after the first holds only the pixels that changed."""
    with open(path, "wb") as file:
        file.write(b"GIF89a" + struct.pack("<HHBBB", *size, 0xF7, 0, 0))
        file.write(palette.colors.astype(np.uint8).tobytes().ljust(3 * 256, b"\0") + _LOOP_FOR_EVER)
        before = None
        for index, image in enumerate(images):
            corner, patch = _patch(image, before, palette)
            # Delays are whole hundredths of a second. Rounding the clock keeps the errors from adding up.
            delay = 10 * (round(100 * (index + 1) / fps) - round(100 * index / fps))
            clear = None if before is None else _UNCHANGED
            parts = GifImagePlugin.getdata(
                Image.fromarray(patch), corner, duration=delay, disposal=1, transparency=clear
            )
            file.writelines(parts)
            parts.clear()  # Pillow keeps the list in a cycle, which only the garbage collector would free
            before = image
        file.write(b";")


def _patch(image: QImage, before: QImage | None, palette: Palette) -> tuple[tuple[int, int], Array]:
    """The corner and the indices of the smallest rectangle that holds every change."""
    pixels = pixels_of(image)
    if before is None:
        return (0, 0), palette.indices(pixels)
    changed = pixels != pixels_of(before)
    rows, columns = np.flatnonzero(changed.any(axis=1)), np.flatnonzero(changed.any(axis=0))
    if not len(rows):
        return (0, 0), np.full((1, 1), _UNCHANGED, np.uint8)
    box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    patch = np.full(changed[box].shape, _UNCHANGED, np.uint8)
    patch[changed[box]] = palette.indices(pixels[box][changed[box]])
    return (int(columns[0]), int(rows[0])), patch
