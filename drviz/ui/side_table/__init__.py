"""The scene as numbers."""
