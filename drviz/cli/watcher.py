"""A small process beside a command. It kills one that does not heed a signal, and clears up after a kill.

It is run as a script, with the command's process number and the folder that the command writes in, if any.
The command's Python writes the number of each signal to this one's input, and a zero when it ends in order.
"""

import os
import runpy
import signal
import sys
import threading

_KILL_AFTER = 0.8  # seconds


def watch(process: int, folder: str, message: str, signals: list[int]) -> None:
    """Kills `process` if it outlasts a signal, and removes the temporaries that a kill left in `folder`."""
    killed = threading.Event()

    def kill(number: int) -> None:
        killed.set()
        # On Windows, the second argument is the exit status.
        os.kill(process, 128 + number if sys.platform == "win32" else signal.SIGKILL)

    timer = None
    while (heard := os.read(0, 1)) not in (b"", b"\0"):
        if heard[0] in signals and timer is None:
            timer = threading.Timer(_KILL_AFTER, kill, [heard[0]])
            timer.start()
            os.write(1, heard)
    if timer is not None:
        timer.cancel()
    if folder and not heard:
        # Run by its path, since this Python has no site packages and so cannot import drviz.
        temporaries = runpy.run_path(
            os.path.join(os.path.dirname(__file__), os.pardir, "core", "temporaries.py")
        )
        temporaries["remove_left_by"](process, folder)
    if killed.is_set():
        print(message, file=sys.stderr)


if __name__ == "__main__":
    watch(int(sys.argv[1]), sys.argv[2], sys.argv[3], [int(number) for number in sys.argv[4:]])
