"""The immutable scene, and reading and writing it."""
