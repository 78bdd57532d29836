"""Turns a scene, a run, a time and a camera into a flat, ordered list of 2D shapes."""
