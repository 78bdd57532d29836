"""Grips: the points at which the mouse can grab a term. Labels avoid them, and rays are numbered there.

A term is a set or function, and `side` is its index.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drviz.figure.canvas.pen import Pen
from drviz.figure.drawing.camera import Viewport
from drviz.figure.scene_results import SceneResults
from drviz.figure.solids.in_view import body_of, is_everything
from drviz.scene.building import term_of
from drviz.scene.model import Scene, TermSpec
from drviz.terms.polyhedra.polyhedron import Polyhedron
from drviz.terms.record.grips import Grip, Grips
from drviz.terms.registry import KINDS
from drviz.text import maths

_MOST_NUMBERS = 16  # on one set


def grips_of(scene: Scene, side: int, view: Viewport, carried: Callable[..., TermSpec]) -> list[Grip]:
    """The points at which the mouse can grab a term. `carried` moves the term rigidly.

    There are none under a constraint or in the dual problem, where the canvas shows other terms than those
    that are edited.
    """
    spec, n, camera = scene.specs[side], scene.dimension, view.camera
    if n not in (2, 3) or scene.constraint is not None or scene.dual or "sets" not in scene.view.layers:
        return []
    term, kind = term_of(spec, n), KINDS[spec.kind]
    if term.indicator and is_everything(term.domain()):
        return []
    # The maker of grips, given the term's keys, and the view's centre, radius and rightward direction.
    make = Grips(
        spec,
        kind.keys,
        kind.filled(spec, n),
        carried,
        np.array(camera.center),
        camera.radius,
        camera.axes[0],
        corners=lambda: camera.from_view(body_of(term.domain(), view).corners),
        term=term,
    )
    return list(kind.grips(make))


def keep_clear(pen: Pen, results: SceneResults) -> list[list[Grip]]:
    """Keep labels off the start and the terms' grips, and return each term's grips, for their places only."""
    scene = results.scene
    every = [grips_of(scene, side, pen.view, lambda *_: scene.f) for side in range(len(scene.specs))]
    pen.reserve(scene.start[None], 8.5)
    if places := [grip.at for grips in every for grip in grips]:
        pen.reserve(np.array(places), 7.0)
    return every


def number_generators(pen: Pen, results: SceneResults, every: list[list[Grip]]) -> None:
    """Label vertices and rays as the panel of active constraints names them.

    Of a set with many, only the vertices on facets that the run meets are labelled.
    """
    for side, (term, grips) in enumerate(zip(results.problem.terms, every, strict=False)):
        if not grips or not isinstance(term, Polyhedron) or term.given_by is None or not len(term.b):
            continue
        # `given_by` holds the vertices and the rays that the user gave.
        vertices = term.given_by[0]
        tips = [grip.at for grip in grips if grip.name == "ray"]
        places = np.array([*vertices, *tips])
        names = [f"v_{{{index + 1}}}" for index in range(len(vertices))]
        names += [f"r_{{{index + 1}}}" for index in range(len(tips))]
        wanted = np.arange(len(names))
        if len(names) > _MOST_NUMBERS:
            if results.run is None or results.scene.view.hide_future or side not in results.run.sources:
                continue
            # The facets that are active at some step of the run.
            met = results.run.activities[side].active.any(axis=0)
            on = np.abs(vertices @ term.A[met].T - term.b[met]) < 0.01 * pen.view.pixel
            wanted = np.flatnonzero(on.any(axis=1))[:_MOST_NUMBERS]
        color = pen.theme.legible(pen.theme.sets[side])
        for index in wanted.tolist():
            # Upright, since a slanted r is the first reflection.
            text = tuple(replace(span, italic=False) for span in maths(f"${names[index]}$"))
            pen.name(places[index], text, color, 12, places.mean(axis=0), leader=False)
