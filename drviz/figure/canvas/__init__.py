"""The picture of the scene's space."""
