"""The main window: the canvas in the middle, the side table on its left, and the plots on its right."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTableView, QTabWidget, QWidget

from drviz.core.errors import SceneError
from drviz.figure.drawing.theme import LIGHT, THEMES, Theme
from drviz.gui.canvas.strips import Banner, StatusLine, ToolStrip
from drviz.gui.canvas.timeline_bar import TimelineBar
from drviz.gui.canvas.widget import Canvas
from drviz.gui.dialogs.open_and_save import SceneFiles
from drviz.gui.panels.enlarged_panel import EnlargedView
from drviz.gui.panels.panel_tabs import PanelTabs
from drviz.gui.shell.dialog_opener import Dialogs
from drviz.gui.shell.menus import main_menus
from drviz.gui.side_table.scene_editor import SceneEditor, scrolling
from drviz.gui.side_table.view_editor import ViewEditor
from drviz.gui.state.storage import Storage
from drviz.gui.state.thread_sharing import GarbageCollector
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.appearance import apply_theme, icon
from drviz.gui.widgets.commands import Commands
from drviz.gui.widgets.controls import stacked
from drviz.scene.model import Scene
from drviz.scene.sweep_choices import usual_sweep

_DOCKS = {  # each dock's place and width
    "scene": (Qt.DockWidgetArea.LeftDockWidgetArea, 272),
    "panels": (Qt.DockWidgetArea.RightDockWidgetArea, 356),
}


class MainWindow(QMainWindow):
    """The window that joins the canvas, side table, plots and menus. `workspace` is their shared state."""

    def __init__(self, scene: Scene, storage: Storage) -> None:
        super().__init__()
        self.storage, self._garbage_collector = storage, GarbageCollector(self)
        self._interrupted = False
        theme = THEMES.get(str(storage.settings.value("theme")), LIGHT)
        apply_theme(theme)
        self.workspace = workspace = Workspace(scene, theme, self)
        # `filing` opens, saves and imports files.
        self.canvas, self.filing = Canvas(workspace), SceneFiles(workspace, storage, self)
        self.dialogs = Dialogs(self, self.canvas, self.filing)
        self.docks: dict[str, QDockWidget] = {}
        self.commands = Commands(main_menus(self), self)
        actions = self.commands.actions
        for menu in self.commands.menus:
            self.menuBar().addMenu(self.commands.widget(menu, self))

        self.tools, self.banner, self.timeline = (
            ToolStrip(workspace, actions),
            Banner(workspace),
            TimelineBar(workspace.playback, actions),
        )
        middle = QWidget()
        self.setCentralWidget(middle)
        stacked(middle, self.tools, self.banner, self.canvas, self.timeline)
        self.status = StatusLine(workspace)
        self.setStatusBar(self.status)
        self.editor, self.view_editor, self.tabs = (
            SceneEditor(workspace, actions["swap"]),
            ViewEditor(workspace, actions),
            PanelTabs(workspace, actions),
        )
        self.side_tabs = QTabWidget(documentMode=True)
        self.side_tabs.addTab(scrolling(self.editor), "Scene")
        self.side_tabs.addTab(scrolling(self.view_editor), "Layers and Maps")
        self.side_tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.side_tabs.setMinimumWidth(_DOCKS["scene"][1])
        self.tabs.setMinimumWidth(278)
        for name, content in (("scene", self.side_tabs), ("panels", self.tabs)):
            dock = self.docks[name] = QDockWidget(self)
            dock.setObjectName(name)
            dock.setWidget(content)
            # The height is better spent on panels, and Wayland cannot re-dock.
            dock.setTitleBarWidget(QWidget())
            dock.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
            self.addDockWidget(_DOCKS[name][0], dock)
        self.enlarged = EnlargedView(
            workspace,
            self.canvas,
            1.4,
            self._between_the_bars,
            partial(TimelineBar, workspace.playback, actions),
        )

        self.setWindowIcon(icon("drviz", theme.ink))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._restore_layout()
        self.commands.color_icons(theme)
        for signal in (
            workspace.changed,
            workspace.selection_changed,
            workspace.document.settled,
            workspace.playback.switched,
            self.canvas.pointer.tool_changed,
        ):
            signal.connect(self._refresh)
        for term in self.editor.terms:
            term.import_wanted.connect(self.filing.import_polyhedron)
        # Esc abandons a drawing, but the select tool's button is only a change of tool.
        self.tools.buttons["select"].pressed.connect(self.canvas.pointer.end_sketch)
        self.filing.lesson_opened.connect(self.dialogs.open_lesson)
        workspace.plot_views.export_wanted.connect(self.dialogs.export)
        workspace.document.opened.connect(self.canvas.setFocus)
        self.canvas.setFocus()
        self._refresh()

    def _refresh(self) -> None:
        """Bring the commands, the title and the play button up to date."""
        workspace, actions = self.workspace, self.commands.actions
        if self.canvas.pointer.drag is not None:
            return  # nothing here can be used before the mouse is let go
        self.commands.refresh()
        self.setWindowTitle(f"{workspace.scene.plain_name.replace('[*]', '[*][*]')}[*] — drviz")
        self.setWindowModified(workspace.document.modified)
        actions["undo"].setText(f"Undo {workspace.document.history.undoText()}".replace("&", "&&").strip())
        actions["redo"].setText(f"Redo {workspace.document.history.redoText()}".replace("&", "&&").strip())
        picture = icon("pause" if workspace.playback.playing else "play", workspace.theme.iterate)
        if actions["play"].icon().cacheKey() != picture.cacheKey():
            actions["play"].setIcon(picture)

    def _between_the_bars(self) -> QRect:
        """All of the window but its menu bar and its status line."""
        top = 0 if self.menuBar().isNativeMenuBar() else self.menuBar().height()
        return self.rect().adjusted(0, top, 0, -self.status.height())

    def escape(self) -> None:
        """Abandon whatever is in progress, and give the keys back to the canvas."""
        self.workspace.plot_views.enlarge(None)
        self.canvas.pointer.choose_tool(None)
        self.banner.hide()
        self.canvas.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field gives the keys back to the canvas. In a table, the next cell may be wanted."""
        field = self.focusWidget()
        in_table = any(table is field or table.isAncestorOf(field) for table in self.findChildren(QTableView))
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not in_table:
            self.canvas.setFocus()
        else:
            super().keyPressEvent(event)

    def show_on_screen(self) -> None:
        """Show the window, maximised if the title bar would otherwise push its status line off the screen."""
        room = self.screen().availableSize()
        if self.height() > room.height() - 30:
            self.showMaximized()
        else:
            self.show()

    def set_theme(self, theme: Theme) -> None:
        """Switch the whole window to a colour theme, and remember it for the next start."""
        apply_theme(theme)
        self.storage.settings.setValue("theme", theme.name)
        self.commands.color_icons(theme)
        self.workspace.set_theme(theme)

    def sweep(self) -> None:
        """Show the scene's parameter sweep, after adding one if it has none."""
        self.filing.finish_typing()
        if (scene := self.workspace.scene).sweep is None:
            try:
                self.workspace.edit("Add a sweep", replace(scene, sweep=usual_sweep(scene)))
            except SceneError as error:
                self.workspace.warned.emit(error.cause)
                return
        self.docks["panels"].show()
        self.tabs.setCurrentWidget(self.tabs.sweep)

    def toggle_dock(self, name: str) -> None:
        self.docks[name].setVisible(self.docks[name].isHidden())

    def reset_layout(self) -> None:
        """Show both docks at their usual widths, each on its first tab."""
        for dock in self.docks.values():
            dock.show()
        self.side_tabs.setCurrentIndex(0)
        self.tabs.show_first()
        self.resizeDocks(
            list(self.docks.values()), [width for _, width in _DOCKS.values()], Qt.Orientation.Horizontal
        )

    def _restore_layout(self) -> None:
        """Restore the saved size of the window and its docks, or else use the defaults."""
        geometry, state = (self.storage.settings.value(key) for key in ("geometry", "layout"))
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(self.screen().availableSize().boundedTo(QSize(1600, 900)))
        if not (isinstance(state, QByteArray) and self.restoreState(state)):
            self.reset_layout()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            # A dialog must not hold up the drag's source.
            QTimer.singleShot(0, self, lambda: self.filing.open(paths[0]))

    def interrupt(self) -> None:
        """Close on Ctrl+C: unsaved work is asked about, but a job deep in a library is not waited for."""
        self._interrupted = True
        if not self.close():
            self._interrupted = False

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.dialogs.may_discard_lesson() and self.filing.may_discard()):
            event.ignore()
            return
        self.storage.settings.setValue("geometry", self.saveGeometry())
        self.storage.settings.setValue("layout", self.saveState())
        for worker in self.workspace.workers:
            worker.close(patience=0.3 if self._interrupted else 3.0)  # a job may be deep in a library
        for part in (self.filing, self.dialogs, self.workspace, self.storage, self._garbage_collector):
            part.close()
