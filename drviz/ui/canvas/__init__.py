"""The canvas and the strips around it."""
