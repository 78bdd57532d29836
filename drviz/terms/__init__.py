"""The sets and functions of a problem: each has a prox, and may offer more."""
