"""Pinned runs: frozen copies of all that decides a run, which stay while the scene changes."""

from dataclasses import replace

from drviz.scene.model import DEFAULT_STEPS, Scene, View
from drviz.scene.writing.saving import portable


def frozen_run(scene: Scene) -> Scene:
    """A copy of a scene with only what decides its run: terms, constraint, method, settings and start."""
    return replace(
        portable(scene, None),
        title="",
        notes="",
        steps=DEFAULT_STEPS,
        looks=(),
        view=View(),
        path=None,
        source="",
        remarks=(),
        sweep=None,
    )
