"""W̄, the set of fixed points of the Douglas–Rachford operator."""
