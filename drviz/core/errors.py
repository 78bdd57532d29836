"""The errors that reach a user."""

CANCELLED = "\ndrviz: cancelled"  # what a command prints after Ctrl+C


class SceneError(ValueError):
    """Input that drviz cannot use. The message names the file, the line, the key and the cause."""

    def __init__(self, cause: str, key: str = "", file: str = "", line: int | None = None) -> None:
        self.cause, self.key, self.file, self.line = cause, key, file, line
        place = ", ".join(filter(None, [file, f"line {line}" if line else ""]))
        super().__init__(": ".join(filter(None, [place, key, cause])))


class CancelledError(Exception):
    """Long work was stopped on request."""
