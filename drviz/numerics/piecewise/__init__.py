"""Piecewise affine maps."""
