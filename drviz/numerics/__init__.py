"""Solvers and linear algebra. Nothing here knows of sets, functions or scenes."""
