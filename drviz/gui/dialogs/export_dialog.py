"""One dialog for every export, with a live preview.

A storyboard shows several moments side by side, and a phase is the making of one point of a step. `tinted`
sets a widget's text and background colours.

A `Form` is the kind of output, and it `moves` if it has many frames or pages. `APPLICABLE` names the options
that each form takes. `choose` puts values into fields, and `chosen` reads them.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QLabel,
    QLineEdit,
    QProgressBar,
    QWidget,
)

from drviz.charts.panels import PANELS
from drviz.core import limits
from drviz.core.errors import SceneError
from drviz.exports import exporting
from drviz.exports.options import APPLICABLE, CAMERAS, ExportOptions, Form, form_of
from drviz.figure.drawing.theme import THEMES
from drviz.gui.canvas.timeline_bar import JumpSlider
from drviz.gui.dialogs.export_fields import Choices, VaryField, choose, chosen, stored
from drviz.gui.dialogs.open_and_save import SceneFiles
from drviz.gui.state.worker import Worker
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets import prompts
from drviz.gui.widgets.appearance import tinted
from drviz.gui.widgets.controls import label, push_button, row, spin_box, stacked

FORMATS = {
    "PNG picture": (".png", Form.STILL),
    "SVG picture": (".svg", Form.STILL),
    "PDF picture": (".pdf", Form.STILL),
    "TikZ picture": (".tex", Form.STILL),
    "GIF animation": (".gif", Form.VIDEO),
    "MP4 animation": (".mp4", Form.VIDEO),
    "Web page": (".html", Form.WEB),
    "Numbered PNG frames": (".png", Form.FRAMES),
    "PDF with a page for each phase": (".pdf", Form.PAGES),
    "Storyboard as PNG": (".png", Form.STORYBOARD),
    "Storyboard as SVG": (".svg", Form.STORYBOARD),
    "Storyboard as PDF": (".pdf", Form.STORYBOARD),
    "Storyboard as TikZ": (".tex", Form.STORYBOARD),
    "CSV table of every step": (".csv", Form.TABLE),
}
_USUAL: Choices = {
    "size": "automatic",
    "width": "any",
    "theme": "Light",
    "bare": False,
    "transparent": False,
}
PRESETS: dict[str, Choices] = {
    "A paper's column": _USUAL | {"format": "PDF picture", "width": "8.5 cm", "bare": True},
    "A slide": _USUAL | {"format": "PNG picture", "size": "1920×1080"},
    "A picture on a website": _USUAL | {"format": "SVG picture", "size": "800×600"},
    "A course page": {"format": "Web page"},
}
_PREVIEW = QSize(600, 450)
_AUTOMATIC, _ANY, _CUSTOM = "automatic", "any", "Custom"
_CANVAS, _BOTH = "The canvas", "The canvas and its panels"
_WEB_PAGE_NOTE = "One file that plays in a browser, offline. A lesson is exported from its editor."
_FILM_FRAMES = 101
_SETTING = "export-choices"


class ExportDialog(QDialog):
    """Chooses a format and its options, and previews and writes the export on worker threads."""

    _progressed = Signal(int, int)

    def __init__(self, workspace: Workspace, filing: SceneFiles, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.workspace, self._filing, self.scene = workspace, filing, workspace.framed_scene()
        playback, most = workspace.playback, limits.STEPS
        self._time = playback.time
        self.format, self.pixels, self.camera, self.theme = (
            QComboBox(),
            QComboBox(editable=True),
            QComboBox(),
            QComboBox(),
        )
        self.format.addItems(list(FORMATS))
        self.format.setMaxVisibleItems(len(FORMATS))
        self.pixels.addItems([_AUTOMATIC, "800×600", "1280×720", "1600×1200", "1920×1080", "3840×2160"])
        self.camera.addItems(["Fixed", "Following", "Turning"])
        self.camera.setCurrentIndex(int(self.scene.view.follow))
        self.theme.addItems(["Light", "Dark", "Greyscale print"])
        self.theme.setCurrentIndex(list(THEMES).index(workspace.theme.name))
        shown = min(playback.rest // 5, 12)
        self.step, self.first, self.last = (
            spin_box(-1, most, -1),
            spin_box(0, most, 0),
            spin_box(0, most, shown),
        )
        self.step.setSpecialValueText("as on screen")
        self.frames, self.fps = spin_box(0, limits.FRAMES, 0), spin_box(1, 120, 25)
        self.frames.setSpecialValueText(_AUTOMATIC)
        self.bare, self.transparent = (
            QCheckBox("No caption, and cropped"),
            QCheckBox("Transparent background"),
        )
        self.preset, self.printed, self.content = QComboBox(), QComboBox(editable=True), QComboBox()
        self.preset.addItems([_CUSTOM, *PRESETS])
        self.printed.addItems([_ANY, "8.5 cm", "12 cm", "17 cm"])
        self.printed.setToolTip("In cm, mm, in or pt. At that width the type is 8 to 10 pt, in a serif face.")
        self.content.addItems([_CANVAS, _BOTH])
        for name, entry in PANELS.items():
            self.content.addItem(f"One plot: {entry[0].lower()}", name)
        self._views = workspace.plot_views.for_export()
        self.as_on_screen = QCheckBox("Zoom and axes as on screen")
        self.as_on_screen.setChecked(True)
        self.storyboard = QLineEdit("1.1, 1.2, 1.3, 1.4, 1.5, 2")
        self.storyboard.setToolTip("3 is step 3, and 3.2 is its second phase.")
        self.vary = VaryField(self.scene)
        self._rows: dict[str, tuple[str, QWidget]] = {
            "panel": ("Show", self.content),
            "views": ("", self.as_on_screen),
            "width": ("Printed width", self.printed),
            "size": ("Size in pixels", self.pixels),
            "vary": ("What moves", self.vary),
            "step": ("Step", self.step),
            "storyboard": ("Moments", self.storyboard),
            "first": ("From step", self.first),
            "steps": ("To step", self.last),
            "frames": ("Frames", self.frames),
            "fps": ("Frames a second", self.fps),
            "camera": ("Camera", self.camera),
            "theme": ("Theme", self.theme),
            "bare": ("", self.bare),
            "transparent": ("", self.transparent),
        }
        self._settings = QWidget(minimumWidth=320)
        self._form = QFormLayout(self._settings)
        self._form.addRow("Made for", self.preset)
        self._form.addRow("Format", self.format)
        for title, widget in self._rows.values():
            self._form.addRow(title, widget)
        self.picture, self.scrubber, right = (
            QLabel(alignment=Qt.AlignmentFlag.AlignCenter),
            JumpSlider(),
            QWidget(),
        )
        self.picture.setFixedSize(_PREVIEW)
        tinted(self.picture, background=workspace.theme.grid)
        self.scrubber.setMaximum(200)
        self.scrubber.setValue(100)
        stacked(right, self.picture, self.scrubber, spacing=4).addStretch(1)
        self.status, self.progress = label(wrap=True), QProgressBar()
        self.progress.hide()
        self.copy, self.go = push_button("Copy", self._copy), push_button("Export…", self.export)
        self.leave = push_button("Close", self.reject)
        self.go.setDefault(True)
        buttons = row(self.status, self.progress, self.copy, self.go, self.leave, spacing=8)
        buttons.setStretch(0, 1)
        stacked(self, row(self._settings, right), buttons, margin=10, spacing=8)

        self._previewer, self.writer = Worker(self), Worker(self, polite=False)
        self._soon = QTimer(self, singleShot=True, interval=60)
        self._soon.timeout.connect(self._refresh)
        # The steps and the camera belong to the scene, and are not remembered.
        self._remembered: dict[str, QWidget] = {"format": self.format} | {
            key: self._rows[key][1] for key in ("panel", "fps", *_USUAL)
        }
        choices = stored(filing.storage.settings, _SETTING)
        if choices.pop("window", None) != workspace.theme.name:  # the window's theme has changed since
            choices.pop("theme", None)
        choose(self._remembered, choices)
        self.preset.textActivated.connect(self._use_preset)
        boxes = self.format, self.content, self.printed, self.pixels, self.camera, self.theme
        changes = [box.currentTextChanged for box in boxes]
        changes += [
            spin.valueChanged
            for spin in (self.step, self.first, self.last, self.frames, self.fps, self.scrubber)
        ]
        changes += [self.vary.changed, self.as_on_screen.toggled]
        for signal in (*changes, self.bare.toggled, self.transparent.toggled, self.storyboard.textChanged):
            signal.connect(lambda *_: self._soon.start())
        for worker in (self._previewer, self.writer):
            worker.failed.connect(self._failed)
        self.writer.busy_changed.connect(self._show_busy)
        self._progressed.connect(self._show_progress)
        self._refresh()

    def show_plot(self, panel: str) -> None:
        """Choose the named plot as what is exported, in a format for still pictures."""
        if FORMATS[self.format.currentText()][1] is not Form.STILL:
            self.format.setCurrentIndex(0)
        self.content.setCurrentIndex(self.content.findData(panel))

    def _use_preset(self, name: str) -> None:
        choose(self._remembered, PRESETS.get(name, {}))

    def _used(self) -> set[str]:
        """The names of the options that apply to the chosen format."""
        form = FORMATS[self.format.currentText()][1]
        if form is Form.WEB:  # it takes its sliders from the scene, and its theme from its reader
            return {"step", "camera"}
        if "vary" in APPLICABLE[form] and self.vary.vary:
            return APPLICABLE[form] - {"first", "steps"}
        return APPLICABLE[form] - ({"steps"} if form in (Form.STILL, Form.STORYBOARD) else {"step"})

    def _shows_changed_plots(self) -> bool:
        """Whether the export has plots, and the window shows some plot zoomed or on other axes."""
        return bool(self._views) and "panel" in self._used() and self.content.currentText() != _CANVAS

    def options(self) -> ExportOptions:
        """The export options that the fields give. Raises SceneError if they are invalid."""
        suffix, form = FORMATS[self.format.currentText()]
        size, width = self.pixels.currentText().strip(), self.printed.currentText().strip()
        given: dict[str, Any] = {
            "size": None if size in ("", _AUTOMATIC) else size,
            "step": None if self.step.value() < 0 else self.step.value(),
            "storyboard": self.storyboard.text(),
            "first": self.first.value(),
            "steps": self.last.value(),
            "frames": self.frames.value()
            or (max(30 * (self.last.value() - self.first.value()), 1) if form is Form.FRAMES else None),
            "fps": self.fps.value(),
            "vary": self.vary.vary,
            "camera": CAMERAS[self.camera.currentIndex()],
            "theme": list(THEMES)[self.theme.currentIndex()],
            "panels": self.content.currentText() == _BOTH,
            "panel": self.content.currentData(),
            "width": None if width in ("", _ANY) else width,
            "bare": self.bare.isChecked(),
            "transparent": self.transparent.isChecked(),
        }
        if given["vary"] and form is Form.FRAMES:
            given["frames"] = self.frames.value() or _FILM_FRAMES
        options = ExportOptions.checked(**{key: given[key] for key in self._used()})
        if form is Form.STILL and options.step is None:
            options = replace(options, time=self._time)
        if self._shows_changed_plots() and self.as_on_screen.isChecked():
            options = replace(options, views=self._views)
        form_of(suffix, options)
        return options

    def _refresh(self) -> None:
        """Show the fields that suit the format, check the options, and start to draw a new preview."""
        suffix, form = FORMATS[self.format.currentText()]
        for key, (_, widget) in self._rows.items():
            self._form.setRowVisible(widget, key in self._used())
        self._form.setRowVisible(self.as_on_screen, self._shows_changed_plots())
        unset = "the start" if form is Form.WEB else "the whole run" if form.moves else "as on screen"
        self.step.setSpecialValueText(unset)
        now = chosen(self._remembered).items()
        self.preset.setCurrentText(next((name for name in PRESETS if PRESETS[name].items() <= now), _CUSTOM))
        self.scrubber.setVisible(form.moves)
        self.copy.setVisible(suffix == ".png" and not form.moves)
        try:
            options = self.options()
        except SceneError as error:
            self._failed(error)
            self.go.setEnabled(False)
            return
        self.go.setEnabled(True)
        scene, share, ratio = self.scene, self.scrubber.value() / 200, self.devicePixelRatioF()
        self._say("Drawing the preview…")

        def job() -> Iterator[tuple[QImage, str]]:
            """Yield the preview's image, with a line on the export's length or kind."""
            count = exporting.frame_count(scene, suffix, options)
            told = (
                f"{count} pages."
                if form is Form.PAGES
                else f"{count} frames, {count / options.fps:.1f} s." * form.moves
            )
            told = _WEB_PAGE_NOTE if form is Form.WEB else told
            yield exporting.preview(scene, suffix, options, share, round(_PREVIEW.width() * ratio)), told

        self._previewer.submit(job, self._show_preview)

    def _show_preview(self, result: tuple[QImage, str]) -> None:
        """Show a finished preview and, unless an export is being written, its line of status."""
        ratio, fitted = self.devicePixelRatioF(), Qt.AspectRatioMode.KeepAspectRatio
        pixmap = QPixmap.fromImage(
            result[0].scaled(_PREVIEW * ratio, fitted, Qt.TransformationMode.SmoothTransformation)
        )
        pixmap.setDevicePixelRatio(ratio)
        self.picture.setPixmap(pixmap)
        if not self.writer.busy:
            self._say(result[1])

    def _say(self, text: str, trouble: bool = False) -> None:
        """Set the line of status, in the warning colour if it tells of `trouble`."""
        tinted(self.status, self.workspace.theme.warning if trouble else "")
        self.status.setText(text)

    def _failed(self, error: Exception) -> None:
        """Show an error in the line of status. An unexpected one is also reported to the window."""
        self._say(str(error), trouble=True)
        if not isinstance(error, SceneError):
            self.workspace.report(error)

    def _copy(self) -> None:
        """Draw the still picture in the background, and put it on the clipboard."""

        def copied(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self._say("Copied to the clipboard.")

        if self.go.isEnabled():
            scene, options = self.scene, self.options()
            self.writer.submit(lambda: [exporting.still_image(scene, options)], copied)

    def export(self, path: Path | None = None) -> None:
        """Write the export in the background. Without `path`, ask for a file."""
        self._soon.stop()
        self._refresh()
        suggestion = self._filing.suggestion(FORMATS[self.format.currentText()][0])
        settings = self._filing.storage.settings
        if (folder := settings.value("exports")) and Path(str(folder)).is_dir():
            suggestion = Path(str(folder)) / suggestion.name
        if not self.go.isEnabled() or not (path := path or prompts.file_to_save(self, "Export", suggestion)):
            return
        typed = Path(path.stem).suffix.lower()  # the chosen format's extension was added to it
        if typed != path.suffix and (meant := [name for name in FORMATS if FORMATS[name][0] == typed]):
            self._say(f"Nothing was written. For {path.stem}, choose the format “{meant[0]}”.", trouble=True)
            self._previewer.cancel()
            return
        scene, options, target = self.scene, self.options(), path
        settings.setValue("exports", str(path.resolve().parent))
        self._remember()

        def job() -> Iterator[tuple[str, bool]]:
            """Write the export, and yield the message to show and whether it has warnings."""
            remarks = exporting.export_scene(scene, target, options, self._progressed.emit)
            wrote = f"Wrote {target}" + (", numbered." if options.frames and target.suffix == ".png" else "")
            yield "\n".join([wrote, *remarks]), bool(remarks)

        self._previewer.cancel()
        self._say(f"Writing {target.name}…")
        self.writer.submit(job, lambda told: self._say(*told))

    def _remember(self) -> None:
        """Save the choices for the next time that the dialog opens."""
        choices = chosen(self._remembered) | {"window": self.workspace.theme.name}
        self._filing.storage.settings.setValue(_SETTING, json.dumps(choices))

    def _show_busy(self) -> None:
        """While an export is being written, show progress, disable the fields and offer Cancel."""
        self.progress.setRange(0, 0)
        self.progress.setVisible(self.writer.busy)
        self.leave.setText("Cancel" if self.writer.busy else "Close")
        for widget in (self._settings, self.go, self.copy, self.scrubber):
            widget.setEnabled(not self.writer.busy)

    def _show_progress(self, done: int, total: int) -> None:
        self.progress.setRange(0, total)
        self.progress.setValue(done)

    def done(self, result: int) -> None:
        """Close the dialog, or only cancel the export if one is being written."""
        if self.writer.busy:
            self.writer.cancel()
            self._say("Cancelled. Nothing was written.")
        else:
            self._remember()
            self.stop()
            super().done(result)

    def stop(self) -> None:
        """End the dialog's worker threads."""
        self._soon.stop()
        self._previewer.close()
        self.writer.close()
