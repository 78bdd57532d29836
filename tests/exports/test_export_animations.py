"""Animations and tables, read back."""

import csv
import gc
import tracemalloc

import av
import numpy as np
import pytest
from export_samples import (
    APART,
    CONE,
    LINES,
    WEDGES,
    difference,
    frames_of,
    from_qt,
    pdf_facts,
    picture,
    rasterised,
    same,
)
from PIL import Image, ImageSequence
from PySide6.QtGui import QImage

import drviz
from drviz.exports import raster
from drviz.exports.exporting import frame_count, preview, still_image
from drviz.exports.options import ExportOptions

pytestmark = pytest.mark.usefixtures("qapp")


def still(scene, size, time, steps):
    return from_qt(still_image(drviz.load(scene), ExportOptions(size=size, time=time, steps=steps)))


@pytest.mark.parametrize("suffix", [".gif", ".mp4"])
@pytest.mark.parametrize(("frames", "steps"), [(1, 2), (2, 1), (17, 3), (9, 0)])
def test_exactly_the_frames_asked_for_even_if_they_are_equal(tmp_path, suffix, frames, steps):
    drviz.export(LINES, tmp_path / f"a{suffix}", frames=frames, steps=steps, size="160x120")
    assert [frame.size for frame in frames_of(tmp_path / f"a{suffix}")] == [(160, 120)] * frames


@pytest.mark.parametrize(("suffix", "error"), [(".gif", 1.0), (".mp4", 4.0)])
@pytest.mark.parametrize("scene", [CONE, WEDGES], ids=["solid", "map"])
def test_frames_are_the_stills_from_first_to_last(tmp_path, suffix, error, scene):
    drviz.export(scene, tmp_path / f"a{suffix}", first=1, steps=3, frames=11, size="480x360")
    frames = frames_of(tmp_path / f"a{suffix}")
    for index in (0, 3, 10):
        assert difference(frames[index], still(scene, (480, 360), 5.0 + index, 3), 2).mean() < error
    assert not same(frames[0], frames[3])


def test_a_gif_loops_keeps_time_and_has_pure_paper(tmp_path):
    drviz.export(CONE, tmp_path / "a.gif", frames=30, fps=30, size="201x151")
    with Image.open(tmp_path / "a.gif") as image:
        assert (image.size, image.info["loop"]) == ((201, 151), 0)
        assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
        assert sum(frame.info["duration"] for frame in ImageSequence.Iterator(image)) == 1000


def test_an_mp4_is_what_browsers_play(tmp_path):
    title = "<b> & %d \\input{x} =1+1 日本"
    path = tmp_path / "a: 100%d.MP4"
    drviz.export({**LINES, "title": title}, path, frames=25, fps=12.5, size="321x241")
    with av.open(str(path)) as container:
        video = container.streams.video[0]
        codec = video.codec_context
        assert (codec.name, codec.pix_fmt, codec.width, codec.height) == ("h264", "yuv420p", 322, 242)
        assert (video.frames, video.average_rate, container.duration) == (25, 12.5, 2_000_000)
        assert container.metadata["title"] == title
    assert path.read_bytes().index(b"moov") < path.read_bytes().index(b"mdat")


def test_numbered_frames(tmp_path):
    drviz.export(LINES, tmp_path / "a.png", frames=3, steps=2, size="200x150")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-0001.png", "a-0002.png", "a-0003.png"]
    assert difference(picture(tmp_path / "a-0002.png"), still(LINES, (200, 150), 5.0, 2)).max() <= 1
    assert drviz.load(tmp_path / "a-0003.png").start.tolist() == LINES["start"]


def test_a_pdf_has_a_page_for_each_phase(tmp_path):
    drviz.export(CONE, tmp_path / "a.pdf", first=1, steps=3, size="801x600")
    facts = pdf_facts(tmp_path / "a.pdf")
    assert (facts["Pages"], facts["Page size"]) == ("11", "801 x 600 pts")
    page = rasterised(tmp_path / "a.pdf", (801, 600), page=4)
    apart = [difference(page, still(CONE, (801, 600), time, 3), 4).mean() for time in (7.0, 8.0, 9.0)]
    assert np.argmin(apart) == 1


