"""Changing a scene by hand: handles, drawing tools and snapping."""
