"""Refusals, cancelling, threads, and the process that an export leaves behind."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from export_samples import CONE, LINES, from_qt, picture, same, tool

import drviz
from drviz.core import budget
from drviz.core.errors import CancelledError
from drviz.exports import exporting, offscreen
from drviz.exports.formats import numbered
from drviz.exports.options import ExportOptions

pytestmark = pytest.mark.usefixtures("qapp")

KINDS = [
    *((name, {}) for name in ("a.png", "a.svg", "a.pdf", "a.tex")),
    *((name, {"frames": 6}) for name in ("a.gif", "a.mp4", "a.png")),
    ("a.pdf", {"steps": 1}),
]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(exporting, "results_for_export", lambda *given: pytest.fail("the work began"))


@pytest.mark.parametrize(
    ("name", "options", "key"),
    [
        *(
            ("a.png", {"size": size}, "size")
            for size in ("big", "0x0", "20000x900", "16000x16000", "4000x20")
        ),
        *(("a.png", {"size": size}, "size") for size in ((640,), (640.5, 480), 640, "-64x48", "")),
        *(("a.png", {"step": step}, "step") for step in (-1, 1.5, "2", True, 10**7)),
        *(("a.mp4", {"fps": fps}, "fps") for fps in (0, float("nan"), float("inf"), "25")),
        *(("a.png", {"storyboard": text}, "storyboard") for text in ("", "a", "0.1", "2.6", "1," * 99, 3)),
        ("a.png", {"storyboard": "999999999"}, "storyboard"),
        ("a.png", {"storyboard": "1,9", "steps": 3}, "storyboard"),
        ("a.png", {"storyboard": "1", "panels": True}, "panels"),
        ("a.png", {"step": 9, "steps": 3}, "step"),
        ("a.png", {"theme": "blue"}, "theme"),
        ("a.png", {"camera": "turn"}, "camera"),
        ("a.png", {"first": 2}, "first"),
        ("a.svg", {"frames": 5}, "frames"),
        ("a.pdf", {"steps": 50_000}, "steps"),
        ("a.gif", {"frames": 0}, "frames"),
        ("a.gif", {"fps": 60}, "fps"),
        ("a.gif", {"step": 2}, "step"),
        ("a.gif", {"first": 5, "steps": 3}, "first"),
        ("a.gif", {"storyboard": "1,2"}, "storyboard"),
        ("a.mp4", {"camera": "fly"}, "camera"),
        ("a.mp4", {"transparent": True}, "transparent"),
        ("a.csv", {"panels": True}, "panels"),
    ],
)
def test_a_bad_option_is_refused_by_name(tmp_path, no_work, name, options, key):
    with pytest.raises(drviz.SceneError) as refusal:
        drviz.export(LINES, tmp_path / name, **options)
    assert refusal.value.key == key
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.bmp", {}, r"a\.bmp.*\.png, \.svg"),
        ("a", {}, "no extension"),
        ("missing/a.mp4", {}, "no folder"),
        ("missing/a.png", {"frames": 3}, "no folder"),
        ("taken-0002.png", {}, "it is a folder"),
        ("taken.png", {"frames": 3}, "it is a folder"),
    ],
)
def test_a_bad_path_is_refused_before_the_work(tmp_path, no_work, name, options, cause):
    (tmp_path / "taken-0002.png").mkdir()
    with pytest.raises(drviz.SceneError, match=cause):
        drviz.export(LINES, tmp_path / name, **options)
    assert os.listdir(tmp_path) == ["taken-0002.png"]


def test_a_flat_picture_cannot_turn(tmp_path):
    with pytest.raises(drviz.SceneError, match="camera: turn needs a 3D"):
        drviz.export(LINES, tmp_path / "a.gif", camera="turn")


def test_missing_libraries_get_the_plain_message(tmp_path, monkeypatch):
    monkeypatch.setattr(offscreen, "_problem", lambda: "Qt is not installed.")
    with pytest.raises(drviz.SceneError, match="Qt is not installed"):
        drviz.export(LINES, tmp_path / "a.png")


@pytest.mark.parametrize(("name", "options"), [*KINDS, ("a.csv", {})])
@pytest.mark.parametrize("error", [CancelledError, KeyboardInterrupt])
def test_cancelling_harms_nothing(tmp_path, name, options, error):
    for old in (name, "a-0001.png"):
        (tmp_path / old).write_bytes(b"old")
    before = contents(tmp_path)

    def cancel(done, total):
        if done == min(total, 4):
            raise error

    with pytest.raises(error):
        size = None if name == "a.csv" else "80x60"
        drviz.export(LINES, tmp_path / name, size=size, progress=cancel, **options)
    assert contents(tmp_path) == before


def test_progress_counts_frames_and_a_checkpoint_stops_them(tmp_path):
    heard = []

    def check():
        if len(heard) == 3:
            raise CancelledError

    with pytest.raises(CancelledError), budget.watched(check):
        drviz.export(LINES, tmp_path / "a.mp4", size="80x60", frames=9, progress=lambda *at: heard.append(at))
    assert heard == [(1, 9), (2, 9), (3, 9)]
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("failing", range(5))
def test_old_frames_go_back_if_the_series_cannot_be_completed(tmp_path, monkeypatch, failing):
    for old in ("a-0001.png", "a-0003.png"):
        (tmp_path / old).write_text(old)
    before, calls, rename = contents(tmp_path), iter(range(99)), os.replace

    def replace(source, target):
        if next(calls) == failing:
            raise OSError("the disk went away")
        rename(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(drviz.SceneError, match="the disk went away"):
        numbered.write_series(tmp_path / "a.png", 3, [b"new"] * 3)
    assert contents(tmp_path) == before


def test_worker_threads_paint_the_same_picture():
    scene, options = drviz.load(CONE), ExportOptions(size=(500, 300), panels=True)
    expected = from_qt(exporting.still_image(scene, options))
    with ThreadPoolExecutor(3) as workers:
        images = list(workers.map(lambda _: exporting.still_image(scene, options), range(6)))
    assert all(same(from_qt(image), expected) for image in images)


def script(code, folder):
    return tool(sys.executable, "-c", f"import drviz, sys\nscene = {json.dumps(CONE)}\n{code}", folder=folder)


def test_the_same_picture_at_device_pixel_ratios_1_and_2(tmp_path, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    for ratio in "12":
        monkeypatch.setenv("QT_SCALE_FACTOR", ratio)
        code = f"""
