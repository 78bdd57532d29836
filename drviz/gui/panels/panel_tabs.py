"""The right-hand side of the window: the panels, the bounds, and what the theory says.

`workspace` is the window's shared state. A verdict is one theorem checked against the run, `bounds` are the
problem's error-bound constants, and a witness is a point at which such a constant is attained.
"""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QFrame, QTabWidget, QTextBrowser, QWidget

from drviz.analysis.constants.bounds import Bounds
from drviz.analysis.words.sentences import cannot_tell, reading_notes
from drviz.analysis.words.symbols import explanations
from drviz.analysis.words.theory import Verdict, order_notes, verdicts
from drviz.charts.panels import MAIN_PANELS
from drviz.figure.drawing.theme import Theme
from drviz.gui.panels.chart_panel import ChartPanel
from drviz.gui.panels.sweep_tab import SweepTab
from drviz.gui.state.computation import if_quick
from drviz.gui.state.preparing import is_large
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.controls import check_box, row, stacked, tool_button
from drviz.text import maths, maths_to_html, plain, styled, to_html


class TheoryPanel(QTextBrowser):
    """A page that lists the theorems: whether each applies, what it promises, and if the run agrees."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.document().setDocumentMargin(10)
        workspace.computation.judged.connect(self.refresh)
        workspace.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        """Rewrite the page if it is visible. Verdicts that are still to come are worked out here if quick."""
        if not self.isVisible():
            return
        results, theme, scrolled = (
            self.workspace.results,
            self.workspace.theme,
            self.verticalScrollBar().value(),
        )
        run, found = results.run, self.workspace.computation.verdicts
        if found is None and run is not None and not is_large(results.scene):
            found = if_quick(0.02, lambda: list(verdicts(run, results.bounds or Bounds({}))))
        ordered = sorted(found or [], key=lambda verdict: verdict.outcome == "not met")
        body = "".join(_entry(verdict, theme) for verdict in ordered) or "<p>Computing…</p>"
        body = body.replace("Computing…", results.pending)
        told = reading_notes(results.scene)
        if run is not None and (slow := order_notes(run, results.order, results.bounds or Bounds({}))):
            told.append(" ".join(slow))
        notes = "".join(f"<p>{maths_to_html(note)}</p>" for note in told)
        for doubt in cannot_tell(run) if run else ():
            notes += f"<p>{to_html(styled(plain(doubt), theme.warning))}</p>"
        said = " ".join([*told, *(f"{v.hypothesis} {v.promise} {v.evidence}" for v in ordered)])
        if symbols := explanations(maths(said), results.scene):
            body += "<h4>Symbols</h4>" + "<br>".join(map(maths_to_html, symbols))
        self.setHtml(f"<h3>What the theory says</h3>{notes}{body}")
        self.verticalScrollBar().setValue(scrolled)


def _entry(verdict: Verdict, theme: Theme) -> str:
    """One theorem's paragraph, as HTML."""
    word, color = {
        "holds": ("✓ borne out", theme.legible(theme.fixed)),
        "fails": ("✗ contradicted", theme.warning),
        "open": ("? undecided", theme.legible(theme.sets[1])),
        "not met": ("does not apply", theme.faint),
    }[verdict.outcome]
    lines = [
        f"<b>{verdict.name}</b>, {verdict.topic} &nbsp;"
        f'<span style="color:{color}; white-space:nowrap">{word}</span>',
        f"<i>Here:</i> {maths_to_html(verdict.hypothesis)}",
        f"<i>Promise:</i> {maths_to_html(verdict.promise)}",
        *([f"<i>This run:</i> {maths_to_html(verdict.evidence)}"] if verdict.evidence else []),
    ]
    ink = theme.faint if verdict.outcome == "not met" else theme.ink
    return f'<p style="color:{ink}">{"<br>".join(lines)}</p>'


class PanelTabs(QTabWidget):
    """The tabs Panels, Bounds, Theory and, if the scene has a parameter sweep, Sweep."""

    def __init__(self, workspace: Workspace, actions: dict[str, QAction]) -> None:
        super().__init__(documentMode=True)
        self.workspace = workspace
        self.panels = {
            name: ChartPanel(name, workspace) for name in (*MAIN_PANELS, "bounds", "objective", "methods")
        }
        self.theory, self.sweep = TheoryPanel(workspace), SweepTab(workspace, actions)
        main, more = QWidget(), QWidget()
        layout = stacked(main)
        for name, share in zip(MAIN_PANELS, (20, 20, 23, 21), strict=True):
            layout.addWidget(self.panels[name], share)
        layout.addWidget(self.panels["objective"], 20)
        self.witness = check_box(actions["layer:witness"])
        layers = row(None, self.witness, check_box(actions["layer:worst-point"]), None)
        button = row(None, tool_button(actions["worst-start"], framed=True), None)
        layout = stacked(more, self.panels["bounds"], layers, button, self.panels["methods"])
        for index, share in ((0, 5), (3, 5)):
            layout.setStretch(index, share)
        for page, title in ((main, "Panels"), (more, "Bounds"), (self.theory, "Theory")):
            self.addTab(page, title)
        self.addTab(self.sweep, "Sweep")
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.NoFocus)
        workspace.changed.connect(self._refresh)
        workspace.document.opened.connect(self._opened)
        self._opened()

    def show_first(self) -> None:
        """Switch to the Sweep tab if the scene has a sweep, and otherwise to the Panels tab."""
        self.setCurrentIndex(0 if self.workspace.scene.sweep is None else self.indexOf(self.sweep))

    def _opened(self) -> None:
        """After a scene is opened, update the tabs, and switch to its sweep if it has one."""
        self._refresh()
        if self.workspace.scene.sweep is not None:
            self.show_first()

    def sizeHint(self) -> QSize:
        return QSize(350, 600)

    def _refresh(self) -> None:
        """Show the objective panel, the Sweep tab and the witness box only if the scene needs them."""
        problem = self.workspace.results.problem
        self.panels["objective"].setHidden(not problem.has_objective)
        tab, swept = self.indexOf(self.sweep), self.workspace.scene.sweep is not None
        if self.isTabVisible(tab) != swept:
            if self.currentIndex() == tab:
                self.show_first()
            self.setTabVisible(tab, swept)
        self.witness.setVisible(problem.of_sets)
