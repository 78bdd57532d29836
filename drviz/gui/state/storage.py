"""What drviz keeps between launches: settings, recent files, the log, and safety copies of unsaved work."""

import json
import logging
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QSettings, QStandardPaths, Signal

from drviz.core import resources
from drviz.core.errors import SceneError
from drviz.core.safe_writing import replacing
from drviz.gui.state.task import Task
from drviz.gui.state.worker import Worker
from drviz.scene.lesson import PANEL_NAMES, Lesson, lesson_from_text
from drviz.scene.model import Scene
from drviz.scene.reading import loading


class SafetyCopyWriter(QObject):
    """Writes safety copies in the background, one at a time.

    No write is cancelled, or steady edits of a large scene would leave no copy.
    """

    warned = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self._next: Callable[[], None] | None = None
        self.worker.busy_changed.connect(self._begin)
        self.worker.failed.connect(
            lambda error: self.warned.emit(f"No safety copy can be kept, so save often. {error}")
        )

    def update(self, write: Callable[[], None]) -> None:
        """Run `write` once the write in progress has ended, in place of any that is still waiting."""
        self._next = write
        self._begin()

    def close(self) -> None:
        """Wait briefly for the write in progress. A closed SafetyCopy ignores one that comes later."""
        self.worker.close(Task.patience)

    def _begin(self) -> None:
        """Start the waiting write, if there is one and no other is in progress."""
        if (write := self._next) is None or self.worker.busy:
            return

        def job() -> tuple[()]:
            write()
            return ()

        self._next = None
        self.worker.submit(job, lambda _: None)


@dataclass(frozen=True)
class AbandonedCopy:
    """A safety copy of unsaved work, left by a window that did not close properly."""

    file: Path
    lock: QLockFile

    def scene(self) -> Scene:
        text, path = self._kept()
        return replace(loading.from_text(text), path=path)

    def lesson(self) -> Lesson:
        text, path = self._kept()
        return replace(lesson_from_text(text, resources.SCENES), path=path)

    def _kept(self) -> tuple[str, Path | None]:
        """The copy's text, and the path of the file that the work belongs to, if any."""
        try:
            kept = json.loads(self.file.read_text(encoding="utf-8"))
            return str(kept["text"]), Path(kept["path"]) if kept["path"] else None
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise SceneError(str(error), file=str(self.file)) from None

    def discard(self) -> None:
        """Delete the copy, and release its lock."""
        self.file.unlink(missing_ok=True)
        self.lock.unlock()


def _lock(file: Path) -> QLockFile:
    """The lock that marks a copy as in use, not yet taken."""
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process has died
    return lock


class SafetyCopy:
    """This window's copy of one unsaved scene or lesson, in a folder shared with other windows."""

    def __init__(self, folder: Path) -> None:
        with suppress(OSError):  # the window works without it, and says so when a copy cannot be kept
            folder.mkdir(parents=True, exist_ok=True)
        self._file = folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock(self._file)
        self._writing, self._closed = threading.Lock(), False

    def keep(self, text: str, path: Path | None) -> None:
        """Write the copy. `path` is the file that the work belongs to, or None if it has none."""
        with self._writing:
            if self._closed:
                return
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            with replacing(self._file) as temporary:
                temporary.write_text(json.dumps({"path": str(path or ""), "text": text}), encoding="utf-8")

    def drop(self) -> None:
        """Delete the copy and release its lock. A new one may be kept later."""
        with self._writing:
            with suppress(OSError):
                self._file.unlink()
            self._lock.unlock()

    def close(self) -> None:
        """Delete the copy, and ignore any later write."""
        self._closed = True
        self.drop()

    def orphan(self) -> AbandonedCopy | None:
        """The newest copy whose window is gone, or None.

        An open window's copy is locked, and is left alone.
        """
        files = [file for file in self._file.parent.glob("[!.]*.json") if file != self._file]
        for file in sorted(files, key=lambda file: -file.stat().st_mtime):
            if (lock := _lock(file)).tryLock(0):
                return AbandonedCopy(file, lock)
        return None


class Storage:
    """One window's access to the settings, the log and the safety copies in the user's data folder."""

    def __init__(self, folder: Path | None = None) -> None:
        place = QStandardPaths.StandardLocation.GenericDataLocation
        self.folder = folder or Path(QStandardPaths.writableLocation(place)) / "drviz"
        self._scene_copy = SafetyCopy(self.folder / "unsaved")
        self.lesson_copy = SafetyCopy(self.folder / "unsaved-lessons")
        self.settings = QSettings(str(self.folder / "settings.ini"), QSettings.Format.IniFormat)
        self.log_file = self.folder / "drviz.log"
        self._handler = RotatingFileHandler(
            self.log_file, maxBytes=500_000, backupCount=1, encoding="utf-8", delay=True
        )
        self._handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logging.getLogger("drviz").addHandler(self._handler)

    def close(self) -> None:
        """Delete this window's safety copies, save the settings, and close the log."""
        self._scene_copy.close()
        self.lesson_copy.close()
        self.settings.sync()
        logging.getLogger("drviz").removeHandler(self._handler)
        self._handler.close()

    def recent(self) -> list[Path]:
        """The recent files, newest first."""
        with suppress(ValueError, TypeError):
            return [Path(name) for name in json.loads(str(self.settings.value("recent", "[]")))]
        return []

    def remember(self, path: Path) -> None:
        """Put a file first in the list of recent files."""
        paths = [path, *(other for other in self.recent() if other != path)]
        self.settings.setValue("recent", json.dumps([str(each) for each in paths[:10]]))

    def usual_panels(self) -> tuple[str, ...]:
        """The plots to present at a lesson stop that names none: those last used at such a stop."""
        names = str(self.settings.value("presented", "distance modulus")).split()
        return tuple(name for name in names if name in PANEL_NAMES)

    def place_in(self, lesson: Path) -> tuple[int, float]:
        """The index of the stop (slide) at which a lesson was left, and the time; (0, 0) if unknown."""
        with suppress(ValueError, TypeError, KeyError, OverflowError):
            index, time = self._places()[str(lesson)]
            return int(index), float(time)
        return 0, 0.0

    def remember_place(self, lesson: Path, index: int, time: float) -> None:
        """Store the stop and the time at which a lesson was left. The last 30 lessons are remembered."""
        others = [item for item in self._places().items() if item[0] != str(lesson)]
        self.settings.setValue("places", json.dumps(dict([*others[-29:], (str(lesson), (index, time))])))

    def _places(self) -> dict[str, Any]:
        """The stored stop and time of each lesson, by its path."""
        with suppress(ValueError, TypeError):
            return dict(json.loads(str(self.settings.value("places", "{}"))))
        return {}

    def keep_copy(self, scene: Scene) -> None:
        """Write the safety copy of an unsaved scene."""
        from drviz.scene.writing.saving import to_text

        self._scene_copy.keep(to_text(scene), scene.path)

    def drop_copy(self) -> None:
        """Delete the scene's safety copy."""
        self._scene_copy.drop()

    def orphan(self) -> AbandonedCopy | None:
        """The newest unsaved scene whose window is gone, or None."""
        return self._scene_copy.orphan()
