"""Paints shapes: on a QPainter, as TikZ and as video."""
