"""Moduli and error-bound constants."""
