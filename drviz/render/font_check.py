"""A warning when no font can set a picture's text, which Qt would draw as boxes or not at all."""

import warnings

from PySide6.QtGui import QFont, QFontDatabase, QFontMetrics

from drviz.render.fonts import FAMILIES

_SIGNS = "w0−‖≤∩∞⊥"
_REMEDY = "Install DejaVu Sans (on Debian or Ubuntu: sudo apt install fonts-dejavu-core)."


def warn_of_missing_fonts() -> None:
    if not QFontDatabase.families():
        warnings.warn(f"No font was found, so the export's text may be unreadable. {_REMEDY}", stacklevel=4)
        return
    metrics = QFontMetrics(QFont(FAMILIES))
    if missing := [sign for sign in _SIGNS if not metrics.inFontUcs4(ord(sign))]:
        warnings.warn(
            f"No font has {' '.join(missing)}, so the export may lack them. {_REMEDY}", stacklevel=4
        )
