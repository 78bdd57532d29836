"""Functions that are not indicators."""
