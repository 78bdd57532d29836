"""The side table, left of the canvas, in which the scene's numbers and settings are edited."""