def test_a_turning_camera_goes_once_round_a_held_step(tmp_path):
    drviz.export(CONE, tmp_path / "a.png", camera="turn", step=2, frames=4, size="200x150")
    first = drviz.load(tmp_path / "a-0001.png")
    opposite = first.with_view(azimuth=first.view.azimuth + 180)
    assert difference(picture(tmp_path / "a-0003.png"), still(opposite, (200, 150), 10.0, 12)).mean() < 0.1


def test_the_usual_length_ends_when_nothing_more_happens(tmp_path):
    def seconds(scene, **options):
        return frame_count(drviz.load({**scene, "steps": 5000}), ".mp4", ExportOptions(**options)) / 25

    assert 2 < seconds(WEDGES) < 8
    assert seconds(APART) < 12
    assert seconds(LINES) == seconds(LINES, steps=5000) < 21
    drviz.export(WEDGES, tmp_path / "a.gif", size="64x48", fps=5)
    assert len(frames_of(tmp_path / "a.gif")) == frame_count(drviz.load(WEDGES), ".gif", ExportOptions(fps=5))


def test_the_preview_is_the_frame_at_a_share():
    options = ExportOptions(size=(400, 300), frames=11, steps=2)
    shown = from_qt(preview(drviz.load(LINES), ".mp4", options, 0.3, 400))
    assert same(shown, still(LINES, (400, 300), 3.0, 2))


def test_the_backdrop_is_painted_once(tmp_path, monkeypatch):
    blanks, blank = [], raster._blank
    monkeypatch.setattr(raster, "_blank", lambda *given: blanks.append(given) or blank(*given))
    drviz.export(CONE, tmp_path / "a.mp4", frames=10, size="160x120")
    assert len(blanks) == 1


@pytest.mark.sample(1)
@pytest.mark.parametrize("suffix", [".gif", ".mp4", ".png"])
def test_memory_does_not_grow_with_length(tmp_path, suffix):
    held = []

    def measure(done, total):
        if done in (10, total):
            gc.collect()
            images = sum(type(thing) is QImage for thing in gc.get_objects())
            held.append((tracemalloc.get_traced_memory()[0], images))

    tracemalloc.start()
    try:
        drviz.export(LINES, tmp_path / f"a{suffix}", steps=1, frames=40, size="640x480", progress=measure)
    finally:
        tracemalloc.stop()
    assert held[1][0] - held[0][0] < 3 * 640 * 480 * 4
    assert held[1][1] - held[0][1] <= 3


def rows_of(scene, folder, **options):
    drviz.export(scene, folder / "a.csv", **options)
    with open(folder / "a.csv", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("steps", [0, 7, 12_000])
def test_a_table_has_every_digit(tmp_path, steps):
    header, *rows = rows_of({**LINES, "title": "=1+1"}, tmp_path, steps=steps)
    assert header == ["k", "w1", "w2", "x1", "x2", "y1", "y2", "distance", "residual", "shadow_distance"]
    assert rows[0][3:7] == [""] * 4
    table, run = np.array([[float(cell or "nan") for cell in row] for row in rows]), drviz.run(LINES, steps)
    assert np.array_equal(table[:, :3], np.column_stack([np.arange(steps + 1), run.w]))
    assert np.array_equal(table[1:, 3:7], np.hstack([run.x, run.y]))
    assert np.array_equal(table[:, 7:9], np.column_stack([run.distance, run.residual]))
    assert np.array_equal(table[1:, 9], run.shadow_distance)


def test_a_table_has_no_distance_without_a_fixed_point(tmp_path):
    rows = rows_of(APART, tmp_path, steps=2)
    assert [row[-3::2] for row in rows] == [["distance", "shadow_distance"]] + [["", ""]] * 3