from PySide6.QtWidgets import QApplication
application = QApplication([])
assert application.devicePixelRatio() == {ratio}
for suffix in ("png", "svg"):
    drviz.export(scene, "{ratio}." + suffix, size="800x600", panels=True)
"""
        script(code, tmp_path)
    assert same(picture(tmp_path / "1.png"), picture(tmp_path / "2.png"))
    assert (tmp_path / "1.svg").read_bytes() == (tmp_path / "2.svg").read_bytes()


def test_no_display_is_needed_and_a_later_window_gets_its_own_platform(tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    code = """
import os
drviz.export(scene, "a.csv")
assert "PySide6" not in sys.modules
for name in ("a.png", "b.png"):
    drviz.export(scene, name, size="400x300")
from PySide6.QtWidgets import QApplication
assert QApplication.instance() is None and os.environ["QT_QPA_PLATFORM"] == "xcb"
application = QApplication(["script", "-platform", "minimal"])
print(application.platformName())
"""
    assert script(code, tmp_path).strip() == "minimal"
    assert same(picture(tmp_path / "a.png"), picture(tmp_path / "b.png"))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit the size of a process's files")
def test_a_full_disk_is_reported_and_harms_nothing(tmp_path):
    for name, _ in KINDS:
        (tmp_path / name).write_bytes(b"old")
    before = contents(tmp_path)
    code = f"""
import resource
sys.dont_write_bytecode = True
resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
for name, options in {KINDS}:
    try:
        drviz.export(scene, name, size="400x300", **options)
    except drviz.SceneError as error:
        print(error)
"""
    assert script(code, tmp_path).count("cannot be written") == len(KINDS)
    assert contents(tmp_path) == before
