"""The charts of the panels beside the canvas, as plain data and as shapes, without Qt."""
