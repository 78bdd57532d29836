"""The side page for what is shown: layers, maps, other methods and, beyond 3D, the projection.

A layer is a part of the picture that can be switched on or off. A map colours every start by something
measured on its run. To pin a run is to keep it in the picture for comparison.
"""

from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from drviz.core.errors import SceneError
from drviz.figure.drawing.camera import Camera
from drviz.gui.side_table.scalar_field import ScalarField
from drviz.gui.side_table.term_section import NoWheelComboBox
from drviz.gui.state.workspace import Workspace
from drviz.gui.widgets.controls import check_box, faint, label, row, stacked, tool_button
from drviz.scene.model import COMPARISONS, LAYERS, MAP_SURFACES, MAPS
from drviz.scene.reading.loading import read_view


class ViewEditor(QWidget):
    """The Layers and Maps tab. Its widgets are made when it is first shown."""

    def __init__(self, workspace: Workspace, actions: dict[str, QAction]) -> None:
        super().__init__()
        self.workspace, self._actions = workspace, actions
        self._before_sphere: Camera | None = None
        workspace.document.opened.connect(self._forget_camera)
        workspace.document.changed.connect(self._follow_sphere)
        self._on_sphere = self._wants_sphere()

    def showEvent(self, event: QShowEvent) -> None:
        if self.layout() is None:
            self._build()
            self.workspace.changed.connect(self._load)
        self._load()

    def _build(self) -> None:
        """Make the tab's widgets, and connect them to the scene's view settings."""
        actions, document = self._actions, self.workspace.document
        self.map, self.surface, self.projection = NoWheelComboBox(), NoWheelComboBox(), NoWheelComboBox()
        self.map.addItems([actions[f"map:{kind}"].text() for kind in MAPS])
        self.surface.addItems([*(f"On a slice across {axis}" for axis in "xyz"), "On the unit sphere"])
        self.projection.addItems(["2 principal axes", "3 principal axes", "Coordinates"])
        self.offset, self.relaxation = (
            ScalarField("slice at", signed=True),
            ScalarField("relaxation", (0.01, 2.0)),
        )
        self.axes, self.problem, self.beyond = (
            QLineEdit(placeholderText="1, 2, 3"),
            faint(label(wrap=True), warning=True),
            QWidget(),
        )
        stacked(
            self.beyond,
            label("<b>Projection</b>", rich=True),
            row(self.projection, self.axes),
            self.problem,
            spacing=2,
        )
        layout = stacked(self, self.beyond, margin=8, spacing=1)
        groups: dict[str, list[QWidget]] = {
            "Layers": [check_box(actions[name]) for name in (*(f"layer:{n}" for n in LAYERS), "perspective")],
            "Map of all starts": [self.map, self.surface, self.offset],
            "Compare with": [
                *(check_box(actions[f"compare:{name}"]) for name in COMPARISONS),
                self.relaxation,
            ],
        }
        for title, widgets in groups.items():
            layout.addWidget(label(f"<b>{title}</b>", rich=True))
            for widget in widgets:
                layout.addWidget(widget)
            layout.addSpacing(7)
        layout.addLayout(row(*(tool_button(actions[name], framed=True) for name in ("pin", "unpin")), None))
        layout.addStretch(1)
        self.map.activated.connect(lambda index: document.set_view(map=MAPS[index]))
        self.surface.activated.connect(lambda index: self._choose_surface(MAP_SURFACES[index]))
        self.projection.activated.connect(self._project)
        self.axes.editingFinished.connect(self._project)
        for field, key in ((self.offset, "map_offset"), (self.relaxation, "compare_relaxation")):
            field.slid.connect(partial(self._set_number, field, key))
            field.edited.connect(partial(self._set_number, field, key))

    def _load(self) -> None:
        """Show the scene's view settings, if the tab is visible."""
        if not self.isVisible():
            return
        scene, view = self.workspace.scene, self.workspace.scene.view
        self.map.setCurrentIndex(MAPS.index(view.map))
        self.map.setEnabled(scene.dimension in (2, 3))
        self.surface.setCurrentIndex(MAP_SURFACES.index(view.map_surface))
        self.surface.setVisible(scene.dimension == 3)
        self.offset.setVisible(scene.dimension == 3 and view.map_surface != "sphere")
        self.offset.set_value(view.map_offset)
        self.relaxation.set_value(view.compare_relaxation)
        self.relaxation.setEnabled("relaxed" in view.compare)
        self.beyond.setVisible(scene.dimension > 3)
        self.projection.setCurrentIndex(2 if view.axes else view.principal_axes - 2)
        self.axes.setEnabled(bool(view.axes))
        if not self.axes.hasFocus():
            self.axes.setText(", ".join(map(str, view.axes)))

    def _choose_surface(self, surface: str) -> None:
        """Put the map on a slice or the sphere. If no map is shown, switch on the one called "ratio"."""
        shown = self.workspace.scene.view.map
        self.workspace.document.set_view(map_surface=surface, map="ratio" if shown == "none" else shown)

    def _wants_sphere(self) -> bool:
        """Whether the scene shows a map on the unit sphere."""
        scene = self.workspace.scene
        return scene.dimension == 3 and scene.view.map != "none" and scene.view.map_surface == "sphere"

    def _forget_camera(self) -> None:
        """Drop the camera that was kept for leaving the sphere, since another scene has been opened."""
        self._before_sphere, self._on_sphere = None, self._wants_sphere()

    def _follow_sphere(self) -> None:
        """Move the camera to the unit sphere when a map is shown on it, and back when that map is left."""
        workspace, was, self._on_sphere = self.workspace, self._on_sphere, self._wants_sphere()
        if self._on_sphere and not was and (apex := workspace.results.problem.apex) is not None:
            self._before_sphere = workspace.camera
            workspace.move_camera(replace(workspace.camera.centred(apex), radius=1.5))
        elif not self._on_sphere and (before := self._before_sphere) is not None:
            self._before_sphere = None
            if workspace.camera.solid:
                workspace.move_camera(before)

    def _set_number(self, field: ScalarField, key: str) -> None:
        """Set the view's `key` to the number in a field, or warn that it is invalid."""
        try:
            view = read_view({key: field.value}, self.workspace.scene.dimension)
        except SceneError as error:
            self.workspace.warned.emit(str(error))
        else:
            self.workspace.document.set_view(**{key: getattr(view, key)})

    def _project(self) -> None:
        """Apply the chosen projection: on principal axes, or on the coordinates that were typed."""
        self.problem.clear()
        if (choice := self.projection.currentIndex()) < 2:
            self.workspace.document.set_view(axes=(), principal_axes=choice + 2)
            return
        try:
            self.workspace.document.set_view(
                axes=read_view({"axes": self.axes.text() or "1, 2"}, self.workspace.scene.dimension).axes
            )
        except SceneError as error:
            self.problem.setText(error.cause)
