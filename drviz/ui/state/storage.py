"""What drviz keeps between runs: settings, recent files, the log and copies of unsaved work."""

import json
import logging
import uuid
from contextlib import suppress
from dataclasses import dataclass, replace
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QLockFile, QSettings, QStandardPaths

from drviz.errors import SceneError
from drviz.files import replacing
from drviz.scene.model import Scene
from drviz.scene.reading import loading


@dataclass(frozen=True)
class Orphan:
    """Unsaved work whose window is gone."""

    file: Path
    lock: QLockFile

    def scene(self) -> Scene:
        try:
            kept = json.loads(self.file.read_text(encoding="utf-8"))
            return replace(loading.from_text(kept["text"]), path=Path(kept["path"]) if kept["path"] else None)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise SceneError(str(error), file=str(self.file)) from None

    def discard(self) -> None:
        self.file.unlink(missing_ok=True)
        self.lock.unlock()


def _lock(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process has died
    return lock


class Storage:
    def __init__(self, folder: Path | None = None) -> None:
        place = QStandardPaths.StandardLocation.GenericDataLocation
        self.folder = folder or Path(QStandardPaths.writableLocation(place)) / "drviz"
        with suppress(OSError):  # the window works without it, and says so when a copy cannot be kept
            (self.folder / "unsaved").mkdir(parents=True, exist_ok=True)
        self.settings = QSettings(str(self.folder / "settings.ini"), QSettings.Format.IniFormat)
        self.log_file = self.folder / "drviz.log"
        self._handler = RotatingFileHandler(
            self.log_file, maxBytes=500_000, backupCount=1, encoding="utf-8", delay=True
        )
        self._handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logging.getLogger("drviz").addHandler(self._handler)
        self._copy = self.folder / "unsaved" / f"{uuid.uuid4().hex}.json"
        self._lock = _lock(self._copy)

    def close(self) -> None:
        self.drop_copy()
        self.settings.sync()
        logging.getLogger("drviz").removeHandler(self._handler)
        self._handler.close()

    def recent(self) -> list[Path]:
        with suppress(ValueError, TypeError):
            return [Path(name) for name in json.loads(str(self.settings.value("recent", "[]")))]
        return []

    def remember(self, path: Path) -> None:
        paths = [path, *(other for other in self.recent() if other != path)]
        self.settings.setValue("recent", json.dumps([str(each) for each in paths[:10]]))

    def keep_copy(self, scene: Scene) -> None:
        from drviz.scene.writing.saving import to_text

        if not self._lock.isLocked():
            self._lock.tryLock(0)
        with replacing(self._copy) as temporary:
            temporary.write_text(
                json.dumps({"path": str(scene.path or ""), "text": to_text(scene)}), encoding="utf-8"
            )

    def drop_copy(self) -> None:
        with suppress(OSError):
            self._copy.unlink()
        self._lock.unlock()

    def orphan(self) -> Orphan | None:
        """The most recent one. Another window's copy is locked, and is left alone."""
        files = [file for file in self._copy.parent.glob("[!.]*.json") if file != self._copy]
        for file in sorted(files, key=lambda file: -file.stat().st_mtime):
            if (lock := _lock(file)).tryLock(0):
                return Orphan(file, lock)
        return None
