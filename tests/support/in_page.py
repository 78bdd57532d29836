"""Calling the player's functions in Chromium."""

import json
from dataclasses import replace

import numpy as np

import drviz
from drviz.scene.catalogue import catalogue

BUNDLED = [entry.path.stem for entry in catalogue()]


def called(page, function, *arguments):
    """Through JSON, as a page gets its data. Playwright's own transport is also far slower."""
    wrapped = f"text => JSON.stringify(({function})(...JSON.parse(text)))"
    return json.loads(page.evaluate(wrapped, json.dumps(arguments, allow_nan=False)))


def elsewhere(source, seed):
    """The scene from a random start, about as far out as its own."""
    scene = drviz.load(source)
    reach = np.abs(scene.start).max() or 1.0
    return replace(scene, start=reach * np.random.default_rng(seed).normal(size=scene.dimension))
