"""The problem and its solution, written out in the side table above the sets and functions."""

from dataclasses import replace

from PySide6.QtCore import Qt

from drviz.analysis.words.statement import problem_text, runs_dual_cones, solution_text
from drviz.figure.editing.tools import is_undrawn
from drviz.figure.scene_results import SceneResults
from drviz.gui.state.throttled_refresh import ThrottledRefresh
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.typeset_text import TypesetLabel
from drviz.text import Text, maths, plain, styled


class ProblemLine(TypesetLabel):
    """A label that states the scene's problem and, once no set is left to be drawn, its solution."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._shown: object = None
        self._solution: tuple[object, str] = None, ""
        self.setAccessibleName("The problem and its solution")
        self.setContentsMargins(4, 0, 0, 0)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        ThrottledRefresh(workspace, self._refresh, self)
        self._refresh()

    def _refresh(self) -> None:
        """Rewrite the label. The terms get their primal names, unless the scene runs on dual cones."""
        results, theme = self.workspace.results, self.workspace.theme
        scene = results.scene
        named = (
            SceneResults(replace(scene, dual=False), None)
            if scene.dual and not runs_dual_cones(scene)
            else results
        )
        text: Text = problem_text(scene, [named.name(side) for side in range(len(scene.specs))])
        if not any(is_undrawn(scene, side) for side in range(len(scene.specs))):
            if self._solution[0] is not results.run:
                self._solution = results.run, solution_text(scene, results.run) if results.run else ""
            told = maths(self._solution[1] or "The solution is not known yet.")
            text += plain("\n") + styled(told, theme.faint)
        if text != self._shown:
            self._shown = text
            self.show_text(text)
        # While a set is dragged, the tables below must not jump with the length of the numbers.
        self.setMinimumHeight(self.height() if self.workspace.document.previewing else 0)
