import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from drviz.exports import display_check

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display or libraries")


@pytest.fixture(autouse=True)
def bare(monkeypatch: pytest.MonkeyPatch) -> None:
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "QT_QPA_PLATFORM", "QT_PLUGIN_PATH"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def libraries(monkeypatch: pytest.MonkeyPatch) -> None:
    """Keeps a test about displays from depending on which libraries are installed."""
    monkeypatch.setattr(display_check, "_missing", lambda libraries: None)


@pytest.mark.parametrize(
    ("platform", "words"),
    [
        ("", "no display"),
        ("xcb", "DISPLAY is not set"),
        ("ofscreen", '"ofscreen"'),
        ("xcb;offscreen:a", "None"),
    ],
)
def test_without_a_display(platform: str, words: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    assert words in str(display_check.window_problem())
    assert display_check.painting_problem() is None


@pytest.mark.usefixtures("libraries")
@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_a_display_that_does_not_answer(listening: bool, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(display_check, "PATIENCE", 0.2)
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        if listening:
            server.listen()
        monkeypatch.setenv("DISPLAY", f"127.0.0.1:{server.getsockname()[1] - 6000}")
        assert "does not answer" in str(display_check.window_problem())


@pytest.mark.usefixtures("libraries")
def test_wayland(tmp_path_factory: pytest.TempPathFactory, monkeypatch: pytest.MonkeyPatch) -> None:
    folder: Path = tmp_path_factory.mktemp("run")
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(folder))
    monkeypatch.setenv("WAYLAND_DISPLAY", "mine")
    assert "does not answer" in str(display_check.window_problem())
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(str(folder / "mine"))
        server.listen()
        assert display_check.window_problem() is None


def test_missing_libraries_are_named_with_their_packages(monkeypatch: pytest.MonkeyPatch) -> None:
    absent = {"libxcb-icccm.so.4", "libxcb-keysyms.so.1"}
    monkeypatch.setattr(display_check, "_load", lambda name: None if name in absent else object())
    monkeypatch.setenv("DISPLAY", "unused")
    assert "apt install libxcb-icccm4 libxcb-keysyms1\n" in str(display_check.window_problem())
    assert display_check.painting_problem() is None
    absent.add("libEGL.so.1")
    assert "apt install libegl1\n" in str(display_check.painting_problem())


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="needs Xvfb")
def test_a_real_display_passes_without_importing_qt() -> None:
    code = "import sys, drviz.exports.display_check as d; print(d.window_problem(), 'PySide6' in sys.modules)"
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout
            environment = os.environ | {"DISPLAY": f":{int(server.stdout.readline())}"}
            assert subprocess.check_output([sys.executable, "-c", code], env=environment) == b"None False\n"
        finally:
            server.terminate()
