"""Sweeps: what a scene gives at many values of its parameters."""
