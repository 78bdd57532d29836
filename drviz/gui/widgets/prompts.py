"""Questions and file choosers. Names of scenes and files appear in them as plain text."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

_ROLES = (
    QMessageBox.ButtonRole.AcceptRole,
    QMessageBox.ButtonRole.DestructiveRole,
    QMessageBox.ButtonRole.RejectRole,
)


def ask(parent: QWidget, text: str, *answers: str) -> str:
    """Ask a question, and return the chosen answer. The first is the default, and Esc gives the last."""
    box = QMessageBox(
        QMessageBox.Icon.Question if answers else QMessageBox.Icon.Warning, "drviz", text, parent=parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    answers = answers or ("OK",)
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, _ROLES, strict=False)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = next(
        (answer for answer, button in zip(answers, buttons, strict=True) if button == box.clickedButton()),
        answers[-1],
    )
    box.deleteLater()
    return chosen


def tell(parent: QWidget, text: str) -> None:
    """Show a warning with an OK button."""
    ask(parent, text)


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    """Ask for a file to open, where `kinds` is a Qt name filter. None means that the user cancelled."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{kinds};;All files (*)")
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggestion: Path) -> Path | None:
    """Ask for a file to write, and add the suggestion's extension if it is missing. None if cancelled."""
    suffix = suggestion.suffix
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggestion), f"{suffix[1:].upper()} (*{suffix})")
    if not name or name.lower().endswith(suffix):
        return Path(name) if name else None
    path = Path(name + suffix)
    return (
        None
        if path.exists() and ask(parent, f"{path.name} exists. Replace it?", "Replace", "Cancel") == "Cancel"
        else path
    )
