"""The command line."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from drviz import api
from drviz.analysis.runs.record import record
from drviz.analysis.words.report import as_text
from drviz.errors import SceneError
from drviz.scene.lesson import is_lesson, load_lesson

_SCENE = "a scene file, a picture that drviz exported, or the name of a bundled scene"


def _window_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "drviz",
        usage="drviz [SCENE]\n       drviz run SCENE [options]\n       drviz export SCENE -o FILE [options]",
        description="Watch the Douglas-Rachford algorithm converge. See also: drviz run -h, drviz export -h.",
    )
    parser.add_argument("scene", nargs="?", metavar="SCENE", help=f"{_SCENE}; or a lesson")
    parser.add_argument("--list", action="store_true", help="name the bundled scenes")
    return parser


def _run_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "drviz run", description="Run a scene and report on it. Needs no display."
    )
    parser.add_argument("scene", metavar="SCENE", help=_SCENE)
    parser.add_argument("--steps", type=int, metavar="N", help="take exactly N steps")
    parser.add_argument("--json", action="store_true", help="print every number, as JSON")
    return parser


def _export_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "drviz export", description="Write a picture, animation or table. Needs no display."
    )
    add = parser.add_argument
    add("scene", metavar="SCENE", help=_SCENE)
    add(
        "-o",
        "--output",
        dest="path",
        required=True,
        metavar="FILE",
        help=".png .svg .pdf .tex .gif .mp4 or .csv",
    )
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
    add("--theme", default="light", metavar="light|dark|print")
    add("--transparent", action="store_true", help="leave a picture's background out")
    add(
        "--storyboard",
        metavar="LIST",
        help="moments side by side: 0,1,5 for steps, 2.1,2.2 for phases of step 2",
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console has no ‖ or ∩
    try:
        if words[:1] == ["run"]:
            _run(_run_parser().parse_args(words[1:]))
        elif words[:1] == ["export"]:
            api.export(**vars(_export_parser().parse_args(words[1:])), progress=_show_progress)
        else:
            _open(_window_parser().parse_args(words))
    except (SceneError, ArithmeticError) as error:
        print(f"drviz: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\ndrviz: cancelled", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _run(given: argparse.Namespace) -> None:
    scene = api.load(given.scene)
    try:
        if given.json:
            print(json.dumps(api.report(scene, given.steps), allow_nan=False))
        else:
            print(as_text(scene, record(scene, api.checked_steps(scene, given.steps))))
    except SceneError as error:
        raise SceneError(error.cause, error.key, given.scene) from None


def _open(given: argparse.Namespace) -> None:
    if given.list:
        from drviz.scene.catalogue import catalogue

        print("\n".join(f"{entry.path.stem:30} {entry.summary}" for entry in catalogue()))
    elif given.scene and is_lesson(Path(given.scene)):
        api.open_window(None, load_lesson(Path(given.scene)))
    else:
        api.show(given.scene)


def _show_progress(done: int, total: int) -> None:
    if total > 1 and sys.stderr.isatty():
        print(f"\rframe {done} of {total}", end="\n" * (done == total), file=sys.stderr, flush=True)
    elif total > 1 and 10 * done // total > 10 * (done - 1) // total:
        print(f"frame {done} of {total}", file=sys.stderr)
