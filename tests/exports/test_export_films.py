"""Films of a moving parameter, read back."""

import math

import numpy as np
import pytest
from export_samples import frames_of, picture

import drviz
from drviz.cli import main
from drviz.exports.exporting import frame_count
from drviz.exports.options import ExportOptions
from drviz.exports.sheets.parameter_strip import Gauge

pytestmark = pytest.mark.usefixtures("qapp")

TURNING = {
    "start": [2, 1],
    "steps": 6,
    "parameters": {"theta": {"value": 30, "min": 5, "max": 85}, "r": 1},
    "f": {"kind": "ball", "center": [0, 0], "radius": "r"},
    "g": {"kind": "subspace", "span": [["cos(theta°)", "sin(theta°)"]]},
}


def test_each_frame_shows_and_carries_its_value_under_one_camera(tmp_path):
    drviz.export(TURNING, tmp_path / "a.png", vary={"θ": (20, 60)}, frames=3, size=(640, 480), bare=True)
    files = sorted(tmp_path.glob("a-*.png"))
    scenes = [drviz.load(file) for file in files]
    assert [scene.values["theta"] for scene in scenes] == [20, 40, 60]
    assert len({(scene.view.center, scene.view.radius) for scene in scenes}) == 1
    for file, degrees in zip(files, (20, 40, 60), strict=True):
        pixels = np.asarray(picture(file), dtype=int)[..., :3]
        down, across = np.nonzero(
            (pixels[..., 0] > 200) & (abs(pixels[..., 1] - 150) < 25) & (pixels[..., 2] < 40)
        )
        assert math.degrees(math.atan(-np.polyfit(across, down, 1)[0])) == pytest.approx(degrees, abs=2)


@pytest.mark.parametrize("suffix", [".gif", ".mp4"])
def test_from_the_command_line(tmp_path, suffix):
    drviz.save(TURNING, tmp_path / "a.toml")
    flags = ["--vary", "theta=5:85", "--vary", "r=1/2:2:log", "--set", "relaxation=1.5", "--step", "2"]
    path = tmp_path / f"a{suffix}"
    assert (
        main(
            [
                "export",
                str(tmp_path / "a.toml"),
                "-o",
                str(path),
                *flags,
                "--frames",
                "4",
                "--size",
                "320x240",
            ]
        )
        == 0
    )
    assert len(frames_of(path)) == 4


def test_the_usual_steps_are_round():
    assert frame_count(drviz.load(TURNING), ".mp4", ExportOptions.checked(vary="theta=5:85")) == 161


def test_a_rounded_value_says_so():
    assert Gauge("a", [0, 0.25, 0.5]).readings == ["= 0.00", "= 0.25", "= 0.50"]
    assert Gauge("a", [0, 1 / 3, 2 / 3]).readings == ["≈ 0.00", "≈ 0.33", "≈ 0.67"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.gif", {"vary": "theta=5"}, "expected NAME=FROM:TO"),
        ("a.gif", {"vary": "theta=5:85:9"}, "frames says how many"),
        ("a.gif", {"vary": "phi=5:85"}, 'no parameter "phi"'),
        ("a.gif", {"vary": "r=1:-1"}, "with r = -1"),
        ("a.gif", {"vary": "beta=0.1:1"}, "has no beta"),
        ("a.gif", {"vary": ["theta=1:2", "θ=3:4"]}, "twice"),
        ("a.gif", {"vary": "r=1:2", "first": 2}, "whole run"),
        ("a.svg", {"vary": "r=1:2"}, "a film is a .gif"),
    ],
)
def test_a_bad_film_is_explained_and_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(drviz.SceneError, match=message):
        drviz.export(TURNING, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
