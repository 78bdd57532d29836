"""The plots beside the canvas, and the page that compares the run with the theorems."""
