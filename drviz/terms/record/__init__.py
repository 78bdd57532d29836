"""The parts of a `Kind`, which says how one kind of set or function is read, built and edited."""
