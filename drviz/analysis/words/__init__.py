"""What may be said of a run."""
