"""Working an exported page in Chromium, by mouse and touch."""

import io
import math

import numpy as np
from PIL import Image

import drviz

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {
    "viewport": {"width": 375, "height": 700},
    "has_touch": True,
    "is_mobile": True,
    "device_scale_factor": 2,
}


def lines(degrees=30, **more):
    way = [math.cos(math.radians(degrees)), math.sin(math.radians(degrees))]
    flats = {name: {"kind": "subspace", "span": [span]} for name, span in (("f", [1, 0]), ("g", way))}
    return drviz.load({"start": [3, 1], "steps": 12, "view": {"center": [0, 0], "radius": 5}} | flats | more)


def settle(tab):
    tab.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def text(tab, selector):
    settle(tab)
    return tab.locator(selector).first.text_content().replace("\xa0", " ")


def middle(tab, selector):
    box = tab.locator(selector).bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def drag(tab, start, move):
    tab.mouse.move(*start)
    tab.mouse.down()
    tab.mouse.move(*(start + move), steps=3)
    tab.mouse.up()
    settle(tab)


def touch(tab, *strokes):
    """Each stroke is a finger's first and last place."""
    device = tab.context.new_cdp_session(tab)
    for kind, share in (("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1), ("touchEnd", None)):
        places = [] if share is None else [a + share * (b - a) for a, b in strokes]
        points = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(places)]
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        settle(tab)


def camera(tab):
    settle(tab)
    return tab.evaluate("player.picture.view.camera")


def canvas(tab):
    return Image.open(io.BytesIO(tab.locator("#canvas").screenshot())).convert("RGB")
