"""How fast a run converges in the end: its linear rate, or else its order."""
