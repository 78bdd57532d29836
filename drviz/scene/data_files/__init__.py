"""Data files from other programs."""
