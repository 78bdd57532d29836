"""What is measured on runs: distances, rates, termination, cycles, and maps over many starts."""
