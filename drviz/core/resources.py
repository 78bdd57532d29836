"""Where the bundled scenes and icons are: inside an installed package, or beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

SCENES = _ROOT / "scenes"
ICONS = _ROOT / "assets" / "icons"


def is_bundled(path: Path) -> bool:
    """Whether a path lies in the folder of the scenes that come with drviz."""
    return path.resolve().is_relative_to(SCENES)
