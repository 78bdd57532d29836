"""What is true of a scene: the fixed set, moduli, error bounds, supports and maps."""
