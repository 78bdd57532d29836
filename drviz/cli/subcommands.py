"""The commands and their flags: opening the window, `run`, `export` and `sweep`."""

import argparse
import io
import json
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from drviz import api
from drviz.analysis.runs.measured_run import record
from drviz.analysis.words.report import as_text
from drviz.cli import interrupts
from drviz.cli.assignments import (
    add_set_flag,
    add_start_flag,
    lesson_with_set,
    with_set,
    with_start,
    with_start_joined,
)
from drviz.cli.terminal_output import ProgressLine, say
from drviz.core.errors import CANCELLED, SceneError
from drviz.gui.state.task import Task
from drviz.scene.data_files import importing
from drviz.scene.embedding import is_page
from drviz.scene.generating import scene_of_import
from drviz.scene.lesson import Lesson, is_lesson, load_lesson
from drviz.scene.model import Scene
from drviz.scene.reading import loading
from drviz.version import __version__

SUBCOMMANDS = frozenset({"run", "export", "sweep"})
_SCENE = "a scene file, an .mps or .lp file, a picture or page that drviz exported, or a bundled scene's name"
_NO_MEMORY = "there is not enough memory for this. Try fewer rows, points or steps, or a smaller picture."


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "drviz",
        usage="drviz [SCENE]\n       drviz run SCENE [options]\n       drviz export SCENE -o FILE [options]"
        "\n       drviz sweep SCENE --vary NAME=FROM:TO:COUNT [options]",
        description="Watch the Douglas-Rachford algorithm converge. Each command has its own -h.",
    )
    parser.add_argument(
        "scene", nargs="?", metavar="SCENE", help=f"{_SCENE}; or a lesson, or a polyhedron's data file"
    )
    add_set_flag(parser)
    parser.add_argument(
        "--list",
        action="store_true",
        help="name the bundled scenes; the lessons are lesson-the-paper and lesson-beyond",
    )
    parser.add_argument("--version", action="version", version=f"drviz {__version__}")
    return parser


def _run_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "drviz run", description="Run a scene and report on it. Needs no display."
    )
    parser.add_argument("scene", metavar="SCENE", help=_SCENE)
    parser.add_argument("--steps", type=int, metavar="N", help="take exactly N steps")
    parser.add_argument("--json", action="store_true", help="print every number, as JSON")
    parser.add_argument("--st", dest="steps", type=int, help=argparse.SUPPRESS)  # not short for --start
    add_start_flag(parser)
    add_set_flag(parser)
    return parser


def _export_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "drviz export", description="Write a picture, animation, table or web page. Needs no display."
    )
    add = parser.add_argument
    add("scene", metavar="SCENE", help=f"{_SCENE}; for a web page, also a lesson")
    add(
        "-o",
        "--output",
        dest="path",
        required=True,
        metavar="FILE",
        help=".png .svg .pdf .tex .gif .mp4 .csv or .html",
    )
    add_start_flag(parser)
    add_set_flag(parser)
    add("--size", metavar="WxH", help="in pixels")
    add("--step", type=int, metavar="K", help="the step that a picture shows (default: the last that moves)")
    add(
        "--steps",
        type=int,
        metavar="N",
        help="the length of the run; without --step, a PDF gets a page a phase",
    )
    add("--first", type=int, default=0, metavar="K", help="the step at which an animation starts")
    add("--frames", type=int, metavar="N", help="an animation's number of frames; with .png, numbered files")
    add(
        "--vary",
        action="append",
        metavar="NAME=FROM:TO",
        help="move a parameter, step, relaxation or beta, in a film or by a slider; :log for a log scale",
    )
    add("--fps", type=float, default=25, metavar="N", help="frames a second (default: 25)")
    add("--panels", action="store_true", help="put the panels beside the canvas")
    add(
        "--camera",
        metavar="fixed|follow|turn",
        help="how an animation's camera moves (default: as in the scene)",
    )
    add(
        "--panel",
        metavar="NAME",
        help="one plot alone, such as distance, residual, subtransversality or supports",
    )
    add("--bare", action="store_true", help="leave the caption out, and crop to what is drawn")
    add(
        "--width",
        metavar="LENGTH",
        help="the printed width, such as 8.5cm (or mm, in, pt), with type of 8 to 10 pt",
    )
    add("--theme", metavar="light|dark|print", help="(default: light, or for a web page its reader's)")
    add("--transparent", action="store_true", help="leave a picture's background out")
    add(
        "--storyboard",
        metavar="LIST",
        help="moments side by side: 0,1,5 for steps, 2.1,2.2 for phases of step 2",
    )
    return parser


