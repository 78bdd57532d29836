"""This release's number, and the versions that a bug report needs."""

__version__ = "1.1.0"

_LIBRARIES = (
    "PySide6-Essentials",
    "pyqtgraph",
    "numpy",
    "scipy",
    "daqp",
    "contourpy",
    "pillow",
    "av",
    "highspy",
    "joblib",
    "tomlkit",
    "ziamath",
)


def versions() -> dict[str, str]:
    """The versions of drviz, Python, the system and the libraries, found without importing the libraries."""
    import platform
    from importlib import metadata

    found = {"drviz": __version__, "Python": platform.python_version(), "System": platform.platform()}
    for name in _LIBRARIES:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not found"
    return found
