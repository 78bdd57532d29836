"""Sets with a curved boundary."""
