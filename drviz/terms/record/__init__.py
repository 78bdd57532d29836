"""The parts of a `Kind`, the record that says how one kind of set or function is read, built and edited."""
