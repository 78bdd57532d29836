"""One colour for each role, the same in canvas, plots and text. The hues are safe for colour-blind eyes."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from drviz.scene.model import Scene


@dataclass(frozen=True)
class Theme:
    """The colour of each role in a picture, as "#rrggbb"."""

    name: str
    paper: str  # the background
    ink: str  # text
    faint: str
    grid: str
    sets: tuple[str, ...]  # the first two sets, or after `for_scene` every set
    more_sets: tuple[str, ...]
    fixed: str  # the set of fixed points W̄
    iterate: str
    shadow: str  # the first projection x of each iterate
    dual: str
    warning: str
    others: tuple[str, ...]  # the compared runs
    scale: tuple[str, ...]  # evenly spaced stops of the maps' colour scale, from the paper's end to the ink's

    @property
    def colorless(self) -> bool:
        """Whether this is the theme for print, which has only greys."""
        return self.name == "print"

    def other(self, index: int) -> str:
        """The colour of the compared run with this index."""
        return self.others[index % len(self.others)]

    def for_scene(self, scene: Scene) -> "Theme":
        """The theme with one colour for each of the scene's terms, including those that the user chose."""
        usual = (*self.sets, *self.more_sets[len(self.sets) - 2 :])
        chosen = tuple(
            self._visible(look.color or color) for look, color in zip(scene.looks, usual, strict=False)
        )
        chosen = tuple(map(_grey, chosen)) if self.colorless else chosen
        return self if chosen == self.sets else replace(self, sets=chosen)

    def _visible(self, color: str) -> str:
        """A colour, lightened if both it and the background are dark."""
        return mix(color, self.ink, 0.6) if _lightness(self.paper) < 60 and _lightness(color) < 60 else color

    def legible(self, color: str) -> str:
        """A fill's colour, made strong enough for text and outlines."""
        return mix(color, self.ink, 0.5 if self.colorless else 0.22)

    def ramp(self, count: int) -> list[str]:
        """`count` evenly spaced colours of the maps' colour scale."""
        places = np.linspace(0, len(self.scale) - 1, count)
        lower = np.minimum(places.astype(int), len(self.scale) - 2)
        return [
            mix(self.scale[at], self.scale[at + 1], place - at)
            for at, place in zip(lower, places, strict=True)
        ]


def channels(color: str) -> tuple[int, int, int]:
    """The red, green and blue of "#rrggbb", each from 0 to 255."""
    return int(color[1:3], 16), int(color[3:5], 16), int(color[5:7], 16)


@lru_cache(maxsize=1024)
def mix(first: str, second: str, share: float) -> str:
    """The colour that lies a `share` of the way from the first to the second."""
    pairs = zip(channels(first), channels(second), strict=True)
    return "#" + "".join(f"{round(a + share * (b - a)):02x}" for a, b in pairs)


@lru_cache(maxsize=64)
def _lightness(color: str) -> int:
    """How light a colour looks, from 0 to 255."""
    return round(float(np.dot(channels(color), (0.3, 0.59, 0.11))))


def _grey(color: str) -> str:
    return "#" + f"{_lightness(color):02x}" * 3


_VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")

LIGHT = Theme(
    "light",
    paper="#ffffff",
    ink="#1d2430",
    faint="#6b7482",
    grid="#e6e9ee",
    sets=("#1f7fc4", "#e69500"),
    more_sets=("#8a56c9", "#8c6239", "#0d9db0", "#9a9a00", "#7a869a", "#e56fae"),
    fixed="#00966b",
    iterate="#c2185b",
    shadow="#173f8a",
    dual="#8a56c9",
    warning="#b3401a",
    others=("#0d9db0", "#8c6239", "#7a869a", "#9a9a00", "#e56fae", "#5a4fcf"),
    scale=("#fdf8e1", "#d7edc8", "#9ad6c3", "#55b3c8", "#3585c0", "#3d55aa", "#3f2784", "#27084d"),
)
DARK = Theme(
    "dark",
    paper="#14181f",
    ink="#e8ecf2",
    faint="#97a1b0",
    grid="#262d38",
    sets=("#56b4e9", "#f0a92e"),
    more_sets=("#c39bf5", "#d2a679", "#3fd4e6", "#dede4a", "#aab4c4", "#f7a8d0"),
    fixed="#35d0a0",
    iterate="#ff6b9d",
    shadow="#a9c7ff",
    dual="#c39bf5",
    warning="#ff9569",
    others=("#3fd4e6", "#d2a679", "#aab4c4", "#dede4a", "#f7a8d0", "#948cf7"),
    scale=_VIRIDIS,
)
PRINT = Theme(
    "print",
    paper="#ffffff",
    ink="#000000",
    faint="#5a5a5a",
    grid="#ececec",
    sets=("#666666", "#8c8c8c"),
    more_sets=("#404040", "#b0b0b0", "#787878", "#585858", "#9c9c9c", "#282828"),
    fixed="#262626",
    iterate="#000000",
    shadow="#555555",
    dual="#a8a8a8",
    warning="#000000",
    others=("#707070", "#b4b4b4", "#3c3c3c", "#909090", "#cccccc", "#555555"),
    scale=("#f0f0f0", "#484848"),
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK, PRINT)}
