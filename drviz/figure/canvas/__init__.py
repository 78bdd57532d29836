"""The canvas: the main picture, which shows the sets and the run in the scene's space."""
