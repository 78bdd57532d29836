"""Typed inequalities."""
