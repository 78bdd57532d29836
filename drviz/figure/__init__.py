"""Turns a scene's results, a time and a camera into a flat list of 2D shapes, and edits scenes by mouse."""
