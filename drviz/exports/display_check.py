"""Finding out beforehand whether Qt can start, because when it cannot, it aborts the whole process.

Only Linux needs asking: elsewhere Qt brings its own libraries, and there is always a display.
"""

import ctypes
import importlib.util
import os
import socket
import sys
import threading
from collections.abc import Mapping
from functools import cache
from pathlib import Path

PATIENCE = 5.0  # seconds for a display to answer, which may be at the far end of an SSH link

# Each library that Qt's wheel links to but does not bring, and the Debian package that holds it.
_PAINTING = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_WAYLAND = {"libwayland-client.so.0": "libwayland-client0", "libwayland-cursor.so.0": "libwayland-cursor0"}

_REMEDY = (
    "Start drviz from a desktop session, or connect with `ssh -X`. "
    "`drviz run` and `drviz export` need no display."
)


def painting_problem() -> str | None:
    """Why Qt cannot paint even offscreen, with the remedy; None if it can."""
    if importlib.util.find_spec("PySide6") is None:
        return "Qt is not installed. Install it with `pip install PySide6-Essentials`."
    return _missing(_PAINTING) if _is_linux() else None


def window_problem() -> str | None:
    """Why no window can open, with the remedy; None if one can."""
    if not _is_linux() or importlib.util.find_spec("PySide6") is None:
        return painting_problem()
    # Qt tries each platform of a list such as "wayland;xcb:option" in turn.
    asked = [
        name.partition(":")[0].lower() for name in os.environ.get("QT_QPA_PLATFORM", "").split(";") if name
    ]
    offered = [
        name for name, key in (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY")) if os.environ.get(key)
    ]
    problem: str | None = f"There is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. {_REMEDY}"
    for platform in asked or offered:
        if (problem := _platform_problem(platform)) is None:
            break
    return problem


def _is_linux() -> bool:
    return sys.platform == "linux"


def _platform_problem(platform: str) -> str | None:
    """Why Qt cannot start on this platform, such as "xcb"; None if nothing is found wrong."""
    if platform == "xcb":
        if not (display := os.environ.get("DISPLAY")):
            return f"There is no display: QT_QPA_PLATFORM asks for X11, but DISPLAY is not set. {_REMEDY}"
        return _missing(_PAINTING | _X11) or _x11_problem(display)
    if platform.startswith("wayland"):
        return _missing(_PAINTING | _WAYLAND) or _wayland_problem()
    wheel = _wheel()
    own_plugins = os.environ.get("QT_PLUGIN_PATH") or os.environ.get("QT_QPA_PLATFORM_PLUGIN_PATH")
    if (
        wheel
        and not own_plugins
        and not os.path.exists(wheel / "plugins" / "platforms" / f"libq{platform}.so")
    ):
        return f'QT_QPA_PLATFORM asks for "{platform}", which Qt does not have. Unset it, or set it to xcb.'
    return _missing(_PAINTING)


def _wheel() -> Path | None:
    """Qt's folder in PySide6's wheel. A Qt from conda or the system has other needs, and sees to them."""
    spec = importlib.util.find_spec("PySide6")
    folder = Path(spec.origin).parent / "Qt" if spec and spec.origin else None
    return folder if folder and (folder / "lib").is_dir() else None


def _missing(libraries: Mapping[str, str]) -> str | None:
    """A message that names the libraries that cannot be loaded, and how to install them; None if all can."""
    absent = [name for name in libraries if _load(name) is None] if _wheel() else []
    if not absent:
        return None
    packages = " ".join(dict.fromkeys(libraries[name] for name in absent))
    return (
        f"Qt needs system libraries that are missing: {', '.join(absent)}.\n"
        f"On Debian or Ubuntu: sudo apt install {packages}\n"
        f"On Fedora: sudo dnf install {' '.join(f'/usr/lib64/{name}' for name in absent)}"
    )


def _load(name: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(name)
    except OSError:
        return None


def _x11_problem(display: str) -> str | None:
    """A message if the X display lets no connection in within PATIENCE seconds; otherwise None."""
    answered = threading.Event()

    def ask() -> None:
        try:
            _connect(display)
        except ConnectionError:
            return
        answered.set()

    # In a thread, because xcb waits for ever on a server that accepts and stays silent.
    asking = threading.Thread(target=ask, daemon=True)
    asking.start()
    asking.join(PATIENCE)
    if answered.is_set():
        return None
    return f"The display {display} (from DISPLAY) does not answer, or does not let this user in. {_REMEDY}"


@cache
def _connect(display: str) -> None:
    """Connects to an X display and stays connected, since a server restarts when its last client leaves."""
    if (xcb := _load("libxcb.so.1")) is None:
        return
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(display), None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        raise ConnectionError(display)


def _wayland_problem() -> str | None:
    """A message if the Wayland socket takes no connection; otherwise None."""
    if os.environ.get("WAYLAND_SOCKET"):  # already connected by the parent process
        return None
    name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
    try:
        with socket.socket(socket.AF_UNIX) as link:
            link.settimeout(PATIENCE)
            link.connect(os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), name))
    except OSError:
        return f"The Wayland display {name} does not answer. {_REMEDY}"
    return None
