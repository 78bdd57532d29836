"""The canvas, which shows the sets and the iterates, and the bars above and below it."""
