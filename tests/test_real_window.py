"""The command in a real X11 window. DRVIZ_PYTHON names another installation to try."""

import os
import subprocess
import sys
import time

import pytest
from driving import TWO_LINES, require

import drviz
from drviz.scene.lesson import load_lesson


@pytest.fixture
def screen(tmp_path):
    require("Xvfb", "xdotool")
    read, write = os.pipe()
    command = [
        "Xvfb",
        "-displayfd",
        str(write),
        "-screen",
        "0",
        "1366x768x24",
        "-noreset",
        "-nolisten",
        "tcp",
    ]
    with subprocess.Popen(command, pass_fds=[write], stderr=subprocess.DEVNULL) as server:
        os.close(write)
        with os.fdopen(read) as pipe:
            display = ":" + pipe.readline().strip()
        yield {**os.environ, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "XDG_DATA_HOME": str(tmp_path)}
        server.terminate()


def window_named(screen, name):
    """Waits for it. xdotool gives up if another window closes while it searches."""
    command = ["xdotool", "search", "--sync", "--onlyvisible", "--name", name]
    for _ in range(5):
        done = subprocess.run(command, env=screen, timeout=60, capture_output=True, text=True)
        if not done.returncode:
            return done.stdout.split()[0]
    raise AssertionError(done.stderr)


@pytest.mark.sample(1)
@pytest.mark.parametrize(("layout", "side"), [("us", 0), ("fr", 1), ("ru", 1)])
def test_draw_play_save_and_quit(screen, tmp_path, layout, side):
    """Keys go by their codes: 15 is the digit row's 6, and 56 is the B, which picks the second set.

    37 is Ctrl, 39 is S, and Q is 24 or, in French, 38.
    """
    require("setxkbmap")
    subprocess.run(["setxkbmap", layout], env=screen, check=True)

    def xdotool(*words):
        subprocess.run(["xdotool", *map(str, words)], env=screen, timeout=60, check=True, capture_output=True)

    drviz.save({**TWO_LINES, "title": "Mine"}, path := tmp_path / "mine.toml")
    command = [os.environ.get("DRVIZ_PYTHON", sys.executable), "-m", "drviz", path]
    with subprocess.Popen(command, env=screen, cwd=tmp_path, stderr=subprocess.PIPE) as window:
        try:
            xdotool("windowfocus", "--sync", window_named(screen, "Mine.*drviz"))
            time.sleep(1)
            if side:
                xdotool("key", 56)
            xdotool(
                "key", 15, "sleep", 0.3, "mousemove", 500, 200, "click", 1, "mousemove", 700, 450, "click", 1
            )
            xdotool(
                "sleep",
                0.3,
                "key",
                "space",
                "sleep",
                0.5,
                "key",
                "37+39",
                "sleep",
                0.5,
                "key",
                "37+38" if layout == "fr" else "37+24",
            )
            assert window.wait(60) == 0
        finally:
            window.kill()
        assert b"Traceback" not in window.stderr.read()
    assert drviz.load(path).specs[side].kind == "box"


def test_a_caption_typed_at_once_goes_to_the_lesson(screen, tmp_path):
    """Under a window manager, the editor gets the focus only some time after Ctrl+L."""
    require("openbox")

    def xdotool(*words):
        subprocess.run(["xdotool", *map(str, words)], env=screen, timeout=60, check=True, capture_output=True)

    drviz.save({**TWO_LINES, "title": "Mine"}, scene := tmp_path / "mine.toml")
    before, command = (
        scene.read_text(),
        [os.environ.get("DRVIZ_PYTHON", sys.executable), "-m", "drviz", scene],
    )
    with (
        subprocess.Popen(["openbox", "--sm-disable"], env=screen, stderr=subprocess.DEVNULL) as manager,
        subprocess.Popen(command, env=screen, cwd=tmp_path) as window,
    ):
        try:
            xdotool("windowactivate", "--sync", window_named(screen, "Mine.*drviz"))
            xdotool("sleep", 1, "key", "x", "ctrl+l", "type", "x, 6 and a space")
            window_named(screen, "Lesson")
            xdotool("sleep", 1, "key", "ctrl+s")
            window_named(screen, "Save Lesson")
            xdotool("sleep", 1, "key", "Return")
            window_named(screen, "lesson.toml")
        finally:
            window.kill()
            manager.terminate()
    assert load_lesson(tmp_path / "lesson.toml").stops[0].caption == "x, 6 and a space"
    assert scene.read_text() == before
