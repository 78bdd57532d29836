"""Convex sets and functions: proximal maps, subdifferentials and affine pieces."""
