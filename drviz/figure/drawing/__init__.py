"""Flat shapes, lettering, colours and the camera."""
