"""What is measured on runs: distances, termination, cycles, and maps over many starts."""
