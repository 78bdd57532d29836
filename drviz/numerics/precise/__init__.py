"""Quadratic programs solved with eighty digits or more, from the numbers as the user gave them.

This settles badly scaled problems in any dimension, where `exact` would need too many faces.
"""
