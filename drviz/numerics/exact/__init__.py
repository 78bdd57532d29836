"""Polyhedra in exact arithmetic. Floats are fractions, so this settles what floating point cannot."""
