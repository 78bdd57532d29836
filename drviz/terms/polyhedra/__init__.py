"""Polyhedra, including subspaces, cones and boxes."""