def run_command(words: list[str], own_process: bool) -> int:
    """Runs the command in `words`, and returns its exit status. Signals are handled if `own_process`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for what does not go through `say`
    try:
        if words[:1] == ["run"]:
            _run(_run_parser().parse_args(with_start_joined(words[1:])), own_process)
        elif words[:1] == ["export"]:
            _export(_export_parser().parse_args(with_start_joined(words[1:])), own_process)
        elif words[:1] == ["sweep"]:
            _sweep(words[1:], own_process)
        else:
            _open(_window_parser().parse_args(words), own_process)
    except (SceneError, ArithmeticError) as error:
        say(f"drviz: {error}", sys.stderr)
        return 2
    except MemoryError:
        say(f"drviz: {_NO_MEMORY}", sys.stderr)
        return 2
    except KeyboardInterrupt as interrupt:
        with suppress(OSError):  # after SIGHUP there may be no terminal
            say(CANCELLED, sys.stderr)
        return interrupts.exit_status(interrupt)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


@contextmanager
def _long_work(own_process: bool, output: str | None = None) -> Iterator[ProgressLine]:
    """Shows progress during the block and, only in drviz's own process, ends it promptly on a signal."""
    with interrupts.ending_promptly(output) if own_process else nullcontext(), ProgressLine() as line:
        yield line


def _run(given: argparse.Namespace, own_process: bool) -> None:
    """Carries out `drviz run`: prints the report of a scene's run, as text or JSON."""
    with _long_work(own_process):
        scene = with_set(api.load(given.scene), given.set, given.scene)
        if given.start is not None:
            scene = with_start(scene, given.start, given.scene)
        try:
            if given.json:
                text = json.dumps(api.report(scene, given.steps), allow_nan=False)
            else:
                text = as_text(scene, record(scene, api.checked_steps(scene, given.steps)))
        except SceneError as error:
            raise SceneError(error.cause, error.key, given.scene) from None
    say(text, sys.stdout)


def _export(given: argparse.Namespace, own_process: bool) -> None:
    """Carries out `drviz export`: writes the file, and then prints any warnings."""
    with warnings.catch_warnings(record=True) as heard, _long_work(own_process, given.path) as line:
        warnings.simplefilter("default", UserWarning)
        options = dict(vars(given))
        options["scene"] = _read(given.scene, options.pop("set"))
        if (start := options.pop("start")) is not None:
            options["scene"] = with_start(options["scene"], start, given.scene)
        api.export(**options, progress=line.count_share if is_page(Path(given.path)) else line.count_frames)
    for warning in heard:
        say(f"drviz: warning: {warning.message}", sys.stderr)


def _read(source: str, flags: Sequence[str]) -> Scene | Lesson:
    """The scene or lesson that `source` names, with the values of the `--set` flags applied."""
    if is_lesson(Path(source)):
        return lesson_with_set(load_lesson(Path(source)), flags, source)
    return with_set(api.load(source), flags, source)


def _read_for_window(source: str, flags: Sequence[str]) -> Scene | Lesson:
    """The scene or lesson to open. A polyhedron's data file will do, as the other set can be drawn."""
    path = Path(os.path.expanduser(source))
    is_program = importing.format_of(path) in importing.PROGRAM_SUFFIXES
    if is_program or not os.path.isfile(path) or not loading.is_data_file(path):
        return _read(source, flags)
    try:
        scene = loading.check(scene_of_import(importing.read_polyhedron(path)))
    except SceneError as error:
        raise SceneError(error.cause, file=source) from None
    return with_set(scene, flags, source)


def _sweep(words: list[str], own_process: bool) -> None:
    """Carries out `drviz sweep`, which runs a scene at many values of its parameters."""
    from drviz.cli import sweep_command

    add_set_flag(parser := sweep_command.parser(_SCENE))
    given = parser.parse_args(words)
    with warnings.catch_warnings(record=True) as heard, _long_work(own_process, given.path) as line:
        scene = with_set(api.load(given.scene), given.set, given.scene)
        text = sweep_command.output(scene, given, line.count_points)
    for warning in heard:
        say(f"drviz: warning: {warning.message}", sys.stderr)
    if text:
        say(text, sys.stdout)


def _open(given: argparse.Namespace, own_process: bool) -> None:
    """Carries out plain `drviz`: opens the window on the scene given, or lists the bundled scenes."""
    if given.list:
        from drviz.scene.catalogue import catalogue

        say("\n".join(f"{entry.path.stem:30} {entry.summary}" for entry in catalogue()), sys.stdout)
        return
    if given.scene is None:
        if given.set:
            raise SceneError("name the scene whose values are to be set", "--set")
        api.open_window(None)
        return
    path = Path(given.scene)
    reading: Task[Scene | Lesson] = Task(path.name, lambda: _read_for_window(given.scene, given.set))
    # A fault that is found soon is told here. A long read goes on in the window, which can stop it.
    large = os.path.isfile(path) and os.path.getsize(path) > 200_000
    with _long_work(own_process):
        done = reading.wait(1.0 if large else 10.0)
    api.open_window(reading.result() if done else reading)
