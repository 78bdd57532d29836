"""The window and the video export against matplotlib, and start-up against an empty pyqtgraph window."""

import compileall
import subprocess
import sys
import tempfile
from functools import partial
from itertools import count
from pathlib import Path

import av
import numpy as np
from driver import drag_frames, play_frames, settle, shown_window
from matplotlib.animation import AbstractMovieWriter, FuncAnimation
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from problems import PLANE_AND_CONE, RAYS
from timing import against, side_by_side, within

import drviz
from drviz.charts.panels import MAIN_PANELS
from drviz.exports.formats.mp4 import ENCODING

_BURST = 30  # frames timed together


class Redraw:
    """mplot3d with the same plane, cone and path, and nothing else."""

    def __init__(self, width: int, height: int) -> None:
        self.figure = Figure((width / 100, height / 100), dpi=100)
        self.canvas = FigureCanvasAgg(self.figure)
        axes = self.figure.add_subplot(projection="3d", xlim=(-4, 4), ylim=(-4, 4), zlim=(-3, 5))
        facets = [
            [[0, 0, 0], 1.4 * ray, 1.4 * after]
            for ray, after in zip(RAYS, np.roll(RAYS, 1, axis=0), strict=True)
        ]
        plane = [[[x, y, 2 * x / 3] for x, y in ((-4, -4), (4, -4), (4, 4), (-4, 4))]]
        for polygons, color in ((facets, "C1"), (plane, "C0")):
            axes.add_collection3d(
                Poly3DCollection(polygons, facecolor=color, edgecolor=color, alpha=0.3), autolim=False
            )
        self.path = drviz.run(PLANE_AND_CONE).w
        (self.line,) = axes.plot(*self.path.T, ".-")

    def show(self, frame: int) -> None:
        self.line.set_data_3d(*self.path[: 80 + frame].T)

    def burst(self) -> None:
        for frame in range(_BURST):
            self.show(frame)
            self.canvas.draw()


class Writer(AbstractMovieWriter):
    """FuncAnimation's frames go to the same encoder as drviz's, so no ffmpeg program is needed."""

    def setup(self, fig: Figure, outfile: str, dpi: float | None = None) -> None:
        super().setup(fig, outfile, dpi)
        self.file = av.open(str(outfile), "w")
        self.stream = self.file.add_stream("libx264", rate=25, options=ENCODING)
        self.stream.width, self.stream.height = self.frame_size

    def grab_frame(self, **options: object) -> None:
        self.fig.canvas.draw()
        self.file.mux(
            self.stream.encode(av.VideoFrame.from_ndarray(np.asarray(self.fig.canvas.buffer_rgba()), "rgba"))
        )

    def finish(self) -> None:
        self.file.mux(self.stream.encode())
        self.file.close()


def measure_window() -> None:
    redraw = Redraw(1920, 1080)
    with shown_window(PLANE_AND_CONE) as window:
        bursts = count()

        def play() -> None:  # at eight times the usual speed, so that the panels' cursors move too
            play_frames(window, _BURST, 400 + 7.5 * next(bursts), 0.25)

        ours, theirs = side_by_side(play, redraw.burst, rounds=21)
        against("a playback frame", ours / _BURST, theirs / _BURST, 5)
        # The constants that follow a drag are waited for, or their thread would slow the baseline.
        works = partial(drag_frames, window, _BURST), partial(settle, window), redraw.burst
        ours, _, theirs = side_by_side(*works, rounds=21)
        against("a frame while dragging a ray", ours / _BURST, theirs / _BURST, 1.8)


def measure_video() -> None:
    with tempfile.TemporaryDirectory() as folder:
        redraw, target = Redraw(1280, 720), Path(folder) / "video.mp4"
        ours, theirs = side_by_side(
            lambda: drviz.export(PLANE_AND_CONE, target, size="1280x720", frames=120, steps=200),
            lambda: FuncAnimation(redraw.figure, redraw.show, 120).save(target, Writer()),
            rounds=3,
        )
        against("120 frames to MP4", ours, theirs, 5)


_EMPTY = """
import os, pyqtgraph
class Window(pyqtgraph.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        os._exit(0)
application = pyqtgraph.mkQApp()
window = Window()
window.show()
application.exec()
"""
# It ends once the parts that its arguments name are painted. It imports nothing sooner than drviz does.
_DRVIZ = """
import os, sys
from drviz.cli import main
awaited = set(sys.argv[1:])
def after(kind, method, action):
    original = getattr(kind, method)
    setattr(kind, method, lambda self, *rest: (original(self, *rest), action(self))[0])
def painted(name):
    awaited.discard(name)
    if not awaited:
        os._exit(0)
def watch_plots(panel):
    if panel.name == "distance":
        after(type(panel.widget), "paintEvent", lambda plot: painted(plot.parent().name))
def watch_window(application):
    class Loop(application.QEventLoop):
        def exec(self):
            from drviz.gui.canvas.widget import Canvas
            from drviz.gui.panels.chart_panel import ChartPanel
            shown = lambda it: it.frame and it.workspace.results.run and painted("canvas")
            after(Canvas, "paintEvent", shown)
            after(ChartPanel, "_make_plot", watch_plots)
            super().exec()
    application.QEventLoop = Loop
class ImportWatcher:
    def find_spec(self, name, *rest):
        if name == "drviz.gui.shell.window":
            watch_window(sys.modules["drviz.gui.shell.application"])
sys.meta_path.insert(0, ImportWatcher())
main([])
sys.exit("the window closed before it was painted")
"""


def measure_start() -> None:
    compileall.compile_dir(Path(drviz.__file__).parent, quiet=1)  # as pip does for the baseline's packages
    starts = (
        partial(subprocess.run, [sys.executable, "-c", *words], check=True, capture_output=True, timeout=120)
        for words in ([_DRVIZ, "canvas"], [_DRVIZ, "canvas", *MAIN_PANELS], [_EMPTY])
    )
    scene, plots, empty = side_by_side(*starts)
    within("start to the scene", scene, empty, 1.3)
    within("start to the scene and its plots", plots, empty, 1.8)
