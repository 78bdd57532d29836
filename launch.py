#!/usr/bin/env python3
"""Installs drviz into a private environment, .venv, and starts it.

python launch.py                  opens the window
python launch.py ARGUMENTS        the same as `drviz ARGUMENTS`
python launch.py test [OPTIONS]   runs the tests, with no display; the options go to pytest
"""

# An old Python must get as far as the message about its age: hence the quoted annotations.

import sys

if __name__ == "__main__":  # before the other imports, so that Ctrl+C during them prints no traceback
    sys.excepthook = lambda kind, *rest: (
        None if kind is KeyboardInterrupt else sys.__excepthook__(kind, *rest)
    )

import hashlib
import importlib.util
import os
import platform
import re
import signal
import subprocess
from pathlib import Path

OLDEST = (3, 11)
WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if WINDOWS else "bin/python")
INSTALLED = ENVIRONMENT / "drviz-installed"  # what was installed, written only on success
UNFINISHED = ENVIRONMENT / "drviz-unfinished"  # there from the making until the first install has ended
LOG = ENVIRONMENT / "pip.log"


class LaunchError(Exception):
    """A failure to set drviz up. The message gives the cause and its remedy."""


def say(message: str) -> None:
    # Standard output belongs to drviz, whose report may be piped.
    print(message, file=sys.stderr, flush=True)


def succeeds(*arguments: str, quiet: bool = False) -> bool:
    """Runs the environment's Python with these arguments, and returns whether it succeeded."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call([str(PYTHON), *arguments], cwd=ROOT, stdout=output, stderr=output) == 0
    except OSError:
        return False


def make_environment() -> None:
    if not all(importlib.util.find_spec(name) for name in ("venv", "ensurepip")):
        raise LaunchError(
            "This Python cannot make environments: its venv module is missing.\n"
            f"On Debian or Ubuntu: sudo apt install python{sys.version_info[0]}.{sys.version_info[1]}-venv"
        )
    import venv

    say(f"Making a private environment in {ENVIRONMENT}")
    venv.create(ENVIRONMENT, clear=True, symlinks=not WINDOWS)
    UNFINISHED.touch()
    if not succeeds("-m", "ensurepip", quiet=True):
        raise LaunchError(f"pip could not be set up. To see why, run: {PYTHON} -m ensurepip")


def is_sound() -> bool:
    """Whether the environment can be installed into. One made by uv is sound, but has no pip yet."""
    return (
        not UNFINISHED.exists()
        and succeeds(
            "-c",
            f"import sys; sys.exit(sys.version_info < {OLDEST} or sys.prefix == sys.base_prefix)",
            quiet=True,
        )
        and (succeeds("-m", "pip", "--version", quiet=True) or succeeds("-m", "ensurepip", quiet=True))
    )


def cause(log: str) -> str:
    """Why pip failed, by its log. Without a network it also finds no wheels, so that is ruled out first."""
    again = "then run the same command again."
    if re.search(r"No space left on device|Disk quota exceeded|not enough space on the disk", log):
        return f"The disk is full. Free about 1 GB, {again}"
    if "Long Path support" in log:
        return f"A path is too long for Windows. Move this folder nearer the top of its drive, {again}"
    if "CERTIFICATE_VERIFY_FAILED" in log:
        return f"The package index's certificate is not trusted. Set PIP_CERT to your network's own, {again}"
    if re.search(
        r"Could not fetch URL .*(connection error|timed out)|ConnectionError|ProxyError|ReadTimeout", log
    ):
        return f"The package index cannot be reached. Check the network or the proxy, {again}"
    wanted = re.search(r"No matching distribution found for ([\w.-]+)", log)
    if wanted:
        return (
            f"pip found no wheel of {wanted[1]} for Python {platform.python_version()} "
            f"on {platform.platform()}.\n"
            "docs/installing.md lists the systems and Pythons that have all wheels."
        )
    return f"pip's reasons are above, and in {LOG}."


def prepare(testing: bool) -> None:
    """Installs drviz, with the test tools if `testing`, unless the environment is up to date."""
    # An editable install points at this folder, so moving the folder counts as a change.
    fingerprint = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    wanted = [fingerprint, "test"] if testing else [fingerprint]
    if PYTHON.exists() and INSTALLED.exists() and set(wanted) <= set(INSTALLED.read_text().split()):
        return
    if not is_sound():
        make_environment()
    say("Installing drviz and what it needs. The first time, this takes a minute or two.")
    INSTALLED.unlink(missing_ok=True)
    LOG.write_text("")
    # Wheels only: pip would rather compile a newer release than take an older one's wheel.
    options = ["--quiet", "--disable-pip-version-check", "--only-binary=:all:", "--log", str(LOG)]
    if not succeeds("-m", "pip", "install", *options, "--editable", ".[test]" if testing else "."):
        raise LaunchError(f"The install failed. {cause(LOG.read_text('utf-8', 'replace'))}")
    LOG.unlink()
    UNFINISHED.unlink(missing_ok=True)
    INSTALLED.write_text("\n".join(wanted))


def hand_over(arguments: "list[str]", variables: "dict[str, str]") -> int:
    """Runs a module in the environment's Python, in place of this process except on Windows."""
    command = [str(PYTHON), "-m", *arguments]
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])
    environment = {**os.environ, "PATH": path, **variables}
    if WINDOWS:  # where exec would give the prompt back at once
        # Ctrl+C reaches drviz too, which may want to ask about unsaved work. Here it would kill drviz.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command, env=environment)
    os.execve(PYTHON, command, environment)


def main(arguments: "list[str]") -> int:
    if tuple(sys.version_info[:2]) < OLDEST:
        say(f"drviz needs Python {OLDEST[0]}.{OLDEST[1]} or newer, and this is {sys.version.split()[0]}.")
        say("Install a newer one, from python.org or your package manager, and run launch.py with it.")
        return 1
    testing = arguments[:1] == ["test"]
    try:
        prepare(testing)
        if not testing:
            return hand_over(["drviz", *arguments], {})
        os.chdir(ROOT)
        return hand_over(
            ["pytest", "-n", "2", "--dist", "worksteal", *arguments[1:]], {"QT_QPA_PLATFORM": "offscreen"}
        )
    except LaunchError as error:
        say(str(error))
    except OSError as error:
        say(f"drviz could not be set up: {error}")
        say(f"Check that {ROOT} can be written to, or delete {ENVIRONMENT} and try again.")
    except KeyboardInterrupt:
        return 130
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
